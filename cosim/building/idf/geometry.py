"""A model's roofs, and all that can shade them, as polygons in the world."""

from collections.abc import Iterator

import numpy as np
import shapely

from cosim.building.idf.editor import Idf, Item, each, fold, number, some
from cosim.building.idf.flush import RoofPlanes
from cosim.building.idf.panels import read_panels
from cosim.building.idf.shading import schedule_of, schedule_values, shades
from cosim.building.idf.surfaces import COVERED, Surface, boundary_of
from cosim.building.idf.vertices import Vertices, gross_area, kind_of
from cosim.errors import InputError
from cosim.notes import Caveat
from cosim.scene.geometry import WALL_REFLECTANCE, Geometry, Obstacle, Outline, Roof, as_outline
from cosim.scene.planes import FLUSH_M

_SURFACES = ("BuildingSurface:Detailed", "Wall:*", "Roof", "RoofCeiling:*", "Ceiling:*", "Floor:*")
_SMALLEST_M2 = 1e-6
_ENGINE_REFLECTANCE = 0.2  # of a ShadingProperty:Reflectance that leaves it blank
# Two roofs overlap if they are this close in height, over this share of the smaller one.
_SAME_HEIGHT_M = 0.05
_OVERLAP = 0.02


def read_geometry(idf: Idf, roofs: list[Surface]) -> tuple[Geometry, list[str]]:
    """These roofs and the rest of the model, where EnergyPlus puts them; and notes for the user."""
    vertices = Vertices(idf)
    surfaces = each(idf, *_SURFACES)
    chosen = {fold(roof.name) for roof in roofs}
    others = [surface for surface in surfaces if fold(surface.Name) not in chosen]
    placed = tuple(_roof(vertices, roof) for roof in roofs)
    planes, sheets = RoofPlanes(roofs), list(shades(idf, vertices, surfaces))
    shading, on_shading = _shading(idf, sheets, planes)
    outlines = {fold(name): outline for _, name, points in sheets if (outline := _outline(points))}
    panels, on_panels = read_panels(idf, placed, outlines)
    geometry = Geometry(placed, (*_envelope(vertices, others, planes), *shading), panels=panels)
    return geometry, [*_on_overlaps(placed), *on_shading, *on_panels]


def _outline(points: np.ndarray) -> Outline:
    """It is empty if it has no area."""
    outline = as_outline(points)
    # Rounding can give a line some area, and take it from a sliver.
    return outline if min(gross_area(points), gross_area(np.array(outline))) > _SMALLEST_M2 else ()


def _roof(vertices: Vertices, roof: Surface) -> Roof:
    if not (outline := _outline(roof.corners)):
        raise InputError(f"the roof '{roof.name}' has no area; check its vertices")
    holes = (vertices.of_opening(hole, roof.source) for hole in vertices.openings_in(roof.source))
    openings = tuple(filter(None, map(_outline, holes)))
    return Roof(roof.name, outline, openings, roof.copies, roof.sunny)


def _envelope(vertices: Vertices, surfaces: list[Item], planes: RoofPlanes) -> Iterator[Obstacle]:
    for surface in surfaces:
        boundary = fold(boundary_of(surface))
        # An adiabatic wall stands for the part of a building that isn't modelled.
        party_wall = boundary == "adiabatic" and kind_of(surface) == "wall"
        if not (party_wall or boundary in ("outdoors", *COVERED)):
            continue
        outline = _outline(points := vertices.of(surface, vertices.zone_of(surface)))
        # Slabs and basements have other-side conditions too.
        if outline and (boundary == "outdoors" or any(z > 0 for _, _, z in outline)):
            (points,), _ = planes.separate(points, casts_shade=False)  # one roof shades no other
            yield Obstacle(str(surface.Name), _outline(points) or outline, "building")


def _shading(
    idf: Idf, sheets: list[tuple[Item, str, np.ndarray]], planes: RoofPlanes
) -> tuple[list[Obstacle], list[str]]:
    reflectances = {
        fold(item.Shading_Surface_Name): number(
            item.Diffuse_Solar_Reflectance_of_Unglazed_Part_of_Shading_Surface, _ENGINE_REFLECTANCE
        )
        for item in each(idf, "ShadingProperty:Reflectance")
    }
    has_shadows = not any(
        fold(building.Solar_Distribution) == "minimalshadowing"
        for building in each(idf, "Building")
    )
    transmittances: dict[str, set[float | None]] = {"": {0}}
    obstacles: list[Obstacle] = []
    translucent: list[str] = []
    shaded_roofs: dict[str, list[str]] = {}
    for shade, name, points in sheets:
        if (schedule := schedule_of(shade)) not in transmittances:
            transmittances[schedule] = schedule_values(idf, schedule)
        if transmittances[schedule] == {1} or not _outline(points):
            continue
        is_opaque = transmittances[schedule] == {0}
        if not is_opaque:
            translucent.append(name)
        # Where EnergyPlus leaves a roof some sun, the modules must be able to take it.
        parts, shaded = planes.separate(points, casts_shade=has_shadows and is_opaque)
        if shaded:
            shaded_roofs[name] = shaded
        reflectance = reflectances.get(fold(name), WALL_REFLECTANCE)
        outlines = filter(None, map(_outline, parts))
        obstacles += (Obstacle(name, outline, "shading", reflectance) for outline in outlines)
    notes: list[str] = []
    if translucent:
        notes.append(
            Caveat(
                f"The shading {some(translucent)} has a transmittance schedule. For the array's "
                "light it is taken as opaque all year."
            )
        )
    if shaded_roofs:
        roofs = dict.fromkeys(roof for names in shaded_roofs.values() for roof in names)
        notes.append(
            Caveat(
                f"The shading {some(shaded_roofs)} lies less than {100 * FLUSH_M:.0f} cm above the "
                f"roof {some(roofs)}. EnergyPlus gives the roof no sun under it, "
                "so modules or a coating save no cooling there. If it is meant as part of the "
                "roof, lower it to just under the roof's plane."
            )
        )
    return obstacles, notes


def _on_overlaps(roofs: tuple[Roof, ...]) -> list[str]:
    roofs = tuple(roof for roof in roofs if roof.normal[2] > 0.01)  # a wall has no plan
    plans = [shapely.make_valid(shapely.Polygon(np.array(r.outline)[:, :2])) for r in roofs]
    names = []
    for i, j in shapely.STRtree(plans).query(plans).T if plans else ():
        if i >= j:
            continue
        common = plans[i] & plans[j]
        if common.area > _OVERLAP * min(plans[i].area, plans[j].area):
            middle = list(common.centroid.coords)
            if abs(roofs[i].heights_at(middle) - roofs[j].heights_at(middle))[0] < _SAME_HEIGHT_M:
                names += [roofs[i].name, roofs[j].name]
    if not names:
        return []
    return [
        Caveat(
            f"The roofs {some(names)} overlap at the same height, so the model's geometry may be "
            "only nominal. The modules' places and shade are then nominal too."
        )
    ]
