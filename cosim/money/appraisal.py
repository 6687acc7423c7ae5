"""The figures by which a case is judged: by itself, and against its baseline."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cosim.money import cash
from cosim.money.comparison_row import ComparisonFigures
from cosim.money.ledger import AGED, LINES, NEW, YEARS, Ledger, Lines, capital, total, worth
from cosim.money.purchases import Purchase, beyond
from cosim.scenario.economics import Economics

_ELECTRIC = ("electricity", "exports", "demand_charge", "fixed_charge")


def cash_flow(own: Ledger, base: Ledger) -> Lines:
    """What the case gains over its baseline, line by line."""
    lines, nothing = own.lines.keys() | base.lines.keys(), np.zeros(own.economics.years + 1)
    return {n: base.lines.get(n, nothing) - own.lines.get(n, nothing) for n in LINES if n in lines}


def against(own: Ledger, base: Ledger) -> ComparisonFigures:
    """The case against its baseline, with the building's bills counted."""
    e, added = own.economics, beyond(own.bought, base.bought)
    lines = cash_flow(own, base)
    flows = total(lines)
    npv, outlay = worth(flows, e), float(sum(p.price for p in added))
    break_even = outlay + npv / _lifetime_cost(added, e)
    return ComparisonFigures(
        extra_investment=outlay,
        residual_value=lines["residual_value"][-1],
        npv=npv,
        irr_pct=max(rates_of_return_pct(flows, e), default=math.nan),
        payback_years=cash.payback_years(flows),
        break_even_price=break_even,
        break_even_per_m2=break_even / _area_m2(added, own, base),
    )


def benefits(own: Ledger, base: Ledger) -> ComparisonFigures:
    """What needs no purchase price: lower bills, and carbon."""
    e, saved = own.economics, total(base.running) - total(own.running)
    avoided = float((base.kg_co2 - own.kg_co2)[YEARS].mean())
    embodied = _embodied(own.bought, e) - _embodied(base.bought, e)
    plants = ((_embodied(_plant(case), e), case.pv_kwh[YEARS].sum()) for case in (own, base))
    return ComparisonFigures(
        yearly_benefit=saved[NEW],
        yearly_benefit_aged=saved[AGED],
        avoided_kg_co2=avoided,
        embodied_kg_co2=embodied,
        carbon_payback_years=max(embodied, 0) / avoided if avoided > 0 else math.nan,
        footprint_ratio=cash.footprint_ratio(*next(plants), *next(plants)),
    )


def lifetime_avoided_kg_co2(figures: ComparisonFigures, years: int) -> float:
    """The emissions that an option avoids over the project, less its embodied carbon [kg CO₂]."""
    return figures.avoided_kg_co2 * years - figures.embodied_kg_co2


def bills(case: Ledger) -> ComparisonFigures:
    """The first year with the coat as new; empty if part of the building's use is unknown."""
    if not case.knows_load:
        return ComparisonFigures()

    def share_pct(whole_kwh: float) -> float:
        return 100 * case.self_used_kwh / whole_kwh if whole_kwh else math.nan

    return ComparisonFigures(
        yearly_bill=sum(case.running[line][NEW] for line in _ELECTRIC),
        yearly_fuel_bill=case.running["fuel"][NEW],
        load_kwh=case.load_kwh,
        export_kwh=case.bill.export_kwh[NEW],
        curtailed_kwh=case.bill.curtailed_kwh[NEW],
        self_consumption_pct=share_pct(case.made_kwh),
        self_sufficiency_pct=share_pct(case.load_kwh),
        peak_demand_kw=case.bill.peak_kw[NEW],
    )


def as_plant(case: Ledger) -> ComparisonFigures:
    """The case by itself, as a power plant: its effect on the building isn't counted."""
    e, bill, without = case.economics, case.bill, case.bill_without_array
    costs = total(capital(_plant(case), e)) + case.lines["washing"] + case.lines["water"]
    saved = without.bought - bill.bought + without.demand_charge - bill.demand_charge
    flows = (
        case.risen("electricity", saved) + case.risen("exports", bill.sold - without.sold) - costs
    )
    spent = worth(costs + case.risen("electricity", case.pump_cost), e)
    kwh = np.concatenate([[0], case.pv_kwh[YEARS]])
    made = kwh.sum() > 0
    return ComparisonFigures(
        lifetime_kwh=kwh.sum(),
        investment=costs[0],
        lcoe=spent / cash.present_value(kwh, e.discount_rate_pct) if made else math.nan,
        lcoe_real=spent / worth(kwh, e) if made else math.nan,
        plant_npv=worth(flows, e),
        plant_irr_pct=max(rates_of_return_pct(flows, e), default=math.nan),
        plant_payback_years=cash.payback_years(flows),
    )


def rates_of_return_pct(flows: np.ndarray, e: Economics) -> list[float]:
    """Nominal, like the discount rate."""
    return cash.irr_pct(cash.inflate(flows, e.inflation_pct))


def _plant(case: Ledger) -> list[Purchase]:
    return [p for p in case.bought if p.measure in ("array", "cooling", "coating")]


def _lifetime_cost(added: list[Purchase], e: Economics) -> float:
    """The present cost of each unit of money that is laid out for these things."""
    parts = [p for p in added if p.price > 0]
    parts = parts or [replace(p, priced_at=((1, 1),)) for p in added if p.quantity > 0]
    return worth(total(capital(parts, e)), e) / sum(p.price for p in parts) if parts else math.nan


def _area_m2(added: list[Purchase], own: Ledger, base: Ledger) -> float:
    """The area of the one measure that an option adds: of roof, of wall, or of modules."""
    modules_m2 = own.summary.array_area_m2
    areas_m2 = {"cooling": modules_m2, "array": modules_m2 - base.summary.array_area_m2}
    if len(measures := {p.measure for p in added}) != 1 or measures == {"quote"}:
        return math.nan
    area_m2 = areas_m2.get(measures.pop(), sum(p.quantity for p in added if p.quantity > 0))
    return area_m2 if area_m2 > 0 else math.nan


def _embodied(bought: Iterable[Purchase], e: Economics) -> float:
    return float(sum(p.kg_co2 * cash.renewals(p.life_years, e.years)[0].sum() for p in bought))
