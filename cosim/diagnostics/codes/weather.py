"""Notes and warnings on the weather: how it was read, repaired and checked."""

from cosim.diagnostics.message import Code


class WeatherCode(Code):
    """Weather."""
