"""Dicts and lists that can't be changed, so that studies and caches can share them.

They are subclasses of `dict` and `list`, so they compare, print, pickle and convert to JSON as
those do. `|` and `.copy()` give an ordinary one.
"""

from collections.abc import Mapping
from typing import NoReturn, TypeVar, cast

K = TypeVar("K")
V = TypeVar("V")


def _refuse(*arguments: object, **keywords: object) -> NoReturn:
    raise TypeError(
        "This value is shared, and can't be changed in place. Replace it as a whole, or load the "
        'study with the new value, as in load_study(path, {"array.roofs": ["Top"]}).'
    )


class FrozenDict(dict[K, V]):
    """A dict that refuses every change."""

    __slots__ = ()
    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[K, V]]]:
        return FrozenDict, (dict(self),)


class FrozenList(list[V]):
    """A list that refuses every change."""

    __slots__ = ()
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))

    def __reduce__(self) -> tuple[type, tuple[list[V]]]:
        return FrozenList, (list(self),)


def frozen(value: V) -> V:
    """An equal value in which every dict and list, at any depth, is a frozen copy."""
    if isinstance(value, (str, int, float)):  # most values, and quicker to test than `Mapping`
        return value
    if isinstance(value, Mapping):
        return cast(V, FrozenDict({name: frozen(item) for name, item in value.items()}))
    if isinstance(value, list):
        return cast(V, FrozenList(map(frozen, value)))
    if isinstance(value, tuple) and type(value) is tuple:  # a subclass keeps its own items
        return cast(V, tuple(map(frozen, value)))
    return value
