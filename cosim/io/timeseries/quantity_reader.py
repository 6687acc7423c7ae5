"""Read measured quantities from a table: find their columns, and convert them to standard units."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError, suggest
from cosim.io.headings import matching, units
from cosim.io.headings.quantities import QUANTITIES
from cosim.io.headings.units import Unit, find_unit, is_other_unit
from cosim.io.headings.words import words
from cosim.io.tables.compass import compass_degrees
from cosim.io.tables.numbers import MISSING_CODES
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.row_intervals import logging_intervals_s
from cosim.io.timeseries.running_totals import (
    could_be_resetting_counter,
    gauge_increments,
    is_running_total,
)

_MISSING_RAIN_CODES = (999, 999.9, 6999, 7999, 9999, 9999.9, 99999)
_NUMBER_AND_UNIT = re.compile(r"([-+]?[\d.,]*\d)\s*([^\d\s.,:e-].{0,11})")
_MISSING_CODE = re.compile("|".join(rf"{code}(\.?0*)" for code in MISSING_CODES))
_MIN_PEAK_W_M2 = 45  # more than any day's total in MJ/m²
_SUM_WORDS = {"tot", "sum", "energy"}
_TOTAL, _PER_ROW = "total", "per row"  # words that a user may add to a unit


class _ColumnRank(NamedTuple):
    """How well a column suits a quantity. The smallest tuple is the best."""

    is_empty: bool
    rank: int
    height_mismatch: float
    """How far the sensor is from the standard height, as the logarithm of their ratio."""
    needs_step: bool
    """Whether converting its unit needs the time step, as from an energy to a power."""


@dataclass
class QuantityReader:
    """Reads a table's quantities: call `find`, then `read_all`. It collects notes as it goes."""

    table: TextTable
    column_option: str
    """The key that maps a column, with {} for the quantity. `unit_option` is that of a unit."""
    unit_option: str
    stated_units: Mapping[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    """The column position of each quantity that was found."""
    _guessed: set[str] = field(default_factory=set)
    _units: dict[str, Unit] = field(default_factory=dict)
    _declined: set[str] = field(default_factory=set)

    def find(self, wanted: Iterable[str], mapped: Mapping[str, str]) -> None:
        """Find a column for each wanted quantity. `mapped` has the user's choices; "" skips one."""
        wanted = list(wanted)
        self._declined = {key for key in wanted if mapped.get(key) == ""}
        self.columns = {key: self.table.position(mapped[key]) for key in wanted if mapped.get(key)}
        matches = {key: self._matches(key) for key in wanted if key not in mapped}
        # The most certain matches go first, so that "Wind" is a direction beside a "Wind speed".
        for key in sorted(matches, key=lambda key: matches[key][:1]):
            free = [
                (fit, position)
                for fit, position in matches[key]
                if position not in self.columns.values()
            ]
            if free:
                self._choose(key, free)
        self.columns = {key: self.columns[key] for key in wanted if key in self.columns}

    def name(self, key: str) -> str:
        """The name of the column that was found for a quantity."""
        return self.table.names[self.columns[key]]

    def candidates(self, key: str) -> list[str]:
        """All the column names, starting with those that resemble the quantity."""
        return list(dict.fromkeys([*self.similar_columns(key), *filter(None, self.table.names)]))

    def similar_columns(self, key: str) -> list[str]:
        """The unread columns that might hold the quantity."""
        return [
            name
            for position, name in enumerate(self.table.names)
            if position not in self.columns.values()
            and matching.looks_like(name, self.table.unit_at(position), QUANTITIES[key])
            and self._has_values(position)
        ]

    def warn_of_unread_columns(self, keys: Iterable[str]) -> None:
        """Warn of unread columns that resemble a quantity for which a default will be used."""
        for key in keys:
            if key not in (*self._declined, *self.columns) and (
                others := self.similar_columns(key)
            ):
                self.notes.append(
                    Note(
                        TableCode.COLUMN_NOT_READ,
                        columns=_shortened(others),
                        variable=key,
                        option=self.column_option.format(key),
                    )
                )

    def read_all(
        self, times: pd.DatetimeIndex, needed: Sequence[str], starts: bool = False
    ) -> dict[str, np.ndarray]:
        """Each quantity that was found, in its standard unit, with NaN where missing.

        An unreadable column is skipped with a warning, unless it is `needed`, mapped by the user,
        or has our own name. `starts` is true if a timestamp marks its row's start.
        """
        values, steps_s = {}, logging_intervals_s(times, starts)
        for key in self.columns:
            try:
                values[key] = self._read(key, times, steps_s)
            except InputError as error:
                if key in needed or key not in self._guessed:
                    raise
                self.notes.append(Note(TableCode.COLUMN_UNREADABLE, variable=key, error=str(error)))
        self._warn_of_mixed_units(values)
        read = [
            Note(TableCode.COLUMN_READ, variable=key, column=self.name(key))
            for key in values
            if key not in self.name(key).split()
        ]
        if read:
            self.notes.insert(0, Note(TableCode.COLUMNS_READ, columns=read))
        return values

    def unit(self, key: str) -> Unit | None:
        """The unit that the user, the heading or the cells give for a quantity, or None."""
        position, quantity = self.columns[key], QUANTITIES[key]
        stated = (
            self.stated_units.get(key, "").replace(_PER_ROW, "").replace(_TOTAL, "").strip(", ")
        )
        if text := stated or self.table.unit_at(position):
            if unit := find_unit(text, quantity.units).unit:
                return unit
            if stated or is_other_unit(text):
                raise self._unknown_unit(key, text)
        known = matching.match(self.name(key), None, quantity)
        unit = known.unit if known else find_unit(self.name(key), quantity.units).unit
        if not unit and units.is_unsupported_unit(self.name(key)):
            raise self._unknown_unit(key, self.name(key))
        return unit or find_unit(self._unit_in_cells(position), quantity.units).unit

    def _matches(self, key: str) -> list[tuple[_ColumnRank, int]]:
        """The columns that may hold a quantity, with the best first."""
        found = []
        for position, name in enumerate(self.table.names):
            quantity, unit_text = QUANTITIES[key], self.table.unit_at(position)
            match = matching.match(name, unit_text, quantity)
            if not match and name == key:  # with a unit that we will refuse
                match = matching.HeadingMatch(matching.EXACT, None)
            if match and (match.rank < matching.GENERIC or self._suits(key, position)):
                standard_m = 10 if key.startswith("wind") else 2
                off = abs(np.log((matching.height_m(name) or standard_m) / standard_m))
                unit = find_unit(unit_text or "", quantity.units).unit or match.unit
                needs_step = bool(unit and unit.time_power)
                found.append(
                    (
                        _ColumnRank(not self._has_values(position), match.rank, off, needs_step),
                        position,
                    )
                )
        return sorted(found)

    def _suits(self, key: str, position: int) -> bool:
        """Whether a generically named column has the right kind of cells: "Wind" may hold "NW"."""
        is_words = self.table.mostly(position, re.compile(r"[^\W\d].*"))
        if key == "wind_direction" and "wind" in self.table.names[position].casefold():
            return is_words or find_unit(self.table.heading(position), units.ANGLE).unit is not None
        return key == "wind_direction" or not is_words

    def _has_values(self, position: int) -> bool:
        return not all(map(_MISSING_CODE.fullmatch, self.table.sample(position)))

    def _choose(self, key: str, ranked: list[tuple[_ColumnRank, int]]) -> None:
        """Take the best column for a quantity, with a warning if the choice is uncertain."""
        (best, self.columns[key]), *others = ranked
        rank, quantity = best.rank, QUANTITIES[key]
        if rank != matching.EXACT:
            self._guessed.add(key)
        column, option = self.name(key), self.column_option.format(key)
        is_generic = rank >= matching.GENERIC
        # Generic names are all equally uncertain.
        tied = [
            position
            for fit, position in others
            if best == (fit._replace(rank=rank, needs_step=best.needs_step) if is_generic else fit)
        ]
        if tied_names := [self.table.names[position] for position in tied]:
            self.notes.append(
                Note(
                    TableCode.COLUMN_AMBIGUOUS,
                    column=column,
                    variable=key,
                    others=_shortened(tied_names),
                    option=option,
                )
            )
        elif is_generic and quantity.generic_name_warning:
            self.notes.append(Note(quantity.generic_name_warning, column=column, option=option))
        elif rank == matching.AMONG_WORDS and key.startswith("temp"):
            self.notes.append(
                Note(TableCode.COLUMN_NAME_UNCERTAIN, column=column, variable=key, option=option)
            )

    def _unit_in_cells(self, position: int) -> str:
        """The unit that follows every number in a column, as in "61.6 °F"."""
        found = [_NUMBER_AND_UNIT.fullmatch(cell) for cell in self.table.sample(position)]
        texts = {match[2] if match else "" for match in found}
        return text if len(texts) == 1 and units.is_unit(text := texts.pop()) else ""

    def _read(self, key: str, times: pd.DatetimeIndex, steps_s: np.ndarray) -> np.ndarray:
        position, quantity = self.columns[key], QUANTITIES[key]
        cells = self.table.column(position)
        if suffix := self._unit_in_cells(position):
            if find_unit(suffix, quantity.units).unit is None:
                raise self._unknown_unit(key, suffix)
            cells = [cell.casefold().removesuffix(suffix).strip() for cell in cells]
        values = self.table.values(
            position, compass_degrees(cells) if key == "wind_direction" else cells
        )
        codes = [*MISSING_CODES, *(_MISSING_RAIN_CODES if key == "rain" else ())]
        values = np.where(np.isin(values, codes) | (np.abs(values) > 1e30), np.nan, values)
        unit = self.unit(key)
        if unit and unit.name == "K" and not (values > 150).any():
            unit = None  # "K" is the thermocouple's type here
        if not unit:
            unit = _unit_from_magnitude(values, quantity.units)
            self._warn_of_assumed_unit(key, unit, values, steps_s)
        self._units[key] = unit
        if (unit.factor, unit.offset, unit.time_power) != (1, 0, 0):
            self.notes.append(Note(TableCode.UNIT_CONVERTED, variable=key, unit=unit.name))
        # A running total is differenced first, and each row's own interval applied afterwards.
        step_s = float(np.median(steps_s))
        values = unit.convert(values, step_s)
        if unit.time_power == (0 if key == "rain" else -1):
            values = self._amounts_per_row(
                key, pd.Series(values, times), pd.Timedelta(seconds=step_s)
            )
        return values * (steps_s / step_s) ** unit.time_power

    def _warn_of_assumed_unit(
        self, key: str, unit: Unit, values: np.ndarray, steps_s: np.ndarray
    ) -> None:
        """Warn of any sign that a column without a stated unit is not in the assumed one."""
        name, unit_text = self.name(key), self.table.unit_at(self.columns[key])
        is_irradiance, peak = unit in units.IRRADIANCE, np.nanmax(values, initial=0)
        option = self.unit_option.format(key)
        # Under cloud there may be no beam at all. An hour's sum in Wh/m² is its mean in W/m².
        if is_irradiance and 0 < peak < _MIN_PEAK_W_M2 and key not in ("dni", "beam_horizontal"):
            note = Note(
                TableCode.IRRADIANCE_TOO_SMALL_FOR_UNIT,
                column=name,
                unit=unit.name,
                peak=peak,
                option=option,
            )
        elif is_irradiance and _SUM_WORDS & set(words(name)) and (steps_s != 3600).any():
            note = Note(
                TableCode.IRRADIANCE_NAMED_LIKE_SUM, column=name, unit=unit.name, option=option
            )
        elif (is_irradiance or key in ("wind_speed", "rain")) and matching.may_name_unit(
            name, unit_text
        ):
            note = Note(TableCode.HEADING_MAY_NAME_UNIT, column=name, unit=unit.name, option=option)
        else:
            return
        self.notes.append(note)

    def _amounts_per_row(self, key: str, amounts: pd.Series, step: pd.Timedelta) -> np.ndarray:
        """The amount in each row, differencing the column if it is a running total."""
        stated, values = self.stated_units.get(key, ""), amounts.to_numpy().copy()
        order = np.argsort(amounts.index.to_numpy(), kind="stable")
        order = order[(values[order] >= 0) & amounts.index[order].notna()]
        known = amounts.iloc[order]
        if _PER_ROW in stated or known.empty:
            return values
        option = self.unit_option.format(key)
        if _TOTAL in stated or is_running_total(known, step):
            values[order] = gauge_increments(known, step).to_numpy()
            if _TOTAL not in stated:
                self.notes.append(
                    Note(
                        TableCode.RUNNING_TOTAL_DETECTED,
                        column=self.name(key),
                        variable=key,
                        option=option,
                    )
                )
        elif known.min() == known.max() > 0 or (
            key == "rain" and could_be_resetting_counter(known, step)
        ):
            self.notes.append(
                Note(
                    TableCode.RUNNING_TOTAL_POSSIBLE,
                    column=self.name(key),
                    variable=key,
                    option=option,
                )
            )
        return values

    def _warn_of_mixed_units(self, read: Iterable[str]) -> None:
        """Warn of columns that were assumed metric beside others in Fahrenheit or inches."""
        if not any(unit.name in ("°F", "inHg", "in") for unit in self._units.values()):
            return
        for key in read:
            has_no_unit = self._units[key] == QUANTITIES[key].units[0] and not self.unit(key)
            if has_no_unit and key in ("temp_air", "temp_module", "wind_speed", "rain"):
                self.notes.append(
                    Note(
                        TableCode.METRIC_BESIDE_US_UNITS,
                        column=self.name(key),
                        unit=self._units[key].name,
                        option=self.unit_option.format(key),
                    )
                )

    def _unknown_unit(self, key: str, text: str) -> InputError:
        known = ", ".join(unit.name for unit in QUANTITIES[key].units)
        return InputError(
            f"{self.table.path}: '{text}' is not a known unit for {key} (column "
            f"'{self.name(key)}'). Set {self.unit_option.format(key)} to one of: {known}."
        )


def validated_mapping(
    given: Mapping[str, str], option: str, known: Sequence[str]
) -> dict[str, str]:
    """A user's mapping of columns or units with lower-case keys, each of which must be `known`."""
    for key in given:
        if key.casefold() not in known:
            raise InputError(f"{option}: unknown field '{key}'. {suggest(key, known)}")
    return {key.casefold(): value for key, value in given.items()}


def _unit_from_magnitude(values: np.ndarray, kind: units.Units) -> Unit:
    """The standard unit, unless the magnitude of the values fits only another."""
    positive = values[values > 0]
    median = float(np.median(positive)) if positive.size else np.nan
    # From 600 to 800 a pressure may be in mmHg as well, but loggers seldom are.
    ranges = {"K": (220, 330), "fraction": (0, 1), "hPa": (500, 1100), "kPa": (50, 110)}
    ranges |= {"inHg": (18, 32)}
    fits = (u for u in kind if u.name in ranges and ranges[u.name][0] < median <= ranges[u.name][1])
    return next(fits, kind[0])


def _shortened(columns: list[str]) -> list[str]:
    """Column names for a note, which a damaged file must not swamp."""
    return [name[:60] for name in columns[:30]]
