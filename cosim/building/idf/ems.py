"""Find and edit the Energy Management System (EMS) programs that switch a roof's construction."""

import re
from dataclasses import dataclass

from cosim.building.idf.editor import Idf, IdfObject, add_object, casefold, find_named, find_objects
from cosim.building.idf.roof_surfaces import IdfRoofSurface, find_construction
from cosim.errors import InputError

_EMS = "EnergyManagementSystem"
_INDEX_VARIABLE = f"{_EMS}:ConstructionIndexVariable"


@dataclass(frozen=True)
class SizingSwitch:
    """A roof surface that has a different construction while EnergyPlus sizes the HVAC."""

    roof: str
    in_sizing: str
    """The ConstructionIndexVariable of its construction during sizing."""
    in_run: str
    """The ConstructionIndexVariable of its construction during the run period."""


@dataclass(frozen=True)
class ConstructionSwitch:
    """A line of one of the model's EMS programs that sets a roof's construction."""

    program: IdfObject
    line: int
    actuator: str
    construction: IdfObject

    def redirect(self, idf: Idf, in_run: IdfObject, in_sizing: IdfObject | None) -> None:
        """Rewrite the line to set the construction `in_run`, or during sizing `in_sizing`."""
        lines = [f"SET {self.actuator} = {_index_variable(idf, in_run)}"]
        if in_sizing:
            otherwise = f"SET {self.actuator} = {_index_variable(idf, in_sizing)}"
            is_run = f"IF CurrentEnvironment == {run_environment(idf)}"
            lines = [is_run, *lines, "ELSE", otherwise, "ENDIF"]
        self.program.obj[self.line : self.line + 1] = lines


def run_environment(idf: Idf) -> int:
    """Return the run period's value of CurrentEnvironment. Sizing periods come before it."""
    return len(find_objects(idf, "SizingPeriod:*")) + 1


def sizing_switch(idf: Idf, roof: str, in_sizing: IdfObject, in_run: IdfObject) -> SizingSwitch:
    """Describe a switch between two constructions, and add their index variables to the model."""
    return SizingSwitch(roof, _index_variable(idf, in_sizing), _index_variable(idf, in_run))


def actuators(idf: Idf, component_type: str) -> list[IdfObject]:
    """Return the model's EMS actuators for a component type, which is given in lower case."""
    candidates = find_objects(idf, f"{_EMS}:Actuator")
    return [
        actuator
        for actuator in candidates
        if casefold(actuator.Actuated_Component_Type) == component_type
    ]


def construction_switches(idf: Idf, roof: IdfRoofSurface) -> list[ConstructionSwitch]:
    """Return the EMS lines that set this roof's construction, in the model's order.

    Raises `InputError` if a line computes the construction instead of naming it.
    """
    actuator_names = {
        casefold(actuator.Name)
        for actuator in actuators(idf, "surface")
        if list(map(casefold, actuator.obj[2:5:2])) == [casefold(roof.name), "construction state"]
    }
    if not actuator_names:
        return []
    switches = []
    for program in find_objects(idf, f"{_EMS}:Program", f"{_EMS}:Subroutine"):
        for position, line in enumerate(program.obj[2:], 2):
            match = re.fullmatch(r"set\s+(\w+)\s*=\s*(.*)", str(line), re.IGNORECASE)
            if (
                not match
                or casefold(match[1]) not in actuator_names
                or casefold(match[2]) == "null"
            ):
                continue
            if (index := find_named(idf, match[2], _INDEX_VARIABLE)) is None:
                raise InputError(
                    f"the EMS program '{program.Name}' computes the construction of the roof "
                    f"'{roof.name}' ({line}), so a coating or shading would be lost. Make it set a "
                    "ConstructionIndexVariable by name, or leave this roof out of "
                    "building.roof_surfaces."
                )
            construction = find_construction(idf, index.obj[2], roof.name)
            switches.append(ConstructionSwitch(program, position, match[1], construction))
    return switches


def _index_variable(idf: Idf, construction: IdfObject) -> str:
    """Return the name of a construction's ConstructionIndexVariable, adding one if necessary."""
    index = construction.Name.replace(" ", "_")
    if find_named(idf, index, _INDEX_VARIABLE) is None:
        add_object(idf, _INDEX_VARIABLE, index, construction.Name)
    return index
