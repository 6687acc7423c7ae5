"""The loss diagram: one array's energy, from sunlight to the meter."""

import math
from collections.abc import Iterator, Sequence

from cosim.report.advice import Story
from cosim.report.content import Block, Column, Paragraph, Row, Table
from cosim.report.palette import BLUE, GREEN, ORANGE, RED
from cosim.report.phrases import NBSP, about, quoted, rounded, sentences
from cosim.report.sections.options import under
from cosim.report.sections.tables import Scale
from cosim.simulation.loss_diagram import LossStep, LossTerm, loss_diagram
from cosim.simulation.numeric_row import known

_LABELS = {
    LossTerm.HORIZONTAL_IRRADIATION: "Sunlight on level ground",
    LossTerm.TRANSPOSITION: "Tilt, and light from the roof",
    LossTerm.SHADING: "Shade",
    LossTerm.TRANSPOSITION_AND_SHADING: "Tilt, shade, and light from the roof",
    LossTerm.PLANE_OF_ARRAY_IRRADIATION: "On the modules' fronts",
    LossTerm.SOILING: "Dirt",
    LossTerm.SNOW: "Snow",
    LossTerm.REFLECTION: "Reflection off the glass",
    LossTerm.REAR_IRRADIATION: "Light on the backs",
    LossTerm.EFFECTIVE_IRRADIATION: "At the cells",
    LossTerm.NOMINAL_ENERGY: "From {rating_kw} kWp at their rating",
    LossTerm.LOW_IRRADIANCE: "Weak light",
    LossTerm.OPTICS_AND_LOW_IRRADIANCE: "Reflection, weak light, and light on the backs",
    LossTerm.TEMPERATURE: "Cell temperature",
    LossTerm.MISMATCH: "Uneven shade along the strings",
    LossTerm.DC_LOSSES: "Wiring and other DC losses",
    LossTerm.DC_LOSSES_AND_SOILING: "Dirt, wiring and other DC losses",
    LossTerm.DC_ENERGY: "Into the inverter",
    LossTerm.CLIPPING: "Beyond the inverter's rating",
    LossTerm.INVERTER: "Inverter",
    LossTerm.PUMPS: "Pumps",
    LossTerm.CURTAILMENT: "Beyond the export limit",
    LossTerm.METERED_ENERGY: "At the meter",
}


def losses(story: Story) -> Iterator[Block]:
    cases = (story.subject, story.advice.focus, *story.shown_main.cases)
    if (case := next((case for case in cases if case.summary.dc_kwh > 0), None)) is None:
        return
    diagram = loss_diagram(case.summary, case.scenario, case.comparison.curtailed_kwh)
    whose = f"The array of {quoted(case.name)}" if len(story.all) > 1 else "The array"
    incident, used_pct = about(diagram.incident_kwh, "kWh"), case.comparison.self_consumption_pct
    yield Paragraph(
        sentences(
            f"{whose} receives {incident} of sunlight {story.period}, and "
            f"{diagram.system_efficiency_pct:z.1f}{NBSP}% of that reaches the meter.",
            f"The building uses {used_pct:.0f}{NBSP}% of it in the same hour."
            if known(used_pct)
            else "",
            f"Its performance ratio is {case.summary.performance_ratio:.2f}.",
        )
    )
    columns = [
        Column("", "text"),
        Column("Energy"),
        Column("Unit"),
        Column("Change, %"),
        Column("", "bar"),
    ]
    caption = sentences(
        under(story),
        "With modules and any coat as new. Each change is a share of what was left before it.",
    )
    yield Table(columns, list(_rows(diagram.steps, case.summary.rating_kw)), caption, name="losses")


def _rows(steps: Sequence[LossStep], rating_kw: float) -> Iterator[Row]:
    """Changes are differences of rounded totals, so that the figures add up as they are shown."""
    scale = Scale(step.kwh for step in steps)
    places = max(0, 3 - math.floor(math.log10(min(steps[0].kwh, steps[0].kwh / rating_kw) or 1)))
    before, per_unit = steps[0], 1.0
    for step in steps:
        label = _LABELS[step.term].format(rating_kw=rounded(rating_kw))
        if step.total_unit:
            is_light = step.total_unit != "kWh"
            per_unit = rating_kw if is_light else 1
            bar = scale.bar((0, step.kwh, ORANGE if is_light else BLUE))
            figure = f"{round(step.kwh / per_unit, places):z,.{places}f}"
            yield Row([label, figure, step.total_unit, "", bar], "sum")
        elif change := round(step.kwh / per_unit, places) - round(before.kwh / per_unit, places):
            share = f"{step.change_pct:+.1f}" if abs(step.change_pct) >= 0.05 else "0.0"
            bar = scale.bar((before.kwh, step.kwh, GREEN if change > 0 else RED))
            yield Row([label, f"{change:+,.{places}f}", "", share, bar])
        before = step
