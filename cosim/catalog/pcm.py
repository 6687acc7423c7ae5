"""Phase-change materials (PCMs) and their containers. A default here is an assumption."""

from typing import Annotated

from pydantic import ConfigDict, Field, model_validator

from cosim.catalog.key import Key
from cosim.catalog.plausible import IN_PERCENT, PCM_PRICE, TEMPERATURE_UNITS, Plausible, typed_in
from cosim.catalog.prices import product_life, product_price
from cosim.catalog.schema import Fraction, InputModel, NonNegative, Positive
from cosim.catalog.uncertain import Life, Price

ENTHALPY_CURVE_KEYS = ("enthalpy_file", "enthalpy_points")
MELTING_RANGE_KEYS = ("melting_point_c", "melting_range_k", "latent_heat_kj_kg")
_DENSITY = Plausible(300, 10_000, (typed_in("kg/L", 1000),))
_LATENT_HEAT = Plausible(20, 500, (typed_in("J/kg", 0.001), typed_in("MJ/kg", 1000)))


class Pcm(InputModel):
    """A phase-change material. It melts evenly over a range, or along a measured enthalpy curve."""

    model_config = ConfigDict(title="pcm")

    melting_point_c: Annotated[
        float | None,
        Field(ge=-20, le=100),
        Key("melting point", "°C", Plausible(0, 66, TEMPERATURE_UNITS)),
    ]
    """Middle of the melting range."""
    melting_range_k: Annotated[float | None, Field(ge=0.01, le=40), Key("melting range", "K")] = 3
    """Width of the melting range."""
    hysteresis_k: Annotated[float, Field(ge=0, le=30), Key("hysteresis", "K")] = 0
    """How much lower the freezing range lies than the melting range."""
    latent_heat_kj_kg: Annotated[
        float | None, Field(gt=0, le=1000), Key("latent heat", "kJ/kg", _LATENT_HEAT)
    ]
    """Latent heat of fusion. A datasheet's "heat storage capacity" also includes sensible heat."""
    enthalpy_file: Annotated[str | None, Key("enthalpy file", path="always")] = None
    """A CSV or xlsx table of temperature and enthalpy on heating, sensible heat included. It
    replaces the melting point, the melting range and the latent heat."""
    enthalpy_points: Annotated[tuple[tuple[float, float], ...] | None, Key("enthalpy points")] = (
        None
    )
    """The enthalpy curve as pairs of °C and kJ/kg, like
    `[[10, 0], [25, 30], [28, 185], [45, 219]]`."""
    max_temperature_c: Annotated[
        float | None,
        Field(ge=0, le=400),
        Key("highest allowed temperature", "°C", Plausible(0, 300, TEMPERATURE_UNITS)),
    ] = None
    """The manufacturer's maximum operating temperature. The results count the hours above it."""
    specific_heat_kj_kgk: Annotated[
        float,
        Field(gt=0, le=10),
        Key("specific heat", "kJ/(kg K)", Plausible(0.2, 5, (typed_in("J/(kg K)", 0.001),))),
    ] = 2
    """Specific heat of both phases, where no enthalpy curve gives it."""
    density_solid_kg_m3: Annotated[
        float, Field(ge=100), Key("density of the solid", "kg/m³", _DENSITY)
    ] = 880
    """Density of the solid phase."""
    density_liquid_kg_m3: Annotated[
        float, Field(ge=100), Key("density of the liquid", "kg/m³", _DENSITY)
    ] = 760
    """Density of the liquid phase."""
    conductivity_w_mk: Annotated[Positive, Key("conductivity", "W/(m K)", Plausible(0.03, 50))] = (
        0.2
    )
    """Thermal conductivity of both phases."""
    viscosity_pa_s: Annotated[
        Positive, Key("viscosity", "Pa s", Plausible(2e-4, 1, (typed_in("mPa s", 0.001),)))
    ] = 0.0035
    """Dynamic viscosity of the liquid."""
    expansion_per_k: Annotated[
        NonNegative, Key("thermal expansion", "1/K", Plausible(1e-5, 0.01, (IN_PERCENT,)))
    ] = 0.0008
    """Volumetric expansion coefficient of the liquid. At 0 there is no natural convection in it."""
    price_per_kg: Annotated[
        Price | None, product_price("price of the PCM", "¤/kg", PCM_PRICE, "economics.pcm_per_kg")
    ] = None
    """This material's price, in place of `economics.pcm_per_kg`."""
    life_years: Annotated[
        Life | None, product_life("life of the PCM", "economics.pcm_life_years")
    ] = None
    """This material's service life, in place of `economics.pcm_life_years`."""

    @property
    def density_kg_m3(self) -> float:
        """Mass per m³ of container. The mean of both phases gives the Chania box's 46 kg."""
        return (self.density_solid_kg_m3 + self.density_liquid_kg_m3) / 2

    @model_validator(mode="before")
    @classmethod
    def _curve_replaces_range(cls, values: dict[str, object]) -> dict[str, object]:
        has_curve = any(values.get(key) is not None for key in ENTHALPY_CURVE_KEYS)
        return values | dict.fromkeys(MELTING_RANGE_KEYS) if has_curve else values


class Container(InputModel):
    """What holds a PCM against the rear of a module. Quantities are per m² of module."""

    model_config = ConfigDict(title="container")

    thickness_m: Annotated[Positive, Key("PCM thickness", "m")]
    """Volume of PCM per m² of module."""
    tube_bore_m: Annotated[NonNegative, Key("tube bore", "m")] = 0
    """Inner diameter of the tubes, or 0 for a box."""
    height_m: Annotated[Positive, Key("compartment height", "m")]
    """Length of a compartment up the slope, along which the liquid circulates."""
    plate_heat_capacity_j_m2k: Annotated[Positive, Key("heat capacity of the plate", "J/(m² K)")]
    """Heat capacity of the plate that lies against the module."""
    wall_heat_capacity_j_m2k: Annotated[Positive, Key("heat capacity of the wall", "J/(m² K)")]
    """Heat capacity of any other sheet of a box, or of the tubes' wall."""
    sheet_conductance_w_k: Annotated[NonNegative, Key("sheet conductance", "W/K")] = 0
    """Conductivity times thickness of a box's sheets. At 0 its sides and dividers are left out."""
    contact_resistance_m2k_w: Annotated[Positive, Key("contact resistance", "m² K/W")]
    """Thermal resistance between the module and the plate."""
    emittance: Annotated[Fraction, Key("emittance")]
    """Thermal emittance of the outer surface."""
    solar_absorptance: Annotated[Fraction, Key("solar absorptance")]
    """Solar absorptance of the outer surface."""
    price_per_m2: Annotated[
        Price | None,
        product_price("price of the PCM's container", "¤/m²", None, "economics.container_per_m2"),
    ] = None
    """This container's price, in place of `economics.container_per_m2`."""
    life_years: Annotated[
        Life | None, product_life("life of the PCM's container", "economics.equipment_life_years")
    ] = None
    """This container's service life, in place of `economics.equipment_life_years`."""
