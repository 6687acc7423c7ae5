"""The adaptive comfort limit of EN 16798-1:2019, for category II."""

import numpy as np

ALPHA = 0.8  # the weight of each day relative to the following one, as the standard recommends
VALID_RANGE_C = (10.0, 30.0)  # of the running mean temperature
CATEGORY_II_K = 3.0  # the allowed rise above the comfort temperature


def running_mean_temperature(daily_means: np.ndarray) -> np.ndarray:
    """Return each day's outdoor running mean temperature [°C], from a year of daily means [°C].

    The year is taken to repeat, so the first days look back at the last.
    """
    days = np.arange(len(daily_means))
    return daily_means[days[:, None] - 1 - days] @ ((1 - ALPHA) * ALPHA**days)


def upper_comfort_limit(running_mean_c: np.ndarray) -> np.ndarray:
    """Return the highest acceptable operative temperature [°C] for an outdoor running mean [°C].

    Outside the standard's range of running means, the limit stays constant.
    """
    return 0.33 * np.clip(running_mean_c, *VALID_RANGE_C) + 18.8 + CATEGORY_II_K
