"""Convert a station's rain reports, which mix hourly depths with 3, 6 or 24-hour totals."""

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode

_MAX_SPAN_H = 48  # more is a code for "missing"


def hourly_rain(depth: np.ndarray, span_h: np.ndarray, notes: list[Note]) -> np.ndarray:
    """The rain [mm] in each hour, where each row's `depth` fell in the `span_h` up to its end.

    The part of a total that shorter reports don't account for is spread over the unreported hours.
    """
    depth = _in_millimetres(depth, notes)
    is_sum = (span_h > 1) & (span_h <= _MAX_SPAN_H) & (depth >= 0)
    # The same span in every row is a default of the program that wrote the file.
    if not (is_sum & (depth > 0)).any() or (is_sum.all() and np.ptp(span_h) == 0):
        return depth
    rain = np.where(is_sum, 0.0, depth)
    reported = ~is_sum & (span_h == 1) & (rain >= 0)
    for position in sorted(
        np.flatnonzero(is_sum & (depth > 0)).tolist(), key=lambda position: span_h[position]
    ):
        hours = np.arange(max(position + 1 - int(span_h[position]), 0), position + 1)
        remainder_mm = depth[position] - np.nansum(rain[hours].clip(min=0))
        if remainder_mm > 0.005:
            # The rest more likely fell in hours that shorter totals have already shown to be wet.
            unreported = hours[~reported[hours]]
            wet = unreported[rain[unreported] > 0]
            unreported = wet if len(wet) else unreported
            rain[unreported] = np.nan_to_num(rain[unreported]).clip(min=0) + remainder_mm / len(
                unreported
            )
    notes.append(Note(WeatherCode.RAIN_SUMS_SPREAD, sums=(is_sum & (depth > 0)).sum()))
    return rain


def _in_millimetres(depth: np.ndarray, notes: list[Note]) -> np.ndarray:
    """Detect and convert tenths of a millimetre, which some published years have.

    A gauge that counts hundredths of an inch then reports 3, 5, 8 and 10.
    """
    tips, between = np.isin(depth, (3, 5)).sum(), np.isin(depth, (1, 2, 4)).sum()
    if tips < max(20, 3 * between) or (depth[depth > 0] % 1).any():
        return depth
    notes.append(Note(WeatherCode.RAIN_IN_TENTHS))
    return np.where(depth > 0, depth / 10, depth)
