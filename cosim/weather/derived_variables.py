"""Published models for the variables that a weather file or a table of normals lacks."""

import numpy as np
import pandas as pd

from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.weather.sun import HourlySun


def dirint_diffuse(ghi: np.ndarray, pressure: float, sun: HourlySun) -> np.ndarray:
    """DHI from GHI [W/m²] and the pressure [Pa], by the DIRINT model (Perez et al., 1992)."""
    import pvlib

    dni = pvlib.irradiance.dirint(pd.Series(ghi, sun.index), sun.zenith, sun.index, pressure)
    return (ghi - dni.fillna(0).to_numpy() * sun.mean_cos_zenith).clip(min=0)


def consistent_dni_dhi(
    ghi: np.ndarray, dhi: np.ndarray, sun: HourlySun
) -> tuple[np.ndarray, np.ndarray]:
    """DNI and DHI [W/m²] that satisfy GHI = DHI + DNI · cos(zenith), keeping `dhi` if possible."""
    beam_horizontal = (ghi - dhi).clip(min=0)
    dni = np.divide(
        beam_horizontal,
        sun.mean_cos_zenith,
        out=np.zeros_like(beam_horizontal),
        where=sun.mean_cos_zenith > 0,
    )
    # Near the horizon that division magnifies every error. So DNI is capped at what the cleanest
    # air transmits, 0.9 ** (air mass ** 0.678), and fades to 0 beyond an air mass of 30.
    air_mass = 1 / sun.mean_cos_zenith.clip(min=0.002)
    dni = np.minimum(dni, sun.dni_extra * 0.9 ** (air_mass**0.678) * np.minimum(30 / air_mass, 1))
    return dni, (ghi - dni * sun.mean_cos_zenith).clip(min=0)


def opaque_sky_cover(ghi: np.ndarray, sun: HourlySun) -> np.ndarray:
    """Opaque sky cover [tenths] from how far `ghi` [W/m²] is below Haurwitz's clear-sky GHI.

    The cover is proportional to the shortfall, and full at a quarter of the clear-sky value. While
    the sun is below 10°, it is interpolated linearly from evening to morning.
    """
    import pvlib

    sun_is_high = sun.mean_cos_zenith > 0.17
    if not sun_is_high.any():
        return np.full(len(ghi), 5.0)
    clear_sky_ghi = pvlib.clearsky.haurwitz(sun.zenith[sun_is_high])["ghi"].to_numpy()
    cover = 10 * ((1 - ghi[sun_is_high] / clear_sky_ghi) / 0.75).clip(0, 1)
    return np.interp(np.arange(len(ghi)), np.flatnonzero(sun_is_high), cover)


def clark_allen_infrared(
    temp_air: np.ndarray, temp_dew: np.ndarray, cloud: np.ndarray
) -> np.ndarray:
    """Long-wave irradiance from the sky [W/m²], from temperatures [°C] and sky cover [tenths].

    Clark and Allen (1978) with Walton's (1983) cloud factor: EnergyPlus's default model.
    """
    clear_emissivity = 0.787 + 0.764 * np.log((temp_dew + KELVIN) / 273)
    emissivity = clear_emissivity * (1 + 0.0224 * cloud - 0.0035 * cloud**2 + 0.00028 * cloud**3)
    return emissivity.clip(max=1) * STEFAN_BOLTZMANN * (temp_air + KELVIN) ** 4
