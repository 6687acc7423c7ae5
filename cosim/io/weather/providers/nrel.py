"""NREL's formats: SAM's CSV, which the NSRDB uses, and TMY3, which SolarAnywhere follows."""

import re

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.io.options import DATE_ORDER, WeatherOptions
from cosim.io.tables.cells import CellGrid
from cosim.io.tables.dates import is_time_of_day
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.row_intervals import HOUR, dominant_interval
from cosim.io.timeseries.timestamps import read_times
from cosim.io.weather.calendar_days import calendar_days
from cosim.io.weather.precipitation import hourly_rain
from cosim.io.weather.providers.provider_table import (
    ColumnNames,
    ProviderTable,
    find_names_row,
    header_value,
    table_under,
)
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.site import Site, header_number
from cosim.io.weather.variables import NOMINAL_YEAR

# The names that SAM itself accepts.
SAM_NAMES: ColumnNames = {
    "ghi": ("W/m2", "GHI", "gh", "global", "global horizontal", "global horizontal irradiance"),
    "dni": ("W/m2", "DNI", "dn", "beam", "direct normal", "direct normal irradiance"),
    "dhi": ("W/m2", "DHI", "df", "diffuse", "diffuse horizontal", "diffuse horizontal irradiance"),
    "temp_air": (
        *("C", "Temperature", "Tdry", "dry bulb", "dry bulb temp", "dry bulb temperature"),
        *("ambient", "ambient temp", "Tamb", "air temperature", "temp_air"),
    ),
    "temp_dew": ("C", "Dew Point", "Tdew", "dew point temperature", "temp_dew"),
    "relative_humidity": ("%", "Relative Humidity", "RH", "RHum", "humidity"),
    "pressure": ("mbar", "Pressure", "Pres", "air pressure"),
    "wind_speed": ("m/s", "Wind Speed", "Wspd", "ws", "WindVel"),
    "wind_direction": ("degrees", "Wind Direction", "Wdir", "wd"),
}
_TMY3: ColumnNames = {
    "ghi": ("W/m2", "GHI", "Global Horizontal Irradiance (GHI) W/m2"),
    "dni": ("W/m2", "DNI", "DNI (W/m^2)", "Direct Normal Irradiance (DNI) W/m2"),
    "dhi": ("W/m2", "DHI", "Diffuse Horizontal Irradiance (DIF) W/m2"),
    "total_sky_cover": ("tenths", "TotCld"),
    "opaque_sky_cover": ("tenths", "OpqCld"),
    "temp_air": ("C", "Dry-bulb", "AmbientTemperature"),
    "temp_dew": ("C", "Dew-point"),
    "relative_humidity": ("%", "RHum", "Relative Humidity"),
    "pressure": ("mbar", "Pressure"),
    "wind_direction": ("degrees", "Wdir", "WindDirection"),
    "wind_speed": ("m/s", "Wspd", "WindSpeed"),
    "rain": ("mm", "Lprecip depth", "Liquid Precipitation"),
    "rain_hours": ("h", "Lprecip quantity"),
}


