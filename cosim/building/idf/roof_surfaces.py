"""Find a model's roof surfaces, with their areas, orientations and outside layers."""

from dataclasses import dataclass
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
from cosim.building.idf.vertices import (
    WorldCoordinates,
    faces_down,
    gross_area,
    input_vertices,
    is_detailed,
)
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.errors import InputError, suggest
from cosim.scene.geometry import area_vector, normal_from_angles, tilt_and_azimuth

_MIN_AREA_M2 = 1e-9
"""An area below this is a rounding error."""
OPAQUE_MATERIALS = ("Material", "Material:NoMass")
# Boundary conditions under which a surface's outside face is not exposed to the weather.
OTHER_SIDE_BOUNDARIES = ("othersideconditionsmodel", "othersidecoefficients")


@dataclass(frozen=True, eq=False)
class IdfRoofSurface:
    """A roof surface of a user's model."""

    source: IdfObject
    """The IDF object."""
    area_m2: float
    """Net area without skylights, times the zone multiplier."""
    normal: np.ndarray
    """The outward unit normal: east, north, up."""
    corners: np.ndarray
    """The vertices in world coordinates [m], counterclockwise as seen from outside."""
    copies: float
    """The zone multiplier times the zone list multiplier."""

    @property
    def name(self) -> str:
        return str(self.source.Name)

    @property
    def sunny(self) -> bool:
        """Whether the surface is SunExposed."""
        return self.source.key.lower() == "roof" or casefold(self.source.Sun_Exposure) != "nosun"


class _Exclusion(NamedTuple):
    """Why a roof can carry neither an array nor a coating."""

    code: BuildingCode
    reason: str
    """The same as `code`, worded for an error message."""
    boundary: str = ""

    def note(self, roofs: list[str]) -> Note:
        if self.code is BuildingCode.ROOF_BOUNDARY_NOT_SUPPORTED:
            return Note(
                BuildingCode.ROOF_BOUNDARY_NOT_SUPPORTED, roofs=roofs, boundary=self.boundary
            )
        return Note(self.code, roofs=roofs)


def find_roofs(idf: Idf, names: tuple[str, ...]) -> tuple[list[IdfRoofSurface], list[Note]]:
    """Return the surfaces in `names`, or if that is empty all roofs that can be coupled.

    The notes name the roofs that were excluded. Raises `InputError` if a named surface can't be
    coupled, or if no roof can.
    """
    detailed_surfaces = find_objects(idf, "BuildingSurface:Detailed")
    roofs = [s for s in detailed_surfaces if casefold(s.Surface_Type) in ("roof", "ceiling")]
    roofs = [
        s for s in [*roofs, *find_objects(idf, "RoofCeiling:Detailed", "Roof")] if _is_exterior(s)
    ]
    if names:
        by_name = {casefold(s.Name): s for s in [*roofs, *filter(_is_exterior, detailed_surfaces)]}
        for name in names:
            if casefold(name) not in by_name:
                hint = suggest(name, [str(s.Name) for s in roofs]) if roofs else ""
                raise InputError(f"building.roof_surfaces: no outdoor surface is '{name}'. {hint}")
        roofs = [by_name[name] for name in dict.fromkeys(map(casefold, names))]
    if not roofs:
        raise InputError(
            "it has no roof whose boundary is Outdoors. If its roofs are entered as walls, name "
            "them in building.roof_surfaces."
        )
    excluded = {}
    for roof in roofs:
        if exclusion := _exclusion(idf, roof):
            excluded[str(roof.Name)] = exclusion
    if excluded and (names or len(excluded) == len(roofs)):
        name, exclusion = next(iter(excluded.items()))
        raise InputError(
            f"the roof '{name}' {exclusion.reason}, so it can't carry an array or a coating. Those "
            "need a roof of ordinary opaque layers whose boundary condition is Outdoors."
        )
    notes = [
        exclusion.note([name for name in excluded if excluded[name] == exclusion])
        for exclusion in dict.fromkeys(excluded.values())
    ]
    coordinates = WorldCoordinates(idf)
    roofs = [roof for roof in roofs if str(roof.Name) not in excluded]
    return [_read_roof(idf, coordinates, roof) for roof in roofs], notes


