"""A collector on a test rack, against ISO 9806's equations."""

import math

import numpy as np
import pytest

from cosim import InputError, catalog
from cosim.physics.array_step import step_array
from cosim.physics.collector_certificate import CASING, FLUID
from cosim.physics.constants import AIR_HEAT_CAPACITY
from cosim.physics.gap import air_speed
from cosim.physics.module_faces import face_loss
from cosim.physics.roof_exchange import ModuleViewFactors
from cosim.simulation.module_rig import close_mount, open_rack

AIR = 20.0
BLACK_BODY_AT_AIR = 5.670374419e-8 * (AIR + 273.15) ** 4
CUSTOM = {"collector": "custom", "area_m2": 1.6, "eta0": 0.5, "a1": 12}


def steady_state(keys, rise, wind, sky=0.0, sun=1000.0, ground=AIR):
    """A horizontal collector with its fluid `rise` above the air. `sky` is the net long-wave."""
    keys = keys | {"pipe_loss_w_k": 0, "tank_l": 1e12}
    values = {f"pvt.{key}": value for key, value in keys.items()}
    array = open_rack(values | {"array.cooling": "pvt", "array.tilt": 0})
    state, irradiance = array.start(), np.full(40, sun)
    state.pvt.loop, state.pvt.pump_on_k, state.pvt.pump_off_k = 1e6, -math.inf, -math.inf
    state.tank.temp[:] = AIR + rise
    at_mast = wind / state.field.wind_factor
    weather = array.inputs_from_poa(
        600, irradiance, irradiance, AIR, at_mast, BLACK_BODY_AT_AIR + sky
    ).weather
    weather["irradiance"] *= array.measure.has_cells
    out = array.measure.outputs.table(len(weather))
    for now, result in zip(weather, out, strict=True):
        step_array(state, now, ground, math.nan, result)
    return state, out["heat_collected"][-1] / array.area_m2


def useful_heat(*args, **conditions):
    return steady_state(*args, **conditions)[1]


@pytest.mark.parametrize("name", catalog.groups(catalog.Collector))
@pytest.mark.parametrize(("rise", "sun"), [(0, 1000), (10, 400), (50, 1000)])
def test_a_collector_reproduces_its_certified_efficiency_curve(name, rise, sun):
    c = catalog.get(catalog.Collector, name)
    wind = 3 if name == "solink" or not c.has_cells else 0
    expected = sun * c.eta0 - c.a1 * rise - c.a2 * rise**2
    assert useful_heat({"collector": name}, rise, wind, sun=sun) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(("rise", "u", "sky"), [(-5, 1, -100), (30, 0.5, -60), (20, 6, -100)])
def test_each_editions_equation_holds_in_wind_and_under_a_cold_sky(rise, u, sky):
    terms = CUSTOM | {"a2": 0.02, "a3": 2, "a4": 0.4, "a6": 0.02}
    of_2013 = 1000 * (0.5 - 0.02 * u) - (12 + 2 * u) * rise - 0.02 * rise**2 + 0.4 * sky
    assert useful_heat(terms | {"reference_wind_m_s": 0}, rise, u, sky) == pytest.approx(
        of_2013, abs=1
    )

    of_2017 = of_2013 + 3 * (0.02 * 1000 + 2 * rise) - 0.03 * (u - 3) * sky - 2e-5 * rise**4
    terms |= {"reference_wind_m_s": 3, "a7": 0.03, "a8": 2e-5}
    assert useful_heat(terms, rise, u, sky) == pytest.approx(of_2017, abs=1)

    steady = (1000 + 0.85 * sky) * 0.535 * (1 - 0.067 * u) - (10.74 + 1.0997 * u) * rise
    assert useful_heat({"collector": "pvthermau280"}, rise, u, sky) == pytest.approx(steady, abs=1)


