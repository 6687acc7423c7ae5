"""The commands `cosim list`, `cosim iv` and `cosim size-pcm`."""

import textwrap
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from cosim.cli.common import (
    ScenarioFile,
    Settings,
    read_single_case,
    show_notes,
    show_table,
    show_written,
)
from cosim.cli.studies import EXAMPLES
from cosim.errors import InputError, suggest

_MAX_SEARCH_RESULTS = 40
# The irradiances [W/m²] and cell temperatures [°C] that `cosim iv` draws unless it is given any.
_DEFAULT_IV_CONDITIONS = ((1000, 25), (1000, 45), (1000, 65), (600, 25), (200, 25))


def list_catalog(
    kind: Annotated[
        str | None, typer.Argument(help="List only this kind of entry, such as modules.")
    ] = None,
    search: Annotated[
        str | None, typer.Option(help="Search the CEC modules and inverters for this text.")
    ] = None,
) -> None:
    """List the catalog's entries with their sources, the thermal models and the examples."""
    if search:
        _search_cec_tables(search)
        return
    from cosim import catalog

    kinds = [*catalog.FILES.values(), "thermal-models", "examples"]
    if kind is not None and kind not in kinds:
        raise InputError(f"There is no list of '{kind}'. {suggest(kind, kinds)}")
    for entry_type, heading in catalog.FILES.items():
        if kind in (None, heading):
            _list_entries(entry_type, heading)
    if kind in (None, "thermal-models"):
        _list_thermal_models()
    if kind in (None, "examples"):
        _list_examples()


def _list_entries(entry_type: type, heading: str) -> None:
    from cosim import catalog

    typer.secho(heading, bold=True)
    indent = " " * 4
    for name, groups in catalog.groups(entry_type).items():
        headline = _headline(catalog.get(entry_type, name))
        typer.echo(f"  {name}: {headline}" if headline else f"  {name}")
        for group in groups:
            values = ", ".join(f"{key}={value}" for key, value in group.items() if key != "source")
            typer.echo(textwrap.fill(values, 100, initial_indent=indent, subsequent_indent=indent))
            typer.secho(f"      {group['source']}", dim=True)
    typer.echo()


def _headline(entry: object) -> str:
    """The figures by which a coating or a module is usually quoted; "" for other entries."""
    from cosim import catalog
    from cosim.catalog.sri import solar_reflectance_index

    if isinstance(entry, catalog.Coating):
        sri = solar_reflectance_index(entry.solar_reflectance, entry.emittance)
        return f"solar reflectance index (SRI) {sri:.0f}"
    if isinstance(entry, catalog.Module):
        return f"{entry.power_w:.0f} W, {entry.efficiency:.1%}"
    return ""


def _list_thermal_models() -> None:
    from cosim.pv.temperature_models import CORRELATIONS, PHYSICAL

    typer.secho("thermal-models", bold=True)
    typer.echo(f"  {PHYSICAL:16} The module's heat balance")
    for name, correlation in CORRELATIONS.items():
        typer.echo(f"  {name:16} {correlation.source}")
    typer.echo()


def _list_examples() -> None:
    typer.secho("examples", bold=True)
    for path in sorted(EXAMPLES.glob("*.toml")):
        first_comment = path.read_text(encoding="utf-8").splitlines()[0]
        typer.echo(f"  {path.stem:16} {first_comment.lstrip('# ')}")


def _search_cec_tables(text: str) -> None:
    from cosim.catalog import cec

    for table, key in (("CECMod", "array.module"), ("CECInverter", "array.inverter")):
        names = cec.search(table, text)
        typer.secho(f"{key}: {len(names)} found", bold=True)
        for name in names[:_MAX_SEARCH_RESULTS]:
            typer.echo(f"  {name}")
        if len(names) > _MAX_SEARCH_RESULTS:
            typer.echo("  ...")


