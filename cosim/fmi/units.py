"""Convert between our units and those of a foreign FMU."""

import re

from cosim.errors import InputError

# Our unit: {their unit: (factor, offset)}, where ours = theirs * factor + offset.
_CONVERSIONS: dict[str, dict[str, tuple[float, float]]] = {
    "degC": {"degC": (1, 0), "K": (1, -273.15), "degF": (5 / 9, -160 / 9)},
    "W": {"W": (1, 0), "kW": (1000, 0), "kJ/h": (1 / 3.6, 0), "Btu/h": (0.29307107, 0)},
    "W/m2": {"W/m2": (1, 0), "kW/m2": (1000, 0), "kJ/(h.m2)": (1 / 3.6, 0)},
    "m/s": {"m/s": (1, 0), "km/h": (1 / 3.6, 0)},
    "1": {"1": (1, 0)},
    "Pa": {"Pa": (1, 0), "hPa": (100, 0), "kPa": (1000, 0)},
}


def _plain(unit: str) -> str:
    return re.sub(r"[\s()./*^°]|deg", "", unit.lower().replace("²", "2").replace("hr", "h"))


def conversion(ours: str, theirs: str, step_s: float, area_m2: float) -> tuple[float, float]:
    """Factor and offset from their unit to ours.

    A power may come as the energy of one step, and a flux as the power on the whole roof.
    """
    known = dict(_CONVERSIONS[ours])
    if ours == "W":
        known |= {"J": (1 / step_s, 0), "kWh": (3.6e6 / step_s, 0)}
    if ours == "W/m2":
        known |= {unit: (factor / area_m2, 0) for unit, (factor, _) in _CONVERSIONS["W"].items()}
    for unit, factors in known.items():
        if _plain(unit) == _plain(theirs):
            return factors
    raise InputError(f"its unit '{theirs}' is not one of {', '.join(known)}")
