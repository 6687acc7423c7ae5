"""Choose the column of a table that holds each measured quantity, from its heading and cells."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError, suggest
from cosim.io.headings import matching, units
from cosim.io.headings.quantities import QUANTITIES
from cosim.io.tables.numbers import MISSING_CODES
from cosim.io.tables.table import TextTable

_MISSING_CODE = re.compile("|".join(rf"{code}(\.?0*)" for code in MISSING_CODES))
_STARTS_WITH_LETTER = re.compile(r"[^\W\d].*")


class _ColumnRank(NamedTuple):
    """How well a column suits a quantity. The smallest tuple is the best."""

    is_empty: bool
    heading_rank: int
    height_mismatch: float
    """How far the sensor is from the standard height, as the logarithm of their ratio."""
    needs_step: bool
    """Whether converting its unit needs the time step, as from an energy to a power."""


class _Candidate(NamedTuple):
    rank: _ColumnRank
    position: int


class QuantityColumns(Mapping[str, int]):
    """The position of the column that was found for each quantity, by its key in `QUANTITIES`."""

    def __init__(
        self,
        table: TextTable,
        wanted: Iterable[str],
        mapped: Mapping[str, str],
        option: str,
        notes: list[Note],
    ) -> None:
        """Find the `wanted` quantities, and append a warning to `notes` for each doubtful choice.

        `mapped` has the column names that the user chose, where "" skips a quantity. `option` is
        the key or flag that makes such a choice, with {} in place of the quantity.
        """
        self.table = table
        self.guessed: set[str] = set()
        """The quantities whose column is neither the user's choice nor named by their key."""
        self._option = option
        self._notes = notes
        wanted = list(wanted)
        self._skipped = {key for key in wanted if mapped.get(key) == ""}
        self._positions = {key: table.position(mapped[key]) for key in wanted if mapped.get(key)}
        candidates = {key: self._candidates(key) for key in wanted if key not in mapped}
        # The most certain matches go first, so that "Wind" is a direction beside a "Wind speed".
        for key in sorted(candidates, key=lambda key: candidates[key][:1]):
            unused = [each for each in candidates[key] if each.position not in self.values()]
            if unused:
                self._choose(key, unused)
        self._positions = {key: self._positions[key] for key in wanted if key in self._positions}

    def __getitem__(self, key: str) -> int:
        return self._positions[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)

    def name(self, key: str) -> str:
        """The name of the column that was found for a quantity."""
        return self.table.names[self[key]]

    def names_to_offer(self, key: str) -> list[str]:
        """All the column names, for a message, starting with those that resemble the quantity."""
        return list(dict.fromkeys([*self._similar_names(key), *filter(None, self.table.names)]))

    def warn_of_unread(self, keys: Iterable[str]) -> None:
        """Warn of unread columns that resemble a quantity for which a default will be used."""
        for key in keys:
            if key in self or key in self._skipped:
                continue
            if similar := self._similar_names(key):
                self._notes.append(
                    Note(
                        TableCode.COLUMN_NOT_READ,
                        columns=_shortened(similar),
                        variable=key,
                        option=self._option.format(key),
                    )
                )

    def _similar_names(self, key: str) -> list[str]:
        """The unread columns that might hold the quantity."""
        taken = set(self.values())
        return [
            name
            for position, name in enumerate(self.table.names)
            if position not in taken
            and matching.looks_like(name, self.table.unit_at(position), QUANTITIES[key])
            and self._has_values(position)
        ]

    def _candidates(self, key: str) -> list[_Candidate]:
        """The columns that may hold a quantity, with the best first."""
        quantity = QUANTITIES[key]
        standard_height_m = 10 if key.startswith("wind") else 2
        candidates = []
        for position, name in enumerate(self.table.names):
            unit_text = self.table.unit_at(position)
            match = matching.match(name, unit_text, quantity)
            if not match and name == key:
                # Its unit is unknown. Choosing the column lets the reader say so.
                match = matching.HeadingMatch(matching.EXACT, None)
            if not match or (match.rank >= matching.GENERIC and not self._cells_fit(key, position)):
                continue
            height_m = matching.height_m(name) or standard_height_m
            unit = units.find_unit(unit_text or "", quantity.units).unit or match.unit
            rank = _ColumnRank(
                is_empty=not self._has_values(position),
                heading_rank=match.rank,
                height_mismatch=abs(np.log(height_m / standard_height_m)),
                needs_step=bool(unit and unit.time_power),
            )
            candidates.append(_Candidate(rank, position))
        return sorted(candidates)

    def _cells_fit(self, key: str, position: int) -> bool:
        """Whether a generically named column has the right kind of cells: "Wind" may hold "NW"."""
        holds_words = self.table.mostly(position, _STARTS_WITH_LETTER)
        if key != "wind_direction":
            return not holds_words
        if "wind" not in self.table.names[position].casefold():
            return True
        angle_unit = units.find_unit(self.table.heading(position), units.ANGLE).unit
        return holds_words or angle_unit is not None

    def _has_values(self, position: int) -> bool:
        return not all(map(_MISSING_CODE.fullmatch, self.table.sample(position)))

    def _choose(self, key: str, candidates: list[_Candidate]) -> None:
        """Take the best column for a quantity, with a warning if the choice is uncertain."""
        best, *others = candidates
        self._positions[key] = best.position
        heading_rank = best.rank.heading_rank
        if heading_rank != matching.EXACT:
            self.guessed.add(key)
        is_generic = heading_rank >= matching.GENERIC
        tied_names = []
        for rank, position in others:
            if is_generic:  # Generic names are all equally uncertain.
                rank = rank._replace(heading_rank=heading_rank, needs_step=best.rank.needs_step)
            if rank == best.rank:
                tied_names.append(self.table.names[position])

        column, option = self.name(key), self._option.format(key)
        generic_name_warning = QUANTITIES[key].generic_name_warning
        if tied_names:
            self._notes.append(
                Note(
                    TableCode.COLUMN_AMBIGUOUS,
                    column=column,
                    variable=key,
                    others=_shortened(tied_names),
                    option=option,
                )
            )
        elif is_generic and generic_name_warning:
            self._notes.append(Note(generic_name_warning, column=column, option=option))
        elif heading_rank == matching.AMONG_WORDS and key.startswith("temp"):
            self._notes.append(
                Note(TableCode.COLUMN_NAME_UNCERTAIN, column=column, variable=key, option=option)
            )


def validated_mapping(
    mapping: Mapping[str, str], option: str, known: Sequence[str]
) -> dict[str, str]:
    """A user's mapping of columns or units with lower-case keys, each of which must be `known`."""
    for key in mapping:
        if key.casefold() not in known:
            raise InputError(f"{option}: unknown field '{key}'. {suggest(key, known)}")
    return {key.casefold(): value for key, value in mapping.items()}


def _shortened(columns: list[str]) -> list[str]:
    """Column names for a note, which a damaged file must not swamp."""
    return [name[:60] for name in columns[:30]]
