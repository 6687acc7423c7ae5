"""`cosim report`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.common import show_written


def report(
    folder: Annotated[Path, typer.Argument(help="A results folder.")] = Path("results"),
    pdf: Annotated[bool, typer.Option("--pdf", help="Also write report.pdf.")] = False,
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="Also write results.xlsx, with live cash flows.")
    ] = False,
) -> None:
    """Rebuild a results folder's report, and save its figures."""
    from cosim.report import write_report

    show_written(write_report(folder, save_figures=True, pdf=pdf, xlsx=xlsx))
