"""The standalone array, for a master that supplies the plane-of-array irradiance and weather."""

import json
from dataclasses import asdict
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from cosim import catalog
from cosim.diagnostics import Note
from cosim.diagnostics.codes.export import ExportCode
from cosim.errors import EngineError, InputError
from cosim.io.enthalpy_file import read_enthalpy
from cosim.physics import standalone_array
from cosim.physics.bare_array import BareArray, StepInput
from cosim.physics.gap import Gap
from cosim.physics.inverter import sandia
from cosim.physics.records import Record
from cosim.physics.roof_exchange import ArrayField, ModuleViewFactors
from cosim.pv.collector import relative_cell_irradiance
from cosim.pv.temperature_models import PHYSICAL
from cosim.scenario import Scenario
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.setup.array import PvArray
from cosim.simulation.setup.roof_array import RoofArray

# The valid range of each input. Negative irradiance and wind speed count as 0.
INPUT_LIMITS = MappingProxyType(
    {
        "poa_global": (-1e3, 5e3),
        "temp_air": (-100.0, 150.0),
        "wind_speed": (-200.0, 200.0),
        "temp_roof": (-100.0, 150.0),
        "infrared": (-2e3, 2e3),
        "iam": (0.0, 2.0),
    }
)
_EXPORTED_SECTIONS = {"format_version", "array", "module", "pcm", "published"}
# What an export stores of the array's field. These names, and those in the records, are a stored
# format.
_EXPORTED_FIELD_NUMBERS = ("cover", "roof_sky_view")
_EXPORTED_FIELD_RECORDS: dict[str, type[Record]] = {
    "front": ModuleViewFactors,
    "back": ModuleViewFactors,
    "gap": Gap,
}


class ArrayGeometry(NamedTuple):
    """How a standalone array lies on its roof."""

    field: ArrayField
    """The view factors and the air gap."""
    tilt: float
    """The modules' tilt [°]."""
    ground_cover_ratio: float


def check_standalone(array: RoofArray) -> None:
    """Refuse an array that can't run standalone, from the weather in a single plane."""
    scenario = array.scenario
    has_empirical_spray = scenario.array.cooling == "spray" and scenario.spray.model != "film"
    if (
        has_empirical_spray
        or scenario.array.thermal_model != PHYSICAL
        or len(array.layout.subarray_modules) != 1
    ):
        raise InputError(
            'A standalone array needs array.thermal_model = "physical", '
            'spray.model = "film", and at least one module, all facing one way.'
        )
    if scenario.array.inverter and catalog.is_file(scenario.array.inverter):
        raise InputError(
            "A standalone array can't include an .OND file. Use array.inverter_efficiency."
        )


def standalone_state(
    array: PvArray, record: BareArray, ground_cover_ratio: float
) -> standalone_array.StandaloneState:
    """The initial state of a standalone array. It has no calendar, so soiling is the mean."""
    settings, inverters = array.scenario.array, array.inverters
    cell_irradiance_factor = 1.0
    if settings.cooling == "pvt":
        cell_irradiance_factor = relative_cell_irradiance(array.scenario.collector)
    ports = standalone_array.StandalonePorts(
        losses_pct=settings.losses_pct,
        soiling_pct=float(np.mean(settings.soiling_pct or 0)),
        ground_cover_ratio=ground_cover_ratio,
        cell_irradiance_factor=cell_irradiance_factor,
        inverter_count=inverters.count,
        is_sandia=inverters.model is sandia,
    )
    ports.inverter[: len(inverters.parameters)] = inverters.parameters
    return standalone_array.STATE_BY_COOLING[settings.cooling](array=record, ports=ports)


