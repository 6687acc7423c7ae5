"""A case's gains over its baseline in energy and comfort, for a run of any length."""

import math

from cosim.economics.comparison_row import ComparisonFigures
from cosim.economics.energy_use import net_electricity_kwh
from cosim.economics.life_cycle_costs import SimulatedCase
from cosim.scenario import Scenario
from cosim.simulation.result_row import zero_if_unknown
from cosim.simulation.summary import CaseSummary


def energy_and_comfort_gains(case: SimulatedCase, baseline: SimulatedCase) -> ComparisonFigures:
    """Return the gains with coatings as new and, for a full year, also with them aged."""
    new = aged = _gains(case.scenario, case.new.summary, baseline.scenario, baseline.new.summary)
    if not case.new.summary.is_full_year:
        return new
    if case.aged or baseline.aged:
        case_aged = (case.aged or case.new).summary
        baseline_aged = (baseline.aged or baseline.new).summary
        aged = _gains(case.scenario, case_aged, baseline.scenario, baseline_aged)
    return new | ComparisonFigures(
        ac_gain_aged_kwh=aged.ac_gain_kwh,
        cooling_saved_aged_kwh=aged.cooling_saved_kwh,
        heating_added_aged_kwh=aged.heating_added_kwh,
        net_electricity_aged_kwh=aged.net_electricity_kwh,
    )


def _gains(
    scenario: Scenario, summary: CaseSummary, baseline: Scenario, baseline_summary: CaseSummary
) -> ComparisonFigures:
    # At a fixed cell temperature only the irradiance differs; the rest of the gain is cooling.
    from_irradiance_pct = _gain_pct(summary.dc_at_25c_kwh, baseline_summary.dc_at_25c_kwh)
    figures = ComparisonFigures(
        ac_gain_kwh=summary.ac_kwh - baseline_summary.ac_kwh,
        ac_gain_pct=_gain_pct(summary.ac_kwh, baseline_summary.ac_kwh),
        dc_gain_from_light_pct=from_irradiance_pct,
        dc_gain_from_cooling_pct=_gain_pct(summary.dc_kwh, baseline_summary.dc_kwh)
        - from_irradiance_pct,
        cooling_saved_kwh=baseline_summary.cooling_kwh - summary.cooling_kwh,
        heating_added_kwh=summary.heating_kwh - baseline_summary.heating_kwh,
        hot_water_kwh=zero_if_unknown(summary.heat_useful_kwh)
        - zero_if_unknown(baseline_summary.heat_useful_kwh),
        net_electricity_kwh=net_electricity_kwh(scenario, summary)
        - net_electricity_kwh(baseline, baseline_summary),
    )

    def saved(column: str) -> float:
        return baseline_summary.get(column, 0.0) - summary.get(column)

    # Each of these is a column only where the engine gives the quantity.
    if summary.has("hvac_electric_kwh"):
        figures |= ComparisonFigures(hvac_electric_saved_kwh=saved("hvac_electric_kwh"))
    if summary.has_hvac_meters:
        figures |= ComparisonFigures(hvac_fuel_saved_kwh=saved("hvac_fuel_kwh"))
    if summary.has("overheating_hours"):
        figures |= ComparisonFigures(
            overheating_avoided_hours=saved("overheating_hours"),
            room_cooler_k=saved("temp_operative_max_c"),
        )
    return figures


def _gain_pct(kwh: float, baseline_kwh: float) -> float:
    return 100 * (kwh - baseline_kwh) / baseline_kwh if baseline_kwh > 0 else math.nan
