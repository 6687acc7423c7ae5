"""Quality control of raw weather: discard impossible values, fill gaps, and derive the rest."""

from datetime import date

import numpy as np
import pandas as pd

from cosim.diagnostics import Note, warnings_first
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.io.timeseries.gap_filling import MAX_GAP_H, MAX_MISSING_SHARE, fill_gaps
from cosim.io.timeseries.run_lengths import run_lengths
from cosim.io.weather import hourly_rows
from cosim.io.weather.raw_weather import RawWeather
from cosim.io.weather.variables import COLUMNS, IRRADIANCE
from cosim.weather import derived_variables
from cosim.weather.clock_alignment import align_with_sun
from cosim.weather.limits import CLOSURE_W_M2, DEW_POINT_EXCESS_K, HUMIDITY_MISMATCH_PCT, LIMITS
from cosim.weather.model import EpwExtras, Weather
from cosim.weather.plausibility import plausibility_warnings
from cosim.weather.sun import HourlySun

_STUCK_H = 48
_SPIKE_K = 15
_SITE_REMEDY = (
    "It must be horizontal irradiance in W/m². "
    "Check weather_file.latitude (south is negative) and weather_file.units."
)
_UNIT_REMEDY = "If it is in another unit, like kW/m2 or MJ/m2, set weather_file.units.ghi."
_COLUMN_REMEDY = (
    "Check the column and its unit (weather_file.columns and units), or get another file."
)


def run_quality_control(raw: RawWeather, first_day: date | None = None) -> Weather:
    """Run every check and repair, editing `raw`. Raises `InputError` for what can't be repaired.

    `first_day` chooses the year in a file that is longer than one.
    """
    hourly_rows.order_rows(raw)
    stated_start = raw.data.index[:1].floor("D")
    hourly_rows.choose_year(raw, first_day)
    _discard_impossible(raw)
    hourly_rows.to_hours(raw)
    resampled = align_with_sun(raw)
    hourly_rows.to_whole_days(raw)
    if first_day or (len(raw.data) < 8760 and not raw.data.index[:1].equals(stated_start)):
        raw.header.pop("DATA PERIODS", None)  # its weekday is that of another date

    epw_extras = raw.data.drop(columns=list(COLUMNS), errors="ignore").rename_axis("time")
    raw.data = raw.data.reindex(columns=list(COLUMNS)).rename_axis("time")
    sun = HourlySun(raw.site, raw.data.index)
    unrepaired = raw.data.copy()
    _repair_temperature(raw, sun)
    _repair_ghi(raw, sun)
    _repair_components(raw, sun, resampled)
    _repair_humidity(raw)
    _repair_other_variables(raw, sun, epw_extras.get("opaque_sky_cover"))
    raw.notes += plausibility_warnings(raw.site, unrepaired, sun)

    # Rounded only here, so that the array gets exactly the values that EnergyPlus reads.
    data = raw.data.round({name: limits.decimals for name, limits in LIMITS.items()}) + 0.0
    notes = warnings_first(raw.notes)
    extras = EpwExtras(raw.header, epw_extras)
    return Weather(raw.site, data, raw.synthetic, notes, extras, data[IRRADIANCE].copy())


