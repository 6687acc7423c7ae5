"""Read a building's electric load, from a meter's export or a model's output."""

import re

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.io.headings.units import POWER, Unit, find_unit, is_unsupported_unit
from cosim.io.loads_and_prices.series_file import SeriesFile, open_series_file
from cosim.io.loads_and_prices.simulated_year import map_to_simulated_hours
from cosim.io.loads_and_prices.site_time import (
    labels_interval_end,
    read_series_timestamps,
    values_in_site_time,
)
from cosim.io.options import SeriesOptions
from cosim.io.timeseries.resampling import hourly_by_overlap
from cosim.io.timeseries.row_intervals import row_durations_h
from cosim.io.timeseries.running_totals import meter_increments, share_rising

_UNIT = re.compile(r"(?:kwh?|(?<![a-z])(?:m?wh?|[kmg]?j))(?![a-z])")
_NOT_A_LOAD_UNIT = re.compile(r"(/|\bper)[\s_]*([km]wh|m2|m²|ft|sq)|[(\[][a%][)\]]", re.IGNORECASE)
_NOT_A_SUBMETER = (
    r"^(?!.*(export|gas|heat|cool|hvac|light|fan|reactive|cost|price|solar|pv|generat|produc))"
)
_LOAD_NAMES = (
    "electricity:facility",
    _NOT_A_SUBMETER + ".*(load|consum|usage|demand|import|total|verbrauch|καταν[αά]λ|φορτ[ιί]ο)",
)


def read_load(options: SeriesOptions, hours: pd.DatetimeIndex) -> tuple[np.ndarray, list[Note]]:
    """The mean load [kW] in each of the `hours` (their starts, with a zone), and the notes."""
    file = open_series_file(options, "load_file")
    timestamps = read_series_timestamps(file)
    column = file.value_column(timestamps.columns, *_LOAD_NAMES, f"^(?=.*{_UNIT.pattern})")
    rows = values_in_site_time(file, timestamps, column, hours.tz)
    unit = _unit(file, column, rows)
    if _is_running_total(file, column, rows, unit):
        file.notes.append(Note(TableCode.LOAD_IS_METER_READING))
        rows, labels_end = meter_increments(rows), False
    else:
        labels_end = labels_interval_end(file, timestamps)
    watts = unit.convert(rows.to_numpy(), 3600 * row_durations_h(rows.index, labels_end).to_numpy())
    load_kw = pd.Series(watts / 1000, rows.index)
    load = map_to_simulated_hours(
        file, hourly_by_overlap(load_kw, labels_end), timestamps.dated, hours
    )
    # A normalised profile, whose values add up to 1 over the year, is refused too.
    if load.clip(min=0).mean() * 8760 < 2:
        raise file.error(
            f"column '{column}' holds almost no electricity consumption. Give the load in "
            f"{unit.name}, as positive numbers, or correct load_file.unit."
        )
    if negative_hours := int((load < 0).sum()):
        file.notes.append(Note(TableCode.LOAD_NEGATIVE, hours=negative_hours, lowest_kw=load.min()))
    summary = Note(
        TableCode.LOAD_READ,
        file=file.table.path.name,
        column=column,
        unit=unit.name,
        energy_kwh=load.sum(),
        days=len(hours) // 24,
        peak_kw=load.max(),
    )
    return load, [summary, *file.notes]


def _unit(file: SeriesFile, column: str, rows: pd.Series) -> Unit:
    """The unit that the user states, or else that in the heading or in a column of units."""
    stated = file.options.unit
    unit_cells = [file.table.cells(name)[0] for name in file.columns(_UNIT)]
    texts = [stated] if stated else [file.table.unit(column) or "", column, *unit_cells]
    for text in texts:
        unit = find_unit(re.sub(r"/(?!h\b)", " ", text), POWER).unit  # "kWh/Import" is no ratio
        if _NOT_A_LOAD_UNIT.search(text) or (not unit and (stated or is_unsupported_unit(text))):
            raise file.error(
                f"'{text}' is not a unit of power or energy. Set load_file.unit to one of: "
                f"{', '.join(known.name for known in POWER)}; "
                "or load_file.column to another column."
            )
        if unit:
            return unit
    if (
        share_rising(rows) < 0.99
        and (row_durations_h(rows.index, labels_end=False) < 0.9).mean() > 0.01
    ):
        raise file.error(
            f"column '{column}' has no unit, and rows less than an hour apart. Set load_file.unit "
            'to "kW" if they are mean power, or "kWh" if they are the energy of each interval.'
        )
    file.notes.append(Note(TableCode.LOAD_UNIT_ASSUMED))
    return next(unit for unit in POWER if unit.name == "kWh")


def _is_running_total(file: SeriesFile, column: str, rows: pd.Series, unit: Unit) -> bool:
    """Whether the column is a meter's running total. Refuses one that can't be differenced."""
    rising = share_rising(rows)
    if rising >= 0.99 and not unit.time_power:
        raise file.error(
            f"column '{column}' only rises, like a meter's running total, but is in {unit.name}. "
            f'If it is a total, set load_file.unit to "{unit.name}h".'
        )
    if 0.9 < rising < 0.99 and unit.time_power:
        raise file.error(
            f"column '{column}' nearly always rises, like a running total that resets. "
            'Give each interval\'s energy; or, if it is mean power, set load_file.unit to "kW".'
        )
    return rising >= 0.99