def find_construction(idf: Idf, name: object, roof: str) -> IdfObject:
    """Return the Construction called `name`. `roof` names the surface for an error message."""
    if (construction := find_named(idf, name, "Construction")) is None:
        raise InputError(f"the roof '{roof}' has no Construction object of layers named '{name}'")
    return construction


def absorptance_and_emittance(material: IdfObject) -> tuple[float, float]:
    """Return a material's solar absorptance and thermal emittance, with EnergyPlus's defaults."""
    return to_number(material.Solar_Absorptance, 0.7), to_number(material.Thermal_Absorptance, 0.9)


def outside_layer(idf: Idf, construction: IdfObject) -> IdfObject:
    """Return the material of a construction's outside layer, which must be opaque."""
    if (layer := find_named(idf, construction.Outside_Layer, *OPAQUE_MATERIALS)) is None:
        raise InputError(
            f"the outside layer '{construction.Outside_Layer}' of the roof's construction "
            f"'{construction.Name}' is not a Material or Material:NoMass"
        )
    return layer


def area_of(surface: IdfObject) -> float:
    """Return the gross area of a floor, ceiling or roof [m²]."""
    if is_detailed(surface):
        return gross_area(input_vertices(surface))
    return to_number(surface.Length) * to_number(surface.Width)


def boundary_condition(surface: IdfObject) -> str:
    """Return a surface's outside boundary condition, which a rectangular one's class implies."""
    if is_detailed(surface):
        return str(surface.Outside_Boundary_Condition)
    if casefold(surface.key) in ("roof", "wall:exterior"):
        return "Outdoors"
    return str(surface.key).partition(":")[2]


def _is_exterior(surface: IdfObject) -> bool:
    return casefold(boundary_condition(surface)) in ("outdoors", *OTHER_SIDE_BOUNDARIES)


def _exclusion(idf: Idf, roof: IdfObject) -> _Exclusion | None:
    boundary = boundary_condition(roof)
    if casefold(boundary) in OTHER_SIDE_BOUNDARIES:
        reason = f"has the boundary condition {boundary}"
        return _Exclusion(BuildingCode.ROOF_BOUNDARY_NOT_SUPPORTED, reason, boundary)
    construction = find_construction(idf, roof.Construction_Name, roof.Name)
    if find_named(idf, construction.Outside_Layer, "Material:RoofVegetation"):
        return _Exclusion(BuildingCode.VEGETATED_ROOF_EXCLUDED, "is a vegetated roof")
    for movable in find_objects(idf, "SurfaceControl:MovableInsulation"):
        is_outside = casefold(movable.Insulation_Type) == "outside"
        if is_outside and casefold(movable.Surface_Name) == casefold(roof.Name):
            reason = "has exterior movable insulation"
            return _Exclusion(BuildingCode.MOVABLE_INSULATION_ROOF_EXCLUDED, reason)
    return None


def _read_roof(idf: Idf, coordinates: WorldCoordinates, roof: IdfObject) -> IdfRoofSurface:
    zone = coordinates.zone_of(roof)
    if zone is None:
        raise InputError(
            f"the roof '{roof.Name}' is in the zone '{roof.Zone_Name}', which is missing"
        )
    corners = coordinates.of_surface(roof, zone)
    # EnergyPlus turns an upside-down roof over, but not one that was entered as a wall.
    if is_detailed(roof) and faces_down(corners):
        corners = corners[::-1]
    area = gross_area(corners) - sum(map(_opening_area, coordinates.openings_in(roof)))
    if area <= _MIN_AREA_M2:
        raise InputError(f"the roof '{roof.Name}' has no area; check its vertices")
    normal = normal_from_angles(*tilt_and_azimuth(area_vector(corners)))
    copies = _multiplier(idf, zone)
    return IdfRoofSurface(roof, area * copies, normal, corners, copies)


def _opening_area(opening: IdfObject) -> float:
    if is_detailed(opening):
        return area_of(opening) * to_number(opening.Multiplier, 1)
    return to_number(opening.Length) * to_number(opening.Height) * to_number(opening.Multiplier, 1)


def _multiplier(idf: Idf, zone: IdfObject) -> float:
    multiplier = to_number(zone.Multiplier, 1)
    for group in find_objects(idf, "ZoneGroup"):
        if casefold(zone.Name) in listed_names(find_named(idf, group.Zone_List_Name, "ZoneList")):
            multiplier *= to_number(group.Zone_List_Multiplier, 1)
    return multiplier
