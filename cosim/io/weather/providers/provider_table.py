"""A provider's table as its documentation describes it, and the one reader of such tables."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.headings.words import key as bare
from cosim.io.options import WeatherOptions
from cosim.io.tables.cells import Sheet
from cosim.io.tables.row_storage import Rows
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.quantity_reader import Fields, by_quantity
from cosim.io.timeseries.row_intervals import HOUR, usual_step
from cosim.io.timeseries.time_columns import ROLES
from cosim.io.weather import data_logger
from cosim.io.weather.calendar_days import typical_times
from cosim.io.weather.hourly_rows import require_hourly
from cosim.io.weather.raw_weather import Record
from cosim.io.weather.site import NOWHERE, Site, checked_site, suits_longitude
from cosim.io.weather.variables import COLUMNS

Names = dict[str, tuple[str, ...]]
"""For each field, its unit where the file states none, and then the names that it goes by."""

_NUMBER_CELL = re.compile(r'(^|[,;|\t\0])[\s"]*[-+]?\.?\d')
_REMARK = re.compile(r'[\s"]*(#|total|sum|mean|average)', re.IGNORECASE)
_HEADER_ROWS = 200


@dataclass
class Source:
    provider: str
    table: TextTable
    times: pd.DatetimeIndex
    label: str
    """Whether a time is its interval's "end" or "start", or an "instant", as a centre is too."""
    names: Names
    site: Site = NOWHERE
    """NaN stands for what the file doesn't say."""
    clock_h: float | None = None
    """The UTC offset of naive times, if they may not be in the site's standard time."""
    units: dict[str, str] = field(default_factory=dict)
    """By column, where the header states them."""
    missing: dict[str, float] = field(default_factory=dict)
    """By column, a code for "missing" that could pass for a value. Any column may have -999."""
    solar_time: bool = False
    standard_time: bool = False
    """Whether the times are surely in the site's standard time, though the zone is not given."""
    other_names: bool = False
    """Whether people write this format themselves, so that a logger's names may be in it too."""
    cure: str = ""
    """What to do about a missing field, if not to download it too."""
    finish: Callable[[Record], None] = lambda record: None
    """Turns the provider's other quantities into ours, while the rows are on its clock."""


def read_source(source: Source, options: WeatherOptions) -> Record:
    """The fields that the source has. The options' site, clock, columns and units come first."""
    table, times, clock_h = source.table, source.times, source.clock_h
    notes = [Note(WeatherCode.WEATHER_FORMAT, format_name=source.provider)]
    site, time_zone = source.site, options.time_zone
    if times.tz is not None:
        clock_h = times[0].utcoffset() / HOUR
        times = times.tz_localize(None)
        if time_zone:
            notes.append(Note(TableCode.TIME_ZONE_OVERRIDDEN, option="weather_file.time_zone"))
        time_zone = None
    zone = site.utc_offset_h
    longitude = site.longitude if options.longitude is None else options.longitude
    if np.isnan(zone) and clock_h and suits_longitude(clock_h, longitude):
        zone = clock_h  # but UTC is only the services' default
    site = Site(site.name or table.path.stem, site.latitude, site.longitude, zone, site.elevation_m)
    site = checked_site(table.path, site, options, notes)

    step = usual_step(times)
    label = source.label if options.time_label == "auto" else options.time_label
    # Midnight ends the day before, which in a typical year may be of another year.
    before = step / 2 if label == "end" else 0 * step
    ends = typical_times(table, times - before) + (step if label == "start" else before)
    fields = _find_fields(source, options, notes)
    data = pd.DataFrame(fields.read_all(ends, ["temp_air", "ghi"]), ends)
    for key in data.columns:
        if (code := source.missing.get(fields.name(key))) is not None:
            data[key] = data[key].mask(table.values(fields.columns[key]) == code)
    for key, (_, *names) in source.names.items():
        if key not in data_logger.FIELDS and (name := table.find(*names)):
            data[key] = table.numbers(name)
    record = Record(table.path, site, data, notes)
    record.lag_h = step / HOUR / 2 if label == "instant" else 0
    record.solar_time, record.has_offsets = source.solar_time, source.times.tz is not None
    stated_zone = np.isfinite(zone) or options.utc_offset_h is not None or time_zone
    record.zone_is_guess = source.standard_time and not stated_zone
    source.finish(record)
    if "ghi" not in record.data and "dhi" not in record.data:
        record.data = record.data.drop(columns="beam_horizontal", errors="ignore")
    data_logger.derive_fields(record.data, fields, site)
    fields.note_lacking(data_logger.lacking_fields(record.data))
    record.data = record.data.drop(columns=data_logger.FIELDS[len(COLUMNS) :], errors="ignore")
    record.to_site_clock(time_zone, clock_h)
    return record


