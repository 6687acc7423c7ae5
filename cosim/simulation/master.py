"""The coupling loop.

In each step the array goes first, over the roof as the last step left it. The building then takes
the same step under the array's shade and heat.
"""

import math
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cosim.building.interface import SHADE, SUN, Building, PackedModel
from cosim.building.mock import MockModel
from cosim.errors import EngineError
from cosim.fmi.link import LinkedBuilding
from cosim.physics import zone
from cosim.physics.array import BareArray
from cosim.physics.jit import bind, jit
from cosim.physics.step import step
from cosim.simulation.case import Case
from cosim.simulation.setup.array import Drive
from cosim.simulation.shade import Shade, ShadedByShare

_MOCK_WIDTH = len(MockModel.outputs)


@dataclass(frozen=True)
class Run:
    """Every step of a case, lead-in included."""

    drive: Drive
    array: np.ndarray
    """A `StepOutput` for each step."""
    building: dict[str, np.ndarray]
    """The building's outputs, by name."""
    notes: tuple[str, ...]


def simulate(case: Case, folder: Path) -> Run:
    """Run a case. The engine's input and messages go into `folder`."""
    case.check_link()
    drive = case.array.drive(case.timeline)
    # Python hands a kernel an array of one much faster than it does a record.
    states = np.array([case.array.start()])
    state = states.view(np.recarray)[0]
    out = case.array.measure.outputs.table(case.timeline.steps)
    model, shade = case.building, Shade(case, state.field, drive.weather["roof_shade"])
    outputs = np.empty((case.timeline.steps, len(model.outputs)))
    if isinstance(model, MockModel) and not case.through_fmu:
        _couple_compiled(model.zone(), model.weather(), state, drive.weather, out, outputs)
    else:
        building = _start(case, folder)
        if SHADE in model.inputs:
            building = ShadedByShare(building, shade, model.outputs.index(SUN))
        _couple(building, states, drive.weather, out, outputs)
    named = {variable.name: outputs[:, at] for at, variable in enumerate(model.outputs)}
    _check(case, out, named["temp_roof"])
    notes = shade.settle(out["roof_heat_flux"], named[SUN.name]) if SUN.name in named else ()
    return Run(drive, out, named, (*notes, *drive.notes))


def _start(case: Case, folder: Path) -> Building:
    if case.through_fmu and isinstance(case.building, PackedModel):
        return LinkedBuilding(case.building, folder, case.scenario.simulation.fmi_runtime)
    return case.building.start(folder)


def _couple(
    building: Building,
    states: np.ndarray,
    weather: np.ndarray,
    out: np.ndarray,
    outputs: np.ndarray,
) -> None:
    temp_roof, convection = float(weather["temp_air"][0]), math.nan
    values: list[float] = []  # flat, so that the garbage collector has nothing to walk
    with closing(building):
        step_array = bind(_step_at, states, weather, 0, temp_roof, convection, out)
        for k in range(len(weather)):
            row = building.step(step_array(states, weather, k, temp_roof, convection, out))
            temp_roof, convection = row[0], row[1]
            values += row
    outputs.ravel()[:] = values


@jit
def _step_at(
    states: np.ndarray, weather: np.ndarray, k: int, temp_roof: float, gain: float, out: np.ndarray
) -> float:
    return step(states[0], weather[k], temp_roof, gain, out[k])


@jit
def _couple_compiled(
    mock: zone.Zone,
    zone_weather: np.ndarray,
    state: BareArray,
    weather: np.ndarray,
    out: np.ndarray,
    outputs: np.ndarray,
) -> None:
    """`_couple` for the mock, as one compiled loop over the same two step functions."""
    temp_roof, convection = weather[0].temp_air, math.nan
    for k in range(len(weather)):
        flux = step(state, weather[k], temp_roof, convection, out[k])
        row = zone.step(mock, zone_weather[k], flux)
        temp_roof, convection = row[0], row[1]
        for column in range(_MOCK_WIDTH):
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
