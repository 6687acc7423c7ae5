"""The default azimuth of a study that sweeps or searches `array.azimuth`."""

from dataclasses import replace

from cosim.errors import InputError
from cosim.scenario import Study
from cosim.scenario.array import equator_azimuth
from cosim.scenario.sweep import SweptValues
from cosim.simulation.case import scenario_weather

_AZIMUTH_KEY = "array.azimuth"


def with_baseline_azimuth(study: Study) -> Study:
    """Set `array.azimuth` to 0° in a study that varies it, if all its sites are southern.

    A `Study` chooses its baseline from the key's default before any weather is read, and so would
    take 180°, which faces the pole there. In any other study, `assemble_case` sets the azimuth.
    """
    is_varied = _AZIMUTH_KEY in study.sweep or (
        study.search is not None and _AZIMUTH_KEY in study.search.vary
    )
    if _AZIMUTH_KEY in study.values or not is_varied:
        return study
    try:
        if any(equator_azimuth(scenario_weather(case).site.latitude) for _, case in study.cases()):
            return study
    except InputError:  # The study's own check will say which case is at fault.
        return study
    sweep = dict(study.sweep)
    if _AZIMUTH_KEY in sweep:
        # It overrides, or the user would be warned that the key is both set and swept.
        as_decimals = getattr(sweep[_AZIMUTH_KEY], "as_decimals", "")
        sweep[_AZIMUTH_KEY] = SweptValues(
            sweep[_AZIMUTH_KEY], overrides_file=True, as_decimals=as_decimals
        )
    return replace(study, values={**study.values, _AZIMUTH_KEY: 0.0}, sweep=sweep)
