"""Write one case's model for other tools. Each function returns the files that it wrote."""

import json
import pprint
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.install import Install, find_install
from cosim.building.interface import PackedModel
from cosim.errors import InputError
from cosim.fmi.export import Version, building_fmu
from cosim.notes import caveats
from cosim.scenario import Scenario, keys
from cosim.simulation import standalone
from cosim.simulation.array_fmu import array_fmu
from cosim.simulation.case import assemble
from cosim.simulation.result import run_case
from cosim.text import atomic
from cosim.text.templating import render
from cosim.weather import epw_text

_READER_COLUMNS = ["temp_roof", "temp_cell", "poa_global", "p_dc"]


def export_idf(scenario: Scenario, path: Path, external_interface: bool = False) -> list[Path]:
    """The IDF that a run uses, and beside it the weather and any files that it refers to."""
    _guard(scenario, path)
    case = assemble(keys.replace(scenario, {"building.engine": "energyplus"}))
    assert isinstance(case.building, EnergyPlusModel)
    atomic.write(path, case.building.idf(external_interface).encode())
    beside = {f"{path.stem}.epw": case.building.epw().encode(), **case.building.base.files}
    return [path, *(atomic.write_beside(path.parent / n, content) for n, content in beside.items())]


def export_fmu(
    scenario: Scenario,
    path: Path,
    array_only: bool = False,
    version: Version = 2,
    engines: Sequence[Install] = (),
) -> list[Path]:
    """The building's FMU as a run uses it, with these `engines` inside; or the array's."""
    _guard(scenario, path)
    case = assemble(scenario)
    if engines and (array_only or not isinstance(case.building, EnergyPlusModel)):
        raise InputError("Only the FMU of an EnergyPlus building can carry an engine.")
    if array_only:
        fmu = array_fmu(case.array)
    elif isinstance(case.building, PackedModel):
        fmu = building_fmu(case.building, engines)
    else:
        raise InputError('Only building.engine = "energyplus" or "mock" can be exported as an FMU.')
    for engine in engines:
        if engine.version != (needed := find_install(scenario.building.energyplus_dir).version):
            raise InputError(f"{engine.folder} has EnergyPlus {engine.version}, not {needed}.")
    with tempfile.TemporaryDirectory(prefix="cosim-") as scratch:
        fmu.write(draft := Path(scratch) / "draft.fmu", version)
        atomic.write(path, draft.read_bytes())
    return [path]


def fmu_notes(scenario: Scenario, array_only: bool) -> list[str]:
    """What an exported FMU lacks, and what else can change its answers."""
    case = assemble(scenario)
    if array_only:
        return [*caveats(case.array.notes), *standalone.left_out(scenario)]
    notes = caveats((*case.building.notes, *case.timeline.weather.notes))
    if scenario.building.parapet_m or scenario.scene.boxes or scenario.scene.horizon:
        notes.append(
            "The FMU lacks the shade of the parapet, boxes and horizon, which a run gives the roof "
            "through its inputs."
        )
    return notes


def export_trnsys(scenario: Scenario, path: Path) -> list[Path]:
    """Run the case, and write a deck with its weather, its results and a Type 3157 module.

    `path` is the deck, or else the folder for it.
    """
    deck = path if path.suffix and not path.is_dir() else path / "roof_cosim.dck"
    _guard(scenario, deck)
    scenario = keys.replace(scenario, {"output.timeseries_minutes": 60})
    case = assemble(scenario)
    array = json.loads(standalone.describe(case.array))
    timeline, layout = case.timeline, case.array.layout
    tilt, azimuth = layout.orientations[0]
    period = timeline.day_of_year[timeline.lead_in_days :]

    # These names go into the deck and into Python, so they keep to plain letters.
    stem = "cosim_" + re.sub(r"[^A-Za-z0-9]+", "_", deck.stem).removeprefix("roof_cosim")[:40]
    stem = stem.rstrip("_")
    table = run_case(scenario).timeseries[_READER_COLUMNS]
    contents = {
        f"{stem}_weather.epw": epw_text(timeline.weather),
        f"{stem}_results.txt": table.to_csv(sep=" ", index=False, float_format="%.3f"),
        f"{stem}_array.py": render("type3157.py.j2", array=pprint.pformat(array, sort_dicts=False)),
    }
    weather, results, module = (
        atomic.write_beside(deck.parent / name, text.encode()) for name, text in contents.items()
    )
    north = timeline.weather.site.latitude >= 0
    text = render(
        "deck.dck.j2",
        start_h=24 * (period[0] - 1),
        stop_h=24 * (period[0] - 1 + len(period)),
        steps_per_hour=timeline.steps_per_hour,
        albedo=case.building.roof.solar_reflectance,
        tilt=tilt,
        azimuth=azimuth - 180 if north else (180 - azimuth) % 360 - 180,
        module=scenario.datasheet,
        count=layout.count,
        columns=_READER_COLUMNS,
        weather_file=weather.name,
        results_file=results.name,
        module_file=module.name,
        printer_file=f"{stem}_printer.out",
    )
    atomic.write(deck, text.encode())
    return [deck, weather, results, module]


def _guard(scenario: Scenario, path: Path) -> None:
    values = keys.values_of(scenario)
    atomic.guard(
        path, {f"the scenario's own {k}": values[k] for k in values if keys.is_path(k, values[k])}
    )
