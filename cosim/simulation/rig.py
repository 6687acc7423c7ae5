"""A module on an open rack in a field, as in a test: no building, and ground as warm as the air."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cosim.physics.step import run_over
from cosim.scenario import keys
from cosim.scene.light import GROUND_ALBEDO
from cosim.scene.roof import RoofPlane
from cosim.simulation.setup.array import Drive, PvArray

_SPACING = 0.01  # ground cover ratio: the module stands alone


def open_rack(values: Mapping[str, Any]) -> PvArray:
    """The array that these scenario keys describe, as one row of one module by default."""
    alone = {"array.rows": 1, "array.ground_cover_ratio": _SPACING, "array.mounting": "rack"}
    scenario = keys.build({"array.count": 1, **values, **alone})
    area_m2 = PvArray(scenario, RoofPlane(np.inf, 0, 0.5)).area_m2
    return PvArray(scenario, RoofPlane(area_m2 / _SPACING, GROUND_ALBEDO, emittance=0.99))


def run_rack(array: PvArray, drive: Drive) -> np.ndarray:
    """The `out` record of each step."""
    out = array.measure.outputs.table(len(drive.weather))
    run_over(array.start(), drive.weather, drive.weather["temp_air"].copy(), out)
    return out
