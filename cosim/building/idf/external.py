"""Handle models that depend on other programs, through Python plugins or ExternalInterface."""

from cosim.building.idf.editor import Idf, add, each, number, remove, some
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.errors import InputError

_EMS = "EnergyManagementSystem"
_EXPORT = "ExternalInterface:FunctionalMockupUnitExport:To"


def detach(idf: Idf) -> list[Note]:
    """Remove the model's ExternalInterface objects, and return notes on that.

    Raises `InputError` if the model has a Python plugin or imports an FMU.
    """
    if plugins := each(idf, "PythonPlugin:Instance"):
        raise InputError(
            f"it has the Python plugin {some(p.Name for p in plugins)}. A plugin needs "
            "EnergyPlus's own Python, which can't run in this process. Write its logic as an EMS "
            "program, or remove the PythonPlugin objects if the loads don't depend on them."
        )
    if imported := each(idf, "ExternalInterface:FunctionalMockupUnitImport"):
        raise InputError(
            f"it imports the FMU {some(fmu.obj[1] for fmu in imported)}, which isn't run here. "
            "Replace its ExternalInterface objects by schedules or an EMS program."
        )
    if not each(idf, "ExternalInterface*"):
        return []
    assignments = _fix_inputs_at_initial_values(idf)
    remove(idf, each(idf, "ExternalInterface*"))
    if not assignments:
        return [Note(BuildingCode.EXTERNAL_INTERFACE_REMOVED)]
    return [Note(BuildingCode.EXTERNAL_INPUTS_HELD_CONSTANT, assignments=assignments)]


def _fix_inputs_at_initial_values(idf: Idf) -> list[str]:
    """Replace each external input by its initial value. Returns them as "name = value"."""
    schedules = each(idf, "ExternalInterface:Schedule", f"{_EXPORT}:Schedule")
    variables = each(idf, "ExternalInterface:Variable", f"{_EXPORT}:Variable")
    actuators = each(idf, "ExternalInterface:Actuator", f"{_EXPORT}:Actuator")
    for schedule in schedules:
        add(idf, "Schedule:Constant", *schedule.obj[1:3], number(schedule.Initial_Value))
    lines = []
    for variable in variables:
        add(idf, f"{_EMS}:GlobalVariable", variable.Name)
        lines.append(f"SET {variable.Name} = {number(variable.Initial_Value)}")
    for actuator in actuators:
        add(idf, f"{_EMS}:Actuator", *actuator.obj[1:5])
        initial = actuator[next(f for f in actuator.objls if f.endswith("Initial_Value"))]
        # An actuator without an initial value stays under the model's normal control.
        if initial != "":
            lines.append(f"SET {actuator.Name} = {number(initial)}")
    if lines:
        add(idf, f"{_EMS}:Program", "Cosim_Held_Inputs", *lines)
        for calling_point in ("BeginNewEnvironment", "BeginZoneTimestepBeforeInitHeatBalance"):
            add(
                idf,
                f"{_EMS}:ProgramCallingManager",
                f"Cosim {calling_point}",
                calling_point,
                "Cosim_Held_Inputs",
            )
    assignments = [f"{s.obj[1]} = {number(s.Initial_Value):g}" for s in schedules]
    return assignments + [line.removeprefix("SET ") for line in lines]
