"""What the results folders of earlier releases lack, and what stands in for it."""

from collections.abc import Iterable

from cosim.diagnostics import Note

DEFAULT_AZIMUTH = 180.0
"""The azimuth of a case that stores none [°]. Earlier releases faced south at every site."""


def uncoded_notes(notes: Iterable[str], caveats: Iterable[str]) -> tuple[Note, ...]:
    """Return notes from stored sentences. `caveats` lists those that are warnings."""
    warnings = set(caveats)
    return tuple(Note.uncoded(text, is_warning=text in warnings) for text in notes)
