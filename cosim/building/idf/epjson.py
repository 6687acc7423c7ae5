"""Convert an epJSON model to IDF objects, using the schema of the model's own version."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from cosim.building.idf.data_files import FILE_FIELDS, escape_path
from cosim.building.idf.objects import IdfObjects, model_version
from cosim.building.idf.schemas import JsonSchema, load_schema
from cosim.diagnostics import Note
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError, suggest

_JsonObject: TypeAlias = dict[str, Any]

# EnergyPlus adds these keys to each object that it converts from an IDF.
_IDF_METADATA_KEYS = ("idf_order", "idf_max_fields", "idf_max_extensible_fields")
# These fields name something outside the model, so their values can't be changed.
_EXTERNAL_NAME_FIELD = re.compile(r"fmu_.*name|search_path")
# An IDF field can't hold a separator, a comment mark, or a surrogate, which UTF-8 can't encode.
_ILLEGAL_IN_IDF = re.compile("[,;!\ud800-\udfff]")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f]")


def parse_epjson(text: str, default_version: str) -> tuple[IdfObjects, list[Note]]:
    """Return the IDF objects of an epJSON model, and a note if any name had to be changed.

    `default_version` is used if the model has no Version object.
    """
    model = _load_json(text)
    stated_version = model_version(
        [
            ["Version", str(fields.get("version_identifier") or "").strip()]
            for _, fields in _sorted_objects("Version", model.get("Version", {}))
        ]
    )
    original_texts: dict[str, str] = {}
    try:
        objects = _to_idf_objects(model, stated_version or default_version, original_texts)
    except InputError as error:
        if stated_version:
            raise
        raise InputError(
            f"{error} If the model is for another version, add a Version object."
        ) from None
    for old_name in original_texts.values():
        new_name = _ILLEGAL_IN_IDF.sub("_", old_name)
        if new_name != old_name:
            printable = old_name.encode(errors="backslashreplace").decode()
            return objects, [
                Note(ConversionCode.EPJSON_NAMES_CHANGED, old_name=printable, new_name=new_name)
            ]
    return objects, []


def _load_json(text: str) -> _JsonObject:
    try:
        # Numbers are kept as text, so that they reach the IDF as they were written.
        model = json.loads(
            text, parse_float=str, parse_int=str, object_pairs_hook=_reject_duplicate_keys
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"the file is not valid JSON at line {error.lineno}, column {error.colno} "
            f"({error.msg}). Correct it there, or export it again."
        ) from None
    except RecursionError:
        model = None
    if not isinstance(model, dict) or not model:
        raise InputError("the file has no EnergyPlus objects. Is it an epJSON model?")
    return model


def _reject_duplicate_keys(pairs: list[tuple[str, object]]) -> _JsonObject:
    json_object = {}
    for key, value in pairs:
        if key in json_object:
            raise InputError(
                f"the model has '{key[:80]}' twice in one JSON object. Remove or rename one."
            )
        json_object[key] = value
    return json_object


def _to_idf_objects(model: _JsonObject, version: str, original_texts: dict[str, str]) -> IdfObjects:
    classes = load_schema(version)["properties"]
    objects = []
    for class_name, objects_by_name in model.items():
        if class_name not in classes:
            raise InputError(
                f"EnergyPlus {version} has no class '{class_name[:80]}'. "
                + suggest(class_name, classes)
            )
        for name, json_fields in _sorted_objects(class_name, objects_by_name):
            label = f"{class_name} '{name[:80]}'"
            values = _fields_in_idd_order(name, json_fields, classes[class_name], label, version)
            fields = [class_name]
            fields += (_to_idf_field(key, value, label, original_texts) for key, value in values)
            while not fields[-1]:
                fields.pop()
            objects.append(fields)
    return objects


def _sorted_objects(class_name: str, objects_by_name: object) -> list[tuple[str, _JsonObject]]:
    """Sort a class's objects as in the IDF they came from, or else by name as EnergyPlus does."""
    if not isinstance(objects_by_name, dict) or not all(
        isinstance(fields, dict) for fields in objects_by_name.values()
    ):
        raise InputError(
            f"'{class_name[:80]}' must hold objects by name, as in "
            '{"Zone": {"Office": {"multiplier": 2}}}. Is the file an epJSON model?'
        )

    def sort_key(named_object: tuple[str, _JsonObject]) -> tuple[float, str]:
        name, fields = named_object
        idf_order = str(fields.get("idf_order"))
        return (float(idf_order) if idf_order.isdecimal() else math.inf), name

    return sorted(objects_by_name.items(), key=sort_key)


def _fields_in_idd_order(
    name: str, json_fields: _JsonObject, class_schema: JsonSchema, label: str, version: str
) -> list[tuple[str, object]]:
    """Return the name of every field of the class, each with this object's value or a blank."""
    idd = class_schema["legacy_idd"]

    def pick(
        source: _JsonObject, keys: Sequence[str], other_keys: Sequence[str] = ()
    ) -> list[tuple[str, object]]:
        for key in source:
            if key not in keys and key not in other_keys:
                known = [k for k in (*keys, *other_keys) if k not in _IDF_METADATA_KEYS]
                raise InputError(
                    f"{label} has a field '{key[:80]}', which EnergyPlus {version} doesn't know. "
                    + suggest(key, known)
                )
        return [(key, source.get(key, "")) for key in keys]

    values: list[tuple[str, object]] = [("name", name)] if "name" in class_schema else []
    # An extensible class has one key, its "extension", which lists the extensible groups.
    extension_keys = [idd["extension"]] if "extension" in idd else []
    other_keys = [*extension_keys, *_IDF_METADATA_KEYS]
    values += pick(json_fields, idd["fields"][len(values) :], other_keys)
    for key in extension_keys:
        groups = json_fields.get(key) or []
        if not isinstance(groups, list) or not all(isinstance(group, dict) for group in groups):
            example = idd["extensibles"][0]
            raise InputError(f"'{key}' of {label} must be a list such as [{{\"{example}\": ...}}].")
        for group in groups:
            values += pick(group, idd["extensibles"])
    for key, value in values:
        is_numeric = idd["field_info"].get(key, {}).get("field_type") == "n"
        if is_numeric and isinstance(value, str) and _ILLEGAL_IN_IDF.search(value):
            raise InputError(f"'{key}' of {label} is '{value[:80]}'. Give a number, such as 0.5.")
    return values


def _to_idf_field(key: str, value: object, label: str, original_texts: dict[str, str]) -> str:
    """Return a value as an IDF field, and record its original text in `original_texts`.

    Illegal characters are replaced in the same way in all fields, so that references still match.
    """
    if not isinstance(value, str):
        raise InputError(f"'{key}' of {label} must be one number or one text in quotes.")
    text = _CONTROL_CHARACTER.sub(" ", value).strip()
    if key in FILE_FIELDS:
        return escape_path(text)
    idf_text = _ILLEGAL_IN_IDF.sub("_", text)
    if idf_text != text and _EXTERNAL_NAME_FIELD.fullmatch(key):
        raise InputError(
            f"'{key}' of {label} has a comma, a semicolon or '!', which an IDF can't hold. "
            f"Rename {text!r}."
        )
    earlier_text = original_texts.setdefault(idf_text.upper(), text)
    if earlier_text.upper() != text.upper():
        raise InputError(
            f"{earlier_text!r} and {text!r} would be one name in an IDF, which can't hold a "
            "comma, a semicolon or '!'. Rename one of them."
        )
    return idf_text
