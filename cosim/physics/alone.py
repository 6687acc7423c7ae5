"""The array by itself, from the light in its plane to AC power. Its FMU and TRNSYS step this."""

import math

from cosim.physics.array import BareArray, StepInput, StepOutput
from cosim.physics.inverter import pvwatts, sandia
from cosim.physics.jit import jit
from cosim.physics.module import CELL_ABSORPTANCE
from cosim.physics.pcm import ArrayWithPcm, PcmOutput
from cosim.physics.pvt import ArrayWithPvt, PvtInput, PvtOutput
from cosim.physics.records import Floats, Record, floats
from cosim.physics.sky import swinbank_infrared
from cosim.physics.spray import ArrayWithSpray, SprayInput, SprayOutput
from cosim.physics.step import step as step_array


class Ports(Record):
    """What the array needs and gives besides its own records."""

    losses_pct: float = 0  # % of DC power
    soiling_pct: float = 0  # % of the light on the front
    ground_cover_ratio: float = 0  # 1
    on_cells: float = 1  # 1, of the light that a bare module's cells would get
    inverter_count: float = 0  # 1
    is_sandia: float = 0  # 1, or 0 for PVWatts
    inverter: Floats = floats(5)  # the model's arguments after the DC power
    poa_global: float = 0  # W/m²
    poa_back: float = 0  # W/m²
    temp_air: float = 20  # °C
    wind_speed: float = 1  # m/s at 10 m
    temp_roof: float = 20  # °C
    infrared: float = 0  # W/m², or 0 for a clear sky
    iam: float = 1  # 1
    p_dc: float = 0  # W
    p_ac: float = 0  # W


class Bare(Record):
    """All of its parameters, inputs, outputs and state, so a copy is a checkpoint."""

    array: BareArray = BareArray()
    weather: StepInput = StepInput()
    out: StepOutput = StepOutput()
    blank: StepOutput = StepOutput()
    ports: Ports = Ports()


class WithPcm(Bare):
    array: ArrayWithPcm = ArrayWithPcm()
    out: PcmOutput = PcmOutput()
    blank: PcmOutput = PcmOutput()


class WithSpray(Bare):
    array: ArrayWithSpray = ArrayWithSpray()
    weather: SprayInput = SprayInput()
    out: SprayOutput = SprayOutput()
    blank: SprayOutput = SprayOutput()


class WithPvt(Bare):
    array: ArrayWithPvt = ArrayWithPvt()
    weather: PvtInput = PvtInput()
    out: PvtOutput = PvtOutput()
    blank: PvtOutput = PvtOutput()


KINDS: dict[str, type[Bare]] = {"none": Bare, "pcm": WithPcm, "spray": WithSpray, "pvt": WithPvt}


@jit
def step(alone: Bare, step_s: float) -> int:
    """Advance under the inputs as they stand. Returns 0, or 1 if the heat balance diverged."""
    ports, weather = alone.ports, alone.weather
    poa_global = max(ports.poa_global, 0.0)
    weather.step_s, weather.temp_air = step_s, ports.temp_air
    weather.wind_speed = max(ports.wind_speed, 0.0)
    weather.infrared = ports.infrared if ports.infrared > 0 else swinbank_infrared(ports.temp_air)
    passed = ports.iam * poa_global * (1 - ports.soiling_pct / 100)
    weather.irradiance, weather.absorbed = ports.on_cells * passed, CELL_ABSORPTANCE * passed
    weather.irradiance_back = ports.iam * max(ports.poa_back, 0.0)
    weather.roof_shade = ports.ground_cover_ratio * poa_global  # what the rows catch
    alone.out = alone.blank
    step_array(alone.array, weather, ports.temp_roof, math.nan, alone.out)
    ports.p_dc = alone.out.power * (alone.array.area_m2 * (1 - ports.losses_pct / 100))
    ports.p_ac = ports.inverter_count * _p_ac(ports) if ports.inverter_count else 0.0
    return 0 if math.isfinite(ports.p_ac + alone.out.temp_cell + alone.out.roof_heat_flux) else 1


@jit
def _p_ac(ports: Ports) -> float:
    """Of one inverter [W]."""
    p_dc, given = ports.p_dc / ports.inverter_count, ports.inverter
    if ports.is_sandia:
        return sandia(p_dc, given[0], given[1], given[2], given[3], given[4])
    return pvwatts(p_dc, given[0], given[1])
