"""Tables with a row for each case, and the bars in them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from cosim.report.advice import Story
from cosim.report.cases import ReportCase, ReportGroup
from cosim.report.content import Bar, Column, Row, Table
from cosim.report.palette import GREEN, RED
from cosim.report.phrases import DASH, capital
from cosim.simulation.numeric_row import known

Cell = Callable[[ReportCase], str | Bar]
Number = Callable[[ReportCase], float]
NO_BAR = Bar(())


class Figures(NamedTuple):
    """A column of numbers. It is left out if they would all read 0."""

    heading: str
    of: Number
    spec: str = "z,.0f"
    bar: str | None = None
    """The colour of bars beside the numbers. If it is empty, gains are green and losses red."""

    def text(self, case: ReportCase) -> str:
        text = DASH if math.isnan(value := self.of(case)) else format(value, self.spec)
        return text if text.strip("+0.") else text.lstrip("+")


class Scale:
    """Places values across a cell. 0 is always on it."""

    def __init__(self, values: Iterable[float]) -> None:
        finite = [0.0, *filter(math.isfinite, values)]
        self._low, self._width = min(finite), max(finite) - min(finite) or 1

    def __call__(self, value: float) -> float:
        return round((value - self._low) / self._width, 4)

    def bar(self, *spans: tuple[float, float, str], dot: float | None = None) -> Bar:
        """From two values and a colour each."""
        finite = [(min(a, b), max(a, b), hue) for a, b, hue in spans if not math.isnan(a + b)]
        placed = [(self(start), self(end), colour) for start, end, colour in finite if start < end]
        return Bar(placed, self(0), None if dot is None else self(dot))

    def signed(self, start: float, end: float, dot: float | None = None) -> Bar:
        """Red below 0, and green above."""
        below, above = (min(start, 0), min(end, 0), RED), (max(start, 0), max(end, 0), GREEN)
        return self.bar(below, above, dot=dot)


def rivals_of(comparisons: Iterable[ReportGroup], figure: Number) -> list[ReportGroup]:
    """Without the baselines, and without the options that lack this figure."""
    kept = ([case for case in each.rivals if known(figure(case))] for each in comparisons)
    return [ReportGroup(None, rivals) for rivals in kept if rivals]


def by_case(
    story: Story,
    comparisons: Sequence[ReportGroup],
    wanted: Iterable[Figures | tuple[Column, Cell]],
    caption: str = "",
    legend: Sequence[tuple[str, str]] = (),
    name: str = "",
) -> list[Table]:
    """One table, or none if it would have no figures. In a heading, ¤ is the currency."""
    cases = [case for each in comparisons for case in each.cases]
    columns: list[tuple[Column, Cell]] = []
    for column in wanted:
        columns += _columns(column, cases) if isinstance(column, Figures) else [column]
    if not (cases and columns):
        return []
    rows = []
    for each in comparisons:
        if len(story.comparisons) > 1:
            rows.append(Row([capital(each.cases[0].conditions)], "group"))
        for case in each.cases:
            beyond = " (beyond the limits)" if case.row.feasible is False else ""
            cells = [case.name + beyond, *(cell(case) for _, cell in columns)]
            rows.append(Row(cells, "chosen" if case.id in story.chosen else "plain"))
    headings = [replace(c, heading=c.heading.replace("¤", story.currency)) for c, _ in columns]
    return [Table([Column("", "text"), *headings], rows, caption, legend, name)]


def _columns(figures: Figures, cases: Sequence[ReportCase]) -> list[tuple[Column, Cell]]:
    if not any(figures.text(case).strip(f"+0.{DASH}") for case in cases):
        return []
    numbers = Column(figures.heading), figures.text
    if figures.bar is None or len(cases) < 2:
        return [numbers]
    scale, colour = Scale(map(figures.of, cases)), figures.bar

    def bar(case: ReportCase) -> Bar:
        value = figures.of(case)
        if math.isnan(value):
            return NO_BAR
        return scale.bar((0, value, colour)) if colour else scale.signed(0, value)

    return [numbers, (Column("", "bar"), bar)]
