"""Place an array's modules on its roofs, with closer rows or an overhang if necessary."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import accumulate
from types import MappingProxyType

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.scene import SceneCode
from cosim.errors import InputError
from cosim.scene.coplanar_roofs import (
    group_coplanar,
)
from cosim.scene.geometry import Geometry, RoofSurface, tilt_and_azimuth
from cosim.scene.layout import SUBARRAY_TOLERANCE_DEG, HostRoof, ModuleLayout
from cosim.scene.racking import MountingPlane, Racking
from cosim.scene.roof_selection import (
    candidate_roofs,
    describe_obstructions,
    existing_panel_names,
    occupied_roof_notes,
)

MAX_MODULES = 1_000_000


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
    first_roofs, further_roofs = candidate_roofs(geometry, racking, names)
    planes, further_planes = group_coplanar(first_roofs), group_coplanar(further_roofs)
    notes = () if names else occupied_roof_notes(geometry, racking)
    if existing_panel_names(first_roofs, geometry, racking):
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
                + describe_obstructions([*first_roofs, *further_roofs], geometry, racking)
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
            + describe_obstructions([*first_roofs, *further_roofs], geometry, racking)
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
    if not mounting.is_flush and slope > SUBARRAY_TOLERANCE_DEG:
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
