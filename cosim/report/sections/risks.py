"""How sure the money is: which inputs move it most, and where the answer turns."""

import math
from collections.abc import Iterator
from typing import Any

from cosim.report import words
from cosim.report.advice import Story
from cosim.report.content import Block, Column, Paragraph, Row, Table
from cosim.report.palette import BLUE, ORANGE
from cosim.report.phrases import DASH, capital, lower, odds, quoted, rounded, sentences, with_unit
from cosim.report.sections.merits import spread
from cosim.report.sections.options import under
from cosim.report.sections.tables import Scale

MOST_INPUTS = 8


def swings(story: Story) -> list[dict[Any, Any]]:
    """Each uncertain input of the option in focus, the weightiest first."""
    if not story.advice.focus.has("npv_p10"):
        return []
    table = story.results.sensitivity
    return table[table["case"] == story.advice.focus["case"]].to_dict("records")


def turning_point(story: Story) -> str:
    """A sentence on the weightiest input that can turn the answer within its own range."""
    case = story.advice.focus
    for swing in swings(story):
        if swing["low"] <= swing["flips_at"] <= swing["high"]:
            turn, likely = (_amount(swing, name) for name in ("flips_at", "likely"))
            side = "above" if swing["flips_at"] > swing["likely"] else "below"
            verb = "stops paying" if case["npv"] > 0 else "pays"
            what = lower(swing["input"]).removeprefix("the ")
            return (
                f"{quoted(case.name)} {verb} if the {what} is {side} {turn}; here it is {likely}."
            )
    return ""


def risks(story: Story) -> Iterator[Block]:
    case, found = story.advice.focus, swings(story)
    if not found:
        return
    shown, npv, ends = found[:MOST_INPUTS], case["npv"], ("npv_at_low", "npv_at_high")
    scale = Scale([npv, *(swing[end] for swing in shown for end in ends)])
    rows = [
        Row([
            capital(swing["input"]),
            f"{_figure(swing, 'low')} to {_amount(swing, 'high')}",
            *(rounded(round(swing[end])) for end in ends),
            scale.bar((npv, swing[ends[0]], BLUE), (npv, swing[ends[1]], ORANGE)),
            DASH if math.isnan(swing["flips_at"]) else _amount(swing, "flips_at"),
        ])
        for swing in shown
    ]  # fmt: skip
    yield Paragraph(
        sentences(
            "Prices, lives, the weather and the model itself are all uncertain, so "
            f"{case.scenario.odds.draws:,} possible futures were drawn. {quoted(case.name)} "
            f"pays in {odds(case['pays_pct'])} of them.",
            spread(case),
            "The table moves one input at a time.",
        )
    )
    columns = [
        Column("Input", "text"),
        Column("Its range"),
        *(Column(f"Value if {end}, {case.currency}") for end in ("low", "high")),
        Column("Net present value", "bar"),
        Column("Breaks even at"),
    ]
    caption = sentences(
        under(story),
        "The upright line is a net present value of 0. A dash means that this input alone can't "
        "turn the answer.",
        "The other inputs matter less." * (len(found) > len(shown)),
    )
    legend = [(BLUE, "Input at its low end"), (ORANGE, "At its high end")]
    yield Table(columns, rows, caption, legend, "odds")


def _amount(swing: dict[Any, Any], name: str) -> str:
    return with_unit(_figure(swing, name), swing["unit"])


def _figure(swing: dict[Any, Any], name: str) -> str:
    return words.figure(swing["key"], swing[name], digits=3).replace("-", "−")
