"""Read a phase-change material's measured enthalpy against its temperature."""

import re
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.pv import PvCode
from cosim.errors import InputError
from cosim.io.decoding import read_bytes
from cosim.io.tables.table import TextTable, read_table
from cosim.physics.constants import KELVIN

Points = tuple[tuple[float, float], ...]
"""Pairs of temperature [°C] and specific enthalpy [kJ/kg]."""


class _ColumnUnit(NamedTuple):
    pattern: str
    """Matches its spellings, in lower case and without punctuation."""
    name: str
    factor: float
    offset: float
    """The value in °C or kJ/kg is `factor` times the file's, plus this."""


class _NumericColumn(NamedTuple):
    values: np.ndarray
    """In °C or kJ/kg."""
    file_unit: str
    unit_is_assumed: bool


# Patterns for column headings, in lower case and without accents.
_TEMPERATURE = r"temp|θερμοκρ|^t(?![a-z])|°"
_ENTHALPY = r"enth?alp|ενθαλπ|^δ?h(?![a-z])|(j|wh|cal)[\W_]*k?g"
_HEATING = r"melt|heating|fusion|schmelz|heiz|τηξ"
_COOLING = r"freez|cool|solidif|congeal|crystal|erstarr|kuhl|πηξ"
_OTHER_QUANTITY = r"capacity|specific heat|^c_?p(?![a-z])|flow|partial|j[\W_]*k?g[\W_1]*[kc]"
# The first unit of each is assumed for a column that names none.
_TEMPERATURE_UNITS = (
    _ColumnUnit("(o|deg|degrees?)?(c|celsius)", "°C", 1.0, 0.0),
    _ColumnUnit("(o|deg)?k|kelvin", "K", 1.0, -KELVIN),
    _ColumnUnit("(o|deg|degrees?)?(f|fahrenheit)", "°F", 1 / 1.8, -32 / 1.8),
)
_ENTHALPY_UNITS = (
    _ColumnUnit("kj(per)?kg1?|j(per)?g1?", "kJ/kg", 1.0, 0.0),
    _ColumnUnit("j(per)?kg1?", "J/kg", 1e-3, 0),
    _ColumnUnit("wh(per)?kg1?", "Wh/kg", 3.6, 0),
    _ColumnUnit("kcal(per)?kg1?|cal(per)?g1?", "kcal/kg", 4.184, 0),
    _ColumnUnit("btu(per)?lbm?1?", "Btu/lb", 2.326, 0),
)


class EnthalpyTable(NamedTuple):
    """The content of an enthalpy file."""

    points: Points
    """In the file's order."""
    note: Note
    """Which columns were read, and in which units."""


def read_enthalpy(path: Path) -> EnthalpyTable:
    """Read a table with a temperature and an enthalpy column. Incomplete rows are skipped."""
    return _read_cached(path, read_bytes(path))


@lru_cache(maxsize=8)
def _read_cached(path: Path, content: bytes) -> EnthalpyTable:
    """Every case of a study reads the file, so it is cached. `content` is only the cache's key."""
    table = read_table(path)
    temp_column, enthalpy_column = _find_columns(table)
    temp = _read_column(table, temp_column, _TEMPERATURE_UNITS)
    enthalpy = _read_column(table, enthalpy_column, _ENTHALPY_UNITS)
    rows = np.column_stack([temp.values, enthalpy.values])
    points = tuple(map(tuple, rows[~np.isnan(rows).any(axis=1)].round(9).tolist()))
    note = Note(
        PvCode.ENTHALPY_FILE_READ,
        count=len(points),
        file=path.name,
        temp_column=temp_column,
        temp_unit=temp.file_unit,
        temp_unit_is_assumed=temp.unit_is_assumed,
        enthalpy_column=enthalpy_column,
        enthalpy_unit=enthalpy.file_unit,
        enthalpy_unit_is_assumed=enthalpy.unit_is_assumed,
    )
    return EnthalpyTable(points, note)


def _normalize(text: str) -> str:
    """The text in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _heading_with_unit(table: TextTable, name: str) -> str:
    unit = table.unit(name) or ""
    return _normalize(name if name.endswith((")", "]")) else f"{name} ({unit})")


def _find_columns(table: TextTable) -> tuple[str, str]:
    """The names of the temperature and enthalpy columns, of the heating run if there are two."""
    headings = {name: _heading_with_unit(table, name) for name in table.names if name}

    def matching(pattern: str, among: list[str]) -> list[str]:
        return [name for name in among if re.search(pattern, headings[name])]

    def prefer_heating(names: list[str]) -> list[str]:
        others = [name for name in names if name not in matching(_COOLING, names)]
        return matching(_HEATING, names) or others or names

    names = [name for name in headings if not matching(_OTHER_QUANTITY, [name])]
    enthalpies = prefer_heating(matching(_ENTHALPY, names))
    temps = prefer_heating(
        [n for n in matching(_TEMPERATURE, names) if not matching(_ENTHALPY, [n])]
    )
    if len(temps) != 1 or len(enthalpies) != 1:
        raise InputError(
            f"{table.path} needs one column 'temperature (°C)' and one 'enthalpy (kJ/kg)', the "
            f"heat taken up since the first row. It has: {', '.join(list(headings)[:20])}."
        )
    return temps[0], enthalpies[0]


def _read_column(table: TextTable, name: str, units: tuple[_ColumnUnit, ...]) -> _NumericColumn:
    """Read a column, and convert it to the first of `units`.

    The file may give the unit in brackets, in a row of units, or at the end of the column's name.
    """
    stated = table.unit(name)
    words = re.findall(r"[^\W_]+", _normalize(stated or name))
    endings = ["".join(words[i:]) for i in range(1 if stated else len(words))]
    for ending in endings:
        for unit in units:
            if re.fullmatch(unit.pattern, ending):
                values = unit.factor * table.numbers(name) + unit.offset
                return _NumericColumn(values, unit.name, unit_is_assumed=False)
    if stated or re.search(r"(?<![a-z])([km]?j|k?wh|k?cal|btu)(?![a-z])", " ".join(words)):
        known = ", ".join(unit.name for unit in units)
        raise InputError(f"{table.path}: the unit of '{name}' must be one of {known}.")
    return _NumericColumn(table.numbers(name), units[0].name, unit_is_assumed=True)
