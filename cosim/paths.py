"""Where the bundled data and the per-user cache are."""

import os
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
    """The folder for compiled kernels. It is safe to delete."""
    return Path(os.environ.get("COSIM_CACHE_DIR") or platformdirs.user_cache_dir("roof-cosim"))


def is_writable(folder: Path) -> bool:
    """Make the folder if it is missing, and try to write in it.

    On Windows `os.access` ignores permissions, and `tempfile` tries a forbidden folder for hours.
    """
    probe = folder / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"")
        probe.unlink()
    except OSError:
        return False
    return True
