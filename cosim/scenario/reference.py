"""The keys in words: the commented scenario of `cosim init`, and the manual's reference page."""

import inspect
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from cosim.catalog.key import Key
from cosim.catalog.key_conditions import Condition
from cosim.catalog.schema import InputModel
from cosim.catalog.uncertain import distribution_of
from cosim.io.templating import render_template
from cosim.scenario import keys, syntax
from cosim.scenario.files import MAX_OPTIONS
from cosim.scenario.model import Scenario
from cosim.scenario.optimization import OPTIMIZE_TABLE, OptimizeSection
from cosim.scenario.sweep import MAX_CASES
from cosim.scenario.unused_keys import condition_note

_TYPES = {
    "string": "text", "integer": "integer", "number": "number", "boolean": "true or false",
    "array": "list", "object": "table",
}  # fmt: skip
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


@dataclass(frozen=True)
class _KeyText:
    name: str
    description: str
    unit: str
    legal_values: str
    plausible_range: str
    conditions: str
    """Those that it doesn't share with its whole section."""
    default: str
    """As TOML, or empty if the key is unset."""
    from_catalog: bool


@dataclass(frozen=True)
class _SectionText:
    name: str
    description: str
    conditions: str
    entries: list[_KeyText]


def commented_scenario() -> str:
    """A scenario file that lists every key, commented out, with its default and its meaning."""
    return render_template("scenario.toml.j2", sections=_sections())


def reference_page() -> str:
    """The text of docs/scenario.md."""
    return render_template(
        "scenario.md.j2",
        sections=[*_sections(), _section(OPTIMIZE_TABLE, OptimizeSection)],
        max_cases=MAX_CASES,
        max_options=MAX_OPTIONS,
        limits=syntax,
    )


def _sections() -> list[_SectionText]:
    return [_section("", Scenario), *(_section(*named) for named in keys.sections().items())]


def _section(section: str, table: type[InputModel]) -> _SectionText:
    schemas = table.model_json_schema()["properties"]
    declared = {
        name: table.declared_key(name) for name in schemas if section or name not in keys.sections()
    }
    shared = (*table.key_defaults.requires, *table.key_defaults.used_when)
    if not all(set(shared) <= set(_conditions(key)) for key in declared.values()):
        shared = ()
    catalog_fields = table.overridden_entry.model_fields if table.overridden_entry else {}
    entries = []
    for name, key in declared.items():
        schema = schemas[name]
        description = " ".join(schema["description"].split())
        if uncertain := distribution_of(table.model_fields[name].default):
            description += f" Default uncertainty: {uncertain.low:g} to {uncertain.high:g}."
        default = schema.get("default")
        entries.append(
            _KeyText(
                name=name,
                description=description,
                unit=key.unit_in("€"),
                legal_values=_legal_values(schema),
                plausible_range=_plausible_range(key),
                conditions=_in_words(c for c in _conditions(key) if c not in shared),
                default="" if default is None else json.dumps(default, ensure_ascii=False),
                from_catalog=name in catalog_fields,
            )
        )
    entries.sort(key=lambda entry: entry.from_catalog)
    description = " ".join((inspect.getdoc(table) or "").split())
    return _SectionText(section, description, _in_words(shared), entries)


def _conditions(key: Key) -> tuple[Condition, ...]:
    return (*(key.requires or ()), *(key.used_when or ()))


def _in_words(conditions: Iterable[Condition]) -> str:
    return "; and ".join(
        ", or ".join(map(condition_note, (condition, *condition.alternatives)))
        for condition in conditions
    )


def _plausible_range(key: Key) -> str:
    return f"{key.plausible.low:,.10g} to {key.plausible.high:,.10g}" if key.plausible else ""


def _legal_values(schema: dict[str, Any]) -> str:
    schema = schema.get("anyOf", [schema])[0]
    if "enum" in schema:
        return ", ".join(map(json.dumps, schema["enum"]))
    bounds = [f"{sign} {schema[bound]:.10g}" for bound, sign in _BOUNDS.items() if bound in schema]
    return " ".join([schema.get("format", _TYPES[schema["type"]]), ", ".join(bounds)]).strip()
