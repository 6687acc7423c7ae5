"""Convert a model to the engine's version of EnergyPlus."""

import re

from cosim.building.idf.convert import official
from cosim.building.idf.convert.model import Model
from cosim.building.idf.convert.steps import DOWN, UP
from cosim.building.idf.objects import Objects, version_of
from cosim.building.idf.schemas import number
from cosim.building.install import Install
from cosim.errors import InputError


def convert(objects: Objects, install: Install) -> tuple[Objects, tuple[str, ...]]:
    """A copy of the model in the install's version, and notes on it for the user.

    The official Transition programs take it as far as they can, and our rules do the rest.
    """
    source, target = version_of(objects), install.version
    if source is None or source == target:
        return objects, ()
    if not re.fullmatch(r"[0-9]+\.[0-9]+", source):
        raise InputError(f"its Version is '{source}'. Write a number such as {target} there.")
    objects, notes = official.transition(objects, install)
    reached = version_of(objects) or source
    means = ["EnergyPlus's Transition programs"] if reached != source else []
    if reached != target:
        _check_reach(reached, target, notes)
        objects, more = by_rules(objects, reached, target)
        notes += more
        means.append("roof-cosim's own rules" + (f" from {reached} on" if means else ""))
    done = f"The model was converted from EnergyPlus {source} to {target} by {' and '.join(means)}."
    return objects, (done, *notes)


def by_rules(objects: Objects, source: str, target: str) -> tuple[Objects, list[str]]:
    """Convert between two versions that have schemas, one version at a time."""
    model = Model(objects, source, target)
    low, high = sorted([number(source), number(target)])
    for version, rules in (UP if number(source) == low else DOWN).items():
        if low < number(version) <= high:
            for rule in rules:
                rule(model)
    return model.objects(), model.notes()


def _check_reach(source: str, target: str, notes: list[str]) -> None:
    """Refuse versions that our rules don't connect."""
    known = ["8.9", *UP]
    both = source in known and target in known
    if number(source) < number(target):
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
