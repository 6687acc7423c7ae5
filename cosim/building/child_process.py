"""The command that calls a function of this package in a new Python process."""

import sys
from pathlib import Path


def python_call_command(module: str, function: str, setup_code: str = "pass") -> list[str]:
    """Return the command that runs `setup_code`, and then calls a module's function.

    The new process gets this one's import path, so it finds the same package in any folder.
    """
    import_path = [str(Path(entry).resolve()) for entry in sys.path]
    code = (
        f"{setup_code}; import sys; sys.path[:] = {import_path!a}; "
        f"from {module} import {function}; {function}()"
    )
    return [sys.executable, "-c", code]
