"""Read and write EnergyPlus weather files.

pvlib's reader won't do: it needs commas, decimal points and exactly eight header lines, and
drops all of those but the first.
"""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.scenario.weather_file import WeatherFile
from cosim.text import atomic
from cosim.text.cells import Sheet
from cosim.text.dates import month_number
from cosim.text.table import TextTable
from cosim.weather.model import COLUMNS, Site, Weather
from cosim.weather.record import HOUR, Record, calendar_days, header_site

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
_WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"]
_SYNTHETIC = "SYNTHETIC"
_NOTES = "roof-cosim notes:"
_PVGIS_OFFSET = re.compile(r"irradiance time offset \(h\):\s*(-?\d+(?:[.,] ?\d+)?)", re.IGNORECASE)


def is_epw(sheet: Sheet) -> bool:
    keywords = {_keyword(row) for row in sheet.rows[:12]}
    return "DATA PERIODS" in keywords or {"LOCATION", "DESIGN CONDITIONS"} <= keywords


def read_epw(sheet: Sheet, options: WeatherFile) -> Record:
    """Read an hourly or sub-hourly EPW, PVGIS's among them."""
    top = {at: keyword for at, row in enumerate(sheet.rows[:20]) if (keyword := _keyword(row))}
    header = {keyword: sheet.rows[at][1:] for at, keyword in top.items()}
    site = _read_site(sheet, top, options)
    body = [at for at in range(max(top) + 1, len(sheet.rows)) if sheet.rows[at][0][:1].isdigit()]
    if not body:
        raise InputError(f"{sheet.path} has an EPW header but no rows of weather.")
    rows, lines = [sheet.rows[at] for at in body], [sheet.lines[at] for at in body]
    table = TextTable(sheet.path, [*_TIME, *FIELDS], rows, lines)
    for at, row in enumerate(rows):
        if not 22 <= len(row) <= len(table.names):
            problem = f"an EPW row has 35 fields, and this has {len(row)}. Correct or remove it."
            raise table.error(at, problem)

    data = pd.DataFrame({name: _read_field(table, name) for name in FIELDS}, _read_times(table))
    record = Record(sheet.path, site, data, header=header)
    record.synthetic = _SYNTHETIC in (cell.upper() for cell in header["LOCATION"][3:4])
    comment = ", ".join(header.get("COMMENTS 2", []))
    if comment.casefold().startswith(_NOTES):
        record.notes += filter(None, map(str.strip, comment[len(_NOTES) :].split("|")))
        del header["COMMENTS 2"]
    elif offset := _PVGIS_OFFSET.search(comment):
        # Whatever zone the header names, PVGIS's hour 1 holds the values of 00:00 UTC, and the
        # offset counts from 01:00 to the instant of the irradiance.
        record.data.index += (site.utc_offset_h - 1) * HOUR
        record.lag_h = float(re.sub(", ?", ".", offset[1])) + 1.5
        record.notes.append(f"Converted PVGIS's times from UTC to UTC{site.utc_offset_h:+g}.")
        del header["COMMENTS 2"]
    return record


def _keyword(row: list[str]) -> str | None:
    return next((name for key, name in _KEYWORDS.items() if row[0].upper().startswith(key)), None)


def _read_site(sheet: Sheet, top: dict[int, str], options: WeatherFile) -> Site:
    at = next((at for at, keyword in top.items() if keyword == "LOCATION"), None)
    if at is None or len(sheet.rows[at]) < 10:
        raise InputError(
            f"{sheet.path}: an EPW starts with a LOCATION line of 10 fields, the last four being "
            "latitude, longitude, time zone and elevation. Correct it."
        )
    row = sheet.rows[at]  # counted from the end, because names have commas in them
    return header_site(sheet.path, sheet.lines[at], row[1], row[-4:], options)


