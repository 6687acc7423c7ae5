"""Rows of cells that stay lines of text until they are asked for, at a tenth of the memory."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import overload

_JOINT = "\0"  # decoding removes it, so no cell has one
_BLOCK_CELLS = 20_000  # split at a time; more is slower, as the garbage collector walks them


class Rows(Sequence[list[str]]):
    """Each row is its line's cells, stripped, without the empty ones at its end."""

    def __init__(self, texts: list[str], delimiter: str = _JOINT) -> None:
        self.texts = texts
        self.delimiter = delimiter

    @classmethod
    def of(cls, rows: Iterable[list[str]]) -> "Rows":
        return rows if isinstance(rows, Rows) else cls([_JOINT.join(row) for row in rows])

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[list[str]]:
        return map(self._row, self.texts)

    @overload
    def __getitem__(self, at: int) -> list[str]: ...
    @overload
    def __getitem__(self, at: slice) -> "Rows": ...
    def __getitem__(self, at: int | slice) -> "list[str] | Rows":
        if isinstance(at, slice):
            return Rows(self.texts[at], self.delimiter)
        return self._row(self.texts[at])

    def append(self, row: list[str]) -> None:
        self.texts.append(self.delimiter.join(row))

    def take(self, positions: Iterable[int]) -> "Rows":
        return Rows([self.texts[at] for at in positions], self.delimiter)

    def longer_than(self, width: int) -> Iterator[int]:
        """The positions of the rows with more cells than that."""
        for at, text in enumerate(self.texts):
            may_be = text.rstrip(self.delimiter).count(self.delimiter) >= width
            if (may_be or self.delimiter == " ") and len(self._row(text)) > width:
                yield at

    def _row(self, text: str) -> list[str]:
        row = list(map(str.strip, self.split(text)))
        while row and not row[-1]:
            row.pop()
        return row

    def split(self, text: str) -> list[str]:
        """A line's cells as they stand."""
        if self.delimiter != _JOINT and '"' in text:
            reader = csv.reader([text.strip(" ")], delimiter=self.delimiter, skipinitialspace=True)
            return next(reader)
        return text.split(None if self.delimiter == " " else self.delimiter)


class Columns:
    """The first `width` columns of some rows, split once and kept as blocks of text."""

    def __init__(self, rows: Rows, width: int) -> None:
        self._blocks: list[list[str]] = []
        size = _BLOCK_CELLS // (width + 1) + 1
        for start in range(0, len(rows), size):
            block = [rows.split(text) for text in rows.texts[start : start + size]]
            block[0] += [""] * (width - len(block[0]))
            columns = islice(zip_longest(*block, fillvalue=""), width)
            self._blocks.append([_JOINT.join(column) for column in columns])

    def __getitem__(self, at: int) -> list[str]:
        return [cell.strip() for block in self._blocks for cell in block[at].split(_JOINT)]
