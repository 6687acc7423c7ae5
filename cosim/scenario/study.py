"""A study: a scenario, its options, and the keys that are swept around them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from cosim.catalog.ranges import as_typed
from cosim.errors import InputError
from cosim.scenario import keys
from cosim.scenario.baseline import comparable, least, own_value
from cosim.scenario.case import Scenario
from cosim.scenario.options import Option
from cosim.scenario.roles import NOT_SIMULATED, is_choice, is_cooling
from cosim.scenario.search import Search
from cosim.scenario.sweep import MAX_CASES

_OWN = -1  # in place of a position: the scenario's own value, which the sweep doesn't list


class _Row(NamedTuple):
    option: str
    picks: tuple[int, ...]
    """A position in each swept key's values."""


@dataclass(frozen=True)
class Study:
    """The scenario and then each option, with every combination of the swept values.

    The last key changes fastest.
    """

    values: Mapping[str, Any]
    sweep: Mapping[str, tuple[Any, ...]]
    source: str = "scenario"
    """Where it came from, for messages."""
    options: Mapping[str, Option] = field(default_factory=dict)
    search: Search | None = None
    """Its `[optimize]` table."""
    trials: tuple[str, ...] = ()
    """Those of the options that a search has tried, in its order."""

    def __post_init__(self) -> None:
        size = math.prod(map(len, self.sweep.values())) * (1 + len(self.options))
        if size > MAX_CASES:
            raise InputError(
                f"[sweep] makes {size:,} cases, and the limit is {MAX_CASES:,}. "
                "Use fewer values, or split the study."
            )

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def simulations(self) -> int:
        """Roughly how many the cases need, before any is checked. Prices need none."""
        swept = (len(v) for key, v in self.sweep.items() if not key.startswith(NOT_SIMULATED))
        return math.prod(swept) * (1 + len(self.options))

    @property
    def as_typed(self) -> dict[str, Any]:
        """Its keys, its sweep and its options, in a form that JSON can hold."""
        options = {name: as_typed(option.model_dump()) for name, option in self.options.items()}
        return {"values": self.values, "sweep": self.sweep, "options": options}

    def cases(self) -> Iterator[tuple[dict[str, Any], Scenario]]:
        """Each case's swept values and its scenario."""
        return map(self.case, range(len(self)))

    def option(self, position: int) -> str:
        """The name of the case's option, or nothing."""
        return self._rows[position].option

    def changes(self, position: int) -> Mapping[str, Any]:
        """The keys that the case's option sets."""
        return self._changes(self.option(position))

    def swept(self, position: int) -> dict[str, Any]:
        picks = zip(self.sweep.items(), self._rows[position].picks, strict=True)
        swept = {k: own_value(k, self.values) if at == _OWN else v[at] for (k, v), at in picks}
        return swept | {k: v for k, v in self.changes(position).items() if k in self._least}

    def varied(self, position: int) -> dict[str, Any]:
        """In a search, the case's `trial` from 1, and its value of each key that is varied."""
        if not (self.search and self.trials):
            return {}
        name, changes = self.option(position), self.changes(position)
        trial = self.trials.index(name) + 1 if name in self.trials else None
        values = {key: changes.get(key, own_value(key, self.values)) for key in self.search.vary}
        return {"trial": trial, **values}

    def case(self, position: int) -> tuple[dict[str, Any], Scenario]:
        swept = self.swept(position)
        try:
            return swept, keys.build({**self.values, **swept, **self.changes(position)})
        except InputError as error:
            raise self.error(position, error) from None

    def baseline(self, position: int) -> int:
        """The position of the case that this one is an alternative to."""
        return self._find("", position, self._standing)

    def quoted(self, position: int) -> tuple[int, int]:
        """The case that the quote of this one's option is for, and that case without the option."""
        picks = {key: at if at != _OWN else self._least[key] for key, at in self._standing.items()}
        counts = self.sweep.get("array.count", ())
        if some := [count for count in counts if count]:  # so that there is an array
            picks["array.count"] = counts.index(some[least("array.count", some, {})])
        own = {key: self._standing[key] for key in self.changes(position) if key in picks}
        name = self.option(position)
        without = self._positions.get(self._moved("", position, picks | own))
        with_option = self._find(name, position, picks | dict.fromkeys(own, _OWN))
        return with_option, self.baseline(position) if without is None else without

    def least_cooled(self, position: int) -> int | None:
        """The same case with the least cooling that the study has, if it has such a case."""
        cooling = {key for key in (*self.sweep, *self.changes(position)) if is_cooling(key)}
        if not self.changes(position).keys() <= cooling:
            return None
        return self._find("", position, {k: at for k, at in self._least.items() if k in cooling})

    def error(self, position: int, cause: InputError) -> InputError:
        """`cause`, with the file and the case that it belongs to."""
        parts = [f"{key} = {value}" for key, value in self.swept(position).items()]
        case = ", ".join([f"'{name}'", *parts] if (name := self.option(position)) else parts)
        return InputError(f"{self.source}: {cause}" + (f" (in the case {case})" if case else ""))

    def _changes(self, option: str) -> Mapping[str, Any]:
        return self.options[option].changes if option else {}

    @cached_property
    def _least(self) -> dict[str, int]:
        """For each swept choice, the value that buys least."""
        return {k: least(k, v, self.values) for k, v in self.sweep.items() if is_choice(k)}

    @cached_property
    def _standing(self) -> dict[str, int]:
        """For each swept choice, the baseline's value. With options, that is the scenario's."""
        if not self.options:
            return self._least
        standing = {}
        for key in self._least:
            listed = [comparable(value) for value in self.sweep[key]]
            own = comparable(own_value(key, self.values))
            standing[key] = listed.index(own) if own in listed else _OWN
        return standing

    @cached_property
    def _rows(self) -> list[_Row]:
        def grid(option: str, pinned: Mapping[str, int]) -> list[_Row]:
            axes = ([pinned[k]] if k in pinned else range(len(v)) for k, v in self.sweep.items())
            return [_Row(option, picks) for picks in product(*axes)]

        rows = grid("", self._standing) if _OWN in self._standing.values() else []
        for name in ("", *self.options):  # an option's own choice isn't swept
            rows += grid(name, {key: _OWN for key in self._changes(name) if key in self._least})
        return rows

    @cached_property
    def _positions(self) -> dict[_Row, int]:
        return {row: position for position, row in enumerate(self._rows)}

    def _moved(self, option: str, position: int, picks: Mapping[str, int]) -> _Row:
        own = zip(self.sweep, self._rows[position].picks, strict=True)
        return _Row(option, tuple(picks.get(key, at) for key, at in own))

    def _find(self, option: str, position: int, picks: Mapping[str, int]) -> int:
        return self._positions[self._moved(option, position, picks)]
