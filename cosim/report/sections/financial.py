"""The financial comparison of the options, and their cash flows."""

from collections.abc import Iterator

import numpy as np

from cosim.economics import ranking
from cosim.report import charts, key_labels
from cosim.report.cases import ReportCase
from cosim.report.content import Bar, Block, Column, Figure, Panel, Paragraph, Row, Table
from cosim.report.context import ReportContext
from cosim.report.formatting import (
    DASH,
    format_number,
    format_probability,
    join_sentences,
    quoted,
    upper_first,
    with_unit,
)
from cosim.report.palette import GREEN, OPTION_COLOURS, RED
from cosim.report.sections.key_figures import format_payback
from cosim.report.sections.recommendation import recommended_name
from cosim.report.sections.tables import NO_BAR, BarScale, CellWriter, NumberColumn, case_table
from cosim.simulation.result_row import is_known
from cosim.study.recommendation import recommend

_PROBABILITY_HEADING = "Probability of NPV\N{NO-BREAK SPACE}>\N{NO-BREAK SPACE}0"


def financial_comparison(context: ReportContext) -> Iterator[Block]:
    """Yield the table of each option's initial cost, saving, payback and NPV."""
    cases = context.shown_options
    if not any(is_known(case.comparison.npv) for case in cases):
        return
    if len(context.comparisons) > 1:
        yield from _best_options_table(context)
    figures = [case.comparison for case in cases]
    scale = BarScale(npv for each in figures for npv in (each.npv, each.npv_p10, each.npv_p90))

    def bar(case: ReportCase) -> Bar:
        if case.is_baseline:
            return scale.bar()
        if is_known(case.comparison.npv_p10):
            return scale.signed(
                case.comparison.npv_p10, case.comparison.npv_p90, dot=case.comparison.npv
            )
        return scale.signed(0, case.comparison.npv) if is_known(case.comparison.npv) else NO_BAR

    has_uncertainty = any(is_known(case.comparison.pays_pct) for case in cases)
    columns: list[NumberColumn | tuple[Column, CellWriter]] = [
        NumberColumn("Initial cost, ¤", lambda c: c.comparison.extra_investment),
        NumberColumn("Annual saving, ¤", lambda c: c.comparison.yearly_benefit_aged),
        (Column("Payback, years"), _payback_cell),
        NumberColumn("NPV, ¤", lambda c: c.comparison.npv, "+z,.0f"),
        (Column("P10 to P90" if has_uncertainty else "", "bar"), bar),
    ]
    if has_uncertainty:
        columns.append((Column(_PROBABILITY_HEADING), _probability_cell))
    total = sum(len(each.options) for each in context.comparisons)
    yield Paragraph(
        join_sentences(
            f"Each option is compared with {baseline_phrase(context)}.",
            f"The table shows {len(cases)} of the best of {total:,}." if len(cases) < total else "",
            "The net present value (NPV) is the sum of all savings less all costs, discounted to "
            "today. An option with a positive NPV is worth its cost.",
        )
    )
    caption = "The annual saving covers all utility bills, before O&M, with aged coatings."
    if has_uncertainty:
        caption += " Each bar spans the middle 80 % of the NPV's distribution; the dot is the NPV."
    if not all(is_known(case.comparison.npv) for case in cases):
        caption += " An option without an NPV could not be evaluated financially."
    yield from case_table(context, context.shown_groups, columns, caption)


def baseline_phrase(context: ReportContext) -> str:
    """Return the words for what the options are compared with."""
    base = context.main_group.baseline
    name = quoted(base.name) if base else "its baseline"
    return f"{name} under the same conditions" if len(context.comparisons) > 1 else name


def option_legend(context: ReportContext, cases: list[ReportCase]) -> list[tuple[str, str]]:
    """Return the colour and the name of each of these plotted options."""
    colours = {case.id: OPTION_COLOURS[index] for index, case in enumerate(context.plotted_options)}
    return [(colours[case.id], case.name) for case in cases]


