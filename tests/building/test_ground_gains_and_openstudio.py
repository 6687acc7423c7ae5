"""Ground temperatures from the weather, negative gains, and OpenStudio models."""

from dataclasses import replace

import numpy as np
import pytest

import cosim
from cosim.building.idf import openstudio as translation
from cosim.building.idf.objects import parse_idf_objects
from cosim.building.install import find_install
from cosim.diagnostics.codes.building import BuildingCode
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.simulation.case import assemble_case
from cosim.weather import ground_temperatures
from tests.notes import values_of

SLAB = "Construction:FfactorGroundFloor,Slab,1.2,100,40;"
ON_GROUND = "Floor,Mass,Room,,Adiabatic,", "Floor,Slab,Room,,GroundFCfactorMethod,"
GAIN = "OtherEquipment,{},None,Room,{},EquipmentLevel,{};"


def ground_codes(notes):
    return [note.code for note in notes if note.code.startswith("ground_temperatures_")]


def test_the_ground_follows_a_numerical_solution_of_conduction():
    year = cosim.load_weather("chania")
    days = np.arange(365) + 0.5
    surface = 15 - 10 * np.cos(2 * np.pi * (days - 20) / 365)
    year = replace(year, data=year.data.assign(temp_air=surface.repeat(24)))
    soil, step_m, found = np.full(81, 15.0), 0.25, []
    fourier = ground_temperatures.SOIL_DIFFUSIVITY_M2_S * 86400 / 4 / step_m**2
    for soil[0] in np.tile(surface, 6).repeat(4):
        soil[1:-1] += fourier * np.diff(soil, 2)
        found.append(soil[2])
    months = year.data.index[::6].month
    expected = [np.mean(found[-4 * 365 :], where=months == month) for month in range(1, 13)]
    np.testing.assert_allclose(ground_temperatures.ground_temperatures(year), expected, atol=0.06)


def test_a_slab_runs_on_weather_that_lists_no_ground_temperatures(box, run):
    months = ",".join(
        f"{t:.2f}" for t in ground_temperatures.ground_temperatures(cosim.load_weather("chania"))
    )
    derived = run(box(SLAB, ON_GROUND))
    stated = run(box(f"{SLAB}Site:GroundTemperature:FCfactorMethod,{months};", ON_GROUND))
    assert derived.summary["cooling_kwh"] == pytest.approx(stated.summary["cooling_kwh"])
    assert ground_codes(derived.notes) == [BuildingCode.GROUND_TEMPERATURES_DERIVED]
    assert not ground_codes(stated.notes)


def test_the_weathers_own_ground_temperatures_stay(box, idf_scenario):
    path = next((find_install().folder / "WeatherData").glob("*Chicago*.epw"))
    building = assemble_case(idf_scenario(box(SLAB, ON_GROUND), weather=str(path))).building
    assert "GROUND TEMPERATURES,3,.5,,,,-1.89,-3.06," in building.epw()
    assert not ground_codes(building.notes)


def test_ground_temperatures_from_a_few_days_get_a_warning(box, idf_scenario):
    year = cosim.load_weather("chania")
    week = replace(year, data=year.data["2017-07-08":"2017-07-14"], extras=type(year.extras)())
    notes = assemble_case(idf_scenario(box(SLAB, ON_GROUND)), week).building.notes
    assert ground_codes(notes) == [BuildingCode.GROUND_TEMPERATURES_FROM_PARTIAL_YEAR]


@pytest.mark.parametrize(
    "schedule",
    [
        "Schedule:Compact,Swing,,Through: 12/31,For: AllDays,Until: 9:00,-1,Until: 24:00,0.5;",
        "Schedule:File,Swing,,swing.csv,2,1,8760;",
    ],
    ids=["compact", "file"],
)
def test_a_negative_schedule_removes_heat_in_the_same_steps(box, run, tmp_path, schedule):
    (tmp_path / "swing.csv").write_text("a,b\n" + ("1,-1\n" * 9 + "1,0.5\n" * 15) * 365, "utf-8")
    in_parts = (
        "Schedule:Compact,Night,,Through: 12/31,For: AllDays,Until: 9:00,1,Until: 24:00,0;"
        "Schedule:Compact,Day,,Through: 12/31,For: AllDays,Until: 9:00,0,Until: 24:00,0.5;"
        + GAIN.format("Sink", "Night", -300)
        + GAIN.format("Source", "Day", 300)
    )
    fine = {"output__timeseries_minutes": 10}
    result = run(box(schedule + GAIN.format("Both", "Swing", 300)), **fine)
    expected = run(box(in_parts), **fine).timeseries["cooling"]
    np.testing.assert_allclose(result.timeseries["cooling"], expected, atol=1e-3)
    assert "Both" in values_of(result.notes, BuildingCode.NEGATIVE_GAINS_SET_BY_EMS)["equipment"]


