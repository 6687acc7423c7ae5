"""The start time and the communication step with which an imported FMU can run.

Time counts in seconds from 1 January, as in EnergyPlusToFMU, TRNSYS and Modelica. The exception is
a building that roof-cosim exported: its time is 0 at the start of its simulation period.
"""

import math
from typing import NamedTuple

from fmpy.model_description import ModelDescription

from cosim.errors import InputError
from cosim.fmi.energyplustofmu_model import EnergyPlusResources
from cosim.fmi.writer import GENERATION_TOOL
from cosim.physics.constants import DAY_S
from cosim.weather.timeline import Timeline


class TimeOrigin(NamedTuple):
    """Where an FMU's time lies in the year."""

    time_zero_s: float
    """The time from 1 January at which the FMU's time is 0 [s]."""
    lead_in_s: float
    """How long before its time 0 the FMU may start [s]."""


def is_roof_cosim_building(description: ModelDescription) -> bool:
    """Whether the FMU is a building that `cosim export fmu` wrote."""
    names = {variable.name for variable in description.modelVariables}
    return (description.generationTool or "").startswith(GENERATION_TOOL) and "time_zero" in names


def time_origin(description: ModelDescription) -> TimeOrigin:
    """Read where the FMU's time lies in the year."""
    if not is_roof_cosim_building(description):
        return TimeOrigin(0.0, 0.0)
    start_values = {variable.name: variable.start or 0 for variable in description.modelVariables}
    return TimeOrigin(float(start_values["time_zero"]), float(start_values["lead_in"]))


def check_step_size(
    description: ModelDescription, resources: EnergyPlusResources | None, step_s: float
) -> None:
    """Refuse a communication step of `step_s` [s] if the FMU has a different, fixed one."""
    fixed_step_s = resources.step_s if resources else _declared_fixed_step_s(description)
    if not fixed_step_s or math.isclose(fixed_step_s, step_s):
        return
    if is_roof_cosim_building(description) and step_s % fixed_step_s == 0:
        return  # It can take several of its time steps in one communication step.
    raise InputError(
        f"the FMU has a fixed time step. Set simulation.step_minutes = {fixed_step_s / 60:g}."
    )


def start_time_s(
    description: ModelDescription, resources: EnergyPlusResources | None, timeline: Timeline
) -> float:
    """The FMU's time at the start of the timeline's lead-in [s]."""
    if resources:  # The time of an EnergyPlusToFMU FMU keeps counting past New Year.
        return float((timeline.day_of_year[0] - 1) * DAY_S)
    origin = time_origin(description)
    first_day = int(timeline.day_of_year[timeline.lead_in_days])
    start_s = (first_day - 1) * DAY_S - origin.time_zero_s - timeline.lead_in_days * DAY_S
    if is_roof_cosim_building(description) and description.defaultExperiment:
        stop_s = float(description.defaultExperiment.stopTime or 0)
        if start_s < -origin.lead_in_s or start_s + len(timeline.days) * DAY_S > stop_s:
            raise InputError(
                "the FMU was exported for another period. Export it again for this one."
            )
    return start_s


def _declared_fixed_step_s(description: ModelDescription) -> float | None:
    capabilities, experiment = description.coSimulation, description.defaultExperiment
    if capabilities and capabilities.canHandleVariableCommunicationStepSize:
        return None
    return float(experiment.stepSize) if experiment and experiment.stepSize else None
