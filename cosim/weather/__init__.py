"""Read, check, synthesize and write hourly weather.

pvlib is imported where it is used: it is slow to load, and opening results needs none of it.
"""

from cosim.io.weather.site import Site
from cosim.io.weather.variables import COLUMNS
from cosim.weather.epw_writer import epw_text, write_epw
from cosim.weather.load import load_weather
from cosim.weather.model import Weather

__all__ = ["COLUMNS", "Site", "Weather", "epw_text", "load_weather", "write_epw"]
