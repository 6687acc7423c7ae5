"""The monitored 2.18 kWp plant: its yearly energy, and its IEC 61724 ratios."""

from collections.abc import Iterator

import numpy as np

from cosim.simulation.indicators import iec_61724
from cosim.validation.published.check import MOCK, Check, near, published, run

PLANT = MOCK | {
    "building.width_m": 6,
    "array.module": "na-f121",
    "array.azimuth": 130,
    "array.inverter_efficiency": 0.941,
    "array.dc_ac_ratio": 2178 / 2300,
}
# PVWatts' soiling and mismatch, and the plant's own cables. The rating is the stabilised one.
LOSSES_PCT = 100 * (1 - 0.98 * 0.98 * 0.9944)


def checks() -> Iterator[Check]:
    figures = published("plant")
    kwh, summary = sum(figures["ac_kwh"]) / 2, run(PLANT | {"array.losses_pct": LOSSES_PCT}).summary
    yield near(f"AC energy, {LOSSES_PCT:.1f} % DC losses, kWh", kwh, summary["ac_kwh"], kwh / 20, 0)
    yield Check("· with our default losses", kwh, run(PLANT).summary["ac_kwh"], 0)

    poa_kwh_m2 = np.multiply(figures["days"], figures["poa_kwh_m2_day"])
    ac_kwh = np.array(figures["ac_kwh"])
    yield Check("Irradiation in plane, kWh/m²", poa_kwh_m2.sum() / 2, summary["poa_kwh_m2"], 0)
    ratios = 100 * iec_61724(poa_kwh_m2, ac_kwh, ac_kwh, 2.178)["performance_ratio"]
    for year, ratio in enumerate(figures["yearly_ratio_pct"]):
        ours = ratios[12 * year : 12 * year + 12].mean()
        yield near(f"Performance ratio from its months, year {year + 1}, %", ratio, ours, 0.1)
    # Irradiation is printed to 0.005 of as little as 2.33, and each ratio to 0.05.
    worst = np.abs(ratios - figures["ratio_pct"]).max()
    yield Check("· worst of the 24 months, points", 0, worst, 2, (0, 0.25))
