"""Which field is where in a class, read from a version's schema."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from typing import Any

from cosim.building.idf.schemas import schema

# Lists that some versions spell out as numbered fields, and the first of those fields.
_NUMBERED = {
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
class Layout:
    kind: str
    fields: tuple[str, ...]
    """The fields that come once."""
    columns: tuple[str, ...]
    """The fields that repeat after them, if any."""
    properties: dict[str, Any]
    """The schema of each field."""

    def default(self, field: str) -> str:
        return str(self.properties.get(field, {}).get("default", ""))

    def allows(self, field: str, value: str) -> bool:
        """False for a word that is not among the field's choices."""
        spec = self.properties.get(field, {})
        if not value or spec.get("type") != "string" or "enum" not in spec:
            return True
        return value.lower() in (choice.lower() for choice in spec["enum"])


@cache
def layout(version: str, kind: str) -> Layout | None:
    """The layout of a class, spelled in any case, or None if the version lacks it."""
    if (name := _classes(version).get(kind.lower())) is None:
        return None
    spec = schema(version)["properties"][name]
    idd = spec["legacy_idd"]
    properties = next(iter(spec["patternProperties"].values())).get("properties", {})
    repeated = properties.get(idd.get("extension"), {}).get("items", {}).get("properties", {})
    fields = tuple(takewhile(lambda field: field != _NUMBERED.get(name), idd["fields"]))
    numbered = (re.sub(r"_\d+", "", field) for field in idd["fields"][len(fields) :])
    columns = tuple(idd.get("extensibles") or dict.fromkeys(numbered))
    return Layout(name, fields, columns, properties | repeated)


@cache
def _classes(version: str) -> dict[str, str]:
    return {name.lower(): name for name in schema(version)["properties"]}
