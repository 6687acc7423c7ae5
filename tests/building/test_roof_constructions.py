"""Roofs in users' models: shaded, switched by EMS, rotated, or on other algorithms."""

import re
from contextlib import closing

import numpy as np
import pytest

import cosim
from cosim.building.uncoupled_run import run_uncoupled, uncoupled_outputs
from cosim.diagnostics.codes.building import BuildingCode
from cosim.diagnostics.codes.scenario import ScenarioCode
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.simulation.case import assemble_case
from cosim.weather import epw_text
from tests.notes import values_of

DECK = "Construction,Deck,Concrete,Board;"
ROOF = "Room Roof,Roof,Deck,Room,,Outdoors,,SunExposed,WindExposed"
CLOSE = {"array__count": 40, "array__mounting": "close"}
RACKS = {"array__count": 24}
COATING = {"roof__coating": "elastokryl"}
SHORT_STEPS = {"simulation__step_minutes": 3}
FINITE_DIFFERENCES = "HeatBalanceAlgorithm,ConductionFiniteDifference;"
NEIGHBOURS = """
Shading:Building:Detailed,East,,,12,20,30, 12,20,0, 12,-10,0, 12,-10,30;
Shading:Building:Detailed,West,,,-2,-10,30, -2,-10,0, -2,20,0, -2,20,30;
"""
SWITCH = """
EnergyManagementSystem:ConstructionIndexVariable,Chosen,{};
EnergyManagementSystem:Actuator,State,Room Roof,Surface,Construction State;
EnergyManagementSystem:Program,Choose,{};
EnergyManagementSystem:ProgramCallingManager,Each Step,BeginTimestepBeforePredictor,Choose;
"""
WAX = """
Material,Wax,Smooth,0.03,0.2,800,2000,0.9,0.7,0.7;
MaterialProperty:PhaseChange,Wax,0,-20,0,28,96000,32,304000,80,400000;
"""


def dry(material, conductivity):
    """Moisture properties with which a material holds next to no water."""
    kind = "MaterialProperty:HeatAndMoistureTransfer"
    return f"""
    {kind}:Settings,{material},0.2,0.0001; {kind}:SorptionIsotherm,{material},3,.2,.2,.8,.6,1,1.5;
    {kind}:Suction,{material},2,0,0,150,1e-12; {kind}:Redistribution,{material},2,0,0,150,1e-12;
    {kind}:Diffusion,{material},1,0,100000;
    {kind}:ThermalConductivity,{material},2,0,{conductivity},150,{conductivity};
    """


# The same roof in each case, so the transfer functions' result is the right one.
SAME_ROOFS = {
    "finite differences": FINITE_DIFFERENCES,
    "moisture": "SurfaceProperty:HeatTransferAlgorithm,Room Roof,"
    f"CombinedHeatAndMoistureFiniteElement;{dry('Concrete', 1.4)}{dry('Board', 0.2)}",
    "hysteresis": f"{FINITE_DIFFERENCES}MaterialProperty:PhaseChangeHysteresis,"
    "Concrete,1,1.4,2200,880,1,23,1,1.4,2200,880,1,20,1;",
    "own source term": "Schedule:Constant,None,,0;"
    "SurfaceProperty:HeatBalanceSourceTerm,Room Roof,None;",
}


@pytest.fixture
def saving(run):
    """The cooling [kWh] that these keys save a model."""

    def saved(path, **values):
        bare, changed = (run(path, **SHORT_STEPS | v).summary["cooling_kwh"] for v in ({}, values))
        return bare - changed

    return saved


@pytest.mark.parametrize(
    "values", [CLOSE, RACKS, RACKS | COATING], ids=["close", "racks", "coated"]
)
@pytest.mark.parametrize("kind", SAME_ROOFS)
def test_array_and_coating_save_the_same_under_every_algorithm(box, saving, kind, values):
    expected = saving(box(), **values)
    assert expected > 20
    assert saving(box(SAME_ROOFS[kind]), **values) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(("interval", "minutes"), [(60, 3), (10, 2)])
def test_finite_differences_get_the_step_that_they_need(box, run, interval, minutes):
    result = run(box(FINITE_DIFFERENCES), output__timeseries_minutes=interval)
    expected = run(box()).summary["cooling_kwh"]
    assert result.summary["cooling_kwh"] == pytest.approx(expected, rel=0.01)
    assert len(result.timeseries) == 3 * 24 * 60 / interval
    step = values_of(result.notes, BuildingCode.TIMESTEP_SET_BY_ALGORITHM)
    assert step == {"step_minutes": minutes, "requested_minutes": 10}


