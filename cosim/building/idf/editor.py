"""Parse an IDF with eppy, and find, add and remove its objects."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import Any, TypeAlias

from cosim.building.install import Install
from cosim.errors import InputError

Idf: TypeAlias = Any
"""An eppy model. eppy has no type annotations."""
Item: TypeAlias = Any
"""One object of an eppy model. Its `obj` is a list of the class name and then the fields."""
LARGEST = 1e12
"""The limit for a numeric field. No real input is larger, and products of such stay finite."""


def parse(text: str, install: Install) -> Idf:
    """Parse IDF text that has only classes which this version of EnergyPlus knows."""
    # Importing eppy is slow, and the built-in office does not need it.
    from eppy.modeleditor import IDF, IDDAlreadySetError

    try:
        IDF.setiddname(str(install.idd))
    except IDDAlreadySetError:
        raise InputError(
            "eppy holds one EnergyPlus version for each process, and already has another. "
            "Run this model in a new process."
        ) from None
    return IDF(io.StringIO(text))


def annotated(idf: Idf) -> str:
    """Return the IDF text with a comment that names each field.

    eppy's `idfstr` does the same, but takes 15 s for a warehouse model.
    """
    lines = []
    for item in (item for objects in idf.idfobjects.values() for item in objects):
        names = chain((name.replace("_", " ") for name in item.objls[1:]), repeat(""))
        key, *fields = [*(f"{value}," for value in item.obj[:-1]), f"{item.obj[-1]};"]
        lines += ["", key, *(f"  {field:28} !- {next(names)}" for field in fields)]
    return "\n".join(lines) + "\n\n"


def fold(name: object) -> str:
    """Normalize a name or a keyword for comparison, which is case-insensitive in EnergyPlus."""
    return str(name).casefold()


def number(value: Any, default: float = 0.0) -> float:
    """Return a numeric field's value, or `default` if it is blank, a keyword or out of range."""
    try:
        return float(value) if abs(float(value)) < LARGEST else default
    except (ValueError, OverflowError):
        return default


def each(idf: Idf, *class_names: str) -> list[Item]:
    """Return the objects of these classes. A trailing "*" matches any ending of a class name."""
    objects: list[Item] = []
    for class_name in map(str.upper, class_names):
        if class_name.endswith("*"):
            objects += each(
                idf, *(k for k in idf.idfobjects if k.upper().startswith(class_name[:-1]))
            )
        elif class_name in idf.idfobjects:
            objects += idf.idfobjects[class_name]
    return objects


def named(idf: Idf, name: object, *class_names: str) -> Item:
    """Return the object of these classes whose first field is `name`, or None."""
    return next((item for item in each(idf, *class_names) if fold(item.obj[1]) == fold(name)), None)


def listed(item: Item, first: int = 2) -> Iterator[str]:
    """Return the case-folded names in a list object, starting at the field number `first`."""
    return (fold(name) for name in (item.obj[first:] if item else ()) if name != "")


def add(idf: Idf, class_name: str, *fields: object) -> Item:
    """Add an object with these fields to the model, and return it."""
    item = idf.newidfobject(class_name)
    # Take the class name from the IDD, because eppy would write it in capitals.
    item.obj[:] = item.objidd[0]["idfobj"], *fields
    return item


def remove(idf: Idf, items: Iterable[Item]) -> None:
    """Remove these objects from the model."""
    for item in items:
        idf.removeidfobject(item)


def some(names: Iterable[object], most: int = 4) -> str:
    """Join the first few distinct names for a message, and say how many more there are."""
    distinct = list(dict.fromkeys(map(str, names)))
    shown = ", ".join(distinct[:most])
    if len(distinct) > most:
        return f"{shown} and {len(distinct) - most} more"
    return shown
