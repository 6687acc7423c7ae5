"""Fill the gaps in an hourly series of whole days."""

import numpy as np
import pandas as pd

SHORT_GAP_H = 6
MAX_GAP_H = 7 * 24
MAX_MISSING_SHARE = 0.25


def run_lengths(marked: np.ndarray) -> np.ndarray:
    """For each element, the length of the run of marked ones that it is in; 0 if unmarked."""
    runs = np.cumsum(~marked)
    return np.where(marked, np.bincount(runs, weights=marked)[runs], 0).astype(int)


def fill_gaps(values: np.ndarray) -> np.ndarray:
    """Bridge short gaps with a line, and longer ones from the same hour of the days around.

    Gaps over `MAX_GAP_H` stay NaN.
    """
    lengths = run_lengths(np.isnan(values))
    if not lengths.any() or lengths.all():
        return values
    line = pd.Series(values).interpolate(limit_direction="both").to_numpy()
    days = pd.DataFrame(np.where(lengths <= SHORT_GAP_H, line, np.nan).reshape(-1, 24))
    same_hour = days.interpolate(limit_direction="both").to_numpy().ravel()
    return np.where(lengths > MAX_GAP_H, np.nan, np.where(np.isnan(same_hour), line, same_hour))