def serialize_array(array: RoofArray) -> str:
    """Serialize an array and its view factors as the JSON that `StandaloneArray` reads."""
    scenario, layout = array.scenario, array.layout
    check_standalone(array)
    if array.measure.inputs is not StepInput:
        raise InputError('The array runs in TRNSYS only with array.cooling = "none" or "pcm".')
    sections = scenario.model_dump(mode="json", include=_EXPORTED_SECTIONS, exclude_none=True)
    sections["array"] |= {"count": layout.count, "tilt": layout.orientations[0][0]}
    if catalog.is_file(scenario.array.module):
        sections["array"]["module"] = catalog.CUSTOM
        sections["module"] = scenario.datasheet.model_dump(exclude_none=True)
    if scenario.array.cooling != "pcm":
        del sections["pcm"]
    else:
        enthalpy_file = sections["pcm"].pop("enthalpy_file", None)
        if enthalpy_file:  # The export must not depend on a file.
            sections["pcm"]["enthalpy_points"] = read_enthalpy(Path(enthalpy_file)).points
    (field,) = array.fields()
    stored_field: dict[str, object] = {
        name: _record_as_dict(getattr(field, name)) for name in _EXPORTED_FIELD_RECORDS
    }
    stored_field |= {name: float(getattr(field, name)) for name in _EXPORTED_FIELD_NUMBERS}
    parts = {"scenario": sections, "roof": asdict(array.roof), "field": stored_field}
    return json.dumps(parts | {"ground_cover_ratio": layout.racking.effective_gcr}, indent=2)


def _record_as_dict(record: Record) -> dict[str, float]:
    return dict(zip(record.dtype.names or (), np.array(record).item(), strict=True))


def standalone_array_notes(scenario: Scenario) -> tuple[Note, ...]:
    """Notes on what the standalone array lacks compared with a run."""
    notes = [Note(ExportCode.EXPORTED_ARRAY_HAS_UNIFORM_IRRADIANCE)]
    if scenario.datasheet.bifaciality:
        notes.append(Note(ExportCode.EXPORTED_ARRAY_IS_BIFACIAL))
    if len(set(scenario.array.soiling_pct)) > 1:
        notes.append(Note(ExportCode.EXPORTED_ARRAY_HAS_MEAN_SOILING))
    return tuple(notes)


class StandaloneArray:
    """An exported array that is stepped from Python. Keep a copy of `state` to repeat a step.

    `description` is the exported JSON. `geometry` is needed only if that holds no view factors.
    """

    def __init__(self, description: str, geometry: ArrayGeometry | None = None) -> None:
        parts = json.loads(description)
        scenario, roof = Scenario(**parts["scenario"]), RoofPlane(**parts["roof"])
        if geometry is None:
            records = {
                name: record_class(**parts["field"][name])
                for name, record_class in _EXPORTED_FIELD_RECORDS.items()
            }
            field = ArrayField(**parts["field"] | records)
            geometry = ArrayGeometry(field, scenario.array.tilt, parts["ground_cover_ratio"])
        array = PvArray(scenario, int(scenario.array.count), geometry.tilt, roof, geometry.field)
        self.state = standalone_state(array, array.start(), geometry.ground_cover_ratio)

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
        """Advance by `step_s` [s], with the same inputs and outputs as the array's FMU.

        The inputs are the plane-of-array irradiance [W/m²], the air temperature [°C], the wind
        speed at 10 m [m/s], the roof's temperature [°C], the sky's long-wave irradiance [W/m²],
        where 0 means a clear sky, and the incidence angle modifier [-].

        Return the cell temperature [°C], the DC and AC power [W], the PCM's melt fraction [-] and
        the heat flux into the roof [W/m²].
        """
        if not step_s > 0:
            raise InputError(f"A time step must be above 0, not {step_s:g} s.")
        ports, out = self.state.ports, self.state.out
        values = poa_global, temp_air, wind_speed, temp_roof, infrared, iam
        for (name, (low, high)), value in zip(INPUT_LIMITS.items(), values, strict=True):
            if not low <= value <= high:
                raise InputError(f"{name} is {value:g}, and must be from {low:g} to {high:g}.")
            setattr(ports, name, value)
        if standalone_array.step_standalone(self.state, float(step_s)):
            raise EngineError("The module's heat balance diverged.")
        outputs = out.temp_cell, ports.p_dc, ports.p_ac, out.melt_fraction, out.roof_heat_flux
        return tuple(map(float, outputs))
