"""A PVT or solar thermal collector, on a pumped loop to a hot-water tank."""

import math

from cosim.physics.bare_array import BareArray, StepInput, StepOutput, solve_array
from cosim.physics.collector_certificate import FLUID, CollectorCertificate, excess_over_certificate
from cosim.physics.constants import WATER_HEAT_CAPACITY
from cosim.physics.diode import max_power
from cosim.physics.heat_balance import CELL, CELL_ABSORPTANCE, HeatBalance, stream_conductance
from cosim.physics.jit import jit
from cosim.physics.records import Record
from cosim.physics.tank import (
    TEMP_ROOM,
    Tank,
    charge,
    coil_conductance,
    draw,
    mean_temp,
    reheat,
    standing_loss,
)

SUBSTEP_S = 60.0  # It divides every time step, so the controller's timing doesn't depend on that.
MAX_SUBDIVISIONS = 12  # of a substep, for a tank that is small compared with its draw


class PvtLoop(Record):
    """The collector loop and its controller. Conductances are per m² of collector.

    "The coil's water" is the mean of the tank layers that surround the coil.
    """

    loop: float = 0  # W/(m² K), from the mean fluid temperature to the coil's water
    pipe_loss: float = 0  # W/(m² K), while the pump runs
    outlet_rise: float = 0  # 1, the outlet's rise above the coil's water over the mean fluid's rise
    pump_on_k: float = 0  # K above the coil's water at which the pump starts
    pump_off_k: float = 0  # K above it at which the pump stops
    pump_w: float = 0  # W
    temp_max: float = 0  # °C at the top of the tank, at which the pump also stops
    running: float = 0  # 1 or 0; state


class ArrayWithPvt(BareArray):
    """An array of collectors, with its loop and its tank."""

    certificate: CollectorCertificate = CollectorCertificate()
    pvt: PvtLoop = PvtLoop()
    tank: Tank = Tank()


class PvtInput(StepInput):
    """The weather and the hot-water demand of one time step."""

    draw_kg_s: float = 0  # kg/s at the tap
    temp_mains: float = 0  # °C


class PvtOutput(StepOutput):
    """The results of one time step with collectors."""

    temp_fluid: float = 0  # °C, the mean in the collectors
    temp_tank: float = 0  # °C, the mean of all layers
    temp_tank_top: float = 0  # °C
    heat_collected: float = 0  # W, into the tank
    heat_useful: float = 0  # W, the demand less the auxiliary heat
    heat_auxiliary: float = 0  # W
    heat_tank_loss: float = 0  # W
    p_pump: float = 0  # W


def loop_to_tank(capacity_rate: float, exchanger: float, a1: float) -> tuple[float, float]:
    """Return `PvtLoop.loop` [W/(m² K)] and `PvtLoop.outlet_rise`.

    The arguments are the fluid's heat capacity rate, the coil's UA and the collector's heat loss
    coefficient, all in W/(m² K). A coil of finite size returns the fluid warmer than the tank,
    which acts as a resistance in series with that of the stream.
    """
    effectiveness = -math.expm1(-exchanger / capacity_rate)
    coil_resistance = (1 / effectiveness - 1) / capacity_rate
    conductance = 1 / (1 / stream_conductance(capacity_rate, a1) + coil_resistance)
    return conductance, conductance / (capacity_rate * effectiveness)


@jit
def _step_collector(
    array: ArrayWithPvt, weather: PvtInput, step_s: float
) -> tuple[HeatBalance, float]:
    """Advance the collector and charge the tank. Also returns the heat into the tank [W]."""
    pvt, tank, layers, diode = array.pvt, array.tank, array.layers, array.diode
    power = max_power(diode, weather.irradiance, layers.temp[CELL]) / diode.area_m2
    irradiance, cell_heat = weather.absorbed / CELL_ABSORPTANCE, weather.absorbed - power
    wind_speed = weather.wind_speed * array.field.wind_factor
    excess, to_air = excess_over_certificate(
        array.certificate, layers, irradiance, cell_heat, wind_speed
    )

    coil_w_k = coil_conductance(tank, pvt.running * pvt.loop * array.area_m2, step_s)
    to_room, to_tank = pvt.running * pvt.pipe_loss, coil_w_k / array.area_m2
    layers.sink_slope[FLUID] = to_air + to_room + to_tank
    layers.sink_offset[FLUID] = (
        excess
        - to_air * layers.front.boundary.temp_air
        - to_room * TEMP_ROOM
        - to_tank * mean_temp(tank, tank.coil_count)
    )
    balance = solve_array(array, weather, step_s)
    return balance, charge(tank, coil_w_k, layers.temp[FLUID], step_s)


@jit
def _pump_should_run(pvt: PvtLoop, tank: Tank, temp_fluid: float) -> bool:
    """A differential thermostat. Its sensor is at the outlet, the warmest point during flow."""
    rise_k = temp_fluid - mean_temp(tank, tank.coil_count)
    is_warm = rise_k * pvt.outlet_rise > pvt.pump_off_k if pvt.running else rise_k > pvt.pump_on_k
    return is_warm and tank.temp[tank.count - 1] < pvt.temp_max


@jit
def _count_substeps(tank: Tank, weather: PvtInput) -> int:
    """Enough substeps that the draw moves at most half a tank layer in each."""
    layers_drawn = weather.draw_kg_s * SUBSTEP_S * WATER_HEAT_CAPACITY / tank.layer_j_k
    subdivisions = math.ceil(min(max(2 * layers_drawn, 1.0), MAX_SUBDIVISIONS))
    return math.ceil(weather.step_s / SUBSTEP_S) * subdivisions


@jit
def step_pvt(array: ArrayWithPvt, weather: PvtInput, out: PvtOutput) -> HeatBalance:
    """Advance the collector, the pump's controller and the tank."""
    pvt, tank, is_sunlit = array.pvt, array.tank, weather.absorbed > 0
    count = _count_substeps(tank, weather)
    step_s = weather.step_s / count
    power = absorbed = residual = 0.0
    if not is_sunlit:  # The pump is off, so the collector needs no substeps.
        pvt.running = 0.0
        power, absorbed, residual = _step_collector(array, weather, weather.step_s)[0]
    for _ in range(count):
        if is_sunlit:
            pvt.running = _pump_should_run(pvt, tank, array.layers.temp[FLUID])
            balance, collected = _step_collector(array, weather, step_s)
            power, absorbed = power + balance.power / count, balance.absorbed
            residual += balance.residual / count
            out.heat_collected += collected / count
            out.p_pump += pvt.running * pvt.pump_w / count
        out.heat_useful += draw(tank, weather.draw_kg_s, weather.temp_mains, step_s) / count
        out.heat_tank_loss += standing_loss(tank, step_s) / count
        out.heat_useful -= reheat(tank, step_s) / count
    demand = weather.draw_kg_s * WATER_HEAT_CAPACITY * (tank.temp_delivery - weather.temp_mains)
    out.heat_auxiliary = demand - out.heat_useful
    out.temp_fluid = array.layers.temp[FLUID]
    out.temp_tank, out.temp_tank_top = mean_temp(tank, tank.count), tank.temp[tank.count - 1]
    return HeatBalance(power, absorbed, residual)
