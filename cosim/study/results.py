"""A results folder, opened."""

import json
import math
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from cosim.errors import InputError, suggest
from cosim.money.comparison import compare
from cosim.scenario import Scenario, Study
from cosim.study.folder import CASE, FORMAT_VERSION, STUDY, Folder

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
        sweep = {key: tuple(values) for key, values in record["sweep"].items()}
        self.study = Study(record["values"], sweep, str(folder))
        self.notes: tuple[str, ...] = tuple(record["notes"])
        """What to know before using the results: repairs, assumptions and warnings."""

    @cached_property
    def summary(self) -> pd.DataFrame:
        """`summary.csv`: a row for each case."""
        rows = [
            {"case": case["case"], "status": case["status"], **case["swept"]}
            | dict.fromkeys(FIRST_COLUMNS, math.nan)
            | (numbers or {})
            for case, numbers in zip(self._record["cases"], self._numbers, strict=True)
        ]
        return pd.DataFrame(rows).assign(error=[case["error"] for case in self._record["cases"]])

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """`comparison.csv`: each case that ran, against its baseline, with money and carbon."""
        return compare(self.study, self._names, self._numbers, self._peak_cooling_k)

    def scenario(self, case: str) -> Scenario:
        return self.study.case(self._position(case))[1]

    def monthly(self, case: str) -> pd.DataFrame:
        """Energies and IEC 61724 indicators for each month."""
        return pd.read_csv(self._file(case, "monthly.csv"), index_col="month")

    def timeseries(self, case: str) -> pd.DataFrame:
        table = pd.read_csv(
            self._file(case, "timeseries.csv"), index_col="time", dtype={"time": str}
        )
        return table.astype(float).set_axis(pd.to_datetime(table.index, format="ISO8601"))

    def details(self, case: str) -> dict[str, Any]:
        """The case's `case.json`: site, catalog values and versions."""
        return json.loads(self._file(case, CASE).read_bytes())

    def _has(self, case: str, name: str) -> bool:
        return (self._files.cases / case / name).is_file()

    @cached_property
    def _numbers(self) -> list[dict[str, float] | None]:
        return [
            {name: math.nan if v is None else v for name, v in case["summary"].items()} or None
            for case in self._record["cases"]
        ]

    def _position(self, case: str) -> int:
        if case not in self._names:
            raise InputError(f"{self.folder} has no case '{case}'. {suggest(case, self._names)}")
        return self._names.index(case)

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
            pd.read_csv(self._files.cases / name / "timeseries.csv", usecols=["temp_cell"])
            for name in (case, baseline)
        )
        return float((bare - cooled)["temp_cell"].max())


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
