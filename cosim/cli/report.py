"""`cosim report`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.common import show_written


def report(
    folder: Annotated[Path, typer.Argument(help="A results folder.")] = Path("results"),
) -> None:
    """Rebuild a results folder's report, and save its figures."""
    from cosim.report import write_report
    from cosim.study.results import open_results

    show_written(write_report(open_results(folder), save_figures=True))
