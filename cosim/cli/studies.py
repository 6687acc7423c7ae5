"""`cosim run`, `cosim optimize` and `cosim init`."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.cli.common import (
    ScenarioFile,
    Settings,
    read_study,
    show_notes,
    show_start,
    show_warnings,
    show_written,
)
from cosim.cli.comparison import show_comparison, show_failures
from cosim.cli.search import show_search
from cosim.diagnostics import Note, warnings_first, warnings_in
from cosim.errors import InputError, suggest
from cosim.notes import coded
from cosim.paths import MODELS

if TYPE_CHECKING:
    from cosim.scenario import Study
    from cosim.study.results import Results

EXAMPLES = MODELS / "studies"

Output = Annotated[Path, typer.Option("--output", "-o", help="The results folder.")]
Jobs = Annotated[int | None, typer.Option("--jobs", "-j", help="Processes; by default one a core.")]
Timeout = Annotated[float, typer.Option(help="Time limit of each case, in seconds.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this dask scheduler.")
]


def run(
    scenario: ScenarioFile = None,
    settings: Settings = None,
    output: Output = Path("results"),
    jobs: Jobs = None,
    timeout: Timeout = 3600,
    scheduler: Scheduler = None,
) -> None:
    """Run a scenario, its options and sweep. With no file: three roofs, with and without PCM."""
    from cosim.api import run_study

    study = read_study(scenario or EXAMPLES / "roofs-and-pcm.toml", settings)
    if scenario is None:
        study = replace(study, source="the bundled study")
    if study.search:
        typer.echo("This runs the scenario as it stands. For its [optimize], use cosim optimize.")
    _watch(run_study, study, output, jobs=jobs, timeout_s=timeout, scheduler=scheduler)


def optimize(
    scenario: Annotated[Path, typer.Argument(metavar="SCENARIO.toml", show_default=False)],
    settings: Settings = None,
    output: Output = Path("results"),
    jobs: Jobs = None,
    timeout: Timeout = 3600,
    scheduler: Scheduler = None,
) -> None:
    """Search for the best design, as the scenario's [optimize] says."""
    from cosim import api

    study = read_study(scenario, settings)
    _watch(api.optimize, study, output, jobs=jobs, timeout_s=timeout, scheduler=scheduler)


def _watch(job: Callable[..., "Results"], study: "Study", output: Path, **options: object) -> None:
    """Do the job behind a progress bar, with its warnings before and its results after."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    said = show_start(study)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    ) as bar:
        task = bar.add_task("Checking", total=None)

        def advance(done: int, total: int) -> None:
            if total and not done and (new := [c for c in _foreseen(study) if c not in said]):
                bar.stop()
                show_warnings(new)
                said.extend(new)
                bar.start()
            doing = "Simulating" if done < total else "Writing"
            bar.update(task, description=doing, completed=done, total=total)

        try:
            results = job(study, output, progress=advance, **options)
        except KeyboardInterrupt:
            typer.echo("Stopped. The same command runs the cases that are left.", err=True)
            raise typer.Exit(130) from None
        simulated = int(bar.tasks[0].completed)

    show_warnings(late := [caveat for caveat in results.caveats if caveat not in said])
    if said or late:
        typer.echo()
    is_search = results.study.search is not None
    (show_search if is_search else show_comparison)(results)
    show_notes([note for note in results.notes if not note.is_warning])
    if count := len(said) + len(late):
        typer.secho(f"Mind the {f'{count} warnings' if count > 1 else 'warning'} above.", bold=True)
    page = f", {output / 'report.html'}" if study.case(0)[1].output.report else ""
    cases = f"{len(results.study)} case{'s' * (len(results.study) > 1)}"
    now = "" if is_search else f", {simulated} simulated now"
    typer.echo(f"{cases}{now}. Results: {output / 'summary.csv'}{page}")
    if show_failures(results):
        raise typer.Exit(1)


def _foreseen(study: "Study") -> tuple[Note, ...]:
    """The caveats that the first and the last case have before they run, such as on the weather."""
    from cosim.simulation.case import assemble

    cases = (assemble(study.case(at)[1]) for at in dict.fromkeys((0, len(study) - 1)))
    return warnings_in(warnings_first(coded(note for case in cases for note in case.notes)))


def init(
    path: Annotated[Path, typer.Argument(help="The file to write.")] = Path("scenario.toml"),
    example: Annotated[
        str | None, typer.Option(help="Copy an example study; see cosim list.")
    ] = None,
    reference: Annotated[
        bool, typer.Option("--reference", help="Write all keys as Markdown.")
    ] = False,
) -> None:
    """Write a commented scenario to start from."""
    from cosim.io import atomic
    from cosim.scenario.reference import commented_scenario, reference_page

    examples = {file.stem: file for file in sorted(EXAMPLES.glob("*.toml"))}
    if example is not None and example not in examples:
        raise InputError(f"--example {example} is unknown. {suggest(example, examples)}")
    if path.exists():
        raise InputError(f"{path} exists. Give another name.")
    if example:
        atomic.write(path, examples[example].read_bytes())
    else:
        atomic.write(path, (reference_page() if reference else commented_scenario()).encode())
    show_written([path])
