"""Read a case's stored CSV tables, also after a spreadsheet has saved them again."""

import io
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd

from cosim._compat import results_format_1
from cosim.errors import InputError
from cosim.io.tables.table import TextTable, read_table
from cosim.io.timeseries.timestamps import read_times
from cosim.scenario import Scenario
from cosim.simulation.summary import CaseSummary, EnergyTotals
from cosim.study.results_folder import CASE_FILE, read_case_record
from cosim.weather import load_weather

# Every case has these time series. Each is listed with the summary's column for its total.
_TOTAL_COLUMNS = {
    "ghi": "ghi_kwh_m2", "poa_global": "poa_kwh_m2", "p_dc": "dc_kwh", "p_ac": "ac_kwh",
    "cooling": "cooling_kwh", "heating": "heating_kwh",
}  # fmt: skip
_TEMPERATURES = ("temp_air", "temp_cell", "temp_roof")
_TOLERANCE = 0.005  # a spreadsheet saves only the digits that it shows


def read_monthly(path: Path) -> pd.DataFrame:
    """Read a case's `monthly.csv`. A changed file is checked against the case's summary."""
    with _explain_changed_file(path):
        content, summary, is_unchanged = _read(path)
        if is_unchanged:
            return pd.read_csv(io.BytesIO(content), index_col="month")
        table = _numeric_columns(read_table(path), ["month", *_TOTAL_COLUMNS.values()])
        if not table["month"].isin(range(1, 13)).all():
            raise InputError("a month is not one from 1 to 12.")
        for name in table.columns.intersection(list(EnergyTotals.units)):
            if name.endswith(("_kwh", "_kwh_m2")):
                _check_sum(name, table[name].sum(), summary.get(name))
        return table.astype({"month": int}).set_index("month")


def read_timeseries(path: Path, scenario: Callable[[], Scenario] | None) -> pd.DataFrame:
    """Read a case's `timeseries.csv`. A changed file is checked against the case's summary.

    Times that have lost their UTC offset get that of the weather of the scenario, which `scenario`
    returns.
    """
    with _explain_changed_file(path):
        content, summary, is_unchanged = _read(path)
        if is_unchanged:
            table = pd.read_csv(io.BytesIO(content), index_col="time", dtype={"time": str})
            return table.astype(float).set_axis(pd.to_datetime(table.index, format="ISO8601"))
        text = read_table(path)
        times = _checked_times(text, summary.days)
        if times.tz is None and scenario:
            case = scenario()
            site = load_weather(case.weather, case.weather_file).site
            times = times.tz_localize(timezone(timedelta(hours=site.utc_offset_h)))
        return _checked_series(text, summary).set_axis(times.as_unit("us").rename("time"))


def read_column(path: Path, name: str) -> pd.Series:
    """Read one column of a time series without its times, which are slow to parse."""
    with _explain_changed_file(path):
        content, _, is_unchanged = _read(path)
        if is_unchanged:
            return pd.read_csv(io.BytesIO(content), usecols=[name])[name]
    return read_timeseries(path, None)[name].reset_index(drop=True)


@contextmanager
def _explain_changed_file(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, ValueError) as error:  # pandas raises the second
        reason = str(error).removeprefix(str(path)).lstrip(":, ")
        raise InputError(
            f"{path} has been changed, and can't be used: {reason} To restore it, repeat the run: "
            "it simulates this case again, and keeps the changed file beside the new one."
        ) from None


def _read(path: Path) -> tuple[bytes, CaseSummary, bool]:
    """Return a file's content, its case's summary, and whether the file is unchanged."""
    content, record = path.read_bytes(), read_case_record(path.parent)
    if record is None or record.details is None:
        raise InputError(f"the {CASE_FILE} beside it is missing or damaged.")
    if record.crc32 is None:
        is_unchanged = results_format_1.is_as_written(content, record.file_sizes.get(path.name))
    else:
        is_unchanged = zlib.crc32(content) == record.crc32.get(path.name)
    return content, record.details.summary, is_unchanged


def _numeric_columns(text: TextTable, needed: Sequence[str]) -> pd.DataFrame:
    """Return every column except the time, and except any that holds someone's remarks."""
    table = pd.DataFrame(
        {
            re.sub(r"\W+", "_", name.lower()): text.numbers(name)
            for name in text.names
            if name and name != text.find("time") and not _is_text(text.cells(name))
        }
    )
    if lost := [name for name in needed if name not in table]:
        raise InputError(f"it has lost the numbers of the column {lost[0]}.")
    return table


def _is_text(cells: list[str]) -> bool:
    return any(cells) and not any(character.isdigit() for cell in cells for character in cell)


def _checked_times(text: TextTable, days: float) -> pd.DatetimeIndex:
    """Return the times, which must still cover whole days in even steps."""
    if text.find("time") is None:
        raise InputError("it has lost the column time.")
    per_day, rest = divmod(len(text.rows), int(days))
    if rest or not per_day or 1440 % per_day:
        raise InputError(f"its {len(text.rows):,} rows are not those of the run's {days:g} days.")
    times = read_times(text, "time", option="the dates' format")
    since_first = (times - times[0].normalize()) / pd.Timedelta(minutes=1440 // per_day)
    # A run leaves out 29 February, and may go from a year's last day to its first.
    if (np.asarray(since_first) % per_day != np.arange(len(times)) % per_day).any() or (
        np.count_nonzero(np.diff(since_first) != 1) > 2 or not times.is_unique
    ):
        raise InputError("its times are no longer those of the run, in their order.")
    return times


def _checked_series(text: TextTable, summary: CaseSummary) -> pd.DataFrame:
    """Return the time series, checked against the summary.

    A spreadsheet in another language may have taken a decimal point for a thousands separator.
    """
    pcm_columns = ["melt_fraction"] if summary.has("melt_fraction_max") else []
    table = _numeric_columns(text, [*_TOTAL_COLUMNS, *_TEMPERATURES, *pcm_columns])
    for name, total in _TOTAL_COLUMNS.items():
        _check_sum(
            name, table[name].sum() * 24 * summary.days / len(table) / 1000, summary.get(total)
        )
    for name in table:
        if name.startswith(("temp_", "melt_", "wind_")) and table[name].abs().max() > 500:
            raise InputError(f"{name} reaches {table[name].abs().max():,.0f}.")
    return table


def _check_sum(name: str, actual: float, expected: float) -> None:
    if abs(actual - expected) > _TOLERANCE * abs(expected) + 0.1:
        raise InputError(f"{name} adds up to {actual:,.1f}, and the run gave {expected:,.1f}.")
