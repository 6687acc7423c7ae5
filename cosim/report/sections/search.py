"""What an optimisation found, and how it got there."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from cosim.report import charts, words
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Block, Column, Figure, Panel, Paragraph, Table, Tile, Verdict
from cosim.report.palette import BLUE, GREY, ORANGE, PALE
from cosim.report.phrases import capital, counted, listed, quoted, sentences
from cosim.report.sections.merits import LABEL, NO_ADVICE, close_call, in_brief, money_tiles, spread
from cosim.report.sections.tables import Cell, Figures, by_case
from cosim.scenario.roles import has_effect
from cosim.simulation.numeric_row import known
from cosim.study.recommendation import best_without_constraints
from cosim.study.search.found import Found

_IN_MONEY_TILES = ("npv", "extra_investment", "payback_years", "pays_pct", "yearly_benefit_aged")
_MOST_PANELS = 6
_SOILING_MATTERS = 0.01  # from this share of a value


def search_verdict(story: Story, found: Found) -> Verdict:
    choice, case = story.advice.choice, story.advice.focus
    tried, limits = counted(len(found.trials), "design"), _limits(found, story.currency)
    if choice is None or _is_unopposed(story, found):
        if all(each.is_baseline for each in story.all.values()):
            return Verdict(NO_ADVICE, "Every design failed.", "So there is nothing to recommend.")
        if limits and not any(each.row.feasible for each in story.all.values()):
            text = f"None of {tried} keeps them: {limits}. Widen the limits, or what may vary."
            return Verdict(NO_ADVICE, "No design is within the limits.", text)
        aims = listed(f"the {words.quantity(aim)[0]}" for aim in found.aims)
        text = f"Of {tried}, none{' within the limits' * bool(limits)} has a value for {aims}."
        return Verdict(NO_ADVICE, "The search found no answer.", text)
    first, *second = _aims(found)
    within = f" within the limits: {limits}" * bool(limits)
    if named := len(story.study.options) - len(found.trials):
        tried += f" and {counted(named, 'named option')}"
    best = f"Of {tried}, {'none does better' if choice.is_baseline else f'it has {first}'}{within}."
    other = ""
    if second and (between := len(found.front) - 2) >= 0:
        other = sentences(
            f"For {second[0]}, {_do(story.all[found.front['case'].iloc[-1]])}.",
            f"The front has {counted(between, 'more design')} between these two." * (between > 0),
        )
    elif second:
        other = f"It also has {second[0]}."
    tiles = [
        Tile(
            capital(words.quantity(aim)[0]),
            words.amount(aim, case.value(aim), case.currency),
            "an aim",
        )
        for aim in found.aims
        if aim not in _IN_MONEY_TILES and known(case.value(aim))
    ] + money_tiles(case)
    aim = f"for {first}, " * (list(found.aims) != ["npv"])
    headline = capital(f"{aim}{_do(choice)}.")
    if not choice.is_baseline:
        return Verdict(LABEL, headline, sentences(best, _money(story, case), other), tiles)
    if case is choice or not case.row.feasible:
        return Verdict(LABEL, headline, sentences(best, other))
    next_best = f"If you did choose {quoted(case.name)}"
    is_by_npv = list(found.aims) == ["npv"]
    close = close_call(case, is_chosen=False, who=quoted(case.name)) if is_by_npv else ""
    return Verdict(LABEL, headline, sentences(best, close, other), tiles, next_best)


def _is_unopposed(story: Story, found: Found) -> bool:
    """Whether the baseline wins only since no other design can be judged, as without a price."""
    aim, base, rivals = next(iter(found.aims)), story.main.baseline, story.shown_main.rivals
    return bool(base and known(base.value(aim)) and rivals) and not any(
        known(case.value(aim)) for case in rivals
    )


def beyond_the_limits(story: Story) -> str:
    """A sentence, if a design that breaks them does better than the choice."""
    if not (story.search and (choice := story.advice.choice)):
        return ""
    aim = next(iter(story.search.aims))
    case = best_without_constraints(story.all.values(), story.search)
    if case is None or not known(choice.value(aim)):
        return ""

    def said(column: str, of: ReportCase = case) -> str:
        return f"{words.quantity(column)[0]} {words.amount(column, of.value(column), of.currency)}"

    if case.row.feasible or said(aim) == said(aim, choice):
        return ""
    figures = listed(said(name) for name in (aim, *story.search.limits) if known(case.value(name)))
    return f"Beyond the limits, {quoted(case.name)} does better: {figures}."


def once_soiled(story: Story) -> str:
    """A sentence, if an aim or a limit went by the choice's coat as new, and that matters."""
    if not (story.search and (choice := story.advice.choice)):
        return ""
    figures = []
    for column in dict.fromkeys([*story.search.aims, *story.search.limits]):
        new, aged = choice.value(column), choice.value(column, aged=True)
        if abs(aged - new) > _SOILING_MATTERS * abs(new):
            before, after = (words.amount(column, each, choice.currency) for each in (new, aged))
            figures.append(f"the {words.quantity(column)[0]} from {before} to {after}")
    return f"The search went by a clean coat. Soiling takes {listed(figures)}." * bool(figures)


