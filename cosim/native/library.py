"""Locate the built native library. Installing the package builds it, so users need no compiler.

Other packages also take the platforms and the build key from here.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from cosim.errors import InputError
from cosim.native.platforms import LINUX, MAC, WINDOWS, X11, Target, current_target, targets
from cosim.native.sources import build_key
from cosim.paths import PACKAGE, cache_dir

__all__ = [
    "INSTALLED_BUILDS",
    "LINUX",
    "MAC",
    "WINDOWS",
    "X11",
    "Target",
    "build_key",
    "current_target",
    "folder",
    "targets",
    "x11_stub",
]

INSTALLED_BUILDS = PACKAGE / "native" / "built"


@cache
def folder() -> Path:
    """Return the folder of the built libraries. If the sources have changed, build them first."""
    cached = cache_dir() / f"native-{build_key()}"
    for candidate in (INSTALLED_BUILDS / build_key(), cached):
        if (candidate / current_target().file).is_file():
            return candidate
    if find_spec("ziglang") is None:
        raise InputError(
            "The native library isn't built for these sources and this machine. Reinstall "
            "roof-cosim from its source, or run `pip install ziglang` to have it built when needed."
        )
    # Imported late, because it loads numba and every kernel, which is slow.
    from cosim.native.build import build

    return build(cached)


def x11_stub() -> Path:
    """Return the stub that replaces libX11, which EnergyPlus needs and a minimal Linux lacks.

    Its folder can go on the library path, since it holds nothing else that EnergyPlus would load.
    """
    linux = next(target for target in targets() if target.suffix == ".so")
    return folder() / linux.name / X11
