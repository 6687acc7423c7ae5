"""Reproduce a monitored 2.18 kWp plant's annual energy and its IEC 61724 performance ratios."""

from collections.abc import Iterator

import numpy as np

from cosim.simulation.indicators import iec_61724
from cosim.validation.published.reproduced_figure import (
    MOCK_BUILDING,
    ReproducedFigure,
    figure_within,
    read_published,
    simulate,
)

_PLANT = MOCK_BUILDING | {
    "building.width_m": 6,
    "array.module": "na-f121",
    "array.azimuth": 130,
    "array.inverter_efficiency": 0.941,
    "array.dc_ac_ratio": 2178 / 2300,
}
_RATING_KW = 2.178
_MONITORED_YEARS = 2
# These are PVWatts' soiling and mismatch losses, and the plant's own wiring loss. Light-induced
# degradation is left out, because the modules are rated at their stabilised power.
_DC_LOSSES_PCT = 100 * (1 - 0.98 * 0.98 * 0.9944)


def compare() -> Iterator[ReproducedFigure]:
    """The simulated year beside the measured mean, and ratios recomputed from measured months."""
    published = read_published("plant")
    annual_kwh = sum(published["ac_kwh"]) / _MONITORED_YEARS
    summary = simulate(_PLANT | {"array.losses_pct": _DC_LOSSES_PCT}).summary
    label = f"Annual AC energy with {_DC_LOSSES_PCT:.1f} % DC losses, kWh"
    yield figure_within(label, annual_kwh, summary["ac_kwh"], annual_kwh / 20, decimals=0)
    default_kwh = simulate(_PLANT).summary["ac_kwh"]
    yield ReproducedFigure("· with the default losses", annual_kwh, default_kwh, decimals=0)

    poa_kwh_m2 = np.multiply(published["days"], published["poa_kwh_m2_day"])
    yield ReproducedFigure(
        "Plane-of-array irradiation, kWh/m²",
        poa_kwh_m2.sum() / _MONITORED_YEARS,
        summary["poa_kwh_m2"],
        decimals=0,
    )
    ac_kwh = np.array(published["ac_kwh"])
    ratios_pct = 100 * iec_61724(poa_kwh_m2, ac_kwh, ac_kwh, _RATING_KW)["performance_ratio"]
    for year, published_pct in enumerate(published["yearly_ratio_pct"]):
        mean_pct = ratios_pct[12 * year : 12 * year + 12].mean()
        label = f"Performance ratio, mean of the months of year {year + 1}, %"
        yield figure_within(label, published_pct, mean_pct, 0.1)
    # The target allows for the study's rounding: ±0.005 kWh/m² in a daily irradiation as low as
    # 2.33, and ±0.05 points in each ratio.
    largest_error = np.abs(ratios_pct - published["ratio_pct"]).max()
    label = "· largest error in the 24 months, percentage points"
    yield ReproducedFigure(label, 0, largest_error, decimals=2, target=(0, 0.25))
