"""Keys that a study gives, but that none of its cases uses."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import Any

from cosim.errors import InputError
from cosim.scenario import keys
from cosim.scenario.baseline import comparable, own_value
from cosim.scenario.case import BUNDLED_WEATHER, Scenario
from cosim.scenario.roles import COOLING_SECTIONS, has_effect, is_choice, is_idle
from cosim.scenario.search import Interval
from cosim.scenario.study import Study
from cosim.scenario.usual import OWN_PRICE

_MOST_BUILT = 500  # cases. Past that, a key gets the benefit of the doubt.
# The swept keys whose values decide whether another key counts: by a name, or by being 0.
_NAMES = (
    "array.cooling", "array.mounting", "array.wiring", "array.thermal_model", "building.engine",
    "building.roof_type", "roof.coating", "spray.supply", "economics.heating_fuel",
    "economics.hot_water_fuel", "weather",
)  # fmt: skip
_SWITCHES = ("array.count", "array.inverter", "building.conditioned", "roof.ageing")
_UNBURNT = ("electricity", "district_heating")
_RACKS = "racks; close-mounted modules lie as the roof does"
Needs = tuple[tuple[str, ...], Callable[[Scenario], object], str]


def _section(name: str, engine: str = "") -> Needs:
    if engine:
        return (f"{name}.",), lambda s: s.building.engine == engine, f'building.engine = "{engine}"'
    return (f"{name}.",), lambda s: getattr(s, name).path, f"{name}.path"


def _unless(other: str, *replaced: str) -> Needs:
    return replaced, lambda s: keys.value_of(s, other) in (None, ""), f"{other} to be left out"


# The starts of some keys; when they count, beyond what `has_effect` knows; and that in words.
_NEEDS: tuple[Needs, ...] = (
    _section("fmu", "fmu"),
    _section("trnsys", "trnsys-output"),
    *map(_section, ("load_file", "price_file", "export_price_file")),
    _unless("array.inverter", "array.inverter_efficiency"),
    _unless("economics.inverter_per_kw", "economics.inverter_share_pct"),
    _unless("economics.pvt_tank_per_l", "economics.pvt_tank_share_pct"),
    _unless("export_price_file.path", "economics.export_per_kwh"),
    *(_unless(own, general) for own, general in OWN_PRICE.items()),
    (
        ("array.clearance_m", "array.ground_cover_ratio"),
        lambda s: s.array.mounting != "close",
        _RACKS,
    ),
    # In a model, the tilt still helps to choose among the roofs.
    (("array.tilt",), lambda s: s.array.mounting != "close" or s.building.idf, _RACKS),
    (
        ("weather_file.columns", "weather_file.units", "weather_file.date_order"),
        lambda s: s.weather != BUNDLED_WEATHER,
        "your own file as weather",
    ),
    (
        ("array.modules_per_string", "array.strings_per_tracker"),
        lambda s: s.array.wiring == "string",
        'array.wiring = "string"',
    ),
    (
        ("array.regression",),
        lambda s: s.array.thermal_model == "regression",
        'array.thermal_model = "regression"',
    ),
    (("pcm.fin_thickness_m",), lambda s: s.pcm.fin_pitch_m, "pcm.fin_pitch_m"),
    (
        ("spray.tank_m3", "spray.catchment_m2"),
        lambda s: s.spray.supply != "mains",
        'spray.supply = "rain" or "both"',
    ),
    (("roof.aged_reflectance",), lambda s: s.roof.ageing, "roof.ageing = true"),
    (("roof.wash_recovery",), lambda s: s.roof.wash_years, "roof.wash_years"),
    (
        ("economics.heating_cop",),
        lambda s: s.economics.heating_fuel == "electricity",
        'economics.heating_fuel = "electricity"',
    ),
    (
        ("economics.hot_water_cop",),
        lambda s: s.economics.hot_water_fuel == "electricity",
        'economics.hot_water_fuel = "electricity"',
    ),
    (
        ("economics.boiler_efficiency",),
        lambda s: not {s.economics.heating_fuel, s.economics.hot_water_fuel} <= set(_UNBURNT),
        "a fuel that is burnt, as economics.heating_fuel or hot_water_fuel",
    ),
    (
        ("economics.electricity_per_kwh",),
        # A model's district cooling is still priced by it.
        lambda s: not s.price_file.path or s.building.idf,
        "price_file.path to be left out",
    ),
    (("tariff.time_zone",), lambda s: s.tariff.periods, "tariff.periods"),
)
# A scenario may keep the prices of what it doesn't buy. But to sweep one is a slip.
_PRICES = {
    "pcm": ("economics.pcm_", "economics.container_", "economics.fins_"),
    "spray": ("economics.spray_", "economics.rain_tank_", "economics.water_"),
    "pvt": ("economics.pvt_", "economics.hot_water_"),
}


def needs(key: str, scenario: Scenario, swept: bool = False) -> str:
    """What the case lacks for this key to count, or nothing."""
    if not has_effect(key, scenario):
        return _lack(key, scenario)
    for measure, prices in _PRICES.items():
        if swept and key.startswith(prices) and scenario.array.cooling != measure:
            return f'array.cooling = "{measure}"'
    if swept and key.startswith("economics.coating_") and scenario.roof.is_bare:
        return "" if scenario.roof.finish else "a roof.coating"
    unmet = (words for starts, met, words in _NEEDS if key.startswith(starts) and not met(scenario))
    return next(unmet, "")


def _lack(key: str, scenario: Scenario) -> str:
    """In words, why `has_effect` says no."""
    section = key.partition(".")[0]
    if is_idle(key, scenario):
        return f'array.cooling = "{section}"'
    if section in ("array", "module", *COOLING_SECTIONS):
        return 'array.mounting = "close"' if scenario.array.count else "an array.count above 0"
    if section == "roof":
        return "a roof.coating"
    if not scenario.building.is_office:
        return "the built-in building"
    return 'building.roof_type = "concrete"' if "slab" in key else "building.conditioned = true"


def idle_keys(study: Study) -> Iterator[tuple[str, dict[str, str]]]:
    """For the scenario and each option, by name: its keys that never count, with their needs."""
    given = [k for k, v in study.values.items() if _differs(k, v) and k != "roof.ageing"]
    if "array.count" in study.values and not study.values["array.count"]:
        # The array was switched off on purpose, to see the roof without it.
        given = [key for key in given if not key.startswith(("array.", "module."))]
    swept = [key for key, values in study.sweep.items() if len(values) > 1]
    every = (case for name in ("", *study.options) for case in kinds_of_case(study, name))
    yield "", _never_used(dict.fromkeys(given, False) | dict.fromkeys(swept, True), every)
    trials = set(study.trials)
    for name in islice((name for name in study.options if name not in trials), _MOST_BUILT):
        changed = [
            key for key, value in study.options[name].changes.items() if _differs(key, value)
        ]
        yield name, _never_used(dict.fromkeys(changed, False), kinds_of_case(study, name))


def _differs(key: str, value: Any) -> bool:
    """From the default, which a stored scenario spells out for every key."""
    default = keys.fields()[key].default if key in keys.fields() else None
    as_given = tuple(value) if isinstance(value, list) else value
    return value != {} and comparable(as_given) != comparable(default)


def _never_used(swept: Mapping[str, bool], cases: Iterator[Scenario]) -> dict[str, str]:
    idle: dict[str, str] | None = None
    for count, case in enumerate(cases if swept else ()):
        found = {key: needs(key, case, swept[key]) for key in (swept if idle is None else idle)}
        idle = {key: need for key, need in found.items() if need}
        if not idle or count == _MOST_BUILT:
            return {}
    return idle or {}


def kinds_of_case(study: Study, option: str) -> Iterator[Scenario]:
    """One case for each way in which the sweep, or the search, can switch things on and off."""
    axes: dict[str, Sequence[Any]] = dict(study.sweep)
    for key, values in study.search.space.items() if study.search and not option else ():
        listed = (values.low, values.high) if isinstance(values, Interval) else values
        axes[key] = [*axes.get(key, [own_value(key, study.values)]), *listed]
    for key in filter(is_choice, study.sweep if study.options else ()):
        axes[key] = [*axes[key], own_value(key, study.values)]  # the baseline keeps its own
    changes = study.options[option].changes if option else {}
    kinds = {key: _kinds(key, values) for key, values in axes.items() if key not in changes}
    for picks in islice(product(*kinds.values()), _MOST_BUILT + 1):
        picked = {key: value for key, value in zip(kinds, picks, strict=True) if value is not None}
        with suppress(InputError):  # the run says what is wrong with it
            yield keys.build({**study.values, **picked, **changes})


def _kinds(key: str, values: Sequence[Any]) -> list[Any]:
    if key in _NAMES:
        return list({str(comparable(value)): value for value in values}.values())
    if key in _SWITCHES:
        return list({bool(value): value for value in values}.values())
    return [value for value in values if value is not None][:1]
