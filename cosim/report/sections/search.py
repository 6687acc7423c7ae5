"""What an optimisation found, and how it got there."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cosim.report import charts, words
from cosim.report.advice import Story
from cosim.report.cases import Case
from cosim.report.content import Block, Column, Figure, Panel, Paragraph, Tile, Verdict
from cosim.report.palette import BLUE, GREY, ORANGE, PALE
from cosim.report.phrases import DASH, capital, counted, listed, quoted, rounded, sentences
from cosim.report.sections.merits import energy_tiles, in_brief, money_tiles, spread
from cosim.report.sections.tables import Cell, by_case

_IN_TILES = ("npv", "extra_investment", "payback_years", "pays_pct", "yearly_benefit_aged")


def search_verdict(story: Story) -> Verdict:
    search, choice, case = story.search, story.advice.choice, story.advice.focus
    tried, within = counted(_tried(story), "design"), _within(story)
    if choice is None:
        if not search.limits:
            text = (
                f"None of {tried} gave a value for {_aims(story, '{}')}. The notes below say why."
            )
            return Verdict("Result", "The search found no answer.", text)
        text = f"None of {tried} has {_limits(story)}. Widen the limits, or what may vary."
        return Verdict("Result", "No design meets the limits.", text)
    tiles = [
        Tile(capital(words.quantity(aim)[0]), words.amount(aim, case[aim], case.currency), "an aim")
        for aim in search.aims
        if aim not in _IN_TILES and case.has(aim)
    ]
    tiles += money_tiles(case) or (energy_tiles(case, story.period) if not tiles else [])
    first = _aims(story, "{best} {}", most=1)
    found = f"Of {tried} that were tried, it has {first}{within}."
    if len(search.aims) > 1:
        second = words.quantity(list(search.aims)[1])[0]
        others = len(set(search.trials["case"][search.trials["front"]])) - 1
        found += (
            f" {counted(others, 'other')} give{'s' * (others == 1)} up some of that for a better "
            f"{second}: that choice is yours, and the next page sets it out."
            if others
            else f" None has a better {second} either."
        )
    if choice.is_baseline:
        text = f"None of {tried} that were tried beats it for {_aims(story, '{}', most=1)}{within}."
        text = found if len(search.aims) > 1 else text
        if case is choice:
            return Verdict("Recommendation", "Keep the design as it stands.", text)
        tiles_of = f"The next best, {quoted(case.name)}"
        return Verdict("Recommendation", "Keep the design as it stands.", text, tiles, tiles_of)
    headline = f"Choose {quoted(case.name)}."
    if "npv" not in search.aims or len(search.aims) > 1:
        headline = f"For {first}, choose {quoted(case.name)}."
    if case.has("npv"):
        base = story.main.baseline
        loses = case["npv"] < 0 and base is not None
        found = sentences(
            found,
            in_brief(case, "It", base if base and base["rating_kw"] else None),
            "So it does not pay." if loses else spread(case),
            "The design as it stands misses the limits."
            if loses and base and not _meets(story, base)
            else "",
        )
    return Verdict("Recommendation", headline, found, tiles)


def search(story: Story) -> Iterator[Block]:
    if not (found := story.search):
        return
    varied = listed((f"the {words.quantity(key)[0]}" for key in found.varied), 8)
    yield Paragraph(
        sentences(
            f"The search varied {varied}, for {_aims(story, '{best} {}')}{_within(story)}.",
            f"It tried {counted(_tried(story), 'design')}"
            + (f", after {found.screened:,} on a simplified building." if found.screened else "."),
            "A design that it didn't try may be a little better.",
        )
    )
    columns: list[tuple[Column, Cell]] = [
        (Column(words.heading(name, story.currency)), _figure(name))
        for name in dict.fromkeys([*found.aims, *found.limits])
    ]
    if found.limits:
        columns.append((Column("Within the limits"), lambda c: "yes" if _meets(story, c) else "no"))
    caption = "On the front, no design is better in both aims." * (len(found.aims) > 1)
    yield from by_case(story, story.shown, columns, caption)
    trials, (aim, *second) = found.trials, found.aims
    if trials[aim].notna().any():
        numeric = [key for key in found.varied if pd.api.types.is_numeric_dtype(trials[key])]
        numeric = [key for key in numeric if trials[key].nunique() > 1]
        panels = [_scatter(story, aim, x) for x in (*second, "trial", *numeric)[:6]]
        legend = [(ORANGE, "The front" if second else "The best"), (BLUE, "Other designs")]
        legend += [(PALE, "Beyond the limits")] * (not trials["feasible"].all())
        yield Figure("search", panels, "Each dot is one design.", legend)


def _scatter(story: Story, y: str, x: str) -> Panel:
    trials = story.search.trials
    xs, ys, feasible = trials[x].to_numpy(float), trials[y].to_numpy(float), trials["feasible"]
    label = "Designs in the order tried" if x == "trial" else words.heading(x, story.currency)
    known = xs[np.isfinite(xs)]
    room = 0.03 * np.ptp(known) if known.size else 0
    chart = charts.Chart([*(xs - room), *(xs + room)], ys, label)
    best = trials["front"] if len(story.search.aims) > 1 else trials["case"] == story.search.best
    if x in story.search.aims:
        order = np.argsort(xs[best])
        chart.line(xs[best][order], ys[best][order], GREY, 0.7)
    for rows, colour, size in ((~feasible, PALE, 4.5), (feasible, BLUE, 4.5), (best, ORANGE, 7)):
        chart.dots(xs[rows], ys[rows], colour, size)
    return Panel(words.heading(y, story.currency), chart.svg())


def _figure(column: str) -> Cell:
    def cell(case: Case) -> str:
        value = case[column]
        return (
            DASH
            if not case.has(column)
            else f"{value:z,.0f}"
            if abs(value) >= 1000
            else rounded(value, 4)
        )

    return cell


def _tried(story: Story) -> int:
    trials = story.search.trials["case"]
    return trials[trials != story.main.cases[0]["baseline"]].nunique()


def _meets(story: Story, case: Case) -> bool:
    trials = story.search.trials
    if len(own := trials["feasible"][trials["case"] == case["case"]]):
        return bool(own.iloc[0])
    return all(
        (low is None or case[column] >= low) and (high is None or case[column] <= high)
        for column, (low, high) in story.search.limits.items()
    )


def _aims(story: Story, form: str, most: int = 2) -> str:
    best = {"maximize": "highest", "minimize": "lowest"}
    aims: list[tuple[str, Any]] = list(story.search.aims.items())[:most]
    named = (form.format(words.quantity(aim)[0], best=best[way]) for aim, way in aims)
    return listed(f"the {name}" for name in named)


def _within(story: Story) -> str:
    return f" with {_limits(story)}" if story.search.limits else ""


def _limits(story: Story) -> str:
    parts = []
    for column, ends in story.search.limits.items():
        bounds = (
            f"at {side} {words.amount(column, end, story.currency, digits=10)}"
            for side, end in zip(("least", "most"), ends, strict=True)
            if end is not None
        )
        parts.append(f"its {words.quantity(column)[0]} {listed(bounds)}")
    return listed(parts, 8)
