"""Options and printing that the commands share."""

import math
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.diagnostics import Note, warnings_first, warnings_in
from cosim.errors import InputError
from cosim.notes import coded

if TYPE_CHECKING:
    from cosim.scenario import Scenario, Study

ScenarioFile = Annotated[Path | None, typer.Argument(metavar="[SCENARIO.toml]", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as array.tilt=20."),
]


def read_study(path: Path | None, settings: list[str] | None) -> "Study":
    from cosim.scenario import load_study, parse_settings

    if settings and path and path.suffix.lower() != ".toml" and not os.path.lexists(path):
        raise InputError(
            f"{path}: there is no such file. If it is part of a value, quote the whole setting, "
            'as in --set "title=My roof".'
        )
    return load_study(path, parse_settings(settings or ()))


def one_case(path: Path | None, settings: list[str] | None) -> "Scenario":
    """The one case that a command works on. Its input warnings are shown at once."""
    from cosim.scenario.files import only_case
    from cosim.scenario.input_warnings import input_warnings

    study = read_study(path, settings)
    scenario = only_case(study)
    show_warnings(input_warnings(study), err=True)
    return scenario


def show_start(study: "Study") -> list[Note]:
    """Before a run: its period, and the scenario's input warnings. Returns those."""
    from cosim.scenario.input_warnings import input_warnings
    from cosim.scenario.run_periods import periods

    study.case(0)  # an illegal value gets its refusal, and no warning beside it
    if named := periods(study):
        more = f"; and {len(named) - 4} more" if named[4:] else ""
        typer.echo(f"Period: {'; '.join(named[:4])}{more}.")
    show_warnings(found := list(input_warnings(study)))
    return found


def cell(value: float, spec: str) -> str:
    return "-" if math.isnan(value) else format(value, spec)


def show_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """Print a table. The first `text_columns` are text, and the rest are figures."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for at, heading in enumerate(headings):
        table.add_column(heading, justify="left" if at < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    width = None if sys.stdout.isatty() else 160
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


def show_notes(
    notes: Sequence[str], most: int = 12, rest: str = "study.json and the report"
) -> None:
    """Every caveat, and then at most so many of the other notes."""
    ordered = warnings_first(coded(notes))
    show_warnings(warnings := warnings_in(ordered))
    others = ordered[len(warnings) :]
    for note in others[:most]:
        typer.echo(f"Note: {note}")
    if len(others) > most:
        typer.echo(f"Note: {len(others) - most} more notes are in {rest}.")


def show_warnings(warnings: Iterable[str], err: bool = False) -> None:
    for warning in warnings:
        typer.echo(f"{typer.style('Warning:', fg='yellow', bold=True)} {warning}", err=err)


def show_written(paths: Iterable[Path]) -> None:
    for path in paths:
        typer.echo(f"Wrote {path}")
