"""The default azimuth of a study that sweeps or searches `array.azimuth`."""

from dataclasses import replace

from cosim.errors import InputError
from cosim.scenario import Study
from cosim.scenario.array import equator_azimuth
from cosim.scenario.sweep import SweptValues
from cosim.simulation.case import weather_of

_KEY = "array.azimuth"


def with_baseline_azimuth(study: Study) -> Study:
    """The study with its own azimuth stated, if it varies that key south of the equator.

    A `Study` chooses its baseline by the key's default before any weather is read, and would take
    180. Any other case gets its azimuth from `assemble`.
    """
    is_varied = _KEY in study.sweep or (study.search is not None and _KEY in study.search.vary)
    if _KEY in study.values or not is_varied:
        return study
    try:
        if any(equator_azimuth(weather_of(case).site.latitude) for _, case in study.cases()):
            return study
    except InputError:  # the study's own check says which case is at fault
        return study
    sweep = dict(study.sweep)
    if _KEY in sweep:
        # It overrides, or the user would be warned that the key is both set and swept.
        as_decimals = getattr(sweep[_KEY], "as_decimals", "")
        sweep[_KEY] = SweptValues(sweep[_KEY], overrides_file=True, as_decimals=as_decimals)
    return replace(study, values={**study.values, _KEY: 0.0}, sweep=sweep)
