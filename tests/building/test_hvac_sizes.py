"""A retrofit keeps the HVAC sizes of an autosized model."""

import numpy as np
import pandas as pd
import pytest

import cosim
from cosim.building.component_sizes import read_component_sizes, total_capacities
from cosim.building.uncoupled_run import uncoupled_outputs
from cosim.diagnostics.codes.building import BuildingCode
from cosim.simulation.case import assemble_case
from cosim.study import batch
from cosim.weather import epw_text
from tests.notes import values_of

COATING = {"roof__coating": "sikalastic"}
CAPACITIES = ["cooling_capacity_kw", "heating_capacity_kw", "fan_flow_m3_s"]
SIZING = """
SimulationControl,Yes,No,No,No,Yes;
SizingPeriod:DesignDay,Winter,1,21,WinterDesignDay,3,0,,,Wetbulb,3,,,,,99700,4,0,No,No,No,
  ASHRAEClearSky,,,,,0;
SizingPeriod:DesignDay,Summer,7,21,SummerDesignDay,36,9,,,Wetbulb,22,,,,,99700,3,0,No,No,No,
  ASHRAEClearSky,,,,,1;
Sizing:Zone,Room,SupplyAirTemperature,14,,SupplyAirTemperature,40,,0.008,0.008;
"""
LIMITED = (
    "ZoneHVAC:IdealLoadsAirSystem,Ideal,,Supply;",
    "ZoneHVAC:IdealLoadsAirSystem,Ideal,,Supply,,,,,,,LimitCapacity,,{},LimitCapacity,,{};",
)
SWITCH = """
EnergyManagementSystem:ConstructionIndexVariable,Chosen,Deck;
EnergyManagementSystem:Actuator,State,Room Roof,Surface,Construction State;
EnergyManagementSystem:Program,Choose,SET State = Chosen;
EnergyManagementSystem:ProgramCallingManager,Each,BeginZoneTimestepBeforeInitHeatBalance,Choose;
"""


@pytest.fixture
def sized(box):
    """The box with ideal loads whose capacity is sized."""
    limited = LIMITED[0], LIMITED[1].format("autosize", "autosize")
    return lambda more="", *changes: box(more, (limited[0], limited[1] + SIZING), *changes)


def plain_sizes(path, folder):
    uncoupled_outputs(
        folder,
        path.read_text("utf-8").replace("1,1,,12,31", "1,1,,1,1") + "Output:Meter,*,Daily;",
        epw_text(cosim.load_weather("chania")),
    )
    return read_component_sizes(folder)


@pytest.mark.parametrize(
    ("more", "changes"),
    [
        ("", []),
        ("", [("Deck,Concrete,Board", "Deck,Concrete")]),
        ("HeatBalanceAlgorithm,ConductionFiniteDifference;", [("Timestep,6", "Timestep,20")]),
        (SWITCH, []),
        ("", [("SimulationControl,Yes,No,No", "SimulationControl,No,No,Yes")]),
    ],
    ids=["layers", "one layer", "finite differences", "switched by EMS", "plant sizing alone"],
)
def test_a_coated_roof_has_the_sizes_of_uncoupled_energyplus(sized, run, tmp_path, more, changes):
    path = sized(more, *changes)
    expected = plain_sizes(path, tmp_path)
    assert len(expected) > 1
    assert run(path, **COATING, array__count=10).component_sizes == pytest.approx(
        expected, rel=1e-4
    )


def test_the_run_is_that_of_a_model_with_the_sizes_typed_in(box, sized, run):
    coating = COATING | {"roof__emittance": 0.4, "array__count": 10}
    kept = run(sized(), **coating)
    heating_w, cooling_w = (1000 * kept.summary[name] for name in CAPACITIES[1::-1])
    typed = run(box("", (LIMITED[0], LIMITED[1].format(heating_w, cooling_w))), **coating)
    for name in ("cooling", "temp_roof"):
        np.testing.assert_allclose(kept.timeseries[name], typed.timeseries[name], 1e-3, 0.01)


