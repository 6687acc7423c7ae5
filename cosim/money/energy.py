"""What a simulated year makes and buys, once each load has met the plant that serves it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cosim.building.interface import FUELS
from cosim.money.purchases import Summary
from cosim.money.tariff import Calendar
from cosim.scenario import Scenario
from cosim.scenario.economics import Economics
from cosim.scenario.fuels import FUEL_KG_CO2_KWH

# The energies of a summary that a bill needs by the hour.
HOURLY = (
    "ac_kwh", "pump_kwh", "heat_useful_kwh", "cooling_kwh", "heating_kwh", "hvac_electric_kwh",
    "district_heating_kwh", "district_cooling_kwh", "building_electric_kwh",
)  # fmt: skip
ELECTRICITY = "electricity"
_NETWORKS = {"network_heating": "district_heating", "network_cooling": "district_cooling"}


@dataclass(frozen=True)
class Year:
    """A simulated period. Without its hours, all its energy falls in a single interval."""

    summary: Summary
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
        value = self.summary.get(name, 0.0)
        return 0.0 if value != value else value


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
    fuels = {_NETWORKS.get(f, f): year.total(f"{f}_kwh") for f in FUELS if f"{f}_kwh" in summary}
    if "hvac_fuel_kwh" in summary:
        whole = "building" if "building_electric_kwh" in summary else "hvac"
        metered = year.kwh(f"{whole}_electric_kwh")
        # What comes from no network is an ideal load.
        heating, cooling = (
            year.kwh(f"{network}_kwh") * (network not in fuels) for network in _NETWORKS.values()
        )
        fuels = fuels or {"other_fuel_1": year.total("hvac_fuel_kwh")}  # an FMU's has no name
    else:
        metered = year.kwh("gains_kwh") * scenario.building.electric_gains_pct / 100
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


def fuel_price(fuel: str, e: Economics, value_of: Callable[[float], Any] = float) -> Any:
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
