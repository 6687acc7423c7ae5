"""An edit to weather takes effect in the next run, and reaches nothing else."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import cosim
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.simulation.case import _load_snapshot, assemble_case, scenario_weather
from cosim.weather import write_epw
from cosim.weather.model import EpwExtras
from cosim.weather.timeline import make_timeline

TWO_DAYS = {"simulation__end": "07-11"}


@pytest.fixture
def weather(scenario):
    return scenario_weather(scenario())


def assign_column(data):
    data["temp_air"] += 5


def assign_rows(data):
    data.loc["2017-07-01":"2017-07-31", "temp_air"] += 5


@pytest.mark.parametrize(
    ("engine", "edit"),
    [("mock", assign_column), ("mock", assign_rows), ("energyplus", assign_column)],
)
def test_an_edit_after_a_run_takes_effect(scenario, weather, tmp_path, engine, edit):
    july = scenario(building__engine=engine, **TWO_DAYS)
    before = cosim.run_case(july, weather)
    edit(weather.data)
    after = cosim.run_case(july, weather).summary
    # The earlier result computes its summary only now.
    assert after["temp_air_mean_c"] - before.summary["temp_air_mean_c"] == pytest.approx(5)
    assert after["cooling_kwh"] > 1.2 * before.summary["cooling_kwh"]

    write_epw(weather, tmp_path / "warm.epw")
    from_file = scenario(building__engine=engine, weather=str(tmp_path / "warm.epw"), **TWO_DAYS)
    assert after["cooling_kwh"] == pytest.approx(cosim.run_case(from_file).summary["cooling_kwh"])


def test_edited_irradiance_reaches_the_array(scenario, weather):
    before = cosim.run_case(scenario(), weather).summary["poa_kwh_m2"]
    weather.data[["ghi", "dni", "dhi"]] *= 0.5
    after = cosim.run_case(scenario(), weather)
    # The sky model is not linear.
    assert after.summary["poa_kwh_m2"] == pytest.approx(before / 2, rel=0.03)


def test_equal_weather_shares_one_timeline(scenario, weather):
    # Only recently seen weather is shared, and earlier tests may have loaded this year long ago.
    _load_snapshot.cache_clear()
    assert assemble_case(scenario(), weather).timeline is assemble_case(scenario()).timeline


def test_an_edit_reaches_no_later_load(scenario, chania):
    for edited in (cosim.load_weather("chania"), scenario_weather(scenario())):
        make_timeline(edited)
        edited.data.iloc[:, 0] = 0.0
        edited.extras.header.clear()
    for later in (cosim.load_weather("chania"), assemble_case(scenario()).timeline.weather):
        assert later.data.equals(chania.data) and later.extras.header == chania.extras.header


def test_edited_extras_take_effect(weather):
    assert make_timeline(weather).snow_depth_cm.max() == 0
    weather.extras.hourly["snow_depth"] = 12.0
    assert make_timeline(weather).snow_depth_cm.min() == 12
    weather.extras.header["GROUND TEMPERATURES"] = ["edited"]
    assert make_timeline(weather).weather.extras.header["GROUND TEMPERATURES"] == ["edited"]


def test_extras_follow_the_rows_that_are_kept(weather):
    snow = pd.DataFrame({"snow_depth": weather.data.index.month}, weather.data.index)
    march = replace(weather, data=weather.data.loc["2017-03"], extras=EpwExtras(hourly=snow))
    assert set(make_timeline(march).snow_depth_cm) == {3}


@pytest.mark.parametrize("folder", ["{}", "~"])
def test_a_changed_file_is_read_again(scenario, weather, tmp_path, monkeypatch, folder):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    own = scenario(weather=f"{folder.format(tmp_path)}/site.epw")
    for wind_speed in (3.0, 4.0):  # the file keeps its size
        july = weather.data.loc["2017-07"].assign(wind_speed=wind_speed)
        write_epw(cosim.Weather(weather.site, july), tmp_path / "site.epw")
        assert set(assemble_case(own).timeline.hourly["wind_speed"]) == {wind_speed}


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda d: d.drop(columns="wind_speed"), "no column 'wind_speed'"),
        (lambda d: d.assign(dni=d["dni"].mask(d.index == "2017-03-02 10:00")), "dni.*03-02 10:00"),
        (lambda d: d.assign(rain=np.inf), "rain"),
        (lambda d: d.assign(wind_speed=d["wind_speed"] - 5), "wind_speed.*negative"),
        (lambda d: d.assign(temp_air="warm"), "temp_air.*numbers"),
        (lambda d: d.reset_index(), "DatetimeIndex"),
        (lambda d: d.iloc[1:], "whole days"),
        (lambda d: d.iloc[:0], "whole days"),
        (lambda d: d.iloc[::2], "whole days"),
        (lambda d: d[d.index.month != 5], "2017-04-30 to 2017-06-01"),
        (lambda d: pd.concat([d, d.shift(365, "D")]), "730 days"),
    ],
)
def test_invalid_weather_is_refused(scenario, weather, edit, named):
    with pytest.raises(cosim.InputError, match=named):
        cosim.run_case(scenario(), replace(weather, data=edit(weather.data)))


@pytest.mark.parametrize(
    "edit",
    [
        lambda d: d[d.columns[::-1]],
        lambda d: d.tz_localize("Etc/GMT-2").tz_convert("UTC"),
    ],
)
def test_a_harmless_edit_changes_nothing(weather, edit):
    assert make_timeline(replace(weather, data=edit(weather.data))) is make_timeline(weather)


@pytest.mark.parametrize(
    ("variable", "factor", "code"),
    [
        ("ghi", 1.005, WeatherCode.GHI_DIFFERS_FROM_COMPONENTS),
        ("ghi", 0.98, WeatherCode.GHI_DIFFERS_FROM_COMPONENTS),
        ("ghi", 0.9, WeatherCode.GHI_DIFFERS_FROM_COMPONENTS),
        ("relative_humidity", 0.5, WeatherCode.DEW_POINT_CONTRADICTS_HUMIDITY),
        ("pressure", 0.01, WeatherCode.WEATHER_OUT_OF_RANGE),
    ],
)
def test_an_implausible_edit_gets_a_warning(scenario, weather, variable, factor, code):
    weather.data[variable] *= factor
    notes = assemble_case(scenario(), weather).timeline.weather.notes
    assert [note.code for note in notes if note.is_warning] == [code]


@pytest.mark.parametrize(
    ("edit", "period"),
    [
        (lambda d: d.tz_localize("Etc/GMT-2").tz_convert("UTC"), "2017"),
        (lambda d: d.loc["2017-07"], "2017-07"),
    ],
)
def test_edited_weather_is_written_on_the_sites_clock(weather, tmp_path, edit, period):
    write_epw(replace(weather, data=edit(weather.data)), tmp_path / "edited.epw")
    written = cosim.load_weather(tmp_path / "edited.epw")
    np.testing.assert_allclose(written.data, weather.data.loc[period])
    assert not [note for note in written.notes if note.is_warning]


def test_a_small_edit_to_ghi_is_noticed_in_a_part_of_the_year(weather):
    july = weather.data.loc["2017-07"]
    edited = replace(weather, data=july.assign(ghi=1.02 * july["ghi"]))
    assert make_timeline(edited).weather.notes[0].code is WeatherCode.GHI_DIFFERS_FROM_COMPONENTS


@pytest.mark.parametrize(
    "edit",
    [
        lambda d: d.assign(**{name: 0.98 * d[name] for name in ("ghi", "dni", "dhi")}),
        lambda d: d.round(),
        lambda d: d.shift(365, "D"),
    ],
)
def test_a_consistent_edit_to_the_irradiance_gets_no_warning(weather, edit):
    assert make_timeline(replace(weather, data=edit(weather.data))).weather.notes == weather.notes


@pytest.mark.parametrize(
    ("column", "code", "values"),
    [
        ("Temp_air", WeatherCode.WEATHER_COLUMN_MISSPELT, {"variable": "temp_air"}),
        ("GHI", WeatherCode.WEATHER_COLUMN_MISSPELT, {"variable": "ghi"}),
        ("remark", WeatherCode.WEATHER_COLUMN_UNUSED, {}),
    ],
)
def test_a_new_column_is_named_as_unused(scenario, weather, column, code, values):
    before = cosim.run_case(scenario(), weather)
    weather.data[column] = 30.0
    after = cosim.run_case(scenario(), weather)
    added = [(note.code, note.values) for note in after.notes if note not in before.notes]
    assert added == [(code, {"column": column, **values})]
    assert after.summary.equals(before.summary)


def test_a_shared_timeline_is_read_only(weather):
    timeline = make_timeline(weather, "07-10", "07-11")
    for values in (timeline.air["temp_air"], timeline.hourly["ghi"], timeline.sky.dni):
        with pytest.raises(ValueError, match="read-only"):
            values += 1
