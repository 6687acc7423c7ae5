"""The sky in three parts, and the places of the sun towards which rays are cast."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pvlib
from scipy import sparse

from cosim.scene.geometry import towards
from cosim.weather.timeline import Sky

HORIZON_BAND_DEG = 6.5  # the height of Perez's band
DECLINATIONS = np.radians(np.linspace(-23.45, 23.45, 11))
HOUR_ANGLES = np.radians(np.linspace(-180, 180, 97))  # a quarter of an hour apart
RINGS, SECTORS = 12, 24  # the sky's patches, which all have one size
AUREOLE_PER_RAD = 3.0  # how fast the sky dims away from the sun, as in the CIE's clear sky
_LOWEST_DEG, _DEEPEST_DEG = 1.0, -7.0  # places between these two are raised to the first


@dataclass(frozen=True, eq=False)
class SunPlaces:
    """A grid over all that the sun reaches at one latitude. Shade is interpolated on it."""

    latitude: float

    @cached_property
    def directions(self) -> np.ndarray:
        directions = self._grid[self._used]
        directions[:, 2] = np.maximum(directions[:, 2], math.sin(math.radians(_LOWEST_DEG)))
        return directions / np.linalg.norm(directions, axis=1, keepdims=True)

    @cached_property
    def aureole(self) -> np.ndarray:
        """How bright the circumsolar light is in each patch, with a column for each place."""
        up, turn = (np.indices((RINGS, SECTORS)).reshape(2, -1).T + 0.5).T / [[RINGS], [SECTORS]]
        patches = towards(up, turn)
        return np.exp(-AUREOLE_PER_RAD * np.arccos((patches @ self.directions.T).clip(-1, 1)))

    def weights(self, sun: np.ndarray) -> sparse.csr_array:
        """A row for each direction of the sun, with the weights of the four places round it."""
        west, to_equator, to_pole = (sun @ self._axes.T).T
        declination = np.interp(
            np.arcsin(to_pole.clip(-1, 1)), DECLINATIONS, range(len(DECLINATIONS))
        )
        hour = np.interp(np.arctan2(west, to_equator), HOUR_ANGLES, range(len(HOUR_ANGLES)))
        row = np.minimum(declination.astype(int), len(DECLINATIONS) - 2)
        column = np.minimum(hour.astype(int), len(HOUR_ANGLES) - 2)
        up, on = declination - row, hour - column
        shares = np.column_stack([(1 - up) * (1 - on), (1 - up) * on, up * (1 - on), up * on])
        nodes = (row * len(HOUR_ANGLES) + column)[:, None] + np.add.outer(
            [0, len(HOUR_ANGLES)], [0, 1]
        ).ravel()
        places = np.maximum(self._used.cumsum() - 1, 0)[nodes]
        entries = (shares * self._used[nodes]).ravel(), places.ravel(), np.arange(len(sun) + 1) * 4
        return sparse.csr_array(entries, shape=(len(sun), len(self.directions)))

    @cached_property
    def _axes(self) -> np.ndarray:
        """West, the equator at noon, and the north pole."""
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
    def _used(self) -> np.ndarray:
        return self._grid[:, 2] > math.sin(math.radians(_DEEPEST_DEG))


@dataclass(frozen=True, eq=False)
class Daylight:
    """The steps that have light, with their sky after Perez et al. (1990), in W/m²."""

    steps: np.ndarray
    """For each step of the run, whether it is one of them."""
    sun: np.ndarray
    dni: np.ndarray
    beam: np.ndarray
    """`dni` plus the circumsolar light, on a plane that faces the sun."""
    dome: np.ndarray
    """The even part of the sky, on the horizontal."""
    band: np.ndarray
    """What the horizon adds on an upright plane. It is negative under cloud."""
    ghi: np.ndarray
    weights: sparse.csr_array
    """From `SunPlaces.weights`."""

    def spread(self, values: np.ndarray, at_night: float = 0.0) -> np.ndarray:
        """Values of these steps, on all steps."""
        every = np.full((len(self.steps), *values.shape[1:]), at_night, float)
        every[self.steps] = values
        return every

    def ratio(self, part: np.ndarray, whole: np.ndarray) -> np.ndarray:
        """At each step, one table of the sun's places over another; 0 where that is 0."""
        part, whole = self.weights @ part, self.weights @ whole
        return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)


def patch_of(directions: np.ndarray) -> np.ndarray:
    """The patch of the sky that each upward direction points to."""
    ring = np.minimum(directions[:, 2] * RINGS, RINGS - 1).astype(int)
    turn = np.arctan2(directions[:, 0], directions[:, 1]) / (2 * np.pi)
    return ring * SECTORS + np.floor(turn * SECTORS).astype(int) % SECTORS


@lru_cache(maxsize=8)
def sun_places(latitude: float) -> SunPlaces:
    return SunPlaces(latitude)


@lru_cache(maxsize=8)
def daylight(sky: Sky, latitude: float) -> Daylight:
    steps = (sky.ghi > 0) & (sky.zenith < 90)
    zenith, azimuth, dni, dhi = (a[steps] for a in (sky.zenith, sky.azimuth, sky.dni, sky.dhi))
    airmass = pvlib.atmosphere.get_relative_airmass(zenith)
    # An upright plane that faces the sun shows all three parts.
    with np.errstate(invalid="ignore", divide="ignore"):  # where there is no diffuse light
        parts = pvlib.irradiance.perez(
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
    dome = np.clip(2 * np.nan_to_num(parts["poa_isotropic"]), 0, dhi)
    tilt, turn = np.radians(zenith), np.radians(azimuth)
    sun = np.column_stack([np.sin(tilt) * np.sin(turn), np.sin(tilt) * np.cos(turn), np.cos(tilt)])
    beam = dni + (dhi - dome) / np.maximum(sun[:, 2], math.cos(math.radians(85)))
    band, weights = np.nan_to_num(parts["poa_horizon"]), sun_places(latitude).weights(sun)
    return Daylight(steps, sun, dni, beam, dome, band, sky.ghi[steps], weights)
