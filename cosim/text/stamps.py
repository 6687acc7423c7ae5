"""Find the columns that hold a table's times, and read them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cosim.text.dates import DateOrder, is_clock, parse_times
from cosim.text.numbers import CellError
from cosim.text.words import words

if TYPE_CHECKING:
    from cosim.text.table import TextTable

_DATE = r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d?\W*[^\W\d]{3,}\W*\d{2,4}|[^\W\d]{3,}\W+\d\d?\W+\d{4})"
_PACKED_DATE = r"(19|20)\d\d[01]\d[0-3]\d"
_DAY = re.compile(rf"(\w+,? )?{_DATE}\.?( 00:00:00)?|{_PACKED_DATE}")
_CLOCK = re.compile(r"\d\d?:\d\d.*|\d\d\s-\s\d\d|\d{4} utc")
_STAMP = re.compile(
    rf"(?!.{{10}} 00:00:00$|\d\d?:).*\d:\d\d.*|{_DATE} \d\d?\.\d\d.*|{_PACKED_DATE}t\d{{2,6}}.*"
)
# A spreadsheet's day count, Unix time, and 2024013113: only the heading tells them from values.
_SERIAL = re.compile(
    r"[34]\d{4}([.,]\d+)?|[34]\.\d+e\+04|[12]\.\d{13,}e\+(09|1[0-3])|1\d{9}(\d{3}){0,3}(\.\d+)?"
    rf"|{_PACKED_DATE}[ _]?\d{{2,6}}(z|\.0)?"
)
_YEARLESS = re.compile(
    r"^(\d\d?[-/.]\d\d?|[a-z]{3,} \d\d?|\d\d?[- ][a-z]{3,})\W*\s(?=\d\d?:)", re.I
)
# The second half of "00:00 - 01:00". Without spaces, after a date, it would be a UTC offset.
_UNTIL = re.compile(r"(:\d\d\D*?)\s+(?:[-–]|to)\s.*|^(\d\d?:\d\d)[-–]\d\d?:\d\d$")
_INTERVAL = re.compile(rf".*(?:{_UNTIL.pattern})")
_ZONE_NAME = re.compile(r"\s*\(?\b[CEW]ES?T\b\)?")
_TIMELY = re.compile(
    r"time|date|stamp|unix|epoch|datum|zeit|tijd|fecha|hor[ao]|heure|period|interval|yyyy|aaaa|"
    r"\b(data|ora|hour|utc|gmt|dt|ts|[a-z]st|start|end|from|mtu)\b|ημερομηνια|ωρα|χρονο"
)
_START = re.compile(r"start|begin|\b(from|von)\b|εναρξη")
_END = re.compile(r"(?<!week)(?<!cal)end|\b(to|bis|he)\b|ληξη")
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
_PARTS = {
    "year": "year yr yy yyyy jahr jaar annee an ano anno ετοσ",
    "month": "month mo mon mm monat maand mois mes mese μηνασ",
    "day": "day dy dd dayofmonth tag dag jour dia giorno ημερα",
    "day_of_year": "doy dayofyear jday julianday julian jd yday yearday",
    "hour": "hour hr hh h he hourending hourofday hhmm hrmn hourminute time stunde uur heure hora "
    "ora ωρα pst mst cst est hst lst",
    "minute": "minute minutes min mi mn mm minuto λεπτα",
    "second": "second seconds sec ss",
}


@dataclass(frozen=True)
class Stamps:
    times: pd.DatetimeIndex
    """In the file's order; naive unless the cells give UTC offsets."""
    columns: list[str]
    """Where they are from."""
    dated: bool = True
    """Whether the year is real, so that the weekdays are known."""
    label: str | None = None
    """"start" or "end", if the file says which end of its interval a time is."""
    heading: str = ""
    """The columns' headings and first cells, which may name the zone."""


