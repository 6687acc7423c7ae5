"""Put a file's rows on the site's clock."""

from datetime import tzinfo

import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.io.loads_and_prices.series_file import Source
from cosim.io.tables.numbers import MISSING_CODES
from cosim.io.timeseries.row_intervals import HOUR, usual_step
from cosim.io.timeseries.time_columns import time_columns
from cosim.io.timeseries.time_zones import find_zone, on_clock
from cosim.io.timeseries.timestamps import Stamps, read_stamps

_STEPS_MIN = (60, 30, 20, 15, 10, 5, 1)


def hourly_stamps(source: Source) -> Stamps:
    """The rows' times, an hour apart at most. A bare list of values has no columns of them."""
    table, options = source.table, source.options
    if not (roles := time_columns(table)):
        return Stamps(_bare_times(source), [], dated=False, label="start")
    stamps = read_stamps(table, roles, options.date_order, f"{source.section}.date_order")
    if (step := usual_step(stamps.times)) > HOUR:
        raise source.error(
            f"its times are {step / HOUR:g} hours apart. Give a row to each hour, or finer, "
            "with its date and time like 2024-01-31 13:00."
        )
    return stamps


def site_rows(source: Source, stamps: Stamps, column: str, site: tzinfo) -> pd.Series:
    """A column's values by their times in naive local standard time, sorted, one to a time."""
    rows = pd.Series(source.table.numbers(column), stamps.times)
    rows = rows.mask(rows.isin(MISSING_CODES))
    times, clock_known = _aware(source, stamps, site)
    groups = rows.groupby(times.tz_convert(site).tz_localize(None))
    differ = groups.nunique() > 1
    # Meters stamp the hour of a change of clocks in several ways, so a few rows may collide.
    if differ.mean() > (0.001 if clock_known else 0):
        raise source.table.error(
            int(stamps.times.duplicated().argmax()),
            "its time comes twice, and some such rows differ. Keep the rows of one meter or "
            "market; or, if the clock follows summer time, set "
            f'{source.section}.time_zone, like "Europe/Athens".',
        )
    if (groups.count() > 0).sum() < 2:
        raise source.error(f"column '{column}' has too few values. Is it the right one?")
    if differ.any():
        source.notes.append(Note(TableCode.DUPLICATE_TIMES_AVERAGED, first=differ.idxmax()))
    return groups.mean()


def ends_interval(source: Source, stamps: Stamps) -> bool:
    """Whether a row's time is the end of its interval."""
    if not stamps.columns:
        return False
    if source.options.time_label != "auto":
        return source.options.time_label == "end"
    label = stamps.label
    if label is None:
        times = stamps.times.sort_values()
        step = usual_step(times[:50])
        before, after = times[0] - step, times[-1] + usual_step(times[-50:])
        # Whole days that start a step late. With an offset, 01:00 may be another zone's midnight.
        late = before == before.normalize() and after != after.normalize()
        label = "end" if late and (step < HOUR or times.tz is None) else "start"
    if label == "end" or stamps.label is None:
        source.notes.append(
            Note(TableCode.TIME_LABEL_ASSUMED, label=label, option=f"{source.section}.time_label")
        )
    return label == "end"


def _aware(source: Source, stamps: Stamps, site: tzinfo) -> tuple[pd.DatetimeIndex, bool]:
    """The rows' times with their zone, and whether it is more than an assumption."""
    times, stated, option = stamps.times, source.options.time_zone, f"{source.section}.time_zone"
    if not stamps.columns:
        zone = find_zone(stated, option) if stated else None
        source.notes.append(Note(TableCode.YEAR_WITHOUT_TIMESTAMPS, zone=str(zone or "")))
        return times[0].tz_localize(zone or site) + (times - times[0]), True
    times, is_known = on_clock(times, stamps.heading, stated, option, source.notes)
    if times.tz is None and not is_known:
        source.notes.append(Note(TableCode.STANDARD_TIME_ASSUMED, option=option))
    return times if times.tz else times.tz_localize(site), is_known


def _bare_times(source: Source) -> pd.DatetimeIndex:
    """A year from 1 January, at the step that the number of rows implies."""
    count = len(source.table.rows)
    for year, days in ((2001, 365), (2004, 366)):
        for step in _STEPS_MIN:
            if count * step == days * 1440:
                return pd.date_range(f"{year}-01-01", periods=count, freq=f"{step}min")
    raise source.error(
        f"no column reads as dates and times, and its {count} rows aren't a year of hours (8760), "
        "half hours (17520) or quarter hours (35040). Give times like 2024-01-31 13:00."
    )
