"""Open a load or price file, and choose its column of values."""

import re
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError
from cosim.io.options import SeriesOptions
from cosim.io.tables.cells import CellGrid, read_content, split_cells
from cosim.io.tables.header_rows import LONGEST_NAME
from cosim.io.tables.numbers import MISSING
from cosim.io.tables.table import TextTable, find_table
from cosim.io.tables.text_rows import TextRows

_NUMBER = re.compile(r"(?!\d+\.\d\d?\.\d)[-+−–]?[.,]?\d[\d\s.,'’]*(e[-+]?\d+)?")
_IDENTIFIER = re.compile(r"\d{12,}")  # of a meter, or a product
_COUNTER = re.compile(
    r"(year|month|(week)?day|hour|hr|minute|date|time|step|period|interval|index|id|row|no|"
    r"stamp|unix|epoch|utc|of|ending|unnamed|ώρα|[\W_\d])*(\((h|s|min)\))?"
)


@dataclass(frozen=True)
class SeriesFile:
    """An open load or price file, the user's options for it, and the notes from reading it."""

    table: TextTable
    options: SeriesOptions
    section: str
    """The scenario's table that names the file, for messages."""
    notes: list[Note] = field(default_factory=list)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.table.path}: {problem}")

    def columns(self, pattern: re.Pattern[str]) -> list[str]:
        """The columns in which most of the filled cells, in lower case, match a pattern."""
        return [
            name
            for position, name in enumerate(self.table.names)
            if self.table.mostly(position, pattern)
        ]

    def value_column(self, times: list[str], *name_patterns: str) -> str:
        """The user's column, the only numeric one, or the only one that a pattern picks out.

        `times` are the time columns. The `name_patterns` are tried in order.
        """
        if (name := self.options.column) is not None:
            self.table.cells(name)  # refuses an unknown name
            return str(self.table.find(name))
        others = times + self.columns(_IDENTIFIER)
        numeric = [name for name in self.columns(_NUMBER) if name not in others]
        choices = [name for name in numeric if not _COUNTER.fullmatch(name.casefold())]
        if not choices:
            raise self.error("it has no column of plain numbers beside its times. Add one.")
        named = ([n for n in choices if re.search(words, n.casefold())] for words in name_patterns)
        best = next(filter(None, named), choices)
        if len(best) > 1:
            listed = ", ".join(f"'{name}'" for name in choices[:30])
            raise self.error(
                f"several columns could hold the values. "
                f"Set {self.section}.column to one of: {listed}."
            )
        if len(choices) > 1:
            self.notes.append(
                Note(
                    TableCode.COLUMN_CHOSEN_BY_NAME,
                    column=best[0],
                    count=len(choices),
                    option=f"{self.section}.column",
                )
            )
        return best[0]


def open_series_file(options: SeriesOptions, section: str) -> SeriesFile:
    """Read the table that `options.path` names. It may have no header, or a single column."""
    if options.path is None:
        raise InputError(f"{section}.path is missing. Set it to a CSV or xlsx file.")
    path = Path(options.path)
    grid = split_cells(read_content(path), path)
    table = _single_column(grid) or find_table(_with_names(grid))
    names = [name or f"column {position + 1}" for position, name in enumerate(table.names)]
    return SeriesFile(replace(table, names=names), options, section)


def _single_column(grid: CellGrid) -> TextTable | None:
    """The table, if the file is a plain list of numbers. All the text above them is its name."""
    sample = grid.rows[:: len(grid.rows) // 200 + 1]
    if 2 * sum(len(row) == 1 for row in sample) <= len(sample):
        return None
    cells = [" ".join(row)[:LONGEST_NAME] for row in grid.rows]
    plain = enumerate(map(str.casefold, cells))
    start = next(
        (position for position, cell in plain if cell in MISSING or _NUMBER.fullmatch(cell)), None
    )
    if start is None:
        return None
    name = " ".join(cells[:start])[-LONGEST_NAME:]
    return TextTable(grid.path, [name], TextRows(cells[start:]), grid.lines[start:])


def _with_names(grid: CellGrid) -> CellGrid:
    """Add numbered column names to a table that has no header."""
    if not grid.rows or not all(re.fullmatch(r"[-+\d\s.,:/TZ]+", cell) for cell in grid.rows[0]):
        return grid
    names = [f"column {position + 1}" for position in range(len(grid.rows[0]))]
    return CellGrid(grid.path, TextRows.of(chain([names], grid.rows)), [0, *grid.lines])
