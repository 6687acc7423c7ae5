"""Find the keys that a study gives, but that none of its cases uses."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice, product

from cosim.catalog.key_conditions import Condition
from cosim.diagnostics import Note
from cosim.diagnostics.codes.scenario import ScenarioCode
from cosim.errors import InputError
from cosim.scenario import keys
from cosim.scenario.baseline import comparable, unswept_value
from cosim.scenario.declarations import declaration, declarations
from cosim.scenario.model import Scenario
from cosim.scenario.optimization import Interval
from cosim.scenario.roles import is_choice
from cosim.scenario.study import Study

_MOST_CASES = 500  # to build. Beyond that, a key is assumed to be used.


def unused_key_warnings(study: Study) -> Iterator[Note]:
    """One warning for each unmet condition, in the scenario itself and in each option."""
    for option, unused in _unused_keys(study):
        for condition in dict.fromkeys(unused.values()):
            names = [key for key in unused if unused[key] == condition]
            yield Note(
                ScenarioCode.UNUSED_KEY,
                key=names[0],
                keys=names,
                option=option,
                condition=condition,
            )


def unmet_condition(key: str, scenario: Scenario, is_swept: bool = False) -> Note | None:
    """The first condition for the key to be used that this case doesn't meet, if there is one."""
    if not (declared := declaration(key)):
        return None
    if_swept = declared.sweep_needs if is_swept else ()
    for condition in (*(declared.requires or ()), *if_swept, *(declared.used_when or ())):
        if not condition.holds(scenario):
            return condition_note(condition)
    return None


def condition_note(condition: Condition) -> Note:
    """A condition in words, without its alternatives."""
    if condition.test == "is_set":
        return Note(ScenarioCode.NEEDS_KEY_SET, key=condition.key)
    if condition.test == "not_set":
        return Note(ScenarioCode.NEEDS_KEY_LEFT_OUT, key=condition.key)
    as_toml = [f'"{v}"' if isinstance(v, str) else str(v).lower() for v in condition.values]
    code = (
        ScenarioCode.NEEDS_VALUE if condition.test == "one_of" else ScenarioCode.NEEDS_OTHER_VALUE
    )
    return Note(code, key=condition.key, values=as_toml)


def _unused_keys(study: Study) -> Iterator[tuple[str, dict[str, Note]]]:
    """The scenario ("") and each option, with its unused keys and the condition that each lacks."""
    # `roof.ageing = false` states an assumption, which holds whether or not a case is coated.
    set_keys = [k for k, v in study.values.items() if _is_not_default(k, v) and k != "roof.ageing"]
    if "array.count" in study.values and not study.values["array.count"]:
        # The array was switched off on purpose, to see the roof without it.
        set_keys = [key for key in set_keys if not key.startswith(("array.", "module."))]
    swept = [key for key, values in study.sweep.items() if len(values) > 1]
    cases = (case for name in ("", *study.options) for case in representative_cases(study, name))
    yield "", _unused_in_all(dict.fromkeys(set_keys, False) | dict.fromkeys(swept, True), cases)
    for name in users_options(study)[:_MOST_CASES]:
        changed = [k for k, v in study.options[name].changes.items() if _is_not_default(k, v)]
        yield name, _unused_in_all(dict.fromkeys(changed, False), representative_cases(study, name))


def users_options(study: Study) -> list[str]:
    """The names of the options that the user wrote, without the trials of an optimisation."""
    trials = set(study.trials)
    return [name for name in study.options if name not in trials]


def _is_not_default(key: str, value: object) -> bool:
    """A stored scenario spells out every default, and those deserve no warning."""
    default = keys.fields()[key].default if key in keys.fields() else None
    as_stored = tuple(value) if isinstance(value, list) else value
    return value != {} and comparable(as_stored) != comparable(default)


def _unused_in_all(is_swept: Mapping[str, bool], cases: Iterator[Scenario]) -> dict[str, Note]:
    unused: dict[str, Note] = {}
    candidates = list(is_swept)
    for count, case in enumerate(cases if candidates else ()):
        conditions = {key: unmet_condition(key, case, is_swept[key]) for key in candidates}
        unused = {key: condition for key, condition in conditions.items() if condition}
        if not unused or count == _MOST_CASES:
            return {}
        candidates = list(unused)
    return unused


def representative_cases(study: Study, option: str) -> Iterator[Scenario]:
    """One case of the option for each way in which its varied keys can meet conditions."""
    axes: dict[str, Sequence[object]] = dict(study.sweep)
    if study.search and not option:
        for key, values in study.search.space.items():
            listed = (values.low, values.high) if isinstance(values, Interval) else values
            axes[key] = [*axes.get(key, [unswept_value(key, study.values)]), *listed]
    if study.options:  # then the baseline keeps the scenario's own value of a swept choice
        for key in filter(is_choice, study.sweep):
            axes[key] = [*axes[key], unswept_value(key, study.values)]
    changes = study.options[option].changes if option else {}
    axes = {key: _representatives(key, v) for key, v in axes.items() if key not in changes}
    for picks in islice(product(*axes.values()), _MOST_CASES + 1):
        picked = {key: value for key, value in zip(axes, picks, strict=True) if value is not None}
        with suppress(InputError):  # the run itself reports an invalid case
            yield keys.build({**study.values, **picked, **changes})


def _representatives(key: str, values: Sequence[object]) -> list[object]:
    """One of each group of values that no condition tells apart."""
    conditions = _conditions_on(key)
    if not conditions:
        return [value for value in values if value is not None][:1]
    # Each name is kept, since some are valid only together with certain values of other keys.
    keeps_names = any(condition.values for condition in conditions)
    groups: dict[object, object] = {}
    for value in values:
        if keeps_names and isinstance(value, str):
            groups[comparable(value)] = value
        else:
            groups[tuple(condition.accepts(value) for condition in conditions)] = value
    return list(groups.values())


@cache
def _conditions_on(key: str) -> tuple[Condition, ...]:
    """Every declared condition that tests this key."""
    declared = {
        condition
        for each in declarations().values()
        for condition in (*(each.requires or ()), *(each.used_when or ()), *each.sweep_needs)
    }
    return tuple(c for first in declared for c in (first, *first.alternatives) if c.key == key)
