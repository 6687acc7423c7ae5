"""Generate a synthetic hourly year from monthly climate normals, reproducibly for each seed."""

import calendar
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from scipy import optimize, signal, stats

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.timeseries.row_intervals import HOUR
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.site import Site
from cosim.io.weather.variables import NOMINAL_YEAR
from cosim.weather import derived_variables
from cosim.weather.model import Weather
from cosim.weather.normals import ClimateNormals
from cosim.weather.quality_control import run_quality_control
from cosim.weather.sun import HourlySun

_HOURS = pd.date_range(f"{NOMINAL_YEAR}-01-01", periods=8760, freq="h")
_MONTH_OF_HOUR = _HOURS.month.to_numpy() - 1
_MONTH_OF_DAY = _MONTH_OF_HOUR[::24]
_ITERATIONS = 30  # Enough for the monthly values to converge on the normals.

# NumPy keeps this older generator's stream fixed across versions.
Random = np.random.RandomState


def synthesize(normals: ClimateNormals, seed: int = 0) -> Weather:
    """Generate a year whose monthly values are the normals', with plausible days and hours."""
    random = Random(seed)
    site = Site(
        normals.name, normals.latitude, normals.longitude, normals.utc_offset_h, normals.elevation_m
    )
    sun = HourlySun(site, _HOURS)
    clearness = _daily_clearness(normals, sun, random)
    ghi = _hourly_ghi(clearness, sun, random).round()
    # Unlike DIRINT, the Erbs model doesn't rely on real hour-to-hour variability, which generated
    # hours lack.
    erbs = pvlib.irradiance.erbs(ghi, sun.zenith, _HOURS)
    dni, dhi = derived_variables.consistent_dni_dhi(ghi, erbs["dhi"].to_numpy(), sun)
    temp_air = _air_temperature(normals, ghi, random).round(1)
    rain = _rain(normals, clearness, random)
    temp_dew = _dew_point(normals, temp_air, rain > 0).round(1)
    sky_cover = np.where(rain > 0, 10, derived_variables.opaque_sky_cover(ghi, sun))
    columns = {
        "temp_air": temp_air,
        "temp_dew": temp_dew,
        "relative_humidity": pvlib.atmosphere.rh_from_tdew(temp_air, temp_dew).round(),
        "pressure": pvlib.atmosphere.alt2pres(site.elevation_m),
        "ghi": ghi,
        "dni": dni.round(),
        "dhi": dhi.round(),
        "infrared": derived_variables.clark_allen_infrared(temp_air, temp_dew, sky_cover).round(),
        "wind_speed": _wind_speed(normals, sun, random).round(1),
        # Normals give no direction, so it is a random walk with no prevailing wind.
        "wind_direction": np.cumsum(random.normal(0, 20, len(_HOURS))).round() % 360,
        "rain": rain,
        "total_sky_cover": sky_cover.round(),
        "opaque_sky_cover": sky_cover.round(),
    }
    note = Note(WeatherCode.SYNTHETIC_WEATHER, seed=seed)
    header = {"COMMENTS 1": [f"SYNTHETIC weather for {normals.name}. {normals.source}"]}
    data = pd.DataFrame(columns, _HOURS + HOUR)
    return run_quality_control(
        RawWeather(Path(normals.name), site, data, [note], synthetic=True, header=header)
    )


def _autoregressive(random: Random, size: int, autocorrelation: float) -> np.ndarray:
    """A first-order autoregressive series of standard normal values."""
    return signal.lfilter(
        [np.sqrt(1 - autocorrelation**2)], [1, -autocorrelation], random.normal(size=size)
    )


def _daily_quantiles(random: Random, autocorrelation: float) -> np.ndarray:
    """Evenly spaced quantiles in each month, in a persistent random order.

    Every month thus has its whole distribution, as in Knight, Klein and Duffie (1991).
    """
    months = pd.Series(_autoregressive(random, 365, autocorrelation)).groupby(_MONTH_OF_DAY)
    return ((months.rank() - 0.5) / months.transform("size")).to_numpy()


def _monthly_mean(values: np.ndarray) -> np.ndarray:
    month = _MONTH_OF_HOUR if len(values) == len(_MONTH_OF_HOUR) else _MONTH_OF_DAY
    return np.bincount(month, values) / np.bincount(month)


