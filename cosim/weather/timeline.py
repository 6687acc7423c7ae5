"""Interpolate hourly weather onto the time steps of one run, including its lead-in days."""

from dataclasses import dataclass
from datetime import date, timedelta, timezone
from functools import cached_property, lru_cache
from types import MappingProxyType

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.physics.constants import HOUR_S
from cosim.read_only import read_only
from cosim.weather.model import Weather
from cosim.weather.snapshot import snapshot

# EnergyPlus's Fourier series in the day of the year: a constant, then a sine and a cosine for each
# of four harmonics.
_SINE_OF_DECLINATION = 1e-8 * np.array(
    [561800, 6579110, -39277900, 64440, -618495, -10101, -7951, -11691, 2096]
)
_EQUATION_OF_TIME_H = 1e-8 * np.array(
    [21971, -12264900, 762856, -15630800, -5300280, -388702, -123978, -270502, -167992]
)


@dataclass(frozen=True, eq=False)
class SolarConditions:
    """The sun's position [°] and the irradiance [W/m²] at each time step."""

    zenith: np.ndarray
    azimuth: np.ndarray
    dni: np.ndarray
    dhi: np.ndarray
    dni_extra: np.ndarray

    @cached_property
    def ghi(self) -> np.ndarray:
        """Global horizontal irradiance [W/m²]."""
        return read_only(self.dni * np.maximum(np.cos(np.radians(self.zenith)), 0) + self.dhi)


@dataclass(frozen=True, eq=False)
class Timeline:
    """The time steps of one run. Arrays have a value for each step, from the first lead-in day.

    Cases share a timeline, so its arrays are read-only. Make one with `make_timeline`.
    """

    weather: Weather
    """A snapshot of a whole calendar year. `days` may wrap around its end."""
    days: tuple[date, ...]
    lead_in_days: int
    steps_per_hour: int

    @property
    def step_s(self) -> int:
        """The length of a time step [s]."""
        return HOUR_S // self.steps_per_hour

    @property
    def steps_per_day(self) -> int:
        """The number of time steps in a day."""
        return 24 * self.steps_per_hour

    @property
    def steps(self) -> int:
        """The number of time steps, including the lead-in."""
        return len(self.days) * self.steps_per_day

    @property
    def lead_in_steps(self) -> int:
        """The number of time steps before the results start."""
        return self.lead_in_days * self.steps_per_day

    @property
    def is_year(self) -> bool:
        """Whether the run covers a full year, not counting the lead-in."""
        return len(self.days) - self.lead_in_days >= 365

    @cached_property
    def times(self) -> pd.DatetimeIndex:
        """The start of each step, in naive local standard time."""
        days = np.array(self.days, dtype="datetime64[s]")
        offsets = np.arange(self.steps_per_day) * np.timedelta64(self.step_s, "s")
        return pd.DatetimeIndex((days[:, None] + offsets).ravel())

    def reported_times(self, steps: int) -> pd.DatetimeIndex:
        """The start of each interval of `steps` steps after the lead-in, with the UTC offset."""
        zone = timezone(timedelta(hours=self.weather.site.utc_offset_h))
        return self.times[self.lead_in_steps :: steps].tz_localize(zone)

    @cached_property
    def day_of_year(self) -> np.ndarray:
        """Each day's number in the weather's year, from 1."""
        year = self.weather.data.index[0].year
        return read_only(
            np.array([day.replace(year=year).timetuple().tm_yday for day in self.days])
        )

    @cached_property
    def daily_temp_air(self) -> np.ndarray:
        """The mean air temperature [°C] on each day of the weather's whole year."""
        return read_only(self.weather.data["temp_air"].to_numpy().reshape(-1, 24).mean(axis=1))

    @cached_property
    def hourly(self) -> MappingProxyType[str, np.ndarray]:
        """The hourly weather on these days, in the units of `Weather.data`."""
        data = self.weather.data
        return MappingProxyType(
            {name: read_only(data[name].to_numpy(float)[self._rows]) for name in data}
        )

    @cached_property
    def snow_depth_cm(self) -> np.ndarray:
        """The snow depth on the ground in each hour; 0 where the weather has none."""
        depth = self.weather.extras.hourly.get("snow_depth")
        if depth is None:
            return read_only(np.zeros(len(self._rows)))
        # A gap keeps the last depth for a day, or its end would look like a fall of snow.
        filled = depth.where((depth >= 0) & (depth < 999)).ffill(limit=24).fillna(0)
        return read_only(filled.to_numpy()[self._rows])

    @cached_property
    def _rows(self) -> np.ndarray:
        return (24 * (self.day_of_year[:, None] - 1) + np.arange(24)).ravel()

    @cached_property
    def air(self) -> MappingProxyType[str, np.ndarray]:
        """The non-solar variables at the end of each step, interpolated as in EnergyPlus."""
        names = ("temp_air", "temp_dew", "pressure", "infrared", "wind_speed", "rain")
        return MappingProxyType(
            {name: read_only(self._interpolate(name, held_at=1, sampled_at=1)) for name in names}
        )

    @cached_property
    def sky(self) -> SolarConditions:
        """The sun and irradiance in the middle of each step, conserving each hour's irradiation."""
        import pvlib

        site = self.weather.site
        shift = pd.Timedelta(seconds=self.step_s / 2 - site.utc_offset_h * HOUR_S)
        times = (self.times + shift).tz_localize("UTC")
        # Good to 0.01°, and ten times as fast as the default algorithm.
        sun = pvlib.solarposition.ephemeris(times, site.latitude, site.longitude)
        zenith, azimuth = sun["zenith"].to_numpy(), sun["azimuth"].to_numpy()
        sun_is_up = zenith < 90
        dni = self._keep_hourly_mean("dni", self._interpolate("dni", 0.5, 0.5) * sun_is_up)
        dhi = self._keep_hourly_mean("dhi", self._interpolate("dhi", 0.5, 0.5) * sun_is_up)
        dni = np.minimum(dni, self._dni_extra)
        return SolarConditions(*map(read_only, (zenith, azimuth, dni, dhi, self._dni_extra)))

    @cached_property
    def engine_sky(self) -> SolarConditions:
        """The sun and irradiance as EnergyPlus samples them: at each step's end, or mid-hour.

        Roof shading must use these, or it would remove irradiance that the roof never received.
        """
        sampled_at = 1 if self.steps_per_hour > 1 else 0.5
        zenith, azimuth = self._engine_sun(sampled_at)
        sun_is_up = np.cos(np.radians(zenith)) > 1e-5
        dni, dhi = (self._interpolate(name, 0.5, sampled_at) * sun_is_up for name in ("dni", "dhi"))
        return SolarConditions(*map(read_only, (zenith, azimuth, dni, dhi, self._dni_extra)))

    def _interpolate(self, name: str, held_at: float, sampled_at: float) -> np.ndarray:
        """Interpolate values that hold at a fraction of each hour, to a fraction of each step."""
        values = self.hourly[name]
        hours = (np.arange(self.steps) + sampled_at) / self.steps_per_hour
        return np.interp(hours, np.arange(len(values)) + held_at, values)

    def _keep_hourly_mean(self, name: str, shape: np.ndarray) -> np.ndarray:
        by_hour = shape.reshape(-1, self.steps_per_hour)
        mean = by_hour.mean(axis=1)
        scale = np.divide(self.hourly[name], mean, out=np.zeros_like(mean), where=mean > 0)
        return (by_hour * scale[:, None]).ravel()

    @cached_property
    def _dni_extra(self) -> np.ndarray:
        import pvlib

        return np.repeat(pvlib.irradiance.get_extra_radiation(self.day_of_year), self.steps_per_day)

    def _engine_sun(self, sampled_at: float) -> tuple[np.ndarray, np.ndarray]:
        """Zenith and azimuth [°] by EnergyPlus's own series, so that both agree on sunrise."""
        import pvlib

        site, angle = self.weather.site, 2 * np.pi * self.day_of_year / 366
        harmonics = [
            np.ones_like(angle),
            *(f(n * angle) for n in (1, 2, 3, 4) for f in (np.sin, np.cos)),
        ]
        declination = np.arcsin(np.dot(_SINE_OF_DECLINATION, harmonics))[:, None]
        clock_h = (np.arange(self.steps_per_day) + sampled_at) / self.steps_per_hour
        solar_h = clock_h + np.dot(_EQUATION_OF_TIME_H, harmonics)[:, None] - site.utc_offset_h
        hour_angle = np.radians((15 * solar_h + site.longitude) % 360 - 180)
        angles = np.radians(site.latitude), hour_angle, declination
        zenith = pvlib.solarposition.solar_zenith_analytical(*angles)
        azimuth = pvlib.solarposition.solar_azimuth_analytical(*angles, zenith)
        return np.degrees(zenith).ravel(), np.degrees(azimuth).ravel()


