"""The `[optimize]` table of a scenario: what to vary, for which aim, within which limits."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, get_args

from pydantic import Field, ValidationError, field_validator, model_validator

from cosim.catalog.ranges import MAY_RANGE
from cosim.catalog.schema import Table
from cosim.errors import InputError, suggest
from cosim.scenario import keys
from cosim.scenario.baseline import comparable
from cosim.scenario.roles import is_given
from cosim.scenario.sweep import MAX_CASES

TABLE = "optimize"
_STEPS = 200  # at least so many in a range, unless it has a step of its own


@dataclass(frozen=True)
class Interval:
    """The numbers from `low` to `high`, in steps that are fine enough and read well."""

    low: float
    high: float
    step: float

    @property
    def steps(self) -> int:
        return math.floor((self.high - self.low) / self.step + 1e-9)

    def at(self, steps: int) -> float:
        value = round(self.low + steps * self.step, 10)
        return int(value) if value == int(value) else value


class Limit(NamedTuple):
    low: float | None
    high: float | None


class Search(Table):
    """What `cosim optimize` looks for. `cosim run` leaves it out."""

    maximize: tuple[str, ...] = ()
    """A column of `summary.csv` or `comparison.csv`, or a list of two."""
    minimize: tuple[str, ...] = ()
    """The same. With two aims in all, the result is their Pareto front."""
    cases: int = Field(default=60, ge=2, le=MAX_CASES // 10)
    """How many designs are tried on the scenario's engine."""
    screen: int = Field(default=0, ge=0, le=MAX_CASES // 10)
    """How many are first tried on the mock, whose best then start the search."""
    batch: int = Field(default=4, ge=1, le=256)
    """How many are tried at once. More keeps more cores busy, and learns less from each."""
    seed: int = Field(default=0, ge=0, lt=2**31)
    """The same seed gives the same trials, on any number of cores."""
    vary: dict[str, Any] = Field(default_factory=dict)
    """For each key a range `{ low, high }`, which may have a `step`; a list; or one value."""
    limits: dict[str, Any] = Field(default_factory=dict)
    """For any column, its `low` or `high` limit, like `extra_investment = { high = 5000 }`."""

    @property
    def aims(self) -> dict[str, str]:
        """Each column, with "maximize" or "minimize"."""
        return {c.strip().lower(): way for way in ("maximize", "minimize") for c in vars(self)[way]}

    @property
    def space(self) -> dict[str, Interval | tuple[Any, ...]]:
        return {key: _values(key, given) for key, given in self.vary.items()}

    @property
    def free(self) -> list[str]:
        """The keys that have more than one value. Each of the others is in every design."""
        return [key for key, v in self.space.items() if isinstance(v, Interval) or v[1:]]

    @property
    def bounds(self) -> dict[str, Limit]:
        return {column.lower(): _limit(column, given) for column, given in self.limits.items()}

    @field_validator("maximize", "minimize", mode="before")
    @classmethod
    def _one_or_more(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not 1 <= len(self.aims) == len(self.maximize + self.minimize) <= 2:
            raise InputError('give one aim or two different ones, such as maximize = "npv"')
        if not self.free:
            raise InputError(
                'give something to vary under [optimize.vary], such as "array.tilt" = '
                "{ low = 0, high = 40 }"
            )
        for key in filter(_may_range, self.free):
            raise InputError(
                f"{key} is a price, a life or a rate, of which a search would just pick the "
                "kindest. Move it out of [optimize.vary]: there, its range goes into the odds"
            )
        _ = self.bounds
        return self


def read_search(table: Any) -> Search:
    try:
        if not isinstance(table, Mapping):
            raise InputError("it must be a table: write [optimize] above its keys")
        given = {name.lower().replace("ise", "ize"): value for name, value in table.items()}
        for name in given.keys() - Search.model_fields.keys():
            raise InputError(f"unknown key '{name}'. {suggest(name, Search.model_fields)}")
        if isinstance(given.get("vary"), Mapping):
            given["vary"] = dict(_varied(given["vary"]))
        return Search(**given)
    except ValidationError as error:
        problem = error.errors()[0]
        cause = f"{problem['loc'][0]} = {problem['input']!r}: {problem['msg']}"
    except InputError as error:
        cause = str(error)
    raise InputError(f"[{TABLE}]: {cause}")


def _varied(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, values in table.items():
        if isinstance(values, Mapping) and f"{prefix}{name}".lower() in keys.sections():
            yield from _varied(values, f"{name}.")
        elif is_given(key := keys.canonical(f"{prefix}{name}")):
            raise InputError(f"{key} is not the owner's to choose. Sweep it with cosim run")
        else:
            yield key, values


def _values(key: str, given: Any) -> Interval | tuple[Any, ...]:
    if isinstance(given, list | tuple):
        if not given or len({repr(comparable(value)) for value in given}) < len(given):
            raise InputError(f"{key}: list each value once")
        return tuple(given)
    if not isinstance(given, Mapping):
        return (given,)
    ends = {name.lower(): value for name, value in given.items()}
    if ends.keys() - {"step"} != {"low", "high"} or not all(map(_is_number, ends.values())):
        raise InputError(f"{key}: a range needs the numbers low and high, and may have a step")
    low, high = ends["low"], ends["high"]
    if not 1e-7 <= ends.get("step", high - low) <= high - low:
        raise InputError(f"{key}: low must be below high, by a step or more")
    if keys.takes(key, int) and any(number % 1 for number in ends.values()):
        raise InputError(f"{key}: low, high and step must be whole numbers")
    step = 1 if keys.takes(key, int) else 10.0 ** math.floor(math.log10((high - low) / _STEPS))
    return Interval(low, high, ends.get("step", step))


def _limit(column: str, given: Any) -> Limit:
    ends = {name.lower(): v for name, v in given.items()} if isinstance(given, Mapping) else {}
    if not (ends and ends.keys() <= {"low", "high"} and all(map(_is_number, ends.values()))):
        raise InputError(f"write the limit as {column} = {{ high = 10 }}, or with low, or both")
    if ends.get("low", -math.inf) > ends.get("high", math.inf):
        raise InputError(f"the low limit of {column} is above its high one")
    return Limit(ends.get("low"), ends.get("high"))


def _may_range(key: str) -> bool:
    kind = keys.fields()[key].rebuild_annotation() if key in keys.fields() else None
    return any(MAY_RANGE in get_args(each) for each in (kind, *get_args(kind)))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300
