"""Read hourly electricity prices, from a market's or a supplier's export."""

import re

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.io.headings.units import POWER, find_unit
from cosim.io.loads_and_prices.series_file import SeriesFile, open_series_file
from cosim.io.loads_and_prices.simulated_year import map_to_simulated_hours
from cosim.io.loads_and_prices.site_time import (
    labels_interval_end,
    read_series_timestamps,
    values_in_site_time,
)
from cosim.io.options import PriceOptions
from cosim.io.timeseries.resampling import hourly_by_overlap

_ENERGY = tuple(unit for unit in POWER if unit.name in ("kWh", "MWh"))
_PER_KWH = {"per kWh": 1.0, "per MWh": 1e-3, "cents per kWh": 0.01}
_CENTS = re.compile(
    r"¢|λεπτ|(?<![a-z])((euro?|us)?(cents?|cts?)|pence|[øöo]re|snt|ceur|eurc)(?![a-z])"
    r"|(?<![a-z])(c|p|rp|gr)\W*(€|per|_)*\W*kwh"
)
_PRICE = (
    r"price|preis|prix|prijs|pris|precio|prezzo|τιμ[ηή]|tariff|rate|mcp|lmp|spot|(/|per).?[km]wh"
)
_MONEY = rf"{_PRICE}|cost|eur|usd|gbp|[€$£]"
_MAX_PRICE_PER_KWH = 1.0  # a larger mean with no unit may be in cents, or per MWh


def read_prices(
    options: PriceOptions, hours: pd.DatetimeIndex, section: str
) -> tuple[np.ndarray, list[Note]]:
    """The price per kWh in each of the `hours`, including `added_per_kwh`, and notes on the file.

    `section` is the scenario's table that names the file, such as "price_file".
    """
    file = open_series_file(options, section)
    timestamps = read_series_timestamps(file)
    column = file.value_column(timestamps.columns, _PRICE)
    rows = values_in_site_time(file, timestamps, column, hours.tz)
    unit = _unit(file, column, rows)
    means = hourly_by_overlap(rows, labels_interval_end(file, timestamps))
    prices = map_to_simulated_hours(file, means, timestamps.dated, hours) * _PER_KWH[unit]
    summary = Note(
        TableCode.PRICES_READ,
        section=section,
        is_export=section == "export_price_file",
        file=file.table.path.name,
        column=column,
        unit=unit,
        mean_per_kwh=prices.mean(),
        added_per_kwh=float(options.added_per_kwh),
    )
    return prices + options.added_per_kwh, [summary, *file.notes]


def _unit(file: SeriesFile, column: str, rows: pd.Series) -> str:
    stated = file.options.unit
    text = (stated or file.table.heading(file.table.position(column))).casefold()
    energy_unit = find_unit(text.replace("/", " "), _ENERGY).unit
    remedy = f'Set {file.section}.unit to "per kWh", "per MWh" or "cents per kWh".'
    if _CENTS.search(text) and not (energy_unit and energy_unit.name == "MWh"):
        return "cents per kWh"
    if (
        not stated
        and re.search(r"consum|usage|load|[(\[][km]wh?[)\]]", text)
        and not re.search(_MONEY, text)
    ):
        raise file.error(f"column '{column}' looks like a load. If it holds prices: {remedy}")
    if energy_unit:
        return f"per {energy_unit.name}"
    if stated:
        raise file.error(f"'{stated}' is not a unit of price. {remedy}")
    if (mean := rows.abs().mean()) > _MAX_PRICE_PER_KWH:
        raise file.error(
            f"column '{column}' has no unit, and its values are about {mean:.3g}. {remedy}"
        )
    file.notes.append(Note(TableCode.PRICE_UNIT_ASSUMED, option=f"{file.section}.unit"))
    return "per kWh"
