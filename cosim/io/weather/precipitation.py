"""Rain as stations report it: hourly depths among sums over 3, 6 or 24 hours."""

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode

_MAX_SPAN_H = 48  # more is a code for "missing"


def count_once(depth: np.ndarray, span_h: np.ndarray, notes: list[Note]) -> np.ndarray:
    """Each hour's rain [mm], from hourly rows whose `depth` fell in the `span_h` up to their end.

    What a sum holds beyond the shorter ones within it is shared by the hours with no report of
    their own.
    """
    depth = _in_millimetres(depth, notes)
    is_sum = (span_h > 1) & (span_h <= _MAX_SPAN_H) & (depth >= 0)
    # The same span in every row is a writer's habit, not a station's report.
    if not (is_sum & (depth > 0)).any() or (is_sum.all() and np.ptp(span_h) == 0):
        return depth
    rain = np.where(is_sum, 0.0, depth)
    reported = ~is_sum & (span_h == 1) & (rain >= 0)
    for at in sorted(np.flatnonzero(is_sum & (depth > 0)).tolist(), key=lambda at: span_h[at]):
        hours = np.arange(max(at + 1 - int(span_h[at]), 0), at + 1)
        rest = depth[at] - np.nansum(rain[hours].clip(min=0))
        if rest > 0.005:
            # Where shorter sums have placed rain, more of it is likelier than in the dry hours.
            free = hours[~reported[hours]]
            wet = free[rain[free] > 0]
            free = wet if len(wet) else free
            rain[free] = np.nan_to_num(rain[free]).clip(min=0) + rest / len(free)
    notes.append(Note(WeatherCode.RAIN_SUMS_SPREAD, sums=(is_sum & (depth > 0)).sum()))
    return rain


def _in_millimetres(depth: np.ndarray, notes: list[Note]) -> np.ndarray:
    """Some published years give tenths. A gauge's hundredths of an inch are then 3, 5, 8, 10."""
    tips, between = np.isin(depth, (3, 5)).sum(), np.isin(depth, (1, 2, 4)).sum()
    if tips < max(20, 3 * between) or (depth[depth > 0] % 1).any():
        return depth
    notes.append(Note(WeatherCode.RAIN_IN_TENTHS))
    return np.where(depth > 0, depth / 10, depth)
