"""Damaged tables, from a seed. The only outcomes are a right reading and an InputError."""

import random
from contextlib import nullcontext, suppress

import numpy as np
import pandas as pd
import pytest

from cosim.errors import InputError
from cosim.io.loads_and_prices import read_load, read_prices
from cosim.io.measurements import read_measurements
from cosim.io.tables.table import read_table
from cosim.io.weather.data_logger import read_logger
from cosim.scenario.tariff import LoadFile, PriceFile
from cosim.scenario.weather_file import WeatherFileSection
from cosim.weather.clock_alignment import infer_time_label

SITE = WeatherFileSection(
    latitude=35.5, longitude=24.1, elevation_m=0, utc_offset_h=2, time_label="end"
)
HOURS = pd.date_range("2024-01-13", periods=24, freq="h", tz="Etc/GMT-2")
CLOCKS = [
    {"time": "%Y-%m-%d %H:%M:%S"},
    {"Timestamp": "%Y-%m-%dT%H:%M+02:00"},
    {"Date Time, GMT+02:00": "%m/%d/%y %I:%M:%S %p"},
    {"Datum": "%d.%m.%Y", "Uhrzeit": "%H:%M"},
    {"Date": "%d-%b-%Y", "Hour": "%H", "Minute": "%M"},
    {"stamp": "%Y%m%d%H%M"},
    {"Year": "%Y", "DOY": "%j", "HHMM": "%H%M"},
    {"YY": "%y", "MM": "%m", "DD": "%d", "hh": "%H", "mm": "%M"},
]
# Each heading, its unit, and that unit's value for a value of ours.
FIELDS = {
    "temp_air": ("Air temp", "°F", lambda x: x * 1.8 + 32),
    "ghi": ("GHI", "kW/m²", lambda x: x / 1000),
    "wind_speed": ("Wind speed", "km/h", lambda x: x * 3.6),
    "poa_global": ("POA", "W/m2", lambda x: x),
    "temp_module": ("Module temp", "K", lambda x: x + 273.15),
    "load": ("Load", "kW", lambda x: x),
}
PIECES = [
    *'0129,;:./-+"#| \t\n\r\0eTZ(%°\ufeff\x1c٣²',
    *[
        "24:00",
        "1e999",
        "nan",
        "-9999",
        "9" * 30,
        "PM",
        "UTC+99",
        " - ",
        "Feb",
        "0001",
        "\n\n",
        "NW",
    ],
]


def some_log(chance):
    """A log in some dialect: its lines, its encoding, its first line of values, and the truth."""
    step = chance.choice(["10min", "30min", "h"])
    times = pd.date_range(f"{chance.randint(1995, 2029)}-01-13 01:00", periods=30, freq=step)
    truth = pd.DataFrame({key: [chance.uniform(1, 30) for _ in times] for key in FIELDS}, times)
    delimiter, mark = chance.choice([",.", ";,", ";.", "\t.", "\t,", "|."])
    form = chance.choice(["{} ({})", "{} [{}]", "{}_{}_Avg", "{}, {}", "{}"])
    columns = [[n, "", *times.strftime(code)] for n, code in chance.choice(CLOCKS).items()]
    for key in chance.sample(list(FIELDS), len(FIELDS)):
        name, unit, theirs = FIELDS[key]
        cells = [f"{theirs(value):.7f}".replace(".", mark) for value in truth[key]]
        columns.append([form.format(name, unit), unit, *cells])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if form != "{}":
        del rows[1]
    quote = chance.random() < 0.3
    lines = [
        delimiter.join(f'"{c}"' if quote or delimiter in c else c for c in row) for row in rows
    ]
    lines = chance.choice([[], ["Roof 2"], ['"Plot Title: Roof"', ""]]) + lines
    return lines, chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]), len(lines) - 30, truth


def damaged(text, chance):
    at = chance.randrange(len(text) + 1)
    return text[:at] + chance.choice(["", *PIECES]) + text[at + chance.choice([0, 0, 1, 1, 9]) :]


def read_rightly(path, chance):
    """A whole log is read. With one row damaged, it is refused or its other rows are right."""
    lines, encoding, first, truth = some_log(chance)
    for is_whole in (True, False):
        path.write_bytes("\r\n".join(lines).encode(encoding, "replace"))
        with nullcontext() if is_whole else suppress(InputError):
            for data in (
                read_logger(read_table(path), SITE, infer_time_label).data,
                read_measurements(path),
            ):
                data = data.set_axis(data.index.tz_localize(None))
                rows = data[~data.index.duplicated()].reindex(truth.index)
                assert len(data.columns) >= 3
                wrong = ~np.isclose(rows, truth[data.columns], atol=1e-3).all(axis=1)
                # The damaged row may take the time of another.
                assert wrong.sum() <= (0 if is_whole else 2)
        at = chance.randrange(first, len(lines))
        lines[at] = damaged(lines[at], chance)


def read_or_refuse(path, chance):
    lines, encoding, first, _ = some_log(chance)
    lines = lines[: chance.choice([first + 1, first + 3, None, None])]
    for _ in range(chance.randint(1, 6)):
        at = chance.randrange(chance.choice([first + 1, len(lines)]))
        lines[at] = damaged(lines[at], chance) if chance.random() < 0.9 else chance.choice(lines)
    data = bytearray("\n".join(lines).encode(encoding, "replace"))
    if data and chance.random() < 0.2:
        data[chance.randrange(len(data))] = chance.randrange(256)
    path.write_bytes(data)
    for read in (
        lambda: read_logger(read_table(path), SITE, infer_time_label),
        lambda: read_measurements(path),
        lambda: read_load(LoadFile(path=str(path)), HOURS),
        lambda: read_prices(PriceFile(path=str(path), column="Load"), HOURS, "price_file"),
    ):
        with suppress(InputError):
            read()


@pytest.mark.parametrize("check", [read_rightly, read_or_refuse])
def test_damaged_tables(tmp_path, check):
    for seed in range(40):
        check(tmp_path / f"seed-{seed}.csv", random.Random(seed))