def _discard_impossible(raw: RawWeather) -> None:
    data = raw.data = raw.data.copy()
    # EnergyPlus doesn't use ghi, so some EPWs fill it with zeros or a code.
    has_components = all(
        name in data and data[name].between(1, 1400).any() for name in ("dni", "dhi")
    )
    if has_components and "ghi" in data and not data["ghi"].between(1, LIMITS["ghi"].high).any():
        data["ghi"] = np.nan
    if "temp_dew" in data and len(data) > _STUCK_H and (data["temp_dew"] == 0).all():
        raw.notes.append(Note(WeatherCode.CONSTANT_ZERO_DISCARDED, variable="temp_dew"))
        data["temp_dew"] = np.nan
    for name in data.columns.intersection(list(LIMITS)):
        values = data[name].to_numpy()
        low, high, _ = LIMITS[name]
        if name == "wind_speed":  # a sensor's offset in a calm
            values = np.where(values > -0.2, values.clip(min=0), values)
        impossible = (values < low) | (values > high)
        if name == "pressure" and (possible := values[~impossible & np.isfinite(values)]).size:
            impossible |= np.abs(values / np.median(possible) - 1) > 0.15  # beyond any storm
        if impossible.any():
            example = f"like {values[impossible][0]:g}, outside {low} to {high} {COLUMNS[name]}"
            if name in ("temp_air", "ghi") and impossible.mean() > MAX_MISSING_SHARE:
                raise raw.error(
                    f"{name} is impossible in {impossible.sum()} rows, {example}. {_COLUMN_REMEDY}"
                )
            # A single repeated value is a missing-value code. Many different ones suggest a wrong
            # unit.
            suggests_wrong_unit = (
                impossible.mean() > 0.05 and len(np.unique(values[impossible])) > 3
            )
            code = (
                WeatherCode.MANY_IMPOSSIBLE_VALUES
                if suggests_wrong_unit
                else WeatherCode.IMPOSSIBLE_VALUES_DISCARDED
            )
            raw.notes.append(
                Note(code, variable=name, rows=impossible.sum(), example=values[impossible][0])
            )
        values = np.where(impossible, np.nan, values)
        if name in IRRADIANCE and (values < 0).any():
            raw.notes.append(Note(WeatherCode.NEGATIVE_IRRADIANCE_ZEROED, variable=name))
            values = values.clip(min=0)
        data[name] = values


def _refuse_large_gaps(
    raw: RawWeather, name: str, missing: np.ndarray, gap: np.ndarray, total_hours: int
) -> None:
    """Refuse an essential variable with too long a gap, or with too many hours missing."""
    if missing.sum() >= total_hours > 0:
        raise raw.error(f"there is no usable {name}. {_COLUMN_REMEDY}")
    if gap.max() > MAX_GAP_H:
        start = raw.data.index[int(gap.argmax())]
        raise raw.error(
            f"{name} is missing for {gap.max()} hours from {start:%d %b %Y %H:%M}, and only gaps "
            f"of up to {MAX_GAP_H // 24} days are filled. Fill the gap, or keep only the rows "
            "before or after it."
        )
    if missing.sum() > MAX_MISSING_SHARE * total_hours:
        raise raw.error(
            f"{name} is missing in {missing.sum()} of {total_hours} hours, and at most "
            f"{MAX_MISSING_SHARE:.0%} are filled. Use a more complete record."
        )


def _repair_temperature(raw: RawWeather, sun: HourlySun) -> None:
    values = raw.data["temp_air"].to_numpy()
    if np.isfinite(values).any() and np.nanmin(values) == np.nanmax(values):
        raise raw.error(
            f"the air temperature (temp_air) is {np.nanmin(values):g} °C in every row, so the "
            "file holds no real temperatures. Get one that does."
        )
    stuck = run_lengths(np.diff(values, prepend=np.nan) == 0) >= _STUCK_H
    stuck |= np.roll(stuck, -1)  # and the value that it stuck at
    raw.note_hours(WeatherCode.STUCK_TEMPERATURE_DISCARDED, stuck)
    rise, fall = np.diff(values, prepend=np.nan), -np.diff(values, append=np.nan)
    spike = (rise * fall > 0) & (np.minimum(np.abs(rise), np.abs(fall)) > _SPIKE_K)
    raw.note_hours(WeatherCode.TEMPERATURE_SPIKE_DISCARDED, spike)
    values = np.where(stuck | spike, np.nan, values)
    missing = np.isnan(values)
    _refuse_large_gaps(raw, "temp_air", missing, run_lengths(missing), len(values))
    # No month on record has been hotter than 43 °C, and no winter comes near 28 °C.
    if (mean := np.nanmean(values)) > (28 if sun.ghi_extra.mean() < 200 else 43):
        raise raw.error(
            f"temp_air averages {mean:.0f} °C, which is too hot for the place and season. "
            'If it is in Fahrenheit, set weather_file.units.temp_air = "F".'
        )
    _note_filled(raw, "temp_air", missing)
    raw.data["temp_air"] = fill_gaps(values)


