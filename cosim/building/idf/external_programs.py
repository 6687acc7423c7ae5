"""Handle models that depend on other programs, through Python plugins or ExternalInterface."""

from cosim.building.idf.editor import (
    Idf,
    add_object,
    find_objects,
    join_names,
    remove_objects,
    to_number,
)
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.errors import InputError

_EMS = "EnergyManagementSystem"
_EXPORT = "ExternalInterface:FunctionalMockupUnitExport:To"


def remove_external_interface(idf: Idf) -> list[Note]:
    """Remove the model's ExternalInterface objects, and return notes on that.

    Raises `InputError` if the model has a Python plugin or imports an FMU.
    """
    if plugins := find_objects(idf, "PythonPlugin:Instance"):
        raise InputError(
            f"it has the Python plugin {join_names(p.Name for p in plugins)}. A plugin needs "
            "EnergyPlus's own Python, which can't run in this process. Write its logic as an EMS "
            "program, or remove the PythonPlugin objects if the loads don't depend on them."
        )
    if imported := find_objects(idf, "ExternalInterface:FunctionalMockupUnitImport"):
        raise InputError(
            f"it imports the FMU {join_names(fmu.obj[1] for fmu in imported)}, which isn't run "
            "here. Replace its ExternalInterface objects by schedules or an EMS program."
        )
    if not find_objects(idf, "ExternalInterface*"):
        return []
    assignments = _fix_inputs_at_initial_values(idf)
    remove_objects(idf, find_objects(idf, "ExternalInterface*"))
    if not assignments:
        return [Note(BuildingCode.EXTERNAL_INTERFACE_REMOVED)]
    return [Note(BuildingCode.EXTERNAL_INPUTS_HELD_CONSTANT, assignments=assignments)]


def _fix_inputs_at_initial_values(idf: Idf) -> list[str]:
    """Replace each external input by its initial value. Returns them as "name = value"."""
    schedules = find_objects(idf, "ExternalInterface:Schedule", f"{_EXPORT}:Schedule")
    variables = find_objects(idf, "ExternalInterface:Variable", f"{_EXPORT}:Variable")
    actuators = find_objects(idf, "ExternalInterface:Actuator", f"{_EXPORT}:Actuator")
    for schedule in schedules:
        add_object(idf, "Schedule:Constant", *schedule.obj[1:3], to_number(schedule.Initial_Value))
    lines = []
    for variable in variables:
        add_object(idf, f"{_EMS}:GlobalVariable", variable.Name)
        lines.append(f"SET {variable.Name} = {to_number(variable.Initial_Value)}")
    for actuator in actuators:
        add_object(idf, f"{_EMS}:Actuator", *actuator.obj[1:5])
        initial = actuator[next(f for f in actuator.objls if f.endswith("Initial_Value"))]
        # An actuator without an initial value stays under the model's normal control.
        if initial != "":
            lines.append(f"SET {actuator.Name} = {to_number(initial)}")
    if lines:
        add_object(idf, f"{_EMS}:Program", "Cosim_Held_Inputs", *lines)
        for calling_point in ("BeginNewEnvironment", "BeginZoneTimestepBeforeInitHeatBalance"):
            add_object(
                idf,
                f"{_EMS}:ProgramCallingManager",
                f"Cosim {calling_point}",
                calling_point,
                "Cosim_Held_Inputs",
            )
    assignments = [f"{s.obj[1]} = {to_number(s.Initial_Value):g}" for s in schedules]
    return assignments + [line.removeprefix("SET ") for line in lines]
