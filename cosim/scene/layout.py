"""Choose the roofs for an array, and place its modules on them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from itertools import accumulate
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import shapely

from cosim.diagnostics import Note
from cosim.diagnostics.codes.scene import SceneCode
from cosim.errors import InputError
from cosim.scene.coplanar_roofs import (
    FLUSH_M,
    HEADROOM_M,
    SAME_ORIENTATION_DEG,
    best_oriented_roofs,
    group_coplanar,
)
from cosim.scene.geometry import Geometry, RoofSurface, normal_from_angles, tilt_and_azimuth
from cosim.scene.racking import MountingPlane, Racking
from cosim.scene.read_only import freeze_fields, read_only

MAX_MODULES = 1_000_000
_SUBARRAY_TOLERANCE_DEG = 2.0  # Modules whose normals are this close form one subarray.
_JOINT_M = 0.02  # Modules within twice this distance of each other share one air gap.
_MAX_AZIMUTH_OFFSET_DEG = (
    100.0  # A pitched roof that faces further from the array's azimuth is left free.
)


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
                math.radians(_SUBARRAY_TOLERANCE_DEG)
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


@lru_cache(maxsize=64)
def place_modules(
    geometry: Geometry,
    racking: Racking,
    count: int | None,
    names: tuple[str, ...] = (),
    by_area: bool = False,
) -> ModuleLayout:
    """Place `count` modules, or with None as many as fit, on the roofs with these `names`.

    With no names, the best oriented roofs are filled first. Rows move closer together if the
    modules don't fit otherwise. With `by_area`, any count for which the roofs have the area is
    placed, even if modules then overhang the edge. Raises `InputError` if they don't fit.
    """
    if count == 0:
        no_modules = np.zeros((0, 4, 3)), np.zeros(0), np.zeros(0, int)
        return ModuleLayout(geometry, racking, *no_modules, MappingProxyType({}), named_roofs=names)
    first_roofs, further_roofs = _candidate_roofs(geometry, racking, names)
    planes, further_planes = group_coplanar(first_roofs), group_coplanar(further_roofs)
    notes = () if names else _occupied_roof_notes(geometry, racking)
    if _panels_on(first_roofs, geometry, racking):
        by_area = False  # Placing by area would put modules through the existing panels.

    def mountings(
        racking: Racking, planes: Sequence[tuple[RoofSurface, ...]] = (*planes, *further_planes)
    ) -> list[MountingPlane]:
        return [MountingPlane(geometry, roofs, racking) for roofs in planes]

    if count is None:
        count = sum(mounting.capacity for mounting in mountings(racking))
        if not 0 < count <= MAX_MODULES:
            raise InputError(
                f'array.count = "fill": the roof has room for {count:,} modules.'
                + _describe_obstructions([*first_roofs, *further_roofs], geometry, racking)
            )
        return _fill_planes(mountings(racking), count, *notes)
    densest = replace(racking, ground_cover_ratio=racking.ground_cover_ratio or 1.0)
    for used in (planes, [*planes, *further_planes]):
        as_stated = mountings(racking, used)
        if _fits(as_stated, count):
            return _fill_planes(as_stated, count, *notes)
        if _fits(mountings(densest, used), count):
            ratio = _widest_spacing(partial(mountings, planes=used), racking, count)
            note = Note(SceneCode.ROW_SPACING_REDUCED, ground_cover_ratio=ratio)
            closer = mountings(replace(racking, ground_cover_ratio=ratio), used)
            return _fill_planes(closer, count, *notes, note)

    area_m2 = sum(roof.area_m2 * roof.copies for roof in first_roofs)
    module_area_m2 = racking.along_m * racking.up_m
    by_area_count = 0
    if by_area:
        by_area_count = math.floor(area_m2 * densest.effective_gcr / module_area_m2 * (1 + 1e-9))
    capacity = sum(mounting.capacity for mounting in mountings(densest))
    if count > by_area_count:
        with_overhang = ""
        if by_area_count > capacity:
            with_overhang = f"{by_area_count} with some overhanging its edge, and otherwise for "
        rows = f" in {racking.rows} rows" if racking.rows else ""
        raise InputError(
            f"array.count = {count}: the array doesn't fit its roof, which has room for "
            f"{with_overhang}{capacity} of these modules{rows}."
            + _describe_obstructions([*first_roofs, *further_roofs], geometry, racking)
        )
    if racking.mounting == "close" and racking.rows:
        layout = place_modules(geometry, replace(racking, rows=None), count, names, by_area)
        note = Note(SceneCode.ROW_COUNT_IGNORED, rows=racking.rows)
        return replace(layout, notes=(note, *layout.notes))
    ratio = racking.ground_cover_ratio or min(
        max(racking.effective_gcr, count * module_area_m2 / area_m2), 1
    )
    layout = _place_with_overhang(
        partial(mountings, planes=planes),
        replace(racking, ground_cover_ratio=ratio),
        count,
        capacity,
    )
    return replace(layout, notes=(*notes, *layout.notes))


def preferred_roofs(geometry: Geometry, racking: Racking) -> list[RoofSurface]:
    """Return the best oriented roofs among those where the model's existing panels leave room."""
    return best_oriented_roofs(
        _roofs_with_room(geometry, racking), normal_from_angles(racking.tilt, racking.azimuth)
    )


