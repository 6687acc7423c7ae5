"""The uncertainty of an option's NPV, by Monte Carlo sampling of its ledger.

A ledger's sums are linear in its prices, so a sample needs only new weights for them, and no new
simulation or hourly bill.
"""

from typing import NamedTuple

import numpy as np

from cosim.catalog.uncertain import distribution_of
from cosim.economics.comparison_row import ComparisonFigures
from cosim.economics.energy_use import fuel_price
from cosim.economics.life_cycle_costs import PROJECT_YEARS, Ledger
from cosim.economics.monte_carlo import MonteCarloSamples, Sampled
from cosim.economics.tariff import ElectricityBill


class SampledCosts(NamedTuple):
    """A case's life-cycle costs, as present values in each sample."""

    building: np.ndarray
    """The electricity bill that the building would have with no array."""
    array: np.ndarray
    """The array's effect on that bill, which is negative."""
    fuel: np.ndarray
    hot_water: np.ndarray
    """The effect of PVT heat on the bills, which is negative."""
    other: np.ndarray


def npv_statistics(npv: np.ndarray) -> ComparisonFigures:
    """Return the NPV's 10th and 90th percentiles, and the probability that it is positive [%]."""
    p10, p90 = np.percentile(npv, [10, 90])
    return ComparisonFigures(npv_p10=p10, npv_p90=p90, pays_pct=100 * float(np.mean(npv > 1e-6)))


def sample_npv(
    case: Ledger,
    baseline: Ledger,
    case_costs: SampledCosts,
    baseline_costs: SampledCosts,
    samples: MonteCarloSamples,
) -> np.ndarray:
    """Return the NPV in each sample.

    Each model error scales the part of the gain that it affects.
    """
    uncertainty = case.scenario.odds
    gain = SampledCosts(
        *(
            baseline_cost - cost
            for cost, baseline_cost in zip(case_costs, baseline_costs, strict=True)
        )
    )
    saved = case.saving_share * gain.building
    parts = [
        (saved, uncertainty.saving_error_pct),
        (gain.fuel, uncertainty.fuel_error_pct),
        (gain.building + gain.array - saved, uncertainty.yield_error_pct),
        (gain.hot_water, uncertainty.hot_water_error_pct),
    ]
    if share := _share_from_cooling(case, baseline):
        parts.append(
            (
                -share * _bill_present_value(case.marginal_bill, case, samples),
                uncertainty.cooling_error_pct,
            )
        )
    return np.sum([*gain, *(part * samples.values(pct) / 100 for part, pct in parts)], axis=0)


def sample_costs(case: Ledger, samples: MonteCarloSamples) -> SampledCosts:
    """Return the present value of a case's costs in each sample."""
    economics, zeros = case.economics, np.zeros(samples.count)

    def yearly(line: str, by_state: np.ndarray) -> np.ndarray:
        return samples.present_value_factors(case.scenario, line)[:, 1:] @ by_state[PROJECT_YEARS]

    def priced(fuel: str) -> Sampled:
        return fuel_price(fuel, economics, samples.values)

    fuel = sum((priced(name) * yearly("fuel", kwh) for name, kwh in case.fuel_kwh.items()), zeros)
    hot_water = zeros
    if case.hot_water_fuel_kwh.any():
        hot_water = -priced(economics.hot_water_fuel) * yearly("hot_water", case.hot_water_fuel_kwh)
    if case.bill_with_heater is not None:
        heater = case.bill.minus(case.bill_with_heater)
        hot_water = hot_water + _bill_present_value(heater, case, samples, line="hot_water")

    other = _capital_costs(case, samples)
    if case.water_m3.any():
        other += samples.values(economics.water_per_m3) * yearly("water", case.water_m3)
    if distribution_of(fixed := case.scenario.tariff.fixed_per_month) or fixed:
        other += samples.values(fixed) * yearly("fixed_charge", np.full(economics.years + 2, 12))
    building = _bill_present_value(case.bill_without_array, case, samples)
    relative_yield = samples.relative_yield(
        economics.degradation_pct, case.pv_life_years, economics.years
    )
    array = _bill_present_value(case.bill.minus(case.bill_without_array), case, samples)
    array += _bill_present_value(case.marginal_bill, case, samples, relative_yield - 1)
    return SampledCosts(building, array, fuel, hot_water, other)


def _bill_present_value(
    bill: ElectricityBill,
    case: Ledger,
    samples: MonteCarloSamples,
    shares: np.ndarray | None = None,
    line: str = "",
) -> np.ndarray:
    """Return the present value of an electricity bill in each sample.

    `shares` scales the bill by sample and year. With `line`, the whole bill takes that line's
    escalation.
    """
    scenario = case.scenario

    def present(default_line: str, by_state: np.ndarray) -> np.ndarray:
        factors = samples.present_value_factors(scenario, line or default_line)[:, 1:]
        return (factors if shares is None else factors * shares) @ by_state[PROJECT_YEARS]

    value = present("electricity", bill.import_cost) - present("exports", bill.export_revenue)
    for index, price in enumerate(case.uncertain_prices):
        net_kwh = present("electricity", bill.bought_kwh[:, index])
        net_kwh -= present("exports", bill.sold_kwh[:, index])
        value += (samples.values(price) - price) * net_kwh
    if distribution_of(per_kw := scenario.tariff.demand_per_kw) or per_kw:
        value += samples.values(per_kw) * present("demand_charge", bill.billed_kw)
    return value


def _capital_costs(case: Ledger, samples: MonteCarloSamples) -> np.ndarray:
    """Return the present cost of purchases, O&M, replacements, washing and work needed anyway."""
    scenario, economics = case.scenario, case.economics
    factors = samples.present_value_factors(scenario)
    maintenance = (
        samples.values(economics.upkeep_pct) / 100 * (factors[:, 1:] @ np.ones(economics.years))
    )
    cost = np.zeros(samples.count)
    for purchase in case.purchases:
        price = sum(samples.values(unit_price) * units for unit_price, units in purchase.priced_at)
        cost += price * (samples.replacement_cost(scenario, purchase.life_years) + maintenance)
    if (coating := case.coating) and (wash_years := scenario.roof.wash_years):
        washings = samples.washing_cost(scenario, coating.life_years, wash_years)
        cost += samples.values(economics.wash_per_m2) * coating.quantity * washings
    for work in case.needed_work:
        price = (
            samples.values(work.price)
            + samples.values(work.price_per_m2) * case.summary.roof_area_m2
        )
        cost += price * samples.replacement_cost(scenario, work.life_years, work.year)
    return cost


def _share_from_cooling(case: Ledger, baseline: Ledger) -> float:
    """Return the fraction of the option's yield that is due to cells cooler than the baseline's."""
    summary, baseline_summary = case.summary, baseline.summary
    if not (summary.dc_kwh > 0 and baseline_summary.dc_kwh > 0):
        return 0
    if case.scenario.array.cooling == baseline.scenario.array.cooling == "none":
        return 0  # the error was measured on cooling measures, and applies only to them
    baseline_thermal_factor = baseline_summary.dc_kwh / baseline_summary.dc_at_25c_kwh
    return 1 - baseline_thermal_factor * summary.dc_at_25c_kwh / summary.dc_kwh
