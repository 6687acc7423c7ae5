"""What a release stored keeps opening. `stored/` holds a results folder of each format."""

import shutil
import tomllib
from pathlib import Path

import pandas as pd

import cosim

STORED = Path(__file__).parent / "stored"


def test_a_results_folder_of_format_1_opens_whole(cli):
    shutil.copytree(STORED / "format-1", "old")
    results = cosim.open_results("old")
    written = pd.read_csv("old/summary.csv").drop(columns="error")
    pd.testing.assert_frame_equal(results.summary[list(written)], written, check_dtype=False)
    for case in results.summary["case"]:
        assert len(results.timeseries(case)) == 24
        assert len(results.monthly(case)) == 1
        stored = cosim.load_scenario(
            f"old/cases/{case}/scenario.toml", {"title": "Stored in format 1"}
        )
        assert stored == results.scenario(case)
    assert cli("report", "old").status == 0


def test_a_year_of_format_1_keeps_its_money(cli):
    shutil.copytree(STORED / "format-1-year", "old")
    results = cosim.open_results("old")
    written = pd.read_csv("old/comparison.csv")
    # What was corrected: payback is now for good, and break-even goes by each part's own life.
    same = written.drop(columns=["plant_payback_years", "break_even_price", "break_even_per_m2"])
    pd.testing.assert_frame_equal(results.comparison[list(same)], same, check_dtype=False)
    assert "format 1" in results.notes[-1]
    assert cli("report", "old").status == 0
    assert "-1,041" in Path("old/report.html").read_text(encoding="utf-8")


def test_the_manual_lists_the_keys_that_give_the_old_money():
    manual = (STORED.parents[2] / "docs" / "economics.md").read_text(encoding="utf-8")
    listed = tomllib.loads(manual.rpartition("```toml")[2].partition("```")[0])
    listed = {f"{table}.{key}": listed[table][key] for table in listed for key in listed[table]}
    results = cosim.open_results(STORED / "format-1-year")
    assert dict(results.priced.values) == listed | dict(results.study.values)
