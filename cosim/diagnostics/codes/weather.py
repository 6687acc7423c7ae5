"""Notes and warnings on the weather: how it was read, repaired and checked."""

from cosim.diagnostics.message import Code, note, warning


class WeatherCode(Code):
    """Weather."""

    SYNTHETIC_WEATHER = note(
        "synthetic_weather",
        "Synthetic weather, generated from monthly normals with seed {seed}. "
        "No hour of it was measured.",
    )

    # Weather that was edited or made in Python.
    WEATHER_OUT_OF_RANGE = warning(
        "weather_out_of_range",
        "The weather's {variable!l} is outside its possible range, {low:g} to {high:g} {unit}, in "
        "{hours:,} {hours:plural(hour|hours)}. The values were used as they are.",
        hint="Check their unit.",
        key="weather",
    )
    GHI_DIFFERS_FROM_COMPONENTS = warning(
        "ghi_differs_from_components",
        "The weather's GHI differs from the sum of its direct and diffuse components in {hours:,} "
        "{hours:plural(hour|hours)}. The simulation uses only DNI and DHI.",
        hint="To change the irradiance, edit ghi, dni and dhi together.",
        key="weather",
    )
