"""Uncertain inputs: a price, a life or a rate that is known only within a range."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, NoReturn, Self

from pydantic import (
    Field,
    GetCoreSchemaHandler,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)
from pydantic_core import CoreSchema


class Distribution(NamedTuple):
    """The triangular distribution of an uncertain input, in its key's unit."""

    key: str
    """Ranges with the same key are sampled together: all are low, or all are high."""
    low: float
    likely: float
    high: float


class UncertainNumber(float):
    """An uncertain number. In arithmetic it is its likely value.

    Monte Carlo samples of it lie between `low` and `high`.
    """

    __slots__ = ("high", "key", "low")
    low: float
    high: float
    key: str

    def __new__(cls, likely: float, low: float, high: float, key: str = "") -> Self:
        number = super().__new__(cls, likely)
        for name, value in (("low", float(low)), ("high", float(high)), ("key", key)):
            object.__setattr__(number, name, value)
        return number

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(
            "A range can't be changed in place. Load the scenario with the new one, as in "
            'load_scenario(path, {"economics.pv_per_kwp": {"low": 900, "high": 1400}}).'
        )

    def __reduce__(self) -> tuple[type, tuple[float, float, float, str]]:
        return UncertainNumber, (float(self), self.low, self.high, self.key)

    @classmethod
    def __get_pydantic_core_schema__(cls, kind: type, handler: GetCoreSchemaHandler) -> CoreSchema:
        return handler(float)  # so that a JSON schema can show it as a default


def distribution_of(value: float | None) -> Distribution | None:
    """A value's distribution, or None if it is certain.

    Compare ranges by this: as numbers, two ranges with the same likely value are equal.
    """
    if isinstance(value, UncertainNumber) and value.low < value.high:
        return Distribution(value.key, value.low, float(value), value.high)
    return None


def is_range(value: object) -> bool:
    """Whether a table in a scenario file is meant as an uncertainty range."""
    return isinstance(value, Mapping) and bool({"low", "high"} & {str(k).lower() for k in value})


def as_written(value: Any) -> Any:
    """A copy of the value as a scenario file has it, with each range as a table."""
    if isinstance(value, UncertainNumber):
        return {"low": value.low, "likely": float(value), "high": value.high}
    if isinstance(value, Mapping):
        return {name: as_written(item) for name, item in value.items()}
    return [as_written(item) for item in value] if isinstance(value, list | tuple) else value


def _read_range(value: object, number: ValidatorFunctionWrapHandler, info: ValidationInfo) -> float:
    if isinstance(value, UncertainNumber):
        number(value)
        return value
    if not isinstance(value, Mapping):
        return number(value)
    table_values = {str(name).lower(): item for name, item in value.items()}
    if table_values.keys() - {"likely"} != {"low", "high"} or bool in map(
        type, table_values.values()
    ):
        raise ValueError(
            "a range is written { low = 8, high = 22 }, and may have a likely value too"
        )
    low, high = number(table_values["low"]), number(table_values["high"])
    likely = number(table_values.get("likely", round((low + high) / 2, 12)))
    if not low <= likely <= high:
        raise ValueError("low, likely and high must be in that order of size")
    table = (info.config or {}).get("title") or ""
    return UncertainNumber(likely, low, high, f"{table}.{info.field_name}")


UNCERTAIN = WrapValidator(_read_range)
"""Marks a field that takes a range `{ low, likely, high }` as well as a number."""
Price = Annotated[float, Field(ge=0), UNCERTAIN]
Life = Annotated[float, Field(ge=1), UNCERTAIN]
"""A service life [years]."""
