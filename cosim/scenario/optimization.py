"""The `[optimize]` table of a scenario: design variables, objectives and constraints."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from cosim.catalog.key import Key
from cosim.catalog.schema import FROZEN_VALUES, InputModel
from cosim.errors import InputError, suggest
from cosim.scenario import keys
from cosim.scenario.baseline import comparable
from cosim.scenario.declarations import may_be_uncertain
from cosim.scenario.roles import is_external
from cosim.scenario.sweep import MAX_CASES

OPTIMIZE_TABLE = "optimize"
_STEPS = 200  # the fewest in a range that has no step of its own
_MOST_TRIALS = MAX_CASES // 10


@dataclass(frozen=True)
class Interval:
    """The values of a continuous variable: from `low` to `high` in steps, in its key's unit."""

    low: float
    high: float
    step: float

    @property
    def steps(self) -> int:
        """The number of steps from `low` to the last value."""
        return math.floor((self.high - self.low) / self.step + 1e-9)

    def at(self, steps: int) -> float:
        """The value this many steps above `low`."""
        value = round(self.low + steps * self.step, 10)
        return int(value) if value == int(value) else value


class Constraint(NamedTuple):
    """A constraint on a result column, in its unit. None leaves that side open."""

    low: float | None
    high: float | None


class OptimizeSection(InputModel):
    """The settings of `cosim optimize`. `cosim run` ignores this table."""

    maximize: Annotated[tuple[str, ...], Key("objectives to maximise")] = ()
    """What to maximise: a column of `summary.csv` or `comparison.csv`, or a list of two."""
    minimize: Annotated[tuple[str, ...], Key("objectives to minimise")] = ()
    """What to minimise. With two objectives in all, the result is their Pareto front."""
    cases: Annotated[int, Field(ge=2, le=_MOST_TRIALS), Key("trials")] = 60
    """Number of designs that are tried on the scenario's engine."""
    screen: Annotated[int, Field(ge=0, le=_MOST_TRIALS), Key("screening trials")] = 0
    """Number of designs that are first screened on the mock engine. The optimisation starts from
    the best of them."""
    batch: Annotated[int, Field(ge=1, le=256), Key("batch size")] = 4
    """Number of designs that are tried at once. A larger batch keeps more cores busy, but the
    optimiser learns less from each trial."""
    seed: Annotated[int, Field(ge=0, lt=2**31), Key("random seed")] = 0
    """The same seed gives the same trials, on any number of cores."""
    vary: Annotated[dict[str, Any], FROZEN_VALUES, Key("variables")] = Field(default_factory=dict)
    """The design variables. Each key has a range `{ low, high }`, which may have a `step`; a list;
    or one value."""
    limits: Annotated[dict[str, Any], FROZEN_VALUES, Key("constraints")] = Field(
        default_factory=dict
    )
    """The constraints: a `low` or `high` limit on any column, like
    `extra_investment = { high = 5000 }`."""

    @property
    def objectives(self) -> dict[str, str]:
        """The objectives: each column, with "maximize" or "minimize"."""
        by_direction = {"maximize": self.maximize, "minimize": self.minimize}
        return {
            column.strip().lower(): direction
            for direction, columns in by_direction.items()
            for column in columns
        }

    @property
    def space(self) -> dict[str, Interval | tuple[Any, ...]]:
        """The search space: the values that each varied key can take."""
        return {key: _read_variable(key, written) for key, written in self.vary.items()}

    @property
    def free(self) -> list[str]:
        """The keys that have more than one value. The others are the same in every design."""
        return [key for key, v in self.space.items() if isinstance(v, Interval) or v[1:]]

    @property
    def constraints(self) -> dict[str, Constraint]:
        """The constraints, by column."""
        return {
            column.lower(): _read_constraint(column, written)
            for column, written in self.limits.items()
        }

    # Release 211c780 gave these names to programs, through `Study.search`.
    aims = objectives
    bounds = constraints

    @field_validator("maximize", "minimize", mode="before")
    @classmethod
    def _accept_one_column(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        if not 1 <= len(self.objectives) == len(self.maximize + self.minimize) <= 2:
            raise InputError('give one objective or two different ones, such as maximize = "npv"')
        if not self.free:
            raise InputError(
                'give something to vary under [optimize.vary], such as "array.tilt" = '
                "{ low = 0, high = 40 }"
            )
        if uncertain := list(filter(may_be_uncertain, self.free)):
            raise InputError(
                f"{uncertain[0]} is a price, a life or a rate, of which the optimiser would just "
                "pick the most favourable. Move it out of [optimize.vary]: its range is then an "
                "uncertainty"
            )
        _ = self.constraints  # reading them checks them
        return self


def read_optimize_section(table: object) -> OptimizeSection:
    """Read and check the settings in an `[optimize]` table."""
    try:
        if not isinstance(table, Mapping):
            raise InputError("it must be a table: write [optimize] above its keys")
        entries = {name.lower().replace("ise", "ize"): value for name, value in table.items()}
        for name in entries:
            if name not in OptimizeSection.model_fields:
                raise InputError(
                    f"unknown key '{name}'. {suggest(name, OptimizeSection.model_fields)}"
                )
        if isinstance(entries.get("vary"), Mapping):
            entries["vary"] = dict(_flatten_variables(entries["vary"]))
        return OptimizeSection(**entries)
    except ValidationError as error:
        problem = error.errors()[0]
        cause = f"{problem['loc'][0]} = {problem['input']!r}: {problem['msg']}"
    except InputError as error:
        cause = str(error)
    raise InputError(f"[{OPTIMIZE_TABLE}]: {cause}")


def _flatten_variables(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, values in table.items():
        if isinstance(values, Mapping) and f"{prefix}{name}".lower() in keys.sections():
            yield from _flatten_variables(values, f"{name}.")
        elif is_external(key := keys.canonical(f"{prefix}{name}")):
            raise InputError(f"{key} is not the owner's to choose. Sweep it with cosim run")
        else:
            yield key, values


def _read_variable(key: str, written: object) -> Interval | tuple[Any, ...]:
    if isinstance(written, list | tuple):
        if not written or len({repr(comparable(value)) for value in written}) < len(written):
            raise InputError(f"{key}: list each value once")
        return tuple(written)
    if not isinstance(written, Mapping):
        return (written,)
    ends = {name.lower(): value for name, value in written.items()}
    if ends.keys() - {"step"} != {"low", "high"} or not all(map(_is_number, ends.values())):
        raise InputError(f"{key}: a range needs the numbers low and high, and may have a step")
    low, high = ends["low"], ends["high"]
    if not 1e-7 <= ends.get("step", high - low) <= high - low:
        raise InputError(f"{key}: low must be below high, by a step or more")
    if keys.takes(key, int) and any(number % 1 for number in ends.values()):
        raise InputError(f"{key}: low, high and step must be whole numbers")
    step = 1 if keys.takes(key, int) else 10.0 ** math.floor(math.log10((high - low) / _STEPS))
    return Interval(low, high, ends.get("step", step))


def _read_constraint(column: str, written: object) -> Constraint:
    ends = {name.lower(): v for name, v in written.items()} if isinstance(written, Mapping) else {}
    if not (ends and ends.keys() <= {"low", "high"} and all(map(_is_number, ends.values()))):
        raise InputError(f"write the limit as {column} = {{ high = 10 }}, or with low, or both")
    if ends.get("low", -math.inf) > ends.get("high", math.inf):
        raise InputError(f"the low limit of {column} is above its high one")
    return Constraint(ends.get("low"), ends.get("high"))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300
