"""Hourly prices of electricity, from a market's or a supplier's export."""

import re

import numpy as np
import pandas as pd

from cosim.diagnostics import Note
from cosim.diagnostics.codes.tables import TableCode
from cosim.io.headings.units import POWER, find_unit
from cosim.io.loads_and_prices.series_file import Source, open_source
from cosim.io.loads_and_prices.simulated_year import lay_on
from cosim.io.loads_and_prices.site_time import ends_interval, hourly_stamps, site_rows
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
_MOST_PER_KWH = 1.0  # a larger mean with no unit may be in cents, or per MWh


def read_prices(
    options: PriceOptions, hours: pd.DatetimeIndex, section: str
) -> tuple[np.ndarray, list[Note]]:
    """The price of a kWh in each of the hours, with `added_per_kwh`, and notes on the reading."""
    source = open_source(options, section)
    stamps = hourly_stamps(source)
    column = source.value_column(stamps.columns, _PRICE)
    rows = site_rows(source, stamps, column, hours.tz)
    unit = _unit(source, column, rows)
    means = hourly_by_overlap(rows, ends_interval(source, stamps))
    prices = lay_on(source, means, stamps.dated, hours) * _PER_KWH[unit]
    read = Note(
        TableCode.PRICES_READ,
        section=section,
        is_export=section == "export_price_file",
        file=source.table.path.name,
        column=column,
        unit=unit,
        mean_per_kwh=prices.mean(),
        added_per_kwh=float(options.added_per_kwh),
    )
    return prices + options.added_per_kwh, [read, *source.notes]


def _unit(source: Source, column: str, rows: pd.Series) -> str:
    stated = source.options.unit
    text = (stated or source.table.heading(source.table.position(column))).casefold()
    per = find_unit(text.replace("/", " "), _ENERGY).unit
    cure = f'Set {source.section}.unit to "per kWh", "per MWh" or "cents per kWh".'
    if _CENTS.search(text) and not (per and per.name == "MWh"):
        return "cents per kWh"
    if (
        not stated
        and re.search(r"consum|usage|load|[(\[][km]wh?[)\]]", text)
        and not re.search(_MONEY, text)
    ):
        raise source.error(f"column '{column}' looks like a load. If it holds prices: {cure}")
    if per:
        return f"per {per.name}"
    if stated:
        raise source.error(f"'{stated}' is not a unit of price. {cure}")
    if (mean := rows.abs().mean()) > _MOST_PER_KWH:
        raise source.error(
            f"column '{column}' has no unit, and its values are about {mean:.3g}. {cure}"
        )
    source.notes.append(Note(TableCode.PRICE_UNIT_ASSUMED, option=f"{source.section}.unit"))
    return "per kWh"