def conditions_sentence(context: ReportContext) -> str:
    """Return a sentence that names the main comparison's conditions, if there are others."""
    return (
        f"With {context.recommendation.focus.conditions}." if len(context.comparisons) > 1 else ""
    )


def cash_flow(context: ReportContext) -> Iterator[Block]:
    """Yield the cumulative and annual cash flow plots, and the leading option's purchases."""
    cases = [case for case in context.plotted_options if is_known(case.comparison.npv)]
    if not cases:
        return
    legend, currency = option_legend(context, cases), cases[0].currency
    statements = list(filter(None, (context.results.statement(case.id) for case in cases)))
    years, net = statements[0].years, statements[0].totals.net
    lines = zip(legend, statements, strict=True)
    cumulative = [(colour, statement.totals.cumulative) for (colour, _), statement in lines]
    cumulative_chart = charts.SvgChart(years, np.append([ys for _, ys in cumulative], 0), "Year")
    for colour, ys in reversed(cumulative):
        cumulative_chart.line(years, ys, colour)
    annual_chart = charts.SvgChart([-0.6, years.max() + 0.6], np.append(net, 0), "Year")
    annual_chart.bars(years, net.clip(min=0), GREEN, 0.7)
    annual_chart.bars(years, net.clip(max=0), RED, 0.7)
    panels = [
        Panel(f"Cumulative cash flow, {currency}", cumulative_chart.svg()),
        Panel(f"Annual cash flow of {quoted(cases[0].name)}, {currency}", annual_chart.svg()),
    ]
    caption = join_sentences(
        conditions_sentence(context),
        "At today's prices, not discounted. An option has paid back once its line stays above 0. "
        "A step down is a replacement, and the last year includes any residual value.",
    )
    yield Figure("cashflow", panels, caption, legend)
    yield from _purchases_table(cases[0])


def _purchases_table(case: ReportCase) -> Iterator[Block]:
    rows = [
        Row([
            key_labels.cash_flow_label(purchase.item),
            with_unit(format_number(purchase.quantity, 4), purchase.unit),
            format_number(purchase.life_years),
            f"{purchase.price:z,.0f}",
        ])
        for purchase in case.purchases
    ]  # fmt: skip
    if rows[1:]:
        rows.append(Row(["Total", "", "", f"{case.comparison.extra_investment:z,.0f}"], "sum"))
    headings = "Quantity", "Service life, years", f"Initial cost, {case.currency}"
    if rows:
        yield Table([Column(f"Items of {quoted(case.name)}", "text"), *map(Column, headings)], rows)


def _best_options_table(context: ReportContext) -> Iterator[Block]:
    """Yield a table of the best option under each set of conditions."""
    rows = []
    for comparison in context.comparisons[: ranking.MAX_TABLE_ROWS]:
        recommendation = recommend(comparison)
        case = (
            recommendation.choice
            if recommendation.choice and not recommendation.choice.is_baseline
            else None
        )
        cells = [
            upper_first(comparison.cases[0].conditions),
            recommended_name(context, recommendation) or "No recommendation",
            NumberColumn("", lambda c: c.comparison.npv, "+z,.0f").text(case) if case else DASH,
            _probability_cell(case) if case else DASH,
        ]
        rows.append(Row(cells, "chosen" if comparison is context.main_group else "plain"))
    headings = (
        f"NPV, {context.currency}",
        _PROBABILITY_HEADING,
    )
    columns = [
        Column("Conditions", "text", 1.6),
        Column("Best option", "text"),
        *map(Column, headings),
    ]
    more = len(context.comparisons) - len(rows)
    yield Table(
        columns, rows, f"comparison.csv marks the best option of {more:,} more." if more else ""
    )


def _probability_cell(case: ReportCase) -> str:
    return (
        format_probability(case.comparison.pays_pct)
        if is_known(case.comparison.pays_pct) and not case.is_baseline
        else DASH
    )


def _payback_cell(case: ReportCase) -> str:
    return format_payback(case) if is_known(case.comparison.npv) and not case.is_baseline else DASH
