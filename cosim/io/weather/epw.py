"""Read EnergyPlus weather files.

pvlib's reader won't do: it needs commas, decimal points, a LOCATION of exactly ten fields and
eight header lines, and drops all of those but the first.
"""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.options import WeatherOptions
from cosim.io.tables.cells import CellGrid, check_size
from cosim.io.tables.table import TextTable
from cosim.io.tables.text_rows import TextRows
from cosim.io.timeseries.row_intervals import HOUR, dominant_interval
from cosim.io.weather.calendar_days import calendar_days
from cosim.io.weather.epw_location import read_location
from cosim.io.weather.epw_notes import read_notes_comment
from cosim.io.weather.precipitation import hourly_rain
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.variables import COLUMNS

# The fields of a row, after its time and flags, with the code for "missing" in each.
FIELDS = {
    "temp_air": 99.9,
    "temp_dew": 99.9,
    "relative_humidity": 999,
    "pressure": 999_999,
    "ghi_extra": 9999,
    "dni_extra": 9999,
    "infrared": 9999,
    "ghi": 9999,
    "dni": 9999,
    "dhi": 9999,
    "global_illuminance": 999_999,
    "direct_illuminance": 999_999,
    "diffuse_illuminance": 999_999,
    "zenith_luminance": 9999,
    "wind_direction": 999,
    "wind_speed": 999,
    "total_sky_cover": 99,
    "opaque_sky_cover": 99,
    "visibility": 9999,
    "ceiling_height": 99_999,
    "weather_observed": 9,
    "weather_codes": 999_999_999,
    "precipitable_water": 999,
    "aerosol_depth": 0.999,
    "snow_depth": 999,
    "days_since_snow": 99,
    "albedo": 999,
    "rain": 999,
    "rain_hours": 99,
}
_TIME = ["year", "month", "day", "hour", "minute", "flags"]
_KEYWORDS = {
    "LOCATION": "LOCATION",
    "DESIGN": "DESIGN CONDITIONS",
    "TYPICAL": "TYPICAL/EXTREME PERIODS",
    "GROUND": "GROUND TEMPERATURES",
    "HOLIDAY": "HOLIDAYS/DAYLIGHT SAVINGS",
    "COMMENTS 1": "COMMENTS 1",
    "COMMENTS 2": "COMMENTS 2",
    "DATA PERIOD": "DATA PERIODS",
}
SYNTHETIC = "SYNTHETIC"
_MAX_ROWS = 600_000  # a year of minutes, or 68 years of hours
_MIN_FIELDS = 22  # up to the wind's speed
_PVGIS_OFFSET = re.compile(r"irradiance time offset \(h\):\s*(-?\d(?:[.,] ?\d+)?)", re.IGNORECASE)


def is_epw(grid: CellGrid) -> bool:
    """Whether the file is an EPW, even one with header lines missing."""
    keywords = {_keyword(row) for row in grid.rows[:12]}
    if "DATA PERIODS" in keywords or {"LOCATION", "DESIGN CONDITIONS"} <= keywords:
        return True
    # Without those keywords, look for rows of about 35 fields that have no column names above them.
    top = _first_row(grid)
    return top is not None and top > 0 and all(len(row) < 20 for row in grid.rows[:top])


