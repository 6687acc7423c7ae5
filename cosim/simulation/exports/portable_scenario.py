"""Collect a scenario and all its input files for a folder that runs on any machine."""

import re
from pathlib import Path

from cosim.building.idf.read import read_model_bundle
from cosim.building.install import find_install
from cosim.scenario import Scenario, keys
from cosim.scenario.files import dump
from cosim.scenario.roles import NOT_SIMULATED, is_of_other_cooling
from cosim.weather.load import weather_path

SCENARIO_FILE = "scenario.toml"
_IDF_KEY = "building.idf"
_OMITTED_KEYS = (*NOT_SIMULATED, "building.energyplus_dir", "fmu.", "trnsys.")


def portable_files(scenario: Scenario) -> dict[str, bytes]:
    """Return the folder's files by name: the scenario with every default stated, and its inputs.

    Prices, the report's settings and the path of this machine's EnergyPlus are left out.
    """
    values = keys.values_of(scenario)
    paths = {
        key: value
        for key, value in values.items()
        if keys.is_path(key, value) and not key.startswith(_OMITTED_KEYS)
    }
    unused = [key for key in paths if is_of_other_cooling(key, scenario)]
    files: dict[str, bytes] = {}
    portable = scenario
    for key in [key for key in paths if key not in unused]:
        source = weather_path(paths[key]) if key == "weather" else Path(paths[key])
        if key == _IDF_KEY:  # The copy has its includes, macros and templates resolved.
            bundle = read_model_bundle(source, find_install(scenario.building.energyplus_dir))
            name = "model.idf"
            files |= {name: bundle.text.encode(), **dict(bundle.files)}
        else:
            # The file's own name is kept, as some providers state the site only there.
            name = re.sub(r"[^\w.-]", "_", f"{key.split('.')[-1]}_{source.name}", flags=re.ASCII)
            files[name] = source.read_bytes()
        portable = _with_value(portable, key, name)
    return {SCENARIO_FILE: dump(portable, without=(*_OMITTED_KEYS, *unused)).encode(), **files}


def _with_value(scenario: Scenario, key: str, value: str) -> Scenario:
    """Set a key without validation. `keys.replace` would look for a file not yet written."""
    section, _, name = key.partition(".")
    changed = getattr(scenario, section).model_copy(update={name: value}) if name else value
    return scenario.model_copy(update={section: changed})
