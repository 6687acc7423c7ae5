"""The fuels that a scenario can name, and their default emission factors."""

from collections.abc import Mapping
from typing import Literal, get_args

from cosim.catalog.frozen import FrozenDict

Fuel = Literal[
    "electricity", "district_heating", "natural_gas", "propane", "fuel_oil", "diesel", "gasoline",
    "coal", "other_fuel_1", "other_fuel_2",
]  # fmt: skip
FUEL_LABELS: Mapping[str, str] = FrozenDict(
    {fuel: fuel.replace("_", " ") for fuel in get_args(Fuel)}
)
PRICED_FUELS = (*get_args(Fuel)[1:], "district_cooling")
"""What `economics.fuel_per_kwh` can price: all but electricity, which has its own keys."""

FUEL_KG_CO2_KWH: FrozenDict[str, float] = FrozenDict(
    natural_gas=0.181, propane=0.215, fuel_oil=0.252, diesel=0.252, gasoline=0.240, coal=0.318
)
"""Per kWh of higher heating value, which EnergyPlus meters: US EPA, 40 CFR 98, table C-1."""
