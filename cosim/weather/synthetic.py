"""A synthetic hourly year from monthly normals. The same seed gives the same year."""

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
from cosim.weather import estimates
from cosim.weather.model import Weather
from cosim.weather.normals import Normals
from cosim.weather.quality_control import check
from cosim.weather.sun import HourlySun

_HOURS = pd.date_range(f"{NOMINAL_YEAR}-01-01", periods=8760, freq="h")
_MONTH = _HOURS.month.to_numpy() - 1
_DAY_MONTH = _MONTH[::24]
_PASSES = 30  # iterations to converge on the normals

# NumPy keeps this older generator's stream fixed across versions.
Random = np.random.RandomState


def synthesize(normals: Normals, seed: int = 0) -> Weather:
    """A synthetic year that has the normals' monthly values, with plausible days and hours."""
    random = Random(seed)
    site = Site(
        normals.name, normals.latitude, normals.longitude, normals.utc_offset_h, normals.elevation_m
    )
    sun = HourlySun(site, _HOURS)
    clearness = _daily_clearness(normals, sun, random)
    ghi = _hourly_irradiance(clearness, sun, random).round()
    # Erbs's split needs no true hour-to-hour variability, which invented hours don't have.
    split = pvlib.irradiance.erbs(ghi, sun.zenith, _HOURS)
    dni, dhi = estimates.close_components(ghi, split["dhi"].to_numpy(), sun)
    temp_air = _temperature(normals, ghi, random).round(1)
    rain = _rain(normals, clearness, random)
    temp_dew = _dew_point(normals, temp_air, rain > 0).round(1)
    cloud = np.where(rain > 0, 10, estimates.cloud_cover(ghi, sun))
    columns = {
        "temp_air": temp_air,
        "temp_dew": temp_dew,
        "relative_humidity": pvlib.atmosphere.rh_from_tdew(temp_air, temp_dew).round(),
        "pressure": pvlib.atmosphere.alt2pres(site.elevation_m),
        "ghi": ghi,
        "dni": dni.round(),
        "dhi": dhi.round(),
        "infrared": estimates.clark_allen_infrared(temp_air, temp_dew, cloud).round(),
        "wind_speed": _wind_speed(normals, sun, random).round(1),
        # Normals give no direction, so it wanders and favours none.
        "wind_direction": np.cumsum(random.normal(0, 20, len(_HOURS))).round() % 360,
        "rain": rain,
        "total_sky_cover": cloud.round(),
        "opaque_sky_cover": cloud.round(),
    }
    note = Note(WeatherCode.SYNTHETIC_WEATHER, seed=seed)
    header = {"COMMENTS 1": [f"SYNTHETIC weather for {normals.name}. {normals.source}"]}
    data = pd.DataFrame(columns, _HOURS + HOUR)
    return check(RawWeather(Path(normals.name), site, data, [note], synthetic=True, header=header))


def _autoregressive(random: Random, size: int, lag_one: float) -> np.ndarray:
    """A standard normal series with the given correlation from one value to the next."""
    return signal.lfilter([np.sqrt(1 - lag_one**2)], [1, -lag_one], random.normal(size=size))


def _daily_quantiles(random: Random, lag_one: float) -> np.ndarray:
    """Evenly spaced quantiles in each month, in a persistent random order.

    So every month has its whole distribution, as in Knight, Klein and Duffie (1991).
    """
    months = pd.Series(_autoregressive(random, 365, lag_one)).groupby(_DAY_MONTH)
    return ((months.rank() - 0.5) / months.transform("size")).to_numpy()


def _monthly_mean(values: np.ndarray) -> np.ndarray:
    month = _MONTH if len(values) == len(_MONTH) else _DAY_MONTH
    return np.bincount(month, values) / np.bincount(month)


def _through_the_year(monthly: np.ndarray) -> np.ndarray:
    """Hourly values that join the mid-month ones, with no step at a month's end."""
    hours = np.arange(len(_HOURS), dtype=float)
    return np.interp(hours, _monthly_mean(hours), monthly, period=len(hours))


def _daily_clearness(normals: Normals, sun: HourlySun, random: Random) -> np.ndarray:
    """Each day's clearness index: its share of the extraterrestrial irradiation.

    The distribution is Bendt, Collares-Pereira and Rabl's (1981), up to Hollands and Huget's (1983)
    maximum. The persistence of 0.29 is from Graham, Hollands and Unny (1988).
    """
    extra = sun.ghi_extra.reshape(-1, 24).sum(axis=1) / 1000
    quantiles = _daily_quantiles(random, 0.29)
    clearness = np.empty(365)
    for month, total in enumerate(normals.ghi_kwh_m2):
        days = month == _DAY_MONTH
        mean = total / extra[days].sum()
        if not 0.15 <= mean <= 0.8:
            raise InputError(
                f"{normals.name}: ghi_kwh_m2 of {total:g} in {calendar.month_name[month + 1]} is "
                f"{mean:.0%} of the extraterrestrial irradiation, outside 15 to 80 %. Give the "
                "whole month's kWh/m², and check the latitude (south is negative)."
            )
        clearness[days] = _bendt(quantiles[days], mean, extra[days])
    return clearness


def _bendt(quantiles: np.ndarray, mean: float, weights: np.ndarray) -> np.ndarray:
    """Quantiles of the truncated exponential distribution that has the given weighted mean."""
    low, high = 0.05, max(0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8, 1.05 * mean, 0.5)

    def values(slope: float) -> np.ndarray:
        share = np.log1p(quantiles * np.expm1(slope)) / slope if slope else quantiles
        return low + (high - low) * share

    return values(optimize.brentq(lambda s: np.average(values(s), weights=weights) - mean, -99, 99))


