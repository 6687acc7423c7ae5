"""The module's heat balance against analytic solutions and published models."""

import numpy as np
import pvlib
import pytest
from scipy.optimize import brentq

from cosim.diagnostics.codes.pv import PvCode
from cosim.physics.constants import STEFAN_BOLTZMANN
from cosim.physics.cube_root import cube_root
from cosim.physics.sky import swinbank_infrared
from cosim.pv import temperature_models
from cosim.simulation.module_rig import open_rack, simulate_rig

LINEAR = {"array.power_model": "linear"}


def steady(array, poa_global, temp_air, wind_speed, infrared=None):
    weather = np.broadcast_arrays(*np.atleast_1d(1.0 * poa_global, 1.0 * temp_air, wind_speed))
    sky = swinbank_infrared(weather[1]) if infrared is None else infrared
    return simulate_rig(array, array.inputs_from_poa(1e9, weather[0], *weather, sky))


def test_steady_state_matches_a_one_node_balance_by_hand():
    array = open_rack(LINEAR | {"array.tilt": 0})
    temp_air, sky = 293.15, 330.0

    def net(temp):
        convection = (1.31**3 * abs(temp - temp_air) + (5.4 * (0.7248 * 3) ** 0.68) ** 3) ** (1 / 3)
        power = 800 * 0.2115 * (1 - 0.0031 * (temp - 298.15))
        radiated = 0.84 * (STEFAN_BOLTZMANN * temp**4 - sky)
        radiated += 0.89 * STEFAN_BOLTZMANN * (temp**4 - (temp_air + 8) ** 4)
        return 0.9 * 800 - power - radiated - 2 * convection * (temp - temp_air)

    out = steady(array, np.full(3, 800), 20, 3.0, sky)[-1]
    # The back lies between the cells and the front, whose sheets take about 1 K.
    assert out["temp_back"] == pytest.approx(brentq(net, 290, 350) - 273.15, abs=0.5)


def test_open_rack_stays_near_sandias_measured_fit():
    # King et al. (2004) give their open-rack fit an accuracy of 5 K.
    wind = np.repeat([1.0, 2, 4, 7, 10], 2)
    simulated = steady(open_rack(LINEAR), 800, 25, wind)["temp_back"][1::2]
    assert simulated == pytest.approx(
        pvlib.temperature.sapm_module(800, 25, wind[::2], -3.56, -0.075), abs=5
    )


def test_a_module_in_an_isothermal_dark_enclosure_takes_its_temperature():
    out = steady(open_rack({}), np.zeros(3), 15, 2.0, STEFAN_BOLTZMANN * 288.15**4)
    assert out["temp_cell"] == pytest.approx(15, abs=0.01)


@pytest.mark.parametrize(
    ("name", "poa_global", "temp_air", "wind_speed", "expected"),
    [  # worked values of the theses' formulas
        ("chania-plant", 900, 28, 4.49, 43.2),
        ("chania-plant", 900, 28, 4.5, 38.6),
        ("chania-bare", 1006, 13.4, 3.1, 48.0),
        ("chania-rt27", 1006, 13.4, 3.1, 41.0),
        ("chania-rt31", 1006, 13.4, 3.1, 41.9),
        ("chania-rt31", 900, 25, 10, 49.05),
        ("one-node", 997, 23.5, 1.8, 43.6),
        ("one-node", 882, 22.2, 1.7, 40.3),
        ("noct", 800, 20, 1, 46),
        ("type94", 800, 20, 1, 43.3),
        ("ross", 1000, 20, 1, 40.8),
        ("mondol", 1000, 20, 1, 51),
        ("schott", 1000, 20, 1, 47),
        ("tselepis", 150, 25, 1, 30),
        ("risser-fuentes", 1000, 20, 2, 54.91),
        ("chenni", 1000, 20, 2, 48.1),
        ("servant", 1000, 20, 2, 40.48),
        ("king-1997", 1000, 20, 2, 48.42),
        ("sandia", 1000, 20, 2, 44.48),
        ("faiman", 1000, 20, 2, 45.85),
    ],
)
def test_correlations(name, poa_global, temp_air, wind_speed, expected):
    array = open_rack({"array.module": "na-e130l5", "array.thermal_model": name})
    out = steady(array, poa_global, temp_air, 1.0 * wind_speed)
    assert out["temp_cell"][0] == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("name", temperature_models.CORRELATIONS)
def test_every_thermal_model_runs_coupled(days, name):
    summary = days(array__thermal_model=name, array__regression=[0, 0.03, 1, 0]).summary
    assert summary["dc_kwh"] == pytest.approx(days().summary["dc_kwh"], rel=0.08)


def test_a_fit_warns_outside_its_range(days):
    january = {"simulation__start": "01-01", "simulation__end": "01-31"}

    def air_warnings(model):
        notes = days(array__thermal_model=model, **january).notes
        return [note for note in notes if note.code is PvCode.CORRELATION_AIR_OUT_OF_RANGE]

    (warning,) = air_warnings("chania-bare")
    assert (warning.values["low_c"], warning.values["high_c"]) == (8, 35)
    assert air_warnings("sandia") == []


def test_a_fit_warns_of_strong_wind_in_daytime_only():
    poa_global, wind_speed = np.array([0.0, 500, 500, 500, 500]), np.array([30.0, 20, 5, 5, 5])
    temp_air, step_s = np.full(5, 20.0), np.full(5, 3600.0)
    conditions = temperature_models.CorrelationInputs(
        poa_global, temp_air, wind_speed, step_s, 30, 45, 0.2
    )
    (warning,) = temperature_models.range_warnings("king-1997", conditions)
    assert warning.code is PvCode.CORRELATION_WIND_OUT_OF_RANGE
    assert warning.values["daytime_share"] == 0.25


def test_the_kernels_cube_root_is_numpys():
    values = np.append(np.geomspace(1e-300, 1e300, 20_001), 0)
    np.testing.assert_allclose([cube_root(x) for x in values], np.cbrt(values), rtol=1e-15)
