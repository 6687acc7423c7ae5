"""From a record to checked weather: discard the impossible, fill gaps, derive the rest."""

from datetime import date

import numpy as np
import pandas as pd

from cosim.diagnostics import Note, warnings_first
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.io.timeseries.gap_filling import MAX_GAP_H, MAX_MISSING_SHARE, fill_gaps
from cosim.io.timeseries.runs import run_lengths
from cosim.io.weather import hourly_rows
from cosim.io.weather.raw_weather import Record
from cosim.io.weather.variables import COLUMNS, IRRADIANCE
from cosim.weather import estimates
from cosim.weather.clock_alignment import align_with_sun
from cosim.weather.limits import CLOSURE_W_M2, LIMITS
from cosim.weather.model import EpwExtras, Weather
from cosim.weather.plausibility import doubts
from cosim.weather.sun import Sun

_STUCK_H = 48
_SPIKE_K = 15
_SKY_CURE = (
    "It must be horizontal, in W/m². Check weather_file.latitude (south is negative) and units."
)
_DIM_CURE = "If it is in another unit, like kW/m2 or MJ/m2, set weather_file.units.ghi."
_CURE = "Check the column and its unit (weather_file.columns and units), or get another file."


def check(record: Record, first_day: date | None = None) -> Weather:
    """Run every check and repair, in order. Raises `InputError` for what can't be mended."""
    hourly_rows.order_rows(record)
    stated_start = record.data.index[:1].floor("D")
    hourly_rows.choose_year(record, first_day)
    _discard_impossible(record)
    hourly_rows.to_hours(record)
    resampled = align_with_sun(record)
    hourly_rows.to_whole_days(record)
    if first_day or (len(record.data) < 8760 and not record.data.index[:1].equals(stated_start)):
        record.header.pop("DATA PERIODS", None)  # its weekday is that of another date

    extra = record.data.drop(columns=list(COLUMNS), errors="ignore").rename_axis("time")
    record.data = record.data.reindex(columns=list(COLUMNS)).rename_axis("time")
    sun = Sun(record.site, record.data.index)
    given = record.data.copy()
    _mend_temperature(record, sun)
    _mend_global(record, sun)
    _mend_components(record, sun, resampled)
    _mend_humidity(record)
    _mend_others(record, sun, extra.get("opaque_sky_cover"))
    record.notes += doubts(record.site, given, sun)

    # Rounded here and nowhere else, so that the array gets what the engine reads.
    data = record.data.round({name: limits.decimals for name, limits in LIMITS.items()}) + 0.0
    notes = warnings_first(record.notes)
    return Weather(record.site, data, record.synthetic, notes, EpwExtras(record.header, extra))


def _discard_impossible(record: Record) -> None:
    data = record.data = record.data.copy()
    # EnergyPlus doesn't use ghi, so some EPWs fill it with zeros or a code.
    has_parts = all(name in data and data[name].between(1, 1400).any() for name in ("dni", "dhi"))
    if has_parts and "ghi" in data and not data["ghi"].between(1, LIMITS["ghi"].high).any():
        data["ghi"] = np.nan
    if "temp_dew" in data and len(data) > _STUCK_H and (data["temp_dew"] == 0).all():
        record.notes.append(Note(WeatherCode.CONSTANT_ZERO_DISCARDED, variable="temp_dew"))
        data["temp_dew"] = np.nan
    for name in data.columns.intersection(list(LIMITS)):
        values = data[name].to_numpy()
        low, high, _ = LIMITS[name]
        if name == "wind_speed":  # a sensor's offset in a calm
            values = np.where(values > -0.2, values.clip(min=0), values)
        bad = (values < low) | (values > high)
        if name == "pressure" and (good := values[~bad & np.isfinite(values)]).size:
            bad |= np.abs(values / np.median(good) - 1) > 0.15  # beyond any storm
        if bad.any():
            found = f"like {values[bad][0]:g}, outside {low} to {high} {COLUMNS[name]}"
            if name in ("temp_air", "ghi") and bad.mean() > MAX_MISSING_SHARE:
                raise record.error(f"{name} is impossible in {bad.sum()} rows, {found}. {_CURE}")
            # One value throughout is a code; many are a field in the wrong unit.
            wrong = bad.mean() > 0.05 and len(np.unique(values[bad])) > 3
            code = (
                WeatherCode.MANY_IMPOSSIBLE_VALUES
                if wrong
                else WeatherCode.IMPOSSIBLE_VALUES_DISCARDED
            )
            record.notes.append(Note(code, variable=name, rows=bad.sum(), example=values[bad][0]))
        values = np.where(bad, np.nan, values)
        if name in IRRADIANCE and (values < 0).any():
            record.notes.append(Note(WeatherCode.NEGATIVE_IRRADIANCE_ZEROED, variable=name))
            values = values.clip(min=0)
        data[name] = values


