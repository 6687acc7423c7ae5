"""A note is a string, and data too."""

import copy
import json
import pickle
from datetime import datetime
from pathlib import PurePosixPath

import numpy as np
import pytest
from pydantic import TypeAdapter

from cosim.diagnostics import Code, Note, warnings_first, warnings_in
from cosim.diagnostics import note as note_module
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.diagnostics.message import note, warning
from cosim.diagnostics.templates import fill, outline, placeholders


class Example(Code):
    GAP = note("gap", "Filled {hours} h from {start:%d %b} in {file}.")
    UNUSED = warning(
        "unused",
        "{key} is unused: {reasons:and}",
        hint="Delete it.",
        key="{key}",
        client="The {key!l} is unused: {reasons:and}",
    )
    REASON = note("reason", "array.count is 0.", client="there are no modules.")


@pytest.fixture(autouse=True)
def known(monkeypatch):
    monkeypatch.setattr(note_module, "CODES", {**note_module.CODES, **{c: c for c in Example}})


def gap():
    start = datetime(2017, 3, 4)
    return Note(Example.GAP, hours=np.int64(3), start=start, file=PurePosixPath("a.epw"))


def unused():
    return Note(Example.UNUSED, key="array.tilt", reasons=[Note(Example.REASON)])


def test_the_engineer_gets_the_keys_and_the_hint_and_the_client_neither():
    found = unused()
    assert found == "array.tilt is unused: array.count is 0. Delete it."
    assert found.for_client({"array.tilt": "tilt"}.get) == (
        "The tilt is unused: there are no modules."
    )
    assert (found.code, found.level, found.key) == ("unused", "warning", "array.tilt")


@pytest.mark.parametrize(
    "through",
    [
        lambda found: Note.from_stored(json.loads(json.dumps(found.stored()))),
        lambda found: pickle.loads(pickle.dumps(found)),
        copy.deepcopy,
        lambda found: TypeAdapter(Note).validate_json(TypeAdapter(Note).dump_json(found)),
    ],
    ids=["json", "pickle", "copy", "pydantic"],
)
@pytest.mark.parametrize("make", [gap, unused])
def test_a_note_survives_being_stored(make, through):
    before, after = make(), through(make())
    assert after.code is before.code
    assert (after, after.values) == (before, before.values)
    assert after.for_client() == before.for_client()


@pytest.mark.parametrize("change", [{"code": "retired"}, {"values": {"other": 1}}])
def test_a_note_of_another_release_keeps_its_text_and_its_level(change):
    found = Note.from_stored(unused().stored() | change)
    assert (found, found.code, found.is_warning) == (unused(), "stored_warning", True)


def test_a_note_cannot_be_changed():
    with pytest.raises(AttributeError):
        gap().code = Example.UNUSED
    with pytest.raises(TypeError):
        gap().values["hours"] = 4


def test_a_missing_or_a_spare_value_is_a_fault():
    with pytest.raises(TypeError, match="hours"):
        Note(Example.GAP, start=datetime(2017, 1, 1), file="a")
    with pytest.raises(TypeError, match="spare"):
        Note(Example.REASON, spare=1)


def test_warnings_come_first_and_each_note_once():
    assert warnings_first([gap(), unused(), gap()]) == (unused(), gap())
    assert warnings_in([gap(), unused()]) == (unused(),)


@pytest.mark.parametrize(
    ("template", "value", "text"),
    [
        ("{x:and}", ("a",), "a"),
        ("{x!q:or}", ("a", "b", "c"), "'a', 'b' or 'c'"),
        ("{x:some}", tuple("abcdefgh"), "a, b, c, d, e and 3 more"),
        ("{x:.1f}", (1.0, 2.0), "1.0, 2.0"),
        ("{x} {x:plural(hour|hours)}", 1, "1 hour"),
        ("{x:plural(is|are)}", ("a", "b"), "are"),
        ("a{x:if( of {x:g} m)}", None, "a"),
        ("{x:if(named {x}|unnamed)}", "a|b) {c}", "named a|b) {c}"),
    ],
)
def test_templates(template, value, text):
    assert fill(template, {"x": value}) == text


def test_a_template_names_the_values_inside_its_choices():
    template = "{count:plural(A roof|Roofs)}{is_named:if( {names:and})}"
    assert placeholders(template) == {"count", "is_named", "names"}
    assert outline(template) == "Roofs ‹names›"


def test_a_choice_may_hold_another():
    template = "{late:if({days} {days:plural(day|days)} late|on time)}"
    assert fill(template, {"late": True, "days": 2}) == "2 days late"
    assert fill(template, {"late": False, "days": 0}) == "on time"


@pytest.mark.parametrize("limit", [np.inf, np.nan])
def test_a_value_that_json_lacks_survives_being_stored(limit):
    made = Note(SimulationCode.PCM_ABOVE_LIMIT, limit_c=limit)
    restored = Note.from_stored(json.loads(json.dumps(made.stored(), allow_nan=False)))
    assert restored.for_client() == made.for_client()


def test_a_set_is_listed_in_order():
    made = Note(SimulationCode.MODULES_TAKE_ROOF_TILT, tilts=set("51324"))
    assert made.values["tilts"] == tuple("12345")


def test_a_note_cannot_lose_its_code():
    with pytest.raises(AttributeError):
        del Note(SimulationCode.PCM_LIMIT_UNKNOWN).code
