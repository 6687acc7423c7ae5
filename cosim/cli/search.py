"""Print what a search has found."""

from typing import TYPE_CHECKING

import typer

from cosim.cli.common import cell, show_table

if TYPE_CHECKING:
    from cosim.study.results import Results

_MOST_ROWS = 8


def show_search(results: "Results") -> None:
    import numpy as np

    from cosim.money import verdict

    found = results.search
    assert found is not None
    aim, way = next(iter(found.aims.items()))
    if len(found.aims) > 1 and len(found.front):
        spread = np.linspace(0, len(found.front) - 1, min(len(found.front), 2 * _MOST_ROWS))
        cases = found.front["case"].iloc[spread.round().astype(int)]
    else:
        ranked = found.trials.sort_values(["feasible", aim], ascending=[False, way == "minimize"])
        cases = ranked["case"].head(_MOST_ROWS)
    table = results.cases.set_index("case")
    money = [name for name in ("npv", "pays_pct") if name in table]
    columns = list(dict.fromkeys([*found.aims, *found.limits, *money]))
    show_table(
        ["", *columns],
        (
            [row["option"], *(_figure(row[c]) for c in columns)]
            for _, row in table.loc[cases].iterrows()
        ),
    )

    screened = f", after {found.screened} on the mock" * bool(found.screened)
    within = f" {found.trials['feasible'].sum()} keep the limits." * bool(found.limits)
    typer.echo(f"\nTried {len(found.trials)} designs{screened}.{within}")
    if found.best is None:
        sentence = f"No design {'keeps the limits' if found.limits else f'has a value of {aim}'}."
    elif len(found.aims) > 1:
        sentence = f"{len(found.front)} cases are on the front: no other is better in both aims."
    else:
        best = table.loc[found.best]
        sentence = f'The best is "{best["option"]}", with {aim} = {_figure(best[aim])}.'
        sentence += verdict.odds(best, results.study.case(0)[1].economics.currency)
    typer.secho(sentence, bold=True)


def _figure(value: float) -> str:
    return cell(value, ",.0f" if abs(value) >= 1000 else ".4g")