def test_under_a_full_cover_the_outside_algorithm_makes_no_difference(box, run):
    lightweight = DECK, "Construction,Deck,Foam;Material:NoMass,Foam,Rough,3,0.9,0.8,0.8;"
    whole_roof = {"array__count": 50, "module__length_m": 2, "module__width_m": 1}
    default, combined = (
        run(box(more, lightweight), **whole_roof, array__mounting="close")
        for more in ("", "SurfaceConvectionAlgorithm:Outside,SimpleCombined;")
    )
    error = combined.timeseries["temp_roof"] - default.timeseries["temp_roof"]
    assert abs(error.mean()) < 0.5
    assert BuildingCode.SIMPLE_COMBINED_CONVECTION in [note.code for note in combined.notes]


@pytest.fixture
def half_shaded(box, idf_scenario, tmp_path):
    """A day of roof temperatures under half shade: coupled, and built by hand in EnergyPlus."""

    def both(more, layers, by_hand):
        case = assemble_case(
            idf_scenario(box(more, (DECK, f"Construction,Deck,{layers};")), **SHORT_STEPS)
        )
        with closing(case.building.start(tmp_path)) as building:
            shaded = np.array([building.step(0, 0.5) for _ in range(case.timeline.steps)])
        plain = assemble_case(
            idf_scenario(box(more, (DECK, by_hand)), array__count=0, **SHORT_STEPS)
        )
        idf = f"{plain.building.idf()}Output:Variable,*,Surface Outside Face Temperature,Timestep;"
        expected = uncoupled_outputs(tmp_path, idf, epw_text(case.timeline.weather))
        # The warm-up had no shade, so only the last day compares.
        return shaded[-480:, 0], expected.filter(regex="ROOF.*TimeStep").iloc[-480:, 0]

    return both


@pytest.mark.parametrize(
    ("layers", "by_hand"),
    [
        ("Concrete,Board", "Top,Board;Material,Top,MediumRough,0.1,1.4,2200,880,0.9,0.35,0.7"),
        (
            "Foam",
            "Top,Lower;Material:NoMass,Top,Rough,0.5,0.9,0.35;Material:NoMass,Lower,Rough,0.5",
        ),
    ],
    ids=["two layers", "one light layer"],
)
def test_shading_half_of_a_shaded_roof_equals_halving_its_absorptance(half_shaded, layers, by_hand):
    more = f"""{NEIGHBOURS}WindowMaterial:SimpleGlazingSystem,Glass,2,0.6;Construction,Pane,Glass;
    Window,South,Pane,Room S,,1,1,1,8,1.5;Material:NoMass,Foam,Rough,1;"""
    found, expected = half_shaded(more, layers, f"Construction,Deck,{by_hand};")
    np.testing.assert_allclose(found, expected, rtol=0, atol=0.01)


def test_one_heavy_layer_takes_its_shading_as_a_heat_flux_without_bias(half_shaded):
    """That shading uses the previous step's irradiance, so it lags where a shadow ends."""
    by_hand = "Construction,Deck,Top;Material,Top,MediumRough,0.1,1.4,2200,880,0.9,0.35,0.7;"
    found, expected = half_shaded(NEIGHBOURS, "Concrete", by_hand)
    assert np.mean(found - expected) == pytest.approx(0, abs=0.01)
    np.testing.assert_allclose(found, expected, rtol=0, atol=0.2)


@pytest.mark.parametrize("link", ["direct", "fmi"])
def test_neighbours_shade_the_roof_once_and_the_modules_too(box, run, link):
    result = run(box(NEIGHBOURS), **CLOSE, simulation__link=link, output__timeseries_minutes=10)
    series, sun = result.timeseries, result._run.building["roof_sun"][-3 * 144 :]
    assert (
        series["roof_heat_flux"] > -0.7 * sun - 30
        # The margin is for the convection that the array blocks.
    ).all()
    assert (series["temp_air"] - series["temp_roof"]).max() < 3
    assert result.summary["ac_kwh"] < 0.4 * run(box(), **CLOSE).summary["ac_kwh"]
    assert not values_of(result.notes, SimulationCode.ROOF_IRRADIATION_DIFFERS)


def test_a_model_that_ignores_its_own_neighbours_is_noted(box, run):
    result = run(box(NEIGHBOURS, ("FullExterior", "MinimalShadowing")), **CLOSE)
    assert values_of(result.notes, SimulationCode.ROOF_IRRADIATION_DIFFERS)["ratio_pct"] > 100


