"""The workbook's formulas, worked out here, give our NPV."""

import io
import math
import re
from functools import cache

import openpyxl
import pytest
from scipy.optimize import newton

from cosim.report.context import ReportContext
from cosim.report.document import build_report
from cosim.report.workbook import to_xlsx

REFERENCE = re.compile(r"(?:'([^']+)'!)?\b([A-Z]{1,2}\d+(?::[A-Z]{1,2}\d+)?)\b")
FUNCTIONS = {
    "SUM": sum,
    "INT": math.floor,
    "MIN": min,
    "IRR": lambda sums, guess: newton(
        lambda rate: sum(s / (1 + rate) ** year for year, s in enumerate(sums)), guess
    ),
}


def opened(results, **options):
    context = ReportContext(results)
    return openpyxl.load_workbook(io.BytesIO(to_xlsx(context, build_report(context))), **options)


def calculator(book):
    """The value of any cell, by its sheet and its address."""

    @cache
    def value(sheet, address):
        if ":" in address:
            return [value(sheet, cell.coordinate) for row in book[sheet][address] for cell in row]
        cell = book[sheet][address]
        if cell.data_type != "f":
            return cell.value or 0
        code = cell.value[1:].replace("$", "").replace("^", "**")
        code = REFERENCE.sub(lambda m: f"value({m[1] or sheet!r}, {m[2]!r})", code)
        return eval(code, FUNCTIONS | {"value": value})

    return value


def npvs(book):
    """From the summary's column, by option."""
    value, rows = calculator(book), book["Summary"].iter_rows()
    return {r[0].value: value("Summary", r[4].coordinate) for r in rows if r[4].data_type == "f"}


def ours(results):
    return dict(results.comparison.iloc[1:].dropna(subset="npv")[["option", "npv"]].to_numpy())


def test_every_formula_gives_our_figure_and_is_stored_with_it(four):
    book, stored = opened(four), opened(four, data_only=True)
    assert len(ours(four)) == 3 and npvs(book) == pytest.approx(ours(four), abs=1e-4)
    value = calculator(book)
    formulas = [(s.title, c.coordinate) for s in book for r in s for c in r if c.data_type == "f"]
    assert len(formulas) > 600
    for sheet, address in formulas:
        assert value(sheet, address) == pytest.approx(stored[sheet][address].value, abs=1e-4)


def test_a_change_in_the_sheet_gives_the_npv_of_a_new_run(run):
    book = opened(run("PV"))
    sheet = book["Cash flow 1"]
    assert [cell.value for cell in sheet[11][1:3]] == ["Modules", "Inverter"]
    sheet["B5"], sheet["B6"], sheet["B7"], sheet["C13"] = 0.08, 0.03, 0.02, 8.3
    sheet["B12"], sheet["C12"] = 0.75 * sheet["B12"].value, 0.75 * sheet["C12"].value
    again = run(
        "PV",
        economics__discount_rate_pct=8,
        economics__inflation_pct=3,
        economics__upkeep_pct=2,
        economics__inverter_life_years=8.3,
        economics__pv_per_kwp=900,
    )
    assert npvs(book) == pytest.approx(ours(again), abs=1e-4)


def test_a_users_text_is_no_formula(four, run, hostile, greek):
    cells = [cell for sheet in opened(four) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if "<script>" in str(cell.value)} == {"s"}
    assert {hostile, greek, "Σχολείο Χανίων"} <= {cell.value for cell in cells}
    title = opened(run("PV", title="=a\x07b", report__author="\x00"))["Summary"]["A1"]
    assert (title.value, title.data_type) == ("=a b", "s")
