"""Read the lists and ranges of a `[sweep]`."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from cosim.errors import InputError
from cosim.scenario import keys
from cosim.scenario.baseline import comparable

MAX_CASES = 20_000
_RANGE_KEYS = {"start", "stop", "step"}
_PAIRS = re.compile(r"\[ *(\d{1,9},\d{1,9}(?:, +\d{1,9},\d{1,9})+) *\]")


class Swept(tuple[Any, ...]):
    """A key's swept values, with what `slips` must know of how they were given."""

    overrides = False
    """Whether they were given beside the file, to take the place of its value."""
    as_decimals = ""
    """Such as "[1.5, 2.5]", if they were typed as [1,5, 2,5]."""


def decimal_readings(text: str) -> dict[str, str]:
    """The lists whose commas may be decimal marks: each as it is read, and as it was meant."""
    found = {}
    for pairs in (re.split(", +", typed) for typed in _PAIRS.findall(text)):
        numbers = tuple(int(number) for pair in pairs for number in pair.split(","))
        found[repr(numbers)] = f"[{', '.join(pair.replace(',', '.') for pair in pairs)}]"
    return found


def identity(key: str, value: Any) -> str:
    """Equal for two spellings of one value."""
    return str(value) if keys.is_path(key, value) else repr(comparable(value))


def read_sweep(table: Any, prefix: str = "") -> Iterator[tuple[str, tuple[Any, ...]]]:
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


def expand(key: str, values: Any) -> tuple[Any, ...]:
    """The values of a list, or of a range `{start, stop, step}` that includes its stop."""
    if isinstance(values, Mapping):
        values = _range(key, {str(name).lower(): value for name, value in values.items()})
    if not isinstance(values, list | tuple | range) or not values:
        single = not isinstance(values, list | tuple | range)
        raise InputError(
            f"sweep of {key}: give a list such as [10, 20], or a range such as "
            "{start = 10, stop = 40, step = 10}" + ". One value belongs above [sweep]" * single
        )
    if len({repr(value) for value in values}) < len(values):
        whole = all(type(value) is int for value in values) and len(values) % 2 == 0
        cure = ". Write decimals with a point, not a comma" * whole
        raise InputError(f"sweep of {key}: a value is listed twice{cure}")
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
