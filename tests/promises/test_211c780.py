"""What was written against release 211c780, exported by it or stored by it, keeps working.

The release itself made `211c780/surface.json` (with `surface.py`), the Type 3157 module and what it
gave, and the folders `stored/format-2-*` (from the two scenarios in `211c780/`). Its FMUs hold no
Python and need nothing from a later release. Only the load file's path was shortened by hand.
"""

import ast
import json
import re
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import cosim

HERE = Path(__file__).parent
RELEASE = HERE / "211c780"
SURFACE = json.loads((RELEASE / "surface.json").read_bytes())
TABLES = {
    "summary.csv": "summary",
    "comparison.csv": "comparison",
    "cashflow.csv": "cash_flows",
    "purchases.csv": "purchases",
    "sensitivity.csv": "sensitivity",
}
PHYSICS_EXAMPLE = """\
from cosim import catalog
from cosim.physics.diode import max_power
from cosim.pv.fit import fit_diode

diode = fit_diode(catalog.get(catalog.Module, "spr-x21-345"))
print(*(max_power(diode, 1000.0, temp_cell) for temp_cell in (25.0, 65.0)))
"""


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return runpy.run_path(HERE / "surface.py")["surface"](tmp_path_factory.mktemp("surface"))


@pytest.fixture
def stored(cli):
    """Copy a stored results folder to `old`, in the folder where `cli` runs."""

    def copy(name):
        folder = Path(shutil.copytree(HERE / "stored" / name, "old"))
        runpy.run_path(HERE / "arrays_as_text.py")["restore"](folder)
        return folder

    return copy


def assert_same_table(table, path, without=(), rtol=1e-8):
    """`table` has all that the CSV has. A note or a label may be reworded, but not dropped."""
    written = pd.read_csv(path).drop(columns=list(without), errors="ignore")
    assert len(table) == len(written), path
    for name in written:
        new, old = table[name].reset_index(drop=True), written[name]
        if name in ("note", "error", "input"):  # `key` identifies an input
            assert new[old.notna()].fillna("").astype(bool).all(), (path, name)
        elif old.dtype.kind in "if" and old.notna().any():
            expected = pytest.approx(list(old), rel=rtol, abs=1e-6, nan_ok=True)
            assert list(new.astype(float)) == expected, (path, name)
        else:
            assert list(new.astype(object).fillna("")) == list(old.astype(object).fillna("")), name


def test_a_program_that_uses_every_public_name(tmp_path):
    program = RELEASE / "program.py"
    nodes = ast.walk(ast.parse(program.read_text(encoding="utf-8")))
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    assert set(SURFACE["attributes"]["cosim"]) <= used
    ended = subprocess.run([sys.executable, program, tmp_path], capture_output=True, check=False)
    assert ended.returncode == 0, ended.stderr.decode()
    assert b"array.tilt" in ended.stdout


@pytest.mark.parametrize("part", ["attributes", "commands", "scenario_keys", "outputs"])
def test_no_public_name_is_gone(part, today):
    assert SURFACE[part].keys() - today[part].keys() == set()
    gone = {owner: set(names) - set(today[part][owner]) for owner, names in SURFACE[part].items()}
    assert {owner: names for owner, names in gone.items() if names} == {}


def test_every_call_means_what_it_meant(today):
    signatures = today["signatures"]
    for function, old in SURFACE["signatures"].items():
        new = []
        for argument in signatures[function]:
            name = argument.partition("=")[0]
            new.append(name if name in old else argument)  # a required one may gain a default
        positional = [argument for argument in old if argument[0] != "*"]
        assert new[: len(positional)] == positional, function
        old_names, new_names = ({argument.lstrip("*") for argument in a} for a in (old, new))
        assert old_names <= new_names, function
        assert all("=" in added for added in new_names - old_names), function


def test_every_scenario_key_keeps_its_default(today):
    old, new = dict(SURFACE["scenario_defaults"]), today["scenario_defaults"]
    assert old.keys() - new.keys() == set()
    del old["array.azimuth"]  # corrected: the array now faces the equator, from the south too
    assert {key: new[key] for key in old} == old
    given = {k: v for k, v in old.items() if v is not None and not k.startswith("optimize.")}
    assert cosim.load_scenario(values=given).array.count == 18  # and each can still be set


