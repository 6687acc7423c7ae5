"""The array by itself, for a master that supplies the weather in the modules' plane."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np

from cosim import catalog
from cosim.errors import EngineError, InputError
from cosim.physics import alone
from cosim.physics.array import BareArray, StepInput
from cosim.physics.exchange import Field, View
from cosim.physics.gap import Gap
from cosim.physics.inverter import sandia
from cosim.physics.records import Record
from cosim.pv.collector import light_on_cells
from cosim.pv.correlations import PHYSICAL
from cosim.pv.enthalpy_file import read_enthalpy
from cosim.scenario import Scenario
from cosim.scene.roof import RoofPlane
from cosim.simulation.first_exports import endless_rows
from cosim.simulation.setup.array import PvArray
from cosim.simulation.setup.field import RoofArray

LIMITS = {  # of its inputs; light and wind below 0 count as 0
    "poa_global": (-1e3, 5e3),
    "temp_air": (-100.0, 150.0),
    "wind_speed": (-200.0, 200.0),
    "temp_roof": (-100.0, 150.0),
    "infrared": (-2e3, 2e3),
    "iam": (0.0, 2.0),
}
_SECTIONS = {"format_version", "array", "module", "pcm", "published"}
_NUMBERS = ("cover", "roof_sky_view")  # what an export keeps of a `Field`, with its `_PARTS`
_PARTS: dict[str, type[Record]] = {"front": View, "back": View, "gap": Gap}


def check_alone(array: RoofArray) -> None:
    """Refuse an array that needs more than the weather in one plane."""
    scenario = array.scenario
    by_relations = scenario.array.cooling == "spray" and scenario.spray.model != "film"
    if by_relations or scenario.array.thermal_model != PHYSICAL or len(array.layout.aspects) != 1:
        raise InputError(
            'The array runs by itself only with array.thermal_model = "physical", '
            'spray.model = "film", and at least one module, all facing one way.'
        )
    if scenario.array.inverter and catalog.is_file(scenario.array.inverter):
        raise InputError(
            "The array can't take an .OND file with it. Use array.inverter_efficiency."
        )


def by_itself(array: PvArray, record: BareArray, ground_cover_ratio: float) -> alone.Bare:
    """The record for `cosim.physics.alone.step`. It knows no month, so soiling is the mean."""
    keys, inverters = array.scenario.array, array.inverters
    ports = alone.Ports(
        losses_pct=keys.losses_pct,
        soiling_pct=float(np.mean(keys.soiling_pct or 0)),
        ground_cover_ratio=ground_cover_ratio,
        on_cells=light_on_cells(array.scenario.collector) if keys.cooling == "pvt" else 1,
        inverter_count=inverters.count,
        is_sandia=inverters.model is sandia,
    )
    ports.inverter[: len(inverters.parameters)] = inverters.parameters
    return alone.KINDS[keys.cooling](array=record, ports=ports)


def describe(array: RoofArray) -> str:
    """The JSON from which `StandaloneArray` builds this array, with the views that it has."""
    scenario, layout = array.scenario, array.layout
    check_alone(array)
    if array.measure.inputs is not StepInput:
        raise InputError('The array runs in TRNSYS only with array.cooling = "none" or "pcm".')
    sections = scenario.model_dump(mode="json", include=_SECTIONS, exclude_none=True)
    sections["array"] |= {"count": layout.count, "tilt": layout.orientations[0][0]}
    if catalog.is_file(scenario.array.module):
        sections["array"]["module"] = catalog.CUSTOM
        sections["module"] = scenario.datasheet.model_dump(exclude_none=True)
    if scenario.array.cooling != "pcm":
        del sections["pcm"]
    elif path := sections["pcm"].pop("enthalpy_file", None):  # the export must need no file
        sections["pcm"]["enthalpy_points"] = read_enthalpy(Path(path)).points
    (field,) = array.fields()
    rows = {
        name: dict(zip(kind.dtype.names or (), np.array(getattr(field, name)).item(), strict=True))
        for name, kind in _PARTS.items()
    }
    rows |= {name: float(getattr(field, name)) for name in _NUMBERS}  # type: ignore[misc]
    parts = {"scenario": sections, "roof": asdict(array.roof), "field": rows}
    return json.dumps(parts | {"ground_cover_ratio": layout.racking.ratio}, indent=2)


def left_out(scenario: Scenario) -> list[str]:
    """What the array lacks by itself."""
    notes = ["The exported array takes its light as even: it has no mismatch from shade, or snow."]
    if scenario.datasheet.bifaciality:
        notes.append("It is bifacial: give its FMU poa_back. In TRNSYS its back gets no light.")
    if len(set(scenario.array.soiling_pct)) > 1:
        notes.append("Its soiling is the mean of the months.")
    return notes


class StandaloneArray:
    """For TRNSYS, and the FMUs of release a0beea3. Keep a copy of `state` to repeat a step."""

    def __init__(self, description: str) -> None:
        parts = json.loads(description)
        scenario, roof = Scenario(**parts["scenario"]), RoofPlane(**parts["roof"])
        if "field" in parts:
            views = {name: kind(**parts["field"][name]) for name, kind in _PARTS.items()}
            field, tilt = Field(**parts["field"] | views), scenario.array.tilt
            ratio = parts["ground_cover_ratio"]
        else:
            field, tilt, ratio = endless_rows(scenario, roof)
        array = PvArray(scenario, int(scenario.array.count), tilt, roof, field)
        self.state = by_itself(array, array.start(), ratio)

    def step(
        self,
        step_s: float,
        poa_global: float,
        temp_air: float,
        wind_speed: float,
        temp_roof: float,
        infrared: float = 0.0,
        iam: float = 1.0,
    ) -> tuple[float, ...]:
        """Advance by `step_s` under the inputs of the array's FMU, and return its outputs."""
        if not step_s > 0:
            raise InputError(f"A step must be above 0, not {step_s:g} s.")
        ports, out = self.state.ports, self.state.out
        values = poa_global, temp_air, wind_speed, temp_roof, infrared, iam
        for (name, (low, high)), value in zip(LIMITS.items(), values, strict=True):
            if not low <= value <= high:
                raise InputError(f"{name} is {value:g}, and must be from {low:g} to {high:g}.")
            setattr(ports, name, value)
        if alone.step(self.state, float(step_s)):
            raise EngineError("The module's heat balance diverged.")
        outputs = out.temp_cell, ports.p_dc, ports.p_ac, out.melt_fraction, out.roof_heat_flux
        return tuple(map(float, outputs))
