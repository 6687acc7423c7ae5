"""`cosim validate`, on synthetic measurements whose true model is known."""

import json

import numpy as np
import pandas as pd
import pvlib
import pytest

from cosim import load_weather
from cosim.diagnostics.codes.tables import TableCode
from cosim.diagnostics.codes.validation import ValidationCode
from cosim.io.measurements import read_measurements
from cosim.validation.scoring import GENERIC_MODULE, TemperatureValidation


@pytest.fixture(scope="module")
def log():
    weather = load_weather("chania").data["2017-04-01":"2017-04-20"]
    log = weather[["ghi", "temp_air", "wind_speed"]].rename(columns={"ghi": "poa_global"})
    log["temp_module"] = pvlib.temperature.sapm_module(*log.to_numpy().T, -3.56, -0.075) + 1
    log["p_dc"] = 3 * log["poa_global"] * (1 - 0.004 * (log["temp_module"] - 25))
    return log


def test_error_metrics_and_power_coefficient_match_the_true_model(cli, log):
    log.to_csv("log.csv")
    results = json.loads(cli("validate", "log.csv", "--tilt", 35, "--noct", 43, "--json").out)
    rows = (log["poa_global"] > 200).sum()
    assert results["models"]["sandia"] == pytest.approx(
        {"rmse_k": 1, "mbe_k": -1, "mae_k": 1, "n": rows}
    )
    assert results["models"]["physical"]["rmse_k"] < 3
    assert results["power_coefficient"]["pct_k"] == pytest.approx(-0.4)


def test_a_logger_export_with_gaps_scores_like_the_clean_file(cli, log, tmp_path):
    log.to_csv("clean.csv")
    export = log.rename(columns={"temp_module": "Θερμοκρασία"})
    export.loc[export.index[2:5], "temp_air"] = [np.nan, -9999, 999]
    text = "Roof logger\n\n" + export.to_csv(sep=";", decimal=",", date_format="%d/%m/%Y %H:%M")
    (tmp_path / "own.csv").write_text(text, encoding="utf-16")
    clean = json.loads(cli("validate", "clean.csv", "--json").out)
    mapped = json.loads(
        cli("validate", "own.csv", "--json", "--column=temp_module=Θερμοκρασία").out
    )
    assert mapped["models"]["physical"] == pytest.approx(clean["models"]["physical"], abs=1e-4)
    outcome = cli("validate", "own.csv")
    assert outcome.status == 2
    assert "--column temp_module=NAME" in outcome.err


def test_common_headings_units_and_daylight_saving_are_read(cli, log, tmp_path):
    log = log.shift(-15, freq="D")  # over the change of clocks on 26 March
    local = log.index.tz_localize("Etc/GMT-2").tz_convert("Europe/Athens")
    columns = {"Date": local.strftime("%d.%m.%Y"), "Time": local.strftime("%H%M")}
    columns |= {"POA (kW/m²)": log["poa_global"] / 1000, "AirTF_Avg": log["temp_air"] * 1.8 + 32}
    columns |= {"WS_3m_km/h": log["wind_speed"] * 3.6 * 0.3**0.2, "Tmod": log["temp_module"]}
    pd.DataFrame(columns | {"Pyrgeometer": 300}).to_csv("own.csv", index=False)
    data = read_measurements(tmp_path / "own.csv")
    assert list(data.index) == list(log.index)
    np.testing.assert_allclose(data, log[data.columns])
    results = json.loads(cli("validate", "own.csv", "--json", "--unit", "temp_module=C").out)
    assert results["models"]["sandia"]["rmse_k"] == pytest.approx(1)
    assert any("'Pyrgeometer'" in note for note in results["warnings"])
    assert "not a known unit" in cli("validate", "own.csv", "--unit", "wind_speed=Bft").err


def test_the_fit_finds_a_known_exposure_and_prints_lines_to_paste(cli, log, tmp_path):
    sheltered = (
        TemperatureValidation(log, GENERIC_MODULE).predict({"array.wind_exposure": 0.4}).temp_module
    )
    log.assign(temp_module=sheltered).to_csv("log.csv")
    assert "[array]\nwind_exposure = 0.4\n" in cli("validate", "log.csv", "--fit").out
    assert (tmp_path / "validation.png").stat().st_size > 10_000


def test_the_fit_is_scored_on_rows_that_it_did_not_see(log):
    log = log.assign(poa_global=log["poa_global"] + 250)  # so that every day counts
    held_out = pd.DatetimeIndex(log.index).day % 2 == 0
    linear = 2 + 0.03 * log["poa_global"] + log["temp_air"] - log["wind_speed"]
    fit = TemperatureValidation(log.assign(temp_module=linear + 3 * held_out), GENERIC_MODULE).fit()
    assert fit.regression == pytest.approx([2, 0.03, 1, -1])
    assert fit.held_out["regression"].mbe_k == pytest.approx(-3)


def physical_errors(cli, *arguments):
    return json.loads(cli("validate", "--json", *arguments).out)["models"]["physical"]


def test_wind_speed_is_scaled_from_the_mast_height_to_10_m(cli, log):
    log.to_csv("high.csv")
    log.assign(wind_speed=log["wind_speed"] * 0.3**0.2).to_csv("low.csv")
    assert physical_errors(cli, "low.csv", "--mast-height", 3) == pytest.approx(
        physical_errors(cli, "high.csv")
    )
    assert "--mast-height" in cli("validate", "low.csv", "--mast-height", 0).err


def test_close_mounting_is_near_the_sandia_model(cli, log):
    weather = log[["poa_global", "temp_air", "wind_speed"]].to_numpy().T
    log.assign(temp_module=pvlib.temperature.sapm_module(*weather, -2.98, -0.0471)).to_csv("a.csv")
    assert physical_errors(cli, "a.csv")["mbe_k"] < -9
    # King et al. (2004) give no gap, and an accuracy of 5 K.
    assert abs(physical_errors(cli, "a.csv", "--mounting", "close", "--gap", 0.025)["mbe_k"]) < 5
    assert cli("validate", "a.csv", "--mounting", "rack", "--gap", 0.025).status == 2


def test_measured_sky_infrared_is_used(cli, log):
    log.to_csv("clear.csv")
    log.assign(infrared=5.67e-8 * (log["temp_air"] + 273.15) ** 4).to_csv("overcast.csv")
    # About 90 W/m² more, of which 0.85 is absorbed, at some 30 W/(m² K).
    warmer = (
        physical_errors(cli, "overcast.csv")["mbe_k"] - physical_errors(cli, "clear.csv")["mbe_k"]
    )
    assert warmer == pytest.approx(2.5, abs=0.7)


def test_a_net_long_wave_sensor_is_left_out(log, tmp_path):
    log.assign(LW_IN=-80).to_csv(tmp_path / "log.csv")
    notes = []
    assert "infrared" not in read_measurements(tmp_path / "log.csv", notes=notes)
    assert [n.values["variable"] for n in notes if n.code is TableCode.COLUMN_UNREADABLE] == [
        "infrared"
    ]


def test_a_wind_that_never_drops_is_noted(log):
    assert not TemperatureValidation(log, GENERIC_MODULE).notes
    offset = TemperatureValidation(log.assign(wind_speed=log["wind_speed"] + 3), GENERIC_MODULE)
    assert [note.code for note in offset.notes] == [ValidationCode.WIND_NEVER_CALM]
