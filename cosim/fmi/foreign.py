"""The user's own FMU as the building."""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cosim.building.external_interface import PREVIOUS, ExportedBuilding
from cosim.building.idf.editor import some
from cosim.building.interface import (
    FLUX,
    FUELS,
    METERS,
    OUTPUTS,
    ROOM,
    SHADE,
    SUN,
    Building,
    Model,
    Variable,
    for_each_roof,
)
from cosim.errors import InputError, suggest
from cosim.fmi import archive
from cosim.fmi.energyplus_fmu import EngineInput, read_contents
from cosim.fmi.energyplus_run import EnergyPlusInstance
from cosim.fmi.export import TOOL
from cosim.fmi.host import HostedInstance
from cosim.fmi.runtimes import RUNTIMES, Experiment, Instance
from cosim.fmi.units import conversion
from cosim.notes import Caveat
from cosim.physics.constants import DAY_S
from cosim.scene.geometry import Geometry
from cosim.scene.roof import RoofPlane
from cosim.weather.timeline import Timeline

# What an FMU may take from us besides the array's heat flux.
WEATHER_INPUTS = {
    "temp_air": "degC",
    "temp_dew": "degC",
    "pressure": "Pa",
    "wind_speed": "m/s",
    "infrared": "W/m2",
    "ghi": "W/m2",
    "dni": "W/m2",
    "dhi": "W/m2",
}
_MORE_OUTPUTS = (SUN, *ROOM, *METERS, *FUELS.values())
_OF_EACH_ROOF = (*OUTPUTS[:2], SUN)
UNITS = {v.name: v.unit for v in (FLUX, SHADE, *OUTPUTS, *_MORE_OUTPUTS)} | WEATHER_INPUTS


@dataclass(frozen=True)
class Port:
    """One of the FMU's variables. Our value = its value * factor + offset."""

    name: str
    factor: float
    offset: float
    is_late: bool = False
    """Whether it holds the step before the one just taken."""


@dataclass(frozen=True)
class Wiring:
    """An FMU, and how to connect it. The three maps are as in a scenario's `[fmu]`."""

    path: Path
    variables: Mapping[str, str]
    units: Mapping[str, str]
    parameters: Mapping[str, float]
    runtime: str
    energyplus_dir: str | None
    roofs: tuple[str, ...] = ()
    """Those that exchange heat with the array, if it was laid out on `geometry_of` the FMU."""