def _require(record: Record, name: str, missing: np.ndarray, gap: np.ndarray, of: int) -> None:
    """Refuse a field that nothing can stand in for, if too much of it is missing."""
    if missing.sum() >= of > 0:
        raise record.error(f"there is no usable {name}. {_CURE}")
    if gap.max() > MAX_GAP_H:
        start = record.data.index[int(gap.argmax())]
        raise record.error(
            f"{name} is missing for {gap.max()} hours from {start:%d %b %Y %H:%M}, and only gaps "
            f"of up to {MAX_GAP_H // 24} days are filled. Fill it, or keep the rows on one side."
        )
    if missing.sum() > MAX_MISSING_SHARE * of:
        raise record.error(
            f"{name} is missing in {missing.sum()} of {of} hours, and at most "
            f"{MAX_MISSING_SHARE:.0%} are filled. Get a fuller record."
        )


def _mend_temperature(record: Record, sun: Sun) -> None:
    values = record.data["temp_air"].to_numpy()
    if np.isfinite(values).any() and np.nanmin(values) == np.nanmax(values):
        raise record.error(
            f"the air temperature (temp_air) is {np.nanmin(values):g} °C in every row, so the "
            "file holds no real temperatures. Get one that does."
        )
    stuck = run_lengths(np.diff(values, prepend=np.nan) == 0) >= _STUCK_H
    stuck |= np.roll(stuck, -1)  # and the value that it stuck at
    record.note_hours(WeatherCode.STUCK_TEMPERATURE_DISCARDED, stuck)
    rise, fall = np.diff(values, prepend=np.nan), -np.diff(values, append=np.nan)
    spike = (rise * fall > 0) & (np.minimum(np.abs(rise), np.abs(fall)) > _SPIKE_K)
    record.note_hours(WeatherCode.TEMPERATURE_SPIKE_DISCARDED, spike)
    values = np.where(stuck | spike, np.nan, values)
    missing = np.isnan(values)
    _require(record, "temp_air", missing, run_lengths(missing), len(values))
    # No month anywhere has been hotter; and under a winter's sun none comes near it.
    if (mean := np.nanmean(values)) > (28 if sun.ghi_extra.mean() < 200 else 43):
        raise record.error(
            f"temp_air averages {mean:.0f} °C, which is too hot for the place and season. "
            'If it is in Fahrenheit, set weather_file.units.temp_air = "F".'
        )
    _note_filled(record, "temp_air", missing)
    record.data["temp_air"] = fill_gaps(values)


def _mend_global(record: Record, sun: Sun) -> None:
    ghi, dni, dhi = record.data[IRRADIANCE].to_numpy().T
    summed = np.isnan(ghi) & np.isfinite(dni + dhi)
    record.note_hours(WeatherCode.GHI_FROM_COMPONENTS, summed)
    ghi = np.where(summed, dhi + dni * sun.height, ghi)

    lit = sun.ghi_extra > 50
    _refuse_impossible_sky(record, ghi, sun, lit & np.isfinite(ghi))
    # The "physically possible" limit of the Baseline Surface Radiation Network.
    bright = ~sun.dark & (ghi > 1.5 * sun.dni_extra * sun.height**1.2 + 100)
    at_night = sun.dark & (ghi > 10)
    if (ghi[bright].sum() + ghi[at_night].sum()) > 0.05 * np.nansum(ghi):
        count = (bright | at_night).sum()
        raise record.error(f"ghi is more than the sun can give in {count} hours. {_SKY_CURE}")
    record.note_hours(WeatherCode.NIGHT_IRRADIANCE_ZEROED, at_night, variable="ghi")
    record.note_hours(WeatherCode.EXCESSIVE_GHI_DISCARDED, bright)
    ghi = np.where(bright, np.nan, ghi)
    # Published years have the odd such day. Keep it, so that their totals stay as published.
    unlit = np.repeat(np.nansum(ghi.reshape(-1, 24), axis=1) == 0, 24) & (ghi == 0)
    unlit &= np.repeat(sun.ghi_extra.reshape(-1, 24).sum(axis=1) > 2000, 24)
    ghi = np.where(run_lengths(unlit) > MAX_GAP_H, np.nan, ghi)
    code = (
        WeatherCode.MANY_DAYS_WITHOUT_GHI
        if _is_significant(unlit)
        else WeatherCode.DAYS_WITHOUT_GHI
    )
    record.note_hours(code, unlit)

    missing = np.isnan(ghi)
    gap = np.where(lit, run_lengths(missing | ~lit) * missing, 0)
    _require(record, "ghi", missing & lit, gap, int(lit.sum()))
    if missing.any():
        # Clearness, unlike irradiance, doesn't follow the sun through a gap.
        clearness = fill_gaps(np.where(lit, ghi, np.nan) / sun.ghi_extra.clip(min=1))
        ghi = np.where(missing, np.nan_to_num(clearness).clip(max=0.85) * sun.ghi_extra, ghi)
        _note_filled(record, "ghi", missing & lit)
        record.data.loc[missing, ["dni", "dhi"]] = np.nan
    record.data["ghi"] = np.where(sun.dark, 0, ghi)


