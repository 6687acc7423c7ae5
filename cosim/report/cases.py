"""A study's cases as the report needs them: by name, in their comparisons, the best first."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import pandas as pd

from cosim.errors import InputError
from cosim.money import verdict
from cosim.report import words
from cosim.report.phrases import capital, counted
from cosim.scenario import Scenario, Study, keys
from cosim.scenario.baseline import comparable, own_value
from cosim.scenario.options import AS_IT_STANDS
from cosim.scenario.roles import has_effect, is_choice
from cosim.study.results import Results

Reader = Callable[[str], pd.DataFrame]
_LONGEST_SETTING = 60  # a longer one goes by its number in the sweep


class Case(dict[str, Any]):
    """A row of the comparison and the summary. A column that it lacks is NaN."""

    def __init__(self, row: Mapping[Any, Any], results: Results, position: int) -> None:
        super().__init__(row)
        self._results, self.position = results, position

    def __missing__(self, column: str) -> float:
        return math.nan

    def has(self, column: str) -> bool:
        return self[column] is not None and not math.isnan(self[column])

    @property
    def is_baseline(self) -> bool:
        return self["case"] == self["baseline"]

    @cached_property
    def scenario(self) -> Scenario:
        azimuth = self._results.scenario(self["case"]).array.azimuth  # as it was run
        return self._results.priced.case(self.position)[1].with_default_azimuth(azimuth)

    @cached_property
    def currency(self) -> str:
        return self.scenario.economics.currency

    @property
    def years(self) -> str:
        """The length of the project, such as "25 years"."""
        return counted(self.scenario.economics.years, "year")

    @cached_property
    def choices(self) -> dict[str, Any]:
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
                round(self["module_count"])
                if self.has("module_count")
                else self.scenario.array.count
            )
            choices = {"array.count": count} | {
                k: v for k, v in choices.items() if k != "array.count"
            }
        parts = [self._setting(key, value) for key, value in choices.items()]
        parts = [part for part in parts if part != "no cooling"] or parts
        if option and option not in study.trials:
            return ", ".join([option, *(part for part in parts if part != "no cooling")])
        return capital(", ".join(parts) or option) or AS_IT_STANDS

    @cached_property
    def conditions(self) -> str:
        """The swept values that the owner can't choose."""
        study = self._results.study
        swept = study.swept(self.position)
        return ", ".join(self._setting(key, swept[key]) for key in conditions_of(study))

    def soiled(self, column: str) -> float:
        """A column of the summary once any coat has aged, as it is for most of its life."""
        return self._aged.get(column, self[column])

    @cached_property
    def _aged(self) -> dict[str, float]:
        return self._results.aged(self["case"])

    @cached_property
    def details(self) -> dict[str, Any]:
        """Its `case.json`, or nothing if that was removed."""
        try:
            return self._results.details(self["case"])
        except (InputError, ValueError):
            return {}

    @property
    def reflectance(self) -> float | None:
        """Of its roof as new, if that is known."""
        return self.details.get("catalog", {}).get("coating", {}).get("solar_reflectance")

    def _setting(self, key: str, value: Any) -> str:
        text = words.setting(key, value, self.currency)
        swept = self._results.study.sweep.get(key, ())
        if isinstance(value, int | float) or value not in swept:
            return text
        alike = sum(words.setting(key, other, self.currency) == text for other in swept)
        if alike == 1 and (isinstance(value, str) or len(text) <= _LONGEST_SETTING):
            return text
        return f"{words.quantity(key)[0]} no. {swept.index(value) + 1}"


@dataclass(frozen=True)
class Comparison:
    """The cases that share their conditions."""

    baseline: Case | None
    """None if it failed."""
    rivals: list[Case]
    """The best first: by NPV, and then by the electricity that they gain."""

    @property
    def cases(self) -> list[Case]:
        return [self.baseline, *self.rivals] if self.baseline else self.rivals


class Cases:
    def __init__(self, results: Results) -> None:
        self.results, self.study = results, results.study
        positions = {case: at for at, case in enumerate(results.summary["case"])}
        rows = results.joined.to_dict("records")
        self.all = {row["case"]: Case(row, results, positions[row["case"]]) for row in rows}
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
    def comparisons(self) -> list[Comparison]:
        rivals: dict[str, list[Case]] = {case["baseline"]: [] for case in self.all.values()}
        for name in verdict.rivals(self.results.comparison)["case"]:
            rivals[self.all[name]["baseline"]].append(self.all[name])
        return [Comparison(self.all.get(b), best_first(found)) for b, found in rivals.items()]

    @cached_property
    def main(self) -> Comparison:
        """The one under the scenario's own conditions, or else the nearest to that."""

        def fit(comparison: Comparison) -> tuple[bool, bool, int]:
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
        if len(days := {min(case["days"], 365) for case in self.all.values()}) != 1:
            return "in the days simulated"
        return "a year" if days == {365} else f"in {counted(days.pop(), 'day')}"


def best_first(cases: Iterable[Case]) -> list[Case]:
    def rank(case: Case) -> tuple[Any, ...]:
        merits = (case[column] for column in ("npv", "net_electricity_kwh"))
        npv, kwh = (math.inf if math.isnan(merit) else -round(merit, 6) for merit in merits)
        return npv, case["best"] is not True, kwh

    return sorted(cases, key=rank)


def conditions_of(study: Study) -> list[str]:
    return [key for key, values in study.sweep.items() if values[1:] and not is_choice(key)]


def _is_own(study: Study, key: str, value: Any) -> bool:
    has_own = key in study.values or key in keys.fields()  # a map's entry has no default
    return has_own and comparable(value) == comparable(own_value(key, study.values))
