"""The base of the result tables' rows: named numbers that mypy checks and that can't be changed."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import ClassVar, NoReturn, Self, dataclass_transform


class _DeclaredColumn(float):
    unit: str


def column(unit: str) -> float:
    """Declare a column of a `NumericRow`. `¤` stands for the currency, and "" for no unit."""
    declared = _DeclaredColumn(math.nan)
    declared.unit = unit
    return declared


def is_known(value: float) -> bool:
    """Return whether a column has a value, and is not NaN."""
    return not math.isnan(value)


def zero_if_unknown(value: float) -> float:
    """Return the value, or 0 in place of NaN."""
    return 0.0 if math.isnan(value) else value


@dataclass_transform(frozen_default=True, kw_only_default=True)
class NumericRow:
    """A frozen dataclass in which every field is optional, and reads as NaN if it was not given.

    Unlike a plain dataclass it remembers which fields were given, and in what order. That decides
    the columns of a table: a study without PCM has no `pcm_kg`.
    """

    units: ClassVar[Mapping[str, str]] = MappingProxyType({})
    """The unit of each declared column."""

    def __init_subclass__(cls) -> None:
        declared = {n: v.unit for n, v in vars(cls).items() if isinstance(v, _DeclaredColumn)}
        for name in declared:
            setattr(cls, name, math.nan)
        cls.units = MappingProxyType({**cls.units, **declared})

    def __init__(self, **values: float) -> None:
        for name, value in values.items():
            vars(self)[self._declared(name)] = float(value)

    @classmethod
    def from_stored(cls, values: Mapping[str, float | None]) -> Self:
        """A row as a file holds it. None becomes NaN, and columns that aren't declared are kept."""
        row = cls()
        vars(row).update({name: math.nan if v is None else v for name, v in values.items()})
        return row

    def as_dict(self) -> dict[str, float]:
        """The columns that were given, in their order."""
        return dict(vars(self))

    def has(self, name: str) -> bool:
        """Whether this column was given, even as NaN."""
        return self._declared(name) in vars(self)

    def get(self, name: str, default: float = math.nan) -> float:
        """A column whose name is only known at run time; `default` if it was not given."""
        return vars(self).get(self._declared(name), default)

    def __or__(self, other: Self) -> Self:
        """The columns of both rows. Where both have one, the value is `other`'s."""
        row = type(self)()
        vars(row).update(vars(self), **vars(other))
        return row

    def __sub__(self, other: Self) -> Self:
        """The difference in each column; NaN where only one of the rows has it."""
        left, right = vars(self), vars(other)
        return self.from_stored(
            {name: left.get(name, math.nan) - right.get(name, math.nan) for name in left | right}
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A row of results can't be changed.")

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({values})"

    def _declared(self, name: str) -> str:
        if name not in self.units:
            raise AttributeError(f"{type(self).__name__} has no column '{name}'.")
        return name
