"""The electricity bill, from the net use in each hour."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.catalog.ranges import span
from cosim.io.timeseries.time_zones import find_zone
from cosim.scenario import Scenario
from cosim.scenario.tariff import Tariff


@dataclass(frozen=True, eq=False)
class Calendar:
    hours: pd.DatetimeIndex
    """Their starts, with the site's UTC offset."""

    @cached_property
    def month_starts(self) -> np.ndarray:
        starts = np.flatnonzero(np.diff(self.hours.month, prepend=0))
        starts.flags.writeable = False  # cases share their calendar
        return starts

    def by_month(self, combine: np.ufunc, values: np.ndarray) -> np.ndarray:
        """The last axis, as months. A year that starts in mid-month ends in the same one."""
        months = combine.reduceat(values, self.month_starts, axis=-1)
        months[..., 0] = combine.reduce(months[..., ::12], axis=-1)
        return months[..., :12]


class Prices(NamedTuple):
    """For a kWh in each hour."""

    buy: np.ndarray
    sell: np.ndarray
    ranged: tuple[float, ...]
    """Those of the scenario's prices that are ranges."""
    buys_at: np.ndarray
    sells_at: np.ndarray
    """For each hour and each of those prices, 1 if it applies."""


class Bill(NamedTuple):
    """One value for each year."""

    bought: np.ndarray
    sold: np.ndarray
    demand_charge: np.ndarray
    export_kwh: np.ndarray
    curtailed_kwh: np.ndarray
    peak_kw: np.ndarray
    billed_kw: np.ndarray
    """The sum of the months' peaks."""
    bought_kwh: np.ndarray
    sold_kwh: np.ndarray
    """These two have a column for each price that is a range: what is billed at it."""

    @property
    def total(self) -> np.ndarray:
        return self.bought + self.demand_charge - self.sold

    def less(self, other: "Bill") -> "Bill":
        return Bill(*(ours - theirs for ours, theirs in zip(self, other, strict=True)))


def needs_hours(scenario: Scenario) -> bool:
    """Whether the bill depends on when electricity is made and used."""
    tariff, e = scenario.tariff, scenario.economics
    return bool(
        tariff.periods
        or tariff.demand_per_kw
        or tariff.export_limit_kw is not None
        or e.export_per_kwh not in (None, e.electricity_per_kwh)
        or e.export_inflation_pct is not None
        or scenario.load_file.path
        or scenario.price_file.path
        or scenario.export_price_file.path
    )


def zone_of(tariff: Tariff) -> tzinfo | None:
    return find_zone(tariff.time_zone, "tariff.time_zone") if tariff.time_zone else None


def prices(
    scenario: Scenario, calendar: Calendar | None, files: Mapping[str, np.ndarray]
) -> Prices:
    """`files` holds the hours of the scenario's price files, by section."""
    e, periods = scenario.economics, scenario.tariff.periods
    at = _period_of(scenario.tariff, calendar) if calendar else np.zeros(1, int)
    # The price that each period buys and sells at; for a file, what is added to its prices.
    buys = [*(period.per_kwh for period in periods), e.electricity_per_kwh]
    if "price_file" in files:
        buys = [scenario.price_file.added_per_kwh]
    sells = [
        next(price for price in (own, e.export_per_kwh, buys[period]) if price is not None)
        for period, own in enumerate([*(period.export_per_kwh for period in periods), None])
    ]
    buy = files.get("price_file", np.array(buys)[at])
    sell = buy if not periods and e.export_per_kwh is None else np.array(sells)[at]
    if "export_price_file" in files:
        sell, sells = (
            files["export_price_file"],
            [scenario.export_price_file.added_per_kwh] * len(sells),
        )
    ranged = {span(price): price for price in (*buys, *sells) if span(price)}
    buys_at, sells_at = (
        np.array([[span(price) == one for one in ranged] for price in listed], float)[at]
        for listed in (buys, sells)
    )
    return Prices(buy, sell, tuple(ranged.values()), buys_at, sells_at)


def bill(net_kwh: np.ndarray, prices: Prices, tariff: Tariff, calendar: Calendar | None) -> Bill:
    """`net_kwh` is use less generation, with a row for each year and a column for each hour."""
    imports = np.maximum(net_kwh, 0)
    exports = imports - net_kwh
    export_kwh = surplus_kwh = exports.sum(axis=1)
    if tariff.export_limit_kw is not None:
        exports = np.minimum(exports, tariff.export_limit_kw)
        export_kwh = exports.sum(axis=1)
    peaks_kw = calendar.by_month(np.maximum, imports) if calendar else 0 * imports
    # What is billed at a range is found like the bill itself: as if its price were 1, and others 0.
    buy = np.column_stack([prices.buy, prices.buys_at])
    sell = np.column_stack([prices.sell, prices.sells_at])
    if tariff.metering == "net-billing" or calendar is None:
        bought, sold = imports @ buy, exports @ sell
    else:
        bought, sold = _netted(imports - exports, buy, sell, tariff, calendar)
    billed_kw = peaks_kw.sum(axis=1)
    return Bill(
        bought=bought[:, 0],
        sold=sold[:, 0],
        demand_charge=tariff.demand_per_kw * billed_kw,
        export_kwh=export_kwh,
        curtailed_kwh=surplus_kwh - export_kwh,
        peak_kw=peaks_kw.max(axis=1),
        billed_kw=billed_kw,
        bought_kwh=bought[:, 1:],
        sold_kwh=sold[:, 1:],
    )


def _netted(
    net_kwh: np.ndarray, buy: np.ndarray, sell: np.ndarray, tariff: Tariff, calendar: Calendar
) -> tuple[np.ndarray, np.ndarray]:
    """A surplus is kept as kWh, for use at the same price. The rest is sold at the year's end."""
    bought, sold = np.zeros((2, len(net_kwh), buy.shape[1]))
    for price in np.unique(buy[:, 0]):
        hours = buy[:, 0] == price
        owed_kwh = calendar.by_month(np.add, net_kwh * hours).cumsum(axis=1)
        # A month's shortfall is paid for at once, and a later surplus doesn't refund it.
        most_kwh = owed_kwh.max(axis=1) if tariff.metering == "net-metering" else owed_kwh[:, -1]
        paid_kwh = np.maximum(most_kwh, 0)
        bought += np.outer(paid_kwh, buy[hours].mean(axis=0))
        sold += np.outer(paid_kwh - owed_kwh[:, -1], sell[hours].mean(axis=0))
    return bought, sold


@lru_cache(maxsize=16)
def _period_of(tariff: Tariff, calendar: Calendar) -> np.ndarray:
    """The position of each hour's period; one past the last for an hour that has none."""
    clock = calendar.hours.tz_convert(zone_of(tariff) or calendar.hours.tz)
    found = np.full(len(clock), len(tariff.periods))
    for at, period in reversed(list(enumerate(tariff.periods))):
        days = clock.day_of_week.isin(period.weekdays) & clock.month.isin(period.month_numbers)
        found[days & clock.hour.isin(period.hours_of_day)] = at
    found.flags.writeable = False  # it is cached
    return found
