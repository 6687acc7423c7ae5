"""Sunlight on both faces of the modules, and the shade that they cast on the roof."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pvlib

from cosim.scene.layout import Layout, sky_view
from cosim.weather.timeline import Sky

GROUND_ALBEDO = 0.2  # of the land around the building, as in EnergyPlus

Modifier = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class PlaneLight:
    """Sunlight on an unobstructed plane [W/m²]."""

    cos_aoi: np.ndarray
    beam: np.ndarray
    """Direct and circumsolar light: what casts shadows."""
    diffuse: np.ndarray


@dataclass(frozen=True, eq=False)
class RowLight:
    """Sunlight on the mean row [W/m²]. What the roof reflects is for a reflectance of 1."""

    tilt: float
    cos_aoi: np.ndarray
    beam: np.ndarray
    diffuse: np.ndarray
    from_ground: np.ndarray
    from_roof: np.ndarray
    back: np.ndarray
    back_from_roof: np.ndarray

    def poa_global(self, albedo: float) -> np.ndarray:
        """All light on the front."""
        return self.beam + self.diffuse + self.from_ground + albedo * self.from_roof

    def transmitted(self, albedo: float) -> np.ndarray:
        """The light on the front that isn't lost to reflection at oblique angles."""
        # Diffuse light acts as a beam at the angles of Brandemuehl and Beckman (1980).
        sky_angle = 59.7 - 0.1388 * self.tilt + 0.001497 * self.tilt**2
        ground_angle = 90 - 0.5788 * self.tilt + 0.002693 * self.tilt**2
        sky, ground = pvlib.iam.physical(np.array([sky_angle, ground_angle]))
        reflected = self.from_ground + albedo * self.from_roof
        return self._beam_through_glass + sky * self.diffuse + ground * reflected

    def beam_through(self, modifier: Modifier) -> np.ndarray:
        """The beam times a function of its angle of incidence [°]."""
        lit, beam = self.beam > 0, self.beam.copy()
        beam[lit] *= modifier(np.degrees(np.arccos(self.cos_aoi[lit])))
        return beam

    @cached_property
    def _beam_through_glass(self) -> np.ndarray:
        return self.beam_through(pvlib.iam.physical)


@lru_cache(maxsize=8)
def plane_light(sky: Sky, tilt: float, azimuth: float) -> PlaneLight:
    """Transposition by the model of Perez et al. (1990)."""
    cos_aoi = _cos_aoi(sky, tilt, azimuth)
    beam, diffuse = sky.dni * np.maximum(cos_aoi, 0), np.zeros_like(cos_aoi)
    day = sky.dhi > 0
    zenith = sky.zenith[day]
    parts = pvlib.irradiance.perez(
        tilt,
        azimuth,
        sky.dhi[day],
        sky.dni[day],
        sky.dni_extra[day],
        zenith,
        sky.azimuth[day],
        pvlib.atmosphere.get_relative_airmass(zenith),
        return_components=True,
    )
    circumsolar = np.minimum(parts["poa_circumsolar"], parts["poa_sky_diffuse"])
    beam[day] += circumsolar
    diffuse[day] = parts["poa_sky_diffuse"] - circumsolar
    return PlaneLight(cos_aoi, beam, diffuse)


def shaded_fraction(sky: Sky, layout: Layout) -> np.ndarray:
    """The share of an inner row that lies in the shadow of the next.

    This is pvlib's `shaded_fraction1d`, in a form that holds on a pitched roof too.
    """
    return 1 - 1 / np.maximum(_shadow(sky, layout), 1)


def open_roof_light(sky: Sky, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """Beam and diffuse light [W/m²] on the roof, if nothing stood on it or around it."""
    roof = plane_light(sky, layout.roof_tilt, layout.roof_azimuth)
    return roof.beam, roof.diffuse + GROUND_ALBEDO * (1 - sky_view(layout.roof_tilt)) * sky.ghi


@lru_cache(maxsize=8)
def roof_shade(sky: Sky, layout: Layout) -> np.ndarray:
    """The sunlight [W/m²] that the rows keep from the roof between them."""
    beam, diffuse = open_roof_light(sky, layout)
    return np.minimum(_shadow(sky, layout), 1) * beam + sum(layout.roof_view) * diffuse


@lru_cache(maxsize=8)
def row_light(sky: Sky, layout: Layout) -> RowLight:
    """Light on the mean row, with the shade of its neighbours and reflection from the roof."""
    plane = plane_light(sky, layout.tilt, layout.azimuth)
    roof = plane_light(sky, layout.roof_tilt, layout.roof_azimuth)
    open_roof = roof.beam + roof.diffuse
    between_rows = np.maximum(open_roof - roof_shade(sky, layout), 0)
    lit = 1 - layout.inner_share * shaded_fraction(sky, layout)
    lit *= (roof.cos_aoi > 0) | (layout.roof_tilt == 0)  # the sun may be behind a pitched roof
    # The first row sees open roof before it; the others see the shaded roof between the rows.
    first_row = (1 - layout.inner_share) * (1 - sky_view(layout.tilt_on_roof))
    return RowLight(
        tilt=layout.tilt,
        cos_aoi=plane.cos_aoi,
        beam=plane.beam * lit,
        diffuse=plane.diffuse * min(layout.front.sky / sky_view(layout.tilt), 1),
        from_ground=GROUND_ALBEDO * layout.front.ground * sky.ghi,
        from_roof=first_row * open_roof + (layout.front.roof - first_row) * between_rows,
        back=sky.dni * np.maximum(-plane.cos_aoi, 0) * lit + layout.back.sky * sky.dhi,
        back_from_roof=layout.back.roof * between_rows,
    )


@lru_cache(maxsize=8)
def _cos_aoi(sky: Sky, tilt: float, azimuth: float) -> np.ndarray:
    return pvlib.irradiance.aoi_projection(tilt, azimuth, sky.zenith, sky.azimuth)


def _shadow(sky: Sky, layout: Layout) -> np.ndarray:
    """The length of a row's shadow on the roof, in row pitches."""
    on_row = np.abs(_cos_aoi(sky, layout.tilt, layout.azimuth))
    on_roof = _cos_aoi(sky, layout.roof_tilt, layout.roof_azimuth)
    return layout.ground_cover_ratio * on_row / np.maximum(on_roof, 1e-9)
