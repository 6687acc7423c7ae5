"""The options side by side: their money, and its course over the years."""

from collections.abc import Iterator

import numpy as np

from cosim.money import verdict
from cosim.report import charts, words
from cosim.report.advice import Story, advise
from cosim.report.cases import Case
from cosim.report.content import Bar, Block, Column, Figure, Panel, Paragraph, Row, Table
from cosim.report.palette import GREEN, OF_OPTIONS, RED
from cosim.report.phrases import DASH, capital, odds, quoted, rounded, sentences, with_unit
from cosim.report.sections.merits import payback
from cosim.report.sections.recommendation import choice_in_words
from cosim.report.sections.tables import NO_BAR, Cell, Figures, Scale, by_case


def side_by_side(story: Story) -> Iterator[Block]:
    cases = story.shown_rivals
    if not any(case.has("npv") for case in cases):
        return
    if len(story.comparisons) > 1:
        yield from _answers(story)
    scale = Scale(case[column] for case in cases for column in ("npv", "npv_p10", "npv_p90"))

    def bar(case: Case) -> Bar:
        if case.is_baseline:
            return scale.bar()
        if case.has("npv_p10"):
            return scale.signed(case["npv_p10"], case["npv_p90"], dot=case["npv"])
        return scale.signed(0, case["npv"]) if case.has("npv") else NO_BAR

    has_odds = any(case.has("pays_pct") for case in cases)
    columns: list[Figures | tuple[Column, Cell]] = [
        Figures("Cost, ¤", "extra_investment"),
        Figures("Saving a year, ¤", "yearly_benefit_aged"),
        (Column("Payback, years"), _payback),
        Figures("Net present value, ¤", "npv", "+z,.0f"),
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
        * any(not case.has("npv") for case in cases),
    )
    yield from by_case(story, story.shown, columns, caption)


def against(story: Story) -> str:
    base = story.main.baseline
    name = quoted(base.name) if base else "its baseline"
    return name + " under the same conditions" * (len(story.comparisons) > 1)


def legend(story: Story, cases: list[Case]) -> list[tuple[str, str]]:
    """For some of the featured options."""
    colours = {case["case"]: OF_OPTIONS[at] for at, case in enumerate(story.featured)}
    return [(colours[case["case"]], case.name) for case in cases]


def under(story: Story) -> str:
    """A sentence on the main comparison's conditions, if there are others."""
    return f"With {story.advice.focus.conditions}." if len(story.comparisons) > 1 else ""


def cash_flow(story: Story) -> Iterator[Block]:
    if not (cases := [case for case in story.featured if case.has("npv")]):
        return
    table, keys = story.results.cash_flows, legend(story, cases)
    flows = [table[table["case"] == case["case"]] for case in cases]
    years, net, currency = flows[0]["year"], flows[0]["net"].to_numpy(), cases[0].currency
    sums = [(colour, own["cumulative"]) for (colour, _), own in zip(keys, flows, strict=True)]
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
    yield from _purchases(story, cases[0])


def _purchases(story: Story, case: Case) -> Iterator[Block]:
    bought = story.results.purchases
    rows = [
        Row([
            words.line(item["item"]),
            with_unit(rounded(item["quantity"], 4), item["unit"]),
            rounded(item["life_years"]),
            f"{item['price']:z,.0f}",
        ])
        for item in bought[bought["case"] == case["case"]].to_dict("records")
    ]  # fmt: skip
    if rows[1:]:
        rows.append(Row(["In all", "", "", f"{case['extra_investment']:z,.0f}"], "sum"))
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
            Figures("", "npv", "+z,.0f").text(case) if case else DASH,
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


def _odds(case: Case) -> str:
    return odds(case["pays_pct"]) if case.has("pays_pct") and not case.is_baseline else DASH


def _payback(case: Case) -> str:
    return payback(case) if case.has("npv") and not case.is_baseline else DASH
