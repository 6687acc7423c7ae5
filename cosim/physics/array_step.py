"""One time step of the array. The co-simulation master, the FMU and TRNSYS all call it."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import from_dtype
from numba.extending import overload

from cosim.physics.bare_array import BareArray, StepInput, StepOutput, impose_temperature, step_bare
from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.physics.heat_balance import BACK, CELL, HeatBalance, ModuleLayers
from cosim.physics.jit import NUMBA_OPTIONS, jit
from cosim.physics.pcm import ArrayWithPcm, step_pcm
from cosim.physics.pvt import ArrayWithPvt, step_pvt
from cosim.physics.roof_exchange import blocked_convection, roof_heat_flux, set_boundary_conditions
from cosim.physics.spray import ArrayWithSpray, step_spray

DECK_CAPACITY = 10_000.0  # J/(m² K), assumed: shingles on boards

_STEP_FUNCTIONS: tuple[tuple[type[BareArray], Callable[..., HeatBalance]], ...] = (
    (BareArray, step_bare),
    (ArrayWithPcm, step_pcm),
    (ArrayWithSpray, step_spray),
    (ArrayWithPvt, step_pvt),
)


def _step_with_cooling(array: BareArray, weather: StepInput, out: StepOutput) -> HeatBalance:
    raise NotImplementedError("Only compiled code can call this: see _select_step_function.")


@overload(_step_with_cooling, jit_options=NUMBA_OPTIONS)
def _select_step_function(array: Any, weather: Any, out: Any) -> Callable[..., HeatBalance]:
    """Select the cooling measure's step function at compile time, by the array's record type."""
    step_measure = next(
        function for record, function in _STEP_FUNCTIONS if from_dtype(record.dtype) == array
    )

    def implementation(array: Any, weather: Any, out: Any) -> HeatBalance:
        return step_measure(array, weather, out)

    return implementation


@jit
def _initialize_temperatures(layers: ModuleLayers, temp_air: float) -> None:
    for i in range(layers.count):
        layers.temp[i] = temp_air


@jit
def step_array(
    array: BareArray, weather: StepInput, temp_roof: float, roof_convection: float, out: StepOutput
) -> float:
    """Advance the array by one time step, and return the heat flux that it adds to the roof [W/m²].

    `temp_roof` [°C] and `roof_convection` describe the roof at the start of the step. The latter is
    its convective gain from the open air [W/m²], or NaN if that is unknown. `out` must be zeroed,
    and receives the results.
    """
    layers, field, air = array.layers, array.field, (weather.temp_air, weather.wind_speed)
    if array.area_m2 == 0:
        out.temp_cell = out.temp_back = math.nan
        return 0.0
    if not array.started:
        array.started = 1.0
        _initialize_temperatures(layers, weather.temp_air)

    set_boundary_conditions(field, layers, *air, weather.infrared, temp_roof)
    out.temp_cell = math.nan
    if math.isnan(weather.temp_correlation):
        out.power, out.absorbed, out.residual = _step_with_cooling(array, weather, out)
    else:  # The correlation's temperature rise is added to the air at the module's front.
        temp = weather.temp_correlation + layers.front.boundary.temp_air - weather.temp_air
        out.power = impose_temperature(array, weather, temp).power
    if math.isnan(out.temp_cell):  # A measure with substeps may have set its mean over the step.
        out.temp_cell = layers.temp[CELL]
    out.temp_back = layers.temp[BACK]
    blocked = blocked_convection(field, roof_convection, temp_roof, *air)
    out.roof_heat_flux = roof_heat_flux(field, layers, weather.roof_shade, temp_roof, blocked)
    return out.roof_heat_flux


@jit
def simulate_over_deck(array: BareArray, weather: np.ndarray, out: np.ndarray) -> None:
    """Simulate a close-mounted array over a light roof deck that is adiabatic underneath.

    `weather` has a `StepInput` per step, and `out` a zeroed `StepOutput`.
    """
    field, temp_roof = array.field, weather[0].temp_air
    for k in range(len(weather)):
        flux = step_array(array, weather[k], temp_roof, 0.0, out[k])
        emitted_per_k = field.roof_emittance * STEFAN_BOLTZMANN * (temp_roof + KELVIN) ** 3
        flux += field.roof_emittance * field.open_longwave - emitted_per_k * (temp_roof + KELVIN)
        slope = DECK_CAPACITY / weather[k].step_s + 4 * emitted_per_k + field.gap.convection
        temp_roof += flux / slope


@jit
def simulate_over_surface(
    array: BareArray, weather: np.ndarray, temp_roof: np.ndarray, out: np.ndarray
) -> None:
    """Simulate an array over a roof or ground whose temperature [°C] is known at each step.

    `weather` has a `StepInput` per step, and `out` a zeroed `StepOutput`.
    """
    for k in range(len(weather)):
        step_array(array, weather[k], temp_roof[k], math.nan, out[k])
