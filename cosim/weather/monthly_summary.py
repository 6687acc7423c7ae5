"""Monthly totals and means, for inspecting a weather file."""

import pandas as pd

from cosim.weather.model import Weather


def monthly_summary(weather: Weather) -> pd.DataFrame:
    """A row for each month and a last one, "All". Each column's name has its unit."""
    data = weather.data
    months = dict(iter(data.groupby(data.index.month_name().str[:3], sort=False)))
    return pd.DataFrame({name: _figures(rows) for name, rows in (months | {"All": data}).items()}).T


def _figures(data: pd.DataFrame) -> dict[str, float]:
    return {
        "ghi kWh/m²": data["ghi"].sum() / 1000,
        "dni kWh/m²": data["dni"].sum() / 1000,
        "dhi kWh/m²": data["dhi"].sum() / 1000,
        "mean °C": data["temp_air"].mean(),
        "min °C": data["temp_air"].min(),
        "max °C": data["temp_air"].max(),
        "RH %": data["relative_humidity"].mean(),
        "wind m/s": data["wind_speed"].mean(),
        "rain mm": data["rain"].sum(),
    }
