"""The recommendation of a study, and the cases that the report's tables and plots show."""

import math
from functools import cached_property

from cosim.economics import comparison_notes, ranking
from cosim.report.cases import ReportCase, ReportGroup, StudyCases, condition_keys
from cosim.scenario.baseline import comparable
from cosim.scenario.roles import INSULATION, is_simulated
from cosim.simulation.result_row import is_known
from cosim.study.recommendation import Recommendation, RecommendationBasis, recommend
from cosim.study.results import Results

MAX_PLOTTED_OPTIONS = 5
_DO_NOTHING_VALUES: dict[str, tuple[object, ...]] = {
    "roof.coating": ("plain", "existing"),
    "array.cooling": ("none",),
    **dict.fromkeys(("array.count", *INSULATION), (0,)),
}


def _are_nearly_equal(one: ReportCase, other: ReportCase) -> bool:
    """Return whether two options are within 5 % in both initial cost and electricity saving."""
    first, second = one.comparison, other.comparison
    pairs = (
        (first.extra_investment, second.extra_investment),
        (first.net_electricity_kwh, second.net_electricity_kwh),
    )
    return all(math.isclose(a, b, rel_tol=0.05) for a, b in pairs if is_known(a))


class ReportContext(StudyCases):
    """What every section of a report is written from: the cases and the recommendation.

    Except for `by_id`, the properties need at least one case that ran.
    """

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.optimization = results.search
        """The result of the optimisation, or None if the study is not one."""

    @cached_property
    def recommendation(self) -> Recommendation[ReportCase]:
        """The recommendation of the main comparison, or of the optimisation."""
        if not self.optimization:
            return recommend(self.main_group)
        choice = self.by_id.get(self.optimization.best or "")
        return Recommendation(
            RecommendationBasis.OPTIMIZATION,
            choice,
            (self._by_objective or self.main_group.cases)[0],
        )

    @cached_property
    def page_one_case(self) -> ReportCase:
        """The case that page one draws and describes."""
        return self.recommendation.choice or self.recommendation.focus

    @property
    def reference_case(self) -> ReportCase:
        """The baseline of the main comparison or, if that failed, the leading option."""
        return self.main_group.baseline or self.recommendation.focus

    @cached_property
    def shown_groups(self) -> list[ReportGroup]:
        """The comparisons, cut down to the cases that fit a table. The main one is always kept."""
        if self.optimization:
            return [ReportGroup(self.main_group.baseline, self._shown_trials())]
        shown_ids = {
            row.names.case for row in ranking.shortlist([c.row for c in self.by_id.values()])
        }
        shown_ids.add(self.recommendation.focus.id)
        shown_ids |= {case.id for case in self.main_group.options[:1]}
        return [
            ReportGroup(group.baseline, [case for case in group.options if case.id in shown_ids])
            for group in self.comparisons
            if any(case.id in shown_ids for case in group.cases)
        ]

    @property
    def shown_cases(self) -> list[ReportCase]:
        """The baselines and options in the tables."""
        return [case for group in self.shown_groups for case in group.cases]

    @property
    def shown_options(self) -> list[ReportCase]:
        """The options in the tables, without their baselines."""
        return [case for group in self.shown_groups for case in group.options]

    @cached_property
    def shown_main_group(self) -> ReportGroup:
        """The main comparison, cut down to the cases in the tables."""
        baseline = self.main_group.cases[0].baseline_id
        return next(group for group in self.shown_groups if group.cases[0].baseline_id == baseline)

    @cached_property
    def physical_groups(self) -> list[ReportGroup]:
        """The comparisons for tables of physical results.

        Comparisons that differ only in prices have the same physical results, so one stands for
        all. In a large study it has only the best options.
        """
        if any(is_simulated(key) for key in condition_keys(self.study)):
            return self.shown_groups
        kept_ids = {case.id for case in (*self.shown_main_group.options[:3], *self.plotted_options)}
        options = [
            c for c in self.shown_main_group.options if c.id in kept_ids or not self.is_abridged
        ]
        return [ReportGroup(self.main_group.baseline, options)]

    @cached_property
    def plotted_options(self) -> list[ReportCase]:
        """The options in the plots, the leading one first. The order sets their colours."""
        cases = {
            case.id: case for case in (self.recommendation.focus, *self.shown_main_group.options)
        }
        plotted: list[ReportCase] = []
        for case in cases.values():
            # Among many options the best are nearly the same, and would hide each other.
            is_duplicate = self.is_abridged and any(
                _are_nearly_equal(case, other) for other in plotted
            )
            if is_known(case.comparison.net_electricity_kwh) and not (
                case.is_baseline or is_duplicate
            ):
                plotted.append(case)
        return plotted[:MAX_PLOTTED_OPTIONS]

    @cached_property
    def recommended_ids(self) -> set[str]:
        """The id of the recommended case of each comparison that is shown."""
        baselines = {group.cases[0].baseline_id for group in self.shown_groups}
        groups = (group for group in self.comparisons if group.cases[0].baseline_id in baselines)
        choices = (
            [self.recommendation.choice]
            if self.optimization
            else [recommend(group).choice for group in groups]
        )
        return {case.id for case in choices if case}

    @cached_property
    def is_abridged(self) -> bool:
        """Whether the tables leave out options of the main comparison."""
        return len(self.shown_main_group.options) < len(self.main_group.options)

    def is_do_nothing(self, baseline: ReportCase) -> bool:
        """Return whether keeping this baseline means doing nothing.

        In a sweep without named options, the baseline may be just one design among others.
        """
        choices = baseline.choices.items()
        return bool(self.study.options) or all(
            comparable(value) in _DO_NOTHING_VALUES.get(key, ()) for key, value in choices
        )

    @cached_property
    def _by_objective(self) -> list[ReportCase]:
        """The designs of an optimisation, best first."""
        assert self.optimization
        simulated = (self.by_id[name] for name in self.optimization.order if name in self.by_id)
        return list(filter(self._changes_anything, simulated))

    def _changes_anything(self, case: ReportCase) -> bool:
        """Return whether a case differs from the baseline, which an optimisation may also try."""
        base = self.main_group.baseline
        if not (case.is_trial and base):
            return not case.is_baseline
        changes = self.study.changes(case.position)
        return bool(comparison_notes.differing_keys(changes, case.scenario, base.scenario))

    def _shown_trials(self) -> list[ReportCase]:
        """Return the best designs, or points along the Pareto front, and all named options."""
        best, limit = self._by_objective, ranking.TOP_OPTION_ROWS
        front = [case for case in best if case.row.front]
        if len(front) > limit:
            best = [front[round(index * (len(front) - 1) / (limit - 1))] for index in range(limit)]
        kept = {case.id for case in best[:limit]}
        return [case for case in self._by_objective if case.id in kept or not case.is_trial]
