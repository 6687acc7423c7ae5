"""The array's losses to soiling, snow and electrical mismatch under partial shading."""

from functools import lru_cache

import numpy as np

from cosim.catalog import Module
from cosim.pv.mismatch import SHADE_IRRADIANCE_RATIOS, mismatch_factors
from cosim.pv.snow import snow_cover
from cosim.read_only import read_only
from cosim.scenario import Scenario
from cosim.scene.irradiance import FaceIrradiance, SubarrayIrradiance
from cosim.scene.sky_model import PerezSky, perez_sky
from cosim.weather.timeline import Timeline

# The usual system voltage limit [V], less the rise of the open-circuit voltage in frost.
MAX_STRING_VOC = 1000 / 1.15


def soiling_ratio(scenario: Scenario, timeline: Timeline) -> np.ndarray:
    """Return the fraction of the front irradiance that passes the soiling, at each step [-]."""
    if not scenario.array.soiling_pct:
        return np.ones(timeline.steps)
    return 1 - np.array(scenario.array.soiling_pct)[timeline.times.month - 1] / 100


def snow_fractions(
    scenario: Scenario, timeline: Timeline, front: FaceIrradiance, tilt: float
) -> np.ndarray:
    """Return the snow-covered fraction of the fronts, and the fraction of cells that still work.

    Both are for each step [-], or single numbers if there is no snow. `tilt` is in degrees.
    """
    depth_cm = timeline.snow_depth_cm
    steps_per_hour = timeline.steps_per_hour
    module = scenario.datasheet
    if not (scenario.array.snow and depth_cm.any()):
        return np.array([0.0, 1.0])
    poa = front.total.reshape(-1, steps_per_hour).mean(axis=1)
    lost = cover = snow_cover(depth_cm, poa, timeline.hourly["temp_air"], tilt).repeat(
        steps_per_hour
    )
    if module.cell_layout != "strips":
        halves = 2 if module.cell_layout == "half-cut" else 1
        substrings = module.bypass_diodes if scenario.array.orientation == "landscape" else halves
        lost = np.ceil(cover * substrings) / substrings
    return np.array([cover, 1 - lost])


def mismatch_factor(
    scenario: Scenario, timeline: Timeline, irradiance: SubarrayIrradiance, front: FaceIrradiance
) -> np.ndarray:
    """Return the subarray's power as a fraction of that under uniform irradiance, by step [-]."""
    array = scenario.array
    module = scenario.datasheet
    perez = perez_sky(timeline.sky, irradiance.latitude)
    per_string = array.modules_per_string or max(int(MAX_STRING_VOC / module.v_oc), 1)
    wiring = (1, 1) if array.wiring == "optimisers" else (per_string, array.strings_per_tracker)
    return _mismatch_by_step(irradiance, perez, front, module, *wiring)


@lru_cache(maxsize=2)
def _mismatch_by_step(
    irradiance: SubarrayIrradiance,
    perez: PerezSky,
    front: FaceIrradiance,
    module: Module,
    per_string: int,
    per_tracker: int | None,
) -> np.ndarray:
    """Interpolate the mismatch table to each step's sun position and depth of shade."""
    by_step = perez.weights @ _mismatch_table(irradiance, module, per_string, per_tracker)
    position = np.interp(
        front.shaded_cell_ratio[perez.steps],
        SHADE_IRRADIANCE_RATIOS,
        range(len(SHADE_IRRADIANCE_RATIOS)),
    )
    low = np.minimum(position.astype(int), len(SHADE_IRRADIANCE_RATIOS) - 2)
    steps = np.arange(len(position))
    factor = by_step[steps, low] + (position - low) * (
        by_step[steps, low + 1] - by_step[steps, low]
    )
    return read_only(perez.to_all_steps(factor, 1))


@lru_cache(maxsize=8)
def _mismatch_table(
    irradiance: SubarrayIrradiance, module: Module, per_string: int, per_tracker: int | None
) -> np.ndarray:
    """Return the mismatch factor for each sun grid point and each of `SHADE_IRRADIANCE_RATIOS`."""
    is_sun_behind = (irradiance.cosine <= 0)[:, None, None]  # Shading of the rear is not counted.
    lit_cells = np.maximum(irradiance.lit_cells, is_sun_behind)
    return read_only(
        mismatch_factors(
            module, lit_cells, irradiance.subarray.clusters.of_module, per_string, per_tracker
        )
    )