def _interpolate_monthly(monthly: np.ndarray) -> np.ndarray:
    """Interpolate monthly values to hours, linearly between the middles of the months."""
    hours = np.arange(len(_HOURS), dtype=float)
    return np.interp(hours, _monthly_mean(hours), monthly, period=len(hours))


def _daily_clearness(normals: ClimateNormals, sun: HourlySun, random: Random) -> np.ndarray:
    """Each day's clearness index: its share of the extraterrestrial irradiation.

    The distribution is Bendt, Collares-Pereira and Rabl's (1981), up to Hollands and Huget's (1983)
    maximum. The autocorrelation of 0.29 is from Graham, Hollands and Unny (1988).
    """
    extraterrestrial_kwh_m2 = sun.ghi_extra.reshape(-1, 24).sum(axis=1) / 1000
    quantiles = _daily_quantiles(random, 0.29)
    clearness = np.empty(365)
    for month, ghi_kwh_m2 in enumerate(normals.ghi_kwh_m2):
        days = month == _MONTH_OF_DAY
        mean_clearness = ghi_kwh_m2 / extraterrestrial_kwh_m2[days].sum()
        if not 0.15 <= mean_clearness <= 0.8:
            raise InputError(
                f"{normals.name}: ghi_kwh_m2 of {ghi_kwh_m2:g} in {calendar.month_name[month + 1]} "
                f"is {mean_clearness:.0%} of the extraterrestrial irradiation, outside 15 to 80 %. "
                "Give the whole month's kWh/m², and check the latitude (south is negative)."
            )
        clearness[days] = _bendt_quantiles(
            quantiles[days], mean_clearness, extraterrestrial_kwh_m2[days]
        )
    return clearness


def _bendt_quantiles(quantiles: np.ndarray, mean: float, weights: np.ndarray) -> np.ndarray:
    """Quantiles of the truncated exponential distribution that has the given weighted mean."""
    kt_min, kt_max = 0.05, max(0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8, 1.05 * mean, 0.5)

    def values(exponent: float) -> np.ndarray:
        share = np.log1p(quantiles * np.expm1(exponent)) / exponent if exponent else quantiles
        return kt_min + (kt_max - kt_min) * share

    return values(optimize.brentq(lambda s: np.average(values(s), weights=weights) - mean, -99, 99))


def _hourly_ghi(clearness: np.ndarray, sun: HourlySun, random: Random) -> np.ndarray:
    """Hourly GHI [W/m²] from the daily clearness, by Aguiar and Collares-Pereira's TAG (1992)."""
    daily_kt = np.repeat(clearness, 24)
    cos_zenith = sun.mean_cos_zenith.clip(min=0.01)
    base = -0.19 + 1.12 * daily_kt + 0.24 * np.exp(-8 * daily_kt)
    amplitude = 0.32 - 1.6 * (daily_kt - 0.5) ** 2
    extinction = 0.19 + 2.27 * daily_kt**2 - 2.51 * daily_kt**3
    mean_kt = base + amplitude * np.exp(-extinction / cos_zenith)
    std_kt = 0.14 * np.exp(
        -20 * (daily_kt - 0.35) ** 2
        + (3 * (daily_kt - 0.45) ** 2 + 16 * daily_kt**5) * (1 - cos_zenith)
    )
    noise = [_autoregressive(random, 24, 0.38 + 0.06 * np.cos(7.4 * k - 2.5)) for k in clearness]
    max_kt = 0.88 * np.cos(np.angle(np.exp(1j * sun.hour_angle)) * 12 / 30)
    hourly_kt = (mean_kt + std_kt * np.concatenate(noise)).clip(min=0.02)
    ghi_extra = sun.ghi_extra.reshape(-1, 24)
    for _ in range(_ITERATIONS):  # Rescale, since TAG keeps a day's total only on average.
        hourly_kt = np.minimum(hourly_kt, np.maximum(max_kt, daily_kt))
        daily_total = (hourly_kt.reshape(-1, 24) * ghi_extra).sum(axis=1)
        hourly_kt *= np.repeat(clearness * ghi_extra.sum(axis=1) / daily_total, 24)
    return hourly_kt * sun.ghi_extra


