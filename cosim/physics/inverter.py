"""Inverter models. Each returns one inverter's AC power [W] from its DC power [W]."""

import numpy as np

from cosim.physics.jit import jitable
from cosim.physics.sky import FloatOrArray


@jitable
def pvwatts(p_dc: FloatOrArray, p_ac_max: float, efficiency: float) -> FloatOrArray:
    """The PVWatts 5 model (Dobos, 2014), for an AC rating [W] and a nominal efficiency (0 to 1)."""
    p_dc_max = p_ac_max / efficiency
    p_ac = efficiency / 0.9637 * (0.9858 * p_dc - 0.0162 * p_dc**2 / p_dc_max - 0.0059 * p_dc_max)
    return np.minimum(np.maximum(p_ac, 0.0), p_ac_max)


@jitable
def sandia(
    p_dc: FloatOrArray,
    p_ac_max: float,
    p_dc_max: float,
    p_start: float,
    curvature: float,
    p_night: float,
) -> FloatOrArray:
    """The Sandia model (King et al., 2007) at the nominal DC voltage.

    The parameters are the CEC table's Paco, Pdco, Pso [W], C0 [1/W] and Pnt [W], in that order.
    """
    span, above = p_dc_max - p_start, p_dc - p_start
    p_ac = (p_ac_max / span - curvature * span) * above + curvature * above**2
    # The conditions are factors because a kernel can't call np.where, which allocates.
    return (above >= 0) * np.minimum(p_ac, p_ac_max) - (above < 0) * abs(p_night)


def tabulated(
    p_dc: np.ndarray,
    p_ac_max: float,
    curve_dc: tuple[float, ...],
    curve_ac: tuple[float, ...],
    p_night: float,
) -> np.ndarray:
    """Interpolate linearly in a curve of AC against DC power [W], which starts at the threshold.

    Above the last point, its efficiency applies. Below the first, the inverter draws `p_night`.
    """
    extrapolated = np.maximum(p_dc - curve_dc[-1], 0) * curve_ac[-1] / curve_dc[-1]
    p_ac = np.interp(p_dc, curve_dc, curve_ac) + extrapolated
    return np.where(p_dc <= curve_dc[0], -abs(p_night), np.minimum(p_ac, p_ac_max))
