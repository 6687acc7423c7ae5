"""`results.xlsx`: the report's first page, every table, and each option's live cash flow."""

import pandas as pd
from openpyxl.worksheet.hyperlink import Hyperlink

from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Facts, Notes, Report, Table, Verdict
from cosim.report.sections.inputs import inputs
from cosim.report.workbook.cash import COST, MONEY, NPV, cash_sheet
from cosim.report.workbook.sheets import Book, Formula, Sheet
from cosim.simulation.numeric_row import known
from cosim.study.ranking import best_first

MOST_CASH_FLOWS = 250
_WIDTHS = (44, 13, 13, 13, 13, 13, 13, 13, 16)


def to_xlsx(story: Story, report: Report) -> bytes:
    book, results = Book(report.title, report.author), story.results
    summary = book.sheet("Summary", _WIDTHS)
    row = _opening(summary, report)
    if story.all:
        sheet = book.sheet("Inputs", (42, 42, 60))
        table = next(block for block in inputs(story) if isinstance(block, Table))
        sheet.line(1, (column.heading for column in table.columns), "heading")
        for at, each in enumerate(table.rows, 2):
            sheet.texts(
                at, list(map(str, each.cells)), "strong" if each.style == "group" else "text"
            )
    tables = {"Cases": results.summary, "Comparison": results.comparison}
    tables |= {"Sensitivity": results.sensitivity}
    tables |= {"Search": story.search.trials} if story.search else {}
    for title, data in tables.items():
        if len(data):
            _data(book, title, data)
    if options := _priced(story):
        _options(book, summary, row + 1, story, options)
    return book.to_bytes()


def _opening(sheet: Sheet, report: Report) -> int:
    """Returns the first free row."""
    sheet.put(1, 1, report.title, "title")
    lines = [(f"{label}: {text}", "text") for label, text in report.byline]
    for block in report.opening:
        if isinstance(block, Verdict):
            lines += [("", ""), (block.headline, "strong"), (block.text, "text"), ("", "")]
        elif isinstance(block, Facts):
            lines += [(f"{label}: {text}", "text") for label, text in block.entries]
        elif isinstance(block, Notes):
            lines += [("", ""), (block.title, "strong"), *((n, "text") for n in block.entries)]
    for row, (text, style) in enumerate(lines, 2):
        sheet.paragraph(row, text, len(_WIDTHS), style)
    return len(lines) + 2


def _priced(story: Story) -> list[ReportCase]:
    """The options that have an NPV: the one in focus, the others of the report, then the best."""
    if not story.all:
        return []
    shown = story.shown_rivals
    rest = best_first(case for each in story.comparisons for case in each.rivals)
    cases = {case.id: case for case in (story.advice.focus, *shown, *rest)}
    return [case for case in cases.values() if known(case.comparison.npv) and not case.is_baseline]


def _options(book: Book, summary: Sheet, top: int, story: Story, options: list[ReportCase]) -> None:
    headings = (
        "Option", "Cost, ¤", "Saving a year, ¤", "Payback, years", "Net present value, ¤",
        "Bad case, ¤", "Good case, ¤", "Chance that it pays", "Sheet",
    )  # fmt: skip
    note = "Cost and net present value follow each option's sheet. The rest is as in the report."
    if more := options[MOST_CASH_FLOWS:]:
        note += f" cashflow.csv has the other {len(more):,} options."
    summary.paragraph(top, note, len(_WIDTHS))
    summary.line(top + 1, (text.replace("¤", story.currency) for text in headings), "heading")
    summary.cells.row_dimensions[top + 1].height = 32
    for number, case in enumerate(options[:MOST_CASH_FLOWS], 1):
        base, row = story.all[case.baseline_id], top + 1 + number
        statement = story.results.statement(case.id)
        assert statement  # each option with an NPV has one
        title = cash_sheet(book, f"Cash flow {number}", case, base, statement).title
        cells = (
            (Formula(f"'{title}'!{COST}", case.comparison.extra_investment), MONEY),
            (case.comparison.yearly_benefit_aged, MONEY),
            (case.comparison.payback_years, "0.0"),
            (Formula(f"'{title}'!{NPV}", case.comparison.npv), MONEY),
            (case.comparison.npv_p10, MONEY),
            (case.comparison.npv_p90, MONEY),
            (case.comparison.pays_pct / 100, "0%"),
        )
        summary.put(row, 1, case.name + f" ({case.conditions})" * bool(case.conditions), "text")
        for column, (value, form) in enumerate(cells, 2):
            summary.put(row, column, value, number=form)
        summary.put(row, len(headings), title, "link")
        link = summary.cells.cell(row, len(headings))
        link.hyperlink = Hyperlink(link.coordinate, location=f"'{title}'!A1")


def _data(book: Book, title: str, table: pd.DataFrame) -> None:
    """With the columns of its CSV file."""
    sheet = book.sheet(
        title, (max(len(name) + 4, 12 + 20 * (table[name].dtype.kind == "O")) for name in table)
    )
    sheet.line(1, table.columns, "heading")
    for row, values in enumerate(table.to_dict("split")["data"], 2):
        sheet.line(row, values)
    sheet.cells.freeze_panes, sheet.cells.auto_filter.ref = "B2", sheet.cells.dimensions
    sheet.cells.sheet_view.showGridLines = True
