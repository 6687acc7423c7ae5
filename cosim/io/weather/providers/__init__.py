"""The tables that weather services deliver. Each is described, and `source.py` reads them all.

Of these, pvlib reads NSRDB, TMY3 and SolarAnywhere files, but only exactly as downloaded: not
SAM's own headers, a zone of 5.5 hours, or a spreadsheet's semicolons.
"""

from cosim.io.options import WeatherOptions
from cosim.io.tables.cells import Sheet
from cosim.io.weather.providers import commercial, dwd, nrel, reanalysis
from cosim.io.weather.providers.provider_table import Source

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


def describe(sheet: Sheet, options: WeatherOptions) -> Source | None:
    """What a provider's file holds, or None if it is no provider's."""
    return next(filter(None, (describer(sheet, options) for describer in _DESCRIBERS)), None)
