"""Convective and long-wave heat loss from the front and rear faces of a module."""

from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.physics.cube_root import cube_root, inverse_cube_root
from cosim.physics.jit import jit
from cosim.physics.records import Record

FREE_CONVECTION = 1.31  # W/(m² K^4/3), Walton's factor for a vertical plate, as in EnergyPlus
# The constants of `wind_convection`, fitted across measured sites: see benchmarks/sites.py.
WIND_FACTOR, WIND_EXPONENT = 5.4, 0.68


class FaceBoundary(Record):
    """The boundary conditions of one module face."""

    temp_air: float = 0  # °C
    forced_convection: float = 0  # W/(m² K)
    has_free_convection: float = 0  # 1 in the open air, 0 in a gap
    longwave: float = 0  # W/m² of long-wave irradiance from the open part of the view
    open_view: float = 0  # 1; the rest of the view is other modules, at the same temperature


class ModuleFace(Record):
    """The front or the rear face of a module."""

    node: int = 0  # its index in the node chain
    area: float = 0  # m² exposed to the air, per m² of module
    emittance: float = 0  # 1
    boundary: FaceBoundary = FaceBoundary()


@jit
def wind_convection(wind_speed: float) -> float:
    """Return the forced convection coefficient [W/(m² K)] for the wind at a tilted plate [m/s].

    Gusts and edges make the flow partly turbulent, so the exponent lies between 0.5 (laminar) and
    0.8 (turbulent).
    """
    return WIND_FACTOR * wind_speed**WIND_EXPONENT


@jit
def _mixed_convection_cubed(forced: float, rise_k: float) -> float:
    return FREE_CONVECTION**3 * abs(rise_k) + forced**3 + 1e-9


@jit
def mixed_convection(forced: float, rise_k: float) -> float:
    """Combine forced and free convection [W/(m² K)] by adding their cubes, as in Fuentes (1987).

    `rise_k` is the surface's temperature above the air's [K].
    """
    return cube_root(_mixed_convection_cubed(forced, rise_k))


@jit
def convection_coefficient(face: ModuleFace, temp: float) -> tuple[float, float]:
    """Return a face's convection coefficient at `temp` [°C], and the derivative of its loss.

    Both are in W/(m² K).
    """
    rise_k = face.boundary.has_free_convection * abs(temp - face.boundary.temp_air)
    cube = _mixed_convection_cubed(face.boundary.forced_convection, rise_k)
    inverse_square = inverse_cube_root(cube) ** 2
    return cube * inverse_square, (cube + FREE_CONVECTION**3 / 3 * rise_k) * inverse_square


@jit
def face_loss(face: ModuleFace, temp: float) -> tuple[float, float]:
    """Return a face's heat loss [W/m²] at `temp` [°C], and its derivative [W/(m² K)].

    The loss is convection plus net long-wave radiation, per m² of module.
    """
    boundary = face.boundary
    coefficient, slope = convection_coefficient(face, temp)
    emission_per_k = boundary.open_view * STEFAN_BOLTZMANN * (temp + KELVIN) ** 3
    radiated = face.emittance * (emission_per_k * (temp + KELVIN) - boundary.longwave)
    return (
        face.area * coefficient * (temp - boundary.temp_air) + radiated,
        face.area * slope + 4 * face.emittance * emission_per_k,
    )
