"""Dotted keys such as `array.tilt`: the form in which files, `--set` and sweeps meet."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from pathlib import PurePath
from typing import Annotated, Any, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from cosim.catalog.ranges import is_range
from cosim.catalog.schema import Table
from cosim.errors import InputError, shorten, suggest
from cosim.scenario.case import Scenario
from cosim.scenario.usual import is_usual, meaning, usual

PATH_KEYS = (
    "weather", "building.idf", "building.energyplus_dir", "fmu.path", "trnsys.path",
    "load_file.path", "price_file.path", "export_price_file.path", "pcm.enthalpy_file",
)  # fmt: skip
_FILE_OR_NAME = ("array.module", "array.inverter")


@cache
def sections() -> dict[str, type[Table]]:
    """The tables of a scenario, by name."""
    kinds = {name: field.annotation for name, field in Scenario.model_fields.items()}
    return {n: k for n, k in kinds.items() if isinstance(k, type) and issubclass(k, Table)}


@cache
def fields() -> dict[str, FieldInfo]:
    """Every key of a scenario."""
    found = {n: field for n, field in Scenario.model_fields.items() if n not in sections()}
    for section, table in sections().items():
        found |= {f"{section}.{name}": field for name, field in table.model_fields.items()}
    return found


def takes(key: str, container: type) -> bool:
    """Whether the key's value is, or first of all may be, of this type, such as `tuple`."""
    kind = fields()[key].annotation if key in fields() else None
    options = [kind, *get_args(kind)[:1]]
    if get_origin(options[-1]) is Annotated:
        options.append(get_args(options[-1])[0])
    return any(container in (option, get_origin(option)) for option in options)


def is_path(key: str, value: Any) -> bool:
    """Whether the value names a file. A module or an inverter may also be a catalog's name."""
    if not isinstance(value, str | PurePath):
        return False
    return key in PATH_KEYS or (
        key in _FILE_OR_NAME and str(value).strip().lower().endswith((".pan", ".ond"))
    )


def is_sweep(key: str, value: Any) -> bool:
    """Whether this is a list or a range of values for the key, and not one value."""
    if isinstance(value, Mapping):
        return not (takes(key, dict) or is_range(value))
    return isinstance(value, list | tuple | range) and not takes(key, tuple)


def canonical(key: str) -> str:
    """The key as the schema spells it. An entry of a map, such as `fmu.units.x`, keeps its case."""
    parts = key.strip().split(".", 2)
    name = ".".join(parts[:2]).lower()
    if len(parts) == 3 and takes(name, dict):
        return f"{name}.{parts[2]}"
    if len(parts) < 3 and name in fields():
        return name
    if name in sections():
        raise InputError(f"'{key}' is a table, not a key. Write it as [{name}] above its keys.")
    raise InputError(f"unknown key '{shorten(key)}'. {_where_it_belongs(key)}")


def _where_it_belongs(key: str) -> str:
    """A key falls under the last [table] above it, which is easily the wrong one."""
    *tables, name = key.strip().lower().split(".")
    if name in fields():
        return f"'{name}' is in no table: in a file it goes at the top, above the first [table]."
    homes = [known for known in fields() if known.endswith(f".{name}")]
    if len(tables) > 1 and f"{tables[-1]}.{name}" in homes:
        return f"Move it from [{tables[0]}] to [{tables[-1]}], or to [sweep] if it is a list."
    if not homes or (homes[1:] and tables and tables[0] not in sections()):
        return suggest(key, fields())
    places = " or ".join(f"[{home.partition('.')[0]}]" for home in homes)
    return f"Did you mean {' or '.join(map(repr, homes))}? In a file it goes under {places}."


