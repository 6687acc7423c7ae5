"""The `[options]` of a scenario: named alternatives to the baseline."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, ValidationError

from cosim.catalog.schema import FROZEN_VALUES
from cosim.errors import InputError
from cosim.scenario import keys
from cosim.scenario.quote import Quote

BASELINE_NAME = "As it stands"
"""The baseline's name in the `option` column of the results."""
_EXAMPLE = '[options."White coating"] above its keys, such as "roof.coating" = "sikalastic"'


class Option(Quote):
    """An alternative to the baseline: the keys that it changes, and any quoted price."""

    changes: Annotated[dict[str, Any], FROZEN_VALUES] = Field(default_factory=dict)
    """The canonical keys that differ from the baseline's, with their values."""


def read_options(tables: object) -> dict[str, Option]:
    """The options of an `[options]` table, by name."""
    if not isinstance(tables, Mapping) or not all(isinstance(t, Mapping) for t in tables.values()):
        raise InputError(f"each option is a table with a name: write {_EXAMPLE}")
    options: dict[str, Option] = {}
    for name, table in tables.items():
        taken = {known.strip().casefold() for known in ("", BASELINE_NAME, *options)}
        try:
            if name.strip().casefold() in taken:
                raise InputError("its name is empty or taken")
            options[name] = _read_option(table)
        except InputError as error:
            raise InputError(f"option '{name}': {error}") from None
    return options


def _read_option(table: Mapping[str, Any]) -> Option:
    quote = {k.lower(): v for k, v in table.items() if k.lower() in Quote.model_fields}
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
