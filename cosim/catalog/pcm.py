"""Phase-change materials and their containers. A default here is an assumption."""

from typing import Any

from pydantic import Field, model_validator

from cosim.catalog.ranges import Life, Price
from cosim.catalog.schema import Fraction, NonNegative, Positive, Table

CURVE_KEYS = ("enthalpy_file", "enthalpy_points")
RANGE_KEYS = ("melting_point_c", "melting_range_k", "latent_heat_kj_kg")


class Pcm(Table):
    """A phase-change material. It melts evenly over a range, or else along a measured curve."""

    melting_point_c: float | None = Field(ge=-20, le=100)
    """Middle of the melting range."""
    melting_range_k: float | None = Field(default=3, ge=0.01, le=40)
    """Width of the melting range."""
    hysteresis_k: float = Field(default=0, ge=0, le=30)
    """How much colder it freezes than it melts."""
    latent_heat_kj_kg: float | None = Field(gt=0, le=1000)
    """Heat of fusion alone. A datasheet's "heat storage capacity" also holds sensible heat."""
    enthalpy_file: str | None = None
    """A CSV or xlsx table of temperature and enthalpy on heating, sensible heat included. It takes
    the place of the melting point, the range and the latent heat."""
    enthalpy_points: tuple[tuple[float, float], ...] | None = None
    """The same as pairs of °C and kJ/kg, like `[[10, 0], [25, 30], [28, 185], [45, 219]]`."""
    max_temperature_c: float | None = Field(default=None, ge=0, le=400)
    """The hottest that its maker allows. The hours above it are counted."""
    specific_heat_kj_kgk: float = Field(default=2, gt=0, le=10)
    """Specific heat of both phases, where no enthalpy curve shows it."""
    density_solid_kg_m3: float = Field(default=880, ge=100)
    """Density of the solid."""
    density_liquid_kg_m3: float = Field(default=760, ge=100)
    """Density of the melt."""
    conductivity_w_mk: Positive = 0.2
    """Thermal conductivity of both phases."""
    viscosity_pa_s: Positive = 0.0035
    """Dynamic viscosity of the melt."""
    expansion_per_k: NonNegative = 0.0008
    """Thermal expansion of the melt. At 0 there is no convection in it."""
    price_per_kg: Price | None = None
    """Its own price, in place of `economics.pcm_per_kg`."""
    life_years: Life | None = None
    """Its own life, in place of `economics.pcm_life_years`."""

    @property
    def density_kg_m3(self) -> float:
        """Mass for each m³ of container. The mean of both phases gives the Chania box's 46 kg."""
        return (self.density_solid_kg_m3 + self.density_liquid_kg_m3) / 2

    @model_validator(mode="before")
    @classmethod
    def _curve_replaces_range(cls, values: dict[str, Any]) -> dict[str, Any]:
        has_curve = any(values.get(key) is not None for key in CURVE_KEYS)
        return values | dict.fromkeys(RANGE_KEYS) if has_curve else values


class Container(Table):
    """What holds a PCM to the back of a module. Quantities are per m² of module."""

    thickness_m: Positive
    tube_bore_m: NonNegative = 0
    height_m: Positive
    plate_heat_capacity_j_m2k: Positive
    wall_heat_capacity_j_m2k: Positive
    sheet_conductance_w_k: NonNegative = 0
    """Conductivity times thickness of a box's sheets. At 0 its sides and dividers are left out."""
    contact_resistance_m2k_w: Positive
    emittance: Fraction
    solar_absorptance: Fraction
    price_per_m2: Price | None = None
    life_years: Life | None = None
