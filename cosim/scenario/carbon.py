"""The keys of `[economics]` that give emission factors and embodied carbon."""

from typing import Annotated

from pydantic import ConfigDict, Field

from cosim.catalog.key import Key, Role
from cosim.catalog.key_conditions import BUYS_COATING, HAS_PCM, HAS_PVT, HAS_SPRAY
from cosim.catalog.plausible import (
    IN_GRAMS,
    IN_TONNES,
    Plausible,
)
from cosim.catalog.schema import InputModel, NonNegative

_EMISSION_FACTOR = Plausible(0.001, 1.6, (IN_GRAMS,))


class CarbonFactors(InputModel):
    """Operational and embodied CO₂ emissions."""

    model_config = ConfigDict(title="economics")

    electricity_kg_co2_kwh: Annotated[
        NonNegative,
        Key(
            "emission factor of the grid",
            "kg CO₂/kWh",
            _EMISSION_FACTOR,
            role=Role.EXTERNAL,
            source="The Green Tank: Greece's generation, January to November 2024",
        ),
    ] = 0.264
    """Emission factor of grid electricity."""
    heat_kg_co2_kwh: Annotated[
        NonNegative,
        Key("emission factor of bought heat", "kg CO₂/kWh", _EMISSION_FACTOR, role=Role.EXTERNAL),
    ] = 0.25
    """Emission factor of district heating, `other_fuel_1` and `other_fuel_2`."""
    fuel_kg_co2_kwh: Annotated[
        dict[str, NonNegative],
        Key("emission factor of fuel", "kg CO₂/kWh", _EMISSION_FACTOR, role=Role.EXTERNAL),
    ] = Field(default_factory=dict)
    """Each fuel's own emission factor. By default that of its combustion, from the US EPA."""
    pv_kg_co2_kwp: Annotated[
        NonNegative,
        Key("embodied carbon of the array", "kg CO₂/kWp", Plausible(50, 6000, (IN_TONNES,))),
    ] = 1000
    """Embodied carbon of the array, with its inverter."""
    coating_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the coating",
            "kg CO₂/m²",
            Plausible(0.05, 100, (IN_GRAMS,)),
            sweep_needs=(BUYS_COATING,),
        ),
    ] = 5
    """Embodied carbon of one application of a coating."""
    insulation_kg_co2_m3: Annotated[
        NonNegative,
        Key("embodied carbon of insulation", "kg CO₂/m³", Plausible(1, 5000, (IN_TONNES,))),
    ] = 100
    """Embodied carbon of insulation."""
    pcm_kg_co2_kg: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the PCM",
            "kg CO₂/kg",
            Plausible(0.01, 30, (IN_GRAMS,)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = 1
    """Embodied carbon of the PCM."""
    container_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the PCM's container",
            "kg CO₂/m²",
            Plausible(1, 1000, (IN_TONNES,)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = 100
    """Embodied carbon of the PCM's container."""
    fins_kg_co2_kg: Annotated[
        NonNegative,
        Key(
            "embodied carbon of fins",
            "kg CO₂/kg",
            Plausible(0.1, 40, (IN_GRAMS,)),
            sweep_needs=(HAS_PCM,),
        ),
    ] = 9
    """Embodied carbon of the fins."""
    spray_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the spray system",
            "kg CO₂/m²",
            Plausible(0.05, 200, (IN_GRAMS,)),
            sweep_needs=(HAS_SPRAY,),
        ),
    ] = 5
    """Embodied carbon of the spray system."""
    rain_tank_kg_co2_m3: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the rain tank",
            "kg CO₂/m³",
            Plausible(1, 2000, (IN_TONNES,)),
            sweep_needs=(HAS_SPRAY,),
        ),
    ] = 60
    """Embodied carbon of the rain tank."""
    pvt_kg_co2_m2: Annotated[
        NonNegative,
        Key(
            "embodied carbon of the PVT system",
            "kg CO₂/m²",
            Plausible(5, 2000, (IN_TONNES,)),
            sweep_needs=(HAS_PVT,),
        ),
    ] = 150
    """Embodied carbon of the PVT absorber, loop and tank."""
