"""Overheating, by the adaptive limit of EN 16798-1:2019 for category II."""

import numpy as np
from scipy.signal import lfilter

from cosim.constants import HOUR_S
from cosim.weather.timeline import Timeline

MEMORY = 0.8  # the weight of the days before yesterday, as the standard recommends
VALID_RANGE_C = (10.0, 30.0)
CATEGORY_II_K = 3.0


def running_mean(daily_means: np.ndarray) -> np.ndarray:
    """The outdoor running mean temperature [°C] on each day of a year that repeats."""
    days_before = np.roll(np.tile(daily_means, 2), 1)  # the first year only starts it off
    return lfilter([1 - MEMORY], [1, -MEMORY], days_before)[len(daily_means) :]


def upper_limit(running_mean_c: np.ndarray) -> np.ndarray:
    """The highest acceptable operative temperature [°C]. Outside its range, the limit is level."""
    return 0.33 * np.clip(running_mean_c, *VALID_RANGE_C) + 18.8 + CATEGORY_II_K


def summarize(
    temp_operative: np.ndarray, occupied: np.ndarray | None, timeline: Timeline
) -> dict[str, float]:
    """The summary's columns on comfort, from the steps after the lead-in."""
    daily_means = timeline.weather.data["temp_air"].to_numpy().reshape(-1, 24).mean(axis=1)
    days = timeline.day_of_year[timeline.lead_in_days :] - 1
    limit = np.repeat(upper_limit(running_mean(daily_means))[days], timeline.steps_per_day)
    hours = (temp_operative > limit) * (timeline.step_s / HOUR_S)
    return {
        "overheating_hours": hours.sum(),
        "overheating_occupied_hours": np.nan if occupied is None else (hours * occupied).sum(),
        "overheating_degree_hours": (hours * (temp_operative - limit)).sum(),
        "temp_operative_max_c": temp_operative.max(),
    }
