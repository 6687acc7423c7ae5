"""A results folder, opened."""

import json
import math
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.errors import InputError, suggest
from cosim.money import verdict
from cosim.money.comparison import Tables, compare
from cosim.money.energy import Year
from cosim.money.ledger import Simulated
from cosim.notes import caveats, restored
from cosim.scenario import Scenario, Study
from cosim.scenario.options import AS_IT_STANDS, Option
from cosim.scenario.search import Search
from cosim.study import format_1, stored
from cosim.study.folder import CASE, FORMAT_VERSION, STUDY, Folder
from cosim.study.hours import HOURS, read_hours, read_series
from cosim.study.search.found import Found, found, marks

# These are there even if every case failed.
FIRST_COLUMNS = (
    "ghi_kwh_m2", "temp_air_mean_c", "poa_kwh_m2", "dc_kwh", "ac_kwh", "temp_cell_mean_c",
    "temp_cell_max_c", "temp_roof_max_c", "cooling_kwh", "heating_kwh", "energy_residual_pct",
)  # fmt: skip


class Results:
    """One study's results. Cases go by the names in `summary["case"]`."""

    def __init__(self, folder: Path, record: dict[str, Any]) -> None:
        self.folder = folder
        self.id: str = record["id"]
        """The study's own folder in `studies/`."""
        self._record = record
        self._files = Folder(folder)
        self._names = [case["case"] for case in record["cases"]]
        self._positions = {name: at for at, name in enumerate(self._names)}
        sweep = {key: tuple(values) for key, values in record["sweep"].items()}
        options = {name: Option(**table) for name, table in record.get("options", {}).items()}
        search = Search(**record["optimize"]) if "optimize" in record else None
        trials = tuple(record.get("trials", ()))
        self.study = Study(record["values"], sweep, str(folder), options, search, trials)
        self.notes = restored(record["notes"], record.get("caveats", ()))
        """What to know before using the results: warnings, assumptions and repairs."""
        self.caveats = tuple(caveats(self.notes))
        """Those of the notes that can change the answer."""
        self.priced = self.study
        """The study whose keys set the money. For an older folder it has that release's."""
        if record["format_version"] == 1:
            self.priced = format_1.with_its_assumptions(self.study)
            if any(case["summary"].get("days", 0) >= 365 for case in record["cases"]):
                self.notes = (*self.notes, format_1.NOTE)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """`summary.csv`: a row for each case."""
        rows = [
            {"case": case["case"], "status": case["status"]}
            | ({"option": self.study.option(at) or AS_IT_STANDS} if self.study.options else {})
            | case["swept"]
            | self.study.varied(at)
            | dict.fromkeys(FIRST_COLUMNS, math.nan)
            | _numbers(case)
            for at, case in enumerate(self._record["cases"])
        ]
        return pd.DataFrame(rows).assign(error=[case["error"] for case in self._record["cases"]])

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """`comparison.csv`: each case that ran, against its baseline, with money and carbon."""
        table = self._tables.comparison
        if self.study.search:
            table = table.assign(**marks(self.study.search, self._beside(table)))
            table["note"] = table.pop("note")
        return table

    @cached_property
    def search(self) -> Found | None:
        """What `optimize` found; None for the results of `run_study`."""
        return (
            found(self.study, self.cases, self._record["screened"]) if self.study.search else None
        )

    @property
    def cash_flows(self) -> pd.DataFrame:
        """`cashflow.csv`: what each option gains over its baseline, by year and line."""
        return self._tables.cash_flows

    @property
    def purchases(self) -> pd.DataFrame:
        """`purchases.csv`: what each option buys beyond its baseline."""
        return self._tables.purchases

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        """`sensitivity.csv`: how each uncertain input moves the NPV of the leading options."""
        if "npv" not in self.comparison:
            return self._tables.sensitivity(())
        shown = verdict.ranked(self.comparison)
        if self.search:
            best = self.comparison["case"].eq(self.search.best)
            shown = pd.concat([self.comparison[best], shown]).drop_duplicates("case")
        shown = shown.dropna(subset="npv")
        return self._tables.sensitivity(shown.loc[shown["case"] != shown["baseline"], "case"])

    @cached_property
    def joined(self) -> pd.DataFrame:
        """`comparison`, with the columns of `summary` beside it."""
        return self._beside(self.comparison)

    @cached_property
    def cases(self) -> pd.DataFrame:
        """`summary`, with the columns of `comparison` beside it. It has the failed cases too."""
        more = self.comparison.set_index("case").drop(columns=self.summary, errors="ignore")
        return self.summary.join(more, on="case")

    @property
    def failures(self) -> list[tuple[str, str]]:
        """The name and the reason of each case, or aged year of a case, that failed."""
        years = (year for case in self._record["cases"] for year in (case, case.get("aged")))
        return [(y["case"], y["error"]) for y in years if y and y["status"] == "failed"]

    def scenario(self, case: str) -> Scenario:
        position = self._position(case)
        # Earlier releases stored none, and their default was 180 at every site.
        azimuth = self._record["cases"][position].get("azimuth", 180.0)
        return self.study.case(position)[1].with_default_azimuth(azimuth)

    def aged(self, case: str) -> dict[str, float]:
        """The numbers of its row of `summary` with its coat aged; empty if none ages."""
        return _numbers(self._record["cases"][self._position(case)].get("aged", {"summary": {}}))

    def monthly(self, case: str) -> pd.DataFrame:
        """Energies and IEC 61724 indicators for each month."""
        return stored.read_monthly(self._file(case, "monthly.csv"))

    def timeseries(self, case: str) -> pd.DataFrame:
        return stored.read_timeseries(
            self._file(case, "timeseries.csv"), lambda: self.scenario(case)
        )

    def details(self, case: str) -> dict[str, Any]:
        """The case's `case.json`: site, catalog values and versions."""
        return json.loads(self._file(case, CASE).read_bytes())

    def _beside(self, comparison: pd.DataFrame) -> pd.DataFrame:
        summary = self.summary.set_index("case")
        return comparison.join(summary.drop(columns=comparison, errors="ignore"), on="case")

    def _has(self, case: str, name: str) -> bool:
        return (self._files.cases / case / name).is_file()

    @cached_property
    def _tables(self) -> Tables:
        tables = compare(self.priced, self._names, self._simulated, self._peak_cooling_k)
        if self.priced is not self.study:
            format_1.restore_net_electricity(tables.comparison, self.study, self._record["cases"])
        return tables

    def _simulated(self, position: int) -> Simulated | None:
        case = self._record["cases"][position]
        if not case["summary"]:
            return None
        records = [year for year in (case, case.get("aged")) if year and year["summary"]]
        try:
            files = {
                s: read_series(self._files.inputs / n) for s, n in case.get("files", {}).items()
            }
            years = [
                read_hours(self._files.cases / r["case"] / HOURS, _numbers(r)) for r in records
            ]
        except InputError:  # a short run has no hours; yearly sums still serve a flat tariff
            files, years = {}, [Year(_numbers(record)) for record in records]
        aged = years[1] if years[1:] else None
        return Simulated(self.priced.case(position)[1], years[0], aged, files)

    def _position(self, case: str) -> int:
        if case not in self._positions:
            raise InputError(f"{self.folder} has no case '{case}'. {suggest(case, self._names)}")
        return self._positions[case]

    def _file(self, case: str, name: str) -> Path:
        self._position(case)
        if not self._has(case, name):
            raise InputError(
                f"The case '{case}' has no {name}: it failed, its files are gone, or "
                "output.timeseries was false."
            )
        return self._files.cases / case / name

    def _peak_cooling_k(self, case: str, baseline: str) -> float:
        if not (self._has(case, "timeseries.csv") and self._has(baseline, "timeseries.csv")):
            return math.nan
        cooled, bare = (
            stored.read_column(self._files.cases / name / "timeseries.csv", "temp_cell")
            for name in (case, baseline)
        )
        return float((bare - cooled).max())


def _numbers(case: dict[str, Any]) -> dict[str, float]:
    return {name: math.nan if value is None else value for name, value in case["summary"].items()}


def open_results(folder: str | Path) -> Results:
    """Open the latest study in a results folder, or an earlier one in its `studies/`."""
    folder = Path(folder)
    try:
        record = json.loads((folder / STUDY).read_bytes())
        if record["format_version"] > FORMAT_VERSION:
            raise InputError(f"{folder} was written by a later roof-cosim. Upgrade to open it.")
        earlier = (
            folder.resolve().parent.name == "studies" and folder.resolve().name == record["id"]
        )
        return Results(folder.resolve().parents[1] if earlier else folder, record)
    except OSError:
        raise InputError(
            f"{folder} is not a results folder: it has no {STUDY}. "
            "If a run was cut short, repeat it."
        ) from None
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{folder / STUDY} is damaged. Repeat the run; finished cases are reused."
        ) from None