def read_stamps(
    table: "TextTable", names: Sequence[str], date_order: DateOrder | None, option: str
) -> Stamps:
    """The times in the named columns, or in those found. `option` is how to set `date_order`."""
    columns = [table.position(name) for name in names]
    if len(columns) == 1 and not table.mostly(columns[0], _STAMP):
        # "Time" may be half of it.
        found = time_columns(table)
        columns = found if columns[0] in found[1:] else columns
    columns = (
        columns or time_columns(table) or [next(at for at, c in enumerate(table.rows[0]) if c)]
    )
    cells = _texts(table, columns)
    yearless = _YEARLESS.match(cells[0]) is not None
    try:
        if yearless:
            leap = any(re.match(r"(?i)(0?2|feb\w*)\W29\D|29\W(0?2|feb)", cell) for cell in cells)
            year = 2004 if leap else 2001
            times = parse_times(
                [_YEARLESS.sub(rf"\1 {year} ", c) for c in cells], date_order, option
            )
        else:
            times = parse_times(cells, date_order or _stated_order(table, columns[0]), option)
    except CellError as error:
        raise table.error(error.row, f"'{cells[error.row][:60]}' {error}") from None

    heading = " ".join(_said(table, at) for at in columns)
    label = None
    if _START.search(heading) or table.mostly(columns[-1], _INTERVAL):
        label = "start"
    elif _END.search(heading) or any(" 24:00" in cell for cell in cells[:3000]):
        label = "end"
    texts = [f"{table.heading(at)} {table.sample(at)[:1]}" for at in columns]
    return Stamps(times, [table.names[at] for at in columns], not yearless, label, " ".join(texts))


def time_columns(table: "TextTable") -> list[int]:
    """The positions of a timestamp; of a date and a time of day; or of a time's parts."""
    every = range(len(table.names))
    parts = _parts(table, every)
    timely = [at for at in every if not table.names[at] or _TIMELY.search(_said(table, at))]

    def rank(columns: list[int]) -> tuple[bool, bool, bool]:
        # UTC leaves no doubt about summer time, and a start none about the interval.
        said = " ".join(_said(table, at) for at in columns)
        is_named = columns[0] in (0, *timely, *parts.values())
        return not is_named, "utc" not in said, _END.search(said) is not None

    choices = [[at] for at in every if table.mostly(at, _STAMP)]
    clocks = sorted(([at] for at in every if table.mostly(at, _CLOCK)), key=rank)
    clock = [parts[part] for part in ("hour", "minute", "second") if part in parts]
    if "hour" not in parts or (clocks and table.mostly(clock[0], _CLOCK)):
        clock = clocks[0] if clocks else []
    days = [[at] for at in every if table.mostly(at, _DAY)]
    if "day" in parts and "month" in parts:
        days.append([parts[part] for part in ("year", "month", "day") if part in parts])
    elif day := [
        parts[part] for part in ("day_of_year", "day") if part in parts and "year" in parts
    ]:
        days.append([parts["year"], day[0]])
    if clock and days:
        # Of "UTC date, UTC time, local date, local time", the date that goes with the time.
        choices.append(
            min(days, key=lambda day: (rank(day)[0], abs(clock[0] - day[-1] - 1))) + clock
        )
    serials = [at for at in timely if table.mostly(at, _SERIAL)]
    # A day count may have its time of day beside it.
    choices += [[at, *clock] if len(table.sample(at)[0]) == 5 else [at] for at in serials]
    choices.sort(key=lambda columns: columns[0])
    return min(choices, key=rank) if choices else days[0] if days else []


def _said(table: "TextTable", at: int) -> str:
    return " ".join(words(table.names[at]))


def _parts(table: "TextTable", columns: Sequence[int]) -> dict[str, int]:
    """Which of the columns are named as a part of a time. The first "MM" is the month."""
    parts: dict[str, int] = {}
    for at in columns:
        said = _said(table, at).partition("|")[0].split()
        name = "".join(w for w in said if w not in ("utc", "gmt", "local", "rtm") or len(said) == 1)
        for part, names in _PARTS.items():
            # "Min" is a minute only after the hour, and not after a temperature.
            follows = part not in ("minute", "second") or at - 1 in parts.values()
            if name in names.split() and part not in parts and (follows or name == part):
                parts[part] = at
                break
    return parts


def _stated_order(table: "TextTable", at: int) -> DateOrder | None:
    """The order that a heading like "Date (MM/DD/YYYY)" gives, unless the cells have another."""
    heading = table.heading(at).casefold()
    if re.match(r"\d\d?/\d\d?/", "".join(table.sample(at)[:1])):
        for order, form in (("mdy", "mm/dd/yy"), ("dmy", "dd/mm/yy")):
            numbers = (re.findall(r"\d+", cell) for cell in table.sample(at))
            if form in heading and all(int(n[order.index("m")]) <= 12 for n in numbers if n[1:]):
                return "mdy" if order == "mdy" else "dmy"
    return None


