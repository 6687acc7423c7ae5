"""The command `cosim layout`, which draws the array on its roof."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.common import ScenarioFile, Settings, read_study, show_notes, show_written
from cosim.errors import InputError, suggest

OutputImage = Annotated[Path, typer.Option("--output", "-o", help="The image file to write.")]


def layout(
    scenario: ScenarioFile = None,
    settings: Settings = None,
    option: Annotated[str | None, typer.Option(help="The name of the option to draw.")] = None,
    output: OutputImage = Path("layout.png"),
) -> None:
    """Draw the roof, its obstacles and each module's irradiation, without simulating."""
    from cosim.report.layout_figure import draw_roof
    from cosim.report.matplotlib_style import save_figure
    from cosim.scenario.case_labels import label
    from cosim.scenario.input_warnings import input_warnings
    from cosim.simulation.baseline_azimuth import with_baseline_azimuth
    from cosim.simulation.case import assemble_case

    study = with_baseline_azimuth(read_study(scenario, settings))
    if option is not None and option not in study.options:
        hint = suggest(option, study.options) if study.options else "The scenario has none."
        raise InputError(f"--option {option} is unknown. {hint}")
    candidates = [index for index in range(len(study)) if option in (None, study.option(index))]
    position = next(
        (index for index in candidates if study.case(index)[1].array.count), candidates[0]
    )
    try:
        case = assemble_case(study.case(position)[1])
    except InputError as error:
        raise study.error(position, error) from None
    array, timeline, module_layout = case.array, case.timeline, case.array.layout
    period = (
        "a year" if timeline.is_year else f"in {len(timeline.days) - timeline.lead_in_days} days"
    )
    irradiation = array.module_irradiation(timeline)
    figure = save_figure(
        draw_roof(
            module_layout.geometry,
            module_layout.corners,
            irradiation,
            f"Irradiation on the modules, kWh/m² {period}",
        ),
        output,
    )

    if len(study) > 1:
        typer.echo(f'This is the case "{label(study, position, case.scenario)}".')
    typer.echo(f"{module_layout.count:,} modules, {array.rating_w / 1000:,.1f} kWp.")
    if module_layout.count:
        typer.echo(
            f"They receive {irradiation.min():,.0f} to {irradiation.max():,.0f} kWh/m² {period}, "
            "with the rear weighted by the bifaciality."
        )
    show_notes([*input_warnings(study), *array.notes, *case.building.notes], most=100)
    show_written([figure])
