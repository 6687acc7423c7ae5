"""The free worldwide services: NASA POWER, Open-Meteo and ERA5."""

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
from cosim.io.headings.words import key as bare
from cosim.io.options import DATE_ORDER, WeatherOptions
from cosim.io.tables.cells import Sheet
from cosim.io.timeseries.running_totals import undo_daily_accumulation
from cosim.io.timeseries.time_zones import standard_offset_h
from cosim.io.timeseries.timestamps import read_times
from cosim.io.weather.providers.nrel import times_in_parts
from cosim.io.weather.providers.provider_table import (
    Names,
    Source,
    header_fact,
    header_text,
    names_row,
    table_under,
)
from cosim.io.weather.raw_weather import Record
from cosim.io.weather.site import NOWHERE, Site, header_number, nearest_zone

_POWER: Names = {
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
_OPEN_METEO: Names = {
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
_ERA5: Names = {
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


def nasa_power(sheet: Sheet, options: WeatherOptions) -> Source | None:
    """Hourly means, by their start, in UTC or the zone of the nearest 15° of longitude."""
    ends = (at for at, row in enumerate(sheet.rows[:200]) if "END HEADER" in " ".join(row).upper())
    end, top = next(ends, None), names_row(sheet, "year", "mo", "dy", "hr")
    if top is None and end is not None:
        raise InputError(
            f"{sheet.path} is from NASA POWER, but not an hourly CSV for one point. Download that."
        )
    if top is None or (end is None and names_row(sheet, "allskysfcswdwn") is None):
        return None
    text, table = header_text(sheet, top), table_under(sheet, top)
    latitude, longitude, height = (
        header_number(header_fact(text, f"{key}{_NUMBER}"))
        for key in ("latitude", "longitude", "elevation.*=")
    )
    site = replace(NOWHERE, latitude=latitude, longitude=longitude, elevation_m=height)
    times = times_in_parts(table)[0]
    source = Source("NASA POWER CSV", table, times, "start", _POWER, site, finish=_from_power)
    if re.search(r"\bin[ ,]UTC\b", text, re.IGNORECASE):
        source.clock_h = 0
    elif abs(longitude) <= 180:
        source.clock_h = nearest_zone(longitude)
    for name in table.names:
        unit = header_fact(text, rf"^{re.escape(name)}\b.*\(([^()]*)\)\W*$")
        source.units[name] = unit.replace("MJ/hr", "MJ/m2")  # as its farming downloads have it
    return source


def _from_power(record: Record) -> None:
    data = record.data
    if {"specific_humidity", "pressure"} <= set(data) and "relative_humidity" not in data:
        share = data["specific_humidity"].where(lambda g_kg: g_kg.between(1e-3, 100)) / 1000
        vapour_pa = data["pressure"].clip(lower=1) * share / (0.622 + 0.378 * share)
        magnus = np.log(vapour_pa / 611.2)
        data["temp_dew"] = data.get("temp_dew", 243.12 * magnus / (17.62 - magnus))
    record.data = data.drop(columns="specific_humidity", errors="ignore")


def open_meteo(sheet: Sheet, options: WeatherOptions) -> Source | None:
    """Means of the interval before each time. All rows have one offset, even a summer one."""
    keys = names_row(sheet, "latitude", "longitude", "utcoffsetseconds")
    if keys is None:
        return None
    # Blocks of current, quarter-hourly, hourly and daily values follow one another.
    tops = [at for at, row in enumerate(sheet.rows) if "time" in map(str.casefold, row)]
    if not tops or tops[0] != keys + 2:
        raise InputError(f"{sheet.path} is from Open-Meteo, but not one site's. Download one.")
    facts = dict(zip(map(bare, sheet.rows[keys]), sheet.rows[keys + 1], strict=False))
    blocks = [table_under(sheet, *ends) for ends in zip(tops, [*tops[1:], None], strict=True)]
    wanted = [names[1] for names in _OPEN_METEO.values()]
    table = max(blocks, key=lambda t: (len(t.rows) > 1, sum(bool(t.find(n)) for n in wanted)))
    times = read_times(table, "time", date_order=options.date_order, option=DATE_ORDER)
    clock_h = header_number(facts.get("utcoffsetseconds", "")) / 3600
    if not abs(clock_h) <= 14:
        raise InputError(f"{sheet.path}: utc_offset_seconds is no offset. Correct it.")
    latitude, longitude, height = (
        header_number(facts.get(key, "")) for key in ("latitude", "longitude", "elevation")
    )
    site = Site("", latitude, longitude, _standard_offset(facts.get("timezone", ""), times), height)
    source = Source("Open-Meteo", table, times, "end", _OPEN_METEO, site, clock_h)
    if table.find("shortwave_radiation_instant") and not table.find("shortwave_radiation"):
        light = {key: _OPEN_METEO[key] for key in ("ghi", "dni", "dhi", "beam_horizontal")}
        source.names = _OPEN_METEO | {k: (u, f"{name}_instant") for k, (u, name) in light.items()}
        source.label = "instant"
    return source


def open_meteo_sheet(content: dict[str, Any], path: Path) -> Sheet:
    """Open-Meteo's JSON, laid out as its CSV."""
    keys = ["latitude", "longitude", "elevation", "utc_offset_seconds", "timezone"]
    block = "hourly" if "hourly" in content else "minutely_15"
    columns, stated = content[block], content.get(f"{block}_units", {})
    names = [f"{n} ({stated[n]})" if n != "time" and n in stated else n for n in columns]
    rows = [keys, [str(content.get(key)) for key in keys], names]
    rows += [[str(value) for value in row] for row in zip(*columns.values(), strict=True)]
    return Sheet(path, [row for row in rows if any(row)], [1] * len(rows))


def _standard_offset(zone: str, times: pd.DatetimeIndex) -> float:
    """A place's offset in winter. GMT is only the service's default, and says nothing."""
    if "/" not in zone or zone.startswith("Etc") or zone not in available_timezones():
        return np.nan
    return standard_offset_h(ZoneInfo(zone), times[0].year)


def era5(sheet: Sheet, options: WeatherOptions) -> Source | None:
    """One point's series in UTC. Radiation and rain are sums up to each time."""
    import pvlib

    top = names_row(sheet, "(valid)?time", "ssrd|strd|fdir|d2m|u10|t2m|tp|sp")
    if top is None:
        return None
    table = table_under(sheet, top)
    if not (table.find("valid_time") or (table.find("ssrd") and table.find("latitude"))):
        return None  # someone's own table, whose clock may be any
    place = {}
    for key in ("latitude", "longitude"):
        if name := table.find(key, key[:3]):
            if len(values := np.unique(table.numbers(name))) > 1:
                raise InputError(f"{sheet.path} has ERA5's values for several points. Keep one.")
            place[key] = round(float(values[0]), 5)
    if table.find("sp") and 40_000 < (usual := pd.Series(table.numbers("sp")).median()) < 110_000:
        # The model's ground, which in mountains is far from a map's.
        place["elevation_m"] = max(round(float(pvlib.atmosphere.pres2alt(usual)), -1), 0.0)
    clock = table.find("valid_time") or "time"
    times = read_times(table, clock, date_order=options.date_order, option=DATE_ORDER)
    site = replace(NOWHERE, **place)  # type: ignore[arg-type]
    source = Source("ERA5 point series", table, times, "end", _ERA5, site, 0, finish=_hourly_sums)
    if table.find("u100") and table.find("v100") and not (table.find("u10") and table.find("v10")):
        source.names = _ERA5 | {"wind_u": ("m/s", "u100"), "wind_v": ("m/s", "v100")}
    # People convert these columns and keep their names.
    for name, largest, unit in [("t2m", 100, "C"), ("d2m", 100, "C"), ("ssrd", 2000, "W/m2")]:
        if (own := table.find(name)) and not (table.numbers(own) > largest).any():
            source.units[own] = table.unit(own) or unit
    return source


def _hourly_sums(record: Record) -> None:
    """ERA5-Land's sums may run on from 00 UTC, where ERA5's are of one hour."""
    data = record.data
    sums = data.columns.intersection(["ghi", "beam_horizontal", "infrared", "rain"])
    if (amounts := undo_daily_accumulation(data[sums])) is not None:
        data[sums] = amounts
        record.notes.append(Note(WeatherCode.DAILY_ACCUMULATIONS_DIFFERENCED))
    data[sums] = data[sums].mask((data[sums] < 0) & (data[sums] > -0.1), 0.0)  # packing errors
