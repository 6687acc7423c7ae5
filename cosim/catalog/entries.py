"""Coatings and PV modules. A default here is an assumption."""

from typing import Literal, Self

from pydantic import Field, model_validator

from cosim.catalog.ranges import Life, Price
from cosim.catalog.schema import Fraction, Positive, Table


class Coating(Table):
    """The outermost layer of a roof."""

    solar_reflectance: float = Field(ge=0, le=0.99)
    """Share of sunlight that the roof reflects. It is also the array's albedo."""
    emittance: float = Field(default=0.9, ge=0.01, le=0.99)
    """Long-wave emittance."""
    thickness_m: float = Field(default=0.002, ge=0, le=0.1)
    """Dry thickness. At 0 the roof's own top layer takes the reflectance."""
    conductivity_w_mk: Positive = 0.27
    """Thermal conductivity."""
    aged_reflectance: float | None = Field(default=None, ge=0, le=0.99)
    """The coating after three years, as rated; else by Title 24's rule. It doesn't touch an
    uncoated case."""
    price_per_m2: Price | None = None
    """Its own price, in place of `economics.coating_per_m2`."""
    life_years: Life | None = None
    """Its own life, in place of `economics.coating_life_years`."""


class Module(Table):
    """A PV module, by its datasheet at 1000 W/m² and 25 °C."""

    v_mp: Positive
    """Voltage at maximum power [V]."""
    i_mp: Positive
    """Current at maximum power [A]."""
    v_oc: Positive
    """Open-circuit voltage [V]."""
    i_sc: Positive
    """Short-circuit current [A]."""
    cells_in_series: int = Field(ge=1)
    """Number of cells in series."""
    power_pct_k: float = Field(ge=-1, le=-0.02)
    """Temperature coefficient of power [%/K], such as -0.35."""
    v_oc_pct_k: float = Field(ge=-1, le=-0.02)
    """Temperature coefficient of the open-circuit voltage [%/K]."""
    i_sc_pct_k: float = Field(default=0.05, ge=-0.2, le=0.6)
    """Temperature coefficient of the short-circuit current [%/K]."""
    noct_c: float = Field(default=45, ge=30, le=70)
    """Nominal operating cell temperature. Only correlations use it; the heat balance doesn't."""
    length_m: float = Field(gt=0, le=10)
    """Long side."""
    width_m: float = Field(gt=0, le=10)
    """Short side."""
    laminate: Literal["glass-polymer", "glass-glass", "polymer"] = "glass-polymer"
    """Front and back cover."""
    bifaciality: Fraction = 0
    """Power from light on the back, relative to light on the front."""
    cell_layout: Literal["full", "half-cut", "strips"] = "full"
    """Whole cells; two halves in parallel; or thin film, which loses only the light it lacks."""
    bypass_diodes: int = Field(default=3, ge=1, le=6)
    """Each guards a strip of cells along the long side."""
    price_per_kwp: Price | None = None
    """Installed price of an array of these, in place of `economics.pv_per_kwp`."""
    life_years: Life | None = None
    """Its own life, in place of `economics.pv_life_years`."""

    @property
    def area_m2(self) -> float:
        return self.length_m * self.width_m

    @property
    def perimeter_per_m(self) -> float:
        """Metres of edge for each m²."""
        return 2 / self.length_m + 2 / self.width_m

    @property
    def power_w(self) -> float:
        return self.v_mp * self.i_mp

    @property
    def efficiency(self) -> float:
        return self.power_w / (1000 * self.area_m2)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not (self.v_oc / 2 < self.v_mp < self.v_oc and self.i_sc / 2 < self.i_mp < self.i_sc):
            raise ValueError("v_mp and i_mp must lie between half and all of v_oc and i_sc")
        if self.efficiency > 0.4:
            raise ValueError(
                f"these values make it {self.efficiency:.0%} efficient; check its size"
            )
        return self
