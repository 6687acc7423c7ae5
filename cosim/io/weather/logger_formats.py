"""The conventions of Campbell, Davis and FLUXNET files that their headings don't state."""

from dataclasses import replace

import numpy as np

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.io.headings import words
from cosim.io.tables.table import TextTable
from cosim.io.timeseries.quantity_reader import QuantityReader

# FLUXNET's name and unit for each field. Its "_F" is for filled gaps, and not for Fahrenheit.
_FLUXNET = {
    "temp_air": ("TA", "°C"),
    "ghi": ("SW_IN", "W/m2"),
    "infrared": ("LW_IN", "W/m2"),
    "pressure": ("PA", "kPa"),
    "wind_speed": ("WS", "m/s"),
    "rain": ("P", "mm per row"),
}
_PER_MPH = {"mph": 1.0, "km/h": 1.609344, "m/s": 0.44704, "knots": 0.868976}


def fluxnet_columns(table: TextTable) -> dict[str, tuple[str, str]]:
    """The column and unit of each field, if the table is FLUXNET's or AmeriFlux's."""
    is_filled = table.find("SW_IN_F", "SW_IN_PI_F", "SW_IN_F_MDS")
    if not (is_filled or (table.find("TIMESTAMP_START") and table.find("SW_IN"))):
        return {}
    found = {
        key: (table.find(f"{name}_F", f"{name}_PI_F", f"{name}_F_MDS", name), unit)
        for key, (name, unit) in _FLUXNET.items()
    }
    return {key: (name, unit) for key, (name, unit) in found.items() if name}


def labels_interval_end(table: TextTable) -> bool:
    """Whether the table is from a logger whose timestamps mark the end of each interval."""
    return _is_davis(table) or any(row[:1] == ["TOA5"] for row in table.titles)


def with_davis_units(reader: QuantityReader) -> QuantityReader:
    """Infer a Davis WeatherLink export's units from its values. Other tables are unchanged.

    It exports in the console's display units, without naming them.
    """
    if not _is_davis(reader.table):
        return reader
    values = {key: _finite(reader, key) for key in ("temp_air", "wind_speed", "rain")}
    is_fahrenheit, is_sure = _is_fahrenheit(reader)
    units = dict.fromkeys(["temp_air", "temp_dew"], "°F" if is_fahrenheit else "°C")
    guessed = [] if is_sure else ["temp_air"]

    # The console counts in whole miles an hour, and rain in 0.01 in, 0.1 mm or 0.2 mm.
    speeds = np.unique(values["wind_speed"][values["wind_speed"] > 0])
    fitting_units = [
        unit
        for unit, size in _PER_MPH.items()
        if speeds.size and np.abs(speeds - np.round(speeds / size) * size).max() < 0.0501
    ]
    default_unit = "mph" if is_fahrenheit else "km/h"
    units["wind_speed"] = (
        default_unit if default_unit in fitting_units or not fitting_units else fitting_units[0]
    )
    if len(fitting_units) != 1 and speeds.size > 0:
        guessed.append("wind_speed")
    rain_depths = values["rain"][values["rain"] > 0]
    units["rain"] = "in" if rain_depths.size and rain_depths.min() < 0.095 else "mm"
    if is_fahrenheit and units["rain"] == "mm" and rain_depths.size:
        units["rain"] = "in"
        guessed.append("rain")
    if 690 < np.median(_finite(reader, "sea_level_pressure")) < 820:
        units["sea_level_pressure"] = "mmHg"

    units = {k: unit for k, unit in units.items() if k in reader.columns and not reader.unit(k)}
    reader.notes += [
        Note(
            WeatherCode.LOGGER_UNIT_GUESSED,
            variable=key,
            unit=units[key],
            option=reader.unit_option.format(key),
        )
        for key in guessed
        if key in units
    ]
    return replace(reader, stated_units={**reader.stated_units, **units})


def _is_davis(table: TextTable) -> bool:
    names = set(map(words.key, table.names))
    return "tempout" in names and bool(names & {"hitemp", "outhum"})


def _is_fahrenheit(reader: QuantityReader) -> tuple[bool, bool]:
    """Whether the temperatures are in °F, and whether that is certain.

    The dew point and the humidity agree in only one of the two units.
    """
    import pvlib

    keys = ("temp_air", "temp_dew", "relative_humidity")
    if all(key in reader.columns for key in keys):
        temp_air, temp_dew, humidity = (reader.table.values(reader.columns[key]) for key in keys)
        unsaturated = (humidity < 90) & (np.abs(temp_air) < 140) & (np.abs(temp_dew) < 140)
        if unsaturated.any():
            misfits = [
                np.median(np.abs(pvlib.atmosphere.rh_from_tdew(*pair) - humidity[unsaturated]))
                for pair in (
                    (temp_air[unsaturated], temp_dew[unsaturated]),
                    ((temp_air[unsaturated] - 32) / 1.8, (temp_dew[unsaturated] - 32) / 1.8),
                )
            ]
            return bool(misfits[1] < misfits[0]), bool(min(misfits) < 2)
    if np.percentile(_finite(reader, "temp_air"), 95) > 55:
        return True, True
    return bool(20 < np.median(_finite(reader, "sea_level_pressure")) < 33), False


def _finite(reader: QuantityReader, key: str) -> np.ndarray:
    """A variable's finite values, or a single 0 if it has none."""
    values = reader.table.values(reader.columns[key]) if key in reader.columns else np.zeros(1)
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
