"""Cash flows, against sums by hand."""

import math

import numpy as np
import pytest

from cosim import load_scenario
from cosim.diagnostics.codes.economics import EconomicsCode
from cosim.economics import cash, financial_metrics
from cosim.economics.comparison_notes import assumption_notes
from cosim.economics.life_cycle_costs import ledger_from_summary
from cosim.simulation.summary import CaseSummary

BASE = {"rating_kw": 5, "array_area_m2": 25, "roof_area_m2": 100, "ac_kwh": 8000, "days": 365}
BASE |= {"cooling_kwh": 6000, "heating_kwh": 2000}
COATED = BASE | {"ac_kwh": 8100, "cooling_kwh": 4500, "heating_kwh": 2400}
FLAT = {"economics.inflation_pct": 0, "economics.degradation_pct": 0, "economics.years": 20}
ANNUITY = (1 - 1.05**-20) / 0.05
COATINGS = {"roof__coating": ["plain", "sikalastic"]}


def coating(**prices):
    values = FLAT | {f"economics.{key}": value for key, value in prices.items()}
    white = ledger_from_summary(
        load_scenario(values=values | {"roof.coating": "sikalastic"}), COATED
    )
    base = ledger_from_summary(load_scenario(values=values), BASE)
    return financial_metrics.investment_metrics(white, base) | financial_metrics.savings_and_carbon(
        white, base
    )


@pytest.mark.parametrize(
    ("plant", "price", "kg_co2"),
    [
        ({}, 0.18 / 3, 0.264 / 3),
        ({"heating_cop": 1}, 0.18, 0.264),
        ({"heat_per_kwh": 0.1}, 0.1, 0.25),
        ({"heating_fuel": "natural_gas"}, 0.08 / 0.85, 53.06 / 293.07 / 0.85),  # kg/MMBtu
        ({"heating_fuel": "fuel_oil", "fuel_per_kwh.fuel_oil": 0.12}, 0.12 / 0.85, 0.252 / 0.85),
    ],
)
def test_a_coating_heating_penalty_is_priced_by_the_heating_plant(plant, price, kg_co2):
    metrics, benefit = coating(**plant), (100 + 1500 / 3) * 0.18 - 400 * price
    assert metrics.yearly_benefit == pytest.approx(benefit)
    assert metrics.npv == pytest.approx((benefit - 15) * ANNUITY - 1500 * (1 + 1.05**-10))
    avoided = 600 * 0.264 - 400 * kg_co2
    assert metrics.avoided_kg_co2 == pytest.approx(avoided, abs=0.05)  # factors have 3 digits
    assert metrics.carbon_payback_years == pytest.approx(2 * 500 / avoided, rel=0.001)


def test_energy_cost_and_carbon_are_consistent(compared):
    table = compared(
        released=True,
        **COATINGS,
        economics__heating_fuel="electricity",
        economics__heating_cop=[3, 1],
    )
    assert list(table["npv"].iloc[2:]) == pytest.approx([-794, -2272], abs=1)
    assert list(table["yearly_benefit"]) == pytest.approx(list(0.18 * table["net_electricity_kwh"]))
    gas = compared(**COATINGS, economics__heating_fuel="natural_gas").iloc[1]
    assert gas["net_electricity_kwh"] == pytest.approx(
        gas["ac_gain_kwh"] + gas["cooling_saved_kwh"] / 3
    )


def test_each_energy_price_has_its_own_escalation():
    metrics = coating(heat_per_kwh=0.08, electricity_inflation_pct=5, fuel_inflation_pct=-5)
    heat = 32 * sum((0.95 / 1.05) ** year for year in range(1, 21))
    assert metrics.npv == pytest.approx(108 * 20 - heat - 15 * ANNUITY - 1500 * (1 + 1.05**-10))


def test_lcoe_counts_inverter_replacement_and_residual_value():
    plant = financial_metrics.power_plant_metrics(
        ledger_from_summary(load_scenario(values=FLAT), BASE)
    )
    residual_value = 720 * 10 / 15 + 5280 * 5 / 25
    cost = 6000 + 720 * 1.05**-15 - residual_value * 1.05**-20 + 60 * ANNUITY
    assert plant.lcoe == plant.lcoe_real == pytest.approx(cost / ANNUITY / 8000)


