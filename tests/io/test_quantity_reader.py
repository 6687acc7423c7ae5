"""Names, units, compass points and running totals, which every table's reader shares."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError
from cosim.io.headings.quantities import QUANTITIES
from cosim.io.headings.units import find_unit
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.quantity_columns import QuantityColumns
from cosim.io.timeseries.quantity_reader import QuantityReader
from cosim.io.weather.data_logger import LOGGER_VARIABLES


def codes(notes):
    return [note.code for note in notes]


def read(columns, mapped=None, units=None, step="h", wanted=LOGGER_VARIABLES):
    """The values by quantity, and the warnings."""
    rows = [list(map(str, row)) for row in zip(*columns.values(), strict=True)]
    table = TextTable(Path("t.csv"), list(columns), rows, list(range(2, len(rows) + 2)))
    notes = []
    quantity_columns = QuantityColumns(table, wanted, mapped or {}, "columns.{}", notes)
    reader = QuantityReader(quantity_columns, "units.{}", units or {}, notes)
    times = pd.date_range("2024-06-01", periods=len(rows) + 1, freq=step)[1:]
    values = reader.read_all(times, [])
    quantity_columns.warn_of_unread(wanted)
    return values, [note for note in reader.notes if note.is_warning]


@pytest.mark.parametrize(
    ("heading", "key", "in_file", "expected"),
    [
        ("AirTemp_F_Avg", "temp_air", 50, 10),
        ("AirTF_Avg", "temp_air", 50, 10),
        ("Temperature (Fahrenheit)", "temp_air", 50, 10),
        ("Temp (tenths of °C)", "temp_air", 100, 10),
        ("Precip (hundredths of an inch)", "rain", 10, 2.54),
        ("Ταχύτητα ανέμου (κόμβοι)", "wind_speed", 3600, 1852),
        ("Windgeschwindigkeit (km/Std)", "wind_speed", 36, 10),
        ("tempf", "temp_air", 50, 10),
        ("Temp, °F (LGR S/N: 1, SEN S/N: 2)", "temp_air", 50, 10),
        ("Temp - ℉", "temp_air", 50, 10),
        ("Outdoor Temperature(Â°F)", "temp_air", 50, 10),
        ("T (degK)", "temp_air", 283.15, 10),
        ("Air_Temp_K", "temp_air", 10, 10),
        ("Tair", "temp_air", 283.15, 10),
        ("Lufttemperatur in 0.1 °C", "temp_air", 100, 10),
        ("TEMPERATURA DO AR - BULBO SECO, HORARIA (°C)", "temp_air", 10, 10),
        ("Dew Pt.", "temp_dew", 10, 10),
        ("RH_pct_Avg", "relative_humidity", 0.9, 0.9),
        ("WS_mph_S_WVT", "wind_speed", 10, 4.4704),
        ("windspeedmph", "wind_speed", 10, 4.4704),
        ("km/h wind speed", "wind_speed", 36, 10),
        ("Vitesse du vent [km h-1]", "wind_speed", 36, 10),
        ("Wind speed (miles/hour)", "wind_speed", 10, 4.4704),
        ("Wind speed (meters/second)", "wind_speed", 10, 10),
        ("Wind (°)", "wind_direction", 90, 90),
        ("Wind Direction, ø (LGR S/N: 1, SEN S/N: 2)", "wind_direction", 90, 90),
        ("SlrkW_Avg", "ghi", 0.5, 500),
        ("SlrMJ_Tot", "ghi", 1.8, 500),
        ("Globalstrahlung (J/cm²)", "ghi", 180, 500),
        ("Solar Radiation (W m⁻²)", "ghi", 500, 500),
        ("ghi (kJ/(h m2))", "ghi", 1800, 500),
        ("Solar Rad (Ly)", "ghi", 45, 523),
        ("SW_IN_1_1_1", "ghi", 500, 500),
        ("DIF", "dhi", 50, 50),
        ("BP_mmHg_Avg", "pressure", 750, 99_991.5),
        ("Pressure in hPa", "pressure", 1000, 1e5),
        ("PA", "pressure", 100, 1e5),
        ("p (mbar)", "pressure", 1000, 1e5),
        ("P (mm)", "rain", 0.5, 0.5),
        ("Rain_in_Tot", "rain", 0.01, 0.254),
        ("Rain (mm/60min)", "rain", 0.5, 0.5),
        ("Rain in mm", "rain", 0.5, 0.5),
        ("Precipitation (m)", "rain", 0.0005, 0.5),
        ("Precipitation (kg m-2 s-1)", "rain", 1e-4, 0.36),
    ],
)
def test_name_and_unit(heading, key, in_file, expected):
    values, _ = read({heading: [in_file]})
    assert values == {key: pytest.approx([expected])}


@pytest.mark.parametrize("quantity", QUANTITIES.values(), ids=lambda quantity: quantity.name)
def test_no_common_heading_matches_two_quantities(quantity):
    wanted = (
        LOGGER_VARIABLES
        if quantity.name in LOGGER_VARIABLES
        else ["poa_global", "temp_air", quantity.name]
    )
    for name in quantity.common_names.split(", "):
        assert list(read({name: [0]}, wanted=wanted)[0]) == [quantity.name], name


@pytest.mark.parametrize(
    "heading",
    [
        "Soil Temp (°C)",
        "Temp (module)",
        "In Temp",
        "Air temperature max",
        "Wind Gust (m/s)",
        "Wind Chill",
        "WindDir_SD1_WVT",
        "SW_OUT",
        "ghi_clearsky",
        "dni_extra",
        "POA irradiance (W/m2)",
        "Global tilted irradiance (W/m2)",
        "Solar radiation (lux)",
        "Solar radiation (MJ/m2/day)",
        "Humidity (g/m3)",
        "Rain 24h",
        "T",
    ],
)
def test_other_things_are_not_taken(heading):
    assert read({heading: [1]})[0] == {}


def test_an_unread_column_that_may_hold_a_missing_variable_is_named():
    columns = {"Mast A (km/h)": [36], "Rain 24h": [1], "Gust (km/h)": [50]}
    values, warnings = read(columns)
    assert not values and codes(warnings) == [TableCode.COLUMN_NOT_READ] * 2
    named = {note.key: note.values["columns"] for note in warnings}
    assert named == {"columns.wind_speed": ("Mast A (km/h)",), "columns.rain": ("Rain 24h",)}
    values, warnings = read(columns, {"wind_speed": "mast a", "rain": ""})
    assert (values, warnings) == ({"wind_speed": pytest.approx([10])}, [])


def test_of_several_the_best_is_taken_and_a_tie_is_named():
    values, warnings = read({"Temp": [1], "Air temp": [2], "WS 80m": [3], "WS 10m": [4]})
    assert (values, warnings) == ({"temp_air": [2], "wind_speed": [4]}, [])
    values, warnings = read({"Temp 1": ["NaN"], "Temp 2": [2], "Temp 3": [3]})
    assert values == {"temp_air": [2]} and warnings[0].values["others"] == ("Temp 3",)
    assert codes(read({"Irradiance": [500]})[1]) == [TableCode.IRRADIANCE_ASSUMED_HORIZONTAL]


def test_only_a_guessed_column_is_left_out_for_a_bad_cell():
    values, warnings = read({"Precip": [0, "T"]})
    assert not values and warnings[0].code is TableCode.COLUMN_UNREADABLE
    assert "t.csv, line 3: 'T'" in warnings[0].values["error"]
    with pytest.raises(InputError, match="line 3"):
        read({"rain": [0, "T"]})


@pytest.mark.parametrize("heading", ["wind_speed (Bft)", "wind_speed (km/day)", "wind_speed_Bft"])
def test_an_unknown_unit_is_refused(heading):
    with pytest.raises(InputError, match=r"not a known unit.*units\.wind_speed to one of: m/s"):
        read({heading: [3]}, {"wind_speed": heading})


def test_units_in_the_cells_and_beside_other_units():
    values, warnings = read({"Temperature": ["50.0 °F", "--"], "Speed": [10, 10]})
    np.testing.assert_allclose(values["temp_air"], [10, np.nan])
    assert [(n.code, n.values["column"]) for n in warnings] == [
        (TableCode.METRIC_BESIDE_US_UNITS, "Speed")
    ]


@pytest.mark.parametrize(
    "points",
    [
        ["NW", "ene", "---", "South", "Calm"],
        ["NW", "ONO", "", "S", "VRB"],  # German
        ["NO", "ENE", "", "S", ""],  # French and Spanish
        ["ΒΔ", "ΑΒΑ", "", "Ν", ""],
    ],
)
def test_compass_points(points):
    directions = read({"Wind": points})[0]["wind_direction"]
    np.testing.assert_array_equal(directions, [315, 67.5, np.nan, 180, np.nan])


def showers(step):
    """Ten days of rain in each row, and the rows' times."""
    times = pd.date_range("2024-06-01", "2024-06-11", freq=step, inclusive="right")
    rng = np.random.default_rng(1)
    wet = np.convolve(rng.random(len(times)) < 0.04, np.ones(5), "same") > 0
    return pd.Series(wet * rng.integers(0, 9, len(times)) * 0.2, times).shift(1).fillna(0)


