"""Compile kernels with numba, and cache them on disk."""

import hashlib
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from cosim.paths import PACKAGE, cache_dir, is_writable
from cosim.physics.windows_symbols import pin_python_symbols

Function = TypeVar("Function", bound=Callable[..., Any])
# Kernels allocate nothing, so they need no reference counting, which is slow.
NUMBA_OPTIONS: Any = {"error_model": "numpy", "_nrt": False}

pin_python_symbols()


def jit(function: Function) -> Function:
    """Make a function a kernel: compile it on first use, and cache it for later processes."""
    config: Any = numba.config
    users_setting, config.CACHE_DIR = config.CACHE_DIR, _kernel_folder()
    try:
        return numba.njit(cache=True, nogil=True, **NUMBA_OPTIONS)(function)
    finally:
        config.CACHE_DIR = users_setting


def jitable(function: Function) -> Function:
    """Leave a function as plain Python, and also let kernels call it with scalars."""
    return register_jitable(**NUMBA_OPTIONS)(function)


def compile_for(function: Function, *arguments: Any) -> Function:
    """Compile a kernel for exactly these arguments' types, so that calls skip numba's dispatch."""
    return function.compile(tuple(map(numba.typeof, arguments)))  # type: ignore[attr-defined]


@cache
def _kernel_folder() -> str:
    # numba notices an edit to a kernel's own file, but not to the files of the kernels that it
    # calls. The cache folder is therefore named after the content of all of them.
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        if b"@jit" in source or path.parent.name == "physics":
            digest.update(source)
    folder = cache_dir() / f"kernels-{digest.hexdigest()[:16]}"
    if not is_writable(folder):  # With a read-only home, each process compiles for itself.
        folder = Path(tempfile.mkdtemp(prefix="cosim-kernels-"))
    return str(folder)
