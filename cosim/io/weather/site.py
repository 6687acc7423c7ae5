"""The site of a weather file: read from its header, overridden by the user, and validated."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.options import WeatherOptions


@dataclass(frozen=True)
class Site:
    """The location, in degrees north and east. Local standard time is UTC + the offset."""

    name: str
    latitude: float
    longitude: float
    utc_offset_h: float
    elevation_m: float


UNKNOWN_SITE = Site("", np.nan, np.nan, np.nan, np.nan)
SITE_LIMITS = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "utc_offset_h": (-12, 14),
    "elevation_m": (-450, 6000),
}


def header_number(cell: str) -> float:
    """A number in a file's header, or NaN. A comma is always a decimal mark there."""
    text = cell.strip().replace(",", ".").replace("−", "-")
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) else np.nan


def checked_site(path: Path, site: Site, options: WeatherOptions, notes: list[Note]) -> Site:
    """The header's site with the user's overrides, validated.

    NaN marks what the header lacks. A missing UTC offset or elevation is estimated, with a note.
    """
    import pvlib

    stated = {key: getattr(options, key) for key in SITE_LIMITS}
    site = replace(site, **{key: value for key, value in stated.items() if value is not None})
    if np.isnan(site.latitude) or np.isnan(site.longitude):
        raise InputError(
            f"{path} doesn't give the site's location. "
            "Set weather_file.latitude and weather_file.longitude."
        )
    if 180 < site.longitude <= 360:  # counted from 0 to 360° east
        site = replace(site, longitude=round(site.longitude - 360, 8))
    for key, (low, high) in SITE_LIMITS.items():
        if (value := getattr(site, key)) < low or value > high:
            raise InputError(
                f"{path}: the header's {key} is {value:g}, outside {low} to {high}. "
                f"Correct it, or set weather_file.{key}."
            )
    if np.isnan(site.utc_offset_h):
        site = replace(site, utc_offset_h=nearest_zone(site.longitude))
        notes.append(Note(WeatherCode.UTC_OFFSET_FROM_LONGITUDE, utc_offset_h=site.utc_offset_h))
    if np.isnan(site.elevation_m):
        elevation_m = float(pvlib.location.lookup_altitude(site.latitude, site.longitude))
        site = replace(site, elevation_m=elevation_m)
        notes.append(Note(WeatherCode.ELEVATION_FROM_MAP, elevation_m=elevation_m))
    return site


def nearest_zone(longitude: float) -> float:
    """The whole UTC offset [h] that puts solar noon closest to 12:00 at a longitude [°]."""
    return float(np.floor(longitude / 15 + 0.5))


def suits_longitude(zone: float, longitude: float) -> bool:
    """Whether a UTC offset [h] is plausible at a longitude [°]. Western China is over 3 h off."""
    is_zone = -12 <= zone <= 14 and zone * 4 % 1 == 0
    return is_zone and abs((zone - longitude / 15 + 12) % 24 - 12) <= 3.5
