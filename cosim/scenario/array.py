"""The sections of a scenario that describe the array and its cooling."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, ValidationInfo, field_validator, model_validator

from cosim import catalog
from cosim.catalog.schema import Fraction, NonNegative, Table, overrides_of

FILL = "fill"
USUAL_LOSSES_PCT, USUAL_SOILING_PCT = 8.7, 2.0


def equator_azimuth(latitude: float) -> float:
    """The azimuth [°] that faces the equator from this latitude [°]."""
    return 0.0 if latitude < 0 else 180.0


class Array(Table):
    """The PV array."""

    module: str = "spr-x21-345"
    """A catalog name, a name from pvlib's CEC table, a .PAN file, or "custom" with `[module]`."""
    count: Annotated[int, Field(ge=0, le=1_000_000)] | Literal["fill"] = 18
    """Number of modules, or "fill" for as many as fit. 0 is a bare roof."""
    tilt: float = Field(default=30, ge=0, le=90)
    """Degrees from horizontal."""
    azimuth: float = Field(default=180, ge=0, le=360)
    """Degrees clockwise from north. By default the equator: 180, or 0 at a site south of it."""
    cooling: str = "none"
    """One of "none", "pcm", "spray" and "pvt"."""
    mounting: Literal["rack", "close", "east-west"] = "rack"
    """Tilted rows on open racks; close to the roof and parallel to it; or racks back to back."""
    orientation: Literal["landscape", "portrait"] = "landscape"
    """In landscape the short side runs up the slope."""
    clearance_m: float = Field(default=0.3, ge=0.01, le=20)
    """Height of a rack's lower edge above the roof. The default is an assumption."""
    gap_m: float = Field(default=0.1, ge=0.01, le=0.5)
    """Air gap under close-mounted modules."""
    ground_cover_ratio: float | None = Field(default=None, ge=0.01, le=1)
    """Module area over the area that rows take. By default 0.4, or 0.85 east-west; or tighter if
    the roof needs it."""
    rows: int | None = Field(default=None, ge=1)
    """Number of rows on each roof plane; east-west, of pairs. By default the field is square."""
    roofs: tuple[str, ...] = ()
    """Names of the roofs to stand on. By default those that face best, and then others."""
    x_m: float | None = Field(default=None, ge=-1e7, le=1e7)
    """The field's centre, east in the model's coordinates. By default the roof's."""
    y_m: float | None = Field(default=None, ge=-1e7, le=1e7)
    """The same to the north."""
    setback_m: float | None = Field(default=None, ge=0, le=100)
    """Kept free along the roof's edge. By default 0.5 with "fill", and else 0."""
    obstacle_setback_m: float | None = Field(default=None, ge=0, le=100)
    """The same round skylights, walls, parapets and boxes."""
    wiring: Literal["string", "optimisers"] = "string"
    """Strings on an inverter, or a tracker for each module."""
    modules_per_string: int | None = Field(default=None, ge=1)
    """Taken row by row. By default as many as 1,000 V allow, in strings of equal length."""
    strings_per_tracker: int | None = Field(default=None, ge=1)
    """Strings in parallel. By default all that face one way."""
    soiling_pct: tuple[Annotated[float, Field(ge=0, le=100)], ...] = ()
    """Light lost to dirt in each month, from January. It takes the place of 2 % in `losses_pct`."""
    snow: bool = True
    """Let snow cover the modules, where the weather gives its depth."""
    wind_exposure: float = Field(default=1, ge=0, le=5)
    """Wind at the modules, relative to an open site. `cosim validate --fit` finds it."""
    thermal_model: str = "physical"
    """The module's heat balance, or a published correlation (see `cosim list`)."""
    regression: tuple[float, float, float, float] | None = None
    """For `thermal_model = "regression"`: constant, and factors of irradiance, air and wind."""
    power_model: Literal["single-diode", "type94", "linear"] = "single-diode"
    """Five parameters, TRNSYS Type 94's four, or the temperature coefficient alone."""
    losses_pct: float = Field(default=USUAL_LOSSES_PCT, ge=0, lt=100)
    """DC losses. The default is PVWatts' soiling, mismatch, wiring, early ageing and rating."""
    inverter: str | None = None
    """A name from pvlib's CEC table, or an .OND file. By default the PVWatts curve."""
    inverter_efficiency: float = Field(default=0.96, ge=0.5, le=0.995)
    """Nominal efficiency on the PVWatts curve."""
    dc_ac_ratio: float = Field(default=1.1, ge=0.2, le=3)
    """Array rating over inverter rating. Named inverters come in the nearest whole number."""

    @property
    def has_azimuth(self) -> bool:
        """Whether `azimuth` is given. If not, it reads 180 until the site is known."""
        return "azimuth" in self.model_fields_set

    @model_validator(mode="before")
    @classmethod
    def _soiling_counts_once(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("soiling_pct") not in (None, [], ()):
            others = (100 - USUAL_LOSSES_PCT) / (100 - USUAL_SOILING_PCT)
            return {"losses_pct": round(100 * (1 - others), 2)} | data
        return data

    @field_validator("count", mode="before")
    @classmethod
    def _any_case(cls, count: object) -> object:
        return count.strip().lower() if isinstance(count, str) else count

    @field_validator("roofs", "soiling_pct", mode="before")
    @classmethod
    def _one_for_all(cls, value: object, info: ValidationInfo) -> object:
        if not isinstance(value, str | int | float):
            return value
        return (value,) * (12 if info.field_name == "soiling_pct" else 1)

    @field_validator("cooling", "thermal_model")
    @classmethod
    def _lower(cls, name: str) -> str:
        return name.strip().lower()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.thermal_model != "physical" and self.cooling != "none":
            raise ValueError(f'cooling = "{self.cooling}" needs thermal_model = "physical"')
        if self.thermal_model == "regression" and self.regression is None:
            raise ValueError('thermal_model = "regression" needs the key regression')
        if self.mounting == "east-west" and self.tilt > 60:
            raise ValueError('mounting = "east-west" takes a tilt of at most 60')
        if len(self.soiling_pct) not in (0, 12):
            raise ValueError("soiling_pct takes one number, or twelve")
        if self.rows and isinstance(self.count, int) and 0 < self.count < self.rows:
            raise ValueError("there are more rows than modules")
        return self


class ModuleValues(overrides_of(catalog.Module)):  # type: ignore[misc]
    """Datasheet values that override those of `array.module`."""

    model_config = ConfigDict(title="module")


class Spray(Table):
    """A film of water on the glass, with `array.cooling = "spray"`. Defaults are assumptions."""

    model: Literal["film", "spray-study"] = "film"
    """The film's heat balance, or the published study's relations, which overstate the gain."""
    threshold_c: float = Field(default=45, ge=5, le=100)
    """Cell temperature above which the water starts."""
    hysteresis_k: float = Field(default=5, ge=0, le=50)
    """It stops when the cells are this much cooler."""
    flow_l_h_m2: float = Field(default=28, gt=0, le=2000)
    """Flow for each m² of module while it runs."""
    water_temperature_c: float = Field(default=20, ge=1, le=60)
    """Temperature of the water at the nozzles."""
    supply: Literal["mains", "rain", "both"] = "mains"
    """With "both" the tank is used first; with "rain" the spray stops when it is dry."""
    tank_m3: float = Field(default=10, gt=0)
    """Size of the rain tank. It starts empty."""
    catchment_m2: NonNegative | None = None
    """Area that drains to the tank. By default the roof."""
    recovered_fraction: Fraction = 0
    """Share of the run-off that returns to the tank."""
    pump_pressure_kpa: float = Field(default=200, ge=0, le=5000)
    """Pressure that the pump adds. Use 0 if mains pressure does the work."""
    pump_efficiency: float = Field(default=0.4, gt=0, le=1)
    """From electricity to water."""

    @model_validator(mode="after")
    def _has_tank(self) -> Self:
        if self.recovered_fraction and self.supply == "mains":
            raise ValueError('recovered_fraction needs a tank: set supply to "both" or "rain"')
        return self


class Published(Table):
    """The three flaws of the published cool-roof method. Each makes the results wrong."""

    roof_as_air: bool = False
    """The roof's temperature is the module's air; there is no shade and no reflected light."""
    coating_resistance: bool = False
    """The coating's resistivity is entered as a resistance, in TRNSYS units: 13 m² K/W."""
    double_temperature: bool = False
    """Temperature enters the diode's saturation current twice."""
