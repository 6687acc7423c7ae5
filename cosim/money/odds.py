"""An option's NPV in many futures, from the ledgers alone.

A ledger's sums are linear in its prices, so each future needs only new weights for them.
"""

from typing import NamedTuple

import numpy as np

from cosim.catalog.ranges import span
from cosim.money.comparison_row import ComparisonFigures
from cosim.money.energy import fuel_price
from cosim.money.futures import Drawn, Futures
from cosim.money.ledger import YEARS, Ledger
from cosim.money.tariff import Bill


class Costs(NamedTuple):
    """What a case pays over the project's life, as present values in each future."""

    building: np.ndarray
    """The bill for electricity that it would have with no array."""
    array: np.ndarray
    """What the array adds to that bill: a negative sum."""
    fuel: np.ndarray
    hot_water: np.ndarray
    """What PVT adds to the bills: a negative sum."""
    other: np.ndarray


def chances(npv: np.ndarray) -> ComparisonFigures:
    """The P10 and P90 of the NPV's samples, and the share of them in which the option pays."""
    p10, p90 = np.percentile(npv, [10, 90])
    return ComparisonFigures(npv_p10=p10, npv_p90=p90, pays_pct=100 * float(np.mean(npv > 1e-6)))


def npv(own: Ledger, base: Ledger, costs: Costs, base_costs: Costs, futures: Futures) -> np.ndarray:
    """Each of the model's errors scales the part of the gain that it belongs to."""
    odds = own.scenario.odds
    gain = Costs(*(theirs - ours for ours, theirs in zip(costs, base_costs, strict=True)))
    saved = own.saving_share * gain.building
    parts = [
        (saved, odds.saving_error_pct),
        (gain.fuel, odds.fuel_error_pct),
        (gain.building + gain.array - saved, odds.yield_error_pct),
        (gain.hot_water, odds.hot_water_error_pct),
    ]
    if share := _share_from_cooling(own, base):
        parts.append((-share * _worth(own.bill_for_yield, own, futures), odds.cooling_error_pct))
    return np.sum([*gain, *(part * futures.of(pct) / 100 for part, pct in parts)], axis=0)


def costs(case: Ledger, futures: Futures) -> Costs:
    e, nothing = case.economics, np.zeros(futures.count)

    def yearly(line: str, by_state: np.ndarray) -> np.ndarray:
        return futures.factors(case.scenario, line)[:, 1:] @ by_state[YEARS]

    def priced(fuel: str) -> Drawn:
        return fuel_price(fuel, e, futures.of)

    fuel = sum((priced(name) * yearly("fuel", kwh) for name, kwh in case.fuel_kwh.items()), nothing)
    hot_water = nothing
    if case.hot_water_fuel_kwh.any():
        hot_water = -priced(e.hot_water_fuel) * yearly("hot_water", case.hot_water_fuel_kwh)
    if case.bill_with_heater is not None:
        heater = case.bill.less(case.bill_with_heater)
        hot_water = hot_water + _worth(heater, case, futures, line="hot_water")

    other = _things(case, futures)
    if case.water_m3.any():
        other += futures.of(e.water_per_m3) * yearly("water", case.water_m3)
    if span(fixed := case.scenario.tariff.fixed_per_month) or fixed:
        other += futures.of(fixed) * yearly("fixed_charge", np.full(e.years + 2, 12))
    building = _worth(case.bill_without_array, case, futures)
    kept = futures.kept(e.degradation_pct, case.pv_life_years, e.years)
    array = _worth(case.bill.less(case.bill_without_array), case, futures)
    array += _worth(case.bill_for_yield, case, futures, kept - 1)
    return Costs(building, array, fuel, hot_water, other)


def _worth(
    bill: Bill, case: Ledger, futures: Futures, shares: np.ndarray | None = None, line: str = ""
) -> np.ndarray:
    """The present value of an electricity bill, or of `shares` of it by future and year.

    With `line`, all of it rises as that line does.
    """
    scenario = case.scenario

    def present(own_line: str, by_state: np.ndarray) -> np.ndarray:
        factors = futures.factors(scenario, line or own_line)[:, 1:]
        return (factors if shares is None else factors * shares) @ by_state[YEARS]

    worth = present("electricity", bill.bought) - present("exports", bill.sold)
    for at, price in enumerate(case.ranged_prices):
        net_kwh = present("electricity", bill.bought_kwh[:, at])
        net_kwh -= present("exports", bill.sold_kwh[:, at])
        worth += (futures.of(price) - price) * net_kwh
    if span(per_kw := scenario.tariff.demand_per_kw) or per_kw:
        worth += futures.of(per_kw) * present("demand_charge", bill.billed_kw)
    return worth


def _things(case: Ledger, futures: Futures) -> np.ndarray:
    """To buy, keep, wash and renew them, and the work that is needed anyway."""
    scenario, e = case.scenario, case.economics
    factors = futures.factors(scenario)
    upkeep = futures.of(e.upkeep_pct) / 100 * (factors[:, 1:] @ np.ones(e.years))
    cost = np.zeros(futures.count)
    for purchase in case.bought:
        price = sum(futures.of(each) * units for each, units in purchase.priced_at)
        cost += price * (futures.renewed(scenario, purchase.life_years) + upkeep)
    if (coat := case.coat) and (wash_years := scenario.roof.wash_years):
        washings = futures.washed(scenario, coat.life_years, wash_years)
        cost += futures.of(e.wash_per_m2) * coat.quantity * washings
    for work in case.needed_work:
        price = futures.of(work.price) + futures.of(work.price_per_m2) * case.summary.roof_area_m2
        cost += price * futures.renewed(scenario, work.life_years, work.year)
    return cost


def _share_from_cooling(own: Ledger, base: Ledger) -> float:
    """How much of the option's yield is owed to cells that are cooler than the baseline's."""
    ours, theirs = own.summary, base.summary
    if not (ours.dc_kwh > 0 and theirs.dc_kwh > 0):
        return 0
    if own.scenario.array.cooling == base.scenario.array.cooling == "none":
        return 0  # the measured error is that of the measures that cool
    return 1 - theirs.dc_kwh / theirs.dc_at_25c_kwh * ours.dc_at_25c_kwh / ours.dc_kwh
