"""Notes and warnings as data.

A `Note` has a stable code, a level, a scenario key and values. Its sentences are written once,
beside its code in `codes/`. Programs test the code, never the text.
"""

from cosim.diagnostics.message import Code, Level
from cosim.diagnostics.note import Note, StoredNote, warnings_first, warnings_in

__all__ = ["Code", "Level", "Note", "StoredNote", "warnings_first", "warnings_in"]
