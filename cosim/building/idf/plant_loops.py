"""Classify a model's plant loops by what they serve: space conditioning or service water."""

from dataclasses import dataclass, field
from typing import TypeAlias

from cosim.building.idf.editor import Idf, casefold, find_named, find_objects, listed_names

SPACE_CONDITIONING, SERVICE_WATER = "space", "water"
PlantComponent: TypeAlias = tuple[str, str]
"""The class and the name of a plant component, both case-folded."""

_WATER_LOADS = ("wateruse:", "waterheater:", "loadprofile:", "swimmingpool:", "refrigeration:")
"""Demand-side classes that use water for something other than space conditioning."""
_NOT_LOADS = ("pipe:", "pump:", "headeredpumps:", "temperingvalve", "solarcollector:")
"""Classes that can be on a demand side without being a load."""


@dataclass
class _PlantLoop:
    supply: set[PlantComponent]
    demand: set[PlantComponent]
    uses: set[str] = field(default_factory=set)


def plant_component_uses(idf: Idf) -> dict[PlantComponent, set[str]]:
    """Return what each pump, boiler, tank and the like serves: space conditioning, water or both.

    Water covers service hot water and process loads.
    """
    loops = [
        _PlantLoop(
            _components_on_branches(idf, loop.Plant_Side_Branch_List_Name),
            _components_on_branches(idf, loop.Demand_Side_Branch_List_Name),
        )
        for loop in find_objects(idf, "PlantLoop")
    ]
    for loop in loops:
        for class_name, name in loop.demand:
            feeds_a_loop = any((class_name, name) in other.supply for other in loops)
            if not feeds_a_loop and not class_name.startswith(_NOT_LOADS):
                loop.uses.add(
                    SERVICE_WATER if class_name.startswith(_WATER_LOADS) else SPACE_CONDITIONING
                )
    # A loop also serves whatever it feeds through a tank or a heat exchanger. A solar collector's
    # loop has that tank on its supply side. Repeat to follow a chain of loops to its end.
    for _ in loops:
        for loop in loops:
            has_collector = any(
                class_name.startswith("solarcollector:") for class_name, _ in loop.demand
            )
            feeding = loop.demand | (loop.supply if has_collector else set())
            loop.uses.update(*(other.uses for other in loops if feeding & other.supply))
    uses: dict[PlantComponent, set[str]] = {}
    for loop in loops:
        for component in loop.supply | {p for p in loop.demand if p[0].startswith(_NOT_LOADS)}:
            uses.setdefault(component, set()).update(loop.uses)
    return uses


def _components_on_branches(idf: Idf, branch_list: str) -> set[PlantComponent]:
    components: set[PlantComponent] = set()
    for name in listed_names(find_named(idf, branch_list, "BranchList")):
        if branch := find_named(idf, name, "Branch"):
            components.update(
                zip(map(casefold, branch.obj[3::4]), map(casefold, branch.obj[4::4]), strict=False)
            )
    return components
