"""Parse numbers with decimal commas, thousands separators, and words for "missing"."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

MISSING = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "nan", "nat", "null", "none"}
    | {"----", "-----", "------", "missing", "n/e"}
    | {"#n/a", "#value!", "#div/0!", "#num!", "#ref!", "#δ/υ"}  # a spreadsheet's errors
)
"""The texts, in lower case, that stand for a missing value."""
MISSING_CODES = (-999, -999.9, -6999, -7999, -9999, -9999.9, -99999)
"""The numbers that data loggers and meters write for a missing value."""
_NORMALISE = str.maketrans("−–", "--", " \u00a0\u202f\u2009'’")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand, or just over one
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


class CellError(ValueError):
    """A cell can't be parsed. The table adds the file, the line and the value to the message."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(problem)
        self.row = row


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first unambiguous number, or None if there is none."""
    for cell in cells:
        if "." in cell or "," in cell:
            fits = [
                mark for mark, form in _FORMS.items() if form.fullmatch(cell.translate(_NORMALISE))
            ]
            if len(fits) == 1:
                return fits[0]
    return None


def parse_numbers(cells: Sequence[str], table_mark: Callable[[], str | None]) -> np.ndarray:
    """The cells as floats, NaN where missing.

    `table_mark` gives the whole table's decimal mark, and is called only if the column is
    ambiguous.
    """
    distinct = dict.fromkeys(cells)
    mark = decimal_mark(distinct)
    if mark is None and any(_AMBIGUOUS.fullmatch(cell.translate(_NORMALISE)) for cell in distinct):
        mark = table_mark()
    values = {}
    for cell in distinct:
        try:
            values[cell] = _parse(cell, mark)
        except ValueError as error:
            raise CellError(cells.index(cell), str(error)) from None
    numbers = np.array([values[cell] for cell in cells], dtype=float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _parse(cell: str, mark: str | None) -> float:
    if mark != "," and "_" not in cell:
        try:
            return float(cell)
        except ValueError:
            pass
    if cell.casefold() in MISSING or cell.casefold().lstrip("+-") == "inf":
        return np.nan
    # A space groups thousands; "1 2" is two numbers.
    text = cell if re.search(r"\d\s(?!\d{3}(?!\d))", cell) else cell.translate(_NORMALISE)
    if mark is None and "," in text and _AMBIGUOUS.fullmatch(text):
        raise ValueError(
            "could have a decimal comma or a thousands comma, and no other number in the file "
            "tells which. Save it with decimal points and no thousands marks."
        )
    for decimal, group in (",.", ".,") if mark == "," else (".,", ",."):
        if _FORMS[decimal].fullmatch(text):
            return float(text.replace(group, "").replace(decimal, "."))
    raise ValueError("is not a number. Correct it, or leave the cell empty.")
