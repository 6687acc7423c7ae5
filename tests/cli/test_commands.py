"""The command line, as a user meets it."""

import subprocess
import sys

import pandas as pd
import pytest

import cosim

SUMMARY = (
    "ghi_kwh_m2 temp_air_mean_c poa_kwh_m2 dc_kwh ac_kwh temp_cell_mean_c temp_cell_max_c "
    "temp_roof_max_c cooling_kwh heating_kwh energy_residual_pct"
)
SERIES = "time poa_global temp_air temp_cell temp_roof p_dc p_ac melt_fraction"


def test_the_main_job_on_energyplus_through_an_fmu(cli, tmp_path):
    ended = cli("run", "--set", "simulation.start=05-01", "--set", "simulation.end=05-03")
    assert ended.status == 0, ended.err
    assert "elastokryl, pcm" in ended.out
    assert cosim.load_weather("chania").notes[0] in ended.out  # that the weather is synthetic
    summary = pd.read_csv(tmp_path / "results/summary.csv")
    assert list(summary)[:15] == [
        "case",
        "status",
        "roof.coating",
        "array.cooling",
        *SUMMARY.split(),
    ]
    assert list(summary["status"]) == ["ok"] * 6
    case = tmp_path / "results/cases" / summary["case"][5]
    assert list(pd.read_csv(case / "timeseries.csv"))[:8] == SERIES.split()
    assert cosim.load_scenario(case / "scenario.toml").simulation.link == "fmi"
    assert "Completed Successfully" in (case / "eplusout.err").read_text(encoding="utf-8")
    assert (tmp_path / "results/report.html").exists()


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "cosim", "--help"]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in ended.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "pvlib", "pandas", "matplotlib", "numpy"}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("run absent.toml", "absent.toml"),
        ("run --set array.tlit=3", "Did you mean 'array.tilt'"),
        ("run --set array.tilt", "KEY=VALUE"),
        ("run quick.toml --set weather=absent.epw", "absent.epw"),
        ("run quick.toml -o quick.toml", "can't hold results"),
        ("run quick.toml --jobs 0", "above 0"),
        ("export fmu --set array.tilt=[1,2] -o a.fmu", "Pin each swept key"),
        ("init quick.toml", "exists"),
        ("init --example pcm", "pcm-design"),
        ("report .", "not a results folder"),
        ("list module", "Did you mean 'modules'"),
        ("iv --set array.power_model=linear", "no I-V curve"),
        ("reproduce plnt", "Did you mean 'plant'"),
    ],
)
def test_bad_input_gives_status_2_and_one_message(cli, words, expected):
    ended = cli(*words.split())
    assert (ended.status, ended.err.count("\n")) == (2, 1)
    assert expected in ended.err


def test_iv_tabulates_the_datasheets_fill_factor(cli, tmp_path):
    assert f"{57.3 * 6.02 / (68.2 * 6.39):.3f}" in cli("iv").out
    assert pd.read_csv(tmp_path / "iv.csv")["p"].max() == pytest.approx(345, abs=0.2)
    assert (tmp_path / "iv.png").stat().st_size > 10_000


def test_list_shows_sources_and_the_reflectance_index(cli):
    out = cli("list").out
    assert all(
        words in out for words in ("(SRI) 103", "Rubitherm", "Assumption", "faiman", "solink")
    )
    assert "SunPower_SPR_X21_345" in cli("list", "--search", "spr x21 345").out


def test_size_pcm_comes_near_the_thesis(cli):
    out = cli("size-pcm", "--set", "pcm.latent_heat_kj_kg=179").out  # RT27, as the thesis took it
    (row,) = (line.split() for line in out.splitlines() if line.startswith("yours"))
    assert row[2:4] == ["yes", "no"]  # RT27 breaks the thesis's own winter rule too
    assert float(row[4]) == pytest.approx(0.045, abs=0.007)  # it found 4.2 to 4.8 cm


def test_init_writes_a_valid_study(cli):
    assert cli("init").status == 0
    assert cosim.load_scenario("scenario.toml") == cosim.Scenario()


def test_reproduce_prints_published_ours_and_the_difference(cli):
    assert (
        "| Plant: IRR, % | 23.40 | 23.42 | +0.02 |"
        in cli("reproduce", "economics", "--markdown").out
    )


def test_layout_draws_the_roof_and_simulates_nothing(cli, tmp_path):
    options = '--set=options={PV = {"array.count" = "fill"}}'
    ended = cli("layout", "quick.toml", "--set=array.count=0", options, "-o", "roof.svg")
    assert ended.status == 0 and 'the case "PV"' in ended.out and "20 modules, 6.9 kWp" in ended.out
    assert {path.name for path in tmp_path.iterdir()} == {"quick.toml", "roof.svg"}
