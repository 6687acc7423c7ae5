"""Surfaces that are drawn in a roof's own plane, or within a few centimetres of it.

EnergyPlus's shadows have no tolerance: a shading surface in the roof's plane or below it casts
none, and one that is 0.01 mm above takes all of the sun. Rays can't tell such heights apart, so
each of these surfaces is moved clearly to the side of the roof on which EnergyPlus has it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from cosim.building.idf.surfaces import Surface
from cosim.scene.geometry import area_vector
from cosim.scene.planes import FLUSH_M, in_plane, part_above
from cosim.scene.rays import LIFT_M

_CLEAR_M = 2 * LIFT_M  # beyond where rays start from the roof, and under the lowest module
_EDGE_M = 0.01  # eaves that reach no further over the roof only adjoin it
# EnergyPlus lets a surface shade a roof if a corner's height above it, times the cross product of
# two of the roof's edges, is more than this (CHKGSS in its SolarShading module).
_ENGINE_TOLERANCE_M3 = 0.0003


class Separated(NamedTuple):
    parts: list[np.ndarray]
    """The corners of each polygon that takes the surface's place."""
    shaded_roof: str | None = None
    """The roof that it lies on, if EnergyPlus takes that roof's sun there."""


class RoofPlanes:
    """The planes of a model's roofs, from corners that are not rounded."""

    def __init__(self, roofs: Sequence[Surface]) -> None:
        self._roofs = roofs
        normals = np.array([area_vector(roof.corners) for roof in roofs])
        self._normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        self._offsets_m = np.einsum("ij,ij->i", self._normals, [r.corners[1] for r in roofs])

    def separate(self, corners: np.ndarray, casts_shade: bool) -> Separated:
        """Move a surface off the roof that it is flush with. Any other stays where it is."""
        heights_m = corners @ self._normals.T - self._offsets_m
        near = np.flatnonzero(np.abs(heights_m).max(axis=0) <= FLUSH_M).tolist()
        overlaps_m2 = {at: self._overlap_m2(corners, at) for at in near}
        if not any(overlaps_m2.values()):
            return Separated([corners])
        at = max(near, key=overlaps_m2.__getitem__)
        roof, normal, height_m = self._roofs[at], self._normals[at], heights_m[:, at]
        on_roof = corners - np.outer(height_m, normal)
        edges = np.diff(roof.corners[:3], axis=0)
        is_above = height_m.max() * np.linalg.norm(np.cross(*edges)) > _ENGINE_TOLERANCE_M3
        if not (casts_shade and is_above):
            return Separated([on_roof - _CLEAR_M * normal])
        parts = [
            part_above(on_roof, side * height_m) + side * _CLEAR_M * normal for side in (1, -1)
        ]
        return Separated([part for part in parts if len(part) > 2], roof.name)

    def _overlap_m2(self, corners: np.ndarray, at: int) -> float:
        roof, surface = in_plane(self._normals[at], self._roofs[at].corners, corners)
        return float(shapely.intersection(roof.buffer(-_EDGE_M), surface).area)
