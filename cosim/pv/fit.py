"""Fit the parameters of a module's power model to its datasheet."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from types import MappingProxyType

import numpy as np
from scipy.optimize import brentq

from cosim.catalog import Module
from cosim.errors import InputError
from cosim.physics.constants import BOLTZMANN_EV, STC_IRRADIANCE, STC_TEMPERATURE
from cosim.physics.diode import STC_KELVIN, Diode, max_power

SILICON_BAND_GAP_EV = 1.121
BAND_GAP_PER_K = -0.0002677


def fit_diode(
    module: Module, model: str = "single-diode", double_temperature: bool = False
) -> Diode:
    """Return a new `Diode` that fits the module's datasheet, for one of `POWER_MODELS`.

    `double_temperature` counts the temperature's effect on the saturation current twice, as the
    cool-roof study did (`published.double_temperature`).
    """
    return _fit_cached(module, model, double_temperature).copy()


@lru_cache(maxsize=64)
def _fit_cached(module: Module, model: str, double_temperature: bool) -> Diode:
    diode = Diode(area_m2=module.area_m2, alpha_sc=module.i_sc_pct_k / 100 * module.i_sc)
    try:
        POWER_MODELS[model](diode, module)
    except (ValueError, OverflowError):
        raise InputError(
            f"array.power_model = '{model}' has no parameters that fit this module's datasheet. "
            "Check its values, or use another power model."
        ) from None
    if double_temperature:
        diode.extra_temperature_exponent = module.v_oc / diode.a_ref
    return diode


def power_coefficient(diode: Diode) -> float:
    """Return the model's temperature coefficient of power [%/K] at standard test conditions."""
    cooler, rated, warmer = (
        max_power(diode, STC_IRRADIANCE, STC_TEMPERATURE + k) for k in (-1, 0.0, 1)
    )
    return 50 * (warmer - cooler) / rated


def _fit_desoto(diode: Diode, module: Module) -> None:
    """Fit De Soto's five-parameter model to the datasheet's Isc, Voc and maximum power point.

    The ideality follows from the temperature coefficient of Voc, and is lowered if that would need
    a negative resistance. The band gap is then an effective value, chosen to give the datasheet's
    temperature coefficient of power.
    """
    for a_ref in _ideality_from_v_oc(module) * 0.98 ** np.arange(110):
        if _fit_three_points(diode, module, a_ref):
            break
    else:
        raise ValueError("No I-V curve passes through the datasheet's points.")
    diode.dEgdT = BAND_GAP_PER_K

    def coefficient_error(band_gap: float) -> float:
        diode.EgRef = band_gap
        return power_coefficient(diode) - module.power_pct_k

    diode.EgRef = brentq(coefficient_error, 0.01, 30)


def _ideality_from_v_oc(module: Module) -> float:
    """The `a_ref` [V] that gives a silicon diode the datasheet's coefficient of Voc."""
    gap = SILICON_BAND_GAP_EV * (1 - BAND_GAP_PER_K * STC_KELVIN) / (BOLTZMANN_EV * STC_KELVIN)
    v_oc_at_0_k = module.v_oc * (1 - module.v_oc_pct_k / 100 * STC_KELVIN)
    return v_oc_at_0_k / (3 + gap - module.i_sc_pct_k / 100 * STC_KELVIN)


def _fit_three_points(diode: Diode, module: Module, a_ref: float) -> bool:
    """Fit the curve for this ideality. Returns False if that needs a negative resistance."""

    def power_slope_at_mpp(r_s: float) -> float:
        # For a given R_s the three points are linear in the other parameters.
        v_diode = np.array([module.i_sc * r_s, module.v_mp + module.i_mp * r_s, module.v_oc])
        relative_i_diode = np.exp((v_diode - module.v_oc) / a_ref)
        rows = np.column_stack([np.ones(3), -relative_i_diode, -v_diode])
        photocurrent, scale, shunt = np.linalg.solve(rows, [module.i_sc, module.i_mp, 0])
        diode.I_L_ref, diode.I_o_ref = photocurrent, scale * math.exp(-module.v_oc / a_ref)
        diode.a_ref, diode.R_s, diode.G_sh_ref = a_ref, r_s, shunt
        conductance = scale * relative_i_diode[1] / a_ref + shunt
        return module.i_mp - conductance * (module.v_mp - module.i_mp * r_s)

    max_r_s = 0.999 * (module.v_oc - module.v_mp) / module.i_mp
    if power_slope_at_mpp(0) * power_slope_at_mpp(max_r_s) > 0:
        return False
    power_slope_at_mpp(brentq(power_slope_at_mpp, 0, max_r_s))
    return bool(diode.G_sh_ref >= 0 and diode.I_o_ref > 0)


def _fit_type94(diode: Diode, module: Module) -> None:
    """TRNSYS Type 94: no shunt, and the series resistance that gives the coefficient of Voc."""
    knee = math.log(1 - module.i_mp / module.i_sc)
    gap_v = SILICON_BAND_GAP_EV * module.cells_in_series

    # dVoc/dT is linear in the ideality, and that in R_s, so no iteration is needed.
    a_ref = module.v_oc * (1 - module.v_oc_pct_k / 100 * STC_KELVIN) - gap_v
    a_ref /= 3 - module.i_sc_pct_k / 100 * STC_KELVIN
    without_resistance = (module.v_mp - module.v_oc) / knee
    if not module.v_oc / 200 < a_ref < without_resistance:
        a_ref = min(max(a_ref, module.v_oc / 200), without_resistance)
    diode.I_L_ref, diode.I_o_ref = module.i_sc, module.i_sc * math.exp(-module.v_oc / a_ref)
    diode.R_s = max((a_ref * knee + module.v_oc - module.v_mp) / module.i_mp, 0)
    diode.a_ref, diode.EgRef = a_ref, gap_v * BOLTZMANN_EV * STC_KELVIN / a_ref


def _fit_linear(diode: Diode, module: Module) -> None:
    diode.linear_power_w, diode.linear_gamma = module.power_w, module.power_pct_k / 100


POWER_MODELS: Mapping[str, Callable[[Diode, Module], None]] = MappingProxyType(
    {
        "single-diode": _fit_desoto,
        "type94": _fit_type94,
        "linear": _fit_linear,
    }
)
"""The fitting function for each value of `array.power_model`."""
