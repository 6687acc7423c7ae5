"""Print a study's comparison table, its best option and its failed cases."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import typer

from cosim.cli.common import format_cell, show_note_lines, show_table, to_terminal_text
from cosim.report.formatting import NumberFormat, format_probability_number
from cosim.simulation.result_row import zero_if_unknown

if TYPE_CHECKING:
    from cosim.study.compared_cases import ComparedCase
    from cosim.study.results import Results


class _TerminalColumn(NamedTuple):
    heading: str
    spec: NumberFormat
    value: Callable[["ComparedCase"], float]
    is_enabled: bool = True


def show_comparison(results: "Results") -> None:
    """Print the table of cases, what it means, and the best option of each comparison."""
    from cosim.cli import comparison_text
    from cosim.economics import ranking

    cases = {case.id: case for case in results.compared_cases}
    if not cases:
        return
    study, rows = results.study, [case.row for case in cases.values()]
    shown_rows = ranking.shortlist(rows)
    shown = [cases[row.names.case] for row in shown_rows]
    has_options = bool(ranking.distinct_options(rows))
    columns = _columns(shown, has_options, study.case(0)[1].economics.currency)
    show_table(
        ["", *(column.heading for column in columns)],
        (
            [
                comparison_text.case_label(study, case.position).title,
                *(format_cell(column.value(case), column.spec) for column in columns),
            ]
            for case in shown
        ),
    )
    typer.echo()
    if len(shown) < len(ranking.distinct_cases(rows)):
        typer.echo("These are the best cases; comparison.csv has them all.")
    if has_options:
        is_metered = any(case.summary.has_hvac_meters for case in cases.values())
        building = "the metered HVAC saving" if is_metered else "load savings at their COP"
        baselines = comparison_text.baseline_names(study, shown_rows)
        typer.echo(f"Gains and savings are relative to {baselines}.")
        typer.echo(f"Net saving is electricity: the PV gain, less pumps, plus {building}.")
    elif len({case.baseline_id for case in cases.values()}) > 1:
        typer.echo("These are separate cases. To compare them, define them under [options].")
    for sentence in (
        *comparison_text.best_option_sentences(study, rows),
        *_comfort_recommendation(results),
    ):
        typer.secho(sentence, bold=True)
    show_note_lines(list(comparison_text.row_notes(rows)), rest="comparison.csv")


def _columns(
    cases: Sequence["ComparedCase"], has_options: bool, currency: str
) -> list[_TerminalColumn]:
    """Return the columns to print. A physical one is left out if it is 0 or unknown throughout."""
    is_uncooled = any(case.summary.cooling_kwh == 0 for case in cases)
    physical = [
        _TerminalColumn("PV\nkWh", ",.0f", lambda c: c.summary.ac_kwh),
        _TerminalColumn("gain\n%", "+z.2f", lambda c: c.comparison.ac_gain_pct, has_options),
        _TerminalColumn("cell\nmax °C", ".1f", lambda c: c.summary.temp_cell_max_c),
        _TerminalColumn("roof\nmax °C", ".1f", lambda c: c.summary.temp_roof_max_c),
        _TerminalColumn("cooling\nkWh", ",.0f", lambda c: c.summary.cooling_kwh),
        _TerminalColumn("heating\nkWh", ",.0f", lambda c: c.summary.heating_kwh),
        _TerminalColumn("HVAC\nkWh", ",.0f", lambda c: c.summary.hvac_electric_kwh),
        _TerminalColumn("fuel\nkWh", ",.0f", lambda c: c.summary.hvac_fuel_kwh),
        _TerminalColumn(
            "room\nmax °C", ".1f", lambda c: c.summary.temp_operative_max_c, is_uncooled
        ),
        _TerminalColumn(
            "overheating\nhours", ",.0f", lambda c: c.summary.overheating_hours, is_uncooled
        ),
        _TerminalColumn("hot water\nkWh", ",.0f", lambda c: c.summary.heat_useful_kwh),
        _TerminalColumn(
            "net saving\nkWh", "+z,.0f", lambda c: c.comparison.net_electricity_kwh, has_options
        ),
    ]
    columns = [
        column
        for column in physical
        if column.is_enabled and any(zero_if_unknown(column.value(case)) for case in cases)
    ]
    if has_options and any(case.comparison.has("npv") for case in cases):
        columns.append(_TerminalColumn(f"NPV\n{currency}", "+z,.0f", lambda c: c.comparison.npv))
    if has_options and any(case.comparison.has("pays_pct") for case in cases):
        columns.append(
            _TerminalColumn(
                "NPV > 0\n%", format_probability_number, lambda c: c.comparison.pays_pct
            )
        )
    return columns


def _comfort_recommendation(results: "Results") -> Iterator[str]:
    """Yield the report's recommendation if it rests on thermal comfort rather than on NPV."""
    if any(case.summary.cooling_kwh == 0 for case in results.compared_cases):
        from cosim.report.context import ReportContext
        from cosim.report.sections.recommendation import build_conclusion
        from cosim.study.recommendation import RecommendationBasis

        context = ReportContext(results)
        if context.recommendation.basis is RecommendationBasis.THERMAL_COMFORT:
            conclusion = build_conclusion(context)
            yield to_terminal_text(f"{conclusion.headline} {conclusion.text}")


def show_failures(results: "Results") -> bool:
    """Print the failed cases, grouped by their error. Return whether any case failed."""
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
