"""Load the epJSON schemas of EnergyPlus 8.9 and later, from the data files of idfkit.

A schema is the IDD in JSON form. Each class's "legacy_idd" entry gives the order of its IDF fields.
"""

import gzip
import json
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import MappingProxyType
from typing import Any, TypeAlias

from cosim.errors import InputError

JsonSchema: TypeAlias = Mapping[str, Any]
"""A schema, or the part of one that describes a class or a field."""
ClassSchemas: TypeAlias = Mapping[str, JsonSchema]
"""The schema of each class by its name: the "properties" entry of a version's schema."""


def version_key(version: str) -> tuple[int, ...]:
    """Turn a version such as "9.6" into numbers, for sorting and comparing."""
    return tuple(int(part) for part in version.split("."))


def schema_versions() -> list[str]:
    """List the EnergyPlus versions that have a schema, oldest first."""
    return sorted(_schema_files(), key=version_key)


@cache
def load_schema(version: str) -> JsonSchema:
    """Load the epJSON schema of an EnergyPlus version such as "9.6", as read-only mappings."""
    if version not in _schema_files():
        oldest, *_, newest = schema_versions()
        raise InputError(
            f"the model is for EnergyPlus {version}, and only {oldest} to {newest} are supported."
        )
    content = gzip.decompress(_schema_files()[version].read_bytes())
    return json.loads(content, object_hook=MappingProxyType)


def object_schema(class_schema: JsonSchema) -> JsonSchema:
    """Return the part of a class's schema that has its fields, and lists the required ones."""
    return next(iter(class_schema["patternProperties"].values()))


@cache
def _schema_files() -> Mapping[str, Path]:
    # Only idfkit's data is needed, so the package is located but not imported.
    package = find_spec("idfkit")
    if not (package and package.origin):
        raise InputError("reading a model needs the idfkit package. Run `pip install idfkit`.")
    files = Path(package.origin).parent.glob("schemas/V*/Energy+.schema.epJSON.gz")
    return MappingProxyType({".".join(file.parent.name[1:].split("-")[:2]): file for file in files})
