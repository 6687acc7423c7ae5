"""The physically possible range of each weather variable."""

from types import MappingProxyType
from typing import NamedTuple


class Limits(NamedTuple):
    """In the variable's own unit: see `COLUMNS`."""

    low: float
    high: float
    decimals: int
    """The precision to which checked weather is rounded."""


# Every common missing-value code lies outside these, and EnergyPlus accepts all values inside.
LIMITS = MappingProxyType(
    {
        "temp_air": Limits(-85, 60, 2),
        "temp_dew": Limits(-90, 40, 2),
        "relative_humidity": Limits(0.5, 110, 1),
        "pressure": Limits(32_000, 115_000, 0),
        "ghi": Limits(-30, 1800, 1),
        "dni": Limits(-30, 1420, 1),
        "dhi": Limits(-30, 1200, 1),
        "infrared": Limits(40, 700, 1),
        "wind_speed": Limits(0, 40, 2),
        "wind_direction": Limits(0, 360, 0),
        "rain": Limits(0, 300, 2),
    }
)

CLOSURE_W_M2 = 30.0
"""How far GHI may differ from DHI + DNI · cos(zenith) before the components are recomputed."""
