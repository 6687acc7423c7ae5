"""A module on a test rig with no building: on an open rack, or close-mounted above a deck."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cosim.errors import InputError
from cosim.physics.array_step import simulate_over_deck, simulate_over_surface
from cosim.physics.bare_array import BareArray
from cosim.physics.gap import make_gap, mean_chord
from cosim.physics.roof_exchange import ModuleViewFactors, make_array_field, sky_view
from cosim.scenario import keys
from cosim.scenario.array import equator_azimuth
from cosim.scene.geometry import box_building
from cosim.scene.placement import place_modules
from cosim.scene.ray_tracing import GROUND_ALBEDO
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.setup.array import ArrayInputs, PvArray
from cosim.simulation.setup.layout import build_racking
from cosim.simulation.setup.roof_array import RoofArray
from cosim.weather.timeline import Timeline

_GROUND = RoofPlane(1e6, GROUND_ALBEDO, emittance=0.99, responds=False)
_DECK = RoofPlane(1e6, GROUND_ALBEDO, emittance=0.9, responds=True)
_CLEARANCE_M = 1.0  # assumed
_GROUND_RISE_K_M2_W = 0.01  # above the air, per W/m²; assumed for partly shaded ground


def open_rack(values: Mapping[str, object]) -> PvArray:
    """Build one module on an open rack over the ground, from dotted scenario keys."""
    scenario = keys.build({**values, "array.count": 1, "array.rows": 1, "array.mounting": "rack"})
    sky_view_factor = sky_view(scenario.array.tilt)
    surroundings = make_array_field(
        ModuleViewFactors(sky=sky_view_factor, roof=1 - sky_view_factor),
        ModuleViewFactors(sky=1 - sky_view_factor, roof=sky_view_factor),
    )
    return PvArray(scenario, 1, scenario.array.tilt, _GROUND, surroundings)


def close_mount(values: Mapping[str, object]) -> PvArray:
    """Build one module of a square array of `array.count`, from dotted scenario keys.

    The array is close-mounted above a roof deck that has the modules' tilt.
    """
    scenario = keys.build({**values, "array.mounting": "close"})
    array = scenario.array
    if not isinstance(array.count, int) or not array.count:
        raise InputError("array.count must give the number of close-mounted modules.")
    area_m2, sky_view_factor = array.count * scenario.datasheet.area_m2, sky_view(array.tilt)
    gap = make_gap(array.gap_m, mean_chord(area_m2, 4 * np.sqrt(area_m2)), array.tilt)
    aspect_ratio = gap.depth_m / gap.length_m
    # This is the view factor between two parallel strips.
    deck_view_factor = np.hypot(1, aspect_ratio) - aspect_ratio
    back = ModuleViewFactors(
        roof=deck_view_factor, ground=1 - deck_view_factor, from_roof=deck_view_factor
    )
    surroundings = make_array_field(
        ModuleViewFactors(sky=sky_view_factor, ground=1 - sky_view_factor), back, array.tilt, gap
    )
    surroundings.cover = 1
    return PvArray(scenario, 1, array.tilt, _DECK, surroundings)


def open_rack_inputs(array: PvArray, timeline: Timeline) -> ArrayInputs:
    """Return the inputs of an `open_rack` module at each step of a timeline."""
    latitude = timeline.weather.site.latitude
    scenario = array.scenario.with_default_azimuth(equator_azimuth(latitude))
    racking = replace(build_racking(scenario), clearance_m=_CLEARANCE_M, centre=(None, None))
    layout = place_modules(box_building(1000, 1000, 0.01), racking, 1)
    inputs = RoofArray(scenario, layout, _GROUND, latitude).step_inputs(timeline)
    inputs.weather["roof_shade"] = 0  # The ground's temperature is prescribed.
    return ArrayInputs(inputs.weather[0], inputs.irradiance["poa_global"], inputs.notes)


def simulate_rig(array: PvArray, inputs: ArrayInputs, state: BareArray | None = None) -> np.ndarray:
    """Simulate a module on either rig, and return its output record for each step.

    It starts from `state`, which is updated in place, or else from the array's initial state.
    """
    if state is None:
        state = array.start()
    weather = inputs.weather
    outputs = array.measure.outputs.table(len(weather))
    if state.field.gap.depth_m:
        simulate_over_deck(state, weather, outputs)
    else:
        simulate_over_surface(
            state, weather, weather["temp_air"] + _GROUND_RISE_K_M2_W * inputs.poa_global, outputs
        )
    return outputs
