"""Write cells so that text stays text, and so that each formula comes with its value."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.utils import get_column_letter

_NAVY = "12395B"
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"font": Font(size=16, color=_NAVY)},
    "strong": {"font": Font(bold=True, color=_NAVY), "alignment": _WRAPPED},
    "text": {"alignment": _WRAPPED},
    "heading": {
        "font": Font(bold=True, color="FFFFFF"),
        "fill": PatternFill("solid", fgColor=_NAVY),
        "alignment": Alignment(wrap_text=True, horizontal="center", vertical="center"),
    },
    "link": {"font": Font(color="0563C1", underline="single"), "alignment": Alignment("center")},
    "input": {"font": Font(color="0000FF"), "fill": PatternFill("solid", fgColor="FDF7EA")},
}
_FORMULA_CELL = re.compile(r'(<c r="([A-Z]+\d+)"[^>]*><f>[^<]*</f>)<v\s*(?:/>|></v>)')


class Formula(NamedTuple):
    text: str
    value: float
    """What it comes to. A preview, or Excel's protected view, calculates nothing."""


class Sheet:
    def __init__(self, book: Workbook, title: str, widths: Iterable[float]) -> None:
        self.title, self.cells, self.values = title, book.create_sheet(title), dict[str, float]()
        for at, width in enumerate(widths, 1):
            self.cells.column_dimensions[get_column_letter(at)].width = width
        self.cells.sheet_view.showGridLines = False
        self.cells.sheet_properties.pageSetUpPr.fitToPage = True
        setup = self.cells.page_setup
        setup.paperSize, setup.orientation, setup.fitToHeight = (
            self.cells.PAPERSIZE_A4,
            "landscape",
            0,
        )

    def put(self, row: int, column: int, value: object, style: str = "", number: str = "") -> None:
        """Only a `Formula` is ever run. A number that doesn't exist leaves the cell empty."""
        cell = self.cells.cell(row, column)
        if style:
            cell.style = f"cosim {style}"
        if number:
            cell.number_format = number
        if isinstance(value, Formula):
            cell.value, self.values[cell.coordinate] = f"={value.text}", value.value
        elif isinstance(value, int | float):
            cell.value = value if math.isfinite(value) else None
        elif value is not None and (text := ILLEGAL_CHARACTERS_RE.sub(" ", str(value))):
            cell.value, cell.data_type = text, "s"
            if text[0] in "=+-@":  # so that it stays text when someone edits it
                cell.quotePrefix = True

    def line(self, row: int, values: Iterable[object], style: str = "") -> None:
        for column, value in enumerate(values, 1):
            self.put(row, column, value, style)

    def texts(self, row: int, texts: Sequence[str], style: str) -> None:
        """A line that is as high as its longest text needs."""
        self.line(row, texts, style)
        self._fit(row, max(len(text) / self._width(at) for at, text in enumerate(texts, 1)))

    def paragraph(self, row: int, text: str, columns: int, style: str = "text") -> None:
        """Across so many columns. No program fits a merged cell's height by itself."""
        self.put(row, 1, text, style)
        self.cells.merge_cells(start_row=row, end_row=row, start_column=1, end_column=columns)
        self._fit(row, len(text) / sum(map(self._width, range(1, columns + 1))))

    def _width(self, column: int) -> float:
        return self.cells.column_dimensions[get_column_letter(column)].width

    def _fit(self, row: int, lines: float) -> None:
        self.cells.row_dimensions[row].height = 15 * max(math.ceil(1.1 * lines), 1) + 2


class Book:
    def __init__(self, title: str, author: str) -> None:
        self._book, self._sheets = Workbook(), list[Sheet]()
        self._book.remove(self._book.worksheets[0])
        about = self._book.properties
        about.title, about.creator = (ILLEGAL_CHARACTERS_RE.sub(" ", t) for t in (title, author))
        for name, style in _STYLES.items():
            font = style.get("font", Font())
            font.name, font.size = "Calibri", font.size or 11
            self._book.add_named_style(NamedStyle(f"cosim {name}", **style | {"font": font}))

    def sheet(self, title: str, widths: Iterable[float]) -> Sheet:
        self._sheets.append(Sheet(self._book, title, widths))
        return self._sheets[-1]

    def to_bytes(self) -> bytes:
        """openpyxl can't store a formula's value, so those are put into the file that it makes."""
        self._book.save(plain := io.BytesIO())
        values = {f"xl/worksheets/sheet{at}.xml": s.values for at, s in enumerate(self._sheets, 1)}
        filled = io.BytesIO()
        with (
            zipfile.ZipFile(plain) as source,
            zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED) as out,
        ):
            for name in source.namelist():
                content = source.read(name)
                out.writestr(name, _filled(content, values[name]) if values.get(name) else content)
        return filled.getvalue()


def _filled(sheet: bytes, values: dict[str, float]) -> bytes:
    def fill(cell: re.Match[str]) -> str:
        return f"{cell[1]}<v>{float(values[cell[2]])!r}</v>"

    return _FORMULA_CELL.sub(fill, sheet.decode("utf-8")).encode("utf-8")
