"""Records: the parameters and state of a model, declared as classes and held by numpy."""

from typing import Any, ClassVar, Self, TypeAlias, dataclass_transform

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


def floats(*shape: int) -> Floats:
    """Return the default for a record field that holds an array of this fixed shape."""
    return np.zeros(shape)


@dataclass_transform(kw_only_default=True)
class Record:
    """The base class of records, which declare their fields as a dataclass does.

    Each field is a float, an int, `Floats` or another record, and has a default. Calling the class
    gives a new `numpy.record` of its `dtype`, which kernels read and modify in place.
    """

    dtype: ClassVar[np.dtype] = np.dtype([])
    _defaults: ClassVar[np.ndarray]

    def __init_subclass__(cls) -> None:
        declared = []
        for name, kind in cls.__annotations__.items():
            declared.append((name, _field_dtype(kind), np.shape(getattr(cls, name))))
        # The new fields come first. Otherwise numba would treat the record as its base, and warn.
        inherited = (name for name in cls.dtype.names or () if name not in cls.__annotations__)
        cls.dtype = np.dtype([*declared, *((name, cls.dtype[name]) for name in inherited)])
        defaults = np.zeros(1, cls.dtype)
        for name in cls.dtype.names or ():
            defaults[name] = getattr(cls, name)
        # They are kept as bytes, because numpy copies records field by field, which is slow.
        cls._defaults = defaults.view(np.uint8)[None]
        cls._defaults.flags.writeable = False
        _RECORD_CLASSES.add(cls)

    def __new__(cls, **values: Any) -> Self:
        return cls.table(1, **values).view(np.recarray)[0]

    @classmethod
    def table(cls, rows: int, **columns: Any) -> np.ndarray:
        """Return a new array of `rows` records, with defaults in all fields except `columns`."""
        table = cls._defaults.repeat(rows, axis=0).view(cls.dtype)[:, 0]
        for name, values in columns.items():
            table[name] = values
        return table

    def copy(self) -> Self:
        """Return an independent copy. This is only for the type checker: numpy's method runs."""
        raise NotImplementedError


_RECORD_CLASSES: set[type] = set()


def _field_dtype(annotation: Any) -> np.dtype:
    if annotation in _RECORD_CLASSES:
        return annotation.dtype
    return np.dtype(np.int64 if annotation is int else np.float64)