def read_epw(grid: CellGrid, options: WeatherOptions) -> RawWeather:
    """Read an hourly or sub-hourly EPW, PVGIS's among them."""
    header_keywords = {
        position: keyword
        for position, row in enumerate(grid.rows[:20])
        if (keyword := _keyword(row))
    }
    header = {keyword: grid.rows[position][1:] for position, keyword in header_keywords.items()}
    position = next(
        (position for position, keyword in header_keywords.items() if keyword == "LOCATION"), None
    )
    notes: list[Note] = []
    fields = (
        grid.rows[0]
        if position is None and 0 not in header_keywords
        else header.get("LOCATION", [])
    )
    site, header["LOCATION"] = read_location(
        grid.path, grid.lines[position or 0], fields, options, notes
    )
    first = max(header_keywords, default=0) + 1
    if "DATA PERIODS" not in header:
        first = _first_row(grid) or first
    table = _read_rows(grid, first, notes)
    data = pd.DataFrame({name: _read_field(table, name) for name in FIELDS}, _read_times(table))
    spans = data.pop("rain_hours").to_numpy()
    if dominant_interval(data.index) == HOUR:
        data["rain"] = hourly_rain(data["rain"].to_numpy(), spans, notes)
    raw = RawWeather(grid.path, site, data, notes, header=header)
    raw.synthetic = SYNTHETIC in (cell.upper() for cell in header["LOCATION"][3:4])
    comment = ", ".join(header.get("COMMENTS 2", []))
    clock_h = None
    if (stored_notes := read_notes_comment(comment)) is not None:
        raw.notes += stored_notes
        del header["COMMENTS 2"]
    elif offset := _PVGIS_OFFSET.search(comment):
        # Whatever zone the header names, PVGIS's hour 1 holds the values of 00:00 UTC, and the
        # offset counts from 01:00 to the instant of the irradiance.
        raw.data.index -= HOUR
        raw.lag_h, clock_h = float(re.sub(", ?", ".", offset[1])) + 1.5, 0
        del header["COMMENTS 2"]
    raw.to_site_clock(options.time_zone, clock_h)
    return raw


def _keyword(row: list[str]) -> str | None:
    return next((name for key, name in _KEYWORDS.items() if row[0].upper().startswith(key)), None)


def _read_rows(grid: CellGrid, first: int, notes: list[Note]) -> TextTable:
    check_size(grid.path, "rows", len(grid.rows), _MAX_ROWS)
    widths = {position: len(row) for position, row in enumerate(grid.rows) if row[0][:1].isdigit()}
    body = [position for position in widths if position >= first]
    if not body:
        raise InputError(f"{grid.path} has an EPW header but no rows of weather.")
    rows, lines = TextRows.of(grid.rows).take(body), [grid.lines[position] for position in body]
    table = TextTable(grid.path, [*_TIME, *FIELDS], rows, lines)
    # Some writers add fields to every row. In one row, an added field may shift the others.
    max_fields = max(len(table.names), int(np.median([widths[position] for position in body])))
    for row, position in enumerate(body):
        if not _MIN_FIELDS <= widths[position] <= max_fields:
            problem = (
                f"an EPW row has 35 fields, and this has {widths[position]}. Correct or remove it."
            )
            raise table.error(row, problem)
    if max_fields > len(table.names):
        # Decimal commas among commas add fields too, and move the pressure from its place.
        if not (table.numbers("pressure") > 30_000).mean() > 0.9:
            raise table.error(
                0, f"an EPW row has 35 fields, and these have {max_fields}. Correct them."
            )
        notes.append(Note(WeatherCode.EPW_EXTRA_FIELDS, field_count=max_fields))
    return table


def _first_row(grid: CellGrid) -> int | None:
    """The position of the first EPW data row: a year, four more integers, flags and the fields."""
    for position, row in enumerate(grid.rows[:12]):
        if 32 <= len(row) <= 35 and len(row[0]) == 4 and all(map(str.isdigit, row[:5])):
            return position
    return None


def _read_times(table: TextTable) -> pd.DatetimeIndex:
    year, month, day, hour = (table.numbers(name) for name in _TIME[:4])
    if not (valid := np.isin(hour, range(25))).all():
        row = int(valid.argmin())
        raise table.error(row, f"the hour is {hour[row]:g}. An EPW's hours run from 1 to 24.")
    if hour.min() == 0 and hour.max() < 24:  # Some writers count the hours from 0 to 23.
        hour = hour + 1
    minutes = hour * 60
    minute = np.nan_to_num(table.numbers("minute"))
    if len(np.unique(minute % 60)) > 1:  # in an hourly file the minute means nothing
        first_is_zero = minute[0] == 0 and 60 not in minute
        step = np.diff(np.unique(minute)).min()
        minutes += minute + step - 60 if first_is_zero else (minute % -60)
    return calendar_days(table, year, month, day) + pd.to_timedelta(minutes, "min")


def _read_field(table: TextTable, name: str) -> np.ndarray:
    if name in COLUMNS:
        values = table.numbers(name)
        return np.where(values == FIELDS[name], np.nan, values)
    with suppress(InputError):  # a field that only EnergyPlus uses never refuses the file
        return table.numbers(name)
    return np.full(len(table.rows), np.nan)
