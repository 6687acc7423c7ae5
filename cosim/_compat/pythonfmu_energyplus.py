"""Run the EnergyPlus building in an FMU of release a0beea3."""

from pathlib import Path

from pydantic import TypeAdapter

from cosim.building.coupling_settings import CouplingSettings
from cosim.building.interface import (
    COMFORT_OUTPUTS,
    COMMON_OUTPUTS,
    ROOF_HEAT_FLUX,
    ROOF_IRRADIANCE,
)
from cosim.building.roof_coupling import build_energyplus_image
from cosim.building.run_files import EPW_FILE, IDF_FILE
from cosim.native.bindings import NativeRun
from cosim.native.model_image import IMAGE_FILE

_SETTINGS_FILE = "energyplus.json"


def start_energyplus(resources: Path, folder: Path) -> NativeRun:
    """Start an EnergyPlus FMU of release a0beea3, which stores settings and no model image."""
    settings = TypeAdapter(CouplingSettings).validate_json(
        (resources / _SETTINGS_FILE).read_bytes()
    )
    model_image = build_energyplus_image(
        settings, [ROOF_HEAT_FLUX], [*COMMON_OUTPUTS, ROOF_IRRADIANCE, *COMFORT_OUTPUTS], 0
    )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / IMAGE_FILE).write_bytes(model_image.to_bytes())
    for path in [resources / IDF_FILE, resources / EPW_FILE, *resources.glob("file-*")]:
        (folder / path.name).write_bytes(path.read_bytes())
    return NativeRun(model_image, folder, folder)
