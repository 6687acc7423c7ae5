"""A hot-water tank as equal layers, each fully mixed, with the collector's coil in the lowest.

Every process moves a layer toward another temperature and never past it, so any step is stable.
"""

import math

from cosim.physics.constants import MAX_TANK_LAYERS, WATER_HEAT_CAPACITY
from cosim.physics.jit import jit
from cosim.physics.records import Floats, Record, floats

TEMP_ROOM = 20.0  # °C, around tank and pipes
WATER_CONDUCTIVITY = 0.6  # W/(m K)


class Tank(Record):
    """A stratified hot-water tank."""

    count: int = 0  # layers in use
    coil_count: int = 0  # the lowest layers, which hold the coil
    heated_count: int = 0  # the highest, which a heater keeps at `temp_delivery`
    layer_j_k: float = 0  # J/K, the heat capacity of each layer
    loss_w_k: float = 0  # W/K, from each layer to the room
    between_w_k: float = 0  # W/K, from each layer to the next
    temp_delivery: float = 0  # °C at the tap
    temp: Floats = floats(MAX_TANK_LAYERS)  # °C, from the bottom; state


def upright_tank(
    litres: float, count: int, loss_w_m2k: float, temp_delivery: float, heated_share: float = 0
) -> Tank:
    """Make a cylindrical tank, twice as high as it is wide, with the coil in its lowest third.

    It has `count` layers, and a wall with the U-value `loss_w_m2k`. An auxiliary heater keeps the
    top `heated_share` of it at `temp_delivery` [°C].
    """
    width_m = (litres / 1000 * 2 / math.pi) ** (1 / 3)
    section_m2 = math.pi * width_m**2 / 4
    tank = Tank(
        count=count,
        coil_count=math.ceil(count / 3),
        heated_count=math.ceil(heated_share * count - 1e-9),
        layer_j_k=litres * WATER_HEAT_CAPACITY / count,
        loss_w_k=loss_w_m2k * 10 * section_m2 / count,  # the wall is 8 sections, and the ends 2
        between_w_k=WATER_CONDUCTIVITY * section_m2 / (2 * width_m / count),
        temp_delivery=temp_delivery,
    )
    tank.temp[:] = TEMP_ROOM
    tank.temp[count - tank.heated_count :] = temp_delivery
    return tank


@jit
def mean_temp(tank: Tank, count: int) -> float:
    """Return the mean temperature of the lowest `count` layers [°C]."""
    total = 0.0
    for i in range(count):
        total += tank.temp[i]
    return total / count


@jit
def coil_conductance(tank: Tank, loop_w_k: float, step_s: float) -> float:
    """Return the loop's mean conductance over a step [W/K].

    It is below `loop_w_k`, because the water around the coil warms during the step.
    """
    per_k = tank.coil_count * tank.layer_j_k / step_s
    return per_k * -math.expm1(-loop_w_k / per_k)


@jit
def charge(tank: Tank, conductance: float, temp_fluid: float, step_s: float) -> float:
    """Heat the lowest layers through the `coil_conductance` [W/K]. Returns the heat taken [W]."""
    heat = conductance * (temp_fluid - mean_temp(tank, tank.coil_count))
    share = conductance * step_s / (tank.coil_count * tank.layer_j_k)
    for i in range(tank.coil_count):
        tank.temp[i] += share * (temp_fluid - tank.temp[i])
    _mix_inversions(tank)
    return heat


@jit
def draw(tank: Tank, kg_s: float, temp_mains: float, step_s: float) -> float:
    """Serve the tap from the top as mains water enters below. Returns the heat that left [W].

    Water that is too hot is mixed down with cold, so less of it leaves the tank.
    """
    demand = kg_s * step_s * WATER_HEAT_CAPACITY / tank.layer_j_k  # in layers
    top, rise, delivered_k = tank.count - 1, tank.temp_delivery - temp_mains, 0.0
    for _ in range(tank.count):  # after so many whole layers only mains water is left
        if demand <= 0:
            break
        top_rise_k = tank.temp[top] - temp_mains
        dilution = max(top_rise_k / rise, 1.0)
        moved = min(demand / dilution, 1.0)
        for i in range(top, 0, -1):
            tank.temp[i] += moved * (tank.temp[i - 1] - tank.temp[i])
        tank.temp[0] += moved * (temp_mains - tank.temp[0])
        delivered_k += moved * top_rise_k
        demand = demand - dilution if moved == 1 else 0.0
    return delivered_k * tank.layer_j_k / step_s


@jit
def standing_loss(tank: Tank, step_s: float) -> float:
    """Conduct heat between the layers, and lose it to the room. Returns that loss [W]."""
    per_k = tank.layer_j_k / step_s
    mixed_share = -math.expm1(-2 * tank.between_w_k / per_k) / 2
    for i in range(tank.count - 1):
        passed = mixed_share * (tank.temp[i + 1] - tank.temp[i])
        tank.temp[i] += passed
        tank.temp[i + 1] -= passed
    lost_share, lost_k = tank.loss_w_k / (per_k + tank.loss_w_k), 0.0
    for i in range(tank.count):
        drop = lost_share * (tank.temp[i] - TEMP_ROOM)
        tank.temp[i] -= drop
        lost_k += drop
    _mix_inversions(tank)
    return lost_k * per_k


@jit
def reheat(tank: Tank, step_s: float) -> float:
    """Bring the heated layers up to the delivery temperature. Returns the heater's power [W]."""
    deficit_k = 0.0
    for i in range(tank.count - tank.heated_count, tank.count):
        deficit_k += max(tank.temp_delivery - tank.temp[i], 0.0)
        tank.temp[i] = max(tank.temp[i], tank.temp_delivery)
    return deficit_k * tank.layer_j_k / step_s


@jit
def _mix_inversions(tank: Tank) -> None:
    """Mix any layer that is warmer than the one above it, as far up and down as that takes."""
    for top in range(1, tank.count):
        first, total = top, tank.temp[top]
        while first > 0 and tank.temp[first - 1] * (top - first + 1) > total:
            first -= 1
            total += tank.temp[first]
        for i in range(first, top + 1):
            tank.temp[i] = total / (top - first + 1)
