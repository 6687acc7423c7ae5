"""Notes that have no code yet. Use `cosim.diagnostics` instead."""

from collections.abc import Iterable
from typing import Self

from cosim.diagnostics import Note
from cosim.diagnostics.codes.general import GeneralCode


class Caveat(Note):
    """A warning that has no code yet."""

    __slots__ = ()

    def __new__(cls, text: str) -> Self:
        return super().__new__(cls, GeneralCode.STORED_WARNING, text=str(text))


def coded(notes: Iterable[str]) -> tuple[Note, ...]:
    """Each as a `Note`, from a folder that still makes plain strings."""
    return tuple(n if isinstance(n, Note) else Note.uncoded(n, is_warning=False) for n in notes)


def is_caveat(note: str) -> bool:
    return isinstance(note, Note) and note.is_warning


def in_order(notes: Iterable[str]) -> tuple[str, ...]:
    """Each note once, with the caveats first."""
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: not is_caveat(note)))


def caveats(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if is_caveat(note)]


def restored(notes: Iterable[str], stored_caveats: Iterable[str]) -> tuple[str, ...]:
    marked = set(stored_caveats)
    return tuple(Caveat(note) if note in marked else note for note in notes)
