"""The mock building as a linear RC network, whose step response is solved once for a whole run."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from cosim.physics.constants import AIR_HEAT_CAPACITY, HOUR_S
from cosim.physics.office import (
    GAINS_RADIANT_FRACTION,
    WALL_ABSORPTANCE,
    WINDOW_SOLAR_GAIN,
    WINDOW_U_W_M2K,
    Office,
    OfficeLayer,
)

MAX_NODES = 24  # a multiple of 4, because the mock's step adds four nodes at a time
# Node indices. RADIANT is a star node for the long-wave exchange between the room's surfaces.
ROOF, AIR, RADIANT = 0, 1, 2
# The inputs whose rows follow those of the node temperatures in the response matrix.
SOURCES = ("temp_air", "sun_on_walls", "occupied", "roof_gain", "hvac")
# Surface heat transfer coefficients [W/(m² K)], all assumed.
INSIDE_CONVECTION, INSIDE_RADIATION, WALL_OUTSIDE = 2.0, 5.3, 15.0
WINDOW_MEAN_MODIFIER = 0.8  # assumed: the glazing's mean incidence angle modifier


@dataclass
class _RcNetwork:
    capacity: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0])  # J/K
    links: list[tuple[int, int, float]] = field(default_factory=list)  # W/K

    def add_node(self) -> int:
        self.capacity.append(0.0)
        return len(self.capacity) - 1

    def add_construction(
        self, outside: int, layers: tuple[OfficeLayer, ...], area_m2: float, slices: int
    ) -> int:
        """Add layers inward of node `outside`, thinnest slices first. Returns the inside node."""
        for layer in layers:
            count = slices if layer.density > 100 and layer.thickness_m > 0.045 else 1
            shares = 1.6 ** np.arange(count)
            for thickness_m in layer.thickness_m * shares / shares.sum():
                inside = self.add_node()
                self.links.append((outside, inside, area_m2 * layer.conductivity / thickness_m))
                for node in (outside, inside):
                    self.capacity[node] += (
                        area_m2 * thickness_m * layer.density * layer.specific_heat / 2
                    )
                outside = inside
        return outside


@lru_cache(maxsize=16)
def response_matrix(office: Office, coating_resistance: float, step_s: int) -> np.ndarray:
    """Return the read-only matrix that advances the network by one implicit step of `step_s` [s].

    Row j holds each node's new temperature [°C] per unit of input j. The inputs are the node
    temperatures before the step, followed by `SOURCES`. `coating_resistance` is in m² K/W.
    """
    floor_m2 = office.length_m * office.width_m
    facade_m2 = 2 * (office.length_m + office.width_m) * office.height_m
    window_m2 = office.window_fraction * facade_m2
    wall_m2 = facade_m2 - window_m2

    network, slab = _RcNetwork(), ROOF
    if coating_resistance:
        slab = network.add_node()
        network.links.append((ROOF, slab, floor_m2 / coating_resistance))
    ceiling = network.add_construction(slab, office.roof, floor_m2, slices=6)
    facade = network.add_node()
    wall = network.add_construction(facade, office.wall, wall_m2, slices=3)
    floor = network.add_construction(network.add_node(), office.floor, floor_m2, slices=2)
    for surface, area_m2 in ((ceiling, floor_m2), (wall, wall_m2), (floor, floor_m2)):
        network.links.append((surface, AIR, INSIDE_CONVECTION * area_m2))
        # A surface sees all of the room except itself.
        view_factor = 1 - area_m2 / (2 * floor_m2 + facade_m2)
        network.links.append((surface, RADIANT, INSIDE_RADIATION * area_m2 / view_factor))
    air_j_k = AIR_HEAT_CAPACITY * floor_m2 * office.height_m
    network.capacity[AIR] = air_j_k

    count = len(network.capacity)
    inputs = np.zeros((count, MAX_NODES + len(SOURCES)))
    inputs[:, :count] = np.diag(network.capacity) / step_s
    outdoors, sun, occupied, roof_gain, hvac = inputs[:, MAX_NODES:].T
    window_w_k = WINDOW_U_W_M2K * window_m2
    convective_share = INSIDE_CONVECTION / (INSIDE_CONVECTION + INSIDE_RADIATION)
    outdoors[facade] = WALL_OUTSIDE * wall_m2
    outdoors[AIR] = air_j_k * office.infiltration_ach / HOUR_S + convective_share * window_w_k
    outdoors[RADIANT] = (1 - convective_share) * window_w_k
    sun[facade] = WALL_ABSORPTANCE * wall_m2
    sun[floor] = WINDOW_SOLAR_GAIN * WINDOW_MEAN_MODIFIER * window_m2
    gains_w = office.gains_w_m2 * floor_m2
    occupied[RADIANT] = GAINS_RADIANT_FRACTION * gains_w
    occupied[AIR] = gains_w - occupied[RADIANT]
    roof_gain[ROOF], hvac[AIR] = floor_m2, 1

    balance = np.diag(np.array(network.capacity) / step_s + outdoors)
    for a, b, conductance in network.links:
        balance[[a, b], [a, b]] += conductance
        balance[[a, b], [b, a]] -= conductance
    padded = np.zeros((inputs.shape[1], MAX_NODES))
    padded[:, :count] = np.linalg.solve(balance, inputs).T
    padded.flags.writeable = False  # The cache gives every caller the same array.
    return padded