def _candidate_roofs(
    geometry: Geometry, racking: Racking, names: tuple[str, ...]
) -> tuple[list[RoofSurface], list[RoofSurface]]:
    """Return the roofs to fill first, and those to continue on."""
    if names:
        return [roof for roof in geometry.roofs if roof.name in names], []
    x, y = racking.centre
    best = preferred_roofs(geometry, racking)
    under = [] if x is None or y is None else geometry.roofs_under(x, y)
    if under:
        best = list(next(plane for plane in group_coplanar(geometry.roofs) if under[0] in plane))

    def is_suitable(roof: RoofSurface) -> bool:
        tilt, azimuth = tilt_and_azimuth(roof.normal)
        faces_away = abs((azimuth - racking.azimuth + 180) % 360 - 180) > _MAX_AZIMUTH_OFFSET_DEG
        return roof.sunny and roof not in best and (tilt <= SAME_ORIENTATION_DEG or not faces_away)

    return best, list(filter(is_suitable, geometry.roofs))


def _roofs_with_room(geometry: Geometry, racking: Racking) -> Sequence[RoofSurface]:
    """Return the sunlit roofs that existing panels don't fill, or all roofs if there is none."""
    if not geometry.panels:
        return geometry.roofs
    mountings = (
        MountingPlane(geometry, plane, racking) for plane in group_coplanar(geometry.roofs)
    )
    full = {
        roof
        for mounting in mountings
        if mounting.plane.panels and not mounting.capacity
        for roof in mounting.plane.roofs
    }
    return [roof for roof in geometry.roofs if roof.sunny and roof not in full] or geometry.roofs


def _occupied_roof_notes(geometry: Geometry, racking: Racking) -> tuple[Note, ...]:
    """Warn if the model's existing panels keep the modules off the best oriented roof."""
    if not geometry.panels:
        return ()
    best = best_oriented_roofs(geometry.roofs, normal_from_angles(racking.tilt, racking.azimuth))
    if set(best) & set(_roofs_with_room(geometry, racking)):
        return ()
    return (Note(SceneCode.BEST_ROOF_OCCUPIED, roof=best[0].name),)


def _panels_on(roofs: Sequence[RoofSurface], geometry: Geometry, racking: Racking) -> list[str]:
    """Return the names of the model's existing panels on these roofs."""
    mountings = (
        MountingPlane(geometry, plane, racking)
        for plane in group_coplanar(roofs)
        if geometry.panels
    )
    return list(
        dict.fromkeys(panel.name for mounting in mountings for panel in mounting.plane.panels)
    )


def _describe_obstructions(
    roofs: Sequence[RoofSurface], geometry: Geometry, racking: Racking
) -> str:
    """Return a sentence for an error message on what in the user's model takes up these roofs."""
    names = _panels_on(roofs, geometry, racking)
    if names:
        obstruction = "the model's own PV or solar collectors"
    else:
        planes = (MountingPlane(geometry, plane, racking).plane for plane in group_coplanar(roofs))
        names = list(dict.fromkeys(name for plane in planes for name in plane.low_shading_names))
        obstruction = f"shading surfaces that lie {100 * FLUSH_M:g} cm to {HEADROOM_M:g} m above it"
    if not names:
        return ""
    more = f" and {len(names) - 1} more" if names[1:] else ""
    return f" Modules are kept clear of {obstruction}: {names[0]}{more}."


def _fits(mountings: list[MountingPlane], count: int) -> bool:
    return any(
        capacity >= count for capacity in accumulate(mounting.capacity for mounting in mountings)
    )


