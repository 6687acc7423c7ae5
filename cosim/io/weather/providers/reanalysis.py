"""The formats of the free global datasets: NASA POWER, Open-Meteo and ERA5."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.headings.words import key as normalised_name
from cosim.io.options import DATE_ORDER, WeatherOptions
from cosim.io.tables.cells import CellGrid
from cosim.io.timeseries.running_totals import undo_daily_accumulation
from cosim.io.timeseries.time_zones import standard_offset_h
from cosim.io.timeseries.timestamps import read_times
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
from cosim.io.weather.site import UNKNOWN_SITE, Site, header_number, nearest_zone

_POWER: ColumnNames = {
    "ghi": ("Wh/m2", "ALLSKY_SFC_SW_DWN"),
    "dni": ("Wh/m2", "ALLSKY_SFC_SW_DNI"),
    "dhi": ("Wh/m2", "ALLSKY_SFC_SW_DIFF"),
    "infrared": ("Wh/m2", "ALLSKY_SFC_LW_DWN"),
    "temp_air": ("C", "T2M"),
    "temp_dew": ("C", "T2MDEW"),
    "relative_humidity": ("%", "RH2M"),
    "specific_humidity": ("g/kg", "QV2M"),
    "pressure": ("kPa", "PS"),
    "wind_speed": ("m/s", "WS10M", "WS2M", "WS50M"),
    "wind_direction": ("degrees", "WD10M", "WD2M", "WD50M"),
    "rain": ("mm/hour", "PRECTOTCORR"),
}
_OPEN_METEO: ColumnNames = {
    "ghi": ("W/m2", "shortwave_radiation"),
    "dni": ("W/m2", "direct_normal_irradiance"),
    "dhi": ("W/m2", "diffuse_radiation"),
    "beam_horizontal": ("W/m2", "direct_radiation"),
    "temp_air": ("C", "temperature_2m"),
    "temp_dew": ("C", "dew_point_2m"),
    "relative_humidity": ("%", "relative_humidity_2m"),
    "pressure": ("hPa", "surface_pressure"),
    "wind_speed": ("km/h", "wind_speed_10m"),
    "wind_direction": ("degrees", "wind_direction_10m"),
    "rain": ("mm", "precipitation", "rain"),
}
_ERA5: ColumnNames = {
    "ghi": ("J/m2", "ssrd"),
    "beam_horizontal": ("J/m2", "fdir"),
    "infrared": ("J/m2", "strd"),
    "temp_air": ("K", "t2m"),
    "temp_dew": ("K", "d2m"),
    "pressure": ("Pa", "sp"),
    "wind_u": ("m/s", "u10"),
    "wind_v": ("m/s", "v10"),
    "rain": ("m", "tp"),
}
_NUMBER = r"[\s,:=]*(-?\d+(?:[.,]\d+)?)"


def nasa_power(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe a NASA POWER CSV: hourly means by their start, in UTC or the longitude's zone."""
    ends = (
        position
        for position, row in enumerate(grid.rows[:200])
        if "END HEADER" in " ".join(row).upper()
    )
    end, top = next(ends, None), find_names_row(grid, "year", "mo", "dy", "hr")
    if top is None and end is not None:
        raise InputError(
            f"{grid.path} is from NASA POWER, but is not an hourly CSV for a single point. "
            "Download one that is."
        )
    if top is None or (end is None and find_names_row(grid, "allskysfcswdwn") is None):
        return None
    text, table = header_text(grid, top), table_under(grid, top)
    latitude, longitude, elevation_m = (
        header_number(header_value(text, f"{key}{_NUMBER}"))
        for key in ("latitude", "longitude", "elevation.*=")
    )
    site = replace(UNKNOWN_SITE, latitude=latitude, longitude=longitude, elevation_m=elevation_m)
    times = times_in_parts(table)[0]
    described = ProviderTable(
        "NASA POWER CSV", table, times, "start", _POWER, site, finish=_derive_dew_point
    )
    if re.search(r"\bin[ ,]UTC\b", text, re.IGNORECASE):
        described.clock_h = 0
    elif abs(longitude) <= 180:
        described.clock_h = nearest_zone(longitude)
    for name in table.names:
        unit = header_value(text, rf"^{re.escape(name)}\b.*\(([^()]*)\)\W*$")
        described.units[name] = unit.replace("MJ/hr", "MJ/m2")  # in the agroclimatology downloads
    return described


def _derive_dew_point(raw: RawWeather) -> None:
    """Derive the dew point from the specific humidity, by the Magnus formula."""
    data = raw.data
    if {"specific_humidity", "pressure"} <= set(data) and "relative_humidity" not in data:
        kg_per_kg = data["specific_humidity"].where(lambda g_kg: g_kg.between(1e-3, 100)) / 1000
        vapour_pa = data["pressure"].clip(lower=1) * kg_per_kg / (0.622 + 0.378 * kg_per_kg)
        magnus = np.log(vapour_pa / 611.2)
        data["temp_dew"] = data.get("temp_dew", 243.12 * magnus / (17.62 - magnus))
    raw.data = data.drop(columns="specific_humidity", errors="ignore")


