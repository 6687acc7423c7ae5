"""Each case of a study against its baseline."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from types import MappingProxyType

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.economics import EconomicsCode
from cosim.money import appraisal, odds, remarks, verdict
from cosim.money.coats import aged_reflectance
from cosim.money.comparison_row import CaseNames, ComparisonFigures, ComparisonRow
from cosim.money.futures import drawn
from cosim.money.gains import gains
from cosim.money.ledger import AGED, NEW, Ledger, Simulated, total, worth
from cosim.money.purchases import Purchase, as_quoted, beyond, keeping_prices, purchases
from cosim.money.sensitivity import SensitivityRow, sensitivity
from cosim.money.statements import CashFlowStatement, cash_flow_statement
from cosim.money.tariff import needs_hours
from cosim.scenario import Study
from cosim.scenario.labels import conditions, label
from cosim.scenario.options import Option
from cosim.scenario.roles import INSULATION, has_effect
from cosim.simulation.indicators import mass_effectiveness

_CERTAIN = ComparisonFigures(npv_p10=0, npv_p90=0, pays_pct=math.nan)  # a baseline, against itself


@dataclass(frozen=True)
class StudyComparison:
    rows: tuple[ComparisonRow, ...]
    """One for each case that ran, in the study's order."""
    statements: Mapping[str, CashFlowStatement]
    """For each option that has an NPV, by its case's name."""
    sensitivity: Callable[[Iterable[str]], list[SensitivityRow]]
    """For the cases with these names, which must be options that have an NPV."""


@dataclass
class _RowInProgress:
    """What is known of a case so far. It is kept if a later step finds that there is no NPV."""

    names: CaseNames
    figures: ComparisonFigures = field(default_factory=ComparisonFigures)
    notes: list[Note] = field(default_factory=list)


class _NoNpvError(Exception):
    def __init__(self, reason: Note) -> None:
        super().__init__(reason)
        self.reason = reason


def _refuse(reason: Note | None) -> None:
    if reason:
        raise _NoNpvError(reason)


