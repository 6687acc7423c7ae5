"""What a run says beside its results. A note is a plain sentence."""

from collections.abc import Iterable


class Caveat(str):
    """A note that can change the answer. It is shown first, and never left out."""

    __slots__ = ()


def in_order(notes: Iterable[str]) -> tuple[str, ...]:
    """Each note once, with the caveats first."""
    return tuple(sorted(dict.fromkeys(notes), key=lambda note: not isinstance(note, Caveat)))


def caveats(notes: Iterable[str]) -> list[str]:
    """Those that are caveats, to store beside the notes: JSON keeps only their text."""
    return [note for note in notes if isinstance(note, Caveat)]


def restored(notes: Iterable[str], stored_caveats: Iterable[str]) -> tuple[str, ...]:
    marked = set(stored_caveats)
    return tuple(Caveat(note) if note in marked else note for note in notes)
