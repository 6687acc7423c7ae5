"""What the owner should do, and so which cases the report dwells on."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from cosim.money import remarks, verdict
from cosim.report.cases import Case, Cases, Comparison, conditions_of
from cosim.scenario.baseline import comparable
from cosim.scenario.roles import INSULATION, NOT_SIMULATED
from cosim.study.results import Results

SEVERITY = "overheating_degree_hours"
MOST_FEATURED = 5
_TOO_HOT = 0.01  # the share of all hours from which a building with no cooling has a problem
_WORTHWHILE = 0.05  # the least share of that problem that an option must cure
_AS_GOOD = 0.9  # of options that do this share of what the best does, money decides
_NOTHING: dict[str, tuple[Any, ...]] = {
    "roof.coating": ("plain", "existing"),
    "array.cooling": ("none",),
    **dict.fromkeys(("array.count", *INSULATION), (0,)),
}
Ground = Literal["search", "comfort", "money", "unpriced", "short", "alone", "no baseline"]


@dataclass(frozen=True)
class Advice:
    ground: Ground
    choice: Case | None
    """What to do, which may be the baseline. None if these results can't say."""
    focus: Case
    """The choice if that is an option, or else the option that comes nearest."""


def advise(comparison: Comparison) -> Advice:
    base, rivals = comparison.baseline, comparison.rivals
    if base is None:
        return Advice("no baseline", None, rivals[0])
    if not rivals:
        return Advice("alone", None, base)
    if coolest := _coolest(base, rivals):
        return Advice("comfort", coolest, coolest)
    if (best := rivals[0]).has("npv"):
        return Advice("money", best if best["best"] else base, best)
    return Advice("short" if base["days"] < 365 else "unpriced", None, best)


def is_uncooled(case: Case) -> bool:
    return case["cooling_kwh"] == 0 and case.has("overheating_hours")


def overheats(case: Case) -> bool:
    if case["overheating_occupied_hours"] == 0:  # no one is there to feel it
        return False
    return is_uncooled(case) and case.soiled("overheating_hours") >= _TOO_HOT * 24 * case["days"]


def _coolest(base: Case, rivals: list[Case]) -> Case | None:
    """Hours alone won't do as the measure: in a heat wave all of them may stay too hot."""
    options = [case for case in rivals if case.has("overheating_avoided_hours")]
    if not (overheats(base) and options):
        return None
    most = max(base.soiled(SEVERITY) - case.soiled(SEVERITY) for case in options)
    if not most >= _WORTHWHILE * base.soiled(SEVERITY):
        return None
    good = [
        case for case in options if base.soiled(SEVERITY) - case.soiled(SEVERITY) >= _AS_GOOD * most
    ]
    return good[0] if good[0].has("npv") else min(good, key=lambda case: case.soiled(SEVERITY))


def _alike(one: Case, other: Case) -> bool:
    columns = (c for c in ("extra_investment", "net_electricity_kwh") if one.has(c))
    return all(math.isclose(one[column], other[column], rel_tol=0.05) for column in columns)


class Story(Cases):
    """The cases of a study in which some ran, with the advice that follows from them."""

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.search = results.search

    @cached_property
    def advice(self) -> Advice:
        """For the main comparison."""
        if not self.search:
            return advise(self.main)
        choice = self.all.get(self.search.best or "")
        return Advice("search", choice, (self._by_aim or self.main.cases)[0])

    @cached_property
    def subject(self) -> Case:
        """The case that page one pictures and describes."""
        return self.advice.choice or self.advice.focus

    @cached_property
    def shown(self) -> list[Comparison]:
        """As many cases as a table can hold. The main comparison is always among them."""
        if self.search:
            return [Comparison(self.main.baseline, self._shown_trials())]
        names = set(verdict.ranked(self.results.joined)["case"]) | {self.advice.focus["case"]}
        names |= {case["case"] for case in self.main.rivals[:1]}
        return [
            Comparison(each.baseline, [case for case in each.rivals if case["case"] in names])
            for each in self.comparisons
            if any(case["case"] in names for case in each.cases)
        ]

    @property
    def shown_cases(self) -> list[Case]:
        return [case for each in self.shown for case in each.cases]

    @property
    def shown_rivals(self) -> list[Case]:
        return [case for each in self.shown for case in each.rivals]

    @cached_property
    def shown_main(self) -> Comparison:
        baseline = self.main.cases[0]["baseline"]
        return next(each for each in self.shown if each.cases[0]["baseline"] == baseline)

    @cached_property
    def simulated(self) -> list[Comparison]:
        """For the lesser tables: no comparisons that differ only in prices, and fewer options."""
        if any(not key.startswith(NOT_SIMULATED) for key in conditions_of(self.study)):
            return self.shown
        few = {case["case"] for case in (*self.shown_main.rivals[:3], *self.featured)}
        rivals = [c for c in self.shown_main.rivals if c["case"] in few or not self.is_abridged]
        return [Comparison(self.main.baseline, rivals)]

    @cached_property
    def featured(self) -> list[Case]:
        """The options that charts show, the focus first. Its place gives each its colour."""
        cases = {case["case"]: case for case in (self.advice.focus, *self.shown_main.rivals)}
        found: list[Case] = []
        for case in cases.values():
            # Among many options the best are nearly the same, and would hide each other.
            twin = self.is_abridged and any(_alike(case, other) for other in found)
            if case.has("net_electricity_kwh") and not (case.is_baseline or twin):
                found.append(case)
        return found[:MOST_FEATURED]

    @cached_property
    def chosen(self) -> set[str]:
        """The choice in each comparison that is shown."""
        baselines = {each.cases[0]["baseline"] for each in self.shown}
        whole = (each for each in self.comparisons if each.cases[0]["baseline"] in baselines)
        choices = [self.advice.choice] if self.search else [advise(each).choice for each in whole]
        return {case["case"] for case in choices if case}

    @cached_property
    def is_abridged(self) -> bool:
        return len(self.shown_main.rivals) < len(self.main.rivals)

    def is_to_do_nothing(self, baseline: Case) -> bool:
        """With a sweep and no options, the baseline may be just one design among others."""
        choices = baseline.choices.items()
        return bool(self.study.options) or all(
            comparable(value) in _NOTHING.get(key, ()) for key, value in choices
        )

    @cached_property
    def _by_aim(self) -> list[Case]:
        """A search's options, the best first."""
        assert self.search
        ran = (self.all[name] for name in self.search.order if name in self.all)
        return list(filter(self._changes_anything, ran))

    def _changes_anything(self, case: Case) -> bool:
        """A search may also try the roof as it stands."""
        if not (case.has("trial") and (base := self.main.baseline)):
            return not case.is_baseline
        changes = self.study.changes(case.position)
        return bool(remarks.differing(changes, case.scenario, base.scenario))

    def _shown_trials(self) -> list[Case]:
        """With the user's own options, which compete too."""
        best, most = self._by_aim, verdict.BEST_ROWS
        if len(front := [case for case in best if case["front"]]) > most:
            best = [front[round(at * (len(front) - 1) / (most - 1))] for at in range(most)]
        kept = {case["case"] for case in best[:most]}
        return [case for case in self._by_aim if case["case"] in kept or not case.has("trial")]
