"""The published sums: the plant's return, and the PCM's lifetime yield and footprint."""

from collections.abc import Iterator

from cosim.money import appraisal, cash
from cosim.money.ledger import from_sums
from cosim.scenario import keys
from cosim.validation.published.check import Check, near, published


def checks() -> Iterator[Check]:
    plant = published("economics")["plant"]
    prices = {
        "economics.pv_per_kwp": plant["investment"] / plant["rating_kw"],
        "economics.upkeep_pct": 100 * plant["upkeep"] / plant["investment"],
        "economics.electricity_per_kwh": plant["tariff"],
        "economics.degradation_pct": 0,
        "economics.inverter_share_pct": 0,  # it buys no second inverter
    }
    ours = appraisal.as_plant(from_sums(keys.build(prices), plant | {"array_area_m2": 25.6}))
    yield near("Plant: IRR, %", plant["irr_pct"], ours.plant_irr_pct, 0.05, 2)
    yield near("Plant: payback, years", plant["payback_years"], ours.plant_payback_years, 0.05, 2)

    pcm, lifetime_kwh = published("economics")["pcm"], {}
    for name, rates_pct in (("bare", [0.6] * 9 + [1.0] * 15), ("cooled", [0.5] * 24)):
        first_kwh, total_kwh = pcm[f"{name}_kwh"]
        lifetime_kwh[name] = cash.yearly_yields(first_kwh, rates_pct, 25).sum()
        yield near(f"25-year yield, {name}, kWh", total_kwh, lifetime_kwh[name], 0.1, 2)
    embodied = 1 / (1 - pcm["cooling_share"])
    ratio = cash.footprint_ratio(embodied, lifetime_kwh["cooled"], 1, lifetime_kwh["bare"])
    yield near("Footprint for each kWh, PCM over bare", pcm["footprint_ratio"], ratio, 0.001, 4)
