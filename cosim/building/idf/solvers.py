"""Which algorithms EnergyPlus gives a roof, and what they ask of the coupling."""

from cosim.building.idf.editor import Idf, Item, add, each, fold, listed, named
from cosim.building.idf.surfaces import Surface, construction_of, top_layer
from cosim.physics.convection import ROUGHNESS, Convection

FINITE_DIFFERENCES = "conductionfinitedifference"
MOISTURE = "combinedheatandmoisturefiniteelement"
GRIDDED = (FINITE_DIFFERENCES, MOISTURE)
"""These need a short step, and ignore a source term on the outside face."""
GRIDDED_STEP_MINUTES = 3

_SPECK_M2 = 1e-6
_CHOICE = "SurfaceProperty:HeatTransferAlgorithm"
_CONVECTION = "SurfaceProperty:ConvectionCoefficients"
BY_CONSTRUCTION = f"{_CHOICE}:Construction"


def solver_of(idf: Idf, surface: Item) -> str:
    """An outdoor surface's algorithm, folded. Later choices win, in EnergyPlus's order."""
    name, construction = fold(surface.Name), fold(surface.Construction_Name)
    groups = _groups(surface)
    choices = [
        *each(idf, "HeatBalanceAlgorithm"),
        *(c for c in each(idf, _CHOICE) if fold(c.Surface_Name) == name),
        *(c for c in each(idf, f"{_CHOICE}:MultipleSurface") if fold(c.Surface_Type) in groups),
        *(c for c in each(idf, f"{_CHOICE}:SurfaceList") if name in listed(c, first=3)),
        *(c for c in each(idf, BY_CONSTRUCTION) if fold(c.Construction_Name) == construction),
    ]
    return fold(choices[-1].Algorithm) if choices else ""


def sees_sky(idf: Idf, surface: Item) -> bool:
    """False under SimpleCombined, whose one coefficient to the air stands for radiation too."""
    return _convection_name(idf, surface) != "simplecombined"


def convection_of(idf: Idf, roof: Surface) -> Convection:
    """The nearest of our laws to the roof's outside convection."""
    name, cos_tilt = _convection_name(idf, roof.source), abs(float(roof.normal[2]))
    if name in ("simplecombined", "value", "schedule", "usercurve"):
        return Convection("fixed", 1.0, cos_tilt)
    if name not in ("", "doe-2", "mowitt"):
        return Convection("sum", 1.0, cos_tilt)
    top = top_layer(idf, construction_of(idf, roof.source.Construction_Name, roof.name))
    roughness = 1.0 if name == "mowitt" else ROUGHNESS.get(fold(top.Roughness), 1.0)
    return Convection("doe-2", roughness, cos_tilt)


def have_nodes_laid_out(idf: Idf, construction: Item, roof: Surface) -> None:
    """Let EMS give a roof on finite differences a construction that no surface starts with.

    EnergyPlus lays out nodes only for those in use, so a speck of internal mass takes this one.
    """
    name = f"{construction.Name} Speck"
    add(idf, "InternalMass", name, construction.Name, roof.source.Zone_Name, "", _SPECK_M2)
    add(idf, _CHOICE, name, "ConductionFiniteDifference")


def any_gridded(idf: Idf) -> bool:
    choices = each(idf, "HeatBalanceAlgorithm", f"{_CHOICE}*")
    return any(fold(choice.Algorithm) in GRIDDED for choice in choices)


def _convection_name(idf: Idf, surface: Item) -> str:
    zone = named(idf, surface.Zone_Name, "Zone")
    choices = [choice.Algorithm for choice in each(idf, "SurfaceConvectionAlgorithm:Outside")]
    choices.append(zone.Zone_Outside_Convection_Algorithm)
    # Here a choice for a group of surfaces wins over one for a single surface.
    for override in each(idf, _CONVECTION, f"{_CONVECTION}:MultipleSurface"):
        if fold(override.obj[1]) in (fold(surface.Name), *_groups(surface)):
            for n in (1, 2):
                if fold(override[f"Convection_Coefficient_{n}_Location"]) == "outside":
                    choices.append(override[f"Convection_Coefficient_{n}_Type"])
    return fold(next(filter(None, reversed(choices)), ""))


def _groups(surface: Item) -> tuple[str, str]:
    is_wall = "Surface_Type" in surface.objls and fold(surface.Surface_Type) == "wall"
    return "allexteriorsurfaces", "allexteriorwalls" if is_wall else "allexteriorroofs"
