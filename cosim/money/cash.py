"""The arithmetic of investment. A cash flow has the outlay at index 0, then one sum a year."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike


def yearly_yields(first_year: float, degradation_pct: ArrayLike, years: int) -> np.ndarray:
    """The yield in each year, for one rate of loss or for a rate in each year after the first."""
    kept = np.broadcast_to(1 - np.asarray(degradation_pct) / 100, years - 1)
    return first_year * np.concatenate([[1], np.cumprod(kept)])


def kept(degradation_pct: ArrayLike, life_years: ArrayLike, years: int) -> np.ndarray:
    """The share of their yield that modules keep in each year. New ones start afresh."""
    age_years = np.floor(np.arange(years) % np.asarray(life_years)[..., None])
    return (1 - np.asarray(degradation_pct)[..., None] / 100) ** age_years


def inflate(flows: np.ndarray, inflation_pct: float) -> np.ndarray:
    """A cash flow at today's prices, in the money of each year."""
    return flows * (1 + inflation_pct / 100) ** np.arange(len(flows))


def present_value(flows: np.ndarray, discount_rate_pct: float) -> float:
    return float(np.sum(flows / (1 + discount_rate_pct / 100) ** np.arange(len(flows))))


def real_rate_pct(nominal_pct: float, inflation_pct: float) -> float:
    return 100 * (nominal_pct - inflation_pct) / (100 + inflation_pct)


def irr_pct(flows: np.ndarray) -> list[float]:
    """Each discount rate above -90 % at which an outlay's present value is 0, from the lowest."""
    if flows[0] >= 0:
        return []
    roots = np.roots(flows)  # of 1 + rate
    return sorted(100 * (root.real - 1) for root in roots if root.imag == 0 and root.real > 0.1)


def payback_years(flows: np.ndarray) -> float:
    """The time from which the running sum stays positive, or NaN if it never or always does."""
    running = flows.cumsum()
    if not (behind := np.flatnonzero(running < -1e-9)).size or behind[-1] == len(flows) - 1:
        return math.nan
    return float(behind[-1] - running[behind[-1]] / flows[behind[-1] + 1])


@lru_cache(maxsize=256)
def renewals(life_years: float | None, years: int, first: int = 0) -> tuple[np.ndarray, float]:
    """How often a thing is bought in each year, and the share of its life that is left at the end.

    It is bought at `first` and whenever it wears out, and paid for at the end of that year.
    """
    (count,), (left,) = renewals_of(np.array([life_years or years]), years, first)
    count.flags.writeable = False
    return count, float(left) if life_years else 0.0


def renewals_of(lives_years: np.ndarray, years: int, first: int) -> tuple[np.ndarray, np.ndarray]:
    """`renewals`, with a row for each of these lives."""
    # Nothing is bought at the very end, and a rounding error moves nothing into the next year.
    until = np.minimum(np.arange(years + 1) + 1e-9, years - 1e-9)
    so_far = np.maximum(np.floor((until - first) / lives_years[:, None]) + 1, 0)
    left = (so_far[:, -1] - (years - first) / lives_years) * (first < years)
    return np.diff(so_far, prepend=0), left


def footprint_ratio(
    embodied: float, kwh: float, baseline_embodied: float, baseline_kwh: float
) -> float:
    """Embodied burden for each kWh of lifetime yield, relative to the baseline's."""
    if not (kwh and baseline_embodied):
        return math.nan
    return embodied / baseline_embodied * baseline_kwh / kwh
