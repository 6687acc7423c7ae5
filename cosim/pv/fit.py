"""Diode parameters from a datasheet."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from cosim.catalog import Module
from cosim.errors import InputError
from cosim.physics.constants import BOLTZMANN_EV, STC_IRRADIANCE, STC_TEMPERATURE
from cosim.physics.diode import STC_KELVIN, Diode, max_power

SILICON_BAND_GAP_EV = 1.121
BAND_GAP_PER_K = -0.0002677


@lru_cache(maxsize=64)
def fit_diode(module: Module, model: str = "single-diode", twice: bool = False) -> Diode:
    """The diode of one of the power models. `twice` adds the cool-roof study's third flaw."""
    diode = Diode(area_m2=module.area_m2, alpha_sc=module.i_sc_pct_k / 100 * module.i_sc)
    try:
        POWER_MODELS[model](diode, module)
    except (ValueError, OverflowError):
        raise InputError(
            f"array.power_model = '{model}' has no parameters that fit this module's datasheet. "
            "Check its values, or use another power model."
        ) from None
    if twice:
        diode.repeated_exponent = module.v_oc / diode.a_ref
    return diode


def power_coefficient(diode: Diode) -> float:
    """Change of power with temperature [%/K] at standard test conditions."""
    cooler, rated, warmer = (
        max_power(diode, STC_IRRADIANCE, STC_TEMPERATURE + k) for k in (-1, 0.0, 1)
    )
    return 50 * (warmer - cooler) / rated


def _five_parameters(diode: Diode, module: Module) -> None:
    """De Soto's model through the datasheet's three points, with the peak on the middle one.

    The ideality follows from the coefficient of Voc, as far as positive resistances allow. The
    band gap is then an effective one, which gives the datasheet's coefficient of power.
    """
    for a_ref in _ideality_from_v_oc(module) * 0.98 ** np.arange(110):
        if _through_points(diode, module, a_ref):
            break
    else:
        raise ValueError("no curve")
    diode.dEgdT = BAND_GAP_PER_K

    def miss(band_gap: float) -> float:
        diode.EgRef = band_gap
        return power_coefficient(diode) - module.power_pct_k

    diode.EgRef = brentq(miss, 0.01, 30)


def _ideality_from_v_oc(module: Module) -> float:
    """The `a_ref` [V] that gives a silicon diode the datasheet's coefficient of Voc."""
    gap = SILICON_BAND_GAP_EV * (1 - BAND_GAP_PER_K * STC_KELVIN) / (BOLTZMANN_EV * STC_KELVIN)
    v_oc_at_0_k = module.v_oc * (1 - module.v_oc_pct_k / 100 * STC_KELVIN)
    return v_oc_at_0_k / (3 + gap - module.i_sc_pct_k / 100 * STC_KELVIN)


def _through_points(diode: Diode, module: Module, a_ref: float) -> bool:
    """Set the curve of this ideality. False if it would need a negative resistance."""

    def slope_at_peak(r_s: float) -> float:
        # For a given R_s the three points are linear in the other parameters.
        junctions = np.array([module.i_sc * r_s, module.v_mp + module.i_mp * r_s, module.v_oc])
        dark = np.exp((junctions - module.v_oc) / a_ref)
        rows = np.column_stack([np.ones(3), -dark, -junctions])
        photo, scale, shunt = np.linalg.solve(rows, [module.i_sc, module.i_mp, 0])
        diode.I_L_ref, diode.I_o_ref = photo, scale * math.exp(-module.v_oc / a_ref)
        diode.a_ref, diode.R_s, diode.G_sh_ref = a_ref, r_s, shunt
        conductance = scale * dark[1] / a_ref + shunt
        return module.i_mp - conductance * (module.v_mp - module.i_mp * r_s)

    most = 0.999 * (module.v_oc - module.v_mp) / module.i_mp
    if slope_at_peak(0) * slope_at_peak(most) > 0:
        return False
    slope_at_peak(brentq(slope_at_peak, 0, most))
    return bool(diode.G_sh_ref >= 0 and diode.I_o_ref > 0)


def _type94(diode: Diode, module: Module) -> None:
    """TRNSYS Type 94: no shunt, and the series resistance that gives the coefficient of Voc."""
    knee = math.log(1 - module.i_mp / module.i_sc)
    gap_v = SILICON_BAND_GAP_EV * module.cells_in_series

    # dVoc/dT is linear in the ideality, and that in R_s, so there is nothing to bisect.
    a_ref = module.v_oc * (1 - module.v_oc_pct_k / 100 * STC_KELVIN) - gap_v
    a_ref /= 3 - module.i_sc_pct_k / 100 * STC_KELVIN
    without_resistance = (module.v_mp - module.v_oc) / knee
    if not module.v_oc / 200 < a_ref < without_resistance:
        a_ref = min(max(a_ref, module.v_oc / 200), without_resistance)
    diode.I_L_ref, diode.I_o_ref = module.i_sc, module.i_sc * math.exp(-module.v_oc / a_ref)
    diode.R_s = max((a_ref * knee + module.v_oc - module.v_mp) / module.i_mp, 0)
    diode.a_ref, diode.EgRef = a_ref, gap_v * BOLTZMANN_EV * STC_KELVIN / a_ref


def _linear(diode: Diode, module: Module) -> None:
    diode.linear_w, diode.linear_per_k = module.power_w, module.power_pct_k / 100


POWER_MODELS: dict[str, Callable[[Diode, Module], None]] = {
    "single-diode": _five_parameters,
    "type94": _type94,
    "linear": _linear,
}
