"""Look up a note by its code."""


def values_of(notes, code):
    """The values of the note with this code, or None if there is no such note."""
    return next((dict(note.values) for note in notes if note.code is code), None)
