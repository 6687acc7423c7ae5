"""Parse and write IDF text as plain lists of fields. This needs no IDD, so it suits any version."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from cosim.errors import InputError

IdfObjects: TypeAlias = list[list[str]]
"""The objects of an IDF. Each is its class name, followed by its fields as they were written."""


def strip_comments(text: str) -> str:
    """Remove the comments, which run from "!" to the end of the line, from IDF text."""
    return re.sub(r"!.*", "", text)


def parse_idf_objects(text: str) -> IdfObjects:
    """Parse IDF text into objects. Raises `InputError` if it has none, or the last is unclosed."""
    *object_texts, unclosed = strip_comments(text).split(";")
    if not object_texts:
        raise InputError("the file has no EnergyPlus objects. Is it an IDF?")
    if unclosed.strip():
        start = " ".join(unclosed.split())[:60]
        raise InputError(f"the last object has no semicolon: '{start}'. Is the file cut short?")
    return [
        [field.replace("\n", " ").strip() for field in object_text.split(",")]
        for object_text in object_texts
        if object_text.strip()
    ]


def format_idf_objects(objects: Iterable[Sequence[str]], short_lines: bool = False) -> str:
    """Write objects as IDF text, one object to a line.

    With `short_lines` each field gets its own line, for the programs that truncate long lines.
    """
    separator = ",\n" if short_lines else ","
    return "".join(separator.join(fields) + ";\n" for fields in objects)


def model_version(objects: IdfObjects) -> str | None:
    """Return the major and minor number in the Version object, such as "9.6", or None."""
    for class_name, *fields in objects:
        if class_name.lower() == "version" and fields and fields[0]:
            return ".".join([*fields[0].split("."), "0"][:2])
    return None