def open_meteo(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe an Open-Meteo CSV: means up to each time, all at one UTC offset, even in summer."""
    keys = find_names_row(grid, "latitude", "longitude", "utcoffsetseconds")
    if keys is None:
        return None
    # Blocks of current, quarter-hourly, hourly and daily values follow one another.
    tops = [position for position, row in enumerate(grid.rows) if "time" in map(str.casefold, row)]
    if not tops or tops[0] != keys + 2:
        raise InputError(
            f"{grid.path} is from Open-Meteo, but is not for a single site. Download one site."
        )
    metadata = dict(zip(map(normalised_name, grid.rows[keys]), grid.rows[keys + 1], strict=False))
    blocks = [table_under(grid, *ends) for ends in zip(tops, [*tops[1:], None], strict=True)]
    wanted = [names[1] for names in _OPEN_METEO.values()]
    table = max(blocks, key=lambda t: (len(t.rows) > 1, sum(bool(t.find(n)) for n in wanted)))
    times = read_times(table, "time", date_order=options.date_order, option=DATE_ORDER)
    clock_h = header_number(metadata.get("utcoffsetseconds", "")) / 3600
    if not abs(clock_h) <= 14:
        raise InputError(f"{grid.path}: utc_offset_seconds is not a UTC offset. Correct it.")
    latitude, longitude, height = (
        header_number(metadata.get(key, "")) for key in ("latitude", "longitude", "elevation")
    )
    site = Site(
        "", latitude, longitude, _standard_offset(metadata.get("timezone", ""), times), height
    )
    described = ProviderTable("Open-Meteo", table, times, "end", _OPEN_METEO, site, clock_h)
    if table.find("shortwave_radiation_instant") and not table.find("shortwave_radiation"):
        irradiance = {key: _OPEN_METEO[key] for key in ("ghi", "dni", "dhi", "beam_horizontal")}
        described.names = _OPEN_METEO | {
            k: (u, f"{name}_instant") for k, (u, name) in irradiance.items()
        }
        described.label = "instant"
    return described


def open_meteo_sheet(content: dict[str, Any], path: Path) -> CellGrid:
    """Open-Meteo's JSON, laid out as its CSV."""
    keys = ["latitude", "longitude", "elevation", "utc_offset_seconds", "timezone"]
    block = "hourly" if "hourly" in content else "minutely_15"
    columns, stated = content[block], content.get(f"{block}_units", {})
    names = [f"{n} ({stated[n]})" if n != "time" and n in stated else n for n in columns]
    rows = [keys, [str(content.get(key)) for key in keys], names]
    rows += [[str(value) for value in row] for row in zip(*columns.values(), strict=True)]
    return CellGrid(path, [row for row in rows if any(row)], [1] * len(rows))


def _standard_offset(zone: str, times: pd.DatetimeIndex) -> float:
    """The UTC offset [h] of standard time, or NaN. GMT is only the service's default."""
    if "/" not in zone or zone.startswith("Etc") or zone not in available_timezones():
        return np.nan
    return standard_offset_h(ZoneInfo(zone), times[0].year)


def era5(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """Describe one point's ERA5 series, in UTC. Radiation and rain are sums up to each time."""
    import pvlib

    top = find_names_row(grid, "(valid)?time", "ssrd|strd|fdir|d2m|u10|t2m|tp|sp")
    if top is None:
        return None
    table = table_under(grid, top)
    if not (table.find("valid_time") or (table.find("ssrd") and table.find("latitude"))):
        return None  # a user's own table, in any time zone
    location = {}
    for key in ("latitude", "longitude"):
        if name := table.find(key, key[:3]):
            if len(values := np.unique(table.numbers(name))) > 1:
                raise InputError(
                    f"{grid.path} has ERA5's values for several points. Keep only one."
                )
            location[key] = round(float(values[0]), 5)
    pressure_pa = pd.Series(table.numbers("sp")).median() if table.find("sp") else np.nan
    if 40_000 < pressure_pa < 110_000:
        # The elevation of the model's grid cell, which in mountains is far from a map's.
        location["elevation_m"] = max(round(float(pvlib.atmosphere.pres2alt(pressure_pa)), -1), 0.0)
    time_column = table.find("valid_time") or "time"
    times = read_times(table, time_column, date_order=options.date_order, option=DATE_ORDER)
    site = replace(UNKNOWN_SITE, **location)  # type: ignore[arg-type]
    described = ProviderTable(
        "ERA5 point series", table, times, "end", _ERA5, site, 0, finish=_hourly_sums
    )
    if table.find("u100") and table.find("v100") and not (table.find("u10") and table.find("v10")):
        described.names = _ERA5 | {"wind_u": ("m/s", "u100"), "wind_v": ("m/s", "v100")}
    # People convert these columns and keep their names.
    for name, largest, unit in [("t2m", 100, "C"), ("d2m", 100, "C"), ("ssrd", 2000, "W/m2")]:
        if (column := table.find(name)) and not (table.numbers(column) > largest).any():
            described.units[column] = table.unit(column) or unit
    return described


def _hourly_sums(raw: RawWeather) -> None:
    """Difference ERA5-Land's sums, which may accumulate from 00 UTC. ERA5's are hourly."""
    data = raw.data
    sums = data.columns.intersection(["ghi", "beam_horizontal", "infrared", "rain"])
    if (amounts := undo_daily_accumulation(data[sums])) is not None:
        data[sums] = amounts
        raw.notes.append(Note(WeatherCode.DAILY_ACCUMULATIONS_DIFFERENCED))
    data[sums] = data[sums].mask((data[sums] < 0) & (data[sums] > -0.1), 0.0)  # packing errors
