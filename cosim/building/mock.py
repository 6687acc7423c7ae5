"""The mock engine: the same office as a small physical model, with no EnergyPlus."""

import io
import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from cosim.building import office
from cosim.building.interface import Building, PackedModel
from cosim.building.network import AIR, MAX_NODES, RADIANT, ROOF, SOURCES, response, wind_factor
from cosim.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.errors import EngineError
from cosim.jit import Record, bind, floats, jit, new_record
from cosim.weather.timeline import Timeline

FILE = "mock.npz"
ROUGHNESS = 1.52  # of a medium-rough surface in the DOE-2 model
WET_CONVECTION = 1000.0  # W/(m² K); EnergyPlus holds a wet roof at the wet-bulb temperature
RAIN_MM_H = 0.8  # from which it takes the roof to be wet

ZONE = np.dtype(
    [
        ("response", "f8", (MAX_NODES + len(SOURCES), MAX_NODES)),
        *floats("absorptance emittance heating_setpoint cooling_setpoint"),
        *floats("fixed_convection"),  # W/(m² K), or 0 to follow the wind
        *floats("temp free", MAX_NODES),  # the state [°C], and where it would go unforced
    ]
)
WEATHER = np.dtype(floats("temp_air sun_on_walls occupied sun_on_roof infrared forced temp_wet"))


@jit
def step(zone: Record, weather: Record, roof_heat_flux: float) -> tuple[float, ...]:
    """Advance one step, and return the building's outputs."""
    gain = zone.response
    for i in range(MAX_NODES):
        zone.free[i] = (
            gain[MAX_NODES, i] * weather.temp_air
            + gain[MAX_NODES + 1, i] * weather.sun_on_walls
            + gain[MAX_NODES + 2, i] * weather.occupied
        )
    for j in range(MAX_NODES):
        before = zone.temp[j]
        for i in range(MAX_NODES):
            zone.free[i] += gain[j, i] * before

    # The roof's face: DOE-2 convection, and radiation along its tangent.
    temp, temp_air = zone.temp[ROOF], weather.temp_air
    natural = (1.52 if temp > temp_air else 0.76) * abs(temp - temp_air) ** (1 / 3)
    convection = natural + ROUGHNESS * (math.sqrt(natural**2 + weather.forced**2) - natural)
    convection = zone.fixed_convection or convection
    if not math.isnan(weather.temp_wet):
        convection, temp_air = WET_CONVECTION, weather.temp_wet
    emission_per_k = zone.emittance * STEFAN_BOLTZMANN * (temp + KELVIN) ** 3
    net = roof_heat_flux + zone.absorptance * weather.sun_on_roof + convection * (temp_air - temp)
    net += zone.emittance * weather.infrared - emission_per_k * (temp + KELVIN)
    slope = convection + 4 * emission_per_k
    by_roof, by_hvac = MAX_NODES + 3, MAX_NODES + 4
    roof_gain = (net - slope * (zone.free[ROOF] - temp)) / (1 + slope * gain[by_roof, ROOF])

    floating = zone.free[AIR] + gain[by_roof, AIR] * roof_gain
    held = min(max(floating, zone.heating_setpoint), zone.cooling_setpoint)
    hvac = (held - floating) / gain[by_hvac, AIR]
    for i in range(MAX_NODES):
        zone.temp[i] = zone.free[i] + gain[by_roof, i] * roof_gain + gain[by_hvac, i] * hvac
    temp = zone.temp[ROOF]
    roof = temp, convection * (temp_air - temp)
    loads = max(hvac, 0.0), max(-hvac, 0.0), 0.0
    operative = (zone.temp[AIR] + zone.temp[RADIANT]) / 2
    return *roof, *loads, weather.sun_on_roof, operative, weather.occupied


@jit
def _step_at(zones: np.ndarray, weather: np.ndarray, k: int, flux: float) -> Sequence[float]:
    return step(zones[0], weather[k], flux)


class MockRun:
    """One run of the mock."""

    def __init__(self, zone: Record, weather: np.ndarray) -> None:
        self._zones, self._weather, self._next = np.array([zone], ZONE), weather, 0
        self._step_at = bind(_step_at, self._zones, weather, 0, 0.0)

    @classmethod
    def from_files(cls, inputs: Path) -> "MockRun":
        with np.load(inputs / FILE) as arrays:
            return cls(arrays["zone"][0], arrays["weather"])

    def step(self, roof_heat_flux: float, roof_shade: float = 0.0) -> Sequence[float]:
        if self._next == len(self._weather):
            raise EngineError("The mock reached the end of its run period.")
        self._next += 1
        return self._step_at(self._zones, self._weather, self._next - 1, roof_heat_flux)

    def close(self) -> None:
        """There is nothing to release."""


class MockModel(PackedModel):
    kind = "mock"

    def zone(self) -> Record:
        """A record for `step`, before its first step."""
        scenario, building = self.scenario, self.scenario.building
        built, resistance = office.office(scenario), office.coating_resistance(scenario)
        setpoints = building.heating_setpoint_c, building.cooling_setpoint_c
        if not building.conditioned:
            setpoints = -math.inf, math.inf
        return new_record(
            ZONE,
            response=response(building, built, resistance, self.timeline.step_s),
            absorptance=1 - self.roof.solar_reflectance,
            emittance=self.roof.emittance,
            fixed_convection=building.roof_convection_w_m2k or 0,
            heating_setpoint=setpoints[0],
            cooling_setpoint=setpoints[1],
            temp=np.clip(self.timeline.hourly["temp_air"][:24].mean(), *setpoints),
        )

    def weather(self) -> np.ndarray:
        """A record for `step` at each step."""
        building = self.scenario.building
        south_share = building.length_m / (building.length_m + building.width_m)
        return _weather(self.timeline, south_share, building.height_m)

    def files(self) -> dict[str, bytes]:
        packed = io.BytesIO()
        np.savez(packed, zone=np.array([self.zone()], ZONE), weather=self.weather())
        return {FILE: packed.getvalue()}

    def start(self, folder: Path) -> Building:
        return MockRun(self.zone(), self.weather())


@lru_cache(maxsize=4)
def _weather(timeline: Timeline, south_share: float, height_m: float) -> np.ndarray:
    sky, air, times = timeline.engine_sky, timeline.air, timeline.times
    azimuth = np.radians(sky.azimuth)
    facing = south_share * np.abs(np.cos(azimuth)) + (1 - south_share) * np.abs(np.sin(azimuth))
    beam = sky.dni * np.sin(np.radians(sky.zenith)) * facing / 2  # half of the walls are lit
    start, end = office.WORK_HOURS
    weather = np.zeros(timeline.steps, WEATHER)
    weather["temp_air"], weather["infrared"] = air["temp_air"], air["infrared"]
    weather["sun_on_roof"] = sky.ghi
    weather["sun_on_walls"] = beam + (sky.dhi + 0.2 * sky.ghi) / 2
    weather["occupied"] = (times.day_of_week < 5) & (times.hour >= start) & (times.hour < end)
    weather["forced"] = 3.26 * (wind_factor(height_m) * air["wind_speed"]) ** 0.89
    # The wet bulb lies about 0.6 of the way to the dew point, in mild and humid air.
    wet_bulb = air["temp_air"] - 0.6 * (air["temp_air"] - air["temp_dew"])
    weather["temp_wet"] = np.where(air["rain"] >= RAIN_MM_H, wet_bulb, np.nan)
    return weather
