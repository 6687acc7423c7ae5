"""Load a weather file: read it, and put it through quality control."""

from dataclasses import replace
from pathlib import Path

from cosim import paths
from cosim.diagnostics import Note, warnings_first
from cosim.diagnostics.codes.weather import WeatherCode
from cosim.errors import InputError, suggest
from cosim.io.weather.formats import read_weather_file
from cosim.scenario.weather_file import WeatherFileSection
from cosim.weather.clock_alignment import ClockError, infer_time_label
from cosim.weather.model import Weather
from cosim.weather.quality_control import run_quality_control


def load_weather(source: str | Path, options: WeatherFileSection | None = None) -> Weather:
    """Checked hourly weather from a file, or from the name of a bundled year such as "chania".

    `options` are the keys of `[weather_file]`. Each call reads the file, and returns a new object.
    Raises `InputError` for a file that can't be read or repaired.
    """
    options, path = options or WeatherFileSection(), weather_path(source)
    try:
        return run_quality_control(
            read_weather_file(path, options, infer_time_label), options.first_day
        )
    except ClockError as error:
        if not options.time_zone:
            raise
        # The key may be left over from another file, or be meant as the site's zone.
        try:
            weather = load_weather(path, options.model_copy(update={"time_zone": None}))
        except InputError:
            raise error from None
    unfit = Note(WeatherCode.TIME_ZONE_CONTRADICTS_SUN, time_zone=options.time_zone)
    return replace(weather, notes=warnings_first([unfit, *weather.notes]))


def weather_path(source: str | Path) -> Path:
    """The path of a weather file, or of the bundled year that `source` names."""
    path = Path(source).expanduser()
    if isinstance(source, str):
        bundled = {file.stem: file for file in paths.WEATHER.glob("*.epw")}
        if source.casefold() in bundled:
            return bundled[source.casefold()]
        if source.isalpha() and not path.exists():
            hint = suggest(source, bundled)
            raise InputError(f"The weather '{source}' is neither a file nor bundled. {hint}")
    return path
