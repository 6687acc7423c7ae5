"""Call the native library through ctypes: the array's step, and a building's FMI 2.0 functions."""

import ctypes
import weakref
from collections.abc import Callable, Sequence
from ctypes import CFUNCTYPE, c_char_p, c_double, c_int, c_size_t, c_uint32
from functools import cache
from pathlib import Path
from typing import NamedTuple

from cosim.errors import EngineError
from cosim.native import library
from cosim.native.model_image import MODEL_KINDS, ModelImage
from cosim.physics.windows_symbols import pin_python_symbols

# Pointers are plain integers, so that a kernel can make these calls too.
_GetOrSet = CFUNCTYPE(c_int, c_size_t, c_size_t, c_size_t, c_size_t)
_DoStep = CFUNCTYPE(c_int, c_size_t, c_double, c_double, c_int)
_InstanceOnly = CFUNCTYPE(c_int, c_size_t)
_SetupExperiment = CFUNCTYPE(c_int, c_size_t, c_int, c_double, c_double, c_int, c_double)
_Instantiate = CFUNCTYPE(c_size_t, c_char_p, c_int, c_char_p, c_char_p, c_size_t, c_int, c_int)
_CO_SIMULATION = 1


class Fmi2Calls(NamedTuple):
    """What a master needs to step an FMU instance through its C interface.

    Value references start at 0, with the inputs first and then the outputs.
    """

    set_real: Callable[..., int]
    do_step: Callable[..., int]
    get_real: Callable[..., int]
    instance: int
    input_count: int
    first_s: float
    """The time at which the first step starts [s]."""
    step_s: float


def bind_fmi2_calls(binary: ctypes.CDLL, instance: int, image: ModelImage) -> Fmi2Calls:
    """Bind the FMI 2.0 functions of a loaded library, for an instance of this image."""
    return Fmi2Calls(
        _GetOrSet(("fmi2SetReal", binary)),
        _DoStep(("fmi2DoStep", binary)),
        _GetOrSet(("fmi2GetReal", binary)),
        instance,
        image.count("input"),
        float(image.first_s),
        float(image.step_s),
    )


@cache
def _load_library() -> ctypes.CDLL:
    return ctypes.CDLL(str(library.folder() / library.current_target().file))


@cache
def native_array_step(cooling: str) -> Callable[..., float]:
    """Return the native `step_array` for a cooling measure. It takes its records' addresses."""
    find_step = CFUNCTYPE(c_size_t, c_int)(("cosim_array_step", _load_library()))
    address = find_step(MODEL_KINDS.index(cooling))
    return CFUNCTYPE(c_double, c_size_t, c_size_t, c_double, c_double, c_size_t)(address)


class NativeRun:
    """A building simulation in the native library, run without an FMU archive.

    `resources` holds the image's model.bin, and EnergyPlus writes its output files into `folder`.
    """

    def __init__(self, image: ModelImage, resources: Path, folder: Path) -> None:
        pin_python_symbols()  # EnergyPlus loads a Python of its own.
        self._binary = binary = _load_library()
        # Two String variables follow the image's: the error message, and the work directory.
        count = len(image.variables)
        self._failure_reference, work_dir_reference = count, count + 1
        self._references = (c_uint32 * (count + 2))(*range(count + 2))
        self._inputs = (c_double * image.count("input"))()
        self._outputs = (c_double * image.count("output"))()
        self._steps, uri = 0, resources.absolute().as_uri().encode()
        instantiate = _Instantiate(("fmi2Instantiate", binary))
        instance = instantiate(b"building", _CO_SIMULATION, image.token.encode(), uri, 0, 0, 0)
        if not instance:
            raise EngineError(f"The building can't be read from {resources}.")
        self.close = weakref.finalize(self, _InstanceOnly(("fmi2FreeInstance", binary)), instance)
        self.calls = bind_fmi2_calls(binary, instance, image)
        work_dir = (c_char_p * 1)(str(folder.absolute()).encode())
        if (
            self._get_or_set(_GetOrSet(("fmi2SetString", binary)), work_dir_reference, work_dir)
            or _SetupExperiment(("fmi2SetupExperiment", binary))(
                instance, 0, 0, image.first_s, 0, 0
            )
            or _InstanceOnly(("fmi2EnterInitializationMode", binary))(instance)
            or _InstanceOnly(("fmi2ExitInitializationMode", binary))(instance)
        ):
            raise self.failure()

    def step(
        self, roof_heat_flux: float, roof_shade: float = 0.0, *per_roof: float
    ) -> Sequence[float]:
        """Advance the building by one time step, and return its outputs.

        The heat flux [W/m²] and the shaded fraction apply to every roof that carries modules.
        `per_roof` holds the inputs of the individual roofs, if there are several.
        """
        if not self.close.alive:
            raise EngineError("The run has ended.")
        calls, inputs = self.calls, (roof_heat_flux, roof_shade, *per_roof)[: len(self._inputs)]
        self._inputs[: len(inputs)] = list(inputs)
        time_s, self._steps = calls.first_s + self._steps * calls.step_s, self._steps + 1
        if (
            self._get_or_set(calls.set_real, 0, self._inputs)
            or calls.do_step(calls.instance, time_s, calls.step_s, 1)
            or self._get_or_set(calls.get_real, calls.input_count, self._outputs)
        ):
            raise self.failure()
        return self._outputs[:]

    def failure(self) -> EngineError:
        """End the run, and return the error that explains why its last call failed."""
        strings = (c_char_p * 1)()
        self._get_or_set(
            _GetOrSet(("fmi2GetString", self._binary)), self._failure_reference, strings
        )
        message = (strings[0] or b"").decode(errors="replace")
        self.close()
        return EngineError(message)

    def _get_or_set(self, call: Callable[..., int], first: int, values: ctypes.Array) -> int:
        """Get or set consecutive variables, from value reference `first`. Returns the status."""
        references = ctypes.addressof(self._references) + 4 * first
        return call(self.calls.instance, references, len(values), ctypes.addressof(values))
