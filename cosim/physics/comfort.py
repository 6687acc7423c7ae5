"""The adaptive comfort limit of EN 16798-1:2019, for category II."""

import numpy as np

MEMORY = 0.8  # the weight of each earlier day against the next, as the standard recommends
VALID_RANGE_C = (10.0, 30.0)
CATEGORY_II_K = 3.0


def running_mean(daily_means: np.ndarray) -> np.ndarray:
    """The outdoor running mean temperature [°C] on each day of a year that repeats."""
    days = np.arange(len(daily_means))
    return daily_means[days[:, None] - 1 - days] @ ((1 - MEMORY) * MEMORY**days)


def upper_limit(running_mean_c: np.ndarray) -> np.ndarray:
    """The highest acceptable operative temperature [°C]. Outside its range, the limit is level."""
    return 0.33 * np.clip(running_mean_c, *VALID_RANGE_C) + 18.8 + CATEGORY_II_K
