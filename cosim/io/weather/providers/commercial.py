"""The formats of Solargis, Solcast and PVsyst."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.io.options import DATE_ORDER, WeatherOptions
from cosim.io.tables.cells import CellGrid
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.timestamps import read_times
from cosim.io.weather.providers.nrel import SAM_NAMES, times_in_parts
from cosim.io.weather.providers.provider_table import (
    ColumnNames,
    ProviderTable,
    find_names_row,
    header_text,
    header_value,
    table_under,
)
from cosim.io.weather.site import UNKNOWN_SITE, Site, header_number
from cosim.io.weather.variables import NOMINAL_YEAR

_SOLARGIS: ColumnNames = {
    "ghi": ("W/m2", "GHI"),
    "dni": ("W/m2", "DNI"),
    "dhi": ("W/m2", "DIF"),
    "temp_air": ("C", "TEMP"),
    "temp_dew": ("C", "TD"),
    "relative_humidity": ("%", "RH"),
    "pressure": ("hPa", "AP"),
    "wind_speed": ("m/s", "WS"),
    "wind_direction": ("degrees", "WD"),
    "rain": ("mm", "PREC"),
}
# Its older files have these in camel case, which matches too.
_SOLCAST: ColumnNames = {
    "ghi": ("W/m2", "ghi"),
    "dni": ("W/m2", "dni"),
    "dhi": ("W/m2", "dhi"),
    "temp_air": ("C", "air_temp"),
    "temp_dew": ("C", "dewpoint_temp"),
    "relative_humidity": ("%", "relative_humidity"),
    "pressure": ("hPa", "surface_pressure"),
    "wind_speed": ("m/s", "wind_speed_10m", "wind_speed"),
    "wind_direction": ("degrees", "wind_direction_10m", "wind_direction"),
    "rain": ("mm/h", "precipitation_rate"),
}
_PVSYST: ColumnNames = {
    "ghi": ("W/m2", "GlobHor"),
    "dhi": ("W/m2", "DiffHor"),
    "beam_horizontal": ("W/m2", "BeamHor"),
    "temp_air": ("C", "T_Amb"),
    "wind_speed": ("m/s", "WindVel"),
}


def _header_tag(text: str, name: str) -> float:
    """The number in a header's line like "#Latitude: 35.5"."""
    return header_number(header_value(text, rf"^#? *{name}[\s,:;]+([-+]?\d+(?:[.,]\d+)?)"))


def _time_reference_h(text: str) -> float | None:
    """The UTC offset [h] in a header's "time reference", if there is one."""
    match = re.search(r"time reference[\s,:;]*UTC? ?([-+])(\d\d?)(?:([:.])(\d+))?", text, re.I)
    if not match:
        return None
    fraction_h = int(match[4]) / 60 if match[3] == ":" else float(f"0.{match[4] or 0}")
    return (int(match[2]) + fraction_h) * (-1 if match[1] == "-" else 1)


