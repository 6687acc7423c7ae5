"""The typical and extreme weeks of a year, which an EPW's header lists for sizing."""

from dataclasses import replace

import numpy as np

from cosim.weather.model import Weather

KEYWORD = "TYPICAL/EXTREME PERIODS"
SEASONS = ("Summer", "Autumn", "Winter", "Spring")


def with_sizing_periods(year: Weather) -> Weather:
    """A whole year with its typical and extreme weeks, derived if its EPW header has none."""
    if year.extras.header.get(KEYWORD, ["0"])[0].strip() not in ("0", ""):
        return year
    weeks = year.data["temp_air"].resample("D").mean().rolling(7).mean().shift(-6).dropna()
    summer_month = 6 if year.site.latitude >= 0 else 12
    season = (np.array([day.month for day in weeks.index]) - summer_month) % 12 // 3
    chosen = [("Summer", "Max", weeks.idxmax()), ("Winter", "Min", weeks.idxmin())]
    for position, name in enumerate(SEASONS):
        season_weeks = weeks[season == position]
        chosen.append((name, "Average", (season_weeks - season_weeks.mean()).abs().idxmin()))
    fields = [str(len(chosen))]
    for name, nearest, first in chosen:
        days = (f"{day.month}/{day.day}" for day in (first, first + np.timedelta64(6, "D")))
        kind = "Typical" if nearest == "Average" else "Extreme"
        fields += [f"{name} - Week Nearest {nearest} Temperature For Period", kind, *days]
    return replace(year, extras=replace(year.extras, header=year.extras.header | {KEYWORD: fields}))
