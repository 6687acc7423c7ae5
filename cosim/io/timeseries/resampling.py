"""Resample rows at any time step to hours, each labelled by its start.

Loads and prices are split between hours by overlap, because a bill needs their energy conserved.
Weather rows stay whole: an hour's GHI, DNI and DHI must come from the same rows to agree, and
readings such as temperature or wind direction can't be split.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cosim.io.timeseries.row_intervals import HOUR, row_durations_h


def hourly_by_overlap(rate: pd.Series, labels_end: bool) -> pd.Series:
    """The hourly mean of a rate, such as a load; NaN where less than half an hour is known.

    A row that straddles two hours is shared between them, so its energy is conserved.
    """
    duration_h = row_durations_h(rate.index, labels_end).to_numpy()
    origin = rate.index[0].floor("h") - HOUR
    start_h = ((rate.index - origin) / HOUR).to_numpy() - duration_h * labels_end
    row_edges_h = np.column_stack([start_h, start_h + duration_h]).ravel()
    hour_edges_h = np.arange(np.ceil(row_edges_h[-1]) + 1)

    def hourly_integral(values: pd.Series) -> np.ndarray:
        increments = np.column_stack([np.zeros(len(values)), values * duration_h]).ravel()
        return np.diff(np.interp(hour_edges_h, row_edges_h, increments.cumsum()))

    known_h = hourly_integral(rate.notna())
    means = hourly_integral(rate.fillna(0)) / np.where(known_h > 0.499, known_h, np.nan)
    # Rounding removes the noise of the cumulative sum, so that an hour of zeros stays zero.
    return pd.Series(means.round(8), pd.date_range(origin, periods=len(means), freq="h"))


def hourly_by_midpoint(
    rows: pd.DataFrame, intervals: pd.TimedeltaIndex, means: Sequence[str], sums: Sequence[str]
) -> pd.DataFrame:
    """Hourly weather from rows that are labelled by their end, and last `intervals`.

    Each row goes to the hour that holds its midpoint. The columns in `means` are averaged, and
    those in `sums` added up. The others keep their last reading, as an EPW's do.
    """
    starts = (rows.index - intervals / 2).floor("h")
    by_hour = rows.groupby(starts)
    hourly = by_hour.last()
    averaged = rows.columns.intersection(means)
    weights_h = rows[averaged].notna().mul((intervals / HOUR).to_numpy(), axis=0)
    known_h = weights_h.groupby(starts).sum()
    # The mean irradiance of half an hour or less would misplace the sun.
    hourly[averaged] = (rows[averaged] * weights_h).groupby(starts).sum() / known_h.where(
        known_h > 0.501
    )
    for name in rows.columns.intersection(sums):
        hourly[name] = by_hour[name].sum(min_count=1)
    return hourly
