"""PV modules. A default here is an assumption."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from cosim.catalog.key import Key
from cosim.catalog.plausible import (
    AS_FRACTION,
    FRACTION,
    LENGTH_UNITS,
    PV_PRICE,
    TEMPERATURE_UNITS,
    Plausible,
    typed_in,
)
from cosim.catalog.prices import product_life, product_price
from cosim.catalog.schema import Fraction, InputModel, Positive
from cosim.catalog.uncertain import Life, Price

_STC_IRRADIANCE_W_M2 = 1000
_HIGHEST_EFFICIENCY = 0.4


class Module(InputModel):
    """A PV module, by its datasheet at standard test conditions (1000 W/m² and 25 °C)."""

    model_config = ConfigDict(title="module")

    v_mp: Annotated[Positive, Key("voltage at maximum power", "V")]
    """Voltage at the maximum power point."""
    i_mp: Annotated[Positive, Key("current at maximum power", "A")]
    """Current at the maximum power point."""
    v_oc: Annotated[Positive, Key("open-circuit voltage", "V")]
    """Open-circuit voltage."""
    i_sc: Annotated[Positive, Key("short-circuit current", "A")]
    """Short-circuit current."""
    cells_in_series: Annotated[int, Field(ge=1), Key("cells in series")]
    """Number of cells in series."""
    power_pct_k: Annotated[
        float,
        Field(ge=-1, le=-0.02),
        Key("temperature coefficient of power", "%/K", Plausible(0.1, 0.7, (AS_FRACTION,))),
    ]
    """Temperature coefficient of the maximum power, such as -0.35."""
    v_oc_pct_k: Annotated[
        float,
        Field(ge=-1, le=-0.02),
        Key("temperature coefficient of voltage", "%/K", Plausible(0.16, 0.7, (AS_FRACTION,))),
    ]
    """Temperature coefficient of the open-circuit voltage."""
    i_sc_pct_k: Annotated[
        float,
        Field(ge=-0.2, le=0.6),
        Key("temperature coefficient of current", "%/K", Plausible(0.0009, 0.2, (AS_FRACTION,))),
    ] = 0.05
    """Temperature coefficient of the short-circuit current."""
    noct_c: Annotated[
        float, Field(ge=30, le=70), Key("NOCT", "°C", Plausible(35, 62, TEMPERATURE_UNITS))
    ] = 45
    """Nominal operating cell temperature. Only the empirical temperature models use it; the heat
    balance doesn't."""
    length_m: Annotated[
        float, Field(gt=0, le=10), Key("length", "m", Plausible(0.2, 6.2, LENGTH_UNITS))
    ]
    """Length of the long side."""
    width_m: Annotated[
        float,
        Field(gt=0, le=10),
        Key("width", "m", Plausible(0.1, 2.3, (*LENGTH_UNITS, typed_in("feet", 0.3048)))),
    ]
    """Length of the short side."""
    laminate: Annotated[Literal["glass-polymer", "glass-glass", "polymer"], Key("laminate")] = (
        "glass-polymer"
    )
    """Materials of the front and rear covers."""
    bifaciality: Annotated[Fraction, Key("bifaciality", "", FRACTION)] = 0
    """Bifaciality factor: the efficiency of the rear, relative to that of the front."""
    cell_layout: Annotated[Literal["full", "half-cut", "strips"], Key("cell layout")] = "full"
    """For electrical shading losses: whole cells; half-cut cells in two parallel halves; or
    thin-film strips, whose loss is proportional to the shaded area."""
    bypass_diodes: Annotated[int, Field(ge=1, le=6), Key("bypass diodes")] = 3
    """Number of bypass diodes. Each protects a substring of cells along the long side."""
    price_per_kwp: Annotated[
        Price | None, product_price("price of the array", "¤/kWp", PV_PRICE, "economics.pv_per_kwp")
    ] = None
    """Installed price of an array of these modules, in place of `economics.pv_per_kwp`."""
    life_years: Annotated[
        Life | None, product_life("life of the modules", "economics.pv_life_years")
    ] = None
    """This module's service life, in place of `economics.pv_life_years`."""

    @property
    def area_m2(self) -> float:
        """Area of one module [m²]."""
        return self.length_m * self.width_m

    @property
    def perimeter_per_m(self) -> float:
        """Perimeter over area [m/m²]."""
        return 2 / self.length_m + 2 / self.width_m

    @property
    def power_w(self) -> float:
        """Rated power at standard test conditions [W]."""
        return self.v_mp * self.i_mp

    @property
    def efficiency(self) -> float:
        """Efficiency at standard test conditions, as a fraction."""
        return self.power_w / (_STC_IRRADIANCE_W_M2 * self.area_m2)

    @model_validator(mode="after")
    def _check_datasheet(self) -> Self:
        if not (self.v_oc / 2 < self.v_mp < self.v_oc and self.i_sc / 2 < self.i_mp < self.i_sc):
            raise ValueError("v_mp and i_mp must lie between half and all of v_oc and i_sc")
        if self.efficiency > _HIGHEST_EFFICIENCY:
            raise ValueError(
                f"these values make it {self.efficiency:.0%} efficient; check its size"
            )
        return self
