"""The `cosim weather` commands: inspect, convert, synthesize and download weather."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.cli.common import show_table, show_written
from cosim.io import atomic

if TYPE_CHECKING:
    from cosim.scenario.weather_file import WeatherFileSection
    from cosim.weather import Weather

app = typer.Typer(help="Inspect, convert, synthesize and download weather.", no_args_is_help=True)

WeatherArgument = Annotated[
    str,
    typer.Argument(help="An EPW, a data provider's file, a data logger's table, or \"chania\"."),
]
OutputEpw = Annotated[Path, typer.Option("--output", "-o", help="The EPW file to write.")]
WeatherFileSettings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Set a weather_file key, like latitude=35.5."),
]


@app.command()
def info(source: WeatherArgument = "chania", settings: WeatherFileSettings = None) -> None:
    """Check a weather file, and show its monthly summary and every repair made to it."""
    from cosim.weather import load_weather

    _show_summary(load_weather(source, _parse_options(settings)))


@app.command()
def convert(
    source: WeatherArgument, output: OutputEpw, settings: WeatherFileSettings = None
) -> None:
    """Convert a weather file to the quality-controlled hourly EPW that a simulation uses."""
    from cosim.weather.load import load_weather, weather_path

    atomic.check_output_path(output, {"the input file": weather_path(source)})
    _write_and_show(load_weather(source, _parse_options(settings)), output)


@app.command()
def synthesize(
    output: OutputEpw,
    normals: Annotated[
        Path | None,
        typer.Argument(help="A TOML file of monthly climate normals; by default Chania's."),
    ] = None,
    seed: Annotated[
        int,
        typer.Option(min=0, max=2**32 - 1, help="The random seed. Each gives a different year."),
    ] = 0,
) -> None:
    """Generate a synthetic hourly year from monthly climate normals."""
    from cosim.paths import WEATHER
    from cosim.weather import synthetic
    from cosim.weather.normals import read_normals

    normals = normals or WEATHER / "chania-normals.toml"
    atomic.check_output_path(output, {"the input file": normals})
    _write_and_show(synthetic.synthesize(read_normals(normals), seed), output)


@app.command()
def fetch(
    latitude: Annotated[
        float, typer.Option("--latitude", "--lat", help="In degrees; north is positive.")
    ],
    longitude: Annotated[
        float, typer.Option("--longitude", "--lon", help="In degrees; east is positive.")
    ],
    output: OutputEpw,
    url: Annotated[
        str | None, typer.Option(help="The address of the PVGIS API, to use another version.")
    ] = None,
    settings: WeatherFileSettings = None,
) -> None:
    """Download a typical meteorological year (TMY) from PVGIS."""
    from cosim.io.weather.pvgis_download import download_typical_year
    from cosim.weather.quality_control import run_quality_control

    options = _parse_options([f"latitude={latitude}", f"longitude={longitude}", *(settings or [])])
    show_progress = partial(typer.echo, err=True)
    _write_and_show(run_quality_control(download_typical_year(options, url, show_progress)), output)


def _parse_options(settings: list[str] | None) -> "WeatherFileSection":
    from cosim.scenario import keys, parse_settings

    prefixed = [f"weather_file.{text.removeprefix('weather_file.')}" for text in settings or []]
    values = {keys.canonical(key): value for key, value in parse_settings(prefixed).items()}
    return keys.build(values).weather_file


def _write_and_show(weather: "Weather", output: Path) -> None:
    from cosim.weather import write_epw

    write_epw(weather, output)
    _show_summary(weather)
    show_written([output])


def _show_summary(weather: "Weather") -> None:
    from cosim.weather.monthly_summary import monthly_summary

    site, hours = weather.site, weather.data.index
    typer.echo(
        f"{site.name}{' (synthetic)' if weather.synthetic else ''}: latitude {site.latitude:g}, "
        f"longitude {site.longitude:g}, {site.elevation_m:g} m, UTC{site.utc_offset_h:+g}\n"
        f"{hours[0]:%d %b %Y} to {hours[-1]:%d %b %Y}, {len(hours)} hours\n"
    )
    summary = monthly_summary(weather)
    decimals = {column: 2 if column == "mean °C" else 1 for column in summary.columns}
    rows = (
        [str(month), *(f"{row[column]:.{decimals[column]}f}" for column in summary.columns)]
        for month, row in summary.iterrows()
    )
    show_table(["", *(column.replace(" ", "\n") for column in summary.columns)], rows)
    typer.echo()
    for note in weather.notes or ["Nothing needed repair."]:
        typer.echo(f"- {note}")
