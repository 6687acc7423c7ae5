"""Find and read the data files that a model refers to, such as the CSV of a Schedule:File.

The model may come from another machine, so a path in it need not be valid on this one.
"""

import codecs
import hashlib
import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple

from cosim.building.idf.objects import IdfObjects
from cosim.building.idf.schemas import ClassSchemas
from cosim.building.install import EnergyPlusInstall
from cosim.errors import InputError
from cosim.io.decoding import decode

FILE_FIELDS = ("file_name", "external_file_name", "representation_file_name")
"""The schemas' names for the fields that hold the path of a data file."""

_DEFAULT_FILE_NAMES = {"Construction:WindowDataFile": "Window5DataFile.dat"}
_OPENSTUDIO_FOLDERS = ("files", "generated_files", "../files", "../generated_files")
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
# A path in an epJSON may have characters that would end an IDF field. They are replaced with
# Unicode private-use characters until the file is read.
_IDF_SEPARATORS, _ESCAPES = ",;!", "\ue000\ue001\ue002"


class FileReference(NamedTuple):
    """A field of a model that holds the path of a data file."""

    object_index: int
    field_index: int
    """The class name has index 0."""
    written_path: str


class DataFile(NamedTuple):
    """A data file that has been read."""

    written_path: str
    """The path as the model gives it."""
    suffix: str
    content: bytes

    def bundled_name(self) -> str:
        """Return a file name that is valid on any system, and that changes with the content."""
        return f"file-{hashlib.sha256(self.content).hexdigest()[:12]}{self.suffix}"


def escape_path(path: str) -> str:
    """Make a path safe for an IDF field. `find_file_references` restores it."""
    return path.translate(str.maketrans(_IDF_SEPARATORS, _ESCAPES))


def find_file_references(objects: IdfObjects, classes: ClassSchemas) -> tuple[FileReference, ...]:
    """List the fields of a model that refer to a data file."""
    file_field_indices = {
        class_name: index
        for class_name, class_schema in classes.items()
        for index, field_name in enumerate(class_schema["legacy_idd"]["fields"], 1)
        if field_name in FILE_FIELDS
    }
    references = []
    for object_index, fields in enumerate(objects):
        field_index = file_field_indices.get(fields[0])
        if field_index is None:
            continue
        value = fields[field_index] if field_index < len(fields) else ""
        path = value or _DEFAULT_FILE_NAMES.get(fields[0])
        if path:
            unescaped = path.translate(str.maketrans(_ESCAPES, _IDF_SEPARATORS))
            references.append(FileReference(object_index, field_index, unescaped))
    return tuple(references)


def read_data_file(written_path: str, model_path: Path, install: EnergyPlusInstall) -> DataFile:
    """Find and read a data file of the model at `model_path`."""
    # The OpenStudio Application keeps a model's files in a folder that has the model's name.
    subfolders = (*_OPENSTUDIO_FOLDERS, f"{model_path.stem}/files")
    folders = [model_path.parent, *(model_path.parent / name for name in subfolders)]
    if "datasets" in written_path.lower():
        folders.append(install.folder / "DataSets")
    path = locate_file(written_path, folders)
    if path is None:
        raise InputError(
            f"the model refers to '{written_path}', which isn't there. Put it beside the model."
        )
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"the model refers to {path}, which can't be read: {error.strerror}."
        ) from None
    # Spreadsheets save text with a byte-order mark, which EnergyPlus can't read.
    if content.startswith(_BYTE_ORDER_MARKS):
        content = decode(content, path).encode()
    suffix = re.sub(r"[^.\w]", "", path.suffix.lower(), flags=re.ASCII)
    return DataFile(written_path, suffix, content)


def locate_file(written_path: str, folders: Sequence[Path]) -> Path | None:
    """Look for a file in `folders`: by its whole path, then without its leading folders in turn."""
    parts = written_path.strip('"').replace("\\", "/").split("/")
    for start, folder in product(range(len(parts)), folders):
        try:
            path = _resolve_ignoring_case(folder / "/".join(parts[start:]))
            if path and path.is_file():
                return path
        except (OSError, ValueError, RecursionError):  # Another system's path may be illegal here.
            continue
    return None


def _resolve_ignoring_case(path: Path) -> Path | None:
    """Find a path as Windows would. Returns None if no name matches, or if several do."""
    if path.exists():
        return path
    if path.parent == path:
        return None
    parent = _resolve_ignoring_case(path.parent)
    if parent is None:
        return None
    if (parent / path.name).exists():
        return parent / path.name
    matches = [entry for entry in parent.iterdir() if entry.name.casefold() == path.name.casefold()]
    return matches[0] if len(matches) == 1 else None
