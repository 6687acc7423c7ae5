"""The loss diagram: one array's energy, from sunlight to the meter."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from cosim.report.advice import Story
from cosim.report.cases import Case
from cosim.report.content import Block, Column, Paragraph, Row, Table
from cosim.report.palette import BLUE, GREEN, ORANGE, RED
from cosim.report.phrases import NBSP, about, quoted, rounded, sentences
from cosim.report.sections.options import under
from cosim.report.sections.tables import Scale


class Stage(NamedTuple):
    label: str
    kwh: float
    """What is left after it. Light counts as what the modules would make of it at their rating."""
    unit: str = ""
    """That of a total. Without one the stage is a gain or a loss."""


def stages(case: Case) -> list[Stage]:
    """Each starts where the last one ends. Those that older results can't tell apart are one."""
    rating_kw, poa = case["rating_kw"], case["poa_kwh_m2"] * case["rating_kw"]

    def kept(loss: str) -> float:
        return 1 - case[f"{loss}_loss_pct"] / 100 if case.has(f"{loss}_loss_pct") else 1

    found = [Stage("Sunlight on level ground", case["ghi_kwh_m2"] * rating_kw, "kWh/m²")]
    if case.has("shade_loss_pct") and kept("shade"):
        found += [Stage("Tilt, and light from the roof", poa / kept("shade")), Stage("Shade", poa)]
    else:
        found += [Stage("Tilt, shade, and light from the roof", poa)]
    found += [
        Stage("On the modules' fronts", poa, "kWh/m²"),
        Stage("Dirt", poa * kept("soiling")),
        Stage("Snow", poa * kept("soiling") * kept("snow")),
    ]
    weak = "Reflection, weak light, and light on the backs"
    if case.has("poa_effective_kwh_m2"):
        front, weak = case["poa_effective_kwh_m2"] * rating_kw, "Weak light"
        both = front + case["poa_back_effective_kwh_m2"] * rating_kw
        found += [
            Stage("Reflection off the glass", front),
            Stage("Light on the backs", both),
            Stage("At the cells", both, "kWh/m²"),
        ]
    array, dc = case.scenario.array, case["dc_kwh"]
    wired = dc / (1 - array.losses_pct / 100)
    even = wired / (kept("mismatch") or 1)
    others = (
        "Wiring and other DC losses" if array.soiling_pct else "Dirt, wiring and other DC losses"
    )
    found += [
        Stage(f"From {rounded(rating_kw)} kWp at their rating", found[-1].kwh, "kWh"),
        Stage(weak, even * case["dc_at_25c_kwh"] / dc),
        Stage("Cell temperature", even),
        Stage("Uneven shade along the strings", wired),
        Stage(others, dc),
        Stage("Into the inverter", dc, "kWh"),
        Stage("Beyond the inverter's rating", dc * kept("clipping")),
        Stage("Inverter", case["ac_kwh"]),
    ]
    left = case["ac_kwh"]
    for label, column in (("Pumps", "pump_kwh"), ("Beyond the export limit", "curtailed_kwh")):
        if case[column] > 0:
            found.append(Stage(label, left := left - case[column]))
    return [*found, Stage("At the meter", left, "kWh")]


def losses(story: Story) -> Iterator[Block]:
    cases = (story.subject, story.advice.focus, *story.shown_main.cases)
    if (case := next((case for case in cases if case["dc_kwh"] > 0), None)) is None:
        return
    found = stages(case)
    whose = f"The array of {quoted(case.name)}" if len(story.all) > 1 else "The array"
    sunlight_kwh = case["poa_kwh_m2"] * case["array_area_m2"]
    yield Paragraph(
        sentences(
            f"{whose} receives {about(sunlight_kwh, 'kWh')} of sunlight {story.period}, and "
            f"{100 * found[-1].kwh / sunlight_kwh:z.1f}{NBSP}% of that reaches the meter.",
            f"The building uses {case['self_consumption_pct']:.0f}{NBSP}% of it in the same hour."
            if case.has("self_consumption_pct")
            else "",
            f"Its performance ratio is {case['performance_ratio']:.2f}.",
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
    yield Table(columns, list(_rows(found, case["rating_kw"])), caption, name="losses")


def _rows(found: list[Stage], rating_kw: float) -> Iterator[Row]:
    """Changes are differences of rounded totals, so that the figures add up as they are shown."""
    scale = Scale(stage.kwh for stage in found)
    places = max(0, 3 - math.floor(math.log10(min(found[0].kwh, found[0].kwh / rating_kw) or 1)))
    before, per_unit = found[0], 1.0
    for stage in found:
        if stage.unit:
            is_light = stage.unit != "kWh"
            per_unit = rating_kw if is_light else 1
            bar = scale.bar((0, stage.kwh, ORANGE if is_light else BLUE))
            figure = f"{round(stage.kwh / per_unit, places):z,.{places}f}"
            yield Row([stage.label, figure, stage.unit, "", bar], "sum")
        elif change := round(stage.kwh / per_unit, places) - round(before.kwh / per_unit, places):
            pct = 100 * (stage.kwh / before.kwh - 1) if before.kwh > 0 else 0
            share = f"{pct:+.1f}" if abs(pct) >= 0.05 else "0.0"
            bar = scale.bar((before.kwh, stage.kwh, GREEN if change > 0 else RED))
            yield Row([stage.label, f"{change:+,.{places}f}", "", share, bar])
        before = stage
