"""A user's model: three zones, a pitched roof, a sized HVACTemplate and a schedule file."""

import re
import shutil
import subprocess

import pandas as pd
import pytest

import cosim
from cosim.building.idf.objects import format_idf_objects, parse_idf_objects
from cosim.building.install import find_install
from cosim.building.uncoupled_run import uncoupled_outputs
from cosim.diagnostics.codes.building import BuildingCode
from cosim.simulation.case import assemble_case
from cosim.study.job_execution import execute_job
from cosim.study.plan import StudyPlan
from cosim.weather import epw_text
from tests.notes import values_of


def test_with_no_array_the_loads_are_those_of_uncoupled_energyplus(house, idf_scenario, tmp_path):
    path = house()
    before = path.read_bytes()
    period = {"simulation__start": "02-01", "simulation__end": "06-30"}
    one = idf_scenario(
        path, array__count=0, simulation__link="fmi", simulation__lead_in_days=0, **period
    )
    summary = cosim.run_case(one).summary
    assert path.read_bytes() == before

    meters = {"heating_kwh": "Heating:EnergyTransfer", "cooling_kwh": "Cooling:EnergyTransfer"}
    meters["hvac_electric_kwh"] = "Electricity:HVAC"
    by_hand = before.decode().replace("No, No, No, No;", "No, No, No, Yes;").replace("\\", "/")
    by_hand += "RunPeriod, Spring, 2, 1, 2017, 6, 30, 2017, , No, No, No, Yes, Yes;"
    by_hand += "".join(f"Output:Meter, {meter}, RunPeriod;" for meter in meters.values())
    weather = epw_text(cosim.load_weather("chania"))
    # Not by `energyplus -x`, which on Windows can't find ExpandObjects in a Greek folder.
    folder, install = path.parent, find_install()
    (folder / "in.idf").write_text(by_hand.replace(",", ",\n"), encoding="utf-8")
    shutil.copy(install.idd, folder)
    subprocess.run([install.program("ExpandObjects")], cwd=folder, check=True)
    expected = uncoupled_outputs(folder, (folder / "expanded.idf").read_text("utf-8"), weather)
    for name, meter in meters.items():
        kwh = expected.filter(like=meter).iloc[-1, 0] / 3.6e6
        assert kwh > 10
        assert summary[name] == pytest.approx(kwh, rel=0.001)


@pytest.mark.parametrize(
    ("north", "values", "plane"),
    [
        (0, {}, (50, 36.87, 180)),
        (20, {}, (50, 36.87, 200)),
        (0, {"array__azimuth": 0}, (50, 36.87, 0)),
        (0, {"building__roof_surfaces": "garage ROOF"}, (20, 0, 180)),
    ],
)
def test_the_array_goes_on_the_roof_that_faces_its_way(house, idf_scenario, north, values, plane):
    roof = assemble_case(idf_scenario(house(north), **values)).building.roof
    assert (roof.area_m2, roof.tilt, roof.azimuth) == pytest.approx(plane, abs=0.01)


def count_materials(building):
    return len(re.findall(r"(?m)^Material", format_idf_objects(parse_idf_objects(building.idf()))))


def test_the_existing_roof_keeps_its_optics(house, idf_scenario):
    building = assemble_case(idf_scenario(house())).building
    assert (building.roof.solar_reflectance, building.roof.emittance) == pytest.approx((0.3, 0.85))
    coated = assemble_case(idf_scenario(house(), roof__coating="sikalastic")).building
    assert count_materials(building) < count_materials(coated)


def test_a_coating_covers_the_roofs_and_no_wall_of_the_same_construction(house, idf_scenario):
    building = assemble_case(idf_scenario(house(), roof__coating="sikalastic")).building
    idf = format_idf_objects(parse_idf_objects(building.idf()))
    assert building.coated_m2 == pytest.approx(120)
    assert "Construction,Masonry,Brick;" in idf
    assert "Wall:Exterior,S,Masonry," in idf
    coated = re.search(r"Roof,Garage Roof,([^,]+)", idf)[1]
    top = re.search(rf"Construction,{coated},([^,]+),Brick;", idf, re.IGNORECASE)[1]
    assert re.search(rf"Material,{top},Rough,([^,]+,){{5}}0.18,", idf)


def test_coating_and_array_both_cut_the_cooling(house, idf_scenario):
    bare, shaded, white = (
        cosim.run_case(idf_scenario(house(), array__mounting="close", **values)).summary
        for values in (
            {"array__count": 0},
            {"array__count": 30},
            {"array__count": 0, "roof__coating": "sikalastic"},
        )
    )
    for name in ("cooling_kwh", "hvac_electric_kwh", "temp_roof_max_c"):
        assert bare[name] > max(shaded[name], white[name])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1253"])
