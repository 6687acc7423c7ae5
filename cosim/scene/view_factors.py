"""Subarrays, and the ray-traced view factors of their modules' front and rear faces.

Nothing here depends on the weather or on the roof's reflectance.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pvlib

from cosim.read_only import freeze_fields, read_only
from cosim.scene import ray_tracing
from cosim.scene.layout import ModuleLayout
from cosim.scene.module_clusters import ModuleClusters, cluster_modules, view_similarity
from cosim.scene.ray_tracing import (
    RAY_OFFSET_M,
    RayTracer,
    cosine_weighted_directions,
    points_on_modules,
    quasi_random_points,
)
from cosim.scene.sky_model import HORIZON_BAND_DEG, RINGS, SECTORS, sky_patch_index

BOUNCES = 3
CELLS = (6, 12)  # the cell grid assumed for shading: across a module's short side, along its long
_MARGIN_M = 0.02  # between the cells and the module's edge
_PATHS, _MIN_PATHS = 8192, 384  # ray paths for a whole face, and at least for each cluster
_PATHS_PER_SUN_RAY = 40
_TYPICAL_REFLECTANCE = 0.6  # A typical roof's. It only decides where rays are spent.


def glass_iam(aoi: np.ndarray) -> np.ndarray:
    """Return the incidence angle modifier [-] of glass with an anti-reflective coating.

    `aoi` is the angle of incidence [°].
    """
    return pvlib.iam.physical(aoi, n_ar=1.29)


class _ReflectionPoints(NamedTuple):
    """The points at which ray paths from a face are reflected."""

    points: np.ndarray
    normals: np.ndarray
    bins: np.ndarray
    """The module's cluster and the number of reflections off roofs, as one index."""
    throughput: np.ndarray
    """The product of the reflectances between the point and the face, with a roof's as 1."""


