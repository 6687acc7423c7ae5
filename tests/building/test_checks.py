"""The coupling's own checks. Each test changes the engine's input behind the master's back."""

import pytest

import cosim
from cosim.building.energyplus import EnergyPlusModel
from cosim.simulation.case import assemble
from cosim.simulation.result import run_in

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
        assert old in assemble(scenario).building.idf()
        monkeypatch.setattr(EnergyPlusModel, "idf", lambda s: honest(s).replace(old, new) + more)
        with pytest.raises(cosim.EngineError, match=rf"failed its check on 07-\d\d .*{words}"):
            run_in(assemble(scenario), tmp_path)

    return check


@pytest.mark.parametrize("link", ["direct", "fmi"])
def test_another_step(fails, own, box, link):
    one = own(box(), simulation__link=link)
    fails(one, "steps of 3 minutes, and the array of 10", FINITE_DIFFERENCES)


def test_another_day(fails, scenario):
    one = scenario(building__engine="energyplus")
    fails(
        one, "clock isn't the array's, which is at 07-08 00:00", old="7, 8, 2017", new="7, 7, 2017"
    )


def test_a_solver_that_ignores_the_flux(fails, own, box):
    one = own(box(), simulation__step_minutes=3)
    fails(one, "'Room Roof' was given .* differs by", FINITE_DIFFERENCES)


def test_outdoor_air_that_the_model_sets_itself(fails, own, box):
    ems = (
        "EnergyManagementSystem:Actuator,Air,Room Roof,Surface,Outdoor Air Drybulb Temperature;"
        "EnergyManagementSystem:Program,Hold,SET Air = 20;"
        "EnergyManagementSystem:ProgramCallingManager,Each,BeginZoneTimestepBeforeInitHeatBalance,Hold;"
    )
    fails(own(box(FINITE_DIFFERENCES)), "which the model sets itself", ems)


@pytest.mark.parametrize("roof", ["Νότια στέγη", "North Slope"])
def test_a_coating_that_is_taken_off_any_roof(fails, own, house, roof):
    one = own(house(), roof__coating="sikalastic", array__count=0)
    fails(one, rf"'{roof}' absorbed 0\.\d+ .* allow 0\.180", switch(roof, "Tiles"))


def test_shade_on_a_roof_that_has_no_sun_to_lose(fails, scenario):
    canopy = "Shading:Building:Detailed,Canopy,,,-9,19,4, -9,-9,4, 19,-9,4, 19,19,4;"
    fails(scenario(building__engine="energyplus"), r"removed \d+ W.* received \d+ W", canopy)


def test_a_bare_metal_roof_at_hourly_steps_passes(run, box):
    steel = "Construction,Deck,Steel;Material,Steel,Smooth,0.001,45,7800,500,0.2,0.6,0.6;"
    path = box("", ("Construction,Deck,Concrete,Board;", steel))
    bare, shaded = (run(path, simulation__step_minutes=60, array__count=n).summary for n in (0, 24))
    assert shaded["cooling_kwh"] < 0.9 * bare["cooling_kwh"]
