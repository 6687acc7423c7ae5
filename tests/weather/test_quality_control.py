"""EPW headers, clocks, rain sums and the plausibility of a whole series."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from cosim.diagnostics import warnings_in
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.weather import Site, epw_text, load_weather
from cosim.weather.plausibility import plausibility_warnings
from cosim.weather.sun import HourlySun
from tests.io.weather.synthetic_files import HOUR, LATITUDE, LONGITUDE, PLACE, epw, weather

AT = f"{LATITUDE},{LONGITUDE}"


@pytest.mark.parametrize(
    "location",
    [
        f"Aachen,NW,DEU,x,105010,{AT},1,190,Cfb",
        f"Aachen,NW,DEU,x,0,{AT},1,190,12",
        f"Aachen,Orsbach,NW,DEU,x,12,{AT},1,190",
        f"Aachen,DEU,x,12,{AT},1,190",
        f"Aachen,DEU,x,12,{AT},1,190,7",
        f"Aachen,{AT},1,190",
    ],
)
def test_location_with_fields_added_or_missing(load_text, location):
    read = load_text(epw(weather(), location))
    assert read.site == Site("Aachen", LATITUDE, LONGITUDE, 1, 190)
    assert load_text(epw_text(read)).site == read.site


def test_location_with_a_decimal_comma_or_no_elevation(load_text):
    site = load_text(epw(weather(), f"A,-,-,MN8,999,{LATITUDE},73.5546,5,5,190")).site
    assert (site.utc_offset_h, site.elevation_m) == (5.5, 190)
    site = load_text(epw(weather(), f"A,-,-,x,999,{AT},1")).site
    assert site.elevation_m == pvlib.location.lookup_altitude(LATITUDE, LONGITUDE)
    with pytest.raises(InputError, match=r"LOCATION line.*weather_file.latitude"):
        load_text(epw(weather(), "Aachen,NW"))
    assert load_text(epw(weather(), "Aachen,NW"), utc_offset_h=1, **PLACE).site.name == "Aachen"


def test_epw_with_only_its_location_or_with_more_fields(load_text):
    lines = epw(weather()).splitlines()
    for changed in ([lines[0], *lines[3:]], [*lines[:3], *(f"{row},1,2" for row in lines[3:])]):
        assert list(load_text("\n".join(changed)).data["ghi"]) == list(weather()["ghi"])


@pytest.mark.parametrize("code", [0, -999, 999_999])
def test_epw_without_ghi(load_text, code):
    data = load_text(epw(weather().assign(ghi=code))).data
    np.testing.assert_allclose(data["ghi"], weather()["ghi"], atol=5)


def test_epw_in_utc(load_text):
    text = epw(weather(), f"A,-,-,x,0,{LATITUDE},{LONGITUDE + 105},8,190", shift_h=-8)
    with pytest.raises(InputError, match='time_zone = "UTC"'):
        load_text(text)
    data = load_text(text, time_zone="UTC").data
    np.testing.assert_array_equal(data[["ghi", "temp_air"]], weather()[["ghi", "air"]])


def test_a_time_zone_that_the_sun_contradicts_is_named(load_text):
    read = load_text(epw(weather()), time_zone="Asia/Tokyo")
    assert list(read.data["ghi"]) == list(weather()["ghi"])
    assert warnings_in(read.notes)[0].code is WeatherCode.TIME_ZONE_CONTRADICTS_SUN


@pytest.mark.parametrize("part", ["dni", "dhi"])
def test_a_part_computed_with_the_wrong_sun_does_not_move_ghi(load_text, part):
    truth, late = weather(days=7), weather(days=7, late_min=30)
    height = ((late["ghi"] - late["dhi"]) / late["dni"]).fillna(0)
    wrong = {
        "dhi": (truth["ghi"] - truth["dni"] * height).clip(lower=0),
        "dni": ((truth["ghi"] - truth["dhi"]) / height).where(height > 0.1, 0).clip(upper=1300),
    }
    data = load_text(epw(truth.assign(**{part: wrong[part].round()}))).data
    assert list(data["ghi"]) == list(truth["ghi"])
    high = truth["ghi"] > 200
    np.testing.assert_allclose(data[part][high], truth[part][high], atol=12)


def test_parts_an_hour_late_are_moved_by_themselves(load_text):
    truth = weather(days=7)
    late = truth.assign(**{name: np.roll(truth[name], 1) for name in ("dni", "dhi")})
    data = load_text(epw(late)).data
    np.testing.assert_allclose(data[["ghi", "dni", "dhi"]], truth[["ghi", "dni", "dhi"]], atol=0.1)


def test_ghi_off_the_sun_is_moved_though_its_parts_add_up(load_text):
    truth, early = weather(days=14), weather(days=14, late_min=30)
    height = ((truth["ghi"] - truth["dhi"]) / truth["dni"]).fillna(0)
    dni = ((early["ghi"] - early["dhi"]) / height).where(height > 0.1, 0).clip(upper=1300).round()
    data = load_text(epw(early.assign(dni=dni))).data
    np.testing.assert_allclose(data["ghi"], truth["ghi"], atol=10)  # unmoved it is 70 out
    assert list(data["temp_air"]) == list(truth["air"])


def test_a_year_in_true_solar_time(load_text):
    hours = pd.date_range("2023-01-01", periods=8760, freq="h")
    sun_fast_min = pvlib.solarposition.equation_of_time_spencer71(hours.day_of_year)
    late = pd.to_timedelta(4 * (15 - LONGITUDE) - sun_fast_min, "min")

    def irradiance(starts):
        thirds = [(starts + (part / 6 - 1) * HOUR).tz_localize("UTC") for part in (1, 3, 5)]
        suns = (pvlib.solarposition.ephemeris(utc, LATITUDE, LONGITUDE) for utc in thirds)
        return np.mean([pvlib.clearsky.haurwitz(sun["zenith"])["ghi"] for sun in suns], axis=0)

    data = pd.DataFrame({"ghi": irradiance(hours + late).round(), "air": hours.hour}, hours)
    read = load_text(epw(data.assign(dni=9999, dhi=9999, rain=0)))
    # One shift for the whole year would leave November 35 W/m² out.
    np.testing.assert_allclose(read.data["ghi"], irradiance(hours), atol=10)


def test_hours_labelled_at_their_centre_stay(load_log):
    log = weather()[["ghi", "air"]].rename(columns={"air": "temp_air"}).shift(30, freq="min")
    assert list(load_log(log, utc_offset_h=1, **PLACE).data["ghi"]) == list(log["ghi"])


def test_summer_time_is_found_in_four_days(load_text):
    truth = weather("2023-03-24", 4)
    wall = truth.copy()
    wall.iloc[51:] = truth.iloc[50:-1].to_numpy()  # 24 rows a day, so no hour is missing
    with pytest.raises(InputError, match=r"26 March.*daylight saving.*time_zone"):
        load_text(epw(wall))
    data = load_text(epw(wall), time_zone="Europe/Berlin").data
    assert list(data["ghi"]) == list(truth["ghi"])


def test_another_jump_is_named(load_text):
    truth = weather(days=14)
    jumped = pd.concat([truth[:168], weather(days=14, late_min=60)[168:]])
    [jump] = [n for n in load_text(epw(jumped)).notes if n.code is WeatherCode.CLOCK_JUMP]
    assert f"{jump.values['day']:%m-%d}" == "06-08"


@pytest.mark.parametrize(
    ("reports", "rain"),
    [
        ({6: (1, 1), 7: (2, 1), 11: (4, 6), 23: (4, 24)}, {6: 1, 7: 2, 11: 1}),
        ({8: (3, 3), 11: (6, 6)}, {6: 2, 7: 2, 8: 2}),
        ({11: (6, 6), 23: (6, 24)}, dict.fromkeys(range(6, 12), 1)),
    ],
)
def test_rain_sums_count_once(load_text, reports, rain):
    # A station with hourly depths says so in its dry hours too.
    data = weather().assign(rain=0.0, span=1 if 6 in reports else 99)
    for hour, report in reports.items():
        data.loc[data.index[hour], ["rain", "span"]] = report
    read = load_text(epw(data))
    assert list(read.data["rain"]) == [rain.get(hour, 0) for hour in range(72)]
    assert load_text(epw_text(read)).data.equals(read.data)


def test_rain_in_tenths_of_a_millimetre():
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    tenths = pvlib.iotools.read_tmy3(path)[0]["Lprecip depth (mm)"].sum()  # 8 m, in Greensboro
    assert load_weather(path).data["rain"].sum() == pytest.approx(tenths / 10, rel=0.01)


def found(data, site):
    return plausibility_warnings(site, data, HourlySun(site, data.index))


@pytest.mark.parametrize(
    ("field", "change"),
    [
        ("temp_air", lambda d: d["temp_air"] + d["ghi"] / 30),  # a module's
        ("temp_air", lambda d: np.roll(d["temp_air"], 8)),
        ("temp_air", lambda d: np.roll(d["temp_air"], 182 * 24)),
        ("relative_humidity", lambda d: d["relative_humidity"] / 100),
        ("relative_humidity", lambda d: 100),
        ("pressure", lambda d: 85_000),
        ("wind_speed", lambda d: d["wind_speed"] * 3.6 + 5),
        ("wind_speed", lambda d: d["wind_speed"] / 100),
        ("wind_direction", lambda d: np.radians(d["wind_direction"])),
        ("ghi", lambda d: d["ghi"] / 3.6),
        ("dhi", lambda d: d["ghi"]),
        ("dni", lambda d: d["ghi"] - d["dhi"]),
        ("infrared", lambda d: d["infrared"] - 280),
        ("rain", lambda d: d["rain"] * 25.4),
    ],
)
def test_an_implausible_field_is_named(chania, field, change):
    notes = found(chania.data.assign(**{field: change}), chania.site)
    assert any(note.is_warning and note.code.startswith(f"{field}_") for note in notes)


@pytest.mark.parametrize("name", ["703165TY.csv", "723170TYA.CSV", "12839.tm2"])
def test_real_years_and_their_weeks_get_no_false_warning(name):
    year = load_weather(Path(pvlib.__file__).parent / "data" / name)
    # Sand Point in Alaska has a dozen hours with over 50 mm of rain, which can't be.
    assert [note.code for note in warnings_in(year.notes)] == (
        [WeatherCode.RAIN_TOO_INTENSE] if "7031" in name else []
    )
    for first in range(0, 8760 - 168, 5 * 168):
        assert not found(year.data.iloc[first : first + 168], year.site)


def test_a_warning_stays_one_in_a_written_epw(load_text):
    read = load_text(epw(weather()).replace(",99000,", ",80000,"))
    assert (read.notes[0].code, read.notes[0].values["median_hpa"]) == (
        WeatherCode.PRESSURE_UNUSUAL,
        800,
    )
    assert warnings_in(load_text(epw_text(read)).notes) == (read.notes[0],)
