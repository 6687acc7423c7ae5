"""Read a table's timestamps from one or several columns."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.io.tables.dates import DateOrder, four_digit_year, is_time_of_day, parse_times
from cosim.io.tables.numbers import CellError
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.time_columns import (
    CLOCK,
    END,
    MIDNIGHT,
    TimeColumns,
    column_words,
    listed_columns,
    time_columns,
)
from cosim.physics.constants import DAY_S

_YEARLESS = re.compile(r"(?i)^(\d\d?[-/.]\d\d?|[a-z]{3,} \d\d?|\d\d?[- ][a-z]{3,})\W*\s(?=\d\d?:)")
_LEAP_DAY = re.compile(r"(?i)(0?2|feb\w*)\W29\D|29\W(0?2|feb)")
# The second half of "00:00 - 01:00". Without spaces, after a date, it would be a UTC offset.
_UNTIL = re.compile(r"(:\d\d\D*?)\s+(?:[-–]|to)\s.*|^(\d\d?:\d\d)[-–]\d\d?:\d\d$")
_INTERVAL = re.compile(rf".*(?:{_UNTIL.pattern})")
_ZONE_NAME = re.compile(r"\s*\(?\b[CEW]ES?T\b\)?")
_START = re.compile(r"start|begin|\b(from|von)\b|εναρξη")
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"


@dataclass(frozen=True)
class Timestamps:
    """A table's timestamps, and what the file says about them."""

    times: pd.DatetimeIndex
    """In the file's order; naive unless the cells give UTC offsets."""
    columns: list[str]
    """The names of the columns that they came from."""
    dated: bool = True
    """Whether the file gives the year, so that the weekdays are known."""
    label: str | None = None
    """Which end of its interval a timestamp marks, "start" or "end", if the file says so."""
    heading: str = ""
    """The columns' headings and first cells, which may name the time zone."""


def read_times(
    table: TextTable, *names: str, date_order: DateOrder | None = None, option: str = "date_order"
) -> pd.DatetimeIndex:
    """Each row's time, in the file's order; naive unless the cells give UTC offsets.

    `names` is one column, a date and a time, or a time's parts from the year down. Without it
    the columns are detected. `option` is the key that sets `date_order`, for messages.
    """
    roles = listed_columns(table, names) if names else time_columns(table)
    return read_timestamps(table, roles, date_order, option).times


def read_timestamps(
    table: TextTable, roles: TimeColumns, date_order: DateOrder | None, option: str
) -> Timestamps:
    """Parse the timestamps in the columns of `roles`, or else in the likeliest column.

    `option` is the key that sets `date_order`, for messages.
    """
    if not roles:
        name = table.find("timestamp", "datetime", "time", "date")
        filled = (position for position in range(len(table.names)) if table.sample(position))
        roles = {"date": table.position(name) if name else next(filled, 0)}
    columns = list(roles.values())
    written = cells = _timestamp_texts(table, roles)
    if yearless := _YEARLESS.match(cells[0]):
        year = 2004 if any(map(_LEAP_DAY.match, cells)) else 2001
        cells = [_YEARLESS.sub(rf"\1 {year} ", cell) for cell in cells]
    try:
        times = _parse(cells, date_order, table.heading(columns[0]), option)
    except CellError as error:
        raise table.error(error.row, f"'{written[error.row][:60]}' {error}") from None

    label = None
    if _START.search(column_words(table, columns)) or table.mostly(columns[-1], _INTERVAL):
        label = "start"
    elif END.search(column_words(table, columns)) or any(" 24:00" in cell for cell in cells):
        label = "end"
    heading = " ".join(
        f"{table.heading(position)} {table.sample(position)[:1]}" for position in columns
    )
    return Timestamps(
        times, [table.names[position] for position in columns], not yearless, label, heading
    )


def _parse(cells: list[str], order: DateOrder | None, name: str, option: str) -> pd.DatetimeIndex:
    try:
        return parse_times(cells, order, option)
    except CellError:
        # A heading like "Date (MM/DD/YYYY)" is the last resort, because a spreadsheet may have
        # reformatted the cells.
        if order or not (form := re.search(r"(?i)(mm\Wdd|dd\Wmm)\Wyy", name)):
            raise
        return parse_times(cells, "mdy" if form[0][0] in "Mm" else "dmy", option)


