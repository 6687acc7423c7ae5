"""Each case of a study against its baseline."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cosim.money import appraisal, odds, remarks, statements
from cosim.money.coats import aged_reflectance
from cosim.money.futures import drawn
from cosim.money.gains import gains
from cosim.money.ledger import AGED, NEW, Ledger, Simulated, total, worth
from cosim.money.purchases import Purchase, as_quoted, beyond, keeping_prices, purchases
from cosim.money.sensitivity import sensitivity
from cosim.money.tariff import needs_hours
from cosim.scenario import Study
from cosim.scenario.labels import conditions, label
from cosim.scenario.options import Option
from cosim.scenario.roles import INSULATION, has_effect
from cosim.simulation.indicators import mass_effectiveness

Row = dict[str, Any]
_CERTAIN = {"npv_p10": 0.0, "npv_p90": 0.0, "pays_pct": math.nan}  # a baseline, against itself
_AGAIN = "Run the study again."


class Tables(NamedTuple):
    comparison: pd.DataFrame
    cash_flows: pd.DataFrame
    purchases: pd.DataFrame
    sensitivity: Callable[[Iterable[str]], pd.DataFrame]
    """For the cases with these names, which must be options that have an NPV."""


class _NoMoney(Exception):
    """Its text is the reason, for the case's note."""


def _refuse(reason: str) -> None:
    if reason:
        raise _NoMoney(reason)


def compare(
    study: Study,
    names: Sequence[str],
    simulated: Callable[[int], Simulated | None],
    peak_cooling_k: Callable[[str, str], float],
) -> Tables:
    """A row for each case that ran, and the sums behind it.

    `simulated` takes a position, and gives None for a case that failed. `peak_cooling_k` takes a
    case's name and its baseline's.
    """
    # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise it maps
    # each ledger's hours afresh, which takes longer than the sums.
    np.empty(30_000_000, np.uint8)
    comparer = _Comparer(study, names, simulated, peak_cooling_k)
    rows = [row for position in range(len(study)) if (row := comparer.row(position))]
    table = pd.DataFrame(rows, columns=None if rows else [*statements.NAMES, "note"])
    if "npv" in table:
        # The baseline wins a tie, and else the first name, so that no order decides.
        order = table.assign(rival=table["case"] != table["baseline"], loss=-table["npv"].round(6))
        order = order.dropna(subset="npv").sort_values(["loss", "rival", "option"])
        table["best"] = table.index.isin(order.drop_duplicates("baseline").index)
    table["note"] = table.pop("note")
    sums = comparer.statements
    return Tables(table, sums.cash_flows(), sums.purchases(), comparer.sensitivity)


