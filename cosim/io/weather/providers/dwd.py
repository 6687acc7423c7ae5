"""The German weather service's (DWD) test reference years (TRY) and station products."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.io.options import WeatherOptions
from cosim.io.tables.cells import CellGrid
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.row_intervals import HOUR
from cosim.io.weather.providers.nrel import times_in_parts
from cosim.io.weather.providers.provider_table import (
    ColumnNames,
    ProviderTable,
    find_names_row,
    header_text,
    header_value,
    table_under,
)
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.site import UNKNOWN_SITE, Site, header_number

_GERMANY = replace(UNKNOWN_SITE, utc_offset_h=1.0)
_TRY: ColumnNames = {
    "beam_horizontal": ("W/m2", "B"),
    "ghi": ("W/m2", "B and D"),
    "dhi": ("W/m2", "D"),
    "infrared": ("W/m2", "A"),
    "temp_air": ("C", "t"),
    "relative_humidity": ("%", "RF"),
    "pressure": ("hPa", "p"),
    "wind_speed": ("m/s", "WG"),
    "wind_direction": ("degrees", "WR"),
}
_STATION: ColumnNames = {
    "ghi": ("J/cm2", "FG_LBERG", "GS_10"),
    "dhi": ("J/cm2", "FD_LBERG", "DS_10"),
    "infrared": ("J/cm2", "ATMO_LBERG", "LS_10"),
    "temp_air": ("C", "TT_TU", "TT_10", "TT_STD", "TT"),
    "temp_dew": ("C", "TD_10", "TD_STD", "TD"),
    "relative_humidity": ("%", "RF_TU", "RF_10", "RF_STD"),
    "pressure": ("hPa", "P0", "PP_10", "P_STD"),
    "wind_speed": ("m/s", "F", "FF", "FF_10"),
    "wind_direction": ("degrees", "D", "DD", "DD_10"),
    "rain": ("mm", "R1", "RWS_10"),
}
_ANGLE = r"(\d+) ?\D ?(\d+) ?' ?"


def reference_year(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe a test reference year: hours 1 to 24 in Central European Time.

    In the 2010 edition, some stations' irradiance is in solar time and others' is instantaneous.
    The header doesn't say which, so the check against the sun's position decides.
    """
    top = find_names_row(grid, "mm", "dd", "hh", "wg", "rf")
    if top is None:
        return None
    text = header_text(grid, top).replace(",", " ")
    height = header_number(header_value(text, r"(-?\d+) +Meter +(?:ue|\S)ber"))
    site = replace(_GERMANY, elevation_m=height)
    lambert_m = [
        header_number(header_value(text, rf"^{key} *: *(\d+)"))
        for key in ("Rechtswert", "Hochwert")
    ]
    place = re.search(rf"^Lage: *{_ANGLE}N.*?{_ANGLE}O", text, re.MULTILINE | re.IGNORECASE)
    if place:
        latitude, longitude = (round(int(place[n]) + int(place[n + 1]) / 60, 4) for n in (1, 3))
        name = header_value(text, r"^Station: *(.*?) *WMO")
        site = Site(name, latitude, longitude, 1.0, height)
    elif np.isfinite(lambert_m).all():
        latitude, longitude = from_lambert(*lambert_m)
        site = replace(site, latitude=latitude, longitude=longitude)
    table = table_under(grid, top)
    times = times_in_parts(table)[0]
    return ProviderTable("DWD test reference year", table, times, "start", _TRY, site, 1)


def from_lambert(east_m: float, north_m: float) -> tuple[float, float]:
    """Latitude and longitude [°] of a point on Europe's conformal conic grid, EPSG:3034."""
    radius_m, eccentricity = 6_378_137.0, 0.0818191910428  # the GRS 80 ellipsoid

    def ellipsoid_factor(latitude: float) -> float:
        return float(
            ((1 - eccentricity * np.sin(latitude)) / (1 + eccentricity * np.sin(latitude)))
            ** (eccentricity / 2)
        )

    parallels = np.radians([35, 65, 52])  # the two true to scale, and the origin's
    m = np.cos(parallels) / np.sqrt(1 - (eccentricity * np.sin(parallels)) ** 2)
    t = np.tan(np.pi / 4 - parallels / 2) / [ellipsoid_factor(parallel) for parallel in parallels]
    cone = np.log(m[0] / m[1]) / np.log(t[0] / t[1])
    scale_m = radius_m * m[0] / (cone * t[0] ** cone)
    x, y = east_m - 4e6, scale_m * t[2] ** cone - (north_m - 2.8e6)
    t_point, latitude = (np.hypot(x, y) / scale_m) ** (1 / cone), parallels[2]
    for _ in range(5):
        latitude = np.pi / 2 - 2 * np.arctan(t_point * ellipsoid_factor(latitude))
    longitude = 10 + np.degrees(np.arctan2(x, y) / cone)
    return round(float(np.degrees(latitude)), 4), round(float(longitude), 4)


def station(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe a station product: hourly or ten-minute values of a few variables, ending in UTC."""
    top = find_names_row(grid, "stationsid", "messdatum")
    if top is None:
        return None
    table = table_under(grid, top)
    times = _compact_times(table, "MESS_DATUM")
    described = ProviderTable("DWD station product", table, times, "end", _STATION, _GERMANY, 0)
    described.remedy = (
        "Put the zips of the station's air temperature, solar and wind products together in one "
        "zip, and give that."
    )
    if table.find("MESS_DATUM_WOZ") and not table.find(*_STATION["temp_air"][1:]):
        # Hourly radiation is summed over hours of true solar time.
        described.times, described.clock_h = _compact_times(table, "MESS_DATUM_WOZ"), None
        described.solar_time = True
    elif any(name.endswith("_10") for name in table.names):
        described.finish = _early_rows_to_utc
    return described


def station_site(grid: CellGrid) -> Site:
    """A station's latest location, from the Metadaten_Geographie file in a product's zip."""
    table = table_under(grid, 0)
    names = ("Geogr.Breite", "Geogr.Laenge", "Stationshoehe")
    latitude, longitude, height = (header_number(table.cells(name)[-1]) for name in names)
    return Site(table.cells("Stationsname")[-1], latitude, longitude, 1.0, height)


def _compact_times(table: TextTable, name: str) -> pd.DatetimeIndex:
    digits = [cell.removesuffix(".0").replace(":", "").ljust(12, "0") for cell in table.cells(name)]
    times = pd.to_datetime(digits, format="%Y%m%d%H%M", errors="coerce")
    if not (valid := (times.year >= 1800) & (times.year <= 2200)).all():
        raise table.error(int(valid.argmin()), f"{name} is not a time like 2024013113. Correct it.")
    return times


def _early_rows_to_utc(raw: RawWeather) -> None:
    """Ten-minute values from before 2000 are in Central European Time."""
    times = raw.data.index
    raw.data.index = times.where(times.year >= 2000, times - HOUR)
