"""From a record to checked weather: discard the impossible, fill gaps, derive the rest."""

from datetime import date

import numpy as np
import pandas as pd

from cosim.diagnostics import warnings_first
from cosim.io.timeseries.gap_filling import MAX_GAP_H, MAX_MISSING_SHARE, fill_gaps, run_lengths
from cosim.io.weather import hourly_rows
from cosim.io.weather.raw_weather import IRRADIANCE, Record
from cosim.io.weather.variables import COLUMNS
from cosim.notes import Caveat, coded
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
    notes = warnings_first(coded(record.notes))
    return Weather(record.site, data, record.synthetic, notes, EpwExtras(record.header, extra))


def _discard_impossible(record: Record) -> None:
    data = record.data = record.data.copy()
    # EnergyPlus doesn't use ghi, so some EPWs fill it with zeros or a code.
    has_parts = all(name in data and data[name].between(1, 1400).any() for name in ("dni", "dhi"))
    if has_parts and "ghi" in data and not data["ghi"].between(1, LIMITS["ghi"].high).any():
        data["ghi"] = np.nan
    if "temp_dew" in data and len(data) > _STUCK_H and (data["temp_dew"] == 0).all():
        record.notes.append("Discarded temp_dew, which was 0 in every row.")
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
            record.notes.append(
                (Caveat if wrong else str)(
                    f"Discarded {name} in {bad.sum()} of the rows as a missing-value code or "
                    f"impossible, like {values[bad][0]:g}.{' Check its unit.' * bool(wrong)}"
                )
            )
        values = np.where(bad, np.nan, values)
        if name in IRRADIANCE and (values < 0).any():
            record.notes.append(f"Set slightly negative {name} to 0.")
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
    record.note_hours("Discarded temp_air in {}, where it was stuck for days.", stuck)
    rise, fall = np.diff(values, prepend=np.nan), -np.diff(values, append=np.nan)
    spike = (rise * fall > 0) & (np.minimum(np.abs(rise), np.abs(fall)) > _SPIKE_K)
    record.note_hours("Discarded temp_air in {}, where it jumped and came straight back.", spike)
    values = np.where(stuck | spike, np.nan, values)
    missing = np.isnan(values)
    _require(record, "temp_air", missing, run_lengths(missing), len(values))
    # No month anywhere has been hotter; and under a winter's sun none comes near it.
    if (mean := np.nanmean(values)) > (28 if sun.ghi_extra.mean() < 200 else 43):
        raise record.error(
            f"temp_air averages {mean:.0f} °C, which is too hot for the place and season. "
            'If it is in Fahrenheit, set weather_file.units.temp_air = "F".'
        )
    record.note_hours(
        "Filled temp_air in {} from the hours and days around.", missing, weighty=True
    )
    record.data["temp_air"] = fill_gaps(values)


def _mend_global(record: Record, sun: Sun) -> None:
    ghi, dni, dhi = record.data[IRRADIANCE].to_numpy().T
    summed = np.isnan(ghi) & np.isfinite(dni + dhi)
    record.note_hours("Derived ghi from dni and dhi in {}.", summed)
    ghi = np.where(summed, dhi + dni * sun.height, ghi)

    lit = sun.ghi_extra > 50
    _refuse_impossible_sky(record, ghi, sun, lit & np.isfinite(ghi))
    # The "physically possible" limit of the Baseline Surface Radiation Network.
    bright = ~sun.dark & (ghi > 1.5 * sun.dni_extra * sun.height**1.2 + 100)
    at_night = sun.dark & (ghi > 10)
    if (ghi[bright].sum() + ghi[at_night].sum()) > 0.05 * np.nansum(ghi):
        count = (bright | at_night).sum()
        raise record.error(f"ghi is more than the sun can give in {count} hours. {_SKY_CURE}")
    record.note_hours("Set irradiance to 0 in {} of darkness.", at_night)
    record.note_hours("Discarded ghi in {} as more than the sun can give.", bright)
    ghi = np.where(bright, np.nan, ghi)
    # Published years have the odd such day. Keep it, so that their totals stay as published.
    unlit = np.repeat(np.nansum(ghi.reshape(-1, 24), axis=1) == 0, 24) & (ghi == 0)
    unlit &= np.repeat(sun.ghi_extra.reshape(-1, 24).sum(axis=1) > 2000, 24)
    ghi = np.where(run_lengths(unlit) > MAX_GAP_H, np.nan, ghi)
    record.note_hours(
        "Kept ghi at 0 through whole days, in {}; blank it to have it filled.", unlit, weighty=True
    )

    missing = np.isnan(ghi)
    gap = np.where(lit, run_lengths(missing | ~lit) * missing, 0)
    _require(record, "ghi", missing & lit, gap, int(lit.sum()))
    if missing.any():
        # Clearness, unlike irradiance, doesn't follow the sun through a gap.
        clearness = fill_gaps(np.where(lit, ghi, np.nan) / sun.ghi_extra.clip(min=1))
        ghi = np.where(missing, np.nan_to_num(clearness).clip(max=0.85) * sun.ghi_extra, ghi)
        record.note_hours(
            "Filled ghi in {} from the clearness around.", missing & lit, weighty=True
        )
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
    record.note_hours("Derived dni and dhi from ghi in {}, by the DIRINT model.", neither & lit)
    record.note_hours("Derived dni or dhi from the other two components in {}.", one & lit)
    if not resampled:
        record.note_hours("Changed dni or dhi in {}, where they didn't add up to ghi.", clash)
        record.note_hours("Set dni to 0 in {} of darkness.", sun.dark & (dni > 10))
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
    record.note_hours("Lowered dhi to ghi in {}.", ~redo & (dhi > ghi))


