"""What a release stored keeps opening. `stored/` holds a results folder of each format."""

import shutil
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
