"""`Weather`: the checked hourly weather that every model uses."""

import calendar
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.io.weather.site import Site
from cosim.io.weather.variables import NOMINAL_YEAR


@dataclass(frozen=True, eq=False)
class EpwExtras:
    """The parts of an EPW that we only pass on to EnergyPlus."""

    header: dict[str, list[str]] = field(default_factory=dict)
    """The fields of each header line, by its keyword."""
    hourly: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Sky cover, weather codes, snow and so on, on the rows of `Weather.data`."""


@dataclass(frozen=True, eq=False)
class Weather:
    """At most one year of whole, consecutive days, with no value missing.

    `data` has `COLUMNS`, one row an hour, labelled by the hour's start in naive local standard
    time. As in an EPW, irradiance is the hour's mean, rain its sum, and the rest hold at its end.
    `data` may be edited: each run takes a copy of it as it is then.
    """

    site: Site
    data: pd.DataFrame
    synthetic: bool = False
    notes: tuple[Note, ...] = ()
    """A note for each repair and each derived variable, with the warnings first."""
    extras: EpwExtras = field(default_factory=EpwExtras)
    loaded_irradiance: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """`ghi`, `dni` and `dhi` as they were loaded, so that a run notices an edit to `ghi` alone."""

    def __post_init__(self) -> None:
        # A user's program may give plain strings.
        notes = (n if isinstance(n, Note) else Note.uncoded(n, False) for n in self.notes)
        object.__setattr__(self, "notes", tuple(notes))

    def whole_year(self) -> "Weather":
        """The same weather from 1 January to 31 December of one year.

        That is a leap year only if the data holds 29 February. Days that the data lacks are
        copies of its first day.
        """
        days = self.data.index[::24]
        leap_days = days[(days.month == 2) & (days.day == 29)]
        common = [year for year in days.year.unique() if not calendar.isleap(year)]
        year = [*leap_days.year, *common, NOMINAL_YEAR][0]
        index = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", name="time")
        if index.equals(self.data.index):
            return self
        position = {(day.month, day.day): i for i, day in enumerate(days)}
        source = np.array([position.get((day.month, day.day), 0) for day in index[::24]])
        rows = (24 * source[:, None] + np.arange(24)).ravel()
        hourly = self.extras.hourly
        if not hourly.empty:
            hourly = hourly.iloc[rows].set_axis(index)
        header = dict(self.extras.header)
        if (days[0].month, days[0].day) != (1, 1):
            header.pop("DATA PERIODS", None)  # its weekday is that of another date
        data = self.data.iloc[rows].set_axis(index)
        return replace(self, data=data, extras=EpwExtras(header, hourly))
