"""Whether a case buys a roof coating, and how soiling and washing change its reflectance."""

import numpy as np

from cosim.scenario import Scenario

RATING_AGE_YEARS = 3
# Most of the loss comes in the first year, and little after the second (Bretz and Akbari, 1997).
SOILING_TIME_CONSTANT_YEARS = 0.5  # an assumption that gives this behaviour
_SAMPLES_PER_YEAR = 48


def title_24_aged_reflectance(solar_reflectance: float) -> float:
    """Estimate a field-applied coating's three-year reflectance [-], by California's Title 24."""
    return 0.2 + 0.65 * (solar_reflectance - 0.2)


def is_coated(scenario: Scenario, baseline: Scenario) -> bool:
    """Return whether the case's roof finish differs from the existing roof's.

    Properties that are given for an uncoated baseline describe the existing roof. The exception is
    `roof.solar_reflectance` when `roof.existing_reflectance` is given too.
    """
    if not scenario.roof.is_bare:
        return True
    existing = baseline.roof
    if not existing.is_bare:
        unset = dict.fromkeys(("solar_reflectance", "emittance", "thickness_m"))
        existing = scenario.roof.model_copy(update=unset)
    elif existing.existing_reflectance is not None:
        existing = existing.model_copy(update={"solar_reflectance": None})
    return _roof_finish(scenario) != _roof_finish(scenario.model_copy(update={"roof": existing}))


def aged_reflectance(scenario: Scenario, baseline: Scenario) -> float | None:
    """Return the coating's solar reflectance after three years [-], or None if it doesn't age."""
    new = _roof_finish(scenario)[0]
    if new is None or not (scenario.roof.ageing and is_coated(scenario, baseline)):
        return None
    rated = scenario.coating.aged_reflectance
    aged = round(title_24_aged_reflectance(new), 9) if rated is None else rated
    return None if aged == new else aged


def yearly_soiling(
    years: int, life_years: float, wash_years: float | None, recovery: float
) -> np.ndarray:
    """Return each project year's mean soiling of a coating, from new (0) to aged (1).

    The coating is replaced after `life_years`. Every `wash_years`, a washing removes the fraction
    `recovery` of the soiling.
    """
    age = ((np.arange(years * _SAMPLES_PER_YEAR) + 0.5) / _SAMPLES_PER_YEAR) % life_years
    soiled = _soiling_curve(age)
    if wash_years:
        since_washing = age % wash_years
        left_by_washing = (1 - recovery) * _soiling_curve(age - since_washing)
        soiled = left_by_washing + (1 - left_by_washing) * _soiling_curve(since_washing)
    return np.minimum(soiled / _soiling_curve(RATING_AGE_YEARS), 1).reshape(years, -1).mean(axis=1)


def washing_schedule(years: int, life_years: float, wash_years: float) -> np.ndarray:
    """Return the number of washings in each year from 0. A recoating takes a washing's place."""
    ages = np.arange(wash_years, min(life_years, years) - 1e-9, wash_years)
    times = (np.arange(0, years, life_years)[:, None] + ages).round(9)
    return np.bincount(np.ceil(times[times < years]).astype(int), minlength=years + 1)


def _soiling_curve(age_years: np.ndarray | float) -> np.ndarray:
    return -np.expm1(-age_years / SOILING_TIME_CONSTANT_YEARS)


def _roof_finish(scenario: Scenario) -> tuple[float | None, float | None, float]:
    """Return reflectance, emittance and thickness [m]. None is a user's model's own value."""
    finish = scenario.roof.finish if scenario.keeps_roof else vars(scenario.coating)
    return finish.get("solar_reflectance"), finish.get("emittance"), finish.get("thickness_m", 0)
