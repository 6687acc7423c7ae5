"""TRNSYS itself can't be run here: a deck is parsed, and a component is driven as it would be."""

import re
import runpy

import numpy as np
import pandas as pd
import pytest

from cosim import InputError
from cosim.diagnostics import Note
from cosim.diagnostics.codes.export import ExportCode
from cosim.simulation.case import assemble_case
from cosim.simulation.exports import standalone_array
from cosim.simulation.exports.trnsys_array_deck import export_trnsys

UNIT = (
    r"UNIT (\d+) TYPE (\d+) \w+\nPARAMETERS (\d+)\n([-\d.e\n]+)(?:INPUTS (\d+)\n([\d,\n]+\n)(.*))?"
)


@pytest.fixture
def exported(scenario, tmp_path):
    return export_trnsys(scenario(array__cooling="pcm", array__azimuth=150), tmp_path / "deck")


def test_an_independent_parser_reads_the_deck(exported, trnsystor):
    deck = trnsystor.Deck.read_file(exported[0], proforma_root=exported[0].parent)
    simulation = deck.control_cards.simulation
    assert [float(simulation.start), float(simulation.stop)] == [190 * 24, 193 * 24]
    assert simulation.step.equals_to == "1/6"
    units = {model.unit_number: model.name for model in deck.models}
    assert units == {2: "Weather", 3: "CosimResults", 4: "Array", 5: "Printer"}


def test_the_deck_counts_its_values_and_finds_its_files(exported, days):
    text = exported[0].read_text(encoding="utf-8")
    units = re.findall(UNIT, text)
    assert [unit[1] for unit in units] == ["15", "9", "103", "25"]
    for _, _, count, parameters, inputs, sources, initial in units:
        assert len(parameters.split()) == int(count)
        assert len(sources.split()) == len(initial.split()) == int(inputs or 0)
    assert units[0][3].split()[-2:] == ["30", "-30"]  # east of south is negative
    assert re.findall(r'ASSIGN "(.*)"', text)[:2] == [path.name for path in exported[1:3]]
    expected = days(array__cooling="pcm", array__azimuth=150).timeseries["temp_cell"]
    np.testing.assert_allclose(pd.read_csv(exported[2], sep=" ")["temp_cell"], expected, atol=1e-3)


def test_the_reader_gives_each_row_in_its_own_hour(exported, days):
    """By Type 9's proforma, only modes 3 and 6 take no first row of initial values."""
    text = exported[0].read_text(encoding="utf-8")
    mode, header, _, interval_h = map(int, re.findall(UNIT, text)[1][3].split()[:4])
    start_h, stop_h = map(int, re.search(r"SIMULATION (\d+) (\d+)", text).groups())
    first_ends_h = (start_h if mode <= 3 else 0) + (interval_h if mode in (3, 6) else 0)
    rows = np.loadtxt(exported[2], skiprows=header)
    ends_h = first_ends_h + interval_h * np.arange(len(rows))
    assert ends_h[-1] == stop_h
    expected = days(array__cooling="pcm", array__azimuth=150).timeseries["poa_global"]
    expected.index = 24 * (expected.index.day_of_year - 1) + expected.index.hour + 1
    np.testing.assert_allclose(rows[:, 2], expected[ends_h], atol=1e-3)


def test_a_name_can_not_add_to_the_deck(scenario, tmp_path):
    hostile = 'x"; END\nUNIT 9 TYPE 1 Extra'
    deck, *others = export_trnsys(scenario(title=hostile), tmp_path / "a b;UNIT 9.dck")
    assert "UNIT 9" not in deck.read_text(encoding="utf-8")
    assert all(re.fullmatch(r"\w+\.\w+", path.name) for path in others)


def test_the_component_commits_only_at_the_end_of_a_step(exported, scenario):
    module = runpy.run_path(str(exported[3]))
    unit_data = {"inputs": [0, 25, 2, 30], "outputs": [0.0] * 5, "time": 8.0}
    data = {exported[3].stem: unit_data}
    module["Initialization"](data)
    module["StartTime"](data)
    description = standalone_array.serialize_array(
        assemble_case(scenario(array__cooling="pcm", array__azimuth=150)).array
    )
    without_iterations = standalone_array.StandaloneArray(description)
    for _ in range(12):
        unit_data["time"] += 0.25
        for kj_h_m2 in (100, 5000, 3240):  # the solver's guesses, and then its answer
            unit_data["inputs"][0] = kj_h_m2
            module["Iteration"](data)
        module["EndOfTimeStep"](data)
        *expected, flux = without_iterations.step(900, 900, 25, 2, 30)
        assert unit_data["outputs"] == pytest.approx([*expected, 3.6 * flux])
    module["LastCallOfSimulation"](data)
    assert unit_data["outputs"][3] > 0.1


@pytest.fixture
def printer(tmp_path):
    def write(hours, separator="\t", temps=None):
        temps = 30 + 20 * np.sin(hours / 24 * 2 * np.pi) if temps is None else temps
        rows = [[" TIME    ", "T_air    ", "T_roof   "]]
        rows += [
            [f" {value:+.16E}" for value in (h, 20, t)] for h, t in zip(hours, temps, strict=True)
        ]
        ending = separator * (separator == "\t") + "\r\n"
        (tmp_path / "roof.out").write_bytes(
            "".join(separator.join(r) + ending for r in rows).encode()
        )
        return {
            "building__engine": "trnsys-output",
            "trnsys__path": tmp_path / "roof.out",
            "trnsys__column": "t_roof",
        }

    return write


@pytest.mark.parametrize("separator", ["\t", " ", ","])
def test_a_printer_file_drives_the_array_one_way(days, printer, separator):
    result = days(**printer(np.arange(0, 8761.0), separator), output__timeseries_minutes=10)
    at_six = result.timeseries["temp_roof"].at_time("05:50")  # the step that ends at 06:00
    assert at_six.to_numpy() == pytest.approx(50)
    assert np.isnan(result.summary["cooling_kwh"])
    assert Note(ExportCode.ROOF_TEMPERATURE_FROM_FILE) in result.notes


def test_a_hotter_printed_roof_costs_power(days, printer):
    hours = np.arange(4400, 4700.0)
    cool, hot = (days(**printer(hours, temps=0 * hours + t)).summary["dc_kwh"] for t in (20, 60))
    assert 0.95 < hot / cool < 0.99


@pytest.mark.parametrize(
    ("hours", "temps", "pattern"),
    [
        (np.arange(100.0), None, "covers hours 0 to 99"),
        (np.arange(3.0), [300, 301, 302], "line 2.*roof temperature in °C"),
        (np.array([0, 1, 1.0]), None, "doesn't follow"),
    ],
)
def test_a_bad_printer_file_is_refused(days, printer, hours, temps, pattern):
    with pytest.raises(InputError, match=pattern):
        days(**printer(hours, temps=temps))
