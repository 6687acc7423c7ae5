"""The scenario's `[weather_file]` table."""

from datetime import date
from typing import Literal

from pydantic import Field

from cosim.catalog.schema import Table


class WeatherFile(Table):
    """What a weather file doesn't say about itself. Most published files need none of it."""

    latitude: float | None = Field(default=None, ge=-90, le=90)
    """Degrees north. A file with no site in it needs this; in others it replaces the header's."""
    longitude: float | None = Field(default=None, ge=-180, le=180)
    """Degrees east. A file with no site in it needs this; in others it replaces the header's."""
    elevation_m: float | None = Field(default=None, ge=-450, le=6000)
    """Height above sea level. By default the file's, or else read from a coarse world map."""
    utc_offset_h: float | None = Field(default=None, ge=-12, le=14)
    """Local standard time minus UTC. By default the file's, or else from the longitude."""
    time_zone: str | None = None
    """The file's clock, where it isn't what its format says: "UTC", or like "Europe/Athens"."""
    time_label: Literal["auto", "end", "start", "instant"] = "auto"
    """Whether a table's time ends or starts the interval, or is a reading's instant."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """How to read 01/02/2024, where no other date in the file settles it."""
    first_day: date | None = None
    """The day on which to start, in a file that covers more than a year."""
    columns: dict[str, str] = Field(default_factory=dict)
    """A table's name for each field, like `ghi = "Pyranometer 1"`; also `date` and `time`."""
    units: dict[str, str] = Field(default_factory=dict)
    """A table's unit for each field whose heading doesn't give it, like `temp_air = "F"`."""
