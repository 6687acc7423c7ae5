"""The physically possible range of each weather variable."""

from types import MappingProxyType
from typing import NamedTuple


class PhysicalLimits(NamedTuple):
    """In the variable's own unit: see `COLUMNS`."""

    low: float
    high: float
    decimals: int
    """The precision to which checked weather is rounded."""


# Every common missing-value code lies outside these, and EnergyPlus accepts all values inside.
LIMITS = MappingProxyType(
    {
        "temp_air": PhysicalLimits(-85, 60, 2),
        "temp_dew": PhysicalLimits(-90, 40, 2),
        "relative_humidity": PhysicalLimits(0.5, 110, 1),
        "pressure": PhysicalLimits(32_000, 115_000, 0),
        "ghi": PhysicalLimits(-30, 1800, 1),
        "dni": PhysicalLimits(-30, 1420, 1),
        "dhi": PhysicalLimits(-30, 1200, 1),
        "infrared": PhysicalLimits(40, 700, 1),
        "wind_speed": PhysicalLimits(0, 40, 2),
        "wind_direction": PhysicalLimits(0, 360, 0),
        "rain": PhysicalLimits(0, 300, 2),
    }
)

CLOSURE_W_M2 = 30.0
"""How far GHI may differ from DHI + DNI · cos(zenith) before the components are recomputed."""
DEW_POINT_EXCESS_K = 0.5
"""How far the dew point may exceed the air temperature before it is recomputed."""
HUMIDITY_MISMATCH_PCT = 25.0
"""How far [percentage points] the relative humidity may be from that which the dew point gives."""
