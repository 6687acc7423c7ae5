"""Parse dates and times in any common notation. An ambiguous day and month are never guessed."""

import re
import sys
import unicodedata
from collections.abc import Sequence
from datetime import date, timedelta, timezone
from functools import lru_cache
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from cosim.io.tables.numbers import CellError

DateOrder = Literal["dmy", "mdy", "ymd"]

_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?P<half>[ap](?:\.? ?m\.?)?|[πμ]\.?μ\.?)?"
    r"\s*(?P<utc>z|utc|gmt)?\s*(?:(?P<sign>[-+])(?P<zone_h>\d{1,2}):?(?P<zone_m>\d\d)?)?$"
)
# 2024013108, 2024013108:30 and 20240131:0830. Unix time never starts with 19 or 20 before 2030.
_COMPACT = re.compile(
    r"^((?:19|20)\d\d[01]\d[0-3]\d)[:t _]?(\d\d)(?::?(\d\d)(?::?(\d\d))?)?(?:\.0+)?(?=$|z|[-+])"
)
_DOTTED_CLOCK = re.compile(r"(?<=\d )(\d{1,2})\.(\d\d)(?:\.(\d\d))?$")  # 31.1.2024 8.30
_LARGE_FLOAT = re.compile(r"\d\.\d{13,}e\+(0[7-9]|1[0-3])")
_LONGEST = 80
_MONTHS = (
    "jan ιαν ene gen", "feb φεβ fev", "mar μαρ mrz mrt", "apr απρ avr abr",
    "may μαι mai mag mei", "jun ιουν juin giu", "jul ιουλ juil lug", "aug αυγ aou ago",
    "sep σεπ set", "oct οκτ okt ott out", "nov νοε", "dec δεκ dez dic",
)  # fmt: skip
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_EPOCH = date(1970, 1, 1)
_EXCEL_EPOCH = date(1899, 12, 30)
_NOT_A_TIME = "is not a date and time. Write it like 2024-01-31 13:00."


def parse_times(cells: Sequence[str], order: DateOrder | None, option: str) -> pd.DatetimeIndex:
    """The cells as times, to the second. `option` is the key that sets `order`, for messages.

    If the cells have UTC offsets, the result is in the smallest of them, which is standard time.
    """
    days, seconds, offsets = [], [], []
    for row, cell in enumerate(cells):
        try:
            day, second, offset = _split(cell.casefold())
        except ValueError:
            raise CellError(row, _NOT_A_TIME) from None
        days.append(sys.intern(day))  # one copy for all the rows of a day
        seconds.append(second)
        offsets.append(offset)
    counts = {text: (day - _EPOCH).days for text, day in _parse_dates(days, order, option).items()}
    timestamps = np.array([counts[day] for day in days]) * 86400 + np.array(seconds)
    if set(offsets) == {None}:
        return pd.DatetimeIndex(timestamps.astype("datetime64[s]"))
    if None in offsets:
        raise CellError(offsets.index(None), "has no UTC offset, but other rows do. Add it.")
    utc = pd.DatetimeIndex((timestamps - np.array(offsets)).astype("datetime64[s]"), tz="UTC")
    return utc.tz_convert(timezone(timedelta(seconds=int(np.min(np.array(offsets))))))


def is_time_of_day(cell: str) -> bool:
    """Whether a cell is a time of day with no date."""
    return len(cell) <= _LONGEST and _CLOCK.match(cell.casefold()) is not None


def month_number(word: str) -> int | None:
    """The month that a name in Greek or a western European language stands for."""
    plain = "".join(c for c in unicodedata.normalize("NFD", word.casefold()) if c.isalpha())
    starts = enumerate(_MONTHS, start=1)
    return next((n for n, names in starts if plain.startswith(tuple(names.split()))), None)


def four_digit_year(year: int) -> int:
    """1969 to 2068 for a two-digit year, as in POSIX. Any other year is returned as it is."""
    if year >= 100:
        return year
    return year + (2000 if year < 69 else 1900)


