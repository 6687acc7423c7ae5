"""The solar reflectance index of ASTM E1980."""

from scipy.optimize import brentq

from cosim.physics.constants import STEFAN_BOLTZMANN


def solar_reflectance_index(solar_reflectance: float, emittance: float) -> float:
    """0 for the standard black roof and 100 for the standard white one, in a medium wind."""
    black, white = _temperature(0.05, 0.9), _temperature(0.80, 0.9)
    return 100 * (black - _temperature(solar_reflectance, emittance)) / (black - white)


def _temperature(solar_reflectance: float, emittance: float) -> float:
    """An insulated surface [K] under 1000 W/m², a sky at 300 K and air at 310 K."""

    def gain(temp: float) -> float:
        radiated = emittance * STEFAN_BOLTZMANN * (temp**4 - 300**4)
        return 1000 * (1 - solar_reflectance) - radiated - 12 * (temp - 310)

    return brentq(gain, 250, 500)