class FaceViewFactors:
    """The view of a subarray's fronts (`side` 1) or rears (`side` -1), traced by quasi-Monte Carlo.

    The first axis of an array is the module cluster, unless it is a mean. Reflected irradiance is
    kept as a polynomial in the roof's reflectance, which isn't known yet: coefficient n is the
    irradiance that was reflected by a roof n times.
    """

    def __init__(
        self,
        layout: ModuleLayout,
        tracer: RayTracer,
        module_indices: np.ndarray,
        clusters: ModuleClusters,
        side: int,
    ) -> None:
        self._tracer, weights = tracer, layout.weights[module_indices]
        shares = np.bincount(clusters.of_module, weights) / weights.sum()
        self.paths = paths = np.maximum(_PATHS * shares, _MIN_PATHS).astype(int)
        """The number of ray paths that start from each cluster."""
        cluster = np.repeat(np.arange(len(shares)), paths)
        samples = quasi_random_points(len(cluster), 5 + 2 * BOUNCES)
        samples[:, :2] = quasi_random_points(len(cluster), 2)  # The first direction matters most.
        # Each path starts on one of its cluster's modules, chosen by the third sample.
        by_cluster = np.argsort(clusters.of_module, kind="stable")
        sizes = np.bincount(clusters.of_module)
        position = (sizes.cumsum() - sizes)[cluster] + (samples[:, 2] * sizes[cluster]).astype(int)
        module = module_indices[by_cluster[position]]
        normals = side * layout.normals[module]
        directions = cosine_weighted_directions(normals, samples[:, :2])
        hits = tracer.trace(
            points_on_modules(layout.corners[module], samples[:, 3:5]) + RAY_OFFSET_M * normals,
            directions,
        )

        # Weight the upward and the downward rays so that each set sums to its exact view factor.
        is_upward, is_sky = directions[:, 2] > 0, hits.surface == ray_tracing.SKY
        open_sky = np.bincount(cluster, 1 + normals[:, 2]) / paths / 2
        exact_views = np.column_stack([1 - open_sky, open_sky]).ravel()
        view_index = 2 * cluster + is_upward
        ray_counts = np.bincount(view_index, minlength=len(exact_views)).clip(min=1)
        view = (exact_views / ray_counts)[view_index]
        weight = view * shares[cluster]
        iam = glass_iam(np.degrees(np.arcsin(np.sqrt(samples[:, 0]))))
        in_horizon_band = is_upward & (directions[:, 2] < math.sin(math.radians(HORIZON_BAND_DEG)))
        self.sky = np.bincount(cluster, view * is_sky)
        """The view factor to the sky."""
        bins = (cluster * RINGS * SECTORS + sky_patch_index(directions))[is_upward]
        size = len(paths) * RINGS * SECTORS
        self.patches, self.open_patches = (
            np.bincount(bins, views[is_upward], size).reshape(len(paths), -1)
            for views in (view * is_sky, view)
        )
        """The view factor to each sky patch: with the obstructions, and without them."""
        self.horizon_band = _weighted_mean(is_sky[in_horizon_band], weight[in_horizon_band])
        """The unobstructed fraction of the horizon band in front of the face."""
        self.roofs = np.bincount(
            hits.surface.clip(min=0), weight * (hits.surface >= 0), len(layout.geometry.roofs)
        )
        """The mean view factor to each roof."""
        self.surroundings = float(
            weight[(hits.surface > ray_tracing.SKY) & (hits.surface < ray_tracing.MODULE)].sum()
        )
        """The mean view factor to the ground and to obstacles."""
        self.sky_iam = _weighted_mean(iam[is_sky], weight[is_sky])
        """The mean incidence angle modifier for sky diffuse irradiance."""
        roof_reflectance = np.where(hits.surface >= 0, _TYPICAL_REFLECTANCE, 1)
        reflected_weight = weight * ~is_sky * hits.reflectance * roof_reflectance
        self.reflected_iam = _weighted_mean(iam, reflected_weight)
        """The mean incidence angle modifier for reflected irradiance."""
        self.isotropic = np.zeros((len(shares), BOUNCES + 1))
        """The reflected isotropic irradiance, per W/m² of it on the horizontal."""
        self.terrain = np.zeros_like(self.isotropic)
        """The irradiance from the terrain under the horizon profile, per W/m² of GHI."""
        self._reflections = self._follow_paths(hits, cluster, samples[:, 5:])
        freeze_fields(self)

    def reflected_sun(self, directions: np.ndarray) -> np.ndarray:
        """Return the reflected beam irradiance per W/m² of DNI. The last axis is the sun's."""
        reflections, bins = self._reflections, self.isotropic.size
        roof_bounces = reflections.bins % (BOUNCES + 1)
        importance = reflections.throughput * _TYPICAL_REFLECTANCE**roof_bounces
        if not importance.any():
            return np.zeros((*self.isotropic.shape, len(directions)))
        # Each sun direction gets its own importance sample of the reflection points, so that the
        # sampling errors cancel over a year.
        sample_size = self.paths.sum() // _PATHS_PER_SUN_RAY
        quantiles = (np.arange(sample_size) + quasi_random_points(len(directions), 1)) * (
            importance.sum() / sample_size
        )
        chosen = np.searchsorted(importance.cumsum()[:-1], quantiles)
        cosine = np.einsum("dtk,dk->dt", reflections.normals[chosen], directions)
        sun, _ = facing = np.nonzero(cosine > 0)
        point = chosen[facing]
        irradiance = cosine[facing] * self._tracer.is_clear(
            reflections.points[point], directions[sun]
        )
        irradiance *= (reflections.throughput / importance)[point] * importance.sum() / sample_size
        sums = np.bincount(
            reflections.bins[point] * len(directions) + sun, irradiance, bins * len(directions)
        )
        return sums.reshape(*self.isotropic.shape, -1) / self.paths[:, None, None]

    def _follow_paths(
        self, hits: ray_tracing.RayHits, cluster: np.ndarray, samples: np.ndarray
    ) -> _ReflectionPoints:
        """Follow each path from surface to surface, and add up those that end in sky or terrain."""
        per_bounce, bins, throughput = [], cluster * (BOUNCES + 1), np.ones(len(cluster))

        def mean_throughput(chosen: np.ndarray) -> np.ndarray:
            totals = np.bincount(bins[chosen], throughput[chosen], self.isotropic.size)
            return totals.reshape(self.isotropic.shape) / self.paths[:, None]

        for bounce in range(BOUNCES + 1):
            if bounce > 0:  # The sky that is seen directly is counted in `sky`.
                self.isotropic += mean_throughput(hits.surface == ray_tracing.SKY)
            self.terrain += (
                mean_throughput(hits.surface == ray_tracing.TERRAIN) * ray_tracing.GROUND_ALBEDO
            )
            if bounce == BOUNCES:
                break
            continues = (hits.surface > ray_tracing.TERRAIN) & (
                throughput * hits.reflectance > 1e-3
            )
            bins = (bins + (hits.surface >= 0))[continues]
            throughput = (throughput * hits.reflectance)[continues]
            points = hits.points[continues]
            normals = hits.normals[continues]
            samples = samples[continues]
            per_bounce.append(_ReflectionPoints(points, normals, bins, throughput))
            hits = self._tracer.trace(
                points, cosine_weighted_directions(normals, samples[:, 2 * bounce : 2 * bounce + 2])
            )
        reflections = _ReflectionPoints(*map(np.concatenate, zip(*per_bounce, strict=True)))
        # Neighbours in this order are mostly lit alike, so an evenly spaced sample is stratified.
        order = np.lexsort((reflections.points[:, 1], reflections.bins % (BOUNCES + 1)))
        return _ReflectionPoints(*(column[order] for column in reflections))


