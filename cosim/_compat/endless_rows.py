"""Load an array that release a0beea3 exported.

Those exports hold no view factors, so they keep the model of that release: infinitely long rows.
"""

import json
import math

import numpy as np
from pvlib.bifacial.utils import vf_row_sky_2d_integ
from pvlib.irradiance import aoi

from cosim.physics.gap import make_gap, mean_chord
from cosim.physics.roof_exchange import ModuleViewFactors, make_array_field, sky_view
from cosim.scenario import Scenario
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.exports.standalone_array import ArrayGeometry, StandaloneArray


def load_exported_array(description: str) -> StandaloneArray:
    """Build the array from the JSON in an FMU or a Type 3157 module of any release."""
    parts = json.loads(description)
    if "field" in parts:
        return StandaloneArray(description)
    geometry = _infinite_rows(Scenario(**parts["scenario"]), RoofPlane(**parts["roof"]))
    return StandaloneArray(description, geometry)


def _infinite_rows(scenario: Scenario, roof: RoofPlane) -> ArrayGeometry:
    array, module, count = scenario.array, scenario.datasheet, int(scenario.array.count)
    area_m2 = count * module.area_m2
    if array.mounting == "close":
        gcr, rows, gap_m = 1.0, 1, array.gap_m
        tilt, tilt_to_roof = roof.tilt, 0.0
    else:
        gcr, gap_m = array.ground_cover_ratio or max(0.4, area_m2 / roof.area_m2), 0.0
        rows_if_square = round(math.sqrt(area_m2 * gcr) / module.width_m)
        rows = array.rows or max(min(rows_if_square, count), 1)
        tilt = array.tilt
        tilt_to_roof = float(aoi(tilt, array.azimuth, roof.tilt, roof.azimuth))

    def view_away_from_roof(angle: float) -> float:
        """The mean view factor of a face at this angle to the roof [°]. One row is unobstructed."""
        with np.errstate(invalid="ignore"):  # It arises in a branch that pvlib then discards.
            inner_row = float(vf_row_sky_2d_integ(angle, gcr)) if rows > 1 else 0.0
        return inner_row + (sky_view(angle) - inner_row) / rows

    def view_factors(tilt: float, tilt_to_roof: float) -> ModuleViewFactors:
        away = view_away_from_roof(tilt_to_roof)
        ground = min(max(sky_view(tilt_to_roof) - sky_view(tilt), 0), away)
        to_roof = view_away_from_roof(180 - tilt_to_roof)
        return ModuleViewFactors(
            sky=away - ground, roof=to_roof, ground=ground, from_roof=gcr * to_roof
        )

    front, back = view_factors(tilt, tilt_to_roof), view_factors(180 - tilt, 180 - tilt_to_roof)
    gap_length_m = mean_chord(area_m2, 4 * math.sqrt(area_m2))
    field = make_array_field(front, back, roof.tilt, make_gap(gap_m, gap_length_m, roof.tilt))
    field.cover = area_m2 / gcr / roof.area_m2 if roof.responds else 0.0
    return ArrayGeometry(field, tilt, gcr)
