"""Roofs that lie in one plane, and the part of it that is free for modules."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from cosim.scene.geometry import Geometry, Outline, Panel, Roof, area_vector

SAME_WAY_DEG = 10.0
_SAME_PLANE_DEG, _SAME_PLANE_M = 1.0, 0.05
FLUSH_M = 0.03  # modules may stand over what rises less than this from a roof
HEADROOM_M = 1.5  # assumed; modules stand under nothing lower
_SEAM_M = 0.01  # a slit between two roofs that is no gap
_ROUNDING_M = 1e-4  # of a model's corners
_EQUAL = 1e-4  # areas that differ by a smaller share are equal, and the model's order decides


@dataclass(frozen=True, eq=False)
class Plane:
    """Coordinates on it are `a` along the rows, `b` across them, and a height."""

    geometry: Geometry
    roofs: tuple[Roof, ...]
    axes: np.ndarray
    """A row for each of the three: where a step of 1 leads. The first two lie in the plane."""

    @property
    def origin(self) -> np.ndarray:
        return np.array(self.roofs[0].outline[0])

    def coordinates(self, points: Outline | np.ndarray) -> np.ndarray:
        return (points - self.origin) @ self._inverse

    @cached_property
    def shapes(self) -> list[shapely.Geometry]:
        """Each roof's outline."""
        return [self._shape(roof.outline) for roof in self.roofs]

    @cached_property
    def outline(self) -> shapely.Geometry:
        return _joined(self.shapes)

    @cached_property
    def panels(self) -> dict[Panel, shapely.Geometry]:
        """The model's own panels that lie on these roofs or stand above them, with their plans."""
        plans = {}
        for panel in self.geometry.panels:
            points = self.coordinates(panel.outline)
            points = part_above(points, points[:, 2] + _SAME_PLANE_M)
            if len(points) > 2:
                plans[panel] = _plan(points)
        inside = _grown(self.outline, -_SAME_PLANE_M)
        return {panel: plan for panel, plan in plans.items() if plan.intersects(inside)}

    @cached_property
    def low_shading(self) -> list[str]:
        """The shading surfaces that lie over these roofs, too low for modules to stand under."""
        inside = _grown(self.outline, -_SAME_PLANE_M)
        return [
            sheet.name
            for sheet in self.geometry.obstacles
            if sheet.kind == "shading"
            and (plan := self._blocked(sheet.outline, HEADROOM_M)) is not None
            and plan.intersection(inside).area
        ]

    def free(
        self, setback_m: float, from_obstacles_m: float | None, top_m: float
    ) -> shapely.Geometry:
        """Where modules this high can stand. With no distance from obstacles, those are ignored."""
        region = _grown(self.outline, 1e-4 - setback_m)
        if from_obstacles_m is None:
            return region
        blocked = shapely.buffer(
            [*self._in_the_way(max(top_m, HEADROOM_M)), *self.panels.values()],
            max(from_obstacles_m, _SEAM_M),
            cap_style="square",
            join_style="mitre",
        )
        return region.difference(shapely.union_all(blocked))

    @cached_property
    def _inverse(self) -> np.ndarray:
        return np.linalg.inv(self.axes)

    def _shape(self, outline: Outline) -> shapely.Geometry:
        return shapely.make_valid(shapely.Polygon(self.coordinates(outline)[:, :2]))

    def _in_the_way(self, top_m: float) -> Iterator[shapely.Geometry]:
        yield from (self._shape(opening) for roof in self.roofs for opening in roof.openings)
        geometry, own = self.geometry, {roof.name for roof in self.roofs}
        low = {o.name for o in geometry.added if self.coordinates(o.outline)[:, 2].min() < top_m}
        standing = *geometry.obstacles, *(o for o in geometry.added if o.name in low)
        sheets = [(o.outline, o.kind != "shading") for o in standing]
        for outline, solid in [
            *sheets,
            *((r.outline, True) for r in geometry.roofs if r.name not in own),
        ]:
            # Modules may stand under a canopy, but not inside a storey or a box.
            if (plan := self._blocked(outline, None if solid else top_m)) is not None:
                yield plan

    def _blocked(self, outline: Outline, top_m: float | None) -> shapely.Geometry | None:
        """The plan of the part of a surface that rises from the plane, up to any given height."""
        points = self.coordinates(outline)
        if points[:, 2].max() <= FLUSH_M:
            return None
        points = part_above(points, points[:, 2] - FLUSH_M)
        if top_m is not None:
            points = part_above(points, top_m - points[:, 2])
        return _plan(points) if len(points) > 2 else None


