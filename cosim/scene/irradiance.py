"""Irradiance on the front and rear of the modules, and on their roofs, at each time step.

Cases share these results through caches, and get read-only arrays. The keys are layouts and skies,
which never change once they are built.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from cosim.read_only import freeze_fields, read_only
from cosim.scene.geometry import normal_from_angles
from cosim.scene.layout import ModuleLayout
from cosim.scene.ray_tracing import RayTracer, is_below_horizon
from cosim.scene.roof_shading import RoofIrradiance, RoofShading
from cosim.scene.sky_model import PerezSky, perez_sky, sun_position_grid
from cosim.scene.view_factors import BOUNCES, FaceViewFactors, Subarray, glass_iam
from cosim.weather.timeline import SolarConditions


@dataclass(frozen=True, eq=False)
class FaceIrradiance:
    """The mean irradiance on a subarray's fronts or rears, at each step [W/m²]."""

    cos_aoi: np.ndarray
    """The cosine of the angle of incidence [-]."""
    beam: np.ndarray
    """The direct and circumsolar irradiance."""
    diffuse: np.ndarray
    """The remaining sky diffuse irradiance, and the reflected irradiance."""
    after_iam: np.ndarray
    """The sum of both, after the incidence angle losses."""
    shaded: np.ndarray
    """The beam and sky diffuse irradiance that is lost to shading."""
    shaded_cell_ratio: np.ndarray
    """The irradiance on a shaded cell, divided by that on a sunlit cell [-]."""

    def __post_init__(self) -> None:
        freeze_fields(self)

    @property
    def total(self) -> np.ndarray:
        """The plane-of-array irradiance."""
        return self.beam + self.diffuse

    def beam_with_iam(self, iam: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Return the beam irradiance [W/m²] times `iam`, a function of the incidence angle [°]."""
        lit, beam = self.beam > 0, self.beam.copy()
        beam[lit] *= iam(np.degrees(np.arccos(self.cos_aoi[lit].clip(max=1))))
        return beam


class _IrradianceComponents(NamedTuple):
    """A face's irradiance in the daylight steps [W/m²], before the roof's reflectance is known."""

    cos_aoi: np.ndarray
    iam: np.ndarray
    direct: np.ndarray
    """The direct irradiance on a sunlit cell."""
    sunlit_fraction: np.ndarray
    """The sunlit fraction of the face [-]."""
    circumsolar: np.ndarray
    sky: np.ndarray
    unshaded: np.ndarray
    reflected: np.ndarray
    """The coefficients of a polynomial in the roof's reflectance."""


class RayTracedScene:
    """A layout with its subarrays. Rays are cast when first needed, and serve any weather."""

    def __init__(self, layout: ModuleLayout) -> None:
        self.layout = layout
        self.tracer = RayTracer(layout.geometry, layout.corners)
        self.subarrays = tuple(
            Subarray(layout, self.tracer, module_indices)
            for module_indices in layout.subarray_modules
        )


class SubarrayIrradiance:
    """A subarray's shading and reflection on the sun grid of one latitude [°].

    The methods' caches belong to the class, which bounds the memory of a sweep over layouts.
    """

    def __init__(self, subarray: Subarray, latitude: float) -> None:
        self.subarray, self.latitude = subarray, latitude
        directions = sun_position_grid(latitude).directions
        self.cosine = directions @ subarray.normal
        self.lit_cells = subarray.lit_cells(directions)
        self._sunlit_fraction = self.lit_cells.mean(axis=(2, 3), dtype=float)
        self._reflected = {
            side: face.reflected_sun(directions)
            for side, face in ((1, subarray.front), (-1, subarray.back))
        }
        freeze_fields(self)

    @lru_cache(maxsize=4)  # noqa: B019
    def on_face(self, sky: SolarConditions, side: int, albedo: float) -> FaceIrradiance:
        """Return the irradiance on the fronts (`side` 1) or the rears (`side` -1).

        `albedo` is the roof's solar reflectance [-].
        """
        perez = perez_sky(sky, self.latitude)
        face = self._face(side)
        components = self._components(sky, side)
        reflected = components.reflected @ albedo ** np.arange(BOUNCES + 1)
        on_shaded_cell = face.sky_iam * components.sky + face.reflected_iam * reflected
        on_shaded_cell += components.iam * components.circumsolar
        beam = components.direct * components.sunlit_fraction + components.circumsolar
        direct = components.direct * components.iam
        shaded_cell_ratio = np.divide(
            on_shaded_cell, on_shaded_cell + direct, out=np.ones_like(beam), where=direct > 0
        )
        return FaceIrradiance(
            cos_aoi=perez.to_all_steps(components.cos_aoi),
            beam=perez.to_all_steps(beam),
            diffuse=perez.to_all_steps(components.sky + reflected),
            after_iam=perez.to_all_steps(direct * components.sunlit_fraction + on_shaded_cell),
            shaded=perez.to_all_steps(components.unshaded - beam - components.sky),
            shaded_cell_ratio=perez.to_all_steps(shaded_cell_ratio),
        )

    @lru_cache(maxsize=8)  # noqa: B019
    def module_sums(
        self, sky: SolarConditions, side: int, albedo: float, first_step: int
    ) -> np.ndarray:
        """Return each module's irradiance [W/m²] on one face, summed from `first_step` on."""
        perez, face = perez_sky(sky, self.latitude), self._face(side)
        is_counted = np.flatnonzero(perez.steps) >= first_step
        beam, direct, circumsolar = (
            irradiance * is_counted @ perez.weights
            for irradiance in (
                perez.beam * self._is_sun_visible(perez),
                perez.dni * self._is_sun_visible(perez),
                perez.beam - perez.dni,
            )
        )
        reflected = (
            self._reflected[side] @ beam
            + face.isotropic * (perez.isotropic @ is_counted)
            + face.terrain * (perez.ghi @ is_counted)
        )
        facing, powers = np.maximum(side * self.cosine, 0), albedo ** np.arange(BOUNCES + 1)
        sampled = self._visible_circumsolar(face) @ (circumsolar * facing)
        sampled += face.sky * (perez.isotropic @ is_counted) + reflected @ powers
        if side > 0:  # The rears really differ by far more than their sampling error.
            sampled = self.subarray.smooth_sampling_noise(sampled)
        return read_only(
            (self._sunlit_fraction @ (direct * facing) + sampled)[self.subarray.clusters.of_module]
        )

    def _face(self, side: int) -> FaceViewFactors:
        return self.subarray.front if side > 0 else self.subarray.back

    def _is_sun_visible(self, perez: PerezSky) -> np.ndarray:
        return ~is_below_horizon(self.subarray.layout.geometry.horizon, perez.sun)

    def _visible_circumsolar(self, face: FaceViewFactors) -> np.ndarray:
        """Return the visible fraction of the circumsolar irradiance, by cluster and grid point."""
        radiance = sun_position_grid(self.latitude).circumsolar_radiance
        return face.patches @ radiance / np.maximum(face.open_patches @ radiance, 1e-12)

    @lru_cache(maxsize=8)  # noqa: B019
    def _components(self, sky: SolarConditions, side: int) -> _IrradianceComponents:
        perez, face, shares = perez_sky(sky, self.latitude), self._face(side), self.subarray.shares
        normal, is_visible = side * self.subarray.normal, self._is_sun_visible(perez)
        cos_aoi, facing = perez.sun @ normal, np.maximum(side * self.cosine, 0)
        beam, cosine = perez.beam * is_visible, np.maximum(cos_aoi, 0)
        horizon_band = perez.horizon_band * math.hypot(*normal[:2])
        reflected = beam[:, None] * (
            perez.weights @ np.tensordot(shares, self._reflected[side], 1).T
        )
        reflected += np.outer(perez.isotropic, shares @ face.isotropic) + np.outer(
            perez.ghi, shares @ face.terrain
        )
        visible_circumsolar = perez.weights @ (shares @ self._visible_circumsolar(face))
        unshaded_sky = np.maximum(perez.isotropic * (1 + normal[2]) / 2 + horizon_band, 0)
        return _IrradianceComponents(
            cos_aoi,
            iam=_tabulated_iam(cos_aoi),
            direct=perez.dni * cosine * is_visible,
            sunlit_fraction=perez.interpolated_ratio(
                shares @ self._sunlit_fraction * facing, facing
            ),
            circumsolar=(perez.beam - perez.dni) * cosine * visible_circumsolar,
            unshaded=perez.beam * cosine + unshaded_sky,
            sky=np.maximum(
                perez.isotropic * (shares @ face.sky) + horizon_band * face.horizon_band, 0
            ),
            reflected=reflected,
        )


@dataclass(frozen=True, eq=False)
class SceneIrradiance:
    """The irradiance on a layout's modules and on the named roofs, at a latitude [°]."""

    scene: RayTracedScene
    latitude: float
    names: tuple[str, ...]

    @cached_property
    def subarrays(self) -> tuple[SubarrayIrradiance, ...]:
        """The irradiance model of each subarray."""
        return tuple(
            SubarrayIrradiance(subarray, self.latitude) for subarray in self.scene.subarrays
        )

    @cached_property
    def roofs(self) -> RoofShading:
        """The shading of the named roofs."""
        return _roof_shading(self.scene, self.names)

    @cached_property
    def roof_irradiance(self) -> Callable[[SolarConditions], RoofIrradiance]:
        """A function that returns the irradiance on the roofs under a sky, and keeps the last."""
        # The closure must not hold `self`: a reference cycle would be freed late.
        roofs, latitude = self.roofs, self.latitude
        beam_factors = roofs.beam_factors(sun_position_grid(latitude).directions)
        return lru_cache(maxsize=1)(
            lambda sky: roofs.irradiance(perez_sky(sky, latitude), beam_factors)
        )


@lru_cache(maxsize=8)
def ray_traced_scene(layout: ModuleLayout) -> RayTracedScene:
    """Return the shared scene of a layout, so that its rays are cast only once."""
    return RayTracedScene(layout)


@lru_cache(maxsize=8)
def _roof_shading(scene: RayTracedScene, names: tuple[str, ...]) -> RoofShading:
    return RoofShading(scene.layout, scene.tracer, names)


@lru_cache(maxsize=8)
def scene_irradiance(
    layout: ModuleLayout, latitude: float, names: tuple[str, ...]
) -> SceneIrradiance:
    """Return the shared irradiance model of a layout and the named roofs, at a latitude [°]."""
    return SceneIrradiance(ray_traced_scene(layout), latitude, names)


def unshaded_poa_global(
    sky: SolarConditions, latitude: float, tilt: float, azimuth: float, albedo: float
) -> np.ndarray:
    """Return the plane-of-array irradiance [W/m²] of an unshaded plane over endless ground.

    Angles are in degrees, and `albedo` is the ground's [-].
    """
    perez, normal = perez_sky(sky, latitude), normal_from_angles(tilt, azimuth)
    diffuse = np.maximum(
        perez.isotropic * (1 + normal[2]) / 2 + perez.horizon_band * math.hypot(*normal[:2]), 0
    )
    reflected = albedo * perez.ghi * (1 - normal[2]) / 2
    return perez.to_all_steps(perez.beam * np.maximum(perez.sun @ normal, 0) + diffuse + reflected)


def _tabulated_iam(cos_aoi: np.ndarray) -> np.ndarray:
    """Return the glass's incidence angle modifier, from a table that is accurate to 1e-5."""
    cosines = np.linspace(0, 1, 513)
    return np.interp(cos_aoi, cosines, glass_iam(np.degrees(np.arccos(cosines))))
