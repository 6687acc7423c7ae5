"""The weather variables and their units, named as in pvlib."""

from types import MappingProxyType

NOMINAL_YEAR = 2017
"""The calendar of typical years. It is not a leap year, and starts on a Sunday, like an EPW."""

COLUMNS = MappingProxyType(
    {
        "temp_air": "°C",
        "temp_dew": "°C",
        "relative_humidity": "%",
        "pressure": "Pa",
        "ghi": "W/m²",
        "dni": "W/m²",
        "dhi": "W/m²",
        "infrared": "W/m²",
        "wind_speed": "m/s",
        "wind_direction": "°",
        "rain": "mm",
    }
)
"""The columns of `Weather.data`, with their units."""
IRRADIANCE = ["ghi", "dni", "dhi"]
