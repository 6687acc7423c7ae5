"""How long a table's rows last. A logger's step may be changed midway."""

import numpy as np
import pandas as pd

HOUR = pd.Timedelta(hours=1)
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
    runs = np.cumsum(np.diff(seconds, prepend=np.nan) != 0)
    steady = steps.where((np.bincount(runs)[runs] >= _STEADY_ROWS) & (seconds >= 1))
    if steady.nunique() < 2:
        return np.full(len(times), usual)
    steady = steady.reindex(times.dropna().unique().sort_values()).shift(-1 if starts else 0)
    # The row across a pause belongs with those on its own side of it.
    steady = steady.ffill().bfill() if starts else steady.bfill().ffill()
    return steady.reindex(times).fillna(usual).to_numpy()


def _steps(times: pd.DatetimeIndex) -> pd.Series:
    """The time since the row before, by each time but the first."""
    steps = times.dropna().unique().sort_values().to_series().diff().iloc[1:]
    return steps.dt.round("min") if steps.dt.total_seconds().median() > 45 else steps