def coplanar(roofs: Sequence[Roof]) -> list[tuple[Roof, ...]]:
    """The roofs in sets that are one plane, the largest first."""
    sets: list[list[Roof]] = []
    for roof in sorted(roofs, key=lambda roof: -roof.area_m2):
        fitting = (
            others
            for others in sets
            if roof.copies == others[0].copies
            and alike(roof.normal, others[0].normal, _SAME_PLANE_DEG)
            and np.abs(np.subtract(roof.outline, others[0].outline[0]) @ others[0].normal).max()
            < _SAME_PLANE_M
        )
        if (found := next(fitting, None)) is None:
            sets.append([roof])
        else:
            found.append(roof)
    position = {roof.name: at for at, roof in enumerate(roofs)}
    sets.sort(key=lambda plane: min(position[roof.name] for roof in plane))
    areas_m2, planes = [sum(roof.area_m2 * roof.copies for roof in plane) for plane in sets], []
    while sets:
        at = _first_largest(np.array(areas_m2))
        planes.append(tuple(sets.pop(at)))
        del areas_m2[at]
    return planes


def facing_best(roofs: Sequence[Roof], facing: np.ndarray) -> list[Roof]:
    """The roofs that face one way and have most area, favouring the way that the array faces."""
    roofs = [roof for roof in roofs if roof.sunny] or roofs
    normals = np.array([roof.normal for roof in roofs])
    same_way = normals @ normals.T >= math.cos(math.radians(SAME_WAY_DEG))
    merit = [r.area_m2 * r.copies * max(r.normal @ facing, 0.01) ** 2 for r in roofs]
    best = same_way[_first_largest(same_way @ merit)]
    return [roof for roof, fits in zip(roofs, best, strict=True) if fits]


def _first_largest(values: np.ndarray) -> int:
    return int(np.argmax(values >= (1 - _EQUAL) * values.max()))


def alike(normal: np.ndarray, other: np.ndarray, within_deg: float) -> bool:
    return bool(normal @ other >= math.cos(math.radians(within_deg)))


def level_axes(normal: np.ndarray, azimuth: float) -> np.ndarray:
    """For racks, which are laid out in plan: rows across the azimuth, and heights straight up."""
    sin, cos = math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))
    axes = np.array([[-cos, sin, 0], [-sin, -cos, 0], [0, 0, 1]])
    axes[:2, 2] = -axes[:2] @ normal / normal[2]
    axes[0] /= np.linalg.norm(axes[0])  # so that a row's length is that along the roof
    return axes


def flush_axes(roofs: Sequence[Roof], azimuth: float) -> np.ndarray:
    """For modules that lie on a plane: level rows, which on a flat one follow its longest edge."""
    normal = roofs[0].normal
    along = np.cross([0, 0, 1], normal)
    if alike(normal, np.array([0, 0, 1]), 3):
        edges = _longest_edges(roofs)
        turns = np.vstack([edges, -edges, np.cross(normal, edges), np.cross(edges, normal)])
        along = turns[(turns @ level_axes(normal, azimuth)[0]).argmax()]
    along = along / np.linalg.norm(along)
    return np.array([along, np.cross(normal, along), normal])


