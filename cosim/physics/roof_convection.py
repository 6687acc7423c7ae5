"""EnergyPlus's outside convection coefficient for a roof, against the temperature difference.

The formulas are those of its Engineering Reference, "Outdoor/Exterior Convection". Coefficients are
in W/(m² K), and `rise_k` is the roof's temperature above the air's [K].
"""

import math
from dataclasses import dataclass
from types import MappingProxyType
from typing import Literal

from cosim.physics.jit import jit
from cosim.physics.records import Record

ROUGHNESS_MULTIPLIERS = MappingProxyType(
    {
        "veryrough": 2.17,
        "rough": 1.67,
        "mediumrough": 1.52,
        "mediumsmooth": 1.13,
        "smooth": 1.11,
        "verysmooth": 1.0,
    }
)
"""The forced-convection multiplier for each Roughness of an EnergyPlus material."""


class RoofConvectionRecord(Record):
    """One roof's convection model, in the form that kernels read."""

    is_doe2: float = 0  # 1 for the DOE-2 model; 0 if natural and forced convection simply add
    roughness: float = 1  # 1, the forced-convection multiplier
    natural_if_warmer: float = 0  # W/(m² K^4/3), Walton's factor for a roof warmer than the air
    natural_if_colder: float = 0  # W/(m² K^4/3), the same for a colder roof


@dataclass(frozen=True)
class RoofConvectionModel:
    """One roof's convection model, in the form that a building's settings store."""

    form: Literal["doe-2", "sum", "fixed"]
    """How natural and forced convection combine. With "fixed", there is no natural convection."""
    roughness: float
    cos_tilt: float

    def to_record(self) -> RoofConvectionRecord:
        """Return the record that kernels read."""
        record = RoofConvectionRecord(is_doe2=self.form == "doe-2", roughness=self.roughness)
        if self.form != "fixed":
            record.natural_if_warmer = 9.482 / (7.238 - self.cos_tilt)
            record.natural_if_colder = 1.81 / (1.382 + self.cos_tilt)
        return record


@jit
def _natural_coefficient(model: RoofConvectionRecord, rise_k: float) -> float:
    factor = model.natural_if_warmer if rise_k > 0 else model.natural_if_colder
    return factor * abs(rise_k) ** (1 / 3)


@jit
def total_coefficient(model: RoofConvectionRecord, rise_k: float, forced: float) -> float:
    """Combine natural convection with the `forced` coefficient."""
    natural = _natural_coefficient(model, rise_k)
    if model.is_doe2:
        return natural + model.roughness * (math.sqrt(natural**2 + forced**2) - natural)
    return natural + forced


@jit
def forced_coefficient(model: RoofConvectionRecord, rise_k: float, total: float) -> float:
    """Recover the forced coefficient from the `total` one: the inverse of `total_coefficient`."""
    natural = _natural_coefficient(model, rise_k)
    excess = max(total - natural, 0.0)
    if model.is_doe2:
        return math.sqrt((natural + excess / model.roughness) ** 2 - natural**2)
    return excess