def compare(
    study: Study,
    names: Sequence[str],
    simulated: Callable[[int], Simulated | None],
    peak_cooling_k: Callable[[str, str], float],
) -> StudyComparison:
    """A row for each case that ran, and the sums behind it.

    `simulated` takes a position, and gives None for a case that failed. `peak_cooling_k` takes a
    case's name and its baseline's.
    """
    # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise it maps
    # each ledger's hours afresh, which takes longer than the sums.
    np.empty(30_000_000, np.uint8)
    comparer = _Comparer(study, names, simulated, peak_cooling_k)
    rows = [row for position in range(len(study)) if (row := comparer.row(position))]
    statements = MappingProxyType(comparer.statements)
    return StudyComparison(verdict.with_best_marked(rows), statements, comparer.sensitivity)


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
        self._too_short = cache(lambda days: Note(EconomicsCode.RUN_SHORTER_THAN_YEAR, days=days))
        self._costs = lru_cache(maxsize=16)(odds.costs)
        self.statements: dict[str, CashFlowStatement] = {}

    def row(self, position: int) -> ComparisonRow | None:
        if (own := self._simulated(position)) is None:
            return None
        study, at = self._study, self._study.baseline(position)
        row = _RowInProgress(
            CaseNames(
                case=self._names[position],
                option=label(study, position, own.scenario),
                baseline=self._names[at],
                baseline_option=self._label(at),
                conditions=conditions(study, position),
            )
        )
        base, summary, no_npv_reason = self._simulated(at), own.new.summary, None
        if base is not None and base.new.summary.days == summary.days:
            changed = self._changed(position)
            if not remarks.not_a_choice(changed, base.scenario):
                row.figures = gains(own, base) | self._of_pcm(position, own)
            row.notes += remarks.cautions(changed, own.scenario, base.scenario)
        if not summary.is_full_year:
            no_npv_reason = self._too_short(summary.days)
        else:
            try:
                self._add_financial_results(position, row)
            except _NoNpvError as error:
                no_npv_reason = error.reason
        settings = MappingProxyType(study.swept(position) | study.varied(position))
        return ComparisonRow(
            position, row.names, settings, row.figures, no_npv_reason, tuple(row.notes)
        )

    def _add_financial_results(self, position: int, row: _RowInProgress) -> None:
        own, at = self._ledger(position), self._study.baseline(position)
        scenario, baseline, changed = own.scenario, self._scenario(at), self._changed(position)
        aged = aged_reflectance(scenario, baseline) or math.nan
        row.figures |= ComparisonFigures(aged_reflectance=aged) | appraisal.bills(own)
        row.figures |= appraisal.as_plant(own) | ComparisonFigures(npv=math.nan)
        _refuse(remarks.not_a_choice(changed, baseline))
        _refuse(remarks.reflectance_overridden(scenario, baseline))
        base = self._ledger(at)
        row.figures |= appraisal.benefits(own, base)
        if needs_hours(scenario):  # then some of a gain may be curtailed, or find no load to cut
            gained_kwh = own.net_kwh - base.net_kwh
            row.figures |= ComparisonFigures(
                net_electricity_kwh=gained_kwh[NEW], net_electricity_aged_kwh=gained_kwh[AGED]
            )
        if self._quote(position) is None:
            _refuse(remarks.no_price(changed, scenario, baseline))
        row.figures |= appraisal.against(own, base)
        row.figures |= self._odds(own, base) if position != at else _CERTAIN
        if own.knows_load:
            row.figures |= ComparisonFigures(life_cycle_cost=worth(total(own.lines), own.economics))
        if position != at:
            row.notes += self._on_result(own, base, row.figures)
            self.statements[row.names.case] = cash_flow_statement(row.names, own, base)

    def sensitivity(self, cases: Iterable[str]) -> list[SensitivityRow]:
        options = {}
        for case in cases:
            position = self._names.index(case)
            ledgers = self._ledger(position), self._ledger(self._study.baseline(position))
            options[case, self._label(position)] = ledgers
        return sensitivity(options)

    def _odds(self, own: Ledger, base: Ledger) -> ComparisonFigures:
        futures = drawn(own.scenario.odds.draws, own.scenario.odds.seed)
        costs = odds.costs(own, futures), self._costs(base, futures)
        return odds.chances(odds.npv(own, base, *costs, futures))

    def _on_result(self, own: Ledger, base: Ledger, figures: ComparisonFigures) -> Iterator[Note]:
        if not figures.extra_investment:
            yield from remarks.same_price(beyond(own.bought, base.bought))
        flows = total(base.lines) - total(own.lines)
        if len(rates_pct := appraisal.rates_of_return_pct(flows, own.economics)) > 1:
            yield Note(EconomicsCode.IRR_NOT_UNIQUE, rates_pct=rates_pct)
        saved_kwh = float(np.maximum(base.simulated_kwh - own.simulated_kwh, 0).sum())
        if own.unmet_saving_kwh > max(0.05 * saved_kwh, 1):
            yield Note(EconomicsCode.SAVING_EXCEEDS_LOAD, left_out_kwh=own.unmet_saving_kwh)

    def _make_ledger(self, position: int) -> Ledger:
        case, at = self._case(position), self._study.baseline(position)
        baseline, changed = self._scenario(at), self._changed(position)
        if case.aged is None and aged_reflectance(case.scenario, baseline) is not None:
            raise _NoNpvError(Note(EconomicsCode.AGED_YEAR_FAILED, option=self._label(position)))
        if not case.new.hourly and needs_hours(case.scenario):
            raise _NoNpvError(
                Note(EconomicsCode.HOURLY_RESULTS_MISSING, option=self._label(position))
            )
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
            name = self._label(position)
            if self._study.baseline(position) == position:
                raise _NoNpvError(Note(EconomicsCode.BASELINE_FAILED, baseline=name))
            raise _NoNpvError(Note(EconomicsCode.QUOTED_CASE_FAILED, option=name))
        if not case.new.summary.is_full_year:
            name = self._label(position)
            raise _NoNpvError(Note(EconomicsCode.COMPARED_CASE_SHORTER_THAN_YEAR, option=name))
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

    def _of_pcm(self, position: int, own: Simulated) -> ComparisonFigures:
        """A PCM against the same case with no cooling, if the study has that."""
        summary = own.new.summary
        if not summary.has("pcm_kg") or (bare := self._study.least_cooled(position)) is None:
            return ComparisonFigures()
        if self._scenario(bare).array.cooling != "none":
            return ComparisonFigures()
        peak_k = self._peak_cooling_k(self._names[position], self._names[bare])
        kg_m2 = summary.pcm_kg / summary.array_area_m2
        return ComparisonFigures(
            peak_cooling_k=peak_k, pcm_kg_m2_k=mass_effectiveness(kg_m2, peak_k)
        )
