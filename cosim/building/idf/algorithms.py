"""Find the heat balance and outside convection algorithms that EnergyPlus uses for a roof."""

from cosim.building.idf.editor import (
    Idf,
    IdfObject,
    add_object,
    casefold,
    find_named,
    find_objects,
    listed_names,
)
from cosim.building.idf.roof_surfaces import IdfRoofSurface, find_construction, outside_layer
from cosim.physics.roof_convection import ROUGHNESS_MULTIPLIERS, RoofConvectionModel

FINITE_DIFFERENCES = "conductionfinitedifference"
HEAT_AND_MOISTURE = "combinedheatandmoisturefiniteelement"
NODAL_ALGORITHMS = (FINITE_DIFFERENCES, HEAT_AND_MOISTURE)
"""The algorithms that solve for nodes in the layers.

They need a short time step, and they ignore a source term on the outside face.
"""
MAX_NODAL_STEP_MINUTES = 3

_NEGLIGIBLE_AREA_M2 = 1e-6
_ALGORITHM_CLASS = "SurfaceProperty:HeatTransferAlgorithm"
_CONVECTION_CLASS = "SurfaceProperty:ConvectionCoefficients"
BY_CONSTRUCTION = f"{_ALGORITHM_CLASS}:Construction"


def heat_balance_algorithm(idf: Idf, surface: IdfObject) -> str:
    """Return an exterior surface's heat balance algorithm, case-folded, or "" for the default.

    Later choices override earlier ones, in the order in which EnergyPlus applies them.
    """
    name, construction = casefold(surface.Name), casefold(surface.Construction_Name)
    groups = _surface_groups(surface)
    choices = [
        *find_objects(idf, "HeatBalanceAlgorithm"),
        *(c for c in find_objects(idf, _ALGORITHM_CLASS) if casefold(c.Surface_Name) == name),
        *(
            c
            for c in find_objects(idf, f"{_ALGORITHM_CLASS}:MultipleSurface")
            if casefold(c.Surface_Type) in groups
        ),
        *(
            c
            for c in find_objects(idf, f"{_ALGORITHM_CLASS}:SurfaceList")
            if name in listed_names(c, first=3)
        ),
        *(
            c
            for c in find_objects(idf, BY_CONSTRUCTION)
            if casefold(c.Construction_Name) == construction
        ),
    ]
    return casefold(choices[-1].Algorithm) if choices else ""


def sees_sky(idf: Idf, surface: IdfObject) -> bool:
    """Whether a surface exchanges long-wave radiation with the sky.

    It does not under SimpleCombined, whose single coefficient to the air includes radiation.
    """
    return _outside_convection_algorithm(idf, surface) != "simplecombined"


def outside_convection_model(idf: Idf, roof: IdfRoofSurface) -> RoofConvectionModel:
    """Return the convection model that is closest to the roof's outside convection algorithm."""
    name, cos_tilt = _outside_convection_algorithm(idf, roof.source), abs(float(roof.normal[2]))
    if name in ("simplecombined", "value", "schedule", "usercurve"):
        return RoofConvectionModel("fixed", 1.0, cos_tilt)
    if name not in ("", "doe-2", "mowitt"):
        return RoofConvectionModel("sum", 1.0, cos_tilt)
    top = outside_layer(idf, find_construction(idf, roof.source.Construction_Name, roof.name))
    roughness = 1.0 if name == "mowitt" else ROUGHNESS_MULTIPLIERS.get(casefold(top.Roughness), 1.0)
    return RoofConvectionModel("doe-2", roughness, cos_tilt)


def force_node_creation(idf: Idf, construction: IdfObject, roof: IdfRoofSurface) -> None:
    """Allow EMS to switch a finite difference roof to a construction that no surface starts with.

    EnergyPlus creates nodes only for constructions in use, so a negligible InternalMass is given
    this one.
    """
    name = f"{construction.Name} Placeholder"
    add_object(
        idf, "InternalMass", name, construction.Name, roof.source.Zone_Name, "", _NEGLIGIBLE_AREA_M2
    )
    add_object(idf, _ALGORITHM_CLASS, name, "ConductionFiniteDifference")


def has_nodal_algorithm(idf: Idf) -> bool:
    """Whether the model uses the finite difference or the heat and moisture algorithm anywhere."""
    choices = find_objects(idf, "HeatBalanceAlgorithm", f"{_ALGORITHM_CLASS}*")
    return any(casefold(choice.Algorithm) in NODAL_ALGORITHMS for choice in choices)


def _outside_convection_algorithm(idf: Idf, surface: IdfObject) -> str:
    """Return a surface's outside convection algorithm, case-folded, or "" for the default."""
    zone = find_named(idf, surface.Zone_Name, "Zone")
    choices = [
        choice.Algorithm for choice in find_objects(idf, "SurfaceConvectionAlgorithm:Outside")
    ]
    choices.append(zone.Zone_Outside_Convection_Algorithm)
    # For convection, a choice for a group of surfaces overrides one for a single surface.
    for override in find_objects(idf, _CONVECTION_CLASS, f"{_CONVECTION_CLASS}:MultipleSurface"):
        if casefold(override.obj[1]) in (casefold(surface.Name), *_surface_groups(surface)):
            for n in (1, 2):
                if casefold(override[f"Convection_Coefficient_{n}_Location"]) == "outside":
                    choices.append(override[f"Convection_Coefficient_{n}_Type"])
    return casefold(next(filter(None, reversed(choices)), ""))


def _surface_groups(surface: IdfObject) -> tuple[str, str]:
    is_wall = "Surface_Type" in surface.objls and casefold(surface.Surface_Type) == "wall"
    return "allexteriorsurfaces", "allexteriorwalls" if is_wall else "allexteriorroofs"