def _repair_ghi(raw: RawWeather, sun: HourlySun) -> None:
    ghi, dni, dhi = raw.data[IRRADIANCE].to_numpy().T
    summed = np.isnan(ghi) & np.isfinite(dni + dhi)
    raw.note_hours(WeatherCode.GHI_FROM_COMPONENTS, summed)
    ghi = np.where(summed, dhi + dni * sun.mean_cos_zenith, ghi)

    daytime = sun.ghi_extra > 50
    _refuse_impossible_clearness(raw, ghi, sun, daytime & np.isfinite(ghi))
    # The "physically possible" limit of the Baseline Surface Radiation Network.
    too_bright = ~sun.is_night & (ghi > 1.5 * sun.dni_extra * sun.mean_cos_zenith**1.2 + 100)
    at_night = sun.is_night & (ghi > 10)
    if (ghi[too_bright].sum() + ghi[at_night].sum()) > 0.05 * np.nansum(ghi):
        count = (too_bright | at_night).sum()
        raise raw.error(f"ghi is impossibly high in {count} hours. {_SITE_REMEDY}")
    raw.note_hours(WeatherCode.NIGHT_IRRADIANCE_ZEROED, at_night, variable="ghi")
    raw.note_hours(WeatherCode.EXCESSIVE_GHI_DISCARDED, too_bright)
    ghi = np.where(too_bright, np.nan, ghi)
    # Published years have an occasional day without irradiance. Keep it, so their totals hold.
    sunless = np.repeat(np.nansum(ghi.reshape(-1, 24), axis=1) == 0, 24) & (ghi == 0)
    sunless &= np.repeat(sun.ghi_extra.reshape(-1, 24).sum(axis=1) > 2000, 24)
    ghi = np.where(run_lengths(sunless) > MAX_GAP_H, np.nan, ghi)
    code = (
        WeatherCode.MANY_DAYS_WITHOUT_GHI
        if _is_significant(sunless)
        else WeatherCode.DAYS_WITHOUT_GHI
    )
    raw.note_hours(code, sunless)

    missing = np.isnan(ghi)
    gap = np.where(daytime, run_lengths(missing | ~daytime) * missing, 0)
    _refuse_large_gaps(raw, "ghi", missing & daytime, gap, int(daytime.sum()))
    if missing.any():
        # Interpolate the clearness index, which unlike irradiance doesn't follow the sun's path.
        clearness = fill_gaps(np.where(daytime, ghi, np.nan) / sun.ghi_extra.clip(min=1))
        ghi = np.where(missing, np.nan_to_num(clearness).clip(max=0.85) * sun.ghi_extra, ghi)
        _note_filled(raw, "ghi", missing & daytime)
        raw.data.loc[missing, ["dni", "dhi"]] = np.nan
    raw.data["ghi"] = np.where(sun.is_night, 0, ghi)


def _refuse_impossible_clearness(
    raw: RawWeather, ghi: np.ndarray, sun: HourlySun, known: np.ndarray
) -> None:
    """Refuse an impossible clearness index.

    A wrong unit shows in the whole period, and a wrong hemisphere in the brightest month.
    """
    if known.sum() < 6:
        return
    hourly = pd.DataFrame({"ghi": ghi, "extra": sun.ghi_extra})[known]
    months = hourly.groupby(raw.data.index.month[known])
    sums = months.sum()[months.size() > 100]
    overall = hourly["ghi"].sum() / hourly["extra"].sum()
    for clearness in (overall, *(sums["ghi"] / sums["extra"]).nlargest(1)):
        if not 0.02 < clearness < 0.9:
            remedy = _UNIT_REMEDY if clearness <= 0.02 else _SITE_REMEDY
            raise raw.error(
                f"ghi comes to {clearness:.1%} of the extraterrestrial irradiation at latitude "
                f"{raw.site.latitude:g}, which is impossible. {remedy}"
            )


