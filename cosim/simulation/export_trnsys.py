"""Write one case as a TRNSYS deck, with its weather, its results and its Type 3157 modules."""

import json
import pprint
import re
from pathlib import Path

from cosim.io import atomic
from cosim.io.templating import render
from cosim.scenario import Scenario, keys
from cosim.simulation import standalone
from cosim.simulation.case import Case, assemble
from cosim.simulation.export import guard_inputs
from cosim.simulation.result import run_case
from cosim.weather import epw_text

_READER_COLUMNS = ["temp_roof", "temp_cell", "poa_global", "p_dc"]


def export_trnsys(scenario: Scenario, path: Path) -> list[Path]:
    """Run the case, and write a deck with its weather, its results and a Type 3157 module.

    `path` is the deck, or else the folder for it.
    """
    deck = deck_path(path)
    guard_inputs(scenario, deck)
    scenario = keys.replace(scenario, {"output.timeseries_minutes": 60})
    case = assemble(scenario)
    array = json.loads(standalone.describe(case.array))
    timeline, layout = case.timeline, case.array.layout
    period = timeline.day_of_year[timeline.lead_in_days :]

    stem = file_stem(deck)
    table = run_case(scenario).timeseries[_READER_COLUMNS]
    contents = {
        f"{stem}_weather.epw": epw_text(timeline.weather),
        f"{stem}_results.txt": table.to_csv(sep=" ", index=False, float_format="%.3f"),
        f"{stem}_array.py": render("type3157.py.j2", array=pprint.pformat(array, sort_dicts=False)),
    }
    weather, results, module = (
        atomic.write_beside(deck.parent / name, text.encode()) for name, text in contents.items()
    )
    text = render(
        "deck.dck.j2",
        start_h=24 * (period[0] - 1),
        stop_h=24 * (period[0] - 1 + len(period)),
        steps_per_hour=timeline.steps_per_hour,
        **weather_unit(case, weather),
        module=scenario.datasheet,
        count=layout.count,
        columns=_READER_COLUMNS,
        results_file=results.name,
        module_file=module.name,
        printer_file=f"{stem}_printer.out",
    )
    atomic.write(deck, text.encode())
    return [deck, weather, results, module]


def deck_path(path: Path) -> Path:
    """The deck that `-o` names, or the usual one in the folder that it names."""
    return path if path.suffix and not path.is_dir() else path / "roof_cosim.dck"


def file_stem(deck: Path) -> str:
    """How the names beside a deck begin. They go into it and into Python, so they are plain."""
    stem = "cosim_" + re.sub(r"[^A-Za-z0-9]+", "_", deck.stem).removeprefix("roof_cosim")[:40]
    return stem.rstrip("_")


def weather_unit(case: Case, weather: Path) -> dict[str, float | str]:
    """The values of `deck_weather.dck.j2`: Type 15, with the plane of the first modules."""
    tilt, azimuth = case.array.layout.orientations[0]
    north = case.timeline.weather.site.latitude >= 0
    return {
        "albedo": case.building.roof.solar_reflectance,
        "tilt": tilt,
        "azimuth": azimuth - 180 if north else (180 - azimuth) % 360 - 180,
        "weather_file": weather.name,
    }
