"""Run the EnergyPlus building in an FMU of release a0beea3."""

from pathlib import Path

from pydantic import TypeAdapter

from cosim.building.hold import engine_image
from cosim.building.interface import FLUX, OUTPUTS, ROOM, SUN
from cosim.building.messages import EPW, IDF
from cosim.building.settings import Settings
from cosim.native import image
from cosim.native.run import NativeRun

_SETTINGS_FILE = "energyplus.json"


def start_energyplus(resources: Path, folder: Path) -> NativeRun:
    """Start an EnergyPlus FMU of release a0beea3, which stores settings and no model image."""
    settings = TypeAdapter(Settings).validate_json((resources / _SETTINGS_FILE).read_bytes())
    model_image = engine_image(settings, [FLUX], [*OUTPUTS, SUN, *ROOM], 0)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / image.FILE).write_bytes(model_image.to_bytes())
    for path in [resources / IDF, resources / EPW, *resources.glob("file-*")]:
        (folder / path.name).write_bytes(path.read_bytes())
    return NativeRun(model_image, folder, folder)
