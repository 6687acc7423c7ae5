"""Run an FMU built by EnergyPlusToFMU, and detect when its EnergyPlus fails.

The FMU starts whatever `energyplus` is on PATH, and never checks that it is still running. If it
isn't, the FMU waits forever, or repeats its last outputs with the status OK. So we put a launcher
script first on PATH. That runs EnergyPlus on the input that we prepared, and writes the exit status
to a file.
"""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cosim.building.run_files import EPW_FILE, IDF_FILE, severe_messages
from cosim.building.uncoupled_run import energyplus_environment
from cosim.errors import EngineError
from cosim.fmi import processes
from cosim.fmi.fmpy_and_pyfmi import FmuExperiment
from cosim.fmi.host_process import HostedInstance

_STATUS_FILE = "exit-status.txt"
_STATUS_WAIT_S = 3.0  # the longest time from EnergyPlus's exit until its status is written
# The launchers ignore the FMU's arguments. Its -m and -r ask for EPMacro and ReadVarsESO, which no
# run needs, and which lack execute permission in the EnergyPlus from PyPI.
_SHELL_LAUNCHER = f"""#!/bin/sh
cp socket.cfg "$COSIM_RUN_DIR" && cd "$COSIM_RUN_DIR" &&
    "$COSIM_ENGINE" $COSIM_OPTIONS -w {EPW_FILE} {IDF_FILE}
echo $? > "$COSIM_RUN_DIR/{_STATUS_FILE}"
"""
_BATCH_LAUNCHER = f"""@echo off
copy socket.cfg "%COSIM_RUN_DIR%" > nul
cd /d "%COSIM_RUN_DIR%"
call "%COSIM_ENGINE%" %COSIM_OPTIONS% -w {EPW_FILE} {IDF_FILE}
> "%COSIM_RUN_DIR%\\{_STATUS_FILE}" echo %errorlevel%
"""


@dataclass(frozen=True)
class EnergyPlusLaunch:
    """How the launcher script starts EnergyPlus."""

    program: Path
    folder: Path
    """Holds the IDF, the weather and `variables.cfg`. EnergyPlus writes its messages there too."""
    expand_objects: bool
    failure_hint: str
    """What to add to EnergyPlus's messages if it fails."""


class EnergyPlusInstance(HostedInstance):
    """A running FMU built by EnergyPlusToFMU.

    The master will take `steps` steps, and the experiment must last longer than those.
    """

    def __init__(
        self,
        path: Path,
        experiment: FmuExperiment,
        runtime: str,
        launch: EnergyPlusLaunch,
        steps: int,
    ) -> None:
        self._launch, self._steps_left = launch, steps
        self._outputs: Sequence[float] = ()
        (launch.folder / _STATUS_FILE).unlink(missing_ok=True)
        super().__init__(path, experiment, runtime)

    def step(self, inputs: Sequence[float]) -> Sequence[float]:
        """Set the inputs, advance one communication step, and return the outputs."""
        previous_outputs, self._outputs = self._outputs, super().step(inputs)
        self._steps_left -= 1
        # Repeated outputs at the end may mean that EnergyPlus failed in the last step. It then
        # waits for one more message before it exits, so take another step and watch for the exit.
        if self._steps_left <= 0 and self._outputs == previous_outputs == super().step(inputs):
            deadline = time.monotonic() + _STATUS_WAIT_S
            while time.monotonic() < deadline:
                if self._program_has_failed():
                    raise self._error("")
                time.sleep(0.02)
        return self._outputs

    def _environment(self, folder: Path) -> dict[str, str]:
        launcher_folder = folder / "bin"
        launcher_folder.mkdir()
        if os.name == "nt":
            (launcher_folder / "energyplus.bat").write_text(_BATCH_LAUNCHER, encoding="ascii")
        else:
            (launcher_folder / "energyplus").write_text(_SHELL_LAUNCHER, encoding="ascii")
            (launcher_folder / "energyplus").chmod(0o700)
        # The FMU also runs cp and mkdir, so the system's default path must be searched too.
        search_path = str(launcher_folder), os.environ.get("PATH"), os.defpath
        return (energyplus_environment() or dict(os.environ)) | {
            "PATH": os.pathsep.join(filter(None, search_path)),
            "COSIM_RUN_DIR": str(self._launch.folder.resolve()),
            "COSIM_ENGINE": str(self._launch.program.absolute()),
            "COSIM_OPTIONS": "-x" if self._launch.expand_objects else "",
        }

    def _terminate(self) -> None:
        """Do nothing, as the FMU would wait for EnergyPlus to finish its run period."""

    def _exit_status(self) -> int | None:
        """EnergyPlus's exit status as `subprocess` would give it, or None while it runs."""
        try:
            status = int((self._launch.folder / _STATUS_FILE).read_text(encoding="ascii"))
        except (OSError, ValueError):
            return None
        if os.name == "nt":
            return status % 2**32
        return 128 - status if status > 128 else status  # A shell adds 128 to a signal.

    def _program_has_failed(self) -> bool:
        return self._exit_status() is not None

    def _error(self, cause: str) -> EngineError:
        status = self._exit_status()
        if status is not None:
            cause = (
                f"The FMU's EnergyPlus {processes.describe_exit(status)} before the end of the run."
            )
        severe_errors = severe_messages(self._launch.folder)
        if severe_errors:
            message = f"{cause} It reported:{severe_errors}"
        else:
            message = str(super()._error(cause))
        return EngineError(f"{message}\n{self._launch.failure_hint}".strip())
