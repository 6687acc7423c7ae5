"""A scenario's `[spray]` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cosim.catalog.key import Key, Role, SectionDefaults
from cosim.catalog.key_conditions import HAS_MODULES, HAS_SPRAY, one_of
from cosim.catalog.plausible import (
    FRACTION,
    IN_LITRES_PER_MINUTE,
    TEMPERATURE_UNITS,
    THOUSANDS_MARK,
    Plausible,
    typed_in,
)
from cosim.catalog.schema import Fraction, InputModel, NonNegative

_HAS_TANK = one_of("spray.supply", "rain", "both")


class SpraySection(InputModel):
    """Spray cooling: a film of water on the modules' glass. The defaults are assumptions."""

    key_defaults = SectionDefaults(Role.CHOICE, requires=(HAS_SPRAY, HAS_MODULES))

    model: Annotated[Literal["film", "spray-study"], Key("spray model", role=Role.EXTERNAL)] = (
        "film"
    )
    """The film's heat balance, or the published study's correlations, which overstate the gain."""
    threshold_c: Annotated[
        float,
        Field(ge=5, le=100),
        Key("spray starts at", "°C", Plausible(0, 80, TEMPERATURE_UNITS)),
    ] = 45
    """Cell temperature above which the spray starts."""
    hysteresis_k: Annotated[float, Field(ge=0, le=50), Key("hysteresis", "K")] = 5
    """The spray stops when the cells are this much below `threshold_c`."""
    flow_l_h_m2: Annotated[
        float,
        Field(gt=0, le=2000),
        Key("flow", "L/(h m²)", Plausible(0.3, 1000, (IN_LITRES_PER_MINUTE,))),
    ] = 28
    """Water flow per m² of module while the spray runs."""
    water_temperature_c: Annotated[
        float,
        Field(ge=1, le=60),
        Key("water temperature", "°C", Plausible(0, 45, TEMPERATURE_UNITS), role=Role.QUOTED_WORK),
    ] = 20
    """Temperature of the water at the nozzles."""
    supply: Annotated[
        Literal["mains", "rain", "both"],
        Key(
            "supply",
            choices={"mains": "mains water", "rain": "rainwater", "both": "rain and mains water"},
        ),
    ] = "mains"
    """Source of the water. With "both" the rain tank is used first; with "rain" the spray stops
    when the tank is empty."""
    tank_m3: Annotated[
        float,
        Field(gt=0),
        Key(
            "rain tank", "m³", Plausible(0.02, 900, (typed_in("L", 0.001),)), used_when=(_HAS_TANK,)
        ),
    ] = 10
    """Volume of the rain tank. It starts empty."""
    catchment_m2: Annotated[
        NonNegative | None,
        Key(
            "catchment",
            "m²",
            Plausible(5, 1e6, (THOUSANDS_MARK,)),
            role=Role.QUOTED_WORK,
            used_when=(_HAS_TANK,),
        ),
    ] = None
    """Area that drains to the rain tank. By default the roof's."""
    recovered_fraction: Annotated[
        Fraction, Key("recovered fraction", "", FRACTION, role=Role.QUOTED_WORK)
    ] = 0
    """Fraction of the run-off that returns to the tank."""
    pump_pressure_kpa: Annotated[
        float,
        Field(ge=0, le=5000),
        Key(
            "pump pressure",
            "kPa",
            Plausible(9, 5000, (typed_in("bar", 100), typed_in("Pa", 0.001))),
            role=Role.QUOTED_WORK,
        ),
    ] = 200
    """Pressure rise across the pump. Use 0 if mains pressure drives the spray."""
    pump_efficiency: Annotated[
        float, Field(gt=0, le=1), Key("pump efficiency", "", FRACTION, role=Role.QUOTED_WORK)
    ] = 0.4
    """Hydraulic power over electric power."""

    @model_validator(mode="after")
    def _check_tank(self) -> Self:
        if self.recovered_fraction and self.supply == "mains":
            raise ValueError('recovered_fraction needs a tank: set supply to "both" or "rain"')
        return self
