"""Sunlight on both faces of the modules and on their roofs, at each step."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from cosim.scene.faces import BOUNCES, Aspect, Face, glass
from cosim.scene.geometry import direction
from cosim.scene.layout import Layout
from cosim.scene.rays import Tracer, below
from cosim.scene.shade import RoofShade
from cosim.scene.sky import Daylight, daylight, sun_places
from cosim.weather.timeline import Sky


@dataclass(frozen=True, eq=False)
class FaceLight:
    """The mean on one face of an aspect [W/m²]."""

    cos_aoi: np.ndarray
    beam: np.ndarray
    """Direct and circumsolar light."""
    diffuse: np.ndarray
    """The rest of the sky's, and what is reflected."""
    transmitted: np.ndarray
    """What is left of both after reflection at oblique angles."""
    shaded: np.ndarray
    """The sun and sky light that shade takes from it."""
    shaded_share: np.ndarray
    """The light on a shaded cell, over that on a cell in the sun."""

    @property
    def total(self) -> np.ndarray:
        return self.beam + self.diffuse

    def beam_through(self, modifier: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The beam times a function of its angle of incidence [°]."""
        lit, beam = self.beam > 0, self.beam.copy()
        beam[lit] *= modifier(np.degrees(np.arccos(self.cos_aoi[lit].clip(max=1))))
        return beam


class _Parts(NamedTuple):
    """A face's light in the daylight steps, before the roof's reflectance is known."""

    cos_aoi: np.ndarray
    through_glass: np.ndarray
    direct: np.ndarray
    """On a lit cell."""
    lit: np.ndarray
    circumsolar: np.ndarray
    sky: np.ndarray
    unshaded: np.ndarray
    reflected: np.ndarray


class Scene:
    """A layout with its rays, which are cast when first needed. They serve any weather."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.tracer = Tracer(layout.geometry, layout.corners)
        self.aspects = [Aspect(layout, self.tracer, members) for members in layout.aspects]


class SunlitAspect:
    """An aspect's tables for the sun's places at one latitude.

    Cases share what it returns, so don't change that. The caches are the class's, which bounds
    the memory of a sweep over layouts.
    """

    def __init__(self, aspect: Aspect, latitude: float) -> None:
        self.aspect, self.latitude = aspect, latitude
        directions = sun_places(latitude).directions
        self.cosine = directions @ aspect.normal
        self.lit_cells = aspect.lit_cells(directions)
        self._lit = self.lit_cells.mean(axis=(2, 3), dtype=float)
        self._reflected = {
            side: face.reflected_sun(directions)
            for side, face in ((1, aspect.front), (-1, aspect.back))
        }

    @lru_cache(maxsize=4)  # noqa: B019
    def light(self, sky: Sky, side: int, albedo: float) -> FaceLight:
        """On the fronts, with a `side` of 1, or on the backs, with -1."""
        day, face, parts = daylight(sky, self.latitude), self._face(side), self._parts(sky, side)
        reflected = parts.reflected @ albedo ** np.arange(BOUNCES + 1)
        scattered = face.sky_through_glass * parts.sky + face.reflected_through_glass * reflected
        scattered += parts.through_glass * parts.circumsolar
        beam = parts.direct * parts.lit + parts.circumsolar
        direct = parts.direct * parts.through_glass
        share = np.divide(scattered, scattered + direct, out=np.ones_like(beam), where=direct > 0)
        values = parts.cos_aoi, beam, parts.sky + reflected, direct * parts.lit + scattered
        return FaceLight(*map(day.spread, (*values, parts.unshaded - beam - parts.sky, share)))

    @lru_cache(maxsize=8)  # noqa: B019
    def sums(self, sky: Sky, side: int, albedo: float, first_step: int) -> np.ndarray:
        """The sum of each module's light over the steps from the first [W/m²]."""
        day, face = daylight(sky, self.latitude), self._face(side)
        counts = np.flatnonzero(day.steps) >= first_step
        beam, direct, circumsolar = (
            light * counts @ day.weights
            for light in (
                day.beam * self._risen(day),
                day.dni * self._risen(day),
                day.beam - day.dni,
            )
        )
        reflected = (
            self._reflected[side] @ beam
            + face.dome * (day.dome @ counts)
            + face.terrain * (day.ghi @ counts)
        )
        facing, powers = np.maximum(side * self.cosine, 0), albedo ** np.arange(BOUNCES + 1)
        sampled = self._aureole_seen(face) @ (circumsolar * facing)
        sampled += face.sky * (day.dome @ counts) + reflected @ powers
        if side > 0:  # the backs truly differ by far more than their sampling error
            sampled = self.aspect.evened(sampled)
        return (self._lit @ (direct * facing) + sampled)[self.aspect.kinds.of_module]

    def _face(self, side: int) -> Face:
        return self.aspect.front if side > 0 else self.aspect.back

    def _risen(self, day: Daylight) -> np.ndarray:
        return ~below(self.aspect.layout.geometry.horizon, day.sun)

    def _aureole_seen(self, face: Face) -> np.ndarray:
        """The share of the circumsolar light that reaches each kind, for each place of the sun."""
        aureole = sun_places(self.latitude).aureole
        return face.patches @ aureole / np.maximum(face.open_patches @ aureole, 1e-12)

    @lru_cache(maxsize=8)  # noqa: B019
    def _parts(self, sky: Sky, side: int) -> _Parts:
        day, face, shares = daylight(sky, self.latitude), self._face(side), self.aspect.shares
        normal, risen = side * self.aspect.normal, self._risen(day)
        cos_aoi, facing = day.sun @ normal, np.maximum(side * self.cosine, 0)
        beam, cosine = day.beam * risen, np.maximum(cos_aoi, 0)
        band = day.band * math.hypot(*normal[:2])
        reflected = beam[:, None] * (day.weights @ np.tensordot(shares, self._reflected[side], 1).T)
        reflected += np.outer(day.dome, shares @ face.dome) + np.outer(
            day.ghi, shares @ face.terrain
        )
        return _Parts(
            cos_aoi,
            through_glass=_through_glass(cos_aoi),
            direct=day.dni * cosine * risen,
            lit=day.ratio(shares @ self._lit * facing, facing),
            circumsolar=(day.beam - day.dni)
            * cosine
            * (day.weights @ (shares @ self._aureole_seen(face))),
            unshaded=day.beam * cosine + np.maximum(day.dome * (1 + normal[2]) / 2 + band, 0),
            sky=np.maximum(day.dome * (shares @ face.sky) + band * face.band, 0),
            reflected=reflected,
        )


@dataclass(frozen=True, eq=False)
class Light:
    """All of a layout's light at one latitude, for the roofs with these names."""

    scene: Scene
    latitude: float
    names: tuple[str, ...]

    @cached_property
    def aspects(self) -> list[SunlitAspect]:
        return [SunlitAspect(aspect, self.latitude) for aspect in self.scene.aspects]

    @cached_property
    def roofs(self) -> RoofShade:
        return roof_shade(self.scene, self.names)

    @cached_property
    def on_roofs(self) -> Callable[[Sky], list[np.ndarray]]:
        """`RoofShade.light` under a sky."""
        roofs, latitude = self.roofs, self.latitude  # not `self`: a cycle is freed late
        by_sun = roofs.sun(sun_places(latitude).directions)
        return lru_cache(maxsize=1)(lambda sky: roofs.light(daylight(sky, latitude), by_sun))


@lru_cache(maxsize=8)
def scene_of(layout: Layout) -> Scene:
    return Scene(layout)


@lru_cache(maxsize=8)
def roof_shade(scene: Scene, names: tuple[str, ...]) -> RoofShade:
    return RoofShade(scene.layout, scene.tracer, names)


@lru_cache(maxsize=8)
def light_of(layout: Layout, latitude: float, names: tuple[str, ...]) -> Light:
    return Light(scene_of(layout), latitude, names)


def open_plane(sky: Sky, latitude: float, tilt: float, azimuth: float, albedo: float) -> np.ndarray:
    """All light [W/m²] on a plane that stands alone over endless ground."""
    day, normal = daylight(sky, latitude), direction(tilt, azimuth)
    diffuse = np.maximum(day.dome * (1 + normal[2]) / 2 + day.band * math.hypot(*normal[:2]), 0)
    reflected = albedo * day.ghi * (1 - normal[2]) / 2
    return day.spread(day.beam * np.maximum(day.sun @ normal, 0) + diffuse + reflected)


def _through_glass(cos_aoi: np.ndarray) -> np.ndarray:
    """Fresnel's losses, from a table that is fine enough for 1e-5."""
    cosines = np.linspace(0, 1, 513)
    return np.interp(cos_aoi, cosines, glass(np.degrees(np.arccos(cosines))))
