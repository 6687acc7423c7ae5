"""Print what a search has found, in the words of its report."""

from typing import TYPE_CHECKING

import typer

from cosim.cli.common import show_table

if TYPE_CHECKING:
    from cosim.study.results import Results

_PLAIN = str.maketrans("“”−–\N{NO-BREAK SPACE}", '""-- ')


def show_search(results: "Results") -> None:
    from cosim.report.advice import Story
    from cosim.report.phrases import counted, sentences
    from cosim.report.sections.search import beyond_the_limits, once_soiled, ranking, search_verdict

    story = Story(results)
    if not ((found := story.search) and story.all):
        return
    for table in ranking(story, found, "npv", "pays_pct"):
        show_table(
            [for_the_terminal(column.heading) for column in table.columns],
            ([for_the_terminal(str(cell)) for cell in row.cells] for row in table.rows),
        )
    screened = f", after {found.screened} on the mock" * bool(found.screened)
    within = f" Within the limits: {found.trials['feasible'].sum()}." * bool(found.limits)
    front = f" {len(found.front)} cases are on the front." * (len(found.front) > 1)
    typer.echo(f"\nTried {counted(len(found.trials), 'design')}{screened}.{within}{front}")
    verdict = search_verdict(story, found)
    typer.secho(for_the_terminal(verdict.headline), bold=True)
    text = sentences(verdict.text, beyond_the_limits(story), once_soiled(story))
    typer.echo(for_the_terminal(text))


def for_the_terminal(text: str) -> str:
    """Without the report's typography, which some consoles lack."""
    return text.translate(_PLAIN)
