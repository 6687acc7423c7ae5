"""The mock office as a linear network of heat capacities, solved once for all its steps."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from cosim.physics.constants import AIR_HEAT_CAPACITY, HOUR_S
from cosim.physics.office import (
    GAINS_RADIANT_FRACTION,
    WALL_ABSORPTANCE,
    WINDOW_SOLAR_GAIN,
    WINDOW_U_W_M2K,
    Layer,
    Office,
)

MAX_NODES = 24  # a multiple of 4, for `zone._drift`
ROOF, AIR, RADIANT = 0, 1, 2  # the last is a star point for the long-wave exchange in the room
# The columns that follow the temperatures in `response`.
SOURCES = ("temp_air", "sun_on_walls", "occupied", "roof_gain", "hvac")
INSIDE_CONVECTION, INSIDE_RADIATION, WALL_OUTSIDE = 2.0, 5.3, 15.0  # W/(m² K), assumed
WINDOW_MEAN_MODIFIER = 0.8  # assumed: sun through glass at all angles, against normal incidence


@dataclass
class _Network:
    capacity: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0])  # J/K
    links: list[tuple[int, int, float]] = field(default_factory=list)  # W/K

    def node(self) -> int:
        self.capacity.append(0.0)
        return len(self.capacity) - 1

    def wall(self, outside: int, layers: tuple[Layer, ...], area_m2: float, slices: int) -> int:
        """Chain the layers on from `outside`, thinnest slices first. Returns the inside node."""
        for layer in layers:
            count = slices if layer.density > 100 and layer.thickness_m > 0.045 else 1
            shares = 1.6 ** np.arange(count)
            for thickness_m in layer.thickness_m * shares / shares.sum():
                inside = self.node()
                self.links.append((outside, inside, area_m2 * layer.conductivity / thickness_m))
                for node in (outside, inside):
                    self.capacity[node] += (
                        area_m2 * thickness_m * layer.density * layer.specific_heat / 2
                    )
                outside = inside
        return outside


@lru_cache(maxsize=16)
def response(office: Office, coating_resistance: float, step_s: int) -> np.ndarray:
    """Row j holds what each temperature gains in one implicit step from a unit of cause j.

    The causes are the nodes' temperatures before the step, then `SOURCES`.
    """
    floor_m2 = office.length_m * office.width_m
    facade_m2 = 2 * (office.length_m + office.width_m) * office.height_m
    window_m2 = office.window_fraction * facade_m2
    wall_m2 = facade_m2 - window_m2

    net, slab = _Network(), ROOF
    if coating_resistance:
        slab = net.node()
        net.links.append((ROOF, slab, floor_m2 / coating_resistance))
    ceiling = net.wall(slab, office.roof, floor_m2, slices=6)
    facade = net.node()
    wall = net.wall(facade, office.wall, wall_m2, slices=3)
    floor = net.wall(net.node(), office.floor, floor_m2, slices=2)
    for surface, area_m2 in ((ceiling, floor_m2), (wall, wall_m2), (floor, floor_m2)):
        net.links.append((surface, AIR, INSIDE_CONVECTION * area_m2))
        seen = 1 - area_m2 / (2 * floor_m2 + facade_m2)  # of the room; it doesn't see itself
        net.links.append((surface, RADIANT, INSIDE_RADIATION * area_m2 / seen))
    air_j_k = AIR_HEAT_CAPACITY * floor_m2 * office.height_m
    net.capacity[AIR] = air_j_k

    count = len(net.capacity)
    causes = np.zeros((count, MAX_NODES + len(SOURCES)))
    causes[:, :count] = np.diag(net.capacity) / step_s
    outdoors, sun, occupied, roof_gain, hvac = causes[:, MAX_NODES:].T
    window_w_k = WINDOW_U_W_M2K * window_m2
    to_air = INSIDE_CONVECTION / (INSIDE_CONVECTION + INSIDE_RADIATION)
    outdoors[facade] = WALL_OUTSIDE * wall_m2
    outdoors[AIR] = air_j_k * office.infiltration_ach / HOUR_S + to_air * window_w_k
    outdoors[RADIANT] = (1 - to_air) * window_w_k
    sun[facade] = WALL_ABSORPTANCE * wall_m2
    sun[floor] = WINDOW_SOLAR_GAIN * WINDOW_MEAN_MODIFIER * window_m2
    gains_w = office.gains_w_m2 * floor_m2
    occupied[RADIANT] = GAINS_RADIANT_FRACTION * gains_w
    occupied[AIR] = gains_w - occupied[RADIANT]
    roof_gain[ROOF], hvac[AIR] = floor_m2, 1

    balance = np.diag(np.array(net.capacity) / step_s + outdoors)
    for a, b, conductance in net.links:
        balance[[a, b], [a, b]] += conductance
        balance[[a, b], [b, a]] -= conductance
    padded = np.zeros((causes.shape[1], MAX_NODES))
    padded[:, :count] = np.linalg.solve(balance, causes).T
    return padded
