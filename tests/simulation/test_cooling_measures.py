"""Every cooling measure: its energy and water balances, its controls and its input checks."""

import numpy as np
import pytest

from cosim import InputError
from cosim.physics import spray
from cosim.simulation.module_rig import open_rack, simulate_rig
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
    assert fine.summary["dc_kwh"] == pytest.approx(coarse.summary["dc_kwh"], rel=0.001)


def test_spray_keeps_the_cell_temperature_near_its_threshold(days):
    dry, wet = days(), days(array__cooling="spray", spray__threshold_c=40)
    assert dry.summary["temp_cell_max_c"] > 50
    assert 35 < wet.summary["temp_cell_max_c"] < 41
    litres = wet.summary["spray_hours"] * 28 * wet.summary["array_area_m2"]
    assert wet.summary["mains_water_m3"] == pytest.approx(litres / 1000)
    assert wet.summary["pump_kwh"] == pytest.approx(litres / 1000 * 200e3 / 0.4 / 3.6e6)


def test_a_spray_that_never_starts_changes_nothing(days):
    never_on = days(array__cooling="spray", spray__threshold_c=100).summary
    assert never_on["water_m3"] == 0
    assert never_on["dc_kwh"] == pytest.approx(days().summary["dc_kwh"], rel=0.002)


def test_a_rain_fed_spray_uses_no_more_water_than_was_collected(year):
    result = year(array__cooling="spray", spray__supply="rain", spray__tank_m3=5)
    assert result.summary["mains_water_m3"] == 0
    assert 5 <= result.summary["water_m3"] < result.timeseries["rain_caught"].sum() / 1000
    assert result.timeseries["water_stored"].max() == pytest.approx(5000)


def test_evaporation_takes_its_latent_heat():
    # A trickle that all evaporates cools as much as that heat taken out of the sunlight does.
    def last_step(threshold_c, less_absorbed=0.0):
        trickle = {"spray.flow_l_h_m2": 0.1, "spray.threshold_c": threshold_c}
        array, irradiance = open_rack({"array.cooling": "spray"} | trickle), np.full(20, 1000.0)
        inputs = array.inputs_from_poa(600, irradiance, irradiance, 30, 2.0, 400)
        inputs.weather["temp_dew"], inputs.weather["pressure"] = 10, 101325
        inputs.weather["absorbed"] -= less_absorbed
        return simulate_rig(array, inputs)[-1:]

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


@pytest.mark.parametrize(
    ("values", "message"),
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
def test_impossible_inputs_are_refused(days, values, message):
    with pytest.raises(InputError, match=message):
        days(**values)
