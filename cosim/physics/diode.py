"""A module's power at its maximum power point, from the single-diode equation.

These functions also run as plain Python, so checking a scenario doesn't start numba's compiler.
"""

import math

from cosim.physics.constants import BOLTZMANN_EV, KELVIN, STC_IRRADIANCE, STC_TEMPERATURE
from cosim.physics.jit import jitable
from cosim.physics.records import Record

STC_KELVIN = STC_TEMPERATURE + KELVIN


class Diode(Record):
    """A module's single-diode parameters at STC, named as in `pvlib.pvsystem.calcparams_desoto`."""

    I_L_ref: float = 0  # A, the photocurrent
    I_o_ref: float = 0  # A, the saturation current
    a_ref: float = 0  # V, the thermal voltage times ideality and cells in series
    R_s: float = 0  # Ω, the series resistance
    G_sh_ref: float = 0  # S, the shunt conductance, 1/R_sh_ref; 0 if there is no shunt
    alpha_sc: float = 0  # A/K, the temperature coefficient of the short-circuit current
    EgRef: float = 0  # eV, the band gap
    dEgdT: float = 0  # 1/K, the band gap's temperature coefficient
    extra_temperature_exponent: float = 0  # 1; Voc/a_ref for `published.double_temperature`, else 0
    linear_power_w: float = 0  # W at STC; if above 0, the linear model replaces the diode
    linear_gamma: float = 0  # 1/K, the linear model's temperature coefficient of power
    area_m2: float = 0  # m²


@jitable
def calcparams_desoto(
    diode: Diode, irradiance: float, temp_cell: float
) -> tuple[float, float, float, float]:
    """Translate the parameters to an effective irradiance [W/m²] and a cell temperature [°C].

    Returns the photocurrent [A], the saturation current [A], the shunt conductance [S] and the
    modified thermal voltage nNsVth [V], after De Soto et al. (2006).
    """
    suns = irradiance / STC_IRRADIANCE
    rise_k = temp_cell - STC_TEMPERATURE
    ratio = (temp_cell + KELVIN) / STC_KELVIN
    band_gap_term = (1 - (1 + diode.dEgdT * rise_k) / ratio) / (BOLTZMANN_EV * STC_KELVIN)
    exponent = diode.EgRef * band_gap_term + diode.extra_temperature_exponent * (1 - 1 / ratio)
    return (
        suns * (diode.I_L_ref + diode.alpha_sc * rise_k),
        diode.I_o_ref * ratio**3 * math.exp(exponent),
        diode.G_sh_ref * suns,
        diode.a_ref * ratio,
    )


@jitable
def max_power(diode: Diode, irradiance: float, temp_cell: float) -> float:
    """Return a module's power [W] at an effective irradiance [W/m²] and a cell temperature [°C].

    It uses De Soto's single-diode model, or the linear model if `diode` has one.
    """
    if irradiance <= 0:
        return 0.0
    if diode.linear_power_w > 0:
        derate = 1 + diode.linear_gamma * (temp_cell - STC_TEMPERATURE)
        return max(0.0, diode.linear_power_w * irradiance / STC_IRRADIANCE * derate)
    photocurrent, saturation, shunt, thermal = calcparams_desoto(diode, irradiance, temp_cell)
    if photocurrent > 0:
        return _find_max_power(photocurrent, saturation, shunt, thermal, diode.R_s)
    return 0.0


@jitable
def _find_max_power(
    photocurrent: float, saturation: float, shunt: float, thermal: float, series: float
) -> float:
    """Newton's method on the diode voltage, of which current and voltage are explicit functions."""
    open_circuit = math.log(1 + photocurrent / saturation)  # in nNsVth; log1p is slower
    # The first guess is an ideal diode's maximum power point, plus half the drop across R_s.
    per_volt = 1 / thermal
    series_shift = photocurrent * series / 2 * per_volt
    v_diode = thermal * (open_circuit - math.log(1 + open_circuit) + series_shift)
    i_diode = (photocurrent + saturation) / (1 + open_circuit) * math.exp(series_shift)
    power = 0.0
    for _ in range(50):
        if v_diode > thermal * open_circuit:
            v_diode, i_diode = thermal * open_circuit, photocurrent + saturation
        current = photocurrent + saturation - i_diode - v_diode * shunt
        voltage = v_diode - current * series
        conductance = i_diode * per_volt + shunt
        slope = current * (1 + series * conductance) - voltage * conductance
        curvature = 2 * conductance * (1 + series * conductance)
        curvature += i_diode * per_volt**2 * max(voltage - current * series, 0.0)
        correction = slope / curvature
        power = voltage * current + slope * correction / 2  # the vertex of the parabola
        if abs(correction) < 0.01 * thermal:
            break
        v_diode += correction
        i_diode = saturation * math.exp(v_diode * per_volt)
    return max(power, 0.0)
