"""Options and printing that the commands share."""

import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.diagnostics import Note, warnings_in
from cosim.errors import InputError
from cosim.report.formatting import NumberFormat, apply_format

if TYPE_CHECKING:
    from cosim.scenario import Scenario, Study

_MOST_NOTES = 12
_ASCII_PUNCTUATION = str.maketrans("“”−–\N{NO-BREAK SPACE}", '""-- ')

ScenarioFile = Annotated[Path | None, typer.Argument(metavar="[SCENARIO.toml]", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as array.tilt=20."),
]


def read_study(path: Path | None, settings: list[str] | None) -> "Study":
    """Load the study of a scenario file, with the `--set` overrides applied."""
    from cosim.scenario import load_study, parse_settings

    if settings and path and path.suffix.lower() != ".toml" and not os.path.lexists(path):
        raise InputError(
            f"{path}: there is no such file. If it is part of a value, quote the whole setting, "
            'as in --set "title=My roof".'
        )
    return load_study(path, parse_settings(settings or ()))


def read_single_case(path: Path | None, settings: list[str] | None) -> "Scenario":
    """Load the single case that a command works on, and print its input warnings."""
    from cosim.scenario.files import only_case
    from cosim.scenario.input_warnings import input_warnings

    study = read_study(path, settings)
    scenario = only_case(study)
    show_warnings(input_warnings(study), err=True)
    return scenario


def show_start(study: "Study") -> list[Note]:
    """Print the run period and the input warnings before a run. Return those warnings."""
    from cosim.scenario.input_warnings import input_warnings
    from cosim.scenario.run_periods import periods

    study.case(0)  # raises on an invalid value, which should not get a warning as well
    if run_periods := periods(study):
        more = f"; and {len(run_periods) - 4} more" if run_periods[4:] else ""
        typer.echo(f"Period: {'; '.join(run_periods[:4])}{more}.")
    warnings = list(input_warnings(study))
    show_warnings(warnings)
    return warnings


def format_cell(value: float, spec: NumberFormat) -> str:
    """Format a number for a terminal table. NaN gives a dash."""
    return apply_format(value, spec, missing="-")


def to_terminal_text(text: str) -> str:
    """Replace the report's typographic quotes, dashes and spaces, which some consoles lack."""
    return text.translate(_ASCII_PUNCTUATION)


def show_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1
) -> None:
    """Print a table. The first `text_columns` columns are aligned left, and the others right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(
            heading, justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*row)
    width = None if sys.stdout.isatty() else 160
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)


def distinct_warnings(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Return each warning among the notes once, in the given order."""
    return warnings_in(dict.fromkeys(notes))


def show_notes(
    notes: Sequence[Note], most: int = _MOST_NOTES, rest: str = "study.json and the report"
) -> None:
    """Print all warnings, then at most `most` other notes. `rest` says where to find the rest."""
    show_warnings(distinct_warnings(notes))
    show_note_lines([note for note in dict.fromkeys(notes) if not note.is_warning], rest, most)


def show_note_lines(lines: Sequence[str], rest: str, most: int = _MOST_NOTES) -> None:
    """Print at most `most` lines as notes. `rest` says where to find the others."""
    for line in lines[:most]:
        typer.echo(f"Note: {line}")
    if len(lines) > most:
        typer.echo(f"Note: {len(lines) - most} more notes are in {rest}.")


def show_warnings(warnings: Iterable[str], err: bool = False) -> None:
    """Print each warning, to standard error if `err` is set."""
    for warning in warnings:
        typer.echo(f"{typer.style('Warning:', fg='yellow', bold=True)} {warning}", err=err)


def show_written(paths: Iterable[Path]) -> None:
    """Print the path of each file that a command wrote."""
    for path in paths:
        typer.echo(f"Wrote {path}")
