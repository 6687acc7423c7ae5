"""Read measured module temperatures and their weather."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.errors import InputError, suggest
from cosim.text.dates import DateOrder
from cosim.text.table import read_table

# What each column can plausibly hold. Anything else is a logger's code for a gap.
LIMITS = {
    "poa_global": (-50, 1800, "W/m²"),
    "temp_air": (-70, 60, "°C"),
    "wind_speed": (0, 60, "m/s"),
    "temp_module": (-70, 120, "°C"),
    "p_dc": (-50, np.inf, "W"),
}
_TIME_NAMES = ("date", "time")


def read_measurements(
    path: Path, columns: Mapping[str, str] | None = None, date_order: DateOrder | None = None
) -> pd.DataFrame:
    """The rows that have weather, in order of time. `columns` maps our names to the file's."""
    columns = dict(columns or {})
    for name in columns.keys() - {*LIMITS, *_TIME_NAMES}:
        raise InputError(
            f"--column {name}: no such quantity. {suggest(name, [*LIMITS, *_TIME_NAMES])}"
        )
    table = read_table(path)
    values = {}
    for name, (low, high, unit) in LIMITS.items():
        if name not in columns and table.find(name) is None:
            if name == "p_dc":
                continue
            raise InputError(
                f"{path} has no column '{name}'. Name yours with --column {name}=NAME. "
                f"It has: {', '.join(filter(None, table.names))}."
            )
        numbers = table.numbers(columns.get(name, name))
        plausible = (numbers >= low) & (numbers <= high)
        if plausible.sum() < np.isfinite(numbers).sum() / 2:
            raise InputError(
                f"{path}: most of '{columns.get(name, name)}' is out of range. Give it in {unit}."
            )
        values[name] = np.where(plausible, numbers, np.nan)
    time_columns = [columns[name] for name in _TIME_NAMES if name in columns]
    times = table.times(*time_columns, date_order=date_order, option="--date-order")
    data = pd.DataFrame(values, times).dropna(subset=["poa_global", "temp_air", "wind_speed"])
    data = data[data.index.notna() & ~data.index.duplicated()].sort_index()
    return data.assign(poa_global=data["poa_global"].clip(lower=0))
