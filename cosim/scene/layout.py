"""Where each module stands."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate

import numpy as np
import shapely

from cosim.errors import InputError
from cosim.notes import Caveat
from cosim.scene.geometry import Geometry, Roof, direction, orientation
from cosim.scene.planes import FLUSH_M, HEADROOM_M, SAME_WAY_DEG, coplanar, facing_best
from cosim.scene.racking import Racking, Site

MOST_MODULES = 1_000_000
_ONE_ASPECT_DEG = 2.0
_JOINT_M = 0.02  # modules within twice this of each other share one air gap
_AWAY_DEG = 100.0  # a pitched roof that faces further from the array's azimuth is left free


@dataclass(frozen=True, eq=False)
class Layout:
    """Modules that face the same way are one aspect, and share a heat balance."""

    geometry: Geometry
    racking: Racking
    """As it was built, with the spacing that fits."""
    corners: np.ndarray
    """For each module, four points: counterclockwise from its lower left, seen from the front."""
    weights: np.ndarray
    """How many real modules each stands for, on roofs with copies."""
    planes: np.ndarray
    """A number for the plane that each is on."""
    hosts: dict[str, tuple[int, float]]
    """The roofs that carry modules, and those beside them in their plane that the modules shade.
    Each has its plane, and its share of that plane's modules."""
    notes: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    """With no modules, the roofs that were named for them."""

    @property
    def count(self) -> int:
        return round(self.weights.sum())

    @property
    def module_m2(self) -> float:
        return self.racking.along_m * self.racking.up_m

    @cached_property
    def normals(self) -> np.ndarray:
        first, second, _, last = self.corners.transpose(1, 0, 2)
        return np.cross(second - first, last - first) / self.module_m2

    @cached_property
    def aspects(self) -> list[np.ndarray]:
        """For each aspect, the indices of its modules."""
        left, found = np.arange(len(self.corners)), []
        while left.size:
            same = self.normals[left] @ self.normals[left[0]] >= math.cos(
                math.radians(_ONE_ASPECT_DEG)
            )
            found.append(left[same])
            left = left[~same]
        return found

    @cached_property
    def orientations(self) -> list[tuple[float, float]]:
        """The tilt and azimuth of each aspect; with no modules, those that were asked for."""
        found = [orientation(self.normals[members].mean(axis=0)) for members in self.aspects]
        return found or [(self.racking.tilt, self.racking.azimuth)]

    def footprint(self, members: np.ndarray) -> tuple[float, float]:
        """The area [m²] and the length of the outline [m] that these parallel modules cover."""
        edges = self.corners[members[0], [1, 3]] - self.corners[members[0], 0]
        flat = self.corners[members] @ (edges / np.linalg.norm(edges, axis=1, keepdims=True)).T
        boxes = shapely.box(*(flat.min(axis=1) - _JOINT_M).T, *(flat.max(axis=1) + _JOINT_M).T)
        planes = self.planes[members]
        fields = [shapely.union_all(boxes[planes == plane]) for plane in np.unique(planes)]
        return shapely.area(fields).sum(), shapely.length(fields).sum()


