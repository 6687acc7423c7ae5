"""Build tables with one row per case, and the bars inside their cells."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from cosim.report.cases import ReportCase, ReportGroup
from cosim.report.content import Bar, Column, Row, Table
from cosim.report.context import ReportContext
from cosim.report.formatting import DASH, NumberFormat, apply_format, upper_first
from cosim.report.palette import GREEN, RED
from cosim.simulation.result_row import is_known

CellWriter = Callable[[ReportCase], str | Bar]
CaseValue = Callable[[ReportCase], float]
NO_BAR = Bar(())


class NumberColumn(NamedTuple):
    """A numeric column. It is left out if all its values would print as 0 or are unknown."""

    heading: str
    value: CaseValue
    spec: NumberFormat = "z,.0f"
    bar: str | None = None
    """The colour of a bar beside each number; "" for green gains and red losses; None for none."""

    def text(self, case: ReportCase) -> str:
        """Format the case's value. A zero gets no plus sign."""
        text = apply_format(self.value(case), self.spec)
        return text if text.strip("+0.") else text.lstrip("+")


class BarScale:
    """Maps values to positions from 0 to 1 across a table cell. Its range always includes 0."""

    def __init__(self, values: Iterable[float]) -> None:
        finite = [0.0, *filter(math.isfinite, values)]
        self._low, self._width = min(finite), max(finite) - min(finite) or 1

    def __call__(self, value: float) -> float:
        return round((value - self._low) / self._width, 4)

    def bar(self, *spans: tuple[float, float, str], dot: float | None = None) -> Bar:
        """Return a bar of segments, each given as two values and a colour."""
        finite = [(min(a, b), max(a, b), colour) for a, b, colour in spans if not math.isnan(a + b)]
        placed = [(self(start), self(end), colour) for start, end, colour in finite if start < end]
        return Bar(placed, self(0), None if dot is None else self(dot))

    def signed(self, start: float, end: float, dot: float | None = None) -> Bar:
        """Return a bar that is red below 0 and green above."""
        below, above = (min(start, 0), min(end, 0), RED), (max(start, 0), max(end, 0), GREEN)
        return self.bar(below, above, dot=dot)


def options_with(comparisons: Iterable[ReportGroup], figure: CaseValue) -> list[ReportGroup]:
    """Return the comparisons with only the options for which `figure` is known."""
    kept = ([case for case in group.options if is_known(figure(case))] for group in comparisons)
    return [ReportGroup(None, options) for options in kept if options]


def case_table(
    context: ReportContext,
    comparisons: Sequence[ReportGroup],
    requested: Iterable[NumberColumn | tuple[Column, CellWriter]],
    caption: str = "",
    legend: Sequence[tuple[str, str]] = (),
    name: str = "",
) -> list[Table]:
    """Return a list of one table, or an empty list if there is nothing to show.

    In a heading, ¤ stands for the currency.
    """
    cases = [case for group in comparisons for case in group.cases]
    columns: list[tuple[Column, CellWriter]] = []
    for column in requested:
        columns += _columns(column, cases) if isinstance(column, NumberColumn) else [column]
    if not (cases and columns):
        return []
    rows = []
    for group in comparisons:
        if len(context.comparisons) > 1:
            rows.append(Row([upper_first(group.cases[0].conditions)], "group"))
        for case in group.cases:
            suffix = " (outside the constraints)" if case.row.feasible is False else ""
            cells = [case.name + suffix, *(cell(case) for _, cell in columns)]
            rows.append(Row(cells, "chosen" if case.id in context.recommended_ids else "plain"))
    headings = [replace(c, heading=c.heading.replace("¤", context.currency)) for c, _ in columns]
    return [Table([Column("", "text"), *headings], rows, caption, legend, name)]


def _columns(
    number_column: NumberColumn, cases: Sequence[ReportCase]
) -> list[tuple[Column, CellWriter]]:
    if not any(number_column.text(case).strip(f"+0.{DASH}") for case in cases):
        return []
    numbers = Column(number_column.heading), number_column.text
    if number_column.bar is None or len(cases) < 2:
        return [numbers]
    scale, colour = BarScale(map(number_column.value, cases)), number_column.bar

    def bar(case: ReportCase) -> Bar:
        value = number_column.value(case)
        if math.isnan(value):
            return NO_BAR
        return scale.bar((0, value, colour)) if colour else scale.signed(0, value)

    return [numbers, (Column("", "bar"), bar)]
