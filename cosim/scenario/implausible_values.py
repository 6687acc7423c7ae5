"""Warnings on values outside their plausible range, and on default prices in another currency."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from cosim.catalog.key import Key
from cosim.catalog.plausible import Plausible, units_per_euro
from cosim.catalog.uncertain import as_written, is_range
from cosim.diagnostics import Note
from cosim.diagnostics.codes.scenario import ScenarioCode
from cosim.scenario.baseline import comparable, unswept_value
from cosim.scenario.declarations import declaration
from cosim.scenario.likely_values import likely_corrections
from cosim.scenario.model import Scenario
from cosim.scenario.optimization import OPTIMIZE_TABLE, Interval
from cosim.scenario.quote import Quote
from cosim.scenario.study import Study
from cosim.scenario.unused_keys import representative_cases, users_options

_MOST_CASES = 200  # to look at for the default prices that they use
_FEWEST_UNITS_PER_EURO = 3  # from which a default price in euros is plainly wrong
# A sweep may leave the plausible range in steps up to these.
_SMALL_STEP_K = 10
_SMALL_STEP_FACTOR = 2.5


class _Setting(NamedTuple):
    """The values that a study gives a key in one place."""

    key: str
    values: Sequence[object]
    table: str = ""
    option: str = ""


def implausible_value_warnings(study: Study) -> Iterator[Note]:
    """One warning for each key and place. Swept values and both ends of a range are checked too."""
    currency = _currency(study)
    for setting in _settings(study):
        numbers: dict[str, set[float]] = {}
        for key, number in _numbers(setting.key, as_written(setting.values)):
            numbers.setdefault(key, set()).add(number)
        for key, values in numbers.items():
            declared = declaration(key)
            if not declared or not (plausible := declared.plausible_in(currency)):
                continue
            if outliers := _outliers(values, declared, plausible):
                yield Note(
                    ScenarioCode.IMPLAUSIBLE_VALUE,
                    key=key,
                    value=outliers[0],
                    unit=declared.unit_in(currency),
                    is_low=abs(outliers[0]) < plausible.low,
                    other_values=len(outliers) - 1,
                    table=setting.table,
                    option=setting.option,
                    corrections=likely_corrections(outliers[0], plausible),
                )


def euro_default_warnings(study: Study) -> Iterator[Note]:
    """The currency is only a label, so a default price keeps its figure in euros."""
    currency = _currency(study)
    if units_per_euro(currency)[0] < _FEWEST_UNITS_PER_EURO:
        return
    set_keys = {setting.key for setting in _settings(study)}
    set_keys |= {declared.replaces for declared in map(declaration, set_keys) if declared}
    names = ["", *users_options(study)[:_MOST_CASES]]
    cases = (case for name in names for case in representative_cases(study, name))
    used = {f"economics.{n}" for case in islice(cases, _MOST_CASES) for n in _main_prices(case)}
    if defaults := sorted(used - set_keys):
        yield Note(ScenarioCode.DEFAULT_PRICES_IN_EUROS, currency=currency, keys=defaults)


def _currency(study: Study) -> str:
    key = "economics.currency"
    return str(study.sweep[key][0] if study.sweep.get(key) else unswept_value(key, study.values))


def _settings(study: Study) -> Iterator[_Setting]:
    for key, value in study.values.items():
        yield _Setting(key, [value])
    for key, values in study.sweep.items():
        yield _Setting(key, values, table="sweep")
    for name in users_options(study):
        option = study.options[name]
        quote = {f"option.{field}": getattr(option, field) for field in Quote.model_fields}
        for key, value in (option.changes | quote).items():
            yield _Setting(key, [value], option=name)
    for key, tried in study.search.space.items() if study.search else ():
        # The low end isn't checked, since an optimisation may well start from next to nothing.
        yield _Setting(
            key, [tried.high] if isinstance(tried, Interval) else tried, table=OPTIMIZE_TABLE
        )


def _numbers(key: str, value: object) -> Iterator[tuple[str, float]]:
    """Each number in a value with its own key: a range's ends, a map's entries, a list's tables."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _numbers(key if is_range(value) else f"{key}.{str(name).lower()}", item)
    elif isinstance(value, list | tuple):
        pairs = [pair for item in value for pair in _numbers(key, item)]
        declared = declaration(key)
        if pairs and declared and declared.plausible and declared.plausible.largest_only:
            pairs = [max(pairs)]
        yield from pairs
    elif not isinstance(value, bool):
        number = comparable(value)
        if isinstance(number, float) and math.isfinite(number):
            yield key, number


def _outliers(numbers: set[float], key: Key, plausible: Plausible) -> list[float]:
    """The implausible numbers, except those that a sweep reaches in small steps from inside."""
    rising = sorted(numbers - {0}, key=abs)
    outliers = set(rising)
    for order in (rising, rising[::-1]):
        reached = None
        for number in order:
            if plausible.contains(number) or (reached and _is_small_step(key, reached, number)):
                reached = number
                outliers.discard(number)
    return sorted(outliers)


def _is_small_step(key: Key, start: float, end: float) -> bool:
    smaller, larger = sorted((abs(start), abs(end)))
    if key.unit == "°C":
        return larger - smaller <= _SMALL_STEP_K
    return larger / smaller <= _SMALL_STEP_FACTOR


def _main_prices(case: Scenario) -> Iterator[str]:
    """The keys of `[economics]` that weigh most in the case's financial results."""
    if not (case.price_file.path or case.tariff.periods):
        yield "electricity_per_kwh"
    if not case.roof.is_bare:
        yield "coating_per_m2"
    if not case.array.count:
        return
    yield "pv_per_kwp"
    if case.array.cooling == "pcm":
        yield from ("pcm_per_kg", "container_per_m2")
    elif case.array.cooling != "none":
        yield f"{case.array.cooling}_per_m2"