class ForeignFmu(Model):
    """Time runs in seconds from 1 January, as in EnergyPlusToFMU, TRNSYS and Modelica."""

    def __init__(self, timeline: Timeline, roof: RoofPlane, wiring: Wiring) -> None:
        super().__init__(timeline, roof)
        self._wiring, self._path = wiring, wiring.path
        self._description = archive.describe(self._path)
        self._variables = {v.name: v for v in self._description.modelVariables}
        self._contents = contents = read_contents(self._path)
        self._exported = contents.exported if contents else None
        self._endings = [""]  # of each roof's variables in the FMU
        self._shares = np.ones(1)  # of the roofs' area
        self.notes = (
            Caveat("The FMU's roof is its own: [roof] only tells the array what it reflects."),
        )
        try:
            if self._exported:
                self._take_roof(self._exported)
            self._ports = self._connect()
            self._check_step()
            self._start_s = self._start_time()
            self._engine = contents and EngineInput(contents, timeline, wiring.energyplus_dir)
        except InputError as error:
            raise InputError(f"{self._path}: {error}") from None
        self.inputs = (FLUX, SHADE) if SHADE.name in self._ports else (FLUX,)
        self.outputs = (*OUTPUTS, *(v for v in _MORE_OUTPUTS if v.name in self._ports))
        if self._endings[1:]:
            self.inputs += for_each_roof(wiring.roofs, FLUX, SHADE)
            self.roof_outputs = for_each_roof(wiring.roofs, *_OF_EACH_ROOF)
            self.outputs += self.roof_outputs
        self.roof = replace(self.roof, responds=FLUX.name in self._ports)
        if self._engine:
            self.notes += tuple(self._engine.notes)
        if not self.roof.responds:
            self.notes += (Caveat(f"The FMU takes no {FLUX.name}: the coupling is one-way."),)

    def start(self, folder: Path) -> Building:
        timeline, ports = self.timeline, self._ports
        weather = timeline.air | {
            name: getattr(timeline.sky, name) for name in ("ghi", "dni", "dhi")
        }
        driven = [name for name in WEATHER_INPUTS if name in ports]
        table = np.empty((timeline.steps, len(driven)))
        for column, name in enumerate(driven):
            table[:, column] = (weather[name] - ports[name].offset) / ports[name].factor
        outputs = [ports.get(output.name) for output in self.outputs]
        inputs = [ports.get(variable.name) for variable in (FLUX, SHADE)]
        if self._endings[1:]:  # each has its own variables, and the FMU has none for all of them
            inputs = [None, None, *self._of_each_roof(FLUX, SHADE)]
            common = self.outputs[: -len(self.roof_outputs)]
            outputs = [None if v in _OF_EACH_ROOF else ports.get(v.name) for v in common]
            outputs += self._of_each_roof(*_OF_EACH_ROOF)
        names = [*(ports[name].name for name in driven), *(port.name for port in inputs if port)]
        held = self._held_inputs(names)
        days = len(timeline.days) + bool(self._contents)  # a run may end with spare steps
        experiment = Experiment(
            inputs=[*held, *names],
            outputs=[port.name for port in outputs if port],
            start_s=self._start_s,
            stop_s=self._start_s + days * DAY_S,
            step_s=timeline.step_s,
            parameters=self._wiring.parameters,
        )
        table = np.hstack([np.tile(list(held.values()), (timeline.steps, 1)), table])
        means = [
            at for at, v in enumerate(self.outputs) if self.roof_outputs and v in _OF_EACH_ROOF
        ]
        instance = self._instantiate(experiment, folder)
        return RunningFmu(instance, table, inputs, outputs, means, self._shares)

    def _of_each_roof(self, *variables: Variable) -> list[Port | None]:
        names = (v.name + ending for v in variables for ending in self._endings)
        return [Port(name, 1, 0) if name in self._variables else None for name in names]

    def _instantiate(self, experiment: Experiment, folder: Path) -> Instance | HostedInstance:
        path, runtime = self._path, self._wiring.runtime
        if self._engine:
            run = self._engine.write(folder)
            return EnergyPlusInstance(path, experiment, runtime, run, self.timeline.steps)
        if archive.starts_a_program(path, self._description) and not _is_ours(self._description):
            return HostedInstance(path, experiment, runtime)
        return RUNTIMES[runtime](path, experiment)

    def _held_inputs(self, driven: list[str]) -> dict[str, float]:
        """EnergyPlusToFMU gives 0, and not its start value, to an input that no step sets."""
        idle = [name for name in self._offered("input") if self._contents and name not in driven]
        given = self._wiring.parameters
        return {name: given.get(name, float(self._variables[name].start or 0)) for name in idle}

    def _take_roof(self, exported: ExportedBuilding) -> None:
        """An IDF that we exported knows its roof better than the scenario does."""
        roofs, names = exported.roofs, [roof.name for roof in exported.roofs]
        if exported.geometry and self._wiring.roofs:
            if lacking := [name for name in self._wiring.roofs if name not in names]:
                raise InputError(
                    f"it takes the array's heat on {some(names)}, and not on {some(lacking)}. "
                    "Export the IDF again with this array and scene, or set array.roofs."
                )
            roofs = tuple(roofs[names.index(name)] for name in self._wiring.roofs)
        elif roofs[1:]:
            raise InputError("it has several roofs. Export the IDF with one in array.roofs.")
        elif not math.isclose(self.roof.area_m2, roofs[0].area_m2, rel_tol=0.01):
            raise InputError(
                f"its roof has {roofs[0].area_m2:.0f} m², and the scenario's "
                f"{self.roof.area_m2:.0f} m². Set building.length_m and building.width_m."
            )
        if names[1:]:
            self._endings = [f"_{names.index(roof.name) + 1}" for roof in roofs]
        areas = np.array([roof.area_m2 for roof in roofs])
        self._shares, self.coated_m2 = areas / areas.sum(), exported.coated_m2
        self.emittances = np.array([roof.emittance for roof in roofs])
        self.roof = replace(
            exported.plane,
            area_m2=float(areas.sum()),
            solar_reflectance=float(self._shares @ [roof.solar_reflectance for roof in roofs]),
            emittance=float(self._shares @ self.emittances),
        )
        self.notes = (
            Caveat("The FMU's roof is as it was exported: [roof] doesn't change it."),
            *map(Caveat, exported.caveats),
        )

    def _connect(self) -> dict[str, Port]:
        fmu = self._wiring
        for table, given, known in (
            ("variables", fmu.variables, UNITS),
            ("units", fmu.units, UNITS),
            ("parameters", fmu.parameters, self._variables),
        ):
            if unknown := [name for name in given if name not in known]:
                raise InputError(
                    f"fmu.{table}.{unknown[0]} is unknown. {suggest(unknown[0], known)}"
                )
        for name in fmu.parameters:
            self._require_real(name)
        outputs = [output.name for output in (*OUTPUTS, *_MORE_OUTPUTS)]
        wanted = {name: "output" if name in outputs else "input" for name in UNITS}
        same_name = {n: n for n, c in wanted.items() if n in self._offered(c) or n == "temp_roof"}
        if self._exported:
            for ending in (self._endings[0], PREVIOUS):
                same_name |= {n: n + ending for n in UNITS if n + ending in self._variables}
        elif not _is_ours(self._description):  # in another FMU, these names may mean other things
            for variable in (SHADE, *_MORE_OUTPUTS):
                same_name.pop(variable.name, None)
        names = {**same_name, **fmu.variables}
        if SHADE.name in names and not {FLUX.name, SUN.name} <= set(names):
            raise InputError(f"fmu.variables.{SHADE.name} needs {FLUX.name} and {SUN.name} too.")
        return {ours: self._port(ours, theirs, wanted[ours]) for ours, theirs in names.items()}

    def _offered(self, causality: str) -> list[str]:
        return [name for name, v in self._variables.items() if v.causality == causality]

    def _require_real(self, name: str) -> None:
        if self._variables[name].type not in ("Real", "Float64"):
            raise InputError(f"'{name}' is of type {self._variables[name].type}, not a real number")

    def _port(self, ours: str, theirs: str, causality: str) -> Port:
        variable = self._variables.get(theirs)
        if variable is None or (causality == "input" and variable.causality != "input"):
            raise InputError(
                f"it has no {causality} '{theirs}'. Name the right one in fmu.variables.{ours}. "
                + suggest(theirs, self._offered(causality))
            )
        self._require_real(theirs)
        declared = variable.declaredType.unit if variable.declaredType else None
        if self._contents and theirs in self._contents.energy_outputs:
            declared = "J"
        unit = self._wiring.units.get(ours) or variable.unit or declared or UNITS[ours]
        try:
            scale = conversion(UNITS[ours], unit, self.timeline.step_s, self.roof.area_m2)
        except InputError as error:
            raise InputError(f"'{theirs}': {error}. Set fmu.units.{ours}.") from None
        return Port(theirs, *scale, is_late=bool(self._exported) and theirs.endswith(PREVIOUS))

    def _check_step(self) -> None:
        description, fixed_s = self._description, None
        if self._contents:
            fixed_s = self._contents.step_s
        elif not description.coSimulation.canHandleVariableCommunicationStepSize:
            fixed_s = description.defaultExperiment and description.defaultExperiment.stepSize
        if fixed_s and _is_ours(description) and self.timeline.step_s % float(fixed_s) == 0:
            return  # ours also takes several of its steps at once
        if fixed_s and not math.isclose(float(fixed_s), self.timeline.step_s):
            minutes = float(fixed_s) / 60
            raise InputError(f"its step is fixed. Set simulation.step_minutes = {minutes:g}.")

    def _start_time(self) -> float:
        time_zero, lead_in = _own_clock(self._description)
        timeline = self.timeline
        if self._contents:  # its time runs on past New Year
            return float((timeline.day_of_year[0] - 1) * DAY_S)
        period_s = (int(timeline.day_of_year[timeline.lead_in_days]) - 1) * DAY_S - time_zero
        start_s = period_s - timeline.lead_in_days * DAY_S
        if _is_ours(self._description):
            stop_s = float(self._description.defaultExperiment.stopTime)
            if start_s < -lead_in or start_s + len(timeline.days) * DAY_S > stop_s:
                raise InputError(
                    "it was exported for another period. Export it again for this one."
                )
        return start_s


