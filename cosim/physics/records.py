"""Records: the parameters and state of a model, declared as classes and held by numpy."""

from typing import Any, ClassVar, Self, TypeAlias, dataclass_transform

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


def floats(*shape: int) -> Floats:
    """The default of a field that holds an array of this fixed shape."""
    return np.zeros(shape)


@dataclass_transform(kw_only_default=True)
class Record:
    """Declare a field to a line: a float, an int, `Floats` or another record, with its default.

    Calling the class gives a `numpy.record` of `dtype`, which kernels read and set in place.
    """

    dtype: ClassVar[np.dtype] = np.dtype([])
    _defaults: ClassVar[np.ndarray]

    def __init_subclass__(cls) -> None:
        own = []
        for name, kind in cls.__annotations__.items():
            scalar = kind.dtype if kind in _DECLARED else np.int64 if kind is int else np.float64
            own.append((name, scalar, np.shape(getattr(cls, name))))
        # Its own fields come first, or numba would take it for its base, with a warning.
        inherited = (name for name in cls.dtype.names or () if name not in cls.__annotations__)
        cls.dtype = np.dtype([*own, *((name, cls.dtype[name]) for name in inherited)])
        defaults = np.zeros(1, cls.dtype)
        for name in cls.dtype.names or ():
            defaults[name] = getattr(cls, name)
        cls._defaults = defaults.view(np.uint8)[None]  # numpy copies records field by field
        _DECLARED.add(cls)

    def __new__(cls, **values: Any) -> Self:
        return cls.table(1, **values).view(np.recarray)[0]

    @classmethod
    def table(cls, rows: int, **columns: Any) -> np.ndarray:
        """An array of records, with the defaults in all fields but `columns`."""
        table = cls._defaults.repeat(rows, axis=0).view(cls.dtype)[:, 0]
        for name, values in columns.items():
            table[name] = values
        return table

    def copy(self) -> Self:
        """Declared for the type checker; it is numpy's that runs."""
        raise NotImplementedError


_DECLARED: set[type] = set()
