"""Write files atomically, and never over one of the user's own."""

import itertools
import sys
import time
import uuid
from collections.abc import Mapping
from pathlib import Path

from cosim.errors import InputError

# Windows can't replace a file that is open. A virus scanner or another run soon lets go of it.
_PAUSES_S = (0.01, 0.05, 0.2, 0.5, 1.0) if sys.platform == "win32" else ()


def write(path: Path, content: bytes) -> None:
    """Create or replace a file in one step, so that no reader sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex[:12]}.tmp")
    try:
        draft.write_bytes(content)
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _replace(draft: Path, path: Path) -> None:
    for pause_s in _PAUSES_S:
        try:
            draft.replace(path)
            return
        except PermissionError:
            time.sleep(pause_s)
    try:
        draft.replace(path)
    except PermissionError as error:
        if _PAUSES_S and path.is_file():
            error.strerror = "It is open in another program, or read-only. Close it and try again"
        raise


def check_output_path(path: Path, inputs: Mapping[str, str | Path]) -> None:
    """Refuse an output path that is a folder or an input. `inputs` maps a description to a path."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give a file name after -o.")
    for description, source in inputs.items():
        if path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(f"{path} is {description}. Give another name after -o.")


def numbered_path(path: Path, tag: str, content: bytes | None = None) -> Path:
    """The first of `nameTAG1.ext`, `nameTAG2.ext`... that is free, or already holds `content`."""
    names = (path.with_name(f"{path.stem}{tag}{n}{path.suffix}") for n in itertools.count(1))
    return next(name for name in names if not name.exists() or has_content(name, content))


def has_content(path: Path, content: bytes | None) -> bool:
    """Whether the file exists and has exactly this content."""
    if content is None or not path.is_file():
        return False
    return path.stat().st_size == len(content) and path.read_bytes() == content


def write_beside(path: Path, content: bytes) -> Path:
    """Write a file that the user didn't name, numbered if the name is taken. Returns its path."""
    if path.exists() and not has_content(path, content):
        path = numbered_path(path, "_", content)
    write(path, content)
    return path
