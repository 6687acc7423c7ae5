"""Step an imported FMU as the building, with its variables in roof-cosim's order and units."""

import math
from collections.abc import Sequence

import numpy as np

from cosim.fmi.fmpy_and_pyfmi import FmuInstance
from cosim.fmi.host_process import HostedInstance
from cosim.fmi.variable_map import MappedVariable


class RunningFmu:
    """An imported FMU during a run.

    `known_inputs` has a row for each time step, with the FMU's first inputs in its own units: the
    constant ones and the weather. `inputs` follow the arguments of `step`, and `outputs` the
    model's outputs, with None for a variable that the FMU lacks.

    With several roofs, the outputs end with one value for each roof of each variable whose index
    is in `roof_mean_indices`. The outputs at those indices are their means, weighted by
    `roof_area_fractions` [-].
    """

    def __init__(
        self,
        instance: FmuInstance | HostedInstance,
        known_inputs: np.ndarray,
        inputs: Sequence[MappedVariable | None],
        outputs: Sequence[MappedVariable | None],
        roof_mean_indices: Sequence[int],
        roof_area_fractions: np.ndarray,
    ) -> None:
        self._instance, self._known_inputs = instance, iter(known_inputs)
        self._inputs, self._outputs = inputs, outputs
        self._roof_mean_indices, self._roof_area_fractions = roof_mean_indices, roof_area_fractions
        self._input_values: list[float] = []

    def step(
        self, roof_heat_flux: float, roof_shade: float = 0.0, *per_roof: float
    ) -> Sequence[float]:
        """Advance one time step with a heat flux [W/m²] and a shaded fraction [-] on the roof.

        Return the model's outputs, with NaN for those that the FMU lacks.
        """
        self._input_values = next(self._known_inputs).tolist()
        values = roof_heat_flux, roof_shade, *per_roof
        for variable, value in zip(self._inputs, values, strict=False):
            if variable:
                self._input_values.append(value / variable.factor)
        return self._do_step()

    def align_delayed_outputs(self, outputs: np.ndarray) -> None:
        """Shift the delayed columns of a finished run's `outputs` to their own time steps.

        The table is changed in place. The FMU takes one more step, to give the last row.
        """
        delayed = [column for column, v in enumerate(self._outputs) if v and v.is_delayed]
        if delayed:
            outputs[:, delayed] = np.vstack([outputs[1:], self._do_step()])[:, delayed]

    def close(self) -> None:
        """End the run, at any step."""
        self._instance.close()

    def _do_step(self) -> list[float]:
        values = iter(self._instance.step(self._input_values))
        row = [next(values) * v.factor + v.offset if v else math.nan for v in self._outputs]
        if self._roof_mean_indices:
            count = 3 * len(self._roof_area_fractions)  # temperature, convection and irradiance
            means = np.reshape(row[-count:], (3, -1)) @ self._roof_area_fractions
            for index, mean in zip(self._roof_mean_indices, means, strict=False):
                row[index] = mean
        return row
