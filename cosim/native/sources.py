"""The source files of the native library, and the hash that identifies a build of them."""

import hashlib
from functools import cache

from cosim.paths import PACKAGE

C_SOURCES = PACKAGE / "native" / "c"
_BUILD_SCRIPTS = ("build.py", "kernels.py", "platforms.py", "sources.py")


@cache
def build_key() -> str:
    """Return a hash of every file that the library is built from."""
    digest = hashlib.sha256()
    scripts = (PACKAGE / "native" / name for name in _BUILD_SCRIPTS)
    for path in sorted([*C_SOURCES.iterdir(), *(PACKAGE / "physics").glob("*.py"), *scripts]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