def _longest_edges(roofs: Sequence[Roof]) -> np.ndarray:
    """Unit vectors along the longest edges of the outline that these level roofs have together."""
    plans = [shapely.make_valid(shapely.Polygon(np.array(roof.outline)[:, :2])) for roof in roofs]
    rings = shapely.get_exterior_ring(shapely.get_parts(_joined(plans).simplify(_SEAM_M)))
    edges = np.vstack([np.diff(shapely.get_coordinates(ring), axis=0) for ring in rings])
    lengths_m = np.linalg.norm(edges, axis=1)
    edges, normal = edges[lengths_m > lengths_m.max() - _SEAM_M], roofs[0].normal
    edges = np.column_stack([edges, -edges @ normal[:2] / normal[2]])
    return edges / np.linalg.norm(edges, axis=1, keepdims=True)


def triangles(outline: Outline, holes: Sequence[Outline] = ()) -> np.ndarray:
    """A plane polygon as triangles: an array of their corners."""
    points, normal = np.array(outline, float), area_vector(outline)
    edges = np.roll(points, -1, axis=0) - points
    if not holes and (np.cross(edges, np.roll(edges, -1, axis=0)) @ normal >= 0).all():  # convex
        return points[[[0, at, at + 1] for at in range(1, len(points) - 1)]]
    along = edges[np.linalg.norm(edges, axis=1).argmax()]
    axes = np.array([along, np.cross(normal, along)])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    shape, *cut = (shapely.Polygon((np.array(o) - points[0]) @ axes.T) for o in (outline, *holes))
    shape = shapely.make_valid(shape).difference(shapely.union_all(shapely.make_valid(cut)))
    flat = shapely.get_coordinates(shapely.constrained_delaunay_triangles(shape))
    return points[0] + flat.reshape(-1, 4, 2)[:, :3] @ axes


def plane_axes(normal: np.ndarray) -> np.ndarray:
    """Two unit vectors at right angles to a unit normal and to each other."""
    along = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
    return np.array([along, np.cross(normal, along)]) / np.linalg.norm(along)


def in_plane(normal: np.ndarray, *outlines: Outline | np.ndarray) -> list[shapely.Geometry]:
    """Outlines as they are seen along a unit normal, as polygons in metres on `plane_axes`."""
    axes = plane_axes(normal)
    return [shapely.make_valid(shapely.Polygon(outline @ axes.T)) for outline in outlines]


def part_above(corners: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """The part of a polygon in which the height, given at each corner, is at least 0."""
    kept = []
    for at, (corner, height) in enumerate(zip(corners, heights, strict=True)):
        after = (at + 1) % len(corners)
        if height >= 0:
            kept.append(corner)
        if (height >= 0) != (heights[after] >= 0):
            kept.append(corner + (corners[after] - corner) * height / (height - heights[after]))
    return np.reshape(kept, (-1, 3))


def _plan(corners: np.ndarray) -> shapely.Geometry:
    """A polygon from above. An upright one is a line: a sliver would grow spikes at its ends."""
    flat = corners[:, :2]
    polygon = shapely.make_valid(shapely.Polygon(flat))
    start = flat[np.linalg.norm(flat - flat[0], axis=1).argmax()]
    line = shapely.LineString([start, flat[np.linalg.norm(flat - start, axis=1).argmax()]])
    is_upright = shapely.distance(line, shapely.points(flat)).max() < _SEAM_M
    return line if is_upright else polygon


def _joined(shapes: Sequence[shapely.Geometry]) -> shapely.Geometry:
    """The union of roofs, without the slits between them and without the ends of their seams."""
    grown = shapely.union_all([_grown(shape, _SEAM_M) for shape in shapes])
    # An acute corner leaves several points in one place, and an edge of no length has no normal.
    return _grown(grown.simplify(_ROUNDING_M), -_SEAM_M).simplify(_ROUNDING_M)


def _grown(shape: shapely.Geometry, by_m: float) -> shapely.Geometry:
    return shape.buffer(by_m, join_style="mitre")
