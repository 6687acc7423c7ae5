"""Print a study's table, its verdict and its failures."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from cosim.cli.common import cell, show_notes, show_table
from cosim.cli.search import for_the_terminal

if TYPE_CHECKING:
    from cosim.study.results import Results


def show_comparison(results: "Results") -> None:
    from cosim.money import verdict

    comparison = results.comparison
    if comparison.empty:
        return
    rows = verdict.ranked(results.joined)
    currency = results.study.case(0)[1].economics.currency
    columns = {
        "ac_kwh": ("PV\nkWh", ",.0f"),
        "ac_gain_pct": ("gain\n%", "+z.2f"),
        "temp_cell_max_c": ("cell\nmax °C", ".1f"),
        "temp_roof_max_c": ("roof\nmax °C", ".1f"),
        "cooling_kwh": ("cooling\nkWh", ",.0f"),
        "heating_kwh": ("heating\nkWh", ",.0f"),
        "hvac_electric_kwh": ("HVAC\nkWh", ",.0f"),
        "hvac_fuel_kwh": ("fuel\nkWh", ",.0f"),
        "temp_operative_max_c": ("room\nmax °C", ".1f"),
        "overheating_hours": ("too hot\nhours", ",.0f"),
        "heat_useful_kwh": ("hot water\nkWh", ",.0f"),
        "net_electricity_kwh": ("net gain\nkWh", "+z,.0f"),
        "npv": (f"NPV\n{currency}", "+z,.0f"),
        "pays_pct": ("pays\n%", ".0f"),
    }
    present = (name for name in columns if name in rows and name not in ("npv", "pays_pct"))
    hidden = [name for name in present if not rows[name].any()]
    if rows["cooling_kwh"].all():  # comfort is the point only where a case has no cooling
        hidden += ["temp_operative_max_c", "overheating_hours"]
    if alone := verdict.rivals(comparison).empty:
        hidden += ["ac_gain_pct", "net_electricity_kwh", "npv", "pays_pct"]
    shown = {
        name: column for name, column in columns.items() if name in rows and name not in hidden
    }
    show_table(
        ["", *(heading for heading, _ in shown.values())],
        (
            [title, *(cell(row[n], spec) for n, (_, spec) in shown.items())]
            for title, (_, row) in zip(verdict.titles(rows), rows.iterrows(), strict=True)
        ),
    )
    typer.echo()
    if len(rows) < len(verdict.distinct_cases(comparison)):
        typer.echo("These are the best cases; comparison.csv has them all.")
    if not alone:
        building = "metered HVAC" if "hvac_fuel_kwh" in rows else "loads at their COP"
        typer.echo(f"Gains are against {verdict.baselines(rows)}.")
        typer.echo(f"Net gain is electricity: PV, less pumps, plus the building's {building}.")
    elif len(comparison) > 1 and comparison["baseline"].nunique() > 1:
        typer.echo(
            "These are separate cases. To weigh one against another, write it under [options]."
        )
    for sentence in (*verdict.verdicts(comparison, currency), *_on_comfort(results)):
        typer.secho(sentence, bold=True)
    show_notes(list(verdict.remarks(comparison)), rest="comparison.csv")


def _on_comfort(results: "Results") -> Iterator[str]:
    """With no cooling, money alone would miss the point. This is the report's advice."""
    if (results.summary["cooling_kwh"] == 0).any():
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