def test_existing_pv_is_named(box, run):
    panels = """
    Shading:Building:Detailed,Panels,,,0,10,3.3, 0,0,3.3, 4,0,3.3, 4,10,3.3;
    Generator:Photovoltaic,Old Array,Panels,PhotovoltaicPerformance:Simple,Cells,Decoupled,1,1;
    PhotovoltaicPerformance:Simple,Cells,0.9,Fixed,0.2;
    ElectricLoadCenter:Generators,Gens,Old Array,Generator:Photovoltaic,18000;
    ElectricLoadCenter:Inverter:Simple,Inv,,,0,1;
    ElectricLoadCenter:Distribution,Centre,Gens,Baseload,0,,,DirectCurrentWithInverter,Inv;
    """
    result = run(box(panels), **CLOSE | {"array__count": 10})
    assert values_of(result.notes, BuildingCode.MODEL_HAS_SOLAR_PANELS) == {
        "devices": ("Old Array",)
    }
    made = 40 * 0.9 * 0.2 * result.summary["ghi_kwh_m2"]
    assert result.summary["building_electric_kwh"] == pytest.approx(-made, rel=0.03)


@pytest.mark.parametrize("values", [COATING, CLOSE])
def test_a_roof_that_ems_switches_keeps_its_coating_and_shade(box, run, values):
    switched = run(box(SWITCH.format("Deck", "SET State = Chosen")), **values).summary
    assert switched["cooling_kwh"] == pytest.approx(run(box(), **values).summary["cooling_kwh"])


def test_a_coated_copy_keeps_the_algorithm_of_its_construction(box, run):
    choice = "SurfaceProperty:HeatTransferAlgorithm{},ConductionFiniteDifference{};"
    by_construction, by_surface, neither = (
        run(box(WAX + more, (DECK, "Construction,Deck,Concrete,Wax;")), **COATING, **SHORT_STEPS)
        for more in (
            choice.format(":Construction,FD", ",Deck"),
            choice.format(",Room Roof", ""),
            "",
        )
    )
    np.testing.assert_allclose(by_construction.timeseries, by_surface.timeseries)
    assert (by_surface.timeseries["cooling"] - neither.timeseries["cooling"]).abs().max() > 50


def test_a_shaded_copy_of_the_top_layer_keeps_its_phase_change(box, run):
    path = box(WAX + FINITE_DIFFERENCES, (DECK, "Construction,Deck,Wax,Concrete;"))
    bare, nearly = run(path), run(path, array__count=1)
    np.testing.assert_allclose(
        nearly.timeseries["temp_roof"], bare.timeseries["temp_roof"], atol=0.5
    )


def test_a_heat_source_stays_between_the_same_layers(box, idf_scenario):
    path = box("ConstructionProperty:InternalHeatSource,Wire,Deck,1,1,1,0.15,0;")
    idf = re.sub(r"!.*|\s", "", assemble_case(idf_scenario(path, **COATING)).building.idf())
    assert re.search(r"InternalHeatSource,[^,]+,CosimRoof1,2,2,1,0\.15,", idf)


@pytest.mark.parametrize(
    "layers",
    ["Foam,Concrete,Concrete,Board", "Membrane,Batt,Light,Gap,Tile"],
    ids=["heavy and insulated", "Honeybee's default"],
)
def test_roofs_that_fail_under_a_layer_with_no_mass_can_be_coated(box, run, layers):
    materials = """Material,Foam,Rough,0.1,0.035,30,1400,0.9,0.7,0.7;
    Material,Membrane,Rough,0.01,0.16,1120,1460,0.9,0.7,0.7;
    Material,Batt,Rough,0.05,0.03,43,1210; Material,Light,Rough,0.1,0.53,1280,840;
    Material,Gap,Rough,0.1,0.556,1.28,1000; Material,Tile,Rough,0.02,0.06,368,590;"""
    deck = DECK, f"Construction,Deck,{layers};"
    result = run(box(materials, deck), roof__coating="sikalastic")
    white = f"{result.scenario.coating.emittance},0.18,0.18;"
    painted = run(box(materials.replace("0.9,0.7,0.7;", white), deck)).summary["cooling_kwh"]
    assert result.summary["cooling_kwh"] == pytest.approx(painted, rel=0.01)


def test_a_reflectance_given_as_a_number_equals_that_of_the_top_layer(box, run):
    white = "Material,White,MediumRough,0.1,1.4,2200,880,0.9,0.4,0.4;"
    given = run(box(NEIGHBOURS), roof__solar_reflectance=0.6)
    by_hand = run(box(NEIGHBOURS + white, (DECK, "Construction,Deck,White,Board;")))
    np.testing.assert_allclose(*(r.timeseries["temp_roof"] for r in (given, by_hand)), atol=1e-6)


