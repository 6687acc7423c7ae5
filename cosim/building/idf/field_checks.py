"""Check the fields that roof-cosim reads from a model against the IDD.

EnergyPlus would reject the same values, but only after the geometry and the constructions had been
read from them.
"""

import math
import operator
from collections.abc import Iterator
from itertools import cycle, zip_longest
from typing import NamedTuple

from cosim.building.idf.editor import MAX_FIELD_VALUE
from cosim.building.idf.objects import IdfObjects
from cosim.building.idf.schemas import ClassSchemas, JsonSchema, object_schema
from cosim.errors import InputError

_CHECKED_CLASS_PREFIXES = (
    "BuildingSurface:", "FenestrationSurface:", "RoofCeiling:", "Wall:", "Floor:", "Ceiling:",
    "Shading:", "ConstructionProperty:InternalHeatSource", "EnergyManagementSystem:Actuator",
    "EnergyManagementSystem:ConstructionIndexVariable", "SurfaceProperty:ConvectionCoefficients",
)  # fmt: skip
_CHECKED_CLASSES = frozenset({
    "Building", "Compliance:Building", "GeometryTransform", "Site:Location", "Zone", "ZoneGroup",
    "Roof", "Window", "Door", "GlazedDoor", "ShadingProperty:Reflectance", "Construction",
    "Material", "Material:NoMass", "People", "ZoneControl:Thermostat",
})  # fmt: skip
# Each limit's keyword in the schema, the comparison that a valid number passes, and its wording.
_LIMITS = (
    ("minimum", operator.ge, "at least"),
    ("exclusiveMinimum", operator.gt, "above"),
    ("maximum", operator.le, "at most"),
    ("exclusiveMaximum", operator.lt, "below"),
)
_THIRD_VERTEX_Z_INDEX = 8


class _IdfField(NamedTuple):
    name: str
    value: str
    schema: JsonSchema
    is_required: bool


def check_field_values(objects: IdfObjects, classes: ClassSchemas) -> None:
    """Raise `InputError` for an empty object, or for an invalid field of a class that we read."""
    for class_name, *values in objects:
        class_schema = classes[class_name]
        if not any(values) and _has_required_field(class_schema):
            raise InputError(
                f"the model has an empty {class_name} object. Fill it in, or remove it."
            )
        if class_name in _CHECKED_CLASSES or class_name.startswith(_CHECKED_CLASS_PREFIXES):
            _check_object(class_name, values, class_schema)


def _check_object(class_name: str, values: list[str], class_schema: JsonSchema) -> None:
    label = f"{class_name} '{values[0][:80]}'" if values else class_name
    for field in _iterate_fields(values, class_schema):
        if requirement := _unmet_requirement(field):
            content = f"'{field.value[:40]}'" if field.value else "nothing"
            raise InputError(
                f"{label} has {content} for '{field.name.replace('_', ' ')}', "
                f"where EnergyPlus needs {requirement}."
            )
    # A fenestration surface's first three vertices are required fields, and were checked above.
    if class_name.endswith(":Detailed") and not class_name.startswith("FenestrationSurface:"):
        coordinates = values[len(class_schema["legacy_idd"]["fields"]) :]
        if not any(coordinates[_THIRD_VERTEX_Z_INDEX:]):
            raise InputError(f"{label} has fewer than three vertices.")


def _has_required_field(class_schema: JsonSchema) -> bool:
    needs_name = class_schema.get("name", {}).get("is_required")
    return bool(needs_name or object_schema(class_schema).get("required"))


def _iterate_fields(values: list[str], class_schema: JsonSchema) -> Iterator[_IdfField]:
    """Yield every fixed field of an object, and then the fields of its extensible groups."""
    idd, fixed = class_schema["legacy_idd"], object_schema(class_schema)
    names = idd["fields"]
    for name, value in zip_longest(names, values[: len(names)], fillvalue=""):
        is_required = name in fixed.get("required", ())
        yield _IdfField(name, value, fixed["properties"].get(name, {}), is_required)
    extensible_values = values[len(names) :]
    while extensible_values and not extensible_values[-1]:
        extensible_values.pop()
    if not extensible_values:
        return
    group, group_names = fixed["properties"][idd["extension"]]["items"], idd["extensibles"]
    extensible_values += [""] * (-len(extensible_values) % len(group_names))
    for name, value in zip(cycle(group_names), extensible_values):
        yield _IdfField(name, value, group["properties"][name], name in group.get("required", ()))


def _unmet_requirement(field: _IdfField) -> str | None:
    """Say what a field should hold, if it is required but blank, or is an invalid number."""
    value = field.value
    if not value:
        return "a value" if field.is_required else None
    number_schema, *keyword_schemas = field.schema.get("anyOf", [field.schema])
    if number_schema.get("type") not in ("number", "integer"):
        return None
    if keyword_schemas and value.lower() in ("autosize", "autocalculate"):
        return None
    try:
        # Python reads "1_0" and non-ASCII digits as numbers, but EnergyPlus does not.
        number = float(value) if value.isascii() and "_" not in value else math.nan
    except ValueError:
        number = math.nan
    if math.isnan(number):
        return "a number"
    if abs(number) >= MAX_FIELD_VALUE:
        return "a number of a realistic size"
    if number_schema["type"] == "integer":
        number = math.floor(number + 0.5)
    for keyword, is_within, wording in _LIMITS:
        if keyword in number_schema and not is_within(number, number_schema[keyword]):
            return f"a number that is {wording} {number_schema[keyword]:g}"
    return None
