"""The rule that makes a sweep into options: which of a swept key's values is the baseline's."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from cosim import catalog
from cosim.scenario import keys
from cosim.scenario.array import FILL
from cosim.scenario.building import EXISTING, PLAIN
from cosim.scenario.roles import INSULATION

_DO_NOTHING = {"roof.coating": (EXISTING, PLAIN), "array.cooling": ("none",)}
# The sign that puts first the value which buys least. A high DC/AC ratio is a small inverter.
_AMOUNTS = {"array.count": 1, "array.dc_ac_ratio": -1} | dict.fromkeys(INSULATION, 1)


def own_value(key: str, values: Mapping[str, Any]) -> Any:
    """What the key would be if it weren't swept; None if that is left to the catalog."""
    if key in values:
        return values[key]
    if key == "roof.coating" and values.get("building.idf"):
        return EXISTING
    return keys.fields()[key].default


def least(key: str, swept: Sequence[Any], values: Mapping[str, Any]) -> int:
    """The position of the value that buys least, or else of the nearest to the scenario's own."""
    own = own_value(key, values)
    if key == "roof.solar_reflectance" and own is None and not values.get("building.idf"):
        bare = catalog.get(catalog.Coating, PLAIN).solar_reflectance
        own = values.get("roof.existing_reflectance", bare)

    def rank(at: int) -> tuple[float, float, str]:
        value = math.inf if comparable(swept[at]) == FILL else comparable(swept[at])
        if not isinstance(value, float):
            idle = (*_DO_NOTHING.get(key, ()), comparable(own), value)
            return idle.index(value) if value in idle[:-1] else len(idle), 0, str(value)
        if key in _AMOUNTS or not isinstance(comparable(own), float):
            return 0, _AMOUNTS.get(key, 1) * value, ""
        distance = abs(value - comparable(own))
        if key == "array.azimuth":
            distance = min(distance, 360 - distance)
        return round(distance, 9), value, ""

    return min(range(len(swept)), key=rank)


def comparable(value: Any) -> Any:
    """A value without the differences that a scenario overlooks, such as letter case."""
    try:
        return float(value)
    except (TypeError, ValueError):
        return value.strip().lower() if isinstance(value, str) else value
