"""Export the standalone array as a Type 3157 module, with a TRNSYS deck of the case's results."""

import json
import pprint
import re
from pathlib import Path

from cosim.io import atomic
from cosim.io.templating import render_template
from cosim.scenario import Scenario, keys
from cosim.simulation.case import Case, assemble_case
from cosim.simulation.exports import standalone_array
from cosim.simulation.exports.idf_and_fmu import refuse_to_overwrite_inputs
from cosim.simulation.result import run_case
from cosim.weather import epw_text

_RESULT_COLUMNS = ["temp_roof", "temp_cell", "poa_global", "p_dc"]


def export_trnsys(scenario: Scenario, path: Path) -> list[Path]:
    """Run the case, and write a deck with its weather, its results and a Type 3157 module.

    `path` is the deck, or a folder for it. Return the paths of those four files.
    """
    deck = deck_path(path)
    refuse_to_overwrite_inputs(scenario, deck)
    scenario = keys.replace(scenario, {"output.timeseries_minutes": 60})
    case = assemble_case(scenario)
    array = json.loads(standalone_array.serialize_array(case.array))
    timeline, layout = case.timeline, case.array.layout
    days_of_year = timeline.day_of_year[timeline.lead_in_days :]

    prefix = file_prefix(deck)
    table = run_case(scenario).timeseries[_RESULT_COLUMNS]
    contents = {
        f"{prefix}_weather.epw": epw_text(timeline.weather),
        f"{prefix}_results.txt": table.to_csv(sep=" ", index=False, float_format="%.3f"),
        f"{prefix}_array.py": render_template(
            "type3157.py.j2", array=pprint.pformat(array, sort_dicts=False)
        ),
    }
    weather, results, module = (
        atomic.write_beside(deck.parent / name, text.encode()) for name, text in contents.items()
    )
    text = render_template(
        "deck.dck.j2",
        start_h=24 * (days_of_year[0] - 1),
        stop_h=24 * (days_of_year[0] - 1 + len(days_of_year)),
        steps_per_hour=timeline.steps_per_hour,
        **weather_reader_values(case, weather),
        module=scenario.datasheet,
        count=layout.count,
        columns=_RESULT_COLUMNS,
        results_file=results.name,
        module_file=module.name,
        printer_file=f"{prefix}_printer.out",
    )
    atomic.write(deck, text.encode())
    return [deck, weather, results, module]


def deck_path(path: Path) -> Path:
    """The deck's file: `path` itself, or roof_cosim.dck in it if it is a folder."""
    return path if path.suffix and not path.is_dir() else path / "roof_cosim.dck"


def file_prefix(deck: Path) -> str:
    """The prefix of the files beside a deck. It is valid both in a deck and in Python."""
    prefix = "cosim_" + re.sub(r"[^A-Za-z0-9]+", "_", deck.stem).removeprefix("roof_cosim")[:40]
    return prefix.rstrip("_")


def weather_reader_values(case: Case, weather: Path) -> dict[str, float | str]:
    """The parameters of Type 15 in `deck_weather.dck.j2`, for the plane of the first subarray.

    TRNSYS counts the azimuth [°] from the direction of the equator, with west positive.
    """
    tilt, azimuth = case.array.layout.orientations[0]
    is_northern = case.timeline.weather.site.latitude >= 0
    return {
        "albedo": case.building.roof.solar_reflectance,
        "tilt": tilt,
        "azimuth": azimuth - 180 if is_northern else (180 - azimuth) % 360 - 180,
        "weather_file": weather.name,
    }
