"""Convert a model to the engine's version of EnergyPlus."""

import re

from cosim.building.idf.convert import official
from cosim.building.idf.convert.model import Model
from cosim.building.idf.convert.repairs import REPAIRS
from cosim.building.idf.convert.rules import Rule
from cosim.building.idf.convert.steps import DOWN, UP
from cosim.building.idf.objects import Objects, version_of
from cosim.building.idf.schemas import version_key
from cosim.building.install import Install
from cosim.errors import InputError


def convert(objects: Objects, install: Install) -> tuple[Objects, tuple[str, ...]]:
    """A copy of the model in the install's version, and notes on it for the user.

    The official Transition programs take it as far as they can, and our rules do the rest.
    """
    source, target = version_of(objects), install.version
    if source is None or source == target:
        return objects, ()
    if not re.fullmatch(r"[0-9]{1,3}\.[0-9]{1,3}", source):
        raise InputError(f"its Version is '{source}'. Write a number such as {target} there.")
    objects, notes = official.transition(objects, install)
    reached = version_of(objects) or source
    means = ["EnergyPlus's Transition programs"] if reached != source else []
    if reached != target:
        _check_reach(reached, target, notes)
        means.append("roof-cosim's own rules" + (f" from {reached} on" if means else ""))
    if target in UP:
        objects, more = by_rules(objects, reached, target, written_for=source)
        notes += more
    done = f"The model was converted from EnergyPlus {source} to {target} by {' and '.join(means)}."
    return objects, (done, *notes)


def by_rules(
    objects: Objects, source: str, target: str, written_for: str | None = None
) -> tuple[Objects, list[str]]:
    """Convert between two versions that have schemas, one version at a time.

    `written_for` is the model's first version, if other means have brought it to `source`.
    """
    model = Model(objects, source, target)
    if version_key(target) < version_key(source):
        rules = _between(DOWN, target, source)
    else:
        rules = _between(UP, source, target) + _between(REPAIRS, written_for or source, target)
    for rule in rules:
        rule(model)
    return model.objects(), model.notes()


def _between(steps: dict[str, tuple[Rule, ...]], low: str, high: str) -> list[Rule]:
    """The rules of the versions after `low`, up to and with `high`."""
    crossed = [
        version for version in steps if version_key(low) < version_key(version) <= version_key(high)
    ]
    return [rule for version in crossed for rule in steps[version]]


def _check_reach(source: str, target: str, notes: list[str]) -> None:
    """Refuse versions that our rules don't connect."""
    known = ["8.9", *UP]
    both = source in known and target in known
    if version_key(source) < version_key(target):
        if not both:
            raise InputError(
                f"it is for EnergyPlus {source} and the engine is {target}, but only {known[0]} to "
                f"{known[-1]} can be converted without EnergyPlus's Transition programs. Install "
                "the full EnergyPlus, which has them, or convert the model with its "
                f"IDFVersionUpdater. {' '.join(notes)}".strip()
            )
    elif not (both and all(v in DOWN for v in known[known.index(target) + 1 :])):
        raise InputError(
            f"it is for EnergyPlus {source}, and can't be converted back to the engine's {target}. "
            f"Install EnergyPlus {source} and set building.energyplus_dir to its folder."
        )
