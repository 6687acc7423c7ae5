"""The base of every validated table: scenario sections and catalog entries."""

from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, create_model, field_validator

from cosim.catalog.ranges import Ranged

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]


class Table(BaseModel):
    """Immutable and closed to unknown keys. A field's docstring is its reference entry."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        coerce_numbers_to_str=True,
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        for name, field in cls.model_fields.items():
            if isinstance(field.default, Ranged):
                field.default.key = f"{cls.__name__.lower()}.{name}"

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        """Take a choice in any letter case, and don't take `true` for 1."""
        if not isinstance(value, bool | str):
            return value
        kind = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and bool not in (kind, *get_args(kind)):
            raise ValueError("true and false have no meaning here")
        if isinstance(value, str) and get_origin(kind) is Literal:
            return next((c for c in get_args(kind) if c.lower() == value.strip().lower()), value)
        return value


def overrides_of(entry: type[Table]) -> Any:
    """A table with the keys of a catalog entry, each optional: what a scenario may override."""
    fields: dict[str, Any] = {
        name: (
            field.rebuild_annotation() | None,
            Field(default=None, description=field.description, json_schema_extra={"catalog": True}),
        )
        for name, field in entry.model_fields.items()
    }
    return create_model(f"{entry.__name__}Overrides", __base__=Table, **fields)
