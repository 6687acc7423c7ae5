"""A module as in a test, with no building: on an open rack in a field, or close above a deck."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cosim.errors import InputError
from cosim.physics.array import BareArray
from cosim.physics.exchange import View, field_over, sky_view
from cosim.physics.gap import gap_under, mean_chord
from cosim.physics.step import run_over, run_over_deck
from cosim.scenario import keys
from cosim.scenario.array import equator_azimuth
from cosim.scene.geometry import block
from cosim.scene.layout import lay_out
from cosim.scene.rays import GROUND_ALBEDO
from cosim.scene.roof import RoofPlane
from cosim.simulation.setup.array import Drive, PvArray
from cosim.simulation.setup.field import RoofArray
from cosim.simulation.setup.layout import racking_of
from cosim.weather.timeline import Timeline

_GROUND = RoofPlane(1e6, GROUND_ALBEDO, emittance=0.99, responds=False)
_DECK = RoofPlane(1e6, GROUND_ALBEDO, emittance=0.9, responds=True)
_CLEARANCE_M = 1.0  # assumed
_GROUND_RISE_K_M2_W = 0.01  # over the air; assumed, for ground that is partly shaded


def open_rack(values: Mapping[str, Any]) -> PvArray:
    """The one module that these scenario keys describe."""
    scenario = keys.build({**values, "array.count": 1, "array.rows": 1, "array.mounting": "rack"})
    sky = sky_view(scenario.array.tilt)
    field = field_over(View(sky=sky, roof=1 - sky), View(sky=1 - sky, roof=sky))
    return PvArray(scenario, 1, scenario.array.tilt, _GROUND, field)


def close_mount(values: Mapping[str, Any]) -> PvArray:
    """One module in a square field of `array.count`, close above a roof of the modules' tilt."""
    scenario = keys.build({**values, "array.mounting": "close"})
    array = scenario.array
    if not isinstance(array.count, int) or not array.count:
        raise InputError("array.count must give the number of close-mounted modules.")
    area_m2, sky = array.count * scenario.datasheet.area_m2, sky_view(array.tilt)
    gap = gap_under(array.gap_m, mean_chord(area_m2, 4 * np.sqrt(area_m2)), array.tilt)
    slender = gap.depth_m / gap.length_m
    facing = np.hypot(1, slender) - slender  # the view factor between two parallel strips
    back = View(roof=facing, ground=1 - facing, from_roof=facing)
    field = field_over(View(sky=sky, ground=1 - sky), back, array.tilt, gap)
    field.cover = 1
    return PvArray(scenario, 1, array.tilt, _DECK, field)


def in_the_open(array: PvArray, timeline: Timeline) -> Drive:
    """The weather of a timeline, as an `open_rack` meets it."""
    latitude = timeline.weather.site.latitude
    scenario = array.scenario.with_default_azimuth(equator_azimuth(latitude))
    racking = replace(racking_of(scenario), clearance_m=_CLEARANCE_M, centre=(None, None))
    layout = lay_out(block(1000, 1000, 0.01), racking, 1)
    drive = RoofArray(scenario, layout, _GROUND, latitude).drive(timeline)
    drive.weather["roof_shade"] = 0  # the ground's temperature is given
    return Drive(drive.weather[0], drive.light["poa_global"], drive.notes)


def run_rack(array: PvArray, drive: Drive, state: BareArray | None = None) -> np.ndarray:
    """The `out` record of each step, for either mounting; by default from the array's start."""
    state, weather = array.start() if state is None else state, drive.weather
    out = array.measure.outputs.table(len(weather))
    if state.field.gap.depth_m:
        run_over_deck(state, weather, out)
    else:
        run_over(state, weather, weather["temp_air"] + _GROUND_RISE_K_M2_W * drive.poa_global, out)
    return out
