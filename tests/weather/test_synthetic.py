"""The generator against Chania's normals, and against measurements that it is not given."""

import numpy as np
import pandas as pd
import pvlib
import pytest

from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.paths import WEATHER
from cosim.weather.normals import read_normals
from cosim.weather.synthetic import synthesize

NORMALS = read_normals(WEATHER / "chania-normals.toml")


@pytest.fixture(scope="module", params=["bundled", 1, 2])
def data(request, chania):
    return chania.data if request.param == "bundled" else synthesize(NORMALS, request.param).data


def monthly(series):
    return series.groupby(series.index.month)


def test_monthly_figures(data):
    np.testing.assert_allclose(monthly(data["ghi"]).sum() / 1000, NORMALS.ghi_kwh_m2, rtol=0.01)
    np.testing.assert_allclose(monthly(data["temp_air"]).mean(), NORMALS.temp_mean_c, atol=0.2)
    days = data["temp_air"].resample("D")
    normal_range = np.subtract(NORMALS.temp_daily_max_c, NORMALS.temp_daily_min_c)
    np.testing.assert_allclose(monthly(days.max() - days.min()).mean(), normal_range, atol=1)
    humidity = monthly(data["relative_humidity"]).mean()
    np.testing.assert_allclose(humidity, NORMALS.relative_humidity_pct, atol=1)
    np.testing.assert_allclose(
        monthly(data["wind_speed"]).mean(), NORMALS.wind_speed_m_s, atol=0.05
    )
    np.testing.assert_allclose(monthly(data["rain"]).sum(), NORMALS.rain_mm, atol=1.5)


def test_extremes_match_a_typical_year(data):
    assert data["temp_air"].min() == pytest.approx(4.9, abs=3)
    assert data["temp_air"].max() == pytest.approx(36.7, abs=3)


def test_clearness_classes_match_two_measured_years(data):
    middle = (data.index + pd.Timedelta(minutes=30)).tz_localize("Etc/GMT-2")
    zenith = pvlib.solarposition.ephemeris(middle, 35.52, 24.07)["zenith"]
    extra = pvlib.irradiance.get_extra_radiation(middle) * np.cos(np.radians(zenith)).clip(lower=0)
    clearness = data["ghi"].resample("D").sum().to_numpy() / extra.resample("D").sum().to_numpy()
    shares = np.histogram(clearness, [0, 0.35, 0.5, 0.65, 1])[0] / 3.65
    np.testing.assert_allclose(shares, [18, 14, 28, 40], atol=8)


def test_the_variables_are_consistent_with_each_other(data):
    days = data.resample("D")
    january = slice("2017-01-01", "2017-01-31")
    daily_range = days["temp_air"].max() - days["temp_air"].min()
    assert daily_range[january].corr(days["ghi"].sum()[january]) > 0.5
    assert days["rain"].sum()[january].corr(days["ghi"].sum()[january]) < -0.5
    assert 13 <= data["temp_air"].groupby(data.index.hour).mean().idxmax() + 1 <= 16
    sky = (data["infrared"] / 5.67e-8) ** 0.25 - 273.15
    assert (data["temp_air"] - sky).between(-0.5, 25).all()


def test_bundled_year_is_seed_0_and_says_so(chania):
    pd.testing.assert_frame_equal(synthesize(NORMALS).data, chania.data, check_index_type=False)
    assert not synthesize(NORMALS, 1).data.equals(chania.data)
    assert chania.synthetic
    assert [note.code for note in chania.notes] == [WeatherCode.SYNTHETIC_WEATHER]


def test_southern_site():
    shifted = {
        key: v[6:] + v[:6] for key, v in NORMALS.model_dump().items() if isinstance(v, tuple)
    }
    south = NORMALS.model_copy(update=shifted | {"latitude": -35.52})
    ghi = monthly(synthesize(south).data["ghi"]).sum() / 1000
    np.testing.assert_allclose(ghi, south.ghi_kwh_m2, rtol=0.01)
    with pytest.raises(InputError, match="south is negative"):
        synthesize(NORMALS.model_copy(update=shifted))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("rain_days", "rain_day", "Did you mean 'rain_days'"),
        ("[62, ", "[", "ghi_kwh_m2: .* at least 12"),
        ("[11.6, ", "[21.6, ", "month 1 must have"),
        ("= 137", "= 1,37", "not valid TOML.*line 7"),
    ],
)
def test_bad_normals(tmp_path, old, new, words):
    text = (WEATHER / "chania-normals.toml").read_text(encoding="utf-8")
    (tmp_path / "n.toml").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_normals(tmp_path / "n.toml")
