"""Assemble one case: its weather, its building and its array. This is also its full check."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from cosim.building.interface import Model, PackedModel
from cosim.fmi.foreign import ForeignFmu
from cosim.fmi.runtimes import check_runtime
from cosim.io import MAX_BYTES
from cosim.notes import Caveat
from cosim.scenario import Scenario
from cosim.scenario.array import equator_azimuth
from cosim.scenario.case import BUNDLED_WEATHER
from cosim.scenario.weather_file import WeatherFile
from cosim.simulation.setup.building import building_of
from cosim.simulation.setup.field import RoofArray
from cosim.simulation.setup.layout import layout_of
from cosim.weather import Weather, load_weather
from cosim.weather.timeline import Timeline


@dataclass(frozen=True)
class Case:
    scenario: Scenario
    """With `array.azimuth` set, also where it was left to the site."""
    timeline: Timeline
    building: Model
    array: RoofArray

    @property
    def through_fmu(self) -> bool:
        """Whether one of our own buildings is to be exported and stepped as an FMU."""
        return self.scenario.simulation.link == "fmi" and isinstance(self.building, PackedModel)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about the inputs."""
        notes = (*self.building.notes, *self.array.notes)
        if self.timeline.lead_in_days < self.scenario.simulation.lead_in_days:
            notes += (
                f"The building's clock allows a lead-in of {self.timeline.lead_in_days} days.",
            )
        if any(vars(self.scenario.published).values()):
            notes += (
                Caveat(
                    "A flaw of the published method is switched on: these results are not physical."
                ),
            )
        return (*notes, *self.timeline.weather.notes)

    def check_link(self) -> None:
        """Refuse a link that this machine can't run."""
        if self.through_fmu or isinstance(self.building, ForeignFmu):
            check_runtime(self.scenario.simulation.fmi_runtime)


def assemble(scenario: Scenario, weather: Weather | None = None) -> Case:
    """Read and check all that a scenario refers to. `weather` replaces the scenario's."""
    weather = weather or weather_of(scenario)
    scenario = scenario.with_default_azimuth(equator_azimuth(weather.site.latitude))
    layout = layout_of(scenario)
    building = building_of(scenario, weather, layout)
    array = RoofArray(scenario, layout, building.roof, weather.site.latitude)
    return Case(scenario, building.timeline, building, array)


def weather_of(scenario: Scenario) -> Weather:
    """The scenario's weather. A file is parsed again only if its content has changed."""
    path, digest = Path(scenario.weather), b""
    if scenario.weather != BUNDLED_WEATHER and path.is_file() and path.stat().st_size <= MAX_BYTES:
        digest = hashlib.sha256(path.read_bytes()).digest()
    return _load(scenario.weather, digest, scenario.weather_file.model_dump_json())


@lru_cache(maxsize=8)
def _load(source: str, digest: bytes, options: str) -> Weather:
    return load_weather(source, WeatherFile.model_validate_json(options))
