"""Financial and carbon metrics: NPV, IRR, payback, LCOE, break-even price and avoided emissions."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cosim.economics import cash
from cosim.economics.comparison_row import ComparisonFigures
from cosim.economics.life_cycle_costs import (
    AGED,
    CASH_FLOW_LINES,
    NEW,
    PROJECT_YEARS,
    CostLines,
    Ledger,
    capital_cost_lines,
    real_present_value,
    sum_lines,
)
from cosim.economics.purchases import QUOTED_WORK, Purchase, subtract_purchases
from cosim.scenario.economics import EconomicsSection

_ELECTRICITY_LINES = ("electricity", "exports", "demand_charge", "fixed_charge")


def incremental_cash_flow(case: Ledger, baseline: Ledger) -> CostLines:
    """Return the case's incremental cash flow by line, at today's prices. Savings are positive."""
    lines, zeros = case.lines.keys() | baseline.lines.keys(), np.zeros(case.economics.years + 1)
    return {
        name: baseline.lines.get(name, zeros) - case.lines.get(name, zeros)
        for name in CASH_FLOW_LINES
        if name in lines
    }


def investment_metrics(case: Ledger, baseline: Ledger) -> ComparisonFigures:
    """Return the NPV, IRR, payback and break-even price of a case against its baseline.

    The change in the building's energy bills is counted.
    """
    economics, added = case.economics, subtract_purchases(case.purchases, baseline.purchases)
    lines = incremental_cash_flow(case, baseline)
    flows = sum_lines(lines)
    npv, investment = real_present_value(flows, economics), float(sum(p.price for p in added))
    break_even = investment + npv / _life_cycle_cost_factor(added, economics)
    return ComparisonFigures(
        extra_investment=investment,
        residual_value=lines["residual_value"][-1],
        npv=npv,
        irr_pct=max(rates_of_return_pct(flows, economics), default=math.nan),
        payback_years=cash.payback_years(flows),
        break_even_price=break_even,
        break_even_per_m2=break_even / _measure_area_m2(added, case, baseline),
    )


def savings_and_carbon(
    case: Ledger, baseline: Ledger, *, has_unlisted_work: bool = False
) -> ComparisonFigures:
    """Return the bill savings and carbon figures, neither of which needs a purchase price.

    `has_unlisted_work` says that the option makes a change that is in no bill of materials, such as
    smaller windows. Its embodied carbon and carbon payback are then unknown, and are NaN.
    """
    economics = case.economics
    saved = sum_lines(baseline.operating_costs) - sum_lines(case.operating_costs)
    avoided = float((baseline.kg_co2 - case.kg_co2)[PROJECT_YEARS].mean())
    embodied = _embodied_kg_co2(case.purchases, economics) - _embodied_kg_co2(
        baseline.purchases, economics
    )
    if has_unlisted_work or any(purchase.item == QUOTED_WORK for purchase in case.purchases):
        embodied = math.nan
    has_payback = avoided > 0 and not math.isnan(embodied)
    footprint_ratio = cash.footprint_ratio(
        _embodied_kg_co2(_plant_purchases(case), economics),
        case.pv_kwh[PROJECT_YEARS].sum(),
        _embodied_kg_co2(_plant_purchases(baseline), economics),
        baseline.pv_kwh[PROJECT_YEARS].sum(),
    )
    return ComparisonFigures(
        yearly_benefit=saved[NEW],
        yearly_benefit_aged=saved[AGED],
        avoided_kg_co2=avoided,
        embodied_kg_co2=embodied,
        carbon_payback_years=max(embodied, 0) / avoided if has_payback else math.nan,
        footprint_ratio=footprint_ratio,
    )


def lifetime_avoided_kg_co2(figures: ComparisonFigures, years: int) -> float:
    """Return an option's avoided emissions over the project, less its embodied carbon [kg CO₂]."""
    return figures.avoided_kg_co2 * years - figures.embodied_kg_co2