def test_an_idf_in_another_encoding(house, idf_scenario, encoding):
    notes = assemble_case(idf_scenario(house(encoding=encoding))).building.notes
    assert "Νότια στέγη" in values_of(notes, BuildingCode.ARRAY_ROOF_SELECTED)["roofs"]


def test_an_exported_idf_runs_as_it_is_from_another_folder(house, cli, tmp_path):
    settings = "--set", f"building.idf={house()}", "--set", "building.engine=energyplus"
    assert cli("export", "idf", "quick.toml", *settings, "-o", "out/in.idf").status == 0
    folder = tmp_path / "out"
    idf, epw = ((folder / name).read_text(encoding="utf-8") for name in ("in.idf", "in.epw"))
    assert len(uncoupled_outputs(folder, idf, epw)) == 5 * 24
    assert cli("export", "idf", *settings, "-o", house()).status == 2


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Version, 25.2", "Version, 8.4", r"for EnergyPlus 8\.4.*Updater"),
        ("use.csv", "gone.csv", "gone.csv', which isn't there"),
        ("ElectricEquipment", "ElectricEquipmnt", "Did you mean 'ElectricEquipment'"),
        (", 0.01;", ", 0.01", "cut short"),
        ("Construction, Tiles, Tile;", "", "no Construction"),
    ],
)
def test_a_bad_idf_is_refused_with_its_cause(house, idf_scenario, old, new, words):
    with pytest.raises(cosim.InputError, match=rf"house\.idf.*{words}"):
        assemble_case(idf_scenario(house(edit=lambda text: text.replace(old, new))))


def test_a_roof_name_can_not_add_objects(house, idf_scenario):
    with pytest.raises(cosim.InputError, match="no outdoor surface"):
        assemble_case(idf_scenario(house(), building__roof_surfaces="Garage Roof;\nZone, Extra"))


def test_a_fault_on_which_the_engine_crashes_is_refused_with_its_message(
    house, idf_scenario, cli, tmp_path
):
    path = house(edit=lambda text: text.replace("Things, Living, Use", "Things, Living, Absent"))
    settings = [f"--set=building.idf={path}", "--set=building.engine=energyplus"]
    ended = cli("run", "quick.toml", *settings)
    assert ended.status == 2
    assert re.search(r"house\.idf.*Severe.*ABSENT", ended.err, re.DOTALL)
    assert not (tmp_path / "results").exists()
    with pytest.raises(cosim.InputError, match="ABSENT"):
        cosim.run_case(idf_scenario(path))


@pytest.mark.parametrize("link", ["direct", "fmi"])
def test_a_later_failure_gives_the_engines_message_and_status_1(box, cli, tmp_path, link):
    path = box(
        "Schedule:Compact,Late,,Through: 7/10,For: AllDays,Until: 24:00,0,"
        "Through: 12/31,For: AllDays,Until: 24:00,1e7;"
        "SurfaceProperty:HeatBalanceSourceTerm,Room S,Late;"
    )
    settings = [f"--set=building.idf={path}", "--set=building.engine=energyplus"]
    ended = cli("run", "quick.toml", *settings, f"--set=simulation.link={link}")
    assert ended.status == 1
    assert re.search(r"Severe.*out of bounds", ended.err)
    assert "Traceback" not in ended.err
    assert list(pd.read_csv(tmp_path / "results/summary.csv")["status"]) == ["failed"]
    assert list(tmp_path.glob("results/cases/*/eplusout.err"))


def test_a_worker_gets_the_model_ready_to_run(house, study, tmp_path, monkeypatch):
    values = {"building__engine": "energyplus", "building__idf": house(), "array__count": 10}
    one = study(**values, roof__coating="sikalastic")
    expected = cosim.run_case(one.case(0)[1]).summary
    plan = StudyPlan(one)
    ((digest, files),) = plan.files.items()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for slow in ("read_model_bundle", "parse"):
        monkeypatch.delattr(f"cosim.building.idf.preparation.{slow}")
    outcome = execute_job(plan.job(plan.entries[0]), {digest: tmp_path / next(iter(files))})
    assert outcome.error == ""
    assert outcome.details.summary.hvac_electric_kwh == expected["hvac_electric_kwh"]


def test_a_failure_in_the_middle_of_a_run(scenario, tmp_path):
    building = assemble_case(scenario(building__engine="energyplus")).building.start(tmp_path)
    with pytest.raises(cosim.EngineError, match="out of bounds"):
        for _ in range(100):
            building.step(1e7)