@lru_cache(maxsize=64)
def lay_out(
    geometry: Geometry,
    racking: Racking,
    count: int | None,
    names: tuple[str, ...] = (),
    by_area: bool = False,
) -> Layout:
    """Place `count` modules, or with None as many as fit, on the roofs with these `names`.

    With no names, the roofs that face best come first. With `by_area`, a count for which their
    area is enough is placed even if that takes modules over the edge.
    """
    if count == 0:
        return Layout(
            geometry, racking, np.zeros((0, 4, 3)), np.zeros(0), np.zeros(0, int), {}, names=names
        )
    best, others = _roofs(geometry, racking, names)
    planes, more = coplanar(best), coplanar(others)
    notes = () if names else _on_full_roof(geometry, racking)
    by_area &= not _panels_on(best, geometry, racking)  # it would put modules through them

    def sites(
        racking: Racking, planes: Sequence[tuple[Roof, ...]] = (*planes, *more)
    ) -> list[Site]:
        return [Site(geometry, roofs, racking) for roofs in planes]

    if count is None:
        if not 0 < (count := sum(site.room for site in sites(racking))) <= MOST_MODULES:
            raise InputError(
                f'array.count = "fill": the roof has room for {count:,} modules.'
                + _say_obstacles([*best, *others], geometry, racking)
            )
        return _build(sites(racking), count, *notes)
    densest = replace(racking, ground_cover_ratio=racking.ground_cover_ratio or 1.0)
    for used in (planes, [*planes, *more]):
        if _fits(usual := sites(racking, used), count):
            return _build(usual, count, *notes)
        if _fits(sites(densest, used), count):
            ratio = _least(
                lambda ratio: _fits(sites(replace(racking, ground_cover_ratio=ratio), used), count),  # noqa: B023
                racking.ratio,
                1.0,
            )
            note = Caveat(f"To fit the roof, rows stand closer: ground cover ratio {ratio:.3f}.")
            closer = sites(replace(racking, ground_cover_ratio=ratio), used)
            return _build(closer, count, *notes, note)

    area_m2, module_m2 = sum(r.area_m2 * r.copies for r in best), racking.along_m * racking.up_m
    by_area_count = math.floor(area_m2 * densest.ratio / module_m2 * (1 + 1e-9)) * by_area
    room = sum(site.room for site in sites(densest))
    if count > by_area_count:
        over = f"{by_area_count} with some over its edge, and for " * (by_area_count > room)
        rows = f" in {racking.rows} rows" if racking.rows else ""
        raise InputError(
            f"array.count = {count}: the array doesn't fit its roof, which has room for "
            f"{over}{room} of these modules{rows}."
            + _say_obstacles([*best, *others], geometry, racking)
        )
    if racking.mounting == "close" and racking.rows:
        layout = lay_out(geometry, replace(racking, rows=None), count, names, by_area)
        return replace(
            layout, notes=(Caveat(f"The modules don't fit in {racking.rows} rows."), *layout.notes)
        )
    ratio = racking.ground_cover_ratio or min(max(racking.ratio, count * module_m2 / area_m2), 1)
    layout = _overhanging(
        lambda r: sites(r, planes), replace(racking, ground_cover_ratio=ratio), count, room
    )
    return replace(layout, notes=(*notes, *layout.notes))


def best_roofs(geometry: Geometry, racking: Racking) -> list[Roof]:
    """The roofs that face best, of those on which the model's own panels leave room."""
    return facing_best(_not_full(geometry, racking), direction(racking.tilt, racking.azimuth))


def _roofs(
    geometry: Geometry, racking: Racking, names: tuple[str, ...]
) -> tuple[list[Roof], list[Roof]]:
    """The roofs to use first, and those to go on with."""
    if names:
        return [roof for roof in geometry.roofs if roof.name in names], []
    x, y = racking.centre
    best = best_roofs(geometry, racking)
    if x is not None and y is not None and (under := geometry.roofs_under(x, y)):
        best = list(next(plane for plane in coplanar(geometry.roofs) if under[0] in plane))

    def suits(roof: Roof) -> bool:
        tilt, azimuth = orientation(roof.normal)
        away = abs((azimuth - racking.azimuth + 180) % 360 - 180) > _AWAY_DEG
        return roof.sunny and roof not in best and (tilt <= SAME_WAY_DEG or not away)

    return best, list(filter(suits, geometry.roofs))


def _not_full(geometry: Geometry, racking: Racking) -> Sequence[Roof]:
    """The roofs but those on which the model's own panels leave no room; all, if that is all."""
    if not geometry.panels:
        return geometry.roofs
    sites = (Site(geometry, plane, racking) for plane in coplanar(geometry.roofs))
    full = {roof for s in sites if s.plane.panels and not s.room for roof in s.plane.roofs}
    return [roof for roof in geometry.roofs if roof.sunny and roof not in full] or geometry.roofs


def _on_full_roof(geometry: Geometry, racking: Racking) -> tuple[str, ...]:
    """A note, if the model's own panels keep the modules off the roof that faces best."""
    if not geometry.panels:
        return ()
    best = facing_best(geometry.roofs, direction(racking.tilt, racking.azimuth))
    if set(best) & set(_not_full(geometry, racking)):
        return ()
    return (
        Caveat(
            f"The roof {best[0].name} faces best, but the model's own PV or solar collectors "
            "leave no room on it. The modules are on another roof: see cosim layout."
        ),
    )


def _panels_on(roofs: Sequence[Roof], geometry: Geometry, racking: Racking) -> list[str]:
    """The names of the model's own panels on these roofs."""
    sites = (Site(geometry, plane, racking) for plane in coplanar(roofs) if geometry.panels)
    return list(dict.fromkeys(panel.name for site in sites for panel in site.plane.panels))


