"""The cases of a study, with the names that the report gives them, grouped into comparisons."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import pandas as pd

from cosim.economics.cash_flow_statements import PurchaseRow
from cosim.economics.comparison_row import CaseNames, ComparisonFigures, ComparisonRow
from cosim.errors import InputError
from cosim.report import key_labels
from cosim.report.formatting import pluralize, upper_first
from cosim.scenario import Scenario, Study, keys
from cosim.scenario.baseline import comparable, unswept_value
from cosim.scenario.options import BASELINE_NAME
from cosim.scenario.roles import has_effect, is_choice
from cosim.simulation.result_row import is_known
from cosim.simulation.summary import DAYS_OF_A_FULL_YEAR, CaseSummary
from cosim.study.compared_cases import CaseGroup, ComparedCase, case_groups
from cosim.study.records import CaseDetails
from cosim.study.results import Results

TableReader = Callable[[str], pd.DataFrame]
_MAX_SETTING_LENGTH = 60  # a longer value is named by its number in the sweep


@dataclass(frozen=True, eq=False)
class ReportCase(ComparedCase):
    """A compared case with its display name. Its scenario and details are read on demand."""

    _results: Results

    @classmethod
    def failed(cls, results: Results, position: int) -> "ReportCase":
        """Return a case without results, so that a failed case can be named."""
        names = CaseNames(results.case_names[position], "", "", "", "")
        row = ComparisonRow(position, names, {}, ComparisonFigures())
        return cls(row, CaseSummary(), CaseSummary(), results)

    @cached_property
    def scenario(self) -> Scenario:
        return self._results.priced_scenario(self.id)

    @property
    def purchases(self) -> tuple[PurchaseRow, ...]:
        """What the case buys in addition to its baseline. Empty if it has no NPV."""
        statement = self._results.statement(self.id)
        return statement.purchases if statement else ()

    @cached_property
    def currency(self) -> str:
        return self.scenario.economics.currency

    @property
    def years(self) -> str:
        """The analysis period as text, such as "25 years"."""
        return pluralize(self.scenario.economics.years, "year")

    @cached_property
    def choices(self) -> dict[str, object]:
        """The swept or optimised design variables that distinguish this case, by key."""
        study = self._results.study
        option, changes = study.option(self.position), study.changes(self.position)
        if study.search and option in study.trials:
            choices = {key: changes[key] for key in study.search.free if key in changes}
        else:
            swept = study.swept(self.position).items()
            choices = {key: value for key, value in swept if is_choice(key) and key not in changes}
        if study.options and not option:
            choices = {
                key: value
                for key, value in choices.items()
                if not _is_unswept_value(study, key, value)
            }
        return {key: value for key, value in choices.items() if has_effect(key, self.scenario)}

    @cached_property
    def name(self) -> str:
        """The display name, such as "Sikalastic, tilt 20°". An option's name is kept as typed."""
        study = self._results.study
        choices, option = self.choices, study.option(self.position)
        if option in study.trials and "array.count" in study.changes(self.position):
            count = (
                round(self.summary.module_count)
                if is_known(self.summary.module_count)
                else self.scenario.array.count
            )
            choices = {"array.count": count} | {
                key: value for key, value in choices.items() if key != "array.count"
            }
        parts = [
            self._describe_setting(key, value)
            for key, value in choices.items()
            if not _is_no_cooling(key, value)
        ]
        if option and option not in study.trials:
            return ", ".join([option, *parts])
        parts = parts or [self._describe_setting(key, value) for key, value in choices.items()]
        return upper_first(", ".join(parts) or option) or BASELINE_NAME

    @cached_property
    def conditions(self) -> str:
        """The swept values that the owner can't choose, such as prices, as text."""
        study = self._results.study
        swept = study.swept(self.position)
        return ", ".join(self._describe_setting(key, swept[key]) for key in condition_keys(study))

    @cached_property
    def details(self) -> CaseDetails | None:
        """The contents of the case's `case.json`, or None if that file was removed."""
        return self._results.case_details(self.id)

    @property
    def reflectance(self) -> float | None:
        """The solar reflectance [0-1] of the roof when new, if it is known."""
        return self.details.solar_reflectance if self.details else None

    @property
    def has_synthetic_weather(self) -> bool:
        return bool(self.details and self.details.synthetic_weather)

    def _describe_setting(self, key: str, value: object) -> str:
        text = key_labels.format_setting(key, value, self.currency)
        swept = self._results.study.sweep.get(key, ())
        if isinstance(value, int | float) or value not in swept:
            return text
        same_text_count = sum(
            key_labels.format_setting(key, other, self.currency) == text for other in swept
        )
        if same_text_count == 1 and (isinstance(value, str) or len(text) <= _MAX_SETTING_LENGTH):
            return text
        return f"{key_labels.label_of(key)} no. {swept.index(value) + 1}"


