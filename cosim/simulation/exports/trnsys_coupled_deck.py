"""Export one case as a TRNSYS deck in which its building and its array are coupled both ways."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.interface import NativeBuildingModel
from cosim.diagnostics import Note
from cosim.diagnostics.codes.export import ExportCode
from cosim.errors import InputError
from cosim.io import atomic
from cosim.io.templating import render_template
from cosim.scenario import Scenario
from cosim.simulation.case import Case, assemble_case
from cosim.simulation.exports import portable_scenario
from cosim.simulation.exports.idf_and_fmu import refuse_to_overwrite_inputs
from cosim.simulation.exports.trnsys_array_deck import deck_path, file_prefix, weather_reader_values
from cosim.simulation.exports.trnsys_models import TrnsysArray, TrnsysBuilding
from cosim.simulation.result import CaseResult, run_case
from cosim.trnsys.coupled_callbacks import MAX_TYPE3157_VARIABLES, Type3157Model
from cosim.weather import epw_text

_BUILDING_MODULE = "cosim_building.py"
_BUILDING_UNIT, _ARRAY_UNIT = 3, 4
_PRINTED_ARRAY_OUTPUTS = ("poa_global", "temp_cell", "p_dc", "p_ac")
_PRINTED_BUILDING_OUTPUTS = ("temp_roof", "heating", "cooling")


class CoupledDeckExport(NamedTuple):
    """The files that were written, with the deck first, and the notes for the user."""

    files: list[Path]
    notes: tuple[Note, ...]


def export_trnsys_building(scenario: Scenario, path: Path) -> CoupledDeckExport:
    """Run the case, and write a deck with a Type 3157 module for its building and for its array.

    `path` is the deck, or a folder for it. The modules build their models from a copy of
    the scenario and its inputs, so the folder can move to another system or a later release.
    """
    deck = deck_path(path)
    folder, prefix = deck.parent, file_prefix(deck)
    refuse_to_overwrite_inputs(scenario, deck)
    case = assemble_case(scenario)
    if not isinstance(case.building, NativeBuildingModel):
        raise InputError('--building needs building.engine = "energyplus" or "mock".')
    building, array = TrnsysBuilding(case), TrnsysArray(case)
    if len(building.outputs) > MAX_TYPE3157_VARIABLES:
        raise InputError(
            f"The array and the obstacles affect {len(building.roofs)} roof surfaces. These "
            f"need {len(building.outputs)} outputs, and Type 3157 has {MAX_TYPE3157_VARIABLES}. "
            "Name fewer in building.roof_surfaces."
        )
    inputs = portable_scenario.portable_files(scenario)
    case_folder = _choose_case_folder(folder / f"{prefix}_case", inputs)
    building_text = _render_module("building", building, case_folder)
    _check_no_other_deck(folder / _BUILDING_MODULE, building_text, deck)
    result = run_case(scenario)  # Run first, so that a case that fails writes nothing.

    for name, content in inputs.items():
        atomic.write(case_folder / name, content)
    building_module = _write_with_backup(folder / _BUILDING_MODULE, building_text)
    array_module, weather, results = (
        atomic.write_beside(folder / f"{prefix}_{name}", content)
        for name, content in {
            "array.py": _render_module("array", array, case_folder),
            "weather.epw": epw_text(case.timeline.weather).encode(),
            "results.txt": _hourly_results(result, building.clock.period_start_h),
        }.items()
    )
    building_outputs = _output_references(building, _BUILDING_UNIT)
    array_outputs = _output_references(array, _ARRAY_UNIT)
    text = render_template(
        "deck_coupled.dck.j2",
        **weather_reader_values(case, weather),
        clock=building.clock,
        building=building,
        building_unit=_BUILDING_UNIT,
        building_file=building_module.name,
        array=array,
        array_unit=_ARRAY_UNIT,
        array_file=array_module.name,
        building_outputs=building_outputs,
        array_outputs=array_outputs,
        printed={name: array_outputs[name] for name in _PRINTED_ARRAY_OUTPUTS}
        | {"time_building": building_outputs["time"]}
        | {name: building_outputs[name] for name in _PRINTED_BUILDING_OUTPUTS},
        results_file=results.name,
        printer_file=f"{prefix}_printer.out",
    )
    atomic.write(deck, text.encode())
    files = [deck, building_module, array_module, case_folder, weather, results]
    return CoupledDeckExport(files, (*_deck_notes(case, building), *result.notes))


def _render_module(kind: str, model: Type3157Model, case_folder: Path) -> bytes:
    return render_template(
        "type3157_coupled.py.j2",
        kind=kind,
        model=model,
        roofs=ascii(list(model.roofs)),
        case_folder=case_folder.name,
        scenario_file=portable_scenario.SCENARIO_FILE,
    ).encode()


def _output_references(model: Type3157Model, unit: int) -> dict[str, str]:
    """The "unit,output" numbers by which a deck refers to each of a model's outputs."""
    return {variable.name: f"{unit},{number}" for number, variable in enumerate(model.outputs, 1)}


