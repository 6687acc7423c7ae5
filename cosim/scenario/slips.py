"""Values and keys that are legal, but hardly what was meant."""

import calendar
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from itertools import islice, product
from typing import Any

from cosim import catalog
from cosim.catalog import cec, pvsyst
from cosim.catalog.ranges import as_typed, is_range
from cosim.errors import InputError, shorten
from cosim.notes import Caveat
from cosim.scenario import keys
from cosim.scenario.array import FILL
from cosim.scenario.baseline import comparable, least, own_value
from cosim.scenario.building import Simulation
from cosim.scenario.case import Scenario
from cosim.scenario.idle import idle_keys, kinds_of_case
from cosim.scenario.roles import is_choice
from cosim.scenario.search import Interval
from cosim.scenario.study import Study
from cosim.scenario.sweep import Swept, identity
from cosim.scenario.usual import OWN_PRICE, Usual, is_usual, meaning, to_the_euro, usual

_MOST_TRIED = 200  # combinations of swept values, for the checks that take several keys
_UNITS = {"m2": "m²", "m3": "m³", "kwh": "kWh", "kwp": "kWp", "kw": "kW", "kg": "kg", "l": "litre"}
OVERSIZED = 2.5  # times the array's rating, from which an inverter is remarked on
_FILLED_SHARE = 0.4  # of the built-in roof, for a rough rating before there is a layout


def slips(study: Study) -> Iterator[Caveat]:
    """It looks at each value once, and not at each case. So it is quick for any study."""
    checks = (_far_values, _euro_defaults, _no_effect, _sweeps, _swapped_dates, _inverters)
    return map(Caveat, dict.fromkeys(sentence for check in checks for sentence in check(study)))


def periods(study: Study) -> list[str]:
    """Such as "7 January to 7 March". A run over all of the weather has none."""
    ends = "the weather's first day", "the weather's last day"
    return [
        " to ".join(_in_words(day) if day else end for day, end in zip(days, ends, strict=True))
        for days in _periods(study)
    ]


def _periods(study: Study) -> list[tuple[date | None, date | None]]:
    found = []
    typed = product(_values(study, "simulation.start"), _values(study, "simulation.end"))
    for start, end in islice(typed, _MOST_TRIED):
        with suppress(ValueError):  # the run says what is wrong with it
            run = Simulation(start=start, end=end)
            first, last = (
                date.fromisoformat(f"2000-{d}") if d else None for d in (run.start, run.end)
            )
            found.append((first, last))
    return [days for days in found if any(days)]


def _in_words(day: date) -> str:
    return f"{day.day} {calendar.month_name[day.month]}"


def _own_options(study: Study) -> list[str]:
    trials = set(study.trials)
    return [name for name in study.options if name not in trials]


def _given(study: Study) -> Iterator[tuple[str, str, Sequence[Any]]]:
    """Where each key is given, the key, and its values there."""
    yield from (("", key, [value]) for key, value in study.values.items())
    yield from ((" in the sweep", key, values) for key, values in study.sweep.items())
    for name in _own_options(study):
        option = study.options[name]
        quote = {"price": as_typed(option.price), "life_years": as_typed(option.life_years)}
        yield from (
            (f" in the option '{name}'", k, [v]) for k, v in (option.changes | quote).items()
        )
    for key, values in study.search.space.items() if study.search else ():
        # A search may start from next to nothing.
        yield " in [optimize]", key, [values.high] if isinstance(values, Interval) else values


