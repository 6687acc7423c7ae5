"""The weather variables."""

NOMINAL_YEAR = 2017
"""The calendar of typical years: not a leap year, and it starts on a Sunday, as EPWs do."""

COLUMNS = {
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
IRRADIANCE = ["ghi", "dni", "dhi"]