def _repair_components(raw: RawWeather, sun: HourlySun, resampled: bool) -> None:
    """Make DNI and DHI consistent with GHI, deriving them where they are missing."""
    import pvlib

    ghi, dni, dhi = raw.data[IRRADIANCE].to_numpy().T
    daytime = ghi > 0
    # Zeros here mean "not measured": there is no daylight without diffuse irradiance.
    if not np.nansum(dni) > 0 and np.nansum(dhi) < 0.9 * ghi.sum():
        dni = np.full_like(dni, np.nan)
    no_diffuse = (dhi == 0) & (ghi - np.nan_to_num(dni) * sun.mean_cos_zenith > CLOSURE_W_M2)
    dni, dhi = np.where(no_diffuse & (dni == 0), np.nan, dni), np.where(no_diffuse, np.nan, dhi)

    both_missing = np.isnan(dni) & np.isnan(dhi)
    one_missing = np.isnan(dni) ^ np.isnan(dhi)
    inconsistent = np.abs(ghi - dhi - dni * sun.mean_cos_zenith) > CLOSURE_W_M2
    raw.note_hours(WeatherCode.COMPONENTS_FROM_GHI, both_missing & daytime)
    raw.note_hours(WeatherCode.COMPONENT_FROM_CLOSURE, one_missing & daytime)
    if not resampled:
        raw.note_hours(WeatherCode.COMPONENTS_RECOMPUTED, inconsistent)
        raw.note_hours(
            WeatherCode.NIGHT_IRRADIANCE_ZEROED, sun.is_night & (dni > 10), variable="dni"
        )
    # DNI absorbs the closure error, except at a low sun, where that would amplify it.
    from_dni = np.isnan(dhi) | (inconsistent & (sun.mean_cos_zenith < 0.3) & (not resampled))
    diffuse = np.where(from_dni, (ghi - dni * sun.mean_cos_zenith).clip(min=0), dhi)
    if both_missing.any():
        pressure = pvlib.atmosphere.alt2pres(raw.site.elevation_m)
        diffuse = np.where(
            both_missing, derived_variables.dirint_diffuse(ghi, pressure, sun), diffuse
        )
    recompute = both_missing | one_missing | inconsistent | sun.is_night | resampled
    new_dni, new_dhi = derived_variables.consistent_dni_dhi(ghi, diffuse, sun)
    raw.data["dni"] = np.where(recompute, new_dni, dni)
    raw.data["dhi"] = np.minimum(np.where(recompute, new_dhi, dhi), ghi)
    raw.note_hours(WeatherCode.DHI_CAPPED, ~recompute & (dhi > ghi))


def _repair_humidity(raw: RawWeather) -> None:
    import pvlib

    temp_air, temp_dew, humidity = (
        raw.data[["temp_air", "temp_dew", "relative_humidity"]].to_numpy().T
    )
    raw.note_hours(WeatherCode.HUMIDITY_CAPPED, humidity > 100)
    from_dew = pvlib.atmosphere.rh_from_tdew(temp_air, temp_dew)
    derived = np.isnan(humidity) & np.isfinite(temp_dew)
    raw.note_hours(WeatherCode.HUMIDITY_FROM_DEW_POINT, derived)
    raw.data["relative_humidity"] = np.where(derived, from_dew, humidity).clip(1, 100)
    daily_minimum = np.repeat(temp_air.reshape(-1, 24).min(axis=1), 24)
    guess = pvlib.atmosphere.rh_from_tdew(temp_air, daily_minimum).clip(1, 100)
    raw.note_hours(WeatherCode.HUMIDITY_ASSUMED, _fill(raw, "relative_humidity", guess))
    humidity = raw.data["relative_humidity"].to_numpy()
    # EnergyPlus uses the relative humidity, so the dew point gives way.
    contradictory = (temp_dew > temp_air + DEW_POINT_EXCESS_K) | (
        np.abs(from_dew - humidity) > HUMIDITY_MISMATCH_PCT
    )
    raw.note_hours(WeatherCode.DEW_POINT_RECOMPUTED, contradictory)
    raw.note_hours(WeatherCode.DEW_POINT_FROM_HUMIDITY, np.isnan(temp_dew))
    new_dew = pvlib.atmosphere.tdew_from_rh(temp_air, humidity).clip(*LIMITS["temp_dew"][:2])
    raw.data["temp_dew"] = np.where(contradictory | np.isnan(temp_dew), new_dew, temp_dew)


