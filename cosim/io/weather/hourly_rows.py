"""Put a record's rows on whole hours, and its hours on whole days."""

from datetime import date

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.io.timeseries.resampling import hourly_by_midpoint
from cosim.io.timeseries.row_intervals import DAY, HOUR, YEAR, row_steps_s, usual_step
from cosim.io.weather.raw_weather import Record
from cosim.io.weather.variables import IRRADIANCE

_EDGE_HOURS = 6  # a first or last day that lacks more is dropped, not filled


def order_rows(record: Record) -> None:
    """Sort the rows, and drop those that only repeat another."""
    data = record.data
    if data.index.hasnans:
        record.notes.append(Note(WeatherCode.LEAP_DAY_DROPPED))
        data = data[data.index.notna()]
    if data.index.has_duplicates:
        repeated = data.reset_index().duplicated().to_numpy()
        data = data[~repeated]
        if data.index.has_duplicates:
            raise record.error(
                f"two rows for {data.index[data.index.duplicated()][0]:%Y-%m-%d %H:%M} differ. "
                "Remove one; or, if the clock follows daylight saving, set "
                'weather_file.time_zone, like "Europe/Athens".'
            )
        record.notes.append(Note(WeatherCode.DUPLICATE_ROWS_DROPPED, rows=repeated.sum()))
    record.data = data.sort_index()


def choose_year(record: Record, first_day: date | None) -> None:
    """Keep a year at most, from `first_day` if it is given."""
    times = record.data.index
    if len(times) < 2:
        raise record.error("there is less than one whole day of weather.")
    covers = f"it covers {times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}"
    if first_day is not None:
        if not times[0].date() <= first_day < times[-1].date():
            raise record.error(f"{covers}, so weather_file.first_day can't be {first_day}.")
        start = pd.Timestamp(first_day)
        record.data = record.data[(times > start) & (times <= start + YEAR)]
    elif times[-1] > times[0] + YEAR + 31 * DAY:
        raise record.error(
            f"{covers}, and a run takes a year at most. Set weather_file.first_day, "
            f"like {times[0].ceil('D') if times[0].hour > 1 else times[0]:%Y-%m-%d}."
        )


def require_hourly(record: Record) -> None:
    if (step := usual_step(record.data.index)) > HOUR:
        raise record.error(
            f"its rows are {step / HOUR:g} hours apart. Weather must be hourly or finer."
        )


def to_hours(record: Record) -> None:
    """One row for every hour, labelled by its start; NaN where the file has none."""
    data = record.data
    if len(data) < 2:
        raise record.error("there is less than one whole day of weather.")
    require_hourly(record)
    step = usual_step(data.index)
    steps = pd.to_timedelta(row_steps_s(data.index).clip(max=3600), "s")
    if (steps == HOUR).all() and (data.index.to_series().diff() < HOUR / 2).sum() == 0:
        late = (data.index - data.index.floor("h")).round("min").to_series().mode()[0]
        late -= HOUR if late >= HOUR / 2 else 0 * HOUR
        record.lag_h += late / HOUR
        if abs(late) > HOUR / 12 and record.lag_h:  # unless they are the hours' centres
            record.notes.append(Note(WeatherCode.ROWS_ROUNDED_TO_HOURS))
        data = data.set_axis((data.index - late).round("h") - HOUR)
        data = data[~data.index.duplicated()]
    else:
        data = _centre_irradiance(record, steps, step)
        means = [*IRRADIANCE, "infrared", "wind_speed"]
        data = hourly_by_midpoint(data, steps, means, sums=["rain"])
        steps_min = [each.total_seconds() / 60 for each in steps.unique()[:5]]
        record.notes.append(Note(WeatherCode.RESAMPLED_TO_HOURS, steps_min=steps_min))
    record.data = data.asfreq("h")


def _centre_irradiance(
    record: Record, steps: pd.TimedeltaIndex, usual: pd.Timedelta
) -> pd.DataFrame:
    """Rows of under an hour, with irradiance for the steps that make up whole hours.

    At this step a line between readings blurs less than moving their hourly means would.
    """
    data = record.data.copy()
    if HOUR % usual:
        return data
    lengths = (steps / HOUR).to_numpy()
    middles = ((data.index - data.index[0].floor("D")) / HOUR).to_numpy() - lengths / 2
    wanted = (np.floor(middles / lengths + 1e-6) + 0.5) * lengths
    measured = middles + record.lag_h * lengths / (usual / HOUR)
    record.lag_h = 0.0
    is_off = pd.Series(np.abs(wanted - measured)).groupby(lengths).median() > 1.001 / 60
    if is_off.any():
        for name in data.columns.intersection(IRRADIANCE):
            data[name] = np.interp(wanted, measured, data[name])
    return data


def to_whole_days(record: Record) -> None:
    """Start and end at midnight, a year apart at most."""
    data = record.data
    first, end = data.index[0], data.index[-1] + HOUR
    if end - first == (first + YEAR) - first + HOUR:
        # A year of instants starts with one at midnight, which ends an hour of the year before.
        data, first = data.iloc[1:], first + HOUR
    start = first.round("D")
    if first != start and end - first == (start + YEAR) - start:
        # A whole year on another clock: the hours that stick out at one end fill the other.
        shift = round((first - start) / HOUR)
        record.data = data.iloc[np.roll(np.arange(len(data)), shift)].set_axis(
            data.index - shift * HOUR
        )
        record.notes.append(Note(WeatherCode.YEAR_WRAPPED, hours=abs(shift)))
        return
    start = (first - _EDGE_HOURS * HOUR).ceil("D")
    # From 29 February, a year runs through the next 28 February.
    year_end = start + YEAR + (DAY if (start.month, start.day) == (2, 29) else 0 * DAY)
    stop = min((end + _EDGE_HOURS * HOUR).floor("D"), year_end)
    if stop <= start:
        raise record.error("there is less than one whole day of weather.")
    index = pd.date_range(start, stop - HOUR, freq="h")
    if dropped := int((~data.index.isin(index)).sum()):
        record.notes.append(
            Note(WeatherCode.PARTIAL_DAYS_DROPPED, first=start, last=stop - DAY, hours=dropped)
        )
    record.data = data.reindex(index)