def test_a_results_folder_with_priced_options_opens_whole(stored):
    folder = stored("format-2-options")
    record = json.loads((folder / "study.json").read_bytes())
    results = cosim.open_results(folder)
    for file, attribute in TABLES.items():
        assert_same_table(getattr(results, attribute), folder / file)
    assert record["caveats"] and list(results.caveats) == record["caveats"]
    assert list(results.notes) == record["notes"]
    for case in results.summary["case"]:
        files = folder / "cases" / case
        assert_same_table(results.monthly(case).reset_index(), files / "monthly.csv")
        assert json.loads((files / "case.json").read_bytes()).keys() <= results.details(case).keys()
        assert cosim.load_scenario(files / "scenario.toml").array == results.scenario(case).array
    coat = record["cases"][1]
    assert results.aged(coat["case"])["cooling_kwh"] == coat["aged"]["summary"]["cooling_kwh"]
    assert cosim.open_results(folder / "studies" / results.id).notes == results.notes


def test_it_gives_the_page_the_pdf_and_the_workbook(stored, cli):
    folder = stored("format-2-options")
    assert cli("report", folder, "--pdf", "--xlsx").status == 0
    page = (folder / "report.html").read_text(encoding="utf-8")
    npv = pd.read_csv(folder / "comparison.csv").set_index("option").loc["White coat", "npv"]
    assert "White coat" in page and f"{abs(npv):,.0f}" in page
    assert "losses_pct" in page  # the stored caveat
    assert any((folder / "figures").glob("roof*"))  # drawn from the stored roof.npz
    assert (folder / "report.pdf").read_bytes().startswith(b"%PDF")
    with zipfile.ZipFile(folder / "results.xlsx") as workbook:
        assert any(b"White coat" in workbook.read(part) for part in workbook.namelist())


def test_its_scenario_runs_again_into_it_and_nothing_is_lost(stored, cli):
    folder = stored("format-2-options")
    old = cosim.open_results(folder)
    old_id, old_npv = old.id, list(old.comparison["npv"])
    shutil.copy(RELEASE / "options.toml", ".")
    load_kw = ["3" if 8 <= hour % 24 < 18 else "1" for hour in range(8760)]
    Path("meter.csv").write_text("\n".join(["load_kw", *load_kw]), encoding="utf-8")
    assert cli("run", "options.toml", "-o", folder, "-j", 1).status == 0
    new = cosim.open_results(folder)
    assert list(new.comparison["npv"]) == pytest.approx(old_npv, rel=1e-4)
    assert any("losses_pct" in caveat for caveat in new.caveats)
    earlier = cosim.open_results(folder / "studies" / old_id)
    assert list(earlier.comparison["npv"]) == pytest.approx(old_npv)
    assert not list(folder.rglob("*-kept-*"))  # none of its files is taken for an edited one


def test_a_finished_search_opens_and_reports(stored, cli):
    folder = stored("format-2-search")
    results = cosim.open_results(folder)
    assert_same_table(results.summary, folder / "summary.csv")
    assert_same_table(results.comparison, folder / "comparison.csv")
    marks = pd.read_csv(folder / "comparison.csv")
    assert [results.search.best] == list(marks.loc[marks["front"], "case"])
    assert list(results.search.trials["trial"]) == [1, 2, 3, 4]
    assert results.search.aims == {"ac_kwh": "maximize"}
    assert results.search.limits["temp_cell_max_c"].high == 60
    for case in results.summary["case"]:
        path = folder / "cases" / case / "timeseries.csv"
        assert_same_table(results.timeseries(case), path, without=["time"])
    assert cli("report", folder).status == 0
    assert "A stored search" in (folder / "report.html").read_text(encoding="utf-8")


def test_an_exported_type_3157_module_gives_what_it_gave(tmp_path):
    path = shutil.copy(RELEASE / "cosim_array.py.txt", tmp_path / "cosim_array.py")
    module = runpy.run_path(path)
    steps = json.loads((RELEASE / "type3157.json").read_bytes())
    own = {"inputs": steps[0]["inputs"], "outputs": [0] * 5, "time": 0}
    data = {"cosim_array": own}
    module["Initialization"](data)
    module["StartTime"](data)
    for step in steps:
        own["time"], own["inputs"] = step["time"], step["inputs"]
        module["Iteration"](data)
        module["Iteration"](data)  # TRNSYS repeats it until the deck converges
        module["EndOfTimeStep"](data)
        assert own["outputs"] == pytest.approx(step["outputs"], rel=1e-6, abs=1e-6)
    module["LastCallOfSimulation"](data)


def test_the_physics_example_runs_as_it_was_written(capsys):
    exec(PHYSICS_EXAMPLE, {})
    power_25c_w, power_65c_w = map(float, re.findall(r"\d+\.\d+", capsys.readouterr().out))
    assert power_25c_w == pytest.approx(345, rel=0.001)  # the datasheet's rating
    assert power_65c_w == pytest.approx(345 * (1 - 0.0031 * 40), rel=0.01)  # and its -0.31 %/K


def test_the_manual_still_has_the_physics_example():
    manual = (HERE.parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")
    assert PHYSICS_EXAMPLE in manual
