"""The roofs of a model: which they are, how large, and which way they face."""

import math
from dataclasses import dataclass

import numpy as np

from cosim.building.idf.editor import Idf, Item, each, fold, listed, named, number, some
from cosim.errors import InputError, suggest

SAME_PLANE_DEG = 10.0
OPAQUE = ("Material", "Material:NoMass")
# An outside face that another model has taken over, or that isn't in the open air.
_COVERED = ("othersideconditionsmodel", "othersidecoefficients")


@dataclass(frozen=True, eq=False)
class Surface:
    source: Item
    area_m2: float
    """Without skylights, and times the zone's multiplier."""
    normal: np.ndarray
    """East, north, up."""

    @property
    def name(self) -> str:
        return str(self.source.Name)

    @property
    def sunny(self) -> bool:
        return self.source.key.lower() == "roof" or fold(self.source.Sun_Exposure) != "nosun"


def direction(tilt: float, azimuth: float) -> np.ndarray:
    """The normal of a plane, from degrees."""
    tilt, azimuth = math.radians(tilt), math.radians(azimuth)
    level = math.sin(tilt)
    return np.array([level * math.sin(azimuth), level * math.cos(azimuth), math.cos(tilt)])


def orientation(normal: np.ndarray) -> tuple[float, float]:
    """Tilt and azimuth [°] of a normal."""
    east, north, up = normal
    tilt = round(math.degrees(math.atan2(math.hypot(east, north), up)), 3)
    return tilt, round(math.degrees(math.atan2(east, north)) % 360, 3) if tilt else 180.0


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
    notes = [
        f"Left as it is, since it {why}: the roof {some(n for n in unfit if unfit[n] == why)}."
        for why in dict.fromkeys(unfit.values())
    ]
    return [_measure(idf, roof) for roof in roofs if str(roof.Name) not in unfit], notes


def choose_hosts(roofs: list[Surface], facing: np.ndarray) -> list[Surface]:
    """Pick the roof plane with the most area, favouring planes that face the way the array does."""
    alike = math.cos(math.radians(SAME_PLANE_DEG))
    roofs = [roof for roof in roofs if roof.sunny] or roofs

    def plane_of(roof: Surface) -> list[Surface]:
        return [other for other in roofs if other.normal @ roof.normal >= alike]

    def merit(plane: list[Surface]) -> float:
        return sum(roof.area_m2 * max(roof.normal @ facing, 0.01) ** 2 for roof in plane)

    return max(map(plane_of, roofs), key=merit)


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
    if "Number_of_Vertices" in surface.objls:
        return math.hypot(*_area_vector(surface))
    return number(surface.Length) * number(surface.Width)


def _boundary(surface: Item) -> str:
    return "Outdoors" if surface.key.lower() == "roof" else surface.Outside_Boundary_Condition


def _faces_out(surface: Item) -> bool:
    return fold(_boundary(surface)) in ("outdoors", *_COVERED)


def _why_unfit(idf: Idf, roof: Item) -> str:
    if fold(_boundary(roof)) in _COVERED:
        return f"has the boundary {_boundary(roof)}"
    construction = construction_of(idf, roof.Construction_Name, roof.Name)
    if named(idf, construction.Outside_Layer, "Material:RoofVegetation"):
        return "is planted"
    for movable in each(idf, "SurfaceControl:MovableInsulation"):
        if (fold(movable.Insulation_Type), fold(movable.Surface_Name)) == (
            "outside",
            fold(roof.Name),
        ):
            return "has movable insulation outside"
    return ""


def _measure(idf: Idf, roof: Item) -> Surface:
    zone = named(idf, roof.Zone_Name, "Zone")
    if zone is None:
        raise InputError(
            f"the roof '{roof.Name}' is in the zone '{roof.Zone_Name}', which is missing"
        )
    rules = next(iter(each(idf, "GlobalGeometryRules")), None)
    if roof.key.lower() == "roof":
        tilt, azimuth = number(roof.Tilt_Angle), number(roof.Azimuth_Angle)
        relative = rules is None or fold(rules.Rectangular_Surface_Coordinate_System) != "world"
    else:
        vector = _area_vector(roof)
        clockwise = rules is not None and fold(rules.Vertex_Entry_Direction) == "clockwise"
        # EnergyPlus turns an upside-down roof over.
        vector *= -1 if vector[2] < -1e-6 or (clockwise and vector[2] < 1e-6) else 1
        tilt, azimuth = orientation(vector)
        relative = rules is not None and fold(rules.Coordinate_System) == "relative"
    if relative:
        azimuth += number(zone.Direction_of_Relative_North)
        azimuth += sum(number(building.North_Axis) for building in each(idf, "Building"))
    for compliance in each(idf, "Compliance:Building"):  # this turns world coordinates too
        azimuth += number(compliance.Building_Rotation_for_Appendix_G)
    area = area_of(roof) - _opening_area(idf, roof)
    if area <= 0:
        raise InputError(f"the roof '{roof.Name}' has no area; check its vertices")
    return Surface(roof, area * _multiplier(idf, zone), direction(tilt, azimuth))


def _area_vector(surface: Item) -> np.ndarray:
    first = surface.objls.index("Number_of_Vertices") + 1
    values = [number(value) for value in surface.obj[first:] if value != ""]
    points = np.reshape(values[: len(values) // 3 * 3], (-1, 3))
    return np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0) / 2


def _opening_area(idf: Idf, roof: Item) -> float:
    def on_roof(*kinds: str) -> list[Item]:
        return [s for s in each(idf, *kinds) if fold(s.Building_Surface_Name) == fold(roof.Name)]

    areas = [(s, area_of(s)) for s in on_roof("FenestrationSurface:Detailed")]
    for opening in on_roof("Window", "Door", "GlazedDoor"):
        areas.append((opening, number(opening.Length) * number(opening.Height)))
    return float(sum(area * number(s.Multiplier, 1) for s, area in areas))


def _multiplier(idf: Idf, zone: Item) -> float:
    multiplier = number(zone.Multiplier, 1)
    for group in each(idf, "ZoneGroup"):
        if fold(zone.Name) in listed(named(idf, group.Zone_List_Name, "ZoneList")):
            multiplier *= number(group.Zone_List_Multiplier, 1)
    return multiplier
