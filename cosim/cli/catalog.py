"""`cosim list`, `cosim iv` and `cosim size-pcm`."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.common import ScenarioFile, Settings, one_case, show_notes, show_table, show_written
from cosim.cli.studies import EXAMPLES
from cosim.errors import InputError, suggest

MOST_MATCHES = 40


def list_catalog(
    kind: Annotated[str | None, typer.Argument(help="One kind only, such as modules.")] = None,
    search: Annotated[
        str | None, typer.Option(help="Search the CEC modules and inverters.")
    ] = None,
) -> None:
    """Show the catalog with its sources, the thermal models and the example studies."""
    if search:
        _search(search)
        return
    from cosim import catalog

    kinds = [*catalog.FILES.values(), "thermal-models", "examples"]
    if kind is not None and kind not in kinds:
        raise InputError(f"There is no list of '{kind}'. {suggest(kind, kinds)}")
    for entry, name in catalog.FILES.items():
        if kind in (None, name):
            _list_entries(entry, name)
    if kind in (None, "thermal-models"):
        from cosim.pv.correlations import CORRELATIONS, PHYSICAL

        typer.secho("thermal-models", bold=True)
        sources = {PHYSICAL: "The module's heat balance"} | {
            n: c.source for n, c in CORRELATIONS.items()
        }
        typer.echo("".join(f"  {name:16} {source}\n" for name, source in sources.items()))
    if kind in (None, "examples"):
        typer.secho("examples", bold=True)
        for path in sorted(EXAMPLES.glob("*.toml")):
            typer.echo(
                f"  {path.stem:16} {path.read_text(encoding='utf-8').splitlines()[0].lstrip('# ')}"
            )


def _list_entries(entry: type, heading: str) -> None:
    import textwrap

    from cosim import catalog
    from cosim.catalog.sri import solar_reflectance_index

    typer.secho(heading, bold=True)
    for name, groups in catalog.groups(entry).items():
        found, headline = catalog.get(entry, name), ""  # type: ignore[var-annotated]
        if isinstance(found, catalog.Coating):
            index = solar_reflectance_index(found.solar_reflectance, found.emittance)
            headline = f": solar reflectance index (SRI) {index:.0f}"
        elif isinstance(found, catalog.Module):
            headline = f": {found.power_w:.0f} W, {found.efficiency:.1%}"
        typer.echo(f"  {name}{headline}")
        for group in groups:
            values = ", ".join(f"{key}={value}" for key, value in group.items() if key != "source")
            typer.echo(
                textwrap.fill(values, 100, initial_indent=" " * 4, subsequent_indent=" " * 4)
            )
            typer.secho(f"      {group['source']}", dim=True)
    typer.echo()


def _search(text: str) -> None:
    from cosim.catalog import cec

    for table, key in (("CECMod", "array.module"), ("CECInverter", "array.inverter")):
        names = cec.search(table, text)
        typer.secho(f"{key}: {len(names)} found", bold=True)
        for name in names[:MOST_MATCHES]:
            typer.echo(f"  {name}")
        if len(names) > MOST_MATCHES:
            typer.echo("  ...")


def iv(
    scenario: ScenarioFile = None,
    settings: Settings = None,
    irradiance: Annotated[
        list[float] | None, typer.Option(help="W/m²; repeat for more curves.")
    ] = None,
    temperature: Annotated[
        list[float] | None, typer.Option(help="Of the cells, °C; may repeat.")
    ] = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The figure; a CSV goes beside it.")
    ] = Path("iv.png"),
) -> None:
    """Draw and tabulate a module's I-V and P-V curves."""
    import pandas as pd

    from cosim.io import atomic
    from cosim.pv.curves import iv_curve
    from cosim.pv.fit import fit_diode
    from cosim.report.drawing import save
    from cosim.report.standalone import draw_curves
    from cosim.study.tables import to_csv

    case = one_case(scenario, settings)
    diode = fit_diode(case.datasheet, case.array.power_model, case.published.double_temperature)
    conditions = [(g, t) for g in irradiance or [1000] for t in temperature or [25]]
    if not (irradiance or temperature):
        conditions += [(1000, 45), (1000, 65), (600, 25), (200, 25)]
    curves = [iv_curve(diode, *condition) for condition in conditions]
    show_table(
        ["W/m²", "°C", "Isc A", "Voc V", "Imp A", "Vmp V", "Pmp W", "fill factor"],
        (
            [f"{c.irradiance:g}", f"{c.temp_cell:g}", *(f"{v:.3f}" for v in c.points.values())]
            for c in curves
        ),
        text_columns=0,
    )
    table = pd.concat(
        pd.DataFrame(
            {"irradiance": c.irradiance, "temp_cell": c.temp_cell, "v": c.voltage, "i": c.current}
        )
        for c in curves
    )
    figure = save(draw_curves(curves, case.array.module), output)
    points = atomic.write_beside(
        figure.with_suffix(".csv"), to_csv(table.assign(p=table["v"] * table["i"]))
    )
    show_written([figure, points])


def size_pcm(scenario: ScenarioFile = None, settings: Settings = None) -> None:
    """Apply the published rules for a PCM's melting range and thickness to a site."""
    from cosim import catalog
    from cosim.pv.melting import melting_of
    from cosim.simulation import sizing
    from cosim.simulation.case import weather_of

    case = one_case(scenario, settings)
    site, own = sizing.size_pcm(case), melting_of(case.material)
    typer.echo(
        f"To refreeze, melting should start above {site.summer_night_c:.1f} °C "
        "(the mean summer night).\n"
        f"To melt all year, it should end below {site.winter_module_c:.1f} °C "
        "(the mean winter module by day).\n"
        f"On {site.design_day:%m-%d} a bare module gives {site.heat_kwh_m2:.2f} kWh/m² "
        "through its back.\n"
    )
    materials = {name: catalog.get(catalog.Pcm, name) for name in catalog.groups(catalog.Pcm)}
    if case.material not in materials.values():
        materials["yours"] = case.material
    rows = []
    for name, material in materials.items():
        start, end = melting_of(material).range_c
        rules = start > site.summer_night_c, end < site.winter_module_c
        verdicts = ["yes" if met else "no" for met in rules]
        rows.append(
            [name, f"{start:.3g}-{end:.3g}", *verdicts, f"{site.thickness_m(material):.3f}"]
        )
    show_table(["PCM", "melts, °C", "refreezes", "melts in winter", "thickness, m"], rows)
    typer.echo(
        "\nThese are rules of thumb. To simulate the choice: cosim init --example pcm-design"
    )
    show_notes([*own.notes, *weather_of(case).notes])
