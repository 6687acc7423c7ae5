"""Counters that run on or start again, where one expects each row's own amount."""

import numpy as np
import pandas as pd

_HOUR = pd.Timedelta(hours=1)
_DRIZZLE_MM_H = 1.0


def is_running_total(amounts: pd.Series, step: pd.Timedelta) -> bool:
    """Whether amounts, in order of time and with no NaN, only rise until they start again."""
    values, times = amounts.to_numpy(), pd.DatetimeIndex(amounts.index)[1:]
    change = np.diff(values)
    rises, falls = change > 0, change < 0
    resets = values[1:] < values[:-1] / 2
    if not (rises | falls).any():  # a gauge in a dry spell, or a test's steady rain
        return len(values) > 1 and values[0] * (_HOUR / step) > _DRIZZLE_MM_H
    minutes = (times.hour * 60 + times.minute).to_numpy()
    for period in (60, 1440) if step <= _HOUR / 3 else (1440,):
        slack = 60 if period == 1440 else 0  # for summer time
        at_reset = _near_commonest(minutes % period, falls, period, slack + step.seconds / 120)
        # A sum that was spread over its hours changes only where it would start again.
        if falls.sum() >= 2 and at_reset[rises | falls].mean() > 0.9 and rises.any():
            return False
        on_time = falls.any() and at_reset[falls].mean() >= 0.8
        long_h = _longest_hold(values) * step / _HOUR
        if on_time and ((falls.sum() >= 3 and rises.sum() >= 3 * falls.sum()) or long_h >= 6):
            return bool(rises.any() or long_h >= 6)
    # Real rain soon stops or halves. A weighing gauge trembles, but by little.
    wet_h = (values > 0).sum() * step / _HOUR
    trembles = -change[falls & ~resets].sum() < 0.002 * values.sum()
    return bool(trembles and wet_h / (resets.sum() + 1) >= (24 if falls.any() else 6))


def amounts_of(totals: pd.Series) -> pd.Series:
    """What each row adds to a running total. The first row's is unknown, and taken as 0."""
    values = totals.to_numpy().copy()
    # A logger that drops out reads 0, and then comes back where it was.
    held = totals.where(totals > 0)
    before, after = held.ffill().to_numpy(), held.bfill().to_numpy()
    dropout = (values == 0) & (after >= before) & (after < 1.1 * before) & (before > 20)
    values[dropout] = before[dropout]
    runs = np.cumsum(np.r_[False, values[1:] < values[:-1] / 2])
    highest = pd.Series(values).groupby(runs).cummax()
    added = highest.groupby(runs).diff().fillna(highest.where(runs > 0, 0.0))
    return pd.Series(added.to_numpy(), totals.index)


def _near_commonest(minutes: np.ndarray, marked: np.ndarray, period: int, by: float) -> np.ndarray:
    commonest = np.bincount(minutes[marked], minlength=1).argmax()
    return np.abs((minutes - commonest + period / 2) % period - period / 2) <= by


def _longest_hold(values: np.ndarray) -> int:
    """The most rows in a row that have the same amount above 0."""
    runs = np.cumsum(np.diff(values, prepend=np.nan) != 0)
    return int(np.bincount(runs[values > 0], minlength=1).max())
