"""How long the rows of a time series last. The interval may change within a file.

There are two answers, because a late row means different things. A weather logger averages or sums
over its set interval whenever it writes the row, so `logging_intervals_s` ignores irregular times.
A meter counts all the energy since its last reading, so `row_durations_h` follows them.
"""

import numpy as np
import pandas as pd

from cosim.io.timeseries.run_lengths import repeat_counts

HOUR = pd.Timedelta(hours=1)
DAY = pd.Timedelta(days=1)
YEAR = pd.DateOffset(years=1)
_STEADY_ROWS = 6  # a shorter run of equal intervals may be gaps


def dominant_interval(times: pd.DatetimeIndex) -> pd.Timedelta:
    """The most common time between rows, ignoring a few seconds of jitter; an hour by default."""
    return _most_common(_steps(times))


def logging_intervals_s(times: pd.DatetimeIndex, starts: bool = False) -> np.ndarray:
    """The nominal logging interval [s] of each row, which gaps and stray rows don't change.

    `starts` is true if a timestamp marks its row's start. That matters where the interval changes.
    """
    steps = _steps(times)
    dominant_s = max(_most_common(steps).total_seconds(), 1)
    steps_s = steps.dt.total_seconds()
    seconds = steps_s.to_numpy()
    steady = steps_s.where((repeat_counts(seconds) >= _STEADY_ROWS) & (seconds >= 1))
    if steady.nunique() < 2:
        return np.full(len(times), dominant_s)
    steady = steady.reindex(times.dropna().unique().sort_values()).shift(-1 if starts else 0)
    # A row next to a gap takes the interval of the rows on its own side of the gap.
    steady = steady.ffill().bfill() if starts else steady.bfill().ffill()
    return steady.reindex(times).fillna(dominant_s).to_numpy()


def row_durations_h(times: pd.DatetimeIndex, labels_end: bool) -> pd.Series:
    """How long [h] each of a meter's rows lasts, by its time. The times are sorted and unique.

    That is the time to its neighbour or, across a gap, the median of the rows around it.
    """
    steps_h = times.to_series().diff().shift(0 if labels_end else -1) / HOUR
    median_h = steps_h.rolling(25, center=True, min_periods=1).median().clip(upper=1)
    return steps_h.where(steps_h < 1.5 * median_h, median_h)


def _most_common(steps: pd.Series) -> pd.Timedelta:
    return HOUR if steps.empty else steps.mode()[0]


def _steps(times: pd.DatetimeIndex) -> pd.Series:
    """The time since the previous row, indexed by every distinct time but the first."""
    steps = times.dropna().unique().sort_values().to_series().diff().iloc[1:]
    return steps.dt.round("min") if steps.dt.total_seconds().median() > 45 else steps
