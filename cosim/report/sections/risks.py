"""How sure the money is: which inputs move it most, and where the answer turns."""

import math
from collections.abc import Iterator

from cosim.money.sensitivity import SensitivityRow
from cosim.report import words
from cosim.report.advice import Story
from cosim.report.content import Block, Column, Paragraph, Row, Table
from cosim.report.palette import BLUE, ORANGE
from cosim.report.phrases import DASH, capital, odds, quoted, rounded, sentences, with_unit
from cosim.report.sections.merits import spread
from cosim.report.sections.options import under
from cosim.report.sections.tables import Scale
from cosim.simulation.numeric_row import known

MOST_INPUTS = 8


def swings(story: Story) -> list[SensitivityRow]:
    """Each uncertain input of the option in focus, the weightiest first."""
    if not known(story.advice.focus.comparison.npv_p10):
        return []
    return [row for row in story.results.sensitivity_rows if row.case == story.advice.focus.id]


def turning_point(story: Story) -> str:
    """A sentence on the weightiest input that can turn the answer within its own range."""
    case = story.advice.focus
    for swing in swings(story):
        if swing.flips_within_range:
            turn, likely = _amount(swing, swing.flips_at), _amount(swing, swing.likely)
            side = "above" if swing.flips_at > swing.likely else "below"
            verb = "stops paying" if case.comparison.npv > 0 else "pays"
            what = words.quantity(swing.key)[0]
            return (
                f"{quoted(case.name)} {verb} if the {what} is {side} {turn}; here it is {likely}."
            )
    return ""


def risks(story: Story) -> Iterator[Block]:
    case, found = story.advice.focus, swings(story)
    if not found:
        return
    shown, npv = found[:MOST_INPUTS], case.comparison.npv
    scale = Scale([npv, *(end for swing in shown for end in (swing.npv_at_low, swing.npv_at_high))])
    rows = [
        Row([
            capital(swing.input),
            f"{_figure(swing, swing.low)} to {_amount(swing, swing.high)}",
            *(rounded(round(end)) for end in (swing.npv_at_low, swing.npv_at_high)),
            scale.bar((npv, swing.npv_at_low, BLUE), (npv, swing.npv_at_high, ORANGE)),
            DASH if math.isnan(swing.flips_at) else _amount(swing, swing.flips_at),
        ])
        for swing in shown
    ]  # fmt: skip
    yield Paragraph(
        sentences(
            "Prices, lives, the weather and the model itself are all uncertain, so "
            f"{case.scenario.odds.draws:,} possible futures were drawn. {quoted(case.name)} "
            f"pays in {odds(case.comparison.pays_pct)} of them.",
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


def _amount(swing: SensitivityRow, value: float) -> str:
    return with_unit(_figure(swing, value), swing.unit)


def _figure(swing: SensitivityRow, value: float) -> str:
    return words.figure(swing.key, value, digits=3).replace("-", "−")
