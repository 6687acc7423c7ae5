"""Store a weather year's notes in an EPW's COMMENTS 2 line, and read them back.

    roof-cosim notes: | A note. <its_code {'seed':0}> | Caveat: A warning. <its_code {}>

The text is for people. The tag after it has the code and the values, as JSON that is
percent-encoded to survive a CSV field and a spreadsheet. Files of the first two releases
have no tags.
"""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import quote, unquote

from cosim.diagnostics import Level, Note, StoredNote
from cosim.diagnostics.codes.general import GeneralCode
from cosim.diagnostics.codes.weather import WeatherCode

_PREFIX = "roof-cosim notes:"
_WARNING_MARK = "Caveat: "
_TAG = re.compile(r" <(\w+) (\{[^<>]*\})>$")
_UNTAGGED_SYNTHETIC = re.compile(
    r"Synthetic weather, generated from monthly normals with seed (\d{1,10})\. No hour of it"
)


def notes_comment(notes: Iterable[Note]) -> str:
    """The text of the COMMENTS 2 line that stores these notes."""
    return " | ".join([_PREFIX, *map(_encode, notes)])


def read_notes_comment(comment: str) -> list[Note] | None:
    """The notes in a COMMENTS 2 line, or None if another program wrote the line."""
    if not comment.casefold().startswith(_PREFIX):
        return None
    entries = map(str.strip, comment[len(_PREFIX) :].split("|"))
    return [_decode(entry) for entry in entries if entry]


def _encode(note: Note) -> str:
    text = (_WARNING_MARK if note.is_warning else "") + note.replace("|", "/")
    if isinstance(note.code, GeneralCode):
        return text
    values = json.dumps(note.stored()["values"], separators=(",", ":"))
    encoded = quote(values, safe='{}[]:,"/').replace('"', "'")
    return f"{text} <{note.code} {encoded}>"


def _decode(entry: str) -> Note:
    is_warning, text = entry.startswith(_WARNING_MARK), entry.removeprefix(_WARNING_MARK)
    if tag := _TAG.search(text):
        text, level = text[: tag.start()], Level.WARNING if is_warning else Level.NOTE
        # A damaged tag loses the code, but not the text or the level.
        with suppress(ValueError, TypeError, LookupError, AttributeError, RecursionError):
            values = json.loads(unquote(tag[2].replace("'", '"')))
            stored = StoredNote(code=tag[1], level=level, key="", values=values, text=text)
            note = Note.from_stored(stored)
            return Note(note.code, **note.values)  # wording it again also checks the values
    elif synthetic := _UNTAGGED_SYNTHETIC.match(text):
        return Note(WeatherCode.SYNTHETIC_WEATHER, seed=int(synthetic[1]))
    return Note.uncoded(text, is_warning)
