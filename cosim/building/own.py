"""A user's own EnergyPlus model as the building."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf.attach import Attached, Wishes, attach, uncoupled
from cosim.building.idf.editor import some
from cosim.building.idf.roof_constructions import Retrofit
from cosim.building.interface import FLUX, FUELS, METERS, OUTPUTS, SHADE, SUN, Model, for_each_roof
from cosim.building.twin import Twin, check_twins
from cosim.errors import EngineError, InputError
from cosim.notes import Caveat
from cosim.physics.office import RoofFinish
from cosim.weather import Weather
from cosim.weather.ground import DEPTH_M, ground_temperatures, has_ground_temperatures
from cosim.weather.timeline import Timeline


class OwnModel(EnergyPlusModel):
    def __init__(
        self,
        path: str,
        wishes: Wishes,
        timeline: Timeline,
        base: Attached,
        finish: RoofFinish,
        engine: str | None,
    ) -> None:
        super().__init__(timeline, base, finish, energyplus_dir=engine)
        self.path, self.wishes, own = path, wishes, base.settings
        each = for_each_roof(list(own.hosts), FLUX, SHADE)
        self.inputs = (
            (FLUX, SHADE, *each) if own.shade_actuators or own.shaded_as_heat or each else (FLUX,)
        )
        self.emittances = np.array(base.emittances)
        if base.is_coated:
            self.emittances[:] = finish.emittance
        fuels = (fuel for fuel in FUELS.values() if fuel.name in own.meters)
        self.roof_outputs = for_each_roof(list(own.hosts), *OUTPUTS[:2], SUN)
        self.outputs = (*EnergyPlusModel.outputs, *METERS, *fuels, *self.roof_outputs)
        facing = f", facing {base.roof.azimuth:.0f}°" if base.roof.tilt >= 1 else ""
        mean = "mean " * (len(own.hosts) > 1)
        self.notes = (
            f"The array's roof is {some(own.hosts)}: {base.roof.area_m2:.0f} m² at a {mean}tilt of "
            f"{base.roof.tilt:.0f}°{facing}. Comfort is that of the zone {own.top_zone}.",
            *base.notes,
        )
        if base.takes_ground_from_weather and not has_ground_temperatures(timeline.weather):
            self.notes += (_on_derived_ground(timeline.weather),)
        site, designed = timeline.weather.site, base.design_site
        if designed and abs(designed[0] - site.latitude) + abs(designed[1] - site.longitude) > 2:
            self.notes += (
                Caveat(
                    "The IDF's design days are for another place than the weather; "
                    "they still size its HVAC."
                ),
            )

    def try_out(self, others: Sequence[Model] = (), timeout_s: float | None = None) -> None:
        """Prove that the coupling leaves the model alone, for this case and `others` of it."""
        cases = [self.wishes, *(other.wishes for other in others if isinstance(other, OwnModel))]
        twins = [self._twin(wishes) for wishes in _neutral_wishes(cases)]
        first = self.run_period()[0]
        text = uncoupled(Path(self.path), self.install) + self.period_objects(first, first)
        try:
            check_twins(self.input_files(text), twins, self.install, timeout_s)
        except EngineError as error:
            raise InputError(f"{self.path}: {error}") from None

    def _twin(self, wishes: Wishes) -> Twin:
        base, first = attach(Path(self.path), self.install, wishes), self.run_period()[0]
        own_optics = RoofFinish(base.roof.solar_reflectance, base.roof.emittance)
        model = OwnModel(self.path, wishes, self.timeline, base, own_optics, self._energyplus_dir)
        idf, steps = model.idf_between(first, first), self.timeline.steps_per_day
        layer_m2 = base.coated_m2 if wishes.retrofit.adds_layer else 0.0
        return Twin(idf, model.image, steps, layer_m2, wishes.retrofit.keeps_plant or not layer_m2)


def _neutral_wishes(cases: Sequence[Wishes]) -> list[Wishes]:
    """One twin with all that any of these cases adds; and for a coating's layer, a second."""
    shaded = [case for case in cases if case.shade]
    coated = [case.retrofit for case in cases if case.retrofit.coating]
    # A roof that no case shades may be one that can't be.
    hosts = tuple(dict.fromkeys(host for case in shaded or cases for host in case.hosts))
    keeps_plant = any(retrofit.keeps_plant for retrofit in coated)
    layers = (False, True) if any(retrofit.adds_layer for retrofit in coated) else (False,)
    retrofits = (Retrofit(bool(coated), layer, keeps_plant, is_neutral=True) for layer in layers)
    return [replace(cases[0], hosts=hosts, retrofit=r, shade=bool(shaded)) for r in retrofits]


def _on_derived_ground(year: Weather) -> str:
    months = ground_temperatures(year)
    note = (
        "The model takes its ground temperatures from the weather, which lists none. They are "
        f"derived from its air temperatures: {months.min():.1f} to {months.max():.1f} °C at a "
        f"depth of {DEPTH_M:g} m."
    )
    daily = year.data["temp_air"].to_numpy().reshape(-1, 24)
    if 2 * len(np.unique(daily, axis=0)) > len(daily):
        return note
    return Caveat(  # the days that the weather lacks are copies of its first
        f"{note} The weather covers too little of the year for that to be sound. Give yours in "
        "Site:GroundTemperature:FCfactorMethod."
    )