def _refuse_impossible_sky(record: Record, ghi: np.ndarray, sun: Sun, known: np.ndarray) -> None:
    """A wrong unit shows in the whole record, and a wrong hemisphere in its brightest month."""
    if known.sum() < 6:
        return
    hourly = pd.DataFrame({"ghi": ghi, "extra": sun.ghi_extra})[known]
    months = hourly.groupby(record.data.index.month[known])
    sums = months.sum()[months.size() > 100]
    whole = hourly["ghi"].sum() / hourly["extra"].sum()
    for clearness in (whole, *(sums["ghi"] / sums["extra"]).nlargest(1)):
        if not 0.02 < clearness < 0.9:
            cure = _DIM_CURE if clearness <= 0.02 else _SKY_CURE
            raise record.error(
                f"ghi comes to {clearness:.1%} of the sunlight above the atmosphere at latitude "
                f"{record.site.latitude:g}, which no sky gives. {cure}"
            )


def _mend_components(record: Record, sun: Sun, resampled: bool) -> None:
    import pvlib

    ghi, dni, dhi = record.data[IRRADIANCE].to_numpy().T
    lit = ghi > 0
    # Zeros stand in for "not measured": there is no daylight without diffuse light.
    if not np.nansum(dni) > 0 and np.nansum(dhi) < 0.9 * ghi.sum():
        dni = np.full_like(dni, np.nan)
    no_diffuse = (dhi == 0) & (ghi - np.nan_to_num(dni) * sun.height > CLOSURE_W_M2)
    dni, dhi = np.where(no_diffuse & (dni == 0), np.nan, dni), np.where(no_diffuse, np.nan, dhi)

    neither = np.isnan(dni) & np.isnan(dhi)
    one = np.isnan(dni) ^ np.isnan(dhi)
    clash = np.abs(ghi - dhi - dni * sun.height) > CLOSURE_W_M2
    record.note_hours(WeatherCode.COMPONENTS_FROM_GHI, neither & lit)
    record.note_hours(WeatherCode.COMPONENT_FROM_CLOSURE, one & lit)
    if not resampled:
        record.note_hours(WeatherCode.COMPONENTS_RECOMPUTED, clash)
        record.note_hours(
            WeatherCode.NIGHT_IRRADIANCE_ZEROED, sun.dark & (dni > 10), variable="dni"
        )
    # The misfit goes to dni, but not under a low sun, where it would be multiplied.
    from_dni = np.isnan(dhi) | (clash & (sun.height < 0.3) & (not resampled))
    diffuse = np.where(from_dni, (ghi - dni * sun.height).clip(min=0), dhi)
    if neither.any():
        pressure = pvlib.atmosphere.alt2pres(record.site.elevation_m)
        diffuse = np.where(neither, estimates.dirint_diffuse(ghi, pressure, sun), diffuse)
    redo = neither | one | clash | sun.dark | resampled
    new_dni, new_dhi = estimates.close_components(ghi, diffuse, sun)
    record.data["dni"] = np.where(redo, new_dni, dni)
    record.data["dhi"] = np.minimum(np.where(redo, new_dhi, dhi), ghi)
    record.note_hours(WeatherCode.DHI_CAPPED, ~redo & (dhi > ghi))


