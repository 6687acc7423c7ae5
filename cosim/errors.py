"""The exceptions that the package raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class CosimError(Exception):
    """Base of all errors below. Its text is a complete message for the user."""


class InputError(CosimError):
    """A file, key or value can't be used. The message names the place and the cure."""


class EngineError(CosimError):
    """A building engine or an FMU failed. The message carries the engine's own words."""


def shorten(text: str, most: int = 80) -> str:
    """A user's text for a message, which must stay readable however long that is."""
    return text if len(text) <= most else f"{text[: most // 2]}...{text[-most // 2 :]}"


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one is probably a misspelling of, if there is one."""
    names = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name[:200].casefold(), names, n=1)
    return names[close[0]] if close else None


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that helps with an unknown name: the nearest known one, or else the choices."""
    names = list({candidate.casefold(): candidate for candidate in known}.values())
    if (close := closest(name, names)) is not None:
        return f"Did you mean '{close}'?"
    shown = names[:20]
    return f"Choose from: {', '.join(shown)}{', ...' if len(names) > len(shown) else '.'}"
