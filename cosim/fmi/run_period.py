"""The RunPeriod with which the IDF in an FMU runs a scenario's days, on its own weekdays.

EnergyPlusToFMU would replace the months and days, and keep the years. It can't cross New Year.
"""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta

from cosim.building.idf.editor import number
from cosim.errors import InputError
from cosim.weather.timeline import Timeline

_WEEKDAYS = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday")
_DEFAULT_YEAR = 2017  # that EnergyPlus assumes; it begins on a Sunday
Weekday = tuple[int, int, int]
"""A month and a day, and the weekday that they fall on. Monday is 0."""


@dataclass(frozen=True)
class RunPeriod:
    """The object's fields as they were written, in the order of EnergyPlus 9 and later."""

    fields: tuple[str, ...]
    has_years: bool
    """False before EnergyPlus 9."""

    @classmethod
    def read(cls, fields: list[str], has_years: bool) -> "RunPeriod":
        fields = fields + [""] * (11 - len(fields))
        if not has_years:  # and after the flags, it could ask for repeats
            fields = [*fields[:3], "", *fields[3:5], "", *fields[5:11]]
        return cls(tuple(fields), has_years)

    def year_of(self, month: int, day: int) -> int:
        """The year whose calendar the model has on that day."""
        defaults = 1, 1, 0, 12, 31, 0
        m0, d0, y0, m1, d1, y1 = (
            int(number(f, d)) for f, d in zip(self.fields[1:7], defaults, strict=True)
        )
        try:
            y0 = y0 or self._year_by_weekday(m0, d0)
            first, last = _date(y0, m0, d0), _date(y1 or y0 + ((m1, d1) < (m0, d0)), m1, d1)
        except ValueError as error:
            raise InputError(f"the RunPeriod of its IDF has no valid dates: {error}.") from None
        # A year with a lead-in has some days twice, and those at its end are the ones that count.
        middle, years = first + (last - first) / 2, (first.year, *range(first.year, last.year + 1))
        return min(years, key=lambda year: abs(_date(year, month, day) - middle))

    def _year_by_weekday(self, month: int, day: int) -> int:
        if (name := self.fields[7].lower()) not in _WEEKDAYS:
            return _DEFAULT_YEAR
        return next(
            year
            for year in range(_DEFAULT_YEAR, 0, -1)
            if not calendar.isleap(year) and _weekday_name(_date(year, month, day)) == name
        )

    def between(self, first: date, last: date) -> list[str]:
        """The object for other days. It goes on a little, as the FMU gives no last outputs."""
        # EnergyPlus loses a day on the way into or out of a leap year.
        leaps = any(calendar.isleap(d.year) for d in (first, last + timedelta(1)))
        last += timedelta(2 if leaps else 1)
        numbers = [first.month, first.day, first.year, last.month, last.day, last.year]
        if not self.has_years:
            if (last - first).days >= 365:
                raise InputError(
                    "before EnergyPlus 9, a run with its lead-in must be under a year."
                )
            del numbers[2::3]
        name, flags = self.fields[0], self.fields[8:]
        return ["RunPeriod", name, *map(str, numbers), _weekday_name(first).title(), *flags]


def dated(timeline: Timeline, weekday: Weekday, near_year: int) -> list[date]:
    """The timeline's days in years that have this weekday, and a 29 February only if it has."""
    start = timeline.days[timeline.lead_in_days]
    leap = {day.year: False for day in timeline.days}
    leap |= {day.year: True for day in timeline.days if (day.month, day.day) == (2, 29)}

    def fits(shift: int) -> bool:
        year, month = start.year + shift, weekday[0]
        day = min(weekday[1], calendar.monthrange(year, month)[1])
        same_leaps = all(calendar.isleap(y + shift) == is_leap for y, is_leap in leap.items())
        return same_leaps and calendar.weekday(year, month, day) == weekday[2]

    nearest_first = (near_year - start.year + s for s in sorted(range(-40, 41), key=abs))
    if (shift := next(filter(fits, nearest_first), None)) is None:
        raise InputError("no calendar has the run's days. Shorten simulation.lead_in_days.")
    return [day.replace(year=day.year + shift) for day in timeline.days]


def weekday_in(year: int, day: date) -> Weekday:
    """That day of the month, with its weekday in another year."""
    return day.month, day.day, _date(year, day.month, day.day).weekday()


def _date(year: int, month: int, day: int) -> date:
    """29 February is 1 March in a year that lacks it."""
    return date(year, month, 1) + timedelta(day - 1)


def _weekday_name(day: date) -> str:
    return _WEEKDAYS[day.isoweekday() % 7]
