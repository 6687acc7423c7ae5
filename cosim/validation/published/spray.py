"""Reproduce the spray-cooling study: its table for 29 July, net benefit and annual gain."""

from collections.abc import Iterator

import numpy as np

from cosim.economics import financial_metrics
from cosim.economics.life_cycle_costs import ledger_from_summary
from cosim.physics.diode import max_power
from cosim.physics.spray import temp_study_dry, temp_study_wet
from cosim.pv.fit import fit_diode
from cosim.scenario import keys
from cosim.validation.published.reproduced_figure import (
    MOCK_BUILDING,
    ReproducedFigure,
    figure_within,
    read_published,
    simulate,
)

_MODULE_COUNT = 40
_DERATE_FACTOR = 0.8
_TEMP_WATER = 23
# The modules have 250 W and 1.44 m². Of their electrical data, the linear power model uses only
# the rated power and its temperature coefficient.
_ARRAY = MOCK_BUILDING | {
    "building.length_m": 15,
    "array.count": _MODULE_COUNT,
    "array.power_model": "linear",
    "array.losses_pct": 20,
    "module.i_mp": 250 / 57.3,
    "module.power_pct_k": -0.4,
    "module.length_m": 1.44,
    "module.width_m": 1,
    "spray.water_temperature_c": _TEMP_WATER,
}


def compare() -> Iterator[ReproducedFigure]:
    """The study's equations and economics from its own inputs, then a simulated year."""
    yield from _july_29()
    yield from _net_benefits()
    yield from _annual_gain()


def _july_29() -> Iterator[ReproducedFigure]:
    """The largest errors in the study's hourly table, without spray and at each threshold."""
    published = read_published("spray")
    table = {name: np.array(column) for name, column in published["july_29"].items()}
    diode = fit_diode(keys.build(_ARRAY).datasheet, "linear")
    temp_dry = temp_study_dry(table["temp_air"], table["ghi"])
    temp_wet = temp_study_wet(_TEMP_WATER, table["poa_global"])
    thresholds = {"dry": np.inf} | {str(temp): temp for temp in published["thresholds_c"]}
    largest_error_k = largest_error_kw = 0.0
    for suffix, threshold in thresholds.items():
        temp_cell = np.where(temp_dry > threshold, temp_wet, temp_dry)
        module_w = [
            max_power(diode, float(poa_global), temp)
            for poa_global, temp in zip(table["poa_global"], temp_cell, strict=True)
        ]
        array_kw = _DERATE_FACTOR * _MODULE_COUNT * np.array(module_w) / 1000
        errors_k = np.abs(temp_cell - table[f"temp_cell_{suffix}"])
        largest_error_k = max(largest_error_k, errors_k.max())
        largest_error_kw = max(largest_error_kw, np.abs(array_kw - table[f"kw_{suffix}"]).max())
    label = "29 July: largest error in cell temperature, K"
    yield ReproducedFigure(label, 0, largest_error_k, decimals=2, target=(0, 0.2))
    label = "29 July: largest error in power, kW"
    yield ReproducedFigure(label, 0, largest_error_kw, decimals=3, target=(0, 0.01))


def _net_benefits() -> Iterator[ReproducedFigure]:
    published = read_published("spray")
    for water_price, benefits in published["net_benefit"].items():
        for i, threshold in enumerate(published["thresholds_c"]):
            gain_kwh, water_m3 = published["gain_kwh"][i], published["water_m3"][i]
            benefit = _annual_net_benefit(gain_kwh, water_m3, float(water_price))
            label = f"Net benefit of spraying above {threshold} °C, water at {water_price} €/m³, €"
            yield figure_within(label, benefits[i], benefit, 0.02, decimals=2)


def _annual_net_benefit(gain_kwh: float, water_m3: float, water_per_m3: float) -> float:
    prices = {"economics.electricity_per_kwh": 0.1, "economics.water_per_m3": water_per_m3}
    # The dry array's figures cancel in the difference.
    dry = {"rating_kw": 10.0, "array_area_m2": 57.6, "ac_kwh": 13000.0}
    sprayed = dry | {"ac_kwh": dry["ac_kwh"] + gain_kwh, "mains_water_m3": water_m3}
    option, baseline = (
        ledger_from_summary(keys.build(prices), summary) for summary in (sprayed, dry)
    )
    return financial_metrics.savings_and_carbon(option, baseline).yearly_benefit


def _annual_gain() -> Iterator[ReproducedFigure]:
    published = read_published("spray")
    at_40_c = published["thresholds_c"].index(40)
    for model in ("spray-study", "film"):
        settings = _ARRAY | {"array.cooling": "spray", "spray.model": model}
        sprayed = simulate(settings | {"spray.threshold_c": 40}).summary
        dry = simulate(settings | {"spray.threshold_c": 100}).summary  # never reached
        yield ReproducedFigure(
            f"Annual gain from spraying above 40 °C, {model} model, kWh",
            published["gain_kwh"][at_40_c],
            sprayed["dc_kwh"] - dry["dc_kwh"],
            decimals=0,
        )
        yield ReproducedFigure(
            "· hours of spraying", published["hours"][at_40_c], sprayed["spray_hours"], decimals=0
        )
