"""Convert a measured wind speed to the standard anemometer height."""

import pandas as pd

from cosim.physics.constants import WEATHER_WIND_HEIGHT_M, WIND_SHEAR


def wind_at_standard_height(wind_speed: pd.Series, measured_m: float) -> pd.Series:
    """The wind speed [m/s] at 10 m, by the power law, from that at a height of `measured_m`."""
    return wind_speed * (WEATHER_WIND_HEIGHT_M / measured_m) ** WIND_SHEAR
