"""The layout of an array: the position of every module, and the roofs that carry them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from cosim.diagnostics import Note
from cosim.read_only import freeze_fields, read_only
from cosim.scene.geometry import Geometry, tilt_and_azimuth
from cosim.scene.racking import Racking

SUBARRAY_TOLERANCE_DEG = 2.0  # Modules whose normals are this close form one subarray.
_JOINT_M = 0.02  # Modules within twice this distance of each other share one air gap.


class HostRoof(NamedTuple):
    """A roof's part in a layout."""

    plane: int
    """The number of the plane that the roof lies in."""
    module_fraction: float
    """The fraction of that plane's modules that the roof carries."""


@dataclass(frozen=True, eq=False)
class ModuleLayout:
    """The position of every module. It can't be changed.

    Modules with the same tilt and azimuth form a subarray, and share one heat balance.
    """

    geometry: Geometry
    racking: Racking
    """The racking as built, with the row spacing and the setback that made the modules fit."""
    corners: np.ndarray
    """Each module's four corners [m], counterclockwise from the lower left as seen from the front.
    """
    weights: np.ndarray
    """The number of real modules that each represents: more than 1 on a roof with copies."""
    planes: np.ndarray
    """The number of the roof plane that each module is on."""
    host_roofs: Mapping[str, HostRoof]
    """By name, the roofs that carry modules, and those in their planes that the modules shade."""
    notes: tuple[Note, ...] = ()
    named_roofs: tuple[str, ...] = ()
    """The roofs that the scenario names. Only a layout without modules keeps them."""

    def __post_init__(self) -> None:
        # Cases share one layout, and the irradiance is cached by it.
        freeze_fields(self)

    @property
    def count(self) -> int:
        """The number of real modules."""
        return round(self.weights.sum())

    @property
    def module_area_m2(self) -> float:
        """The area of one module [m²]."""
        return self.racking.along_m * self.racking.up_m

    @cached_property
    def normals(self) -> np.ndarray:
        """The unit normal of each module's front."""
        first, second, _, last = self.corners.transpose(1, 0, 2)
        return read_only(np.cross(second - first, last - first) / self.module_area_m2)

    @cached_property
    def subarray_modules(self) -> tuple[np.ndarray, ...]:
        """For each subarray, the indices of its modules."""
        remaining, groups = np.arange(len(self.corners)), []
        while remaining.size:
            is_parallel = self.normals[remaining] @ self.normals[remaining[0]] >= math.cos(
                math.radians(SUBARRAY_TOLERANCE_DEG)
            )
            groups.append(read_only(remaining[is_parallel]))
            remaining = remaining[~is_parallel]
        return tuple(groups)

    @property
    def orientations(self) -> list[tuple[float, float]]:
        """The tilt and azimuth [°] of each subarray, or the racking's if there is no module."""
        angles = [
            tilt_and_azimuth(self.normals[module_indices].mean(axis=0))
            for module_indices in self.subarray_modules
        ]
        return angles or [(self.racking.tilt, self.racking.azimuth)]

    def covered_area_and_perimeter(self, module_indices: np.ndarray) -> tuple[float, float]:
        """Return the area [m²] and the perimeter [m] that these parallel modules cover together."""
        edges = self.corners[module_indices[0], [1, 3]] - self.corners[module_indices[0], 0]
        flat = (
            self.corners[module_indices] @ (edges / np.linalg.norm(edges, axis=1, keepdims=True)).T
        )
        boxes = shapely.box(*(flat.min(axis=1) - _JOINT_M).T, *(flat.max(axis=1) + _JOINT_M).T)
        planes = self.planes[module_indices]
        covered = [shapely.union_all(boxes[planes == plane]) for plane in np.unique(planes)]
        return shapely.area(covered).sum(), shapely.length(covered).sum()
