"""The monthly f-chart method (Klein, Beckman and Duffie, 1976), as a check on the PVT model."""

import numpy as np
from numpy.typing import ArrayLike

from cosim.catalog import Collector
from cosim.physics.constants import DAY_S, KWH_J, WATER_HEAT_CAPACITY


def f_chart_correlation(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the solar fraction for the loss group X and gain group Y, clipped to their range."""
    x, y = np.clip(x, 0, 18), np.clip(y, 0, 3)
    return np.clip(1.029 * y - 0.065 * x - 0.245 * y**2 + 0.0018 * x**2 + 0.0215 * y**3, 0, 1)


def f_chart(
    poa_kwh_m2: ArrayLike,
    temp_air: ArrayLike,
    temp_mains: ArrayLike,
    days: ArrayLike,
    collector: Collector,
    area_m2: float,
    tank_l: float,
    draw_l_day: float,
    delivery_c: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Return each month's solar fraction and hot-water load [kWh].

    The first four arguments have a value per month: the plane-of-array irradiation [kWh/m²], the
    mean air and mains water temperatures [°C], and the number of days.

    As in Christofidis (2022), eta0 and a1 stand for F_R(τα) and F_R U_L. Pipes are lossless.
    """
    poa, air, mains, days = map(np.asarray, (poa_kwh_m2, temp_air, temp_mains, days))
    load_j = days * draw_l_day * WATER_HEAT_CAPACITY * (delivery_c - mains)
    storage_correction = (75 * area_m2 / tank_l) ** 0.25
    hot_water_correction = (11.6 + 1.18 * delivery_c + 3.86 * mains - 2.32 * air) / (100 - air)
    x = (
        collector.a1
        * (100 - air)
        * days
        * DAY_S
        * area_m2
        / load_j
        * storage_correction
        * hot_water_correction
    )
    y = collector.eta0 * collector.iam_50 * poa * KWH_J * area_m2 / load_j  # 50° as the mean angle
    return f_chart_correlation(x, y), load_j / KWH_J
