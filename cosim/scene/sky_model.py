"""The Perez sky's components, and the grid of sun positions towards which rays are cast."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pvlib
from scipy import sparse

from cosim.read_only import freeze_fields, read_only
from cosim.scene.geometry import direction_vectors
from cosim.weather.timeline import SolarConditions

HORIZON_BAND_DEG = 6.5  # the height of Perez's horizon band
DECLINATIONS = read_only(np.radians(np.linspace(-23.45, 23.45, 11)))
HOUR_ANGLES = read_only(np.radians(np.linspace(-180, 180, 97)))  # a quarter of an hour apart
RINGS, SECTORS = 12, 24  # They divide the sky into patches of equal solid angle.
# How fast the radiance falls with the angle from the sun, as in the CIE standard clear sky.
CIRCUMSOLAR_DECAY_PER_RAD = 3.0
# Grid points with an elevation between these two are raised to the first. Lower ones are dropped.
_MIN_ELEVATION_DEG, _CUTOFF_ELEVATION_DEG = 1.0, -7.0


@dataclass(frozen=True, eq=False)
class SunPositionGrid:
    """A grid of declinations and hour angles that covers the sun's path at one latitude [°].

    Shading is traced once for each grid point, and interpolated to the time steps.
    """

    latitude: float

    @cached_property
    def directions(self) -> np.ndarray:
        """The unit vector towards the sun at each grid point."""
        directions = self._grid[self._is_used]
        directions[:, 2] = np.maximum(directions[:, 2], math.sin(math.radians(_MIN_ELEVATION_DEG)))
        return read_only(directions / np.linalg.norm(directions, axis=1, keepdims=True))

    @cached_property
    def circumsolar_radiance(self) -> np.ndarray:
        """The relative circumsolar radiance: a row per sky patch, a column per grid point."""
        ring, sector = np.indices((RINGS, SECTORS)).reshape(2, -1)
        patches = direction_vectors((ring + 0.5) / RINGS, (sector + 0.5) / SECTORS)
        return read_only(
            np.exp(
                -CIRCUMSOLAR_DECAY_PER_RAD * np.arccos((patches @ self.directions.T).clip(-1, 1))
            )
        )

    def weights(self, sun: np.ndarray) -> sparse.csr_array:
        """Return interpolation weights: a row per sun direction, and a column per grid point."""
        west, to_equator, to_pole = (sun @ self._axes.T).T
        declination = np.interp(
            np.arcsin(to_pole.clip(-1, 1)), DECLINATIONS, range(len(DECLINATIONS))
        )
        hour = np.interp(np.arctan2(west, to_equator), HOUR_ANGLES, range(len(HOUR_ANGLES)))
        row = np.minimum(declination.astype(int), len(DECLINATIONS) - 2)
        column = np.minimum(hour.astype(int), len(HOUR_ANGLES) - 2)
        row_part, column_part = declination - row, hour - column
        bilinear = np.column_stack(
            [
                (1 - row_part) * (1 - column_part),
                (1 - row_part) * column_part,
                row_part * (1 - column_part),
                row_part * column_part,
            ]
        )
        nodes = (row * len(HOUR_ANGLES) + column)[:, None] + np.add.outer(
            [0, len(HOUR_ANGLES)], [0, 1]
        ).ravel()
        grid_points = np.maximum(self._is_used.cumsum() - 1, 0)[nodes]
        entries = (
            (bilinear * self._is_used[nodes]).ravel(),
            grid_points.ravel(),
            np.arange(len(sun) + 1) * 4,
        )
        return sparse.csr_array(entries, shape=(len(sun), len(self.directions)))

    @cached_property
    def _axes(self) -> np.ndarray:
        """The unit vectors to the west, to the celestial equator at noon, and to the north pole."""
        sin, cos = math.sin(math.radians(self.latitude)), math.cos(math.radians(self.latitude))
        return np.array([[-1, 0, 0], [0, -sin, cos], [0, cos, sin]])

    @cached_property
    def _grid(self) -> np.ndarray:
        declination, hour = (
            a.ravel() for a in np.meshgrid(DECLINATIONS, HOUR_ANGLES, indexing="ij")
        )
        parts = (
            np.cos(declination) * np.sin(hour),
            np.cos(declination) * np.cos(hour),
            np.sin(declination),
        )
        return np.column_stack(parts) @ self._axes

    @cached_property
    def _is_used(self) -> np.ndarray:
        return self._grid[:, 2] > math.sin(math.radians(_CUTOFF_ELEVATION_DEG))


@dataclass(frozen=True, eq=False)
class PerezSky:
    """The sky in the daylight steps, split into components after Perez et al. (1990) [W/m²]."""

    steps: np.ndarray
    """For each step of the run, whether it has daylight. The other fields hold only those steps."""
    sun: np.ndarray
    """The unit vector towards the sun."""
    dni: np.ndarray
    beam: np.ndarray
    """DNI plus the circumsolar irradiance, on a plane that faces the sun."""
    isotropic: np.ndarray
    """The isotropic diffuse irradiance, on the horizontal."""
    horizon_band: np.ndarray
    """The horizon brightening on a vertical plane. It is negative under cloud."""
    ghi: np.ndarray
    weights: sparse.csr_array
    """The interpolation weights from `SunPositionGrid.weights`."""

    def __post_init__(self) -> None:
        freeze_fields(self)
        read_only(self.weights.data)

    def to_all_steps(self, values: np.ndarray, at_night: float = 0.0) -> np.ndarray:
        """Expand values of the daylight steps to all steps of the run."""
        all_steps = np.full((len(self.steps), *values.shape[1:]), at_night, float)
        all_steps[self.steps] = values
        return all_steps

    def interpolated_ratio(self, numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
        """Interpolate two tables on the sun grid to the steps, and divide them. x / 0 gives 0."""
        numerator, denominator = self.weights @ numerator, self.weights @ denominator
        return np.divide(
            numerator, denominator, out=np.zeros_like(numerator), where=denominator > 0
        )


def sky_patch_index(directions: np.ndarray) -> np.ndarray:
    """Return the index of the sky patch that each upward direction points to."""
    ring = np.minimum(directions[:, 2] * RINGS, RINGS - 1).astype(int)
    azimuth_turns = np.arctan2(directions[:, 0], directions[:, 1]) / (2 * np.pi)
    return ring * SECTORS + np.floor(azimuth_turns * SECTORS).astype(int) % SECTORS


@lru_cache(maxsize=8)
def sun_position_grid(latitude: float) -> SunPositionGrid:
    """Return the shared grid of sun positions for a latitude [°]."""
    return SunPositionGrid(latitude)


@lru_cache(maxsize=8)
def perez_sky(sky: SolarConditions, latitude: float) -> PerezSky:
    """Split a run's sky into the Perez components. `latitude` [°] selects the sun grid."""
    steps = (sky.ghi > 0) & (sky.zenith < 90)
    zenith, azimuth, dni, dhi = (
        values[steps] for values in (sky.zenith, sky.azimuth, sky.dni, sky.dhi)
    )
    airmass = pvlib.atmosphere.get_relative_airmass(zenith)
    # An upright plane that faces the sun receives all three components.
    with np.errstate(invalid="ignore", divide="ignore"):  # where there is no diffuse irradiance
        components = pvlib.irradiance.perez(
            90,
            azimuth,
            dhi,
            dni,
            sky.dni_extra[steps],
            zenith,
            azimuth,
            airmass,
            return_components=True,
        )
    isotropic = np.clip(2 * np.nan_to_num(components["poa_isotropic"]), 0, dhi)
    zenith_rad, azimuth_rad = np.radians(zenith), np.radians(azimuth)
    sun = np.column_stack(
        [
            np.sin(zenith_rad) * np.sin(azimuth_rad),
            np.sin(zenith_rad) * np.cos(azimuth_rad),
            np.cos(zenith_rad),
        ]
    )
    beam = dni + (dhi - isotropic) / np.maximum(sun[:, 2], math.cos(math.radians(85)))
    horizon_band = np.nan_to_num(components["poa_horizon"])
    weights = sun_position_grid(latitude).weights(sun)
    return PerezSky(steps, sun, dni, beam, isotropic, horizon_band, sky.ghi[steps], weights)
