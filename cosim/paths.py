"""The locations of the bundled data, the per-user cache and temporary files."""

import os
import tempfile
import uuid
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the data folders inside the package; a checkout has them beside it.
_DATA = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else PACKAGE.parent
TEMPLATES = _DATA / "templates"
MODELS = _DATA / "models"
WEATHER = _DATA / "weather"


def cache_dir() -> Path:
    """The per-user folder for compiled code, or `COSIM_CACHE_DIR`. It is safe to delete."""
    return Path(os.environ.get("COSIM_CACHE_DIR") or platformdirs.user_cache_dir("roof-cosim"))


def portable_temp_dir() -> str | None:
    """A writable temporary folder with no special character in its path but spaces; or None.

    A special character is one that a URI must escape. In a folder that has one, an FMU made with
    pythonfmu crashes, and on Windows EnergyPlus's Fortran programs can't open their files.
    """
    for folder in (tempfile.gettempdir(), os.environ.get("PUBLIC", "/tmp")):
        needs_escapes = "%" in Path(folder).absolute().as_uri().replace("%20", "")
        if not needs_escapes and Path(folder).is_dir() and is_writable(Path(folder)):
            return folder
    return None


def is_writable(folder: Path) -> bool:
    """Whether a file can be written in the folder, which is created if it is missing.

    This writes a real file, because on Windows `os.access` ignores permissions, and `tempfile`
    keeps retrying a forbidden folder for hours.
    """
    probe = folder / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"")
        probe.unlink()
    except OSError:
        return False
    return True
