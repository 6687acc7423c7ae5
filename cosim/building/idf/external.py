"""Models that depend on other programs: Python plugins and external interfaces."""

from cosim.building.idf.editor import Idf, add, each, number, remove, some
from cosim.errors import InputError
from cosim.notes import Caveat

_EMS = "EnergyManagementSystem"
_EXPORT = "ExternalInterface:FunctionalMockupUnitExport:To"


def detach(idf: Idf) -> list[str]:
    """Make the model run by itself, or refuse it. Returns notes."""
    if plugins := each(idf, "PythonPlugin:Instance"):
        raise InputError(
            f"it has the Python plugin {some(p.Name for p in plugins)}. A plugin needs "
            "EnergyPlus's own Python, which can't run inside ours. Write its logic as an EMS "
            "program, or remove the PythonPlugin objects if the loads don't depend on them."
        )
    if imported := each(idf, "ExternalInterface:FunctionalMockupUnitImport"):
        raise InputError(
            f"it imports the FMU {some(fmu.obj[1] for fmu in imported)}, which isn't run here. "
            "Put schedules or an EMS program in the place of its ExternalInterface objects."
        )
    if not each(idf, "ExternalInterface*"):
        return []
    held = _hold_inputs(idf)
    remove(idf, each(idf, "ExternalInterface*"))
    note = "The model's ExternalInterface is left out"
    if not held:
        return [f"{note}."]
    return [Caveat(f"{note}, and these inputs are held at their initial values: {some(held)}.")]


def _hold_inputs(idf: Idf) -> list[str]:
    """Put constants in the place of what the other program would set. Returns their names."""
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
        if initial != "":  # with none, the model's own control stays
            lines.append(f"SET {actuator.Name} = {number(initial)}")
    if lines:
        add(idf, f"{_EMS}:Program", "Cosim_Held_Inputs", *lines)
        for point in ("BeginNewEnvironment", "BeginZoneTimestepBeforeInitHeatBalance"):
            add(idf, f"{_EMS}:ProgramCallingManager", f"Cosim {point}", point, "Cosim_Held_Inputs")
    held = [f"{s.obj[1]} = {number(s.Initial_Value):g}" for s in schedules]
    return held + [line.removeprefix("SET ") for line in lines]
