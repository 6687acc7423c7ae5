"""Build the native library into the package, for a wheel or an editable install."""

import shutil
import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class NativeLibraryHook(BuildHookInterface):
    """Builds the library if its sources have changed, and deletes outdated builds."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        sys.path.insert(0, self.root)
        from cosim.native import library
        from cosim.native.build import build

        current = library.INSTALLED_BUILDS / library.build_key()
        for folder in library.INSTALLED_BUILDS.glob("*"):
            if folder != current or not (folder / library.current_target().file).is_file():
                shutil.rmtree(folder, ignore_errors=True)
        if not current.is_dir():
            build(current)
