"""Read NREL's TMY2 files, which have fixed columns.

pvlib's reader opens the file itself, and fails on other encodings and on names with spaces.
"""

import re
from pathlib import Path

import pandas as pd

from cosim.diagnostics import Note
from cosim.errors import InputError
from cosim.io.options import WeatherOptions
from cosim.io.tables.cells import check_size
from cosim.io.tables.table import TextTable
from cosim.io.weather.calendar_days import calendar_days
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.site import Site, checked_site

# Each field's first character, counted from the year; its width; and the factor to our unit.
_TMY2 = {
    "year": (0, 2, 1),
    "month": (2, 2, 1),
    "day": (4, 2, 1),
    "hour": (6, 2, 1),
    "ghi": (16, 4, 1),
    "dni": (22, 4, 1),
    "dhi": (28, 4, 1),
    "total_sky_cover": (58, 2, 1),
    "opaque_sky_cover": (62, 2, 1),
    "temp_air": (66, 4, 0.1),
    "temp_dew": (72, 4, 0.1),
    "relative_humidity": (78, 3, 1),
    "pressure": (83, 4, 100),
    "wind_direction": (89, 3, 1),
    "wind_speed": (94, 3, 0.1),
}
_MAX_LINES = 20_000  # a year has 8,760
_TMY2_HEADER = re.compile(
    r"^ *\d{5} +(.+?) +(-?\d\d?) +([NS]) +(\d\d?) +(\d\d?) +([EW]) +(\d{1,3}) +(\d\d?)"
    r" +(-?\d{1,4})\s*$",
    re.IGNORECASE | re.MULTILINE,
)


def is_tmy2(text: str) -> bool:
    """Whether the text starts with a TMY2 header."""
    return _TMY2_HEADER.search(text[:500]) is not None


def read_tmy2(text: str, path: Path, options: WeatherOptions) -> RawWeather:
    """Read a file for which `is_tmy2` holds."""
    header = _TMY2_HEADER.search(text[:500])
    assert header is not None
    name, utc_offset_h, north, lat, lat_minutes, east, lon, lon_minutes, elevation = header.groups()
    latitude = (int(lat) + int(lat_minutes) / 60) * (1 if north in "Nn" else -1)
    longitude = (int(lon) + int(lon_minutes) / 60) * (1 if east in "Ee" else -1)
    name = " ".join(name.split())
    site = Site(
        name, round(latitude, 4), round(longitude, 4), float(utc_offset_h), float(elevation)
    )

    check_size(path, "lines", text.count("\n"), _MAX_LINES)
    table = TextTable(path, list(_TMY2), [], [])
    top = text.count("\n", 0, header.start(1)) + 1
    for number, line in enumerate(map(str.strip, text.split("\n")[top:]), start=top + 1):
        if line:
            table.rows.append(
                [line[offset : offset + width].strip() for offset, width, _ in _TMY2.values()]
            )
            table.lines.append(number)
            if len(line) < 97:
                raise table.error(-1, "this TMY2 row is cut short. Correct or remove it.")
    if not table.rows:
        raise InputError(f"{path} has a TMY2 header but no rows of weather.")
    data = pd.DataFrame({key: table.numbers(key) * factor for key, (_, _, factor) in _TMY2.items()})
    year, month, day, hour = (data.pop(key).to_numpy() for key in ("year", "month", "day", "hour"))
    if not (valid := (hour >= 1) & (hour <= 24)).all():
        raise table.error(int(valid.argmin()), "the hour is not from 1 to 24. Correct it.")
    data.index = calendar_days(table, year, month, day) + pd.to_timedelta(hour, "h")
    notes: list[Note] = []
    raw = RawWeather(path, checked_site(path, site, options, notes), data, notes)
    raw.to_site_clock(options.time_zone)
    return raw
