"""Reproduce the plant study's IRR and payback, and the PCM study's yield and carbon footprint."""

from collections.abc import Iterator

from cosim.economics import cash, financial_metrics
from cosim.economics.life_cycle_costs import ledger_from_summary
from cosim.scenario import keys
from cosim.validation.published.reproduced_figure import (
    ReproducedFigure,
    figure_within,
    read_published,
)

# The PCM study's loss of yield [%] from each of its 25 years to the next.
_DEGRADATION_PCT = {"bare": [0.6] * 9 + [1.0] * 15, "cooled": [0.5] * 24}


def compare() -> Iterator[ReproducedFigure]:
    """Financial and lifetime results from the studies' own annual energy. Nothing is simulated."""
    yield from _plant_returns()
    yield from _pcm_lifetime()


def _plant_returns() -> Iterator[ReproducedFigure]:
    plant = read_published("economics")["plant"]
    settings = {
        "economics.pv_per_kwp": plant["investment"] / plant["rating_kw"],
        "economics.upkeep_pct": 100 * plant["upkeep"] / plant["investment"],
        "economics.electricity_per_kwh": plant["tariff"],
        "economics.degradation_pct": 0,
        "economics.inverter_share_pct": 0,  # The study never replaces the inverter.
    }
    returns = financial_metrics.power_plant_metrics(
        ledger_from_summary(keys.build(settings), plant | {"array_area_m2": 25.6})
    )
    yield figure_within("Plant: IRR, %", plant["irr_pct"], returns.plant_irr_pct, 0.05, 2)
    yield figure_within(
        "Plant: payback, years", plant["payback_years"], returns.plant_payback_years, 0.05, 2
    )


def _pcm_lifetime() -> Iterator[ReproducedFigure]:
    published = read_published("economics")["pcm"]
    lifetime_kwh = {}
    for module, degradation_pct in _DEGRADATION_PCT.items():
        first_year_kwh, published_kwh = published[f"{module}_kwh"]
        lifetime_kwh[module] = cash.yearly_yields(first_year_kwh, degradation_pct, 25).sum()
        label = f"25-year yield of the {module} module, kWh"
        yield figure_within(label, published_kwh, lifetime_kwh[module], 0.1, decimals=2)
    # The embodied carbon of the cooled module, where that of the bare one is 1.
    embodied_carbon = 1 / (1 - published["cooling_share"])
    ratio = cash.footprint_ratio(embodied_carbon, lifetime_kwh["cooled"], 1, lifetime_kwh["bare"])
    label = "Carbon footprint per kWh, ratio of cooled to bare"
    yield figure_within(label, published["footprint_ratio"], ratio, 0.001, decimals=4)
