"""Run an IDF in the EnergyPlus executable, uncoupled, as a check or a reference."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd

from cosim.building.install import EnergyPlusInstall, find_install
from cosim.building.run_files import EPW_FILE, IDF_FILE, failure_message
from cosim.errors import EngineError, InputError
from cosim.native.library import X11, x11_stub


def run_uncoupled(
    folder: Path,
    *options: str,
    install: EnergyPlusInstall | None = None,
    timeout_s: float | None = None,
) -> None:
    """Run the `in.idf` and `in.epw` in `folder`, with these command-line `options`.

    Raises `EngineError` if the run fails, and `subprocess.TimeoutExpired` after `timeout_s` [s].
    """
    program = (install or find_install()).program("energyplus")
    if not program.is_file():
        raise InputError(f"{program.parent} lacks the program {program.name}. Use a full install.")
    command = [str(program), *options, "-w", EPW_FILE, IDF_FILE]
    status = subprocess.run(
        command,
        cwd=folder,
        env=energyplus_environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=timeout_s,
        check=False,
    ).returncode
    if status:
        raise EngineError(failure_message(folder, status))


def energyplus_environment() -> dict[str, str] | None:
    """Return the environment variables for EnergyPlus, or None to inherit this process's.

    On Linux without libX11, they add the folder of a stub library to the search path.
    """
    if sys.platform != "linux":
        return None
    try:
        # The stub lacks this function, which tells it from the real library once it is loaded.
        if hasattr(ctypes.CDLL(X11), "XCloseDisplay"):
            return None
    except OSError:
        pass
    folders = os.environ.get("LD_LIBRARY_PATH"), str(x11_stub().parent)
    return {**os.environ, "LD_LIBRARY_PATH": ":".join(filter(None, folders))}


def uncoupled_outputs(folder: Path, idf: str, epw: str, *options: str) -> pd.DataFrame:
    """Run the IDF and EPW texts in `folder`, and return the table of eplusout.csv.

    If the run period passes a date twice, only the later rows are reported. A full year's lead-in
    therefore drops out.
    """
    (folder / IDF_FILE).write_text(f"{idf}\nOutputControl:Files, Yes;\n", encoding="utf-8")
    (folder / EPW_FILE).write_text(epw, encoding="utf-8")
    run_uncoupled(folder, *options)
    return pd.read_csv(folder / "eplusout.csv", index_col=0)
