"""Reproduce the PV+PCM experiment of Savvakis (2021) in Chania.

Design 1 has the PCM in a steel box behind the module, and design 2 in copper tubes. "Cooling" is
how much colder a module's back is than that of the bare module. Only the wind exposure is fitted,
and only on the bare module.
"""

import calendar
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from cosim import catalog
from cosim.scenario import Scenario
from cosim.simulation.case import scenario_weather
from cosim.simulation.indicators import mass_effectiveness
from cosim.simulation.module_rig import open_rack, open_rack_inputs, simulate_rig
from cosim.simulation.pcm_sizing import pcm_thickness
from cosim.validation.published.reproduced_figure import (
    UNPUBLISHED,
    ReproducedFigure,
    figure_within,
    read_published,
)
from cosim.weather.timeline import make_timeline

_SHARP_MODULE = {"array.module": "na-e130l5"}
_LUXOR_MODULE = {"array.module": "lx-10m"}
_DESIGN_1 = _SHARP_MODULE | {"array.cooling": "pcm"}
_DESIGN_2 = _LUXOR_MODULE | {"array.cooling": "pcm", "pcm.container": "copper-tubes"}
_DESIGN_1_VARIANTS: dict[str, dict[str, float]] = {
    # The thesis doesn't give the box's finish. These two are from LBNL's Cool Roofing Materials
    # Database.
    "with a newly galvanized box": {"pcm.solar_absorptance": 0.39, "pcm.emittance": 0.04},
    "with a box painted white": {"pcm.solar_absorptance": 0.33, "pcm.emittance": 0.85},
    "with no convection in the liquid PCM": {"pcm.expansion_per_k": 0},
}
_WINTER_AND_HIGH_SUMMER = (12, 1, 2, 7, 8)
_CLEAR_DAY_W_M2 = 650  # The mean plane-of-array irradiance from 08:00 to 18:00.


def compare() -> Iterator[ReproducedFigure]:
    """The cooling by both designs, and the thesis's rule for the PCM's thickness."""
    published = read_published("pcm")
    wind_exposure = _fit_wind_exposure(published["bare"])
    yield ReproducedFigure("Fitted wind exposure", UNPUBLISHED, wind_exposure, decimals=2)
    yield from _design_1(wind_exposure)
    yield from _design_2(wind_exposure)

    sizing = published["sizing"]
    material = catalog.get(catalog.Pcm, "rt27", sizing)  # with the thesis's latent heat
    thickness_cm = 100 * pcm_thickness(sizing["heat_kwh_m2"], material, sizing["start_c"])
    label = "PCM thickness by the sizing rule, 2 August 2016, cm"
    yield figure_within(label, sizing["thickness_cm"], thickness_cm, 0.1, decimals=2)


def _fit_wind_exposure(measured_means: Mapping[str, float]) -> float:
    """The exposure at which the bare module has the measured Ross coefficient.

    That is its temperature rise over the air per unit of irradiance [K m²/W], which carries over
    from the experiment's weather to another year's.
    """
    measured_rise_k = measured_means["temp_back"] - measured_means["temp_air"]
    measured_ross = measured_rise_k / measured_means["poa_global"]

    def ross_error(wind_exposure: float) -> float:
        log = _simulate_log(_SHARP_MODULE, wind_exposure)
        rise_k = np.mean(log["temp_back"] - log["temp_air"])
        return rise_k / np.mean(log["poa_global"]) - measured_ross

    return brentq(ross_error, 0, 5, xtol=1e-3)


def _design_1(wind_exposure: float) -> Iterator[ReproducedFigure]:
    published = read_published("pcm")
    bare = _simulate_log(_SHARP_MODULE, wind_exposure)
    cooled = _simulate_log(_DESIGN_1, wind_exposure)
    cooling_k = (bare - cooled)["temp_back"]
    mean_k, peak_k = cooling_k.mean(), cooling_k.max()
    yield figure_within("Design 1: mean cooling, K", published["mean_cooling_k"], mean_k, 2)
    yield ReproducedFigure("Peak cooling, K", published["peak_cooling_k"], peak_k, target=(15, 32))
    yield from _monthly_cooling(cooling_k, published["monthly_cooling_k"])
    yield from _afternoon_crossover(cooling_k, _on_clear_day(bare), published["crossover_hour"])

    gain_pct = 100 * (cooled["power"].sum() / bare["power"].sum() - 1)
    yield ReproducedFigure("Energy gain, %", published["energy_gain_pct"], gain_pct)
    yield ReproducedFigure(
        "Mass effectiveness, kg/(m² K)",
        published["mass_effectiveness"],
        mass_effectiveness(published["pcm_kg_m2"], peak_k),
    )
    for variant, settings in _DESIGN_1_VARIANTS.items():
        mean_k = (bare - _simulate_log(_DESIGN_1 | settings, wind_exposure))["temp_back"].mean()
        yield ReproducedFigure(f"Mean cooling {variant}, K", published["mean_cooling_k"], mean_k)


