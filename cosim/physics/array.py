"""The records of an array with no cooling. Each cooling measure extends them."""

import math

from cosim.physics.diode import Diode, max_power
from cosim.physics.exchange import Field
from cosim.physics.jit import jit
from cosim.physics.module import Balance, Layers, solve
from cosim.physics.records import Record


class BareArray(Record):
    """All of its parameters and all of its state, so a copy is a checkpoint."""

    diode: Diode = Diode()
    layers: Layers = Layers()
    field: Field = Field()
    area_m2: float = 0  # m² of all modules
    started: float = 0  # 1 after the first step


class StepInput(Record):
    """The weather of one step, as the array meets it."""

    step_s: float = 0  # s
    temp_air: float = 0  # °C
    wind_speed: float = 0  # m/s at 10 m
    infrared: float = 0  # W/m² from the sky
    irradiance: float = 0  # W/m² on the front, after reflection
    absorbed: float = 0  # W/m² of that which the module keeps
    irradiance_back: float = 0  # W/m²
    roof_shade: float = 0  # W/m² of sunlight kept from the roof between the rows
    temp_given: float = math.nan  # °C from a correlation, in place of the heat balance


class StepOutput(Record):
    temp_cell: float = 0  # °C
    temp_back: float = 0  # °C
    melt_fraction: float = 0  # 1
    roof_heat_flux: float = 0  # W/m² of roof
    power: float = 0  # W/m² of module
    absorbed: float = 0  # W/m² of light
    residual: float = 0  # W/m² that the heat balance leaves over


@jit
def solve_array(array: BareArray, weather: StepInput, step_s: float) -> Balance:
    """`solve`, under this step's light."""
    light = weather.irradiance, weather.absorbed, weather.irradiance_back
    return solve(array.layers, array.diode, *light, step_s)


@jit
def hold(array: BareArray, weather: StepInput, temp: float) -> Balance:
    """Put the module at a temperature [°C] from a published relation. No heat is balanced."""
    layers = array.layers
    for i in range(layers.count):
        layers.temp[i] = temp
    irradiance = weather.irradiance + layers.bifaciality * weather.irradiance_back
    return max_power(array.diode, irradiance, temp) / array.diode.area_m2, 0.0, 0.0


@jit
def step_bare(array: BareArray, weather: StepInput, out: StepOutput) -> Balance:
    """Advance the layers. Each cooling measure has its own function of this form."""
    return solve_array(array, weather, weather.step_s)
