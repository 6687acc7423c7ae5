"""A note or a warning: a string for the engineer that also carries its code and its values."""

import math
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from pathlib import PurePath
from types import MappingProxyType
from typing import TYPE_CHECKING, NoReturn, Self, TypeAlias, TypedDict, cast

from cosim.diagnostics.codes import CODES
from cosim.diagnostics.codes.general import GeneralCode
from cosim.diagnostics.message import Code, Level
from cosim.diagnostics.templates import fill

if TYPE_CHECKING:
    from pydantic_core import CoreSchema

Value: TypeAlias = "str | int | float | datetime | tuple[Value, ...] | None"
"""A value that a note can hold. A `Note` is a string, so it can be part of another."""


class StoredNote(TypedDict):
    """A note as JSON holds it."""

    code: str
    level: str
    key: str
    values: dict[str, object]
    text: str


class Note(str):
    """Something that a run says beside its results. It can't be changed.

    `Note(WeatherCode.LEAP_DAY_DROPPED)` takes one keyword for each value that the code's message
    names. As a string it is the engineer's wording, with the hint.
    """

    __slots__ = ("code", "values")
    code: Code
    values: Mapping[str, Value]

    def __new__(cls, code: Code, /, **values: object) -> Self:
        message = code.message
        if values.keys() != message.value_names:
            raise TypeError(f"{code} takes {sorted(message.value_names)}, not {sorted(values)}.")
        frozen = {name: _frozen(value) for name, value in values.items()}
        text = f"{fill(message.text, frozen)} {fill(message.hint, frozen)}".rstrip()
        return cls._with_text(text, code, frozen)

    @classmethod
    def _with_text(cls, text: str, code: Code, values: Mapping[str, Value]) -> Self:
        note = str.__new__(cls, text)
        object.__setattr__(note, "code", code)
        object.__setattr__(note, "values", MappingProxyType(dict(values)))
        return note

    @property
    def level(self) -> Level:
        """The level that the code declares."""
        return self.code.message.level

    @property
    def is_warning(self) -> bool:
        """Whether the finding can change the answer."""
        return self.level is Level.WARNING

    @property
    def key(self) -> str:
        """The scenario key that it concerns, or ""."""
        return fill(self.code.message.key, self.values)

    def for_client(self, label: Callable[[str], str] = str) -> str:
        """The wording for a report's reader. `label` gives the words for a key or a column."""
        message = self.code.message
        values = {name: _for_client(value, label) for name, value in self.values.items()}
        return fill(message.client or message.text, values, label)

    def stored(self) -> StoredNote:
        """The note as plain data, for JSON."""
        values = {name: _stored_value(value) for name, value in self.values.items()}
        return StoredNote(
            code=self.code.value,
            level=self.level.value,
            key=self.key,
            values=values,
            text=str(self),
        )

    @staticmethod
    def from_stored(stored: StoredNote) -> "Note":
        """The note that `stored` came from, with the text that it had then.

        If this release lacks its code, or gives that other values or another level, it keeps its
        text and its level.
        """
        code = CODES.get(stored["code"])
        if (
            code is None
            or code.message.level != stored["level"]
            or code.message.value_names != stored["values"].keys()
        ):
            return Note.uncoded(stored["text"], is_warning=stored["level"] == Level.WARNING)
        values = {name: _restored_value(value) for name, value in stored["values"].items()}
        return Note._with_text(stored["text"], code, values)

    @staticmethod
    def uncoded(text: str, is_warning: bool) -> "Note":
        """A sentence that an earlier release stored without a code."""
        code = GeneralCode.STORED_WARNING if is_warning else GeneralCode.STORED_NOTE
        return Note(code, text=text)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A note can't be changed.")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("A note can't be changed.")

    def __reduce__(self) -> tuple[Callable[[StoredNote], "Note"], tuple[StoredNote]]:
        return Note.from_stored, (self.stored(),)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: object, handler: object) -> "CoreSchema":
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(
            lambda given: given if isinstance(given, Note) else Note.from_stored(given),
            serialization=core_schema.plain_serializer_function_ser_schema(Note.stored),
        )


def warnings_first(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Each note once, with the warnings first, and otherwise in the given order."""
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: not note.is_warning))


def warnings_in(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Those of the notes that can change the answer."""
    return tuple(note for note in notes if note.is_warning)


def _frozen(value: object) -> Value:
    """The value as an immutable one that JSON can hold."""
    if isinstance(value, Note | datetime) or value is None:
        return value
    if isinstance(value, str | PurePath):
        return str(value)
    if hasattr(value, "tolist"):  # a number or an array of numpy's
        return _frozen(value.tolist())
    if isinstance(value, int | float):
        return value
    if isinstance(value, set | frozenset):  # whose order would differ from run to run
        return tuple(sorted(map(_frozen, value), key=str))
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return tuple(map(_frozen, value))
    raise TypeError(f"A note can't hold a {type(value).__name__}.")


def _for_client(value: Value, label: Callable[[str], str]) -> Value:
    if isinstance(value, tuple):
        return tuple(_for_client(item, label) for item in value)
    return value.for_client(label) if isinstance(value, Note) else value


def _stored_value(value: Value) -> object:
    if isinstance(value, tuple):
        return [_stored_value(item) for item in value]
    if isinstance(value, datetime):
        return {"time": value.isoformat()}
    if isinstance(value, float) and not math.isfinite(value):  # which JSON can't hold
        return {"number": str(value)}
    return value.stored() if isinstance(value, Note) else value


def _restored_value(value: object) -> Value:
    if isinstance(value, list):
        return tuple(map(_restored_value, value))
    if not isinstance(value, dict):
        return _frozen(value)
    if "time" in value:
        return datetime.fromisoformat(value["time"])
    if "number" in value:
        return float(value["number"])
    return Note.from_stored(cast(StoredNote, value))