def _mend_humidity(record: Record) -> None:
    import pvlib

    air, dew, humidity = record.data[["temp_air", "temp_dew", "relative_humidity"]].to_numpy().T
    record.note_hours(WeatherCode.HUMIDITY_CAPPED, humidity > 100)
    from_dew = pvlib.atmosphere.rh_from_tdew(air, dew)
    derived = np.isnan(humidity) & np.isfinite(dew)
    record.note_hours(WeatherCode.HUMIDITY_FROM_DEW_POINT, derived)
    record.data["relative_humidity"] = np.where(derived, from_dew, humidity).clip(1, 100)
    coolest = np.repeat(air.reshape(-1, 24).min(axis=1), 24)
    guess = pvlib.atmosphere.rh_from_tdew(air, coolest).clip(1, 100)
    record.note_hours(WeatherCode.HUMIDITY_ASSUMED, _fill(record, "relative_humidity", guess))
    humidity = record.data["relative_humidity"].to_numpy()
    # EnergyPlus goes by the relative humidity, so that is the one to keep.
    wrong = (dew > air + 0.5) | (np.abs(from_dew - humidity) > 25)
    record.note_hours(WeatherCode.DEW_POINT_RECOMPUTED, wrong)
    record.note_hours(WeatherCode.DEW_POINT_FROM_HUMIDITY, np.isnan(dew))
    new_dew = pvlib.atmosphere.tdew_from_rh(air, humidity).clip(*LIMITS["temp_dew"][:2])
    record.data["temp_dew"] = np.where(wrong | np.isnan(dew), new_dew, dew)


def _mend_others(record: Record, sun: Sun, cloud: pd.Series | None) -> None:
    import pvlib

    data = record.data
    if (missing := data["infrared"].isna().to_numpy()).any():
        cover = estimates.cloud_cover(data["ghi"].to_numpy(), sun)
        if cloud is not None:
            cover = np.where(cloud.between(0, 10), cloud, cover)
        air, dew = data[["temp_air", "temp_dew"]].to_numpy().T
        estimate = estimates.clark_allen_infrared(air, dew, cover).clip(*LIMITS["infrared"][:2])
        data["infrared"] = np.where(missing, estimate, data["infrared"])
        record.note_hours(WeatherCode.INFRARED_ESTIMATED, missing)

    standard = pvlib.atmosphere.alt2pres(record.site.elevation_m)
    usual = data["pressure"].median() if data["pressure"].notna().any() else standard
    record.note_hours(
        WeatherCode.PRESSURE_ASSUMED, _fill(record, "pressure", usual), pressure_pa=usual
    )
    if len(data) > _STUCK_H and data["wind_speed"].max() == 0:
        record.notes.append(Note(WeatherCode.CONSTANT_ZERO_DISCARDED, variable="wind_speed"))
        data["wind_speed"] = np.nan
    usual = data["wind_speed"].mean() if data["wind_speed"].notna().any() else 2.0
    assumed = _fill(record, "wind_speed", usual)
    code = (
        WeatherCode.WIND_SPEED_OFTEN_ASSUMED
        if _is_significant(assumed)
        else WeatherCode.WIND_SPEED_ASSUMED
    )
    record.note_hours(code, assumed, speed_m_s=usual)

    # A direction can't be interpolated across north, and rain doesn't follow its neighbours.
    missing = data["wind_direction"].isna().to_numpy()
    record.note_hours(WeatherCode.WIND_DIRECTION_ASSUMED, missing, is_absent=missing.all())
    data["wind_direction"] = data["wind_direction"].ffill().bfill().fillna(0.0)
    record.note_hours(WeatherCode.RAIN_ASSUMED_ZERO, data["rain"].isna().to_numpy())
    data["rain"] = data["rain"].fillna(0.0)


def _fill(record: Record, name: str, fallback: np.ndarray | float) -> np.ndarray:
    """Interpolate a variable's gaps. Returns the mask of the long ones, which get `fallback`."""
    values = record.data[name].to_numpy()
    filled = fill_gaps(values)
    unfilled = np.isnan(filled)
    record.note_hours(WeatherCode.GAPS_FILLED, np.isnan(values) & ~unfilled, variable=name)
    record.data[name] = np.where(unfilled, fallback, filled)
    return unfilled


def _note_filled(record: Record, name: str, filled: np.ndarray) -> None:
    code = WeatherCode.MANY_GAPS_FILLED if _is_significant(filled) else WeatherCode.GAPS_FILLED
    record.note_hours(code, filled, variable=name)


def _is_significant(repaired: np.ndarray) -> bool:
    """Whether over 5 % of the hours were repaired, which can change the results."""
    return bool(repaired.sum() > len(repaired) / 20)