def _monthly_cooling(cooling_k: pd.Series, measured_k: list[float]) -> Iterator[ReproducedFigure]:
    monthly_k = cooling_k.groupby(pd.DatetimeIndex(cooling_k.index).month).mean()
    month, measured_month = monthly_k.idxmin(), 1 + measured_k.index(min(measured_k))
    yield ReproducedFigure("Month with the least cooling", measured_month, month, decimals=0)
    in_season = month in _WINTER_AND_HIGH_SUMMER
    yield figure_within("· it is in winter or high summer (1 is yes)", 1, in_season, 0, decimals=0)

    rmse_k = ((monthly_k - measured_k) ** 2).mean() ** 0.5
    yield ReproducedFigure("Monthly cooling, RMSE, K", 0, rmse_k, target=(0, 2))
    correlation = np.corrcoef(monthly_k, measured_k)[0, 1]
    yield ReproducedFigure("· correlation coefficient", 1, correlation, decimals=2, target=(0.7, 1))
    for month, measured in enumerate(measured_k, start=1):
        yield ReproducedFigure(f"· {calendar.month_name[month]}, K", measured, monthly_k[month])


def _afternoon_crossover(
    cooling_k: pd.Series, on_clear_day: pd.Series, published_hour: float
) -> Iterator[ReproducedFigure]:
    """How often, and when, the PCM's stored heat makes its module warmer than the bare one."""
    times = pd.DatetimeIndex(cooling_k.index)
    warmer = times[on_clear_day & (cooling_k < 0) & (times.hour >= 12)]
    first_hours = pd.Series(warmer.hour + warmer.minute / 60).groupby(warmer.date).min()
    share_pct = 100 * len(first_hours) / len(set(times[on_clear_day].date))
    label = "Clear afternoons when the PCM module becomes the warmer, %"
    yield ReproducedFigure(label, UNPUBLISHED, share_pct, decimals=0, target=(50, 100))
    label = "· median hour of that crossover"
    yield ReproducedFigure(label, published_hour, first_hours.median(), target=(12, 18))


def _design_2(wind_exposure: float) -> Iterator[ReproducedFigure]:
    bare = _simulate_log(_LUXOR_MODULE, wind_exposure)["2017-02-12":"2017-07-12"]
    for material, published_k in read_published("pcm")["tubes_peak_k"].items():
        cooled = _simulate_log(_DESIGN_2 | {"pcm.material": material}, wind_exposure)
        cooling_k = (bare - cooled.loc[bare.index])["temp_back"]
        label = f"Design 2, {material}: peak cooling on clear days, K"
        clear_peak_k = cooling_k[_on_clear_day(bare)].max()
        yield ReproducedFigure(label, published_k, clear_peak_k, target=(3, 10))
        yield ReproducedFigure("· on any day, as a cloud clears", UNPUBLISHED, cooling_k.max())


def _on_clear_day(log: pd.DataFrame) -> pd.Series:
    days = pd.DatetimeIndex(log.index).date
    return log["poa_global"].groupby(days).transform("mean") > _CLEAR_DAY_W_M2


def _simulate_log(settings: Mapping[str, object], wind_exposure: float) -> pd.DataFrame:
    """Simulate what the experiment's data logger would record: 08:00 to 18:00, local clock time."""
    timeline = make_timeline(scenario_weather(Scenario()))
    array = open_rack({**settings, "array.wind_exposure": wind_exposure})
    inputs = open_rack_inputs(array, timeline)
    is_daylight_saving = timeline.times.month.isin(range(4, 11))
    clock_times = timeline.times + pd.to_timedelta(is_daylight_saving.astype(int), unit="h")
    log = pd.DataFrame(simulate_rig(array, inputs), clock_times)
    log = log.assign(poa_global=inputs.poa_global, temp_air=timeline.air["temp_air"])
    return log.between_time("08:00", "18:00", inclusive="left")
