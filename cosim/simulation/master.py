"""The coupling loop.

In each step the array goes first, over the roofs as the last step left them. The building then
takes the same step under the array's shade and heat.
"""

import math
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cosim.building.interface import SUN, Building, PackedModel
from cosim.building.mock import MockModel
from cosim.errors import EngineError
from cosim.fmi.foreign import RunningFmu
from cosim.fmi.link import LinkedBuilding
from cosim.native.run import array_step
from cosim.physics import zone
from cosim.physics.constants import DAY_S
from cosim.physics.jit import bind, jit
from cosim.physics.roofs import CONVECTION, FLUX, TEMP, step_roofs
from cosim.simulation.case import Case
from cosim.simulation.setup.field import FieldDrive
from cosim.simulation.shade import Shade


@dataclass(frozen=True)
class Run:
    """Every step of a case, lead-in included."""

    drive: FieldDrive
    array: np.ndarray
    """A `StepOutput` for each aspect and step."""
    roof_heat_flux: np.ndarray
    """The mean over the roofs, with the sun that was kept off [W/m²]."""
    building: dict[str, np.ndarray]
    """The building's outputs, by name."""
    notes: tuple[str, ...]


class _Array(NamedTuple):
    """The first arguments of `step_roofs`."""

    step: Any
    states: np.ndarray
    weather: np.ndarray
    links: np.ndarray
    fixed_flux: np.ndarray


def simulate(case: Case, folder: Path) -> Run:
    """Run a case. The engine's input and messages go into `folder`."""
    case.check_link()
    model, steps = case.building, case.timeline.steps
    drive, shade = case.array.drive(case.timeline), Shade(case)
    step = array_step(case.scenario.array.cooling)
    array = _Array(step, case.array.states(), drive.weather, case.array.links(model), shade.flux)
    out = case.array.measure.outputs.table(drive.weather.size).reshape(-1, steps)
    roofs = np.zeros((3, len(shade.areas)))
    roofs[TEMP], roofs[CONVECTION] = drive.weather["temp_air"][0, 0], math.nan
    outputs, given = np.empty((steps, len(model.outputs))), np.empty_like(shade.flux)
    if isinstance(model, MockModel) and not case.through_fmu:
        _couple_mock(model.zone(), model.weather(), *array, roofs, out, given, outputs)
    else:
        with closing(_start(case, folder)) as building:
            couple = _couple_in_c if hasattr(building, "calls") else _couple_in_python
            couple(building, array, shade.shares, roofs, out, given, outputs)

    common = len(model.outputs) - len(model.roof_outputs)
    named = {variable.name: outputs[:, at] for at, variable in enumerate(model.outputs[:common])}
    _check(case, out, named["temp_roof"])
    notes: tuple[str, ...] = ()
    if SUN.name in named:
        sun = outputs[:, -len(shade.areas) :] if model.roof_outputs else named[SUN.name][:, None]
        notes = shade.check(sun)
        given -= shade.taken_by_engine(sun)
    return Run(drive, out, given @ shade.areas, named, (*notes, *drive.notes))


def _start(case: Case, folder: Path) -> Building:
    if case.through_fmu and isinstance(case.building, PackedModel):
        return LinkedBuilding(case.building, folder, case.scenario.simulation.fmi_runtime)
    return case.building.start(folder)


def _couple_in_python(
    building: Building,
    array: _Array,
    shares: np.ndarray,
    roofs: np.ndarray,
    out: np.ndarray,
    given: np.ndarray,
    outputs: np.ndarray,
) -> None:
    """For a user's FMU, a TRNSYS file or PyFMI."""
    step_array, inputs = bind(step_roofs, *array, 0, roofs, out), np.zeros(2 + 2 * given.shape[1])
    gather = bind(_gather, roofs, shares, 0, inputs, given)
    scatter = bind(_scatter, outputs, 0, roofs)
    for k in range(len(shares)):
        step_array(*array, k, roofs, out)
        count = gather(roofs, shares, k, inputs, given)
        outputs[k] = building.step(*inputs[:count].tolist())
        scatter(outputs, k, roofs)
    if isinstance(building, RunningFmu):
        building.align_late_outputs(outputs)


