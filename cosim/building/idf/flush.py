"""Surfaces that are drawn in a roof's own plane, or within a few centimetres of it.

EnergyPlus's shadows have no tolerance: a shading surface in the roof's plane or below it casts
none, and one that is 0.01 mm above takes all of the sun. Rays can't tell such heights apart, so
each of these surfaces is moved clearly under the roof, and any part of it that shades the roof in
EnergyPlus is put clearly above.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cosim.building.idf.surfaces import Surface
from cosim.scene.geometry import area_vector
from cosim.scene.planes import FLUSH_M, in_plane, part_above, plane_axes
from cosim.scene.rays import LIFT_M

_CLEAR_M = 2 * LIFT_M  # beyond where rays start from the roof, and under the lowest module
_EDGE_M = 0.01  # eaves that reach no further over the roof only adjoin it
_ENGINE_TOLERANCE_M3 = 0.0003  # of CHKGSS, in EnergyPlus's SolarShading module
_STRAIGHT_RAD = 1e-6  # EnergyPlus drops a vertex at which the outline turns by less


class Separated(NamedTuple):
    parts: list[np.ndarray]
    """The corners of each polygon that takes the surface's place."""
    shaded_roofs: list[str]
    """The roofs that it lies on, if EnergyPlus takes their sun there."""


class RoofPlanes:
    """The planes of a model's roofs, from corners that are not rounded.

    A roof may be slightly warped. Its plane has its mean normal and goes through its second
    vertex, as in EnergyPlus.
    """

    def __init__(self, roofs: Sequence[Surface]) -> None:
        self._names = [roof.name for roof in roofs]
        self._corners = [_without_collinear(roof.corners) for roof in roofs]
        normals = np.array([area_vector(corners) for corners in self._corners])
        self._normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        levels_m = [c @ normal for c, normal in zip(self._corners, self._normals, strict=True)]
        self._plane_m, self._lowest_m, self._highest_m = np.transpose(
            [(levels[1], levels.min(), levels.max()) for levels in levels_m]
        )

    def separate(self, corners: np.ndarray, casts_shade: bool) -> Separated:
        """Move a surface off the roofs that it is flush with. Any other stays where it is."""
        levels_m = corners @ self._normals.T
        is_near = (levels_m >= self._lowest_m - FLUSH_M) & (levels_m <= self._highest_m + FLUSH_M)
        near = np.flatnonzero(is_near.all(axis=0)).tolist()
        if not (flush := [at for at in near if self._overlaps(corners, at)]):
            return Separated([corners], [])
        depth_m = max((levels_m - self._lowest_m)[:, flush].max() + _CLEAR_M, 0)
        separated = Separated([corners - depth_m * self._normals[flush[0]]], [])
        for at in flush:
            if casts_shade and (parts := self._shading_parts(_without_collinear(corners), at)):
                separated.parts.extend(parts)
                separated.shaded_roofs.append(self._names[at])
        return separated

    def _overlaps(self, corners: np.ndarray, at: int) -> bool:
        roof, surface = in_plane(self._normals[at], self._corners[at], corners)
        return bool(shapely.intersection(roof.buffer(-_EDGE_M), surface).area)

    def _shading_parts(self, corners: np.ndarray, at: int) -> list[np.ndarray]:
        """The parts of a surface that shade this roof in EnergyPlus, lifted clear of the roof."""
        roof, normal = self._corners[at], self._normals[at]
        # EnergyPlus gives a shading surface a mirror image, so either side can face the roof.
        faces_roof = _is_in_front(roof, corners) or _is_in_front(roof, corners[::-1])
        if not (faces_roof and _is_in_front(corners, roof)):
            return []
        above = part_above(corners, (corners @ normal - self._plane_m[at]).round(9))
        if len(above) < 3 or not self._overlaps(above, at):
            return []
        shaded = shapely.get_parts(shapely.intersection(*in_plane(normal, roof, above)))
        lift = (self._highest_m[at] + _CLEAR_M) * normal
        return [
            shapely.get_coordinates(part.exterior)[:-1] @ plane_axes(normal) + lift
            for part in shaded
            if isinstance(part, shapely.Polygon)
        ]


def _is_in_front(points: np.ndarray, surface: np.ndarray) -> bool:
    """EnergyPlus's test: whether any point is in front of the surface's first three vertices."""
    first, second, third = surface[:3]
    volumes_m3 = (points - second) @ np.cross(third - second, first - second)
    return bool(volumes_m3.max() > _ENGINE_TOLERANCE_M3)


def _without_collinear(corners: np.ndarray) -> np.ndarray:
    """Without the vertices that EnergyPlus drops: repeated ones, and those on a straight edge."""
    corners = corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)]
    edges = np.roll(corners, -1, axis=0) - corners
    edges /= np.linalg.norm(edges, axis=1, keepdims=True)
    turns = np.linalg.norm(np.cross(np.roll(edges, 1, axis=0), edges), axis=1) > _STRAIGHT_RAD
    return corners[turns] if turns.sum() > 2 else corners
