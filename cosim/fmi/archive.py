"""Look into an FMU without running it."""

import os
import tempfile
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import fmpy

from cosim.errors import InputError
from cosim.paths import is_writable, plain_temp_dir

MAX_UNPACKED_BYTES = 1024**3


def members(path: Path) -> list[str]:
    """The names in the archive, after checks on its size and on where they would unpack."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
    except OSError as error:
        raise InputError(f"{path} can't be read: {error.strerror}.") from None
    except zipfile.BadZipFile:
        raise InputError(f"{path} is not an FMU: it isn't a zip archive.") from None
    if (size := sum(entry.file_size for entry in entries)) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path} unpacks to {size / 1024**3:.1f} GiB, and the limit is 1 GiB.")
    names = [entry.filename.replace("\\", "/") for entry in entries]
    for name in names:
        if name.startswith("/") or ":" in name or ".." in name.split("/"):
            raise InputError(f"{path} holds '{name}', which would unpack outside its folder.")
    return names


def describe(path: Path) -> Any:
    """FMPy's model description of a co-simulation FMU that has a binary for this platform."""
    if "modelDescription.xml" not in members(path):
        raise InputError(f"{path} is not an FMU: it has no modelDescription.xml.")
    try:
        # The FMUs of EnergyPlusToFMU and TRNSYS work, but don't validate.
        description = fmpy.read_model_description(path, validate=False)
    except Exception as error:  # FMPy raises the base class
        raise InputError(f"{path}: its model description can't be read: {error}") from None
    if description.coSimulation is None:
        raise InputError(f"{path} is for model exchange only. Export it for co-simulation.")
    if fmpy.platform not in (platforms := fmpy.supported_platforms(str(path))):
        raise InputError(
            f"{path} has no binary for this platform ({fmpy.platform}), only for: "
            f"{', '.join(platforms) or 'none'}. Export it again here."
        )
    return description


def starts_a_program(path: Path, description: Any) -> bool:
    """Whether the FMU declares that it only connects to its simulation tool."""
    if description.fmiVersion != "1.0":
        return bool(description.coSimulation.needsExecutionTool)
    with zipfile.ZipFile(path) as archive:
        root = ElementTree.fromstring(archive.read("modelDescription.xml"))
    return root.find("Implementation/CoSimulation_Tool") is not None


def unpacking_place(spaces: bool = True) -> str:
    """A folder for temporary files whose path an FMU can take; if need be, one with no spaces."""
    place = plain_temp_dir()
    if place and " " in place and not spaces:
        shared = os.environ.get("PUBLIC", "/tmp")
        return shared if Path(shared).is_dir() and is_writable(Path(shared)) else place
    if place:
        return place
    raise InputError(
        f"An FMU can't be unpacked in {tempfile.gettempdir()}. Set TMPDIR to a folder whose "
        "path has only plain letters, digits and spaces."
    )


def unpack(path: Path, folder: Path) -> None:
    members(path)
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
