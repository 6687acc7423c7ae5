"""Write the RunPeriod with which an FMU's IDF simulates a scenario's days, on its own weekdays.

By itself, EnergyPlusToFMU would replace the months and days but keep the years, which moves the
weekdays. It also can't cross New Year.
"""

import calendar
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple, Self

from cosim.building.idf.editor import to_number
from cosim.errors import InputError

_WEEKDAY_NAMES = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday")
_DEFAULT_YEAR = 2017  # EnergyPlus assumes this year, which begins on a Sunday.
_DEFAULT_DATE_FIELDS = (1, 1, 0, 12, 31, 0)  # month, day and year of the beginning and the end


class WeekdayOfDate(NamedTuple):
    """A day of the year, and the weekday that it falls on. Monday is 0."""

    month: int
    day: int
    weekday: int


@dataclass(frozen=True)
class FmuRunPeriod:
    """The RunPeriod object of the IDF in an FMU."""

    fields: tuple[str, ...]
    """The fields as they were written, but in the order of EnergyPlus 9 and later."""
    has_years: bool
    """False before EnergyPlus 9."""

    @classmethod
    def from_fields(cls, fields: list[str], has_years: bool) -> Self:
        """Read the object's fields, beginning with its name."""
        fields = fields + [""] * (11 - len(fields))
        if not has_years:  # Insert blank years, and drop the fields that repeat the period.
            fields = [*fields[:3], "", *fields[3:5], "", *fields[5:11]]
        return cls(tuple(fields), has_years)

    def year_of(self, month: int, day: int) -> int:
        """The year whose calendar the model follows on that day."""
        begin_month, begin_day, begin_year, end_month, end_day, end_year = (
            int(to_number(field, default))
            for field, default in zip(self.fields[1:7], _DEFAULT_DATE_FIELDS, strict=True)
        )
        try:
            begin_year = begin_year or self._year_from_weekday(begin_month, begin_day)
            if not end_year:
                crosses_new_year = (end_month, end_day) < (begin_month, begin_day)
                end_year = begin_year + 1 if crosses_new_year else begin_year
            first = _date(begin_year, begin_month, begin_day)
            last = _date(end_year, end_month, end_day)
        except ValueError as error:
            raise InputError(f"the RunPeriod in the FMU has no valid dates: {error}.") from None
        # A year with a lead-in has some days twice. The ones that count are those at its end,
        # which are nearer to its middle.
        middle = first + (last - first) / 2
        years = (first.year, *range(first.year, last.year + 1))
        return min(years, key=lambda year: abs(_date(year, month, day) - middle))

    def idf_object(self, first: date, last: date) -> list[str]:
        """A RunPeriod with this one's name and options, which covers the days `first` to `last`.

        It ends a day later, because the FMU gives no outputs for its last time step.
        """
        # EnergyPlus loses one more day on the way into or out of a leap year.
        has_leap_year = any(calendar.isleap(day.year) for day in (first, last + timedelta(1)))
        last += timedelta(2 if has_leap_year else 1)
        if self.has_years:
            dates = [first.month, first.day, first.year, last.month, last.day, last.year]
        elif (last - first).days < 365:
            dates = [first.month, first.day, last.month, last.day]
        else:
            raise InputError("before EnergyPlus 9, a run with its lead-in must be under a year.")
        name, options = self.fields[0], self.fields[8:]
        return ["RunPeriod", name, *map(str, dates), _weekday_name(first).title(), *options]

    def _year_from_weekday(self, month: int, day: int) -> int:
        """The latest common year, up to the default, in which that day has the stated weekday."""
        weekday_name = self.fields[7].lower()
        if weekday_name not in _WEEKDAY_NAMES:
            return _DEFAULT_YEAR
        return next(
            year
            for year in range(_DEFAULT_YEAR, 0, -1)
            if not calendar.isleap(year) and _weekday_name(_date(year, month, day)) == weekday_name
        )


def weekday_in_year(year: int, day: date) -> WeekdayOfDate:
    """The month and day of `day`, with the weekday that they have in `year`."""
    return WeekdayOfDate(day.month, day.day, _date(year, day.month, day.day).weekday())


def _date(year: int, month: int, day: int) -> date:
    """Like `date`, but 29 February becomes 1 March in a common year."""
    return date(year, month, 1) + timedelta(day - 1)


def _weekday_name(day: date) -> str:
    return _WEEKDAY_NAMES[day.isoweekday() % 7]