def test_a_gain_whose_schedule_names_no_file_is_refused(box, run):
    with pytest.raises(cosim.InputError, match="file_name"):
        run(box("Schedule:File,Swing,,,1,0;" + GAIN.format("Both", "Swing", 300)))


@pytest.fixture(scope="module")
def osm(tmp_path_factory):
    """OpenStudio's own example, beside the IDF that it makes of it."""
    openstudio = pytest.importorskip("openstudio")
    model, folder = openstudio.model.exampleModel(), tmp_path_factory.mktemp("osm")
    idf = openstudio.energyplus.ForwardTranslator().translateModel(model)
    (folder / "example.idf").write_text(str(idf), encoding="utf-8")
    (folder / "το κτίριο.osm").write_text(str(model), encoding="utf-8")
    return folder / "το κτίριο.osm"


def test_an_openstudio_model_runs_as_its_idf_does(osm, run):
    result, expected = run(osm), run(osm.with_name("example.idf")).summary
    assert expected["cooling_kwh"] > 10
    for name in ("cooling_kwh", "building_electric_kwh"):
        assert result.summary[name] == pytest.approx(expected[name], rel=1e-4)
    assert values_of(result.notes, ConversionCode.OPENSTUDIO_MODEL_TRANSLATED)["version"]


def test_the_schedule_files_of_an_openstudio_model_are_found_beside_it(osm, idf_scenario, tmp_path):
    (path := tmp_path / "house.osm").write_text(
        osm.read_text("utf-8")
        + "OS:External:File, {11111111-1111-4111-8111-111111111111}, use.csv, use.csv;\n"
        "OS:Schedule:File, {22222222-2222-4222-8222-222222222222}, Use, ,"
        " {11111111-1111-4111-8111-111111111111}, 1, 0;\n",
        "utf-8",
    )
    with pytest.raises(cosim.InputError, match=r"refers to 'use\.csv', which isn't there"):
        assemble_case(idf_scenario(path))
    (tmp_path / "files").mkdir()
    (tmp_path / "files" / "use.csv").write_bytes(use := b"0.5\n" * 8760)
    assert use in assemble_case(idf_scenario(path)).building.files().values()


@pytest.mark.parametrize(("version", "spaces"), [("3.2.1", 0), ("3.3.0", 2)])
def test_a_zones_spaces_are_merged_if_the_models_own_openstudio_merged_them(version, spaces):
    openstudio = pytest.importorskip("openstudio")
    model = openstudio.model.Model()
    zone = openstudio.model.ThermalZone(model)
    for east in (0, 9):
        floor = [openstudio.Point3d(east + x, y, 0) for x, y in ((0, 0), (0, 5), (5, 5), (5, 0))]
        openstudio.model.Space.fromFloorPrint(floor, 3, model).get().setThermalZone(zone)
    objects = parse_idf_objects(str(model).replace(openstudio.openStudioVersion(), version))
    # The later fields of this class differ between the versions.
    objects = [fields[:11] if fields[0] == "OS:Sizing:Zone" else fields for fields in objects]
    idf, _ = translation.translate_osm("".join(",\n".join(one) + ";\n\n" for one in objects))
    kinds = [fields[0] for fields in parse_idf_objects(idf)]
    assert (kinds.count("Zone"), kinds.count("Space")) == (1, spaces)


def test_a_model_of_a_later_openstudio_is_refused(osm, idf_scenario, tmp_path):
    (path := tmp_path / "new.osm").write_text("OS:Version,\n  {1},\n  99.0.0;\n", "utf-8")
    with pytest.raises(cosim.InputError, match=r"new\.osm: OpenStudio \S+ can't open it"):
        assemble_case(idf_scenario(path))


def test_without_the_package_the_message_names_the_extra(idf_scenario, tmp_path, monkeypatch):
    monkeypatch.setattr(translation, "find_spec", lambda name: None)
    (path := tmp_path / "in.osm").write_text("OS:Version, {1}, 3.7.0;", encoding="utf-8")
    with pytest.raises(cosim.InputError, match=r"\[openstudio\].*export the model as an IDF"):
        assemble_case(idf_scenario(path))
