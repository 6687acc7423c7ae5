"""A dict that reports its edits, so that its owner can drop what it has derived from it."""

from collections.abc import Callable
from typing import Any, TypeVar

V = TypeVar("V")


def _reported(edit: Callable[..., Any]) -> Any:
    def method(self: "WatchedDict[object]", *arguments: object, **keywords: object) -> object:
        self.on_edit()
        return edit(self, *arguments, **keywords)

    return method


class WatchedDict(dict[str, V]):
    """Calls `on_edit` at each edit. A copy or a pickle of it is an ordinary dict."""

    on_edit: Callable[[], None] = staticmethod(lambda: None)

    __setitem__ = _reported(dict.__setitem__)
    __delitem__ = _reported(dict.__delitem__)
    __ior__ = _reported(dict.__ior__)
    clear = _reported(dict.clear)
    pop = _reported(dict.pop)
    popitem = _reported(dict.popitem)
    setdefault = _reported(dict.setdefault)
    update = _reported(dict.update)

    def __reduce__(self) -> tuple[type, tuple[dict[str, V]]]:
        return dict, (dict(self),)
