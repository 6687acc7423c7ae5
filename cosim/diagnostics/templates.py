"""Fill a message's template with a note's values.

Templates are those of `str.format`, with these additions:

    {names:and}  {names:or}            a, b and c
    {names:some}                       the first five of them, "and 3 more"
    {names!q:and}                      each in quotes
    {key!l}                            a key or column by its label, for a client
    {count:plural(hour|hours)}         by a number, or by the length of a tuple
    {is_short:if(this|that)}           by a value's truth; "|that" may be left out
"""

import re
from collections.abc import Callable, Mapping, Sequence
from string import Formatter

_MOST_LISTED = 5
# A bar inside braces belongs to an inner choice.
_CHOICE = re.compile(r"(plural|if)\(((?:\{[^{}]*\}|[^|])*)(?:\|(.*))?\)", re.DOTALL)


def fill(template: str, values: Mapping[str, object], label: Callable[[str], str] = str) -> str:
    """The template with its values. `label` gives the words for a key or a column."""
    return _Formatter(label).fill(template, values)


def placeholders(template: str) -> set[str]:
    """The names of the values that a template uses."""
    names = set()
    for _, name, spec, _ in Formatter().parse(template):
        if name:
            names |= {name} | placeholders(spec or "")
    return names


def outline(template: str) -> str:
    """A template for the manual: each value by its name, and each choice by one of its texts."""
    parts = []
    for literal, name, spec, _ in Formatter().parse(template):
        parts.append(literal)
        if choice := _CHOICE.fullmatch(spec or ""):
            parts.append(outline(choice[2] if choice[1] == "if" else choice[3] or ""))
        elif name:
            parts.append(f"‹{name}›")
    return "".join(parts)


class _Formatter(Formatter):
    def __init__(self, label: Callable[[str], str]) -> None:
        self._label = label

    def fill(self, template: str, values: Mapping[str, object]) -> str:
        # A choice is made before its text is filled. So the other text may name a value that is
        # None, and a bracket or a bar in a user's text is never taken for part of the template.
        parts = []
        for literal, name, spec, conversion in self.parse(template):
            parts.append(literal)
            if not name:
                continue
            value = values[name]
            if choice := _CHOICE.fullmatch(spec or ""):
                takes_first = bool(value) if choice[1] == "if" else _count(value) == 1
                parts.append(self.fill(choice[2] if takes_first else choice[3] or "", values))
            else:
                parts.append(self.format_field(self.convert_field(value, conversion), spec or ""))
        return "".join(parts)

    def convert_field(self, value: object, conversion: str | None) -> object:
        if conversion and isinstance(value, tuple):
            return tuple(self.convert_field(item, conversion) for item in value)
        if conversion == "q":
            return f"'{value}'"
        if conversion == "l":
            return self._label(str(value))
        return super().convert_field(value, conversion)

    def format_field(self, value: object, format_spec: str) -> str:
        if not isinstance(value, tuple):
            return format(value, format_spec)
        if format_spec == "some" and len(value) > _MOST_LISTED:
            return _joined([*value[:_MOST_LISTED], f"{len(value) - _MOST_LISTED:,} more"], "and")
        if format_spec in ("and", "some", "or"):
            return _joined(value, "or" if format_spec == "or" else "and")
        return ", ".join(format(item, format_spec) for item in value)


def _count(value: object) -> object:
    return len(value) if isinstance(value, tuple) else value


def _joined(items: Sequence[object], conjunction: str) -> str:
    words = [str(item) for item in items]
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if words[1:] else "".join(words)
