"""What a case gains over its baseline in energy and comfort, over any period."""

import math

from cosim.money.comparison_row import ComparisonFigures
from cosim.money.energy import net_electricity_kwh
from cosim.money.ledger import Simulated
from cosim.scenario import Scenario
from cosim.simulation.numeric_row import zero_if_unknown
from cosim.simulation.summary import CaseSummary


def gains(own: Simulated, base: Simulated) -> ComparisonFigures:
    """With coatings as new; and for a full year, also with them aged."""
    new = aged = _gains(own.scenario, own.new.summary, base.scenario, base.new.summary)
    if not own.new.summary.is_full_year:
        return new
    if own.aged or base.aged:
        own_aged, base_aged = (own.aged or own.new).summary, (base.aged or base.new).summary
        aged = _gains(own.scenario, own_aged, base.scenario, base_aged)
    return new | ComparisonFigures(
        ac_gain_aged_kwh=aged.ac_gain_kwh,
        cooling_saved_aged_kwh=aged.cooling_saved_kwh,
        heating_added_aged_kwh=aged.heating_added_kwh,
        net_electricity_aged_kwh=aged.net_electricity_kwh,
    )


def _gains(
    scenario: Scenario, own: CaseSummary, baseline: Scenario, base: CaseSummary
) -> ComparisonFigures:
    # At a fixed cell temperature only the irradiance differs; the rest of the gain is cooling.
    from_irradiance_pct = _gain_pct(own.dc_at_25c_kwh, base.dc_at_25c_kwh)
    figures = ComparisonFigures(
        ac_gain_kwh=own.ac_kwh - base.ac_kwh,
        ac_gain_pct=_gain_pct(own.ac_kwh, base.ac_kwh),
        dc_gain_from_light_pct=from_irradiance_pct,
        dc_gain_from_cooling_pct=_gain_pct(own.dc_kwh, base.dc_kwh) - from_irradiance_pct,
        cooling_saved_kwh=base.cooling_kwh - own.cooling_kwh,
        heating_added_kwh=own.heating_kwh - base.heating_kwh,
        hot_water_kwh=zero_if_unknown(own.heat_useful_kwh) - zero_if_unknown(base.heat_useful_kwh),
        net_electricity_kwh=net_electricity_kwh(scenario, own)
        - net_electricity_kwh(baseline, base),
    )

    def saved(column: str) -> float:
        return base.get(column, 0.0) - own.get(column)

    # Each of these is a column only where the engine gives the quantity.
    if own.has("hvac_electric_kwh"):
        figures |= ComparisonFigures(hvac_electric_saved_kwh=saved("hvac_electric_kwh"))
    if own.has_hvac_meters:
        figures |= ComparisonFigures(hvac_fuel_saved_kwh=saved("hvac_fuel_kwh"))
    if own.has("overheating_hours"):
        figures |= ComparisonFigures(
            overheating_avoided_hours=saved("overheating_hours"),
            room_cooler_k=saved("temp_operative_max_c"),
        )
    return figures


def _gain_pct(own_kwh: float, base_kwh: float) -> float:
    return 100 * (own_kwh - base_kwh) / base_kwh if base_kwh > 0 else math.nan
