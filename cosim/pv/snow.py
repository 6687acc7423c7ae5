"""Snow coverage of the modules from the snow depth on the ground, after Marion et al. (2013)."""

import numpy as np
import pandas as pd
import pvlib


def snow_cover(
    depth_cm: np.ndarray, poa_global: np.ndarray, temp_air: np.ndarray, tilt: float
) -> np.ndarray:
    """Return the fraction of a row's slant height that snow covers in each hour.

    The snow depth [cm], irradiance [W/m²] and air temperature [°C] are hourly. The tilt is in °.

    A rise of the depth by a centimetre or more in an hour covers the modules. The snow then slides
    off, sooner the steeper and the warmer they are.
    """
    hours = pd.date_range("2001-01-01", periods=len(depth_cm), freq="h")
    fall_cm = np.diff(depth_cm, prepend=depth_cm[0]).clip(min=0)
    fall, poa, air, depth = (pd.Series(v, hours) for v in (fall_cm, poa_global, temp_air, depth_cm))
    cover = pvlib.snow.coverage_nrel(fall, poa, air, tilt, depth, threshold_snowfall=0.99)
    return cover.to_numpy()