def make_timeline(
    weather: Weather,
    start: str | None = None,
    end: str | None = None,
    step_minutes: int = 10,
    lead_in_days: int = 0,
) -> Timeline:
    """The time steps from `start` to `end` ("MM-DD", inclusive; by default all of the weather).

    Equal arguments and equal weather give the same object, which later edits to `weather` don't
    reach.
    """
    return _make_timeline(snapshot(weather), start, end, step_minutes, lead_in_days)


@lru_cache(maxsize=4)
def _make_timeline(
    weather: Weather, start: str | None, end: str | None, step_minutes: int, lead_in_days: int
) -> Timeline:
    available = {f"{day:%m-%d}": day.date() for day in weather.data.index[::24]}
    year = weather.whole_year()
    calendar_days = set(year.data.index[::24].strftime("%m-%d"))
    start, end = start or next(iter(available)), end or next(reversed(available))
    coverage = (
        f"the weather runs from {min(available.values()):%m-%d} to {max(available.values()):%m-%d}"
    )
    for key, day in (("start", start), ("end", end)):
        if day not in available:
            raise InputError(
                f"simulation.{key} = '{day}': the weather has no such day; {coverage}."
            )
    if available[end] < available[start] and len(available) < len(calendar_days):
        raise InputError(f"simulation.end = '{end}' comes before start = '{start}'; {coverage}.")

    def walk(direction: int, count: int) -> list[date]:
        days = (available[start] + timedelta(direction * i) for i in range(count))
        return [day for day in days if f"{day:%m-%d}" in calendar_days]

    ahead = walk(1, 367)
    labels = [f"{day:%m-%d}" for day in ahead]
    if end not in labels:
        raise InputError(f"simulation.end = '{end}' doesn't occur in the year after start.")
    lead_in = walk(-1, lead_in_days + 2)[1 : lead_in_days + 1]
    days = (*reversed(lead_in), *ahead[: labels.index(end) + 1])
    return Timeline(year, days, lead_in_days, 60 // step_minutes)
