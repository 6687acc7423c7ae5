"""The exceptions that the package raises on purpose, and helpers for wording their messages."""

from collections.abc import Iterable
from difflib import get_close_matches

_MAX_CHOICES_SHOWN = 20
_MAX_COMPARED_LENGTH = 200  # Comparing a very long text with every known name would be slow.


class CosimError(Exception):
    """The base class of the package's errors. Its text is a complete message for the user."""


class InputError(CosimError):
    """A file, key or value can't be used. The message says which, and how to correct it."""


class EngineError(CosimError):
    """A building engine or an FMU failed. The message quotes the engine's own error."""


def shorten(text: str, max_length: int = 80) -> str:
    """Cut the middle out of a user's long text, so that a message which quotes it is readable."""
    if len(text) <= max_length:
        return text
    return f"{text[: max_length // 2]}...{text[-max_length // 2 :]}"


def closest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name of which `name` is probably a misspelling, ignoring case; or None."""
    names = {candidate.casefold(): candidate for candidate in known}
    matches = get_close_matches(name[:_MAX_COMPARED_LENGTH].casefold(), names, n=1)
    return names[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence for an error about an unknown name: the closest known name, or the choices."""
    names = list({candidate.casefold(): candidate for candidate in known}.values())
    match = closest_name(name, names)
    if match is not None:
        return f"Did you mean '{match}'?"
    ending = ", ..." if len(names) > _MAX_CHOICES_SHOWN else "."
    return f"Choose from: {', '.join(names[:_MAX_CHOICES_SHOWN])}{ending}"