def sam(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe a SAM CSV: a row of metadata names, a row of their values, and the table."""
    keys = find_names_row(grid, "lat(itude)?", "lon(g|gitude)?|lng", "tz|(local)?timezone")
    top = find_names_row(grid, "month|mo", "day", "hour|hr")
    if keys is None or top is None or not 2 <= top - keys <= 6:
        return None
    metadata = dict(zip(map(str.casefold, grid.rows[keys]), grid.rows[keys + 1], strict=False))

    def number(*names: str) -> float:
        return header_number(next((metadata[name] for name in names if name in metadata), ""))

    # An NSRDB download may be in UTC, and then gives the site's zone in a field of its own.
    clock_h, local_h = number("time zone", "timezone", "tz"), number("local time zone")
    site = Site(
        metadata.get("city", "").strip("- "),
        number("latitude", "lat"),
        number("longitude", "lon", "long", "lng"),
        clock_h if np.isnan(local_h) else local_h,
        number("elevation", "elev", "el", "site elevation", "altitude"),
    )
    table = table_under(grid, top)
    times, has_minutes = times_in_parts(table)
    provider = "NSRDB CSV" if metadata.get("source", "").upper() == "NSRDB" else "SAM CSV"
    described = ProviderTable(
        provider, table, times, "instant" if has_minutes else "start", SAM_NAMES, site
    )
    described.other_names = True
    described.clock_h = clock_h if np.isfinite(local_h) and abs(clock_h) <= 14 else None
    return described


def times_in_parts(table: TextTable) -> tuple[pd.DatetimeIndex, bool]:
    """Times from columns of month, day, hour and so on, and whether they give the minute."""

    def part(*names: str, default: float | None = None) -> np.ndarray:
        name = table.find(*names)
        if name is None and default is not None:
            return np.full(len(table.rows), default)
        return table.numbers(name or names[0])

    hour, minute = part("hour", "hr", "HH"), part("minute", "min", default=60)
    if not (valid := (hour >= 0) & (hour <= 24) & (minute >= 0) & (minute <= 60)).all():
        raise table.error(
            int(valid.argmin()), "the hour or the minute is out of range. Correct it."
        )
    if hour.min() >= 1 and hour.max() == 24:  # counted as in an EPW, whose minute means nothing
        hour = hour - 1
        minute = np.full(len(hour), 60) if (minute == 0).all() else minute
    has_minutes = bool((minute != 60).any() or (hour % 1).any())
    year, month = part("year", "yr", default=NOMINAL_YEAR), part("month", "mo", "MM")
    days = calendar_days(table, year, month, part("day", "DY", "DD"))
    seconds = np.round(hour * 3600 + (minute * 60 if (minute != 60).any() else 0))
    return days + pd.to_timedelta(seconds, "s"), has_minutes


def tmy3(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe a TMY3 or SolarAnywhere file: a station line, and any of their columns."""
    standard = find_names_row(grid, "date", "time", "drybulb")
    top = find_names_row(grid, "observationtime") if standard is None else standard
    if top is None:
        return None
    station = next((row for row in grid.rows[:top] if row[0].isdigit() and len(row) >= 6), None)
    if station is None:
        if options.latitude is not None:
            return None  # a plain table, then
        raise InputError(
            f"{grid.path}: a TMY3 file starts with the station's number, name, state, time "
            "zone, latitude, longitude and elevation. Restore that line, or set "
            "weather_file.latitude and weather_file.longitude."
        )
    # The name may have commas in it, and SolarAnywhere adds a remark.
    numbers = [header_number(cell) for cell in station] + [np.nan]
    site_positions = (
        position
        for position in range(2, len(station) - 2)
        if np.isfinite(numbers[position : position + 3]).all()
    )
    position = next(site_positions, 3)
    utc_offset_h, latitude, longitude, elevation_m = numbers[position : position + 4]
    site = Site(station[1], latitude, longitude, utc_offset_h, elevation_m)
    remark = ",".join(station[position + 4 :])
    method = header_value(remark, r"averaging method: *(\w+)").casefold()
    label = {"middle": "instant", "start": "start", "beginning": "start"}.get(method, "end")
    table = table_under(grid, top)
    provider = "SolarAnywhere CSV" if method or standard is None else "TMY3"
    if standard is not None:
        times = _dates_and_clocks(table, options)
        return ProviderTable(
            provider, table, times, label, _TMY3, site, other_names=True, finish=_to_hourly_rain
        )
    name = table.find("ObservationTime(LST)", "ObservationTime(GMT)") or "ObservationTime"
    times = read_times(table, name, date_order=options.date_order, option=DATE_ORDER)
    described = ProviderTable(provider, table, times, label, _TMY3, site)
    described.clock_h = 0 if "gmt" in name.casefold() else None
    return described


def _to_hourly_rain(raw: RawWeather) -> None:
    data = raw.data
    if "rain_hours" in data:
        spans = data.pop("rain_hours").to_numpy()
        if "rain" in data and dominant_interval(data.index) == HOUR:
            # TMY3 marks a missing report by a span of 99 hours, or by -9900.
            depth = np.where((spans > 48) | (data["rain"] < 0), np.nan, data["rain"])
            data["rain"] = hourly_rain(depth, spans, raw.notes)


def _dates_and_clocks(table: TextTable, options: WeatherOptions) -> pd.DatetimeIndex:
    days = read_times(table, "Date", date_order=options.date_order, option=DATE_ORDER).tz_localize(
        None
    )
    minutes = np.zeros(len(days))
    for position, cell in enumerate(table.cells("Time")):
        # A spreadsheet shows 24:00 as 0:00, or as a day and no hours.
        clock = cell.rpartition("day, ")[2].removeprefix("1900-01-01 ")
        parts = re.match(r"(\d\d?):(\d\d)", clock)
        if not (parts and is_time_of_day(clock) and int(parts[1]) <= 24 and int(parts[2]) < 60):
            raise table.error(position, f"'{cell[:60]}' is not a time. Write it like 13:00.")
        hour = int(parts[1])
        if clock[-1] in "mM":
            hour = hour % 12 + 12 * ("p" in clock.casefold())
        minutes[position] = 60 * hour + int(parts[2])
    # Midnight after a day's other rows ends that day.
    minutes[1:][(minutes[1:] == 0) & (days[1:] == days[:-1]) & (minutes[:-1] > 720)] = 1440
    return days + pd.to_timedelta(minutes, "min")
