"""`cosim layout`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.common import ScenarioFile, Settings, read_study, show_notes, show_written
from cosim.errors import InputError, suggest


def layout(
    scenario: ScenarioFile = None,
    settings: Settings = None,
    option: Annotated[str | None, typer.Option(help="Draw this one of [options].")] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The figure.")] = Path(
        "layout.png"
    ),
) -> None:
    """Draw the roof, its obstacles and its modules with their light, without simulating."""
    from cosim.report.drawing import save
    from cosim.report.roof import draw_roof
    from cosim.scenario.input_warnings import input_warnings
    from cosim.scenario.labels import label
    from cosim.simulation.case import assemble
    from cosim.simulation.orientation import with_baseline_azimuth

    study = with_baseline_azimuth(read_study(scenario, settings))
    if option is not None and option not in study.options:
        hint = suggest(option, study.options) if study.options else "The scenario has none."
        raise InputError(f"--option {option} is unknown. {hint}")
    chosen = [at for at in range(len(study)) if option in (None, study.option(at))]
    position = next((at for at in chosen if study.case(at)[1].array.count), chosen[0])
    try:
        case = assemble(study.case(position)[1])
    except InputError as error:
        raise study.error(position, error) from None
    array, timeline, placed = case.array, case.timeline, case.array.layout
    period = (
        "a year" if timeline.is_year else f"in {len(timeline.days) - timeline.lead_in_days} days"
    )
    light = array.module_light(timeline)
    figure = save(
        draw_roof(placed.geometry, placed.corners, light, f"Usable light, kWh/m² {period}"), output
    )

    if len(study) > 1:
        typer.echo(f'This is the case "{label(study, position, case.scenario)}".')
    typer.echo(f"{placed.count:,} modules, {array.rating_w / 1000:,.1f} kWp.")
    if placed.count:
        typer.echo(
            f"They can use {light.min():,.0f} to {light.max():,.0f} kWh/m² of light {period}."
        )
    show_notes([*input_warnings(study), *array.notes, *case.building.notes], most=100)
    show_written([figure])
