"""What a model's water loops are for: the rooms, or hot water and processes."""

from dataclasses import dataclass, field
from typing import TypeAlias

from cosim.building.idf.editor import Idf, each, fold, listed, named

SPACE, WATER = "space", "water"
Part: TypeAlias = tuple[str, str]  # a component's class and name, folded

_DRAWS = ("wateruse:", "waterheater:", "loadprofile:", "swimmingpool:", "refrigeration:")
_NO_DEMAND = ("pipe:", "pump:", "headeredpumps:", "temperingvalve", "solarcollector:")


@dataclass
class _Loop:
    supply: set[Part]
    demand: set[Part]
    uses: set[str] = field(default_factory=set)


def uses_of_parts(idf: Idf) -> dict[Part, set[str]]:
    """For each pump, boiler, tank and the like: `SPACE`, `WATER` or both."""
    loops = [
        _Loop(
            _parts(idf, loop.Plant_Side_Branch_List_Name),
            _parts(idf, loop.Demand_Side_Branch_List_Name),
        )
        for loop in each(idf, "PlantLoop")
    ]
    for loop in loops:
        for kind, name in loop.demand:
            feeds_a_loop = any((kind, name) in other.supply for other in loops)
            if not feeds_a_loop and not kind.startswith(_NO_DEMAND):
                loop.uses.add(WATER if kind.startswith(_DRAWS) else SPACE)
    # A loop also serves what it feeds through a tank or a heat exchanger. A collector's loop has
    # that tank on its supply side.
    for _ in loops:
        for loop in loops:
            collects = any(kind.startswith("solarcollector:") for kind, _ in loop.demand)
            feeding = loop.demand | (loop.supply if collects else set())
            loop.uses.update(*(other.uses for other in loops if feeding & other.supply))
    uses: dict[Part, set[str]] = {}
    for loop in loops:
        for part in loop.supply | {p for p in loop.demand if p[0].startswith(_NO_DEMAND)}:
            uses.setdefault(part, set()).update(loop.uses)
    return uses


def _parts(idf: Idf, branch_list: str) -> set[Part]:
    parts: set[Part] = set()
    for name in listed(named(idf, branch_list, "BranchList")):
        if branch := named(idf, name, "Branch"):
            parts.update(
                zip(map(fold, branch.obj[3::4]), map(fold, branch.obj[4::4]), strict=False)
            )
    return parts