def _hourly_irradiance(clearness: np.ndarray, sun: HourlySun, random: Random) -> np.ndarray:
    """Hourly ghi [W/m²] by Aguiar and Collares-Pereira's TAG model (1992)."""
    kt = np.repeat(clearness, 24)
    height = sun.mean_cos_zenith.clip(min=0.01)
    mean = (-0.19 + 1.12 * kt + 0.24 * np.exp(-8 * kt)) + (0.32 - 1.6 * (kt - 0.5) ** 2) * np.exp(
        -(0.19 + 2.27 * kt**2 - 2.51 * kt**3) / height
    )
    spread = 0.14 * np.exp(
        -20 * (kt - 0.35) ** 2 + (3 * (kt - 0.45) ** 2 + 16 * kt**5) * (1 - height)
    )
    noise = [_autoregressive(random, 24, 0.38 + 0.06 * np.cos(7.4 * k - 2.5)) for k in clearness]
    clearest = 0.88 * np.cos(np.angle(np.exp(1j * sun.hour_angle)) * 12 / 30)
    hourly = (mean + spread * np.concatenate(noise)).clip(min=0.02)
    extra = sun.ghi_extra.reshape(-1, 24)
    for _ in range(_PASSES):  # TAG keeps the day's total only on average
        hourly = np.minimum(hourly, np.maximum(clearest, kt))
        day = (hourly.reshape(-1, 24) * extra).sum(axis=1)
        hourly *= np.repeat(clearness * extra.sum(axis=1) / day, 24)
    return hourly * sun.ghi_extra


def _temperature(normals: Normals, ghi: np.ndarray, random: Random) -> np.ndarray:
    """Air temperature [°C]: the season, plus warm and cold spells, plus the day's sunshine.

    Spells are first-order autoregressive, as in Richardson (1981). The air follows the sun with
    a lag of three hours, so it is coldest at dawn, and dull days have a small range.
    """
    daily_range = np.subtract(normals.temp_daily_max_c, normals.temp_daily_min_c)
    spread = np.full(12, 2.5)
    if normals.temp_monthly_high_c and normals.temp_monthly_low_c:
        monthly_range = np.subtract(normals.temp_monthly_high_c, normals.temp_monthly_low_c)
        spread = (monthly_range - daily_range) / (2 * stats.norm.ppf(1 - 0.5 / 30))
    noons = np.arange(365) * 24 + 12
    daily = stats.norm.ppf(_daily_quantiles(random, 0.67))
    spells = np.interp(np.arange(len(ghi)), noons, daily) * _through_the_year(spread)
    kept = np.exp(-1 / 3)
    warmth = signal.lfilter([1 - kept], [1, -kept], ghi)
    # A sunny day also has a clear, cold night, so sunshine widens the range about its mean.
    warmth -= np.interp(np.arange(len(ghi)), noons, warmth.reshape(-1, 24).mean(axis=1))

    level, gain = np.array(normals.temp_mean_c), daily_range / 500
    for _ in range(_PASSES):
        air = _through_the_year(level) + spells + _through_the_year(gain) * warmth
        level += normals.temp_mean_c - _monthly_mean(air)
        gain *= daily_range / _monthly_mean(np.ptp(air.reshape(-1, 24), axis=1))
    return air


def _dew_point(normals: Normals, temp_air: np.ndarray, raining: np.ndarray) -> np.ndarray:
    """Dew point [°C]: below the day's mean air by what gives the month's mean humidity."""
    smooth = pd.Series(temp_air).rolling(24, center=True, min_periods=1).mean().to_numpy()
    depression = np.full(12, 5.0)
    for _ in range(_PASSES):
        dew = np.minimum(smooth - _through_the_year(depression), temp_air)
        dew = np.where(raining, np.maximum(dew, temp_air - 1.5), dew)
        humidity = _monthly_mean(pvlib.atmosphere.rh_from_tdew(temp_air, dew))
        depression += 12 * np.log(humidity / normals.relative_humidity_pct)  # about 7 % a kelvin
    return dew


def _wind_speed(normals: Normals, sun: HourlySun, random: Random) -> np.ndarray:
    """Wind [m/s]: Rayleigh-distributed and persistent, a quarter stronger in mid-afternoon."""
    speed = np.hypot(*(_autoregressive(random, len(_HOURS), 0.93) for _ in range(2)))
    speed *= 1 + 0.25 * np.cos(sun.hour_angle - np.pi / 4)
    return speed * (normals.wind_speed_m_s / _monthly_mean(speed))[_MONTH]


def _rain(normals: Normals, clearness: np.ndarray, random: Random) -> np.ndarray:
    """Rain [mm]: one shower on each of the month's dullest days, heavier the duller."""
    rain = np.zeros((365, 24))
    for month, (total, count) in enumerate(zip(normals.rain_mm, normals.rain_days, strict=True)):
        days = np.flatnonzero(month == _DAY_MONTH)
        wet = days[np.argsort(clearness[days])][: max(round(count), 1)]
        shares = -np.log((np.arange(len(wet)) + 0.5) / len(wet))  # exponential daily amounts
        for day, amount in zip(wet, total * shares / shares.sum(), strict=True):
            hours = int(np.clip(round(amount / 2), 1, 24))  # about 2 mm an hour
            start = random.randint(25 - hours)
            rain[day, start : start + hours] = amount / hours
    return rain.ravel().round(1)
