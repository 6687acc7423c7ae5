"""A case's tables after a spreadsheet has saved them again."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import cosim

QUICK = {"building.engine": "mock", "simulation.link": "direct", "output.report": False}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    values = {
        "simulation.start": "07-01",
        "simulation.end": "07-03",
        "array.cooling": ["none", "pcm"],
    }
    study = cosim.load_study(values=QUICK | values)
    return cosim.run_study(study, tmp_path_factory.mktemp("results"), jobs=1)


@pytest.fixture
def resave(ran, tmp_path):
    """Change a table of the PCM's case in a copy of the folder, and open that."""

    def resave(name, change, encoding="utf-8"):
        case, folder = ran.summary["case"][1], shutil.copytree(ran.folder, tmp_path / "copy")
        path = folder / "cases" / case / name
        path.write_text(change(path.read_text("utf-8")), encoding, newline="\r\n")
        return cosim.open_results(folder), case

    return resave


def german(text):
    return text.replace(",", ";").replace(".", ",")


def dates(form):
    return lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)T(\d\d:\d\d):00\+02:00", form, text)


def reordered(text):
    names, *rows = text.splitlines()
    return "\n".join([names, *sorted(rows, key=lambda row: row.split(",")[3])])


FORMS = {
    "semicolons": (german, "utf-8-sig"),
    "unicode text": (lambda text: text.replace(",", "\t"), "utf-16"),
    "german dates": (lambda text: dates(r"\3.\2.\1 \4")(german(text)), "cp1252"),
    "american dates": (dates(r"\2/\3/\1 \4"), "utf-8"),
    "british dates": (dates(r"\3/\2/\1 \4"), "utf-8"),
    "remarks": (lambda text: text.replace("\n", ",seen\n").replace("seen", "Remark", 1), "utf-8"),
    "four decimals": (lambda text: re.sub(r"(\.\d{4})\d+", r"\1", text), "utf-8"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_time_series_reads_as_before(ran, resave, form):
    results, case = resave("timeseries.csv", *FORMS[form])
    pd.testing.assert_frame_equal(results.timeseries(case), ran.timeseries(case), atol=1e-4)
    pd.testing.assert_frame_equal(results.comparison, ran.comparison, atol=1e-4)


@pytest.mark.parametrize("form", ["semicolons", "unicode text"])
def test_the_months_read_as_before(ran, resave, form):
    results, case = resave("monthly.csv", *FORMS[form])
    pd.testing.assert_frame_equal(results.monthly(case), ran.monthly(case), check_dtype=False)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("timeseries", lambda text: text.replace(".", ""), "adds up to"),
        (
            "timeseries",
            lambda text: text.replace("temp_cell", "Zelle"),
            "the column temp_cell",
        ),
        ("timeseries", lambda text: text[: text.index("2017-07-03T11")], "59 rows"),
        ("timeseries", reordered, "in their order"),
        ("timeseries", lambda text: "", "no rows"),
        ("monthly", lambda text: text.replace(".", ""), "adds up to"),
        ("monthly", lambda text: text.replace("\n7,", "\nJuli,"), "the column month"),
    ],
)
def test_what_is_lost_is_named_with_the_way_to_restore_it(resave, name, change, message):
    results, case = resave(f"{name}.csv", change)
    with pytest.raises(
        cosim.InputError, match=rf"{name}\.csv has been changed.*{message}.*repeat the"
    ):
        getattr(results, name)(case)


def test_a_folder_of_format_1_still_gives_its_report(cli):
    shutil.copytree(Path(__file__).parents[1] / "promises/stored/format-1", "old")
    for path in Path("old/cases").glob("*/*.csv"):
        path.write_text(german(path.read_text("utf-8")), "utf-8")
    assert cli("report", "old").status == 0
