"""Compile step functions with numba, and make the records that they work on."""

import hashlib
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numba
import numpy as np

from cosim.paths import PACKAGE, cache_dir, is_writable
from cosim.symbols import pin_python

Record: TypeAlias = Any  # one element of a structured array; fields are attributes, set in place
Function = TypeVar("Function", bound=Callable[..., Any])
# Kernels allocate nothing, so they need no reference counting, which is slow.
OPTIONS: Any = {"error_model": "numpy", "_nrt": False}

pin_python()


def jit(function: Function) -> Function:
    """Compile on first use, and keep the result for later processes."""
    config: Any = numba.config
    users_setting, config.CACHE_DIR = config.CACHE_DIR, _kernel_folder()
    try:
        return numba.njit(cache=True, **OPTIONS)(function)
    finally:
        config.CACHE_DIR = users_setting


def bind(function: Function, *arguments: Any) -> Function:
    """The kernel for arguments of exactly these types. A call then skips numba's slow dispatch."""
    return function.compile(tuple(map(numba.typeof, arguments)))  # type: ignore[attr-defined]


def floats(names: str, size: int | None = None) -> list[tuple[Any, ...]]:
    """Fields of a record type: a float, or `size` floats, for each name."""
    return [(name, "f8") if size is None else (name, "f8", (size,)) for name in names.split()]


def new_record(fields: np.dtype, **values: Any) -> Record:
    """A record that is zero but for `values`."""
    record = np.zeros(1, fields).view(np.recarray)[0]
    fill(record, **values)
    return record


def fill(record: Record, **values: Any) -> None:
    """Set several fields. An unknown name is an error."""
    for name, value in values.items():
        record[name] = value


@cache
def _kernel_folder() -> str:
    # numba sees only edits to a kernel's own file, not to those that it calls.
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        if b"cosim.jit" in source or path.name in ("constants.py", "jit.py"):
            digest.update(source)
    folder = cache_dir() / f"kernels-{digest.hexdigest()[:16]}"
    if not is_writable(folder):  # a read-only home: compile in each process
        folder = Path(tempfile.mkdtemp(prefix="cosim-kernels-"))
    return str(folder)