def _read_times(table: TextTable) -> pd.DatetimeIndex:
    year, month, day, hour = (table.numbers(name) for name in _TIME[:4])
    if not (valid := np.isin(hour, range(25))).all():
        row = int(valid.argmin())
        raise table.error(row, f"the hour is {hour[row]:g}. An EPW's hours run from 1 to 24.")
    minutes = (hour + (hour.min() == 0 and hour.max() < 24)) * 60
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
    with suppress(InputError):  # a field that we only pass on is no reason to refuse the file
        return table.numbers(name)
    return np.full(len(table.rows), np.nan)


def write_epw(weather: Weather, path: Path) -> None:
    """Write `epw_text` to a file, and make its folder if need be."""
    try:
        atomic.write(path, epw_text(weather).encode())
    except OSError as error:
        raise InputError(f"{path} can't be written: {error.strerror}.") from error


def epw_text(weather: Weather) -> str:
    """An hourly EPW with exactly the values of `weather.data`, its notes and its extras."""
    index = weather.data.index
    columns = [_texts(part) for part in (index.year, index.month, index.day, index.hour + 1)]
    columns.append(["60,?"] * len(index))
    for name, missing in FIELDS.items():
        source = weather.data if name in COLUMNS else weather.extras.hourly
        if name in source:
            form = "%09d" if name == "weather_codes" else "%.10g"
            columns.append(_texts(source[name].fillna(missing), form))
        else:
            columns.append([str(missing)] * len(index))
    return "\n".join([*_header(weather), *map(",".join, zip(*columns, strict=True)), ""])


def _texts(values: pd.Series | pd.Index, form: str = "%d") -> list[str]:
    """Formatting each distinct value once is several times faster than formatting all."""
    codes, distinct = pd.factorize(values.to_numpy())
    return np.array([form % value for value in distinct.tolist()], dtype=object)[codes].tolist()


def _header(weather: Weather) -> list[str]:
    site, kept, days = weather.site, weather.extras.header, weather.data.index[::24]
    state, country, source, station = [*kept.get("LOCATION", [])[1:-4], "-", "-", "-", "-"][:4]
    if weather.synthetic:
        source = _SYNTHETIC
    names = [re.sub(r'[\s,;"!]+', " ", n) for n in (site.name, state, country, source, station)]
    place = (site.latitude, site.longitude, site.utc_offset_h, site.elevation_m)
    leap = "Yes" if ((days.month == 2) & (days.day == 29)).any() else "No"
    holidays = [*map(_header_field, kept.get("HOLIDAYS/DAYLIGHT SAVINGS", [])[1:])]
    stated = [cell.title() for cell in kept.get("DATA PERIODS", [])[3:4]]
    weekday = next((day for day in stated if day in _WEEKDAYS), _WEEKDAYS[days[0].weekday()])
    comments = " ".join(", ".join(kept.get(f"COMMENTS {n}", [])) for n in (1, 2))
    return [
        ",".join(["LOCATION", *names, *(f"{value:.10g}" for value in place)]),
        *(
            ",".join([keyword, *map(_header_field, kept.get(keyword) or ["0"])])
            for keyword in ("DESIGN CONDITIONS", "TYPICAL/EXTREME PERIODS", "GROUND TEMPERATURES")
        ),
        ",".join(["HOLIDAYS/DAYLIGHT SAVINGS", leap, *holidays, *["0"] * (3 - len(holidays))]),
        f"COMMENTS 1,{_quoted(comments)}",
        f"COMMENTS 2,{_quoted(' | '.join([_NOTES, *weather.notes]))}",
        f"DATA PERIODS,1,1,Data,{weekday},"
        f"{days[0].month}/{days[0].day},{days[-1].month}/{days[-1].day}",
    ]


def _header_field(cell: str) -> str:
    """A field as EnergyPlus wants it, after a spreadsheet has made 7/6 into 6-Jul, or 1,5."""
    if date := re.fullmatch(r"(\d+)-([^\W\d]+)|([^\W\d]+)-(\d+)", cell):
        month = month_number(date[2] or date[3])
        return f"{month}/{date[1] or date[4]}" if month else cell
    return cell.replace(",", "." if re.fullmatch(r"-?\d*,\d+", cell) else " ")


def _quoted(text: str) -> str:
    return '"' + " ".join(text.replace('"', "'").split()) + '"'
