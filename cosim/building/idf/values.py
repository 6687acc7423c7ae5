"""Check the values that we read from a model. The engine would refuse the same, but only later."""

import math
import operator
from collections.abc import Iterator
from itertools import cycle, zip_longest
from typing import Any

from cosim.building.idf.editor import LARGEST
from cosim.building.idf.objects import Objects
from cosim.errors import InputError

_PREFIXES = (
    "BuildingSurface:", "FenestrationSurface:", "RoofCeiling:", "Wall:", "Floor:", "Ceiling:",
    "Shading:", "ConstructionProperty:InternalHeatSource", "EnergyManagementSystem:Actuator",
    "EnergyManagementSystem:ConstructionIndexVariable", "SurfaceProperty:ConvectionCoefficients",
)  # fmt: skip
_CLASSES = {
    "Building", "Compliance:Building", "GeometryTransform", "Site:Location", "Zone", "ZoneGroup",
    "Roof", "Window", "Door", "GlazedDoor", "ShadingProperty:Reflectance", "Construction",
    "Material", "Material:NoMass", "People", "ZoneControl:Thermostat",
}  # fmt: skip
_BOUNDS = {
    "minimum": (operator.ge, "at least"),
    "exclusiveMinimum": (operator.gt, "above"),
    "maximum": (operator.le, "at most"),
    "exclusiveMaximum": (operator.lt, "below"),
}


def check_values(objects: Objects, classes: dict[str, Any]) -> None:
    for kind, *values in objects:
        if not any(values) and _needs_a_value(classes[kind]):
            raise InputError(f"it has an empty {kind} object. Fill it in, or remove it.")
        if kind in _CLASSES or kind.startswith(_PREFIXES):
            for name, value, rule, required in _fields(values, classes[kind]):
                if need := _need(value, rule) if value else required and "a value":
                    has = f"'{value[:40]}'" if value else "nothing"
                    raise InputError(
                        f"its {kind} '{values[0][:80] if values else ''}' has {has} for "
                        f"'{name.replace('_', ' ')}', where EnergyPlus needs {need}."
                    )
            fixed = len(classes[kind]["legacy_idd"]["fields"])
            if kind.endswith(":Detailed") and not _has_corners(kind, values[fixed:]):
                raise InputError(f"its {kind} '{values[0][:80]}' has fewer than three vertices.")


def _has_corners(kind: str, tail: list[str]) -> bool:
    """A window's vertices are among its required fields."""
    return kind.startswith("FenestrationSurface:") or any(tail[8:])


def _body(entry: dict[str, Any]) -> dict[str, Any]:
    return next(iter(entry["patternProperties"].values()))


def _needs_a_value(entry: dict[str, Any]) -> bool:
    return bool(entry.get("name", {}).get("is_required") or _body(entry).get("required"))


def _fields(
    values: list[str], entry: dict[str, Any]
) -> Iterator[tuple[str, str, dict[str, Any], bool]]:
    """Each field's name, value and schema, and whether it must be given."""
    layout, body = entry["legacy_idd"], _body(entry)
    names = layout["fields"]
    for name, value in zip_longest(names, values[: len(names)], fillvalue=""):
        yield name, value, body["properties"].get(name, {}), name in body.get("required", ())
    tail = values[len(names) :]
    while tail and not tail[-1]:
        tail.pop()
    if tail:
        row, columns = body["properties"][layout["extension"]]["items"], layout["extensibles"]
        for name, value in zip(cycle(columns), tail + [""] * (-len(tail) % len(columns))):
            yield name, value, row["properties"][name], name in row.get("required", ())


def _need(value: str, rule: dict[str, Any]) -> str:
    """What a numeric field should hold instead, if anything."""
    numeric, *words = rule.get("anyOf", [rule])
    if numeric.get("type") not in ("number", "integer"):
        return ""
    if words and value.lower() in ("autosize", "autocalculate"):
        return ""
    try:
        number = float(value) if value.isascii() and "_" not in value else math.nan
    except ValueError:
        number = math.nan
    if not abs(number) < LARGEST:
        return "a number" if math.isnan(number) else "a number of a real size"
    if numeric["type"] == "integer":
        number = math.floor(number + 0.5)
    for bound, (holds, relation) in _BOUNDS.items():
        if bound in numeric and not holds(number, numeric[bound]):
            return f"a number that is {relation} {numeric[bound]:g}"
    return ""
