"""A collector behind the cells, on a loop to a fully mixed hot-water tank."""

import math

from cosim.physics.array import BareArray, StepInput, StepOutput, solve_array
from cosim.physics.constants import WATER_HEAT_CAPACITY
from cosim.physics.jit import jit
from cosim.physics.module import BACK, CELL, Balance, stream_conductance
from cosim.physics.records import Record

FLUID = BACK + 1
SUBSTEP_S = 120.0  # for the pump's controller
TEMP_ROOM = 20.0  # °C, around tank and pipes


class PvtLoop(Record):
    """Conductances are for each m² of collector."""

    cell_loss: float = 0  # W/(m² K), from the cells to the air
    fluid_loss: float = 0  # W/(m² K), from the fluid to the air
    a2: float = 0  # W/(m² K²), the certificate's
    loop: float = 0  # W/(m² K), from the fluid's mean to the tank
    pipe_loss: float = 0  # W/(m² K), while it runs
    outlet_rise: float = 0  # K above the tank, for each kelvin that the fluid's mean is
    pump_on_k: float = 0  # K above the tank
    pump_off_k: float = 0  # K
    pump_w: float = 0  # W
    temp_max: float = 0  # °C of the tank
    temp_delivery: float = 0  # °C at the tap
    tank_j_k: float = 0  # J/K
    tank_loss_w_k: float = 0  # W/K
    running: float = 0  # 1 or 0; state
    temp_tank: float = TEMP_ROOM  # °C; state


class ArrayWithPvt(BareArray):
    pvt: PvtLoop = PvtLoop()


class PvtInput(StepInput):
    draw_kg_s: float = 0  # kg/s at the tap
    temp_mains: float = 0  # °C


class PvtOutput(StepOutput):
    temp_fluid: float = 0  # °C
    temp_tank: float = 0  # °C
    heat_collected: float = 0  # W, into the tank
    heat_useful: float = 0  # W, from the tank to the tap
    heat_auxiliary: float = 0  # W
    heat_tank_loss: float = 0  # W
    p_pump: float = 0  # W


def loop_to_tank(capacity_rate: float, exchanger: float, a1: float) -> tuple[float, float]:
    """`loop` and `outlet_rise`, from the stream, the coil and the collector's loss, in W/(m² K).

    A coil of finite size returns the fluid warmer than the tank, which acts as a resistance in
    series with the stream's own.
    """
    effectiveness = -math.expm1(-exchanger / capacity_rate)
    coil = (1 / effectiveness - 1) / capacity_rate
    loop = 1 / (1 / stream_conductance(capacity_rate, a1) + coil)
    return loop, loop / (capacity_rate * effectiveness)


@jit
def collect(array: ArrayWithPvt, weather: PvtInput, step_s: float) -> tuple[Balance, float]:
    """Advance the collector. Also returns the heat that reaches the tank [W]."""
    pvt, layers = array.pvt, array.layers
    to_air = pvt.fluid_loss + pvt.a2 * abs(layers.temp[FLUID] - weather.temp_air)
    to_room = pvt.running * pvt.pipe_loss
    # In series with the tank's own warming over the step, so that no tank is too small.
    to_tank = pvt.running / (1 / pvt.loop + step_s * array.area_m2 / pvt.tank_j_k)
    layers.sink_slope[CELL] = pvt.cell_loss
    layers.sink_offset[CELL] = -pvt.cell_loss * weather.temp_air
    layers.sink_slope[FLUID] = to_air + to_room + to_tank
    layers.sink_offset[FLUID] = (
        -to_air * weather.temp_air - to_room * TEMP_ROOM - to_tank * pvt.temp_tank
    )
    balance = solve_array(array, weather, step_s)
    return balance, to_tank * (layers.temp[FLUID] - pvt.temp_tank) * array.area_m2


@jit
def _use_tank(pvt: PvtLoop, weather: PvtInput, demand: float, step_s: float) -> tuple[float, float]:
    """Take the draw and the standing loss [W] from the tank. Too hot water is mixed down."""
    per_k = pvt.tank_j_k / step_s
    flushed = -math.expm1(-weather.draw_kg_s * WATER_HEAT_CAPACITY / per_k)
    useful = min(per_k * flushed * (pvt.temp_tank - weather.temp_mains), demand)
    pvt.temp_tank -= useful / per_k
    lost = per_k * -math.expm1(-pvt.tank_loss_w_k / per_k) * (pvt.temp_tank - TEMP_ROOM)
    pvt.temp_tank -= lost / per_k
    return useful, lost


@jit
def _pump_is_wanted(pvt: PvtLoop, temp_fluid: float) -> bool:
    """A differential thermostat. Its sensor is at the outlet, which a flow makes the warmest."""
    warmer = temp_fluid - pvt.temp_tank
    enough = warmer * pvt.outlet_rise > pvt.pump_off_k if pvt.running else warmer > pvt.pump_on_k
    return enough and pvt.temp_tank < pvt.temp_max


@jit
def step(array: ArrayWithPvt, weather: PvtInput, out: PvtOutput) -> Balance:
    """Advance the collector, its pump's controller and the tank."""
    pvt = array.pvt
    count = math.ceil(weather.step_s / SUBSTEP_S) if pvt.running or weather.absorbed > 0 else 1
    step_s = weather.step_s / count
    demand = weather.draw_kg_s * WATER_HEAT_CAPACITY * (pvt.temp_delivery - weather.temp_mains)
    power = absorbed = residual = 0.0
    for _ in range(count):
        pvt.running = weather.absorbed > 0 and _pump_is_wanted(pvt, array.layers.temp[FLUID])
        balance, collected = collect(array, weather, step_s)
        pvt.temp_tank += collected * step_s / pvt.tank_j_k
        useful, lost = _use_tank(pvt, weather, demand, step_s)
        out.heat_collected += collected / count
        out.heat_useful += useful / count
        out.heat_tank_loss += lost / count
        out.p_pump += pvt.running * pvt.pump_w / count
        power, absorbed, residual = power + balance[0], balance[1], residual + balance[2]
    out.heat_auxiliary = demand - out.heat_useful
    out.temp_tank, out.temp_fluid = pvt.temp_tank, array.layers.temp[FLUID]
    return power / count, absorbed, residual / count
