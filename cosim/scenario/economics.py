"""A scenario's `[economics]` section. Ranges, and defaults with no source, are assumptions."""

from pydantic import ConfigDict, field_validator, model_validator

from cosim.catalog.key import SectionDefaults
from cosim.errors import suggest
from cosim.scenario.carbon import CarbonFactors
from cosim.scenario.energy_prices import RatesAndEnergyPrices
from cosim.scenario.equipment_costs import EquipmentCosts
from cosim.scenario.fuels import PRICED_FUELS


# pydantic lists the keys of the last base class first.
class EconomicsSection(CarbonFactors, EquipmentCosts, RatesAndEnergyPrices):
    """Prices, rates and emission factors. Changing them never repeats a simulation."""

    model_config = ConfigDict(title="economics")
    key_defaults = SectionDefaults(simulated=False)

    @model_validator(mode="before")
    @classmethod
    def _default_to_district_heating(cls, data: object) -> object:
        if isinstance(data, dict) and "heat_per_kwh" in data and "heating_cop" not in data:
            return {"heating_fuel": "district_heating"} | data
        return data

    @field_validator("fuel_per_kwh", "fuel_kg_co2_kwh")
    @classmethod
    def _check_fuels(cls, by_fuel: dict[str, float]) -> dict[str, float]:
        for name in by_fuel:
            if name.lower() not in PRICED_FUELS:
                raise ValueError(f"unknown fuel '{name}'. {suggest(name, PRICED_FUELS)}")
        return {name.lower(): value for name, value in by_fuel.items()}
