"""The IDD definition of a class in one EnergyPlus version: its fields, defaults and choices."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from types import MappingProxyType

from cosim.building.idf.schemas import JsonSchema, load_schema, object_schema

# Some versions spell out these classes' lists as numbered fields, and others make them extensible.
# They are treated as extensible in all versions, from the field that is named here.
_FIRST_NUMBERED_FIELD = {
    "ComfortViewFactorAngles": "surface_1_name",
    "CondenserEquipmentList": "equipment_1_object_type",
    "MaterialProperty:PhaseChange": "temperature_1",
    "MaterialProperty:VariableThermalConductivity": "temperature_1",
    "Output:Diagnostics": "key_1",
    "PlantEquipmentList": "equipment_1_object_type",
    "PythonPlugin:SearchPaths": "search_path_1",
    "PythonPlugin:Variables": "variable_name_1",
    "Schedule:Year": "schedule_week_name_1",
    "Site:SpectrumData": "wavelength",
}


@dataclass(frozen=True)
class IddClass:
    """One class of the IDD. Its fields have the names that epJSON gives them."""

    name: str
    fixed_fields: tuple[str, ...]
    """The fields that occur once, in order."""
    extensible_fields: tuple[str, ...]
    """The fields of the group that repeats after the fixed fields, if the class is extensible."""
    field_schemas: Mapping[str, JsonSchema]

    def default(self, field: str) -> str:
        """Return a field's default value, or "" if it has none."""
        return str(self.field_schemas.get(field, {}).get("default", ""))

    def allows(self, field: str, value: str) -> bool:
        """Return False if the field is a choice field, and the value is none of its keys."""
        field_schema = self.field_schemas.get(field, {})
        if not value or field_schema.get("type") != "string" or "enum" not in field_schema:
            return True
        return value.lower() in (choice.lower() for choice in field_schema["enum"])


@cache
def find_idd_class(version: str, class_name: str) -> IddClass | None:
    """Look up a class by its name in any case. Returns None if the version lacks it."""
    name = _idd_spellings(version).get(class_name.lower())
    if name is None:
        return None
    class_schema = load_schema(version)["properties"][name]
    idd = class_schema["legacy_idd"]
    fixed_schemas = object_schema(class_schema).get("properties", {})
    group = fixed_schemas.get(idd.get("extension"), {}).get("items", {})
    first_numbered = _FIRST_NUMBERED_FIELD.get(name)
    fixed_fields = tuple(takewhile(lambda field: field != first_numbered, idd["fields"]))
    unnumbered = (re.sub(r"_\d+", "", field) for field in idd["fields"][len(fixed_fields) :])
    return IddClass(
        name,
        fixed_fields,
        extensible_fields=tuple(idd.get("extensibles") or dict.fromkeys(unnumbered)),
        field_schemas=MappingProxyType({**fixed_schemas, **group.get("properties", {})}),
    )


@cache
def _idd_spellings(version: str) -> Mapping[str, str]:
    return MappingProxyType({name.lower(): name for name in load_schema(version)["properties"]})
