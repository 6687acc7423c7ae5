"""Write one case as a TRNSYS deck in which its building and its array are coupled both ways."""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.interface import PackedModel
from cosim.errors import InputError
from cosim.io import atomic
from cosim.io.templating import render
from cosim.notes import Caveat
from cosim.scenario import Scenario
from cosim.simulation import portable
from cosim.simulation.case import Case, assemble
from cosim.simulation.export import guard_inputs
from cosim.simulation.export_trnsys import deck_path, file_stem, weather_unit
from cosim.simulation.result import CaseResult, run_case
from cosim.simulation.trnsys_models import ArrayModel, BuildingModel
from cosim.trnsys.coupled import MOST_PORTS, SteppedModel
from cosim.weather import epw_text

BUILDING_MODULE = "cosim_building.py"
_BUILDING_UNIT, _ARRAY_UNIT = 3, 4
_PRINTED_OF_ARRAY = ("poa_global", "temp_cell", "p_dc", "p_ac")
_PRINTED_OF_BUILDING = ("temp_roof", "heating", "cooling")


class Export(NamedTuple):
    files: list[Path]
    notes: tuple[str, ...]


def export_trnsys_building(scenario: Scenario, path: Path) -> Export:
    """Run the case, and write a deck with a Type 3157 module for its building and for its array.

    `path` is the deck, or else the folder for it. The modules build their models from a copy of
    the scenario and its inputs, so the folder can move to another system or a later release.
    """
    deck = deck_path(path)
    folder, stem = deck.parent, file_stem(deck)
    guard_inputs(scenario, deck)
    case = assemble(scenario)
    if not isinstance(case.building, PackedModel):
        raise InputError('--building needs building.engine = "energyplus" or "mock".')
    building, array = BuildingModel(case), ArrayModel(case)
    if len(building.outputs) > MOST_PORTS:
        raise InputError(
            f"The scene touches {len(building.roofs)} roof surfaces, which need "
            f"{len(building.outputs)} outputs, and Type 3157 has {MOST_PORTS}. "
            "Name fewer in building.roof_surfaces."
        )
    inputs = portable.portable_files(scenario)
    case_folder = _free_folder(folder / f"{stem}_case", inputs)
    building_text = _module("building", building, case_folder)
    _check_no_other_deck(folder / BUILDING_MODULE, building_text, deck)
    result = run_case(scenario)  # a case that fails does so here, before anything is written

    for name, content in inputs.items():
        atomic.write(case_folder / name, content)
    building_module = _write_keeping_old(folder / BUILDING_MODULE, building_text)
    array_module, weather, results = (
        atomic.write_beside(folder / f"{stem}_{name}", content)
        for name, content in {
            "array.py": _module("array", array, case_folder),
            "weather.epw": epw_text(case.timeline.weather).encode(),
            "results.txt": _results(result, building.clock.period_start_h),
        }.items()
    )
    of_building, of_array = _sources(building, _BUILDING_UNIT), _sources(array, _ARRAY_UNIT)
    text = render(
        "deck_coupled.dck.j2",
        **weather_unit(case, weather),
        clock=building.clock,
        building=building,
        building_unit=_BUILDING_UNIT,
        building_file=building_module.name,
        array=array,
        array_unit=_ARRAY_UNIT,
        array_file=array_module.name,
        of_building=of_building,
        of_array=of_array,
        printed={name: of_array[name] for name in _PRINTED_OF_ARRAY}
        | {"time_building": of_building["time"]}
        | {name: of_building[name] for name in _PRINTED_OF_BUILDING},
        results_file=results.name,
        printer_file=f"{stem}_printer.out",
    )
    atomic.write(deck, text.encode())
    files = [deck, building_module, array_module, case_folder, weather, results]
    return Export(files, (*_notes(case, building), *result.notes))


def _module(kind: str, model: SteppedModel, case_folder: Path) -> bytes:
    return render(
        "type3157_coupled.py.j2",
        kind=kind,
        model=model,
        roofs=ascii(list(model.roofs)),
        case_folder=case_folder.name,
        scenario_file=portable.SCENARIO,
    ).encode()


def _sources(model: SteppedModel, unit: int) -> dict[str, str]:
    """How a deck refers to each of a unit's outputs."""
    return {port.name: f"{unit},{number}" for number, port in enumerate(model.outputs, 1)}


def _results(result: CaseResult, first_h: int) -> bytes:
    """The run's hourly means, each at the deck's time for the end of its hour."""
    table = result.timeseries[[*_PRINTED_OF_ARRAY, *_PRINTED_OF_BUILDING]]
    minutes = np.arange(len(table)) * result.scenario.output.timeseries_minutes
    hourly = table.groupby(first_h + 1 + minutes // 60).mean().rename_axis("TIME")
    return hourly.to_csv(sep=" ", float_format="%.3f", lineterminator="\n").encode()


def _free_folder(path: Path, files: Mapping[str, bytes]) -> Path:
    """The first of `name`, `name_1`... that is free, or already holds these files."""
    numbered = (path.with_name(f"{path.name}_{number}") for number in itertools.count(1))
    return next(
        folder
        for folder in itertools.chain([path], numbered)
        if not folder.exists() or all(atomic.holds(folder / n, files[n]) for n in files)
    )


def _check_no_other_deck(module: Path, content: bytes, deck: Path) -> None:
    """Refuse to change the building under a deck or a Simulation Studio project that stays."""
    if not module.exists() or atomic.holds(module, content):
        return
    for other in sorted(module.parent.iterdir()):
        stays = other.is_file() and not (deck.exists() and other.samefile(deck))
        is_project = stays and other.suffix.lower() in (".dck", ".tpf")
        if is_project and module.name.encode() in other.read_bytes():
            raise InputError(
                f"{other} uses the {module.name} that is there, which is another building or "
                "another case. Give -o another folder."
            )


def _write_keeping_old(path: Path, content: bytes) -> Path:
    """Write a file whose name is fixed. Another of that name, perhaps edited, gets a number."""
    if path.is_file() and not atomic.holds(path, content):
        old = path.read_bytes()
        atomic.write(atomic.numbered(path, "_", old), old)
    atomic.write(path, content)
    return path


def _notes(case: Case, building: BuildingModel) -> Sequence[str]:
    clock, notes = building.clock, []
    if clock.start_h < clock.period_start_h:
        notes.append(
            f"The deck starts at hour {clock.start_h}, for the lead-in. The period runs from hour "
            f"{clock.period_start_h} to {clock.stop_h}: count results only there."
        )
    if not isinstance(case.building, EnergyPlusModel):
        notes.append(Caveat("The building is the mock, not EnergyPlus, as building.engine says."))
    if len(case.timeline.daily_temp_air) > 365:
        notes.append(
            Caveat(
                "The weather has 29 February, and TRNSYS's year has 8760 hours. The two modules "
                "keep the weather's calendar; check that Type 15 and your own components do."
            )
        )
    if case.scenario.building.idf and not building.engine_shades:
        notes.append(
            "With no modules, the input roof_shade acts as a heat flux, by the sun that "
            "roof-cosim finds on the roofs and their mean absorptance."
        )
    return notes
