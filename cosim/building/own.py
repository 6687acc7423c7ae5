"""A user's EnergyPlus model as the building."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.attach import Attached, Wishes, attach, uncoupled
from cosim.building.idf.roof_constructions import Retrofit
from cosim.building.interface import FLUX, FUELS, METERS, OUTPUTS, SHADE, SUN, Model, for_each_roof
from cosim.building.twin import Twin, check_twins
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.errors import EngineError, InputError
from cosim.physics.office import RoofFinish
from cosim.weather import Weather
from cosim.weather.ground import DEPTH_M, ground_temperatures, has_ground_temperatures
from cosim.weather.timeline import Timeline

_MAX_DESIGN_SITE_DISTANCE = 2
"""Largest sum of the differences in latitude and longitude [°] that counts as the same site."""


class OwnModel(EnergyPlusModel):
    """The user's model at `path`, which has been prepared as `base` for the coupling."""

    wishes: Wishes
    """The options with which `base` was prepared."""

    def __init__(
        self,
        path: str,
        options: Wishes,
        timeline: Timeline,
        base: Attached,
        finish: RoofFinish,
        energyplus_dir: str | None,
    ) -> None:
        super().__init__(timeline, base, finish, energyplus_dir)
        self.path, self.wishes = path, options
        coupling = base.settings
        hosts = list(coupling.hosts)
        per_roof_inputs = for_each_roof(hosts, FLUX, SHADE)
        if coupling.shade_actuators or coupling.shaded_as_heat or per_roof_inputs:
            self.inputs = (FLUX, SHADE, *per_roof_inputs)
        self.emittances = np.array(base.emittances)
        if base.is_coated:
            self.emittances[:] = finish.emittance
        fuels = (fuel for fuel in FUELS.values() if fuel.name in coupling.meters)
        self.roof_outputs = for_each_roof(hosts, *OUTPUTS[:2], SUN)
        self.outputs = (*EnergyPlusModel.outputs, *METERS, *fuels, *self.roof_outputs)
        self.notes = (_array_roof_note(base), *base.notes, *_site_notes(base, timeline.weather))

    def try_out(self, others: Sequence[Model] = (), timeout_s: float | None = None) -> None:
        """Check that the coupling by itself leaves the model's results unchanged.

        The check covers this case and the `others` that use the same model. Raises `InputError` if
        it fails.
        """
        cases = [self.wishes, *(other.wishes for other in others if isinstance(other, OwnModel))]
        twins = [self._twin(options) for options in _neutral_options(cases)]
        first = self.run_period()[0]
        text = uncoupled(Path(self.path), self.install) + self.period_objects(first, first)
        try:
            check_twins(self.input_files(text), twins, self.install, timeout_s)
        except EngineError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _twin(self, options: Wishes) -> Twin:
        """Prepare the model with these neutral options, for the first day of the run."""
        base = attach(Path(self.path), self.install, options)
        as_built = RoofFinish(base.roof.solar_reflectance, base.roof.emittance)
        model = OwnModel(self.path, options, self.timeline, base, as_built, self._energyplus_dir)
        first_day = self.run_period()[0]
        layer_m2 = base.coated_m2 if options.retrofit.adds_layer else 0.0
        return Twin(
            model.idf_between(first_day, first_day),
            model.image,
            self.timeline.steps_per_day,
            layer_m2,
            keeps_plant=options.retrofit.keeps_plant or not layer_m2,
        )


def _neutral_options(cases: Sequence[Wishes]) -> list[Wishes]:
    """Return the options of the neutral twins that cover all of these cases.

    The first twin has every object that any case adds. If a coating adds a layer, a second twin has
    that too.
    """
    shaded = [case for case in cases if case.shade]
    coated = [case.retrofit for case in cases if case.retrofit.coating]
    # Only the hosts of shaded cases are shaded, because the others may not support it.
    hosts = tuple(dict.fromkeys(host for case in shaded or cases for host in case.hosts))
    keeps_plant = any(retrofit.keeps_plant for retrofit in coated)
    layers = (False, True) if any(retrofit.adds_layer for retrofit in coated) else (False,)
    retrofits = (Retrofit(bool(coated), layer, keeps_plant, is_neutral=True) for layer in layers)
    return [replace(cases[0], hosts=hosts, retrofit=r, shade=bool(shaded)) for r in retrofits]


def _array_roof_note(base: Attached) -> Note:
    return Note(
        BuildingCode.ARRAY_ROOF_SELECTED,
        roofs=tuple(base.settings.hosts),
        area_m2=base.roof.area_m2,
        tilt=base.roof.tilt,
        is_sloped=base.roof.tilt >= 1,
        azimuth=base.roof.azimuth,
        zone=base.settings.top_zone,
    )


def _site_notes(base: Attached, weather: Weather) -> list[Note]:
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