@pytest.mark.parametrize(("u", "sky"), [(1, 0), (3, -100), (1, -100), (4, -50)])
def test_the_heat_balance_supplies_missing_wind_and_sky_terms(u, sky):
    # Given only its curve at 3 m/s, it should find most of what the full certificate says.
    full, curve = {"collector": "saar-unglazed"}, CUSTOM | {"eta0": 0.466, "a1": 12.511}
    change, found = (
        useful_heat(keys, 20, u, sky) - useful_heat(keys, 20, 3) for keys in (full, curve)
    )
    assert found == pytest.approx(change, abs=30)  # 3 points of efficiency


def test_a_glazed_collector_is_insensitive_to_wind_and_sky():
    glazed = CUSTOM | {"a1": 5, "glazed": True}
    assert useful_heat(glazed, 30, 8, -100) == pytest.approx(500 - 5 * 30, abs=1)
    assert useful_heat(glazed | {"glazed": False}, 30, 8, -100) < 500 - 5 * 30 - 30


@pytest.mark.parametrize("name", ["pvthermau280", "warmtepomppaneel", "c2000d12c"])
def test_rear_heat_gain_from_a_hot_roof_reaches_the_fluid(name):
    (cool, before), (hot, after) = (
        steady_state({"collector": name}, 20, 2, ground=t) for t in (20, 60)
    )
    lost = [face_loss(s.layers.back, s.layers.temp[CASING])[0] for s in (cool, hot)]
    assert hot.layers.temp[FLUID] == pytest.approx(40, abs=0.01)
    assert after - before > 5
    assert after - before == pytest.approx(lost[0] - lost[1], rel=0.05)


@pytest.mark.parametrize("name", ["pvthermau280", "solink", "c2000d12c"])
@pytest.mark.parametrize("temp_roof", [20.0, 80.0])
def test_close_mounted_rear_loss_equals_roof_gain_plus_vented_heat(name, temp_roof):
    values = {"array.cooling": "pvt", "pvt.collector": name, "pvt.tank_l": 1e12, "array.count": 20}
    array, irradiance = close_mount(values | {"array.gap_m": 0.05}), np.full(60, 1000.0)
    state, out = array.start(), array.measure.outputs.table(60)
    state.field.back = ModuleViewFactors(
        roof=1, from_roof=1
    )  # nothing is radiated out at the edges
    state.tank.temp[:] = 40
    state.pvt.pump_on_k = state.pvt.pump_off_k = -math.inf
    weather = array.inputs_from_poa(600, irradiance, irradiance, AIR, 3, 350).weather
    for now, result in zip(weather, out, strict=True):
        added = step_array(state, now, temp_roof, 0.0, result)
    field, gap, back = state.field, state.field.gap, state.layers.back

    roof_gain = added + 0.9 * (field.open_longwave - 5.670374419e-8 * (temp_roof + 273.15) ** 4)
    walls = (back.area * state.layers.temp[CASING] + temp_roof) / (back.area + 1)
    speed = air_speed(gap, 3 * field.wind_factor, (1 - gap.fresh) * (walls - AIR))
    stream = AIR_HEAT_CAPACITY * speed * gap.depth_m / gap.length_m
    vented = stream * (walls - AIR) * -math.expm1(-(back.area + 1) * gap.convection / stream)
    lost = face_loss(back, state.layers.temp[CASING])[0]
    assert abs(lost) > 5
    assert lost == pytest.approx(roof_gain + vented, abs=0.1)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (CUSTOM | {"a3": 2}, "wind terms need reference_wind_m_s"),
        (CUSTOM | {"a3": 5, "reference_wind_m_s": 3}, "no loss in calm air"),
        (CUSTOM | {"a6": 0.02, "reference_wind_m_s": 3}, "need a3"),
        (CUSTOM | {"a3": 1, "a7": 0.02, "reference_wind_m_s": 3}, "a7 needs a4"),
        (CUSTOM | {"a3": 1, "a6": 0.2, "reference_wind_m_s": 0}, "leaves nothing of eta0"),
        ({"collector": "pvthermau280", "a4": 0.4}, 'set pvt.collector = "custom"'),
        ({"heated_share": 0.5, "delivery_c": 60, "tank_max_c": 60}, "below tank_max_c"),
    ],
)
def test_terms_that_contradict_each_other_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        steady_state(keys, 0, 3)