def _split(text: str) -> tuple[str, int, int | None]:
    """The date's text, the seconds since midnight, and the UTC offset [s] or None."""
    if not 5 <= len(text) <= _LONGEST:
        raise ValueError(text)
    # A spreadsheet holds 202401310830 as a number.
    text = f"{float(text):.0f}" if _LARGE_FLOAT.fullmatch(text) else text
    clock = _CLOCK.search(text, max(text.find(":") - 2, 0))
    if compact := _COMPACT.match(text):
        day, hour, minute, second = compact.groups("00")
        return day, *_read_clock(f"{hour}:{minute}:{second}{text[compact.end() :]}")
    if clock is None:
        if re.fullmatch(r"\d{5}([.,]\d+)?|\d\.\d+e\+04", text):  # a spreadsheet's day count
            days, seconds = divmod(round(float(text.replace(",", ".")) * 1440) * 60, 86400)
            return str(_EXCEL_EPOCH + timedelta(days)), seconds, None
        if re.fullmatch(r"1\d{9}(\d{3}){0,3}(\.\d+)?", text):  # Unix time, in s, ms, µs or ns
            days, seconds = divmod(int(text[:10]), 86400)
            return str(_EPOCH + timedelta(days)), seconds, 0
        text = _DOTTED_CLOCK.sub(lambda m: f"{m[1]}:{m[2]}:{m[3] or '00'}", text)
        if (clock := _CLOCK.search(text)) is None:
            return text, 0, None  # spreadsheets and loggers leave midnight out
    return text[: clock.start()], *_read_clock(clock[0])


@lru_cache(maxsize=4096)
def _read_clock(text: str) -> tuple[int, int | None]:
    clock = _CLOCK.match(text)
    if clock is None:
        raise ValueError(text)
    hour, minute = int(clock["hour"]), int(clock["minute"])
    second = round(float((clock["second"] or "0").replace(",", ".")))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (0 if clock["half"][0] in "aπ" else 12)
    seconds = hour * 3600 + minute * 60 + second
    offset = int(clock["zone_h"] or 0) * 3600 + int(clock["zone_m"] or 0) * 60
    if minute > 59 or second > 60 or seconds > 86400 or offset > 14 * 3600:
        raise ValueError(text)
    if not clock["sign"]:
        return seconds, 0 if clock["utc"] else None
    return seconds, -offset if clock["sign"] == "-" else offset


def _parse_dates(days: Sequence[str], order: DateOrder | None, option: str) -> dict[str, date]:
    """Parse each distinct date, in the one order of day, month and year that fits them all."""
    distinct = list(dict.fromkeys(days))
    readings: dict[str, dict[str, date]] = {}
    failures = []
    for candidate in [order] if order else list(_ORDER_WORDS):
        reading = {}
        try:
            for day in distinct:
                reading[day] = _parse_date(day, candidate, stated=order is not None)
        except (ValueError, OverflowError):
            failures.append(len(reading))
        else:
            if reading not in readings.values():
                readings[candidate] = reading
    if not readings:  # report the cell at which the most successful order failed
        problem = f"is not a date with the {_ORDER_WORDS[order]}. Check {option}." if order else ""
        raise CellError(days.index(distinct[max(failures)]), problem or _NOT_A_TIME)
    if len(readings) > 1 and len(days) > len(distinct):
        # A log with several rows a day has consecutive days, which settles the order.
        consecutive = {name: r for name, r in readings.items() if _mostly_consecutive(r)}
        readings = consecutive or readings
    first, *others = readings.values()
    if others:
        day = next(day for day in distinct if first[day] != others[0][day])
        choices = " or ".join(f'"{name}" for {r[day]:%d %B %Y}' for name, r in readings.items())
        problem = f"is ambiguous, and no other date settles it. Set {option} to {choices}."
        raise CellError(days.index(day), problem)
    return first


def _mostly_consecutive(reading: dict[str, date]) -> bool:
    steps = [(b - a).days for a, b in pairwise(sorted(set(reading.values())))]
    return 2 * steps.count(1) > len(steps)


def _parse_date(text: str, order: str, stated: bool) -> date:
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)\W*t?", text):
        text = "-".join(compact.groups())
    if re.fullmatch(r"[34]\d{4} ", text):  # a spreadsheet's day count, before a time of day
        return _EXCEL_EPOCH + timedelta(int(text))
    numbers = re.findall(r"\d+", text)
    months = [month for word in re.findall(r"[^\W\d_]{3,}", text) if (month := month_number(word))]
    if len(numbers) + len(months) != 3 or len(months) > 1:
        raise ValueError(text)
    if len(numbers[0]) == 4:
        order = "ymd"
    elif not stated and (months or re.match(r"\d+\.\d+\.", text)):
        order = "dmy"  # nobody writes 02.01.2024 for 1 February
    fields = dict(zip(order.replace("m", "") if months else order, numbers, strict=True))
    year = int(fields["y"])
    if len(fields["y"]) == 2:
        year = four_digit_year(year)
    if not 1800 <= year <= 2200:
        raise ValueError(text)
    return date(year, months[0] if months else int(fields["m"]), int(fields["d"]))
