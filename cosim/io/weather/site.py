"""The site of a weather file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Site:
    """Where the weather is from. Degrees north and east; standard time is UTC + the offset."""

    name: str
    latitude: float
    longitude: float
    utc_offset_h: float
    elevation_m: float
