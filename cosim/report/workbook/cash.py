"""One option's cash flow as a worksheet of formulas, from its prices to its NPV."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from openpyxl.utils import get_column_letter

from cosim.economics.cash_flow_statements import (
    CapitalCosts,
    CashFlowStatement,
    PurchaseRow,
    capital_costs,
)
from cosim.economics.life_cycle_costs import OPERATING_LINES
from cosim.report import key_labels
from cosim.report.cases import ReportCase
from cosim.report.formatting import join_sentences, quoted
from cosim.report.workbook.sheets import Book, Formula, Sheet
from cosim.simulation.result_row import is_known

CURRENCY_FORMAT = "#,##0"
NPV_CELL, COST_CELL = "F5", "F6"
_RATE, _INFLATION, _OM_RATE, _RESIDUAL, _YEARS = (f"$B${row}" for row in range(5, 10))
_HEADINGS, _PRICE, _LIFE, _SCALE, _START = range(11, 16)
_HELP = (
    "Edit the blue cells to update the NPV. Cash flows are at today's prices, and positive where "
    "the option saves. The bill savings come from the simulation, and a scale factor of 1.1 raises "
    "one by 10 %. Unlike in a new run, they don't respond to a change of service life."
)


class _CashFlowColumn(NamedTuple):
    """One column of the cash flow table."""

    heading: str
    cells: Sequence[Formula | float]
    """One for each year, from year 0."""
    inputs: Sequence[tuple[int, float]] = ()
    """The editable cells above the years, as pairs of a row and a value."""
    number: str = CURRENCY_FORMAT


def add_cash_flow_sheet(
    book: Book, title: str, case: ReportCase, base: ReportCase, statement: CashFlowStatement
) -> Sheet:
    """Add and return the cash flow sheet of the option `case`, whose baseline is `base`."""
    economics, totals = case.scenario.economics, statement.totals
    costs = capital_costs(statement, economics)
    lines = [
        *_purchase_columns(statement.purchases, costs, economics.years),
        *_om_and_residual_columns(costs, economics.years),
    ]
    lines += _bill_columns(statement, first=len(lines) + 2)
    last, net = (get_column_letter(len(lines) + index) for index in (1, 2))
    nominal, factor, value = (get_column_letter(len(lines) + index) for index in (4, 5, 6))

    def each_year(
        heading: str, values: np.ndarray, formula: str, number: str = CURRENCY_FORMAT
    ) -> _CashFlowColumn:
        rows = enumerate(values.tolist(), _START)
        return _CashFlowColumn(
            heading, [Formula(formula.format(r=r), amount) for r, amount in rows], (), number
        )

    lines += [
        each_year("Net cash flow", totals.net, f"SUM(B{{r}}:{last}{{r}})"),
        each_year("Cumulative cash flow", totals.cumulative, f"SUM({net}${_START}:{net}{{r}})"),
        each_year("Nominal cash flow", totals.net_nominal, f"{net}{{r}}*(1+{_INFLATION})^A{{r}}"),
        each_year("Discount factor", totals.discount_factor, f"1/(1+{_RATE})^A{{r}}", "0.000"),
        each_year("Present value", totals.present_value, f"{nominal}{{r}}*{factor}{{r}}"),
    ]
    sheet, end = book.sheet(title, [26, *[13] * max(len(lines), 7)]), _START + economics.years
    sheet.put(1, 1, case.name, "title")
    conditions = f"With {case.conditions}." if case.conditions else ""
    sheet.put(
        2, 1, join_sentences(f"Relative to {quoted(base.name)}, in {case.currency}.", conditions)
    )
    sheet.paragraph(3, _HELP, 8)
    parameters = [
        ("Discount rate", economics.discount_rate_pct / 100, "input", "0.0%"),
        ("Inflation", economics.inflation_pct / 100, "input", "0.0%"),
        ("Annual O&M, of initial cost", economics.upkeep_pct / 100, "input", "0.0%"),
        ("Residual value credited", int(economics.residual_value), "input", "0%"),
        ("Analysis period, years", economics.years, "", "0"),
    ]
    for row, (label, input_value, style, number) in enumerate(parameters, 5):
        sheet.put(row, 1, label)
        sheet.put(row, 2, input_value, style, number)
    prices = f"SUM(B{_PRICE}:{last}{_PRICE})"
    results: list[tuple[str, Formula | float, str]] = [
        (
            "Net present value",
            Formula(f"SUM({value}{_START}:{value}{end})", case.comparison.npv),
            CURRENCY_FORMAT,
        ),
        ("Initial cost", Formula(prices, case.comparison.extra_investment), CURRENCY_FORMAT),
        ("NPV in the report", case.comparison.npv, CURRENCY_FORMAT),
    ]
    if is_known(case.comparison.irr_pct):
        irr = case.comparison.irr_pct / 100  # as the first guess, since there may be several
        formula = Formula(f"IRR({nominal}{_START}:{nominal}{end},{irr:.4f})", irr)
        results.insert(2, ("Internal rate of return", formula, "0.0%"))
    for row, (label, result, number) in enumerate(results, 5):
        sheet.put(row, 4, label)
        sheet.put(row, 6, result, "strong" if row == 5 else "", number)
    _write_columns(sheet, lines, economics.years)
    return sheet


def _write_columns(sheet: Sheet, lines: Sequence[_CashFlowColumn], years: int) -> None:
    sheet.line(_HEADINGS, ["Year", *(line.heading for line in lines)], "heading")
    sheet.cells.row_dimensions[_HEADINGS].height = 32
    for row, label in (
        (_PRICE, "Initial cost"),
        (_LIFE, "Service life, years"),
        (_SCALE, "Scale factor"),
    ):
        sheet.put(row, 1, label, "strong")
    for year in range(years + 1):
        sheet.put(_START + year, 1, year)
    for column, line in enumerate(lines, 2):
        for row, input_value in line.inputs:
            sheet.put(
                row, column, input_value, "input", CURRENCY_FORMAT if row == _PRICE else "General"
            )
        for row, cell in enumerate(line.cells, _START):
            sheet.put(row, column, cell, number=line.number)


def _purchase_columns(
    purchases: Sequence[PurchaseRow], costs: CapitalCosts, years: int
) -> Iterator[_CashFlowColumn]:
    """Yield a column for each item: its initial cost, and a replacement whenever its life ends."""
    for index, (purchase, paid) in enumerate(zip(purchases, costs.payments, strict=True)):
        price, life = _price_and_life_cells(index)
        cells = [Formula(f"-{price}", paid[0])]
        for row in range(_START + 1, _START + years + 1):
            until_now = f"INT(MIN($A{row}+1E-9,{_YEARS}-1E-9)/{life})"
            times = f"{until_now}-INT(($A{row - 1}+1E-9)/{life})"
            cells.append(Formula(f"-{price}*({times})", paid[row - _START]))
        inputs = (_PRICE, purchase.price), (_LIFE, purchase.life_years)
        yield _CashFlowColumn(key_labels.cash_flow_label(purchase.item), cells, inputs)


def _om_and_residual_columns(costs: CapitalCosts, years: int) -> Iterator[_CashFlowColumn]:
    """Yield the O&M and residual value, which follow the prices, and the needed work."""
    if count := len(costs.payments):
        prices = f"SUM($B${_PRICE}:${get_column_letter(count + 1)}${_PRICE})"
        om_cost = Formula(f"-{_OM_RATE}*{prices}", costs.yearly_maintenance)
        yield _CashFlowColumn(key_labels.cash_flow_label("upkeep"), [0.0, *[om_cost] * years])
        shares = "+".join(
            f"{price}*(INT(({_YEARS}-1E-9)/{life})+1-{_YEARS}/{life})"
            for price, life in map(_price_and_life_cells, range(count))
        )
        residual = Formula(f"{_RESIDUAL}*({shares})", costs.residual_value)
        yield _CashFlowColumn(
            key_labels.cash_flow_label("residual_value"), [*[0.0] * years, residual]
        )
    if costs.needed_work.round(6).any():
        yield _CashFlowColumn(key_labels.cash_flow_label("needed_work"), costs.needed_work.tolist())


def _bill_columns(statement: CashFlowStatement, first: int) -> list[_CashFlowColumn]:
    """Return a column for each bill that changes. `first` is the number of the first column."""
    lines = []
    names = [name for name in (*OPERATING_LINES, "washing") if name in statement.line_names]
    for column, name in enumerate(names, first):
        scale = f"{get_column_letter(column)}${_SCALE}"
        amounts = statement.lines[name].tolist()
        cells = [Formula(f"{amount:.12g}*{scale}", amount) if amount else 0.0 for amount in amounts]
        lines.append(_CashFlowColumn(key_labels.cash_flow_label(name), cells, [(_SCALE, 1)]))
    return lines or [_CashFlowColumn("Bills", [0.0] * len(statement.years))]


def _price_and_life_cells(item: int) -> tuple[str, str]:
    """Return the addresses of the price and the service life of the item with this index."""
    column = get_column_letter(item + 2)
    return f"{column}${_PRICE}", f"{column}${_LIFE}"
