"""Money and carbon, against sums by hand."""

import math

import numpy as np
import pytest

from cosim import load_scenario, load_study
from cosim.money import cash, economics
from cosim.money.comparison import baselines, compare

BASE = {"rating_kw": 5, "array_area_m2": 25, "roof_area_m2": 100, "ac_kwh": 8000, "days": 365}
BASE |= {"cooling_kwh": 6000, "heating_kwh": 2000, "dc_kwh": 8300, "dc_at_25c_kwh": 8800}
COATED = BASE | {"ac_kwh": 8100, "cooling_kwh": 4500, "heating_kwh": 2400}
FLAT = {"economics.inflation_pct": 0, "economics.degradation_pct": 0, "economics.years": 20}
ANNUITY = (1 - 1.05**-20) / 0.05


def coating(**prices):
    values = FLAT | {f"economics.{key}": value for key, value in prices.items()}
    white = load_scenario(values=values | {"roof.coating": "sikalastic"})
    return economics.against(white, COATED, load_scenario(values=values), BASE)


def test_a_coating_with_the_buildings_loads_and_a_second_coat():
    found, benefit = coating(), (100 + 1500 / 3) * 0.18 - 400 * 0.08
    assert found["yearly_benefit"] == pytest.approx(benefit)
    assert found["npv"] == pytest.approx((benefit - 15) * ANNUITY - 1500 * (1 + 1.05**-10))
    assert found["avoided_kg_co2"] == pytest.approx(600 * 0.748 - 400 * 0.25)
    assert found["carbon_payback_years"] == pytest.approx(2 * 500 / 348.8)
    assert math.isnan(found["payback_years"])


def test_the_break_even_price_needs_no_cost_and_gives_an_npv_of_zero():
    price = coating()["break_even_per_m2"]
    assert coating(coating_per_m2=99)["break_even_per_m2"] == pytest.approx(price)
    at_break_even = coating(coating_per_m2=price)
    assert at_break_even["npv"] == pytest.approx(0, abs=1e-6)
    assert at_break_even["irr_pct"] == pytest.approx(5)


def test_lcoe_and_new_pcm():
    plant = economics.appraise(load_scenario(values=FLAT), BASE)
    assert plant["lcoe"] == pytest.approx((6000 / ANNUITY + 60) / 8000)
    cooled = load_scenario(values=FLAT | {"array.cooling": "pcm", "economics.upkeep_pct": 0})
    found = economics.against(cooled, BASE | {"pcm_kg": 800}, load_scenario(values=FLAT), BASE)
    assert found["npv"] == pytest.approx(-25 * 60 - 4000 * (1 + 1.05**-13))


def test_irr():
    assert cash.irr_pct(np.array([-100, 0, 121.0])) == pytest.approx(10)
    assert math.isnan(cash.irr_pct(np.array([-100, -1.0])))


def test_each_case_meets_the_baseline_that_shares_its_other_keys():
    study = load_study(values={"array.tilt": [10, 30], "roof.coating": ["sikalastic", "plain"]})
    assert list(baselines(study)) == [1, 1, 3, 3]
    table = compare(study, "abcd", [COATED, BASE, COATED, None], None)
    assert table["net_electricity_kwh"][0] == pytest.approx(100 + 1500 / 3 - 400 / 3)
    assert math.isnan(table["net_electricity_kwh"][2])  # its baseline failed


def test_the_indicators_add_up_by_month_and_year(year):
    summary, monthly = year().summary, year().monthly
    assert list(monthly.index) == list(range(1, 13))
    assert monthly["ac_kwh"].sum() == pytest.approx(year().timeseries["p_ac"].sum() / 1000)
    assert summary["performance_ratio"] == pytest.approx(
        summary["ac_kwh"] / 6.209 / summary["poa_kwh_m2"], rel=1e-4
    )
    lost = monthly["capture_loss_h"] + monthly["system_loss_h"]
    assert (monthly["final_yield_h"] + lost).to_numpy() == pytest.approx(monthly["poa_kwh_m2"])