def _couple_in_c(building: Any, array: _Array, *records: np.ndarray) -> None:
    """For our own buildings, by their C calls. A day at a time, so that Python can see Ctrl-C."""
    calls, (shares, *_, outputs) = building.calls, records
    inputs = np.zeros(2 + 2 * shares.shape[1])
    references = np.arange(calls.inputs + outputs.shape[1], dtype=np.uint32)
    arguments: tuple[Any, ...] = *calls, references, inputs, *array, *records
    steps, per_day = bind(_steps_in_c, 0, 0, *arguments), round(DAY_S / calls.step_s)
    for first in range(0, len(outputs), per_day):
        if steps(first, first + per_day, *arguments):
            raise building.failure()


@jit
def _steps_in_c(
    first: int,
    end: int,
    set_real: Any,
    do_step: Any,
    get_real: Any,
    instance: int,
    input_count: int,
    first_s: float,
    step_s: float,
    references: np.ndarray,
    inputs: np.ndarray,
    step: Any,
    states: np.ndarray,
    weather: np.ndarray,
    links: np.ndarray,
    fixed_flux: np.ndarray,
    shares: np.ndarray,
    roofs: np.ndarray,
    out: np.ndarray,
    given: np.ndarray,
    outputs: np.ndarray,
) -> int:
    """Step an FMU through its C interface. Returns 0, or the status of the call that failed."""
    of_inputs, of_outputs = references.ctypes.data, references[input_count:].ctypes.data
    for k in range(first, end):
        step_roofs(step, states, weather, links, fixed_flux, k, roofs, out)
        _gather(roofs, shares, k, inputs, given)
        status = (
            set_real(instance, of_inputs, input_count, inputs.ctypes.data)
            or do_step(instance, first_s + k * step_s, step_s, 1)
            or get_real(instance, of_outputs, outputs.shape[1], outputs[k].ctypes.data)
        )
        if status:
            return status
        _scatter(outputs, k, roofs)
    return 0


@jit
def _gather(
    roofs: np.ndarray, shares: np.ndarray, k: int, inputs: np.ndarray, given: np.ndarray
) -> int:
    """Set the building's inputs, and return their number. Several roofs each have their own."""
    count = roofs.shape[1]
    first = 0 if count == 1 else 2
    for roof in range(count):
        inputs[first + roof] = given[k, roof] = roofs[FLUX, roof]
        inputs[first + count + roof] = shares[k, roof]
    return first + 2 * count


@jit
def _scatter(outputs: np.ndarray, k: int, roofs: np.ndarray) -> None:
    """Take the roofs' state from the building's outputs."""
    count = roofs.shape[1]
    first = 0 if count == 1 else outputs.shape[1] - 3 * count
    for roof in range(count):
        roofs[TEMP, roof] = outputs[k, first + roof]
        roofs[CONVECTION, roof] = outputs[k, first + count + roof]


@jit
def _couple_mock(
    mock: zone.Zone,
    zone_weather: np.ndarray,
    step: Any,
    states: np.ndarray,
    weather: np.ndarray,
    links: np.ndarray,
    fixed_flux: np.ndarray,
    roofs: np.ndarray,
    out: np.ndarray,
    given: np.ndarray,
    outputs: np.ndarray,
) -> None:
    """Step the array and the mock in one compiled loop, with no FMU."""
    for k in range(len(zone_weather)):
        given[k, 0] = step_roofs(step, states, weather, links, fixed_flux, k, roofs, out)
        row = zone.step(mock, zone_weather[k], given[k, 0])
        roofs[TEMP, 0], roofs[CONVECTION, 0] = row[0], row[1]
        for column in range(zone.OUTPUT_COUNT):
            outputs[k, column] = row[column]


def _check(case: Case, out: np.ndarray, temp_roof: np.ndarray) -> None:
    if (wild := ~((temp_roof > -100) & (temp_roof < 200))).any():
        k = int(wild.argmax())
        raise EngineError(
            f"The building gave a roof at {temp_roof[k]:.1f} °C on "
            f"{case.timeline.times[k]:%m-%d %H:%M}. If it is your FMU, check fmu.units."
        )
    if not np.isfinite(out["power"] + out["residual"]).all():
        raise EngineError(
            "The module's heat balance diverged. Check the module's and the cooling's values."
        )
