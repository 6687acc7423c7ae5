"""A thin layer over openpyxl that keeps text as text, and stores each formula's value with it."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from copy import copy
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
    """A spreadsheet formula, without its leading "=", and its value."""

    text: str
    value: float
    """Stored in the file, because previews and Excel's protected view don't calculate."""


class Sheet:
    """One worksheet, set up to print on landscape A4. Rows and columns count from 1."""

    def __init__(self, book: Workbook, title: str, widths: Iterable[float]) -> None:
        self.title, self.cells, self.values = title, book.create_sheet(title), dict[str, float]()
        for index, width in enumerate(widths, 1):
            self.cells.column_dimensions[get_column_letter(index)].width = width
        self.cells.sheet_view.showGridLines = False
        self.cells.sheet_properties.pageSetUpPr.fitToPage = True
        setup = self.cells.page_setup
        setup.paperSize = self.cells.PAPERSIZE_A4
        setup.orientation = "landscape"
        setup.fitToHeight = 0

    def put(self, row: int, column: int, value: object, style: str = "", number: str = "") -> None:
        """Write one cell. Only a `Formula` is ever evaluated, and NaN leaves the cell empty."""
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
        """Write a row of values, starting in the first column."""
        for column, value in enumerate(values, 1):
            self.put(row, column, value, style)

    def texts(self, row: int, texts: Sequence[str], style: str) -> None:
        """Write a row of texts, and make it as high as the longest needs."""
        self.line(row, texts, style)
        self._set_height(
            row, max(len(text) / self._width(index) for index, text in enumerate(texts, 1))
        )

    def paragraph(self, row: int, text: str, columns: int, style: str = "text") -> None:
        """Write text across merged columns. Spreadsheets don't fit its height, so we do."""
        self.put(row, 1, text, style)
        self.cells.merge_cells(start_row=row, end_row=row, start_column=1, end_column=columns)
        self._set_height(row, len(text) / sum(map(self._width, range(1, columns + 1))))

    def _width(self, column: int) -> float:
        return self.cells.column_dimensions[get_column_letter(column)].width

    def _set_height(self, row: int, lines: float) -> None:
        self.cells.row_dimensions[row].height = 15 * max(math.ceil(1.1 * lines), 1) + 2


class Book:
    """A workbook with the report's cell styles."""

    def __init__(self, title: str, author: str) -> None:
        self._book, self._sheets = Workbook(), list[Sheet]()
        self._book.remove(self._book.worksheets[0])
        properties = self._book.properties
        properties.title, properties.creator = (
            ILLEGAL_CHARACTERS_RE.sub(" ", t) for t in (title, author)
        )
        for name, style in _STYLES.items():
            font = copy(style.get("font", Font()))
            font.name, font.size = "Calibri", font.size or 11
            self._book.add_named_style(NamedStyle(f"cosim {name}", **style | {"font": font}))

    def sheet(self, title: str, widths: Iterable[float]) -> Sheet:
        """Add a worksheet with these column widths [characters]."""
        self._sheets.append(Sheet(self._book, title, widths))
        return self._sheets[-1]

    def to_bytes(self) -> bytes:
        """Return the .xlsx file. openpyxl can't store formulas' values, so they are patched in."""
        plain = io.BytesIO()
        self._book.save(plain)
        values = {
            f"xl/worksheets/sheet{index}.xml": s.values for index, s in enumerate(self._sheets, 1)
        }
        filled = io.BytesIO()
        with (
            zipfile.ZipFile(plain) as source,
            zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED) as out,
        ):
            for name in source.namelist():
                content = source.read(name)
                out.writestr(
                    name,
                    _with_formula_values(content, values[name]) if values.get(name) else content,
                )
        return filled.getvalue()


def _with_formula_values(sheet: bytes, values: dict[str, float]) -> bytes:
    def fill(cell: re.Match[str]) -> str:
        return f"{cell[1]}<v>{float(values[cell[2]])!r}</v>"

    return _FORMULA_CELL.sub(fill, sheet.decode("utf-8")).encode("utf-8")
