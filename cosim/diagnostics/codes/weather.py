"""Notes and warnings on the weather: how it was read, repaired and checked."""

from cosim.diagnostics.message import Code, note


class WeatherCode(Code):
    """Weather."""

    SYNTHETIC_WEATHER = note(
        "synthetic_weather",
        "Synthetic weather, generated from monthly normals with seed {seed}. "
        "No hour of it was measured.",
    )
