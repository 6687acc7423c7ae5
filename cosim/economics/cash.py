"""Discounted cash flow arithmetic. A cash flow has the investment, then each year's amount."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike


def yearly_yields(first_year: float, degradation_pct: ArrayLike, years: int) -> np.ndarray:
    """Return the yield in each year, in the unit of `first_year`.

    `degradation_pct` [%/year] is one rate, or a rate for each year after the first.
    """
    retained = np.broadcast_to(1 - np.asarray(degradation_pct) / 100, years - 1)
    return first_year * np.concatenate([[1], np.cumprod(retained)])


def degradation_factors(
    degradation_pct: ArrayLike, life_years: ArrayLike, years: int
) -> np.ndarray:
    """Return the fraction of their initial yield that modules give in each year [-].

    They degrade by `degradation_pct` [%/year], and are replaced by new ones after `life_years`.
    """
    age_years = np.floor(np.arange(years) % np.asarray(life_years)[..., None])
    return (1 - np.asarray(degradation_pct)[..., None] / 100) ** age_years


def inflate(flows: np.ndarray, inflation_pct: float) -> np.ndarray:
    """Convert a cash flow at today's prices to nominal sums, with `inflation_pct` [%/year]."""
    return flows * (1 + inflation_pct / 100) ** np.arange(len(flows))


def present_value(flows: np.ndarray, discount_rate_pct: float) -> float:
    """Return the present value of a cash flow at a discount rate [%/year]."""
    return float(np.sum(flows / (1 + discount_rate_pct / 100) ** np.arange(len(flows))))


def real_rate_pct(nominal_pct: float, inflation_pct: float) -> float:
    """Convert a nominal rate to a real one [%/year], by the Fisher equation."""
    return 100 * (nominal_pct - inflation_pct) / (100 + inflation_pct)


def irr_pct(flows: np.ndarray) -> list[float]:
    """Return each internal rate of return above -90 % [%], from the lowest.

    A cash flow that doesn't start with an investment has none.
    """
    if flows[0] >= 0:
        return []
    roots = np.roots(flows)  # each is 1 + rate
    return sorted(100 * (root.real - 1) for root in roots if root.imag == 0 and root.real > 0.1)


def payback_years(flows: np.ndarray) -> float:
    """Return the payback time [years], after which the cumulative cash flow stays positive.

    It is NaN if the cumulative cash flow ends negative, or is never negative.
    """
    cumulative = flows.cumsum()
    in_deficit = np.flatnonzero(cumulative < -1e-9)
    if not in_deficit.size or in_deficit[-1] == len(flows) - 1:
        return math.nan
    return float(in_deficit[-1] - cumulative[in_deficit[-1]] / flows[in_deficit[-1] + 1])


@lru_cache(maxsize=256)
def replacement_schedule(
    life_years: float | None, years: int, first_year: int = 0
) -> tuple[np.ndarray, float]:
    """Return the number of purchases in each year, and the fraction of life left at the end.

    An item is bought in year `first_year` and replaced whenever it wears out, and is paid for at
    the end of that year. With no `life_years` it is bought once and has no residual value.
    """
    (count,), (life_left,) = replacement_schedules(
        np.array([life_years or years]), years, first_year
    )
    count.flags.writeable = False
    return count, float(life_left) if life_years else 0.0


def replacement_schedules(
    lives_years: np.ndarray, years: int, first_year: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return `replacement_schedule` for many service lives at once, with a row for each."""
    # Nothing is bought at the very end, and a rounding error moves nothing into the next year.
    until = np.minimum(np.arange(years + 1) + 1e-9, years - 1e-9)
    bought_so_far = np.maximum(np.floor((until - first_year) / lives_years[:, None]) + 1, 0)
    life_left = np.zeros(len(lives_years))
    if first_year < years:
        life_left = bought_so_far[:, -1] - (years - first_year) / lives_years
    return np.diff(bought_so_far, prepend=0), life_left


def footprint_ratio(
    embodied: float, kwh: float, baseline_embodied: float, baseline_kwh: float
) -> float:
    """Return the embodied burden per kWh of lifetime yield, relative to the baseline's [-]."""
    if not (kwh and baseline_embodied):
        return math.nan
    return embodied / baseline_embodied * baseline_kwh / kwh
