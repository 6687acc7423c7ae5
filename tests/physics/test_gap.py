"""The gap under close-mounted modules."""

import numpy as np
import pytest

from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.physics.gap import air_speed, make_gap, mean_chord
from cosim.simulation.module_rig import close_mount, open_rack, simulate_rig
from tests.notes import values_of


def steady_temp_cell(array, wind_speed, state=None):
    irradiance = np.full(200, 800.0)
    inputs = array.inputs_from_poa(300, irradiance, irradiance, 20, wind_speed, 330)
    return simulate_rig(array, inputs, state)["temp_cell"][-1]


@pytest.mark.parametrize("wind_speed", [0, 1, 6])
@pytest.mark.parametrize("tilt", [0, 35])
def test_the_cells_warm_steadily_from_a_rack_to_an_insulated_back(tilt, wind_speed):
    rack = open_rack({"array.tilt": tilt})
    insulated = rack.start()
    insulated.layers.back.area = insulated.layers.back.emittance = 0
    gaps_m = (0.5, 0.3, 0.15, 0.1, 0.05, 0.03, 0.02, 0.01)
    temps = [
        steady_temp_cell(close_mount({"array.tilt": tilt, "array.gap_m": m}), wind_speed)
        for m in gaps_m
    ]
    assert (np.diff(temps) > 0).all()
    assert temps[0] == pytest.approx(steady_temp_cell(rack, wind_speed), abs=3)
    assert temps[-1] == pytest.approx(steady_temp_cell(rack, wind_speed, insulated), abs=3)


def test_a_thin_slot_has_poiseuilles_flow():
    gap = make_gap(0.01, 50, 0)
    pressure_per_density = 0.05**2 / 2
    expected = pressure_per_density * 0.01**2 / (12 * 1.7e-5 * 50)
    assert air_speed(gap, 0.05, 0) == pytest.approx(expected, rel=0.01)


def test_frictionless_stack_flow_follows_torricelli():
    gap = make_gap(100, 1, 90)
    gap.rise_m, gap.temp_inlet = 2, 26.85
    assert air_speed(gap, 0, 15) == pytest.approx((2 * 9.81 * 2 * 15 / 300) ** 0.5, rel=0.001)


def test_the_gap_length_is_the_mean_chord_of_the_field(case):
    values = {"array__mounting": "close", "building__length_m": 40, "array__count": 20}
    for rows, (long_m, wide_m) in {1: (20 * 1.559, 1.046), 5: (4 * 1.559, 5 * 1.046)}.items():
        length_m = case(array__rows=rows, **values).array.start().field.gap.length_m
        assert length_m == pytest.approx(mean_chord(long_m * wide_m, 2 * (long_m + wide_m)), 0.04)
    assert mean_chord(np.pi, 2 * np.pi) == pytest.approx(np.pi / 2)  # a circle's, by integration


def test_a_correlation_is_noted_to_ignore_the_gap(case):
    notes = case(array__mounting="close", array__thermal_model="sandia").notes
    assert values_of(notes, SimulationCode.THERMAL_MODEL_IGNORES_GAP) == {"model": "sandia"}
