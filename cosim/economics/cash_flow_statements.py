"""Each option's cash flow statement and purchases: `cashflow.csv` and `purchases.csv`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.catalog.frozen import FrozenDict
from cosim.economics import cash
from cosim.economics.comparison_row import CaseNames
from cosim.economics.financial_metrics import incremental_cash_flow
from cosim.economics.life_cycle_costs import CASH_FLOW_LINES, Ledger, sum_lines
from cosim.economics.purchases import ITEMS, QUOTED_WORK, Purchase, subtract_purchases
from cosim.scenario.economics import EconomicsSection


class PurchaseRow(NamedTuple):
    """A row of `purchases.csv`. The amounts are negative for what the option removes."""

    item: str
    quantity: float
    unit: str
    """The unit of the quantity."""
    price: float
    """The price of the whole quantity, in the currency."""
    life_years: float
    kg_co2: float
    """Embodied carbon [kg CO₂]. That of quoted work is unknown, and is NaN."""


class CashFlowTotals(NamedTuple):
    """The last columns of `cashflow.csv`, each by year from 0. Sums are in the currency."""

    net: np.ndarray
    """The sum of all lines, at today's prices."""
    cumulative: np.ndarray
    net_nominal: np.ndarray
    """`net` with inflation."""
    discount_factor: np.ndarray
    present_value: np.ndarray


@dataclass(frozen=True, slots=True, eq=False)
class CashFlowStatement:
    """An option's cash flow and purchases against its baseline. Its arrays are read-only."""

    names: CaseNames
    purchases: tuple[PurchaseRow, ...]
    line_names: tuple[str, ...]
    """The lines that are not 0 in every year."""
    _by_year: np.ndarray
    """A row for each of those lines, and then for each total. One array keeps big studies small."""

    @property
    def years(self) -> np.ndarray:
        """The years of the project, from 0 at its start."""
        return np.arange(self._by_year.shape[1])

    @property
    def totals(self) -> CashFlowTotals:
        """The net, cumulative and discounted cash flows."""
        return CashFlowTotals(*self._by_year[len(self.line_names) :])

    @property
    def lines(self) -> Mapping[str, np.ndarray]:
        """Each of `line_names` by year, at today's prices. A gain over the baseline is positive."""
        return FrozenDict(dict(zip(self.line_names, self._by_year, strict=False)))


@dataclass(frozen=True, eq=False)
class CapitalCosts:
    """The lines of a statement that follow from its purchases. Gains are positive."""

    payments: tuple[np.ndarray, ...]
    """For each purchase, what is paid for it and its replacements, by year from 0."""
    yearly_maintenance: float
    residual_value: float
    """The purchases' residual value at the end of the last year."""
    needed_work: np.ndarray
    """The work that is needed anyway and that the option avoids, with its own residual value."""


def cash_flow_statement(names: CaseNames, case: Ledger, baseline: Ledger) -> CashFlowStatement:
    """Return an option's statement, from its ledger and its baseline's."""
    economics, lines = case.economics, incremental_cash_flow(case, baseline)
    net = sum_lines(lines)
    nominal = cash.inflate(net, economics.inflation_pct)
    factor = (1 + economics.discount_rate_pct / 100) ** -np.arange(economics.years + 1.0)
    totals = CashFlowTotals(net, net.cumsum(), nominal, factor, nominal * factor)
    by_year = np.array([*lines.values(), *totals]).round(9) + 0.0  # never -0
    is_kept = by_year.any(axis=1)
    is_kept[len(lines) :] = True
    by_year = by_year[is_kept]
    by_year.flags.writeable = False
    purchases = tuple(map(_purchase_row, subtract_purchases(case.purchases, baseline.purchases)))
    line_names = tuple(name for name, kept in zip(lines, is_kept, strict=False) if kept)
    return CashFlowStatement(names, purchases, line_names, by_year)


def _purchase_row(purchase: Purchase) -> PurchaseRow:
    item, unit = purchase.item, ITEMS[purchase.item].unit
    kg_co2 = math.nan if item == QUOTED_WORK else purchase.kg_co2
    return PurchaseRow(item, purchase.quantity, unit, purchase.price, purchase.life_years, kg_co2)


def capital_costs(statement: CashFlowStatement, economics: EconomicsSection) -> CapitalCosts:
    """Return the statement's capital costs, with a line for each purchase."""
    payments, residual_value, investment = [], 0.0, 0.0
    for purchase in statement.purchases:
        times_bought, life_left = cash.replacement_schedule(purchase.life_years, economics.years)
        payments.append(-purchase.price * times_bought)
        if economics.residual_value:
            residual_value += purchase.price * life_left
        investment += purchase.price
    lines, zeros = statement.lines, np.zeros(economics.years + 1)
    needed_work = lines.get("needed_work", zeros) + lines.get("residual_value", zeros)
    needed_work[-1] -= residual_value
    maintenance = -investment * economics.upkeep_pct / 100
    return CapitalCosts(tuple(payments), maintenance, residual_value, needed_work)


def cash_flow_table(statements: Sequence[CashFlowStatement]) -> pd.DataFrame:
    """Return `cashflow.csv`: a row for each option and year, without lines that are always 0."""
    used = {name for statement in statements for name in statement.line_names}
    columns = ["year", *(name for name in CASH_FLOW_LINES if name in used), *CashFlowTotals._fields]
    column_at = {name: index for index, name in enumerate(columns)}
    lengths = [len(statement.years) for statement in statements]
    values, first = np.zeros((len(columns), sum(lengths))), 0
    for statement, length in zip(statements, lengths, strict=True):
        rows = [column_at[name] for name in (*statement.line_names, *CashFlowTotals._fields)]
        values[rows, first : first + length] = statement._by_year
        values[0, first : first + length] = statement.years
        first += length
    table = pd.DataFrame(values.T, columns=columns).astype({"year": int})
    names = pd.DataFrame([statement.names for statement in statements], columns=CaseNames._fields)
    return pd.concat([names.loc[names.index.repeat(lengths)].reset_index(drop=True), table], axis=1)


def purchase_table(statements: Sequence[CashFlowStatement]) -> pd.DataFrame:
    """Return `purchases.csv`: a row for each item that an option adds to its baseline."""
    rows = [(*each.names, *purchase) for each in statements for purchase in each.purchases]
    return pd.DataFrame(rows, columns=[*CaseNames._fields, *PurchaseRow._fields])
