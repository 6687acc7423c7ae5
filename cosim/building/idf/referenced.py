"""Find the files that a model names, though it may come from another machine."""

import codecs
import hashlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from cosim.building.idf.objects import Objects
from cosim.building.install import Install
from cosim.errors import InputError
from cosim.text.decode import decode

FILE_FIELDS = ("file_name", "external_file_name", "representation_file_name")
"""What the schemas call a field that names a data file."""

_DEFAULTS = {"Construction:WindowDataFile": "Window5DataFile.dat"}
_OPENSTUDIO_FOLDERS = ("files", "generated_files", "../files", "../generated_files")
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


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
                found[row, at] = written
    return found


def read_referenced(written: str, folder: Path, install: Install) -> tuple[str, bytes]:
    """The extension and the content of a data file that the model in `folder` names."""
    folders = [folder, *(folder / name for name in _OPENSTUDIO_FOLDERS)]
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
    """Look where the model says, and then for ever shorter ends of that path in each folder."""
    path = PurePosixPath(written.strip('"').replace("\\", "/"))
    for candidate in _candidates(path, folders):
        try:
            if (found := _in_any_case(candidate)) and found.is_file():
                return found
        except (OSError, ValueError):  # another machine's path may be illegal here
            continue
    return None


def _candidates(path: PurePosixPath, folders: Sequence[Path]) -> Iterator[Path]:
    yield folders[0] / path
    for folder in folders:
        for start in range(path.is_absolute(), len(path.parts)):
            yield folder.joinpath(*path.parts[start:])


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
