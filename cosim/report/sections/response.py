"""How the result responds to the numbers that were swept: curves over one, or a map over two."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cosim.report import charts, words
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Block, Figure, Panel
from cosim.report.palette import OF_OPTIONS
from cosim.report.phrases import capital, listed, quoted, rounded, sentences
from cosim.report.sections.options import against
from cosim.report.sections.tables import Number
from cosim.scenario.options import AS_IT_STANDS
from cosim.scenario.roles import NOT_SIMULATED

_OPTION = "option"  # named options are one more axis
_MOST_NUMBERS = 7  # along a map whose cells are labelled


def response(story: Story) -> Iterator[Block]:
    """Other keys are held as in the option in focus, but for one that gives a curve its colour."""
    study, focus = story.study, story.advice.focus
    sweep = {key: values for key, values in study.sweep.items() if values[1:]}
    numeric = [key for key, values in sweep.items() if all(type(v) in (int, float) for v in values)]
    axes = sorted(numeric, key=lambda key: -len(sweep[key]))[:2]
    if not axes or story.search:
        return
    others = [*([_OPTION] if study.options else []), *(key for key in sweep if key not in axes)]
    coloured = others.pop(0) if others and len(axes) == 1 else None

    def value(case: ReportCase, key: str) -> object:
        return study.option(case.position) if key == _OPTION else study.swept(case.position)[key]

    cases = [c for c in story.all.values() if all(value(c, k) == value(focus, k) for k in others)]
    table = pd.DataFrame({key: [value(case, key) for case in cases] for key in axes})
    figures: dict[str, Number] = {
        "npv": lambda c: c.comparison.npv,
        "net_electricity_kwh": lambda c: c.comparison.net_electricity_kwh,
        "ac_kwh": lambda c: c.summary.ac_kwh,
    }
    if focus.is_baseline:
        figures = {
            "plant_npv": lambda c: c.comparison.plant_npv,
            "ac_kwh": lambda c: c.summary.ac_kwh,
            "cooling_kwh": lambda c: c.summary.cooling_kwh,
        }
    columns = list(figures)
    if all(key.startswith(NOT_SIMULATED) for key in axes):
        columns = columns[:1]
    table = table.assign(**{column: list(map(figures[column], cases)) for column in columns})
    columns = [column for column in columns if table[column].fillna(0).any()][:2]
    if not columns or any(table[key].nunique() < 2 or table[key].dtype == object for key in axes):
        return

    def named(key: str, given: object) -> str:
        if key == _OPTION:
            return str(given) or AS_IT_STANDS
        return words.setting(key, given, story.currency)

    legend = []
    if len(axes) == 2:
        panels = [_map(story, table, axes[0], axes[1], column) for column in columns]
    else:
        table["line"] = [
            capital(named(coloured, value(c, coloured))) if coloured else "" for c in cases
        ]
        best = table.groupby("line", sort=False)[columns[0]].max().nlargest(len(OF_OPTIONS))
        legend = list(zip(OF_OPTIONS, map(str, best.index), strict=False))
        panels = [_curves(story, table, axes[0], column, legend) for column in columns]
    held = listed(quoted(named(key, value(focus, key))) for key in others)
    caption = sentences(
        f"Against {against(story)}." * (not focus.is_baseline),
        f"With {held}." * bool(held),
        "A dot marks the highest." * (len(axes) == 2 and len(sweep[axes[0]]) > _MOST_NUMBERS),
    )
    yield Figure("response", panels, caption, legend if coloured else ())


def _curves(
    story: Story, table: pd.DataFrame, key: str, column: str, legend: list[tuple[str, str]]
) -> Panel:
    table = table[table["line"].isin([name for _, name in legend])].sort_values(key)
    chart = charts.Chart(table[key], table[column], words.heading(key, story.currency))
    for colour, name in reversed(legend):
        line = table[table["line"] == name]
        chart.line(line[key], line[column], colour)
        if len(line) < 30:
            chart.dots(line[key], line[column], colour)
    return Panel(words.heading(column, story.currency), chart.svg())


def _map(story: Story, table: pd.DataFrame, x: str, y: str, column: str) -> Panel:
    cells = table.pivot_table(column, index=y, columns=x, dropna=False)
    x_ticks, y_ticks = (
        {at + 0.5: rounded(values[at], 4) for at in range(0, len(values), len(values) // 11 + 1)}
        for values in (cells.columns, cells.index)
    )
    values, (rows, across) = cells.to_numpy(float), cells.shape
    low, high = np.nanmin(values), np.nanmax(values)
    shares = (values - low) / (high - low or 1)
    x_label, y_label = (words.heading(key, story.currency) for key in (x, y))
    chart = charts.Chart([0, across], [0, rows], x_label, x_ticks, y_ticks, 18, y_label)
    chart.cells(shares)
    chart.colour_bar(rounded(low), rounded(high))
    for (up, right), value in np.ndenumerate(values):
        if max(rows, across) <= _MOST_NUMBERS:
            colour = "black" if shares[up, right] > 0.55 else "white"
            across_at, down_at = chart.place(right + 0.5, up + 0.5)
            chart.text(across_at, down_at, rounded(value), fill=colour)
        elif value == high:
            chart.dots([right + 0.5], [up + 0.5], "black")
    return Panel(words.heading(column, story.currency), chart.svg())
