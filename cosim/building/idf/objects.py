"""IDF text as plain lists of fields, which needs no schema and so holds any version."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from cosim.errors import InputError

Objects: TypeAlias = list[list[str]]
"""Each object is its class name, then its fields as they were written."""


def without_comments(text: str) -> str:
    return re.sub(r"!.*", "", text)


def from_text(text: str) -> Objects:
    """The objects of an IDF, without its comments."""
    *chunks, rest = without_comments(text).split(";")
    if not chunks:
        raise InputError("it has no EnergyPlus objects. Is it an IDF?")
    if rest.strip():
        start = " ".join(rest.split())[:60]
        raise InputError(f"it ends in an object with no semicolon: '{start}'. Is it cut short?")
    return [
        [field.replace("\n", " ").strip() for field in chunk.split(",")]
        for chunk in chunks
        if chunk.strip()
    ]


def to_text(objects: Iterable[Sequence[str]], short_lines: bool = False) -> str:
    """IDF text with one object to a line, or one field for programs that cut long lines short."""
    comma = ",\n" if short_lines else ","
    return "".join(comma.join(fields) + ";\n" for fields in objects)


def version_of(objects: Objects) -> str | None:
    """Major and minor, such as "9.6", or None if the model doesn't say."""
    for kind, *fields in objects:
        if kind.lower() == "version" and fields and fields[0]:
            return ".".join([*fields[0].split("."), "0"][:2])
    return None
