"""I-V curves of a module."""

from dataclasses import dataclass

import numpy as np
import pvlib

from cosim.errors import InputError
from cosim.physics.diode import Diode, desoto


@dataclass(frozen=True)
class Curve:
    irradiance: float
    temp_cell: float
    voltage: np.ndarray
    current: np.ndarray
    points: dict[str, float]
    """i_sc, v_oc, i_mp, v_mp, p_mp and fill_factor, in A, V and W."""


def iv_curve(diode: Diode, irradiance: float, temp_cell: float, count: int = 101) -> Curve:
    """The curve at an effective irradiance [W/m²] and a cell temperature [°C]."""
    if diode.linear_w:
        raise InputError('array.power_model = "linear" has no I-V curve. Use one of the diodes.')
    if not (1 <= irradiance <= 2000 and -60 <= temp_cell <= 120):
        raise InputError("A curve needs 1 to 2000 W/m², and -60 to 120 °C.")
    photo, saturation, shunt, thermal = desoto(diode, float(irradiance), float(temp_cell))
    circuit = photo, saturation, diode.R_s, 1 / shunt if shunt else np.inf, thermal
    solved = pvlib.pvsystem.singlediode(*circuit)
    points = {name: float(solved[name]) for name in ("i_sc", "v_oc", "i_mp", "v_mp", "p_mp")}
    points["fill_factor"] = points["p_mp"] / (points["i_sc"] * points["v_oc"])
    voltage = np.linspace(0, points["v_oc"], count)
    current = np.maximum(pvlib.pvsystem.i_from_v(voltage, *circuit), 0)
    return Curve(irradiance, temp_cell, voltage, current, points)
