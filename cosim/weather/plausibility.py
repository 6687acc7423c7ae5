"""Whether each field, taken as a whole, could be the weather of the site.

Every value may be possible and the series still wrong: another unit, sensor or clock. The limits
lie beyond the world's climates, so that deserts, poles, tropics and summits pass.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cosim.io.weather.site import Site
from cosim.notes import Caveat
from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.weather.sun import Sun

_WEEK_H = 7 * 24
_MONTH_H = 28 * 24
_YEAR_H = 300 * 24


def doubts(site: Site, data: pd.DataFrame, sun: Sun) -> list[str]:
    """A caveat for each thing that is implausible in `data`, which has gaps where the file has."""
    return [
        Caveat(f"The weather's {doubt}")
        for test in (_air, _moisture, _pressure, _wind, _sunlight, _sky, _rain)
        for doubt in test(site, data, sun)
    ]


def _air(site: Site, data: pd.DataFrame, sun: Sun) -> Iterator[str]:
    air = data["temp_air"]
    days = air.resample("D")
    if (swing := (days.max() - days.min()).mean()) > (26 if air.count() >= _WEEK_H else 32):
        yield (
            f"temp_air swings by {swing:.0f} K a day, which air does not. "
            "Is it in Fahrenheit, or from a sensor in the sun?"
        )
    # The daily wave, without the slower change of the weather.
    wave = (air - air.rolling(24, center=True).mean()).to_numpy() * np.exp(1j * sun.hour_angle)
    if np.isfinite(wave).sum() >= _WEEK_H - 24 and sun.ghi_extra.mean() > 150:
        mean = 2 * np.nanmean(wave)
        peak_h = (12.5 + np.angle(mean) * 12 / np.pi) % 24
        if abs(mean) > 2 and not 11 < peak_h < 19:
            yield (
                f"temp_air is highest at about {peak_h:.0f}:00 solar time, and not in the "
                "afternoon. Is it on another clock than the irradiance?"
            )
    if abs(site.latitude) < 23 and air.mean() < 8 - site.elevation_m / 125:
        yield (
            f"temp_air averages {air.mean():.0f} °C, which is too cold for the tropics at "
            f"{site.elevation_m:g} m. Check its unit and the site."
        )
    if air.count() >= _YEAR_H and abs(site.latitude) > 25:
        summer = air.index.month.isin((6, 7, 8) if site.latitude > 0 else (12, 1, 2))
        winter = air.index.month.isin((12, 1, 2) if site.latitude > 0 else (6, 7, 8))
        if air[summer].mean() < air[winter].mean() - 2:
            yield "temp_air is lower in summer than in winter. Check the dates and the latitude."


def _moisture(site: Site, data: pd.DataFrame, sun: Sun) -> Iterator[str]:
    humidity = data["relative_humidity"].dropna()
    if len(humidity) and humidity.max() < 2:
        yield "relative_humidity is never above 2 %. Is it a fraction?"
    elif len(humidity) >= _MONTH_H and humidity.min() >= 99:
        yield "relative_humidity is never below 99 %. Has its sensor failed?"
    if (above := (data["temp_dew"] > data["temp_air"] + 2).mean()) > 0.25 and humidity.empty:
        yield f"temp_dew is above the air's temperature in {above:.0%} of the hours. Check both."


def _pressure(site: Site, data: pd.DataFrame, sun: Sun) -> Iterator[str]:
    import pvlib

    standard = pvlib.atmosphere.alt2pres(site.elevation_m)
    pressure = data["pressure"].dropna()
    # Antarctica's cold air leaves its plateau 6 % below the standard atmosphere.
    low = 0.90 if abs(site.latitude) > 55 else 0.94
    if len(pressure) and not low < pressure.median() / standard < 1.07:
        yield (
            f"pressure is {pressure.median() / 100:.0f} hPa, but {standard / 100:.0f} is usual at "
            f"{site.elevation_m:g} m. Is the elevation right, and the pressure the station's own?"
        )


def _wind(site: Site, data: pd.DataFrame, sun: Sun) -> Iterator[str]:
    speed, direction = data["wind_speed"].dropna(), data["wind_direction"].dropna()
    exposed = site.elevation_m > 1000 or abs(site.latitude) > 50
    most = (11 if len(speed) >= _MONTH_H else 15) * (1.9 if exposed else 1)
    if len(speed) >= 24 and speed.mean() > most:
        yield f"wind_speed averages {speed.mean():.0f} m/s. Is it in km/h, knots or mph?"
    elif len(speed) >= _WEEK_H and 0 < speed.mean() < 0.2:
        yield f"wind_speed averages {speed.mean():.2f} m/s. Is the anemometer stuck or sheltered?"
    if len(direction) >= _WEEK_H and direction.nunique() > 3 and direction.max() <= 36:
        yield (
            f"wind_direction is never above {direction.max():.0f}°. "
            "Is it in radians, or in tens of degrees?"
        )


def _sunlight(site: Site, data: pd.DataFrame, sun: Sun) -> Iterator[str]:
    lit = data[(sun.ghi_extra > 50) & data["ghi"].notna()]
    extra = pd.Series(sun.ghi_extra, data.index)[lit.index]
    if len(lit) < 60:
        return
    clearness = lit["ghi"].sum() / extra.sum()
    # The dullest climates have a quarter over a year, but a winter's week can have far less.
    least = 0.22 if len(data) >= _YEAR_H else 0.12 if len(data) >= _MONTH_H else 0.05
    # Snow and thin air take the ice caps and the highest deserts to over 0.8.
    most = 0.9 if site.elevation_m > 1500 or abs(site.latitude) > 60 else 0.83
    if not least < clearness < most:
        yield (
            f"ghi comes to {clearness:.0%} of the sunlight above the atmosphere. "
            "Is it in W/m², from a clean and level sensor?"
        )
    elif (peak := (lit["ghi"] / extra)[extra > 200]).size > 150 and peak.max() < 0.52:
        yield (
            f"ghi is never above {peak.max():.0%} of the sunlight above the atmosphere, as if no "
            "hour were clear. Is it an energy in each row, like kJ/m² or J/cm²?"
        )
    high = lit[extra > 400]
    if len(high) < 24:
        return
    total = high["dhi"] + high["dni"] * pd.Series(sun.height, data.index)[high.index]
    clear = high[high["ghi"] > 0.65 * extra[high.index]]
    if len(clear) >= 24 and clear["dhi"].sum() > 0.7 * clear["ghi"].sum():
        yield (
            "dhi is most of ghi even in clear hours. Is its sensor unshaded, or is it "
            "swapped with dni?"
        )
    elif high["dni"].sum() > 0 and high["dhi"].sum() > 0:
        ratio = total.sum() / max(high["ghi"][total.notna()].sum(), 1)
        if total.count() >= 24 and abs(ratio - 1) > 0.12:
            yield (
                f"dni and dhi add up to {ratio:.0%} of ghi, which was kept. Is dni the beam on "
                "the horizontal, or ghi from a tilted sensor?"
            )


def _sky(site: Site, data: pd.DataFrame, sun: Sun) -> Iterator[str]:
    emissivity = (data["infrared"] / (STEFAN_BOLTZMANN * (data["temp_air"] + KELVIN) ** 4)).dropna()
    if len(emissivity) >= 24 and not 0.45 < emissivity.mean() < 1.15:
        yield (
            f"infrared is {emissivity.mean():.0%} of a black sky's at the air's temperature. "
            "It must be all that comes down, and not the net exchange."
        )


def _rain(site: Site, data: pd.DataFrame, sun: Sun) -> Iterator[str]:
    rain = data["rain"].fillna(0)
    # 12,000 mm a year in the tropics and 6,000 elsewhere; a short spell can be far wetter.
    days = len(rain) / 24
    most = 1000 * days**0.42 if abs(site.latitude) < 30 else 500 * days**0.42
    if rain.sum() > most:
        yield f"rain comes to {rain.sum():.0f} mm in {days:.0f} days. Check its unit."
    elif (downpours := (rain > 50).sum()) > (25 if abs(site.latitude) < 30 else 10):
        yield f"rain is over 50 mm in {downpours} single hours. Is it in tenths of a millimetre?"
    elif len(rain) >= _WEEK_H and (rain > 0.8).mean() > 0.7:
        yield (
            f"rain falls in {(rain > 0.8).mean():.0%} of the hours, which keeps the roof wet. "
            "Is it a running total?"
        )