def test_replacement_modules_start_undegraded():
    values = {"economics.years": 4, "economics.pv_life_years": 2, "economics.degradation_pct": 10}
    plant = financial_metrics.power_plant_metrics(
        ledger_from_summary(load_scenario(values=values), BASE)
    )
    assert plant.lifetime_kwh == pytest.approx(8000 * 3.8)


def test_payback_is_the_last_time_that_the_cumulative_cash_flow_turns_positive(compared):
    assert cash.payback_years(np.array([-10, 20, -20, 5, 10.0])) == 3.5
    assert math.isnan(cash.payback_years(np.array([-10, 20, -20.0])))
    cheap = compared(released=True, **COATINGS, economics__coating_per_m2=8).iloc[1]
    assert cheap["payback_years"] == pytest.approx(11.0, abs=0.05)


def test_every_rate_of_return_is_found():
    assert cash.irr_pct(np.array([-100, 0, 121.0])) == pytest.approx([10])
    assert cash.irr_pct(np.array([-100, 230, -132.0])) == pytest.approx([10, 20])
    assert cash.irr_pct(np.array([-100, -1.0])) == []


def test_an_irr_that_is_not_unique_is_noted(compared):
    late_replacement = {"economics__coating_life_years": 12.4, "economics__coating_per_m2": 8}
    assert (
        compared(released=True, **COATINGS, **late_replacement).iloc[1]["note_codes"]
        == "irr_not_unique"
    )
    assert compared(**COATINGS, **late_replacement).iloc[1]["note_codes"] == ""


def test_the_cash_flow_leads_to_the_npv_line_by_line(financials):
    options = {"PV": {"array.count": 18}, "All": {"array.count": 18, "array.cooling": "spray"}}
    options["All"] |= {"roof.coating": "sikalastic", "roof.wash_years": 2}
    terms = {"economics__export_per_kwh": 0.05, "tariff__demand_per_kw": 5}
    tables = financials(array__count=0, options=options, **terms)
    comparison = tables.comparison.set_index("option")
    for option, flows in tables.cash_flows.groupby("option"):
        lines = flows.iloc[:, list(flows).index("year") + 1 : list(flows).index("net")]
        value = lines.sum(axis=1) * (1.02 / 1.05) ** flows["year"]
        assert list(flows["present_value"]) == pytest.approx(list(value))
        cheaper = (
            comparison["life_cycle_cost"]["As it stands"] - comparison["life_cycle_cost"][option]
        )
        assert value.sum() == pytest.approx(comparison["npv"][option]) == cheaper
        assert flows["cumulative"].iloc[0] == pytest.approx(-comparison["extra_investment"][option])
    assert list(flows.query("inverter < 0")["year"]) == [0, 15]


def test_the_indicators_add_up_by_month_and_year(year):
    summary, monthly = year().summary, year().monthly
    assert list(monthly.index) == list(range(1, 13))
    assert monthly["ac_kwh"].sum() == pytest.approx(year().timeseries["p_ac"].sum() / 1000)
    assert summary["performance_ratio"] == pytest.approx(
        summary["ac_kwh"] / 6.209 / summary["poa_kwh_m2"], rel=1e-4
    )
    lost = monthly["capture_loss_h"] + monthly["system_loss_h"]
    assert (monthly["final_yield_h"] + lost).to_numpy() == pytest.approx(monthly["poa_kwh_m2"])


def test_the_note_on_a_boiler_names_its_fuel_in_words():
    scenario = load_scenario(values={"economics.heating_fuel": "natural_gas"})
    notes = assumption_notes(scenario, scenario, CaseSummary.from_stored(BASE))
    (boiler,) = (note for note in notes if note.code is EconomicsCode.HEATING_BY_BOILER)
    assert boiler.values["fuel"] == "natural gas"
