"""`cosim weather`."""

import pytest
from typer.testing import CliRunner

from cosim.cli.weather import app
from cosim.errors import InputError
from cosim.weather import load_weather


def cosim_weather(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def test_info():
    output = cosim_weather("info", "chania")
    assert "Chania (synthetic)" in output
    assert "1704.0" in output  # the sum of the normals


def test_synthesize(tmp_path):
    assert "seed 7" in cosim_weather("synthesize", "--seed", 7, "-o", tmp_path / "w.epw")
    assert load_weather(tmp_path / "w.epw").synthetic


def test_convert(tmp_path, chania):
    log = tmp_path / "[bold]log.csv"
    days = chania.data.iloc[:72]
    days[["temp_air", "ghi"]].rename(columns={"ghi": "G 1"}).to_csv(log)
    options = ["--set", "latitude=35.52", "--set", "weather_file.longitude=24.07"]
    options += ["--set", "columns.ghi=G 1"]
    assert "[bold]log" in cosim_weather("convert", log, "-o", tmp_path / "w.epw", *options)
    assert list(load_weather(tmp_path / "w.epw").data["ghi"]) == list(days["ghi"])
    with pytest.raises(InputError, match="is the input file"):
        cosim_weather("convert", log, "-o", log, *options)
