"""Long-wave radiation from the sky, for weather that doesn't include it."""

from typing import TypeVar

import numpy as np

from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.physics.jit import jitable

FloatOrArray = TypeVar("FloatOrArray", float, np.ndarray)


@jitable
def swinbank_infrared(temp_air: FloatOrArray) -> FloatOrArray:
    """Return a clear sky's long-wave irradiance [W/m²] at `temp_air` [°C], by Swinbank (1963)."""
    return STEFAN_BOLTZMANN * (0.0552 * (temp_air + KELVIN) ** 1.5) ** 4
