"""The Type 3157 callbacks for the building and the array of a coupled deck.

TRNSYS calls `Iteration` until a time step has converged, and then `EndOfTimeStep` once. EnergyPlus
can't repeat a step, so a model only gives outputs in the first, and advances in the second.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol

import numpy as np

from cosim.errors import CosimError, InputError
from cosim.trnsys.array_callbacks import KJ_H_PER_W, TrnsysData, UnitData
from cosim.trnsys.clock import DeckClock

MAX_TYPE3157_VARIABLES = 200
"""Type 3157's limit on its inputs, and on its outputs."""


class Type3157Variable(NamedTuple):
    """An input or an output of a Type 3157 module. `unit` is the model's, not the deck's."""

    name: str
    unit: str
    description: str
    limits: tuple[float, float] = (-np.inf, np.inf)
    """The valid range of an input, once its time step has converged."""

    @property
    def factor(self) -> float:
        """The factor that converts a value from the model's unit to the deck's."""
        return KJ_H_PER_W if self.unit == "W/m2" else 1.0

    @property
    def deck_unit(self) -> str:
        """The unit in the deck, as TRNSYS writes it."""
        return {"W/m2": "kJ/(h m2)", "degC": "C", "1": "-"}.get(self.unit, self.unit)


class Type3157Model(Protocol):
    """A model that TRNSYS steps. Steps count from 0, and values follow `inputs` and `outputs`."""

    clock: DeckClock
    roofs: tuple[str, ...]
    """The names of the roof surfaces, which the variables number from 1."""
    inputs: tuple[Type3157Variable, ...]
    user_input_count: int
    """How many of the first inputs are for the user's components. A deck may give only those."""
    outputs: tuple[Type3157Variable, ...]

    def start(self) -> np.ndarray:
        """Begin the run, and return the initial outputs."""

    def try_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        """Return the outputs for one iteration. It must not affect later calls."""

    def take_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        """Advance under the converged inputs, and return the outputs for the step's end."""

    def close(self) -> None:
        """End the run, whether or not it is complete."""


