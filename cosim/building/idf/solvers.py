"""Find the heat balance and outside convection algorithms that EnergyPlus uses for a roof."""

from cosim.building.idf.editor import Idf, Item, add, each, fold, listed, named
from cosim.building.idf.surfaces import Surface, construction_of, top_layer
from cosim.physics.convection import ROUGHNESS, Convection

FINITE_DIFFERENCES = "conductionfinitedifference"
MOISTURE = "combinedheatandmoisturefiniteelement"
GRIDDED = (FINITE_DIFFERENCES, MOISTURE)
"""The algorithms that solve for nodes in the layers.

They need a short time step, and they ignore a source term on the outside face.
"""
GRIDDED_STEP_MINUTES = 3

_NEGLIGIBLE_AREA_M2 = 1e-6
_ALGORITHM_CLASS = "SurfaceProperty:HeatTransferAlgorithm"
_CONVECTION_CLASS = "SurfaceProperty:ConvectionCoefficients"
BY_CONSTRUCTION = f"{_ALGORITHM_CLASS}:Construction"


def solver_of(idf: Idf, surface: Item) -> str:
    """Return an exterior surface's heat balance algorithm, case-folded, or "" for the default.

    Later choices override earlier ones, in the order in which EnergyPlus applies them.
    """
    name, construction = fold(surface.Name), fold(surface.Construction_Name)
    groups = _surface_groups(surface)
    choices = [
        *each(idf, "HeatBalanceAlgorithm"),
        *(c for c in each(idf, _ALGORITHM_CLASS) if fold(c.Surface_Name) == name),
        *(
            c
            for c in each(idf, f"{_ALGORITHM_CLASS}:MultipleSurface")
            if fold(c.Surface_Type) in groups
        ),
        *(c for c in each(idf, f"{_ALGORITHM_CLASS}:SurfaceList") if name in listed(c, first=3)),
        *(c for c in each(idf, BY_CONSTRUCTION) if fold(c.Construction_Name) == construction),
    ]
    return fold(choices[-1].Algorithm) if choices else ""


def sees_sky(idf: Idf, surface: Item) -> bool:
    """Whether a surface exchanges long-wave radiation with the sky.

    It does not under SimpleCombined, whose single coefficient to the air includes radiation.
    """
    return _outside_convection_algorithm(idf, surface) != "simplecombined"


def convection_of(idf: Idf, roof: Surface) -> Convection:
    """Return the convection model that is closest to the roof's outside convection algorithm."""
    name, cos_tilt = _outside_convection_algorithm(idf, roof.source), abs(float(roof.normal[2]))
    if name in ("simplecombined", "value", "schedule", "usercurve"):
        return Convection("fixed", 1.0, cos_tilt)
    if name not in ("", "doe-2", "mowitt"):
        return Convection("sum", 1.0, cos_tilt)
    top = top_layer(idf, construction_of(idf, roof.source.Construction_Name, roof.name))
    roughness = 1.0 if name == "mowitt" else ROUGHNESS.get(fold(top.Roughness), 1.0)
    return Convection("doe-2", roughness, cos_tilt)


def have_nodes_laid_out(idf: Idf, construction: Item, roof: Surface) -> None:
    """Allow EMS to switch a finite difference roof to a construction that no surface starts with.

    EnergyPlus creates nodes only for constructions in use, so a negligible InternalMass is given
    this one.
    """
    name = f"{construction.Name} Speck"
    add(
        idf, "InternalMass", name, construction.Name, roof.source.Zone_Name, "", _NEGLIGIBLE_AREA_M2
    )
    add(idf, _ALGORITHM_CLASS, name, "ConductionFiniteDifference")


def any_gridded(idf: Idf) -> bool:
    """Whether the model uses the finite difference or the heat and moisture algorithm anywhere."""
    choices = each(idf, "HeatBalanceAlgorithm", f"{_ALGORITHM_CLASS}*")
    return any(fold(choice.Algorithm) in GRIDDED for choice in choices)


def _outside_convection_algorithm(idf: Idf, surface: Item) -> str:
    """Return a surface's outside convection algorithm, case-folded, or "" for the default."""
    zone = named(idf, surface.Zone_Name, "Zone")
    choices = [choice.Algorithm for choice in each(idf, "SurfaceConvectionAlgorithm:Outside")]
    choices.append(zone.Zone_Outside_Convection_Algorithm)
    # For convection, a choice for a group of surfaces overrides one for a single surface.
    for override in each(idf, _CONVECTION_CLASS, f"{_CONVECTION_CLASS}:MultipleSurface"):
        if fold(override.obj[1]) in (fold(surface.Name), *_surface_groups(surface)):
            for n in (1, 2):
                if fold(override[f"Convection_Coefficient_{n}_Location"]) == "outside":
                    choices.append(override[f"Convection_Coefficient_{n}_Type"])
    return fold(next(filter(None, reversed(choices)), ""))


def _surface_groups(surface: Item) -> tuple[str, str]:
    is_wall = "Surface_Type" in surface.objls and fold(surface.Surface_Type) == "wall"
    return "allexteriorsurfaces", "allexteriorwalls" if is_wall else "allexteriorroofs"
