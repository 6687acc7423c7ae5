"""The `[options]` of a scenario: what the owner might do, by name."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from cosim.catalog.ranges import Life, Price
from cosim.catalog.schema import Table
from cosim.errors import InputError
from cosim.scenario import keys

AS_IT_STANDS = "As it stands"
_EXAMPLE = '[options."White coat"] above its keys, such as "roof.coating" = "sikalastic"'


class Option(Table):
    changes: dict[str, Any] = {}  # noqa: RUF012
    """The keys that differ from the baseline's."""
    price: Price | None = None
    """A quote for all that the option adds."""
    life_years: Life | None = None
    """How long what was quoted lasts."""


def read_options(tables: Any) -> dict[str, Option]:
    if not isinstance(tables, Mapping) or not all(isinstance(t, Mapping) for t in tables.values()):
        raise InputError(f"each option is a table with a name: write {_EXAMPLE}")
    options: dict[str, Option] = {}
    for name, table in tables.items():
        taken = {known.strip().casefold() for known in ("", AS_IT_STANDS, *options)}
        try:
            if name.strip().casefold() in taken:
                raise InputError("its name is empty or taken")
            options[name] = _read_option(table)
        except InputError as error:
            raise InputError(f"option '{name}': {error}") from None
    return options


def _read_option(table: Mapping[str, Any]) -> Option:
    quote = {k.lower(): v for k, v in table.items() if k.lower() in ("price", "life_years")}
    changes = dict(keys.flatten({k: v for k, v in table.items() if k.lower() not in quote}))
    for key, value in changes.items():
        if keys.is_sweep(key, value):
            raise InputError(f"{key} takes one value here. Put a list under [sweep]")
    if "life_years" in quote and "price" not in quote:
        raise InputError("life_years is that of a quote, and needs price")
    try:
        return Option(changes=changes, **quote)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"{problem['loc'][0]} = {problem['input']!r}: {problem['msg']}") from None
