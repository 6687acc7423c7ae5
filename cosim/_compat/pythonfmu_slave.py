"""The Python class behind the FMUs of release a0beea3, which were built with pythonfmu."""

import atexit
import contextlib
import ctypes
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from pythonfmu import Fmi2Slave
from pythonfmu.enums import Fmi2Status

from cosim.errors import CosimError

_MANIFEST_FILE, _ARRAY_FILE = "manifest.json", "array.json"

# For each instance, pythonfmu 0.7 releases a reference to the script's globals that it never
# took. The script adds one here each time, or a second instance would crash the host.
KEEP_ALIVE: list[dict[str, Any]] = []
_first_binary: list[ctypes.CDLL] = []


def _finalize_binary_at_exit(resources: Path) -> None:
    """Keep pythonfmu's binary from aborting the host at exit.

    On Linux the first such binary is never unloaded, and at exit it frees its state twice. If that
    is freed beforehand, nothing is left to free.
    """
    if sys.platform == "linux" and not _first_binary:
        for path in resources.parent.glob("binaries/linux64/*.so"):
            with contextlib.suppress(OSError):  # The host may have loaded a copy.
                binary = ctypes.CDLL(str(path), os.RTLD_NOLOAD)
                _first_binary.append(binary)
                atexit.register(binary.finalizePythonInterpreter)


def _start_model(kind: str, resources: Path, folder: Path) -> Any:
    """Start the FMU's building or array. EnergyPlus writes its messages into `folder`."""
    # The imports are local, so that each kind of FMU loads only what it needs.
    if kind == "energyplus":
        from cosim._compat.pythonfmu_energyplus import start_energyplus

        return start_energyplus(resources, folder)
    if kind == "mock":
        from cosim._compat.pythonfmu_mock import MockRun

        return MockRun.from_files(resources)
    from cosim._compat.endless_rows import load_exported_array

    return load_exported_array((resources / _ARRAY_FILE).read_text(encoding="utf-8"))


class Slave(Fmi2Slave):
    """A building or an array behind pythonfmu's FMI calls.

    No method may raise: after an exception, pythonfmu's binary crashes its host.
    """

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        while self.resources in sys.path:  # pythonfmu adds it, and never removes it.
            sys.path.remove(self.resources)
        self._resources = Path(self.resources)
        _finalize_binary_at_exit(self._resources)
        manifest = json.loads((self._resources / _MANIFEST_FILE).read_text(encoding="utf-8"))
        self._kind, self._step_s = manifest["kind"], manifest["step_s"]
        self._names, causalities, start_values = zip(*manifest["variables"], strict=True)
        self._values = list(start_values)
        input_count = causalities.count("input")
        self._inputs = slice(input_count)
        # Today's models have more outputs. The FMU's are the first of them.
        self._output_count = causalities.count("output")
        self._outputs = slice(input_count, input_count + self._output_count)
        # It is None for an array, which takes any step at any time.
        self._model_time_s = manifest["first_s"]
        self._start_s = 0.0
        self._model: Any = None
        self._scratch: tempfile.TemporaryDirectory[str] | None = None

    def setup_experiment(self, start_time: float, *_: Any) -> None:
        """Store the start time [s] of the simulation."""
        self._start_s = start_time

    def exit_initialization_mode(self) -> None:
        """Start the model, and run a building up to the start time."""
        try:
            if self._model_time_s is not None and self._start_s < self._model_time_s:
                raise CosimError(
                    f"This model starts at {self._model_time_s} s, not at {self._start_s} s."
                )
            self._model = _start_model(self._kind, self._resources, self._work_folder())
        except BaseException as error:
            self._report_failure(error)
        if self._model_time_s is not None:
            self.do_step(self._start_s, 0)  # Run the lead-in, with the current inputs.

    def do_step(self, current_time: float, step_size: float) -> bool:
        """Advance from `current_time` [s] by `step_size` [s]. Return False after a failure."""
        values = self._values
        if values[-1]:  # The variable `failure` holds an earlier error.
            return False
        try:
            if self._model_time_s is None:
                values[self._outputs] = self._model.step(step_size, *values[self._inputs])
                return True
            while self._model_time_s + self._step_s <= current_time + step_size + 1e-3:
                outputs = self._model.step(*values[self._inputs])
                values[self._outputs] = outputs[: self._output_count]
                self._model_time_s += self._step_s
        except BaseException as error:
            self._report_failure(error)
            return False
        return True

    def terminate(self) -> None:
        """Stop a building, and delete its temporary folder."""
        try:
            if self._model_time_s is not None and self._model is not None:
                self._model.close()
            if self._scratch is not None:
                self._scratch.cleanup()
        except BaseException as error:
            self._report_failure(error)

    def get_real(self, vrs: list[int]) -> list[Any]:
        """Return the values of the variables with these value references."""
        return list(map(self._values.__getitem__, vrs))

    def set_real(self, vrs: list[int], values: list[Any]) -> None:
        """Set the variables with these value references."""
        for index, reference in enumerate(vrs):
            self._values[reference] = values[index]

    get_string, set_string = get_real, set_real

    def _work_folder(self) -> Path:
        work_dir = dict(zip(self._names, self._values, strict=True)).get("work_dir")
        if work_dir:
            return Path(work_dir)
        self._scratch = tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True)
        return Path(self._scratch.name)

    def _report_failure(self, error: BaseException) -> None:
        message = str(error) if isinstance(error, CosimError) else repr(error)
        self._values[-1] = message  # the variable `failure`
        self.log(message.replace("%", "%%"), Fmi2Status.error)  # Hosts read it as a printf format.
