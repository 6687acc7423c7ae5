"""The spray study: its relations against its 29 July table, and its net benefit."""

from collections.abc import Iterator

import numpy as np

from cosim.money import appraisal
from cosim.money.ledger import from_sums
from cosim.physics.diode import max_power
from cosim.physics.spray import study_dry, study_wet
from cosim.pv.fit import fit_diode
from cosim.scenario import keys
from cosim.validation.published.check import MOCK, Check, near, published, run

# Forty modules of 250 W and 1.44 m², derated by a fifth. Only power and its coefficient count.
ARRAY = MOCK | {
    "building.length_m": 15,
    "array.count": 40,
    "array.power_model": "linear",
    "array.losses_pct": 20,
    "module.i_mp": 250 / 57.3,
    "module.power_pct_k": -0.4,
    "module.length_m": 1.44,
    "module.width_m": 1,
    "spray.water_temperature_c": 23,
}
SPRAY = {"array.cooling": "spray"}


def checks() -> Iterator[Check]:
    figures = published("spray")
    yield from _day()
    for tariff, benefits in figures["net_benefit"].items():
        for at, threshold in enumerate(figures["thresholds_c"]):
            ours = _net_benefit(figures["gain_kwh"][at], figures["water_m3"][at], float(tariff))
            yield near(
                f"Net benefit, {threshold} °C, {tariff} €/m³, €", benefits[at], ours, 0.02, 2
            )

    for model in ("spray-study", "film"):
        base = ARRAY | SPRAY | {"spray.model": model}
        wet, dry = (run(base | {"spray.threshold_c": limit}).summary for limit in (40, 100))
        gain_kwh = wet["dc_kwh"] - dry["dc_kwh"]
        yield Check(f"Yearly gain at 40 °C, {model}, kWh", figures["gain_kwh"][1], gain_kwh, 0)
        yield Check("· hours of spraying", figures["hours"][1], wet["spray_hours"], 0)


def _day() -> Iterator[Check]:
    figures = published("spray")
    day = {name: np.array(values) for name, values in figures["july_29"].items()}
    diode = fit_diode(keys.build(ARRAY).datasheet, "linear")
    dry, wet = study_dry(day["temp_air"], day["ghi"]), study_wet(23, day["poa_global"])
    worst_k = worst_kw = 0.0
    for name, limit in (("dry", np.inf), *((t, t) for t in figures["thresholds_c"])):
        temps = np.where(dry > limit, wet, dry)
        watts = [
            max_power(diode, float(g), t) for g, t in zip(day["poa_global"], temps, strict=True)
        ]
        worst_k = max(worst_k, np.abs(temps - day[f"temp_cell_{name}"]).max())
        worst_kw = max(
            worst_kw, np.abs(0.8 * 40 * np.array(watts) / 1000 - day[f"kw_{name}"]).max()
        )
    yield Check("29 July, worst cell temperature, K", 0, worst_k, 2, (0, 0.2))
    yield Check("29 July, worst power, kW", 0, worst_kw, 3, (0, 0.01))


def _net_benefit(gain_kwh: float, water_m3: float, tariff: float) -> float:
    prices = {"economics.electricity_per_kwh": 0.1, "economics.water_per_m3": tariff}
    plant = {"rating_kw": 10.0, "array_area_m2": 57.6, "ac_kwh": 13000.0}  # they cancel
    sprayed = plant | {"ac_kwh": plant["ac_kwh"] + gain_kwh, "mains_water_m3": water_m3}
    own, base = (from_sums(keys.build(prices), summary) for summary in (sprayed, plant))
    return appraisal.benefits(own, base).yearly_benefit
