"""A study's cases with all their figures, grouped by baseline and ranked."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from cosim.economics import ranking
from cosim.economics.comparison_row import ComparisonFigures, ComparisonRow
from cosim.simulation.summary import CaseSummary


@dataclass(frozen=True, eq=False)
class ComparedCase:
    """One case's rows of `summary.csv` and of `comparison.csv`."""

    row: ComparisonRow
    summary: CaseSummary
    aged: CaseSummary
    """The summary once any coating has aged, as it is for most of its life."""

    @property
    def id(self) -> str:
        """The value of the column `case`, which is the name of the case's folder."""
        return self.row.names.case

    @property
    def baseline_id(self) -> str:
        """The `id` of the case's baseline."""
        return self.row.names.baseline

    @property
    def position(self) -> int:
        """The case's position in its study."""
        return self.row.position

    @property
    def is_baseline(self) -> bool:
        """Whether the case is its own baseline."""
        return self.row.is_baseline

    @property
    def comparison(self) -> ComparisonFigures:
        """The case's figures against its baseline."""
        return self.row.figures

    @property
    def is_trial(self) -> bool:
        """Whether the optimiser proposed the case."""
        return self.row.settings.get("trial") is not None

    def value(self, column: str, *, aged: bool = False) -> float:
        """Return a column that the user named as an objective or a constraint, or NaN."""
        if column in CaseSummary.units:
            return (self.aged if aged else self.summary).get(column)
        if column in ComparisonFigures.units:
            return self.comparison.get(column)
        setting = self.row.settings.get(column)
        return setting if isinstance(setting, int | float) else float("nan")


CaseT = TypeVar("CaseT", bound=ComparedCase)


@dataclass(frozen=True)
class CaseGroup(Generic[CaseT]):
    """The cases that share their conditions, and so their baseline."""

    baseline: CaseT | None
    """The baseline case, or None if it failed."""
    options: Sequence[CaseT]
    """The options, the best first."""

    @property
    def cases(self) -> list[CaseT]:
        """The baseline, if it ran, and then the options."""
        return [self.baseline, *self.options] if self.baseline else list(self.options)


def case_groups(cases: Mapping[str, CaseT]) -> list[CaseGroup[CaseT]]:
    """Group the cases, which are given by `id`, by their baseline. Duplicates are left out."""
    options: dict[str, list[CaseT]] = {case.baseline_id: [] for case in cases.values()}
    for row in ranking.distinct_options([case.row for case in cases.values()]):
        options[row.names.baseline].append(cases[row.names.case])
    return [CaseGroup(cases.get(name), best_first(members)) for name, members in options.items()]


def best_first(cases: Iterable[CaseT]) -> list[CaseT]:
    """Sort cases by NPV, and then by their gain in net electricity."""

    def rank(case: CaseT) -> tuple[float, bool, float]:
        by_energy = ranking.descending(case.comparison.net_electricity_kwh)
        return ranking.descending(case.comparison.npv), not case.row.best, by_energy

    return sorted(cases, key=rank)
