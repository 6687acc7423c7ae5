"""Keys, columns, their values and the notes that name them, in a client's words."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from pydantic import BaseModel

from cosim.catalog.ranges import is_range
from cosim.diagnostics import Note
from cosim.report.glossary import CAPITALS, COLUMN_LABELS, LINES, UNITS
from cosim.report.phrases import (
    capital,
    counted,
    in_cents,
    listed,
    priced,
    rounded,
    with_unit,
)
from cosim.scenario import keys
from cosim.scenario.declarations import declaration, declarations


def quantity(name: str, currency: str = "") -> tuple[str, str]:
    """The label and the unit of a scenario key or a result column."""
    if declared := declaration(name):
        if name in declarations():
            return declared.label, declared.unit_in(currency)
        entry = name.split(".", 2)[2]  # of a map, such as one fuel's price
        return f"{declared.label}, {_spoken(entry)}", declared.unit_in(currency)
    ending = next((ending for ending in UNITS if name.endswith(f"_{ending}")), "")
    label = _spoken(name.removesuffix(f"_{ending}"))
    if UNITS.get(ending, "").startswith("¤") and "price" not in label:
        label += " price"
    label, unit = COLUMN_LABELS.get(name, (label, ""))
    return label, (unit or UNITS.get(ending, "")).replace("¤", currency)


def heading(name: str, currency: str = "") -> str:
    """The heading of a key or a column in a table, such as "Tilt, °"."""
    words, unit = quantity(name, currency)
    return capital(f"{words}, {unit}" if unit else words)


def amount(name: str, number: float, currency: str, digits: int = 3) -> str:
    """A column's value with its unit, such as "€5,000" or "71.4 °C"."""
    unit, text = quantity(name, currency)[1], rounded(number, digits)
    return priced(text, currency) if unit == currency else with_unit(text, unit)


def figure(key: str, number: float, digits: int = 6) -> str:
    """A key's number without its unit."""
    text = rounded(number, digits)
    return in_cents(text) if quantity(key, "¤")[1].startswith("¤") else text


def line(name: str) -> str:
    """Of a cash flow or of a bill of materials."""
    return LINES.get(name, capital(_spoken(name)))


def value(key: str, given: object, currency: str = "") -> str:
    """A key's value, with its unit."""
    if isinstance(given, BaseModel):
        given = given.model_dump(exclude_defaults=True)
    if isinstance(given, Mapping) and is_range(given):
        return f"{figure(key, given['low'])} to {value(key, given['high'], currency)}"
    if isinstance(given, Mapping):
        return ", ".join(setting(name, item, currency) for name, item in given.items())
    if isinstance(given, list | tuple):
        return _several(key, given, currency)
    if isinstance(given, bool):
        return "yes" if given else "no"
    if isinstance(given, int | float):
        return with_unit(figure(key, given), quantity(key, currency)[1])
    if given is None:
        return "not set"
    if name := _choices(key).get(str(given).strip().lower()):
        return name
    if keys.is_path(key, given):  # a client needn't see the author's folders
        return PurePath(str(given)).name
    return str(given)


def setting(key: str, given: object, currency: str = "") -> str:
    """Such as "tilt 20°", "18 modules" or "Sikalastic coating"."""
    if key == "array.count" and isinstance(given, int | float):
        return counted(given, "module") if given else "no modules"
    text = value(key, given, currency)
    if key == "roof.coating" and not text.endswith(("roof", "coating")):
        return f"{text} coating"
    # A choice's own label says what it is, but "electricity" alone would not.
    has_labels = bool(_choices(key)) and not key.endswith("_fuel")
    named = isinstance(given, str) and (key == "name" or has_labels)
    return text if named else f"{quantity(key)[0]} {text}"


def for_a_client(note: Note) -> str:
    """A note with labels for its keys, and without its hint. The appendix has it whole."""
    return note.for_client(lambda name: quantity(name)[0])


def _several(key: str, given: Sequence[object], currency: str) -> str:
    if not given:
        return "none"
    values = [item for item in given if isinstance(item, int | float) and type(item) is not bool]
    if len(values) == len(given):
        numbers = [figure(key, item) for item in (values if len(set(values)) > 1 else values[:1])]
        if len(numbers) > 24:
            numbers = [*numbers[:3], "…", numbers[-1]]
        return with_unit(", ".join(numbers), quantity(key, currency)[1])
    parts = [value(key, item, currency) for item in given]
    return "; ".join(parts) if any(", " in part for part in parts) else listed(parts, 24)


def _choices(key: str) -> Mapping[str, str]:
    declared = declaration(key)
    return declared.choices if declared else {}


def _spoken(name: str) -> str:
    return " ".join(word.upper() if word in CAPITALS else word for word in name.split("_"))
