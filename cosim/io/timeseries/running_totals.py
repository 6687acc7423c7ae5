"""Counters that run on or start again, where one expects each row's own amount.

The amounts are in order of time, and have no NaN.
"""

import numpy as np
import pandas as pd

from cosim.io.timeseries.row_intervals import HOUR, row_durations_h
from cosim.io.timeseries.runs import repeat_counts

_DRIZZLE_MM_H = 1.0
_HOUR_MIN, _DAY_MIN = 60, 1440


def is_running_total(amounts: pd.Series, step: pd.Timedelta) -> bool:
    """Whether the amounts only rise until they start again."""
    values, minutes = amounts.to_numpy(), _minutes(amounts)[1:]
    change = np.diff(values)
    rises, falls = change > 0, change < 0
    if not (rises | falls).any():  # a gauge in a dry spell, or a test's steady rain
        return len(values) > 1 and values[0] * (HOUR / step) > _DRIZZLE_MM_H
    if cycle := _cycle(amounts, step):
        period, minute = cycle
        held_h = repeat_counts(values)[values > 0].max(initial=0) * step / HOUR
        if rises.any() and _is_near(minutes[rises], minute, period).mean() > 0.9:
            return False  # a sum that was spread over its rows
        if falls.sum() >= 3 and len(set(minutes[rises] % period)) > 2:
            return bool(held_h >= 6 or rises.sum() >= 2 * falls.sum() or period == _HOUR_MIN)
        if period == _DAY_MIN and _is_near(np.zeros(1), minute, period)[0] and held_h >= 3:
            return True
        is_steady_shower = rises.sum() <= falls.sum() and values.max() > 1
        if held_h >= 6 and not is_steady_shower:
            return True
    # Real rain soon stops or halves. A weighing gauge trembles, but by little.
    halves = values[1:] < values[:-1] / 2
    wet_h = (values > 0).sum() * step / HOUR
    only_trembles = -change[falls & ~halves].sum() < 0.002 * values.sum()
    return bool(only_trembles and wet_h / (halves.sum() + 1) >= (12 if falls.any() else 4))


def may_start_again(rain_mm: pd.Series, step: pd.Timedelta) -> bool:
    """Whether a few showers could as well be a counter's, and would then be much less rain."""
    values = rain_mm.to_numpy()
    rises, minutes = np.diff(values), _minutes(rain_mm)[1:]
    at = minutes[rises < 0]
    # A counter starts again on the hour, which shows in that row or the next.
    if (at % _HOUR_MIN > step / HOUR * _HOUR_MIN).any():
        return False
    for period in (_DAY_MIN, _HOUR_MIN) if step <= HOUR / 2 else (_DAY_MIN,):
        if len(set(at % period)) <= 1:
            counted = np.where(np.isin(minutes % period, at % period), values[1:], rises).sum()
            return bool(values.sum() > max(1.1 * counted, counted + 0.5))
    return False


def amounts_of(totals: pd.Series, step: pd.Timedelta) -> pd.Series:
    """What each row adds to a running total. The first row's is unknown, and taken as 0."""
    values, minutes = totals.to_numpy().copy(), _minutes(totals)
    falls = np.diff(values) < 0
    cycle = _cycle(totals, step)
    if cycle and falls.sum() >= 3 and (values[1:][falls] < values[:-1][falls] / 2).mean() > 0.3:
        period, minute = cycle
        is_strict = (minutes[1:][falls] % period == minute).all()
        # It may start again with more than it had, but a monthly one doesn't do so each day.
        turns = np.diff((minutes - minute) // period) > 0
        is_each = 2 * (falls & turns).sum() > (turns & (values[:-1] > 0)).sum()
        starts = falls | (turns & is_strict & is_each)
    else:
        # A logger that drops out reads 0, and then comes back where it was.
        held = totals.where(totals > 0)
        before, after = held.ffill().to_numpy(), held.bfill().to_numpy()
        dropout = (values == 0) & (after >= before) & (after < 1.1 * before) & (before > 20)
        values[dropout] = before[dropout]
        starts = values[1:] < values[:-1] / 2
    runs = np.cumsum(np.r_[False, starts])
    highest = pd.Series(values).groupby(runs).cummax()
    added = highest.groupby(runs).diff().fillna(highest.where(runs > 0, 0.0))
    return pd.Series(added.to_numpy(), totals.index)


def _cycle(amounts: pd.Series, step: pd.Timedelta) -> tuple[int, int] | None:
    """An hour or a day [min], and the minute in it, if that is when the amounts fall."""
    at = _minutes(amounts)[1:][np.diff(amounts.to_numpy()) < 0]
    for period in (_DAY_MIN, _HOUR_MIN) if step <= HOUR / 2 else (_DAY_MIN,):
        minute = int(np.bincount(at % period, minlength=1).argmax())
        by_steps = (np.diff(at) < period / 2).sum() > 0.2 * at.size
        if at.size and not by_steps and _is_near(at, minute, period).mean() >= 0.8:
            return period, minute
    return None


def _minutes(amounts: pd.Series) -> np.ndarray:
    """Since 1970, by the rows' own clock."""
    times = pd.DatetimeIndex(amounts.index).tz_localize(None)
    return times.to_numpy().astype("datetime64[m]").astype(np.int64)


def _is_near(minutes: np.ndarray, minute: int, period: int) -> np.ndarray:
    """Round the clock; in a day, within the hour of summer time."""
    apart = np.abs((minutes - minute + period / 2) % period - period / 2)
    return apart <= (65 if period == _DAY_MIN else 1)


def meter_increments(readings: pd.Series) -> pd.Series:
    """The energy from each reading to the next; NaN across a gap, a reset or a dropout."""
    readings = readings.dropna()
    rises = readings.diff().shift(-1)
    steps_h = readings.index.to_series().diff().shift(-1) / HOUR
    fell = rises < 0
    beside_fall = fell | fell.shift(1, fill_value=False) | fell.shift(-1, fill_value=False)
    # A meter that reads 0 for a while jumps back afterwards.
    jump = (readings == 0) & fell.cummax()
    return rises.mask(
        beside_fall | jump | (steps_h > row_durations_h(readings.index, labels_end=False))
    )


def share_rising(rows: pd.Series) -> float:
    """The share of the changes that are rises; 0 if there are too few to tell."""
    changes = rows.dropna().diff().dropna()
    changes = changes[changes != 0]
    return float((changes > 0).mean()) if len(changes) > 50 else 0.0


def undo_daily_accumulation(hourly: pd.DataFrame) -> pd.DataFrame | None:
    """Hourly amounts from totals that restart with the row of 01:00, or None if they don't.

    The columns accumulate together, as ERA5-Land's do, so one that shows it settles all.
    """
    is_first = hourly.index.hour == 1
    rises = hourly.diff()
    if not ((rises[~is_first].min() > -0.01) & (rises[is_first].min() < -0.01)).any():
        return None
    rises.loc[is_first] = hourly[is_first]
    return rises
