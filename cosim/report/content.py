"""What a report is made of. Both templates render just this, so they can't disagree.

All text is plain: neither template reads markup in it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, is_dataclass
from typing import Literal


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["body", "small", "heading"] = "body"


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Verdict:
    """The answer, with its main figures."""

    label: str
    headline: str
    text: str
    tiles: Sequence[Tile] = ()
    tiles_of: str = ""
    """Whose figures those are, if the headline doesn't say."""


@dataclass(frozen=True)
class Facts:
    """Labels, each with a line of text."""

    entries: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Notes:
    title: str
    entries: Sequence[str]
    caution: bool = False


@dataclass(frozen=True)
class Bar:
    """A cell that is drawn. Places are shares of its width."""

    spans: Sequence[tuple[float, float, str]]
    """The start, end and colour of each."""
    zero: float | None = None
    dot: float | None = None


@dataclass(frozen=True)
class Column:
    heading: str
    holds: Literal["text", "number", "bar"] = "number"
    width: float = 1
    """Of a column of text, against the table's others."""

    def __post_init__(self) -> None:  # so that no unit stands alone on its line
        object.__setattr__(self, "heading", re.sub(r", (\S{1,3})$", ",\xa0\\1", self.heading))


@dataclass(frozen=True)
class Row:
    cells: Sequence[str | Bar]
    style: Literal["plain", "chosen", "sum", "group"] = "plain"
    """A group has one cell, which heads the rows below it."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Row]
    caption: str = ""
    legend: Sequence[tuple[str, str]] = ()
    """Colours, and what each stands for."""
    name: str = ""
    """That of its file in `figures/`, if it is saved."""


@dataclass(frozen=True)
class Panel:
    title: str
    svg: str


@dataclass(frozen=True)
class Figure:
    """Panels stand in pairs on paper, and below each other on a phone."""

    name: str
    panels: Sequence[Panel]
    caption: str = ""
    legend: Sequence[tuple[str, str]] = ()


Block = Paragraph | Verdict | Facts | Notes | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    author: str
    byline: Sequence[tuple[str, str]]
    opening: Sequence[Block]
    sections: Sequence[Section]
    appendix: Sequence[Section]


def as_data(part: object) -> dict[str, object]:
    """A part of a report as JSON would hold it. Each object names its `kind`."""
    return {"kind": type(part).__name__} | {n: _as_json(v) for n, v in vars(part).items()}


def _as_json(value: object) -> object:
    if is_dataclass(value):
        return as_data(value)
    return list(map(_as_json, value)) if isinstance(value, list | tuple) else value