def _timestamp_texts(table: TextTable, roles: TimeColumns) -> list[str]:
    """Each row's date and time as one text. For an interval, that is its start."""
    clocks = _times_of_day(table, roles) if "hour" in roles else None
    if "date" in roles:
        days = _strip_suffixes(table.column(roles["date"]))
        if clocks:
            dates_only = {day: re.sub(f"{MIDNIGHT}$", "", day) for day in set(days)}
            days = [dates_only[day] for day in days]
    elif "month" in roles and "day" in roles:
        months, days_of_month = (
            _integers(table, roles["month"], 1, 12),
            _integers(table, roles["day"], 1, 31),
        )
        if "year" in roles:
            days = list(map("{}-{}-{}".format, _years(table, roles["year"]), months, days_of_month))
        else:
            names = _MONTHS.split()
            days = [f"{names[m - 1]} {day}" for m, day in zip(months, days_of_month, strict=True)]
    else:
        position = roles.get("day_of_year", roles.get("day", 0))
        days_of_year = table.values(position)
        # A leap year's last midnight may be written as day 367.
        _refuse_invalid(table, position, ~((days_of_year >= 1) & (days_of_year <= 367)))
        years = (np.array(_years(table, roles["year"])) - 1970).astype("datetime64[Y]")
        dates = years.astype("datetime64[D]") + (days_of_year.astype(int) - 1)
        days = np.datetime_as_string(dates).tolist()
        clocks = clocks or _clock_texts(np.round(days_of_year % 1 * 1440) * 60)
    return [f"{d} {c}".strip() for d, c in zip(days, clocks, strict=True)] if clocks else days


def _strip_suffixes(cells: list[str]) -> list[str]:
    """The cells without an interval's end, and without a time zone's name."""
    cells = [cell[:100] for cell in cells]
    if any(_UNTIL.search(cell) for cell in cells[:3]):
        cells = [_UNTIL.sub(r"\1\2", cell) for cell in cells]
    return [_ZONE_NAME.sub("", cell) if "ET" in cell or "EST" in cell else cell for cell in cells]


def _times_of_day(table: TextTable, roles: TimeColumns) -> list[str]:
    """Each row's time of day, from 13:30, 1330 or 13.5, or from hour, minute and second columns."""
    position = roles["hour"]
    if table.mostly(position, CLOCK) or any(map(is_time_of_day, table.sample(position)[:1])):
        cells = _strip_suffixes(table.column(position))
        forms = {cell: re.sub(r"^(\d\d) - \d\d$", r"\1:00", cell) for cell in set(cells)}
        forms = {cell: re.sub(r"^(\d\d)(\d\d) UTC$", r"\1:\2Z", forms[cell]) for cell in forms}
        return [forms[cell] for cell in cells]
    hours = table.values(position)
    _refuse_invalid(table, position, ~((hours >= 0) & (hours <= 2400)))
    if "minute" not in roles and hours.max() >= 100 and (hours % 100 < 60).all():
        hours = hours // 100 + hours % 100 / 60
    elif "minute" not in roles and _has_dotted_minutes(hours):
        hours = np.floor(hours) + hours % 1 / 0.6
    seconds = np.round(hours * 60) * 60
    for role, length_s in (("minute", 60), ("second", 1)):
        if role in roles:
            seconds += np.array(_integers(table, roles[role], 0, 60)) * length_s
    if "minute" in roles and hours.min() >= 1 and (seconds[hours == 24] > DAY_S).any():
        seconds -= 3600  # hours count from 1 to 24, as in an EPW
    _refuse_invalid(table, position, seconds > DAY_S)
    return _clock_texts(seconds)


def _clock_texts(seconds: np.ndarray) -> list[str]:
    return [f"{s // 3600}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds.astype(int).tolist()]


def _has_dotted_minutes(hours: np.ndarray) -> bool:
    """Whether 8.30 means half past eight: as decimal hours, the rows would be unevenly spaced."""
    shares = set(np.round(hours % 1 * 100).tolist())
    return any(shares == set(range(0, 60, step)) for step in (1, 2, 5, 10, 15, 20, 30))


def _years(table: TextTable, position: int) -> list[int]:
    years = _integers(table, position, 0, 2200)
    return [four_digit_year(year) for year in years]


def _integers(table: TextTable, position: int, low: int, high: int) -> list[int]:
    values = table.values(position)
    _refuse_invalid(
        table, position, ~((values >= low) & (values <= high) & (values == np.floor(values)))
    )
    return values.astype(int).tolist()


def _refuse_invalid(table: TextTable, position: int, bad: np.ndarray) -> None:
    if bad.any():
        cell = table.column(position)[row := int(bad.argmax())][:60]
        problem = f"'{cell}' in column '{table.names[position]}' is not a valid date or time."
        raise table.error(row, f"{problem} Correct it.")
