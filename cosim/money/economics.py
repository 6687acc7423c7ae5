"""What a case costs and earns, in money and carbon, by itself and against its baseline."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cosim.money import cash
from cosim.scenario import Scenario
from cosim.scenario.economics import Economics

Summary = Mapping[str, float]
ARRAY = "array"


@dataclass(frozen=True)
class Purchase:
    measure: str
    what: object
    """Its make. Two cases that buy the same thing don't differ by it."""
    area_m2: float
    price: float
    kg_co2: float
    life_years: float = math.inf


def _by_area(
    measure: str,
    what: object,
    area_m2: float,
    price: float,
    kg_co2: float,
    life_years: float = math.inf,
) -> Purchase:
    return Purchase(measure, what, area_m2, area_m2 * price, area_m2 * kg_co2, life_years)


def _pcm(s: Scenario, summary: Summary) -> list[Purchase]:
    e, area_m2 = s.economics, summary["array_area_m2"]
    kg_m2 = summary["pcm_kg"] / area_m2
    return [
        _by_area("pcm", s.pcm, area_m2, e.container_per_m2, e.container_kg_co2_m2),
        _by_area(
            "pcm", s.pcm, area_m2, kg_m2 * e.pcm_per_kg, kg_m2 * e.pcm_kg_co2_kg, e.pcm_life_years
        ),
    ]


def _spray(s: Scenario, summary: Summary) -> list[Purchase]:
    e = s.economics
    return [_by_area("spray", None, summary["array_area_m2"], e.spray_per_m2, e.spray_kg_co2_m2)]


def _pvt(s: Scenario, summary: Summary) -> list[Purchase]:
    e = s.economics
    return [_by_area("pvt", s.collector, summary["array_area_m2"], e.pvt_per_m2, e.pvt_kg_co2_m2)]


# What each cooling measure costs. One that isn't listed is free.
HARDWARE: dict[str, Callable[[Scenario, Summary], list[Purchase]]] = {
    "pcm": _pcm,
    "spray": _spray,
    "pvt": _pvt,
}


def purchases(scenario: Scenario, summary: Summary) -> list[Purchase]:
    e, rating_kw, area_m2 = scenario.economics, summary["rating_kw"], summary["array_area_m2"]
    bought = []
    if rating_kw:
        price, kg_co2 = rating_kw * e.pv_per_kwp, rating_kw * e.pv_kg_co2_kwp
        bought.append(Purchase(ARRAY, scenario.datasheet, area_m2, price, kg_co2))
    own_reflectance = scenario.roof.solar_reflectance is not None
    if scenario.coating.thickness_m or own_reflectance:
        coat = e.coating_per_m2, e.coating_kg_co2_m2, e.coating_life_years
        bought.append(_by_area("coating", scenario.coating, summary["roof_area_m2"], *coat))
    if area_m2 and scenario.array.cooling in HARDWARE:
        bought += HARDWARE[scenario.array.cooling](scenario, summary)
    return bought


def appraise(scenario: Scenario, summary: Summary) -> dict[str, float]:
    """The case by itself, as a power plant: its effect on the building isn't counted."""
    e, bought = scenario.economics, purchases(scenario, summary)
    kwh = _yields(summary, e)
    costs = _costs(bought, e) + _yearly(_running_cost(summary, e), e)
    flows = e.electricity_per_kwh * kwh - costs
    discounted_kwh = cash.present_value(kwh, e.discount_rate_pct)
    return {
        "lifetime_kwh": kwh.sum(),
        "investment": costs[0],
        "lcoe": _worth(costs, e) / discounted_kwh if discounted_kwh > 0 else math.nan,
        "plant_npv": _worth(flows, e),
        "plant_irr_pct": cash.irr_pct(cash.inflate(flows, e.inflation_pct)),
        "plant_payback_years": cash.payback_years(flows),
    }


class Hvac(NamedTuple):
    """What a building buys to condition its rooms."""

    electric_kwh: float
    fuel_kwh: float
    heat_kwh: float
    """Heat from no plant of its own: ideal loads, or a network."""


