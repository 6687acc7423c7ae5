"""Read a model's shading surfaces: their vertices and their transmittance schedules."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cosim.building.idf.editor import (
    Idf,
    IdfObject,
    casefold,
    find_named,
    find_objects,
    listed_names,
    to_number,
)
from cosim.building.idf.vertices import SurfacePlane, WorldCoordinates, gross_area

# For each schedule class, the fields that hold its values.
_VALUE_FIELDS = {
    "schedule:constant": slice(3, 4),
    "schedule:day:hourly": slice(3, None),
    "schedule:day:interval": slice(5, None, 2),
    "schedule:day:list": slice(5, None),
}
# For each composite schedule class, the fields that name its parts, and the classes of those.
_PART_FIELDS = {
    "schedule:year": (slice(3, None, 5), "Schedule:Week:*"),
    "schedule:week:daily": (slice(2, None), "Schedule:Day:*"),
    "schedule:week:compact": (slice(3, None, 2), "Schedule:Day:*"),
}
_SCHEDULE_CLASSES = ("Schedule:Constant", "Schedule:Compact", "Schedule:Year")


class ShadingSurface(NamedTuple):
    """One shading polygon. A Shading:Fin object gives two."""

    source: IdfObject
    name: str
    vertices: np.ndarray
    """In world coordinates [m]."""


def read_shading_surfaces(
    idf: Idf, coordinates: WorldCoordinates, surfaces: list[IdfObject]
) -> Iterator[ShadingSurface]:
    """Yield every shading surface. One with a missing base is left for EnergyPlus to report."""
    for shade in find_objects(idf, "Shading:Site*", "Shading:Building*"):
        yield ShadingSurface(shade, str(shade.Name), coordinates.of_surface(shade))
    bases = {casefold(surface.Name): surface for surface in surfaces}
    for shade in find_objects(idf, "Shading:Zone:Detailed"):
        if base := bases.get(casefold(shade.Base_Surface_Name)):
            yield ShadingSurface(
                shade, str(shade.Name), coordinates.of_surface(shade, coordinates.zone_of(base))
            )
    windows = {
        casefold(w.Name): (w, base) for base in surfaces for w in coordinates.openings_in(base)
    }
    for shade in find_objects(idf, "Shading:Overhang*", "Shading:Fin*"):
        if casefold(shade.obj[2]) in windows:
            for name, points in _overhang_or_fins(
                shade, coordinates, *windows[casefold(shade.obj[2])]
            ):
                yield ShadingSurface(shade, name, points)


def transmittance_schedule(shade: IdfObject) -> str:
    """Return the case-folded name of a shading surface's transmittance schedule, or ""."""
    has_field = "Transmittance_Schedule_Name" in shade.objls
    return casefold(shade.Transmittance_Schedule_Name) if has_field else ""


def schedule_values(
    idf: Idf, name: str, class_names: tuple[str, ...] = _SCHEDULE_CLASSES
) -> set[float | None]:
    """Return all values that a schedule takes. None stands for values that the IDF lacks."""
    if (schedule := find_named(idf, name, *class_names)) is None:
        return {None}
    class_name = casefold(schedule.key)
    if class_name in _VALUE_FIELDS:
        return {to_number(value) for value in schedule.obj[_VALUE_FIELDS[class_name]]} or {0.0}
    if class_name in _PART_FIELDS:
        fields, part_class = _PART_FIELDS[class_name]
        parts = {casefold(part) for part in schedule.obj[fields]} - {""}
        return {value for part in parts for value in schedule_values(idf, part, (part_class,))}
    # A compact schedule's other fields start with a word, such as "Until".
    return {to_number(field) for field in listed_names(schedule, 3) if not field[0].isalpha()}


def _overhang_or_fins(
    shade: IdfObject, coordinates: WorldCoordinates, window: IdfObject, base: IdfObject
) -> Iterator[tuple[str, np.ndarray]]:
    """Yield the name and the vertices of a window's overhang, or of each of its two fins."""
    corners = coordinates.of_opening(window, base)
    if not gross_area(corners) or not gross_area(
        coordinates.of_surface(base, coordinates.zone_of(base))
    ):
        return
    height, width = np.linalg.norm(np.diff(corners[:3], axis=0), axis=1)
    wall = coordinates.plane_of(base)._replace(origin=corners[1])
    fields = [*shade.obj[3:], *[""] * 10]
    is_projection = casefold(shade.key).endswith(":projection")
    if casefold(shade.key).startswith("shading:overhang"):
        above, _, left, right, depth = map(to_number, fields[:5])
        tilt = wall.tilt + to_number(fields[1], 90)
        plane = SurfacePlane(wall.at(-left, height + above), tilt, wall.azimuth)
        depth *= height if is_projection else 1
        yield str(shade.Name), plane.rectangle(left + width + right, depth)
        return
    for side, fin_fields in (("Left", fields[:5]), ("Right", fields[5:10])):
        beside, above, below, _, depth = map(to_number, fin_fields)
        foot = wall.at(-beside if side == "Left" else width + beside, -below)
        plane = SurfacePlane(foot, wall.tilt, wall.azimuth + to_number(fin_fields[3], 90) - 180)
        depth *= width if is_projection else 1
        yield f"{shade.Name} {side}", plane.rectangle(-depth, below + height + above)