def restarting(rain, period, hours=0):
    return rain.groupby((rain.index - pd.Timedelta(hours=hours, seconds=1)).floor(period)).cumsum()


@pytest.mark.parametrize("step", ["h", "10min"])
@pytest.mark.parametrize(
    "logged",
    [
        lambda rain: rain,
        lambda rain: 233 + rain.cumsum(),
        lambda rain: restarting(rain, "D"),
        lambda rain: restarting(rain, "D", hours=9),
        lambda rain: restarting(rain, "h"),
    ],
    ids=["each row", "runs on", "daily", "daily at nine", "hourly"],
)
def test_running_totals(step, logged):
    rain = showers(step)
    values, warnings = read({"rain": logged(rain).round(1)}, step=step)
    np.testing.assert_allclose(values["rain"], rain, atol=1e-9)
    assert (TableCode.RUNNING_TOTAL_DETECTED in codes(warnings)) == (
        not np.allclose(logged(rain), rain)
    )


def test_a_counter_with_dropouts_and_in_a_dry_spell():
    counter = [233.0] * 30 + [0, 0, -9999, 999.9] + [233.0] * 20 + [235.0] * 30
    assert np.nansum(read({"rain": counter})[0]["rain"]) == 2
    assert read({"rain": [233.0] * 48})[0]["rain"].sum() == 0
    assert read({"rain": [2.0] * 48}, units={"rain": "mm per row"})[0]["rain"].sum() == 96
    assert read({"rain": [0, 1, 3]}, units={"rain": "total"})[0]["rain"].sum() == 3


