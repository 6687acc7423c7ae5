"""Resample raw weather to whole hours, and trim it to whole days of at most a year."""

from datetime import date

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.io.timeseries.resampling import hourly_by_midpoint
from cosim.io.timeseries.row_intervals import (
    DAY,
    HOUR,
    YEAR,
    dominant_interval,
    logging_intervals_s,
)
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.variables import IRRADIANCE

_EDGE_HOURS = 6  # a first or last day that lacks more is dropped, not filled
_TOO_SHORT = "there is less than one whole day of weather."


def order_rows(raw: RawWeather) -> None:
    """Sort the rows by time, and drop exact duplicates. Conflicting duplicates are refused."""
    data = raw.data
    if data.index.hasnans:
        raw.notes.append(Note(WeatherCode.LEAP_DAY_DROPPED))
        data = data[data.index.notna()]
    if data.index.has_duplicates:
        repeated = data.reset_index().duplicated().to_numpy()
        data = data[~repeated]
        if data.index.has_duplicates:
            raise raw.error(
                f"two rows for {data.index[data.index.duplicated()][0]:%Y-%m-%d %H:%M} differ. "
                "Remove one; or, if the clock follows daylight saving, set "
                'weather_file.time_zone, like "Europe/Athens".'
            )
        raw.notes.append(Note(WeatherCode.DUPLICATE_ROWS_DROPPED, rows=repeated.sum()))
    raw.data = data.sort_index()


def choose_year(raw: RawWeather, first_day: date | None) -> None:
    """Keep a year at most, from `first_day` if it is given."""
    times = raw.data.index
    if len(times) < 2:
        raise raw.error(_TOO_SHORT)
    coverage = f"it covers {times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}"
    if first_day is not None:
        if not times[0].date() <= first_day < times[-1].date():
            raise raw.error(f"{coverage}, so weather_file.first_day can't be {first_day}.")
        start = pd.Timestamp(first_day)
        raw.data = raw.data[(times > start) & (times <= start + YEAR)]
    elif times[-1] > times[0] + YEAR + 31 * DAY:
        raise raw.error(
            f"{coverage}, and a run takes a year at most. Set weather_file.first_day, "
            f"like {times[0].ceil('D') if times[0].hour > 1 else times[0]:%Y-%m-%d}."
        )


def require_hourly(raw: RawWeather) -> None:
    """Refuse rows that are more than an hour apart."""
    if (step := dominant_interval(raw.data.index)) > HOUR:
        raise raw.error(
            f"its rows are {step / HOUR:g} hours apart. Weather must be hourly or finer."
        )


def to_hours(raw: RawWeather) -> None:
    """Resample to one row an hour, labelled by its start, with NaN where the file has none."""
    data = raw.data
    if len(data) < 2:
        raise raw.error(_TOO_SHORT)
    require_hourly(raw)
    step = dominant_interval(data.index)
    steps = pd.to_timedelta(logging_intervals_s(data.index).clip(max=3600), "s")
    if (steps == HOUR).all() and (data.index.to_series().diff() < HOUR / 2).sum() == 0:
        past_hour = (data.index - data.index.floor("h")).round("min").to_series().mode()[0]
        past_hour -= HOUR if past_hour >= HOUR / 2 else 0 * HOUR
        raw.lag_h += past_hour / HOUR
        if abs(past_hour) > HOUR / 12 and raw.lag_h:  # unless they are the hours' centres
            raw.notes.append(Note(WeatherCode.ROWS_ROUNDED_TO_HOURS))
        data = data.set_axis((data.index - past_hour).round("h") - HOUR)
        data = data[~data.index.duplicated()]
    else:
        data = _centre_irradiance(raw, steps, step)
        means = [*IRRADIANCE, "infrared", "wind_speed"]
        data = hourly_by_midpoint(data, steps, means, sums=["rain"])
        steps_min = [each.total_seconds() / 60 for each in steps.unique()[:5]]
        raw.notes.append(Note(WeatherCode.RESAMPLED_TO_HOURS, steps_min=steps_min))
    raw.data = data.asfreq("h")


def _centre_irradiance(
    raw: RawWeather, steps: pd.TimedeltaIndex, dominant_step: pd.Timedelta
) -> pd.DataFrame:
    """Interpolate sub-hourly irradiance onto intervals that line up with whole hours.

    At this time step, interpolating blurs less than shifting the hourly means would.
    """
    data = raw.data.copy()
    if HOUR % dominant_step:
        return data
    lengths_h = (steps / HOUR).to_numpy()
    midpoints_h = ((data.index - data.index[0].floor("D")) / HOUR).to_numpy() - lengths_h / 2
    aligned_h = (np.floor(midpoints_h / lengths_h + 1e-6) + 0.5) * lengths_h
    measured_h = midpoints_h + raw.lag_h * lengths_h / (dominant_step / HOUR)
    raw.lag_h = 0.0
    is_off = pd.Series(np.abs(aligned_h - measured_h)).groupby(lengths_h).median() > 1.001 / 60
    if is_off.any():
        for name in data.columns.intersection(IRRADIANCE):
            data[name] = np.interp(aligned_h, measured_h, data[name])
    return data


def to_whole_days(raw: RawWeather) -> None:
    """Make the hourly rows start and end at midnight, at most a year apart."""
    data = raw.data
    first, end = data.index[0], data.index[-1] + HOUR
    if end - first == (first + YEAR) - first + HOUR:
        # A year of instantaneous readings starts at midnight, which ends an hour of the year
        # before.
        data, first = data.iloc[1:], first + HOUR
    start = first.round("D")
    if first != start and end - first == (start + YEAR) - start:
        # A whole year in another time zone: the surplus hours at one end fill the other.
        shift = round((first - start) / HOUR)
        raw.data = data.iloc[np.roll(np.arange(len(data)), shift)].set_axis(
            data.index - shift * HOUR
        )
        raw.notes.append(Note(WeatherCode.YEAR_WRAPPED, hours=abs(shift)))
        return
    start = (first - _EDGE_HOURS * HOUR).ceil("D")
    # From 29 February, a year runs through the next 28 February.
    year_end = start + YEAR + (DAY if (start.month, start.day) == (2, 29) else 0 * DAY)
    stop = min((end + _EDGE_HOURS * HOUR).floor("D"), year_end)
    if stop <= start:
        raise raw.error(_TOO_SHORT)
    index = pd.date_range(start, stop - HOUR, freq="h")
    if dropped := int((~data.index.isin(index)).sum()):
        raw.notes.append(
            Note(WeatherCode.PARTIAL_DAYS_DROPPED, first=start, last=stop - DAY, hours=dropped)
        )
    raw.data = data.reindex(index)
