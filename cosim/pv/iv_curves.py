"""I-V curves of a module."""

from dataclasses import dataclass

import numpy as np
import pvlib

from cosim.errors import InputError
from cosim.physics.diode import Diode, calcparams_desoto


@dataclass(frozen=True)
class IvCurve:
    """A module's I-V curve at one operating condition."""

    irradiance: float  # W/m²
    temp_cell: float  # °C
    voltage: np.ndarray  # V
    current: np.ndarray  # A
    points: dict[str, float]
    """i_sc, v_oc, i_mp, v_mp, p_mp and fill_factor, in A, V and W."""


def iv_curve(diode: Diode, irradiance: float, temp_cell: float, count: int = 101) -> IvCurve:
    """Compute `count` points at an effective irradiance [W/m²] and a cell temperature [°C]."""
    if diode.linear_power_w:
        raise InputError(
            'array.power_model = "linear" has no I-V curve. Use "single-diode" or "type94".'
        )
    if not (1 <= irradiance <= 2000 and -60 <= temp_cell <= 120):
        raise InputError(
            "An I-V curve needs an irradiance of 1 to 2000 W/m², and a cell temperature of "
            "-60 to 120 °C."
        )
    photocurrent, saturation, shunt, thermal = calcparams_desoto(
        diode, float(irradiance), float(temp_cell)
    )
    circuit = photocurrent, saturation, diode.R_s, 1 / shunt if shunt else np.inf, thermal
    solved = pvlib.pvsystem.singlediode(*circuit)
    points = {name: float(solved[name]) for name in ("i_sc", "v_oc", "i_mp", "v_mp", "p_mp")}
    points["fill_factor"] = points["p_mp"] / (points["i_sc"] * points["v_oc"])
    voltage = np.linspace(0, points["v_oc"], count)
    current = np.maximum(pvlib.pvsystem.i_from_v(voltage, *circuit), 0)
    return IvCurve(irradiance, temp_cell, voltage, current, points)
