"""A model of the coupled deck behind the callbacks of TRNSYS Type 3157.

TRNSYS calls `Iteration` until a step has converged, and then `EndOfTimeStep` once. EnergyPlus can't
repeat a step, so a model only answers in the first, and advances in the second.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

import numpy as np

from cosim.errors import CosimError, InputError
from cosim.trnsys.callbacks import KJ_H_PER_W, Data
from cosim.trnsys.clock import Clock

MOST_PORTS = 200
"""Type 3157's limit on its inputs, and on its outputs."""


class Port(NamedTuple):
    """An input or an output, in the model's own unit."""

    name: str
    unit: str
    description: str
    limits: tuple[float, float] = (-np.inf, np.inf)
    """Of an input, once its step has converged."""

    @property
    def factor(self) -> float:
        """From the model's unit to the deck's."""
        return KJ_H_PER_W if self.unit == "W/m2" else 1.0

    @property
    def deck_unit(self) -> str:
        return {"W/m2": "kJ/(h m2)", "degC": "C", "1": "-"}.get(self.unit, self.unit)


class SteppedModel(Protocol):
    """Steps count from 0. Values are in the order of `inputs` and `outputs`."""

    clock: Clock
    roofs: tuple[str, ...]
    """The names of the roof surfaces, which the ports number from 1."""
    inputs: tuple[Port, ...]
    common_inputs: int
    """A deck may give just so many of the first inputs, or fewer. The rest are then 0."""
    outputs: tuple[Port, ...]

    def start(self) -> np.ndarray:
        """Begin the run, and return the outputs at its start."""

    def try_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        """Return the outputs for one iteration. It must leave no trace."""

    def take_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        """Advance under the converged inputs, and return the outputs at the step's end."""

    def close(self) -> None:
        """End the run, at any step."""


class CoupledCallbacks:
    """The five functions of one module.

    A deck wires by position, so the module states the `roofs` and the `outputs` that it was
    exported with. A later release, whose model may have more outputs, keeps to those.
    """

    def __init__(
        self,
        name: str,
        build: Callable[[], SteppedModel],
        roofs: Sequence[str],
        outputs: Sequence[str],
    ) -> None:
        self._name, self._build = name, build
        self._roofs, self._output_names = tuple(roofs), tuple(outputs)

    def initialization(self, data: Data) -> None:
        self._model = model = self._build()
        places = {port.name: at for at, port in enumerate(model.outputs)}
        if model.roofs != self._roofs or not places.keys() >= set(self._output_names):
            raise InputError(
                f"{self._name}.py was exported for other roofs or outputs than its scenario now "
                "gives, so the deck's connections don't fit. Export it again."
            )
        self._output_places = np.array([places[name] for name in self._output_names])
        self._output_factors = np.array([model.outputs[at].factor for at in self._output_places])
        self._input_factors = np.array([port.factor for port in model.inputs])
        self._low, self._high = np.array([port.limits for port in model.inputs]).T

    def start_time(self, data: Data) -> None:
        own, clock = data[self._name], self._model.clock
        with self._closing_on_error():
            self._check_counts(own)
            clock.check_start(own["time"])
            # Each step is checked as it comes. These two only refuse sooner.
            if "simulation time step" in own:
                clock.check_step(own["simulation time step"])
            if "total number of time steps" in own:
                clock.check_length(own["total number of time steps"] - 1)  # the start counts too
            self._steps_taken, self._last_inputs = 0, np.empty(0)
            self._outputs = self._model.start()
        self._give(own)

    def iteration(self, data: Data) -> None:
        own = data[self._name]
        with self._closing_on_error():
            if self._is_new_step(own["time"]):
                # The solver's first guesses may be anything. Unlike clip, these two drop a NaN.
                inputs = np.fmin(np.fmax(self._inputs(own), self._low), self._high)
                self._outputs = self._model.try_step(self._steps_taken, inputs)
        self._give(own)

    def end_of_time_step(self, data: Data) -> None:
        """Advance. The outputs stay as they converged, since other units have yet to commit."""
        own = data[self._name]
        with self._closing_on_error():
            inputs = self._inputs(own)
            if self._is_new_step(own["time"]):
                self._check_converged(inputs, own["time"])
                self._outputs = self._model.take_step(self._steps_taken, inputs)
                self._steps_taken, self._last_inputs = self._steps_taken + 1, inputs
            elif self._steps_taken and not np.array_equal(inputs, self._last_inputs):
                raise InputError(
                    f"The step to hour {own['time']:g} ended twice, with different inputs. "
                    "Only one unit of a deck can name this module."
                )

    def last_call(self, data: Data) -> None:
        if hasattr(self, "_model"):  # TRNSYS also makes this call after a failed start
            self._model.close()

    @contextmanager
    def _closing_on_error(self) -> Iterator[None]:
        """Stop the engine, and say which of the deck's modules failed."""
        try:
            yield
        except CosimError as error:
            self._model.close()
            raise type(error)(f"{self._name}.py: {error}") from None

    def _is_new_step(self, time_h: float) -> bool:
        """False for another call at a time that the model has reached, such as the start."""
        clock, taken = self._model.clock, self._steps_taken
        if clock.is_at(time_h, taken):
            return False
        if not clock.is_at(time_h, taken + 1):
            raise clock.wrong_step(time_h - clock.time_h(taken))
        clock.check_length(taken + 1)
        return True

    def _check_counts(self, own: dict[str, Any]) -> None:
        given, wanted = len(own["inputs"]), len(self._model.inputs)
        if given != wanted and not 0 < given <= self._model.common_inputs:
            raise InputError(f"The deck gives it {given} inputs, and it has {wanted}.")
        if (asked := len(own["outputs"])) > len(self._output_names):
            raise InputError(
                f"The deck asks for {asked} outputs, and it has {len(self._output_names)}."
            )

    def _check_converged(self, inputs: np.ndarray, time_h: float) -> None:
        if (within := (self._low <= inputs) & (inputs <= self._high)).all():
            return
        at = int(within.argmin())
        port = self._model.inputs[at]
        value, low, high = (port.factor * number for number in (inputs[at], *port.limits))
        raise InputError(
            f"At hour {time_h:g}, input {at + 1}, {port.name} [{port.deck_unit}], is {value:g}. "
            f"It must be from {low:g} to {high:g}."
        )

    def _inputs(self, own: dict[str, Any]) -> np.ndarray:
        inputs = np.zeros(len(self._input_factors))
        inputs[: len(own["inputs"])] = own["inputs"]
        return inputs / self._input_factors

    def _give(self, own: dict[str, Any]) -> None:
        values = (self._outputs[self._output_places] * self._output_factors).tolist()
        for at in range(len(own["outputs"])):
            own["outputs"][at] = values[at]
