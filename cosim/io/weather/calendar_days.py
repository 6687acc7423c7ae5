"""Place a file's rows on the calendar: a real year keeps its dates, a typical year gets 2017."""

import numpy as np
import pandas as pd

from cosim.io.tables.table import TextTable
from cosim.io.weather.variables import NOMINAL_YEAR


def calendar_days(
    table: TextTable, year: np.ndarray, month: np.ndarray, day: np.ndarray
) -> pd.DatetimeIndex:
    """Each row's date: its own in a real year, or in `NOMINAL_YEAR` for a typical year.

    A typical year's 29 February becomes NaT.
    """
    valid = np.isin(month, range(1, 13)) & np.isin(day, range(1, 32))
    if valid.all():
        valid = _days(np.full(len(day), 2000), month, day).notna()
    if not valid.all():
        row = int(np.argmin(valid))
        raise table.error(row, f"month {month[row]:g}, day {day[row]:g} is not a date. Correct it.")
    if np.isin(year, range(1800, 2201)).all():
        real_dates = _days(year, month, day)
        steps = np.diff(real_dates.to_numpy()) / np.timedelta64(1, "D")
        no_leap_day = (steps == 2) & (month[1:] == 3) & (day[1:] == 1) & (day[:-1] == 28)
        # In a typical year the year number jumps between months, and not just by one at New Year.
        new_year = (month[:-1] == 12) & (month[1:] == 1)
        if real_dates.notna().all() and (np.diff(year) == new_year).all() and not no_leap_day.any():
            return real_dates
    new_years = np.cumsum(np.diff(month, prepend=month[0]) == -11)
    return _days(NOMINAL_YEAR + new_years, month, day)


def typical_times(table: TextTable, times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The same times of day, on the days that `calendar_days` gives."""
    year, month, day = (part.to_numpy() for part in (times.year, times.month, times.day))
    return calendar_days(table, year, month, day) + (times - times.normalize())


def _days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> pd.DatetimeIndex:
    months = ((year - 1970) * 12 + month - 1).astype(int).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype(int)
    days[days.astype("datetime64[M]") != months] = np.datetime64("NaT", "D")
    return pd.DatetimeIndex(days.astype("datetime64[s]"))
