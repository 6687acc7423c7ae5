"""Compare close-mounted modules with the stand-off curve of IEC TS 63126, a fit to measurements.

As the gap widens, the curve (Kempe et al., 2023) decays exponentially from the cell temperature of
the Sandia model's insulated back to that of its open rack.
"""

from collections.abc import Iterator

import numpy as np
from pvlib.temperature import TEMPERATURE_MODEL_PARAMETERS, sapm_cell

from cosim.physics.sky import swinbank_infrared
from cosim.simulation.module_rig import close_mount, open_rack, simulate_rig
from cosim.simulation.setup.array import PvArray
from cosim.validation.published.reproduced_figure import ReproducedFigure, figure_within
from cosim.validation.scoring import GENERIC_MODULE

_DECAY_LENGTH_M = 0.065
_GAPS_M = (0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.3)
_TEMP_AIR = 20.0
_TOLERANCE_K = 3
_ARRAY = {**GENERIC_MODULE, "array.tilt": 35, "array.count": 18}  # assumed, as on a house
_SETTLING_STEPS, _STEP_S = 200, 300


def compare() -> Iterator[ReproducedFigure]:
    """How much warmer the cells are at each gap than on an open rack, in two steady conditions."""
    sapm = TEMPERATURE_MODEL_PARAMETERS["sapm"]
    for poa_global, wind_speed in ((800, 1), (1000, 3)):
        sapm_insulated, sapm_rack = (
            sapm_cell(poa_global, _TEMP_AIR, wind_speed, **sapm[mounting])
            for mounting in ("insulated_back_glass_polymer", "open_rack_glass_polymer")
        )
        temp_rack = _steady_temp_cell(open_rack(_ARRAY), poa_global, wind_speed)
        for gap_m in _GAPS_M:
            array = close_mount(_ARRAY | {"array.gap_m": gap_m})
            yield figure_within(
                f"{poa_global} W/m², {wind_speed} m/s, {100 * gap_m:g} cm gap: above open rack, K",
                (sapm_insulated - sapm_rack) * np.exp(-gap_m / _DECAY_LENGTH_M),
                _steady_temp_cell(array, poa_global, wind_speed) - temp_rack,
                _TOLERANCE_K,
            )


def _steady_temp_cell(array: PvArray, poa_global: float, wind_speed: float) -> float:
    poa, temp_air, wind = (
        np.full(_SETTLING_STEPS, float(value)) for value in (poa_global, _TEMP_AIR, wind_speed)
    )
    inputs = array.inputs_from_poa(_STEP_S, poa, poa, temp_air, wind, swinbank_infrared(temp_air))
    return float(simulate_rig(array, inputs)["temp_cell"][-1])
