"""Each published format against pvlib's reader of it, or against values that we put in."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.weather import COLUMNS, Site, epw_text, load_weather, write_epw
from cosim.weather.model import EpwExtras

PVLIB_DATA = Path(pvlib.__file__).parent / "data"


def redated(weather, rows, start):
    data = weather.data.iloc[rows]
    index = pd.date_range(start, periods=len(data), freq="h", name="time")
    return replace(weather, data=data.set_axis(index), extras=EpwExtras())


@pytest.fixture(scope="module")
def week(chania):
    """Seven days around a 29 February."""
    return redated(chania, slice(55 * 24, 62 * 24), "2024-02-25")


def test_tmy3():
    weather = load_weather(PVLIB_DATA / "723170TYA.CSV")
    reference, _ = pvlib.iotools.read_tmy3(PVLIB_DATA / "723170TYA.CSV")
    assert weather.site == Site("GREENSBORO PIEDMONT TRIAD INT", 36.1, -79.95, -5, 273)
    for name in ("ghi", "dni", "dhi", "temp_air", "relative_humidity", "wind_speed"):
        np.testing.assert_array_equal(weather.data[name], reference[name])
    np.testing.assert_array_equal(weather.data["pressure"], 100 * reference["pressure"])
    assert weather.data.index[0] == pd.Timestamp("2017-01-01 00:00")


def test_tmy2():
    weather = load_weather(PVLIB_DATA / "12839.tm2")
    reference, site = pvlib.iotools.read_tmy2(PVLIB_DATA / "12839.tm2")
    assert weather.site.longitude == pytest.approx(site["longitude"], abs=1e-4)
    for ours, name, factor in [
        ("ghi", "GHI", 1),
        ("temp_air", "DryBulb", 0.1),
        ("relative_humidity", "RHum", 1),
        ("pressure", "Pressure", 100),
        ("wind_speed", "Wspd", 0.1),
        ("wind_direction", "Wdir", 1),
    ]:
        np.testing.assert_allclose(weather.data[ours], factor * reference[name])


def test_pvgis_formats_give_one_year_on_the_local_clock(load_text, pvgis_rows, pvgis_json):
    facts = "Latitude (decimal degrees): 45.000\nLongitude (decimal degrees): 8.000\n"
    facts += "Elevation (m): 250.0\nIrradiance Time Offset (h): 0.2\nmonth,year\n1,2018\n2,2008\n"
    csv = f"{facts}{pvgis_rows.to_csv(index=False)}\nT2m: 2-m air temperature (degree Celsius)\n"
    epw = "LOCATION,unknown,-,unknown,ECMWF/ERA,unknown,45.0,8.0,1,250\nDESIGN CONDITIONS,0\n"
    epw += "COMMENTS 2,Irradiance Time Offset (h):-0.8\nDATA PERIODS,1,1,Data,Thursday,1/1,12/31\n"
    for t, air, rh, ghi, dni, dhi, wind in pvgis_rows.itertuples(index=False):
        epw += f"{t[:4]},{t[4:6]},{t[6:8]},{int(t[9:11]) + 1},0,?,{air},99.9,{rh},999999,9999,9999,"
        epw += f"9999,{ghi},{dni},{dhi},0,0,0,0,999,{wind}\n"

    data = load_text(csv).data
    pd.testing.assert_frame_equal(load_text(pvgis_json).data, data)
    pd.testing.assert_frame_equal(load_text(epw).data, data)
    # The hour from 12:00 ends at 13:00 in UTC+1, which is 12:00 UTC.
    assert data.loc["2017-07-01 12:00", "temp_air"] == 12
    assert data["ghi"].sum() == pytest.approx(pvgis_rows["G(h)"].sum(), rel=1e-4)
    minutes = pd.date_range("2017-07-01 00:00:30", periods=1440, freq="min", tz="Etc/GMT-1")
    sky = pvlib.clearsky.simplified_solis(
        pvlib.solarposition.ephemeris(minutes, 45, 8)["elevation"]
    )
    # The sky brightens by up to 3 W/m² a minute, so this holds the timing to about 4 minutes.
    np.testing.assert_allclose(
        data.loc["2017-07-01", "ghi"], sky["ghi"].resample("h").mean(), atol=12
    )


def test_pvlib_reads_the_same_from_pvgis(tmp_path, load_text, pvgis_json):
    (tmp_path / "w.json").write_text(pvgis_json, encoding="ascii")
    reference, about = pvlib.iotools.read_pvgis_tmy(tmp_path / "w.json")
    weather = load_text(pvgis_json, utc_offset_h=0)
    assert weather.site.elevation_m == about["inputs"]["location"]["elevation"]
    for name in ("temp_air", "relative_humidity", "wind_speed"):  # an instant ends our hour
        np.testing.assert_array_equal(weather.data[name], np.roll(reference[name], -1))
    for name in ("ghi", "dhi"):  # dni is recomputed from them, an hour at a time
        assert weather.data[name].sum() == pytest.approx(reference[name].sum(), rel=0.01)


def test_pvgis_without_temperatures_is_refused(load_text, pvgis_rows):
    facts = "Latitude (decimal degrees): 45\nLongitude (decimal degrees): 8\nElevation (m): 6\n"
    with pytest.raises(InputError, match=r"air temperature .* 0 °C in every row"):
        load_text(facts + pvgis_rows.assign(T2m=0).to_csv(index=False))


def test_pvlib_reads_what_we_write(tmp_path, week):
    write_epw(week, tmp_path / "new folder" / "w.epw")
    reference, site = pvlib.iotools.read_epw(tmp_path / "new folder" / "w.epw")
    reference = reference.rename(
        columns={
            "atmospheric_pressure": "pressure",
            "ghi_infrared": "infrared",
            "liquid_precipitation_depth": "rain",
        }
    )
    np.testing.assert_array_equal(reference[list(COLUMNS)], week.data)
    ours = load_weather(tmp_path / "new folder" / "w.epw").data
    np.testing.assert_array_equal(reference[list(COLUMNS)], ours)
    assert list(reference.index.tz_localize(None)) == list(week.data.index) == list(ours.index)
    assert (site["latitude"], site["longitude"], site["TZ"]) == (35.52, 24.07, 2)


def test_notes_and_synthetic_survive(load_text, week):
    noted = replace(
        week, notes=(*week.notes, "One, with; marks."), site=replace(week.site, name="A,\nB")
    )
    again = load_text(epw_text(noted))
    assert (again.synthetic, again.notes, again.site.name) == (True, noted.notes, "A B")
    assert not load_text(epw_text(replace(week, synthetic=False))).synthetic


@pytest.mark.parametrize(
    ("change", "encoding"),
    [
        (lambda text: text.replace("Chania", "Χανιά, Κρήτη", 1), "cp1253"),
        (lambda text: text.replace(",", ";").replace(".", ","), "utf-16"),
        (lambda text: "A title\n" + text.lower().replace("\n", ",,,\r\n\r\n"), "utf-8-sig"),
    ],
)
def test_epw_as_people_save_it(load_text, week, change, encoding):
    weather = load_text(change(epw_text(week)), encoding)
    pd.testing.assert_frame_equal(weather.data, week.data, check_index_type=False, check_freq=False)
    assert weather.site.latitude == 35.52


def test_sub_hourly_epw(load_text, week):
    lines = epw_text(week).splitlines()
    rows = [row.replace(",60,?", f",{m},?") for row in lines[8:] for m in (15, 30, 45, 60)]
    data = load_text("\n".join(lines[:8] + rows)).data
    np.testing.assert_allclose(data[["ghi", "temp_air"]], week.data[["ghi", "temp_air"]])


def test_epw_header_is_carried_over(load_text, week):
    text = epw_text(week).replace("GROUND TEMPERATURES,0", "GROUND TEMPERATURES,1,2,,,,7.5")
    text = text.replace("Yes,0,0,0", "No,26-Mar,Oct-29,0")
    lines = epw_text(load_text(text)).splitlines()
    assert lines[3:5] == [
        "GROUND TEMPERATURES,1,2,,,,7.5",
        "HOLIDAYS/DAYLIGHT SAVINGS,Yes,3/26,10/29,0",
    ]


def test_typical_year_has_no_29_february(load_text, week):
    weather = load_text(epw_text(week).replace("\n2024,3,", "\n1999,3,"))
    assert [f"{day:%Y-%m-%d}" for day in weather.data.index[72:120:24]] == [
        "2017-02-28",
        "2017-03-01",
    ]
    assert WeatherCode.LEAP_DAY_DROPPED in [note.code for note in weather.notes]


def test_whole_year_from_july_to_june(load_text, chania):
    july = 181 * 24
    rows = np.roll(np.arange(8760), -july)
    weather = load_text(epw_text(redated(chania, rows, "2021-07-01")))
    assert weather.data.index[-1] == pd.Timestamp("2022-06-30 23:00")
    np.testing.assert_array_equal(weather.whole_year().data, chania.data)


def test_whole_year_from_part_of_a_leap_year(week):
    year = week.whole_year().data
    assert len(year) == 8784
    np.testing.assert_array_equal(year.loc["2024-02-25":"2024-03-02"], week.data)
    np.testing.assert_array_equal(year.loc["2024-08-01"], week.data.iloc[:24])
    assert len(replace(week, data=week.data.iloc[:48]).whole_year().data) == 8760


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("35.52", "135.52", "latitude is 135.52"),
        ("24.07", "-24.07", "daylight comes 3.2 h before the sun"),
        ("2024,2,26,1,", "2024,2,30,1,", "line 33: month 2, day 30"),
        ("2024,2,26,1,", "2024,2,26,25,", "line 33: the hour is 25"),
        ("2024,2,26,1,60,?,", "2024,2,26,1,60,?,x", "line 33: 'x.*' in column 'temp_air'"),
        ("2024,2,26,1,60,?,", "2024,2,26,1\n", "line 33: an EPW row has 35 fields"),
    ],
)
def test_broken_epw_names_the_cause(load_text, week, old, new, words):
    with pytest.raises(InputError, match=words):
        load_text(epw_text(week).replace(old, new, 1))


def test_unknown_name():
    with pytest.raises(InputError, match="Did you mean 'chania'"):
        load_weather("hania")
