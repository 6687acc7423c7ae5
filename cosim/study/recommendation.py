"""Which option the results recommend, and on what ground."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, Literal

from cosim.simulation.numeric_row import known
from cosim.study.ranking import CaseGroup, CaseT, ComparedCase
from cosim.study.search.found import Found

_TOO_HOT = 0.01  # the share of all hours from which a building with no cooling has a problem
_WORTHWHILE = 0.05  # the least share of that problem that an option must cure
_AS_GOOD = 0.9  # of options that do this share of what the best does, the NPV decides
Ground = Literal["search", "comfort", "money", "unpriced", "short", "alone", "no baseline"]


@dataclass(frozen=True)
class Advice(Generic[CaseT]):
    ground: Ground
    choice: CaseT | None
    """What to do, which may be the baseline. None if these results can't say."""
    focus: CaseT
    """The choice if that is an option, or else the option that comes nearest."""


def advise(group: CaseGroup[CaseT]) -> Advice[CaseT]:
    """By comfort where a building with no cooling overheats, and otherwise by NPV."""
    base, rivals = group.baseline, group.rivals
    if base is None:
        return Advice("no baseline", None, rivals[0])
    if not rivals:
        return Advice("alone", None, base)
    if coolest := _coolest(base, rivals):
        return Advice("comfort", coolest, coolest)
    best = rivals[0]
    if known(best.comparison.npv):
        return Advice("money", best if best.row.best else base, best)
    return Advice("unpriced" if base.summary.is_full_year else "short", None, best)


def is_uncooled(case: ComparedCase) -> bool:
    """Whether the building has no cooling, and its comfort is known."""
    return case.summary.cooling_kwh == 0 and known(case.summary.overheating_hours)


def overheats(case: ComparedCase) -> bool:
    """Whether an uncooled building is too hot so often that comfort should decide."""
    if case.summary.overheating_occupied_hours == 0:  # no one is there to feel it
        return False
    return is_uncooled(case) and case.aged.overheating_hours >= _TOO_HOT * 24 * case.summary.days


def overheating_cut_pct(case: ComparedCase, base: ComparedCase) -> float:
    """The share of the baseline's overheating degree hours that the case avoids, once aged."""
    return 100 * (1 - case.aged.overheating_degree_hours / base.aged.overheating_degree_hours)


def contenders(groups: Iterable[CaseGroup[CaseT]], ground: Ground) -> Iterator[CaseT]:
    """The cases that may yet win: not those that lose even at P90, or that a search has beaten."""
    for group in groups:
        best_npv = max(filter(known, (case.comparison.npv for case in group.cases)), default=0)
        for case in group.cases:
            loses = ground == "money" and case.comparison.npv_p90 < best_npv
            if case.row.front if ground == "search" else case.is_baseline or not loses:
                yield case


def best_without_constraints(cases: Iterable[CaseT], search: Found) -> CaseT | None:
    """The best case by the first objective, whether or not it meets the constraints."""
    column, direction = next(iter(search.aims.items()))
    sign = 1 if direction == "maximize" else -1
    judged = (case for case in cases if known(case.value(column)))
    return max(judged, key=lambda case: sign * case.value(column), default=None)


def _coolest(base: CaseT, rivals: Sequence[CaseT]) -> CaseT | None:
    """Hours alone won't do as the measure: in a heat wave all of them may stay too hot."""

    def degree_hours(case: ComparedCase) -> float:
        return case.aged.overheating_degree_hours

    options = [case for case in rivals if known(case.comparison.overheating_avoided_hours)]
    if not (overheats(base) and options):
        return None
    most = max(degree_hours(base) - degree_hours(case) for case in options)
    if not most >= _WORTHWHILE * degree_hours(base):
        return None
    good = [case for case in options if degree_hours(base) - degree_hours(case) >= _AS_GOOD * most]
    return good[0] if known(good[0].comparison.npv) else min(good, key=degree_hours)