def first_year_bills(case: Ledger) -> ComparisonFigures:
    """Return the first year's bills and self-consumption, with any coating as new.

    The result is empty if part of the building's electric load is unknown.
    """
    if not case.knows_load:
        return ComparisonFigures()

    def share_pct(whole_kwh: float) -> float:
        return 100 * case.self_consumed_kwh / whole_kwh if whole_kwh else math.nan

    return ComparisonFigures(
        yearly_bill=sum(case.operating_costs[line][NEW] for line in _ELECTRICITY_LINES),
        yearly_fuel_bill=case.operating_costs["fuel"][NEW],
        load_kwh=case.load_kwh,
        export_kwh=case.bill.export_kwh[NEW],
        curtailed_kwh=case.bill.curtailed_kwh[NEW],
        self_consumption_pct=share_pct(case.generated_kwh),
        self_sufficiency_pct=share_pct(case.load_kwh),
        peak_demand_kw=case.bill.peak_kw[NEW],
    )


def power_plant_metrics(case: Ledger) -> ComparisonFigures:
    """Return the LCOE, NPV, IRR and payback of the case as a standalone power plant.

    The effect of the array and the coating on the building's loads is not counted.
    """
    economics, bill, bill_without_array = case.economics, case.bill, case.bill_without_array
    costs = (
        sum_lines(capital_cost_lines(_plant_purchases(case), economics))
        + case.lines["washing"]
        + case.lines["water"]
    )
    saved = (
        bill_without_array.import_cost
        - bill.import_cost
        + bill_without_array.demand_charge
        - bill.demand_charge
    )
    flows = (
        case.escalated("electricity", saved)
        + case.escalated("exports", bill.export_revenue - bill_without_array.export_revenue)
        - costs
    )
    present_cost = real_present_value(
        costs + case.escalated("electricity", case.pump_cost), economics
    )
    kwh = np.concatenate([[0], case.pv_kwh[PROJECT_YEARS]])
    has_yield = kwh.sum() > 0
    return ComparisonFigures(
        lifetime_kwh=kwh.sum(),
        investment=costs[0],
        lcoe=present_cost / cash.present_value(kwh, economics.discount_rate_pct)
        if has_yield
        else math.nan,
        lcoe_real=present_cost / real_present_value(kwh, economics) if has_yield else math.nan,
        plant_npv=real_present_value(flows, economics),
        plant_irr_pct=max(rates_of_return_pct(flows, economics), default=math.nan),
        plant_payback_years=cash.payback_years(flows),
    )


def rates_of_return_pct(flows: np.ndarray, economics: EconomicsSection) -> list[float]:
    """Return each IRR of a cash flow at today's prices [%].

    Like the discount rate, it is nominal.
    """
    return cash.irr_pct(cash.inflate(flows, economics.inflation_pct))


def _plant_purchases(case: Ledger) -> list[Purchase]:
    return [p for p in case.purchases if p.measure in ("array", "cooling", "coating")]


def _life_cycle_cost_factor(added: list[Purchase], economics: EconomicsSection) -> float:
    """Return the life-cycle cost of these purchases per unit of initial investment [-]."""
    parts = [p for p in added if p.price > 0]
    if not parts:  # they are free, so give each the same nominal price
        parts = [replace(p, priced_at=((1, 1),)) for p in added if p.quantity > 0]
    return (
        real_present_value(sum_lines(capital_cost_lines(parts, economics)), economics)
        / sum(p.price for p in parts)
        if parts
        else math.nan
    )


def _measure_area_m2(added: list[Purchase], case: Ledger, baseline: Ledger) -> float:
    """Return the roof, wall or module area [m²] of an option's single measure; NaN for several."""
    modules_m2 = case.summary.array_area_m2
    areas_m2 = {"cooling": modules_m2, "array": modules_m2 - baseline.summary.array_area_m2}
    if len(measures := {p.measure for p in added}) != 1 or measures == {"quote"}:
        return math.nan
    area_m2 = areas_m2.get(measures.pop(), sum(p.quantity for p in added if p.quantity > 0))
    return area_m2 if area_m2 > 0 else math.nan


def _embodied_kg_co2(purchases: Iterable[Purchase], economics: EconomicsSection) -> float:
    return float(
        sum(
            p.kg_co2 * cash.replacement_schedule(p.life_years, economics.years)[0].sum()
            for p in purchases
        )
    )
