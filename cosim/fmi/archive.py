"""Look into an FMU without running it."""

import tempfile
import zipfile
from pathlib import Path
from typing import Any

import fmpy

from cosim.errors import InputError
from cosim.paths import plain_temp_dir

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


def unpacking_place() -> str:
    if place := plain_temp_dir():
        return place
    raise InputError(
        f"An FMU can't be unpacked in {tempfile.gettempdir()}. Set TMPDIR to a folder whose "
        "path has only plain letters, digits and spaces."
    )


def unpack(path: Path, folder: Path) -> None:
    members(path)
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
