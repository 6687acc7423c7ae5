"""Separate the surfaces that are drawn in a roof's plane, or within a few centimetres of it.

EnergyPlus's shadow calculation has no tolerance: a shading surface in the roof's plane or below it
casts no shadow, and one that is 0.01 mm above blocks all of the sun. Ray tracing can't tell such
heights apart. So each of these surfaces is moved clearly below the roof, and any part of it that
shades the roof in EnergyPlus is placed clearly above.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cosim.building.idf.roof_surfaces import IdfRoofSurface
from cosim.scene.coplanar_roofs import FLUSH_M, clip_polygon, plane_axes, project_outlines
from cosim.scene.geometry import area_vector
from cosim.scene.ray_tracing import RAY_OFFSET_M

_CLEARANCE_M = 2 * RAY_OFFSET_M
"""Clearance [m]: above the origins of the roof's rays, and below the lowest module."""
_MIN_OVERLAP_M = 0.01
"""An eave that overlaps the roof by less than this [m] counts as adjoining it."""
_IN_FRONT_TOLERANCE_M3 = 0.0003
"""The tolerance of CHKGSS, in EnergyPlus's SolarShading module."""
_COLLINEAR_RAD = 1e-6
"""EnergyPlus drops a vertex at which the outline turns by less than this angle."""


class SeparatedSurface(NamedTuple):
    """A surface after it has been moved clear of the roofs."""

    parts: list[np.ndarray]
    """The vertices [m] of each polygon that replaces the surface."""
    shaded_roofs: list[str]
    """The roofs that it is flush with and that it shades in EnergyPlus."""


class RoofPlanes:
    """The planes of a model's roof surfaces, from their unrounded vertices.

    A roof may be slightly warped. As in EnergyPlus, its plane has its mean normal and passes
    through its second vertex.
    """

    def __init__(self, roofs: Sequence[IdfRoofSurface]) -> None:
        self._names = [roof.name for roof in roofs]
        self._corners = [_without_collinear(roof.corners) for roof in roofs]
        normals = np.array([area_vector(corners) for corners in self._corners])
        self._normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        heights_m = [c @ normal for c, normal in zip(self._corners, self._normals, strict=True)]
        self._plane_m, self._lowest_m, self._highest_m = np.transpose(
            [(heights[1], heights.min(), heights.max()) for heights in heights_m]
        )

    def separate(self, corners: np.ndarray, casts_shade: bool) -> SeparatedSurface:
        """Move a surface clear of the roofs that it is flush with, if there are any."""
        heights_m = corners @ self._normals.T
        is_near = (heights_m >= self._lowest_m - FLUSH_M) & (heights_m <= self._highest_m + FLUSH_M)
        near = np.flatnonzero(is_near.all(axis=0)).tolist()
        flush = [roof_index for roof_index in near if self._overlaps(corners, roof_index)]
        if not flush:
            return SeparatedSurface([corners], [])
        depth_m = max((heights_m - self._lowest_m)[:, flush].max() + _CLEARANCE_M, 0)
        separated = SeparatedSurface([corners - depth_m * self._normals[flush[0]]], [])
        if not casts_shade:
            return separated
        for roof_index in flush:
            if parts := self._shading_parts(_without_collinear(corners), roof_index):
                separated.parts.extend(parts)
                separated.shaded_roofs.append(self._names[roof_index])
        return separated

    def _overlaps(self, corners: np.ndarray, roof_index: int) -> bool:
        roof, surface = project_outlines(
            self._normals[roof_index], self._corners[roof_index], corners
        )
        return bool(shapely.intersection(roof.buffer(-_MIN_OVERLAP_M), surface).area)

    def _shading_parts(self, corners: np.ndarray, roof_index: int) -> list[np.ndarray]:
        """Return the parts of a surface that shade a roof in EnergyPlus, lifted clear of it."""
        roof, normal = self._corners[roof_index], self._normals[roof_index]
        # EnergyPlus gives a shading surface a mirror image, so either side can face the roof.
        faces_roof = _is_in_front(roof, corners) or _is_in_front(roof, corners[::-1])
        if not (faces_roof and _is_in_front(corners, roof)):
            return []
        above = clip_polygon(corners, (corners @ normal - self._plane_m[roof_index]).round(9))
        if len(above) < 3 or not self._overlaps(above, roof_index):
            return []
        shaded = shapely.get_parts(shapely.intersection(*project_outlines(normal, roof, above)))
        lift = (self._highest_m[roof_index] + _CLEARANCE_M) * normal
        return [
            shapely.get_coordinates(part.exterior)[:-1] @ plane_axes(normal) + lift
            for part in shaded
            if isinstance(part, shapely.Polygon)
        ]


def _is_in_front(points: np.ndarray, surface: np.ndarray) -> bool:
    """Test, like EnergyPlus, whether any point is in front of a surface's first three vertices."""
    first, second, third = surface[:3]
    volumes_m3 = (points - second) @ np.cross(third - second, first - second)
    return bool(volumes_m3.max() > _IN_FRONT_TOLERANCE_M3)


def _without_collinear(corners: np.ndarray) -> np.ndarray:
    """Remove repeated and collinear vertices, as EnergyPlus does."""
    corners = corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)]
    edges = np.roll(corners, -1, axis=0) - corners
    edges /= np.linalg.norm(edges, axis=1, keepdims=True)
    turns = np.linalg.norm(np.cross(np.roll(edges, 1, axis=0), edges), axis=1) > _COLLINEAR_RAD
    return corners[turns] if turns.sum() > 2 else corners
