"""Write one case's model for other tools. Each function returns the files that it wrote."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from cosim.building.energyplus import EnergyPlusModel
from cosim.building.external_interface import idf_for_export
from cosim.building.install import Install, find_install
from cosim.building.interface import PackedModel
from cosim.errors import InputError
from cosim.fmi.export import Version, building_fmu
from cosim.io import atomic
from cosim.notes import caveats
from cosim.scenario import Scenario, keys
from cosim.simulation import standalone
from cosim.simulation.array_fmu import array_fmu
from cosim.simulation.case import assemble


def export_idf(scenario: Scenario, path: Path, external_interface: bool = False) -> list[Path]:
    """The IDF that a run uses, and beside it the weather and any files that it refers to."""
    guard_inputs(scenario, path)
    changed: dict[str, object] = {"building.engine": "energyplus"}
    if external_interface:  # the FMU's master chooses the period
        changed |= {"simulation.start": None, "simulation.end": None, "simulation.lead_in_days": 0}
    case = assemble(keys.replace(scenario, changed))
    assert isinstance(case.building, EnergyPlusModel)
    if external_interface:
        idf = idf_for_export(case.building, path.resolve().parent)
    else:
        idf = case.building.idf()
    atomic.write(path, idf.encode())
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
    guard_inputs(scenario, path)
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


def guard_inputs(scenario: Scenario, path: Path) -> None:
    """Refuse to write over a file that the scenario reads."""
    values = keys.values_of(scenario)
    atomic.guard(
        path, {f"the scenario's own {k}": values[k] for k in values if keys.is_path(k, values[k])}
    )
