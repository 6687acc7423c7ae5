"""Detect a weather file's format from its content, and read it."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cosim.errors import InputError
from cosim.io.decoding import MAX_BYTES, decode, read_bytes
from cosim.io.options import WeatherOptions
from cosim.io.tables.cells import CellGrid, check_size, read_content, split_cells
from cosim.io.tables.table import find_table
from cosim.io.timeseries.row_intervals import HOUR
from cosim.io.weather import archives, data_logger, epw, hourly_rows, providers, pvgis, tmy2
from cosim.io.weather.data_logger import TimeLabelInference
from cosim.io.weather.providers import dwd, reanalysis
from cosim.io.weather.providers.provider_table import (
    ProviderTable,
    read_provider_table,
    require_variables,
)
from cosim.io.weather.raw_weather import RawWeather

_MAX_JSON = 30_000_000  # characters; a year has 1.5 million


def read_weather_file(
    path: Path, options: WeatherOptions, infer_time_label: TimeLabelInference
) -> RawWeather:
    """The unchecked rows of a file in any supported format, or of an archive of such files."""
    binary = read_bytes(path, MAX_BYTES) if archives.is_binary(path) else b""
    members = archives.unpack(binary, path)
    for name, data in (members or {path: binary}).items():
        archives.refuse_gridded_data(data, name)
    if members is None:
        return _read_content(read_content(path), path, options, infer_time_label)
    if len(members) > 1:
        return _read_split_download(members, path, options)
    [(name, data)] = members.items()
    return _read_content(decode(data, name), name, options, infer_time_label)


def _read_content(
    content: str | CellGrid,
    path: Path,
    options: WeatherOptions,
    infer_time_label: TimeLabelInference,
) -> RawWeather:
    if isinstance(content, str) and content.lstrip().startswith("{"):
        check_size(path, "characters of JSON", len(content), _MAX_JSON)
        if '"utc_offset_seconds"' not in content:
            return pvgis.read_pvgis_json(content, path, options)
        content = _open_meteo_json(content, path)
    if isinstance(content, str) and tmy2.is_tmy2(content):
        return tmy2.read_tmy2(content, path, options)
    grid = split_cells(content, path)
    if epw.is_epw(grid):
        return epw.read_epw(grid, options)
    if pvgis.is_pvgis_csv(grid):
        return pvgis.read_pvgis_csv(grid, options)
    if described := providers.describe(grid, options):
        raw = read_provider_table(described, options)
        require_variables(raw, described)
        return raw
    return data_logger.read_logger(find_table(grid), options, infer_time_label)


def _open_meteo_json(text: str, path: Path) -> CellGrid:
    try:
        return reanalysis.open_meteo_sheet(json.loads(text), path)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path} is from Open-Meteo, but is damaged or has no hourly values. Download it again."
        ) from error


def _read_split_download(
    members: dict[Path, bytes], path: Path, options: WeatherOptions
) -> RawWeather:
    """Merge one site's variables from several files, as DWD and ERA5-Land deliver them."""
    unrelated_files = InputError(
        f"{path} holds several files ({', '.join(name.name for name in list(members)[:5])}). "
        "Unpack the one that you need."
    )
    descriptions: list[ProviderTable] = []
    site = None
    for name, data in members.items():
        grid = split_cells(decode(data, name), name)
        if name.name.casefold().startswith("metadaten"):
            site = site or dwd.station_site(grid)
        elif described := dwd.station(grid, options) or reanalysis.era5(grid, options):
            descriptions.append(described)
        else:
            raise unrelated_files
    if not descriptions:
        raise unrelated_files
    parts = [
        read_provider_table(replace(each, site=site or each.site), options) for each in descriptions
    ]
    main_part = next((part for part in parts if "ghi" in part.data), parts[0])
    for part in parts:
        if (part.site.latitude, part.site.longitude) != (
            main_part.site.latitude,
            main_part.site.longitude,
        ):
            raise unrelated_files
        hourly_rows.order_rows(part)
        hourly_rows.to_hours(part)
    data = pd.DataFrame()
    for part in parts:  # a later file may continue a variable
        data = data.combine_first(part.data.set_axis(part.data.index + HOUR))
    notes = [note for part in parts for note in part.notes]
    raw = replace(main_part, path=path, data=data, notes=notes)
    require_variables(raw, descriptions[0])
    return raw
