"""Select an array's inverter model, and the number of inverters."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from cosim.catalog import cec, is_file, pvsyst
from cosim.physics.inverter import pvwatts, sandia, tabulated


@dataclass(frozen=True)
class Inverters:
    """Identical inverters that share an array's DC power equally."""

    count: int
    model: Callable[..., np.ndarray]
    """A function of `cosim.physics.inverter`."""
    parameters: tuple[Any, ...]
    """The model's arguments after the DC power. The first is one inverter's AC rating [W]."""

    @property
    def ac_w(self) -> float:
        """The total AC rating [W]."""
        return float(self.count * self.parameters[0])

    def p_ac(self, p_dc: np.ndarray) -> np.ndarray:
        """Return the AC power [W] for the array's DC power [W]. Night consumption is negative."""
        if self.count == 0:
            return np.zeros_like(p_dc)
        return self.count * self.model(p_dc / self.count, *self.parameters)


def size_inverters(
    name: str | None, rating_w: float, dc_ac_ratio: float, efficiency: float
) -> Inverters:
    """Size the inverters for an array with this DC rating [W].

    `name` is an entry of the CEC table or an .OND file, and the count is the whole number that
    comes closest to `dc_ac_ratio`. With no name there is one inverter of exactly that ratio, on the
    PVWatts curve with this nominal `efficiency`.
    """
    target_ac_w = rating_w / dc_ac_ratio
    model: Callable[..., np.ndarray]
    parameters: tuple[Any, ...]
    if not name:
        model, parameters = pvwatts, (target_ac_w, efficiency)
    elif is_file(name):
        model, parameters = tabulated, astuple(pvsyst.inverter(name))
    else:
        row = cec.inverter(name)
        model, parameters = sandia, tuple(row[key] for key in ("Paco", "Pdco", "Pso", "C0", "Pnt"))
    count = max(round(target_ac_w / parameters[0]), 1) if target_ac_w else 0
    return Inverters(count, model, parameters)