class RunningFmu:
    """A foreign FMU during a run, with its variables in our order and units."""

    def __init__(
        self,
        instance: Instance | HostedInstance,
        weather: np.ndarray,
        inputs: list[Port | None],
        outputs: list[Port | None],
        means: list[int],
        shares: np.ndarray,
    ) -> None:
        """`means` are the outputs that average several roofs, which end the list, by `shares`."""
        self._instance, self._weather = instance, iter(weather)
        self._inputs, self._outputs = inputs, outputs
        self._means, self._shares = means, shares
        self._given: list[float] = []

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0, *each: float) -> Sequence[float]:
        self._given = next(self._weather).tolist()
        for port, value in zip(self._inputs, (roof_heat_flux, roof_shade, *each), strict=False):
            if port:
                self._given.append(value / port.factor)
        return self._advance()

    def align_late_outputs(self, outputs: np.ndarray) -> None:
        """Move the run's `outputs` that come a step late to their own rows, by one more step."""
        late = [at for at, p in enumerate(self._outputs) if p and p.is_late]
        if late:
            outputs[:, late] = np.vstack([outputs[1:], self._advance()])[:, late]

    def _advance(self) -> list[float]:
        values = iter(self._instance.step(self._given))
        row = [next(values) * p.factor + p.offset if p else math.nan for p in self._outputs]
        if self._means:
            of_roofs = np.reshape(row[-3 * len(self._shares) :], (3, -1))
            for at, mean in zip(self._means, of_roofs @ self._shares, strict=False):
                row[at] = mean
        return row

    def close(self) -> None:
        self._instance.close()


def geometry_of(path: Path) -> Geometry | None:
    """The roofs and surroundings of a user's model, if the FMU was made from our export of it."""
    contents = read_contents(path)
    return contents.exported.geometry if contents and contents.exported else None


def lead_in_limit(path: Path, day_of_year: int) -> int:
    """The most days that an FMU can run before a period that starts on that day."""
    if read_contents(path):  # we write its run period, which can begin in the year before
        return sys.maxsize
    time_zero, lead_in = _own_clock(archive.describe(path))
    return max(day_of_year - 1 - round((time_zero - lead_in) / DAY_S), 0)


def _is_ours(description: Any) -> bool:
    names = {variable.name for variable in description.modelVariables}
    return (description.generationTool or "").startswith(TOOL) and "time_zero" in names


def _own_clock(description: Any) -> tuple[float, float]:
    """When in the year the FMU's time is 0, and how long before that it may start [s]."""
    if not _is_ours(description):
        return 0.0, 0.0
    starts = {variable.name: variable.start for variable in description.modelVariables}
    return float(starts["time_zero"]), float(starts["lead_in"])
