"""Which option the results recommend, and on what basis."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic

from cosim.simulation.result_row import is_known
from cosim.study.compared_cases import CaseGroup, CaseT, ComparedCase
from cosim.study.optimize.result import OptimizationResult

# Comfort decides if an uncooled building overheats in at least this fraction of all hours.
_OVERHEATING_FRACTION = 0.01
# An option must avoid at least this fraction of the overheating degree hours.
_MIN_COMFORT_GAIN = 0.05
# The NPV decides among the options that reach this fraction of the largest comfort gain.
_NEAR_BEST_FRACTION = 0.9


class RecommendationBasis(Enum):
    """What decides a recommendation, or why the results allow none."""

    OPTIMIZATION = auto()
    THERMAL_COMFORT = auto()
    NPV = auto()
    NO_PRICED_OPTION = auto()
    RUN_SHORTER_THAN_YEAR = auto()
    NO_OPTIONS = auto()
    BASELINE_FAILED = auto()


@dataclass(frozen=True)
class Recommendation(Generic[CaseT]):
    """The recommendation for one group of cases."""

    basis: RecommendationBasis
    choice: CaseT | None
    """The recommended case, which may be the baseline. None if these results can't decide."""
    focus: CaseT
    """The case to describe: the recommended option, or else the best of the others."""


def recommend(group: CaseGroup[CaseT]) -> Recommendation[CaseT]:
    """Recommend a case: by comfort if an uncooled building overheats, and otherwise by NPV."""
    base, options = group.baseline, group.options
    if base is None:
        return Recommendation(RecommendationBasis.BASELINE_FAILED, None, options[0])
    if not options:
        return Recommendation(RecommendationBasis.NO_OPTIONS, None, base)
    if most_comfortable := _most_comfortable(base, options):
        return Recommendation(
            RecommendationBasis.THERMAL_COMFORT, most_comfortable, most_comfortable
        )
    best = options[0]
    if is_known(best.comparison.npv):
        return Recommendation(RecommendationBasis.NPV, best if best.row.best else base, best)
    if base.summary.is_full_year:
        return Recommendation(RecommendationBasis.NO_PRICED_OPTION, None, best)
    return Recommendation(RecommendationBasis.RUN_SHORTER_THAN_YEAR, None, best)


def is_uncooled(case: ComparedCase) -> bool:
    """Return whether the building has no cooling, and its overheating hours are known."""
    return case.summary.cooling_kwh == 0 and is_known(case.summary.overheating_hours)


def overheats(case: ComparedCase) -> bool:
    """Return whether an uncooled building overheats so often that comfort should decide."""
    if case.summary.overheating_occupied_hours == 0:  # no one is there to feel it
        return False
    return (
        is_uncooled(case)
        and case.aged.overheating_hours >= _OVERHEATING_FRACTION * 24 * case.summary.days
    )


def overheating_cut_pct(case: ComparedCase, base: ComparedCase) -> float:
    """Return the cut in overheating degree hours against the baseline, with coatings aged [%]."""
    return 100 * (1 - case.aged.overheating_degree_hours / base.aged.overheating_degree_hours)


def contenders(groups: Iterable[CaseGroup[CaseT]], basis: RecommendationBasis) -> Iterator[CaseT]:
    """Yield the cases that might be the best.

    After an optimisation, they are the Pareto front. Where the NPV decides, an option is left out
    if even its P90 is below the best NPV.
    """
    for group in groups:
        best_npv = max(filter(is_known, (case.comparison.npv for case in group.cases)), default=0)
        for case in group.cases:
            if basis is RecommendationBasis.OPTIMIZATION:
                is_beaten = not case.row.front
            elif basis is RecommendationBasis.NPV:
                is_beaten = not case.is_baseline and case.comparison.npv_p90 < best_npv
            else:
                is_beaten = False
            if not is_beaten:
                yield case


def best_without_constraints(
    cases: Iterable[CaseT], optimization: OptimizationResult
) -> CaseT | None:
    """Return the best case by the first objective, whether or not it meets the constraints."""
    column = optimization.first_objective
    sign = 1 if optimization.objectives[column] == "maximize" else -1
    with_value = (case for case in cases if is_known(case.value(column)))
    return max(with_value, key=lambda case: sign * case.value(column), default=None)


def _most_comfortable(base: CaseT, candidates: Sequence[CaseT]) -> CaseT | None:
    """Return the option that best reduces overheating, or None if none does so enough.

    It is measured in degree hours, since in a heat wave every hour may stay too hot.
    """

    def degree_hours(case: ComparedCase) -> float:
        return case.aged.overheating_degree_hours

    options = [case for case in candidates if is_known(case.comparison.overheating_avoided_hours)]
    if not (overheats(base) and options):
        return None
    largest_gain = max(degree_hours(base) - degree_hours(case) for case in options)
    if not largest_gain >= _MIN_COMFORT_GAIN * degree_hours(base):
        return None
    near_best = [
        case
        for case in options
        if degree_hours(base) - degree_hours(case) >= _NEAR_BEST_FRACTION * largest_gain
    ]
    return (
        near_best[0] if is_known(near_best[0].comparison.npv) else min(near_best, key=degree_hours)
    )
