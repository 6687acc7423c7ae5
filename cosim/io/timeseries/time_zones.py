"""Look up time zones, and work out which one a table's timestamps are in."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError, suggest
from cosim.io.timeseries.row_intervals import HOUR

_FIXED = re.compile(r"(?:utc|gmt) ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?")
_EUROPE = {"W": (0, "Europe/Lisbon"), "C": (1, "Europe/Brussels"), "E": (2, "Europe/Athens")}
# One zone for each common rule of daylight saving time.
_RULES = [zone for _, zone in _EUROPE.values()]
_RULES += ["America/New_York", "Australia/Sydney", "Pacific/Auckland"]


def find_zone(name: str, option: str) -> tzinfo:
    """The zone named like "Europe/Athens" or "UTC+2". `option` is its key, for messages."""
    if fixed := _FIXED.fullmatch(name.casefold()):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    known = {zone.casefold(): zone for zone in available_timezones()}
    if name.casefold() not in known:
        hint = suggest(name, sorted(known.values()))
        raise InputError(f"{option}: unknown time zone '{name}'. {hint}")
    return ZoneInfo(known[name.casefold()])


def localize(times: pd.DatetimeIndex, zone: tzinfo) -> pd.DatetimeIndex:
    """Attach a zone to naive times, which may run oldest or newest first."""
    # When the clocks go back an hour repeats, and its first occurrence is daylight saving time.
    newest_first = 2 * (times[1:] < times[:-1]).sum() > len(times)
    first_pass = ~times.duplicated("last" if newest_first else "first")
    return times.tz_localize(zone, ambiguous=first_pass, nonexistent=timedelta(hours=1))


def standard_offset_h(zone: tzinfo, year: int) -> float:
    """A zone's UTC offset [h] without daylight saving time, in either hemisphere."""
    offsets = (zone.utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7))
    return min(offsets) / timedelta(hours=1)


def to_standard_time(times: pd.DatetimeIndex, utc_offset_h: float) -> pd.DatetimeIndex:
    """Times with a zone, as naive times at a fixed UTC offset [h]."""
    return times.tz_convert(None) + utc_offset_h * HOUR


def resolve_time_zone(
    times: pd.DatetimeIndex, heading: str, stated: str | None, option: str, notes: list[Note]
) -> tuple[pd.DatetimeIndex, bool]:
    """A table's times with their zone or, if nothing names one, as naive standard time.

    The cells' own offsets take precedence, then the `heading`, then the `stated` zone, whose key is
    `option`. The second result is false if the absence of daylight saving is only assumed.
    """
    zone = find_zone(stated, option) if stated else None
    if times.tz is not None:
        if stated:
            notes.append(Note(TableCode.TIME_ZONE_OVERRIDDEN, option=option))
        return times, True
    heading = heading.upper().replace("−", "-").replace("MESZ", "CEST").replace("MEZ", "CET")
    heading = re.sub(r"(?<=\d)\.(5|75)0?\b", lambda m: ":30" if m[1] == "5" else ":45", heading)
    if europe := re.search(r"(?<![A-Z])([WCE])EST(?![A-Z])", heading):
        zone = ZoneInfo(_EUROPE[europe[1]][1])
    elif utc := re.search(r"(UTC|GMT)( ?[-+]\d\d?(:?\d\d)?)?", heading):
        zone = find_zone(utc[0], "The time column's heading")
    if zone:
        notes.append(Note(TableCode.TIME_ZONE_USED, zone=str(zone)))
        return localize(times, zone), True

    # People write "CET" both with and without daylight saving time.
    named = re.search(r"(?<![A-Z])([WCE])ET(?![A-Z])", heading)
    if rule := _daylight_saving_rule(times):
        notes.append(
            Note(TableCode.DAYLIGHT_SAVING_DETECTED, zone=named[0] if named else "", option=option)
        )
        times = to_standard_time(localize(times, rule), standard_offset_h(rule, 2001))
    if named:
        times = times.tz_localize(timezone(timedelta(hours=_EUROPE[named[1]][0])))
        if not rule:
            notes.append(Note(TableCode.TIME_ZONE_WITHOUT_DAYLIGHT_SAVING, zone=named[0]))
    return times, rule is not None


def _daylight_saving_rule(times: pd.DatetimeIndex) -> ZoneInfo | None:
    """A zone whose daylight saving starts or ends just where the file skips or repeats an hour."""
    hours = times.dropna().floor("h").value_counts().sort_index()
    if len(hours) < 5 or hours.index[-1] - hours.index[0] > timedelta(days=20 * 365):
        return None
    counts = hours.asfreq("h", fill_value=0)
    expected = counts.shift(2)
    steady = (expected == counts.shift(-2)) & (expected > 0)
    sparse_hours = counts.index[steady & (counts <= expected / 2)]
    crowded_hours = counts.index[steady & (counts >= expected * 1.5)]
    for zone in map(ZoneInfo, _RULES):
        skipped = sparse_hours.tz_localize(zone, ambiguous=False, nonexistent="NaT").hasnans
        repeated = crowded_hours.tz_localize(
            zone, ambiguous="NaT", nonexistent="shift_forward"
        ).hasnans
        # Among many gaps, one may fall on that hour by chance.
        if repeated or (skipped and len(sparse_hours) <= 3 + len(counts) / 500):
            return zone
    return None
