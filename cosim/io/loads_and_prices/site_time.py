"""Convert a load or price file's timestamps to the site's local standard time."""

from datetime import tzinfo

import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.io.loads_and_prices.series_file import SeriesFile
from cosim.io.tables.numbers import MISSING_CODES
from cosim.io.timeseries.row_intervals import HOUR, dominant_interval
from cosim.io.timeseries.time_columns import time_columns
from cosim.io.timeseries.time_zones import find_zone, resolve_time_zone
from cosim.io.timeseries.timestamps import Timestamps, read_timestamps

_STEPS_MIN = (60, 30, 20, 15, 10, 5, 1)


def read_series_timestamps(file: SeriesFile) -> Timestamps:
    """The rows' timestamps, at most an hour apart. A file without any is taken as one year."""
    table, options = file.table, file.options
    if not (roles := time_columns(table)):
        return Timestamps(_implied_times(file), [], dated=False, label="start")
    timestamps = read_timestamps(table, roles, options.date_order, f"{file.section}.date_order")
    if (step := dominant_interval(timestamps.times)) > HOUR:
        raise file.error(
            f"its times are {step / HOUR:g} hours apart. Give hourly or finer rows, each "
            "with a date and time like 2024-01-31 13:00."
        )
    return timestamps


def values_in_site_time(
    file: SeriesFile, timestamps: Timestamps, column: str, site_zone: tzinfo
) -> pd.Series:
    """A column's values, indexed by sorted, unique times in naive local standard time."""
    rows = pd.Series(file.table.numbers(column), timestamps.times)
    rows = rows.mask(rows.isin(MISSING_CODES))
    times, clock_known = _with_time_zone(file, timestamps, site_zone)
    groups = rows.groupby(times.tz_convert(site_zone).tz_localize(None))
    differ = groups.nunique() > 1
    # Meters label the hour of a daylight saving change in various ways, so a few rows may collide.
    if differ.mean() > (0.001 if clock_known else 0):
        raise file.table.error(
            int(timestamps.times.duplicated().argmax()),
            "this time occurs twice, and such rows have different values. Keep the rows of one "
            "meter or market; or, if the clock follows daylight saving time, set "
            f'{file.section}.time_zone, like "Europe/Athens".',
        )
    if (groups.count() > 0).sum() < 2:
        raise file.error(f"column '{column}' has too few values. Is it the right one?")
    if differ.any():
        file.notes.append(Note(TableCode.DUPLICATE_TIMES_AVERAGED, first=differ.idxmax()))
    return groups.mean()


def labels_interval_end(file: SeriesFile, timestamps: Timestamps) -> bool:
    """Whether a timestamp marks the end of its row's interval, and not its start."""
    if not timestamps.columns:
        return False
    if file.options.time_label != "auto":
        return file.options.time_label == "end"
    label = timestamps.label
    if label is None:
        times = timestamps.times.sort_values()
        step = dominant_interval(times[:50])
        before, after = times[0] - step, times[-1] + dominant_interval(times[-50:])
        # Whole days that start one step after midnight are labelled by their ends. But in an hourly
        # file with UTC offsets, 01:00 may be another zone's midnight.
        late = before == before.normalize() and after != after.normalize()
        label = "end" if late and (step < HOUR or times.tz is None) else "start"
    if label == "end" or timestamps.label is None:
        file.notes.append(
            Note(TableCode.TIME_LABEL_ASSUMED, label=label, option=f"{file.section}.time_label")
        )
    return label == "end"


def _with_time_zone(
    file: SeriesFile, timestamps: Timestamps, site_zone: tzinfo
) -> tuple[pd.DatetimeIndex, bool]:
    """The rows' times with their zone, and whether that zone is known rather than assumed."""
    times, stated, option = timestamps.times, file.options.time_zone, f"{file.section}.time_zone"
    if not timestamps.columns:
        zone = find_zone(stated, option) if stated else None
        file.notes.append(Note(TableCode.YEAR_WITHOUT_TIMESTAMPS, zone=str(zone or "")))
        return times[0].tz_localize(zone or site_zone) + (times - times[0]), True
    times, is_known = resolve_time_zone(times, timestamps.heading, stated, option, file.notes)
    if times.tz is None and not is_known:
        file.notes.append(Note(TableCode.STANDARD_TIME_ASSUMED, option=option))
    return times if times.tz else times.tz_localize(site_zone), is_known


def _implied_times(file: SeriesFile) -> pd.DatetimeIndex:
    """A year from 1 January, at the step that the number of rows implies."""
    count = len(file.table.rows)
    for year, days in ((2001, 365), (2004, 366)):
        for step in _STEPS_MIN:
            if count * step == days * 1440:
                return pd.date_range(f"{year}-01-01", periods=count, freq=f"{step}min")
    raise file.error(
        f"it has no column of dates and times, and its {count} rows aren't a year of hours (8760), "
        "half hours (17520) or quarter hours (35040). Give times like 2024-01-31 13:00."
    )