def _hourly_results(result: CaseResult, period_start_h: int) -> bytes:
    """A table of the run's hourly means. TIME is the deck's time at the end of each hour [h]."""
    table = result.timeseries[[*_PRINTED_ARRAY_OUTPUTS, *_PRINTED_BUILDING_OUTPUTS]]
    minutes = np.arange(len(table)) * result.scenario.output.timeseries_minutes
    hourly = table.groupby(period_start_h + 1 + minutes // 60).mean().rename_axis("TIME")
    return hourly.to_csv(sep=" ", float_format="%.3f", lineterminator="\n").encode()


def _choose_case_folder(path: Path, files: Mapping[str, bytes]) -> Path:
    """The first of `name`, `name_1`... that doesn't exist, or already holds these files."""
    numbered = (path.with_name(f"{path.name}_{number}") for number in itertools.count(1))
    return next(
        folder
        for folder in itertools.chain([path], numbered)
        if not folder.exists() or all(atomic.has_content(folder / n, files[n]) for n in files)
    )


def _check_no_other_deck(module: Path, content: bytes, deck: Path) -> None:
    """Refuse to replace a building module that another deck or Simulation Studio project uses."""
    if not module.exists() or atomic.has_content(module, content):
        return
    for other in sorted(module.parent.iterdir()):
        is_kept = other.is_file() and not (deck.exists() and other.samefile(deck))
        is_project = is_kept and other.suffix.lower() in (".dck", ".tpf")
        if is_project and module.name.encode() in other.read_bytes():
            raise InputError(
                f"{other} uses the {module.name} that is there, which is another building or "
                "another case. Give -o another folder."
            )


def _write_with_backup(path: Path, content: bytes) -> Path:
    """Write a file whose name is fixed. A different file of that name is kept, numbered."""
    if path.is_file() and not atomic.has_content(path, content):
        old = path.read_bytes()
        atomic.write(atomic.numbered_path(path, "_", old), old)
    atomic.write(path, content)
    return path


def _deck_notes(case: Case, building: TrnsysBuilding) -> list[Note]:
    clock, notes = building.clock, []
    if clock.start_h < clock.period_start_h:
        notes.append(
            Note(
                ExportCode.DECK_INCLUDES_LEAD_IN,
                start_h=clock.start_h,
                period_start_h=clock.period_start_h,
                stop_h=clock.stop_h,
            )
        )
    if not isinstance(case.building, EnergyPlusModel):
        notes.append(Note(ExportCode.DECK_HAS_MOCK_BUILDING))
    if len(case.timeline.daily_temp_air) > 365:
        notes.append(Note(ExportCode.DECK_WEATHER_HAS_LEAP_DAY))
    if case.scenario.building.idf and not building.shades_by_absorptance:
        notes.append(Note(ExportCode.DECK_APPLIES_SHADING_AS_HEAT_FLUX))
    return notes
