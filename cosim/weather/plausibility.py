"""Check whether each variable, as a whole series, is plausible for the site.

Every value may be possible and the series still be in the wrong unit, from the wrong sensor or on
the wrong clock. The limits are wide enough for deserts, poles, tropics and summits to pass.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.io.timeseries.gap_filling import WEEK_H
from cosim.io.weather.site import Site
from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.weather.sun import HourlySun

_MONTH_H = 28 * 24
_YEAR_H = 300 * 24


def plausibility_warnings(site: Site, data: pd.DataFrame, sun: HourlySun) -> list[Note]:
    """A warning for each implausible feature of hourly `data`, whose gaps are NaN."""
    checks = (
        _check_temperature,
        _check_humidity,
        _check_pressure,
        _check_wind,
        _check_irradiance,
        _check_infrared,
        _check_rain,
    )
    return [warning for check in checks for warning in check(site, data, sun)]


def _check_temperature(site: Site, data: pd.DataFrame, sun: HourlySun) -> Iterator[Note]:
    temp_air = data["temp_air"]
    days = temp_air.resample("D")
    if (daily_range_k := (days.max() - days.min()).mean()) > (
        26 if temp_air.count() >= WEEK_H else 32
    ):
        yield Note(WeatherCode.TEMP_AIR_DAILY_RANGE, range_k=daily_range_k)
    # The first harmonic of the daily cycle, without the slower changes of the weather.
    phasors = (temp_air - temp_air.rolling(24, center=True).mean()).to_numpy() * np.exp(
        1j * sun.hour_angle
    )
    if np.isfinite(phasors).sum() >= WEEK_H - 24 and sun.ghi_extra.mean() > 150:
        harmonic = 2 * np.nanmean(phasors)
        peak_h = (12.5 + np.angle(harmonic) * 12 / np.pi) % 24
        if abs(harmonic) > 2 and not 11 < peak_h < 19:
            yield Note(WeatherCode.TEMP_AIR_PEAK_TIME, solar_hour=peak_h)
    if abs(site.latitude) < 23 and temp_air.mean() < 8 - site.elevation_m / 125:
        yield Note(
            WeatherCode.TEMP_AIR_COLD_FOR_TROPICS,
            mean_c=temp_air.mean(),
            elevation_m=site.elevation_m,
        )
    if temp_air.count() >= _YEAR_H and abs(site.latitude) > 25:
        summer = temp_air.index.month.isin((6, 7, 8) if site.latitude > 0 else (12, 1, 2))
        winter = temp_air.index.month.isin((12, 1, 2) if site.latitude > 0 else (6, 7, 8))
        if temp_air[summer].mean() < temp_air[winter].mean() - 2:
            yield Note(WeatherCode.TEMP_AIR_SEASONS_REVERSED)


def _check_humidity(site: Site, data: pd.DataFrame, sun: HourlySun) -> Iterator[Note]:
    humidity = data["relative_humidity"].dropna()
    if len(humidity) and humidity.max() < 2:
        yield Note(WeatherCode.RELATIVE_HUMIDITY_TOO_LOW)
    elif len(humidity) >= _MONTH_H and humidity.min() >= 99:
        yield Note(WeatherCode.RELATIVE_HUMIDITY_SATURATED)
    if (above := (data["temp_dew"] > data["temp_air"] + 2).mean()) > 0.25 and humidity.empty:
        yield Note(WeatherCode.TEMP_DEW_ABOVE_AIR, share=above)


def _check_pressure(site: Site, data: pd.DataFrame, sun: HourlySun) -> Iterator[Note]:
    import pvlib

    standard_pa = pvlib.atmosphere.alt2pres(site.elevation_m)
    pressure = data["pressure"].dropna()
    # Antarctica's cold air leaves its plateau 6 % below the standard atmosphere.
    min_ratio = 0.90 if abs(site.latitude) > 55 else 0.94
    if len(pressure) and not min_ratio < pressure.median() / standard_pa < 1.07:
        yield Note(
            WeatherCode.PRESSURE_UNUSUAL,
            median_hpa=pressure.median() / 100,
            standard_hpa=standard_pa / 100,
            elevation_m=site.elevation_m,
        )


def _check_wind(site: Site, data: pd.DataFrame, sun: HourlySun) -> Iterator[Note]:
    speed, direction = data["wind_speed"].dropna(), data["wind_direction"].dropna()
    exposed = site.elevation_m > 1000 or abs(site.latitude) > 50
    max_mean_m_s = (11 if len(speed) >= _MONTH_H else 15) * (1.9 if exposed else 1)
    if len(speed) >= 24 and speed.mean() > max_mean_m_s:
        yield Note(WeatherCode.WIND_SPEED_TOO_HIGH, mean_m_s=speed.mean())
    elif len(speed) >= WEEK_H and 0 < speed.mean() < 0.2:
        yield Note(WeatherCode.WIND_SPEED_TOO_LOW, mean_m_s=speed.mean())
    if len(direction) >= WEEK_H and direction.nunique() > 3 and direction.max() <= 36:
        yield Note(WeatherCode.WIND_DIRECTION_NARROW, highest_deg=direction.max())


def _check_irradiance(site: Site, data: pd.DataFrame, sun: HourlySun) -> Iterator[Note]:
    daytime = data[(sun.ghi_extra > 50) & data["ghi"].notna()]
    ghi_extra = pd.Series(sun.ghi_extra, data.index)[daytime.index]
    if len(daytime) < 60:
        return
    clearness = daytime["ghi"].sum() / ghi_extra.sum()
    # The dullest climates have a quarter over a year, but a winter's week can have far less.
    if len(data) >= _YEAR_H:
        min_clearness = 0.22
    elif len(data) >= _MONTH_H:
        min_clearness = 0.12
    else:
        min_clearness = 0.05
    # Snow and thin air take the ice caps and the highest deserts to over 0.8.
    max_clearness = 0.9 if site.elevation_m > 1500 or abs(site.latitude) > 60 else 0.83
    if not min_clearness < clearness < max_clearness:
        yield Note(WeatherCode.GHI_CLEARNESS_UNUSUAL, clearness=clearness)
    elif (
        hourly_clearness := (daytime["ghi"] / ghi_extra)[ghi_extra > 200]
    ).size > 150 and hourly_clearness.max() < 0.52:
        yield Note(WeatherCode.GHI_NEVER_CLEAR, clearness=hourly_clearness.max())
    high_sun = daytime[ghi_extra > 400]
    if len(high_sun) < 24:
        return
    component_sum = (
        high_sun["dhi"]
        + high_sun["dni"] * pd.Series(sun.mean_cos_zenith, data.index)[high_sun.index]
    )
    clear = high_sun[high_sun["ghi"] > 0.65 * ghi_extra[high_sun.index]]
    if len(clear) >= 24 and clear["dhi"].sum() > 0.7 * clear["ghi"].sum():
        yield Note(WeatherCode.DHI_HIGH_IN_CLEAR_SKY)
    elif high_sun["dni"].sum() > 0 and high_sun["dhi"].sum() > 0:
        ratio = component_sum.sum() / max(high_sun["ghi"][component_sum.notna()].sum(), 1)
        if component_sum.count() >= 24 and abs(ratio - 1) > 0.12:
            yield Note(WeatherCode.DNI_AND_DHI_MISS_GHI, ratio=ratio)


def _check_infrared(site: Site, data: pd.DataFrame, sun: HourlySun) -> Iterator[Note]:
    emissivity = (data["infrared"] / (STEFAN_BOLTZMANN * (data["temp_air"] + KELVIN) ** 4)).dropna()
    if len(emissivity) >= 24 and not 0.45 < emissivity.mean() < 1.15:
        yield Note(WeatherCode.INFRARED_UNUSUAL, emissivity=emissivity.mean())


def _check_rain(site: Site, data: pd.DataFrame, sun: HourlySun) -> Iterator[Note]:
    rain = data["rain"].fillna(0)
    # 12,000 mm a year in the tropics and 6,000 elsewhere; a short spell can be far wetter.
    days = len(rain) / 24
    max_total_mm = 1000 * days**0.42 if abs(site.latitude) < 30 else 500 * days**0.42
    if rain.sum() > max_total_mm:
        yield Note(WeatherCode.RAIN_TOTAL_TOO_HIGH, total_mm=rain.sum(), days=days)
    elif (downpours := (rain > 50).sum()) > (25 if abs(site.latitude) < 30 else 10):
        yield Note(WeatherCode.RAIN_TOO_INTENSE, hours=downpours)
    elif len(rain) >= WEEK_H and (rain > 0.8).mean() > 0.7:
        yield Note(WeatherCode.RAIN_TOO_FREQUENT, share=(rain > 0.8).mean())
