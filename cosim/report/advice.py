"""Which cases the report dwells on, given the recommendation."""

import math
from functools import cached_property

from cosim.money import remarks, verdict
from cosim.report.cases import Cases, ReportCase, ReportGroup, conditions_of
from cosim.scenario.baseline import comparable
from cosim.scenario.roles import INSULATION, NOT_SIMULATED
from cosim.simulation.numeric_row import known
from cosim.study.recommendation import Advice, advise
from cosim.study.results import Results

MOST_FEATURED = 5
_NOTHING: dict[str, tuple[object, ...]] = {
    "roof.coating": ("plain", "existing"),
    "array.cooling": ("none",),
    **dict.fromkeys(("array.count", *INSULATION), (0,)),
}


def _alike(one: ReportCase, other: ReportCase) -> bool:
    ours, theirs = one.comparison, other.comparison
    pairs = (
        (ours.extra_investment, theirs.extra_investment),
        (ours.net_electricity_kwh, theirs.net_electricity_kwh),
    )
    return all(math.isclose(a, b, rel_tol=0.05) for a, b in pairs if known(a))


class Story(Cases):
    """The cases of a study in which some ran, with the advice that follows from them."""

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.search = results.search

    @cached_property
    def advice(self) -> Advice[ReportCase]:
        """For the main comparison."""
        if not self.search:
            return advise(self.main)
        choice = self.all.get(self.search.best or "")
        return Advice("search", choice, (self._by_aim or self.main.cases)[0])

    @cached_property
    def subject(self) -> ReportCase:
        """The case that page one pictures and describes."""
        return self.advice.choice or self.advice.focus

    @cached_property
    def shown(self) -> list[ReportGroup]:
        """As many cases as a table can hold. The main comparison is always among them."""
        if self.search:
            return [ReportGroup(self.main.baseline, self._shown_trials())]
        names = {row.names.case for row in verdict.ranked([c.row for c in self.all.values()])}
        names.add(self.advice.focus.id)
        names |= {case.id for case in self.main.rivals[:1]}
        return [
            ReportGroup(each.baseline, [case for case in each.rivals if case.id in names])
            for each in self.comparisons
            if any(case.id in names for case in each.cases)
        ]

    @property
    def shown_cases(self) -> list[ReportCase]:
        return [case for each in self.shown for case in each.cases]

    @property
    def shown_rivals(self) -> list[ReportCase]:
        return [case for each in self.shown for case in each.rivals]

    @cached_property
    def shown_main(self) -> ReportGroup:
        baseline = self.main.cases[0].baseline_id
        return next(each for each in self.shown if each.cases[0].baseline_id == baseline)

    @cached_property
    def simulated(self) -> list[ReportGroup]:
        """For the lesser tables: no comparisons that differ only in prices, and fewer options."""
        if any(not key.startswith(NOT_SIMULATED) for key in conditions_of(self.study)):
            return self.shown
        few = {case.id for case in (*self.shown_main.rivals[:3], *self.featured)}
        rivals = [c for c in self.shown_main.rivals if c.id in few or not self.is_abridged]
        return [ReportGroup(self.main.baseline, rivals)]

    @cached_property
    def featured(self) -> list[ReportCase]:
        """The options that charts show, the focus first. Its place gives each its colour."""
        cases = {case.id: case for case in (self.advice.focus, *self.shown_main.rivals)}
        found: list[ReportCase] = []
        for case in cases.values():
            # Among many options the best are nearly the same, and would hide each other.
            twin = self.is_abridged and any(_alike(case, other) for other in found)
            if known(case.comparison.net_electricity_kwh) and not (case.is_baseline or twin):
                found.append(case)
        return found[:MOST_FEATURED]

    @cached_property
    def chosen(self) -> set[str]:
        """The choice in each comparison that is shown."""
        baselines = {each.cases[0].baseline_id for each in self.shown}
        whole = (each for each in self.comparisons if each.cases[0].baseline_id in baselines)
        choices = [self.advice.choice] if self.search else [advise(each).choice for each in whole]
        return {case.id for case in choices if case}

    @cached_property
    def is_abridged(self) -> bool:
        return len(self.shown_main.rivals) < len(self.main.rivals)

    def is_to_do_nothing(self, baseline: ReportCase) -> bool:
        """With a sweep and no options, the baseline may be just one design among others."""
        choices = baseline.choices.items()
        return bool(self.study.options) or all(
            comparable(value) in _NOTHING.get(key, ()) for key, value in choices
        )

    @cached_property
    def _by_aim(self) -> list[ReportCase]:
        """A search's options, the best first."""
        assert self.search
        ran = (self.all[name] for name in self.search.order if name in self.all)
        return list(filter(self._changes_anything, ran))

    def _changes_anything(self, case: ReportCase) -> bool:
        """A search may also try the roof as it stands."""
        if not (case.is_trial and (base := self.main.baseline)):
            return not case.is_baseline
        changes = self.study.changes(case.position)
        return bool(remarks.differing(changes, case.scenario, base.scenario))

    def _shown_trials(self) -> list[ReportCase]:
        """With the user's own options, which compete too."""
        best, most = self._by_aim, verdict.BEST_ROWS
        if len(front := [case for case in best if case.row.front]) > most:
            best = [front[round(at * (len(front) - 1) / (most - 1))] for at in range(most)]
        kept = {case.id for case in best[:most]}
        return [case for case in self._by_aim if case.id in kept or not case.is_trial]