def _repair_other_variables(raw: RawWeather, sun: HourlySun, cloud: pd.Series | None) -> None:
    import pvlib

    data = raw.data
    if (missing := data["infrared"].isna().to_numpy()).any():
        cover = derived_variables.opaque_sky_cover(data["ghi"].to_numpy(), sun)
        if cloud is not None:
            cover = np.where(cloud.between(0, 10), cloud, cover)
        air, dew = data[["temp_air", "temp_dew"]].to_numpy().T
        estimate = derived_variables.clark_allen_infrared(air, dew, cover).clip(
            *LIMITS["infrared"][:2]
        )
        data["infrared"] = np.where(missing, estimate, data["infrared"])
        raw.note_hours(WeatherCode.INFRARED_ESTIMATED, missing)

    standard = pvlib.atmosphere.alt2pres(raw.site.elevation_m)
    typical = data["pressure"].median() if data["pressure"].notna().any() else standard
    raw.note_hours(
        WeatherCode.PRESSURE_ASSUMED, _fill(raw, "pressure", typical), pressure_pa=typical
    )
    if len(data) > _STUCK_H and data["wind_speed"].max() == 0:
        raw.notes.append(Note(WeatherCode.CONSTANT_ZERO_DISCARDED, variable="wind_speed"))
        data["wind_speed"] = np.nan
    typical = data["wind_speed"].mean() if data["wind_speed"].notna().any() else 2.0
    assumed = _fill(raw, "wind_speed", typical)
    code = (
        WeatherCode.WIND_SPEED_OFTEN_ASSUMED
        if _is_significant(assumed)
        else WeatherCode.WIND_SPEED_ASSUMED
    )
    raw.note_hours(code, assumed, speed_m_s=typical)

    # A direction can't be interpolated across north, and rain doesn't follow its neighbours.
    missing = data["wind_direction"].isna().to_numpy()
    raw.note_hours(WeatherCode.WIND_DIRECTION_ASSUMED, missing, is_absent=missing.all())
    data["wind_direction"] = data["wind_direction"].ffill().bfill().fillna(0.0)
    raw.note_hours(WeatherCode.RAIN_ASSUMED_ZERO, data["rain"].isna().to_numpy())
    data["rain"] = data["rain"].fillna(0.0)


def _fill(raw: RawWeather, name: str, fallback: np.ndarray | float) -> np.ndarray:
    """Interpolate a variable's gaps. Returns the mask of the long ones, which get `fallback`."""
    values = raw.data[name].to_numpy()
    filled = fill_gaps(values)
    unfilled = np.isnan(filled)
    raw.note_hours(WeatherCode.GAPS_FILLED, np.isnan(values) & ~unfilled, variable=name)
    raw.data[name] = np.where(unfilled, fallback, filled)
    return unfilled


def _note_filled(raw: RawWeather, name: str, filled: np.ndarray) -> None:
    code = WeatherCode.MANY_GAPS_FILLED if _is_significant(filled) else WeatherCode.GAPS_FILLED
    raw.note_hours(code, filled, variable=name)


def _is_significant(repaired: np.ndarray) -> bool:
    """Whether over 5 % of the hours were repaired, which can change the results."""
    return bool(repaired.sum() > len(repaired) / 20)
