"""All that one case pays in each year of the project, at today's prices (NIST Handbook 135)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cosim.money import cash, coats, tariff
from cosim.money.energy import Use, Year, fuel_kg_co2, fuel_price, use
from cosim.money.purchases import ITEMS, Purchase, purchases
from cosim.scenario import Scenario
from cosim.scenario.economics import Economics
from cosim.simulation.numeric_row import zero_if_unknown
from cosim.simulation.summary import CaseSummary

Lines = dict[str, np.ndarray]  # each has the sum paid at the start, and then in each year
RUNNING = ("electricity", "exports", "demand_charge", "fixed_charge", "fuel", "hot_water", "water")
LINES = (*ITEMS, "needed_work", "upkeep", "washing", *RUNNING, "residual_value")
_NUDGE = 0.05  # of the yield: about as much as the odds move it
NEW, AGED, YEARS = 0, 1, slice(2, None)  # the states of a case for which its energy is worked out


@dataclass(frozen=True)
class Simulated:
    """What a study knows of one case."""

    scenario: Scenario
    new: Year
    aged: Year | None = None
    """The same year with the coat aged, if it ages."""
    files: Mapping[str, np.ndarray] = field(default_factory=dict)
    """The hours of its load and price files, by section."""


class Ledger:
    """Arrays by state hold the year as new, the year as aged, and then each year of the project."""

    def __init__(self, case: Simulated, bought: list[Purchase], baseline: "Ledger | None") -> None:
        scenario, e = case.scenario, case.scenario.economics
        self.scenario, self.economics, self.bought = scenario, e, bought
        self.summary = case.new.summary
        self.knows_load = case.new.knows_load or "load_file" in case.files
        self.coat = next((p for p in bought if p.item == "coating" and p.quantity > 0), None)
        lives = (p.life_years for p in bought if p.item == "modules" and p.quantity > 0)
        self.pv_life_years = next(lives, e.years)
        self._soiled = self._soiling(ages=case.aged is not None)
        new = use(scenario, case.new)
        aged = use(scenario, case.aged) if case.aged else new
        self.fuel_kwh = {f: self._between(kwh, aged.fuels[f]) for f, kwh in new.fuels.items()}
        measures = {p.measure for p in bought}
        self.needed_work = [work for work in e.needed_work if work.avoided_by not in measures]
        self.simulated_kwh = new.building
        """The building's own electricity in each hour, as new, by the engine."""
        self._work_out(case, new, aged, (baseline or self).simulated_kwh)

    @cached_property
    def running(self) -> Lines:
        """The bills by state, before any rise in prices."""
        e = self.economics
        hot_water = self.hot_water_fuel_kwh * fuel_price(e.hot_water_fuel, e, float)
        if self.bill_with_heater is not None:
            hot_water += self.bill_with_heater.total - self.bill.total
        return {
            "electricity": self.bill.bought,
            "exports": -self.bill.sold,
            "demand_charge": self.bill.demand_charge,
            "fixed_charge": np.full(len(self._soiled), 12 * self.scenario.tariff.fixed_per_month),
            "fuel": self._of_fuels(lambda fuel, e: fuel_price(fuel, e, float)),
            "hot_water": -hot_water,
            "water": self.water_m3 * e.water_per_m3,
        }

    @cached_property
    def lines(self) -> Lines:
        e = self.economics
        running = {name: self.risen(name, sums) for name, sums in self.running.items()}
        lines = capital(self.bought, e) | running | {"washing": self._washing()}
        lines["needed_work"] = np.zeros(e.years + 1)
        for work in self.needed_work:
            price = work.price + work.price_per_m2 * self.summary.roof_area_m2
            bought, left = cash.renewals(work.life_years, e.years, work.year)
            lines["needed_work"] += price * bought
            lines["residual_value"][-1] -= price * left * e.residual_value
        return lines

    @cached_property
    def kg_co2(self) -> np.ndarray:
        """Emissions by state. Exports displace the grid's electricity."""
        e = self.economics
        hot_water = self.hot_water_fuel_kwh * fuel_kg_co2(e.hot_water_fuel, e)
        return self._of_fuels(fuel_kg_co2) - hot_water - self.net_kwh * e.electricity_kg_co2_kwh

    def risen(self, line: str, by_state: np.ndarray) -> np.ndarray:
        """A bill in each year from 0, with the rise of its price beyond inflation."""
        e = self.economics
        rate_pct = own_rise_pct(line, e)
        real_pct = 0 if rate_pct is None else cash.real_rate_pct(rate_pct, e.inflation_pct)
        return cash.inflate(np.concatenate([[0], by_state[YEARS]]), real_pct)

    def _work_out(self, case: Simulated, new: Use, aged: Use, standing_kwh: np.ndarray) -> None:
        """Go through the hours of every state, and keep only yearly sums."""
        scenario, calendar = self.scenario, case.new.calendar
        weights = np.column_stack([1 - self._soiled, self._soiled])

        def by_state(as_new: np.ndarray, as_aged: np.ndarray) -> np.ndarray:
            """One row stands for all states where ageing changes nothing."""
            return as_new[None] if np.array_equal(as_new, as_aged) else weights @ [as_new, as_aged]

        pv = (weights * self._kept()[:, None]) @ [new.pv, aged.pv]
        building = by_state(new.building, aged.building)
        heater = by_state(new.water_heater_saved, aged.water_heater_saved)
        wanted, floor = building, None
        if (measured := case.files.get("load_file")) is not None:
            wanted, floor = building + (measured - standing_kwh), np.minimum(measured, 0)
        elif "building_electric_kwh" in case.new.hourly and heater.any():
            floor = np.minimum(building, 0)
        if floor is not None:  # such a load includes the water heater
            wanted, heater = wanted - heater, 0 * heater
            building = np.maximum(wanted, floor)
        self.unmet_saving_kwh = float((building - wanted)[NEW].sum())
        """What would be saved in hours in which the building has no more use to save."""
        pump = by_state(new.pump, aged.pump)
        load, prices = building + pump, tariff.prices(scenario, calendar, case.files)
        self.bill = tariff.bill(load - pv, prices, scenario.tariff, calendar)
        without, every = tariff.bill(building, prices, scenario.tariff, calendar), np.ones(len(pv))
        self.bill_without_array = tariff.Bill(*((every * sums.T).T for sums in without))
        if tariff.needs_hours(scenario):
            more = tariff.bill(load - (1 + _NUDGE) * pv, prices, scenario.tariff, calendar)
            for_yield = tariff.Bill(*(sums / _NUDGE for sums in more.less(self.bill)))
        else:  # every kWh is worth the same, so yearly sums will do
            flat = tariff.prices(scenario, None, {})
            for_yield = tariff.bill(-pv.sum(axis=1, keepdims=True), flat, scenario.tariff, None)
        self.bill_for_yield = for_yield
        """How the bill would change with twice the yield, if all were worth as much as the next."""
        self.ranged_prices = prices.ranged
        self.saving_share = 1.0
        """What the building's saving is worth beside the array, over its worth with none."""
        if tariff.needs_hours(scenario) and (saved := standing_kwh - new.building).any():
            unsaved = np.stack([load[NEW] - pv[NEW], building[NEW]]) + saved
            beside, alone = tariff.bill(unsaved, prices, scenario.tariff, calendar).total
            if alone := alone - without.total[NEW]:
                self.saving_share = float(np.clip((beside - self.bill.total[NEW]) / alone, 0, 1))
        self.pump_cost = every * (pump @ prices.buy)
        self.pv_kwh = pv.sum(axis=1) - self.bill.curtailed_kwh
        self.made_kwh = float(pv[NEW].clip(min=0).sum())
        self.load_kwh = float(load[NEW].clip(min=0).sum())
        self.self_used_kwh = float(np.minimum(pv[NEW], load[NEW]).clip(min=0).sum())

        self.net_kwh = self.pv_kwh - load.sum(axis=1) + heater.sum(axis=1)
        self.hot_water_fuel_kwh = weights @ [new.hot_water_fuel_saved, aged.hot_water_fuel_saved]
        self.bill_with_heater = None
        """With an electric heater in the place of PVT."""
        if heater.any():
            self.bill_with_heater = tariff.bill(
                load + heater - pv, prices, scenario.tariff, calendar
            )
        years = case.new, case.aged or case.new
        self.water_m3 = weights @ [zero_if_unknown(year.summary.mains_water_m3) for year in years]

    def _of_fuels(self, per_kwh: Callable[[str, Economics], float]) -> np.ndarray:
        sums = (per_kwh(fuel, self.economics) * kwh for fuel, kwh in self.fuel_kwh.items())
        return sum(sums, 0 * self._soiled)

    def _between(self, new: float, aged: float) -> np.ndarray:
        return new + self._soiled * (aged - new)

    def _soiling(self, ages: bool) -> np.ndarray:
        roof, years = self.scenario.roof, self.economics.years
        if not (ages and self.coat):
            return np.zeros(2 + years)
        soiled = coats.soiling(years, self.coat.life_years, roof.wash_years, roof.wash_recovery)
        return np.concatenate([[0, 1], soiled])

    def _kept(self) -> np.ndarray:
        """The share of their yield that the modules keep, by state."""
        e = self.economics
        return np.concatenate([[1, 1], cash.kept(e.degradation_pct, self.pv_life_years, e.years)])

    def _washing(self) -> np.ndarray:
        e, wash_years = self.economics, self.scenario.roof.wash_years
        if not (self.coat and wash_years):
            return np.zeros(e.years + 1)
        count = coats.washings(e.years, self.coat.life_years, wash_years)
        return count * self.coat.quantity * e.wash_per_m2


