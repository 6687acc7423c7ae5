"""The section of a scenario that prices its results."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import ConfigDict, Field, field_validator, model_validator

from cosim.catalog.ranges import MAY_RANGE, Life, Price, Ranged
from cosim.catalog.schema import NonNegative, Positive, Table
from cosim.errors import suggest

Fuel = Literal[
    "electricity", "district_heating", "natural_gas", "propane", "fuel_oil", "diesel", "gasoline",
    "coal", "other_fuel_1", "other_fuel_2",
]  # fmt: skip
Rise = Annotated[float, Field(gt=-50, le=100), MAY_RANGE]
Share = Annotated[float, Field(ge=0, le=100)]
PRICED_FUELS = (*get_args(Fuel)[1:], "district_cooling")

# For each kWh of gross heat value, which is what EnergyPlus meters: US EPA, 40 CFR 98, table C-1.
FUEL_KG_CO2_KWH = {
    "natural_gas": 0.181,
    "propane": 0.215,
    "fuel_oil": 0.252,
    "diesel": 0.252,
    "gasoline": 0.240,
    "coal": 0.318,
}
# Defaults that are not listed here are assumptions, as are all their ranges.
SOURCES = {
    "years": "Plant study (Technical University of Crete, 2014)",
    "inflation_pct": "Plant study (Technical University of Crete, 2014)",
    "degradation_pct": "Savvakis (2021), first ten years of a bare module",
    "residual_value": "NIST Handbook 135",
    "water_per_m3": "Spray study: Chania's municipal tariff",
    "pcm_life_years": "Savvakis (2021)",
    "electricity_kg_co2_kwh": "The Green Tank: Greece's generation, January to November 2024",
}


class Work(Table):
    """Something that must be paid for even if no option is taken."""

    model_config = ConfigDict(title="economics.needed_work")

    name: str = "needed work"
    price: Price = 0
    price_per_m2: Price = 0
    year: int = Field(default=0, ge=0, le=100)
    life_years: Life | None = None
    avoided_by: Literal["coating", "insulation", "array"] | None = None

    @model_validator(mode="after")
    def _has_price(self) -> Self:
        if not self.model_fields_set & {"price", "price_per_m2"}:
            raise ValueError("give its price, or its price_per_m2 of roof")
        return self


class Economics(Table):
    """Prices and carbon factors. Changing them never simulates again."""

    currency: str = Field(default="€", max_length=8)
    """A label for all sums of money."""
    years: int = Field(default=25, ge=1, le=100)
    """Life of the project."""
    discount_rate_pct: Rise = Ranged(5, 3, 7)
    """Nominal discount rate."""
    inflation_pct: Rise = 2
    """Yearly rise of all prices that have no rate of their own."""
    electricity_inflation_pct: Rise | None = None
    """Yearly rise of the electricity bill, inflation included. By default `inflation_pct`."""
    export_inflation_pct: Rise | None = None
    """The same for exports; 0 for a fixed feed-in price. By default as electricity."""
    fuel_inflation_pct: Rise | None = None
    """The same for fuels and networks. By default `inflation_pct`."""
    residual_value: bool = True
    """Credit what is left of each thing's life when the project ends."""
    degradation_pct: Annotated[float, Field(ge=0, le=20), MAY_RANGE] = 0.6
    """Yearly loss of PV yield."""
    cooling_cop: Positive = 3
    """Cooling for each unit of electricity, with ideal loads or district cooling."""
    heating_fuel: Fuel = "electricity"
    """What meets ideal heating loads. It is "district_heating" if you give `heat_per_kwh` and no
    `heating_cop`."""
    heating_cop: Positive = 3
    """Heat for each unit, if that is electricity."""
    hot_water_fuel: Fuel = "district_heating"
    """What heats the water that PVT would heat."""
    hot_water_cop: Positive = 1
    """Hot water for each unit, if that is electricity."""
    boiler_efficiency: float = Field(default=0.85, gt=0, le=1)
    """Heat for each unit of a fuel that is burnt for either, by its gross heat value."""
    electricity_per_kwh: Price = Ranged(0.18, 0.12, 0.24)
    """Price of electricity that is bought."""
    export_per_kwh: Price | None = None
    """Price of what the building doesn't use in that hour. By default the retail price."""
    heat_per_kwh: Price = Ranged(0.08, 0.05, 0.11)
    """Price of district heating, and of each fuel that has no price of its own."""
    fuel_per_kwh: dict[str, Price] = Field(default_factory=dict)
    """Each fuel's own price, like `natural_gas = 0.09`. Also takes `district_cooling`."""
    water_per_m3: Price = 0.37
    """Price of mains water."""
    pv_per_kwp: Price = Ranged(1200, 850, 1550)
    """Installed price of the array, with an inverter at a DC/AC ratio of 1.1."""
    pv_life_years: Life = Ranged(25, 20, 30)
    """Life of the modules."""
    inverter_share_pct: Share = 12
    """That inverter's share of the price. It grows with the inverter."""
    inverter_per_kw: Price | None = None
    """Price of the inverter by its AC rating, if `pv_per_kwp` leaves it out."""
    inverter_life_years: Life = Ranged(15, 10, 20)
    """Time between inverters."""
    optimiser_per_module: Price = Ranged(45, 30, 60)
    """Price of an optimiser, which lasts as long as the modules."""
    upkeep_pct: Annotated[Share, MAY_RANGE] = Ranged(1, 0.5, 1.5)
    """Yearly upkeep, as a share of each first cost."""
    coating_per_m2: Price = Ranged(15, 8, 22)
    """Price of a coating, for each m² of roof."""
    coating_life_years: Life = Ranged(10, 6, 14)
    """Time between coats."""
    wash_per_m2: Price = Ranged(1, 0.5, 1.5)
    """Price of washing a coating once."""
    insulation_per_m2: Price = Ranged(20, 10, 30)
    """Price of laying and covering insulation, for each m² of roof or wall."""
    insulation_per_m3: Price = Ranged(150, 90, 210)
    """Price of the insulation itself."""
    insulation_life_years: Life = Ranged(40, 30, 50)
    """Its life."""
    pcm_per_kg: Price = Ranged(5, 2, 8)
    """Price of the PCM."""
    pcm_life_years: Life = 12.5
    """Time between fillings."""
    container_per_m2: Price = Ranged(60, 30, 90)
    """Price of the PCM's container, for each m² of module."""
    fins_per_kg: Price = Ranged(8, 4, 12)
    """Price of aluminium fins in the PCM."""
    spray_per_m2: Price = Ranged(20, 10, 30)
    """Price of nozzles, pipes and pump, for each m² of module."""
    rain_tank_per_m3: Price = Ranged(200, 100, 300)
    """Price of the spray's tank."""
    pvt_per_m2: Price = Ranged(450, 280, 620)
    """Price of absorber, loop and a tank of 75 L, for each m² of collector."""
    pvt_tank_share_pct: Share = 30
    """That tank's share of the price. It grows with the tank."""
    pvt_tank_per_l: Price | None = None
    """Price of the tank, if `pvt_per_m2` leaves it out."""
    equipment_life_years: Life = Ranged(25, 18, 32)
    """Life of containers, fins, spray, tanks and collectors."""
    needed_work: tuple[Work, ...] = ()
    """What the baseline must pay anyway. Each has a `price` or a `price_per_m2` of roof, and may
    have `name`, `year`, `life_years` and `avoided_by`."""
    electricity_kg_co2_kwh: NonNegative = 0.264
    """Emissions of the grid's electricity."""
    heat_kg_co2_kwh: NonNegative = 0.25
    """Emissions of district heating, and of the two other fuels."""
    fuel_kg_co2_kwh: dict[str, NonNegative] = Field(default_factory=dict)
    """Each fuel's own emissions. By default those of burning it, from the US EPA."""
    pv_kg_co2_kwp: NonNegative = 1000
    """Embodied in the array, with its inverter."""
    coating_kg_co2_m2: NonNegative = 5
    """Embodied in one coat."""
    insulation_kg_co2_m3: NonNegative = 100
    """Embodied in insulation."""
    pcm_kg_co2_kg: NonNegative = 1
    """Embodied in the PCM."""
    container_kg_co2_m2: NonNegative = 100
    """Embodied in the PCM's container."""
    fins_kg_co2_kg: NonNegative = 9
    """Embodied in fins."""
    spray_kg_co2_m2: NonNegative = 5
    """Embodied in the spray system."""
    rain_tank_kg_co2_m3: NonNegative = 60
    """Embodied in its tank."""
    pvt_kg_co2_m2: NonNegative = 150
    """Embodied in absorber, loop and tank."""

    @model_validator(mode="before")
    @classmethod
    def _priced_heat_is_bought(cls, data: Any) -> Any:
        if isinstance(data, dict) and "heat_per_kwh" in data and "heating_cop" not in data:
            return {"heating_fuel": "district_heating"} | data
        return data

    @field_validator("fuel_per_kwh", "fuel_kg_co2_kwh")
    @classmethod
    def _known_fuels(cls, given: dict[str, float]) -> dict[str, float]:
        for name in given:
            if name.lower() not in PRICED_FUELS:
                raise ValueError(f"unknown fuel '{name}'. {suggest(name, PRICED_FUELS)}")
        return {name.lower(): value for name, value in given.items()}
