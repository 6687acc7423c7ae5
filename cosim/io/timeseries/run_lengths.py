"""Run lengths: how many consecutive elements of an array are alike."""

import numpy as np


def run_lengths(marked: np.ndarray) -> np.ndarray:
    """For each element, the length of the run of marked ones that it is in; 0 if unmarked."""
    runs = np.cumsum(~marked)
    return np.where(marked, np.bincount(runs, weights=marked)[runs], 0).astype(int)


def repeat_counts(values: np.ndarray) -> np.ndarray:
    """For each element, the length of the run of equal values that it is in."""
    runs = np.cumsum(np.diff(values, prepend=np.nan) != 0)
    return np.bincount(runs)[runs]