def iv(
    scenario: ScenarioFile = None,
    settings: Settings = None,
    irradiance: Annotated[
        list[float] | None,
        typer.Option(help="The effective irradiance in W/m². Repeat it for more curves."),
    ] = None,
    temperature: Annotated[
        list[float] | None,
        typer.Option(help="The cell temperature in °C. Repeat it for more curves."),
    ] = None,
    output: Annotated[
        Path,
        typer.Option("--output", "-o", help="The plot to write. A CSV file is written beside it."),
    ] = Path("iv.png"),
) -> None:
    """Plot and tabulate a module's I-V and P-V curves."""
    import pandas as pd

    from cosim.io import atomic
    from cosim.pv.fit import fit_diode
    from cosim.pv.iv_curves import iv_curve
    from cosim.report.iv_and_validation_figures import draw_iv_curves
    from cosim.report.matplotlib_style import save_figure
    from cosim.study.csv_writer import to_csv

    case = read_single_case(scenario, settings)
    diode = fit_diode(case.datasheet, case.array.power_model, case.published.double_temperature)
    conditions: Iterable[tuple[float, float]] = _DEFAULT_IV_CONDITIONS
    if irradiance or temperature:
        conditions = product(irradiance or [1000], temperature or [25])
    curves = [iv_curve(diode, *condition) for condition in conditions]

    rows, tables = [], []
    for curve in curves:
        key_points = [f"{value:.3f}" for value in curve.points.values()]
        rows.append([f"{curve.irradiance:g}", f"{curve.temp_cell:g}", *key_points])
        columns = {
            "irradiance": curve.irradiance,
            "temp_cell": curve.temp_cell,
            "v": curve.voltage,
            "i": curve.current,
            "p": curve.voltage * curve.current,
        }
        tables.append(pd.DataFrame(columns))
    headings = ["W/m²", "°C", "Isc A", "Voc V", "Imp A", "Vmp V", "Pmp W", "fill factor"]
    show_table(headings, rows, text_columns=0)
    plot = save_figure(draw_iv_curves(curves, case.array.module), output)
    csv_file = atomic.write_beside(plot.with_suffix(".csv"), to_csv(pd.concat(tables)))
    show_written([plot, csv_file])


def size_pcm(scenario: ScenarioFile = None, settings: Settings = None) -> None:
    """Suggest a PCM's melting range and thickness for a site, by published rules of thumb."""
    from cosim import catalog
    from cosim.pv.pcm_melting import melting_curve
    from cosim.simulation import pcm_sizing
    from cosim.simulation.case import scenario_weather

    case = read_single_case(scenario, settings)
    rules = pcm_sizing.size_pcm(case)
    typer.echo(
        f"To refreeze at night, the PCM should start to melt above {rules.summer_night_c:.1f} °C "
        "(the mean air temperature of summer nights).\n"
        f"To melt all year, it should finish melting below {rules.winter_module_c:.1f} °C "
        "(the mean cell temperature of winter days).\n"
        f"On the design day, {rules.design_day:%m-%d}, a bare module loses "
        f"{rules.heat_kwh_m2:.2f} kWh/m² of heat through its back.\n"
    )
    materials = {name: catalog.get(catalog.Pcm, name) for name in catalog.groups(catalog.Pcm)}
    if case.material not in materials.values():
        materials["yours"] = case.material
    rows = []
    for name, material in materials.items():
        start_c, end_c = melting_curve(material).range_c
        refreezes = "yes" if start_c > rules.summer_night_c else "no"
        melts_in_winter = "yes" if end_c < rules.winter_module_c else "no"
        thickness = f"{rules.thickness_m(material):.3f}"
        rows.append([name, f"{start_c:.3g}-{end_c:.3g}", refreezes, melts_in_winter, thickness])
    show_table(["PCM", "melting range, °C", "refreezes", "melts in winter", "thickness, m"], rows)
    typer.echo(
        "\nThese are rules of thumb. To simulate the choice: cosim init --example pcm-design"
    )
    show_notes([*melting_curve(case.material).notes, *scenario_weather(case).notes])
