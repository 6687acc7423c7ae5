"""Convert between the units of an imported FMU and those of roof-cosim."""

import re
from typing import NamedTuple

from cosim.errors import InputError


class UnitConversion(NamedTuple):
    """The value in roof-cosim's unit is the FMU's value * factor + offset."""

    factor: float
    offset: float = 0


# For each of roof-cosim's units, the units in which an FMU may give the same quantity.
_CONVERSIONS = {
    "degC": {
        "degC": UnitConversion(1),
        "K": UnitConversion(1, -273.15),
        "degF": UnitConversion(5 / 9, -160 / 9),
    },
    "W": {
        "W": UnitConversion(1),
        "kW": UnitConversion(1000),
        "kJ/h": UnitConversion(1 / 3.6),
        "Btu/h": UnitConversion(0.29307107),
    },
    "W/m2": {
        "W/m2": UnitConversion(1),
        "kW/m2": UnitConversion(1000),
        "kJ/(h.m2)": UnitConversion(1 / 3.6),
    },
    "m/s": {"m/s": UnitConversion(1), "km/h": UnitConversion(1 / 3.6)},
    "1": {"1": UnitConversion(1)},
    "Pa": {"Pa": UnitConversion(1), "hPa": UnitConversion(100), "kPa": UnitConversion(1000)},
}


def unit_conversion(unit: str, fmu_unit: str, step_s: float, area_m2: float) -> UnitConversion:
    """Find the conversion from `fmu_unit` to roof-cosim's `unit`.

    An FMU may give a power as the energy in one time step of `step_s` [s], and a heat flux as the
    power on a whole roof of `area_m2` [m²].
    """
    conversions = dict(_CONVERSIONS[unit])
    if unit == "W":
        conversions |= {"J": UnitConversion(1 / step_s), "kWh": UnitConversion(3.6e6 / step_s)}
    if unit == "W/m2":
        for power_unit, to_watts in _CONVERSIONS["W"].items():
            conversions[power_unit] = UnitConversion(to_watts.factor / area_m2)
    for known_unit, conversion in conversions.items():
        if _normalize(known_unit) == _normalize(fmu_unit):
            return conversion
    raise InputError(f"the unit '{fmu_unit}' is not one of {', '.join(conversions)}")


def _normalize(unit: str) -> str:
    """Remove what differs between the spellings of a unit, as in kJ/hr.m² and kJ/(h.m2)."""
    return re.sub(r"[\s()./*^°]|deg", "", unit.lower().replace("²", "2").replace("hr", "h"))
