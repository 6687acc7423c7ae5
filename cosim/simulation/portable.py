"""A scenario with all that it reads, as one folder that runs on any machine."""

import re
from pathlib import Path

from cosim.building.idf.read import read_bundle
from cosim.building.install import find_install
from cosim.scenario import Scenario, keys
from cosim.scenario.files import dump
from cosim.scenario.roles import NOT_SIMULATED, is_idle
from cosim.weather.load import weather_path

SCENARIO = "scenario.toml"
_MODEL = "building.idf"
_LEFT_BEHIND = (*NOT_SIMULATED, "building.energyplus_dir", "fmu.", "trnsys.")


def portable_files(scenario: Scenario) -> dict[str, bytes]:
    """The folder's files by name: `SCENARIO`, with every default written out, and its inputs.

    Prices and the report's names are left out, and so is the place of this machine's EnergyPlus.
    """
    values = keys.values_of(scenario)
    paths = {
        key: value
        for key, value in values.items()
        if keys.is_path(key, value) and not key.startswith(_LEFT_BEHIND)
    }
    unused = [key for key in paths if is_idle(key, scenario)]
    files: dict[str, bytes] = {}
    copies = scenario
    for key in [key for key in paths if key not in unused]:
        source = weather_path(paths[key]) if key == "weather" else Path(paths[key])
        if key == _MODEL:  # with its includes, macros and templates resolved
            bundle = read_bundle(source, find_install(scenario.building.energyplus_dir))
            name = "model.idf"
            files |= {name: bundle.text.encode(), **dict(bundle.files)}
        else:
            # The file's own name is kept, as some providers state the site only there.
            name = re.sub(r"[^\w.-]", "_", f"{key.split('.')[-1]}_{source.name}", flags=re.ASCII)
            files[name] = source.read_bytes()
        copies = _with_value(copies, key, name)
    return {SCENARIO: dump(copies, without=(*_LEFT_BEHIND, *unused)).encode(), **files}


def _with_value(scenario: Scenario, key: str, value: str) -> Scenario:
    """Unlike `keys.replace`, this doesn't look for a module's file, which isn't written yet."""
    section, _, name = key.partition(".")
    changed = getattr(scenario, section).model_copy(update={name: value}) if name else value
    return scenario.model_copy(update={section: changed})
