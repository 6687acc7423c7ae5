"""Run EnergyPlus's preprocessors, EPMacro and ExpandObjects, and read the errors they report."""

import os
import shutil
import subprocess
from pathlib import Path

from cosim.building.idf.objects import IdfObjects
from cosim.building.install import EnergyPlusInstall
from cosim.errors import InputError

TIMEOUT_S = 300


def run_preprocessor(name: str, install: EnergyPlusInstall, folder: Path, output_name: str) -> str:
    """Run the install's program `name` in `folder`, and return the text of its output file."""
    program = install.program(name)
    try:
        # A wheel loses its execute permissions, and may be installed in a read-only folder.
        if not os.access(program, os.X_OK):
            program = Path(shutil.copyfile(program, folder / program.name))
            program.chmod(0o700)
        process = subprocess.run(
            [program.absolute()],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIMEOUT_S,
            check=False,
        )
    except subprocess.TimeoutExpired:
        cause = f"did not end within {TIMEOUT_S} s"
    except OSError as error:
        cause = f"can't be started from {program.parent} ({error.strerror})"
    else:
        output = folder / output_name
        text = output.read_text("utf-8", "replace") if output.is_file() else ""
        # Both programs write their error messages into the output, which the caller then reports.
        if text and (process.returncode == 0 or "Output:PreprocessorMessage" in text):
            return text
        error_logs = b"".join(log.read_bytes() for log in folder.glob("*.err"))
        log_text = (error_logs or process.stderr or process.stdout).decode(errors="replace")
        reason = " ".join(log_text.split())[:500].rstrip(".") or f"status {process.returncode}"
        cause = f"failed: {reason}"
    raise InputError(
        f"the model needs {name}, which {cause}. Correct that, or run {name} yourself and use "
        f"its {output_name} as the model."
    )


def preprocessor_errors(objects: IdfObjects) -> list[str]:
    """Return a sentence for each severe or fatal Output:PreprocessorMessage in a model."""
    errors = []
    for class_name, *fields in objects:
        if class_name.lower() != "output:preprocessormessage" or len(fields) < 2:
            continue
        program, severity, *lines = fields
        if severity.lower() in ("severe", "fatal"):
            message = " ".join(lines).strip().rstrip(".")
            errors.append(f"{program or 'A preprocessor'} says: {message}.")
    return errors
