"""Take a private, validated copy of a `Weather`, whose DataFrames its owner may edit at any time.

Recently seen content gives the same snapshot again. A snapshot is never edited or given to a user,
so it, and the `Timeline` and `Sky` that are made from it, can key a cache by their identity.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakSet

import numpy as np
import pandas as pd

from cosim.diagnostics import Note, warnings_first
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError, closest_name
from cosim.io.timeseries.time_zones import to_standard_time
from cosim.io.weather.variables import COLUMNS, IRRADIANCE
from cosim.weather.limits import CLOSURE_W_M2, DEW_POINT_EXCESS_K, HUMIDITY_MISMATCH_PCT, LIMITS
from cosim.weather.model import EpwExtras, Weather
from cosim.weather.sun import HourlySun

# Margins over the limits of quality control, whose results are rounded after it has applied them.
_ROUNDING_W_M2 = 1.0
_ROUNDING_K = 0.05
_ROUNDING_PCT = 1.0
_LEAP_DAY = 60  # of the year
_SNAPSHOTS: WeakSet[Weather] = WeakSet()
_RECENT: deque[tuple[Weather, Weather]] = deque(maxlen=8)
"""Pairs of a private copy and its snapshot, which may have more warnings. The newest is first."""


def snapshot(weather: Weather) -> Weather:
    """The weather as it is now, safe from later edits. Raises `InputError` if it can't be run."""
    if weather in _SNAPSHOTS:
        return weather
    # Comparing is much faster than copying or hashing, and a sweep repeats the same weather.
    if known := _recent_snapshot(weather):
        return known
    data = _copy_of_data(weather)
    header = {keyword: list(fields) for keyword, fields in weather.extras.header.items()}
    extras = EpwExtras(header, _copy_on_rows(weather.extras.hourly, data.index))
    notes = weather.notes
    if unused := list(_unused_column_notes(weather.data)):
        notes = warnings_first([*unused, *notes])
    loaded = weather.loaded_irradiance.copy()
    copy = replace(weather, data=data, notes=notes, extras=extras, loaded_irradiance=loaded)
    return _recent_snapshot(copy) or _new_snapshot(copy)


def _recent_snapshot(weather: Weather) -> Weather | None:
    return next(
        (validated for copy, validated in list(_RECENT) if _same_content(copy, weather)), None
    )


def _same_content(a: Weather, b: Weather) -> bool:
    return (
        (a.site, a.synthetic, a.notes, a.extras.header)
        == (b.site, b.synthetic, b.notes, b.extras.header)
        and a.data.equals(b.data)
        and a.extras.hourly.equals(b.extras.hourly)
        and a.loaded_irradiance.equals(b.loaded_irradiance)
    )


def _new_snapshot(copy: Weather) -> Weather:
    _require_whole_days(copy.data.index)
    _require_finite(copy.data)
    _require_non_negative(copy.data)
    warnings = [
        *_range_warnings(copy.data),
        *_closure_warnings(copy),
        *_humidity_warnings(copy.data),
    ]
    validated = replace(copy, notes=warnings_first([*warnings, *copy.notes])) if warnings else copy
    _SNAPSHOTS.add(validated)
    _RECENT.appendleft((copy, validated))
    return validated


def _copy_of_data(weather: Weather) -> pd.DataFrame:
    """`COLUMNS` as floats, in naive local standard time."""
    data, columns = weather.data, {}
    for name, unit in COLUMNS.items():
        if (count := list(data.columns).count(name)) != 1:
            problem = "more than one column" if count else "no column"
            raise InputError(f"weather.data has {problem} '{name}'. It needs one, in {unit}.")
        try:
            columns[name] = data[name].to_numpy(float, copy=True, na_value=np.nan)
        except (TypeError, ValueError):
            raise InputError(f"weather.data['{name}'] must hold numbers, in {unit}.") from None
    if not isinstance(times := data.index, pd.DatetimeIndex):
        raise InputError("weather.data needs a DatetimeIndex with the start of each hour.")
    if times.tz is not None:  # the same instants, on the site's clock
        times = to_standard_time(times, weather.site.utc_offset_h)
    return pd.DataFrame(columns, times.copy(deep=True))


def _unused_column_notes(data: pd.DataFrame) -> Iterator[Note]:
    """Assigning to a misspelt column adds a new one, and leaves the variable as it was."""
    for name in map(str, data.columns):
        if name in COLUMNS:
            continue
        if variable := closest_name(name, COLUMNS):
            yield Note(WeatherCode.WEATHER_COLUMN_MISSPELT, column=name, variable=variable)
        else:
            yield Note(WeatherCode.WEATHER_COLUMN_UNUSED, column=name)