def own_rise_pct(line: str, e: Economics) -> float | None:
    """The yearly rise of a bill's price, if it isn't left to follow inflation."""
    electric = e.electricity_inflation_pct
    rates = {
        "exports": (e.export_inflation_pct, electric),
        "fuel": (e.fuel_inflation_pct,),
        "hot_water": (electric if e.hot_water_fuel == "electricity" else e.fuel_inflation_pct,),
        "water": (),
    }.get(line, (electric,))
    return next((rate for rate in rates if rate is not None), None)


def from_sums(scenario: Scenario, sums: Mapping[str, float]) -> Ledger:
    """The ledger of a case by itself, on a flat tariff, from its yearly sums alone."""
    summary = CaseSummary.from_stored(sums)
    return Ledger(Simulated(scenario, Year(summary)), purchases(scenario, summary, scenario), None)


def capital(bought: Iterable[Purchase], e: Economics) -> Lines:
    """What it costs to buy, keep and renew these things, less what is left of them at the end."""
    lines: Lines = defaultdict(lambda: np.zeros(e.years + 1))
    upkeep, residual = lines["upkeep"], lines["residual_value"]
    for purchase in bought:
        count, left = cash.renewals(purchase.life_years, e.years)
        lines[purchase.item] += purchase.price * count
        upkeep[1:] += purchase.price * e.upkeep_pct / 100
        residual[-1] -= purchase.price * left * e.residual_value
    return dict(lines)


def total(lines: Lines) -> np.ndarray:
    return np.sum(list(lines.values()), axis=0)


def worth(flows: np.ndarray, e: Economics) -> float:
    """The present value of sums at today's prices."""
    return cash.present_value(flows, cash.real_rate_pct(e.discount_rate_pct, e.inflation_pct))
