"""The operating systems and processors for which the native library is built."""

import platform
import sys
from typing import NamedTuple

X11 = "libX11.so.6"
"""The file name of libX11, and of the stub that replaces it on a Linux that lacks it."""


class Target(NamedTuple):
    """One operating system and processor."""

    name: str
    """The platform's name in FMI 3."""
    fmi2_name: str
    """The platform's name in FMI 2."""
    suffix: str
    """The file suffix of a shared library."""
    llvm_triple: str
    zig_triple: str

    @property
    def file(self) -> str:
        """The library's path, relative to the folder of built libraries."""
        return f"{self.name}/cosim{self.suffix}"


LINUX = Target(
    "x86_64-linux", "linux64", ".so", "x86_64-unknown-linux-gnu", "x86_64-linux-gnu.2.17"
)
WINDOWS = Target("x86_64-windows", "win64", ".dll", "x86_64-w64-windows-gnu", "x86_64-windows-gnu")
MAC = Target(
    "aarch64-darwin", "darwin64", ".dylib", "arm64-apple-macosx11.0.0", "aarch64-macos.11.0"
)
_INTEL_MAC = Target(
    "x86_64-darwin", "darwin64", ".dylib", "x86_64-apple-macosx11.0.0", "x86_64-macos.11.0"
)
_ARM_LINUX = Target(
    "aarch64-linux", "linux64", ".so", "aarch64-unknown-linux-gnu", "aarch64-linux-gnu.2.17"
)


def current_target() -> Target:
    """Return the platform on which this Python runs."""
    is_arm = platform.machine().lower() in ("arm64", "aarch64")
    if sys.platform == "win32":
        return WINDOWS
    if sys.platform == "darwin":
        return MAC if is_arm else _INTEL_MAC
    return _ARM_LINUX if is_arm else LINUX


def targets() -> list[Target]:
    """Return the platforms to build for: one for each of Linux, Windows and macOS.

    FMI 2 has only one folder per operating system. On a less common processor, the current platform
    therefore replaces the usual one for its system.
    """
    candidates = LINUX, WINDOWS, MAC, current_target()
    return list({target.fmi2_name: target for target in candidates}.values())