class _Comparer:
    def __init__(
        self,
        study: Study,
        names: Sequence[str],
        simulated: Callable[[int], Simulated | None],
        peak_cooling_k: Callable[[str, str], float],
    ) -> None:
        self._study, self._names, self._peak_cooling_k = study, names, peak_cooling_k
        self._simulated = lru_cache(maxsize=64)(simulated)
        self._ledger = lru_cache(maxsize=256)(self._make_ledger)
        self._scenario = lru_cache(maxsize=256)(lambda at: study.case(at)[1])
        self._label = cache(lambda at: label(study, at, self._scenario(at)))
        self._costs = lru_cache(maxsize=16)(odds.costs)
        self.statements = statements.Statements()

    def row(self, position: int) -> Row | None:
        if (own := self._simulated(position)) is None:
            return None
        study, at = self._study, self._study.baseline(position)
        row: Row = {
            "case": self._names[position],
            "option": label(study, position, own.scenario),
            "baseline": self._names[at],
            **study.swept(position),
            **study.varied(position),
            "baseline_option": self._label(at),
            "conditions": conditions(study, position),
        }
        base = self._simulated(at)
        notes: list[str] = []
        try:
            if base is not None and base.new.summary["days"] == own.new.summary["days"]:
                changed = self._changed(position)
                if not remarks.not_a_choice(changed, base.scenario):
                    row |= gains(own, base) | self._of_pcm(position, own)
                notes += remarks.cautions(changed, own.scenario, base.scenario)
            if (days := own.new.summary["days"]) < 365:
                has = "1 day" if days == 1 else f"{days:g} days"
                raise _NoMoney(f"No money: that needs a whole year, and this run has {has}.")
            self._add_money(position, row, notes)
        except _NoMoney as reason:
            notes.insert(0, str(reason))
        return row | {"note": " ".join(filter(None, notes))}

    def _add_money(self, position: int, row: Row, notes: list[str]) -> None:
        own, at = self._ledger(position), self._study.baseline(position)
        scenario, baseline, changed = own.scenario, self._scenario(at), self._changed(position)
        row["aged_reflectance"] = aged_reflectance(scenario, baseline) or math.nan
        row |= appraisal.bills(own) | appraisal.as_plant(own) | {"npv": math.nan}
        _refuse(remarks.not_a_choice(changed, baseline))
        if mistake := remarks.overridden("solar_reflectance", scenario, baseline):
            raise _NoMoney(f"No NPV: {mistake}")
        base = self._ledger(at)
        row |= appraisal.benefits(own, base)
        if needs_hours(scenario):  # then some of a gain may be curtailed, or find no load to cut
            gained_kwh = own.net_kwh - base.net_kwh
            row["net_electricity_kwh"] = gained_kwh[NEW]
            row["net_electricity_aged_kwh"] = gained_kwh[AGED]
        if self._quote(position) is None:
            _refuse(remarks.no_price(changed, scenario, baseline))
        row |= appraisal.against(own, base)
        row |= self._odds(own, base) if position != at else _CERTAIN
        if own.knows_load:
            row["life_cycle_cost"] = worth(total(own.lines), own.economics)
        if position != at:
            notes += self._on_result(own, base, row)
            self.statements.add(row, own, base)

    def sensitivity(self, cases: Iterable[str]) -> pd.DataFrame:
        options = {}
        for case in cases:
            position = self._names.index(case)
            ledgers = self._ledger(position), self._ledger(self._study.baseline(position))
            options[case, self._label(position)] = ledgers
        return sensitivity(options)

    def _odds(self, own: Ledger, base: Ledger) -> dict[str, float]:
        futures = drawn(own.scenario.odds.draws, own.scenario.odds.seed)
        costs = odds.costs(own, futures), self._costs(base, futures)
        return odds.chances(odds.npv(own, base, *costs, futures))

    def _on_result(self, own: Ledger, base: Ledger, row: Row) -> list[str]:
        notes = []
        if not row["extra_investment"]:
            notes.append(remarks.same_price(beyond(own.bought, base.bought)))
        flows = total(base.lines) - total(own.lines)
        if len(rates := appraisal.rates_of_return_pct(flows, own.economics)) > 1:
            listed = " and ".join(f"{rate:.1f} %" for rate in rates)
            notes.append(f"The IRR is not unique: the NPV is 0 at {listed}. Go by the NPV.")
        saved_kwh = float(np.maximum(base.simulated_kwh - own.simulated_kwh, 0).sum())
        if own.unmet_saving_kwh > max(0.05 * saved_kwh, 1):
            notes.append(
                f"{own.unmet_saving_kwh:,.0f} kWh of the simulated saving is left out, as it is "
                "more than the building uses in those hours."
            )
        return notes

    def _make_ledger(self, position: int) -> Ledger:
        case, at = self._case(position), self._study.baseline(position)
        baseline, changed = self._scenario(at), self._changed(position)
        if case.aged is None and aged_reflectance(case.scenario, baseline) is not None:
            raise _NoMoney(f"No money: the year of {self._label(position)}, aged, failed. {_AGAIN}")
        if not case.new.hourly and needs_hours(case.scenario):
            raise _NoMoney(f"No money: the hours of {self._label(position)} are gone. {_AGAIN}")
        bought = self._listed(position)
        effective = [key for key in changed if has_effect(key, case.scenario)]
        if (option := self._quote(position)) is not None and (effective or not changed):
            with_it, without = self._study.quoted(position)
            added = beyond(self._listed(with_it), self._listed(without))
            other_work = remarks.unpriced(changed, case.scenario, baseline)
            life_years = case.scenario.economics.equipment_life_years
            quoted = as_quoted(added, option, bool(other_work), life_years)
            bought = beyond([*bought, *quoted], added)
        # Without a baseline that it can be set against, a case is still appraised by itself.
        base = self._simulated(at)
        if position == at or base is None or remarks.not_a_choice(changed, baseline):
            return Ledger(case, bought, None)
        return Ledger(case, bought, self._ledger(at))

    def _case(self, position: int) -> Simulated:
        if (case := self._simulated(position)) is None:
            role = "its baseline, " if self._study.baseline(position) == position else ""
            raise _NoMoney(f"No NPV: {role}{self._label(position)}{',' * bool(role)} failed.")
        if case.new.summary["days"] < 365:
            raise _NoMoney(f"No NPV: {self._label(position)} doesn't run for a whole year.")
        return case

    def _listed(self, position: int) -> list[Purchase]:
        case, baseline = self._case(position), self._scenario(self._study.baseline(position))
        listed = purchases(case.scenario, case.new.summary, baseline)
        if self._study.option(position) and (
            base := self._simulated(self._study.baseline(position))
        ):
            return keeping_prices(listed, purchases(baseline, base.new.summary, baseline))
        return listed

    def _quote(self, position: int) -> Option | None:
        option = self._study.options.get(self._study.option(position))
        return option if option and option.price is not None else None

    def _changed(self, position: int) -> list[str]:
        """The option's keys, and any swept insulation, that differ from the baseline's."""
        study = self._study
        if not (
            changes := [*study.changes(position), *(k for k in INSULATION if k in study.sweep)]
        ):
            return []
        return remarks.differing(
            changes, *map(self._scenario, (position, study.baseline(position)))
        )

    def _of_pcm(self, position: int, own: Simulated) -> dict[str, float]:
        """A PCM against the same case with no cooling, if the study has that."""
        summary = own.new.summary
        if "pcm_kg" not in summary or (bare := self._study.least_cooled(position)) is None:
            return {}
        if self._scenario(bare).array.cooling != "none":
            return {}
        peak_k = self._peak_cooling_k(self._names[position], self._names[bare])
        kg_m2 = summary["pcm_kg"] / summary["array_area_m2"]
        return {"peak_cooling_k": peak_k, "pcm_kg_m2_k": mass_effectiveness(kg_m2, peak_k)}
