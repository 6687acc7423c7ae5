"""One option's cash flow as a sheet of live formulas, from its prices to its NPV."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from openpyxl.utils import get_column_letter

from cosim.money.ledger import RUNNING
from cosim.money.statements import CapitalCosts, CashFlowStatement, PurchaseRow, capital_costs
from cosim.report import words
from cosim.report.cases import ReportCase
from cosim.report.phrases import quoted, sentences
from cosim.report.workbook.sheets import Book, Formula, Sheet
from cosim.simulation.numeric_row import known

MONEY = "#,##0"
NPV, COST = "F5", "F6"
_RATE, _INFLATION, _UPKEEP, _RESIDUAL, _YEARS = (f"$B${row}" for row in range(5, 10))
_HEADINGS, _PRICE, _LIFE, _SCALE, _START = range(11, 16)
_HELP = (
    "Change the blue cells, and the net present value follows. Sums are at today's prices, and "
    "positive where the option is better off. The bills come from the simulation: a scale of 1.1 "
    "raises one by a tenth. They don't follow a change of life, as they would in a new run."
)


class _Line(NamedTuple):
    heading: str
    cells: Sequence[Formula | float]
    """From year 0."""
    inputs: Sequence[tuple[int, float]] = ()
    """Rows above the years, with their values."""
    number: str = MONEY


def cash_sheet(
    book: Book, title: str, case: ReportCase, base: ReportCase, statement: CashFlowStatement
) -> Sheet:
    """Add the sheet of the option `case`, whose baseline is `base`."""
    e, totals = case.scenario.economics, statement.totals
    costs = capital_costs(statement, e)
    lines = [*_purchases(statement.purchases, costs, e.years), *_keeping(costs, e.years)]
    lines += _bills(statement, first=len(lines) + 2)
    last, net = (get_column_letter(len(lines) + at) for at in (1, 2))
    nominal, factor, value = (get_column_letter(len(lines) + at) for at in (4, 5, 6))

    def each_year(heading: str, values: np.ndarray, formula: str, number: str = MONEY) -> _Line:
        rows = enumerate(values.tolist(), _START)
        return _Line(heading, [Formula(formula.format(r=r), own) for r, own in rows], (), number)

    lines += [
        each_year("Net", totals.net, f"SUM(B{{r}}:{last}{{r}})"),
        each_year("Running sum", totals.cumulative, f"SUM({net}${_START}:{net}{{r}})"),
        each_year("Net, with inflation", totals.net_nominal, f"{net}{{r}}*(1+{_INFLATION})^A{{r}}"),
        each_year("Discount factor", totals.discount_factor, f"1/(1+{_RATE})^A{{r}}", "0.000"),
        each_year("Present value", totals.present_value, f"{nominal}{{r}}*{factor}{{r}}"),
    ]
    sheet, end = book.sheet(title, [26, *[13] * max(len(lines), 7)]), _START + e.years
    sheet.put(1, 1, case.name, "title")
    where = f"With {case.conditions}." * bool(case.conditions)
    sheet.put(2, 1, sentences(f"Against {quoted(base.name)}, in {case.currency}.", where))
    sheet.paragraph(3, _HELP, 8)
    for row, (label, given, number) in enumerate([
        ("Discount rate", e.discount_rate_pct / 100, "0.0%"),
        ("Inflation", e.inflation_pct / 100, "0.0%"),
        ("Upkeep a year, of the cost", e.upkeep_pct / 100, "0.0%"),
        ("Share of value left credited", int(e.residual_value), "0%"),
        ("Years", e.years, "0"),
    ], 5):  # fmt: skip
        sheet.put(row, 1, label)
        sheet.put(row, 2, given, "input" * (label != "Years"), number)
    prices = f"SUM(B{_PRICE}:{last}{_PRICE})"
    results: list[tuple[str, Formula | float, str]] = [
        (
            "Net present value",
            Formula(f"SUM({value}{_START}:{value}{end})", case.comparison.npv),
            MONEY,
        ),
        ("Cost", Formula(prices, case.comparison.extra_investment), MONEY),
        ("Net present value in the report", case.comparison.npv, MONEY),
    ]
    if known(case.comparison.irr_pct):
        irr = case.comparison.irr_pct / 100  # as the first guess, since there may be several
        formula = Formula(f"IRR({nominal}{_START}:{nominal}{end},{irr:.4f})", irr)
        results.insert(2, ("Rate of return", formula, "0.0%"))
    for row, (label, result, number) in enumerate(results, 5):
        sheet.put(row, 4, label)
        sheet.put(row, 6, result, "strong" * (row == 5), number)
    _put_lines(sheet, lines, e.years)
    return sheet


def _put_lines(sheet: Sheet, lines: Sequence[_Line], years: int) -> None:
    sheet.line(_HEADINGS, ["Year", *(line.heading for line in lines)], "heading")
    sheet.cells.row_dimensions[_HEADINGS].height = 32
    for row, label in ((_PRICE, "Cost"), (_LIFE, "Life, years"), (_SCALE, "Scale")):
        sheet.put(row, 1, label, "strong")
    for year in range(years + 1):
        sheet.put(_START + year, 1, year)
    for column, line in enumerate(lines, 2):
        for row, given in line.inputs:
            sheet.put(row, column, given, "input", MONEY if row == _PRICE else "General")
        for row, cell in enumerate(line.cells, _START):
            sheet.put(row, column, cell, number=line.number)


def _purchases(
    purchases: Sequence[PurchaseRow], costs: CapitalCosts, years: int
) -> Iterator[_Line]:
    """Each is bought at the start, and again in each year in which one of its lives ends."""
    for at, (purchase, paid) in enumerate(zip(purchases, costs.payments, strict=True)):
        price, life = _inputs_of(at)
        cells = [Formula(f"-{price}", paid[0])]
        for row in range(_START + 1, _START + years + 1):
            until_now = f"INT(MIN($A{row}+1E-9,{_YEARS}-1E-9)/{life})"
            times = f"{until_now}-INT(($A{row - 1}+1E-9)/{life})"
            cells.append(Formula(f"-{price}*({times})", paid[row - _START]))
        inputs = (_PRICE, purchase.price), (_LIFE, purchase.life_years)
        yield _Line(words.line(purchase.item), cells, inputs)


def _keeping(costs: CapitalCosts, years: int) -> Iterator[_Line]:
    """Upkeep and what is left at the end follow the prices. Work that is needed anyway doesn't."""
    if count := len(costs.payments):
        prices = f"SUM($B${_PRICE}:${get_column_letter(count + 1)}${_PRICE})"
        upkeep = Formula(f"-{_UPKEEP}*{prices}", costs.yearly_upkeep)
        yield _Line(words.line("upkeep"), [0.0, *[upkeep] * years])
        shares = "+".join(
            f"{price}*(INT(({_YEARS}-1E-9)/{life})+1-{_YEARS}/{life})"
            for price, life in map(_inputs_of, range(count))
        )
        residual = Formula(f"{_RESIDUAL}*({shares})", costs.residual_value)
        yield _Line(words.line("residual_value"), [*[0.0] * years, residual])
    if costs.needed_work.round(6).any():
        yield _Line(words.line("needed_work"), costs.needed_work.tolist())


def _bills(statement: CashFlowStatement, first: int) -> list[_Line]:
    """`first` is the number of their first column."""
    lines = []
    names = [name for name in (*RUNNING, "washing") if name in statement.line_names]
    for column, name in enumerate(names, first):
        scale = f"{get_column_letter(column)}${_SCALE}"
        sums = statement.lines[name].tolist()
        cells = [Formula(f"{own:.12g}*{scale}", own) if own else 0.0 for own in sums]
        lines.append(_Line(words.line(name), cells, [(_SCALE, 1)]))
    return lines or [_Line("Bills", [0.0] * len(statement.years))]


def _inputs_of(item: int) -> tuple[str, str]:
    """The cells of its price and its life."""
    column = get_column_letter(item + 2)
    return f"{column}${_PRICE}", f"{column}${_LIFE}"
