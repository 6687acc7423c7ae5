"""Fill the gaps in hourly series, from the daily or the weekly cycle.

Weather changes smoothly from hour to hour and from day to day, so its gaps are interpolated. Loads
and prices jump with the working day and week, so theirs are copied from a nearby week.
"""

import numpy as np
import pandas as pd

from cosim.io.timeseries.run_lengths import run_lengths

SHORT_GAP_H = 6
WEEK_H = 7 * 24
MAX_GAP_H = WEEK_H
MAX_MISSING_SHARE = 0.25


def fill_gaps(values: np.ndarray) -> np.ndarray:
    """Fill gaps in hourly weather of whole days. Gaps over `MAX_GAP_H` stay NaN.

    Short gaps are interpolated linearly, and longer ones between the same hour of the days around.
    """
    gap_lengths = run_lengths(np.isnan(values))
    if not gap_lengths.any() or gap_lengths.all():
        return values
    linear = pd.Series(values).interpolate(limit_direction="both").to_numpy()
    days = pd.DataFrame(np.where(gap_lengths <= SHORT_GAP_H, linear, np.nan).reshape(-1, 24))
    same_hour = days.interpolate(limit_direction="both").to_numpy().ravel()
    return np.where(
        gap_lengths > MAX_GAP_H, np.nan, np.where(np.isnan(same_hour), linear, same_hour)
    )


def fill_from_nearby_weeks(hourly: pd.Series) -> np.ndarray:
    """Fill a load's or price's gaps from the same hour of the nearest week, or else interpolate."""
    filled = hourly
    for weeks in (1, -1, 2, -2, 3, -3):
        filled = filled.fillna(hourly.shift(weeks * WEEK_H))
    return filled.interpolate(limit_direction="both").to_numpy()
