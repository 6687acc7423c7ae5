"""The base class of every validated table: scenario sections and catalog entries."""

from copy import copy
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    ValidationInfo,
    create_model,
    field_validator,
)
from pydantic_core import CoreSchema

from cosim.catalog.docstrings import field_docstrings
from cosim.catalog.frozen import frozen
from cosim.catalog.key import Key, SectionDefaults
from cosim.catalog.uncertain import UncertainNumber

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
FROZEN_VALUES = AfterValidator(lambda given: dict(frozen(given)))
"""For a dict field whose values may be lists or dicts: the table keeps frozen copies of those."""


class InputModel(BaseModel):
    """Frozen, and closed to unknown keys. A field's docstring is its entry in the manual.

    The entries of a dict field may be edited, so no two tables may share that dict.

    A table with uncertain inputs states its `title`. That names the inputs, and so seeds their
    Monte Carlo samples, which must not change with a class's name.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )
    key_defaults: ClassVar[SectionDefaults] = SectionDefaults()
    overridden_entry: ClassVar["type[InputModel] | None"] = None
    """The kind of catalog entry whose fields this table overrides. See `overrides_of`."""

    def __copy__(self) -> Self:
        """Give a copy, such as `model_copy` makes, its own dicts."""
        copied = super().__copy__()
        for name, field in type(self).model_fields.items():
            if field.default_factory:  # a dict, or a section that holds one
                vars(copied)[name] = copy(vars(self)[name])
        return copied

    @classmethod
    def declared_key(cls, name: str) -> Key:
        """The declaration on a field, completed with the table's defaults."""
        key = _key_on(cls, name)
        defaults = vars(cls.key_defaults).items()
        return replace(key, **{item: v for item, v in defaults if getattr(key, item) is None})

    @classmethod
    def descriptions(cls) -> dict[str, str]:
        """The docstring of each field that has one."""
        descriptions = cls.overridden_entry.descriptions() if cls.overridden_entry else {}
        for base in reversed(cls.__mro__[: cls.__mro__.index(InputModel)]):
            descriptions |= field_docstrings(base)
        return descriptions

    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        schema = handler(core_schema)
        descriptions = cls.descriptions()
        for name, field in handler.resolve_ref_schema(schema)["properties"].items():
            if name in descriptions:
                field["description"] = descriptions[name]
        return schema

    @classmethod
    def __pydantic_init_subclass__(cls, **options: object) -> None:
        for name, field in cls.model_fields.items():
            if isinstance(field.default, UncertainNumber):
                # Named in place, since the validator already holds this very object.
                object.__setattr__(field.default, "key", f"{cls.model_config['title']}.{name}")

    @field_validator("*", mode="before")
    @classmethod
    def _check_text_and_booleans(cls, value: object, info: ValidationInfo) -> object:
        """Accept a named value in any letter case, and don't take `true` for the number 1."""
        if not isinstance(value, bool | str):
            return value
        annotation = cls.model_fields[str(info.field_name)].annotation
        types = (annotation, *get_args(annotation))
        if isinstance(value, bool):
            if bool not in types:
                raise ValueError("true and false have no meaning here")
            return value
        names = (name for kind in types if get_origin(kind) is Literal for name in get_args(kind))
        return next((name for name in names if name.lower() == value.strip().lower()), value)


def overrides_of(entry: type[InputModel]) -> Any:
    """A base class with the keys of a catalog entry, each optional, for a scenario to override."""
    fields: dict[str, Any] = {}
    for name, field in entry.model_fields.items():
        checks = [item for item in field.metadata if not isinstance(item, Key)]
        checked: Any = Annotated[field.annotation, *checks] if checks else field.annotation
        fields[name] = Annotated[checked | None, _key_on(entry, name)], None
    base = create_model(f"{entry.__name__}Overrides", __base__=InputModel, **fields)
    base.overridden_entry = entry
    return base


def _key_on(table: type[InputModel], name: str) -> Key:
    for item in table.model_fields[name].metadata:
        if isinstance(item, Key):
            return item
    raise TypeError(f"{table.__name__}.{name} needs a declaration: Annotated[..., Key(...)].")
