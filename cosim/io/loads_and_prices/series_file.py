"""Open a file of hourly values, and tell its columns apart."""

import re
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError
from cosim.io.options import SeriesOptions
from cosim.io.tables.cells import Sheet, read_content, split_cells
from cosim.io.tables.header_rows import LONGEST_NAME
from cosim.io.tables.numbers import MISSING
from cosim.io.tables.row_storage import Rows
from cosim.io.tables.table import TextTable, find_table

_NUMBER = re.compile(r"(?!\d+\.\d\d?\.\d)[-+−–]?[.,]?\d[\d\s.,'’]*(e[-+]?\d+)?")
_IDENTIFIER = re.compile(r"\d{12,}")  # of a meter, or a product
_COUNTER = re.compile(
    r"(year|month|(week)?day|hour|hr|minute|date|time|step|period|interval|index|id|row|no|"
    r"stamp|unix|epoch|utc|of|ending|unnamed|ώρα|[\W_\d])*(\((h|s|min)\))?"
)


@dataclass(frozen=True)
class Source:
    """A table, what the user says of it, and the notes that reading it gathers."""

    table: TextTable
    options: SeriesOptions
    section: str
    notes: list[Note] = field(default_factory=list)

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.table.path}: {problem}")

    def columns(self, pattern: re.Pattern[str]) -> list[str]:
        """The columns in which most of the filled cells, in lower case, match a pattern."""
        return [name for at, name in enumerate(self.table.names) if self.table.mostly(at, pattern)]

    def value_column(self, times: list[str], *evident: str) -> str:
        """The user's column, the only one of numbers, or the only one that a pattern names."""
        if (name := self.options.column) is not None:
            self.table.cells(name)  # refuses an unknown name
            return str(self.table.find(name))
        others = times + self.columns(_IDENTIFIER)
        numeric = [name for name in self.columns(_NUMBER) if name not in others]
        choices = [name for name in numeric if not _COUNTER.fullmatch(name.casefold())]
        if not choices:
            raise self.error("it has no column of plain numbers beside its times. Add one.")
        named = ([n for n in choices if re.search(words, n.casefold())] for words in evident)
        best = next(filter(None, named), choices)
        if len(best) > 1:
            listed = ", ".join(f"'{name}'" for name in choices[:30])
            raise self.error(
                f"several columns could be meant. Set {self.section}.column to one of: {listed}."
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


def open_source(options: SeriesOptions, section: str) -> Source:
    if options.path is None:
        raise InputError(f"{section}.path is missing. Set it to a CSV or xlsx file.")
    path = Path(options.path)
    sheet = split_cells(read_content(path), path)
    table = _lone_column(sheet) or find_table(_with_names(sheet))
    names = [name or f"column {at + 1}" for at, name in enumerate(table.names)]
    return Source(replace(table, names=names), options, section)


def _lone_column(sheet: Sheet) -> TextTable | None:
    """A list of numbers. All the words above it are its heading."""
    sample = sheet.rows[:: len(sheet.rows) // 200 + 1]
    if 2 * sum(len(row) == 1 for row in sample) <= len(sample):
        return None
    cells = [" ".join(row)[:LONGEST_NAME] for row in sheet.rows]
    plain = enumerate(map(str.casefold, cells))
    start = next((at for at, cell in plain if cell in MISSING or _NUMBER.fullmatch(cell)), None)
    if start is None:
        return None
    name = " ".join(cells[:start])[-LONGEST_NAME:]
    return TextTable(sheet.path, [name], Rows(cells[start:]), sheet.lines[start:])


def _with_names(sheet: Sheet) -> Sheet:
    """Number the columns of a table that starts with its values."""
    if not sheet.rows or not all(re.fullmatch(r"[-+\d\s.,:/TZ]+", cell) for cell in sheet.rows[0]):
        return sheet
    names = [f"column {at + 1}" for at in range(len(sheet.rows[0]))]
    return Sheet(sheet.path, Rows.of(chain([names], sheet.rows)), [0, *sheet.lines])