def _numbers(key: str, value: Any) -> Iterator[tuple[str, float]]:
    """Each number in a value with its own key: a range's ends, a map's entries, a list's tables."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _numbers(key if is_range(value) else f"{key}.{str(name).lower()}", item)
    elif isinstance(value, list | tuple):
        found = [pair for item in value for pair in _numbers(key, item)]
        yield from [max(found)] if found and key == "array.soiling_pct" else found
    elif not isinstance(value, bool) and isinstance(number := comparable(value), float):
        yield from [(key, number)] * math.isfinite(number)


def _values(study: Study, key: str) -> Sequence[Any]:
    return study.sweep.get(key) or [own_value(key, study.values)]


def _far_values(study: Study) -> Iterator[str]:
    currency = str(_values(study, "economics.currency")[0])
    for where, given_key, values in _given(study):
        numbers: dict[str, set[float]] = {}
        for key, number in _numbers(given_key, as_typed(list(values))):
            numbers.setdefault(key, set()).add(number)
        for key, found in numbers.items():
            if (span := usual(key, currency)) and (far := _far(key, found, span)):
                more = f", like {len(far) - 1} more of its values," if far[1:] else ""
                size = "low" if abs(far[0]) < span.low else "high"
                cure = meaning(far[0], span) or _check(key, span, currency)
                yield f"{key} = {far[0]:g}{where}{more} is unusually {size}. {cure}"


def _far(key: str, numbers: set[float], span: Usual) -> list[float]:
    """Those outside the span, but for the ends of a sweep that leaves it in small steps."""
    far, rising = [], sorted(numbers - {0}, key=abs)
    for order in (rising, rising[::-1]):
        reached, outside = None, set()
        for number in order:
            if is_usual(number, span) or (reached and _is_near(key, abs(number), abs(reached))):
                reached = number
            else:
                outside.add(number)
        far.append(outside)
    return sorted(far[0] & far[1])


def _is_near(key: str, one: float, other: float) -> bool:
    return abs(one - other) <= 10 if key.endswith("_c") else max(one / other, other / one) <= 2.5


def _check(key: str, span: Usual, currency: str) -> str:
    if span.is_money and (unit := _UNITS.get(key.rpartition("per_")[2])):
        return f"It is the price of one {unit}, in {currency}."
    return "Check its unit."


def _euro_defaults(study: Study) -> Iterator[str]:
    """A currency is only a label, so a default price keeps its figure."""
    currency = str(_values(study, "economics.currency")[0])
    if to_the_euro(currency)[0] < 3:
        return
    given = {OWN_PRICE.get(key, key) for _, key, _ in _given(study)}
    names = ["", *_own_options(study)[:_MOST_TRIED]]
    cases = (case for name in names for case in kinds_of_case(study, name))
    used = {f"economics.{n}" for case in islice(cases, _MOST_TRIED) for n in _main_prices(case)}
    if left := sorted(used - given):
        yield (
            f'economics.currency = "{currency}" converts nothing, and these defaults are in euros: '
            f"{', '.join(left)}. Set them."
        )


def _main_prices(case: Scenario) -> Iterator[str]:
    if not (case.price_file.path or case.tariff.periods):
        yield "electricity_per_kwh"
    if not case.roof.is_bare:
        yield "coating_per_m2"
    if case.array.count:
        yield "pv_per_kwp"
        by_measure = {"pcm": ("pcm_per_kg", "container_per_m2"), "none": ()}
        yield from by_measure.get(case.array.cooling, (f"{case.array.cooling}_per_m2",))


def _no_effect(study: Study) -> Iterator[str]:
    for option, idle in idle_keys(study):
        for need in dict.fromkeys(idle.values()):
            names = [key for key in idle if idle[key] == need]
            has, it = ("have", "they need") if names[1:] else ("has", "it needs")
            where = f" in the option '{option}'" if option else ""
            yield f"{', '.join(names)} {has} no effect{where}: {it} {need}."


def _sweeps(study: Study) -> Iterator[str]:
    for key, values in study.sweep.items():
        listed = [identity(key, value) for value in values]
        if len(set(listed)) < len(listed):
            yield f"The sweep of {key} lists one value twice, in two spellings."
        if isinstance(values, Swept) and values.as_decimals:
            yield (
                f"The sweep of {key} has {len(values)} values. If its commas are decimal marks, "
                f"write {values.as_decimals}."
            )
        if key in study.values and not (isinstance(values, Swept) and values.overrides):
            own = identity(key, study.values[key])
            # A choice that is set can be the baseline that the others are weighed against.
            if is_choice(key) and (
                study.options or listed[least(key, values, study.values)] == own
            ):
                continue
            lost = "" if own in listed else f", so no case has {shorten(repr(study.values[key]))}"
            yield f"{key} is both set and swept. The sweep counts{lost}."


def _swapped_dates(study: Study) -> Iterator[str]:
    for start, end in _periods(study):
        days = [day for day in (start, end) if day]
        # Periods often start on a first, and swapped ones seldom start in January.
        if start is None or start.day == 1 or any(day.day > 12 for day in days):
            continue
        other = [date(2000, day.day, day.month) for day in days]
        if 3 * _length(other) < _length(days) if end else start.month == 1:
            read, meant = (" to ".join(map(_in_words, ends)) for ends in (days, other))
            cure = " and ".join(f'"{day:%m-%d}"' for day in other)
            given = "simulation.start and end give" if end else "simulation.start is"
            yield f"{given} {read}, as the month comes first. If you meant {meant}, write {cure}."


def _length(days: list[date]) -> int:
    return (days[-1] - days[0]).days % 366 + 1


def _inverters(study: Study) -> Iterator[str]:
    sizing = [
        key for key in ("array.inverter", "array.module", "array.count") if key in study.sweep
    ]
    first = {key: values[0] for key, values in study.sweep.items()}
    changes = ({}, *(study.options[name].changes for name in _own_options(study)))
    combinations = product(changes, product(*(study.sweep[key] for key in sizing)))
    found: dict[str, list[str]] = {}
    for changed, picks in islice(combinations, _MOST_TRIED):
        values = {**study.values, **first, **dict(zip(sizing, picks, strict=True)), **changed}
        if name := values.get("array.inverter"):
            with suppress(InputError):
                found.setdefault(str(name), []).extend(_misfit(keys.build(values)))
    return (sentences[0] for sentences in found.values() if sentences)


def _misfit(case: Scenario) -> Iterator[str]:
    array, building, module = case.array, case.building, case.datasheet
    if array.count != FILL:
        array_kw = int(array.count) * module.power_w / 1000
    else:
        area_m2 = 0 if building.idf else _FILLED_SHARE * building.length_m * building.width_m
        array_kw = area_m2 * module.efficiency
    name = str(array.inverter)
    one_w = pvsyst.inverter(name).p_ac_max if catalog.is_file(name) else cec.inverter(name)["Paco"]
    one_kw, about = one_w / 1000, "about " * (array.count == FILL)
    if array_kw and one_kw > (4 if about else OVERSIZED) * array_kw:
        yield oversized(one_kw, array_kw, about)
    # Many microinverters are usual, and so are many large inverters.
    elif 2.5 <= one_kw <= 10 and array_kw / array.dc_ac_ratio > 6.5 * one_kw:
        count = round(array_kw / array.dc_ac_ratio / one_kw)
        sizes = _sizes(one_kw, array_kw, about)
        yield f"{sizes}, so {about}{count} of them are assumed. Check its name."


def oversized(inverter_kw: float, array_kw: float, about: str = "") -> str:
    sizes = _sizes(inverter_kw, array_kw, about)
    return f"{sizes}. Its own use takes much of the yield. Choose a smaller one."


def _sizes(inverter_kw: float, array_kw: float, about: str) -> str:
    rated = f"array.inverter is rated {inverter_kw:,.4g} kW"
    return f"{rated}, for an array of {about}{array_kw:,.3g} kWp"
