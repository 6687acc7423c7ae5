"""The mounting system, and the positions that it gives the modules on one roof plane."""

import math
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Literal

import numpy as np
import shapely

from cosim.scene.coplanar_roofs import CoplanarRoofs, flush_axes, rack_axes
from cosim.scene.geometry import Geometry, RoofSurface
from cosim.scene.row_fitting import RowFitter, RowSegment

DEFAULT_GROUND_COVER_RATIO = MappingProxyType({"rack": 0.4, "east-west": 0.85, "close": 1.0})
STEEPEST_FOR_RACKS_DEG = 75.0
# The longest shadow that counts, in module heights. It is that of a sun 6° above the horizon.
_SHADOW_HEIGHTS = 10


@dataclass(frozen=True)
class Racking:
    """How the modules are mounted. Angles are in degrees, and lengths in metres.

    A value of None is chosen from the roof and the number of modules.
    """

    along_m: float
    """The length of a module's side along its row."""
    up_m: float
    """The length of a module's side up its slope: pvlib's collector width."""
    mounting: Literal["rack", "east-west", "close"] = "rack"
    tilt: float = 30
    azimuth: float = 180
    clearance_m: float = 0.3
    """The height of a module's lowest corner above the roof."""
    ground_cover_ratio: float | None = None
    rows: int | None = None
    setback_m: float = 0
    """The distance from the roof's edge. If it is negative, modules may overhang the edge."""
    obstacle_setback_m: float | None = 0
    """The distance from obstacles. With None, obstacles are ignored."""
    centre: tuple[float | None, float | None] = (None, None)
    """The preferred centre of the array: east and north."""

    @property
    def effective_gcr(self) -> float:
        """The ground cover ratio in effect [-]: the stated one, or the mounting's default."""
        if self.mounting == "close" or not self.ground_cover_ratio:
            return DEFAULT_GROUND_COVER_RATIO[self.mounting]
        return self.ground_cover_ratio


class MountingPlane:
    """One roof plane with one racking. A slot holds one module, or an east-west pair."""

    def __init__(
        self, geometry: Geometry, roofs: tuple[RoofSurface, ...], racking: Racking
    ) -> None:
        self.racking, self.copies, azimuth = racking, roofs[0].copies, racking.azimuth
        steep = roofs[0].normal[2] < math.cos(math.radians(STEEPEST_FOR_RACKS_DEG))
        self.is_flush = racking.mounting == "close" or steep
        self.modules_per_slot = 2 if racking.mounting == "east-west" and not self.is_flush else 1
        if self.modules_per_slot == 2 and 45 < (azimuth + 90) % 180 < 135:
            # The azimuth is that of the ridge. A pair's first module always faces east.
            azimuth = (azimuth - 90) % 180
        axes = flush_axes(roofs, azimuth) if self.is_flush else rack_axes(roofs[0].normal, azimuth)
        self.plane = CoplanarRoofs(geometry, roofs, axes)

    @property
    def capacity(self) -> int:
        """The largest number of modules that fit, on all copies of the roof together."""
        return int(self._row_fitter.capacity * self.modules_per_slot * self.copies)

    def place(self, count: int) -> tuple[np.ndarray, dict[str, float]]:
        """Place `count` modules. Return their corners [m] and each roof's fraction of them.

        The corners are those on one copy of the roof, row by row. A roof that carries no module is
        listed only if their shadows can reach it.
        """
        per_copy = math.ceil(count / self.copies)
        segments = self._row_fitter.fit(math.ceil(per_copy / self.modules_per_slot))
        length = self.racking.along_m
        starts = [
            np.column_stack(
                [segment.a + length * np.arange(segment.slots), np.full(segment.slots, segment.b)]
            )
            for segment in segments
        ]
        on_plane = self.plane.origin + np.concatenate(starts) @ self.plane.axes[:2]
        corners = (on_plane[:, None, None] + self._slot_corners).reshape(-1, 4, 3)
        return corners[:per_copy], self._roof_fractions(segments)

    @cached_property
    def _slot_corners(self) -> np.ndarray:
        """The corners of one slot's modules [m], relative to the slot's corner on the plane."""
        racking, (along, across, height_axis) = self.racking, self.plane.axes
        tilt = 0 if self.is_flush else math.radians(racking.tilt)
        if not self.is_flush:  # The rails follow the roof, so that a row stays in one plane.
            across = across * [1, 1, 0]
        along_edge, depth_edge = racking.along_m * along, racking.up_m * math.cos(tilt) * across
        slope_edge = depth_edge + racking.up_m * math.sin(tilt) * np.cross(along, across)
        modules = np.array(
            [
                [0 * along_edge, along_edge, along_edge + slope_edge, slope_edge],
                [along_edge + 2 * depth_edge, 2 * depth_edge, slope_edge, along_edge + slope_edge],
            ]
        )
        modules = modules[: self.modules_per_slot]
        lowest_m = self.plane.coordinates(self.plane.origin + modules)[..., 2].min()
        return modules + (racking.clearance_m - lowest_m) * height_axis

    @cached_property
    def _slot_extent(self) -> tuple[float, float]:
        """A slot's depth across the rows, and the height of its top above the plane [m]."""
        _, depth, top_m = self.plane.coordinates(self.plane.origin + self._slot_corners).max(
            axis=(0, 1)
        )
        return max(depth, 0.01), top_m

    @cached_property
    def _row_fitter(self) -> RowFitter:
        racking, plane, (depth, top_m) = self.racking, self.plane, self._slot_extent
        pitch_m = (
            self.modules_per_slot * racking.up_m / (1 if self.is_flush else racking.effective_gcr)
        )
        middle = shapely.get_coordinates(plane.outline.centroid)[0]
        centroid = plane.origin + middle @ plane.axes[:2]
        offset = [
            0 if wanted is None else wanted - actual
            for wanted, actual in zip(racking.centre, centroid, strict=False)
        ]
        if any(offset):
            middle = middle + np.linalg.lstsq(plane.axes[:2, :2].T, offset, rcond=None)[0]
        return RowFitter(
            plane.free_region(racking.setback_m, racking.obstacle_setback_m, top_m),
            (racking.along_m, depth),
            pitch_m / float(np.linalg.norm(plane.axes[1])),
            tuple(middle),
            racking.rows,
        )

    def _roof_fractions(self, segments: list[RowSegment]) -> dict[str, float]:
        a, b, slots = np.array(segments).T
        footprints = shapely.box(a, b, a + slots * self.racking.along_m, b + self._slot_extent[0])
        areas = np.array(
            [
                shapely.area(shapely.intersection(footprints, shape)).sum()
                for shape in self.plane.shapes
            ]
        )
        areas[areas < 1e-3 * areas.max()] = 0  # Such a sliver comes from rounding.
        shares = areas / areas.sum() if areas.any() else np.eye(len(areas))[0]
        reach_m = _SHADOW_HEIGHTS * self._slot_extent[1]
        return {
            roof.name: float(share)
            for roof, shape, share in zip(self.plane.roofs, self.plane.shapes, shares, strict=True)
            if share or (roof.sunny and shapely.dwithin(footprints, shape, reach_m).any())
        }
