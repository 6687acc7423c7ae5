"""A study's cases as the report needs them: by name, in their comparisons, the best first."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import pandas as pd

from cosim.errors import InputError
from cosim.money.comparison_row import CaseNames, ComparisonFigures, ComparisonRow
from cosim.money.statements import PurchaseRow
from cosim.report import words
from cosim.report.phrases import capital, counted
from cosim.scenario import Scenario, Study, keys
from cosim.scenario.baseline import comparable, own_value
from cosim.scenario.options import AS_IT_STANDS
from cosim.scenario.roles import has_effect, is_choice
from cosim.simulation.numeric_row import known
from cosim.simulation.summary import DAYS_OF_A_FULL_YEAR, CaseSummary
from cosim.study.ranking import CaseGroup, ComparedCase, case_groups
from cosim.study.records import CaseDetails
from cosim.study.results import Results

Reader = Callable[[str], pd.DataFrame]
_LONGEST_SETTING = 60  # a longer one goes by its number in the sweep


@dataclass(frozen=True, eq=False)
class ReportCase(ComparedCase):
    """A case with its name in the report's words, and with what is read only on demand."""

    _results: Results

    @classmethod
    def failed(cls, results: Results, position: int) -> "ReportCase":
        """A case that has no figures, so that it can be named."""
        names = CaseNames(results.case_names[position], "", "", "", "")
        row = ComparisonRow(position, names, {}, ComparisonFigures())
        return cls(row, CaseSummary(), CaseSummary(), results)

    @cached_property
    def scenario(self) -> Scenario:
        return self._results.priced_scenario(self.id)

    @property
    def purchases(self) -> tuple[PurchaseRow, ...]:
        """What it buys beyond its baseline; nothing if it has no NPV."""
        statement = self._results.statement(self.id)
        return statement.purchases if statement else ()

    @cached_property
    def currency(self) -> str:
        return self.scenario.economics.currency

    @property
    def years(self) -> str:
        """The length of the project, such as "25 years"."""
        return counted(self.scenario.economics.years, "year")

    @cached_property
    def choices(self) -> dict[str, object]:
        """The swept or varied choices that describe it."""
        study = self._results.study
        option, changes = study.option(self.position), study.changes(self.position)
        if study.search and option in study.trials:
            picked = {key: changes[key] for key in study.search.free if key in changes}
        else:
            swept = study.swept(self.position).items()
            picked = {key: value for key, value in swept if is_choice(key) and key not in changes}
        if study.options and not option:
            picked = {k: v for k, v in picked.items() if not _is_own(study, k, v)}
        return {key: value for key, value in picked.items() if has_effect(key, self.scenario)}

    @cached_property
    def name(self) -> str:
        """Such as "Sikalastic, tilt 20°". A user's own name stays as it was typed."""
        study = self._results.study
        choices, option = self.choices, study.option(self.position)
        if option in study.trials and "array.count" in study.changes(self.position):
            count = (
                round(self.summary.module_count)
                if known(self.summary.module_count)
                else self.scenario.array.count
            )
            choices = {"array.count": count} | {
                k: v for k, v in choices.items() if k != "array.count"
            }
        parts = [self._setting(k, v) for k, v in choices.items() if not _is_no_cooling(k, v)]
        if option and option not in study.trials:
            return ", ".join([option, *parts])
        parts = parts or [self._setting(key, value) for key, value in choices.items()]
        return capital(", ".join(parts) or option) or AS_IT_STANDS

    @cached_property
    def conditions(self) -> str:
        """The swept values that the owner can't choose."""
        study = self._results.study
        swept = study.swept(self.position)
        return ", ".join(self._setting(key, swept[key]) for key in conditions_of(study))

    @cached_property
    def details(self) -> CaseDetails | None:
        """From its `case.json`; None if that was removed."""
        return self._results.case_details(self.id)

    @property
    def reflectance(self) -> float | None:
        """Of its roof as new, if that is known."""
        return self.details.solar_reflectance if self.details else None

    @property
    def has_synthetic_weather(self) -> bool:
        return bool(self.details and self.details.synthetic_weather)

    def _setting(self, key: str, value: object) -> str:
        text = words.setting(key, value, self.currency)
        swept = self._results.study.sweep.get(key, ())
        if isinstance(value, int | float) or value not in swept:
            return text
        alike = sum(words.setting(key, other, self.currency) == text for other in swept)
        if alike == 1 and (isinstance(value, str) or len(text) <= _LONGEST_SETTING):
            return text
        return f"{words.quantity(key)[0]} no. {swept.index(value) + 1}"


ReportGroup = CaseGroup[ReportCase]


class Cases:
    def __init__(self, results: Results) -> None:
        self.results, self.study = results, results.study
        self.all = {
            case.id: ReportCase(case.row, case.summary, case.aged, results)
            for case in results.compared_cases
        }
        """Those that ran."""
        self.first = results.priced.case(0)[1]
        self.left_out: dict[str, None] = {}
        """Why figures are missing, as far as the report has come."""
        self.monthly, self.timeseries = map(self._reader, (results.monthly, results.timeseries))

    def _reader(self, read: Reader) -> Reader:
        @cache
        def table(case: str) -> pd.DataFrame:
            try:
                return read(case)
            except InputError as error:
                why = str(error).replace(f"{self.results.folder}{os.sep}", "")
                if (
                    not self.all[case].scenario.output.timeseries
                    and read == self.results.timeseries
                ):
                    why = "Those of days need output.timeseries = true."
                self.left_out[f"Some figures are left out. {why}"] = None
                raise

        return table

    @cached_property
    def comparisons(self) -> list[ReportGroup]:
        return case_groups(self.all)

    @cached_property
    def main(self) -> ReportGroup:
        """The one under the scenario's own conditions, or else the nearest to that."""

        def fit(comparison: ReportGroup) -> tuple[bool, bool, int]:
            swept = self.study.swept(comparison.cases[0].position)
            own = sum(_is_own(self.study, key, swept[key]) for key in conditions_of(self.study))
            return comparison.baseline is not None, bool(comparison.rivals), own

        return max(self.comparisons, key=fit)

    @cached_property
    def currency(self) -> str:
        """For a table's heading."""
        return " or ".join(
            self.study.sweep.get("economics.currency", [self.first.economics.currency])
        )

    @cached_property
    def period(self) -> str:
        """Such as "a year" or "in 3 days"."""
        if (
            len(days := {min(case.summary.days, DAYS_OF_A_FULL_YEAR) for case in self.all.values()})
            != 1
        ):
            return "in the days simulated"
        return "a year" if days == {DAYS_OF_A_FULL_YEAR} else f"in {counted(days.pop(), 'day')}"


def conditions_of(study: Study) -> list[str]:
    return [key for key, values in study.sweep.items() if values[1:] and not is_choice(key)]


def _is_no_cooling(key: str, value: object) -> bool:
    return key == "array.cooling" and comparable(value) == "none"


def _is_own(study: Study, key: str, value: object) -> bool:
    has_own = key in study.values or key in keys.fields()  # a map's entry has no default
    return has_own and comparable(value) == comparable(own_value(key, study.values))
