"""The outputs on which a model and its neutral twin must agree, and the tolerances."""

import math
import re
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.building.component_sizes import EIO_FILE, ComponentSizes, read_component_sizes
from cosim.building.idf.objects import format_idf_objects, parse_idf_objects
from cosim.physics.constants import DAY_S, KWH_J

# Hourly tolerances for a twin that should be identical to the model: a temperature difference [K],
# and a fraction of the day's peak for other outputs. The peak has a lower limit.
HOURLY_TOLERANCE_K, HOURLY_TOLERANCE_FRACTION = 0.005, 2e-4
_MIN_PEAK_J, _MIN_PEAK = 1e5, 1e-3
# Daily tolerances for a twin with the thinnest coating layer. The layer adds 0.001 m² K/W, which
# reduces the heat flow through bare sheet metal by 0.7 %, or up to 0.5 W/m² as a daily mean.
DAILY_TOLERANCE_K, DAILY_TOLERANCE_FRACTION, DAILY_TOLERANCE_W_M2 = 0.2, 0.01, 0.5

_ESO_FILE = "eplusout.eso"
_VARIABLES = (
    "Zone Mean Air Temperature",
    "Zone Mean Radiant Temperature",
    "Zone Air System Sensible Heating Energy",
    "Zone Air System Sensible Cooling Energy",
)
# The model's output requests would slow the check down, or switch off the files that it reads.
_OUTPUT_REQUESTS = (
    "output:variable",
    "output:meter",
    "output:sqlite",
    "output:json",
    "output:table",
    "outputcontrol:files",
)
_ESO_DICTIONARY_ROW = re.compile(r"(\d+),\d+,(.*) \[(.*)\] !Hourly")


@dataclass(frozen=True)
class TwinOutputs:
    """The compared outputs of one run."""

    series: dict[tuple[str, str], np.ndarray]
    """The hourly values of the checked day, by name and unit."""
    sizes: ComponentSizes
    warm_up_days: int
    """The number of warm-up days before the checked day."""


def with_check_outputs(idf: str, warm_up_days: int | None = None) -> str:
    """Replace the IDF's output requests by the compared outputs.

    If `warm_up_days` is given, it becomes both the minimum and the maximum number of warm-up days.
    """
    objects = [o for o in parse_idf_objects(idf) if not o[0].lower().startswith(_OUTPUT_REQUESTS)]
    for fields in objects:
        if warm_up_days and fields[0].lower() == "building":
            fields[:] = [*(fields + [""] * 6)[:7], str(warm_up_days), str(warm_up_days)]
    objects += [["Output:Variable", "*", variable, "Hourly"] for variable in _VARIABLES]
    return format_idf_objects([*objects, ["Output:Meter", "*", "Hourly"]])


def read_outputs(folder: Path) -> TwinOutputs:
    """Read the compared outputs from the folder of a finished run."""
    results = (folder / _ESO_FILE).read_text(encoding="utf-8", errors="replace")
    dictionary, _, rows = results.partition("End of Data Dictionary")
    names = {
        number: (name.replace(",", ", "), unit)
        for number, name, unit in _ESO_DICTIONARY_ROW.findall(dictionary)
    }
    values: dict[str, list[float]] = {number: [] for number in names}
    for row in rows.splitlines():
        number, _, value = row.partition(",")
        if number in values:
            values[number].append(float(value))
    # Design days come first, if the model simulates them.
    series = {names[number]: np.array(hours[-24:]) for number, hours in values.items() if hours}
    eio_text = (folder / EIO_FILE).read_text(encoding="utf-8", errors="replace")
    warm_ups = re.findall(r"(?m)^ ?Environment:WarmupDays, *(\d+)", eio_text)
    return TwinOutputs(series, read_component_sizes(folder), int(warm_ups[-1]) if warm_ups else 0)


def output_differences(expected: TwinOutputs, actual: TwinOutputs, layer_m2: float) -> list[str]:
    """Describe each output that differs by more than its tolerance.

    The worst temperature, zone load, facility meter and other meter come first, then the second
    worst of each, and so on. `layer_m2` is the area of the twin's coating layer [m²], or 0 if it
    has none.
    """
    by_kind: dict[tuple[bool, ...], list[tuple[float, str]]] = {}
    for (name, unit), hours in expected.series.items():
        twin_hours = actual.series.get((name, unit), np.zeros(0))
        if twin_hours.size != hours.size:
            mismatch: _Mismatch | None = _Mismatch(math.inf, "missing from the coupled run")
        elif layer_m2:
            mismatch = _compare_daily(hours, twin_hours, unit, layer_m2)
        else:
            mismatch = _compare_hourly(hours, twin_hours, unit)
        if mismatch:
            kind = unit == "C", name.endswith(_VARIABLES), name.endswith(":Facility")
            by_kind.setdefault(kind, []).append(
                (-mismatch.severity, f"{name}: {mismatch.description}")
            )
    ranked = (sorted(by_kind[kind]) for kind in sorted(by_kind, reverse=True))
    return [mismatch[1] for rank in zip_longest(*ranked) for mismatch in rank if mismatch]


class _Mismatch(NamedTuple):
    severity: float
    """The difference divided by its tolerance."""
    description: str


def _compare_hourly(expected: np.ndarray, actual: np.ndarray, unit: str) -> _Mismatch | None:
    peak = max(np.abs(expected).max(), _MIN_PEAK_J if unit == "J" else _MIN_PEAK)
    hour = int(np.abs(actual - expected).argmax())
    tolerance = HOURLY_TOLERANCE_K if unit == "C" else HOURLY_TOLERANCE_FRACTION * peak
    return _compare(expected[hour], actual[hour], tolerance, unit, f"in the hour from {hour}:00")


def _compare_daily(
    expected: np.ndarray, actual: np.ndarray, unit: str, layer_m2: float
) -> _Mismatch | None:
    """Compare daily values, because a layer shifts heat flows and HVAC cycling in time."""
    if unit == "C":
        return _compare(expected.mean(), actual.mean(), DAILY_TOLERANCE_K, unit, "on average")
    # Water use and emissions follow from the energy use.
    if unit != "J":
        return None
    tolerance = (
        DAILY_TOLERANCE_FRACTION * np.abs(expected).sum() + DAILY_TOLERANCE_W_M2 * layer_m2 * DAY_S
    )
    return _compare(expected.sum(), actual.sum(), tolerance, unit, "in total")


def _compare(
    expected: float, actual: float, tolerance: float, unit: str, when: str
) -> _Mismatch | None:
    severity = abs(actual - expected) / tolerance
    if severity <= 1:
        return None
    scale, display_unit = {"J": (1 / KWH_J, "kWh"), "C": (1.0, "°C")}.get(unit, (1.0, unit))
    return _Mismatch(
        severity, f"{scale * actual:.5g} {display_unit} {when}, not {scale * expected:.5g}"
    )
