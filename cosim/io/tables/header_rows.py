"""Tell a sheet's titles, names, units, values and footers apart."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest

from cosim.errors import InputError
from cosim.io.headings.units import is_unit
from cosim.io.tables.cells import Sheet
from cosim.io.tables.numbers import MISSING
from cosim.io.tables.row_storage import Rows

_VALUE = re.compile(
    r"[-+−–]?[.,]?\d[\d\s.,:/'’+eETZ-]*([AaPp][Mm]?|UTC)?|.*\d:\d\d\b(?![)\]]).*|\d+\W\w{3,}\W\d+"
)
_NOT_A_CLOCK = re.compile(r"(GMT|UTC) ?[-+]\d\d?:\d\d")  # as in "Date Time, GMT+02:00"
_UNIT = re.compile(r"[(\[].*[)\]]|[km]?(w|wh|j)/.*|deg.*|hrs?|#?yr|mo|dy|mn", re.IGNORECASE)
_TIME_NAMES = ("timestamp", "datetime", "date_time", "time", "date")
_MOST_TITLES = 1000
_MOST_STACKED = 3
_TELLING = 200  # cells that are enough to tell what a row is
LONGEST_NAME = 300


@dataclass(frozen=True)
class Layout:
    titles: list[list[str]]
    names: list[str]
    unit_row: list[str]
    body: list[int]
    """The positions of the rows of values."""
    width: int
    """The usual number of cells in those."""


def find_layout(sheet: Sheet) -> Layout:
    path, rows = sheet.path, Rows.of(sheet.rows)
    sample = [row for row in rows[:: len(rows) // 200 + 1] if has_values(row)]
    if not sample:
        raise InputError(f"{path} has no rows of numbers. Is it the right file?")
    width = Counter(map(len, sample)).most_common(1)[0][0]
    top = _names_row(rows, width)
    if top is None:
        raise InputError(f"{path} has no row of column names above its values. Add one.")
    below = range(top + 1, min(top + _MOST_TITLES, len(rows)))
    start = next((at for at in below if has_values(rows[at]) and not _is_comment(rows[at])), None)
    if start is None:
        raise InputError(f"{path} has no rows of numbers under its names.")
    between = [row for row in rows[top + 1 : start][:10] if not _is_comment(row) or _is_units(row)]
    unit_row = max(between, key=_count_units, default=[])
    if not _count_units(unit_row):
        unit_row = list(rows[top - 1]) if top and _is_unit_row(rows[top - 1], width) else []
    first, names = _stack(rows, top, start, unit_row)

    # Files that were joined end to end repeat their headings.
    repeated = {text for text in rows.texts[:start] if not text[:1].isdigit()}
    body = [
        at
        for at, text in enumerate(rows.texts[start:], start)
        if text not in repeated and not text.lstrip(' "').startswith("#")
    ] or [start]
    for _ in range(min(len(body) - 1, _MOST_TITLES)):
        if not _is_footer(rows[body[-1]], rows[body[0]]):
            break
        body.pop()
    names = [name[:LONGEST_NAME] for name in (names[0].lstrip("# ") or names[0], *names[1:])]
    return Layout(list(rows[:first]), names, [u[:LONGEST_NAME] for u in unit_row], body, width)


def has_values(row: list[str]) -> bool:
    if not row or row[0].casefold() in _TIME_NAMES:  # the other names may be sensors' numbers
        return False
    cells = [cell[:60] for cell in row[:_TELLING] if cell.casefold() not in MISSING]
    values = [cell for cell in cells if _VALUE.fullmatch(_NOT_A_CLOCK.sub("", cell))]
    timed = any(":" in cell for cell in values)
    # Some stations write the unit after each number.
    numbers = sum(cell.lstrip("-")[:1].isdigit() for cell in cells)
    return (timed and max(len(values), numbers) > 1) or 2 * len(values) >= max(len(cells), 1)


def _names_row(rows: Rows, width: int) -> int | None:
    """Of the rows of words above the values: the fullest, one that names a time, the last."""
    ranked: list[tuple[int, bool, int]] = []
    seen = set()
    for at, row in enumerate(rows[:_MOST_TITLES]):
        if not has_values(row):
            distinct = len(set(row) - {"", "-"})
            # With no names above it, "time, kW" is the names, not their units.
            named = any(2 * count > width for count, *_ in ranked)
            if row and 2 * distinct >= width and not (named and _is_units(row)):
                timed = row[0].casefold() in _TIME_NAMES and len(row) > 2
                if rows.texts[at] not in seen:
                    ranked.append((min(distinct + (not row[0]), width), timed, at))
                    seen.add(rows.texts[at])
        # Titles can hold numbers too, but aren't as wide as the table, or come before names.
        elif ranked and len(row) >= width and all(map(has_values, rows[at : at + 2])):
            break
    return max(ranked)[-1] if ranked else None


def _stack(rows: Rows, top: int, start: int, unit_row: list[str]) -> tuple[int, list[str]]:
    """The first row of the names, and the names. Those that repeat go on above or below."""
    names = rows[top]
    filled = [name for name in names if name]
    # "Out" is the second half of Davis's "Temp Out".
    if len(set(filled)) == len(filled) and not {"", "Out"} & set(names[1:]):
        return top, names

    def belongs(at: int) -> bool:
        row = rows[at]
        wide = 2 * len(row) > len(names) and sum(map(bool, row)) > 1
        return wide and not has_values(row) and not _is_comment(row) and row != names

    first = top
    # Over the time's column an upper row has a blank, where a title has its first word.
    while first > max(top - _MOST_STACKED + 1, 0) and belongs(first - 1) and not rows[first - 1][0]:
        first -= 1
    stacked = [
        at for at in range(first, min(start, top + _MOST_STACKED)) if at == top or belongs(at)
    ]
    parts = zip_longest(*(rows[at] for at in stacked if rows[at] != unit_row), fillvalue="")
    return first, [" ".join(filter(None, part)) for part in parts] or names


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith("#")


def _count_units(row: list[str]) -> int:
    cells = (cell for cell in row[:_TELLING] if 0 < len(cell) < 40)
    return sum(bool(_UNIT.fullmatch(cell)) or is_unit(cell) for cell in cells)


def _is_units(row: list[str]) -> bool:
    return 2 * _count_units(row) >= sum(map(bool, row[:_TELLING]))


def _is_unit_row(row: list[str], width: int) -> bool:
    return len(row) == width and _count_units(row) > 1 and _is_units(row)


def _is_footer(row: list[str], first: list[str]) -> bool:
    """A legend, or a row of totals: a word or nothing where the table starts with a number."""
    starts_with_value = _VALUE.fullmatch(first[0][:60]) is not None
    return not has_values(row) or (starts_with_value and not re.search(r"\d", row[0]))
