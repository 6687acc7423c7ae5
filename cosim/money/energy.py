"""What a simulated year makes and buys, once each load has met the plant that serves it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from cosim.building.interface import FUELS
from cosim.money.tariff import Calendar
from cosim.scenario import Scenario
from cosim.scenario.economics import Economics
from cosim.scenario.fuels import FUEL_KG_CO2_KWH
from cosim.simulation.numeric_row import zero_if_unknown
from cosim.simulation.summary import CaseSummary, EnergyTotals

# The energies of a summary that a bill needs by the hour.
HOURLY = (
    "ac_kwh", "pump_kwh", "heat_useful_kwh", "cooling_kwh", "heating_kwh", "hvac_electric_kwh",
    "district_heating_kwh", "district_cooling_kwh", "building_electric_kwh",
)  # fmt: skip
ELECTRICITY = "electricity"
Price = TypeVar("Price", float, np.ndarray | float)  # one value, or one for each sample
_NETWORKS = {"network_heating": "district_heating", "network_cooling": "district_cooling"}


@dataclass(frozen=True)
class Year:
    """A simulated period. Without its hours, all its energy falls in a single interval."""

    summary: CaseSummary
    hourly: Mapping[str, np.ndarray] = field(default_factory=dict)
    calendar: Calendar | None = None

    @property
    def knows_load(self) -> bool:
        """Whether the hours hold all of the building's electricity, and not only its HVAC."""
        return "building_electric_kwh" in self.hourly or "gains_kwh" in self.hourly

    def kwh(self, name: str) -> np.ndarray:
        """One energy in each interval; 0 where the engine can't tell."""
        if not self.hourly:
            return np.array([self.total(name)])
        return self.hourly[name] if name in self.hourly else np.zeros_like(self.hourly["ac_kwh"])

    def total(self, name: str) -> float:
        """One energy of the summary [kWh]; 0 where the engine can't tell."""
        return zero_if_unknown(self.summary.get(name))

    @property
    def internal_gains_kwh(self) -> np.ndarray:
        """The built-in building's heat from people and equipment. Only the hours hold it."""
        return self.kwh("gains_kwh") if self.hourly else np.zeros(1)


class Use(NamedTuple):
    """Energies in kWh. The arrays are electricity in each interval."""

    pv: np.ndarray
    building: np.ndarray
    pump: np.ndarray
    water_heater_saved: np.ndarray
    fuels: dict[str, float]
    hot_water_fuel_saved: float

    @property
    def net_kwh(self) -> float:
        """Electricity made, less that used."""
        return float((self.pv + self.water_heater_saved - self.building - self.pump).sum())


def use(scenario: Scenario, year: Year) -> Use:
    e, summary = scenario.economics, year.summary
    fuels = {_NETWORKS.get(f, f): year.total(f"{f}_kwh") for f in FUELS if summary.has(f"{f}_kwh")}
    if summary.has_hvac_meters:
        whole = "building" if summary.has_building_meters else "hvac"
        metered = year.kwh(f"{whole}_electric_kwh")
        # What comes from no network is an ideal load.
        heating, cooling = (
            year.kwh(f"{network}_kwh") * (network not in fuels) for network in _NETWORKS.values()
        )
        fuels = fuels or {"other_fuel_1": year.total("hvac_fuel_kwh")}  # an FMU's has no name
    else:
        metered = year.internal_gains_kwh * scenario.building.electric_gains_pct / 100
        heating, cooling = year.kwh("heating_kwh"), year.kwh("cooling_kwh")

    building = metered + cooling / e.cooling_cop
    heating = heating / _efficiency(e.heating_fuel, e.heating_cop, e)
    if e.heating_fuel == ELECTRICITY:
        building += heating
    else:
        fuels[e.heating_fuel] = fuels.get(e.heating_fuel, 0) + float(heating.sum())

    counts = scenario.pvt.draw_l_day is not None
    saved = counts * year.kwh("heat_useful_kwh") / _efficiency(e.hot_water_fuel, e.hot_water_cop, e)
    electric = e.hot_water_fuel == ELECTRICITY
    pv, pump = year.kwh("ac_kwh"), year.kwh("pump_kwh")
    return Use(pv, building, pump, saved * electric, fuels, 0 if electric else float(saved.sum()))


def net_electricity_kwh(scenario: Scenario, totals: EnergyTotals) -> float:
    """The electricity made in a period, less that which pumps and the building's plant use."""
    return use(scenario, Year(CaseSummary.from_stored(totals.as_dict()))).net_kwh


def fuel_price(fuel: str, e: Economics, value_of: Callable[[float], Price]) -> Price:
    """For a kWh. `value_of` may put draws in the place of a price that is a range."""
    if fuel == "district_cooling" and fuel not in e.fuel_per_kwh:
        return value_of(e.electricity_per_kwh) / e.cooling_cop
    return value_of(e.fuel_per_kwh.get(fuel, e.heat_per_kwh))


def fuel_kg_co2(fuel: str, e: Economics) -> float:
    usual = FUEL_KG_CO2_KWH | {"district_cooling": e.electricity_kg_co2_kwh / e.cooling_cop}
    return (usual | e.fuel_kg_co2_kwh).get(fuel, e.heat_kg_co2_kwh)


def _efficiency(fuel: str, cop: float, e: Economics) -> float:
    """Heat for each kWh that is bought."""
    return {ELECTRICITY: cop, "district_heating": 1}.get(fuel, e.boiler_efficiency)
