"""The Type 3157 callbacks for the standalone array."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from cosim.physics.constants import HOUR_S, KELVIN, STEFAN_BOLTZMANN

if TYPE_CHECKING:
    from cosim.simulation.exports.standalone_array import StandaloneArray

KJ_H_PER_W = 3.6

UnitData = Mapping[str, Any]
"""What Type 3157 passes for one unit: "time" [h], "inputs", "outputs" and more."""
TrnsysData = Mapping[str, UnitData]
"""The argument of every callback: each unit's data, by the name of its Python module."""


class StandaloneArrayCallbacks:
    """The five functions that Type 3157 calls in the Python module `name`.

    TRNSYS repeats `iteration` within a time step, so each call starts from the committed state,
    which is that at the end of the previous step.
    """

    def __init__(self, name: str, build_array: Callable[[], "StandaloneArray"]) -> None:
        self._name, self._build_array = name, build_array

    def initialization(self, data: TrnsysData) -> None:
        """Build the array."""
        self._array = self._build_array()
        self._committed_state = self._array.state.copy()

    def start_time(self, data: TrnsysData) -> None:
        """Give the initial outputs: cells at the air's temperature, and no power."""
        unit_data = data[self._name]
        self._committed_time_h = unit_data["time"]
        temp_air = unit_data["inputs"][1]
        _write_outputs(unit_data, (temp_air, 0.0, 0.0, 0.0, 0.0))

    def iteration(self, data: TrnsysData) -> None:
        """Simulate the time step with the solver's current inputs."""
        unit_data = data[self._name]
        irradiance, temp_air, wind_speed, temp_roof, *temp_sky = unit_data["inputs"]
        infrared = STEFAN_BOLTZMANN * (temp_sky[0] + KELVIN) ** 4 if temp_sky else 0.0
        step_s = (unit_data["time"] - self._committed_time_h) * HOUR_S
        self._array.state = self._committed_state.copy()
        *outputs, roof_heat_flux = self._array.step(
            step_s, irradiance / KJ_H_PER_W, temp_air, wind_speed, temp_roof, infrared
        )
        _write_outputs(unit_data, (*outputs, roof_heat_flux * KJ_H_PER_W))

    def end_of_time_step(self, data: TrnsysData) -> None:
        """Commit the state of the last iteration."""
        self._committed_state = self._array.state.copy()
        self._committed_time_h = data[self._name]["time"]

    def last_call(self, data: TrnsysData) -> None:
        """Do nothing, as the array has nothing to release."""


def _write_outputs(unit_data: UnitData, values: tuple[float, ...]) -> None:
    for index, value in enumerate(values[: len(unit_data["outputs"])]):
        unit_data["outputs"][index] = value
