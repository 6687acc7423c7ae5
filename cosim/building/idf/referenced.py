"""Find the files that a model names, though it may come from another machine."""

import codecs
import hashlib
import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

from cosim.building.idf.objects import Objects
from cosim.building.install import Install
from cosim.errors import InputError
from cosim.io.decoding import decode

FILE_FIELDS = ("file_name", "external_file_name", "representation_file_name")
"""What the schemas call a field that names a data file."""

_DEFAULTS = {"Construction:WindowDataFile": "Window5DataFile.dat"}
_OPENSTUDIO_FOLDERS = ("files", "generated_files", "../files", "../generated_files")
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
# An epJSON's file name may hold what would split an IDF field. Private characters stand in.
_SEPARATORS, _STAND_INS = ",;!", "\ue000\ue001\ue002"


def as_field(file_name: str) -> str:
    """A file name in a form that an IDF can hold, and that `references` gives back as it was."""
    return file_name.translate(str.maketrans(_SEPARATORS, _STAND_INS))


def references(objects: Objects, classes: dict[str, Any]) -> dict[tuple[int, int], str]:
    """The file names as they are written, by the positions of their object and their field."""
    places = {
        kind: at
        for kind, entry in classes.items()
        for at, name in enumerate(entry["legacy_idd"]["fields"], 1)
        if name in FILE_FIELDS
    }
    found = {}
    for row, fields in enumerate(objects):
        if at := places.get(fields[0]):
            written = fields[at] if at < len(fields) else ""
            if written := written or _DEFAULTS.get(fields[0], ""):
                found[row, at] = written.translate(str.maketrans(_STAND_INS, _SEPARATORS))
    return found


def read_referenced(written: str, model: Path, install: Install) -> tuple[str, bytes]:
    """The extension and the content of a data file that this model names."""
    # The OpenStudio Application keeps a model's files in a folder of the model's name.
    places = (*_OPENSTUDIO_FOLDERS, f"{model.stem}/files")
    folders = [model.parent, *(model.parent / name for name in places)]
    if "datasets" in written.lower():
        folders.append(install.folder / "DataSets")
    source = locate(written, folders)
    if source is None:
        raise InputError(f"it refers to '{written}', which isn't there. Put it beside the model.")
    try:
        content = source.read_bytes()
    except OSError as error:
        raise InputError(f"it refers to {source}, which can't be read: {error.strerror}.") from None
    if content.startswith(_MARKS):  # as spreadsheets save text, which EnergyPlus can't read
        content = decode(content, source).encode()
    return re.sub(r"[^.\w]", "", source.suffix.lower(), flags=re.ASCII), content


def bare_name(suffix: str, content: bytes) -> str:
    """A name that is safe on any system, and that changes with the content."""
    return f"file-{hashlib.sha256(content).hexdigest()[:12]}{suffix}"


def locate(written: str, folders: Sequence[Path]) -> Path | None:
    """Look in each folder for the path as it is written, and then for ever shorter ends of it."""
    parts = written.strip('"').replace("\\", "/").split("/")
    for start, folder in product(range(len(parts)), folders):
        try:
            if (found := _in_any_case(folder / "/".join(parts[start:]))) and found.is_file():
                return found
        except (OSError, ValueError, RecursionError):  # another machine's path may be illegal here
            continue
    return None


def _in_any_case(path: Path) -> Path | None:
    """What Windows would open, unless several names differ only in their case."""
    if path.exists():
        return path
    if path.parent == path or not (parent := _in_any_case(path.parent)):
        return None
    if (parent / path.name).exists():
        return parent / path.name
    alike = [entry for entry in parent.iterdir() if entry.name.casefold() == path.name.casefold()]
    return alike[0] if len(alike) == 1 else None
