"""The records and the time step of an array with no cooling. Each cooling measure extends them."""

import math

from cosim.physics.diode import Diode, max_power
from cosim.physics.heat_balance import HeatBalance, ModuleLayers, solve_heat_balance
from cosim.physics.jit import jit
from cosim.physics.records import Record
from cosim.physics.roof_exchange import ArrayField


class BareArray(Record):
    """All parameters and state of an array with no cooling. A copy is a checkpoint."""

    diode: Diode = Diode()
    layers: ModuleLayers = ModuleLayers()
    field: ArrayField = ArrayField()
    area_m2: float = 0  # m² of all modules
    started: float = 0  # 1 after the first step


class StepInput(Record):
    """The weather and the plane-of-array irradiance of one time step."""

    step_s: float = 0  # s
    temp_air: float = 0  # °C
    wind_speed: float = 0  # m/s at 10 m
    infrared: float = 0  # W/m² of long-wave irradiance from the sky
    irradiance: float = 0  # W/m², effective irradiance on the front, after reflection
    absorbed: float = 0  # W/m² of the front irradiance that the module absorbs
    irradiance_back: float = 0  # W/m², rear irradiance
    roof_shade: float = 0  # W/m² of irradiance that the rows keep off the roof between them
    temp_correlation: float = math.nan  # °C from a correlation; NaN to solve the heat balance


class StepOutput(Record):
    """The array's results for one time step."""

    temp_cell: float = 0  # °C
    temp_back: float = 0  # °C of the module's back sheet
    melt_fraction: float = 0  # 1, the liquid fraction of a PCM
    roof_heat_flux: float = 0  # W/m² of roof that the array adds to the roof's heat gain
    power: float = 0  # W/m² of module, DC before losses
    absorbed: float = 0  # W/m² of irradiance, on the front and the rear
    residual: float = 0  # W/m², the error of the heat balance


@jit
def solve_array(array: BareArray, weather: StepInput, step_s: float) -> HeatBalance:
    """Advance the module's heat balance by `step_s` [s], under this step's irradiance."""
    irradiances = weather.irradiance, weather.absorbed, weather.irradiance_back
    return solve_heat_balance(array.layers, array.diode, *irradiances, step_s)


@jit
def impose_temperature(array: BareArray, weather: StepInput, temp: float) -> HeatBalance:
    """Set all nodes to a temperature [°C] from a correlation, and find the power there.

    No heat balance is solved, so the absorbed irradiance and the residual are returned as 0.
    """
    layers = array.layers
    for i in range(layers.count):
        layers.temp[i] = temp
    irradiance = weather.irradiance + layers.bifaciality * weather.irradiance_back
    return HeatBalance(max_power(array.diode, irradiance, temp) / array.diode.area_m2, 0.0, 0.0)


@jit
def step_bare(array: BareArray, weather: StepInput, out: StepOutput) -> HeatBalance:
    """Advance an array with no cooling. Each cooling measure has a function of this form."""
    return solve_array(array, weather, weather.step_s)
