"""How long a table's rows last. A logger's step may be changed midway."""

import numpy as np
import pandas as pd

from cosim.io.timeseries.runs import repeat_counts

HOUR = pd.Timedelta(hours=1)
DAY = pd.Timedelta(days=1)
YEAR = pd.DateOffset(years=1)
_STEADY_ROWS = 6  # fewer equal steps in a row may be gaps


def usual_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    """The commonest time between rows, overlooking a clock's jitter of a few seconds."""
    steps = _steps(times)
    return HOUR if steps.empty else steps.mode()[0]


def row_steps_s(times: pd.DatetimeIndex, starts: bool = False) -> np.ndarray:
    """The step [s] at which each row was logged. A gap or a stray row doesn't change it.

    Where the step changes, it matters whether a time `starts` its row or ends it.
    """
    steps = _steps(times).dt.total_seconds()
    usual = max(steps.mode()[0], 1) if len(steps) else HOUR.total_seconds()
    seconds = steps.to_numpy()
    steady = steps.where((repeat_counts(seconds) >= _STEADY_ROWS) & (seconds >= 1))
    if steady.nunique() < 2:
        return np.full(len(times), usual)
    steady = steady.reindex(times.dropna().unique().sort_values()).shift(-1 if starts else 0)
    # The row across a pause belongs with those on its own side of it.
    steady = steady.ffill().bfill() if starts else steady.bfill().ffill()
    return steady.reindex(times).fillna(usual).to_numpy()


def row_durations_h(times: pd.DatetimeIndex, labels_end: bool) -> pd.Series:
    """How long [h] each of a meter's rows lasts, by its time. The times are sorted and unique.

    That is the time to its neighbour or, across a gap, the median of the rows around it. Unlike
    the nominal interval it follows irregular readings, so that no metered energy is lost.
    """
    steps_h = times.to_series().diff().shift(0 if labels_end else -1) / HOUR
    median_h = steps_h.rolling(25, center=True, min_periods=1).median().clip(upper=1)
    return steps_h.where(steps_h < 1.5 * median_h, median_h)


def _steps(times: pd.DatetimeIndex) -> pd.Series:
    """The time since the row before, by each time but the first."""
    steps = times.dropna().unique().sort_values().to_series().diff().iloc[1:]
    return steps.dt.round("min") if steps.dt.total_seconds().median() > 45 else steps
