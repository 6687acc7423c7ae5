"""Read PVGIS's typical meteorological years, as CSV or JSON.

Its values are instantaneous and in UTC. The irradiance has a time offset, which the file states.
"""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.errors import InputError
from cosim.io.options import DATE_ORDER, WeatherOptions
from cosim.io.tables.cells import CellGrid
from cosim.io.tables.table import TextTable, find_table
from cosim.io.timeseries.timestamps import read_times
from cosim.io.weather.calendar_days import typical_times
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.site import Site, checked_site, header_number

_COLUMNS = {
    "temp_air": "T2m",
    "relative_humidity": "RH",
    "ghi": "G(h)",
    "dni": "Gb(n)",
    "dhi": "Gd(h)",
    "infrared": "IR(h)",
    "wind_speed": "WS10m",
    "wind_direction": "WD10m",
    "pressure": "SP",
}
_SOURCES = ("radiation_db", "meteo_db", "year_min", "year_max")
_METADATA = re.compile(
    r"(latitude|longitude|elevation|irradiance time offset) *\(.*\):[ ,]*(-?\d+(?:[.,]\d+)?)"
)
_ONLY_TMY = "Of PVGIS's downloads, only the typical meteorological year (TMY) can be read."


def is_pvgis_csv(grid: CellGrid) -> bool:
    """Whether the file starts with PVGIS's header."""
    return any(row[0].casefold().startswith("latitude (decimal") for row in grid.rows[:10])


def read_pvgis_csv(grid: CellGrid, options: WeatherOptions) -> RawWeather:
    """Read a file for which `is_pvgis_csv` holds."""
    table = find_table(grid)
    # A decimal comma, or a spreadsheet, splits these lines into cells.
    titles = (",".join(row).casefold() for row in table.titles)
    metadata = {m[1].replace(" ", "_"): m[2] for title in titles if (m := _METADATA.match(title))}
    return _raw_weather(table, metadata, options)


def read_pvgis_json(text: str, path: Path, options: WeatherOptions) -> RawWeather:
    """Read a typical year in PVGIS's JSON. `path` is for messages."""
    try:
        content = json.loads(text)
        rows, location = content["outputs"]["tmy_hourly"], content["inputs"]["location"]
        return _from_json(path, rows, content["inputs"].get("meteo_data", {}) | location, options)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not valid JSON ({error.msg}). Download it again."
        ) from error
    except (LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path} is JSON, but neither Open-Meteo's nor a typical year from PVGIS. {_ONLY_TMY} "
            "Save other weather as CSV."
        ) from error


def _from_json(
    path: Path, rows: list[dict[str, Any]], location: dict[str, Any], options: WeatherOptions
) -> RawWeather:
    names = list(rows[0])
    cells = [[str(row.get(name)) for name in names] for row in rows]
    table = TextTable(path, names, cells, list(range(1, len(rows) + 1)), place="hour")
    return _raw_weather(table, {key: str(value) for key, value in location.items()}, options)


def _raw_weather(table: TextTable, metadata: dict[str, str], options: WeatherOptions) -> RawWeather:
    if not table.find(_COLUMNS["ghi"]):
        raise InputError(f"{table.path} has no horizontal irradiance, G(h). {_ONLY_TMY}")
    latitude, longitude, elevation_m = (
        header_number(metadata.get(name, "")) for name in ("latitude", "longitude", "elevation")
    )
    notes: list[Note] = []
    site = checked_site(
        table.path, Site("PVGIS", latitude, longitude, np.nan, elevation_m), options, notes
    )
    times = typical_times(table, read_times(table, option=DATE_ORDER))
    columns = {key: table.numbers(name) for key, name in _COLUMNS.items() if table.find(name)}
    data = pd.DataFrame(columns, times.tz_localize(None).floor("h"))
    if "wind_speed" in data:  # PVGIS's correction for height can leave it just below zero
        data["wind_speed"] = data["wind_speed"].mask(data["wind_speed"].between(-1, 0), 0.0)
    offset_h = header_number(metadata.get("irradiance_time_offset", "0"))
    if not abs(offset_h) <= 1:
        raise InputError(f"{table.path}: the irradiance time offset is not from -1 to 1 h.")
    source = ", ".join(metadata[key] for key in _SOURCES if key in metadata)
    credit = f"Typical meteorological year from PVGIS (c) European Union. {source}".strip()
    raw = RawWeather(table.path, site, data, notes, offset_h + 0.5, header={"COMMENTS 1": [credit]})
    raw.to_site_clock(options.time_zone, 0)
    return raw
