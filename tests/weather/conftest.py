import json

import pandas as pd
import pvlib
import pytest

from cosim.scenario.weather_file import WeatherFileSection
from cosim.weather import load_weather


@pytest.fixture(scope="session")
def chania():
    return load_weather("chania")


@pytest.fixture
def load_log(tmp_path):
    """Save a table as a logger in Chania would, and load it."""

    def load(data, csv=None, **options):
        data.to_csv(tmp_path / "log.csv", **(csv or {}))
        site = {"latitude": 35.52, "longitude": 24.07, "elevation_m": 137}
        return load_weather(tmp_path / "log.csv", WeatherFileSection(**site | options))

    return load


@pytest.fixture(scope="session")
def pvgis_rows():
    """A cloudless year at 45° N, 8° E as PVGIS gives it: in UTC, irradiance 0.2 h late."""
    hours = pd.date_range("2019-01-01", periods=8760, freq="h", tz="UTC")
    sun = pvlib.solarposition.ephemeris(hours + pd.Timedelta(hours=0.2), 45, 8)
    sky = pvlib.clearsky.simplified_solis(sun["elevation"]).round(1)
    years = [2018, 2008, 2009, 2013, 2008, 2006, 2011, 2010, 2020, 2006, 2007, 2016]
    labels = zip(hours.month, hours.strftime("%m%d:%H%M"), strict=True)
    return pd.DataFrame(
        {
            "time(UTC)": [f"{years[month - 1]}{rest}" for month, rest in labels],
            "T2m": hours.hour,
            "RH": 60.0,
            "G(h)": sky["ghi"].to_numpy(),
            "Gb(n)": sky["dni"].to_numpy(),
            "Gd(h)": sky["dhi"].to_numpy(),
            "WS10m": 2.0,
        }
    )


@pytest.fixture(scope="session")
def pvgis_json(pvgis_rows):
    location = {"latitude": 45.0, "longitude": 8.0, "elevation": 250, "irradiance_time_offset": 0.2}
    outputs = {"months_selected": [], "tmy_hourly": pvgis_rows.to_dict("records")}
    return json.dumps(
        {"inputs": {"location": location}, "outputs": outputs, "meta": {"inputs": {}}}
    )


@pytest.fixture
def load_text(tmp_path):
    def load(text, encoding="utf-8", **options):
        data = text if isinstance(text, bytes) else text.encode(encoding)
        (tmp_path / "καιρός 1").write_bytes(data)
        return load_weather(tmp_path / "καιρός 1", WeatherFileSection(**options))

    return load
