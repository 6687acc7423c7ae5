"""Read a model's roofs, and everything that can shade them, as polygons in world coordinates."""

from collections.abc import Iterator

import numpy as np
import shapely

from cosim.building.idf.coplanar_surfaces import RoofPlanes
from cosim.building.idf.editor import Idf, IdfObject, casefold, find_objects, to_number
from cosim.building.idf.existing_panels import read_panels
from cosim.building.idf.roof_surfaces import (
    OTHER_SIDE_BOUNDARIES,
    IdfRoofSurface,
    boundary_condition,
)
from cosim.building.idf.shading_surfaces import (
    ShadingSurface,
    read_shading_surfaces,
    schedule_values,
    transmittance_schedule,
)
from cosim.building.idf.vertices import WorldCoordinates, gross_area, surface_type_of
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.errors import InputError
from cosim.scene.coplanar_roofs import FLUSH_M
from cosim.scene.geometry import (
    WALL_REFLECTANCE,
    Geometry,
    Obstacle,
    Outline,
    RoofSurface,
    as_outline,
)

_SURFACE_CLASSES = (
    "BuildingSurface:Detailed",
    "Wall:*",
    "Roof",
    "RoofCeiling:*",
    "Ceiling:*",
    "Floor:*",
)
_MIN_AREA_M2 = 1e-6
_DEFAULT_SHADING_REFLECTANCE = 0.2
"""EnergyPlus's default for a blank field of ShadingProperty:Reflectance."""
# Two roofs overlap if their heights differ by less than this, over this fraction of the smaller.
_SAME_HEIGHT_M = 0.05
_MIN_OVERLAP_FRACTION = 0.02


def read_geometry(idf: Idf, roofs: list[IdfRoofSurface]) -> tuple[Geometry, list[Note]]:
    """Return the geometry of `roofs` and the rest of the model, with notes.

    Every surface is placed where EnergyPlus places it.
    """
    coordinates = WorldCoordinates(idf)
    surfaces = find_objects(idf, *_SURFACE_CLASSES)
    roof_names = {casefold(roof.name) for roof in roofs}
    others = [surface for surface in surfaces if casefold(surface.Name) not in roof_names]
    roof_polygons = tuple(_roof_polygon(coordinates, roof) for roof in roofs)
    planes = RoofPlanes(roofs)
    shading_surfaces = list(read_shading_surfaces(idf, coordinates, surfaces))
    shading, shading_notes = _shading_obstacles(idf, shading_surfaces, planes)
    outlines = {}
    for surface in shading_surfaces:
        if outline := _outline(surface.vertices):
            outlines[casefold(surface.name)] = outline
    panels, panel_notes = read_panels(idf, roof_polygons, outlines)
    geometry = Geometry(
        roof_polygons, (*_envelope_obstacles(coordinates, others, planes), *shading), panels=panels
    )
    return geometry, [*_overlap_notes(roof_polygons), *shading_notes, *panel_notes]


def _outline(points: np.ndarray) -> Outline:
    """Return the rounded outline of a polygon, which is empty if the polygon has no area."""
    outline = as_outline(points)
    # Test both, because rounding can give a line an area and take a sliver's away.
    return outline if min(gross_area(points), gross_area(np.array(outline))) > _MIN_AREA_M2 else ()


def _roof_polygon(coordinates: WorldCoordinates, roof: IdfRoofSurface) -> RoofSurface:
    if not (outline := _outline(roof.corners)):
        raise InputError(f"the roof '{roof.name}' has no area; check its vertices")
    holes = (
        coordinates.of_opening(hole, roof.source) for hole in coordinates.openings_in(roof.source)
    )
    openings = tuple(filter(None, map(_outline, holes)))
    return RoofSurface(roof.name, outline, openings, roof.copies, roof.sunny)