def _say_obstacles(roofs: Sequence[Roof], geometry: Geometry, racking: Racking) -> str:
    """For a refusal: what of the user's model takes room on these roofs."""
    if names := _panels_on(roofs, geometry, racking):
        what = "the model's own PV or solar collectors"
    else:
        planes = (Site(geometry, plane, racking).plane for plane in coplanar(roofs))
        names = list(dict.fromkeys(name for plane in planes for name in plane.low_shading))
        what = f"shading surfaces that lie {100 * FLUSH_M:g} cm to {HEADROOM_M:g} m above it"
    if not names:
        return ""
    more = f" and {len(names) - 1} more" if names[1:] else ""
    return f" Modules keep off {what}: {names[0]}{more}."


def _fits(sites: list[Site], count: int) -> bool:
    return any(room >= count for room in accumulate(site.room for site in sites))


def _least(works: Callable[[float], bool], low: float, high: float) -> float:
    """The least value that works, to 0.005. `high` does."""
    while high - low > 0.005:
        middle = (low + high) / 2
        low, high = (low, middle) if works(middle) else (middle, high)
    return high


def _overhanging(
    sites: Callable[[Racking], list[Site]], racking: Racking, count: int, room: int
) -> Layout:
    """Place more modules than there is `room` for, as little over the edge as can be."""

    def reaching(over_m: float) -> list[Site]:
        return sites(replace(racking, setback_m=-over_m))

    through, most_m = "", max(racking.along_m, racking.up_m)
    if not _fits(reaching(most_m), count):
        racking = replace(racking, obstacle_setback_m=None)
        through = " stand wherever there are obstacles" * any(
            not site.plane.free(0, 0, 1).contains(site.plane.outline) for site in reaching(0)
        )
    while not _fits(reaching(most_m), count):
        most_m *= 2
    over_m = _least(lambda over_m: _fits(reaching(over_m), count), 0, most_m)
    over = f" reach up to {over_m:.2f} m over its edge, where they don't shade it" * (over_m > 0.01)
    note = Caveat(
        f"The roof has the area for {count} modules, but really only room for {room}. They"
        f"{', and'.join(filter(None, (over, through))) or ' touch its edge'}. See cosim layout."
    )
    return _build(reaching(over_m), count, note)


def _build(sites: list[Site], count: int, *notes: str) -> Layout:
    corners, weights, planes = [], [], []
    hosts: dict[str, tuple[int, float]] = {}
    for at, site in enumerate(sites):
        if count and (taken := min(count, site.room)):
            placed, shares = site.place(taken)
            corners.append(placed)
            weights.append(np.full(len(placed), taken / len(placed)))
            planes.append(np.full(len(placed), at))
            hosts |= {name: (at, share) for name, share in shares.items()}
            notes += _surprises(site, placed, is_first=len(corners) == 1)
            count -= taken
    geometry, racking = sites[0].plane.geometry, sites[0].racking
    modules = np.concatenate(corners), np.concatenate(weights), np.concatenate(planes)
    return Layout(geometry, racking, *modules, hosts, notes)


def _surprises(site: Site, corners: np.ndarray, is_first: bool) -> tuple[str, ...]:
    """Where the roof has made the modules stand otherwise than was asked."""
    racking, name, notes = site.racking, site.plane.roofs[0].name, []
    if site.is_flush and racking.mounting != "close":
        notes.append(Caveat(f"{name} is too steep for racks: modules lie flat on it."))
    slope = math.degrees(math.asin(abs(site.plane.axes[0, 2])))
    if not site.is_flush and slope > _ONE_ASPECT_DEG:
        tilt, azimuth = orientation(np.cross(*(corners[0, [1, 3]] - corners[0, 0])))
        notes.append(
            Caveat(
                f"The rows follow {name}, which slopes by {slope:.0f}° along them. So modules "
                f"there have a tilt of {tilt:.0f}° and an azimuth of {azimuth:.0f}°."
            )
        )
    centre = corners.mean(axis=(0, 1))
    off_m = [abs(to - at) for to, at in zip(racking.centre, centre, strict=False) if to is not None]
    if is_first and max(off_m, default=0) > max(racking.along_m, racking.up_m):
        notes.append(
            Caveat(
                f"The field is as near array.x_m and y_m as it fits: its centre is at "
                f"{centre[0]:.1f}, {centre[1]:.1f} m."
            )
        )
    return tuple(notes)
