"""The mock engine: the same office as a small physical model, with no EnergyPlus."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from cosim.building.interface import FLUX, PackedModel
from cosim.errors import EngineError
from cosim.native.image import Image, Port
from cosim.physics.jit import bind, jit
from cosim.physics.network import response
from cosim.physics.office import WORK_HOURS, Office, RoofFinish
from cosim.physics.zone import Alone, Zone, ZoneWeather, step
from cosim.scene.rays import GROUND_ALBEDO
from cosim.scene.roof import RoofPlane
from cosim.weather.timeline import Sky, Timeline

FILE = "mock.npz"
RAIN_MM_H = 0.8  # from which EnergyPlus takes the roof to be wet
_PARAMETERS = (
    ("roof_absorptance", "1", "The roof's, for sunlight", (0.0, 1.0)),
    ("roof_emittance", "1", "The roof's, for long waves", (0.0, 1.0)),
    ("heating_setpoint", "degC", "The air is heated up to this", (-100.0, 100.0)),
    ("cooling_setpoint", "degC", "The air is cooled down to this", (-100.0, 100.0)),
)


@jit
def _step_at(zones: np.ndarray, weather: np.ndarray, k: int, flux: float) -> Sequence[float]:
    return step(zones[0], weather[k], flux)


class MockRun:
    """The mock in an FMU of release a0beea3."""

    def __init__(self, zone: Zone, weather: np.ndarray) -> None:
        self._zones, self._weather, self._next = np.array([zone], Zone.dtype), weather, 0
        self._step_at = bind(_step_at, self._zones, weather, 0, 0.0)

    @classmethod
    def from_files(cls, inputs: Path) -> "MockRun":
        with np.load(inputs / FILE) as arrays:
            return cls(arrays["zone"][0], arrays["weather"])

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0, *each: float) -> Sequence[float]:
        if self._next == len(self._weather):
            raise EngineError("The mock reached the end of its run period.")
        self._next += 1
        return self._step_at(self._zones, self._weather, self._next - 1, roof_heat_flux)

    def close(self) -> None:
        """There is nothing to release."""


class MockModel(PackedModel):
    def __init__(self, timeline: Timeline, office: Office, finish: RoofFinish) -> None:
        super().__init__(timeline, RoofPlane(office.length_m * office.width_m, *finish[:2]))
        self._office, self._resistance = office, finish.resistance

    def zone(self) -> Zone:
        """The record for `step`, before its first step."""
        office = self._office
        zone = Zone(
            response=response(office, self._resistance, self.timeline.step_s),
            absorptance=1 - self.roof.solar_reflectance,
            emittance=self.roof.emittance,
            fixed_convection=office.roof_convection_w_m2k or 0,
        )
        if office.conditioned:
            zone.heating_setpoint = office.heating_setpoint_c
            zone.cooling_setpoint = office.cooling_setpoint_c
        first_day = self.timeline.hourly["temp_air"][:24].mean()
        zone.temp[:] = np.clip(first_day, zone.heating_setpoint, zone.cooling_setpoint)
        return zone

    def weather(self) -> np.ndarray:
        """A `ZoneWeather` for each step."""
        length_m, width_m = self._office.length_m, self._office.width_m
        return _weather(self.timeline, length_m / (length_m + width_m), self._office.height_m)

    def _image(self, first_s: float) -> Image:
        state = np.zeros(1, [("alone", Alone.dtype), ("facts", float, (2,))])[0]
        state["alone"] = Alone(zone=self.zone())
        ports = [Port(*FLUX, "input", "alone.roof_heat_flux", (-1e4, 1e4))]
        ports += [Port(*v, "output", f"alone.outputs.{at}") for at, v in enumerate(self.outputs)]
        ports += [
            Port(name, unit, text, "parameter", f"alone.zone.{name.removeprefix('roof_')}", limits)
            for name, unit, text, limits in _PARAMETERS
            if self._office.conditioned or unit == "1"
        ]
        timeline = self.timeline
        return Image("mock", state, ports, timeline.step_s, first_s=first_s, table=self.weather())


@lru_cache(maxsize=4)
def _weather(timeline: Timeline, south_share: float, height_m: float) -> np.ndarray:
    sky, air, times = timeline.engine_sky, timeline.air, timeline.times
    return ZoneWeather.table(
        timeline.steps,
        temp_air=air["temp_air"],
        sun_on_walls=_sun_on_walls(sky, south_share),
        occupied=(times.day_of_week < 5) & times.hour.isin(range(*WORK_HOURS)),
        sun_on_roof=sky.ghi,
        infrared=air["infrared"],
        forced=3.26 * (wind_in_suburbs(height_m) * air["wind_speed"]) ** 0.89,  # DOE-2's, windward
        temp_wet=np.where(air["rain"] >= RAIN_MM_H, _wet_bulb(air), np.nan),
    )


def _sun_on_walls(sky: Sky, south_share: float) -> np.ndarray:
    """The mean on four walls [W/m²]. Half of them are lit, and all see half sky and half ground."""
    azimuth = np.radians(sky.azimuth)
    facing = south_share * np.abs(np.cos(azimuth)) + (1 - south_share) * np.abs(np.sin(azimuth))
    beam = sky.dni * np.sin(np.radians(sky.zenith)) * facing
    return beam / 2 + (sky.dhi + GROUND_ALBEDO * sky.ghi) / 2


def wind_in_suburbs(height_m: float) -> float:
    """Wind at a suburban roof, relative to a 10 m mast in open country, as EnergyPlus takes it."""
    return (270 / 10) ** 0.14 * (height_m / 370) ** 0.22


def _wet_bulb(air: Mapping[str, np.ndarray]) -> np.ndarray:
    """It lies about 0.6 of the way to the dew point, in mild and humid air."""
    return air["temp_air"] - 0.6 * (air["temp_air"] - air["temp_dew"])
