"""Results are typed, are the same fresh or reopened, and can't be changed through their tables."""

import copy
import json
import math
import pickle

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
def test_editing_a_table_changes_no_later_one(results, name):
    edited, before = getattr(results, name), getattr(results, name).to_csv()
    if "tariff.periods" in edited:
        with pytest.raises(TypeError):
            edited["tariff.periods"][0].clear()
    edited.loc[:, edited.select_dtypes("float").columns] = 0.0
    assert edited.to_csv() != before == getattr(results, name).to_csv()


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
def test_editing_a_table_of_one_case_changes_no_later_one(days, name):
    result = days()
    edited, before = getattr(result, name), getattr(result, name).to_csv()
    module_kwh = result.module_kwh()
    edited.iloc[:] = 0.0
    assert edited.to_csv() != before == getattr(result, name).to_csv()
    assert list(result.module_kwh()) == list(module_kwh)