def _envelope_obstacles(
    coordinates: WorldCoordinates, surfaces: list[IdfObject], planes: RoofPlanes
) -> Iterator[Obstacle]:
    """Yield the building's exterior surfaces as obstacles."""
    for surface in surfaces:
        boundary = casefold(boundary_condition(surface))
        # An adiabatic wall represents a part of the building that is not modelled.
        party_wall = boundary == "adiabatic" and surface_type_of(surface) == "wall"
        if not (party_wall or boundary in ("outdoors", *OTHER_SIDE_BOUNDARIES)):
            continue
        points = coordinates.of_surface(surface, coordinates.zone_of(surface))
        outline = _outline(points)
        # Slabs and basements also use other-side conditions, so only those above ground count.
        if outline and (boundary == "outdoors" or any(z > 0 for _, _, z in outline)):
            # In EnergyPlus, one roof casts no shadow on another in the same plane.
            (points,), _ = planes.separate(points, casts_shade=False)
            yield Obstacle(str(surface.Name), _outline(points) or outline, "building")


def _shading_obstacles(
    idf: Idf, shading_surfaces: list[ShadingSurface], planes: RoofPlanes
) -> tuple[list[Obstacle], list[Note]]:
    """Return the shading surfaces as obstacles, with notes. Fully transparent ones are omitted."""
    reflectances = {
        casefold(item.Shading_Surface_Name): to_number(
            item.Diffuse_Solar_Reflectance_of_Unglazed_Part_of_Shading_Surface,
            _DEFAULT_SHADING_REFLECTANCE,
        )
        for item in find_objects(idf, "ShadingProperty:Reflectance")
    }
    has_shadows = not any(
        casefold(building.Solar_Distribution) == "minimalshadowing"
        for building in find_objects(idf, "Building")
    )
    transmittances: dict[str, set[float | None]] = {"": {0}}
    obstacles: list[Obstacle] = []
    translucent: list[str] = []
    shaded_roofs: dict[str, list[str]] = {}
    for shade, name, points in shading_surfaces:
        schedule = transmittance_schedule(shade)
        if schedule not in transmittances:
            transmittances[schedule] = schedule_values(idf, schedule)
        if transmittances[schedule] == {1} or not _outline(points):
            continue
        is_opaque = transmittances[schedule] == {0}
        if not is_opaque:
            translucent.append(name)
        # If EnergyPlus lets any sun reach the roof, the modules must be able to intercept it.
        parts, shaded = planes.separate(points, casts_shade=has_shadows and is_opaque)
        if shaded:
            shaded_roofs[name] = shaded
        reflectance = reflectances.get(casefold(name), WALL_REFLECTANCE)
        outlines = filter(None, map(_outline, parts))
        obstacles += (Obstacle(name, outline, "shading", reflectance) for outline in outlines)
    notes = []
    if translucent:
        notes.append(Note(BuildingCode.SHADING_TRANSMITTANCE_IGNORED, surfaces=translucent))
    if shaded_roofs:
        roofs = dict.fromkeys(roof for names in shaded_roofs.values() for roof in names)
        notes.append(
            Note(
                BuildingCode.SHADING_FLUSH_WITH_ROOF,
                surfaces=tuple(shaded_roofs),
                height_cm=100 * FLUSH_M,
                roofs=tuple(roofs),
            )
        )
    return obstacles, notes


def _overlap_notes(roofs: tuple[RoofSurface, ...]) -> list[Note]:
    # A vertical surface has no area in plan view.
    roofs = tuple(roof for roof in roofs if roof.normal[2] > 0.01)
    plans = [shapely.make_valid(shapely.Polygon(np.array(r.outline)[:, :2])) for r in roofs]
    names = []
    for i, j in shapely.STRtree(plans).query(plans).T if plans else ():
        if i >= j:
            continue
        overlap = plans[i] & plans[j]
        if overlap.area > _MIN_OVERLAP_FRACTION * min(plans[i].area, plans[j].area):
            centroid = list(overlap.centroid.coords)
            if (
                abs(roofs[i].heights_at(centroid) - roofs[j].heights_at(centroid))[0]
                < _SAME_HEIGHT_M
            ):
                names += [roofs[i].name, roofs[j].name]
    if not names:
        return []
    return [Note(BuildingCode.ROOF_SURFACES_OVERLAP, roofs=tuple(dict.fromkeys(names)))]
