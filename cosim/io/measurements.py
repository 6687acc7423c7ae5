"""Read measured module temperatures and their weather."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.errors import InputError
from cosim.io.headings.matching import height_m
from cosim.io.headings.quantities import QUANTITIES
from cosim.io.tables.dates import DateOrder
from cosim.io.tables.table import read_table
from cosim.io.timeseries.quantity_reader import Fields, by_quantity
from cosim.io.timeseries.time_columns import ROLES, named_columns
from cosim.io.timeseries.time_zones import on_clock
from cosim.io.timeseries.timestamps import read_stamps
from cosim.io.timeseries.wind_height import wind_at_standard_height
from cosim.physics.constants import MAST_M

# What each column can plausibly hold. Anything else is a logger's code for a gap.
LIMITS = {
    "poa_global": (-50, 1800),
    "temp_air": (-70, 60),
    "wind_speed": (0, 60),
    "temp_module": (-70, 120),
    "p_dc": (-50, np.inf),
    "infrared": (40, 700),
}
_NEEDED = ("poa_global", "temp_air", "wind_speed", "temp_module")


def read_measurements(
    path: Path,
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    mast_m: float | None = None,
    units: Mapping[str, str] | None = None,
    time_zone: str | None = None,
    notes: list[Note] | None = None,
) -> pd.DataFrame:
    """The rows that have weather, in order of time, with the wind as it is at 10 m.

    `columns` and `units` are the file's, by our names. `mast_m` is the height of its anemometer;
    by default the heading's, or 10. How the file was read is added to `notes`.
    """
    if mast_m is not None and not 0.1 <= mast_m <= 200:
        raise InputError(f"--mast-height {mast_m:g}: give it in metres, from 0.1 to 200.")
    mapped = by_quantity(columns or {}, "--column", [*LIMITS, *ROLES])
    stated = by_quantity(units or {}, "--unit", list(LIMITS))
    table = read_table(path)
    notes = [] if notes is None else notes
    fields = Fields(table, "--column {}=NAME", "--unit {}=UNIT", stated, notes=notes)
    fields.find(LIMITS, mapped)
    for key in _NEEDED:
        if key not in fields.columns:
            raise InputError(
                f"{path} has no column known to be the {QUANTITIES[key].what}. Name yours with "
                f"--column {key}=NAME. It has: {', '.join(fields.candidates(key)[:60])}."
            )
    stamps = read_stamps(table, named_columns(table, mapped), date_order, "--date-order")
    times, _ = on_clock(stamps.times, stamps.heading, time_zone, "--time-zone", notes)
    values = fields.read_all(times, _NEEDED, starts=stamps.label == "start")
    fields.note_lacking(LIMITS)

    data = pd.DataFrame(index=times)
    for key in values:
        try:
            data[key] = _plausible(fields, key, values[key])
        except InputError as error:
            if key in (*_NEEDED, *mapped, fields.name(key)):
                raise
            notes.append(Note(TableCode.COLUMN_UNREADABLE, variable=key, error=str(error)))
    data = data.dropna(subset=["poa_global", "temp_air", "wind_speed"])
    data = data[data.index.notna() & ~data.index.duplicated()].sort_index()
    if mast_m is None and (mast_m := height_m(fields.name("wind_speed"))):
        notes.append(Note(TableCode.ANEMOMETER_HEIGHT_FROM_HEADING, height_m=mast_m))
    wind_speed = wind_at_standard_height(data["wind_speed"], mast_m or MAST_M)
    return data.assign(poa_global=data["poa_global"].clip(lower=0), wind_speed=wind_speed)


def _plausible(fields: Fields, key: str, values: np.ndarray) -> np.ndarray:
    low, high = LIMITS[key]
    plausible = (values >= low) & (values <= high)
    if plausible.sum() < np.isfinite(values).sum() / 2:
        quantity = QUANTITIES[key]
        raise InputError(
            f"{fields.table.path}: most of '{fields.name(key)}' is out of range for the "
            f"{quantity.what} in {quantity.units[0].name}. Give its unit with --unit {key}=UNIT, "
            f"or another column with --column {key}=NAME."
        )
    return np.where(plausible, values, np.nan)
