"""A user's EnergyPlus model as the building."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.preparation import CouplingOptions, PreparedIdf, prepare_idf, uncoupled_idf
from cosim.building.idf.roof_constructions import RoofRetrofit
from cosim.building.interface import (
    COMMON_OUTPUTS,
    FUEL_OUTPUTS,
    METER_OUTPUTS,
    ROOF_HEAT_FLUX,
    ROOF_IRRADIANCE,
    ROOF_SHADE,
    BaseBuildingModel,
    per_roof_variables,
)
from cosim.building.neutral_twin import NeutralTwin, check_twins
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.errors import EngineError, InputError
from cosim.physics.office import RoofFinish
from cosim.weather import Weather
from cosim.weather.ground_temperatures import DEPTH_M, ground_temperatures, has_ground_temperatures
from cosim.weather.timeline import Timeline

_MAX_DESIGN_SITE_DISTANCE = 2
"""Largest sum of the differences in latitude and longitude [°] that counts as the same site."""


class UserIdfModel(EnergyPlusModel):
    """The user's model at `path`, which has been prepared as `base` for the coupling."""

    coupling_options: CouplingOptions
    """The options with which `base` was prepared."""

    def __init__(
        self,
        path: str,
        options: CouplingOptions,
        timeline: Timeline,
        base: PreparedIdf,
        finish: RoofFinish,
        energyplus_dir: str | None,
    ) -> None:
        super().__init__(timeline, base, finish, energyplus_dir)
        self.path, self.coupling_options = path, options
        coupling = base.settings
        hosts = list(coupling.hosts)
        per_roof_inputs = per_roof_variables(hosts, ROOF_HEAT_FLUX, ROOF_SHADE)
        if coupling.shade_actuators or coupling.shaded_as_heat or per_roof_inputs:
            self.inputs = (ROOF_HEAT_FLUX, ROOF_SHADE, *per_roof_inputs)
        self.emittances = np.array(base.emittances)
        if base.is_coated:
            self.emittances[:] = finish.emittance
        fuels = (fuel for fuel in FUEL_OUTPUTS.values() if fuel.name in coupling.meters)
        self.roof_outputs = per_roof_variables(hosts, *COMMON_OUTPUTS[:2], ROOF_IRRADIANCE)
        self.outputs = (*EnergyPlusModel.outputs, *METER_OUTPUTS, *fuels, *self.roof_outputs)
        self.notes = (_array_roof_note(base), *base.notes, *_site_notes(base, timeline.weather))

    def check_coupling(
        self, others: Sequence[BaseBuildingModel] = (), timeout_s: float | None = None
    ) -> None:
        """Check that the coupling by itself leaves the model's results unchanged.

        The check covers this case and the `others` that use the same model. Raises `InputError` if
        it fails.
        """
        cases = [
            self.coupling_options,
            *(other.coupling_options for other in others if isinstance(other, UserIdfModel)),
        ]
        twins = [self._twin(options) for options in _neutral_options(cases)]
        first = self.run_period()[0]
        text = uncoupled_idf(Path(self.path), self.install) + self.period_objects(first, first)
        try:
            check_twins(self.input_files(text), twins, self.install, timeout_s)
        except EngineError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _twin(self, options: CouplingOptions) -> NeutralTwin:
        """Prepare the model with these neutral options, for the first day of the run."""
        base = prepare_idf(Path(self.path), self.install, options)
        as_built = RoofFinish(base.roof.solar_reflectance, base.roof.emittance)
        model = UserIdfModel(
            self.path, options, self.timeline, base, as_built, self._energyplus_dir
        )
        first_day = self.run_period()[0]
        layer_m2 = base.coated_m2 if options.retrofit.adds_layer else 0.0
        return NeutralTwin(
            model.idf_between(first_day, first_day),
            model.image,
            self.timeline.steps_per_day,
            layer_m2,
            keeps_hvac_sizes=options.retrofit.keeps_hvac_sizes or not layer_m2,
        )


def _neutral_options(cases: Sequence[CouplingOptions]) -> list[CouplingOptions]:
    """Return the options of the neutral twins that cover all of these cases.

    The first twin has every object that any case adds. If a coating adds a layer, a second twin has
    that too.
    """
    shaded = [case for case in cases if case.shade]
    coated = [case.retrofit for case in cases if case.retrofit.coating]
    # Only the hosts of shaded cases are shaded, because the others may not support it.
    hosts = tuple(dict.fromkeys(host for case in shaded or cases for host in case.hosts))
    keeps_hvac_sizes = any(retrofit.keeps_hvac_sizes for retrofit in coated)
    layers = (False, True) if any(retrofit.adds_layer for retrofit in coated) else (False,)
    retrofits = (
        RoofRetrofit(bool(coated), layer, keeps_hvac_sizes, is_neutral=True) for layer in layers
    )
    return [replace(cases[0], hosts=hosts, retrofit=r, shade=bool(shaded)) for r in retrofits]


def _array_roof_note(base: PreparedIdf) -> Note:
    return Note(
        BuildingCode.ARRAY_ROOF_SELECTED,
        roofs=tuple(base.settings.hosts),
        area_m2=base.roof.area_m2,
        tilt=base.roof.tilt,
        is_sloped=base.roof.tilt >= 1,
        azimuth=base.roof.azimuth,
        zone=base.settings.top_zone,
    )


def _site_notes(base: PreparedIdf, weather: Weather) -> list[Note]:
    """Report where the model and the weather do not fit each other."""
    notes = []
    if base.takes_ground_from_weather and not has_ground_temperatures(weather):
        notes.append(_derived_ground_note(weather))
    if base.design_site:
        latitude, longitude = base.design_site
        distance = abs(latitude - weather.site.latitude) + abs(longitude - weather.site.longitude)
        if distance > _MAX_DESIGN_SITE_DISTANCE:
            notes.append(Note(BuildingCode.DESIGN_DAYS_FOR_OTHER_LOCATION))
    return notes


def _derived_ground_note(weather: Weather) -> Note:
    # Days that the weather file lacks are copies of its first, so count the distinct days.
    days = weather.data["temp_air"].to_numpy().reshape(-1, 24)
    if 2 * len(np.unique(days, axis=0)) > len(days):
        code = BuildingCode.GROUND_TEMPERATURES_DERIVED
    else:
        code = BuildingCode.GROUND_TEMPERATURES_FROM_PARTIAL_YEAR
    monthly = ground_temperatures(weather)
    return Note(code, temp_min=monthly.min(), temp_max=monthly.max(), depth_m=DEPTH_M)
