"""Results are typed, are the same fresh or reopened, and can't be changed through their tables."""

import copy
import json
import math
import pickle
from dataclasses import replace

import pandas as pd
import pytest

import cosim
from cosim.diagnostics.codes.economics import EconomicsCode
from cosim.economics.comparison_row import ComparisonFigures
from cosim.paths import PACKAGE
from cosim.simulation.summary import CaseSummary

MOCK = {"building.engine": "mock", "simulation.link": "direct", "output.report": False}
TABLES = ("summary", "comparison", "cash_flows", "purchases", "sensitivity", "joined", "cases")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    options = {"More": {"array.count": 19}, "Windows": {"building.window_fraction": 0.1}}
    sweep = {"sweep.tariff.periods": [[{"per_kwh": 0.3, "hours": "17-22"}], []]}
    values = MOCK | {"options": options, "output.timeseries": False} | sweep
    return cosim.run_study(cosim.load_study(values=values), tmp_path_factory.mktemp("r"), jobs=1)


def test_a_row_has_the_columns_that_it_was_given_and_no_others():
    row = CaseSummary(days=3, ac_kwh=math.nan) | CaseSummary(dc_kwh=2, days=4)
    assert list(row.as_dict()) == ["days", "ac_kwh", "dc_kwh"] and row.days == 4
    assert row.has("ac_kwh") and not row.has("pcm_kg") and math.isnan(row.pcm_kg)
    assert pickle.loads(pickle.dumps(row)).dc_kwh == 2
    for mistake in (
        lambda: row.dc_kw,
        lambda: row.get("dc_kw"),
        lambda: CaseSummary(dc_kw=1),
        lambda: setattr(row, "days", 1),
    ):
        with pytest.raises(AttributeError):
            mistake()


def test_the_manual_lists_every_declared_column():
    manual = (PACKAGE.parent / "docs/outputs.md").read_text(encoding="utf-8")
    other_fuels = "propane fuel_oil diesel gasoline coal other_fuel network"  # "and so on"
    missing = [n for n in (*CaseSummary.units, *ComparisonFigures.units) if f"`{n}`" not in manual]
    assert [name for name in missing if not name.startswith(tuple(other_fuels.split()))] == []


def test_reopened_results_equal_the_fresh_ones(results):
    opened = cosim.open_results(results.folder)
    for name in TABLES:
        pd.testing.assert_frame_equal(getattr(opened, name), getattr(results, name))
    assert opened.study == results.study
    assert [(n, n.code, n.values) for n in opened.notes] == [
        (n, n.code, n.values) for n in results.notes
    ]


def test_the_files_hold_each_note_as_a_sentence_and_as_a_code(results):
    study = json.loads((results.folder / "study.json").read_bytes())
    for stored in (study, results.details(results.summary["case"][0])):
        assert stored["format_version"] == 2
        assert [note["text"] for note in stored["coded_notes"]] == stored["notes"] != []
    assert EconomicsCode.EXPORTS_AT_RETAIL_PRICE in [note.code for note in results.caveats]
    written = pd.read_csv(results.folder / "comparison.csv").set_index("option")
    assert set(written.loc["Windows", "note_codes"]) == {"change_without_price"}


@pytest.mark.parametrize("name", TABLES)
def test_an_edit_stays_in_its_table_and_changes_no_other(results, name):
    opened = cosim.open_results(results.folder)
    edited = getattr(opened, name)
    if "tariff.periods" in edited:
        with pytest.raises(TypeError):
            edited["tariff.periods"][0].clear()
    edited.loc[:, edited.select_dtypes("float").columns] = 0.0
    for other in TABLES:
        original = getattr(results, other)
        assert getattr(opened, other).equals(original) == (other != name)
        assert getattr(opened.unedited(), other).equals(original)


def test_the_report_ignores_edits_to_the_tables(results):
    opened = copy.deepcopy(results)
    del opened.summary["ac_kwh"]
    workbook = cosim.write_report(opened, xlsx=True)[-1]
    assert "ac_kwh" in pd.read_excel(workbook, "Cases")


def test_a_price_that_is_added_in_place_is_run_and_stored(tmp_path):
    day = {"simulation.start": "07-10", "simulation.end": "07-10", "output.report": False}
    scenario = cosim.load_scenario(values=day | {"building.engine": "mock"})
    scenario.economics.fuel_per_kwh["natural_gas"] = 0.5
    stored = cosim.run_study(scenario, tmp_path, jobs=1).study.values
    assert stored == day | {"building.engine": "mock", "economics.fuel_per_kwh.natural_gas": 0.5}


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))])
def test_results_can_be_copied_after_use(results, duplicate):
    before = results.cases.to_csv(), results.cash_flows.to_csv()
    copied = duplicate(results)
    assert (copied.cases.to_csv(), copied.cash_flows.to_csv()) == before


def test_a_statement_is_read_only(results):
    statement = results.statement(results.summary.query("option == 'More'")["case"].iloc[0])
    with pytest.raises(ValueError, match="read-only"):
        statement.totals.net[0] = 0


@pytest.mark.parametrize("name", ["summary", "monthly", "timeseries"])
def test_an_edit_stays_in_a_cases_table_and_changes_no_other(days, name):
    shared = days()
    result, original = replace(shared), replace(shared)
    getattr(result, name).iloc[:] = 0.0
    for other in ("summary", "monthly", "timeseries"):
        assert getattr(result, other).equals(getattr(original, other)) == (other != name)
    assert list(result.module_kwh()) == list(original.module_kwh())
