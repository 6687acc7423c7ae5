"""Step an FMU with FMPy or with PyFMI, behind one interface."""

import contextlib
import os
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from ctypes import CDLL, Array, c_double, c_uint
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from types import MappingProxyType
from typing import Literal

import fmpy
import numpy as np
from fmpy.fmi1 import FMICallException

from cosim.errors import EngineError, InputError
from cosim.fmi import archive

_STATUS_FATAL = 4  # fmi2Fatal, after which no further call is allowed
# FMPy sends the messages of all FMUs to the logger that it was given last, so keep that one alive.
_last_logger: list[object] = []


@dataclass(frozen=True)
class FmuExperiment:
    """The variables to exchange, by the FMU's names, and the times of a run [s]."""

    inputs: Sequence[str]
    outputs: Sequence[str]
    start_s: float
    stop_s: float
    step_s: float
    parameters: Mapping[str, float | str] = field(default_factory=dict)


class FmuInstance(ABC):
    """A running FMU. Each step sets the inputs and reads the outputs once, as some FMUs require."""

    def __init__(self, path: Path, experiment: FmuExperiment) -> None:
        self._experiment, self._steps_taken = experiment, 0
        self._description = archive.read_description(path)
        self._references = {v.name: v.valueReference for v in self._description.modelVariables}
        self._input_references = [self._references[name] for name in experiment.inputs]
        self._output_references = [self._references[name] for name in experiment.outputs]
        self._cleanup = contextlib.ExitStack()
        try:
            scratch = tempfile.TemporaryDirectory(
                prefix="cosim-", dir=archive.temporary_root(), ignore_cleanup_errors=True
            )
            folder = Path(self._cleanup.enter_context(scratch))
            self._cleanup.callback(os.chdir, Path.cwd())  # Some FMUs change the working folder.
            archive.unpack(path, folder)
            self._instantiate(folder)
        except BaseException:
            self.close()
            raise

    def step(self, inputs: Sequence[float]) -> Sequence[float]:
        """Set the inputs, advance one communication step, and return the outputs."""
        experiment = self._experiment
        time_s = experiment.start_s + self._steps_taken * experiment.step_s
        self._steps_taken += 1
        return self._do_step(inputs, time_s, experiment.step_s)

    def close(self) -> None:
        """Terminate and free the FMU, and delete its unpacked files."""
        self._cleanup.close()

    @abstractmethod
    def _instantiate(self, folder: Path) -> None: ...

    @abstractmethod
    def _do_step(
        self, inputs: Sequence[float], time_s: float, step_s: float
    ) -> Sequence[float]: ...

    def _error(self, time_s: float, failure_text: str, log_text: str) -> BaseException:
        """The exception for a failed call.

        `failure_text` is the variable `failure` of a roof-cosim FMU, and empty for other FMUs. The
        Python FMUs of release a0beea3 can't raise, so they report Ctrl-C there too.
        """
        if failure_text == repr(KeyboardInterrupt()):
            return KeyboardInterrupt()
        return EngineError(failure_text or f"The FMU failed at {time_s:.0f} s. {log_text}".strip())