def _air_temperature(normals: ClimateNormals, ghi: np.ndarray, random: Random) -> np.ndarray:
    """Air temperature [°C]: the season, plus warm and cold spells, plus the day's sunshine.

    Spells are first-order autoregressive, as in Richardson (1981). The air follows the sun with
    a lag of three hours, so it is coldest at dawn, and dull days have a small range.
    """
    daily_range = np.subtract(normals.temp_daily_max_c, normals.temp_daily_min_c)
    daily_std_k = np.full(12, 2.5)
    if normals.temp_monthly_high_c and normals.temp_monthly_low_c:
        monthly_range = np.subtract(normals.temp_monthly_high_c, normals.temp_monthly_low_c)
        daily_std_k = (monthly_range - daily_range) / (2 * stats.norm.ppf(1 - 0.5 / 30))
    noons = np.arange(365) * 24 + 12
    daily_anomaly = stats.norm.ppf(_daily_quantiles(random, 0.67))
    spells_k = np.interp(np.arange(len(ghi)), noons, daily_anomaly) * _interpolate_monthly(
        daily_std_k
    )
    # A first-order lag of the irradiance, with a time constant of three hours.
    decay = np.exp(-1 / 3)
    lagged_ghi = signal.lfilter([1 - decay], [1, -decay], ghi)
    # A sunny day also has a clear, cold night, so sunshine widens the range about its mean.
    lagged_ghi -= np.interp(np.arange(len(ghi)), noons, lagged_ghi.reshape(-1, 24).mean(axis=1))

    monthly_level, gain_k_m2_w = np.array(normals.temp_mean_c), daily_range / 500
    for _ in range(_ITERATIONS):
        temp_air = (
            _interpolate_monthly(monthly_level)
            + spells_k
            + _interpolate_monthly(gain_k_m2_w) * lagged_ghi
        )
        monthly_level += normals.temp_mean_c - _monthly_mean(temp_air)
        gain_k_m2_w *= daily_range / _monthly_mean(np.ptp(temp_air.reshape(-1, 24), axis=1))
    return temp_air


def _dew_point(normals: ClimateNormals, temp_air: np.ndarray, raining: np.ndarray) -> np.ndarray:
    """Dew point [°C], as far below the daily mean temperature as gives each month's humidity."""
    daily_mean = pd.Series(temp_air).rolling(24, center=True, min_periods=1).mean().to_numpy()
    depression_k = np.full(12, 5.0)
    for _ in range(_ITERATIONS):
        temp_dew = np.minimum(daily_mean - _interpolate_monthly(depression_k), temp_air)
        temp_dew = np.where(raining, np.maximum(temp_dew, temp_air - 1.5), temp_dew)
        humidity = _monthly_mean(pvlib.atmosphere.rh_from_tdew(temp_air, temp_dew))
        # The relative humidity changes by about 7 % of itself for each kelvin of dew point.
        depression_k += 12 * np.log(humidity / normals.relative_humidity_pct)
    return temp_dew


def _wind_speed(normals: ClimateNormals, sun: HourlySun, random: Random) -> np.ndarray:
    """Wind [m/s]: Rayleigh-distributed and persistent, a quarter stronger in mid-afternoon."""
    speed = np.hypot(*(_autoregressive(random, len(_HOURS), 0.93) for _ in range(2)))
    speed *= 1 + 0.25 * np.cos(sun.hour_angle - np.pi / 4)
    return speed * (normals.wind_speed_m_s / _monthly_mean(speed))[_MONTH_OF_HOUR]


def _rain(normals: ClimateNormals, clearness: np.ndarray, random: Random) -> np.ndarray:
    """Rain [mm]: one shower on each of the month's dullest days, the heaviest on the dullest."""
    rain = np.zeros((365, 24))
    for month, (total_mm, day_count) in enumerate(
        zip(normals.rain_mm, normals.rain_days, strict=True)
    ):
        days = np.flatnonzero(month == _MONTH_OF_DAY)
        wet_days = days[np.argsort(clearness[days])][: max(round(day_count), 1)]
        shares = -np.log(
            (np.arange(len(wet_days)) + 0.5) / len(wet_days)
        )  # exponential daily amounts
        for day, depth_mm in zip(wet_days, total_mm * shares / shares.sum(), strict=True):
            hours = int(np.clip(round(depth_mm / 2), 1, 24))  # about 2 mm an hour
            start = random.randint(25 - hours)
            rain[day, start : start + hours] = depth_mm / hours
    return rain.ravel().round(1)
