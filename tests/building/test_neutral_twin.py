"""The coupling must change nothing by itself, and the one-day check must detect when it does."""

import re

import pytest

import cosim
from cosim.building import neutral_twin
from cosim.building.energyplus import EnergyPlusModel
from cosim.building.idf import absorptances
from cosim.building.user_model import UserIdfModel
from cosim.simulation.case import assemble_case

DECK = "Construction,Deck,Concrete,Board;"
FLOOR = "Floor,Mass,Room,,Adiabatic,"
NORTH_WALL = "Wall,Mass,Room,,Outdoors,,SunExposed,WindExposed,,,\n  10,10,3,"
WINDOW = """WindowMaterial:SimpleGlazingSystem,Glass,2,0.6;Construction,Pane,Glass;
Window,South,Pane,Room S,,1,1,1,8,1.5;"""
GROUND = f"Site:GroundTemperature:FCfactorMethod{',18' * 12};{WINDOW}"
F_FACTOR = (
    f"{GROUND}Construction:FfactorGroundFloor,Slab,1.2,100,40;",
    (FLOOR, "Floor,Slab,Room,,GroundFCfactorMethod,"),
)
C_FACTOR = (
    f"{GROUND}Construction:CfactorUndergroundWall,Cellar,2,3;",
    (NORTH_WALL, "Wall,Cellar,Room,,GroundFCfactorMethod,,NoSun,NoWind,,,\n  10,10,3,"),
)
KINDS = {
    "F-factor slab": F_FACTOR,
    "C-factor wall": C_FACTOR,
    "one heavy layer": (WINDOW, (DECK, "Construction,Deck,Concrete;")),
    "one sheet": (
        f"{WINDOW}Material,Steel,Smooth,0.001,45,7800,500,0.2,0.6,0.6;",
        (DECK, "Construction,Deck,Steel;"),
    ),
    "black": ("", ("1.4,2200,880,0.9,0.7,0.7", "1.4,2200,880,0.9,1,1")),
}


@pytest.fixture(autouse=True)
def nothing_has_passed(monkeypatch):
    monkeypatch.setattr(neutral_twin, "_passed", set())


@pytest.fixture
def engine_runs(monkeypatch):
    """The twin of each run, or None for the unmodified model."""
    runs, original = [], neutral_twin._run

    def counted(*arguments):
        runs.append(arguments[3])
        return original(*arguments)

    monkeypatch.setattr(neutral_twin, "_run", counted)
    return runs


@pytest.mark.parametrize("kind", KINDS)
def test_one_module_saves_no_more_cooling_than_its_share_of_the_roof(box, run, kind):
    path = box(*KINDS[kind])
    bare, shaded = (run(path, array__count=count).summary for count in (0, 1))
    saved = 1 - shaded["cooling_kwh"] / bare["cooling_kwh"]
    assert 0 < saved < shaded["array_area_m2"] / shaded["roof_area_m2"]


def test_the_engines_reset_of_an_f_factor_slab_is_caught_and_named(box, idf_scenario, monkeypatch):
    monkeypatch.setattr(absorptances, "actuators_to_hold", lambda idf: [])
    words = r"the coupling changes this model by itself.*ROOM, Zone Mean Radiant Temperature: \d"
    with pytest.raises(cosim.InputError, match=re.compile(rf"box0\.idf: {words}", re.DOTALL)):
        # Models are cached by their content, so this one must differ from any other test's.
        cosim.run_case(idf_scenario(box(F_FACTOR[0] + "Schedule:Constant,Unheld,,1;", F_FACTOR[1])))


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("Exterior:Lights,Lamp,Four,1;", r"Electricity:Facility: 0\.104 kWh in the hour from"),
        ("OtherEquipment,Stove,None,Room,Four,EquipmentLevel,5;", "Sensible Cooling Energy"),
        ("Zone,Room;", "it runs by itself, but not with the coupling.*Severe"),
    ],
)
def test_a_coupling_that_changes_the_model_is_refused(box, idf_scenario, monkeypatch, fault, words):
    original = EnergyPlusModel.idf_between
    monkeypatch.setattr(EnergyPlusModel, "idf_between", lambda *given: original(*given) + fault)
    with pytest.raises(cosim.InputError, match=re.compile(words, re.DOTALL)):
        cosim.run_case(idf_scenario(box("Exterior:Lights,Porch,Four,25;")))


def test_a_coating_that_loses_the_roofs_insulation_is_refused(box, idf_scenario, monkeypatch):
    original = EnergyPlusModel.idf_between

    def without_board(*given):
        return re.sub(r"(?s)(Top Layer 1,[^;]*?Concrete),[^;]*?Board;", r"\1;", original(*given))

    monkeypatch.setattr(EnergyPlusModel, "idf_between", without_board)
    with pytest.raises(cosim.InputError, match="a coating of the same colour"):
        cosim.run_case(idf_scenario(box(), roof__coating="sikalastic"))


def test_a_layer_that_lengthens_the_warm_up_is_checked_again_with_equal_warm_ups(
    box, idf_scenario, monkeypatch, engine_runs
):
    original = EnergyPlusModel.idf_between

    def stricter(model, *days):
        idf = original(model, *days)
        return re.sub(r"FullExterior;", "FullExterior,25,9;", idf) if "0.001" in idf else idf

    monkeypatch.setattr(EnergyPlusModel, "idf_between", stricter)
    assemble_case(idf_scenario(box(), roof__coating="sikalastic")).building.check_coupling()
    assert [bool(one and one.layer_m2) for one in engine_runs[3:]] == [False, True]


def test_a_study_checks_its_model_once(house, study, tmp_path, monkeypatch, engine_runs):
    tried, original = [], UserIdfModel.check_coupling
    monkeypatch.setattr(
        UserIdfModel, "check_coupling", lambda *given: tried.append(original(*given))
    )
    sweep = {"roof__coating": ["existing", "sikalastic"], "array__azimuth": [0, 180]}
    one = study(building__engine="energyplus", building__idf=house(), array__count=4, **sweep)
    assert not cosim.run_study(one, tmp_path / "results").failures
    assert len(tried) == 1
    assert len(engine_runs) == 3
    for roof in ("Νότια στέγη", "North Slope"):
        assert all(roof in one.image.roof_names[:2] for one in filter(None, engine_runs))
    cosim.run_case(one.case(0)[1])
    cosim.run_case(one.case(0)[1])
    assert len(engine_runs) == 5
