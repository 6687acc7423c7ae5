"""The manual's page of notes and warnings, made from the codes."""

from cosim.diagnostics.codes import AREAS
from cosim.diagnostics.message import Code
from cosim.diagnostics.templates import outline

_INTRODUCTION = """\
# Notes and warnings

<!-- Made by `python -m cosim.diagnostics docs/warnings.md`. Edit cosim/diagnostics/codes/. -->

A **warning** can change the answer. It is printed first, and page one of the report has it. A
**note** says what was assumed, repaired or derived. In Python each is a string that also has a
`code`, a `level`, the scenario `key` that it concerns, and its `values`, marked ‹so› below. Test
the code: it is kept from release to release, and the wording is not.

```python
import cosim

weather = cosim.load_weather()
print([note.code for note in weather.notes if note.level == "warning"])
```
"""


def reference_page() -> str:
    """The text of docs/warnings.md."""
    sections = [_INTRODUCTION]
    for area in AREAS:
        title = (area.__doc__ or "").strip().rstrip(".")
        rows = [_row(code) for code in area if not code.message.is_clause]
        header = [f"## {title}", "", "| Code | Level | Key | Text |", "|---|---|---|---|"]
        sections.append("\n".join([*header, *rows, ""]))
    return "\n".join(sections)


def _row(code: Code) -> str:
    message = code.message
    key = f"`{outline(message.key)}`" if message.key else ""
    text = outline(f"{message.text} {message.hint}").strip().replace("|", "\\|")
    return f"| `{code}` | {message.level} | {key} | {text} |"
