"""A price, a life or a rate that is known only within a range."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, Self

from pydantic import (
    Field,
    GetCoreSchemaHandler,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

_FORM = "a range is written { low = 8, high = 22 }, and may have a likely value too"


class Span(NamedTuple):
    key: str
    """Ranges with one key are drawn together: all are low, or all are high."""
    low: float
    likely: float
    high: float


class Ranged(float):
    """In any sum it is the likely value. The odds draw it from between `low` and `high`."""

    def __new__(cls, likely: float, low: float, high: float, key: str = "") -> Self:
        return super().__new__(cls, likely)

    def __init__(self, likely: float, low: float, high: float, key: str = "") -> None:
        self.low, self.high, self.key = float(low), float(high), key

    def __reduce__(self) -> tuple[Any, ...]:
        return Ranged, (float(self), self.low, self.high, self.key)

    @classmethod
    def __get_pydantic_core_schema__(cls, kind: Any, handler: GetCoreSchemaHandler) -> Any:
        return handler(float)  # so that a JSON schema can show it as a default


def span(value: float | None) -> Span | None:
    """What tells one range from another, since as numbers they may be equal. None if certain."""
    if isinstance(value, Ranged) and value.low < value.high:
        return Span(value.key, value.low, float(value), value.high)
    return None


def is_range(value: Any) -> bool:
    """Whether a table in a scenario is meant as a range."""
    return isinstance(value, Mapping) and bool({"low", "high"} & {str(k).lower() for k in value})


def as_typed(value: Any) -> Any:
    """The value as a scenario file has it, with each range as a table."""
    if isinstance(value, Ranged):
        return {"low": value.low, "likely": float(value), "high": value.high}
    if isinstance(value, Mapping):
        return {name: as_typed(item) for name, item in value.items()}
    return [as_typed(item) for item in value] if isinstance(value, list | tuple) else value


def _read(value: Any, number: ValidatorFunctionWrapHandler, info: ValidationInfo) -> float:
    if isinstance(value, Ranged):
        number(value)
        return value
    if not isinstance(value, Mapping):
        return number(value)
    given = {str(name).lower(): item for name, item in value.items()}
    if given.keys() - {"likely"} != {"low", "high"} or bool in map(type, given.values()):
        raise ValueError(_FORM)
    low, high = number(given["low"]), number(given["high"])
    likely = number(given.get("likely", round((low + high) / 2, 12)))
    if not low <= likely <= high:
        raise ValueError("low, likely and high must be in that order of size")
    section = (info.config or {}).get("title") or ""
    return Ranged(likely, low, high, f"{section.lower()}.{info.field_name}")


MAY_RANGE = WrapValidator(_read)
Price = Annotated[float, Field(ge=0), MAY_RANGE]
Life = Annotated[float, Field(ge=1), MAY_RANGE]  # years
