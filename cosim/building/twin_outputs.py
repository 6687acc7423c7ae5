"""What a model and its twin must agree on, and how closely."""

import math
import re
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.building.component_sizes import LISTING, ComponentSizes, read_sizes
from cosim.building.idf.objects import from_text, to_text
from cosim.physics.constants import DAY_S, KWH_J

# In each hour, for a twin that should be the very same model. The share is of the day's peak.
ROUNDING_K, ROUNDING_SHARE = 0.005, 2e-4
_SMALLEST_PEAK_J, _SMALLEST_PEAK = 1e5, 1e-3
# Over the day, for a twin with the thinnest layer on its roofs. That adds 0.001 m² K/W, which
# takes 0.7 % from the heat that crosses bare sheet metal, or up to 0.5 W/m² in a day's mean.
LAYER_K, LAYER_SHARE, LAYER_W_M2 = 0.2, 0.01, 0.5

_RESULTS = "eplusout.eso"
_VARIABLES = (
    "Zone Mean Air Temperature",
    "Zone Mean Radiant Temperature",
    "Zone Air System Sensible Heating Energy",
    "Zone Air System Sensible Cooling Energy",
)
# The model's own requests would only slow the trial, or switch off the files that it reads.
_OWN_REQUESTS = (
    "output:variable",
    "output:meter",
    "output:sqlite",
    "output:json",
    "output:table",
    "outputcontrol:files",
)
_SERIES = re.compile(r"(\d+),\d+,(.*) \[(.*)\] !Hourly")


@dataclass(frozen=True)
class Outputs:
    """Of one run."""

    series: dict[tuple[str, str], np.ndarray]
    """The hourly values of the trial day, by their name and unit."""
    sizes: ComponentSizes
    warm_up_days: int
    """Before the trial day."""


def with_outputs(idf: str, warm_up_days: int | None = None) -> str:
    """The model, asking for what is compared and for little else; perhaps with a fixed warm-up."""
    objects = [o for o in from_text(idf) if not o[0].lower().startswith(_OWN_REQUESTS)]
    for fields in objects:
        if warm_up_days and fields[0].lower() == "building":
            fields[:] = [*(fields + [""] * 6)[:7], str(warm_up_days), str(warm_up_days)]
    objects += [["Output:Variable", "*", variable, "Hourly"] for variable in _VARIABLES]
    return to_text([*objects, ["Output:Meter", "*", "Hourly"]])


def read_outputs(folder: Path) -> Outputs:
    """From the folder of a run of `with_outputs`."""
    results = (folder / _RESULTS).read_text(encoding="utf-8", errors="replace")
    dictionary, _, rows = results.partition("End of Data Dictionary")
    names = {
        number: (name.replace(",", ", "), unit)
        for number, name, unit in _SERIES.findall(dictionary)
    }
    values: dict[str, list[float]] = {number: [] for number in names}
    for row in rows.splitlines():
        number, _, value = row.partition(",")
        if number in values:
            values[number].append(float(value))
    # Design days come first, if the model simulates them.
    series = {names[number]: np.array(hours[-24:]) for number, hours in values.items() if hours}
    listing = (folder / LISTING).read_text(encoding="utf-8", errors="replace")
    warm_ups = re.findall(r"(?m)^ ?Environment:WarmupDays, *(\d+)", listing)
    return Outputs(series, read_sizes(folder), int(warm_ups[-1]) if warm_ups else 0)


def differences(expected: Outputs, found: Outputs, layer_m2: float) -> list[str]:
    """In words, each series that differs: the worst of each kind first, then the next, and so on.

    `layer_m2` is the area of the twin's coating, if that has a layer.
    """
    by_kind: dict[tuple[bool, ...], list[tuple[float, str]]] = {}
    for (name, unit), hours in expected.series.items():
        twin_hours = found.series.get((name, unit), np.zeros(0))
        if twin_hours.size != hours.size:
            miss: _Miss | None = _Miss(math.inf, "the twin has none")
        elif layer_m2:
            miss = _daily_miss(hours, twin_hours, unit, layer_m2)
        else:
            miss = _hourly_miss(hours, twin_hours, unit)
        if miss:
            kind = unit == "C", name.endswith(_VARIABLES), name.endswith(":Facility")
            by_kind.setdefault(kind, []).append((-miss.tolerances, f"{name}: {miss.words}"))
    ranked = (sorted(by_kind[kind]) for kind in sorted(by_kind, reverse=True))
    return [miss[1] for rank in zip_longest(*ranked) for miss in rank if miss]


class _Miss(NamedTuple):
    tolerances: float
    """How many times the tolerance it is."""
    words: str


def _hourly_miss(expected: np.ndarray, found: np.ndarray, unit: str) -> _Miss | None:
    peak = max(np.abs(expected).max(), _SMALLEST_PEAK_J if unit == "J" else _SMALLEST_PEAK)
    hour = int(np.abs(found - expected).argmax())
    tolerance = ROUNDING_K if unit == "C" else ROUNDING_SHARE * peak
    return _miss(expected[hour], found[hour], tolerance, unit, f"in the hour from {hour}:00")


def _daily_miss(
    expected: np.ndarray, found: np.ndarray, unit: str, layer_m2: float
) -> _Miss | None:
    """A layer shifts heat in time, and with it the cycling of the plant, so only days compare."""
    if unit == "C":
        return _miss(expected.mean(), found.mean(), LAYER_K, unit, "on average")
    if unit != "J":  # water and emissions follow the energy
        return None
    tolerance = LAYER_SHARE * np.abs(expected).sum() + LAYER_W_M2 * layer_m2 * DAY_S
    return _miss(expected.sum(), found.sum(), tolerance, unit, "in all")


def _miss(expected: float, found: float, tolerance: float, unit: str, when: str) -> _Miss | None:
    if (tolerances := abs(found - expected) / tolerance) <= 1:
        return None
    scale, shown = {"J": (1 / KWH_J, "kWh"), "C": (1.0, "°C")}.get(unit, (1.0, unit))
    return _Miss(tolerances, f"{scale * found:.5g} {shown} {when}, not {scale * expected:.5g}")
