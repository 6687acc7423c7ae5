"""Choose the years of a RunPeriod, so that its days fall on the weekdays that a model expects."""

import calendar
from datetime import date

from cosim.errors import InputError
from cosim.weather.timeline import Timeline

_MAX_YEAR_SHIFT = 40


def shift_to_matching_years(
    timeline: Timeline, weekday_of_date: tuple[int, int, int], near_year: int
) -> list[date]:
    """Move the timeline's days to the years nearest `near_year` that have the right calendar.

    In those years a month and day fall on a weekday, all three given by `weekday_of_date`, and
    there is a 29 February only where the timeline has one. The latter matters because EnergyPlus
    loses a day of a period that touches a leap year but not its 29 February.
    """
    month, day_of_month, weekday = weekday_of_date
    start = timeline.days[timeline.lead_in_days]
    years = {day.year for day in timeline.days}
    leap_years = {day.year for day in timeline.days if (day.month, day.day) == (2, 29)}
    for distance in sorted(range(-_MAX_YEAR_SHIFT, _MAX_YEAR_SHIFT + 1), key=abs):
        start_year = near_year + distance
        shift = start_year - start.year
        valid_day = min(day_of_month, calendar.monthrange(start_year, month)[1])
        leap_years_match = all(calendar.isleap(y + shift) == (y in leap_years) for y in years)
        if leap_years_match and calendar.weekday(start_year, month, valid_day) == weekday:
            return [day.replace(year=day.year + shift) for day in timeline.days]
    raise InputError("no calendar has the run's days. Shorten simulation.lead_in_days.")
