"""Print a study's table, its verdict and its failures."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import typer

from cosim.cli.common import cell, show_notes, show_table
from cosim.cli.search import for_the_terminal
from cosim.simulation.numeric_row import zero_if_unknown

if TYPE_CHECKING:
    from cosim.study.ranking import ComparedCase
    from cosim.study.results import Results


class _TerminalColumn(NamedTuple):
    heading: str
    spec: str
    value: Callable[["ComparedCase"], float]
    is_wanted: bool = True


def show_comparison(results: "Results") -> None:
    from cosim.cli import verdicts
    from cosim.money import verdict

    if not (cases := {case.id: case for case in results.compared_cases}):
        return
    study, rows = results.study, [case.row for case in cases.values()]
    shown_rows = verdict.ranked(rows)
    shown, has_options = [cases[row.names.case] for row in shown_rows], bool(verdict.rivals(rows))
    columns = _columns(shown, has_options, study.case(0)[1].economics.currency)
    show_table(
        ["", *(column.heading for column in columns)],
        (
            [
                verdicts.spoken(study, case.position).title,
                *(cell(column.value(case), column.spec) for column in columns),
            ]
            for case in shown
        ),
    )
    typer.echo()
    if len(shown) < len(verdict.distinct_cases(rows)):
        typer.echo("These are the best cases; comparison.csv has them all.")
    if has_options:
        is_metered = any(case.summary.has_hvac_meters for case in cases.values())
        building = "metered HVAC" if is_metered else "loads at their COP"
        typer.echo(f"Gains are against {verdicts.baselines(study, shown_rows)}.")
        typer.echo(f"Net gain is electricity: PV, less pumps, plus the building's {building}.")
    elif len({case.baseline_id for case in cases.values()}) > 1:
        typer.echo(
            "These are separate cases. To weigh one against another, write it under [options]."
        )
    for sentence in (*verdicts.verdicts(study, rows), *_on_comfort(results)):
        typer.secho(sentence, bold=True)
    show_notes(list(verdicts.row_notes(rows)), rest="comparison.csv")


def _columns(
    cases: Sequence["ComparedCase"], has_options: bool, currency: str
) -> list[_TerminalColumn]:
    """A column of energy or temperature is left out if it is 0 or unknown for all these cases."""
    comfort = any(case.summary.cooling_kwh == 0 for case in cases)  # it matters with no cooling
    physical = [
        _TerminalColumn("PV\nkWh", ",.0f", lambda c: c.summary.ac_kwh),
        _TerminalColumn("gain\n%", "+z.2f", lambda c: c.comparison.ac_gain_pct, has_options),
        _TerminalColumn("cell\nmax °C", ".1f", lambda c: c.summary.temp_cell_max_c),
        _TerminalColumn("roof\nmax °C", ".1f", lambda c: c.summary.temp_roof_max_c),
        _TerminalColumn("cooling\nkWh", ",.0f", lambda c: c.summary.cooling_kwh),
        _TerminalColumn("heating\nkWh", ",.0f", lambda c: c.summary.heating_kwh),
        _TerminalColumn("HVAC\nkWh", ",.0f", lambda c: c.summary.hvac_electric_kwh),
        _TerminalColumn("fuel\nkWh", ",.0f", lambda c: c.summary.hvac_fuel_kwh),
        _TerminalColumn("room\nmax °C", ".1f", lambda c: c.summary.temp_operative_max_c, comfort),
        _TerminalColumn("too hot\nhours", ",.0f", lambda c: c.summary.overheating_hours, comfort),
        _TerminalColumn("hot water\nkWh", ",.0f", lambda c: c.summary.heat_useful_kwh),
        _TerminalColumn(
            "net gain\nkWh", "+z,.0f", lambda c: c.comparison.net_electricity_kwh, has_options
        ),
    ]
    columns = [
        column
        for column in physical
        if column.is_wanted and any(zero_if_unknown(column.value(case)) for case in cases)
    ]
    if has_options and any(case.comparison.has("npv") for case in cases):
        columns.append(_TerminalColumn(f"NPV\n{currency}", "+z,.0f", lambda c: c.comparison.npv))
    if has_options and any(case.comparison.has("pays_pct") for case in cases):
        columns.append(_TerminalColumn("pays\n%", ".0f", lambda c: c.comparison.pays_pct))
    return columns


def _on_comfort(results: "Results") -> Iterator[str]:
    """With no cooling, money alone would miss the point. This is the report's advice."""
    if any(case.summary.cooling_kwh == 0 for case in results.compared_cases):
        from cosim.report.advice import Story
        from cosim.report.sections.recommendation import recommendation

        if (story := Story(results)).advice.ground == "comfort":
            verdict = recommendation(story)
            yield for_the_terminal(f"{verdict.headline} {verdict.text}")


def show_failures(results: "Results") -> bool:
    by_error: dict[str, list[str]] = {}
    for case, error in results.failures:
        by_error.setdefault(error, []).append(case)
    for error, cases in list(by_error.items())[:5]:
        more = f" (and {len(cases) - 1} more)" if cases[1:] else ""
        typer.echo(f"Failed: {cases[0]}{more}: {error}", err=True)
    if len(by_error) > 5:
        count = len(results.failures)
        typer.echo(f"{count} cases failed in all; summary.csv gives each reason.", err=True)
    return bool(by_error)
