"""Every cooling measure: its balances, its controls, and its published yardstick."""

import numpy as np
import pytest

from cosim import InputError, catalog
from cosim.physics import pvt, spray
from cosim.physics.module import BACK, stream_conductance
from cosim.pv.fchart import correlation
from cosim.simulation.rig import open_rack, run_rack
from cosim.simulation.setup.array import MEASURES


@pytest.mark.parametrize("cooling", MEASURES)
def test_balances_close_over_the_year(year, cooling):
    summary = year(
        array__cooling=cooling, spray__supply="both", spray__recovered_fraction=0.5
    ).summary
    residuals = summary.filter(like="residual_pct")
    assert len(residuals) == (2 if cooling in ("spray", "pvt") else 1)
    assert (residuals.abs() < 0.1).all()


@pytest.mark.parametrize("cooling", MEASURES)
def test_halving_the_step_changes_little(year, cooling):
    coarse, fine = (year(array__cooling=cooling, simulation__step_minutes=m) for m in (10, 5))
    assert fine.summary["dc_kwh"] == pytest.approx(coarse.summary["dc_kwh"], rel=0.003)


def test_the_solver_converges_with_wide_hysteresis_and_long_steps(days):
    january = {"simulation__start": "01-10", "simulation__end": "01-12", "array__tilt": 45}
    hard = {"pcm__hysteresis_k": 15, "simulation__step_minutes": 60}
    assert abs(days(array__cooling="pcm", **january, **hard).summary["energy_residual_pct"]) < 0.1


def test_pcm_cools_by_day_warms_by_night_and_refreezes(year):
    bare, cooled = year(), year(array__cooling="pcm")
    cooling = (bare.timeseries - cooled.timeseries)["temp_cell"]
    assert cooling.between_time("09:00", "12:00").mean() > 3
    assert cooling.between_time("19:00", "23:00").mean() < -3
    at_dawn = cooled.timeseries["melt_fraction"].at_time("06:00")
    assert at_dawn["2017-02"].max() == 0 < at_dawn["2017-08"].min()
    assert 0 < cooled.summary["dc_kwh"] / bare.summary["dc_kwh"] - 1 < 0.04


def test_the_chania_box_holds_its_46_kg(days):
    summary = days(array__cooling="pcm", array__module="na-e130l5", array__count=1).summary
    assert summary["pcm_kg"] == pytest.approx(46.2, rel=0.01)


def test_spray_holds_the_cells_in_its_band(days):
    dry, wet = days(), days(array__cooling="spray", spray__threshold_c=40)
    assert dry.summary["temp_cell_max_c"] > 50
    assert 35 < wet.summary["temp_cell_max_c"] < 41
    litres = wet.summary["spray_hours"] * 28 * wet.summary["array_area_m2"]
    assert wet.summary["mains_water_m3"] == pytest.approx(litres / 1000)
    assert wet.summary["pump_kwh"] == pytest.approx(litres / 1000 * 200e3 / 0.4 / 3.6e6)


def test_a_spray_that_never_starts_changes_nothing(days):
    idle = days(array__cooling="spray", spray__threshold_c=100).summary
    assert idle["water_m3"] == 0
    assert idle["dc_kwh"] == pytest.approx(days().summary["dc_kwh"], rel=0.002)


def test_rain_alone_gives_no_more_than_fell(year):
    result = year(array__cooling="spray", spray__supply="rain", spray__tank_m3=5)
    assert result.summary["mains_water_m3"] == 0
    assert 5 <= result.summary["water_m3"] < result.timeseries["rain_caught"].sum() / 1000
    assert result.timeseries["water_stored"].max() == pytest.approx(5000)


def test_evaporation_takes_its_latent_heat():
    # A trickle that all evaporates cools as much as that heat taken out of the sunlight does.
    def last_step(threshold_c, less_light=0.0):
        trickle = {"spray.flow_l_h_m2": 0.1, "spray.threshold_c": threshold_c}
        array, light = open_rack({"array.cooling": "spray"} | trickle), np.full(20, 1000.0)
        drive = array.drive_with(600, light, light, 30, 2.0, 400)
        drive.weather["temp_dew"], drive.weather["pressure"] = 10, 101325
        drive.weather["absorbed"] -= less_light
        return run_rack(array, drive)[-1:]

    wet = last_step(5)
    dry = last_step(100, 0.1 / 3600 * (2.43e6 + 4186 * (wet["temp_cell"] - 20)))
    assert wet["water_evaporated"][-1] == pytest.approx(wet["water_sprayed"][-1])
    assert wet["temp_back"][-1] == pytest.approx(dry["temp_back"][-1], abs=0.4)


