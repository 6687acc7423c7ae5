"""Dotted keys such as `array.tilt`: the form in which files, `--set` and sweeps meet."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import PurePath
from typing import Annotated, Any, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from cosim.catalog.ranges import is_range
from cosim.catalog.schema import Table
from cosim.errors import InputError, suggest
from cosim.scenario.case import Scenario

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
    misplaced = [known for known in fields() if known.endswith(f".{parts[-1].lower()}")]
    hint = f"Did you mean '{misplaced[0]}'?" if len(misplaced) == 1 else suggest(key, fields())
    raise InputError(f"unknown key '{key}'. {hint}")


def flatten(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested tables as canonical keys with their values."""
    for name, value in tables.items():
        is_section = f"{prefix}{name}".lower() in sections()
        if isinstance(value, Mapping) and (is_section or (value and not is_range(value))):
            yield from flatten(value, f"{prefix}{name}.")
        else:
            yield canonical(f"{prefix}{name}"), value


def values_of(scenario: Scenario) -> dict[str, Any]:
    """Every key of a scenario that has a value."""
    return dict(flatten(scenario.model_dump(exclude_none=True)))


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
        return f"{key}, no. {int(place[2]) + 1}: {place[3]}: {text.replace('Field', 'is')}"
    if is_range(value) and problem["type"] != "value_error":
        text = "only a price, a life or a rate can be a range. Sweep it, or vary it in [optimize]"
    elif problem["type"] == "literal_error":
        choices = [c for c in get_args(fields()[key].annotation) if isinstance(c, str)]
        if (hint := suggest(str(value), choices)).startswith("Did"):
            text += f". {hint}"
    if isinstance(value, str) and "," in value and "parsing" in problem["type"]:
        text += ". Write decimals with a point, and a sweep as [1, 2]"
    return f"{key} = {value!r}: {text}"
