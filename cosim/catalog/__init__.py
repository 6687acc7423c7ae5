"""Coatings, modules, PCMs, containers and collectors, read from `models/`.

In those files an entry is a list of groups, and each group names the source of its values.
"""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, TypeVar

from pydantic import ValidationError

from cosim.catalog import cec, pvsyst
from cosim.catalog.collector import Collector
from cosim.catalog.entries import Coating, Module
from cosim.catalog.pcm import Container, Pcm
from cosim.catalog.pvsyst import is_file
from cosim.catalog.schema import Table
from cosim.errors import InputError, suggest
from cosim.paths import MODELS

__all__ = [
    "CUSTOM", "FILES", "Coating", "Collector", "Container", "Module", "Pcm",
    "get", "groups", "is_file", "module_notes",
]  # fmt: skip

CUSTOM = "custom"  # the name of an entry whose values all come from the scenario
FILES: dict[type[Table], str] = {
    Coating: "coatings",
    Module: "modules",
    Pcm: "pcms",
    Container: "containers",
    Collector: "collectors",
}
Entry = TypeVar("Entry", bound=Table)


@cache
def groups(kind: type[Table]) -> dict[str, list[dict[str, Any]]]:
    """Each entry of one kind, as its groups of values with a `source`."""
    return tomllib.loads((MODELS / f"{FILES[kind]}.toml").read_text(encoding="utf-8"))


def get(kind: type[Entry], name: str, overrides: Mapping[str, Any] | None = None) -> Entry:
    """The named entry, with those of `overrides` that are its keys and are set.

    A module may also be named by its row of the CEC table, or by the path of a .PAN file.
    """
    given = {k: v for k, v in (overrides or {}).items() if v is not None and k in kind.model_fields}
    if not given and name in groups(kind):
        return _as_listed(kind, name)  # type: ignore[return-value]
    try:
        return kind(**_values(kind, name) | given)
    except ValidationError as error:
        problem = error.errors()[0]
        if not is_file(name) or given.keys() & set(problem["loc"]):
            raise
        value = "".join(f"{key} = {problem['input']:.4g}: " for key in problem["loc"])
        raise InputError(f"{name}: {value}{problem['msg'].removeprefix('Value error, ')}") from None


@cache
def _as_listed(kind: type[Table], name: str) -> Table:
    return kind(**_values(kind, name))


def module_notes(name: str, overrides: Mapping[str, Any] | None = None) -> tuple[str, ...]:
    """What was assumed for a CEC or .PAN module, except where `overrides` settle it."""
    notes: dict[str, str] = {}
    if is_file(name):
        notes = pvsyst.module(name).notes
    elif name.strip().lower() not in (CUSTOM, *groups(Module)):
        notes = cec.module_notes(_values(Module, name))
    return tuple(note for key, note in notes.items() if (overrides or {}).get(key) is None)


def _values(kind: type[Table], name: str) -> dict[str, Any]:
    if kind is Module and is_file(name):
        return pvsyst.module(name).values
    known = groups(kind)
    key = name.strip().lower()
    if key == CUSTOM:
        return {}
    if key in known:
        return {k: v for group in known[key] for k, v in group.items() if k != "source"}
    if kind is Module and (values := cec.module(name)):
        return values
    hint = suggest(name, known)
    if kind is Module and not hint.startswith("Did"):
        hint = cec.suggest_module(name) or hint
    raise InputError(f"'{name}' is not among the catalog's {FILES[kind]}. {hint}")
