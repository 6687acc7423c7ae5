"""The sections of a scenario that shape the electricity bill."""

import re
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, model_validator

from cosim.catalog.ranges import MAY_RANGE, Price
from cosim.catalog.schema import NonNegative, Table

_DAYS = {"all": range(7), "weekdays": range(5), "weekends": range(5, 7)}
_DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_SPAN = re.compile(r"\s*(\d{1,2})(?::00)?\s*[-–]\s*(\d{1,2})(?::00)?\s*")


class Period(Table):
    """Hours of the year that have their own price."""

    model_config = ConfigDict(title="tariff.periods")

    name: str = ""
    per_kwh: Price
    export_per_kwh: Price | None = None
    hours: str = "0-24"
    days: str = "all"
    months: str = "1-12"

    @property
    def hours_of_day(self) -> set[int]:
        """The span 22-6 starts at 22:00 and ends at 06:00."""
        found: set[int] = set()
        for part in self.hours.split(","):
            span = _SPAN.fullmatch(part)
            if not span or span[1] == span[2] or max(int(span[1]), int(span[2])) > 24:
                raise ValueError('hours must be whole hours, like "8-20" or "2-5, 22-24"')
            start, end = int(span[1]), int(span[2])
            found |= {hour % 24 for hour in range(start, end + 24 * (end < start))}
        return found

    @property
    def weekdays(self) -> set[int]:
        """Monday is 0."""
        if (days := self.days.strip().lower()) in _DAYS:
            return set(_DAYS[days])
        return _places(days, _DAY_NAMES, 'days must be "weekdays", "weekends" or like "mon-sat"')

    @property
    def month_numbers(self) -> set[int]:
        names = tuple(map(str, range(1, 13)))
        return {at + 1 for at in _places(self.months, names, 'months must be like "11-3, 7"')}

    @model_validator(mode="after")
    def _readable(self) -> Self:
        _ = self.hours_of_day, self.weekdays, self.month_numbers
        return self


def _places(text: str, names: tuple[str, ...], problem: str) -> set[int]:
    """The positions in a ring of names that spans such as "fri-mon, wed" cover."""
    found: set[int] = set()
    for part in text.split(","):
        ends = [end.strip().lstrip("0")[:3] for end in re.split("[-–]", part)]
        if len(ends) > 2 or not set(ends) <= set(names):
            raise ValueError(problem)
        first, last = names.index(ends[0]), names.index(ends[-1])
        found |= {(first + n) % len(names) for n in range((last - first) % len(names) + 1)}
    return found


class Tariff(Table):
    """How electricity is billed. The plain prices are in `[economics]`."""

    metering: Literal["net-billing", "net-metering", "yearly-netting"] = "net-billing"
    """Exports are sold in their hour; or offset later months' use; or offset the whole year's."""
    periods: tuple[Period, ...] = ()
    """Time of use. Each has `per_kwh`, and may have `hours`, `days`, `months` and
    `export_per_kwh`. The first that fits an hour counts."""
    time_zone: str | None = None
    """The periods' clock, like "Europe/Athens", if it follows summer time."""
    demand_per_kw: Price = 0
    """Charged each month on its highest hour of imports."""
    fixed_per_month: Price = 0
    """Charged each month, whatever is used."""
    export_limit_kw: NonNegative | None = None
    """The most that may be exported. The rest is lost."""


class HourlyFile(Table):
    """A year of values in a table."""

    path: str | None = None
    """A CSV or xlsx file that covers a year, by the hour or finer."""
    column: str | None = None
    """The values' column. Needed if several could be meant."""
    unit: str | None = None
    """Their unit, where the heading doesn't give it."""
    time_zone: str | None = None
    """The file's clock, where it isn't local standard time: "UTC", or like "Europe/Athens"."""
    time_label: Literal["auto", "start", "end"] = "auto"
    """Whether a row's time starts or ends its interval."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """How to read 01/02/2024, where no other date in the file settles it."""


class LoadFile(HourlyFile):
    """The electricity that the building uses as it stands, before any array, in kW or kWh."""


class PriceFile(HourlyFile):
    """The price of electricity that is bought, by the hour, for a kWh or a MWh."""

    model_config = ConfigDict(title="price_file")

    added_per_kwh: Annotated[float, MAY_RANGE] = 0
    """Added to every price, such as network charges and taxes on a market price."""


class ExportPriceFile(PriceFile):
    """The same for electricity that is exported."""

    model_config = ConfigDict(title="export_price_file")
