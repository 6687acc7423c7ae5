"""Build the common kinds of transition rule: renamed classes, fields, choices and outputs.

`classes` and `fields` are regular expressions that must match a whole name, in any case.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from cosim.building.idf.convert.idd_classes import IddClass, find_idd_class
from cosim.building.idf.convert.transition_model import TransitionModel, field_label, matches
from cosim.diagnostics.codes.conversion import ConversionCode

TransitionRule: TypeAlias = Callable[[TransitionModel], None]
"""A function that makes one change to a model, in place."""

# The classes that refer to an output variable or a meter, and the fields in which they do.
_OUTPUT_NAME_FIELDS = {
    "DemandManagerAssignmentList|ElectricLoadCenter:.*|UtilityCost:Tariff": ".*meter_name",
    "EnergyManagementSystem:Sensor|Meter:Custom.*": ".*meter_name(_.*)?",
    "ExternalInterface:.*:From:Variable": "output_variable_name",
    "Output:Meter.*": "(key_)?name",
    "Output:Variable|Output:Table:(TimeBins|Monthly|Annual)": "variable_.*name",
}
_USER_DEFINED_OUTPUT_CLASSES = (
    "Meter:Custom.*|(EnergyManagementSystem|PythonPlugin):(Metered)?OutputVariable"
)


@dataclass(frozen=True)
class ValueReplacement:
    """The rule that `replace_values` makes. It is data, so `update_outdated_choices` can use it."""

    classes: str
    fields: str
    replacements: tuple[tuple[str, str], ...]

    def __call__(self, model: TransitionModel) -> None:
        for obj in model.find(self.classes):
            obj.edit_values(self.fields, self.new_value)

    def new_value(self, value: str) -> str:
        """Return the replacement for a value, or the value itself if there is none."""
        return next((new for old, new in self.replacements if matches(old, value)), value)


def replace_values(classes: str, fields: str, replacements: Mapping[str, str]) -> TransitionRule:
    """Make a rule for values with a new spelling. Each key of `replacements` is a pattern."""
    return ValueReplacement(classes, fields, tuple(replacements.items()))


def rename_fields(classes: str, old: str, new: str) -> TransitionRule:
    """Make a rule for fields with a new name: `re.sub(old, new, field_name)`."""

    def rule(model: TransitionModel) -> None:
        pattern = re.compile(old)
        for obj in model.find(classes):
            obj.values = {pattern.sub(new, name): value for name, value in obj.values.items()}

    return rule


def rename_class(old: str, new: str) -> TransitionRule:
    """Make a rule that renames a class, also in branches, equipment lists and EMS actuators."""

    def rule(model: TransitionModel) -> None:
        for obj in model.find(old):
            obj.class_name = new
        replace_values(".*", ".*object_type", {old: new})(model)
        plant_component = {f"Plant Component {old}": f"Plant Component {new}"}
        replace_values(".*Actuator", "actuated_component_type", plant_component)(model)

    return rule


def keep_old_default(classes: str, field: str, old_default: str) -> TransitionRule:
    """Make a rule for a field whose default changed: a blank is filled with the old default."""

    def rule(model: TransitionModel) -> None:
        for obj in model.find(classes):
            obj[field] = obj[field] or old_default

    return rule


def remove_fields(classes: str, fields: str, affects_loads: bool = True) -> TransitionRule:
    """Make a rule for obsolete fields, whose values the Transition programs discard too.

    A discarded value gives a warning if it `affects_loads`, and a note otherwise.
    """
    if affects_loads:
        code = ConversionCode.OBSOLETE_FIELD_DROPPED
    else:
        code = ConversionCode.MINOR_OBSOLETE_FIELD_DROPPED

    def rule(model: TransitionModel) -> None:
        for obj in model.find(classes):
            for name, value in obj.pop_matching(fields).items():
                if value:
                    model.add_note(code, field_label(name), class_name=obj.class_name)

    return rule


def rename_outputs(substitutions: Mapping[str, str]) -> TransitionRule:
    """Make a rule that renames output variables and meters, except those that the model defines.

    Each key of `substitutions` is a pattern that may match a part of a name.
    """

    def rule(model: TransitionModel) -> None:
        user_defined = model.find_by_name(_USER_DEFINED_OUTPUT_CLASSES)

        def new_name(name: str) -> str:
            name_without_units = name.split("[")[0].strip()
            if name_without_units.lower() not in user_defined:
                for old, new in substitutions.items():
                    name = re.sub(old, new, name, flags=re.IGNORECASE)
            return name

        for classes, fields in _OUTPUT_NAME_FIELDS.items():
            for obj in model.find(classes):
                obj.edit_values(fields, new_name)
        for plugin in model.find("PythonPlugin:Instance"):
            model.add_note(ConversionCode.PYTHON_PLUGIN_NOT_CONVERTED, plugin.name)

    return rule


def rename_meter_fuel(old: str, new: str) -> TransitionRule:
    """Make a rule that renames a fuel in meter names, but not a zone or end use of that name."""
    return rename_outputs(
        {
            rf"^{old}(?=:(Facility|Building|Plant|HVAC|Zone|SpaceType)\b)": new,
            rf"(?<=:)(?<!Zone:){old}(?=$|\s*\[|:Zone:|:SpaceType:)": new,
        }
    )


def update_outdated_choices(model: TransitionModel, past_rules: Iterable[TransitionRule]) -> None:
    """Update the choices that are still spelt as before the model's own version.

    Real models have them, such as the 0 for No in Output:DebuggingData in several example files of
    EnergyPlus 9.4. `past_rules` are the rules up to the model's version. They are applied only to
    a value that is invalid in that version, and that they make valid.
    """

    def update(rule: ValueReplacement, idd_class: IddClass, field: str, value: str) -> str:
        if idd_class.allows(field, value):
            return value
        new_value = rule.new_value(value)
        if not (new_value and idd_class.allows(field, new_value)):
            return value
        model.add_note(
            ConversionCode.OUTDATED_CHOICE_UPDATED,
            class_name=idd_class.name,
            field=field_label(field),
            old_value=value,
            new_value=new_value,
        )
        return new_value

    for rule in past_rules:
        if isinstance(rule, ValueReplacement):
            for obj in model.find(rule.classes):
                if idd_class := find_idd_class(model.source_version, obj.class_name):
                    obj.edit_fields(rule.fields, partial(update, rule, idd_class))


def omit_new_fields_at_default(model: TransitionModel) -> None:
    """In a downgrade, remove the newer fields that are at their default, the earlier behaviour."""
    for obj in model.objects:
        newer = find_idd_class(model.source_version, obj.class_name)
        older = find_idd_class(model.target_version, obj.class_name)
        if newer and older:
            for name in set(obj.values) - set(older.fixed_fields):
                if _is_same_value(obj[name], newer.default(name)):
                    obj.pop(name)


def _is_same_value(first: str, second: str) -> bool:
    try:
        return float(first) == float(second)
    except ValueError:
        return first.lower() == second.lower()
