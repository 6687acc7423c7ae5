"""A run of an FMU made by EnergyPlusToFMU, with its EnergyPlus under our control.

The FMU starts whatever `energyplus` is on PATH, and never looks whether that is still running: it
waits without end, or repeats its last outputs with the status OK. So we put a launcher first on
PATH. It runs the engine on the input that we prepared, and leaves the exit status in a file.
"""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cosim.building.messages import EPW, IDF, severe_messages
from cosim.building.plain import _environment as engine_environment
from cosim.errors import EngineError
from cosim.fmi import processes
from cosim.fmi.host import HostedInstance
from cosim.fmi.runtimes import Experiment

_STATUS = "exit-status.txt"
_EXIT_S = 3.0  # from the engine's exit until the launcher has written its status, at most
# The FMU's own arguments are dropped. Its -m and -r ask for EPMacro and ReadVarsESO, which no run
# needs, and which PyPI's EnergyPlus has without the right to run.
_SHELL_LAUNCHER = f"""#!/bin/sh
cp socket.cfg "$COSIM_RUN_DIR" && cd "$COSIM_RUN_DIR" &&
    "$COSIM_ENGINE" $COSIM_OPTIONS -w {EPW} {IDF}
echo $? > "$COSIM_RUN_DIR/{_STATUS}"
"""
_BATCH_LAUNCHER = f"""@echo off
copy socket.cfg "%COSIM_RUN_DIR%" > nul
cd /d "%COSIM_RUN_DIR%"
call "%COSIM_ENGINE%" %COSIM_OPTIONS% -w {EPW} {IDF}
> "%COSIM_RUN_DIR%\\{_STATUS}" echo %errorlevel%
"""


@dataclass(frozen=True)
class EngineRun:
    """How to start EnergyPlus."""

    program: Path
    folder: Path
    """With the IDF, the weather and `variables.cfg`. The engine's messages go there too."""
    expand_objects: bool
    advice: str
    """What to add to the engine's words if it fails."""


class EnergyPlusInstance(HostedInstance):
    def __init__(
        self, path: Path, experiment: Experiment, runtime: str, run: EngineRun, steps: int
    ) -> None:
        """The master will take `steps` steps, and the experiment must outlast them."""
        self._run, self._steps_left = run, steps
        self._outputs: Sequence[float] = ()
        (run.folder / _STATUS).unlink(missing_ok=True)
        super().__init__(path, experiment, runtime)

    def step(self, inputs: Sequence[float]) -> Sequence[float]:
        before, self._outputs = self._outputs, super().step(inputs)
        self._steps_left -= 1
        # An engine that failed in the last step waits for one more message before it exits.
        if self._steps_left <= 0 and self._outputs == before == super().step(inputs):
            deadline = time.monotonic() + _EXIT_S
            while time.monotonic() < deadline:
                if self._has_failed():
                    raise self._failure("")
                time.sleep(0.02)
        return self._outputs

    def _environment(self, folder: Path) -> dict[str, str]:
        (programs := folder / "bin").mkdir()
        if os.name == "nt":
            (programs / "energyplus.bat").write_text(_BATCH_LAUNCHER, encoding="ascii")
        else:
            (programs / "energyplus").write_text(_SHELL_LAUNCHER, encoding="ascii")
            (programs / "energyplus").chmod(0o700)
        search = str(programs), os.environ.get("PATH"), os.defpath  # the FMU also runs cp and mkdir
        return (engine_environment() or dict(os.environ)) | {
            "PATH": os.pathsep.join(filter(None, search)),
            "COSIM_RUN_DIR": str(self._run.folder.resolve()),
            "COSIM_ENGINE": str(self._run.program.absolute()),
            "COSIM_OPTIONS": "-x" if self._run.expand_objects else "",
        }

    def _terminate(self) -> None:
        """Nothing: the FMU would wait for the engine to simulate the rest of its run period."""

    def _exit_status(self) -> int | None:
        """As `subprocess` gives it, or None while the engine runs."""
        try:
            status = int((self._run.folder / _STATUS).read_text(encoding="ascii"))
        except (OSError, ValueError):
            return None
        if os.name == "nt":
            return status % 2**32
        return 128 - status if status > 128 else status  # the shell's sign for a signal

    def _has_failed(self) -> bool:
        return self._exit_status() is not None

    def _failure(self, cause: str) -> EngineError:
        if (status := self._exit_status()) is not None:
            cause = f"The FMU's EnergyPlus {processes.ending(status)} before the end of the run."
        if said := severe_messages(self._run.folder):
            message = f"{cause} It said:{said}"
        else:
            message = str(super()._failure(cause))
        return EngineError(f"{message}\n{self._run.advice}".strip())
