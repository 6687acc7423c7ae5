"""Objects of a user's model that depend on its run period, step, weather or another program."""

import re

import numpy as np
import pytest

import cosim
from cosim.building.uncoupled_run import uncoupled_outputs
from cosim.diagnostics.codes.building import BuildingCode
from cosim.simulation.case import assemble_case
from cosim.simulation.exports.idf_and_fmu import export_fmu, export_idf
from cosim.weather import epw_text
from tests.notes import values_of

HIGH = "Schedule:Constant,High,,26;"
EXPORT = "ExternalInterface:FunctionalMockupUnitExport:To"
TO_FMU = "ExternalInterface,FunctionalMockupUnitExport;ScheduleTypeLimits,Any;"
TO_SERVER = "ExternalInterface,PtolemyServer;ScheduleTypeLimits,Any;"
SETPOINT = "High,Schedule:Constant,Schedule Value"
FROM_VARIABLE = (
    f"{HIGH}EnergyManagementSystem:Actuator,Limit,{SETPOINT};"
    "EnergyManagementSystem:Program,Pass,SET Limit = Wanted;"
    "EnergyManagementSystem:ProgramCallingManager,Each,BeginTimestepBeforePredictor,Pass;"
)


@pytest.fixture
def cooling(run):
    return lambda path, **values: run(path, **values).summary["cooling_kwh"]


def test_a_sky_temperature_that_names_the_run_period_follows_it(box, cooling):
    sky = "WeatherProperty:SkyTemperature,{},BerdahlMartin,,No;"
    named, for_all = cooling(box(sky.format("Year"))), cooling(box(sky.format("")))
    assert named == for_all != pytest.approx(cooling(box()), rel=0.02)


def test_a_sky_temperature_for_another_period_is_removed_with_a_note(box, run, cooling):
    result = run(box("RunPeriod,May,5,1,,5,9;WeatherProperty:SkyTemperature,May,Brunt,,No;"))
    assert result.summary["cooling_kwh"] == cooling(box())
    assert values_of(result.notes, BuildingCode.SKY_TEMPERATURES_REMOVED) == {
        "run_periods": ("May",)
    }


def test_the_sizing_window_keeps_its_length(box, idf_scenario):
    path = box("Sizing:Parameters,1.2,1.1,6;")  # an hour of the model's ten-minute steps
    idf = assemble_case(idf_scenario(path, simulation__step_minutes=15)).building.idf()
    assert re.findall(r"Sizing:Parameters.*", idf) == ["Sizing:Parameters, 1.2, 1.1, 4;"]


def test_weeks_for_sizing_are_found_where_the_weather_lists_none(box, idf_scenario, tmp_path):
    seasons = "SummerExtreme WinterExtreme SummerTypical AutumnTypical WinterTypical SpringTypical"
    weeks = "".join(f"SizingPeriod:WeatherFileConditionType,{s},{s};" for s in seasons.split())
    air = "Output:Variable,*,Site Outdoor Air Drybulb Temperature,Environment;"
    december = {"simulation__start": "12-10", "simulation__end": "12-10"}
    building = assemble_case(
        idf_scenario(box(f"{weeks}SimulationControl,No,No,No,Yes;{air}"), **december)
    ).building
    plain = uncoupled_outputs(tmp_path, building.idf(), building.epw())
    by_date = plain.filter(like="Site").dropna().iloc[:6, 0]
    winter, coldest, spring, summer, hottest, autumn = by_date
    assert hottest > summer > autumn > spring > winter > coldest
    year = cosim.load_weather("chania").data["temp_air"]
    assert summer == pytest.approx(year["2017-06":"2017-08"].mean(), abs=0.5)


def test_a_mode_that_forces_hourly_steps_is_switched_off(box, run, cooling):
    result = run(box("PerformancePrecisionTradeoffs,No,ScriptF,Mode03;"))
    assert result.summary["cooling_kwh"] == cooling(box())
    assert BuildingCode.PRECISION_TRADEOFFS_DISABLED in [note.code for note in result.notes]


def test_a_shading_file_sets_the_time_step(box, run, tmp_path):
    (tmp_path / "sunlit.csv").write_text("Time,Room Roof\n" + "x,0\n" * 2 * 8760, "utf-8")
    shading = "Schedule:File:Shading,sunlit.csv;ShadowCalculation,Imported;"
    result = run(box(shading, ("Timestep,6", "Timestep,2")), array__count=10)
    step = values_of(result.notes, BuildingCode.TIMESTEP_SET_BY_SHADING_FILE)
    assert step == {"step_minutes": 30, "requested_minutes": 10}
    assert result.summary["cooling_kwh"] > 100


