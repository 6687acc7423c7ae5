"""Print the result of an optimisation, in the words of its report."""

from typing import TYPE_CHECKING

import typer

from cosim.cli.common import show_table, to_terminal_text

if TYPE_CHECKING:
    from cosim.study.results import Results


def show_optimization(results: "Results") -> None:
    """Print the best designs, how many were evaluated, and the recommendation."""
    from cosim.report.context import ReportContext
    from cosim.report.formatting import join_sentences, pluralize
    from cosim.report.sections.optimization import (
        aged_coating_warning,
        better_infeasible_warning,
        optimization_conclusion,
        ranking_table,
    )

    context = ReportContext(results)
    optimization = context.optimization
    if not (optimization and context.by_id):
        return
    for table in ranking_table(context, optimization, "npv", "pays_pct"):
        show_table(
            [to_terminal_text(column.heading) for column in table.columns],
            ([to_terminal_text(str(cell)) for cell in row.cells] for row in table.rows),
        )
    screened = (
        f", after screening {optimization.screened} on the mock" if optimization.screened else ""
    )
    counts = [f"Evaluated {pluralize(len(optimization.trials), 'design')}{screened}."]
    if optimization.constraints:
        counts.append(f"Meeting the constraints: {optimization.trials['feasible'].sum()}.")
    if len(optimization.front) > 1:
        counts.append(f"{len(optimization.front)} cases are on the Pareto front.")
    typer.echo(f"\n{join_sentences(*counts)}")
    conclusion = optimization_conclusion(context, optimization)
    typer.secho(to_terminal_text(conclusion.headline), bold=True)
    text = join_sentences(
        conclusion.text, better_infeasible_warning(context), aged_coating_warning(context)
    )
    typer.echo(to_terminal_text(text))