@dataclass(frozen=True, eq=False)
class Subarray:
    """The modules that have the same tilt and azimuth, at these indices of the layout."""

    layout: ModuleLayout
    tracer: RayTracer
    module_indices: np.ndarray

    @cached_property
    def clusters(self) -> ModuleClusters:
        """The modules, grouped by their view."""
        return cluster_modules(self.layout, self.tracer, self.module_indices)

    @cached_property
    def shares(self) -> np.ndarray:
        """Each cluster's fraction of the subarray's modules."""
        weights = self.layout.weights[self.module_indices]
        return read_only(np.bincount(self.clusters.of_module, weights) / weights.sum())

    @cached_property
    def normal(self) -> np.ndarray:
        """The mean unit normal of the modules' fronts."""
        mean = self.layout.normals[self.module_indices].mean(axis=0)
        return read_only(mean / np.linalg.norm(mean))

    @cached_property
    def front(self) -> FaceViewFactors:
        """The view factors of the modules' fronts."""
        return FaceViewFactors(self.layout, self.tracer, self.module_indices, self.clusters, 1)

    @cached_property
    def back(self) -> FaceViewFactors:
        """The view factors of the modules' rears."""
        return FaceViewFactors(self.layout, self.tracer, self.module_indices, self.clusters, -1)

    @cached_property
    def fraction_over_roof(self) -> float:
        """The fraction of the module area that has no shading surface between it and the roof."""
        samples = quasi_random_points(_MIN_PATHS, 3)
        module = self.module_indices[(samples[:, 0] * len(self.module_indices)).astype(int)]
        down = -self.layout.normals[module]
        points = (
            points_on_modules(self.layout.corners[module], samples[:, 1:]) + RAY_OFFSET_M * down
        )
        return float(np.mean(self.tracer.first_hit(points, down) != ray_tracing.OBSTACLE))

    def smooth_sampling_noise(self, irradiance: np.ndarray) -> np.ndarray:
        """Average each cluster's irradiance with that of similar fronts, and keep the total.

        One cluster's few hundred paths err by up to 1 %, which would look like shading in a figure.
        """
        mean = self._similarity @ irradiance / self._similarity.sum(axis=1)
        return mean * (self.shares @ irradiance) / (self.shares @ mean or 1)

    @cached_property
    def _similarity(self) -> np.ndarray:
        similarity = view_similarity(
            self.layout, self.tracer, self.clusters.representatives, self.normal
        )
        return similarity * self.front.paths

    def lit_cells(self, directions: np.ndarray) -> np.ndarray:
        """Return the sunlit fraction of each cell, shaped (cluster, sun direction, *CELLS).

        A cell's fraction is the mean over its four corners.
        """
        racking = self.layout.racking
        corners = self.layout.corners[self.clusters.representatives, None]
        lifts = RAY_OFFSET_M * np.sign(directions @ self.normal)[:, None] * self.normal
        margins = _MARGIN_M / np.sort([racking.up_m, racking.along_m])
        lines = (
            np.linspace(margin, 1 - margin, count + 1)
            for margin, count in zip(margins, CELLS, strict=True)
        )
        lattice = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
        lattice = lattice[..., :: -1 if racking.along_m >= racking.up_m else 1]

        def sunlit(cluster: np.ndarray, sun: np.ndarray, lattice_points: np.ndarray) -> np.ndarray:
            """Return 1 for each of these lattice points that is sunlit, on the sun's side."""
            points = points_on_modules(corners, lattice_points.reshape(-1, 2))
            starts = (points[cluster] + lifts[sun, None]).reshape(-1, 3)
            clear = self.tracer.is_clear(starts, directions[sun].repeat(points.shape[1], axis=0))
            return clear.reshape(len(cluster), *lattice_points.shape[:2]).astype(np.float32)

        # A shadow that touches none of these points on the edge is taken to miss the module.
        cluster, sun = np.indices((len(corners), len(directions))).reshape(2, -1)
        lit_on_edge = sunlit(cluster, sun, lattice[:: CELLS[0], :: CELLS[1] // 3]).mean(axis=(1, 2))
        cells = np.tile(lit_on_edge[:, None, None], CELLS)
        is_partly_lit = (lit_on_edge > 0) & (lit_on_edge < 1)
        lit_corners = sunlit(cluster[is_partly_lit], sun[is_partly_lit], lattice)
        lit_corners = lit_corners[:, 1:] + lit_corners[:, :-1]
        cells[is_partly_lit] = (lit_corners[..., 1:] + lit_corners[..., :-1]) / 4
        return cells.reshape(len(corners), len(directions), *CELLS)


def _weighted_mean(values: np.ndarray, weights: np.ndarray) -> float:
    return float(values @ weights / weights.sum()) if weights.sum() > 0 else 0.0
