"""How EnergyPlus's outside convection follows the temperature difference, at a given wind.

The forms are those of its Engineering Reference, "Outdoor/Exterior Convection".
"""

import math
from dataclasses import dataclass
from typing import Literal

ROUGHNESS = {
    "veryrough": 2.17,
    "rough": 1.67,
    "mediumrough": 1.52,
    "mediumsmooth": 1.13,
    "smooth": 1.11,
    "verysmooth": 1.0,
}


@dataclass(frozen=True)
class Convection:
    """One roof's law. Coefficients are in W/(m² K); `rise_k` is its temperature over the air's."""

    form: Literal["doe-2", "sum", "fixed"]
    """How natural and forced convection combine. With "fixed", buoyancy plays no part."""
    roughness: float
    cos_tilt: float

    def coefficient(self, rise_k: float, forced: float) -> float:
        natural = self._natural(rise_k)
        if self.form == "doe-2":
            return natural + self.roughness * (math.hypot(natural, forced) - natural)
        return natural + forced

    def forced_part(self, rise_k: float, coefficient: float) -> float:
        """The inverse of `coefficient`."""
        natural = self._natural(rise_k)
        excess = max(coefficient - natural, 0.0)
        if self.form == "doe-2":
            return math.sqrt((natural + excess / self.roughness) ** 2 - natural**2)
        return excess

    def _natural(self, rise_k: float) -> float:
        """Walton's correlations for a surface that faces up: stronger when it is the warmer."""
        if self.form == "fixed":
            return 0.0
        factor = 9.482 / (7.238 - self.cos_tilt) if rise_k > 0 else 1.81 / (1.382 + self.cos_tilt)
        return factor * abs(rise_k) ** (1 / 3)
