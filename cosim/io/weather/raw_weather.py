"""Weather as a reader finds it, before any check."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.io.options import WeatherOptions
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.row_intervals import HOUR
from cosim.io.timeseries.time_zones import find_zone, localize
from cosim.io.weather.site import Site
from cosim.io.weather.variables import NOMINAL_YEAR
from cosim.notes import Caveat

IRRADIANCE = ["ghi", "dni", "dhi"]
DATE_ORDER = "weather_file.date_order"
NOWHERE = Site("", np.nan, np.nan, np.nan, np.nan)
SITE_LIMITS = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "utc_offset_h": (-12, 14),
    "elevation_m": (-450, 6000),
}


@dataclass
class Record:
    """Rows at any step, labelled by their interval's end in naive local standard time.

    `data` has the fields that the file has, in the units of `COLUMNS`. The checks change the
    record in place, and add to its notes.
    """

    path: Path
    site: Site
    data: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    lag_h: float = 0.0
    """How much later than its row's interval the file says that irradiance was measured."""
    solar_time: bool = False
    """Whether the irradiance, unlike the rest, is labelled in true solar time."""
    zone_is_guess: bool = False
    """Whether the rows are known to be in standard time, but not which zone that is."""
    has_offsets: bool = False
    """Whether the file gives each time with its UTC offset, which no option overrules."""
    synthetic: bool = False
    header: dict[str, list[str]] = field(default_factory=dict)
    """An EPW's header lines."""

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}: {problem}")

    def note_hours(self, sentence: str, hours: np.ndarray, weighty: bool = False) -> None:
        """Report a repair of the marked rows, if any. `{}` stands for how many, and when.

        If the field is `weighty`, the repair of over a twentieth of the rows is a caveat.
        """
        if count := int(hours.sum()):
            first = f"{self.data.index[int(hours.argmax())]:%d %b %H:%M}"
            when = f"1 hour ({first})" if count == 1 else f"{count} hours (the first on {first})"
            kind = Caveat if weighty and count > len(hours) / 20 else str
            self.notes.append(kind(sentence.format(when)))

    def to_site_clock(self, time_zone: str | None, clock_h: float | None = None) -> None:
        """Move the rows to the site's standard time, from the clock that they are on.

        That is the user's `time_zone`, or else UTC + `clock_h` if the format says so.
        """
        times, offset_h = self.data.index, self.site.utc_offset_h
        if time_zone:
            zone = find_zone(time_zone, "weather_file.time_zone")
            moved = localize(times, zone).tz_convert(None) + offset_h * HOUR
            # A file of 24 rows a day has one for the hour that summer time skips.
            skipped = moved.duplicated() & ~times.duplicated()
            self.data, clock = self.data.set_axis(moved)[~skipped], time_zone
        elif clock_h is not None and clock_h != offset_h:
            self.data = self.data.set_axis(times + (offset_h - clock_h) * HOUR)
            clock = f"UTC{clock_h:+g}" if clock_h else "UTC"
        else:
            return
        self.notes.append(f"Converted the times from {clock} to UTC{offset_h:+g}.")


def header_number(cell: str) -> float:
    """A header's figure, or NaN. 35,517 can only have a decimal comma there."""
    text = cell.strip().replace(",", ".").replace("−", "-")
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) else np.nan


def checked_site(path: Path, site: Site, options: WeatherOptions, notes: list[str]) -> Site:
    """A header's site, with whatever the options say instead. NaN is what the header lacks."""
    import pvlib

    stated = {key: getattr(options, key) for key in SITE_LIMITS}
    site = replace(site, **{key: value for key, value in stated.items() if value is not None})
    if np.isnan(site.latitude) or np.isnan(site.longitude):
        raise InputError(
            f"{path} doesn't say where it is from. "
            "Set weather_file.latitude and weather_file.longitude."
        )
    if 180 < site.longitude <= 360:  # counted eastwards all the way round
        site = replace(site, longitude=round(site.longitude - 360, 8))
    for key, (low, high) in SITE_LIMITS.items():
        if (value := getattr(site, key)) < low or value > high:
            raise InputError(
                f"{path}: the header's {key} is {value:g}, outside {low} to {high}. "
                f"Correct it, or set weather_file.{key}."
            )
    if np.isnan(site.utc_offset_h):
        site = replace(site, utc_offset_h=nearest_zone(site.longitude))
        notes.append(f"Took local standard time as UTC{site.utc_offset_h:+g}, from the longitude.")
    if np.isnan(site.elevation_m):
        height = float(pvlib.location.lookup_altitude(site.latitude, site.longitude))
        site = replace(site, elevation_m=height)
        notes.append(f"Took the elevation as {height:g} m, from a coarse map.")
    return site


def nearest_zone(longitude: float) -> float:
    """The UTC offset [h] in which the sun is highest nearest to noon."""
    return float(np.floor(longitude / 15 + 0.5))


def suits_longitude(zone: float, longitude: float) -> bool:
    """Whether a UTC offset [h] could be the place's. Western China's is over 3 h from its sun."""
    is_zone = -12 <= zone <= 14 and zone * 4 % 1 == 0
    return is_zone and abs((zone - longitude / 15 + 12) % 24 - 12) <= 3.5


def calendar_days(
    table: TextTable, year: np.ndarray, month: np.ndarray, day: np.ndarray
) -> pd.DatetimeIndex:
    """Each row's day: its own in a real year, on the nominal calendar in a typical one.

    A typical year's 29 February has no place there, and is NaT.
    """
    valid = np.isin(month, range(1, 13)) & np.isin(day, range(1, 32))
    if valid.all():
        valid = _days(np.full(len(day), 2000), month, day).notna()
    if not valid.all():
        row = int(np.argmin(valid))
        raise table.error(row, f"month {month[row]:g}, day {day[row]:g} is no date. Correct it.")
    if np.isin(year, range(1800, 2201)).all():
        own = _days(year, month, day)
        steps = np.diff(own.to_numpy()) / np.timedelta64(1, "D")
        no_leap_day = (steps == 2) & (month[1:] == 3) & (day[1:] == 1) & (day[:-1] == 28)
        # A typical year changes its year in mid-calendar, or by other than one at New Year.
        new_year = (month[:-1] == 12) & (month[1:] == 1)
        if own.notna().all() and (np.diff(year) == new_year).all() and not no_leap_day.any():
            return own
    new_years = np.cumsum(np.diff(month, prepend=month[0]) == -11)
    return _days(NOMINAL_YEAR + new_years, month, day)


def typical_times(table: TextTable, times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The same times of day, on the days that `calendar_days` gives."""
    year, month, day = (part.to_numpy() for part in (times.year, times.month, times.day))
    return calendar_days(table, year, month, day) + (times - times.normalize())


def _days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> pd.DatetimeIndex:
    months = ((year - 1970) * 12 + month - 1).astype(int).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype(int)
    days[days.astype("datetime64[M]") != months] = np.datetime64("NaT", "D")
    return pd.DatetimeIndex(days.astype("datetime64[s]"))
