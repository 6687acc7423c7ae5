"""The arithmetic of investment. A cash flow has the outlay at index 0, then one sum a year."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq


def yearly_yields(first_year: float, degradation_pct: ArrayLike, years: int) -> np.ndarray:
    """The yield in each year, for one rate of loss or for a rate in each year after the first."""
    kept = np.broadcast_to(1 - np.asarray(degradation_pct) / 100, years - 1)
    return first_year * np.concatenate([[1], np.cumprod(kept)])


def inflate(flows: np.ndarray, inflation_pct: float) -> np.ndarray:
    """A cash flow at today's prices, in the money of each year."""
    return flows * (1 + inflation_pct / 100) ** np.arange(len(flows))


def present_value(flows: np.ndarray, discount_rate_pct: float) -> float:
    return float(np.sum(flows / (1 + discount_rate_pct / 100) ** np.arange(len(flows))))


def irr_pct(flows: np.ndarray) -> float:
    """The highest discount rate at which the present value is 0, or NaN if there is none."""
    if flows[0] >= 0:
        return math.nan
    rates = 100 * (np.geomspace(0.1, 1000, 200) - 1)
    values = (flows / (1 + rates[:, None] / 100) ** np.arange(len(flows))).sum(axis=1)
    if not (gains := np.flatnonzero(values > 0)).size or gains[-1] == len(rates) - 1:
        return math.nan
    return brentq(lambda rate: present_value(flows, rate), *rates[gains[-1] : gains[-1] + 2])


def payback_years(flows: np.ndarray) -> float:
    """The outlay over the mean yearly sum, or NaN if the project ends first."""
    if flows[0] >= 0 or flows.sum() < 0:
        return math.nan
    return float(-flows[0] / flows[1:].mean())


def renewals(life_years: float, years: int) -> np.ndarray:
    """How often a thing is bought in each year: at the start, and whenever it wears out."""
    bought = np.arange(0, years, min(life_years, years))
    return np.bincount(np.ceil(bought).astype(int), minlength=years + 1).astype(float)


def footprint_ratio(
    embodied: float, kwh: float, baseline_embodied: float, baseline_kwh: float
) -> float:
    """Embodied burden for each kWh of lifetime yield, relative to the baseline's."""
    if not (kwh and baseline_embodied):
        return math.nan
    return embodied / baseline_embodied * baseline_kwh / kwh
