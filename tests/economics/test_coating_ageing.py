"""The soiling, washing and replacement of roof coatings."""

import math

import numpy as np
import pytest

from cosim.economics import coating_ageing

COATINGS = {"roof__coating": ["plain", "sikalastic"]}


def test_only_a_coating_ages_to_its_rated_or_title_24_reflectance(compared):
    default, rated = compared(**COATINGS), compared(**COATINGS, roof__aged_reflectance=0.7)
    assert list(default["aged_reflectance"]) == pytest.approx([math.nan, 0.603], nan_ok=True)
    assert list(rated["aged_reflectance"]) == pytest.approx([math.nan, 0.7], nan_ok=True)
    assert default.loc["plain"].equals(rated.loc["plain"])
    fresh = compared(**COATINGS, roof__ageing=False).iloc[1]
    assert fresh["npv"] == compared(**COATINGS, roof__aged_reflectance=0.82).iloc[1]["npv"]
    assert default["npv"].iloc[1] < rated["npv"].iloc[1] < fresh["npv"]
    assert default["yearly_benefit"].iloc[1] == fresh["yearly_benefit_aged"]


def test_the_aged_columns_match_a_coating_that_starts_at_that_reflectance(compared):
    aged = compared(**COATINGS).iloc[1]
    grey = compared(
        options={"Grey": {"roof.coating": "sikalastic", "roof.solar_reflectance": 0.603}}
    )
    for name in ("ac_gain", "cooling_saved", "heating_added", "net_electricity"):
        assert aged[f"{name}_aged_kwh"] == grey[f"{name}_kwh"]["Grey"]
    assert aged["yearly_benefit_aged"] == pytest.approx(grey["yearly_benefit"]["Grey"])


@pytest.mark.parametrize("engine", ["mock", "energyplus"])
def test_a_year_between_new_and_aged_is_as_if_simulated(financials, engine):
    terms = {"building__engine": engine, "economics__export_per_kwh": 0.07}
    first_year = financials(**COATINGS, **terms).cash_flows.iloc[1]
    soiled = 1 - 0.5 * (1 - math.exp(-2))  # the mean of 1 - exp(-t / 0.5) over a year
    between = {"roof.solar_reflectance": 0.82 - soiled * (0.82 - 0.603), "roof.ageing": False}
    simulated = financials(options={"Between": {"roof.coating": "sikalastic"} | between}, **terms)
    benefit = simulated.comparison["yearly_benefit"][1]
    # 2 % of the benefit is far less than the uncertainty of the aged reflectance itself.
    assert first_year["electricity"] + first_year["exports"] == pytest.approx(benefit, rel=0.02)


def test_a_coating_ages_in_three_years_and_is_new_when_replaced():
    soiled = coating_ageing.yearly_soiling(25, 10, None, 0.9)
    assert soiled[3:10] == pytest.approx(1) and (np.diff(soiled[:4]) > 0).all()
    assert soiled[10:20] == pytest.approx(soiled[:10])


def test_washing_restores_reflectance_at_a_cost(financials):
    never = coating_ageing.yearly_soiling(10, 10, None, 1)
    assert coating_ageing.yearly_soiling(10, 10, 2, 1) == pytest.approx(np.tile(never[:2], 5))
    assert coating_ageing.yearly_soiling(10, 10, 2, 0) == pytest.approx(never)
    assert coating_ageing.washing_schedule(12, 10, 0.5).tolist() == [0, *[2] * 9, 1, 2, 1]
    dirty, washed = (
        financials(**COATINGS, **wash).cash_flows for wash in ({}, {"roof__wash_years": 4})
    )
    assert washed.query("washing == -100")["year"].tolist() == [4, 8, 14, 18, 24]
    gained = washed["electricity"] - dirty["electricity"]
    assert gained[:5].abs().max() < 1e-6 and gained[5] > 10
