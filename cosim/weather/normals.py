"""A site's monthly climate normals, from which synthetic weather is generated."""

import tomllib
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, ValidationError, model_validator

from cosim.catalog.schema import InputModel
from cosim.errors import InputError, suggest
from cosim.io import read_text

_TWELVE_MONTHS = Field(min_length=12, max_length=12)
_Temperatures = Annotated[tuple[Annotated[float, Field(ge=-60, le=55)], ...], _TWELVE_MONTHS]
_Totals = Annotated[tuple[Annotated[float, Field(ge=0, le=3000)], ...], _TWELVE_MONTHS]
_Humidities = Annotated[tuple[Annotated[float, Field(ge=5, le=98)], ...], _TWELVE_MONTHS]
_WindSpeeds = Annotated[tuple[Annotated[float, Field(gt=0, le=12)], ...], _TWELVE_MONTHS]
_DayCounts = Annotated[tuple[Annotated[float, Field(ge=0, le=31)], ...], _TWELVE_MONTHS]
_TEMPERATURES_ASCENDING = (
    "temp_monthly_low_c",
    "temp_daily_min_c",
    "temp_mean_c",
    "temp_daily_max_c",
    "temp_monthly_high_c",
)


class ClimateNormals(InputModel):
    """A site and its monthly climate normals. Each tuple runs from January to December."""

    name: str = "Site"
    source: str = ""
    """Where the figures come from. It is copied into the weather file."""
    latitude: float = Field(ge=-66, le=66)
    """Degrees north. The polar circles are excluded, since the methods need a daily sunrise."""
    longitude: float = Field(ge=-180, le=180)
    """Degrees east."""
    utc_offset_h: float = Field(ge=-12, le=14)
    elevation_m: float = Field(ge=-450, le=6000)
    ghi_kwh_m2: _Totals
    """Global horizontal irradiation in the whole month."""
    temp_mean_c: _Temperatures
    temp_daily_max_c: _Temperatures
    """The mean of the daily maxima."""
    temp_daily_min_c: _Temperatures
    """The mean of the daily minima."""
    temp_monthly_high_c: _Temperatures | None = None
    """The month's highest temperature in an average year. With the lowest, it sets how much the
    days differ."""
    temp_monthly_low_c: _Temperatures | None = None
    relative_humidity_pct: _Humidities
    wind_speed_m_s: _WindSpeeds
    rain_mm: _Totals = (0.0,) * 12
    rain_days: _DayCounts = (0.0,) * 12

    @model_validator(mode="after")
    def _check_temperature_order(self) -> Self:
        if (self.temp_monthly_high_c is None) != (self.temp_monthly_low_c is None):
            raise ValueError("give both temp_monthly_high_c and temp_monthly_low_c, or neither")
        keys = [key for key in _TEMPERATURES_ASCENDING if getattr(self, key) is not None]
        for month in range(12):
            temperatures = [getattr(self, key)[month] for key in keys]
            if any(lower >= higher for lower, higher in pairwise(temperatures)):
                raise ValueError(f"month {month + 1} must have {' < '.join(keys)}")
        return self


def read_normals(path: Path) -> ClimateNormals:
    """Read climate normals from a TOML file like the bundled `chania-normals.toml`."""
    try:
        table = tomllib.loads(read_text(path))
        return ClimateNormals.model_validate({key.lower(): value for key, value in table.items()})
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from error
    except ValidationError as error:
        raise InputError(f"{path}: {_describe(error)}") from error


def _describe(error: ValidationError) -> str:
    """One sentence on the first invalid key."""
    # A misspelt key is also a missing one, and the misspelling is the cause.
    first = min(error.errors(), key=lambda item: item["type"] != "extra_forbidden")
    # The location is a key, followed by a month's index if one value is at fault.
    key = ", month ".join(str(part + 1 if isinstance(part, int) else part) for part in first["loc"])
    if first["type"] == "extra_forbidden":
        return f"unknown key '{key}'. {suggest(key, ClimateNormals.model_fields)}"
    message = first["msg"].removeprefix("Value error, ").replace("Tuple", "The list")
    return f"{key}: {message}." if key else f"{message}."
