"""Typical years from PVGIS: its CSV and JSON files.

PVGIS gives instants in UTC, and the irradiance of a stated fraction of an hour later.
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
from cosim.io.tables.cells import Sheet
from cosim.io.tables.table import TextTable, find_table
from cosim.io.timeseries.timestamps import read_times
from cosim.io.weather.calendar_days import typical_times
from cosim.io.weather.raw_weather import Record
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
_FACT = re.compile(
    r"(latitude|longitude|elevation|irradiance time offset) *\(.*\):[ ,]*(-?\d+(?:[.,]\d+)?)"
)
_ONLY_TMY = "Of PVGIS's downloads, only the typical meteorological year (TMY) can be read."


def is_pvgis_csv(sheet: Sheet) -> bool:
    return any(row[0].casefold().startswith("latitude (decimal") for row in sheet.rows[:10])


def read_pvgis_csv(sheet: Sheet, options: WeatherOptions) -> Record:
    table = find_table(sheet)
    # A decimal comma, or a spreadsheet, splits these lines into cells.
    titles = (",".join(row).casefold() for row in table.titles)
    facts = {m[1].replace(" ", "_"): m[2] for title in titles if (m := _FACT.match(title))}
    return _record(table, facts, options)


def read_pvgis_json(text: str, path: Path, options: WeatherOptions) -> Record:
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
) -> Record:
    names = list(rows[0])
    cells = [[str(row.get(name)) for name in names] for row in rows]
    table = TextTable(path, names, cells, list(range(1, len(rows) + 1)), place="hour")
    return _record(table, {key: str(value) for key, value in location.items()}, options)


def _record(table: TextTable, facts: dict[str, str], options: WeatherOptions) -> Record:
    if not table.find(_COLUMNS["ghi"]):
        raise InputError(f"{table.path} has no horizontal irradiance, G(h). {_ONLY_TMY}")
    latitude, longitude, height = (
        header_number(facts.get(name, "")) for name in ("latitude", "longitude", "elevation")
    )
    notes: list[Note] = []
    site = checked_site(
        table.path, Site("PVGIS", latitude, longitude, np.nan, height), options, notes
    )
    times = typical_times(table, read_times(table, option=DATE_ORDER))
    columns = {key: table.numbers(name) for key, name in _COLUMNS.items() if table.find(name)}
    data = pd.DataFrame(columns, times.tz_localize(None).floor("h"))
    if "wind_speed" in data:  # PVGIS's correction for height can leave it just below zero
        data["wind_speed"] = data["wind_speed"].mask(data["wind_speed"].between(-1, 0), 0.0)
    offset_h = header_number(facts.get("irradiance_time_offset", "0"))
    if not abs(offset_h) <= 1:
        raise InputError(f"{table.path}: the irradiance time offset is not from -1 to 1 h.")
    source = ", ".join(facts[key] for key in _SOURCES if key in facts)
    credit = f"Typical meteorological year from PVGIS (c) European Union. {source}".strip()
    record = Record(table.path, site, data, notes, offset_h + 0.5, header={"COMMENTS 1": [credit]})
    record.to_site_clock(options.time_zone, 0)
    return record
