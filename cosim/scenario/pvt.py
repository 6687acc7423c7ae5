"""A scenario's `[pvt]` section."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from cosim import catalog
from cosim.catalog.key import Key, Role, SectionDefaults
from cosim.catalog.key_conditions import HAS_MODULES, HAS_PVT
from cosim.catalog.plausible import (
    FRACTION,
    IN_LITRES_PER_MINUTE,
    TEMPERATURE_UNITS,
    Plausible,
    typed_in,
)
from cosim.catalog.schema import Fraction, NonNegative, Positive, overrides_of
from cosim.physics.constants import MAX_TANK_LAYERS

TANK_L_M2 = 75.0
"""Default volume of the tank per m² of collector [L]."""
_IN_CUBIC_METRES = typed_in("m³", 1000)
_COLLECTOR_LABELS = {
    "volther-excell": "Volther Excell", "pvthermau280": "PVTHERMAU280", "solink": "SOLINK",
    "warmtepomppaneel": "PVT Warmtepomppaneel", "fegen-csk6": "FEGEN CSK6",
    "saar-unglazed": "unglazed PVT of htw saar", "saar-glazed": "glazed PVT of htw saar",
    "dedalos-1-7": "Dedalos 1.7", "phaethon-sa170": "Phaethon SA170", "c2000d12c": "C2000D12c",
    "flatinmaster-2000": "FLATINMASTER 2000", "custom": "custom collector",
}  # fmt: skip


class PvtSection(overrides_of(catalog.Collector)):  # type: ignore[misc]
    """PVT collectors that heat a hot-water tank. The defaults are assumptions."""

    model_config = ConfigDict(title="pvt")
    key_defaults = SectionDefaults(Role.CHOICE, requires=(HAS_PVT, HAS_MODULES))

    collector: Annotated[str, Key("collector", choices=_COLLECTOR_LABELS)] = "pvthermau280"
    """A catalog name, or "custom"."""
    tank_l: Annotated[
        float | None, Field(ge=1), Key("tank", "L", Plausible(20, 1e7, (_IN_CUBIC_METRES,)))
    ] = None
    """Volume of the tank. By default 75 L per m² of collector."""
    tank_layers: Annotated[
        int, Field(ge=1, le=MAX_TANK_LAYERS), Key("tank layers", role=Role.EXTERNAL)
    ] = 6
    """Number of layers (nodes) of the stratified tank. With 1 it is fully mixed."""
    heated_share: Annotated[
        Fraction, Key("heated share of the tank", "", FRACTION, role=Role.QUOTED_WORK)
    ] = 0
    """Fraction of the tank, from its top, that the auxiliary heater keeps at `delivery_c`, rounded
    up to whole layers. With 0 the heater is in line, after the tank."""
    draw_l_day: Annotated[
        NonNegative | None,
        Key(
            "hot water use", "L/day", Plausible(10, 1e7, (_IN_CUBIC_METRES,)), role=Role.QUOTED_WORK
        ),
    ] = None
    """Hot water demand. By default 50 L a day per m² of collector."""
    draw_profile: Annotated[
        tuple[NonNegative, ...],
        Field(min_length=24, max_length=24),
        Key("draw profile", role=Role.QUOTED_WORK),
    ] = (0, 0, 0, 0, 0, 0, 4, 12, 10, 6, 4, 4, 6, 6, 4, 3, 3, 4, 7, 9, 8, 6, 3, 1)
    """Relative hot water demand in each hour of the day."""
    delivery_c: Annotated[
        float,
        Field(ge=25, le=90),
        Key(
            "delivery temperature", "°C", Plausible(0, 90, TEMPERATURE_UNITS), role=Role.QUOTED_WORK
        ),
    ] = 50
    """Temperature at the tap. The auxiliary heater makes up what the tank lacks."""
    mains_c: Annotated[
        float | None,
        Field(ge=0, le=40),
        Key("mains temperature", "°C", Plausible(0, 36, TEMPERATURE_UNITS), role=Role.EXTERNAL),
    ] = None
    """Temperature of the cold mains water. By default the mean air temperature of the past 30
    days."""
    flow_l_h_m2: Annotated[
        float,
        Field(gt=0, le=2000),
        Key("flow", "L/(h m²)", Plausible(4, 400, (IN_LITRES_PER_MINUTE, typed_in("kg/s", 3600)))),
    ] = 50
    """Flow per m² of collector while the pump runs."""
    pump_on_k: Annotated[float, Field(ge=0, le=50), Key("pump's switch-on difference", "K")] = 6
    """The pump starts when the collector is this much warmer than the water around the coil."""
    pump_off_k: Annotated[float, Field(ge=0, le=50), Key("pump's switch-off difference", "K")] = 2
    """The pump stops when that temperature difference falls below this."""
    pump_w_m2: Annotated[
        NonNegative, Key("pump power", "W/m²", Plausible(0.05, 40), role=Role.QUOTED_WORK)
    ] = 3
    """Electric power of the pump per m² of collector."""
    tank_max_c: Annotated[
        float,
        Field(ge=30, le=99),
        Key("highest tank temperature", "°C", Plausible(0, 99, TEMPERATURE_UNITS)),
    ] = 90
    """The pump also stops when the top of the tank reaches this temperature."""
    tank_loss_w_m2k: Annotated[
        NonNegative,
        Key("U-value of the tank", "W/(m² K)", Plausible(0.05, 12), role=Role.QUOTED_WORK),
    ] = 0.8
    """U-value of the tank's wall. The tank stands in a room at 20 °C."""
    exchanger_w_k: Annotated[
        Positive | None,
        Key(
            "UA of the heat exchanger",
            "W/K",
            Plausible(15, 1e7, (typed_in("kW/K", 1000),)),
            role=Role.QUOTED_WORK,
        ),
    ] = None
    """Conductance (UA) of the coil in the tank. By default 1 W/K per litre of tank."""
    pipe_loss_w_k: Annotated[NonNegative | None, Key("pipe loss", "W/K", role=Role.QUOTED_WORK)] = (
        None
    )
    """Heat loss coefficient of the loop's pipes while the pump runs. By default 0.5 W/K per m² of
    collector."""

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if not any(self.draw_profile):
            raise ValueError("draw_profile is all zero; for no draw, set draw_l_day = 0")
        if self.pump_off_k > self.pump_on_k:
            raise ValueError("pump_off_k is above pump_on_k")
        if self.mains_c is not None and self.mains_c >= self.delivery_c:
            raise ValueError("mains_c must be below delivery_c")
        if self.heated_share and self.delivery_c >= self.tank_max_c:
            raise ValueError("a heater in the tank needs delivery_c below tank_max_c")
        return self
