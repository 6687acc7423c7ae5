"""A year of hourly weather: quality control, the sun, the generator, and a run's time steps.

The file formats are read in `cosim.io.weather`. pvlib is imported where it is used, because it is
slow to load and opening results doesn't need it.
"""

from cosim.io.weather.site import Site
from cosim.io.weather.variables import COLUMNS
from cosim.weather.epw_writer import epw_text, write_epw
from cosim.weather.load import load_weather
from cosim.weather.model import Weather

__all__ = ["COLUMNS", "Site", "Weather", "epw_text", "load_weather", "write_epw"]
