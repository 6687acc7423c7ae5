"""Arrays that release a0beea3 exported hold no view factors, and keep those of endless rows."""

import math

import numpy as np
from pvlib.bifacial.utils import vf_row_sky_2d_integ
from pvlib.irradiance import aoi

from cosim.physics.exchange import Field, View, field_over, sky_view
from cosim.physics.gap import gap_under, mean_chord
from cosim.scenario import Scenario
from cosim.scene.roof import RoofPlane


def endless_rows(scenario: Scenario, roof: RoofPlane) -> tuple[Field, float, float]:
    """The field, with its modules' tilt [°] and its ground cover ratio."""
    array, module, count = scenario.array, scenario.datasheet, int(scenario.array.count)
    area_m2, close = count * module.area_m2, array.mounting == "close"
    ratio = 1.0 if close else array.ground_cover_ratio or max(0.4, area_m2 / roof.area_m2)
    square = round(math.sqrt(area_m2 * ratio) / module.width_m)
    rows = 1 if close else array.rows or max(min(square, count), 1)
    tilt = roof.tilt if close else array.tilt
    on_roof = 0.0 if close else float(aoi(tilt, array.azimuth, roof.tilt, roof.azimuth))

    def outward(angle: float) -> float:
        with np.errstate(invalid="ignore"):  # in a branch that pvlib then discards
            inner = float(vf_row_sky_2d_integ(angle, ratio)) if rows > 1 else 0.0
        return inner + (sky_view(angle) - inner) / rows

    def view(tilt: float, on_roof: float) -> View:
        ground = min(max(sky_view(on_roof) - sky_view(tilt), 0), outward(on_roof))
        seen = outward(180 - on_roof)
        return View(sky=outward(on_roof) - ground, roof=seen, ground=ground, from_roof=ratio * seen)

    views = view(tilt, on_roof), view(180 - tilt, 180 - on_roof)
    length_m = mean_chord(area_m2, 4 * math.sqrt(area_m2))
    field = field_over(*views, roof.tilt, gap_under(array.gap_m * close, length_m, roof.tilt))
    field.cover = area_m2 / ratio / roof.area_m2 * roof.responds
    return field, tilt, ratio