def test_humidity_ratio_follows_the_tables():
    assert spray.humidity_ratio(20.0, 101325.0) == pytest.approx(0.01476, rel=0.01)  # ASHRAE


def test_the_spray_studys_relations_are_an_option(days):
    series = days(
        array__cooling="spray", spray__model="spray-study", output__timeseries_minutes=10
    ).timeseries
    wet, night = series[series["spray_on"] == 1], series.at_time("02:00")
    assert len(wet) > 100
    assert wet["temp_cell"].to_numpy() == pytest.approx(20 + 0.02397 * wet["poa_global"])
    assert night["temp_cell"].to_numpy() == pytest.approx(night["temp_air"] / 0.8)


@pytest.mark.parametrize("name", catalog.groups(catalog.Collector))
@pytest.mark.parametrize("above_air", [0, 10, 30])
def test_a_collector_gives_its_certificates_curve(name, above_air):
    collector = catalog.get(catalog.Collector, name)
    values = {"array.cooling": "pvt", "pvt.collector": name, "pvt.pipe_loss_w_k": 0}
    fast = {"pvt.flow_l_h_m2": 2000, "pvt.tank_l": 1e12, "array.power_model": "linear"}
    array = open_rack(values | fast | {"module.power_pct_k": -0.02})
    weather = array.drive_with(1e5, *np.array([[1000.0, 1000, 20, 3, 400]]).T).weather
    weather["irradiance"] *= collector.has_cells
    state = array.start()
    state.pvt.running, state.pvt.temp_tank = 1, 20 + above_air
    for _ in range(5):
        _, watts = pvt.collect(state, weather[0], 1e5)
    rise = state.layers.temp[BACK + 1] - 20
    expected = 1000 * collector.eta0 - collector.a1 * rise - collector.a2 * rise**2
    assert watts / array.area_m2 == pytest.approx(expected, abs=2)


def test_stream_conductance_follows_a_stream_along_a_plate():
    # Fluid that enters at 0 and tends to 10 along a plate with 2 transfer units.
    outlet, mean = 10 * (1 - np.exp(-2)), 10 * (1 - (1 - np.exp(-2)) / 2)
    assert stream_conductance(5.0, 10.0) * mean == pytest.approx(5 * outlet)


def test_hot_water_demand_is_met_by_sun_and_auxiliary(year):
    summary = year(array__cooling="pvt", pvt__draw_l_day=1000, pvt__mains_c=15).summary
    demand_kwh = 365 * 1000 * 4186 * (50 - 15) / 3.6e6
    assert summary["heat_useful_kwh"] + summary["heat_auxiliary_kwh"] == pytest.approx(demand_kwh)
    assert summary["solar_fraction"] == pytest.approx(summary["heat_useful_kwh"] / demand_kwh)


def test_a_flat_plate_agrees_with_f_chart(year):
    summary = year(array__cooling="pvt", pvt__collector="c2000d12c", array__count=2).summary
    assert summary["dc_kwh"] == 0
    # f-chart is itself good to about 5 points, and has no pipes.
    assert summary["solar_fraction"] == pytest.approx(summary["solar_fraction_fchart"], abs=0.08)


def test_f_chart_gives_the_textbook_example():
    assert correlation(1.54, 0.35) == pytest.approx(0.24, abs=0.006)  # Duffie and Beckman, 20.3.1


def test_the_fluid_sets_the_cells_temperature(days):
    cold, stagnant = (days(array__cooling="pvt", pvt__draw_l_day=litres) for litres in (50000, 0))
    assert cold.summary["dc_kwh"] > days().summary["dc_kwh"] > stagnant.summary["dc_kwh"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"spray__flow_l_h_m2": -1}, "spray.flow_l_h_m2 = -1: must be greater than 0"),
        ({"spray__tank_m3": 0}, "spray.tank_m3"),
        ({"pvt__tank_l": 0}, "pvt.tank_l"),
        ({"array__cooling": "pvt", "pvt__eta0": 0.85}, "turns only"),
        (
            {"array__cooling": "pcm", "pcm__container": "copper-tubes", "pcm__thickness_m": 0.04},
            "at most",
        ),
        ({"array__cooling": "pmc"}, "Did you mean 'pcm'"),
    ],
)
def test_impossible_inputs_are_refused(days, values, words):
    with pytest.raises(InputError, match=words):
        days(**values)
