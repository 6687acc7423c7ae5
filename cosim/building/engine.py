"""EnergyPlus's C API, one step at a time.

The engine owns its time loop, so it runs in a greenlet and hands control back after each step.
"""

import ctypes
import weakref
from collections.abc import Callable, Iterable
from ctypes import c_char_p, c_double, c_int, c_void_p
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

from greenlet import getcurrent, greenlet

from cosim.building.install import Install
from cosim.building.messages import EPW, IDF, severe_messages
from cosim.errors import EngineError
from cosim.physics.constants import HOUR_S
from cosim.physics.symbols import pin_python

Reader: TypeAlias = Callable[[], float]
_WEATHER_RUN = 3  # what kindOfSim calls it

_Callback = ctypes.CFUNCTYPE(None, c_void_p)
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments after the state
    "stateDelete": (None,),
    "stopSimulation": (None,),
    "kindOfSim": (c_int,),
    "month": (c_int,),
    "dayOfMonth": (c_int,),
    "hour": (c_int,),
    "numTimeStepsInHour": (c_int,),
    "setConsoleOutputState": (None, c_int),
    "setEnergyPlusRootDirectory": (None, c_char_p),
    "callbackAfterNewEnvironmentWarmupComplete": (None, _Callback),
    "callbackEndOfZoneTimeStepAfterZoneReporting": (None, _Callback),
    "requestVariable": (None, c_char_p, c_char_p),
    "getVariableHandle": (c_int, c_char_p, c_char_p),
    "getMeterHandle": (c_int, c_char_p),
    "getActuatorHandle": (c_int, c_char_p, c_char_p, c_char_p),
}


@cache
def _load(library: Path) -> tuple[Any, Any]:
    """The short calls, which keep Python's lock, and the long one, which frees it."""
    pin_python()  # for a host that has numba kernels of its own
    try:
        api, run = ctypes.PyDLL(str(library)), ctypes.CDLL(str(library)).energyplus
    except OSError as error:
        raise EngineError(f"EnergyPlus can't be loaded on this system: {error}") from None
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(api, name)
        function.restype, function.argtypes = result, [c_void_p, *arguments]
    api.stateNewPython.restype = c_void_p  # after plain stateNew, stateDelete ends Python too
    # Called at every step; without argtypes, ctypes is twice as fast.
    api.getVariableValue.restype = api.getMeterValue.restype = c_double
    api.setActuatorValue.restype = None
    run.argtypes = [c_void_p, c_int, ctypes.POINTER(c_char_p)]
    return api, run


class Engine:
    """A run of the IDF and weather in `inputs`, paused before the first step of its period.

    `variables` are the names and keys of all that will be read. Messages go into `folder`.
    """

    def __init__(
        self, install: Install, inputs: Path, folder: Path, variables: Iterable[tuple[str, str]]
    ) -> None:
        self._folder = folder
        self._api, run = _load(install.library)
        api = self._api
        self._state = state = c_void_p(api.stateNewPython())
        api.setConsoleOutputState(state, 0)
        api.setEnergyPlusRootDirectory(state, str(install.folder).encode())
        for name, key in variables:
            api.requestVariable(state, name.encode(), key.encode())
        self.step_in_hour: Callable[[], int] = partial(api.zoneTimeStepNum, state)
        """The last step's place in its hour, from 1."""

        words = ["energyplus", "-w", inputs / EPW, "-d", folder, inputs / IDF]
        arguments = (c_char_p * len(words))(*(str(word).encode() for word in words))
        self._loop = greenlet(lambda: run(state, len(words), arguments))
        # With no Python code in the callback, Ctrl-C is raised in the caller, not lost in C.
        hand_back = _Callback(getcurrent().switch)
        self.close = weakref.finalize(self, _finish, api, state, self._loop, hand_back)
        api.callbackAfterNewEnvironmentWarmupComplete(state, hand_back)
        self.advance()
        while api.kindOfSim(state) != _WEATHER_RUN:  # a sizing run
            self.advance()
        api.callbackEndOfZoneTimeStepAfterZoneReporting(state, hand_back)

    def advance(self) -> None:
        """Let the engine take one step."""
        try:
            self._loop.switch()
        except OSError as error:  # on Windows, ctypes catches the engine's crash
            self.close.detach()  # its state is no longer safe to delete
            cause = severe_messages(self._folder) or f" {error}"
            raise EngineError(f"EnergyPlus crashed:{cause}") from None
        if self._loop.dead:
            self.close()
            cause = severe_messages(self._folder) or " it reached the end of its run period."
            raise EngineError(f"EnergyPlus stopped:{cause}")

    def step_s(self) -> int:
        return HOUR_S // self._api.numTimeStepsInHour(self._state)

    def clock(self) -> tuple[str, int]:
        """The day of the last step, as "MM-DD", and the time of day at its start [s]."""
        api, state = self._api, self._state
        start_s = api.hour(state) * HOUR_S + (self.step_in_hour() - 1) * self.step_s()
        return f"{api.month(state):02}-{api.dayOfMonth(state):02}", start_s

    def variable(self, name: str, key: str, zero_if_missing: bool = False) -> Reader:
        handle = self._api.getVariableHandle(self._state, name.encode(), key.encode())
        if handle < 0 and zero_if_missing:
            return lambda: 0.0
        if handle < 0:
            raise EngineError(f"EnergyPlus doesn't offer '{name}' for '{key}'.")
        return partial(self._api.getVariableValue, self._state, handle)

    def meter(self, name: str) -> Reader | None:
        """The energy of a step [J]. The engine has no meter for what the model doesn't use."""
        handle = self._api.getMeterHandle(self._state, name.encode())
        return partial(self._api.getMeterValue, self._state, handle) if handle >= 0 else None

    def actuator(self, kind: str, control: str, key: str) -> Callable[[float], None]:
        state, set_value = self._state, self._api.setActuatorValue
        handle = self._api.getActuatorHandle(state, kind.encode(), control.encode(), key.encode())
        if handle < 0:
            raise EngineError(f"EnergyPlus doesn't let us set '{control}' of '{key}'.")
        return lambda value: set_value(state, handle, c_double(value))


def _finish(api: Any, state: c_void_p, loop: greenlet, callback: Any) -> None:
    """Let the engine leave its loop and close its files. `callback` must live until then."""
    if loop:
        api.stopSimulation(state)
        while not loop.dead:
            loop.switch()
    api.stateDelete(state)