def test_where_no_layer_can_be_added_the_coating_changes_the_top_one(box, run):
    rest = ",Board" * 9
    result = run(box("", (DECK, f"Construction,Deck,Concrete{rest};")), roof__coating="sikalastic")
    emittance = result.scenario.coating.emittance
    white = f"Material,White,MediumRough,0.1,1.4,2200,880,{emittance},0.18,0.18;"
    by_hand = run(box(white, (DECK, f"Construction,Deck,White{rest};")))
    assert result.summary["cooling_kwh"] == pytest.approx(by_hand.summary["cooling_kwh"])
    assert values_of(result.notes, BuildingCode.COATING_RESISTANCE_OMITTED)


@pytest.mark.parametrize("system", ["Relative", "World"])
def test_the_roof_faces_as_energyplus_turns_it(box, idf_scenario, tmp_path, system):
    path = box(
        "Compliance:Building,90;Output:Surfaces:List,Details;",
        ("0,10,3, 0,0,3, 10,0,3, 10,10,3;", "0,10,8, 0,0,3, 10,0,3, 10,10,8;"),
        ("Building,Box,0,", "Building,Box,15,"),
        ("Counterclockwise,Relative", f"Counterclockwise,{system}"),
    )
    building = assemble_case(idf_scenario(path)).building
    building.write(tmp_path)
    run_uncoupled(tmp_path)
    listing = (tmp_path / "eplusout.eio").read_text(encoding="utf-8")
    azimuth = re.search(r"HeatTransfer Surface,ROOM ROOF,.*", listing)[0].split(",")[12]
    assert building.roof.azimuth == pytest.approx(float(azimuth))
    assert building.roof.azimuth == pytest.approx(285 if system == "Relative" else 270)


def test_a_roof_with_no_sun_runs_with_no_array(box, run):
    path = box("", (ROOF, ROOF.replace("SunExposed", "NoSun")))
    assert run(path).summary["temp_roof_max_c"] < 35


CAVITY = """SurfaceProperty:OtherSideConditionsModel,Gap,GapConvectionRadiation;
SurfaceProperty:ExteriorNaturalVentedCavity,Pavers,Gap,0.02,0.9,0.9,0.05,0.05,1,Smooth,0.25,0.5,{};"""


@pytest.mark.parametrize(
    ("more", "changes", "words"),
    [
        ("", [(ROOF, ROOF.replace("SunExposed", "NoSun"))], "marked NoSun.*array.count = 0"),
        (
            CAVITY.format("Room Roof"),
            [(ROOF, ROOF.replace("Outdoors,", "OtherSideConditionsModel,Gap"))],
            "'Room Roof'.*OtherSideConditionsModel",
        ),
        (
            "Material:RoofVegetation,Sedum;",
            [(DECK, "Construction,Deck,Sedum,Board;")],
            "'Room Roof'.*vegetated",
        ),
        (
            "SurfaceControl:MovableInsulation,Outside,Room Roof,Board,Four;",
            [],
            "movable insulation",
        ),
        (SWITCH.format("Deck", "SET x = Chosen,SET State = x"), [], "computes the construction"),
        (
            SWITCH.format("Pale", "SET State = Chosen")
            + "Construction,Pale,Lime,Board;Material,Lime,Rough,0.1,1.4,2200,880,0.9,0.3,0.3;",
            [],
            "changes the reflectance.*roof.coating",
        ),
        (
            "Curve:Linear,Fade,0.7,0,0,99;"
            "MaterialProperty:VariableAbsorptance,Paint,Concrete,SurfaceTemperature,,,Fade;",
            [],
            "changes the reflectance",
        ),
    ],
)
def test_a_roof_that_can_not_be_coupled_is_refused_with_the_reason(
    box, idf_scenario, more, changes, words
):
    with pytest.raises(cosim.InputError, match=words):
        assemble_case(idf_scenario(box(more, *changes)))


def test_an_unsupported_roof_among_others_is_excluded_with_a_note(house, idf_scenario):
    def cover(text):
        covered = "North Slope, Tiles, Attic, , OtherSideConditionsModel, Gap,"
        return text.replace("North Slope, Tiles, Attic, , Outdoors, ,", covered) + CAVITY.format(
            "North Slope"
        )

    building = assemble_case(idf_scenario(house(edit=cover), roof__coating="sikalastic")).building
    assert building.coated_m2 == pytest.approx(70)
    excluded = values_of(building.notes, BuildingCode.ROOF_BOUNDARY_NOT_SUPPORTED)
    assert excluded["roofs"] == ("North Slope",)


def test_an_inverter_far_too_large_for_a_filled_roof_is_named(idf_scenario, box):
    def is_oversized(inverter):
        notes = assemble_case(
            idf_scenario(box(), array__count="fill", array__inverter=inverter)
        ).notes
        return ScenarioCode.INVERTER_OVERSIZED in [note.code for note in notes]

    assert is_oversized("ABB__PVS980_58_1818kVA_I__600V_")
    assert not is_oversized("ABB__PVI_3_0_OUTD_S_US__240V_")
