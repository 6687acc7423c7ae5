"""A written EPW keeps its notes with their codes, and the released format still reads."""

import ast
from dataclasses import replace
from datetime import datetime

import pytest

from cosim.diagnostics import Note
from cosim.diagnostics.codes.general import GeneralCode
from cosim.diagnostics.codes.tables import TableCode
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.io.weather.epw_notes import notes_comment, read_notes_comment
from cosim.paths import PACKAGE
from cosim.weather import epw_text
from cosim.weather.model import EpwExtras

AWKWARD = 'Θ "a", b; c|d  <e {}> 5% it\'s\t!'
NOTES = (
    Note(TableCode.COLUMN_NOT_READ, columns=[AWKWARD, "x"], variable="rain", option="columns.rain"),
    Note.uncoded("A warning of an earlier release.", is_warning=True),
    Note(WeatherCode.GAPS_FILLED, variable="ghi", hours=2, first=datetime(2017, 6, 10, 10)),
    Note(TableCode.COLUMNS_READ, columns=[Note(TableCode.COLUMN_READ, variable="ghi", column="G")]),
)


def test_notes_keep_their_codes_and_values(chania, load_text):
    week = replace(chania, data=chania.data.iloc[:168], notes=NOTES, extras=EpwExtras())
    again = load_text(epw_text(load_text(epw_text(week))))
    assert [note.stored() for note in again.notes] == [note.stored() for note in NOTES]


def test_the_released_format_keeps_its_levels():
    notes = read_notes_comment("roof-cosim notes: | Caveat: Assumed wind. | Dropped rows: 2.")
    assert notes == ["Assumed wind.", "Dropped rows: 2."]
    assert [note.code for note in notes] == [GeneralCode.STORED_WARNING, GeneralCode.STORED_NOTE]
    assert read_notes_comment("Another program's comment") is None


@pytest.mark.parametrize(
    ("old", "new"), [("clock_jump", "unknown"), (":60", ":'x'"), (":60", ":{}"), ("{'", "{")]
)
def test_a_damaged_tag_keeps_the_text_and_the_level(old, new):
    jump = Note(WeatherCode.CLOCK_JUMP, day=datetime(2017, 6, 8), minutes=60, is_later=True)
    [note] = read_notes_comment(notes_comment([jump]).replace(old, new))
    assert (note, note.code) == (jump, GeneralCode.STORED_WARNING)


def test_each_repair_is_given_the_values_of_its_message():
    """These helpers add values of their own, so the check of plain `Note` calls misses them."""
    added = {"note_hours": {"hours", "first"}, "_shift_note": {"minutes", "is_later"}}
    checked = 0
    for path in (PACKAGE / "weather").glob("*.py"):
        for call in ast.walk(ast.parse(path.read_bytes())):
            helper = isinstance(call, ast.Call) and ast.unparse(call.func).split(".")[-1]
            if helper in added and isinstance(call.args[0], ast.Attribute):
                given = added[helper] | {keyword.arg for keyword in call.keywords}
                assert given == WeatherCode[call.args[0].attr].message.value_names
                checked += 1
    assert checked
