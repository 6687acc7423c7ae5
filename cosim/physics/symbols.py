"""Keep numba's kernels on the running Python when a second one is loaded.

On Windows, EnergyPlus brings its own `python312.dll`. LLVM looks for a name in the newest DLL
first, so a kernel that is loaded after the engine would call that Python, and crash.
"""

import ctypes
import sys
from functools import cache


@cache
def pin_python() -> None:
    """Give LLVM the addresses in this Python, which it then prefers to any DLL's.

    It works before or after the engine is loaded, but must come before the next kernel.
    """
    if sys.platform == "win32":
        from llvmlite.binding import add_symbol

        for name in _exported_names(sys.dllhandle):
            address = ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value
            add_symbol(name, address)


def _exported_names(base: int) -> list[str]:
    """The names in the export table of the 64-bit DLL that is loaded at this address."""

    def number(offset: int) -> int:
        return ctypes.c_uint32.from_address(base + offset).value

    header = number(0x3C)  # the offsets are those of the PE32+ format
    table = number(header + 0x88)
    count, names = number(table + 0x18), number(table + 0x20)
    return [ctypes.string_at(base + number(names + 4 * at)).decode() for at in range(count)]
