"""EnergyPlus's Energy Management System (EMS), where it chooses a roof's construction."""

import re
from dataclasses import dataclass

from cosim.building.idf.editor import Idf, Item, add, each, fold, named
from cosim.building.idf.surfaces import Surface, construction_of
from cosim.errors import InputError

_EMS = "EnergyManagementSystem"
_INDEX = f"{_EMS}:ConstructionIndexVariable"


@dataclass(frozen=True)
class SizingSwitch:
    """A roof that has another construction while EnergyPlus sizes the HVAC."""

    roof: str
    in_sizing: str
    """The construction's index variable. So is the next."""
    in_run: str


@dataclass(frozen=True)
class ConstructionSwitch:
    """A line of the model's own EMS program that sets a roof's construction."""

    program: Item
    line: int
    actuator: str
    construction: Item

    def redirect(self, idf: Idf, in_run: Item, in_sizing: Item | None) -> None:
        """Have the line choose another construction; in sizing runs, perhaps a third."""
        lines = [f"SET {self.actuator} = {_index_of(idf, in_run)}"]
        if in_sizing:
            otherwise = f"SET {self.actuator} = {_index_of(idf, in_sizing)}"
            is_run = f"IF CurrentEnvironment == {run_environment(idf)}"
            lines = [is_run, *lines, "ELSE", otherwise, "ENDIF"]
        self.program.obj[self.line : self.line + 1] = lines


def run_environment(idf: Idf) -> int:
    """The number that EnergyPlus gives the one run period. Sizing periods come before it."""
    return len(each(idf, "SizingPeriod:*")) + 1


def sizing_switch(idf: Idf, roof: str, in_sizing: Item, in_run: Item) -> SizingSwitch:
    return SizingSwitch(roof, _index_of(idf, in_sizing), _index_of(idf, in_run))


def actuators(idf: Idf, component_type: str) -> list[Item]:
    """The model's own actuators for this type of component, which is given in lower case."""
    found = each(idf, f"{_EMS}:Actuator")
    return [one for one in found if fold(one.Actuated_Component_Type) == component_type]


def construction_switches(idf: Idf, roof: Surface) -> list[ConstructionSwitch]:
    """Each line that sets this roof's construction, in the model's order."""
    names = {
        fold(actuator.Name)
        for actuator in actuators(idf, "surface")
        if list(map(fold, actuator.obj[2:5:2])) == [fold(roof.name), "construction state"]
    }
    found = []
    for program in each(idf, f"{_EMS}:Program", f"{_EMS}:Subroutine") if names else ():
        for at, line in enumerate(program.obj[2:], 2):
            match = re.fullmatch(r"set\s+(\w+)\s*=\s*(.*)", str(line), re.IGNORECASE)
            if not match or fold(match[1]) not in names or fold(match[2]) == "null":
                continue
            if (index := named(idf, match[2], _INDEX)) is None:
                raise InputError(
                    f"the EMS program '{program.Name}' works out the construction of the roof "
                    f"'{roof.name}' ({line}), so a coating or shade would be lost. Have it set a "
                    "ConstructionIndexVariable by name, or leave this roof out of "
                    "building.roof_surfaces."
                )
            construction = construction_of(idf, index.obj[2], roof.name)
            found.append(ConstructionSwitch(program, at, match[1], construction))
    return found


def _index_of(idf: Idf, construction: Item) -> str:
    """The name by which an EMS program can choose one of our constructions."""
    index = construction.Name.replace(" ", "_")
    if named(idf, index, _INDEX) is None:
        add(idf, _INDEX, index, construction.Name)
    return index