def test_a_days_rain_spread_over_its_hours_is_no_counter():
    spread = np.repeat([0, 0.2, 0.5, 0, 0.1, 0], 24)
    np.testing.assert_array_equal(read({"rain": spread})[0]["rain"], spread)


def test_sunshine_that_adds_up_through_the_day():
    sun = np.tile(np.sin(np.linspace(-np.pi / 2, 1.5 * np.pi, 24)).clip(0) * 800, 5)
    for logged in (sun, sun.reshape(5, 24).cumsum(axis=1).ravel()):
        np.testing.assert_allclose(read({"ghi (Wh/m2)": logged})[0]["ghi"], sun, atol=1e-6)


@pytest.mark.parametrize(
    ("step", "period", "hours"), [("10min", "h", 0), ("30min", "h", 0), ("h", "D", 9)]
)
def test_one_shower_on_a_counter_is_counted_or_gets_a_warning(step, period, hours):
    rain = 0 * showers(step)
    rain["2024-06-02 06:01":"2024-06-02 07:30"] = 1.5
    values, warnings = read({"rain": restarting(rain, period, hours)}, step=step)
    assert values["rain"].sum() == rain.sum() or TableCode.RUNNING_TOTAL_POSSIBLE in codes(warnings)


def test_a_gauge_is_read_or_named():
    assert read({"Ramount_Tot": [0, 0.2]})[0]["rain"].sum() == 0.2
    [warning] = read({"TE525_Tot (mm)": [0, 0.2]})[1]
    assert (warning.code, warning.values["variable"]) == (TableCode.COLUMN_NOT_READ, "rain")
    others = ["Snow (mm)", "ETo_mm", "Time (HH:MM)", "MM", "BP_mmHg_Avg", "Leaf wetness"]
    values, warnings = read({name: [1, 2] for name in others})
    assert "rain" not in values
    assert "rain" not in [warning.values.get("variable") for warning in warnings]


@pytest.mark.parametrize(
    ("name", "peak", "has_warning"),
    [("ghi", 3.2, True), ("Slr_Tot", 500, True), ("ghi", 500, False), ("ghi (W/m2)", 3.2, False)],
)
def test_irradiance_with_no_unit_may_be_an_irradiation(name, peak, has_warning):
    warnings = read({name: [0, peak, 0]}, step="10min")[1]
    assert ("units.ghi" in [note.key for note in warnings]) == has_warning


def test_every_listed_spelling_of_a_unit_is_found():
    for kind in {quantity.units for quantity in QUANTITIES.values()}:
        for unit in kind:
            for spelling in (unit.name, *unit.aliases.split()):
                assert find_unit(spelling, kind).unit == unit, spelling


@pytest.mark.parametrize(
    "name",
    [
        "Wind speed (miles)",
        "Wind speed km/day",
        "wind speed x10",
        'Rain (")',
        "Rain (tips)",
        "Wind speed (ft/min)",
        "Wind speed 2 min (mph)",
        "Ταχύτητα ανέμου (Μποφόρ)",
    ],
)
def test_an_unknown_unit_is_never_taken_in_silence(name):
    values = read({name: [0, 1]})[1][0].values
    assert name in values.get("columns", [values.get("column")])
    assert not read({"Wind speed (avg at 10 m)": [0, 1]})[1]
