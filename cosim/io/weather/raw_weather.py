"""Weather as a reader returns it, before quality control."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError
from cosim.io.timeseries.row_intervals import HOUR
from cosim.io.timeseries.time_zones import find_zone, localize, to_standard_time
from cosim.io.weather.site import Site


@dataclass
class RawWeather:
    """Rows at any time step, labelled by their interval's end in naive local standard time.

    `data` has the variables that the file has, in the units of `COLUMNS`. Quality control edits it
    in place, and adds to its notes.
    """

    path: Path
    site: Site
    data: pd.DataFrame
    notes: list[Note] = field(default_factory=list)
    lag_h: float = 0.0
    """The irradiance time offset [h]: how much later than its row's interval it was measured."""
    solar_time: bool = False
    """Whether the irradiance, unlike the rest, is labelled in true solar time."""
    utc_offset_is_guess: bool = False
    """Whether the rows are known to be in local standard time, but its UTC offset is not."""
    has_offsets: bool = False
    """Whether each timestamp has its own UTC offset, which no option overrides."""
    synthetic: bool = False
    header: dict[str, list[str]] = field(default_factory=dict)
    """The fields of an EPW's header lines, by keyword."""

    def error(self, problem: str) -> InputError:
        """An error that names the file."""
        return InputError(f"{self.path}: {problem}")

    def note_hours(self, code: WeatherCode, repaired: np.ndarray, **values: object) -> None:
        """Note a repair of the rows in a mask, if there are any, with their count and the first."""
        if hours := int(repaired.sum()):
            first = self.data.index[int(repaired.argmax())]
            self.notes.append(Note(code, hours=hours, first=first, **values))

    def to_site_clock(self, time_zone: str | None, clock_h: float | None = None) -> None:
        """Convert the rows' times to the site's standard time.

        They are in the user's `time_zone` if there is one, or else at UTC + `clock_h` if that is
        given.
        """
        times, offset_h = self.data.index, self.site.utc_offset_h
        if time_zone:
            zone = find_zone(time_zone, "weather_file.time_zone")
            moved = to_standard_time(localize(times, zone), offset_h)
            # A file with 24 rows every day has one for the hour that daylight saving skips.
            skipped = moved.duplicated() & ~times.duplicated()
            self.data, clock = self.data.set_axis(moved)[~skipped], time_zone
        elif clock_h is not None and clock_h != offset_h:
            self.data = self.data.set_axis(times + (offset_h - clock_h) * HOUR)
            clock = f"UTC{clock_h:+g}" if clock_h else "UTC"
        else:
            return
        self.notes.append(Note(WeatherCode.TIMES_CONVERTED, zone=clock, utc_offset_h=offset_h))