def _texts(table: "TextTable", columns: list[int]) -> list[str]:
    """Each row's date and time as one text; of an interval, its start."""
    parts = _parts(table, columns)
    if len(columns) == 1:
        return _plain(table.column(columns[0]))
    if "day" in parts and "month" in parts:
        count = 2 + ("year" in parts)
        fields = [_whole(table, parts[part]) for part in ("month", "day")]
        if "year" in parts:
            days = [f"{y}-{m}-{d}" for y, m, d in zip(_years(table, parts), *fields, strict=True)]
        else:
            names = dict(enumerate(_MONTHS.split(), start=1))
            days = [f"{names.get(m, m)} {d}" for m, d in zip(*fields, strict=True)]
    elif "year" in parts and ("day" in parts or "day_of_year" in parts):
        count = 2
        years = (np.array(_years(table, parts)) - 1970).astype("datetime64[Y]")
        dates = years.astype("datetime64[D]") + np.array(_whole(table, columns[1], 1, 367)) - 1
        days = np.datetime_as_string(dates).tolist()
    else:  # a workbook's dates come with a midnight of their own
        count, days = 1, [cell.removesuffix(" 00:00:00") for cell in table.column(columns[0])]
    if len(columns) <= count:
        return days
    return [f"{d} {c}".strip() for d, c in zip(days, _clocks(table, columns[count:]), strict=True)]


def _plain(cells: list[str]) -> list[str]:
    """Without an interval's end, and without the name of a zone."""
    cells = [cell[:100] for cell in cells]
    if any(_UNTIL.search(cell) for cell in cells[:3]):
        cells = [_UNTIL.sub(r"\1\2", cell) for cell in cells]
    return [_ZONE_NAME.sub("", cell) if "ET" in cell or "EST" in cell else cell for cell in cells]


def _clocks(table: "TextTable", columns: list[int]) -> list[str]:
    """Times of day: from 13:30; from 1330 or 13.5; or from hour, minute and second."""
    cells = table.column(columns[0])
    if table.mostly(columns[0], _CLOCK) or is_clock(cells[0]):
        cells = [re.sub(r"^(\d\d) - \d\d$", r"\1:00", cell) for cell in _plain(cells)]
        return [re.sub(r"^(\d\d)(\d\d) UTC$", r"\1:\2Z", cell) for cell in cells]
    hours = table.values(columns[0])
    finite = hours[np.isfinite(hours)]
    if len(columns) == 1 and finite.max(initial=0) > 24 and (finite % 100 < 60).all():
        hours = hours // 100 + hours % 100 / 60
    elif len(columns) == 1 and _is_dotted(finite):
        hours = np.floor(hours) + hours % 1 / 0.6
    seconds = np.round(hours * 60) * 60
    for at, length_s in zip(columns[1:], (60, 1), strict=False):
        seconds += np.array(_whole(table, at, 0, 60)) * length_s
    _refuse(table, columns[0], ~((seconds >= 0) & (seconds <= 86_400)))
    return [f"{s // 3600}:{s // 60 % 60:02}:{s % 60:02}" for s in seconds.astype(int).tolist()]


def _is_dotted(hours: np.ndarray) -> bool:
    """Whether 8.30 is half past eight: as a share of the hour, its rows would be uneven."""
    shares = set(np.round(hours % 1 * 100).tolist())
    return any(shares == set(range(0, 60, step)) for step in (1, 2, 5, 10, 15, 20, 30))


def _years(table: "TextTable", parts: dict[str, int]) -> list[int]:
    years = _whole(table, parts["year"], 0, 2200)
    return [year + (2000 if year < 69 else 1900 if year < 100 else 0) for year in years]


def _whole(table: "TextTable", at: int, low: int = 1, high: int = 31) -> list[int]:
    values = table.values(at)
    _refuse(table, at, ~((values >= low) & (values <= high) & (values == np.floor(values))))
    return values.astype(int).tolist()


def _refuse(table: "TextTable", at: int, bad: np.ndarray) -> None:
    if bad.any():
        cell = table.column(at)[row := int(bad.argmax())][:60]
        raise table.error(row, f"'{cell}' in column '{table.names[at]}' is no part of a time.")