def test_rain_comes_from_the_weather_and_not_from_a_schedule_that_is_always_on(box, run, cooling):
    result = run(box("Site:Precipitation,ScheduleAndDesignLevel,0.75,Four,0.75;"))
    assert result.summary["cooling_kwh"] == cooling(box())
    assert BuildingCode.SITE_PRECIPITATION_REMOVED in [note.code for note in result.notes]


@pytest.mark.parametrize(
    "objects",
    [
        f"{TO_FMU}{EXPORT}:Schedule,High,Any,setpoint,24;",
        f"{TO_FMU}{HIGH}{EXPORT}:Actuator,Limit,{SETPOINT},setpoint,24;",
        f"{TO_FMU}{FROM_VARIABLE}{EXPORT}:Variable,Wanted,setpoint,24;",
        f"{TO_SERVER}ExternalInterface:Schedule,High,Any,24;",
        f"{TO_SERVER}{HIGH}ExternalInterface:Actuator,Limit,{SETPOINT},24;",
        f"{TO_SERVER}{FROM_VARIABLE}ExternalInterface:Variable,Wanted,24;",
    ],
)
def test_external_inputs_are_held_at_their_initial_values(box, run, cooling, objects):
    result = run(box(objects, (HIGH, "")))
    expected = cooling(box("", (HIGH, HIGH.replace("26", "24"))))
    assert result.summary["cooling_kwh"] == pytest.approx(expected, rel=1e-4)
    held = values_of(result.notes, BuildingCode.EXTERNAL_INPUTS_HELD_CONSTANT)
    assert re.match(r"\w+ = 24", held["assignments"][0])


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("PythonPlugin:Instance,Noop,No,noop,Noop;", "Python plugin Noop.*EMS program"),
        ("ExternalInterface:FunctionalMockupUnitImport,pump.fmu,15,0;", "imports the FMU pump.fmu"),
    ],
)
def test_a_model_that_needs_another_program_is_refused_with_a_remedy(
    box, idf_scenario, more, words
):
    with pytest.raises(cosim.InputError, match=words):
        assemble_case(idf_scenario(box(more)))


@pytest.mark.parametrize("external_interface", [False, True])
def test_a_model_that_is_coupled_already_is_refused(
    box, idf_scenario, tmp_path, external_interface
):
    path, *_ = export_idf(idf_scenario(box()), tmp_path / "coupled.idf", external_interface)
    with pytest.raises(cosim.InputError, match="Give the original"):
        assemble_case(idf_scenario(path))


def test_no_external_interface_for_a_roof_that_would_ignore_it(box, idf_scenario, tmp_path):
    one = idf_scenario(box("HeatBalanceAlgorithm,ConductionFiniteDifference;"))
    with pytest.raises(cosim.InputError, match="cosim export fmu"):
        export_idf(one, tmp_path / "a.idf", external_interface=True)


def test_the_fmu_of_a_users_model_gives_the_same_when_imported(box, idf_scenario, days, tmp_path):
    one = idf_scenario(box(), roof__coating="sikalastic")
    (path,) = export_fmu(one, tmp_path / "box.fmu")
    foreign = days(
        building__engine="fmu", fmu__path=path, roof__coating="sikalastic", array__count=10
    )
    np.testing.assert_allclose(foreign.timeseries, cosim.run_case(one).timeseries, atol=1e-6)


def test_with_no_array_a_roof_on_finite_differences_is_uncoupled_energyplus(
    box, idf_scenario, tmp_path
):
    more = "Output:Variable,Room Roof,Surface Outside Face Temperature,Timestep;"
    path = box("HeatBalanceAlgorithm,ConductionFiniteDifference;")
    one = idf_scenario(
        path, array__count=0, output__timeseries_minutes=3, simulation__step_minutes=3
    )
    case = assemble_case(one)
    plain = uncoupled_outputs(tmp_path, case.building.idf() + more, epw_text(case.timeline.weather))
    expected = plain.filter(like="TimeStep").iloc[-3 * 480 :, 0]
    np.testing.assert_allclose(cosim.run_case(one).timeseries["temp_roof"], expected, atol=1e-6)
