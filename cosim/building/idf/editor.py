"""A model in eppy, and the few ways in which we look into it and change it."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import Any, TypeAlias

from cosim.building.install import Install
from cosim.errors import InputError

Idf: TypeAlias = Any  # an eppy model
Item: TypeAlias = Any  # one of its objects; `obj` is its class name, then its fields
LARGEST = 1e12  # no field that we read has a use for more, and products of these stay finite


def parse(text: str, install: Install) -> Idf:
    """An eppy model of IDF text whose classes are all known to the engine."""
    from eppy.modeleditor import IDF, IDDAlreadySetError  # slow, and the office doesn't need it

    try:
        IDF.setiddname(str(install.idd))
    except IDDAlreadySetError:
        raise InputError(
            "eppy holds one EnergyPlus version for each process, and already has another. "
            "Run this model in a new process."
        ) from None
    return IDF(io.StringIO(text))


def annotated(idf: Idf) -> str:
    """The model with its fields named. eppy's own `idfstr` takes 15 s for a warehouse."""
    lines = []
    for item in (item for kind in idf.idfobjects.values() for item in kind):
        names = chain((name.replace("_", " ") for name in item.objls[1:]), repeat(""))
        key, *fields = [*(f"{value}," for value in item.obj[:-1]), f"{item.obj[-1]};"]
        lines += ["", key, *(f"  {field:28} !- {next(names)}" for field in fields)]
    return "\n".join(lines) + "\n\n"


def fold(name: Any) -> str:
    """A name or a choice, as EnergyPlus compares them."""
    return str(name).casefold()


def number(value: Any, default: float = 0.0) -> float:
    """A numeric field, which may be blank or "autocalculate"."""
    try:
        return float(value) if abs(float(value)) < LARGEST else default
    except (ValueError, OverflowError):
        return default


def each(idf: Idf, *kinds: str) -> list[Item]:
    """The objects of these classes. A class that ends in "*" stands for all that start so."""
    found: list[Item] = []
    for kind in map(str.upper, kinds):
        if kind.endswith("*"):
            found += each(idf, *(k for k in idf.idfobjects if k.upper().startswith(kind[:-1])))
        elif kind in idf.idfobjects:
            found += idf.idfobjects[kind]
    return found


def named(idf: Idf, name: Any, *kinds: str) -> Item:
    """The object of these classes whose first field is `name`, or None."""
    return next((item for item in each(idf, *kinds) if fold(item.obj[1]) == fold(name)), None)


def listed(item: Item, first: int = 2) -> Iterator[str]:
    """The names in a list object, from its field `first` on, folded."""
    return (fold(name) for name in (item.obj[first:] if item else ()) if name != "")


def add(idf: Idf, kind: str, *fields: Any) -> Item:
    item = idf.newidfobject(kind)
    item.obj[:] = item.objidd[0]["idfobj"], *fields  # eppy would write the class in capitals
    return item


def remove(idf: Idf, items: Iterable[Item]) -> None:
    for item in items:
        idf.removeidfobject(item)


def some(names: Iterable[Any], most: int = 4) -> str:
    """Names for a message: the first few, and how many more there are."""
    texts = list(dict.fromkeys(map(str, names)))
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")
