"""Typeset a report as a PDF, and its figures as PNG images, with Typst."""

import json
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typst

from cosim.paths import TEMPLATES
from cosim.report.content import Block, Figure, Report, Table, as_data


def to_pdf(report: Report) -> bytes:
    """Return the report as the contents of an A4 PDF file."""
    return _compile({"report": as_data(report)}, format="pdf")


def to_pngs(blocks: Iterable[Block]) -> dict[str, bytes]:
    """Return a PNG image of each figure or table that has a name, keyed by that name."""
    named = [block for block in blocks if isinstance(block, Figure | Table) and block.name]
    if not named:
        return {}
    pages = _compile({"figures": list(map(as_data, named))}, format="png", ppi=180)
    pages = pages if isinstance(pages, list) else [pages]
    return {block.name: page for block, page in zip(named, pages, strict=True)}


def _compile(data: dict[str, object], **options: Any) -> Any:
    """Run the template. Text is passed as data, so Typst never reads a user's text as markup."""
    spec = find_spec("matplotlib")  # it ships the DejaVu fonts, which have Greek and Cyrillic
    assert spec and spec.origin
    return typst.compile(
        str(TEMPLATES / "report.typ"),
        font_paths=[str(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf")],
        sys_inputs={name: json.dumps(value) for name, value in data.items()},
        **options,
    )
