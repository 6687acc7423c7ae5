"""Run an IDF in the EnergyPlus program, with no coupling: a trial, or a reference for our runs."""

import subprocess
from pathlib import Path

import pandas as pd

from cosim.building.install import Install, find_install
from cosim.building.messages import EPW, IDF, severe_messages
from cosim.errors import EngineError


def run_plain(
    folder: Path, *options: str, install: Install | None = None, timeout_s: float | None = None
) -> None:
    """Run `in.idf` on `in.epw` in this folder."""
    command = [str((install or find_install()).program("energyplus")), *options, "-w", EPW, IDF]
    status = subprocess.run(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=timeout_s,
        check=False,
    ).returncode
    if status:
        unsaid = f" it crashed with status {status}, and gave no reason."
        raise EngineError(f"EnergyPlus stopped:{severe_messages(folder) or unsaid}")


def plain_outputs(folder: Path, idf: str, epw: str, *options: str) -> pd.DataFrame:
    """Run a model, and return the variables and meters that it asks for.

    A date that the period passes twice has only its later rows, so a year's lead-in drops out.
    """
    (folder / IDF).write_text(f"{idf}\nOutputControl:Files, Yes;\n", encoding="utf-8")
    (folder / EPW).write_text(epw, encoding="utf-8")
    run_plain(folder, *options)
    return pd.read_csv(folder / "eplusout.csv", index_col=0)
