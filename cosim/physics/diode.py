"""A module's power at its maximum power point, from the single-diode equation.

These also run as plain Python, so that checking a scenario doesn't have to start numba's compiler.
"""

import math

from cosim.physics.constants import BOLTZMANN_EV, KELVIN, STC_IRRADIANCE, STC_TEMPERATURE
from cosim.physics.jit import also_in_kernels
from cosim.physics.records import Record

STC_KELVIN = STC_TEMPERATURE + KELVIN


class Diode(Record):
    """One module at standard test conditions, named as in `pvlib.pvsystem.calcparams_desoto`."""

    I_L_ref: float = 0  # A, the photocurrent
    I_o_ref: float = 0  # A, the saturation current
    a_ref: float = 0  # V, the thermal voltage times ideality and cells in series
    R_s: float = 0  # Ω, in series
    G_sh_ref: float = 0  # S, the shunt as a conductance, so that it can be absent
    alpha_sc: float = 0  # A/K
    EgRef: float = 0  # eV, the band gap
    dEgdT: float = 0  # 1/K
    repeated_exponent: float = 0  # 1; Voc/a_ref for the published flaw
    linear_w: float = 0  # W; above 0, the linear model replaces the diode
    linear_per_k: float = 0  # 1/K
    area_m2: float = 0  # m²


@also_in_kernels
def desoto(diode: Diode, irradiance: float, temp_cell: float) -> tuple[float, float, float, float]:
    """Photocurrent [A], saturation current [A], shunt [S] and thermal voltage [V].

    At an effective irradiance [W/m²] and a cell temperature [°C], after De Soto et al. (2006).
    """
    suns = irradiance / STC_IRRADIANCE
    warming = temp_cell - STC_TEMPERATURE
    ratio = (temp_cell + KELVIN) / STC_KELVIN
    band_gap_term = (1 - (1 + diode.dEgdT * warming) / ratio) / (BOLTZMANN_EV * STC_KELVIN)
    exponent = diode.EgRef * band_gap_term + diode.repeated_exponent * (1 - 1 / ratio)
    return (
        suns * (diode.I_L_ref + diode.alpha_sc * warming),
        diode.I_o_ref * ratio**3 * math.exp(exponent),
        diode.G_sh_ref * suns,
        diode.a_ref * ratio,
    )


@also_in_kernels
def max_power(diode: Diode, irradiance: float, temp_cell: float) -> float:
    """Power of one module [W] at an effective irradiance [W/m²] and a cell temperature [°C].

    By De Soto's single diode, or by the linear model's temperature coefficient alone.
    """
    if irradiance <= 0:
        return 0.0
    if diode.linear_w > 0:
        derate = 1 + diode.linear_per_k * (temp_cell - STC_TEMPERATURE)
        return max(0.0, diode.linear_w * irradiance / STC_IRRADIANCE * derate)
    photo, saturation, shunt, thermal = desoto(diode, irradiance, temp_cell)
    return _peak(photo, saturation, shunt, thermal, diode.R_s) if photo > 0 else 0.0


@also_in_kernels
def _peak(photo: float, saturation: float, shunt: float, thermal: float, series: float) -> float:
    """Newton's method on the junction's voltage, in which current and voltage are explicit."""
    open_circuit = math.log(1 + photo / saturation)  # in thermal voltages; log1p is slower
    # The first guess is an ideal diode's peak, raised by half of the drop in the series resistance.
    per_volt = 1 / thermal
    raised = photo * series / 2 * per_volt
    junction = thermal * (open_circuit - math.log(1 + open_circuit) + raised)
    dark = (photo + saturation) / (1 + open_circuit) * math.exp(raised)
    power = 0.0
    for _ in range(50):
        if junction > thermal * open_circuit:
            junction, dark = thermal * open_circuit, photo + saturation
        current = photo + saturation - dark - junction * shunt
        voltage = junction - current * series
        conductance = dark * per_volt + shunt
        slope = current * (1 + series * conductance) - voltage * conductance
        bend = 2 * conductance * (1 + series * conductance)
        bend += dark * per_volt**2 * max(voltage - current * series, 0.0)
        move = slope / bend
        power = voltage * current + slope * move / 2  # the top of the local parabola
        if abs(move) < 0.01 * thermal:
            break
        junction += move
        dark = saturation * math.exp(junction * per_volt)
    return max(power, 0.0)
