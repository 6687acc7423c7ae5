"""What the results folders of earlier releases lack, and what stands in for it."""

from collections.abc import Iterable

from cosim.diagnostics import Note

DEFAULT_AZIMUTH = 180.0
"""They stored no azimuth with a case, and their default was south at every site [°]."""


def uncoded_notes(notes: Iterable[str], caveats: Iterable[str]) -> tuple[Note, ...]:
    """They stored each note as a sentence, and listed the warnings again as caveats."""
    warnings = set(caveats)
    return tuple(Note.uncoded(text, is_warning=text in warnings) for text in notes)