class FmpyInstance(FmuInstance):
    """An FMU of FMI 1, 2 or 3, run by FMPy."""

    def _instantiate(self, folder: Path) -> None:
        self._log: list[str] = []
        self._usable = True
        try:
            self._fmu = fmpy.instantiate_fmu(
                str(folder), self._description, "CoSimulation", logger=self._log_message
            )
        except Exception as error:  # FMPy raises plain Exceptions.
            raise EngineError(f"The FMU can't be loaded: {error} {' '.join(self._log)}") from None
        _last_logger[:] = [getattr(self._fmu, "callbacks", None)]
        self._cleanup.callback(self._call_if_usable, self._fmu.freeInstance)
        self._input_buffer, self._set_inputs = self._bind_real_access("Set", self._input_references)
        self._output_buffer, self._get_outputs = self._bind_real_access(
            "Get", self._output_references
        )
        try:
            self._initialize()
        except FMICallException as error:
            raise self._error_from_call(error, self._experiment.start_s) from None
        self._cleanup.callback(self._call_if_usable, self._fmu.terminate)

    def _bind_real_access(
        self, verb: Literal["Get", "Set"], references: list[int]
    ) -> tuple["Array[c_double]", Callable[[], int]]:
        """A buffer, and the FMI call that fills or sends it. FMPy would allocate one each time."""
        major, count = self._description.fmiVersion[0], len(references)
        values = (c_double * count)()
        arguments = [self._fmu.component, (c_uint * count)(*references), count, values]
        if major == "3":
            return values, partial(getattr(self._fmu, f"fmi3{verb}Float64"), *arguments, count)
        return values, partial(getattr(self._fmu, f"fmi{major}{verb}Real"), *arguments)

    def _initialize(self) -> None:
        fmu, experiment, version = self._fmu, self._experiment, self._description.fmiVersion
        for name, value in experiment.parameters.items():
            if isinstance(value, str):
                fmu.setString([self._references[name]], [value])
            else:
                buffer, set_parameter = self._bind_real_access("Set", [self._references[name]])
                buffer[0] = value
                set_parameter()
        if version == "1.0":
            fmu.initialize(tStart=experiment.start_s, stopTime=experiment.stop_s)
            return
        if version == "2.0":
            fmu.setupExperiment(startTime=experiment.start_s, stopTime=experiment.stop_s)
            fmu.enterInitializationMode()
        else:
            fmu.enterInitializationMode(startTime=experiment.start_s, stopTime=experiment.stop_s)
        fmu.exitInitializationMode()

    def _do_step(self, inputs: Sequence[float], time_s: float, step_s: float) -> Sequence[float]:
        try:
            if inputs:
                self._input_buffer[:] = list(inputs)
                self._set_inputs()
            events = self._fmu.doStep(time_s, step_s)
            terminate_requested = isinstance(events, tuple) and events[1]  # FMI 3 only
            if terminate_requested and time_s + step_s < self._experiment.stop_s:
                raise EngineError(f"The FMU ended the run at {time_s:.0f} s.")
            self._get_outputs()
            return self._output_buffer[:]
        except FMICallException as error:
            raise self._error_from_call(error, time_s) from None

    def handles(self) -> tuple[CDLL, int]:
        """The FMU's library and instance pointer, for a master that makes the calls itself."""
        return self._fmu.dll, self._fmu.component

    def last_error(self) -> EngineError:
        """The error of the last failed call to a roof-cosim FMU."""
        return EngineError(self._read_failure_text())

    def _read_failure_text(self) -> str:
        return self._fmu.getString([self._references["failure"]])[0].decode(errors="replace")

    def _log_message(self, *arguments: bytes) -> None:
        self._log = [*self._log[-4:], arguments[-1].decode(errors="replace")]

    def _error_from_call(self, error: FMICallException, time_s: float) -> BaseException:
        self._usable = error.status != _STATUS_FATAL
        failure_text = ""
        if self._usable and "failure" in self._references:
            failure_text = self._read_failure_text()
        return self._error(time_s, failure_text, " ".join([str(error), *self._log]))

    def _call_if_usable(self, call: Callable[[], object]) -> None:
        if self._usable:
            with contextlib.suppress(FMICallException):
                call()


class PyfmiInstance(FmuInstance):
    """An FMU of FMI 1 or 2, run by PyFMI."""

    def _instantiate(self, folder: Path) -> None:
        from pyfmi import load_fmu
        from pyfmi.exceptions import FMUException

        experiment = self._experiment
        try:
            self._fmu = fmu = load_fmu(
                str(folder),
                kind="CS",
                allow_unzipped_fmu=True,
                log_file_name=str(folder / "log.txt"),
            )
            for name, value in experiment.parameters.items():
                fmu.set(name, value)
            fmu.initialize(
                start_time=experiment.start_s, stop_time=experiment.stop_s, stop_time_defined=True
            )
        except FMUException as error:
            raise EngineError(
                f'PyFMI can\'t start the FMU: {error} Try fmi_runtime = "fmpy".'
            ) from None
        self._cleanup.callback(fmu.terminate)  # It is freed when it is garbage-collected.
        self._input_array, self._output_array = (
            np.array(references, np.uint32)
            for references in (self._input_references, self._output_references)
        )

    def _do_step(self, inputs: Sequence[float], time_s: float, step_s: float) -> Sequence[float]:
        fmu = self._fmu
        if inputs:
            fmu.set_real(self._input_array, np.array(inputs, float))
        if fmu.do_step(time_s, step_s, True) > 1:  # worse than a warning
            failure_text = fmu.get("failure")[0] if "failure" in self._references else ""
            raise self._error(time_s, failure_text, " ".join(fmu.get_log()[-5:]))
        return fmu.get_real(self._output_array).tolist()


RUNTIMES: Mapping[str, type[FmuInstance]] = MappingProxyType(
    {"fmpy": FmpyInstance, "pyfmi": PyfmiInstance}
)
"""The class for each value of simulation.fmi_runtime."""


def check_runtime(name: str) -> None:
    """Refuse a value of simulation.fmi_runtime whose package isn't installed."""
    if name == "pyfmi" and find_spec("pyfmi") is None:
        raise InputError(
            "simulation.fmi_runtime = 'pyfmi': PyFMI is not installed. Get it with "
            "`conda install -c conda-forge pyfmi` (the release on PyPI is from 2018 and doesn't "
            'build), or use "fmpy", which gives the same numbers.'
        )
