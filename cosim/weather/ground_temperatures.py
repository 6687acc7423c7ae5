"""Undisturbed ground temperatures, which an EPW's header lists for F-factor floors."""

from dataclasses import replace

import numpy as np

from cosim.weather.model import Weather

KEYWORD = "GROUND TEMPERATURES"
DEPTH_M = 0.5  # of the first set in an EPW, which is the one that EnergyPlus takes
SOIL_DIFFUSIVITY_M2_S = 6.45e-7  # 0.025 ft²/h, as in EnergyPlus's weather converter


def has_ground_temperatures(weather: Weather) -> bool:
    """Whether the EPW header has twelve plausible ground temperatures for its first depth."""
    try:
        temperatures = [float(cell) for cell in weather.extras.header.get(KEYWORD, [])[5:17]]
    except ValueError:
        return False
    return (
        len(temperatures) == 12
        and any(temperatures)
        and all(-60 < temperature < 60 for temperature in temperatures)
    )


def ground_temperatures(year: Weather, depth_m: float = DEPTH_M) -> np.ndarray:
    """Monthly mean ground temperatures [°C] at a depth [m], under a surface at air temperature.

    The air's annual cycle is damped and delayed on its way into a uniform soil, as in Kusuda and
    Achenbach (1965). `year` must be a whole year.
    """
    temp_air = year.data["temp_air"].to_numpy()
    phasors = np.exp(2j * np.pi * np.arange(temp_air.size) / temp_air.size)
    annual_harmonic = 2 * np.mean(temp_air / phasors)
    damping_depth_m = np.sqrt(SOIL_DIFFUSIVITY_M2_S * temp_air.size * 3600 / np.pi)
    hourly = (
        temp_air.mean()
        + (annual_harmonic * phasors * np.exp(-(1 + 1j) * depth_m / damping_depth_m)).real
    )
    months = np.array([time.month for time in year.data.index[::24]]).repeat(24)
    return np.array([hourly[months == month].mean() for month in range(1, 13)])


def with_ground_temperatures(year: Weather) -> Weather:
    """A whole year with ground temperatures, derived from the air's if its EPW header has none."""
    if has_ground_temperatures(year):
        return year
    fields = ["1", f"{DEPTH_M}", "", "", "", *(f"{t:.2f}" for t in ground_temperatures(year))]
    return replace(year, extras=replace(year.extras, header=year.extras.header | {KEYWORD: fields}))
