"""The roofs of a model: which they are, how large, and which way they face."""

from dataclasses import dataclass

import numpy as np

from cosim.building.idf.editor import Idf, Item, each, fold, listed, named, number, some
from cosim.building.idf.vertices import Vertices, entered, faces_down, gross_area, is_detailed
from cosim.errors import InputError, suggest
from cosim.notes import Caveat
from cosim.scene.geometry import area_vector, direction, orientation

_NO_AREA_M2 = 1e-9  # what rounding leaves of none
OPAQUE = ("Material", "Material:NoMass")
# An outside face that another model has taken over, or that isn't in the open air.
COVERED = ("othersideconditionsmodel", "othersidecoefficients")


@dataclass(frozen=True, eq=False)
class Surface:
    source: Item
    area_m2: float
    """Without skylights, and times the zone's multiplier."""
    normal: np.ndarray
    """East, north, up."""
    corners: np.ndarray
    """In the world, counterclockwise from outside."""
    copies: float
    """The multiplier of the zone, and of its group."""

    @property
    def name(self) -> str:
        return str(self.source.Name)

    @property
    def sunny(self) -> bool:
        return self.source.key.lower() == "roof" or fold(self.source.Sun_Exposure) != "nosun"


def find_roofs(idf: Idf, names: tuple[str, ...]) -> tuple[list[Surface], list[str]]:
    """The named surfaces, or else all roofs that can be coated; and notes on any that can't."""
    general = each(idf, "BuildingSurface:Detailed")
    roofs = [s for s in general if fold(s.Surface_Type) in ("roof", "ceiling")]
    roofs = [s for s in [*roofs, *each(idf, "RoofCeiling:Detailed", "Roof")] if _faces_out(s)]
    if names:
        known = {fold(s.Name): s for s in [*roofs, *filter(_faces_out, general)]}
        for name in names:
            if fold(name) not in known:
                hint = suggest(name, [str(s.Name) for s in roofs]) if roofs else ""
                raise InputError(f"building.roof_surfaces: no outdoor surface is '{name}'. {hint}")
        roofs = [known[name] for name in dict.fromkeys(map(fold, names))]
    if not roofs:
        raise InputError(
            "it has no roof whose boundary is Outdoors. If its roofs are entered as walls, name "
            "them in building.roof_surfaces."
        )
    unfit = {str(roof.Name): why for roof in roofs if (why := _why_unfit(idf, roof))}
    if unfit and (names or len(unfit) == len(roofs)):
        name, why = next(iter(unfit.items()))
        raise InputError(
            f"the roof '{name}' {why}, which can't carry an array or a coating. That takes a roof "
            "of plain layers whose boundary is Outdoors."
        )
    notes: list[str] = [
        Caveat(
            f"Left as it is, since it {why}: the roof {some(n for n in unfit if unfit[n] == why)}."
        )
        for why in dict.fromkeys(unfit.values())
    ]
    vertices = Vertices(idf)
    return [_measure(idf, vertices, roof) for roof in roofs if str(roof.Name) not in unfit], notes


def construction_of(idf: Idf, name: object, roof: str) -> Item:
    if (construction := named(idf, name, "Construction")) is None:
        raise InputError(f"the roof '{roof}' has no Construction object of layers named '{name}'")
    return construction


def optics(material: Item) -> tuple[float, float]:
    """Solar absorptance and emittance, with EnergyPlus's defaults."""
    return number(material.Solar_Absorptance, 0.7), number(material.Thermal_Absorptance, 0.9)


def top_layer(idf: Idf, construction: Item) -> Item:
    if (layer := named(idf, construction.Outside_Layer, *OPAQUE)) is None:
        raise InputError(
            f"the top layer '{construction.Outside_Layer}' of the roof's construction "
            f"'{construction.Name}' is not a Material or Material:NoMass"
        )
    return layer


def area_of(surface: Item) -> float:
    """The gross area of a floor, ceiling or roof [m²]."""
    if is_detailed(surface):
        return gross_area(entered(surface))
    return number(surface.Length) * number(surface.Width)


def boundary_of(surface: Item) -> str:
    """What lies outside a wall, floor or roof. A rectangular one says so by its class."""
    if is_detailed(surface):
        return str(surface.Outside_Boundary_Condition)
    if fold(surface.key) in ("roof", "wall:exterior"):
        return "Outdoors"
    return str(surface.key).partition(":")[2]


def _faces_out(surface: Item) -> bool:
    return fold(boundary_of(surface)) in ("outdoors", *COVERED)


def _why_unfit(idf: Idf, roof: Item) -> str:
    if fold(boundary_of(roof)) in COVERED:
        return f"has the boundary {boundary_of(roof)}"
    construction = construction_of(idf, roof.Construction_Name, roof.Name)
    if named(idf, construction.Outside_Layer, "Material:RoofVegetation"):
        return "is planted"
    for movable in each(idf, "SurfaceControl:MovableInsulation"):
        is_outside = fold(movable.Insulation_Type) == "outside"
        if is_outside and fold(movable.Surface_Name) == fold(roof.Name):
            return "has movable insulation outside"
    return ""


def _measure(idf: Idf, vertices: Vertices, roof: Item) -> Surface:
    zone = vertices.zone_of(roof)
    if zone is None:
        raise InputError(
            f"the roof '{roof.Name}' is in the zone '{roof.Zone_Name}', which is missing"
        )
    corners = vertices.of(roof, zone)
    if is_detailed(roof) and faces_down(corners):  # a roof that was entered as a wall
        corners = corners[::-1]
    area = gross_area(corners) - sum(map(_opening_area, vertices.openings_in(roof)))
    if area <= _NO_AREA_M2:
        raise InputError(f"the roof '{roof.Name}' has no area; check its vertices")
    normal, copies = direction(*orientation(area_vector(corners))), _multiplier(idf, zone)
    return Surface(roof, area * copies, normal, corners, copies)


def _opening_area(opening: Item) -> float:
    if is_detailed(opening):
        return area_of(opening) * number(opening.Multiplier, 1)
    return number(opening.Length) * number(opening.Height) * number(opening.Multiplier, 1)


def _multiplier(idf: Idf, zone: Item) -> float:
    multiplier = number(zone.Multiplier, 1)
    for group in each(idf, "ZoneGroup"):
        if fold(zone.Name) in listed(named(idf, group.Zone_List_Name, "ZoneList")):
            multiplier *= number(group.Zone_List_Multiplier, 1)
    return multiplier
