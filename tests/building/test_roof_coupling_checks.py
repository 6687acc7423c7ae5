"""The coupling's run-time checks. Each test alters the IDF without telling the master."""

import pytest

import cosim
from cosim.building.energyplus import EnergyPlusModel
from cosim.simulation.case import assemble_case
from cosim.simulation.result import run_in_folder

FINITE_DIFFERENCES = "HeatBalanceAlgorithm,ConductionFiniteDifference;"


def switch(surface, construction):
    return (
        f"EnergyManagementSystem:ConstructionIndexVariable,Old,{construction};"
        f"EnergyManagementSystem:Actuator,State,{surface},Surface,Construction State;"
        "EnergyManagementSystem:Program,Choose,SET State = Old;"
        "EnergyManagementSystem:ProgramCallingManager,Each,BeginTimestepBeforePredictor,Choose;"
    )


@pytest.fixture
def fails(monkeypatch, tmp_path):
    def check(scenario, words, more="", old="", new=""):
        honest = EnergyPlusModel.idf
        assert old in assemble_case(scenario).building.idf()
        monkeypatch.setattr(EnergyPlusModel, "idf", lambda s: honest(s).replace(old, new) + more)
        with pytest.raises(cosim.EngineError, match=rf"failed its check on 07-\d\d .*{words}"):
            run_in_folder(assemble_case(scenario), tmp_path)

    return check


@pytest.mark.parametrize("link", ["direct", "fmi"])
def test_a_different_time_step_is_detected(fails, idf_scenario, box, link):
    one = idf_scenario(box(), simulation__link=link)
    fails(one, "steps of 3 minutes, and the array of 10", FINITE_DIFFERENCES)


def test_a_different_day_is_detected(fails, scenario):
    one = scenario(building__engine="energyplus")
    fails(
        one, "clock isn't the array's, which is at 07-08 00:00", old="7, 8, 2017", new="7, 7, 2017"
    )


def test_an_algorithm_that_ignores_the_flux_is_detected(fails, idf_scenario, box):
    one = idf_scenario(box(), simulation__step_minutes=3)
    fails(one, "'Room Roof' was given .* differs by", FINITE_DIFFERENCES)


def test_outdoor_air_that_the_model_overrides_is_detected(fails, idf_scenario, box):
    ems = (
        "EnergyManagementSystem:Actuator,Air,Room Roof,Surface,Outdoor Air Drybulb Temperature;"
        "EnergyManagementSystem:Program,Hold,SET Air = 20;"
        "EnergyManagementSystem:ProgramCallingManager,Each,BeginZoneTimestepBeforeInitHeatBalance,Hold;"
    )
    fails(idf_scenario(box(FINITE_DIFFERENCES)), "outdoor air temperature", ems)


@pytest.mark.parametrize("roof", ["Νότια στέγη", "North Slope"])
def test_a_coating_removed_from_any_roof_is_detected(fails, idf_scenario, house, roof):
    one = idf_scenario(house(), roof__coating="sikalastic", array__count=0)
    fails(one, rf"'{roof}' absorbed 0\.\d+ .* allow 0\.180", switch(roof, "Tiles"))


def test_shading_a_roof_without_irradiance_is_detected(fails, scenario):
    canopy = "Shading:Building:Detailed,Canopy,,,-9,19,4, -9,-9,4, 19,-9,4, 19,19,4;"
    fails(scenario(building__engine="energyplus"), r"removed \d+ W.* received \d+ W", canopy)


def test_a_bare_metal_roof_at_hourly_steps_passes(run, box):
    steel = "Construction,Deck,Steel;Material,Steel,Smooth,0.001,45,7800,500,0.2,0.6,0.6;"
    path = box("", ("Construction,Deck,Concrete,Board;", steel))
    bare, shaded = (run(path, simulation__step_minutes=60, array__count=n).summary for n in (0, 24))
    assert shaded["cooling_kwh"] < 0.9 * bare["cooling_kwh"]
