"""From rows at any step to hours, and from the file's year to the simulated one."""

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.io.loads_and_prices.series_file import Source
from cosim.io.timeseries.gap_filling import fill_from_nearby_weeks
from cosim.io.timeseries.row_intervals import DAY, HOUR, YEAR

_MOST_MISSING = 0.05


def lay_on(source: Source, means: pd.Series, dated: bool, hours: pd.DatetimeIndex) -> np.ndarray:
    """The file's value for each simulated hour, by month, day and hour."""
    ring = _last_year(source, means)
    start = ring.index[0]
    local = hours.tz_localize(None)
    days = pd.DatetimeIndex(
        [_same_day(day, start.round("D")) for day in local.normalize().unique()]
    )
    days = days[pd.factorize(local.normalize())[0]]
    turn = ((local.day_of_week - days.day_of_week + 3) % 7 - 3).to_numpy() * dated
    places = (((days - start) // HOUR + 24 * turn + local.hour) % len(ring)).to_numpy()
    missing = ring.isna().to_numpy()[places]
    if missing.any():
        first = ring.index[places[missing].min()]
        if missing.mean() > _MOST_MISSING:
            raise source.error(
                f"it has no value for {missing.sum()} of the {len(hours)} simulated hours, the "
                f"first at {first:%d %b %H:%M}. Give a whole year: gaps are filled only up to "
                f"{_MOST_MISSING:.0%}."
            )
        source.notes.append(
            Note(TableCode.HOURS_FILLED_FROM_WEEKS, hours=missing.sum(), first=first)
        )
    if most := np.abs(turn).max():
        source.notes.append(Note(TableCode.WEEKDAYS_ALIGNED, days=most))
    return fill_from_nearby_weeks(ring)[places]


def _last_year(source: Source, means: pd.Series) -> pd.Series:
    """Every hour of one year: the file's last, or the one that it starts."""
    known = means.dropna().index
    if known.empty:
        raise source.error("no hour has values for half of its length. Fill the empty rows.")
    start = max(known[0], (known[-1] + HOUR).floor("D") - YEAR)
    index = pd.date_range(start, start + YEAR, freq="h", inclusive="left")
    if start - known[0] >= DAY:
        source.notes.append(Note(TableCode.LAST_YEAR_USED, first=start, last=index[-1]))
    return means.reindex(index)


def _same_day(day: pd.Timestamp, first: pd.Timestamp) -> pd.Timestamp:
    """The day of that month and number in the year from `first`; 28 for a lacking 29 February."""
    year = first.year + ((day.month, day.day) < (first.month, first.day))
    return day + pd.DateOffset(year=year)
