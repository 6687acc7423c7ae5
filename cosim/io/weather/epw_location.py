"""Parse an EPW's LOCATION line, in which some programs omit or add fields.

It should have five names (city, state, country, source, station), and then the latitude, longitude,
time zone and elevation.
"""

from pathlib import Path

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.options import WeatherOptions
from cosim.io.weather.site import Site, checked_site, header_number, suits_longitude

_NAMES = 5
_ODD_ZONES = (-9.5, -3.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75)


def read_location(
    path: Path, line: int, fields: list[str], options: WeatherOptions, notes: list[Note]
) -> tuple[Site, list[str]]:
    """The site and its names, from the line's fields after the keyword."""
    numbers = [header_number(cell) for cell in fields]
    starts = [
        position for position in range(1, len(fields) - 1) if _could_be_place(numbers[position:])
    ]
    # A station's number can look like a latitude, but the zone then seldom fits the longitude.
    suited = [position for position in starts if _zone_suits(numbers[position:])]
    starts = suited or starts
    is_standard = len(fields) == _NAMES + 4 and np.isfinite(numbers[_NAMES:]).all()
    if is_standard and (_NAMES in suited or not suited):
        position = _NAMES
    elif _NAMES in starts or len(starts) == 1:
        position = _NAMES if _NAMES in starts else starts[0]
    elif last_four := [position for position in starts if len(fields) - position == 4]:
        position = last_four[0]
    elif options.latitude is not None and options.longitude is not None:
        position = len(fields)
    else:
        raise InputError(
            f"{path}, line {line}: an EPW starts with a LOCATION line of 10 fields, the last four "
            "being latitude, longitude, time zone and elevation. Correct it, or set "
            "weather_file.latitude and weather_file.longitude."
        )
    latitude, longitude, utc_offset_h, elevation_m, extra_number = [
        *numbers[position:],
        *[np.nan] * 5,
    ][:5]
    if (
        np.isfinite(extra_number)
        and header_number(f"{fields[position + 2]}.{fields[position + 3]}") in _ODD_ZONES
    ):
        # The time zone has a decimal comma, which split it into two fields.
        utc_offset_h, elevation_m = (
            float(f"{fields[position + 2]}.{fields[position + 3]}"),
            extra_number,
        )
    elif len(fields) - position == 3 and not _zone_suits(numbers[position:]):
        utc_offset_h, elevation_m = np.nan, utc_offset_h
    site = Site(fields[0] if fields else path.stem, latitude, longitude, utc_offset_h, elevation_m)
    site = checked_site(path, site, options, notes)
    if position < len(fields) != _NAMES + 4:
        notes.append(
            Note(
                WeatherCode.EPW_LOCATION_IRREGULAR,
                field_count=len(fields) + 1,
                latitude=site.latitude,
                longitude=site.longitude,
                utc_offset_h=site.utc_offset_h,
                elevation_m=site.elevation_m,
            )
        )
    return site, fields[: min(position, _NAMES)]


def _could_be_place(numbers: list[float]) -> bool:
    return abs(numbers[0]) <= 90 and -180 <= numbers[1] <= 360


def _zone_suits(numbers: list[float]) -> bool:
    _, longitude, zone = [*numbers, np.nan][:3]
    return suits_longitude(zone, longitude)
