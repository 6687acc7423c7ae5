"""The options side by side: their money, and its course over the years."""

from collections.abc import Iterator

import numpy as np

from cosim.money import verdict
from cosim.report import charts, words
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Bar, Block, Column, Figure, Panel, Paragraph, Row, Table
from cosim.report.palette import GREEN, OF_OPTIONS, RED
from cosim.report.phrases import DASH, capital, odds, quoted, rounded, sentences, with_unit
from cosim.report.sections.merits import payback
from cosim.report.sections.recommendation import choice_in_words
from cosim.report.sections.tables import NO_BAR, Cell, Figures, Scale, by_case
from cosim.simulation.numeric_row import known
from cosim.study.recommendation import advise


def side_by_side(story: Story) -> Iterator[Block]:
    cases = story.shown_rivals
    if not any(known(case.comparison.npv) for case in cases):
        return
    if len(story.comparisons) > 1:
        yield from _answers(story)
    figures = [case.comparison for case in cases]
    scale = Scale(npv for each in figures for npv in (each.npv, each.npv_p10, each.npv_p90))

    def bar(case: ReportCase) -> Bar:
        if case.is_baseline:
            return scale.bar()
        if known(case.comparison.npv_p10):
            return scale.signed(
                case.comparison.npv_p10, case.comparison.npv_p90, dot=case.comparison.npv
            )
        return scale.signed(0, case.comparison.npv) if known(case.comparison.npv) else NO_BAR

    has_odds = any(known(case.comparison.pays_pct) for case in cases)
    columns: list[Figures | tuple[Column, Cell]] = [
        Figures("Cost, ¤", lambda c: c.comparison.extra_investment),
        Figures("Saving a year, ¤", lambda c: c.comparison.yearly_benefit_aged),
        (Column("Payback, years"), _payback),
        Figures("Net present value, ¤", lambda c: c.comparison.npv, "+z,.0f"),
        (Column("Likely range" * has_odds, "bar"), bar),
    ]
    if has_odds:
        columns.append((Column("Chance that it pays"), _odds))
    total = sum(len(each.rivals) for each in story.comparisons)
    yield Paragraph(
        sentences(
            f"Each option is set against {against(story)}.",
            f"These are {len(cases)} of {total:,}, picked from the best." * (len(cases) < total),
            "The net present value is all that it saves less all that it costs, in today's money: "
            "above 0, it pays.",
        )
    )
    caption = sentences(
        "The saving is that on all bills, before upkeep, once any coat has soiled.",
        "A bar spans four futures in five, and its dot is the net present value." * has_odds,
        "An option with no net present value is not judged in money."
        * any(not known(case.comparison.npv) for case in cases),
    )
    yield from by_case(story, story.shown, columns, caption)


def against(story: Story) -> str:
    base = story.main.baseline
    name = quoted(base.name) if base else "its baseline"
    return name + " under the same conditions" * (len(story.comparisons) > 1)


def legend(story: Story, cases: list[ReportCase]) -> list[tuple[str, str]]:
    """For some of the featured options."""
    colours = {case.id: OF_OPTIONS[at] for at, case in enumerate(story.featured)}
    return [(colours[case.id], case.name) for case in cases]


def under(story: Story) -> str:
    """A sentence on the main comparison's conditions, if there are others."""
    return f"With {story.advice.focus.conditions}." if len(story.comparisons) > 1 else ""


def cash_flow(story: Story) -> Iterator[Block]:
    if not (cases := [case for case in story.featured if known(case.comparison.npv)]):
        return
    keys, currency = legend(story, cases), cases[0].currency
    statements = [each for case in cases if (each := story.results.statement(case.id))]
    years, net = statements[0].years, statements[0].totals.net
    lines = zip(keys, statements, strict=True)
    sums = [(colour, statement.totals.cumulative) for (colour, _), statement in lines]
    running = charts.Chart(years, np.append([ys for _, ys in sums], 0), "Year")
    for colour, ys in reversed(sums):
        running.line(years, ys, colour)
    yearly = charts.Chart([-0.6, years.max() + 0.6], np.append(net, 0), "Year")
    yearly.bars(years, net.clip(min=0), GREEN, 0.7)
    yearly.bars(years, net.clip(max=0), RED, 0.7)
    panels = [
        Panel(f"Running sum, {currency}", running.svg()),
        Panel(f"Each year with {quoted(cases[0].name)}, {currency}", yearly.svg()),
    ]
    caption = sentences(
        under(story),
        "At today's prices, without interest. An option has paid back once its line stays above 0. "
        "A step down is a renewal, and the last year has what is left of each thing's life.",
    )
    yield Figure("cashflow", panels, caption, keys)
    yield from _purchases(cases[0])


def _purchases(case: ReportCase) -> Iterator[Block]:
    rows = [
        Row([
            words.line(purchase.item),
            with_unit(rounded(purchase.quantity, 4), purchase.unit),
            rounded(purchase.life_years),
            f"{purchase.price:z,.0f}",
        ])
        for purchase in case.purchases
    ]  # fmt: skip
    if rows[1:]:
        rows.append(Row(["In all", "", "", f"{case.comparison.extra_investment:z,.0f}"], "sum"))
    headings = "Quantity", "Life, years", f"Cost, {case.currency}"
    if rows:
        yield Table(
            [Column(f"What {quoted(case.name)} buys", "text"), *map(Column, headings)], rows
        )


def _answers(story: Story) -> Iterator[Block]:
    rows = []
    for comparison in story.comparisons[: verdict.MOST_ROWS]:
        advice = advise(comparison)
        case = advice.choice if advice.choice and not advice.choice.is_baseline else None
        cells = [
            capital(comparison.cases[0].conditions),
            choice_in_words(story, advice),
            Figures("", lambda c: c.comparison.npv, "+z,.0f").text(case) if case else DASH,
            _odds(case) if case else DASH,
        ]
        rows.append(Row(cells, "chosen" if comparison is story.main else "plain"))
    headings = f"Net present value, {story.currency}", "Chance that it pays"
    columns = [
        Column("Conditions", "text", 1.6),
        Column("Best choice", "text"),
        *map(Column, headings),
    ]
    more = len(story.comparisons) - len(rows)
    yield Table(columns, rows, f"comparison.csv marks the best of {more:,} more." if more else "")


def _odds(case: ReportCase) -> str:
    return (
        odds(case.comparison.pays_pct)
        if known(case.comparison.pays_pct) and not case.is_baseline
        else DASH
    )


def _payback(case: ReportCase) -> str:
    return payback(case) if known(case.comparison.npv) and not case.is_baseline else DASH
