"""The loss diagram of one array, from horizontal irradiation to the energy at the meter."""

import math
from collections.abc import Iterator, Sequence

from cosim.report.content import Block, Column, Paragraph, Row, Table
from cosim.report.context import ReportContext
from cosim.report.formatting import NBSP, format_number, format_quantity, join_sentences, quoted
from cosim.report.palette import BLUE, GREEN, ORANGE, RED
from cosim.report.sections.financial import conditions_sentence
from cosim.report.sections.tables import BarScale
from cosim.simulation.loss_diagram import LossStep, LossTerm, loss_diagram
from cosim.simulation.result_row import is_known

_LABELS = {
    LossTerm.HORIZONTAL_IRRADIATION: "Global horizontal irradiation",
    LossTerm.TRANSPOSITION: "Transposition and roof reflection",
    LossTerm.SHADING: "Shading",
    LossTerm.TRANSPOSITION_AND_SHADING: "Transposition, shading and roof reflection",
    LossTerm.PLANE_OF_ARRAY_IRRADIATION: "Plane-of-array irradiation, front",
    LossTerm.SOILING: "Soiling",
    LossTerm.SNOW: "Snow",
    LossTerm.REFLECTION: "Reflection (incidence angle)",
    LossTerm.REAR_IRRADIATION: "Rear irradiation (bifacial gain)",
    LossTerm.EFFECTIVE_IRRADIATION: "Effective irradiation",
    LossTerm.NOMINAL_ENERGY: "Nominal DC energy of {rating_kw} kWp",
    LossTerm.LOW_IRRADIANCE: "Irradiance level",
    LossTerm.OPTICS_AND_LOW_IRRADIANCE: "Reflection, irradiance level and bifacial gain",
    LossTerm.TEMPERATURE: "Cell temperature",
    LossTerm.MISMATCH: "Electrical mismatch from shading",
    LossTerm.DC_LOSSES: "Wiring and other DC losses",
    LossTerm.DC_LOSSES_AND_SOILING: "Soiling, wiring and other DC losses",
    LossTerm.DC_ENERGY: "DC energy at the inverter",
    LossTerm.CLIPPING: "Inverter clipping",
    LossTerm.INVERTER: "Inverter efficiency",
    LossTerm.PUMPS: "Pump consumption",
    LossTerm.CURTAILMENT: "Curtailment at the export limit",
    LossTerm.METERED_ENERGY: "AC energy at the meter",
}


def loss_table(context: ReportContext) -> Iterator[Block]:
    """Yield the loss diagram of the recommended case, or else of the first case with PV."""
    cases = (context.page_one_case, context.recommendation.focus, *context.shown_main_group.cases)
    case = next((case for case in cases if case.summary.dc_kwh > 0), None)
    if case is None:
        return
    diagram = loss_diagram(case.summary, case.scenario, case.comparison.curtailed_kwh)
    subject = f"The array of {quoted(case.name)}" if len(context.by_id) > 1 else "The array"
    incident = format_quantity(diagram.incident_kwh, "kWh")
    self_consumed_pct = case.comparison.self_consumption_pct
    yield Paragraph(
        join_sentences(
            f"{subject} receives {incident} of solar energy {context.period}, and "
            f"{diagram.system_efficiency_pct:z.1f}{NBSP}% of that reaches the meter.",
            f"Self-consumption is {self_consumed_pct:.0f}{NBSP}%, hour by hour."
            if is_known(self_consumed_pct)
            else "",
            f"The performance ratio is {case.summary.performance_ratio:.2f}.",
        )
    )
    columns = [
        Column("", "text"),
        Column("Energy"),
        Column("Unit"),
        Column("Change, %"),
        Column("", "bar"),
    ]
    caption = join_sentences(
        conditions_sentence(context),
        "With new modules and coatings. Each percentage is relative to the step before it.",
    )
    yield Table(columns, list(_rows(diagram.steps, case.summary.rating_kw)), caption, name="losses")


def _rows(steps: Sequence[LossStep], rating_kw: float) -> Iterator[Row]:
    """Yield the rows. Changes are differences of rounded totals, so the printed values add up."""
    scale = BarScale(step.kwh for step in steps)
    decimals = max(0, 3 - math.floor(math.log10(min(steps[0].kwh, steps[0].kwh / rating_kw) or 1)))
    previous, per_unit = steps[0], 1.0
    for step in steps:
        label = _LABELS[step.term].format(rating_kw=format_number(rating_kw))
        if step.total_unit:
            is_irradiation = step.total_unit != "kWh"
            per_unit = rating_kw if is_irradiation else 1
            bar = scale.bar((0, step.kwh, ORANGE if is_irradiation else BLUE))
            total = f"{round(step.kwh / per_unit, decimals):z,.{decimals}f}"
            yield Row([label, total, step.total_unit, "", bar], "sum")
        else:
            change = round(step.kwh / per_unit, decimals) - round(previous.kwh / per_unit, decimals)
            if change:
                percent = f"{step.change_pct:+.1f}" if abs(step.change_pct) >= 0.05 else "0.0"
                bar = scale.bar((previous.kwh, step.kwh, GREEN if change > 0 else RED))
                yield Row([label, f"{change:+,.{decimals}f}", "", percent, bar])
        previous = step
