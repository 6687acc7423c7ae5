"""The user's own FMU as the building."""

import math
import os
import re
import shutil
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cosim.building.install import find_install
from cosim.building.interface import FLUX, FUELS, METERS, OUTPUTS, ROOM, SHADE, SUN, Building, Model
from cosim.errors import InputError, suggest
from cosim.fmi import archive
from cosim.fmi.export import TOOL
from cosim.fmi.runtimes import RUNTIMES, Experiment, Instance
from cosim.fmi.units import conversion
from cosim.notes import Caveat
from cosim.physics.constants import DAY_S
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
UNITS = {v.name: v.unit for v in (FLUX, SHADE, *OUTPUTS, *_MORE_OUTPUTS)} | WEATHER_INPUTS


@dataclass(frozen=True)
class Port:
    """One of the FMU's variables. Our value = its value * factor + offset."""

    name: str
    factor: float
    offset: float


@dataclass(frozen=True)
class Wiring:
    """An FMU, and how to connect it. The three maps are as in a scenario's `[fmu]`."""

    path: Path
    variables: Mapping[str, str]
    units: Mapping[str, str]
    parameters: Mapping[str, float]
    runtime: str
    energyplus_dir: str | None


class ForeignFmu(Model):
    """Time runs in seconds from 1 January, as in EnergyPlusToFMU, TRNSYS and Modelica."""

    def __init__(self, timeline: Timeline, roof: RoofPlane, wiring: Wiring) -> None:
        super().__init__(timeline, roof)
        self._wiring, self._path = wiring, wiring.path
        self._description = archive.describe(self._path)
        self._variables = {v.name: v for v in self._description.modelVariables}
        try:
            self._ports = self._connect()
            self._check_step()
            self._start_s = self._start_time()
        except InputError as error:
            raise InputError(f"{self._path}: {error}") from None
        self.inputs = (FLUX, SHADE) if SHADE.name in self._ports else (FLUX,)
        self.outputs = (*OUTPUTS, *(v for v in _MORE_OUTPUTS if v.name in self._ports))
        self.roof = replace(self.roof, responds=FLUX.name in self._ports)
        self.notes = (
            Caveat("The FMU's roof is its own: [roof] only tells the array what it reflects."),
        )
        if not self.roof.responds:
            self.notes += (Caveat(f"The FMU takes no {FLUX.name}: the coupling is one-way."),)

    def start(self, folder: Path) -> Building:
        timeline, ports = self.timeline, self._ports
        if self._energyplus_idf() and not shutil.which("energyplus"):  # it would hang
            install = find_install(self._wiring.energyplus_dir)
            os.environ["PATH"] = f"{install.folder}{os.pathsep}{os.environ.get('PATH', '')}"
        weather = timeline.air | {
            name: getattr(timeline.sky, name) for name in ("ghi", "dni", "dhi")
        }
        driven = [name for name in WEATHER_INPUTS if name in ports]
        table = np.empty((timeline.steps, len(driven)))
        for column, name in enumerate(driven):
            table[:, column] = (weather[name] - ports[name].offset) / ports[name].factor
        outputs = [ports.get(output.name) for output in self.outputs]
        inputs = [ports[variable.name] for variable in self.inputs if variable.name in ports]
        experiment = Experiment(
            inputs=[*(ports[name].name for name in driven), *(port.name for port in inputs)],
            outputs=[port.name for port in outputs if port],
            start_s=self._start_s,
            stop_s=self._start_s + len(timeline.days) * DAY_S,
            step_s=timeline.step_s,
            parameters=self._wiring.parameters,
        )
        instance = RUNTIMES[self._wiring.runtime](self._path, experiment)
        return _Running(instance, table, inputs, outputs)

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
        if not _is_ours(self._description):  # in another FMU, these names may mean other things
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
        unit = self._wiring.units.get(ours) or variable.unit or declared or UNITS[ours]
        try:
            return Port(
                theirs, *conversion(UNITS[ours], unit, self.timeline.step_s, self.roof.area_m2)
            )
        except InputError as error:
            raise InputError(f"'{theirs}': {error}. Set fmu.units.{ours}.") from None

    def _energyplus_idf(self) -> str:
        """The IDF inside an FMU of EnergyPlusToFMU, or nothing."""
        names = archive.members(self._path)
        idfs = [name for name in names if name.lower().endswith(".idf")]
        if not idfs or not any(name.endswith("variables.cfg") for name in names):
            return ""
        with zipfile.ZipFile(self._path) as fmu:
            return re.sub(r"!.*", "", fmu.read(idfs[0]).decode("latin-1"))

    def _check_step(self) -> None:
        description, fixed_s = self._description, None
        if steps := re.search(r"(?:^|;)\s*timestep\s*,\s*(\d+)", self._energyplus_idf(), re.I):
            fixed_s = 3600 / int(steps[1])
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
        period_s = (int(timeline.day_of_year[timeline.lead_in_days]) - 1) * DAY_S - time_zero
        start_s = period_s - timeline.lead_in_days * DAY_S
        if _is_ours(self._description):
            stop_s = float(self._description.defaultExperiment.stopTime)
            if start_s < -lead_in or start_s + len(timeline.days) * DAY_S > stop_s:
                raise InputError(
                    "it was exported for another period. Export it again for this one."
                )
        return start_s


class _Running:
    def __init__(
        self,
        instance: Instance,
        weather: np.ndarray,
        inputs: list[Port],
        outputs: list[Port | None],
    ) -> None:
        self._instance, self._weather = instance, iter(weather)
        self._inputs, self._outputs = inputs, outputs

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0, *each: float) -> Sequence[float]:
        inputs = next(self._weather).tolist()
        for port, value in zip(self._inputs, (roof_heat_flux, roof_shade), strict=False):
            inputs.append(value / port.factor)
        values = iter(self._instance.step(inputs))
        return [next(values) * p.factor + p.offset if p else math.nan for p in self._outputs]

    def close(self) -> None:
        self._instance.close()


def lead_in_limit(path: Path, day_of_year: int) -> int:
    """The most days that an FMU can run before a period that starts on that day."""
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
