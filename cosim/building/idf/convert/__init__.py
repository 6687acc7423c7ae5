"""Convert a model to the engine's version, as EnergyPlus's IDFVersionUpdater does."""

import re
from collections.abc import Mapping

from cosim.building.idf.convert.common_rules import TransitionRule, update_outdated_choices
from cosim.building.idf.convert.repair_rules import REPAIR_RULES
from cosim.building.idf.convert.transition_model import TransitionModel
from cosim.building.idf.convert.transition_programs import run_transition_programs
from cosim.building.idf.convert.transitions import DOWNGRADE_RULES, UPGRADE_RULES
from cosim.building.idf.objects import IdfObjects, model_version
from cosim.building.idf.schemas import version_key
from cosim.building.install import EnergyPlusInstall
from cosim.diagnostics import Note
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError

_OLDEST_VERSION = "8.9"
"""The first version with an epJSON schema, which the rules need."""


def convert_to_engine_version(
    objects: IdfObjects, install: EnergyPlusInstall
) -> tuple[IdfObjects, tuple[Note, ...]]:
    """Return the model in the install's version, and notes on the conversion.

    EnergyPlus's Transition programs take it as far as they can, and our rules do the rest.
    `objects` is not modified.
    """
    source, target = model_version(objects), install.version
    if source is None or source == target:
        return objects, ()
    if not re.fullmatch(r"[0-9]{1,3}\.[0-9]{1,3}", source):
        raise InputError(f"the model's Version is '{source}'. Write a number such as {target}.")
    objects, notes = run_transition_programs(objects, install)
    reached = model_version(objects) or source
    if reached != target:
        _check_rules_exist(reached, target, notes)
    if target in UPGRADE_RULES:
        objects, rule_notes = convert_by_rules(objects, reached, target, original_version=source)
        notes += rule_notes
    return objects, (_summary_note(source, reached, target), *notes)


def convert_by_rules(
    objects: IdfObjects, source: str, target: str, original_version: str | None = None
) -> tuple[IdfObjects, list[Note]]:
    """Convert a model from version `source` to version `target`, one version at a time.

    `original_version` is the model's version before the Transition programs brought it to `source`.
    """
    model = TransitionModel(objects, source, target)
    update_outdated_choices(model, _rules_between(UPGRADE_RULES, _OLDEST_VERSION, source))
    if version_key(target) < version_key(source):
        rules = _rules_between(DOWNGRADE_RULES, target, source)
    else:
        rules = _rules_between(UPGRADE_RULES, source, target)
        rules += _rules_between(REPAIR_RULES, original_version or source, target)
    for rule in rules:
        rule(model)
    return model.to_target_objects(), model.notes()


def _rules_between(
    rules_by_version: Mapping[str, tuple[TransitionRule, ...]], older: str, newer: str
) -> list[TransitionRule]:
    """Return the rules of the versions after `older`, up to and including `newer`."""
    return [
        rule
        for version, rules in rules_by_version.items()
        if version_key(older) < version_key(version) <= version_key(newer)
        for rule in rules
    ]


def _summary_note(source: str, reached: str, target: str) -> Note:
    """Say how the model was converted. The Transition programs got it as far as `reached`."""
    if reached == source:
        return Note(ConversionCode.CONVERTED_BY_RULES, source=source, target=target)
    if reached == target:
        return Note(ConversionCode.CONVERTED_BY_TRANSITION_PROGRAMS, source=source, target=target)
    return Note(
        ConversionCode.CONVERTED_BY_PROGRAMS_AND_RULES,
        source=source,
        reached=reached,
        target=target,
    )


def _check_rules_exist(source: str, target: str, program_notes: list[Note]) -> None:
    """Raise `InputError` if our rules don't lead from version `source` to version `target`."""
    versions = [_OLDEST_VERSION, *UPGRADE_RULES]
    both_known = source in versions and target in versions
    if version_key(source) < version_key(target):
        if not both_known:
            raise InputError(
                f"the model is for EnergyPlus {source} and the engine is {target}, but only "
                f"{versions[0]} to {versions[-1]} can be converted without EnergyPlus's Transition "
                "programs. Install the full EnergyPlus, which has them, or convert the model with "
                f"its IDFVersionUpdater. {' '.join(program_notes)}".strip()
            )
        return
    if not both_known or not set(versions[versions.index(target) + 1 :]) <= DOWNGRADE_RULES.keys():
        raise InputError(
            f"the model is for EnergyPlus {source}, and can't be converted back to the engine's "
            f"{target}. Install EnergyPlus {source} and set building.energyplus_dir to its folder."
        )