def test_hvac_is_sized_for_the_existing_roof(sized, run, tmp_path):
    pale = "Material,Pale,MediumRough,0.1,1.4,2200,880,0.8,0.4,0.7;"
    expected = plain_sizes(sized(pale, ("Deck,Concrete,", "Deck,Pale,")), tmp_path)
    existing = {"roof__existing_reflectance": 0.6, "roof__existing_emittance": 0.8}
    for values in (existing, existing | COATING):
        assert run(sized(), **values).component_sizes == pytest.approx(expected, rel=1e-4)


def test_a_moisture_roof_whose_hvac_sizes_cannot_be_kept_is_refused(sized, idf_scenario):
    path = sized("HeatBalanceAlgorithm,CombinedHeatAndMoistureFiniteElement;")
    with pytest.raises(cosim.InputError, match=r"moisture model.*building\.resize_hvac"):
        assemble_case(idf_scenario(path, **COATING))


def test_a_moisture_roof_is_coated_if_no_zone_is_sized(box, sized, idf_scenario):
    assert "Cosim_Keep_HVAC_Sizes" in assemble_case(idf_scenario(sized(), **COATING)).building.idf()
    path = box(
        "SimulationControl,Yes,Yes,No,No,Yes;"
        "HeatBalanceAlgorithm,CombinedHeatAndMoistureFiniteElement;"
    )
    idf = assemble_case(idf_scenario(path, **COATING)).building.idf()
    assert "Cosim_Keep_HVAC_Sizes" not in idf


@pytest.fixture
def options(house, study, tmp_path):
    def run(**values):
        model = {"building__engine": "energyplus", "building__idf": house(), "array__count": 4}
        one = study(**model, roof__coating=["existing", "sikalastic"], **values)
        return cosim.run_study(one, tmp_path / "results")

    return run


def test_the_options_of_a_study_have_the_baselines_sizes(options):
    results = options()
    bare, coated = (
        pd.read_csv(results.folder / "cases" / case / "component_sizes.csv")
        for case in results.summary["case"]
    )
    assert len(bare) > 5
    pd.testing.assert_frame_equal(bare, coated)
    assert results.summary[CAPACITIES].nunique().eq(1).all()
    assert not values_of(results.notes, BuildingCode.HVAC_RESIZED)


def test_a_new_building_states_its_change_in_capacity(options):
    results = options(building__resize_hvac=True)
    bare, coated = results.summary["cooling_capacity_kw"]
    assert coated < 0.98 * bare
    changes = values_of(results.notes, BuildingCode.HVAC_RESIZED)["changes"]
    cooling = values_of(changes, BuildingCode.COOLING_CAPACITY_CHANGE)
    assert cooling["min_pct"] == pytest.approx(100 * (coated / bare - 1), abs=0.05)


def test_an_option_that_did_not_keep_the_hvac_sizes_fails(options, monkeypatch):
    monkeypatch.setattr(batch, "must_keep_hvac_sizes", lambda scenario, baseline: True)
    results = options(building__resize_hvac=True)
    assert list(results.summary["status"]) == ["ok", "failed"]
    assert "building.resize_hvac" in results.failures[0][1]


def test_capacity_counts_a_stated_size_and_the_highest_speed(tmp_path):
    rows = [
        "Coil:Cooling:DX:TwoSpeed, A, Design Size High Speed Gross Rated Capacity [W], 9000.0",
        "Coil:Cooling:DX:TwoSpeed, A, Design Size Low Speed Gross Rated Capacity [W], 3000.0",
        "Coil:Cooling:Water, B, Design Size Design Coil Load [W], 1.5E+003",
        "Coil:Heating:Fuel, C, Design Size Nominal Capacity [W], 5000.0",
        "Coil:Heating:Fuel, C, User-Specified Nominal Capacity [W], 8000.0",
        "Chiller:Electric:EIR, D, Design Size Reference Capacity [W], 1600.0",
        "Fan:OnOff, E, Design Size Maximum Flow Rate [m3/s], 0.5",
    ]
    listing = "".join(f" Component Sizing Information, {row}\r\n" for row in rows)
    (tmp_path / "eplusout.eio").write_bytes(listing.encode())
    assert total_capacities(read_component_sizes(tmp_path)) == dict(
        zip(CAPACITIES, (10.5, 8, 0.5), strict=True)
    )
