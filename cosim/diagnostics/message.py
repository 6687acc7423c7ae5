"""What a code declares: its level, its scenario key and its sentences."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Self

from cosim.diagnostics.templates import placeholders


class Level(StrEnum):
    """Whether a finding is a note or a warning."""

    NOTE = "note"
    """Says what was assumed, repaired or derived."""
    WARNING = "warning"
    """Can change the answer. It is shown first, and never left out."""


@dataclass(frozen=True)
class Message:
    """The wording of one code. All four texts are templates: see `templates.py`."""

    code: str
    """Stored in results and tested by users' programs, so it never changes once released."""
    level: Level
    text: str
    """What was found."""
    hint: str = ""
    """What the engineer can do about it, with keys and commands. A client doesn't see it."""
    key: str = ""
    """The scenario key that it concerns, if there is one."""
    client: str = ""
    """What the report tells a client instead of `text`, where that names keys, columns or files."""
    is_clause: bool = False
    """Whether it is only ever part of another note's sentence."""

    @cached_property
    def value_names(self) -> frozenset[str]:
        """The values that a note with this code must be given."""
        return frozenset().union(*map(placeholders, (self.text, self.hint, self.key, self.client)))


def note(code: str, text: str, *, hint: str = "", key: str = "", client: str = "") -> Message:
    """Declare a note: something that was assumed, repaired or derived."""
    return Message(code, Level.NOTE, text, hint, key, client)


def warning(code: str, text: str, *, hint: str = "", key: str = "", client: str = "") -> Message:
    """Declare a warning: something that can change the answer."""
    return Message(code, Level.WARNING, text, hint, key, client)


def clause(code: str, text: str, *, key: str = "", client: str = "") -> Message:
    """Declare a part of a sentence, which other notes take as a value."""
    return Message(code, Level.NOTE, text, key=key, client=client, is_clause=True)


class Code(StrEnum):
    """The base of the enumerations in `codes/`. A member equals its code as a string."""

    message: Message

    def __new__(cls, message: Message) -> Self:
        member = str.__new__(cls, message.code)
        member._value_ = message.code
        member.message = message
        return member
