"""The schema in words: the commented scenario of `cosim init`, and the reference page."""

import inspect
import json
from dataclasses import dataclass
from typing import Any

from cosim.catalog.ranges import span
from cosim.catalog.schema import Table
from cosim.io.templating import render
from cosim.scenario import keys, syntax
from cosim.scenario.case import Scenario
from cosim.scenario.files import MAX_OPTIONS
from cosim.scenario.search import TABLE, Search
from cosim.scenario.sweep import MAX_CASES

_KINDS = {"string": "text", "integer": "integer", "number": "number", "boolean": "true or false"}
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


@dataclass(frozen=True)
class Key:
    name: str
    description: str
    kind: str
    default: str
    """As TOML, or empty if the key is unset."""
    from_catalog: bool


@dataclass(frozen=True)
class Section:
    name: str
    description: str
    entries: list[Key]


def commented_scenario() -> str:
    return render("scenario.toml.j2", sections=_sections())


def reference_page() -> str:
    return render(
        "scenario.md.j2",
        sections=[*_sections(), _section(TABLE, Search)],
        max_cases=MAX_CASES,
        max_options=MAX_OPTIONS,
        limits=syntax,
    )


def _sections() -> list[Section]:
    return [_section("", Scenario), *(_section(*named) for named in keys.sections().items())]


def _section(name: str, table: type[Table]) -> Section:
    entries = []
    for key, schema in table.model_json_schema()["properties"].items():
        if name or key not in keys.sections():
            default = (
                ""
                if schema.get("default") is None
                else json.dumps(schema["default"], ensure_ascii=False)
            )
            description = " ".join(schema["description"].split())
            if ranged := span(table.model_fields[key].default):
                description += f" The odds take it from {ranged.low:g} to {ranged.high:g}."
            entries.append(Key(key, description, _kind(schema), default, "catalog" in schema))
    entries.sort(key=lambda entry: entry.from_catalog)
    return Section(name, inspect.getdoc(table) or "", entries)


def _kind(schema: dict[str, Any]) -> str:
    schema = schema.get("anyOf", [schema])[0]
    if "enum" in schema:
        return ", ".join(map(json.dumps, schema["enum"]))
    kind = _KINDS.get(schema["type"]) or {"array": "list", "object": "table"}[schema["type"]]
    bounds = [f"{sign} {schema[bound]:.10g}" for bound, sign in _BOUNDS.items() if bound in schema]
    return " ".join([schema.get("format", kind), ", ".join(bounds)]).strip()