def solargis(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe a Solargis CSV. Its "#" lines give the site, zone, units and missing-value codes."""
    top = find_names_row(grid, "date|day", "time", "ghi|temp")
    if not top or "solargis" not in (text := header_text(grid, top)).casefold():
        return None
    table = table_under(grid, top)
    if not table.find("Date"):  # a typical year counts its days
        table = _with_dates(table)
    times = read_times(table, "Date", "Time", date_order=options.date_order, option=DATE_ORDER)
    about_time = header_value(text, r"^# *time - (.*)")
    label = "end" if re.search(r"\bend of", about_time, re.IGNORECASE) else "instant"
    name = header_value(text, r"site name:[ ,]*([^,\n]*)")
    site = Site(
        name,
        _header_tag(text, "latitude"),
        _header_tag(text, "longitude"),
        np.nan,
        _header_tag(text, "elevation"),
    )
    described = ProviderTable(
        "Solargis CSV", table, times, label, _SOLARGIS, site, _time_reference_h(text) or 0
    )
    for name in table.names:
        about = header_value(text, rf"^# *{re.escape(name)} - (.*)")
        described.units[name] = header_value(about, r"\[([^][]*)\]")
        code = header_number(header_value(about, r"no data value (-?\d+)"))
        described.missing[name] = -9 if np.isnan(code) and name not in ("TEMP", "TD") else code
    return described


def _with_dates(table: TextTable) -> TextTable:
    """Add a column of dates to a table that has days of the year."""
    days = table.numbers("Day")
    if not (valid := np.isin(days, range(1, 367))).all():
        raise table.error(int(valid.argmin()), "the day is not from 1 to 366. Correct it.")
    year = NOMINAL_YEAR if days.max() < 366 else 2020
    dates = (pd.Timestamp(year - 1, 12, 31) + pd.to_timedelta(days, "D")).strftime("%Y-%m-%d")
    rows = [[date, *row] for date, row in zip(dates, table.rows, strict=True)]
    return TextTable(table.path, ["Date", *table.names], rows, table.lines)


def solcast(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe a Solcast CSV: means up to `period_end`. Only the file's name gives the site."""
    top = find_names_row(grid, "periodend", "period", "airtemp")
    if top is None:
        return None
    table = table_under(grid, top)
    times = read_times(table, "period_end", date_order=options.date_order, option=DATE_ORDER)
    site = UNKNOWN_SITE
    if place := re.search(r"(?:^|_)(-?\d\d?\.\d+)_(-?\d{1,3}\.\d+)_", grid.path.name):
        site = replace(site, latitude=float(place[1]), longitude=float(place[2]))
    return ProviderTable("Solcast CSV", table, times, "end", _SOLCAST, site)


def pvsyst_export(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe PVsyst's hourly results, which are labelled by their start and give no site."""
    top = find_names_row(grid, "date", "globhor|globinc|tamb|egrid")
    if not top or "pvsyst" not in (text := header_text(grid, top)).casefold():
        return None
    if re.search(r"(daily|monthly) values", text, re.IGNORECASE):
        raise InputError(f"{grid.path} has PVsyst's daily or monthly values. Export hourly ones.")
    table = table_under(grid, top)
    times = read_times(table, "date", date_order=options.date_order, option=DATE_ORDER)
    site = replace(UNKNOWN_SITE, name=header_value(text, r"^geographical site,([^,\n]*)"))
    described = ProviderTable("PVsyst hourly export", table, times, "start", _PVSYST, site)
    described.standard_time = True
    described.units = _unit_row(grid, top, table)
    return described


def pvsyst_standard(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe PVsyst's standard import format: "#" tags, names, units and the data."""
    top = find_names_row(grid, "month", "day", "hour", "tamb")
    if not top or not re.search(r"^#.*hourly data", text := header_text(grid, top), re.I | re.M):
        return None
    table = table_under(grid, top)
    times, _ = times_in_parts(table)
    label = "start" if times[0].minute == 0 else "instant"
    place = (_header_tag(text, key) for key in ("latitude", "longitude", "time zone", "altitude"))
    site = Site(header_value(text, r"^#site,([^,\n]*)"), *place)
    described = ProviderTable(
        "PVsyst standard CSV", table, times, label, SAM_NAMES, site, _time_reference_h(text)
    )
    described.units = _unit_row(grid, top, table)
    described.missing = dict.fromkeys(table.names, -99)
    return described


def _unit_row(grid: CellGrid, top: int, table: TextTable) -> dict[str, str]:
    has_units = grid.lines[top + 1] < table.lines[0]
    # An editor that didn't know PVsyst's code page leaves a mark for each ² and °.
    row = [cell.replace("m\ufffd", "m2").replace("\ufffd", "") for cell in grid.rows[top + 1]]
    return dict(zip(table.names, row, strict=False)) if has_units else {}
