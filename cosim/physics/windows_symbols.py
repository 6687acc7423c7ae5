"""On Windows, bind numba's kernels to the running Python even if a second one is loaded.

EnergyPlus brings its own `python312.dll`. LLVM looks for a symbol in the newest DLL first, so a
kernel that is loaded after EnergyPlus would call that Python, and crash.
"""

import ctypes
import sys
from functools import cache


@cache
def pin_python_symbols() -> None:
    """Register this Python's symbols with LLVM, which then prefers them to those of any DLL.

    Call it before or after EnergyPlus is loaded, but before the next kernel is.
    """
    if sys.platform == "win32":
        from llvmlite.binding import add_symbol

        for name in _exported_names(sys.dllhandle):
            address = ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value
            add_symbol(name, address)


def _exported_names(base: int) -> list[str]:
    """The names in the export table of the 64-bit DLL that is loaded at this address."""

    def read_uint32(offset: int) -> int:
        return ctypes.c_uint32.from_address(base + offset).value

    header = read_uint32(0x3C)  # the offsets are those of the PE32+ format
    table = read_uint32(header + 0x88)
    count, names = read_uint32(table + 0x18), read_uint32(table + 0x20)
    return [ctypes.string_at(base + read_uint32(names + 4 * i)).decode() for i in range(count)]