class CoupledCallbacks:
    """The five functions that Type 3157 calls in the Python module `name`.

    A deck connects by position, so the module states the `roofs` and the `outputs` that it was
    exported with. A later release, whose model may have more outputs, gives only those.
    """

    def __init__(
        self,
        name: str,
        build_model: Callable[[], Type3157Model],
        roofs: Sequence[str],
        outputs: Sequence[str],
    ) -> None:
        self._name, self._build_model = name, build_model
        self._roofs, self._output_names = tuple(roofs), tuple(outputs)

    def initialization(self, data: TrnsysData) -> None:
        """Build the model, and check that it still fits the deck."""
        self._model = model = self._build_model()
        indices = {variable.name: index for index, variable in enumerate(model.outputs)}
        if model.roofs != self._roofs or not indices.keys() >= set(self._output_names):
            raise InputError(
                f"{self._name}.py was exported for other roofs or outputs than its scenario now "
                "gives, so the deck's connections don't fit. Export it again."
            )
        self._output_indices = np.array([indices[name] for name in self._output_names])
        self._output_factors = np.array(
            [model.outputs[index].factor for index in self._output_indices]
        )
        self._input_factors = np.array([variable.factor for variable in model.inputs])
        self._input_minima, self._input_maxima = np.array(
            [variable.limits for variable in model.inputs]
        ).T

    def start_time(self, data: TrnsysData) -> None:
        """Check the deck's times and connections, and start the model."""
        unit_data, clock = data[self._name], self._model.clock
        with self._closing_on_error():
            self._check_counts(unit_data)
            clock.check_start(unit_data["time"])
            # Every step is checked later too. These two checks only fail sooner.
            if "simulation time step" in unit_data:
                clock.check_step(unit_data["simulation time step"])
            if "total number of time steps" in unit_data:
                # TRNSYS counts the start time as a step.
                clock.check_length(unit_data["total number of time steps"] - 1)
            self._steps_taken, self._last_inputs = 0, np.empty(0)
            self._outputs = self._model.start()
        self._write_outputs(unit_data)

    def iteration(self, data: TrnsysData) -> None:
        """Give the outputs for the solver's current inputs, without advancing."""
        unit_data = data[self._name]
        with self._closing_on_error():
            if self._is_new_step(unit_data["time"]):
                # The solver's first guesses may be anything. Unlike clip, this also removes a NaN.
                inputs = np.fmin(
                    np.fmax(self._read_inputs(unit_data), self._input_minima), self._input_maxima
                )
                self._outputs = self._model.try_step(self._steps_taken, inputs)
        self._write_outputs(unit_data)

    def end_of_time_step(self, data: TrnsysData) -> None:
        """Advance the model. The deck keeps the converged outputs, which other units still read."""
        unit_data = data[self._name]
        with self._closing_on_error():
            inputs = self._read_inputs(unit_data)
            if self._is_new_step(unit_data["time"]):
                self._check_input_ranges(inputs, unit_data["time"])
                self._outputs = self._model.take_step(self._steps_taken, inputs)
                self._steps_taken, self._last_inputs = self._steps_taken + 1, inputs
            elif self._steps_taken and not np.array_equal(inputs, self._last_inputs):
                raise InputError(
                    f"The step to hour {unit_data['time']:g} ended twice, with different inputs. "
                    "Only one unit of a deck can name this module."
                )

    def last_call(self, data: TrnsysData) -> None:
        """Stop the model."""
        if hasattr(self, "_model"):  # TRNSYS also makes this call after a failed start.
            self._model.close()

    @contextmanager
    def _closing_on_error(self) -> Iterator[None]:
        """On an error, stop the model and add the module's name to the message."""
        try:
            yield
        except CosimError as error:
            self._model.close()
            raise type(error)(f"{self._name}.py: {error}") from None

    def _is_new_step(self, time_h: float) -> bool:
        """Whether this time [h] ends the next step, and is not one that the model has reached."""
        clock, taken = self._model.clock, self._steps_taken
        if clock.is_at(time_h, taken):
            return False
        if not clock.is_at(time_h, taken + 1):
            raise clock.step_size_error(time_h - clock.time_h(taken))
        clock.check_length(taken + 1)
        return True

    def _check_counts(self, unit_data: UnitData) -> None:
        deck_inputs, model_inputs = len(unit_data["inputs"]), len(self._model.inputs)
        if deck_inputs != model_inputs and not 0 < deck_inputs <= self._model.user_input_count:
            raise InputError(
                f"The deck gives {deck_inputs} inputs, and the module has {model_inputs}."
            )
        deck_outputs, model_outputs = len(unit_data["outputs"]), len(self._output_names)
        if deck_outputs > model_outputs:
            raise InputError(
                f"The deck asks for {deck_outputs} outputs, and the module has {model_outputs}."
            )

    def _check_input_ranges(self, inputs: np.ndarray, time_h: float) -> None:
        in_range = (self._input_minima <= inputs) & (inputs <= self._input_maxima)
        if in_range.all():
            return
        index = int(in_range.argmin())
        variable = self._model.inputs[index]
        value, low, high = (
            variable.factor * number for number in (inputs[index], *variable.limits)
        )
        raise InputError(
            f"At hour {time_h:g}, input {index + 1}, {variable.name} [{variable.deck_unit}], "
            f"is {value:g}. It must be from {low:g} to {high:g}."
        )

    def _read_inputs(self, unit_data: UnitData) -> np.ndarray:
        inputs = np.zeros(len(self._input_factors))
        inputs[: len(unit_data["inputs"])] = unit_data["inputs"]
        return inputs / self._input_factors

    def _write_outputs(self, unit_data: UnitData) -> None:
        values = (self._outputs[self._output_indices] * self._output_factors).tolist()
        for index in range(len(unit_data["outputs"])):
            unit_data["outputs"][index] = values[index]
