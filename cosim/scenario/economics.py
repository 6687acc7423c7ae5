"""The section of a scenario that prices its results."""

from pydantic import Field

from cosim.catalog.schema import NonNegative, Positive, Table

# Defaults that are not listed here are assumptions, and the report says so.
SOURCES = {
    "years": "Plant study (Technical University of Crete, 2014)",
    "inflation_pct": "Plant study (Technical University of Crete, 2014)",
    "degradation_pct": "Savvakis (2021), first ten years of a bare module",
    "water_per_m3": "Spray study: Chania's municipal tariff",
    "pcm_life_years": "Savvakis (2021)",
    "electricity_kg_co2_kwh": "Plant study (2014): oil-fired generation on Crete",
}


class Economics(Table):
    """Prices and carbon factors. Changing them never simulates again."""

    currency: str = Field(default="€", max_length=8)
    """A label for all sums of money."""
    years: int = Field(default=25, ge=1, le=100)
    """Life of the project."""
    discount_rate_pct: float = Field(default=5, gt=-50, le=100)
    """Nominal discount rate."""
    inflation_pct: float = Field(default=2, gt=-50, le=100)
    """Yearly rise of all prices."""
    degradation_pct: float = Field(default=0.6, ge=0, le=20)
    """Yearly loss of PV yield."""
    cooling_cop: Positive = 3
    """Cooling for each unit of electricity, with ideal loads or district cooling."""
    heating_cop: Positive = 3
    """The same for heating. It enters net electricity only."""
    electricity_per_kwh: NonNegative = 0.18
    """Value of electricity, made or saved."""
    heat_per_kwh: NonNegative = 0.08
    """Value of heat for the building and for hot water, and of fuel that a model meters."""
    water_per_m3: NonNegative = 0.37
    """Price of mains water."""
    pv_per_kwp: NonNegative = 1200
    """Installed price of the array."""
    upkeep_pct: float = Field(default=1, ge=0, le=100)
    """Yearly upkeep, as a share of each first cost."""
    coating_per_m2: NonNegative = 15
    """Price of a coating, for each m² of roof."""
    coating_life_years: float = Field(default=10, ge=1)
    """Time between coats."""
    pcm_per_kg: NonNegative = 5
    """Price of the PCM."""
    pcm_life_years: float = Field(default=12.5, ge=1)
    """Time between fillings."""
    container_per_m2: NonNegative = 60
    """Price of the PCM's container, for each m² of module."""
    spray_per_m2: NonNegative = 20
    """Price of nozzles, pipes, pump and any tank, for each m² of module."""
    pvt_per_m2: NonNegative = 450
    """Price of absorber, loop and tank, for each m² of collector."""
    electricity_kg_co2_kwh: NonNegative = 0.748
    """Emissions of the electricity displaced."""
    heat_kg_co2_kwh: NonNegative = 0.25
    """Emissions of that heat or fuel."""
    pv_kg_co2_kwp: NonNegative = 1000
    """Embodied in the array."""
    coating_kg_co2_m2: NonNegative = 5
    """Embodied in one coat."""
    pcm_kg_co2_kg: NonNegative = 1
    """Embodied in the PCM."""
    container_kg_co2_m2: NonNegative = 100
    """Embodied in the PCM's container."""
    spray_kg_co2_m2: NonNegative = 5
    """Embodied in the spray system."""
    pvt_kg_co2_m2: NonNegative = 150
    """Embodied in absorber, loop and tank."""
