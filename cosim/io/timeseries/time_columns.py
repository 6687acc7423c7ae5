"""Find the columns that hold a table's times, by their cells and their names."""

import re
from collections.abc import Iterable

from cosim.io.headings.words import BREAK, words
from cosim.io.tables.table import TextTable

Roles = dict[str, int]
"""The position of each column of a time. "date" may be a whole timestamp."""

# The names of each part. The first "MM" is the month.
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
ROLES = ("date", "time", *_PARTS)

MIDNIGHT = r"(?i:[ t]0?0:00(:00)?| 12:00(:00)? am)"
"""What spreadsheets and databases add to a date."""
END = re.compile(r"(?<!week)end(e|ing|time|date|zeit)?\b|\b(to|bis|he)\b|ληξη")
_DATE = r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d\d?\W*[^\W\d]{3,}\W*\d{2,4}|[^\W\d]{3,}\W+\d\d?\W+\d{4})"
_PACKED = r"(19|20)\d\d[01]\d[0-3]\d"
_DAY = re.compile(rf"(\w+,? )?{_DATE}\.?{MIDNIGHT}?|{_PACKED}")
CLOCK = re.compile(r"\d\d?:\d\d(?!.*\d[/.]\d+[/.]\d).*|\d\d\s-\s\d\d|\d{4} utc")
_STAMP = re.compile(
    rf"(?!{_DATE}{MIDNIGHT}$|\d\d?:).*\d:\d\d.*|{_DATE} \d\d?\.\d\d.*|{_PACKED}t\d{{2,6}}.*"
)
# A spreadsheet's day count, Unix time, and 2024013113: only the heading tells them from values.
_SERIAL = re.compile(
    r"[34]\d{4}([.,]\d+)?|[34]\.\d+e\+04|[12]\.\d{13,}e\+(09|1[0-3])|1\d{9}(\d{3}){0,3}(\.\d+)?"
    rf"|{_PACKED}[ _]?\d{{2,6}}(z|\.0)?"
)
_TIMELY = re.compile(
    r"time|date|stamp|unix|epoch|datum|zeit|tijd|fecha|hor[ao]|heure|period|interval|yyyy|aaaa|"
    r"\b(data|ora|hour|utc|gmt|dt|ts|[a-z]st|start|end|from|mtu)\b|ημερομηνια|ωρα|χρονο"
)


def time_columns(table: TextTable) -> Roles:
    """A timestamp; a date and a time of day; or a time's parts. Empty if there is none."""
    every = range(len(table.names))
    days = [{"date": at} for at in every if table.mostly(at, _DAY)]
    choices = [{"date": at} for at in every if table.mostly(at, _STAMP)]
    timely = [at for at in every if not table.names[at] or _TIMELY.search(said(table, [at]))]
    serials = [at for at in timely if table.mostly(at, _SERIAL)]
    whole = {*serials, *(roles["date"] for roles in days + choices)}
    parts = _named_parts(table, [at for at in every if at not in whole])
    likely = {0, *timely, *_named_parts(table, every).values()}

    def rank(roles: Roles) -> tuple[bool, bool, bool, int]:
        # UTC leaves no doubt about summer time, and a start none about the interval.
        heading, first = said(table, roles.values()), min(roles.values())
        return first not in likely, "utc" not in heading, bool(END.search(heading)), first

    clock = _only(parts, "hour", "minute", "second") if "hour" in parts else {}
    clocks = [{"hour": at} for at in every if table.mostly(at, CLOCK)]
    if clocks and (not clock or table.mostly(clock["hour"], CLOCK)):
        clock = min(clocks, key=rank)
    days += filter(None, [_day_parts(parts)])
    if clock and days:
        # Of "UTC date, UTC time, local date, local time", the date that goes with the time.
        day = min(days, key=lambda d: (rank(d)[0], abs(clock["hour"] - max(d.values()) - 1)))
        choices.append(day | clock)
    # A whole day count has its time of day beside it.
    counts = [{"date": at} | (clock if len(table.sample(at)[0]) == 5 else {}) for at in serials]
    return min(choices or counts or days, key=rank, default={})


def named_columns(table: TextTable, names: dict[str, str]) -> Roles:
    """The columns that a user names by their `ROLES`, with what they lack of a date and time."""
    roles = {role: table.position(name) for role in ROLES if (name := names.get(role))}
    if "time" in roles:
        at = roles.pop("time")
        is_of_day = bool(roles) or table.mostly(at, CLOCK) or time_columns(table).get("hour") == at
        roles["hour" if is_of_day else "date"] = at
    if set(roles) == {"date"} and not table.mostly(roles["date"], _DAY):
        return roles
    if "date" not in roles or "hour" not in roles:
        found = time_columns(table)
        if "date" in roles:
            found = _only(found, "hour", "minute", "second")
        roles = found | roles
    return roles if "date" in roles or _day_parts(roles) else {}


def listed_columns(table: TextTable, names: Iterable[str]) -> Roles:
    """One column; a date and a time of day; or a time's parts under their usual names."""
    columns = [table.position(name) for name in names]
    parts = _named_parts(table, columns)
    return (
        parts if _day_parts(parts) else dict(zip(("date", "hour", "minute"), columns, strict=False))
    )


def said(table: TextTable, columns: Iterable[int]) -> str:
    """The words of some columns' names."""
    return " ".join(word for at in columns for word in words(table.names[at]))


def _named_parts(table: TextTable, columns: Iterable[int]) -> Roles:
    parts: Roles = {}
    for at in columns:
        stem = said(table, [at]).partition(BREAK)[0].split()
        name = "".join(w for w in stem if w not in ("utc", "gmt", "local", "rtm") or len(stem) == 1)
        for part, names in _PARTS.items():
            # "Min" is a minute after the hour, and not after a temperature.
            follows = part not in ("minute", "second") or at - 1 in parts.values()
            if name in names.split() and part not in parts and (follows or name == part):
                parts[part] = at
                break
    return parts


def _day_parts(parts: Roles) -> Roles:
    if "month" in parts and "day" in parts:
        return _only(parts, "year", "month", "day")
    day = parts.get("day_of_year", parts.get("day"))
    return (
        {"year": parts["year"], "day_of_year": day} if "year" in parts and day is not None else {}
    )


def _only(roles: Roles, *wanted: str) -> Roles:
    return {role: roles[role] for role in wanted if role in roles}