def flatten(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested tables as canonical keys with their values. No key may have two."""
    seen: dict[str, Any] = {}
    for key, value in _flatten(tables, prefix):
        # Fuels go by any letter case, but an FMU's names don't.
        first = seen.setdefault(key.lower() if key.startswith("economics.") else key, value)
        if first is not value and str(first).lower() != str(value).lower() and first != value:
            both = " and ".join(shorten(repr(one)) for one in (first, value))
            raise InputError(f"{key} is given twice, as {both}. Keep one")
        yield key, value


def _flatten(tables: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in tables.items():
        is_section = f"{prefix}{name}".lower() in sections()
        if isinstance(value, Mapping) and (is_section or (value and not is_range(value))):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield canonical(f"{prefix}{name}"), value


def values_of(scenario: Scenario) -> dict[str, Any]:
    """Every key of a scenario that has a value. An azimuth that waits for the site has none."""
    values = dict(_flatten(scenario.model_dump(exclude_none=True), ""))
    if not scenario.array.has_azimuth:
        del values["array.azimuth"]
    return values


def value_of(scenario: Scenario, key: str) -> Any:
    found: Any = scenario
    for name in key.split(".", 2):
        found = found.get(name) if isinstance(found, Mapping) else getattr(found, name)
    return found


def build(values: Mapping[str, Any]) -> Scenario:
    """The scenario that these canonical keys describe."""
    nested: dict[str, Any] = {}
    for key, value in values.items():
        *parents, name = key.split(".", 2)
        table = nested
        for parent in parents:
            table = table.setdefault(parent, {})
            if not isinstance(table, dict):
                raise InputError(f"{'.'.join(parents)} is given as a value, and as a table")
        table[name] = dict(value) if isinstance(value, Mapping) else value
    try:
        return Scenario.model_validate(nested)
    except ValidationError as error:
        raise InputError(_explain(error)) from None


def replace(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """The scenario with some keys changed."""
    return build(values_of(scenario) | dict(values))


def _explain(error: ValidationError) -> str:
    problem = error.errors()[0]
    key = ".".join(str(part) for part in problem["loc"][:2])
    text = problem["msg"].removeprefix("Value error, ").replace("Input should", "must")
    value = problem["input"]
    if key not in fields():
        return f"[{key}]: {text}" if key else text
    if len(place := problem["loc"]) > 3:  # in a list of tables
        text = "is an unknown key" if problem["type"] == "extra_forbidden" else text
        entry = f"no. {place[2] + 1}" if isinstance(place[2], int) else place[2]
        return f"{key}, {entry}: {shorten(str(place[3]))}: {text.replace('Field', 'is')}"
    if is_range(value) and problem["type"] != "value_error":
        text = "only a price, a life or a rate can be a range. Sweep it, or vary it in [optimize]"
    elif problem["type"] == "literal_error":
        choices = [c for c in get_args(fields()[key].annotation) if isinstance(c, str)]
        if (hint := suggest(str(value), choices)).startswith("Did"):
            text += f". {hint}"
    shown = str(value) if isinstance(value, date) else shorten(repr(value))
    if key in ("simulation.start", "simulation.end"):
        text = f'must be a month and a day in quotes, such as "07-21"{_month_first(value)}'
    elif cure := _cure(".".join(map(str, place)), value, problem["type"]):
        text += f". {cure}"
    return f"{key} = {shown}: {text}"


def _cure(key: str, value: Any, problem: str) -> str:
    if isinstance(value, str) and "parsing" in problem:
        if "," in value:
            return "Write decimals with a point, and a sweep as [1, 2]"
        return "Write the number without its unit" * bool(re.match(r"[-\d.]+\s*[^-\d.]", value))
    if not isinstance(value, int | float):
        return ""
    if problem == "int_from_float" and value == round(value, 3) and key.startswith("array.count"):
        return "Write it with no thousands mark"
    if key == "array.azimuth" and -180 <= value < 0:
        return (
            f"It counts clockwise from north: write {360 + value:g}, or {180 + value:g} if you "
            "counted from south"
        )
    span = usual(key)
    return meaning(value, span) if span and not is_usual(value, span) else ""


def _month_first(value: Any) -> str:
    numbers = [int(number) for number in re.findall(r"\d{1,4}", str(value))[:3]]
    if len(numbers) < 2 or not isinstance(value, str | date):
        return ""
    month, day = numbers[1:] if numbers[0] > 31 and numbers[2:] else (numbers[1], numbers[0])
    if numbers[0] <= 12 or not (1 <= month <= 12 and 1 <= day <= 31):
        return ""
    return f'. If you meant day {day} of month {month}, write "{month:02}-{day:02}"'
