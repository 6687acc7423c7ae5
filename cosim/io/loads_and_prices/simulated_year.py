"""From rows at any step to hours, and from the file's year to the simulated one."""

import numpy as np
import pandas as pd

from cosim.io.loads_and_prices.series_file import Source
from cosim.io.timeseries.row_intervals import HOUR

_DAY = pd.Timedelta(days=1)
_YEAR = pd.DateOffset(years=1)
_WEEK_H = 168
_MOST_MISSING = 0.05


def lengths_h(rows: pd.Series, ends: bool) -> pd.Series:
    """How long each row lasts: to its neighbour or, across a gap, as long as the rows around."""
    steps = rows.index.to_series().diff().shift(0 if ends else -1) / HOUR
    usual = steps.rolling(25, center=True, min_periods=1).median().clip(upper=1)
    return steps.where(steps < 1.5 * usual, usual)


def hourly_means(rows: pd.Series, ends: bool) -> pd.Series:
    """The mean of a rate in each hour, by the hour's start; NaN where less than half is known."""
    length = lengths_h(rows, ends).to_numpy()
    origin = rows.index[0].floor("h") - HOUR
    start = ((rows.index - origin) / HOUR).to_numpy() - length * ends
    corners = np.column_stack([start, start + length]).ravel()
    edges = np.arange(np.ceil(corners[-1]) + 1)

    def integral(rate: pd.Series) -> np.ndarray:
        parts = np.column_stack([np.zeros(len(rate)), rate * length]).ravel()
        return np.diff(np.interp(edges, corners, parts.cumsum()))

    known = integral(rows.notna())
    means = integral(rows.fillna(0)) / np.where(known > 0.499, known, np.nan)
    # Rounding removes the noise of the running sum, so that an hour of nothing stays zero.
    return pd.Series(means.round(8), pd.date_range(origin, periods=len(means), freq="h"))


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
    gaps = f"the first at {ring.index[places[missing].min()]:%d %b %H:%M}" if missing.any() else ""
    if missing.mean() > _MOST_MISSING:
        raise source.error(
            f"it has no value for {missing.sum()} of the {len(hours)} simulated hours, {gaps}. "
            f"Give a whole year: gaps are filled only up to {_MOST_MISSING:.0%}."
        )
    if gaps:
        source.notes.append(f"Filled {missing.sum()} h without a value ({gaps}) from nearby weeks.")
    if most := np.abs(turn).max():
        source.notes.append(
            f"Moved the file's days by up to {most} day{'s' * int(most > 1)}, so that its "
            "weekdays fall on the simulated ones."
        )
    return _filled(ring)[places]


def _last_year(source: Source, means: pd.Series) -> pd.Series:
    """Every hour of one year: the file's last, or the one that it starts."""
    known = means.dropna().index
    if known.empty:
        raise source.error("no hour has values for half of its length. Fill the empty rows.")
    start = max(known[0], (known[-1] + HOUR).floor("D") - _YEAR)
    index = pd.date_range(start, start + _YEAR, freq="h", inclusive="left")
    if start - known[0] >= _DAY:
        source.notes.append(f"Used the file's last year, {start:%d %b %Y} to {index[-1]:%d %b %Y}.")
    return means.reindex(index)


def _same_day(day: pd.Timestamp, first: pd.Timestamp) -> pd.Timestamp:
    """The day of that month and number in the year from `first`; 28 for a lacking 29 February."""
    year = first.year + ((day.month, day.day) < (first.month, first.day))
    return day + pd.DateOffset(year=year)


def _filled(ring: pd.Series) -> np.ndarray:
    """Fill gaps from the same hour of the nearest week; failing that, from the hours beside."""
    filled = ring
    for weeks in (1, -1, 2, -2, 3, -3):
        filled = filled.fillna(ring.shift(weeks * _WEEK_H))
    return filled.interpolate(limit_direction="both").to_numpy()
