"""Damaged files of every format are read soundly or refused. FUZZ_ROUNDS sets how many."""

import io
import os
import random
import re
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import pvlib
import pytest

from cosim.errors import InputError
from cosim.weather import epw_text
from cosim.weather.limits import LIMITS
from tests.io.weather import synthetic_files
from tests.io.weather.synthetic_files import FILES, zipped

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "5"))
JUNK = [
    *(b"", b",", b";", b" ", b"\n", b'"', b"\0", b"\xff", b"x", b"-", b".", b":", b"{", b"(", b"#"),
    *(b"0", b"1", b"13", b"24", b"60", b"99", b"-1", b"-999", b"9999", b"0.5", b"1e308", b"nan"),
    *(b"inf", b"9" * 400, b"1800", b"2200", b"null", b"[]", b"+14:00", "²".encode(), "٣".encode()),
]
# Each logger's headings, its row, and its step [min].
LOGS = {
    "campbell": (
        '"TOA5","Roof","CR1000"\n"TIMESTAMP","AirTC_Avg","SlrMJ_Tot","WS_ms_Avg","Rain_mm_Tot"\n'
        '"TS","Deg C","MJ/m^2","meters/second","mm"\n"","Avg","Tot","Avg","Tot"\n',
        '"{t}",{r.air},0.{r.ghi:03.0f},5,{r.rain}',
        20,
    ),
    "hobo": (
        '"Plot Title: Roof"\n"#","Date Time, GMT+01:00","Temp, °C (LGR S/N: 1)",'
        '"Solar Radiation, W/m² (LGR S/N: 1)","Day rain, mm (LGR S/N: 1)"\n',
        "{n},{t:%m/%d/%y %I:%M:%S %p},{r.air},{r.ghi},{t.hour}",
        30,
    ),
    "davis": (
        "\t\tTemp\tOut\tDew\tWind\tWind\tSolar\t\n"
        "Date\tTime\tOut\tHum\tPt.\tSpeed\tDir\tRad.\tRain\n",
        "{t:%d/%m/%y}\t{t:%H:%M}\t{r.air}\t60\t9\t8.0\tNW\t{r.ghi}\t{r.rain}",
        60,
    ),
}


def log(head, row, minutes):
    return head + synthetic_files.rows(row, synthetic_files.weather(minutes=minutes))


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice(list(files))
        return zipped(files | {name: damaged(files[name], rng)})
    for _ in range(rng.choice([1, 1, 2, 4])):
        lines = data.split(b"\n")
        # Headers are short, and decide most.
        row = min(rng.randrange(rng.choice([3, 12, len(lines)])), len(lines) - 1)
        cells = re.split(rb"([,;:= ]+)", lines[row])
        at, kind = rng.randrange(len(cells)), rng.randrange(8)
        if kind < 3:
            lines[row] = b"".join([*cells[:at], rng.choice(JUNK), *cells[at + 1 :]])
        elif kind == 3 and cells[at]:  # in every row
            junk = rng.choice(JUNK)
            lines[row:] = [line.replace(cells[at], junk, 1) for line in lines[row:]]
        elif kind == 4:
            del lines[row : row + rng.choice([1, 1, 30, 10**6])]
        elif kind == 5:
            lines.insert(rng.randrange(len(lines)), lines[row])
        elif kind == 6:
            lines[row:] = lines[row:][:: rng.choice([-1, 2, 25])]
        else:
            cut = rng.randrange(len(lines[row]) + 1)
            lines[row] = lines[row][:cut] + rng.choice(JUNK) + lines[row][cut + rng.randrange(3) :]
        data = b"\n".join(lines)
    return data


@pytest.fixture
def samples(pvgis_rows, pvgis_json):
    def head(name, lines):
        text = (Path(pvlib.__file__).parent / "data" / name).read_text(encoding="ascii")
        return "\n".join(text.splitlines()[:lines])

    facts = "Latitude (decimal degrees): 45\nLongitude (decimal degrees): 8\nElevation (m): 6\n"
    two_days = pvgis_json[: pvgis_json.index(', {"time(UTC)": "20180103')]
    logs = {name: (partial(log, *form), synthetic_files.PLACE) for name, form in LOGS.items()}
    return (
        FILES
        | logs
        | {
            "full tmy3": (lambda: head("723170TYA.CSV", 50), {}),
            "tmy2": (lambda: head("12839.tm2", 49), {}),
            "pvgis": (lambda: facts + pvgis_rows[:48].to_csv(index=False), {}),
            "pvgis json": (lambda: two_days.replace("}, ", "},\n") + "]}}", {}),
        }
    )


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", [*FILES, *LOGS, "full tmy3", "tmy2", "pvgis", "pvgis json"])
def test_a_damaged_file_is_read_soundly_or_refused(load_text, samples, name):
    make, options = samples[name]
    content = make()
    if name in LOGS:  # the others are read whole in their own tests
        assert len(load_text(content, **options).data) == 72
    content = content if isinstance(content, bytes) else content.encode()
    for seed in range(ROUNDS * (4 if name == "epw" else 1)):
        try:
            weather = load_text(damaged(content, random.Random(f"{name} {seed}")), **options)
        except InputError as error:
            message = str(error)
        else:
            message, data = "", weather.data
            assert len(data) % 24 == 0
            assert np.isfinite(data).all(axis=None)
            assert (data["dhi"] <= data["ghi"]).all()
            assert all(data[key].between(*LIMITS[key][:2]).all() for key in LIMITS)
            assert epw_text(weather).count("\n") == len(data) + 8
        assert len(message) < 2500
