"""Check that each option of a user's model had its baseline's plant, or say how it differs."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from cosim.building.component_sizes import ComponentSizes, Size, capacities, size_differences
from cosim.notes import Caveat
from cosim.scenario import Scenario
from cosim.study.tables import to_csv

SIZES = "component_sizes.csv"
_CAPACITIES = {
    "cooling_capacity_kw": "cooling capacity",
    "heating_capacity_kw": "heating capacity",
    "fan_flow_m3_s": "fan flow",
}


def sizes_csv(sizes: ComponentSizes) -> bytes:
    """The content of a case's `SIZES`."""
    rows = [(*size, value) for size, value in sizes.items()]
    return to_csv(pd.DataFrame(rows, columns=[*Size._fields, "value"]))


def stored_sizes(case_folder: Path) -> ComponentSizes:
    """Those of a finished case; none if its model sizes nothing."""
    if not (path := case_folder / SIZES).is_file():
        return {}
    rows = pd.read_csv(path, dtype=str, keep_default_na=False).to_numpy()
    return {Size(*names): float(value) for *names, value in rows}


def must_keep_plant(scenario: Scenario, baseline: Scenario) -> bool:
    """An option that brings a model of its own brings that model's plant."""
    return scenario.building.idf == baseline.building.idf and not scenario.building.resize_hvac


def plant_failure(sizes: ComponentSizes, of_baseline: ComponentSizes) -> str:
    """Why a case that was to keep its baseline's plant can't be used, or nothing."""
    if not (differing := size_differences(of_baseline, sizes)):
        return ""
    return (
        f"EnergyPlus sized this case's plant unlike its baseline's, in {len(differing)} values, "
        f"such as {differing[0]}. Its savings would include the effect of other fans and coils. "
        "Give the sizes in the model; or, for a new building, set building.resize_hvac = true."
    )


def capacity_notes(pairs: Iterable[tuple[ComponentSizes, ComponentSizes]]) -> list[str]:
    """The change in capacity, over the sizes of options and of their baselines."""
    changes_pct: dict[str, list[float]] = {}
    for sizes, of_baseline in pairs:
        if not size_differences(of_baseline, sizes):
            continue
        new = capacities(sizes)
        for column, old in capacities(of_baseline).items():
            if old:
                changes_pct.setdefault(column, []).append(100 * (new.get(column, 0) / old - 1))
    if not changes_pct:
        return []
    changes = (f"{_CAPACITIES[column]} {_span(pct)} %" for column, pct in changes_pct.items())
    return [
        Caveat(
            f"The options have plants of their own sizes. Against the baseline: "
            f"{', '.join(changes)}. The savings include the effect of that, so they hold for a "
            "new plant, whose price is not counted."
        )
    ]


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(f"{value:+z.1f}" for value in (min(values), max(values))))
