"""Compare `optimize` with a full grid search, and time the Monte Carlo analysis of a large sweep.

All cases use the mock building. It takes about a quarter of an hour on two cores.
"""

import tempfile
import time
from pathlib import Path
from typing import Any
from unittest import mock

import cosim
from cosim.economics import comparison
from cosim.economics.comparison_row import ComparisonFigures

SEEDS = range(5)
QUICK = {
    "building.engine": "mock",
    "simulation.link": "direct",
    "output.timeseries": False,
    "output.report": False,
}
ANGLES = {"array.tilt": list(range(0, 61, 3)), "array.azimuth": list(range(140, 221, 10))}
MIXED = {
    "array.tilt": list(range(0, 41, 5)),
    "array.ground_cover_ratio": [round(0.3 + 0.075 * n, 3) for n in range(9)],
    "building.roof_insulation_m": [0, 0.02, 0.05, 0.08, 0.12, 0.2],
    "roof.coating": ["plain", "sikalastic", "elastokryl"],
}
DARK_ROOF = {
    "roof.existing_reflectance": 0.25,
    "array.count": 0,
    "economics.electricity_per_kwh": 0.25,
    "economics.export_per_kwh": 0.05,
    "economics.coating_per_m2": 5,
}


def shortfall(
    folder: Path, objective: str, values: dict, grid: dict, fixed: dict[str, Any]
) -> None:
    """Print how far the search's optimum falls below the grid's, over the same ranges.

    A negative shortfall means that the search beats the grid.
    """
    study = cosim.load_study(values=QUICK | values | grid | {"options": {"design": fixed}})
    cases = cosim.run_study(study, folder).cases
    best = cases[objective].max()
    vary = {
        key: listed if isinstance(listed[0], str) else {"low": listed[0], "high": listed[-1]}
        for key, listed in grid.items()
    }
    for seed in SEEDS:
        search = {"maximize": objective, "seed": seed, "vary": vary | fixed}
        results = cosim.optimize(
            cosim.load_study(values=QUICK | values | {"optimize": search}), folder
        )
        assert results.search is not None
        optimum = results.search.front.iloc[0]
        short_pct = 100 * (1 - optimum[objective] / best)
        shortfall_text = f"{short_pct:+.3f} % short of {best:,.0f}"
        print(f"{objective}, seed {seed}: {shortfall_text}, at {optimum['option']}")


def monte_carlo_overhead(folder: Path) -> None:
    sweep = {"array.tilt": list(range(10, 40)), "pcm.melting_point_c": list(range(20, 40, 2))}
    study = cosim.load_study(values=QUICK | sweep | {"array.cooling": "pcm"})
    start = time.perf_counter()
    cosim.run_study(study, folder)
    whole = time.perf_counter() - start

    def comparison_time_s() -> float:
        start = time.perf_counter()
        _ = cosim.open_results(folder).comparison
        return time.perf_counter() - start

    with_monte_carlo = min(comparison_time_s() for _ in range(3))
    with mock.patch.object(comparison._Comparer, "_uncertainty", return_value=ComparisonFigures()):
        added = with_monte_carlo - min(comparison_time_s() for _ in range(3))
    print(f"Monte Carlo adds {100 * added / (whole - added):.1f} % to {len(study)} mock years")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        monte_carlo_overhead(Path(scratch, "monte-carlo"))
        shortfall(Path(scratch, "angles"), "ac_kwh", {}, ANGLES, {})
        shortfall(Path(scratch, "mixed"), "npv", DARK_ROOF, MIXED, {"array.count": "fill"})
