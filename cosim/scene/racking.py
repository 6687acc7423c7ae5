"""How modules are mounted, and where that puts them on one plane."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from cosim.scene.geometry import Geometry, Roof
from cosim.scene.planes import Plane, flush_axes, level_axes
from cosim.scene.rows import Rows, Run

USUAL_GROUND_COVER_RATIO = {"rack": 0.4, "east-west": 0.85, "close": 1.0}
STEEPEST_FOR_RACKS_DEG = 75.0
_SHADOW_HEIGHTS = 10  # the longest shadow that counts, in module heights: that of a sun 6° high


@dataclass(frozen=True)
class Racking:
    """Angles are in degrees. What is None follows from the roof and the count."""

    along_m: float
    """A module's side along its row."""
    up_m: float
    """Its side up the slope."""
    mounting: Literal["rack", "east-west", "close"] = "rack"
    tilt: float = 30
    azimuth: float = 180
    clearance_m: float = 0.3
    """Under the lowest corner."""
    ground_cover_ratio: float | None = None
    rows: int | None = None
    setback_m: float = 0
    """From the roof's edge. Below 0, modules may reach over it."""
    obstacle_setback_m: float | None = 0
    """None ignores obstacles."""
    centre: tuple[float | None, float | None] = (None, None)
    """Of the field: east and north."""

    @property
    def ratio(self) -> float:
        usual = USUAL_GROUND_COVER_RATIO[self.mounting]
        return usual if self.mounting == "close" else self.ground_cover_ratio or usual


class Site:
    """One plane with one racking. A slot holds a module, or two that lean together."""

    def __init__(self, geometry: Geometry, roofs: tuple[Roof, ...], racking: Racking) -> None:
        self.racking, self.copies, azimuth = racking, roofs[0].copies, racking.azimuth
        steep = roofs[0].normal[2] < math.cos(math.radians(STEEPEST_FOR_RACKS_DEG))
        self.is_flush = racking.mounting == "close" or steep
        self.per_slot = 2 if racking.mounting == "east-west" and not self.is_flush else 1
        if self.per_slot == 2 and 45 < (azimuth + 90) % 180 < 135:  # the azimuth is the ridge's
            azimuth = (azimuth - 90) % 180  # the first of a pair faces east in both hemispheres
        axes = flush_axes(roofs, azimuth) if self.is_flush else level_axes(roofs[0].normal, azimuth)
        self.plane = Plane(geometry, roofs, axes)

    @property
    def room(self) -> int:
        """The most modules that fit, on all copies."""
        return int(self._rows.room * self.per_slot * self.copies)

    def place(self, count: int) -> tuple[np.ndarray, dict[str, float]]:
        """The corners of the modules on one copy, row by row, and each roof's share of them.

        A roof that carries none is listed only if it is in reach of their shadows.
        """
        placed = math.ceil(count / self.copies)
        runs = self._rows.field(math.ceil(placed / self.per_slot))
        length = self.racking.along_m
        starts = [
            np.column_stack([run.a + length * np.arange(run.slots), np.full(run.slots, run.b)])
            for run in runs
        ]
        on_plane = self.plane.origin + np.concatenate(starts) @ self.plane.axes[:2]
        return (on_plane[:, None, None] + self._slot).reshape(-1, 4, 3)[:placed], self._shares(runs)

    @cached_property
    def _slot(self) -> np.ndarray:
        """The corners of a slot's modules, from its own corner on the plane."""
        racking, (along, across, lift) = self.racking, self.plane.axes
        tilt = 0 if self.is_flush else math.radians(racking.tilt)
        if not self.is_flush:  # the rails follow the roof, so that a row is one plane
            across = across * [1, 1, 0]
        side, back = racking.along_m * along, racking.up_m * math.cos(tilt) * across
        up = back + racking.up_m * math.sin(tilt) * np.cross(along, across)
        modules = np.array(
            [[0 * side, side, side + up, up], [side + 2 * back, 2 * back, up, side + up]]
        )
        modules = modules[: self.per_slot]
        lowest_m = self.plane.coordinates(self.plane.origin + modules)[..., 2].min()
        return modules + (racking.clearance_m - lowest_m) * lift

    @cached_property
    def _extent(self) -> tuple[float, float]:
        """A slot's depth across the rows, and its top above the plane."""
        _, depth, top_m = self.plane.coordinates(self.plane.origin + self._slot).max(axis=(0, 1))
        return max(depth, 0.01), top_m

    @cached_property
    def _rows(self) -> Rows:
        racking, plane, (depth, top_m) = self.racking, self.plane, self._extent
        pitch_m = self.per_slot * racking.up_m / (1 if self.is_flush else racking.ratio)
        middle = shapely.get_coordinates(plane.outline.centroid)[0]
        point = plane.origin + middle @ plane.axes[:2]
        moved = [
            0 if to is None else to - at for to, at in zip(racking.centre, point, strict=False)
        ]
        if any(moved):
            middle = middle + np.linalg.lstsq(plane.axes[:2, :2].T, moved, rcond=None)[0]
        return Rows(
            plane.free(racking.setback_m, racking.obstacle_setback_m, top_m),
            (racking.along_m, depth),
            pitch_m / float(np.linalg.norm(plane.axes[1])),
            tuple(middle),
            racking.rows,
        )

    def _shares(self, runs: list[Run]) -> dict[str, float]:
        a, b, slots = np.array(runs).T
        footprints = shapely.box(a, b, a + slots * self.racking.along_m, b + self._extent[0])
        areas = np.array(
            [shapely.area(shapely.intersection(footprints, s)).sum() for s in self.plane.shapes]
        )
        areas[areas < 1e-3 * areas.max()] = 0  # a sliver, from rounding
        shares = areas / areas.sum() if areas.any() else np.eye(len(areas))[0]
        reach_m = _SHADOW_HEIGHTS * self._extent[1]
        return {
            roof.name: float(share)
            for roof, shape, share in zip(self.plane.roofs, self.plane.shapes, shares, strict=True)
            if share or (roof.sunny and shapely.dwithin(footprints, shape, reach_m).any())
        }
