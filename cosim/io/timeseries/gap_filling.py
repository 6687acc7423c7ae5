"""Fill the gaps in hourly series, from the daily or the weekly cycle."""

import numpy as np
import pandas as pd

from cosim.io.timeseries.runs import run_lengths

SHORT_GAP_H = 6
WEEK_H = 7 * 24
MAX_GAP_H = WEEK_H
MAX_MISSING_SHARE = 0.25


def fill_gaps(values: np.ndarray) -> np.ndarray:
    """Fill gaps in hourly weather of whole days. Gaps over `MAX_GAP_H` stay NaN.

    Short gaps are interpolated linearly, and longer ones between the same hour of the days around.
    """
    lengths = run_lengths(np.isnan(values))
    if not lengths.any() or lengths.all():
        return values
    line = pd.Series(values).interpolate(limit_direction="both").to_numpy()
    days = pd.DataFrame(np.where(lengths <= SHORT_GAP_H, line, np.nan).reshape(-1, 24))
    same_hour = days.interpolate(limit_direction="both").to_numpy().ravel()
    return np.where(lengths > MAX_GAP_H, np.nan, np.where(np.isnan(same_hour), line, same_hour))


def fill_from_nearby_weeks(hourly: pd.Series) -> np.ndarray:
    """Fill gaps from the same hour of the nearest week, or else by linear interpolation.

    For loads and prices, which follow the working week.
    """
    filled = hourly
    for weeks in (1, -1, 2, -2, 3, -3):
        filled = filled.fillna(hourly.shift(weeks * WEEK_H))
    return filled.interpolate(limit_direction="both").to_numpy()
