"""`cosim weather`: inspect, convert, synthesize and download weather."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cosim.cli.common import show_table
from cosim.io import atomic

if TYPE_CHECKING:
    from cosim.scenario.weather_file import WeatherFile
    from cosim.weather import Weather

app = typer.Typer(help="Inspect, convert, synthesize and download weather.", no_args_is_help=True)

WeatherArgument = Annotated[
    str, typer.Argument(help="An EPW, a provider's or a logger's file, or \"chania\".")
]
Output = Annotated[Path, typer.Option("--output", "-o", help="The EPW file to write.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A key of weather_file, like latitude=35.5."),
]


@app.command()
def info(source: WeatherArgument = "chania", settings: Settings = None) -> None:
    """Check a weather file, and show its monthly figures and each repair."""
    from cosim.weather import load_weather

    _show(load_weather(source, _options(settings)))


@app.command()
def convert(source: WeatherArgument, output: Output, settings: Settings = None) -> None:
    """Write any weather file as the checked, hourly EPW that a run uses."""
    from cosim.weather.load import load_weather, weather_path

    atomic.guard(output, {"the input file": weather_path(source)})
    _save(load_weather(source, _options(settings)), output)


@app.command()
def synthesize(
    output: Output,
    normals: Annotated[
        Path | None, typer.Argument(help="A TOML file of monthly normals; by default Chania's.")
    ] = None,
    seed: Annotated[
        int, typer.Option(min=0, max=2**32 - 1, help="Another seed gives another year.")
    ] = 0,
) -> None:
    """Generate a synthetic hourly year from monthly normals."""
    from cosim.paths import WEATHER
    from cosim.weather import synthetic
    from cosim.weather.normals import read_normals

    normals = normals or WEATHER / "chania-normals.toml"
    atomic.guard(output, {"the input file": normals})
    _save(synthetic.synthesize(read_normals(normals), seed), output)


@app.command()
def fetch(
    latitude: Annotated[float, typer.Option("--latitude", "--lat", help="Degrees north.")],
    longitude: Annotated[float, typer.Option("--longitude", "--lon", help="Degrees east.")],
    output: Output,
    url: Annotated[
        str | None, typer.Option(help="Another address or version of PVGIS's API.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Download a real typical year from PVGIS."""
    from cosim.io.weather.pvgis_download import download_typical_year
    from cosim.weather.quality_control import check

    options = _options([f"latitude={latitude}", f"longitude={longitude}", *(settings or [])])
    _save(check(download_typical_year(options, url, partial(typer.echo, err=True))), output)


def _options(settings: list[str] | None) -> "WeatherFile":
    from cosim.scenario import keys, parse_settings

    full = [f"weather_file.{text.removeprefix('weather_file.')}" for text in settings or []]
    values = {keys.canonical(key): value for key, value in parse_settings(full).items()}
    return keys.build(values).weather_file


def _save(weather: "Weather", output: Path) -> None:
    from cosim.weather import write_epw

    write_epw(weather, output)
    _show(weather)
    typer.echo(f"Wrote {output}")


def _show(weather: "Weather") -> None:
    from cosim.weather.monthly_summary import monthly_summary

    site, hours = weather.site, weather.data.index
    typer.echo(
        f"{site.name}{' (synthetic)' if weather.synthetic else ''}: latitude {site.latitude:g}, "
        f"longitude {site.longitude:g}, {site.elevation_m:g} m, UTC{site.utc_offset_h:+g}\n"
        f"{hours[0]:%d %b %Y} to {hours[-1]:%d %b %Y}, {len(hours)} hours\n"
    )
    summary = monthly_summary(weather)
    show_table(
        ["", *(name.replace(" ", "\n") for name in summary.columns)],
        (
            [str(month), *(f"{value:.{1 + (name == 'mean °C')}f}" for name, value in row.items())]
            for month, row in summary.iterrows()
        ),
    )
    typer.echo()
    for note in weather.notes or ["Nothing needed repair."]:
        typer.echo(f"- {note}")
