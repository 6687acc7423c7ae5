"""The building blocks of a report. The HTML and PDF templates both render these, so they agree.

All text is plain: neither template interprets markup in it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, is_dataclass
from typing import Literal


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of text, or a subheading."""

    text: str
    style: Literal["body", "small", "heading"] = "body"


@dataclass(frozen=True)
class KeyFigure:
    """One headline number on page one, with its label above and a detail below."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Conclusion:
    """The box on page one with the recommendation or main result, and its key figures."""

    label: str
    headline: str
    text: str
    key_figures: Sequence[KeyFigure] = ()
    key_figures_caption: str = ""
    """Names the case that the key figures belong to, if the headline doesn't."""


@dataclass(frozen=True)
class DefinitionList:
    """A list of labels, each with a line of text."""

    entries: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class BulletList:
    """A titled list of sentences. With `caution` it is set as a warning box."""

    title: str
    entries: Sequence[str]
    caution: bool = False


@dataclass(frozen=True)
class Bar:
    """A bar chart in a table cell. Positions are fractions of the cell's width."""

    spans: Sequence[tuple[float, float, str]]
    """The start, end and colour of each segment."""
    zero: float | None = None
    dot: float | None = None


@dataclass(frozen=True)
class Column:
    """A table column's heading, and the kind of its cells."""

    heading: str
    holds: Literal["text", "number", "bar"] = "number"
    width: float = 1
    """The width of a text column, relative to the table's other text columns."""

    def __post_init__(self) -> None:  # so that no unit stands alone on its line
        object.__setattr__(self, "heading", re.sub(r", (\S{1,3})$", ",\xa0\\1", self.heading))


@dataclass(frozen=True)
class Row:
    """A table row, with a cell for each column."""

    cells: Sequence[str | Bar]
    style: Literal["plain", "chosen", "sum", "group"] = "plain"
    """A "group" row has one cell, which is a heading for the rows below it."""


@dataclass(frozen=True)
class Table:
    """A table, with an optional caption and legend."""

    columns: Sequence[Column]
    rows: Sequence[Row]
    caption: str = ""
    legend: Sequence[tuple[str, str]] = ()
    """Pairs of a colour and its label."""
    name: str = ""
    """The stem of its file in `figures/`. A table without a name is not saved."""


@dataclass(frozen=True)
class Panel:
    """One chart of a figure."""

    title: str
    svg: str


@dataclass(frozen=True)
class Figure:
    """Charts with a shared caption: two per row on paper, and one per row on a phone."""

    name: str
    """The stem of its file in `figures/`. Releases have used these, so they don't change."""
    panels: Sequence[Panel]
    caption: str = ""
    legend: Sequence[tuple[str, str]] = ()


Block = Paragraph | Conclusion | DefinitionList | BulletList | Table | Figure


@dataclass(frozen=True)
class Section:
    """A numbered section of the report or of its appendix."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """A whole report. `opening` is page one, and `byline` is shown under the title."""

    title: str
    author: str
    byline: Sequence[tuple[str, str]]
    opening: Sequence[Block]
    sections: Sequence[Section]
    appendix: Sequence[Section]


def as_data(part: object) -> dict[str, object]:
    """Convert a report, or a part of one, to JSON data. Each object gets its class as `kind`."""
    return {"kind": type(part).__name__} | {n: _as_json(v) for n, v in vars(part).items()}


def _as_json(value: object) -> object:
    if is_dataclass(value):
        return as_data(value)
    return list(map(_as_json, value)) if isinstance(value, list | tuple) else value
