"""An epJSON model as IDF objects, by the schema of its own version."""

import json
import math
import re
from typing import Any

from cosim.building.idf.objects import Objects, version_of
from cosim.building.idf.referenced import FILE_FIELDS, as_field
from cosim.building.idf.schemas import schema
from cosim.errors import InputError, suggest

# What EnergyPlus adds to an object that it has converted from an IDF.
_BOOKKEEPING = ("idf_order", "idf_max_fields", "idf_max_extensible_fields")
# These name something outside the model, so they can't be renamed.
_OUTSIDE_NAME = re.compile(r"fmu_.*name|search_path")
_SEPARATOR = re.compile("[,;!\ud800-\udfff]")
_CONTROL = re.compile(r"[\x00-\x1f]")


def from_epjson(text: str, assumed: str) -> tuple[Objects, list[str]]:
    """The objects, and notes on what was renamed. `assumed` is the version if none is given."""
    model = _load(text)
    versions = _instances("Version", model.get("Version", {}))
    stated = version_of(
        [["Version", str(body.get("version_identifier") or "").strip()] for _, body in versions]
    )
    version = stated or assumed
    classes = schema(version)["properties"]
    objects: Objects = []
    spellings: dict[str, str] = {}
    try:
        for kind, instances in model.items():
            if kind not in classes:
                raise InputError(
                    f"EnergyPlus {version} has no object '{kind[:80]}'. {suggest(kind, classes)}"
                )
            for name, body in _instances(kind, instances):
                place = f"{kind} '{name[:80]}'"
                named = _named_values(name, body, classes[kind], place, version)
                fields = [kind, *(_field(key, value, place, spellings) for key, value in named)]
                while not fields[-1]:
                    fields.pop()
                objects.append(fields)
    except InputError as error:
        if stated:
            raise
        raise InputError(f"{error} If it is for another version, add a Version object.") from None
    renamed = [old for old in spellings.values() if _SEPARATOR.search(old)]
    notes = [
        "An IDF can't hold a comma, a semicolon or '!' in a name, so these become '_': "
        f"{old!r} is now '{_SEPARATOR.sub('_', old)}'."
        for old in renamed[:1]
    ]
    return objects, notes


def _load(text: str) -> dict[str, Any]:
    try:
        # Numbers stay as they were written.
        model = json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=_no_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"it is not valid JSON at line {error.lineno}, column {error.colno} ({error.msg}). "
            "Mend it there, or export it again."
        ) from None
    except RecursionError:
        model = None
    if not isinstance(model, dict) or not model:
        raise InputError("it has no EnergyPlus objects. Is it an epJSON model?")
    return model


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"it has '{key[:80]}' twice in one place. Remove or rename one.")
        found[key] = value
    return found


def _instances(kind: str, instances: Any) -> list[tuple[str, dict[str, Any]]]:
    """A class's objects in the order of the IDF they came from, or by name as in EnergyPlus."""
    if not isinstance(instances, dict) or not all(isinstance(i, dict) for i in instances.values()):
        raise InputError(
            f"'{kind[:80]}' must hold objects by name, as in "
            '{"Zone": {"Office": {"multiplier": 2}}}. Is it an epJSON model?'
        )

    def order(item: tuple[str, dict[str, Any]]) -> tuple[float, str]:
        given = str(item[1].get("idf_order"))
        return float(given) if given.isdecimal() else math.inf, item[0]

    return sorted(instances.items(), key=order)


def _named_values(
    name: str, body: dict[str, Any], entry: dict[str, Any], place: str, version: str
) -> list[tuple[str, Any]]:
    """Every field of the class in the IDF's order, with this object's value or a blank."""
    layout = entry["legacy_idd"]

    def in_order(given: dict[str, Any], keys: list[str], *others: str) -> list[tuple[str, Any]]:
        for key in given:
            if key not in keys and key not in others:
                raise InputError(
                    f"{place} has a field '{key[:80]}', which EnergyPlus {version} doesn't know. "
                    + suggest(key, [*keys, *(o for o in others if o not in _BOOKKEEPING)])
                )
        return [(key, given.get(key, "")) for key in keys]

    values = [("name", name)] if "name" in entry else []
    extension = [layout["extension"]] if "extension" in layout else []
    values += in_order(body, layout["fields"][len(values) :], *extension, *_BOOKKEEPING)
    for key in extension:
        groups = body.get(key) or []
        if not isinstance(groups, list) or not all(isinstance(group, dict) for group in groups):
            first = layout["extensibles"][0]
            raise InputError(f"'{key}' of {place} must be a list such as [{{\"{first}\": ...}}].")
        for group in groups:
            values += in_order(group, layout["extensibles"])
    for key, value in values:
        numeric = layout["field_info"].get(key, {}).get("field_type") == "n"
        if numeric and isinstance(value, str) and _SEPARATOR.search(value):
            raise InputError(f"'{key}' of {place} is '{value[:80]}'. Give a number, such as 0.5.")
    return values


def _field(key: str, value: Any, place: str, spellings: dict[str, str]) -> str:
    """One IDF field. All text is renamed by one rule, so that references still match."""
    if not isinstance(value, str):
        raise InputError(f"'{key}' of {place} must be one number or one text in quotes.")
    value = _CONTROL.sub(" ", value).strip()
    if key in FILE_FIELDS:
        return as_field(value)
    safe = _SEPARATOR.sub("_", value)
    if safe != value and _OUTSIDE_NAME.fullmatch(key):
        raise InputError(
            f"'{key}' of {place} has a comma, a semicolon or '!', which an IDF can't hold. "
            f"Rename {value!r}."
        )
    if (other := spellings.setdefault(safe.upper(), value)).upper() != value.upper():
        raise InputError(
            f"{other!r} and {value!r} would be one name in an IDF, which can't hold a comma, "
            "a semicolon or '!'. Rename one of them."
        )
    return safe
