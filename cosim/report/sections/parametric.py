"""Parametric plots of a sweep: curves over one numeric key, or a heat map over two."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cosim.report import charts, key_labels
from cosim.report.cases import ReportCase
from cosim.report.content import Block, Figure, Panel
from cosim.report.context import ReportContext
from cosim.report.formatting import format_number, join_list, join_sentences, quoted, upper_first
from cosim.report.palette import OPTION_COLOURS
from cosim.report.sections.financial import baseline_phrase
from cosim.report.sections.tables import CaseValue
from cosim.scenario.options import BASELINE_NAME
from cosim.scenario.roles import is_simulated

_OPTION = "option"  # the named options are treated as one more swept key
_MAX_LABELLED_CELLS = 7  # a heat map with more cells per side has no numbers in them


def parametric_plots(context: ReportContext) -> Iterator[Block]:
    """Yield plots of the main results over the one or two longest numeric sweeps.

    Other swept keys are held at the leading option's values, except that with one axis the first of
    them gets a curve for each value.
    """
    study, focus = context.study, context.recommendation.focus
    sweep = {key: values for key, values in study.sweep.items() if values[1:]}
    numeric = [key for key, values in sweep.items() if all(type(v) in (int, float) for v in values)]
    axes = sorted(numeric, key=lambda key: -len(sweep[key]))[:2]
    if not axes or context.optimization:
        return
    fixed_keys = [*([_OPTION] if study.options else []), *(key for key in sweep if key not in axes)]
    curve_key = fixed_keys.pop(0) if fixed_keys and len(axes) == 1 else None

    def value(case: ReportCase, key: str) -> object:
        return study.option(case.position) if key == _OPTION else study.swept(case.position)[key]

    cases = [
        c for c in context.by_id.values() if all(value(c, k) == value(focus, k) for k in fixed_keys)
    ]
    table = pd.DataFrame({key: [value(case, key) for case in cases] for key in axes})
    figures: dict[str, CaseValue] = {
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
    if not any(map(is_simulated, axes)):
        columns = columns[:1]
    table = table.assign(**{column: list(map(figures[column], cases)) for column in columns})
    columns = [column for column in columns if table[column].fillna(0).any()][:2]
    if not columns or any(table[key].nunique() < 2 or table[key].dtype == object for key in axes):
        return

    def setting_label(key: str, setting: object) -> str:
        if key == _OPTION:
            return str(setting) or BASELINE_NAME
        return key_labels.format_setting(key, setting, context.currency)

    legend = []
    if len(axes) == 2:
        panels = [_heat_map(context, table, axes[0], axes[1], column) for column in columns]
    else:
        table["line"] = [
            upper_first(setting_label(curve_key, value(c, curve_key))) if curve_key else ""
            for c in cases
        ]
        best = table.groupby("line", sort=False)[columns[0]].max().nlargest(len(OPTION_COLOURS))
        legend = list(zip(OPTION_COLOURS, map(str, best.index), strict=False))
        panels = [_curves(context, table, axes[0], column, legend) for column in columns]
    held = join_list(quoted(setting_label(key, value(focus, key))) for key in fixed_keys)
    has_dot = len(axes) == 2 and len(sweep[axes[0]]) > _MAX_LABELLED_CELLS
    caption = join_sentences(
        "" if focus.is_baseline else f"Relative to {baseline_phrase(context)}.",
        f"With {held}." if held else "",
        "A dot marks the maximum." if has_dot else "",
    )
    yield Figure("response", panels, caption, legend if curve_key else ())


def _curves(
    context: ReportContext,
    table: pd.DataFrame,
    key: str,
    column: str,
    legend: list[tuple[str, str]],
) -> Panel:
    table = table[table["line"].isin([name for _, name in legend])].sort_values(key)
    chart = charts.SvgChart(table[key], table[column], key_labels.heading(key, context.currency))
    for colour, name in reversed(legend):
        line = table[table["line"] == name]
        chart.line(line[key], line[column], colour)
        if len(line) < 30:
            chart.dots(line[key], line[column], colour)
    return Panel(key_labels.heading(column, context.currency), chart.svg())


def _heat_map(context: ReportContext, table: pd.DataFrame, x: str, y: str, column: str) -> Panel:
    cells = table.pivot_table(column, index=y, columns=x, dropna=False)
    x_ticks, y_ticks = (
        {
            index + 0.5: format_number(values[index], 4)
            for index in range(0, len(values), len(values) // 11 + 1)
        }
        for values in (cells.columns, cells.index)
    )
    values, (row_count, column_count) = cells.to_numpy(float), cells.shape
    low, high = np.nanmin(values), np.nanmax(values)
    fractions = (values - low) / (high - low or 1)
    x_label, y_label = (key_labels.heading(key, context.currency) for key in (x, y))
    chart = charts.SvgChart(
        [0, column_count], [0, row_count], x_label, x_ticks, y_ticks, 18, y_label
    )
    chart.cells(fractions)
    chart.colour_bar(format_number(low), format_number(high))
    for (row, column_index), value in np.ndenumerate(values):
        if max(row_count, column_count) <= _MAX_LABELLED_CELLS:
            colour = "black" if fractions[row, column_index] > 0.55 else "white"
            text_x, text_y = chart.place(column_index + 0.5, row + 0.5)
            chart.text(text_x, text_y, format_number(value), fill=colour)
        elif value == high:
            chart.dots([column_index + 0.5], [row + 0.5], "black")
    return Panel(key_labels.heading(column, context.currency), chart.svg())