def _do(case: ReportCase) -> str:
    return "do nothing" if case.is_baseline else f"choose {quoted(case.name)}"


def _money(story: Story, case: ReportCase) -> str:
    if not (known(case.comparison.npv) and (base := story.main.baseline)):
        return ""
    brief = in_brief(case, "It", base if base.summary.rating_kw else None)
    if case.comparison.npv >= 0:
        return sentences(brief, spread(case), close_call(case, is_chosen=True))
    forced = "To do nothing would break the limits." * (not base.row.feasible)
    return sentences(brief, "So it does not pay.", forced)


def search(story: Story) -> Iterator[Block]:
    if not (found := story.search):
        return
    trials, limits = found.trials, _limits(found, story.currency)
    varied = [key for key in found.varied if trials[key].astype(str).nunique() > 1]
    tried = counted(len(trials), "design")
    screened = f", after {found.screened:,} on a simplified building" * bool(found.screened)
    yield Paragraph(
        sentences(
            f"The search tried {tried}{screened}, for {listed(_aims(found))}.",
            f"It varied {listed((f'the {words.quantity(key)[0]}' for key in varied), 8)}."
            * bool(varied),
            f"Its limits: {limits}." * bool(limits),
            "A design that it didn't try may be a little better.",
        )
    )
    yield from ranking(story, found)
    aim, *second = found.aims
    if trials[aim].notna().any():
        numeric = [key for key in varied if pd.api.types.is_numeric_dtype(trials[key])]
        panels = [_scatter(story, found, x) for x in (*second, "trial", *numeric)[:_MOST_PANELS]]
        legend = [(ORANGE, "The front" if second else "The best")] * (not found.front.empty)
        legend += [(BLUE, "Other designs")] * bool(trials["feasible"].any())
        legend += [(PALE, "Beyond the limits")] * (not trials["feasible"].all())
        yield Figure("search", panels, "Each dot is one design.", legend)


def ranking(story: Story, found: Found, *more: str) -> list[Table]:
    """The best cases by the aims, the limits and any more columns. The terminal shows it too."""
    shown = story.shown_main.cases
    columns: list[Figures | tuple[Column, Cell]] = [
        Figures(
            words.heading(name, story.currency),
            partial(ReportCase.value, column=name),
            _spec(shown, name),
        )
        for name in dict.fromkeys([*found.aims, *found.limits, *more])
    ]
    second = len(found.aims) > 1
    if second and not all(case.row.front for case in shown):
        columns.append((Column("On the front"), lambda case: "yes" if case.row.front else "no"))
    front = "On the front, no other design is better in both aims." * second
    return by_case(story, story.shown, columns, front)


def _scatter(story: Story, found: Found, x: str) -> Panel:
    """The first aim against another column. The front has the baseline, if that is on it."""
    y, trials, front = next(iter(found.aims)), found.trials, found.front
    if x in found.varied:  # a design with no modules has no tilt
        using = [name for name, case in story.all.items() if has_effect(x, case.scenario)]
        trials, front = (rows[rows["case"].isin(using)] for rows in (trials, front))
    front = front[[x, y]].apply(pd.to_numeric, errors="coerce").dropna()
    points = pd.concat([trials[[x, y]], front]).dropna().to_numpy(float)
    xs = points[:, 0]
    room = 0.03 * np.ptp(xs) if xs.size else 0
    label = "Designs in the order tried" if x == "trial" else words.heading(x, story.currency)
    chart = charts.Chart([*(xs - room), *(xs + room)], points[:, 1], label)
    if x in found.aims:
        chart.line(front[x], front[y], GREY, 0.7)
    for rows, colour in ((~trials["feasible"], PALE), (trials["feasible"], BLUE)):
        chart.dots(trials[x][rows], trials[y][rows], colour, 4.5)
    chart.dots(front[x], front[y], ORANGE, 7)
    return Panel(words.heading(y, story.currency), chart.svg())


def _spec(cases: list[ReportCase], column: str) -> str:
    """Four digits of the largest value, since the best designs differ little."""
    sizes = [abs(case.value(column)) for case in cases if known(case.value(column))]
    if not any(size % 1 for size in sizes):  # such as counts
        return "z,.0f"
    return f"z,.{sum(max(sizes) < limit for limit in (1000, 100, 10, 1))}f"


def _aims(found: Found) -> list[str]:
    best = {"maximize": "highest", "minimize": "lowest"}
    return [f"the {best[way]} {words.quantity(aim)[0]}" for aim, way in found.aims.items()]


def _limits(found: Found, currency: str) -> str:
    """Such as "cost at most €5,000"."""
    parts = []
    for column, ends in found.limits.items():
        bounds = (
            f"at {side} {words.amount(column, end, currency, digits=10)}"
            for side, end in zip(("least", "most"), ends, strict=True)
            if end is not None
        )
        parts.append(f"{words.quantity(column)[0]} {listed(bounds)}")
    return listed(parts, 8)
