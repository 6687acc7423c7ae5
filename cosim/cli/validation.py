"""`cosim validate` and `cosim reproduce`."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from cosim.cli.common import Settings, cell, show_notes, show_table, show_written
from cosim.diagnostics import Note
from cosim.errors import InputError, suggest
from cosim.notes import coded, in_order


class Order(StrEnum):
    dmy = "dmy"
    mdy = "mdy"
    ymd = "ymd"


class Mounting(StrEnum):
    rack = "rack"
    close = "close"


def validate(
    file: Annotated[
        Path,
        typer.Argument(
            help="time, poa_global, temp_air, wind_speed, temp_module; optionally p_dc, infrared."
        ),
    ],
    tilt: Annotated[float | None, typer.Option(help="Degrees; by default 30.")] = None,
    noct: Annotated[
        float | None, typer.Option(help="°C, for the models that use it; by default 45.")
    ] = None,
    mast_height: Annotated[
        float | None,
        typer.Option(help="Metres of the anemometer above the ground, or the roof; by default 10."),
    ] = None,
    mounting: Annotated[Mounting | None, typer.Option(help="By default an open rack.")] = None,
    gap: Annotated[
        float | None, typer.Option(help="Metres under close-mounted modules; by default 0.1.")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="OURS=YOURS", help="Map a column name.")
    ] = None,
    unit: Annotated[
        list[str] | None,
        typer.Option(metavar="OURS=UNIT", help="A unit that the heading doesn't give."),
    ] = None,
    time_zone: Annotated[
        str | None, typer.Option(help="A clock with summer time, like Europe/Athens.")
    ] = None,
    date_order: Annotated[Order | None, typer.Option(help="How to read 01/02/2024.")] = None,
    settings: Settings = None,
    fit: Annotated[bool, typer.Option("--fit", help="Fit wind exposure and a regression.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON; plot only with -o.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The plot; by default validation.png.")
    ] = None,
) -> None:
    """Score every thermal model on your measurements, in rows above 200 W/m²."""
    from cosim.io.measurements import read_measurements
    from cosim.scenario import load_study, parse_settings
    from cosim.validation.scoring import UNKNOWN_MODULE, Validation

    names = _pairs(column, "--column", "OURS=YOURS, as in temp_air=Tamb")
    units = _pairs(unit, "--unit", "OURS=UNIT, as in wind_speed=km/h")
    notes: list[Note] = []
    data = read_measurements(
        file, names, date_order.value if date_order else None, mast_height, units, time_zone, notes
    )
    values = dict(load_study(None, parse_settings(settings or ())).values)
    flags = {
        "array.tilt": tilt,
        "module.noct_c": noct,
        "array.mounting": mounting and mounting.value,
        "array.gap_m": gap,
    }
    values |= {key: value for key, value in flags.items() if value is not None}
    if "array.gap_m" in values and values.setdefault("array.mounting", "close") != "close":
        raise InputError("Only close-mounted modules have a gap: use --mounting close.")
    try:
        validation = Validation(
            data, values if "array.module" in values else UNKNOWN_MODULE | values
        )
    except InputError as error:
        raise InputError(f"{file}: {error}") from None

    predictions = validation.predict_all()
    notes += coded(validation.notes + [n for _, warned in predictions.values() for n in warned])
    scores = {name: validation.score(predicted) for name, (predicted, _) in predictions.items()}
    found: dict[str, Any] = {
        "models": dict(sorted(scores.items(), key=lambda item: item[1]["rmse_k"])),
        "power_coefficient": validation.power_coefficient(),
        "fit": validation.fit() if fit else None,
        "warnings": in_order(notes),
    }
    if as_json:
        typer.echo(json.dumps({key: value for key, value in found.items() if value}, indent=2))
    else:
        _show_validation(found)
    if output or not as_json:
        from cosim.report.drawing import save
        from cosim.report.standalone import draw_validation

        physical = next(iter(predictions.values()))[0]
        figure = draw_validation(data, physical, validation.scored, found["models"])
        written = save(figure, output or Path("validation.png"))
        show_written([] if as_json else [written])


def _pairs(given: list[str] | None, option: str, form: str) -> dict[str, str]:
    if malformed := [pair for pair in given or () if "=" not in pair]:
        raise InputError(f"{option} {malformed[0]}: write {form}.")
    return {ours.strip(): yours for ours, _, yours in (p.partition("=") for p in given or ())}


def _show_scores(scores: dict[str, dict[str, float]]) -> None:
    rows = (
        [n, f"{s['rmse_k']:.2f}", f"{s['mbe_k']:+.2f}", f"{s['mae_k']:.2f}", f"{s['n']}"]
        for n, s in scores.items()
    )
    show_table(["model", "RMSE K", "MBE K", "MAE K", "rows"], rows)


def _show_validation(found: dict[str, Any]) -> None:
    _show_scores(found["models"])
    if power := found["power_coefficient"]:
        typer.echo(f"\nField power coefficient: {power['pct_k']:+.3f} %/K, from {power['n']} rows.")
    if fitted := found["fit"]:
        typer.echo(f"\nFitted on {fitted['n_fitted']} rows, and scored on the others:")
        _show_scores(fitted["held_out"])
        typer.echo(
            f"\nFor your scenario:\n\n[array]\nwind_exposure = {fitted['wind_exposure']}\n"
            "# or, in place of the heat balance:\n"
            f'# thermal_model = "regression"\n# regression = {fitted["regression"]}\n'
        )
    show_notes(found["warnings"], most=len(found["warnings"]))


def reproduce(
    studies: Annotated[
        list[str] | None, typer.Argument(help="Some of the studies; by default all.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print Markdown tables.")] = False,
) -> None:
    """Run the published cases, and print published, ours and the difference."""
    from cosim.validation.published import STUDIES

    for name in studies or ():
        if name not in STUDIES:
            raise InputError(f"There is no study '{name}'. {suggest(name, STUDIES)}")
    headings = ["", "published", "ours", "difference", "target", ""]
    for name in studies or STUDIES:
        rows = []
        for check in STUDIES[name]():
            spec = f".{check.decimals}f"
            numbers = (
                (check.published, spec),
                (check.ours, spec),
                (check.ours - check.published, f"+z{spec}"),
            )
            rows.append(
                [check.name, *(cell(*number) for number in numbers), check.target, check.verdict]
            )
        typer.secho(f"\n{name}\n", bold=True)
        if markdown:
            for row in (headings, ["---", *["--:"] * 4, "---"], *rows):
                typer.echo(f"| {' | '.join(row)} |")
        else:
            show_table(headings, rows)
    typer.echo(
        "\nNote: the simulated cases use the synthetic Chania year, not the studies' own weather."
    )