def require_fields(record: Record, source: Source) -> None:
    """Refuse a download that lacks a field we need, and trim ends that have none of it yet."""
    data = record.data
    require_hourly(record)
    light = ["ghi"] if "ghi" in data or "dni" not in data or "dhi" not in data else ["dni", "dhi"]
    for key in ("temp_air", *light):
        if key not in data:
            what = "air temperature" if key == "temp_air" else "global horizontal irradiance"
            cure = f"Get it with {source.names[key][1]}, or set weather_file.columns.{key}"
            own = [name for name in source.table.names if name.startswith(source.names[key][1])]
            cure += f" to one like '{own[0][:60]}'." if own else "."
            raise record.error(f"this {source.provider} file has no {what}. {source.cure or cure}")
    known = data["temp_air"].notna() & data.filter(["ghi", "dhi"]).notna().any(axis=1)
    first, last = data.index[known].min(), data.index[known].max()
    day = pd.Timedelta(days=1)
    if known.any() and (first - data.index.min() > day or data.index.max() - last > day):
        record.data = data[(data.index >= first) & (data.index <= last)]
        record.notes.append(Note(WeatherCode.EMPTY_PERIOD_DROPPED, first=first, last=last))


def names_row(sheet: Sheet, *wanted: str) -> int | None:
    """The first of the top rows with a name for each pattern, as lower-case letters and digits."""
    for at, row in enumerate(sheet.rows[:_HEADER_ROWS]):
        if _NUMBER_CELL.match(row[0]) or len(row) > 500:
            continue
        cells = [bare(re.split(r"[(\[（]", cell[:80])[0]) for cell in row]
        if all(any(re.fullmatch(name, c) for c in cells) for name in wanted):
            return at
    return None


def table_under(sheet: Sheet, top: int, stop: int | None = None) -> TextTable:
    """The rows of values under a row of names, without rows of units, rules and footers."""
    rows = Rows.of(sheet.rows)
    texts = rows.texts[:stop]
    body = [
        at
        for at in range(top + 1, len(texts))
        if _NUMBER_CELL.search(texts[at]) and not _REMARK.match(texts[at])
    ]
    if not body:
        raise InputError(f"{sheet.path} has a header but no rows of weather.")
    names, rows = rows[top], rows.take(body)
    table = TextTable(sheet.path, names, rows, [sheet.lines[at] for at in body])
    for at in rows.longer_than(len(names)):
        problem = f"there are {len(rows[at])} values under {len(names)} names. Correct the row."
        raise table.error(at, problem)
    return table


def header_text(sheet: Sheet, top: int) -> str:
    """The rows above `top` as lines again. Sentences were split at their commas, like the rest."""
    return "\n".join(",".join(row)[:500] for row in sheet.rows[:top])


def header_fact(text: str, pattern: str) -> str:
    """What the pattern's group matches in a header, or nothing."""
    found = re.search(pattern, text, re.IGNORECASE | re.MULTILINE)
    return found[1].strip() if found else ""


def _find_fields(source: Source, options: WeatherOptions, notes: list[Note]) -> Fields:
    """The columns that the user or the provider names, with their units."""
    table = source.table
    mapped = by_quantity(options.columns, "weather_file.columns", [*ROLES, *data_logger.FIELDS])
    stated = by_quantity(options.units, "weather_file.units", data_logger.FIELDS)
    for key, (usual, *names) in source.names.items():
        own = table.find(*names)
        name = table.find(mapped[key]) if mapped.get(key) else own
        if name and mapped.setdefault(key, name):
            unit = source.units.get(name) or table.unit(name) or (usual if name == own else "")
            stated.setdefault(key, f"{unit} per row")  # so that no running total is looked for
    fields = Fields(table, "weather_file.columns.{}", "weather_file.units.{}", stated, notes)
    fields.find([key for key in data_logger.FIELDS if source.other_names or key in mapped], mapped)
    return fields
