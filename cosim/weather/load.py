"""Tell a weather file's format from its content, read it and check it."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cosim import paths
from cosim.errors import InputError, suggest
from cosim.io.decoding import MAX_BYTES, decode, read_bytes
from cosim.io.tables.cells import Sheet, check_size, read_content, split_cells
from cosim.io.tables.table import find_table
from cosim.io.weather import archives, data_logger, epw, hourly_rows, providers, pvgis, tmy2
from cosim.io.weather.providers import dwd, reanalysis
from cosim.io.weather.providers.provider_table import Source, read_source, require_fields
from cosim.io.weather.raw_weather import HOUR, Record
from cosim.notes import Caveat, in_order
from cosim.scenario.weather_file import WeatherFile
from cosim.weather.clock_alignment import ClockError
from cosim.weather.model import Weather
from cosim.weather.quality_control import check

_MOST_JSON = 30_000_000  # parsed, it takes twenty times as much; a year is 1.5 million


def load_weather(source: str | Path, options: WeatherFile | None = None) -> Weather:
    """Checked weather from a file, or from the name of a bundled year such as "chania"."""
    options, path = options or WeatherFile(), weather_path(source)
    try:
        return check(_read(path, options), options.first_day)
    except ClockError as error:
        if not options.time_zone:
            raise
        # A key left from another file, or meant as the site's zone.
        try:
            weather = load_weather(path, options.model_copy(update={"time_zone": None}))
        except InputError:
            raise error from None
    unfit = Caveat(
        f"weather_file.time_zone = '{options.time_zone}' was not used: the sun shows that the "
        "file is on another clock. Remove the key."
    )
    return replace(weather, notes=in_order([unfit, *weather.notes]))


def weather_path(source: str | Path) -> Path:
    """The file that `source` stands for."""
    path = Path(source).expanduser()
    if isinstance(source, str):
        bundled = {file.stem: file for file in paths.WEATHER.glob("*.epw")}
        if source.casefold() in bundled:
            return bundled[source.casefold()]
        if source.isalpha() and not path.exists():
            hint = suggest(source, bundled)
            raise InputError(f"The weather '{source}' is neither a file nor bundled. {hint}")
    return path


def _read(path: Path, options: WeatherFile) -> Record:
    start = read_bytes(path, MAX_BYTES) if archives.is_binary(path) else b""
    members = archives.unpack(start, path)
    for name, data in (members or {path: start}).items():
        archives.refuse_grids(data, name)
    if members is None:
        return _read_content(read_content(path), path, options)
    if len(members) > 1:
        return _read_parts(members, path, options)
    [(name, data)] = members.items()
    return _read_content(decode(data, name), name, options)


def _read_content(content: str | Sheet, path: Path, options: WeatherFile) -> Record:
    if isinstance(content, str) and content.lstrip().startswith("{"):
        check_size(path, "characters of JSON", len(content), _MOST_JSON)
        if '"utc_offset_seconds"' not in content:
            return pvgis.read_pvgis_json(content, path, options)
        content = _open_meteo_json(content, path)
    if isinstance(content, str) and tmy2.is_tmy2(content):
        return tmy2.read_tmy2(content, path, options)
    sheet = split_cells(content, path)
    if epw.is_epw(sheet):
        return epw.read_epw(sheet, options)
    if pvgis.is_pvgis_csv(sheet):
        return pvgis.read_pvgis_csv(sheet, options)
    if source := providers.describe(sheet, options):
        record = read_source(source, options)
        require_fields(record, source)
        return record
    return data_logger.read_logger(find_table(sheet), options)


def _open_meteo_json(text: str, path: Path) -> Sheet:
    try:
        return reanalysis.open_meteo_sheet(json.loads(text), path)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path} is from Open-Meteo, but is damaged or has no hourly values. Download it again."
        ) from error


def _read_parts(members: dict[Path, bytes], path: Path, options: WeatherFile) -> Record:
    """One site's fields from several files, as DWD and ERA5-Land deliver them."""
    several = InputError(
        f"{path} holds several files ({', '.join(name.name for name in list(members)[:5])}). "
        "Unpack the one that you need."
    )
    sources: list[Source] = []
    site = None
    for name, data in members.items():
        sheet = split_cells(decode(data, name), name)
        if name.name.casefold().startswith("metadaten"):
            site = site or dwd.station_site(sheet)
        elif source := dwd.station(sheet, options) or reanalysis.era5(sheet, options):
            sources.append(source)
        else:
            raise several
    if not sources:
        raise several
    parts = [read_source(replace(each, site=site or each.site), options) for each in sources]
    whole = next((part for part in parts if "ghi" in part.data), parts[0])
    for part in parts:
        if (part.site.latitude, part.site.longitude) != (whole.site.latitude, whole.site.longitude):
            raise several
        hourly_rows.order_rows(part)
        hourly_rows.to_hours(part)
    data = pd.DataFrame()
    for part in parts:  # a later period of a field continues an earlier one
        data = data.combine_first(part.data.set_axis(part.data.index + HOUR))
    notes = [note for part in parts for note in part.notes]
    record = replace(whole, path=path, data=data, notes=notes)
    require_fields(record, sources[0])
    return record
