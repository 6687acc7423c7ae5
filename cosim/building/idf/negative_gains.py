"""Support OtherEquipment whose schedule goes below zero to remove heat from a zone.

Earlier versions of EnergyPlus ran such models, but this one rejects them when it reads the input.
It accepts a schedule that an EMS program makes negative during the run.
"""

import re
from collections.abc import Mapping

from cosim.building.idf.editor import Idf, add_object, casefold, find_named, find_objects, to_number
from cosim.building.idf.shading_surfaces import schedule_values
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode

_EMS = "EnergyManagementSystem"
_SEPARATORS = {"tab": "\t", "semicolon": ";", "space": r"\s+"}


def allow_negative_gains(idf: Idf, files: Mapping[str, bytes]) -> list[Note]:
    """Give such equipment a schedule that EMS copies from the original, and return notes.

    `files` holds the model's data files by name, for Schedule:File.
    """
    equipment = find_objects(idf, "OtherEquipment")
    schedules = {casefold(item.Schedule_Name): str(item.Schedule_Name) for item in equipment}
    negative = [name for name in schedules.values() if _goes_below_zero(idf, name, files)]
    if not negative:
        return []
    changed, lines = [], []
    for count, schedule in enumerate(negative, 1):
        copy, sensor, actuator = (f"Cosim_Gain_{part}_{count}" for part in ("Copy", "In", "Out"))
        add_object(idf, "Schedule:Constant", copy, "", 0)
        add_object(idf, f"{_EMS}:Sensor", sensor, schedule, "Schedule Value")
        add_object(idf, f"{_EMS}:Actuator", actuator, copy, "Schedule:Constant", "Schedule Value")
        lines.append(f"SET {actuator} = {sensor}")
        for item in equipment:
            if casefold(item.Schedule_Name) == casefold(schedule):
                item.Schedule_Name = copy
                changed.append(item.Name)
    add_object(idf, f"{_EMS}:Program", "Cosim_Negative_Gains", *lines)
    calling_point = "BeginZoneTimestepBeforeInitHeatBalance"
    add_object(
        idf, f"{_EMS}:ProgramCallingManager", "Cosim Gains", calling_point, "Cosim_Negative_Gains"
    )
    return [Note(BuildingCode.NEGATIVE_GAINS_SET_BY_EMS, equipment=changed)]


def _goes_below_zero(idf: Idf, schedule: str, files: Mapping[str, bytes]) -> bool:
    if (from_file := find_named(idf, schedule, "Schedule:File")) is None:
        return any(value is not None and value < 0 for value in schedule_values(idf, schedule))
    separator = re.compile(_SEPARATORS.get(casefold(from_file.Column_Separator), ","))
    column = int(to_number(from_file.Column_Number, 1))
    # A missing file is left for EnergyPlus to report.
    rows = files.get(str(from_file.File_Name), b"").decode("latin-1").splitlines()
    cells = (
        "".join(separator.split(row.strip(" "))[column - 1 : column])
        for row in rows[int(to_number(from_file.Rows_to_Skip_at_Top)) :]
        if "-" in row
    )
    return any(to_number(cell) < 0 for cell in cells)
