"""A site's monthly climate normals: the generator's input."""

import tomllib
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, ValidationError, model_validator

from cosim.catalog.schema import Table
from cosim.errors import InputError, suggest
from cosim.io import read_text

_TWELVE = Field(min_length=12, max_length=12)
Temperatures = Annotated[tuple[Annotated[float, Field(ge=-60, le=55)], ...], _TWELVE]
Amounts = Annotated[tuple[Annotated[float, Field(ge=0, le=3000)], ...], _TWELVE]


class Normals(Table):
    """Each list runs from January to December."""

    name: str = "Site"
    source: str = ""
    """Where the figures come from. It is copied into the weather file."""
    latitude: float = Field(ge=-66, le=66)
    """Degrees north. The methods need a sunrise every day."""
    longitude: float = Field(ge=-180, le=180)
    """Degrees east."""
    utc_offset_h: float = Field(ge=-12, le=14)
    elevation_m: float = Field(ge=-450, le=6000)
    ghi_kwh_m2: Amounts
    """Global horizontal irradiation in the whole month."""
    temp_mean_c: Temperatures
    temp_daily_max_c: Temperatures
    temp_daily_min_c: Temperatures
    temp_monthly_high_c: Temperatures | None = None
    """The month's usual highest temperature. With the lowest, it sets how much days differ."""
    temp_monthly_low_c: Temperatures | None = None
    relative_humidity_pct: Annotated[tuple[Annotated[float, Field(ge=5, le=98)], ...], _TWELVE]
    wind_speed_m_s: Annotated[tuple[Annotated[float, Field(gt=0, le=12)], ...], _TWELVE]
    rain_mm: Amounts = (0.0,) * 12
    rain_days: Annotated[tuple[Annotated[float, Field(ge=0, le=31)], ...], _TWELVE] = (0.0,) * 12

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        keys = ["monthly_low", "daily_min", "mean", "daily_max", "monthly_high"]
        rows = {key: row for key in keys if (row := getattr(self, f"temp_{key}_c"))}
        if len(rows) == 4:
            raise ValueError("give both temp_monthly_high_c and temp_monthly_low_c, or neither")
        for month, values in enumerate(zip(*rows.values(), strict=True), start=1):
            if list(values) != sorted(set(values)):
                order = " < ".join(f"temp_{key}_c" for key in rows)
                raise ValueError(f"month {month} must have {order}")
        return self


def read_normals(path: Path) -> Normals:
    """Read a TOML file like the bundled `chania-normals.toml`."""
    try:
        table = tomllib.loads(read_text(path))
        return Normals.model_validate({key.lower(): value for key, value in table.items()})
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from error
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the cause.
        first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
        key = ", month ".join(str(p + 1 if isinstance(p, int) else p) for p in first["loc"])
        if first["type"] == "extra_forbidden":
            problem = f"unknown key '{key}'. {suggest(key, Normals.model_fields)}"
        else:
            message = first["msg"].removeprefix("Value error, ").replace("Tuple", "The list")
            problem = f"{key}: {message}." if key else f"{message}."
        raise InputError(f"{path}: {problem}") from error
