"""Read and compare the HVAC component sizes that EnergyPlus reports in eplusout.eio."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

EIO_FILE = "eplusout.eio"
SIZE_TOLERANCE = 1e-4
"""Relative tolerance within which two sizes count as equal."""
_ABSOLUTE_TOLERANCE = 1.5e-5
"""Absolute tolerance, for small flows: eplusout.eio has five decimals."""
_SIZING_ROW = re.compile(
    r"^ ?Component Sizing Information, ([^,]*), ([^,]*), (.*), *(\S+) *$", re.M
)
_DESIGN_SIZE, _USER_SPECIFIED = "Design Size ", "User-Specified "
_CAPACITY = re.compile(r"(Capacity|Design Coil Load).*\[W\]")
_HEATING_COMPONENTS = ("coil:heating", "zonehvac:baseboard")


class SizedQuantity(NamedTuple):
    """One sized quantity of one HVAC component."""

    component_type: str
    component: str
    quantity: str
    """EnergyPlus's description, with the unit, such as "Maximum Flow Rate [m3/s]"."""


ComponentSizes: TypeAlias = Mapping[SizedQuantity, float]
"""The value of each sized quantity, in the unit that its description names."""


def read_component_sizes(folder: Path) -> ComponentSizes:
    """Read the component sizes from the folder of a finished run.

    A user-specified value takes precedence. Otherwise the last design size that is reported counts.
    """
    text = (folder / EIO_FILE).read_text(encoding="utf-8", errors="replace")
    design_sizes: dict[SizedQuantity, float] = {}
    user_specified: dict[SizedQuantity, float] = {}
    for component_type, name, quantity, value in _SIZING_ROW.findall(text):
        sizes = user_specified if quantity.startswith(_USER_SPECIFIED) else design_sizes
        description = quantity.removeprefix(_DESIGN_SIZE).removeprefix(_USER_SPECIFIED)
        with suppress(ValueError):  # A few rows hold a keyword instead of a number.
            sizes[SizedQuantity(component_type, name, description)] = float(value)
    return design_sizes | user_specified


def size_differences(expected: ComponentSizes, actual: ComponentSizes) -> list[str]:
    """Describe each size that differs between two runs, largest relative difference first."""
    differing = []
    for size in expected.keys() | actual.keys():
        old, new = expected.get(size, 0.0), actual.get(size, 0.0)
        if not math.isclose(old, new, rel_tol=SIZE_TOLERANCE, abs_tol=_ABSOLUTE_TOLERANCE):
            label = f"{size.component_type} '{size.component}', {size.quantity}"
            differing.append((-abs(new - old) / max(abs(old), abs(new)), label, old, new))
    return [f"{label}: {new:.6g}, not {old:.6g}" for _, label, old, new in sorted(differing)]


def total_capacities(sizes: ComponentSizes) -> dict[str, float]:
    """Total the cooling capacity [kW], heating capacity [kW] and fan flow [m³/s].

    The keys are columns of summary.csv, and only those that the model has are present. Capacity is
    that of the coils, baseboards, radiant systems and ideal loads that serve the zones. A component
    with several speeds counts with its highest.
    """
    largest: dict[tuple[str, str, str], float] = {}
    for size, value in sizes.items():
        if column := _summary_column(size):
            key = column, size.component_type, size.component
            largest[key] = max(largest.get(key, 0.0), value)
    totals: dict[str, float] = {}
    for (column, *_), value in largest.items():
        if column.endswith("_kw"):
            value /= 1000
        totals[column] = totals.get(column, 0.0) + value
    return dict(sorted(totals.items()))


def _summary_column(size: SizedQuantity) -> str | None:
    """Return the column of summary.csv to which a size contributes, if any."""
    class_name = size.component_type.lower()
    if class_name.startswith("fan:") and class_name != "fan:zoneexhaust":
        return "fan_flow_m3_s" if size.quantity.endswith("Flow Rate [m3/s]") else None
    if not _CAPACITY.search(size.quantity):
        return None
    heats_and_cools = "radiant" in class_name or class_name == "zonehvac:idealloadsairsystem"
    if class_name.startswith(_HEATING_COMPONENTS) or (
        heats_and_cools and "Heating" in size.quantity
    ):
        return None if "Defrost" in size.quantity else "heating_capacity_kw"
    if class_name.startswith("coil:cooling") or (heats_and_cools and "Cooling" in size.quantity):
        return "cooling_capacity_kw"
    return None
