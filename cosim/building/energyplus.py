"""The EnergyPlus engine: the office or the user's model, with the coupling added."""

import calendar
import subprocess
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from cosim.building import hold, office, settings
from cosim.building.idf.attach import Attached, Wishes, attach
from cosim.building.idf.editor import some
from cosim.building.idf.skins import FILM
from cosim.building.install import find_install
from cosim.building.interface import FLUX, METERS, SHADE, Building, PackedModel
from cosim.building.messages import EPW, IDF
from cosim.building.plain import run_plain
from cosim.building.runner import EnergyPlusRun
from cosim.catalog import Coating
from cosim.errors import EngineError, InputError
from cosim.scenario import Scenario
from cosim.templating import render
from cosim.weather import epw_text
from cosim.weather.timeline import Timeline

TRIAL_TIMEOUT_S = 120
THIN_COAT_M2K_W = 0.02
_tried: set[int] = set()


class EnergyPlusModel(PackedModel):
    kind = "energyplus"

    def __init__(self, scenario: Scenario, timeline: Timeline) -> None:
        super().__init__(scenario, timeline)
        self.install = find_install(scenario.building.energyplus_dir)
        self._coating = scenario.coating
        self.base = self._own_building() if scenario.building.idf else self._office()

    @classmethod
    def step_minutes(cls, scenario: Scenario) -> int:
        asked, interval = scenario.simulation.step_minutes, scenario.output.timeseries_minutes
        if not scenario.building.idf:
            return asked
        period = _attached(scenario).period
        longest = min(asked, period.longest_step_minutes)
        if not period.needs_own_step:
            return next(m for m in range(longest, 0, -1) if interval % m == 0)
        if interval % period.step_minutes:
            raise InputError(
                f"{scenario.building.idf}: its file of shading needs a step of "
                f"{period.step_minutes} minutes. Make output.timeseries_minutes a multiple of that."
            )
        return period.step_minutes

    def idf(self, external_interface: bool = False) -> str:
        """The whole model; with `external_interface`, as EnergyPlusToFMU needs it."""
        return self._idf(*self._period(), self._exported() if external_interface else [])

    def files(self) -> dict[str, bytes]:
        return self._inputs(self.idf()) | {settings.FILE: self._settings().to_json()}

    def start(self, folder: Path) -> Building:
        self.write(folder)
        return EnergyPlusRun(folder, folder)

    def try_out(self) -> None:
        """Run a user's model for a day, in another process: the engine crashes on some faults."""
        if not self.scenario.building.idf or hash(self.base.text) in _tried:
            return
        first = self._period()[0]
        with tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True) as folder:
            for name, content in self._inputs(self._idf(first, first, [])).items():
                Path(folder, name).write_bytes(content)
            try:
                run_plain(Path(folder), install=self.install, timeout_s=TRIAL_TIMEOUT_S)
            except EngineError as error:
                raise InputError(f"{self.scenario.building.idf}: {error}") from None
            except subprocess.TimeoutExpired:  # a large model, which is well past its input by now
                pass
        _tried.add(hash(self.base.text))

    def _inputs(self, idf: str) -> dict[str, bytes]:
        return {IDF: idf.encode(), EPW: epw_text(self.timeline.weather).encode(), **self.base.files}

    def _idf(self, first: date, last: date, exported: list[tuple[str, str, str]]) -> str:
        return self.base.text + render(
            "coupling.idf.j2",
            steps_per_hour=self.timeline.steps_per_hour,
            lead_in_days=self.timeline.lead_in_days,
            first=first,
            last=last,
            base=self.base,
            coating=self._coating,
            coating_resistance=max(
                office.coating_resistance(self.scenario), office.LEAST_RESISTANCE
            ),
            film=FILM,
            schedule=settings.SCHEDULE,
            external_interface=exported,
        )

    def _settings(self) -> settings.Settings:
        base = self.base

        def as_coated(built: dict[str, float]) -> dict[str, float]:
            return dict.fromkeys(built, 1 - self.roof.solar_reflectance) if base.coats else built

        return settings.Settings(
            energyplus_dir=self.scenario.building.energyplus_dir,
            step_s=self.timeline.step_s,
            hosts=base.hosts,
            days=[f"{day:%m-%d}" for day in self.timeline.days],
            through_air=base.through_air,
            shaded_through_air=list(base.shaded_through_air),
            absorptances=as_coated(base.absorptances),
            skins=as_coated(base.skins),
            meters=base.meters,
            top_zone=base.top_zone,
            occupancy=base.occupancy,
        )

    def _office(self) -> Attached:
        text = render(
            "office.idf.j2",
            version=self.install.version,
            site=self.timeline.weather.site,
            building=self.scenario.building,
            office=office.office(self.scenario),
            coating=self._coating,
            coating_resistance=office.coating_resistance(self.scenario),
            window_u=office.WINDOW_U_W_M2K,
            window_solar_gain=office.WINDOW_SOLAR_GAIN,
            wall_absorptance=office.WALL_ABSORPTANCE,
            gains_radiant_fraction=office.GAINS_RADIANT_FRACTION,
            work_hours=office.WORK_HOURS,
        )
        return Attached(
            text,
            self.roof,
            self.coated_m2,
            hosts={"Roof": 1.0},
            absorptances={"Roof": 1 - self.roof.solar_reflectance},
            meters=settings.ideal_meters(),
            top_zone="Office",
            occupancy=("Schedule Value", "Working Hours"),
        )

    def _own_building(self) -> Attached:
        scenario, base = self.scenario, _attached(self.scenario)
        if scenario.keeps_roof:
            built: dict[str, Any] = {
                "solar_reflectance": base.roof.solar_reflectance,
                "emittance": base.roof.emittance,
            }
            self._coating = Coating.model_construct(**built | _own_optics(scenario))
        optics = self._coating.model_dump(include={"solar_reflectance", "emittance"})
        self.roof, self.coated_m2 = replace(base.roof, **optics), base.coated_m2
        self.inputs = (FLUX, SHADE) if base.skins or base.shaded_through_air else (FLUX,)
        self.outputs = (*self.outputs, *METERS)
        self.notes = self._describe(base)
        return base

    def _describe(self, base: Attached) -> tuple[str, ...]:
        facing = f", facing {base.roof.azimuth:.0f}°" if base.roof.tilt >= 1 else ""
        notes = [
            f"The array's roof is {some(base.hosts)}: {base.roof.area_m2:.0f} m² at a tilt of "
            f"{base.roof.tilt:.0f}°{facing}. Comfort is that of the zone {base.top_zone}.",
            *base.notes,
        ]
        minutes, asked = self.timeline.step_s // 60, self.scenario.simulation.step_minutes
        if minutes != asked:
            needs = "file of shading" if base.period.needs_own_step else "heat transfer algorithm"
            notes.append(f"The step is {minutes} minutes, not {asked}, for the model's {needs}.")
        site = self.timeline.weather.site
        if base.design_site and (
            abs(base.design_site[0] - site.latitude) + abs(base.design_site[1] - site.longitude) > 2
        ):
            notes.append(
                "The IDF's design days are for another place than the weather; "
                "they still size its HVAC."
            )
        return tuple(notes)

    def _period(self) -> tuple[date, date]:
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

    def _exported(self) -> list[tuple[str, str, str]]:
        """The key, the variable and the FMU's name of each output, for EnergyPlusToFMU."""
        if self.base.through_air:
            raise InputError(
                f"The roof {some(self.base.through_air)} can't take the array's heat through a "
                "schedule, as --external-interface would need. Use cosim export fmu."
            )
        surface = max(self.base.hosts, key=self.base.hosts.__getitem__)
        variables = [
            (surface, hold.TEMPERATURE, "temp_roof"),
            (surface, hold.CONVECTION, "roof_convection"),
        ]
        if self.scenario.building.idf:
            return [
                *variables,
                ("Whole Building", "Facility Total HVAC Electricity Demand Rate", "p_hvac"),
            ]
        return [
            *variables,
            ("Office", "Zone Air System Sensible Heating Rate", "heating"),
            ("Office", "Zone Air System Sensible Cooling Rate", "cooling"),
        ]


def _own_optics(scenario: Scenario) -> dict[str, Any]:
    """The coating's values that the scenario sets by itself."""
    return {k: v for k, v in vars(scenario.roof).items() if k != "coating" and v is not None}


def _attached(scenario: Scenario) -> Attached:
    building, array = scenario.building, scenario.array
    coat = not scenario.keeps_roof or bool(_own_optics(scenario))
    thick = office.coating_resistance(scenario) > THIN_COAT_M2K_W
    wishes = Wishes(building.roof_surfaces, building.top_zone, coat, thick, shade=array.count > 0)
    install = find_install(building.energyplus_dir)
    return attach(Path(str(building.idf)), install, wishes, array.tilt, array.azimuth)
