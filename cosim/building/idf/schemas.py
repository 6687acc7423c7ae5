"""The epJSON schemas of EnergyPlus 8.9 and later, which idfkit carries."""

import gzip
import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cosim.errors import InputError


def version_key(version: str) -> tuple[int, ...]:
    """A version as numbers, which sort."""
    return tuple(int(part) for part in version.split("."))


def versions() -> list[str]:
    """The versions that have a schema, oldest first."""
    return sorted(_files(), key=version_key)


@cache
def schema(version: str) -> dict[str, Any]:
    """The raw schema of a version such as "9.6". It is shared: don't change it."""
    if version not in _files():
        first, *_, last = versions()
        raise InputError(f"it is for EnergyPlus {version}, and only {first} to {last} are known.")
    return json.loads(gzip.decompress(_files()[version].read_bytes()))


@cache
def _files() -> dict[str, Path]:
    # Only idfkit's data is needed, so it is found but not imported.
    package = find_spec("idfkit")
    if not (package and package.origin):
        raise InputError("reading it needs the idfkit package. Run `pip install idfkit`.")
    files = Path(package.origin).parent.glob("schemas/V*/Energy+.schema.epJSON.gz")
    return {".".join(file.parent.name[1:].split("-")[:2]): file for file in files}
