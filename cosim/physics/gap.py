"""Airflow through the gap under close-mounted modules, driven by wind and buoyancy."""

import math

from cosim.physics.constants import AIR_CONDUCTIVITY, AIR_HEAT_CAPACITY, GRAVITY, KELVIN
from cosim.physics.jit import jit
from cosim.physics.module_faces import mixed_convection, wind_convection
from cosim.physics.records import Record

AIR_VISCOSITY = 1.7e-5  # m²/s, at 40 °C
ROUGHNESS_M = 0.035  # assumed: the depth of the frames that the air has to pass


class Gap(Record):
    """The air gap between modules and roof. Exported TRNSYS modules store its fields by name."""

    depth_m: float = 0  # m; 0 on racks
    length_m: float = 0  # m, the length of the air's path
    rise_m: float = 0  # m, the height that the air gains along it
    # `solve_airflow` sets these for the current step.
    temp_inlet: float = 0  # °C
    convection: float = 0  # W/(m² K), from either wall to the air
    fresh: float = 1  # 1, the inlet's weight in the air's mean temperature; the walls have the rest


def mean_chord(area_m2: float, perimeter_m: float) -> float:
    """Return the mean path across a field [m] over all wind directions, by Cauchy's formula."""
    return math.pi * area_m2 / perimeter_m


def make_gap(depth_m: float, length_m: float, roof_tilt: float) -> Gap:
    """Make the gap over a roof with this tilt [°]. On a flat roof, air rises by the gap's depth."""
    rise_m = max(length_m * math.sin(math.radians(roof_tilt)), depth_m)
    return Gap(depth_m=depth_m, length_m=length_m, rise_m=rise_m)


@jit
def air_speed(gap: Gap, wind_speed: float, warming_k: float) -> float:
    """Return the air speed [m/s] at which friction balances the wind and stack pressures.

    Without friction it equals `wind_speed` [m/s], so a wide gap behaves as an open rack. The
    friction factor is a slot's laminar 96/Re plus that of a fully rough duct. `warming_k` is the
    air's mean temperature above the inlet's [K].
    """
    stack = 2 * GRAVITY * gap.rise_m * abs(warming_k) / (gap.temp_inlet + KELVIN)
    pressure, diameter_m = wind_speed**2 + stack, 2 * gap.depth_m
    rough = 1 / (2 * math.log10(3.7 * diameter_m / ROUGHNESS_M)) ** 2
    turbulent = 1 + rough * gap.length_m / diameter_m
    laminar = 96 * AIR_VISCOSITY * gap.length_m / diameter_m**2
    return 2 * pressure / (laminar + math.sqrt(laminar**2 + 4 * turbulent * pressure))


@jit
def solve_airflow(
    gap: Gap, temp_air: float, wind_speed: float, temp_walls: float, area: float
) -> None:
    """Set the gap's convection coefficient and the inlet's weight in its air temperature.

    `temp_walls` is the mean of the modules' backs and the roof [°C], and `area` is their total
    surface per m² of module. The wind is at the modules [m/s].
    """
    gap.temp_inlet = temp_air
    # The flow and the warming that drives it depend on each other. The previous step's values are a
    # good first guess, so three iterations are enough.
    for _ in range(3):
        speed = air_speed(gap, wind_speed, (1 - gap.fresh) * (temp_walls - temp_air))
        moving = mixed_convection(wind_convection(speed), gap.fresh * (temp_walls - temp_air))
        gap.convection = max(moving, 2 * AIR_CONDUCTIVITY / gap.depth_m)  # still air conducts
        flow = AIR_HEAT_CAPACITY * speed * gap.depth_m / gap.length_m
        transfer_units = area * gap.convection / max(flow, 1e-3)
        gap.fresh = -math.expm1(-transfer_units) / transfer_units