def _widest_spacing(
    mountings: Callable[[Racking], list[MountingPlane]], racking: Racking, count: int
) -> float:
    """Return the lowest ground cover ratio at which `count` modules fit. They must fit at 1."""

    def fits_at(ratio: float) -> bool:
        return _fits(mountings(replace(racking, ground_cover_ratio=ratio)), count)

    return _bisect(fits_at, racking.effective_gcr, 1.0)


def _bisect(is_enough: Callable[[float], bool], low: float, high: float) -> float:
    """Bisect for the smallest value that is enough, to 0.005. `high` must be enough."""
    while high - low > 0.005:
        middle = (low + high) / 2
        if is_enough(middle):
            high = middle
        else:
            low = middle
    return high


def _place_with_overhang(
    mountings: Callable[[Racking], list[MountingPlane]], racking: Racking, count: int, capacity: int
) -> ModuleLayout:
    """Place more modules than the roofs' `capacity`, with the smallest possible overhang."""

    def with_overhang(overhang_m: float) -> list[MountingPlane]:
        return mountings(replace(racking, setback_m=-overhang_m))

    ignores_obstacles, limit_m = False, max(racking.along_m, racking.up_m)
    if not _fits(with_overhang(limit_m), count):
        racking = replace(racking, obstacle_setback_m=None)
        ignores_obstacles = any(
            not mounting.plane.free_region(0, 0, 1).contains(mounting.plane.outline)
            for mounting in with_overhang(0)
        )
    while not _fits(with_overhang(limit_m), count):
        limit_m *= 2
    overhang_m = _bisect(lambda overhang_m: _fits(with_overhang(overhang_m), count), 0, limit_m)
    note = Note(
        SceneCode.ARRAY_EXCEEDS_ROOF,
        count=count,
        capacity=capacity,
        overhang_m=overhang_m if overhang_m > 0.01 else 0.0,
        ignores_obstacles=ignores_obstacles,
    )
    return _fill_planes(with_overhang(overhang_m), count, note)


def _fill_planes(mountings: list[MountingPlane], count: int, *notes: Note) -> ModuleLayout:
    """Fill the planes in their order, until `count` modules are placed."""
    corners, weights, planes = [], [], []
    hosts: dict[str, HostRoof] = {}
    for index, mounting in enumerate(mountings):
        if not count:
            break
        taken = min(count, mounting.capacity)
        if not taken:
            continue
        placed, fractions = mounting.place(taken)
        corners.append(placed)
        weights.append(np.full(len(placed), taken / len(placed)))
        planes.append(np.full(len(placed), index))
        hosts |= {name: HostRoof(index, fraction) for name, fraction in fractions.items()}
        notes += _placement_notes(mounting, placed, is_first=len(corners) == 1)
        count -= taken
    geometry, racking = mountings[0].plane.geometry, mountings[0].racking
    modules = np.concatenate(corners), np.concatenate(weights), np.concatenate(planes)
    return ModuleLayout(geometry, racking, *modules, MappingProxyType(hosts), notes)


def _placement_notes(
    mounting: MountingPlane, corners: np.ndarray, is_first: bool
) -> tuple[Note, ...]:
    """Warn where the roof made the modules' position or orientation differ from the scenario's."""
    racking, name, notes = mounting.racking, mounting.plane.roofs[0].name, []
    if mounting.is_flush and racking.mounting != "close":
        notes.append(Note(SceneCode.ROOF_TOO_STEEP_FOR_RACKS, roof=name))
    slope = math.degrees(math.asin(abs(mounting.plane.axes[0, 2])))
    if not mounting.is_flush and slope > _SUBARRAY_TOLERANCE_DEG:
        tilt, azimuth = tilt_and_azimuth(np.cross(*(corners[0, [1, 3]] - corners[0, 0])))
        notes.append(
            Note(
                SceneCode.ROWS_FOLLOW_ROOF_SLOPE, roof=name, slope=slope, tilt=tilt, azimuth=azimuth
            )
        )
    centre = corners.mean(axis=(0, 1))
    offsets_m = [
        abs(wanted - actual)
        for wanted, actual in zip(racking.centre, centre, strict=False)
        if wanted is not None
    ]
    if is_first and max(offsets_m, default=0) > max(racking.along_m, racking.up_m):
        notes.append(Note(SceneCode.ARRAY_CENTRE_MOVED, x_m=centre[0], y_m=centre[1]))
    return tuple(notes)
