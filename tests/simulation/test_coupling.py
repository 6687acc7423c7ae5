"""The two-way thermal coupling of the array and the roof."""

import numpy as np
import pytest

from cosim import InputError
from cosim.diagnostics import Note
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.physics.array_step import simulate_over_surface
from cosim.physics.constants import STEFAN_BOLTZMANN
from cosim.simulation.module_rig import open_rack, simulate_rig


def test_the_array_shades_the_roof_by_day_and_shelters_it_by_night(days):
    change = days().timeseries - days(array__count=0).timeseries
    assert (change["temp_roof"].at_time("12:00") < -2).all()
    assert (change["roof_heat_flux"].at_time("03:00") > 5).all()
    assert change["cooling"].mean() < 0


def test_a_warmer_roof_warms_the_module():
    array, irradiance = open_rack({}), np.full(10, 800.0)
    inputs = array.inputs_from_poa(3600, irradiance, irradiance, 25, 2.0, 380)
    over_hot = array.measure.outputs.table(10)
    simulate_over_surface(array.start(), inputs.weather, np.full(10, 63.0), over_hot)
    # 30 K more on the roof sends about 225 W/m², of which the module keeps 0.88, at 28 W/(m² K).
    rise = over_hot["temp_cell"][-1] - simulate_rig(array, inputs)["temp_cell"][-1]
    assert rise == pytest.approx(225 * 0.88 / 28, rel=0.15)


@pytest.mark.parametrize("cooling", ["none", "pcm"])
def test_no_heat_flows_when_all_is_at_one_temperature(cooling):
    array = open_rack({"array.cooling": cooling})
    array._initial.field.cover = 1
    dark = np.zeros(5)
    out = simulate_rig(
        array, array.inputs_from_poa(600, dark, dark, 10, 1.0, STEFAN_BOLTZMANN * 283.15**4)
    )
    assert out["roof_heat_flux"] == pytest.approx(0, abs=1e-6)


def test_a_cool_roof_adds_a_little_yield_saves_cooling_and_costs_heating(year):
    plain, white = year().summary, year(roof__coating="sikalastic").summary
    assert 1.003 < white["ac_kwh"] / plain["ac_kwh"] < 1.05
    assert white["poa_kwh_m2"] > plain["poa_kwh_m2"]
    assert white["cooling_kwh"] < plain["cooling_kwh"]
    assert white["heating_kwh"] > plain["heating_kwh"]


@pytest.mark.parametrize("mounting", ["rack", "close"])
def test_cell_temperature_hardly_depends_on_the_uncovered_roof_area(days, mounting):
    small, large = (
        days(array__mounting=mounting, building__length_m=m, array__count=22).summary
        for m in (10, 100)
    )
    assert large["temp_cell_mean_c"] == pytest.approx(small["temp_cell_mean_c"], abs=0.7)


def test_close_mounting_runs_hotter_the_narrower_the_gap(days):
    def hottest(**values):
        return days(building__roof_insulation_m=0.1, **values).summary["temp_cell_max_c"]

    temps = [hottest(array__mounting="close", array__gap_m=m) for m in (0.3, 0.1, 0.05, 0.02)]
    assert (np.diff(temps) > 0).all()
    assert temps[0] == pytest.approx(hottest(array__tilt=0), abs=3)
    assert temps[-1] > temps[0] + 10


@pytest.mark.parametrize("engine", ["mock", "energyplus"])
def test_a_longer_lead_in_changes_no_temperature(days, engine):
    default, long = (
        days(building__engine=engine, array__cooling="pcm", simulation__lead_in_days=n).timeseries
        for n in (7, 30)
    )
    np.testing.assert_allclose(
        default[["temp_cell", "temp_roof"]], long[["temp_cell", "temp_roof"]], atol=0.05
    )


def test_the_published_method_uses_the_roof_temperature_as_air_temperature(days):
    series = days(
        published__roof_as_air=True, array__thermal_model="ross", output__timeseries_minutes=10
    ).timeseries
    expected = series["temp_roof"].shift() + 0.0208 * series["poa_global"]
    np.testing.assert_allclose(series["temp_cell"][1:], expected[1:])
    assert not series["roof_heat_flux"].any()


def test_modules_that_face_the_pole_get_a_note(days):
    assert Note(SimulationCode.MODULES_FACE_POLE) in days(array__azimuth=0).notes
    assert Note(SimulationCode.MODULES_FACE_POLE).is_warning
    assert Note(SimulationCode.MODULES_FACE_POLE) not in days(array__azimuth=100).notes


def test_an_array_that_does_not_fit_is_refused(days):
    with pytest.raises(InputError, match=r"array.count.*room for 61"):
        days(array__count=62)
