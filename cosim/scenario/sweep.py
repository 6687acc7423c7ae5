"""Read the lists and ranges of a `[sweep]`."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NoReturn, Self

from cosim.catalog.frozen import frozen
from cosim.errors import InputError
from cosim.scenario import keys
from cosim.scenario.baseline import comparable

MAX_CASES = 20_000
_RANGE_KEYS = {"start", "stop", "step"}
_COMMA_PAIRS = re.compile(r"\[ *(\d{1,9},\d{1,9}(?:, +\d{1,9},\d{1,9})+) *\]")


class SweptValues(tuple[Any, ...]):
    """A key's swept values, with what the input warnings must know of how they were given."""

    overrides_file: bool
    """Whether they were given with `--set` or from Python, to replace the file's value."""
    as_decimals: str
    """Such as "[1.5, 2.5]", if they were typed as [1,5, 2,5]."""

    def __new__(
        cls, values: Iterable[object], overrides_file: bool = False, as_decimals: str = ""
    ) -> Self:
        swept = super().__new__(cls, map(frozen, values))
        vars(swept).update(overrides_file=overrides_file, as_decimals=as_decimals)
        return swept

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A sweep can't be changed in place.")


def decimal_readings(text: str) -> dict[str, str]:
    """The lists whose commas may be decimal marks: from each as it is read, to as it was meant."""
    readings = {}
    for pairs in (re.split(", +", typed) for typed in _COMMA_PAIRS.findall(text)):
        numbers = tuple(int(number) for pair in pairs for number in pair.split(","))
        readings[repr(numbers)] = f"[{', '.join(pair.replace(',', '.') for pair in pairs)}]"
    return readings


def identity(key: str, value: object) -> str:
    """A text that is the same for two spellings of one value."""
    return str(value) if keys.is_path(key, value) else repr(comparable(value))


def read_sweep(table: object, prefix: str = "") -> Iterator[tuple[str, tuple[Any, ...]]]:
    """The swept keys of a `[sweep]` table, whether or not their names were quoted."""
    if not isinstance(table, Mapping):
        raise InputError("sweep must be a table: write [sweep] above its keys")
    for name, values in table.items():
        name = f"{prefix}{name}"
        if isinstance(values, Mapping) and name.lower() in keys.sections():
            yield from read_sweep(values, f"{name}.")
        else:
            key = keys.canonical(name)
            yield key, expand(key, values)


def expand(key: str, values: object) -> tuple[Any, ...]:
    """The values of a list, or of a range `{start, stop, step}` that includes its stop."""
    if isinstance(values, Mapping):
        values = _range(key, {str(name).lower(): value for name, value in values.items()})
    if not isinstance(values, list | tuple | range) or not values:
        hint = (
            "" if isinstance(values, list | tuple | range) else ". One value belongs above [sweep]"
        )
        raise InputError(
            f"sweep of {key}: give a list such as [10, 20], or a range such as "
            f"{{start = 10, stop = 40, step = 10}}{hint}"
        )
    if len({repr(value) for value in values}) < len(values):
        may_be_decimals = all(type(value) is int for value in values) and len(values) % 2 == 0
        hint = ". Write decimals with a point, not a comma" if may_be_decimals else ""
        raise InputError(f"sweep of {key}: a value is listed twice{hint}")
    return tuple(values)


def _range(key: str, bounds: Mapping[str, Any]) -> list[float]:
    numbers = all(type(v) in (int, float) and math.isfinite(v) for v in bounds.values())
    if set(bounds) != _RANGE_KEYS or not numbers:
        raise InputError(f"sweep of {key}: a range needs the numbers start, stop and step")
    start, stop, step = bounds["start"], bounds["stop"], bounds["step"]
    if step == 0 or (stop - start) / step < 0:
        raise InputError(f"sweep of {key}: a step of {step} never gets from {start} to {stop}")
    steps = (stop - start) / step
    if not steps < MAX_CASES:
        raise InputError(f"sweep of {key}: the range passes the limit of {MAX_CASES:,} cases")
    return [round(start + i * step, 10) for i in range(math.floor(steps + 1e-9) + 1)]