ReportGroup = CaseGroup[ReportCase]


class StudyCases:
    """The cases of a study that ran, grouped into comparisons with a common baseline."""

    def __init__(self, results: Results) -> None:
        self.results, self.study = results, results.study
        self.by_id = {
            case.id: ReportCase(case.row, case.summary, case.aged, results)
            for case in results.compared_cases
        }
        """The cases that ran, by id."""
        self.first_scenario = results.priced.case(0)[1]
        self.missing_plot_notes: dict[str, None] = {}
        """Why plots were left out, as an ordered set. It grows while the sections are written."""
        self.monthly, self.timeseries = map(
            self._cached_reader, (results.monthly, results.timeseries)
        )

    def _cached_reader(self, read: TableReader) -> TableReader:
        """Wrap a reader of case files, so that it reads each once and records any failure."""

        @cache
        def table(case: str) -> pd.DataFrame:
            try:
                return read(case)
            except InputError as error:
                reason = str(error).replace(f"{self.results.folder}{os.sep}", "")
                if (
                    not self.by_id[case].scenario.output.timeseries
                    and read == self.results.timeseries
                ):
                    reason = "The daily profiles need output.timeseries = true."
                self.missing_plot_notes[f"Some figures are left out. {reason}"] = None
                raise

        return table

    @cached_property
    def comparisons(self) -> list[ReportGroup]:
        """One group of a baseline and its options for each set of conditions."""
        return case_groups(self.by_id)

    @cached_property
    def main_group(self) -> ReportGroup:
        """The comparison whose conditions are closest to the scenario's unswept values."""

        def closeness(comparison: ReportGroup) -> tuple[bool, bool, int]:
            swept = self.study.swept(comparison.cases[0].position)
            unswept_count = sum(
                _is_unswept_value(self.study, key, swept[key]) for key in condition_keys(self.study)
            )
            return comparison.baseline is not None, bool(comparison.options), unswept_count

        return max(self.comparisons, key=closeness)

    @cached_property
    def currency(self) -> str:
        """The currency for a table heading; several, if it is swept."""
        return " or ".join(
            self.study.sweep.get("economics.currency", [self.first_scenario.economics.currency])
        )

    @cached_property
    def period(self) -> str:
        """The simulated period for use after an amount, such as "per year" or "in 3 days"."""
        days = {min(case.summary.days, DAYS_OF_A_FULL_YEAR) for case in self.by_id.values()}
        if len(days) != 1:
            return "in the days simulated"
        return "per year" if days == {DAYS_OF_A_FULL_YEAR} else f"in {pluralize(days.pop(), 'day')}"


def condition_keys(study: Study) -> list[str]:
    """Return the swept keys that are conditions, such as prices, rather than design choices."""
    return [key for key, values in study.sweep.items() if values[1:] and not is_choice(key)]


def _is_no_cooling(key: str, value: object) -> bool:
    return key == "array.cooling" and comparable(value) == "none"


def _is_unswept_value(study: Study, key: str, value: object) -> bool:
    has_unswept_value = key in study.values or key in keys.fields()  # table entries have no default
    return has_unswept_value and comparable(value) == comparable(unswept_value(key, study.values))
