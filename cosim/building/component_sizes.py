"""The sizes that EnergyPlus gave a model's HVAC, from its listing of the input (eplusout.eio)."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias

LISTING = "eplusout.eio"
SIZE_TOLERANCE = 1e-4
"""Relative. The listing has five decimals, so small flows get those as well."""
_LAST_DECIMAL = 1.5e-5
_ROW = re.compile(r"^ ?Component Sizing Information, ([^,]*), ([^,]*), (.*), *(\S+) *$", re.M)
_SIZED, _STATED = "Design Size ", "User-Specified "
_CAPACITY = re.compile(r"(Capacity|Design Coil Load).*\[W\]")
_HEATERS = ("coil:heating", "zonehvac:baseboard")


class Size(NamedTuple):
    """What is sized: a quantity of a component."""

    component_type: str
    component: str
    quantity: str
    """With its unit, in EnergyPlus's words."""


ComponentSizes: TypeAlias = Mapping[Size, float]


def read_sizes(folder: Path) -> ComponentSizes:
    """From the folder of a run: the model's own where it states one, else the last one found."""
    listing = (folder / LISTING).read_text(encoding="utf-8", errors="replace")
    sized: dict[Size, float] = {}
    stated: dict[Size, float] = {}
    for kind, name, quantity, value in _ROW.findall(listing):
        size = Size(kind, name, quantity.removeprefix(_SIZED).removeprefix(_STATED))
        try:
            (stated if quantity.startswith(_STATED) else sized)[size] = float(value)
        except ValueError:  # a few rows give a choice, not a number
            continue
    return sized | stated


def size_differences(expected: ComponentSizes, found: ComponentSizes) -> list[str]:
    """In words, each size that differs; the largest relative difference first."""
    differing = []
    for size in expected.keys() | found.keys():
        old, new = expected.get(size, 0.0), found.get(size, 0.0)
        if not math.isclose(old, new, rel_tol=SIZE_TOLERANCE, abs_tol=_LAST_DECIMAL):
            words = f"{size.component_type} '{size.component}', {size.quantity}"
            differing.append((-abs(new - old) / max(abs(old), abs(new)), words, old, new))
    return [f"{words}: {new:.6g}, not {old:.6g}" for _, words, old, new in sorted(differing)]


def capacities(sizes: ComponentSizes) -> dict[str, float]:
    """Those that the model has of: cooling and heating capacity [kW], and fan flow [m³/s].

    Capacity is that of the coils, baseboards, radiant systems and ideal loads that serve the
    zones. A component with several speeds counts by its highest.
    """
    largest: dict[tuple[str, str, str], float] = {}
    for size, value in sizes.items():
        if column := _column(size):
            key = column, size.component_type, size.component
            largest[key] = max(largest.get(key, 0.0), value)
    totals: dict[str, float] = {}
    for (column, *_), value in largest.items():
        totals[column] = totals.get(column, 0.0) + (
            value / 1000 if column.endswith("_kw") else value
        )
    return dict(sorted(totals.items()))


def _column(size: Size) -> str | None:
    kind = size.component_type.lower()
    if kind.startswith("fan:") and kind != "fan:zoneexhaust":
        return "fan_flow_m3_s" if size.quantity.endswith("Flow Rate [m3/s]") else None
    if not _CAPACITY.search(size.quantity):
        return None
    serves_both = "radiant" in kind or kind == "zonehvac:idealloadsairsystem"
    if kind.startswith(_HEATERS) or (serves_both and "Heating" in size.quantity):
        return None if "Defrost" in size.quantity else "heating_capacity_kw"
    if kind.startswith("coil:cooling") or (serves_both and "Cooling" in size.quantity):
        return "cooling_capacity_kw"
    return None
