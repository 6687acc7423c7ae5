"""The EnergyPlus engine: a model with the coupling added, and the office as such a model."""

import calendar
from dataclasses import replace
from datetime import date, timedelta

from cosim.building import hold, settings
from cosim.building.idf.attach import Attached
from cosim.building.install import find_install
from cosim.building.interface import PackedModel
from cosim.building.messages import EPW, IDF
from cosim.io.templating import render
from cosim.native.image import Image
from cosim.native.library import X11, stand_in_for_x11
from cosim.physics import office as assumed
from cosim.physics.office import LEAST_RESISTANCE, Office, RoofFinish, film
from cosim.scene.roof import RoofPlane
from cosim.weather import epw_text
from cosim.weather.ground import with_ground_temperatures
from cosim.weather.sizing_periods import with_periods
from cosim.weather.timeline import Timeline

_BY_WEEKS = "\nSizingPeriod:WeatherFileConditionType,"


class EnergyPlusModel(PackedModel):
    def __init__(
        self, timeline: Timeline, base: Attached, finish: RoofFinish, energyplus_dir: str | None
    ) -> None:
        optics = replace(base.roof, solar_reflectance=finish.solar_reflectance)
        super().__init__(timeline, replace(optics, emittance=finish.emittance))
        self.base, self.coated_m2 = base, base.coated_m2
        self.install, self._energyplus_dir = find_install(energyplus_dir), energyplus_dir
        self._finish = finish._replace(resistance=max(finish.resistance, LEAST_RESISTANCE))

    def idf(self) -> str:
        """The whole model, as a run uses it."""
        return self.idf_between(*self.run_period())

    def epw(self) -> str:
        weather, sizes_by_weeks = self.timeline.weather, _BY_WEEKS in self.base.text
        if self.base.takes_ground_from_weather:
            weather = with_ground_temperatures(weather)
        return epw_text(with_periods(weather) if sizes_by_weeks else weather)

    def files(self) -> dict[str, bytes]:
        return self.input_files(self.idf()) | {X11: stand_in_for_x11().read_bytes()}

    def _image(self, first_s: float) -> Image:
        return hold.engine_image(self._settings(), self.inputs, self.outputs, first_s)

    def input_files(self, idf: str) -> dict[str, bytes]:
        """This IDF, with the weather and the files that it refers to."""
        return {IDF: idf.encode(), EPW: self.epw().encode(), **self.base.files}

    def idf_between(self, first: date, last: date) -> str:
        """The whole model, with this first and last day as its run period."""
        coupling = render(
            "coupling.idf.j2",
            base=self.base,
            coating=self._finish,
            film=film(self._finish.resistance),
            schedule=settings.SCHEDULE,
        )
        return self.base.text + self.period_objects(first, last) + coupling

    def period_objects(self, first: date, last: date) -> str:
        """The scenario's step, and a run period with this first and last day."""
        return render(
            "period.idf.j2",
            steps_per_hour=self.timeline.steps_per_hour,
            lead_in_days=self.timeline.lead_in_days,
            first=first,
            last=last,
            period=self.base.period,
        )

    def _settings(self) -> settings.Settings:
        own, coated = self.base.settings, 1 - self.roof.solar_reflectance
        if self.base.is_coated:
            actuators = {
                roof: [actuator._replace(value=coated) for actuator in own.shade_actuators[roof]]
                for roof in own.shade_actuators
            }
            absorptances = dict.fromkeys(own.absorptances, coated)
            own = replace(own, absorptances=absorptances, shade_actuators=actuators)
        days, step_s = [f"{day:%m-%d}" for day in self.timeline.days], self.timeline.step_s
        return replace(own, energyplus_dir=self._energyplus_dir, step_s=step_s, days=days)

    def run_period(self) -> tuple[date, date]:
        """First and last day, moved by whole years that keep the weekdays the model expects."""
        days = self.timeline.days
        first, last, start = days[0], days[-1], days[self.timeline.lead_in_days]
        own = self.base.period.weekday
        month, day, weekday = own or (start.month, start.day, start.weekday())
        leap_years = {d.year for d in days if (d.month, d.day) == (2, 29)}
        for shift in sorted(range(-40, 41), key=abs):
            # EnergyPlus loses a day of a period that touches a leap year but not its 29 February.
            years = range(first.year, last.year + 1)
            if any(calendar.isleap(year + shift) != (year in leap_years) for year in years):
                continue
            on = min(day, calendar.monthrange(start.year + shift, month)[1])
            if calendar.weekday(start.year + shift, month, on) == weekday:
                break
        first, last = first.replace(year=first.year + shift), last.replace(year=last.year + shift)
        # It also loses one on the way out of a leap year. The master stops at its own last step.
        spare = first.year < last.year and calendar.isleap(first.year)
        return first, last + timedelta(days=spare)


def _needs_film(office: Office, finish: RoofFinish) -> bool:
    """Whether the coat needs some mass, for EnergyPlus's transfer functions to be sound.

    Only the bundled slab, under a coat like the catalog's, is known to do well without.
    """
    bundled = (office.roof_type, office.slab_m, office.roof_insulation_m) == ("concrete", 0.2, 0)
    return finish.resistance > 0 and not (bundled and finish.resistance > 0.007)


def office_model(
    timeline: Timeline, office: Office, finish: RoofFinish, energyplus_dir: str | None
) -> EnergyPlusModel:
    text = render(
        "office.idf.j2",
        version=find_install(energyplus_dir).version,
        site=timeline.weather.site,
        office=office,
        assumed=assumed,
        coating=finish,
        film=film(finish.resistance) if _needs_film(office, finish) else None,
    )
    roof = RoofPlane(office.length_m * office.width_m, *finish[:2])
    own = settings.Settings(
        hosts={"Roof": 1.0},
        absorptances={"Roof": 1 - roof.solar_reflectance},
        top_zone="Office",
        occupancy=("Schedule Value", "Working Hours"),
    )
    return EnergyPlusModel(
        timeline, Attached(text, roof, roof.area_m2, own), finish, energyplus_dir
    )
