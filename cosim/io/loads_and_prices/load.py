"""A building's electric load, from a meter's export or a model's output."""

import re

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.io.headings.units import POWER, Unit, find_unit, is_foreign
from cosim.io.loads_and_prices.series_file import Source, open_source
from cosim.io.loads_and_prices.simulated_year import lay_on
from cosim.io.loads_and_prices.site_time import ends_interval, hourly_stamps, site_rows
from cosim.io.options import SeriesOptions
from cosim.io.timeseries.resampling import hourly_by_overlap
from cosim.io.timeseries.row_intervals import row_durations_h
from cosim.io.timeseries.running_totals import meter_increments, share_rising

_UNIT = re.compile(r"(?:kwh?|(?<![a-z])(?:m?wh?|[kmg]?j))(?![a-z])")
_PER = re.compile(r"(/|\bper)[\s_]*([km]wh|m2|m²|ft|sq)|[(\[][a%][)\]]", re.IGNORECASE)
_WHOLE = r"^(?!.*(export|gas|heat|cool|hvac|light|fan|reactive|cost|price|solar|pv|generat|produc))"
_EVIDENT = (
    "electricity:facility",
    _WHOLE + ".*(load|consum|usage|demand|import|total|verbrauch|καταν[αά]λ|φορτ[ιί]ο)",
)


def read_load(options: SeriesOptions, hours: pd.DatetimeIndex) -> tuple[np.ndarray, list[Note]]:
    """The mean load [kW] in each of the hours, and notes on how the file was read."""
    source = open_source(options, "load_file")
    stamps = hourly_stamps(source)
    column = source.value_column(stamps.columns, *_EVIDENT, f"^(?=.*{_UNIT.pattern})")
    rows = site_rows(source, stamps, column, hours.tz)
    unit = _unit(source, column, rows)
    if _is_total(source, column, rows, unit):
        source.notes.append(Note(TableCode.LOAD_IS_METER_READING))
        rows, ends = meter_increments(rows), False
    else:
        ends = ends_interval(source, stamps)
    watts = unit.convert(rows.to_numpy(), 3600 * row_durations_h(rows.index, ends).to_numpy())
    power = pd.Series(watts / 1000, rows.index)
    load = lay_on(source, hourly_by_overlap(power, ends), stamps.dated, hours)
    # Shares of the year's use add up to one.
    if load.clip(min=0).mean() * 8760 < 2:
        raise source.error(
            f"column '{column}' holds almost no use of electricity. Give the load in {unit.name}, "
            "as positive numbers, or correct load_file.unit."
        )
    if negative := int((load < 0).sum()):
        source.notes.append(Note(TableCode.LOAD_NEGATIVE, hours=negative, lowest_kw=load.min()))
    read = Note(
        TableCode.LOAD_READ,
        file=source.table.path.name,
        column=column,
        unit=unit.name,
        energy_kwh=load.sum(),
        days=len(hours) // 24,
        peak_kw=load.max(),
    )
    return load, [read, *source.notes]


def _unit(source: Source, column: str, rows: pd.Series) -> Unit:
    """The user's unit, the heading's, or that of a column of units."""
    stated = source.options.unit
    beside = [source.table.cells(name)[0] for name in source.columns(_UNIT)]
    texts = [stated] if stated else [source.table.unit(column) or "", column, *beside]
    for text in texts:
        unit = find_unit(re.sub(r"/(?!h\b)", " ", text), POWER).unit  # "kWh/Import" is no ratio
        if _PER.search(text) or (not unit and (stated or is_foreign(text))):
            raise source.error(
                f"'{text}' is not in a unit of load. Set load_file.unit to one of: "
                f"{', '.join(known.name for known in POWER)}; "
                "or load_file.column to another column."
            )
        if unit:
            return unit
    if (
        share_rising(rows) < 0.99
        and (row_durations_h(rows.index, labels_end=False) < 0.9).mean() > 0.01
    ):
        raise source.error(
            f"column '{column}' has no unit, and rows less than an hour apart. Set load_file.unit "
            'to "kW" if they are mean power, or "kWh" if they are the energy of each interval.'
        )
    source.notes.append(Note(TableCode.LOAD_UNIT_ASSUMED))
    return next(unit for unit in POWER if unit.name == "kWh")


def _is_total(source: Source, column: str, rows: pd.Series, unit: Unit) -> bool:
    rising = share_rising(rows)
    if rising >= 0.99 and not unit.time_power:
        raise source.error(
            f"column '{column}' only rises, like a meter's running total, but is in {unit.name}. "
            f'If it is a total, set load_file.unit to "{unit.name}h".'
        )
    if 0.9 < rising < 0.99 and unit.time_power:
        raise source.error(
            f"column '{column}' nearly always rises, like a running total that starts again. "
            'Give the use in each interval; or, if it is mean power, set load_file.unit to "kW".'
        )
    return rising >= 0.99
