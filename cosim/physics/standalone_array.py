"""The standalone array: from plane-of-array irradiance to AC power, with no building.

The array's FMU and its TRNSYS component both run this model.
"""

import math
from collections.abc import Mapping
from types import MappingProxyType

import cosim.physics.array_step
from cosim.physics.bare_array import BareArray, StepInput, StepOutput
from cosim.physics.heat_balance import CELL_ABSORPTANCE
from cosim.physics.inverter import pvwatts, sandia
from cosim.physics.jit import jit
from cosim.physics.pcm import ArrayWithPcm, PcmOutput
from cosim.physics.pvt import ArrayWithPvt, PvtInput, PvtOutput
from cosim.physics.records import Floats, Record, floats
from cosim.physics.sky import swinbank_infrared
from cosim.physics.spray import ArrayWithSpray, SprayInput, SprayOutput


class StandalonePorts(Record):
    """The parameters, inputs and outputs that only the standalone array has."""

    # Parameters.
    losses_pct: float = 0  # % of DC power
    soiling_pct: float = 0  # % of the front irradiance
    ground_cover_ratio: float = 0  # 1
    cell_irradiance_factor: float = 1  # 1, irradiance on the cells relative to a bare module's
    inverter_count: float = 0  # 1
    is_sandia: float = 0  # 1 for the Sandia inverter model, 0 for PVWatts
    inverter: Floats = floats(5)  # the inverter model's arguments that follow the DC power
    # Inputs.
    poa_global: float = 0  # W/m²
    poa_back: float = 0  # W/m²
    temp_air: float = 20  # °C
    wind_speed: float = 1  # m/s at 10 m
    temp_roof: float = 20  # °C
    infrared: float = 0  # W/m² from the sky; 0 assumes a clear sky
    iam: float = 1  # 1, the incidence angle modifier
    # Outputs.
    p_dc: float = 0  # W
    p_ac: float = 0  # W


class StandaloneState(Record):
    """All parameters, inputs, outputs and state of a standalone array. A copy is a checkpoint."""

    array: BareArray = BareArray()
    weather: StepInput = StepInput()
    out: StepOutput = StepOutput()
    zeroed_out: StepOutput = StepOutput()  # never written; it resets `out` before each step
    ports: StandalonePorts = StandalonePorts()


class StandalonePcmState(StandaloneState):
    """A standalone array with phase-change material."""

    array: ArrayWithPcm = ArrayWithPcm()
    out: PcmOutput = PcmOutput()
    zeroed_out: PcmOutput = PcmOutput()


class StandaloneSprayState(StandaloneState):
    """A standalone array with water spray."""

    array: ArrayWithSpray = ArrayWithSpray()
    weather: SprayInput = SprayInput()
    out: SprayOutput = SprayOutput()
    zeroed_out: SprayOutput = SprayOutput()


class StandalonePvtState(StandaloneState):
    """A standalone array of PVT collectors, with their tank."""

    array: ArrayWithPvt = ArrayWithPvt()
    weather: PvtInput = PvtInput()
    out: PvtOutput = PvtOutput()
    zeroed_out: PvtOutput = PvtOutput()


STATE_BY_COOLING: Mapping[str, type[StandaloneState]] = MappingProxyType(
    {
        "none": StandaloneState,
        "pcm": StandalonePcmState,
        "spray": StandaloneSprayState,
        "pvt": StandalonePvtState,
    }
)
"""The record for each value of `array.cooling`."""


@jit
def step_standalone(state: StandaloneState, step_s: float) -> int:
    """Advance the standalone array by `step_s` [s], with the inputs that are in `state.ports`.

    Returns 0, or 1 if the heat balance diverged.
    """
    ports, weather = state.ports, state.weather
    poa_global = max(ports.poa_global, 0.0)
    weather.step_s, weather.temp_air = step_s, ports.temp_air
    weather.wind_speed = max(ports.wind_speed, 0.0)
    weather.infrared = ports.infrared if ports.infrared > 0 else swinbank_infrared(ports.temp_air)
    transmitted = ports.iam * poa_global * (1 - ports.soiling_pct / 100)
    weather.irradiance = ports.cell_irradiance_factor * transmitted
    weather.absorbed = CELL_ABSORPTANCE * transmitted
    weather.irradiance_back = ports.iam * max(ports.poa_back, 0.0)
    # The roof loses the irradiance that the rows intercept.
    weather.roof_shade = ports.ground_cover_ratio * poa_global
    state.out = state.zeroed_out
    cosim.physics.array_step.step_array(state.array, weather, ports.temp_roof, math.nan, state.out)
    ports.p_dc = state.out.power * (state.array.area_m2 * (1 - ports.losses_pct / 100))
    ports.p_ac = ports.inverter_count * _p_ac_per_inverter(ports) if ports.inverter_count else 0.0
    return 0 if math.isfinite(ports.p_ac + state.out.temp_cell + state.out.roof_heat_flux) else 1


@jit
def _p_ac_per_inverter(ports: StandalonePorts) -> float:
    p_dc, values = ports.p_dc / ports.inverter_count, ports.inverter
    if ports.is_sandia:
        return sandia(p_dc, values[0], values[1], values[2], values[3], values[4])
    return pvwatts(p_dc, values[0], values[1])
