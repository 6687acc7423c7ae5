"""Refuse a search that can't work, before anything is simulated."""

import random
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from cosim.errors import InputError
from cosim.scenario import Study, keys
from cosim.scenario.baseline import own_value
from cosim.scenario.search import TABLE, Interval, Search
from cosim.scenario.unused_keys import unmet_condition

_MOST_SAMPLED = 300  # designs, among which each varied key must have an effect


def checked(study: Study) -> Search:
    """The study's search, if it can start."""
    try:
        if (search := study.search) is None:
            raise InputError("there is no such table. See cosim init --example optimize")
        for key, values in study.sweep.items():
            raise InputError(
                f"it can't go with [sweep]. Move {key} to [optimize.vary], or pin it, as in "
                f"--set {key}={values[0]}"
            )
        if search.screen and not study.case(0)[1].building.is_office:
            raise InputError("screen needs the built-in building, since that is what the mock is")
        _check_values(study.values, search)
        _check_effects(study.values, search)
    except InputError as error:
        raise InputError(f"{study.source}: [{TABLE}]: {error}") from None
    return search


def _check_values(standing: Mapping[str, Any], search: Search) -> None:
    """Refuse a value that its key never takes. Some go only with others, and those pass."""
    ends = {k: (v.low, v.high) if isinstance(v, Interval) else v for k, v in search.space.items()}
    for key, values in ends.items():
        names = [value for value in (*values, own_value(key, standing)) if isinstance(value, str)]
        if names and key in (*search.aims, *search.bounds):
            raise InputError(f"an aim or a limit must be a number, and {key} may be {names[0]!r}")
        for value in values:
            try:
                keys.build({**standing, key: value})
            except InputError as error:
                if str(error).startswith((f"{key} =", f"{key}:")):
                    raise


def _check_effects(standing: Mapping[str, Any], search: Search) -> None:
    """Refuse a key that no design uses, such as a tilt with no modules."""
    space, draw = search.space, random.Random(0)
    idle = dict.fromkeys(search.free, "")
    for _ in range(_MOST_SAMPLED):
        design = {
            key: v.at(draw.randint(0, v.steps)) if isinstance(v, Interval) else draw.choice(v)
            for key, v in space.items()
        }
        with suppress(InputError):  # the search names those that are not possible
            scenario = keys.build({**standing, **design})
            if not (
                idle := {key: need for key in idle if (need := unmet_condition(key, scenario))}
            ):
                return
    for key in filter(idle.get, idle):
        raise InputError(f"{key} has no effect in any design: it needs {idle[key]}")
