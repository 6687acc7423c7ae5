"""Load and price files, generated so that every hour's value is known."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError
from cosim.io.loads_and_prices import read_load, read_prices
from cosim.scenario.tariff import LoadFile, PriceFile

SITE = "Etc/GMT-2"  # UTC+2


def year(start="2017-01-01", step="h", years=1):
    first = pd.Timestamp(start, tz=SITE)
    return pd.date_range(first, first + pd.DateOffset(years=years), freq=step, inclusive="left")


HOURS = year()
QUARTERS = year(step="15min")


def kw(times):
    """A load that differs between neighbouring hours and days."""
    return (1 + times.hour * 7 % 24 + times.day / 100 + times.month * 2).to_numpy()


def weekly(times):
    return (1 + times.hour * 7 % 24 + 30.0 * times.day_of_week).to_numpy()


def text(times, zone=SITE, form="%Y-%m-%d %H:%M"):
    return times.tz_convert(zone).strftime(form)


@pytest.fixture
def write(tmp_path):
    def write(columns, **csv):
        pd.DataFrame(columns).to_csv(tmp_path / "file.csv", index=False, **csv)
        return str(tmp_path / "file.csv")

    return write


def load(path, hours=HOURS, **options):
    values, notes = read_load(LoadFile(path=path, **options), hours)
    return values, {note.code: note.values for note in notes}


def prices(path, **options):
    values, notes = read_prices(PriceFile(path=path, **options), HOURS, "export_price_file")
    return values, {note.code: note.values for note in notes}


def same(values, expected):
    np.testing.assert_allclose(values, expected, atol=1e-6)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("Load (kW)", 1),
        ("load_w", 1000),
        ("Power [MW]", 1e-3),
        ("EnergyKWh", 0.25),
        ("Load K Wh", 0.25),
        ("Use in watt-hours", 250),
        ("Flow (kWh/h)", 1),
        ("KWH/hh (per half hour)", 0.25),
        ("MV Meter Wh", 250),
        ("Electricity:Facility [J](TimeStep)", 9e5),
    ],
)
def test_units_of_load(write, heading, factor):
    values, notes = load(write({"time": text(QUARTERS), heading: kw(QUARTERS) * factor}))
    same(values, kw(HOURS))
    read = notes[TableCode.LOAD_READ]
    assert (read["file"], read["column"], read["days"]) == ("file.csv", heading, 365)
    assert (read["energy_kwh"], read["peak_kw"]) == pytest.approx((kw(HOURS).sum(), 48.31))


def test_fine_rows_need_a_unit(write):
    path = write({"time": text(QUARTERS), "load": kw(QUARTERS)})
    with pytest.raises(InputError, match=r"Set load_file\.unit"):
        load(path)
    same(load(path, unit="kwh")[0], 4 * kw(HOURS))


@pytest.mark.parametrize("heading", ["Load (kVA)", "Use (kWh/m2)", "Price (EUR/MWh)"])
def test_other_quantities_are_no_load(write, heading):
    with pytest.raises(InputError, match=r"load_file\.unit"):
        load(write({"time": text(HOURS), heading: kw(HOURS)}))


def test_energy_whose_step_changes(write):
    times = HOURS[HOURS.month < 10].append(QUARTERS[QUARTERS.month >= 10])
    energy = kw(times) * np.where(times.month < 10, 1, 0.25)
    same(load(write({"time": text(times), "kWh": energy}))[0], kw(HOURS))


def test_running_total(write):
    total = 5000 + np.r_[0, kw(HOURS).cumsum()[:-1]]
    total[4000:4010] = 0
    values, notes = load(write({"time": text(HOURS), "Reading (kWh)": total}))
    same(values[:3990], kw(HOURS)[:3990])
    assert values.max() < 49 and TableCode.LOAD_IS_METER_READING in notes
    with pytest.raises(InputError, match="running total"):
        load(write({"time": text(HOURS), "Reading (kW)": total}))
    daily = kw(HOURS).reshape(-1, 24).cumsum(axis=1).ravel()
    with pytest.raises(InputError, match="running total"):
        load(write({"time": text(HOURS), "Today (kWh)": daily}))


def test_flat_and_negative_loads(write):
    same(load(write({"time": text(HOURS), "kWh": 3.0}))[0], 3)
    values, notes = load(write({"time": text(HOURS), "kW": kw(HOURS) - 10}))
    same(values, kw(HOURS) - 10)
    assert notes[TableCode.LOAD_NEGATIVE]["hours"] == (kw(HOURS) < 10).sum()
    with pytest.raises(InputError, match="positive numbers"):
        load(write({"time": text(HOURS), "kW": -kw(HOURS)}))


def test_choice_of_column(write):
    columns = {"meter": "643007523021086935", "time": text(HOURS), "Export (kWh)": 1.0}
    same(load(write(columns | {"Import (kWh)": kw(HOURS)}))[0], kw(HOURS))
    path = write(columns | {"A (kWh)": kw(HOURS), "B (kWh)": 2.0})
    with pytest.raises(InputError, match=r"load_file\.column to one of: 'Export.*'B \(kWh\)'"):
        load(path)
    same(load(path, column="a")[0], kw(HOURS))


ENDS = HOURS + pd.Timedelta(hours=1)
CLOCKS = {
    "offsets": {"time": HOURS.tz_convert("Europe/Berlin")},
    "UTC heading": {"Local": text(HOURS, "Europe/Athens"), "Datetime (UTC)": text(HOURS, "UTC")},
    "fixed heading": {"time (UTC-05:00)": text(HOURS, "Etc/GMT+5")},
    "fixed CET": {"time (CET)": text(HOURS, "Etc/GMT-1")},
    "changing CET": {"time (CET)": text(HOURS, "Europe/Berlin")},
    "summer time": {"time": text(HOURS, "Europe/Athens")},
    "ends": {"time": text(ENDS)},
    "ends in summer time": {"time": text(ENDS, "Europe/Athens")},
    "end before start": {"End": text(ENDS), "Start": text(HOURS)},
    "date, start and end": {
        "DATE": text(HOURS, form="%m/%d/%Y"),
        "START TIME": text(HOURS, form="%H:00"),
        "END TIME": text(HOURS, form="%H:59"),
    },
    "date and span": {
        "Date": text(HOURS, form="%d.%m.%Y"),
        "Span": text(HOURS, form="%H:00-") + text(ENDS, form="%H:00"),
    },
    "date and hour": {"Date": text(HOURS, form="%d/%m/%Y"), "Hour": HOURS.hour + 1},
    "month, day, hour": {"Month": HOURS.month, "Day": HOURS.day, "Hour": HOURS.hour},
    "EnergyPlus": {"Date/Time": [f" {t:%m/%d}  {t.hour + 1:02}:00:00" for t in HOURS]},
    "SAM": {"Time stamp": text(HOURS, form="%b %d, %I:%M %p")},
    "Unix": {"timestamp": [int(t.timestamp()) for t in HOURS]},
    "counter": {"Hour": range(1, 8761)},
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_clocks(write, clock):
    same(load(write(CLOCKS[clock] | {"x (kW)": kw(HOURS)}))[0], kw(HOURS))


def test_stated_clock(write):
    path = write({"time": text(ENDS, "America/New_York")[::-1], "kW": kw(HOURS)[::-1]})
    same(load(path, time_zone="america/new_york", time_label="end")[0], kw(HOURS))
    with pytest.raises(InputError, match=r"load_file\.time_zone: unknown time zone"):
        load(path, time_zone="Athens time")


def test_two_meters_in_one_file(write):
    with pytest.raises(InputError, match=r"line 3: .*twice"):
        load(write({"time": text(HOURS).repeat(2), "kW": np.tile([1, 2], 8760)}))


def test_one_row_twice(write):
    with pytest.raises(InputError, match="too few values"):
        load(write({"time": text(HOURS[:1]).repeat(2), "kW": 1}))


def test_daily_rows(write):
    with pytest.raises(InputError, match="24 hours apart"):
        load(write({"date": text(HOURS[::24], form="%Y-%m-%d"), "kWh": 5.0}))


@pytest.mark.parametrize("header", [False, True])
def test_bare_column(write, header):
    column = {"Electric load (kW)": kw(QUARTERS)}
    path = write(column, header=header, sep=";", decimal=",")
    same(load(path, unit=None if header else "kW")[0], kw(HOURS))
    with pytest.raises(InputError, match="8000 rows"):
        load(write({"kW": kw(HOURS)[:8000]}, header=header))


def test_table_without_names(write):
    same(load(write({"a": text(HOURS), "b": kw(HOURS)}, header=False))[0], kw(HOURS))


def test_titles_and_a_column_of_units(write, tmp_path):
    columns = {"TYPE": "Electric usage", "DATE": text(QUARTERS, form="%Y-%m-%d")}
    columns |= {"START TIME": text(QUARTERS, form="%H:%M"), "USAGE": kw(QUARTERS) * 250}
    path = write(columns | {"UNITS": "Wh", "COST": "$0.05", "NOTES": ""})
    file = tmp_path / "file.csv"
    file.write_text("Name,A. User\nAccount,1776\n\n" + file.read_text("utf-8"), "utf-8")
    same(load(path)[0], kw(HOURS))


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Ημερομηνία", "Ώρα", "Κατανάλωση (kWh)"])
    for time, value in zip(HOURS.tz_localize(None), kw(HOURS), strict=True):
        book.active.append([time.date(), time.time(), value])
    book.save(tmp_path / "load.xlsx")
    same(load(str(tmp_path / "load.xlsx"))[0], kw(HOURS))


def test_the_year_is_shifted_to_match_weekdays(write):
    times = year("2019-01-01")  # starts on a Tuesday; 2017 on a Sunday
    values, notes = load(write({"time": text(times), "kW": kw(times)}))
    same(values, np.roll(kw(times), 48))
    assert notes[TableCode.WEEKDAYS_ALIGNED]["days"] == 2


@pytest.mark.parametrize("file", ["2022-07-01", "2024-01-01", "2023-03-01", "2024-02-29"])
@pytest.mark.parametrize("simulated", ["2017-01-01", "2020-01-01", "2019-10-15"])
def test_weekdays_and_seasons_agree(write, file, simulated):
    times, hours = year(file), year(simulated)
    values, _ = load(write({"time": text(times), "kW": weekly(times) + 1000 * times.month}), hours)
    assert (values % 1000 != weekly(hours)).sum() <= 6 * 24  # the days that pass the file's ends
    middle = (hours.day > 4) & (hours.day < 25)
    same((values // 1000)[middle], hours.month[middle])


def test_leap_day_without_weekdays(write):
    leap = year("2020-01-01")
    without = leap[(leap.month != 2) | (leap.day != 29)]
    same(load(write({"kW": kw(leap)}))[0], kw(HOURS))
    path = write({"kW": kw(HOURS)})
    same(load(path, without)[0], kw(HOURS))
    same(load(path, leap)[0][59 * 24 : 60 * 24], kw(HOURS)[58 * 24 : 59 * 24])


def test_last_year_is_used(write):
    times = year("2016-01-01", years=2)
    values, notes = load(write({"time": text(times), "kW": kw(times) + 2017 - times.year}))
    same(values, kw(HOURS))
    assert notes[TableCode.LAST_YEAR_USED]["first"] == pd.Timestamp("2017-01-01")


def test_gaps(write):
    table = pd.DataFrame({"time": text(QUARTERS), "kWh": weekly(QUARTERS) / 4})
    table.loc[9000:9003, "kWh"] = -9999
    values, notes = load(write(table.drop([50, *range(4000, 4400)])))
    same(values, weekly(HOURS))
    assert notes[TableCode.HOURS_FILLED_FROM_WEEKS]["hours"] == 101
    with pytest.raises(InputError, match="no value for 761 of the 8760"):
        load(write(table[:32000]))


def test_bad_cell_names_its_line(write):
    cells = kw(HOURS).astype(str)
    cells[99] = "oops"
    with pytest.raises(InputError, match="line 101: 'oops'"):
        load(write({"time": text(HOURS), "kW": cells}))


def test_market_export_that_goes_to_quarter_hours(write):
    times = HOURS[HOURS.month < 10].append(QUARTERS[QUARTERS.month >= 10])
    ends = times[1:].append(ENDS[-1:])
    start, end = (text(t, "Europe/Brussels", "%d.%m.%Y %H:%M") for t in (times, ends))
    within = np.where(times.month < 10, 0, times.minute - 22.5)
    columns = {"MTU (CET/CEST)": start + " - " + end, "Area": "BZN|GR"}
    path = write(columns | {"Day-ahead Price [EUR/MWh]": kw(times) - 20 + within})
    values, notes = prices(path, added_per_kwh=0.05)
    same(values, (kw(HOURS) - 20) / 1000 + 0.05)
    assert notes[TableCode.PRICES_READ]["mean_per_kwh"] == pytest.approx(
        (kw(HOURS).mean() - 20) / 1000
    )


@pytest.mark.parametrize(
    ("heading", "unit", "factor"),
    [
        ("Price (EUR/MWhe)", None, 1000),
        ("price_eur_kwh", None, 1),
        ("Preis [ct/kWh]", None, 100),
        ("Rate (p/kWh)", None, 100),
        ("Τιμή (c€/kWh)", None, 100),
        ("price", None, 1),
        ("price", "cents per kWh", 100),
        ("price", "€/MWh", 1000),
    ],
)
def test_units_of_price(write, heading, unit, factor):
    path = write({"time": text(HOURS), heading: kw(HOURS) / 100 * factor})
    same(prices(path, unit=unit)[0], kw(HOURS) / 100)


@pytest.mark.parametrize("heading", ["price", "Consumption (kWh)"])
def test_implausible_prices(write, heading):
    with pytest.raises(InputError, match=r"Set export_price_file\.unit"):
        prices(write({"time": text(HOURS), heading: kw(HOURS)}))
