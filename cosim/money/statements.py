"""Each option's cash flow and purchases, which lead to its NPV line by line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.money import cash
from cosim.money.appraisal import cash_flow
from cosim.money.comparison_row import CaseNames
from cosim.money.ledger import LINES, Ledger, total
from cosim.money.purchases import ITEMS, beyond
from cosim.scenario.economics import Economics


class PurchaseRow(NamedTuple):
    """A row of `purchases.csv`. The amounts are negative for what the option does without."""

    item: str
    quantity: float
    unit: str
    """That of the quantity."""
    price: float
    """Of the whole quantity, in the currency."""
    life_years: float
    kg_co2: float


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
    """What one option gains over its baseline, and what it buys. Its arrays are read-only."""

    names: CaseNames
    purchases: tuple[PurchaseRow, ...]
    line_names: tuple[str, ...]
    """The lines that are not 0 in every year."""
    _by_year: np.ndarray
    """A row for each of those lines, and then for each total. One array keeps big studies small."""

    @property
    def years(self) -> np.ndarray:
        """From 0, the start of the project."""
        return np.arange(self._by_year.shape[1])

    @property
    def totals(self) -> CashFlowTotals:
        return CashFlowTotals(*self._by_year[len(self.line_names) :])

    @property
    def lines(self) -> Mapping[str, np.ndarray]:
        """Each of `line_names` by year, at today's prices. A gain over the baseline is positive."""
        return MappingProxyType(dict(zip(self.line_names, self._by_year, strict=False)))


@dataclass(frozen=True, eq=False)
class CapitalCosts:
    """The lines of a statement that follow from its purchases. Gains are positive."""

    payments: tuple[np.ndarray, ...]
    """For each purchase, what is paid for it and its replacements, by year from 0."""
    yearly_upkeep: float
    residual_value: float
    """Of the purchases, at the end of the last year."""
    needed_work: np.ndarray
    """The work that is needed anyway and that the option avoids, with its own residual value."""


def cash_flow_statement(names: CaseNames, own: Ledger, base: Ledger) -> CashFlowStatement:
    """The statement of the option with the ledger `own`, against its baseline's."""
    economics, lines = own.economics, cash_flow(own, base)
    net = total(lines)
    nominal = cash.inflate(net, economics.inflation_pct)
    factor = (1 + economics.discount_rate_pct / 100) ** -np.arange(economics.years + 1.0)
    totals = CashFlowTotals(net, net.cumsum(), nominal, factor, nominal * factor)
    by_year = np.array([*lines.values(), *totals]).round(9) + 0.0  # never -0
    is_kept = by_year.any(axis=1)
    is_kept[len(lines) :] = True
    by_year = by_year[is_kept]
    by_year.flags.writeable = False
    purchases = tuple(
        PurchaseRow(p.item, p.quantity, ITEMS[p.item][1], p.price, p.life_years, p.kg_co2)
        for p in beyond(own.bought, base.bought)
    )
    line_names = tuple(name for name, kept in zip(lines, is_kept, strict=False) if kept)
    return CashFlowStatement(names, purchases, line_names, by_year)


def capital_costs(statement: CashFlowStatement, economics: Economics) -> CapitalCosts:
    """The statement's capital costs, with a line for each purchase."""
    payments, residual_value, outlay = [], 0.0, 0.0
    for purchase in statement.purchases:
        times_bought, life_left = cash.renewals(purchase.life_years, economics.years)
        payments.append(-purchase.price * times_bought)
        residual_value += economics.residual_value * purchase.price * life_left
        outlay += purchase.price
    lines, nothing = statement.lines, np.zeros(economics.years + 1)
    needed_work = lines.get("needed_work", nothing) + lines.get("residual_value", nothing)
    needed_work[-1] -= residual_value
    upkeep = -outlay * economics.upkeep_pct / 100
    return CapitalCosts(tuple(payments), upkeep, residual_value, needed_work)


def cash_flow_table(statements: Sequence[CashFlowStatement]) -> pd.DataFrame:
    """`cashflow.csv`: a row for each option and year, without the lines that are always 0."""
    used = {name for statement in statements for name in statement.line_names}
    columns = ["year", *(name for name in LINES if name in used), *CashFlowTotals._fields]
    column_at = {name: at for at, name in enumerate(columns)}
    lengths = [len(statement.years) for statement in statements]
    values, first = np.zeros((len(columns), sum(lengths))), 0
    for statement, length in zip(statements, lengths, strict=True):
        own = [column_at[name] for name in (*statement.line_names, *CashFlowTotals._fields)]
        values[own, first : first + length] = statement._by_year
        values[0, first : first + length] = statement.years
        first += length
    table = pd.DataFrame(values.T, columns=columns).astype({"year": int})
    names = pd.DataFrame([statement.names for statement in statements], columns=CaseNames._fields)
    return pd.concat([names.loc[names.index.repeat(lengths)].reset_index(drop=True), table], axis=1)


def purchase_table(statements: Sequence[CashFlowStatement]) -> pd.DataFrame:
    """`purchases.csv`: a row for each thing that an option buys beyond its baseline."""
    rows = [(*each.names, *purchase) for each in statements for purchase in each.purchases]
    return pd.DataFrame(rows, columns=[*CaseNames._fields, *PurchaseRow._fields])
