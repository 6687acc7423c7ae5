"""The formats of weather data providers.

Each has a function that recognises and describes its files, and `provider_table.py` reads them all.
pvlib reads NSRDB, TMY3 and SolarAnywhere files too, but only exactly as downloaded: not with SAM's
own headers, a UTC offset of 5.5 hours, or a spreadsheet's semicolons.
"""

from cosim.io.options import WeatherOptions
from cosim.io.tables.cells import CellGrid
from cosim.io.weather.providers import commercial, dwd, nrel, reanalysis
from cosim.io.weather.providers.provider_table import ProviderTable

_DESCRIBERS = (
    nrel.tmy3,
    nrel.sam,
    reanalysis.nasa_power,
    reanalysis.open_meteo,
    reanalysis.era5,
    commercial.solargis,
    commercial.solcast,
    commercial.pvsyst_export,
    commercial.pvsyst_standard,
    dwd.reference_year,
    dwd.station,
)


def describe(grid: CellGrid, options: WeatherOptions) -> ProviderTable | None:
    """The description of a provider's file, or None if no provider's format matches."""
    return next(filter(None, (describer(grid, options) for describer in _DESCRIBERS)), None)