def _copy_on_rows(hourly: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
    """The EPW's other variables on the rows of the data, which may have been cut or relabelled."""
    if hourly.empty:
        return hourly.copy()
    aligned = hourly.set_axis(times) if len(hourly) == len(times) else hourly.reindex(times)
    return aligned.astype(float).copy()


def _require_whole_days(times: pd.DatetimeIndex) -> None:
    """Only 29 February may be skipped. A typical year's months may be from different years."""
    days = times[::24].normalize()
    expected = days.repeat(24) + pd.to_timedelta(np.tile(np.arange(24), len(days)), "h")
    if times.empty or len(times) % 24 or not (times == expected).all():
        raise InputError(
            "weather.data must have a row for each hour of whole days, from 00:00 to 23:00 in "
            f"local standard time. Its {len(times):,} rows don't."
        )
    day_of_leap_year = days.day_of_year + (~days.is_leap_year & (days.month > 2))
    steps = np.diff(day_of_leap_year) % 366
    follows = (steps == 1) | ((steps == 2) & (day_of_leap_year[1:] == _LEAP_DAY + 1))
    if not follows.all():
        before, after = days[follows.argmin() :][:2]
        raise InputError(
            f"weather.data jumps from {before:%Y-%m-%d} to {after:%Y-%m-%d}. "
            "Its days must be consecutive."
        )
    if day_of_leap_year.has_duplicates:
        raise InputError(f"weather.data has {len(days)} days, and a run takes one year at most.")


def _require_finite(data: pd.DataFrame) -> None:
    for name in COLUMNS:
        if (missing := ~np.isfinite(data[name].to_numpy())).any():
            raise InputError(
                f"weather.data['{name}'] is NaN or infinite in {missing.sum():,} of its hours, "
                f"first at {data.index[missing.argmax()]:%Y-%m-%d %H:%M}. Fill them in."
            )


def _require_non_negative(data: pd.DataFrame) -> None:
    """Refuse the negative values for which the models have no solution, or a meaningless one."""
    for name in ("wind_speed", "infrared", "pressure", "rain"):
        if (negative := data[name].to_numpy() < 0).any():
            raise InputError(
                f"weather.data['{name}'] is negative in {negative.sum():,} of its hours, first at "
                f"{data.index[negative.argmax()]:%Y-%m-%d %H:%M}. It must be 0 or more."
            )


def _range_warnings(data: pd.DataFrame) -> Iterator[Note]:
    for name, (low, high, _) in LIMITS.items():
        if hours := int((~data[name].between(low, high)).sum()):
            yield Note(
                WeatherCode.WEATHER_OUT_OF_RANGE,
                variable=name,
                hours=hours,
                low=low,
                high=high,
                unit=COLUMNS[name],
            )


def _closure_warnings(weather: Weather) -> Iterator[Note]:
    """The array and EnergyPlus use only DNI and DHI, so an edit to GHI alone would be lost."""
    data = weather.data
    closure_w_m2 = (
        data["ghi"]
        - data["dhi"]
        - data["dni"] * HourlySun(weather.site, data.index).mean_cos_zenith
    )
    differs = closure_w_m2.abs() > CLOSURE_W_M2 + _ROUNDING_W_M2
    if not weather.loaded_irradiance.empty:
        # A file may be off by up to that limit, so a smaller edit shows only against the original.
        edited = (data[IRRADIANCE] - weather.loaded_irradiance.reindex(data.index)).abs()
        same_components = (edited["dni"] == 0) & (edited["dhi"] == 0) & (data["dhi"] > 0)
        differs |= same_components & (edited["ghi"] > _ROUNDING_W_M2)
    if hours := int(differs.sum()):
        yield Note(WeatherCode.GHI_DIFFERS_FROM_COMPONENTS, hours=hours)


def _humidity_warnings(data: pd.DataFrame) -> Iterator[Note]:
    """EnergyPlus uses the relative humidity and spray cooling the dew point, so they must agree."""
    import pvlib

    temp_air, temp_dew, humidity = data[["temp_air", "temp_dew", "relative_humidity"]].to_numpy().T
    with np.errstate(all="ignore"):  # An absurd temperature has its own warning.
        mismatch_pct = np.abs(pvlib.atmosphere.rh_from_tdew(temp_air, temp_dew) - humidity)
    contradictory = mismatch_pct > HUMIDITY_MISMATCH_PCT + _ROUNDING_PCT
    contradictory |= temp_dew > temp_air + DEW_POINT_EXCESS_K + _ROUNDING_K
    if hours := int(contradictory.sum()):
        yield Note(WeatherCode.DEW_POINT_CONTRADICTS_HUMIDITY, hours=hours)
