"""Inspect and unpack an FMU's zip archive, without running it."""

import os
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import fmpy
from fmpy.model_description import ModelDescription

from cosim.errors import InputError
from cosim.paths import is_writable, portable_temp_dir

MAX_UNPACKED_BYTES = 1024**3


def list_members(path: Path) -> list[str]:
    """List an FMU's files. Refuse an FMU that is too large, or would unpack outside its folder."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
    except OSError as error:
        raise InputError(f"{path} can't be read: {error.strerror}.") from None
    except zipfile.BadZipFile:
        raise InputError(f"{path} is not an FMU: it isn't a zip archive.") from None
    size = sum(entry.file_size for entry in entries)
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{path} unpacks to {size / 1024**3:.1f} GiB, and the limit is 1 GiB.")
    names = [entry.filename.replace("\\", "/") for entry in entries]
    for name in names:
        if name.startswith("/") or ":" in name or ".." in name.split("/"):
            raise InputError(f"{path} holds '{name}', which would unpack outside its folder.")
    return names


def read_description(path: Path) -> ModelDescription:
    """Read the model description. Refuse an FMU that can't be co-simulated on this platform."""
    if "modelDescription.xml" not in list_members(path):
        raise InputError(f"{path} is not an FMU: it has no modelDescription.xml.")
    try:
        # The FMUs of EnergyPlusToFMU and TRNSYS work, but don't validate.
        description = fmpy.read_model_description(path, validate=False)
    except Exception as error:  # FMPy raises plain Exceptions.
        raise InputError(f"{path}: its model description can't be read: {error}") from None
    if description.coSimulation is None:
        raise InputError(f"{path} is for model exchange only. Export it for co-simulation.")
    platforms = fmpy.supported_platforms(str(path))
    if fmpy.platform not in platforms:
        raise InputError(
            f"{path} has no binary for this platform ({fmpy.platform}), only for: "
            f"{', '.join(platforms) or 'none'}. Export it again here."
        )
    return description


def needs_execution_tool(path: Path, description: ModelDescription) -> bool:
    """Whether the FMU declares that it starts an external simulation program."""
    if description.fmiVersion != "1.0":
        return bool(description.coSimulation and description.coSimulation.needsExecutionTool)
    with zipfile.ZipFile(path) as archive:
        root = ElementTree.fromstring(archive.read("modelDescription.xml"))
    return root.find("Implementation/CoSimulation_Tool") is not None


def temporary_root(allow_spaces: bool = True) -> str:
    """A folder for temporary files whose path has no characters that an FMU may fail on.

    Without `allow_spaces`, a shared folder replaces one that has a space in its path, if possible.
    """
    folder = portable_temp_dir()
    if folder and " " in folder and not allow_spaces:
        shared = os.environ.get("PUBLIC", "/tmp")
        return shared if Path(shared).is_dir() and is_writable(Path(shared)) else folder
    if folder:
        return folder
    raise InputError(
        f"An FMU can't be unpacked in {tempfile.gettempdir()}. Set TMPDIR to a folder whose "
        "path has only plain letters, digits and spaces."
    )


def unpack(path: Path, folder: Path) -> None:
    """Unpack the FMU into `folder`, after the checks of `list_members`."""
    list_members(path)
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
