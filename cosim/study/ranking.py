"""A study's cases with all their figures, grouped by baseline and ranked."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from cosim.money import verdict
from cosim.money.comparison_row import ComparisonFigures, ComparisonRow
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
        """The column `case`, which names its folder."""
        return self.row.names.case

    @property
    def baseline_id(self) -> str:
        return self.row.names.baseline

    @property
    def position(self) -> int:
        """In its study."""
        return self.row.position

    @property
    def is_baseline(self) -> bool:
        return self.row.is_baseline

    @property
    def comparison(self) -> ComparisonFigures:
        """Its figures against its baseline."""
        return self.row.figures

    @property
    def is_trial(self) -> bool:
        """Whether a search proposed it."""
        return self.row.settings.get("trial") is not None

    def value(self, column: str, *, aged: bool = False) -> float:
        """A column that the user has named, as an objective or a constraint; NaN if it has none."""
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
    """None if it failed."""
    rivals: Sequence[CaseT]
    """The options, the best first."""

    @property
    def cases(self) -> list[CaseT]:
        return [self.baseline, *self.rivals] if self.baseline else list(self.rivals)


def case_groups(cases: Mapping[str, CaseT]) -> list[CaseGroup[CaseT]]:
    """One group for each baseline, from the cases by their ids. Repeated options are left out."""
    rivals: dict[str, list[CaseT]] = {case.baseline_id: [] for case in cases.values()}
    for row in verdict.rivals([case.row for case in cases.values()]):
        rivals[row.names.baseline].append(cases[row.names.case])
    return [CaseGroup(cases.get(name), best_first(found)) for name, found in rivals.items()]


def best_first(cases: Iterable[CaseT]) -> list[CaseT]:
    """By NPV, and then by the net electricity that they gain."""

    def rank(case: CaseT) -> tuple[float, bool, float]:
        by_energy = verdict.descending(case.comparison.net_electricity_kwh)
        return verdict.descending(case.comparison.npv), not case.row.best, by_energy

    return sorted(cases, key=rank)