def _mend_humidity(record: Record) -> None:
    import pvlib

    air, dew, humidity = record.data[["temp_air", "temp_dew", "relative_humidity"]].to_numpy().T
    record.note_hours("Lowered relative_humidity to 100 % in {}.", humidity > 100)
    from_dew = pvlib.atmosphere.rh_from_tdew(air, dew)
    derived = np.isnan(humidity) & np.isfinite(dew)
    record.note_hours("Derived relative_humidity from the dew point in {}.", derived)
    record.data["relative_humidity"] = np.where(derived, from_dew, humidity).clip(1, 100)
    coolest = np.repeat(air.reshape(-1, 24).min(axis=1), 24)
    guess = pvlib.atmosphere.rh_from_tdew(air, coolest).clip(1, 100)
    humidity = _fill(record, "relative_humidity", guess, "a dew point at the day's lowest air")
    # EnergyPlus goes by the relative humidity, so that is the one to keep.
    wrong = (dew > air + 0.5) | (np.abs(from_dew - humidity) > 25)
    record.note_hours("Recomputed temp_dew in {}, where it contradicted the humidity.", wrong)
    record.note_hours("Derived temp_dew from the relative humidity in {}.", np.isnan(dew))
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
        record.note_hours("Derived infrared in {} from air, dew point and cloud.", missing)

    standard = pvlib.atmosphere.alt2pres(record.site.elevation_m)
    usual = data["pressure"].median() if data["pressure"].notna().any() else standard
    _fill(record, "pressure", usual, f"{usual:.0f} Pa")
    if len(data) > _STUCK_H and data["wind_speed"].max() == 0:
        record.notes.append("Discarded wind_speed, which was 0 in every row.")
        data["wind_speed"] = np.nan
    usual = data["wind_speed"].mean() if data["wind_speed"].notna().any() else 2.0
    _fill(record, "wind_speed", usual, f"{usual:.1f} m/s")

    # A direction can't be interpolated across north, and rain doesn't follow its neighbours.
    missing = data["wind_direction"].isna().to_numpy()
    how = "north" if missing.all() else "the last known one"
    record.note_hours(f"Took wind_direction as {how} in {{}}.", missing)
    data["wind_direction"] = data["wind_direction"].ffill().bfill().fillna(0.0)
    record.note_hours("Took rain as 0 in {} with no value.", data["rain"].isna().to_numpy())
    data["rain"] = data["rain"].fillna(0.0)


def _fill(record: Record, name: str, fallback: np.ndarray | float, described: str) -> np.ndarray:
    """Fill a field's gaps, and use `fallback` where they are too long."""
    values = record.data[name].to_numpy()
    filled = fill_gaps(values)
    left = np.isnan(filled)
    record.note_hours(
        f"Filled {name} in {{}} from the hours and days around.", np.isnan(values) & ~left
    )
    record.note_hours(
        f"Assumed {described} for {name} in {{}}.", left, weighty=name == "wind_speed"
    )
    record.data[name] = filled = np.where(left, fallback, filled)
    return filled
