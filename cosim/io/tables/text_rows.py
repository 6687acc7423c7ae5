"""Store a table's rows as lines of text, which takes a tenth of the memory of lists of cells."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import overload

_SEPARATOR = "\0"  # decoding removes it, so no cell has one
_BLOCK_CELLS = 20_000  # split at a time; more is slower, as the garbage collector walks them


class TextRows(Sequence[list[str]]):
    """Rows that are split on access into stripped cells, without the trailing empty ones."""

    def __init__(self, texts: list[str], delimiter: str = _SEPARATOR) -> None:
        self.texts = texts
        self.delimiter = delimiter

    @classmethod
    def of(cls, rows: Iterable[list[str]]) -> "TextRows":
        """The same rows in this compact form."""
        return rows if isinstance(rows, TextRows) else cls([_SEPARATOR.join(row) for row in rows])

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[list[str]]:
        return map(self._row, self.texts)

    @overload
    def __getitem__(self, position: int) -> list[str]: ...
    @overload
    def __getitem__(self, position: slice) -> "TextRows": ...
    def __getitem__(self, position: int | slice) -> "list[str] | TextRows":
        if isinstance(position, slice):
            return TextRows(self.texts[position], self.delimiter)
        return self._row(self.texts[position])

    def append(self, row: list[str]) -> None:
        self.texts.append(self.delimiter.join(row))

    def take(self, positions: Iterable[int]) -> "TextRows":
        """The rows at these positions."""
        return TextRows([self.texts[position] for position in positions], self.delimiter)

    def longer_than(self, width: int) -> Iterator[int]:
        """The positions of the rows with more than `width` cells."""
        for position, text in enumerate(self.texts):
            has_enough_delimiters = text.rstrip(self.delimiter).count(self.delimiter) >= width
            if (has_enough_delimiters or self.delimiter == " ") and len(self._row(text)) > width:
                yield position

    def _row(self, text: str) -> list[str]:
        row = list(map(str.strip, self.split(text)))
        while row and not row[-1]:
            row.pop()
        return row

    def split(self, text: str) -> list[str]:
        """A line's cells, not stripped."""
        if self.delimiter != _SEPARATOR and '"' in text:
            reader = csv.reader([text.strip(" ")], delimiter=self.delimiter, skipinitialspace=True)
            return next(reader)
        return text.split(None if self.delimiter == " " else self.delimiter)


class TextColumns:
    """The first `width` columns of some rows, split once and kept as blocks of text."""

    def __init__(self, rows: TextRows, width: int) -> None:
        self._blocks: list[list[str]] = []
        size = _BLOCK_CELLS // (width + 1) + 1
        for start in range(0, len(rows), size):
            block = [rows.split(text) for text in rows.texts[start : start + size]]
            block[0] += [""] * (width - len(block[0]))
            columns = islice(zip_longest(*block, fillvalue=""), width)
            self._blocks.append([_SEPARATOR.join(column) for column in columns])

    def __getitem__(self, position: int) -> list[str]:
        return [
            cell.strip() for block in self._blocks for cell in block[position].split(_SEPARATOR)
        ]
