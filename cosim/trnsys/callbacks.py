"""The array behind the callbacks of TRNSYS Type 3157."""

from collections.abc import Callable
from typing import Any

from cosim.physics.constants import HOUR_S, KELVIN, STEFAN_BOLTZMANN

KJ_H_PER_W = 3.6
Data = dict[str, dict[str, Any]]


class Callbacks:
    """TRNSYS repeats `iteration` within a step, so each starts from the committed state."""

    def __init__(self, name: str, build_array: Callable[[], Any]) -> None:
        self._name, self._build_array = name, build_array

    def initialization(self, data: Data) -> None:
        self._array = self._build_array()
        self._committed = self._array.state.copy()

    def start_time(self, data: Data) -> None:
        own = data[self._name]
        self._committed_h = own["time"]
        self._give(own, (own["inputs"][1], 0.0, 0.0, 0.0, 0.0))

    def iteration(self, data: Data) -> None:
        own = data[self._name]
        irradiance, temp_air, wind_speed, temp_roof, *sky = own["inputs"]
        infrared = STEFAN_BOLTZMANN * (sky[0] + KELVIN) ** 4 if sky else 0.0
        step_s = (own["time"] - self._committed_h) * HOUR_S
        self._array.state = self._committed.copy()
        *outputs, flux = self._array.step(
            step_s, irradiance / KJ_H_PER_W, temp_air, wind_speed, temp_roof, infrared
        )
        self._give(own, (*outputs, flux * KJ_H_PER_W))

    def end_of_time_step(self, data: Data) -> None:
        self._committed, self._committed_h = self._array.state.copy(), data[self._name]["time"]

    def last_call(self, data: Data) -> None:
        """There is nothing to release."""

    @staticmethod
    def _give(own: dict[str, Any], values: tuple[float, ...]) -> None:
        for at, value in enumerate(values[: len(own["outputs"])]):
            own["outputs"][at] = value
