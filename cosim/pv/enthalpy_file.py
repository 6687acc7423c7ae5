"""Read a phase-change material's measured enthalpy against its temperature."""

import re
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.errors import InputError
from cosim.io.decoding import read_bytes
from cosim.io.tables.table import TextTable, read_table
from cosim.physics.constants import KELVIN

Points = tuple[tuple[float, float], ...]

_TEMPERATURE = r"temp|θερμοκρ|^t(?![a-z])|°"
_ENTHALPY = r"enth?alp|ενθαλπ|^δ?h(?![a-z])|(j|wh|cal)[\W_]*k?g"
_HEATING = r"melt|heating|fusion|schmelz|heiz|τηξ"
_COOLING = r"freez|cool|solidif|congeal|crystal|erstarr|kuhl|πηξ"
_NO_ENTHALPY = r"capacity|specific heat|^c_?p(?![a-z])|flow|partial|j[\W_]*k?g[\W_1]*[kc]"
# Each unit's spelling without its signs, its name, and the factor and offset to °C or kJ/kg.
_TEMPERATURE_UNITS = [
    ("(o|deg|degrees?)?(c|celsius)", "°C", 1.0, 0.0),
    ("(o|deg)?k|kelvin", "K", 1.0, -KELVIN),
    ("(o|deg|degrees?)?(f|fahrenheit)", "°F", 1 / 1.8, -32 / 1.8),
]
_ENTHALPY_UNITS = [
    ("kj(per)?kg1?|j(per)?g1?", "kJ/kg", 1.0, 0.0),
    ("j(per)?kg1?", "J/kg", 1e-3, 0),
    ("wh(per)?kg1?", "Wh/kg", 3.6, 0),
    ("kcal(per)?kg1?|cal(per)?g1?", "kcal/kg", 4.184, 0),
    ("btu(per)?lbm?1?", "Btu/lb", 2.326, 0),
]


class EnthalpyTable(NamedTuple):
    points: Points
    """°C and kJ/kg, in the file's order."""
    how: str
    """Which columns were read, and in which units."""


def read_enthalpy(path: Path) -> EnthalpyTable:
    """Read a table with a column of temperatures and one of enthalpies. Gaps are passed over."""
    return _read(path, read_bytes(path))


@lru_cache(maxsize=8)
def _read(path: Path, content: bytes) -> EnthalpyTable:
    """`content` is only the cache's key: each case of a study asks again."""
    table = read_table(path)
    of_temp, of_enthalpy = _columns(table)
    temp, temp_unit = _values(table, of_temp, _TEMPERATURE_UNITS)
    enthalpy, enthalpy_unit = _values(table, of_enthalpy, _ENTHALPY_UNITS)
    rows = np.column_stack([temp, enthalpy])
    points = tuple(map(tuple, rows[~np.isnan(rows).any(axis=1)].round(9).tolist()))
    how = (
        f"Read {len(points)} points from {path.name}, with '{of_temp}' as {temp_unit} and "
        f"'{of_enthalpy}' as {enthalpy_unit}"
    )
    return EnthalpyTable(points, how)


def _plain(text: str) -> str:
    """In lower case, without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _heading(table: TextTable, name: str) -> str:
    unit = table.unit(name) or ""
    return _plain(name if name.endswith((")", "]")) else f"{name} ({unit})")


def _columns(table: TextTable) -> tuple[str, str]:
    """The names of the temperature and of the enthalpy on heating."""
    headings = {name: _heading(table, name) for name in table.names if name}

    def named(pattern: str, among: list[str]) -> list[str]:
        return [name for name in among if re.search(pattern, headings[name])]

    def on_heating(names: list[str]) -> list[str]:
        others = [name for name in names if name not in named(_COOLING, names)]
        return named(_HEATING, names) or others or names

    names = [name for name in headings if not named(_NO_ENTHALPY, [name])]
    enthalpies = on_heating(named(_ENTHALPY, names))
    temps = on_heating([n for n in named(_TEMPERATURE, names) if not named(_ENTHALPY, [n])])
    if len(temps) != 1 or len(enthalpies) != 1:
        raise InputError(
            f"{table.path} needs one column 'temperature (°C)' and one 'enthalpy (kJ/kg)', the "
            f"heat taken up since the first row. It has: {', '.join(list(headings)[:20])}."
        )
    return temps[0], enthalpies[0]


def _values(
    table: TextTable, name: str, units: list[tuple[str, str, float, float]]
) -> tuple[np.ndarray, str]:
    """A column in the first of the units, and the unit that it was taken in.

    That is in brackets, in a row of units or at the name's end. With none, it is the first.
    """
    stated = table.unit(name)
    words = re.findall(r"[^\W_]+", _plain(stated or name))
    endings = ["".join(words[at:]) for at in range(1 if stated else len(words))]
    for ending in endings:
        for spelling, unit, factor, offset in units:
            if re.fullmatch(spelling, ending):
                return factor * table.numbers(name) + offset, unit
    if stated or re.search(r"(?<![a-z])([km]?j|k?wh|k?cal|btu)(?![a-z])", " ".join(words)):
        known = ", ".join(unit for _, unit, *_ in units)
        raise InputError(f"{table.path}: the unit of '{name}' must be one of {known}.")
    return table.numbers(name), f"{units[0][1]} (it names no unit)"
