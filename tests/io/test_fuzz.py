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


def some_log(rng):
    """A log in some dialect: its lines, its encoding, its first line of values, and the truth."""
    step = rng.choice(["10min", "30min", "h"])
    times = pd.date_range(f"{rng.randint(1995, 2029)}-01-13 01:00", periods=30, freq=step)
    truth = pd.DataFrame({key: [rng.uniform(1, 30) for _ in times] for key in FIELDS}, times)
    delimiter, mark = rng.choice([",.", ";,", ";.", "\t.", "\t,", "|."])
    form = rng.choice(["{} ({})", "{} [{}]", "{}_{}_Avg", "{}, {}", "{}"])
    columns = [[n, "", *times.strftime(code)] for n, code in rng.choice(CLOCKS).items()]
    for key in rng.sample(list(FIELDS), len(FIELDS)):
        name, unit, to_file_unit = FIELDS[key]
        cells = [f"{to_file_unit(value):.7f}".replace(".", mark) for value in truth[key]]
        columns.append([form.format(name, unit), unit, *cells])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if form != "{}":
        del rows[1]
    quote = rng.random() < 0.3
    lines = [
        delimiter.join(f'"{c}"' if quote or delimiter in c else c for c in row) for row in rows
    ]
    lines = rng.choice([[], ["Roof 2"], ['"Plot Title: Roof"', ""]]) + lines
    return lines, rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]), len(lines) - 30, truth


def damaged(text, rng):
    at = rng.randrange(len(text) + 1)
    return text[:at] + rng.choice(["", *PIECES]) + text[at + rng.choice([0, 0, 1, 1, 9]) :]


def read_rightly(path, rng):
    """A whole log is read. With one row damaged, it is refused or its other rows are right."""
    lines, encoding, first, truth = some_log(rng)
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
        at = rng.randrange(first, len(lines))
        lines[at] = damaged(lines[at], rng)


def read_or_refuse(path, rng):
    lines, encoding, first, _ = some_log(rng)
    lines = lines[: rng.choice([first + 1, first + 3, None, None])]
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(rng.choice([first + 1, len(lines)]))
        lines[at] = damaged(lines[at], rng) if rng.random() < 0.9 else rng.choice(lines)
    data = bytearray("\n".join(lines).encode(encoding, "replace"))
    if data and rng.random() < 0.2:
        data[rng.randrange(len(data))] = rng.randrange(256)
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
