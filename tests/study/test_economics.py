"""Financial results, from a scenario file to the results folder and back."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import cosim
from cosim.diagnostics import Note
from cosim.diagnostics.codes.economics import EconomicsCode

STUDY = """
simulation.link = "direct"
building.engine = "mock"
array.count = 0
output.timeseries = false

[options."White coating"]
"roof.coating" = "sikalastic"

[options."=PV <b>"]
"array.count" = 18
price = 6000

[options.Windows]
"building.window_fraction" = 0.1
"""
TARIFF = """
economics.export_per_kwh = 0.05
roof.price_per_m2 = 9
roof.wash_years = 2
load_file.path = "load.csv"
tariff.demand_per_kw = 4
tariff.periods = [{ per_kwh = 0.1, hours = "23-7" }]
"""


def test_options_and_then_another_tariff_which_simulates_nothing(cli):
    Path("s.toml").write_text(STUDY, encoding="utf-8")
    ended = cli("run", "s.toml")
    assert "4 cases, 5 simulated now" in ended.out  # the coating is also simulated as aged
    assert 'Against "As it stands", the best priced option is "=PV' in ended.out
    unpriced = Note(EconomicsCode.CHANGE_WITHOUT_PRICE, keys=["building.window_fraction"])
    assert f"Windows. {unpriced}" in ended.out
    retail_exports = Note(EconomicsCode.EXPORTS_AT_RETAIL_PRICE)
    assert retail_exports in ended.out
    summary, flat = pd.read_csv("results/summary.csv"), pd.read_csv("results/comparison.csv")
    assert list(summary["option"]) == ["As it stands", "White coating", "'=PV <b>", "Windows"]
    flows = pd.read_csv("results/cashflow.csv").groupby("case", sort=False)["present_value"].sum()
    assert list(flows) == pytest.approx(list(flat["npv"][1:3]))
    assert pd.read_csv("results/purchases.csv")["price"].sum() == pytest.approx(1500 + 6000)
    page = Path("results/report.html").read_text(encoding="utf-8")
    assert "New and aged coatings" in page and "=PV &lt;b&gt;" in page and "<b>" not in page

    Path("load.csv").write_text("kW\n" + "2\n3\n" * 4380, encoding="utf-8")
    Path("s.toml").write_text(TARIFF + STUDY, encoding="utf-8")
    ended = cli("run", "s.toml")
    assert "4 cases, 0 simulated now" in ended.out and retail_exports not in ended.out
    hourly = pd.read_csv("results/comparison.csv")
    assert hourly["yearly_bill"][0] == pytest.approx(365 * (20 * 0.1 + 40 * 0.18) + 12 * 3 * 4)

    Path("load.csv").unlink()  # the folder is whole by itself
    shutil.move("results", "moved")
    results = cosim.open_results("moved")
    assert list(results.comparison["npv"]) == pytest.approx(list(hourly["npv"]), nan_ok=True)

    (Path("moved/cases") / hourly["case"][2] / "hourly.npz").write_bytes(b"cut short")
    damaged = cosim.open_results("moved").comparison.iloc[2]
    assert pd.isna(damaged["npv"]) and damaged["note_codes"] == "hourly_results_missing"


@pytest.mark.parametrize("setting", ["load_file.path=absent.csv", "tariff.time_zone=Athens"])
def test_a_bad_tariff_is_refused_before_anything_is_simulated(cli, setting):
    ended = cli("run", "quick.toml", "--set", setting)
    assert ended.status == 2 and setting.partition("=")[2] in ended.err
    assert not Path("results").exists()