def more_hvac(summary: Summary, base: Summary, e: Economics) -> Hvac:
    """What a case buys more than its baseline: by the meters, or else from its loads."""

    def more(name: str) -> float:
        return float(np.nan_to_num(summary.get(name, 0) - base.get(name, 0)))

    if "hvac_fuel_kwh" in summary and "hvac_fuel_kwh" in base:
        electric_kwh = more("hvac_electric_kwh") + more("district_cooling_kwh") / e.cooling_cop
        return Hvac(electric_kwh, more("hvac_fuel_kwh"), more("district_heating_kwh"))
    return Hvac(more("cooling_kwh") / e.cooling_cop, 0.0, more("heating_kwh"))


def against(
    scenario: Scenario, summary: Summary, base: Scenario, base_summary: Summary
) -> dict[str, float]:
    """The case against its baseline, with the building's heating and cooling counted."""
    e = scenario.economics
    own, theirs = purchases(scenario, summary), purchases(base, base_summary)
    added, dropped = [p for p in own if p not in theirs], [p for p in theirs if p not in own]

    def more(name: str) -> float:
        return float(np.nan_to_num(summary.get(name, 0)) - np.nan_to_num(base_summary.get(name, 0)))

    kwh, base_kwh = _yields(summary, e), _yields(base_summary, e)
    hvac = more_hvac(summary, base_summary, e)
    electricity = kwh - base_kwh - _yearly(hvac.electric_kwh + more("pump_kwh"), e)
    heat = _yearly(more("heat_useful_kwh") - hvac.heat_kwh - hvac.fuel_kwh, e)
    benefits = electricity * e.electricity_per_kwh + heat * e.heat_per_kwh + _costs(dropped, e)
    benefits -= _yearly(more("mains_water_m3") * e.water_per_m3, e)
    flows = benefits - _costs(added, e)

    avoided = (electricity * e.electricity_kg_co2_kwh + heat * e.heat_kg_co2_kwh)[1:].mean()
    embodied = _embodied(added, e) - _embodied(dropped, e)
    break_even = _break_even(added, _worth(benefits, e), e)
    one_measure = len({p.measure for p in added}) == 1
    return {
        "extra_investment": 0 - flows[0],
        "yearly_benefit": benefits[1],
        "npv": _worth(flows, e),
        "irr_pct": cash.irr_pct(cash.inflate(flows, e.inflation_pct)),
        "payback_years": cash.payback_years(flows),
        "break_even_price": break_even,
        "break_even_per_m2": break_even / added[0].area_m2 if one_measure else math.nan,
        "avoided_kg_co2": avoided,
        "embodied_kg_co2": embodied,
        "carbon_payback_years": max(embodied, 0) / avoided if avoided > 0 else math.nan,
        "footprint_ratio": cash.footprint_ratio(
            _embodied(own, e), kwh.sum(), _embodied(theirs, e), base_kwh.sum()
        ),
    }


def _break_even(added: list[Purchase], benefit: float, e: Economics) -> float:
    """The first cost at which NPV is 0, if all of it recurs as often as its shortest-lived part."""
    if not added:
        return math.nan
    unit = Purchase("", None, 0, 1, 0, min(p.life_years for p in added))
    return benefit / _worth(_costs([unit], e), e)


def _yearly(amount: float, e: Economics) -> np.ndarray:
    return np.concatenate([[0], np.full(e.years, amount)])


def _yields(summary: Summary, e: Economics) -> np.ndarray:
    return np.concatenate([[0], cash.yearly_yields(summary["ac_kwh"], e.degradation_pct, e.years)])


def _running_cost(summary: Summary, e: Economics) -> float:
    pump, water = (np.nan_to_num(summary.get(name, 0)) for name in ("pump_kwh", "mains_water_m3"))
    return float(pump * e.electricity_per_kwh + water * e.water_per_m3)


def _costs(bought: Iterable[Purchase], e: Economics) -> np.ndarray:
    upkeep = _yearly(e.upkeep_pct / 100, e)
    each = (p.price * (cash.renewals(p.life_years, e.years) + upkeep) for p in bought)
    return sum(each, np.zeros(e.years + 1))


def _embodied(bought: Iterable[Purchase], e: Economics) -> float:
    return sum(p.kg_co2 * cash.renewals(p.life_years, e.years).sum() for p in bought)


def _worth(flows: np.ndarray, e: Economics) -> float:
    return cash.present_value(cash.inflate(flows, e.inflation_pct), e.discount_rate_pct)
