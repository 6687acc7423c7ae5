"""What a face of a module loses to the air and by long-wave radiation."""

from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.physics.jit import jit
from cosim.physics.records import Record
from cosim.physics.roots import cube_root, inverse_cube_root

FREE_CONVECTION = 1.31  # W/(m² K^4/3), Walton's for an upright plate, as in EnergyPlus
# Fitted across measured sites: see benchmarks/sites.py.
WIND_FACTOR, WIND_POWER = 5.4, 0.68


class Exposure(Record):
    """What one face of a module meets."""

    temp_air: float = 0  # °C
    forced: float = 0  # W/(m² K), the wind's coefficient
    free: float = 0  # 1 where free convection can act, 0 in a gap
    longwave: float = 0  # W/m², arriving
    open_share: float = 0  # 1, of its view; the rest is the next row, which is as warm


class Face(Record):
    node: int = 0  # index in the chain
    area: float = 0  # m² given to the air, for each m² of module
    emittance: float = 0  # 1
    meets: Exposure = Exposure()


@jit
def wind_convection(wind_speed: float) -> float:
    """The wind's coefficient [W/(m² K)] on an inclined plate, from its speed there [m/s].

    Gusts and edges make the flow partly turbulent, so its power is between a laminar plate's 0.5
    and a turbulent one's 0.8.
    """
    return WIND_FACTOR * wind_speed**WIND_POWER


@jit
def _cube_of_mixed(forced: float, rise_k: float) -> float:
    return FREE_CONVECTION**3 * abs(rise_k) + forced**3 + 1e-9


@jit
def mixed_convection(forced: float, rise_k: float) -> float:
    """The wind's and buoyancy's coefficients [W/(m² K)] add as cubes, as in Fuentes (1987)."""
    return cube_root(_cube_of_mixed(forced, rise_k))


@jit
def convection(face: Face, temp: float) -> tuple[float, float]:
    """A face's coefficient [W/(m² K)] at this temperature [°C], and the slope of its loss."""
    rise_k = face.meets.free * abs(temp - face.meets.temp_air)
    cube = _cube_of_mixed(face.meets.forced, rise_k)
    per_square = inverse_cube_root(cube) ** 2
    return cube * per_square, (cube + FREE_CONVECTION**3 / 3 * rise_k) * per_square


@jit
def face_loss(face: Face, temp: float) -> tuple[float, float]:
    """Convective and long-wave loss [W/m²], and its slope with temperature."""
    meets = face.meets
    coefficient, slope = convection(face, temp)
    emission_per_k = meets.open_share * STEFAN_BOLTZMANN * (temp + KELVIN) ** 3
    radiated = face.emittance * (emission_per_k * (temp + KELVIN) - meets.longwave)
    return (
        face.area * coefficient * (temp - meets.temp_air) + radiated,
        face.area * slope + 4 * face.emittance * emission_per_k,
    )
