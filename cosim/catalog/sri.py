"""The solar reflectance index of ASTM E1980."""

from scipy.optimize import brentq

from cosim.physics.constants import STEFAN_BOLTZMANN


def solar_reflectance_index(solar_reflectance: float, emittance: float) -> float:
    """The SRI in a medium wind: 0 for the standard black roof, and 100 for the white one.

    Both arguments are fractions.
    """
    black, white = _surface_temperature_k(0.05, 0.9), _surface_temperature_k(0.80, 0.9)
    return 100 * (black - _surface_temperature_k(solar_reflectance, emittance)) / (black - white)


def _surface_temperature_k(solar_reflectance: float, emittance: float) -> float:
    """An insulated surface [K] under 1000 W/m², a sky at 300 K and air at 310 K."""

    def net_gain_w_m2(temp: float) -> float:
        radiated = emittance * STEFAN_BOLTZMANN * (temp**4 - 300**4)
        return 1000 * (1 - solar_reflectance) - radiated - 12 * (temp - 310)

    return brentq(net_gain_w_m2, 250, 500)
