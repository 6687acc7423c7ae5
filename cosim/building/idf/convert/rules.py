"""The common kinds of change. Classes and fields are regular expressions, matched whole."""

import re
from collections.abc import Callable, Mapping
from typing import TypeAlias

from cosim.building.idf.convert.layout import layout
from cosim.building.idf.convert.model import Model, matches, words
from cosim.notes import Caveat

Rule: TypeAlias = Callable[[Model], None]

# Where an output variable or a meter is named.
_OUTPUTS = {
    "DemandManagerAssignmentList|ElectricLoadCenter:.*|UtilityCost:Tariff": ".*meter_name",
    "EnergyManagementSystem:Sensor|Meter:Custom.*": ".*meter_name(_.*)?",
    "ExternalInterface:.*:From:Variable": "output_variable_name",
    "Output:Meter.*": "(key_)?name",
    "Output:Variable|Output:Table:(TimeBins|Monthly|Annual)": "variable_.*name",
}
_OWN_OUTPUTS = "Meter:Custom.*|(EnergyManagementSystem|PythonPlugin):(Metered)?OutputVariable"


def rename(kinds: str, old: str, new: str) -> Rule:
    """Fields keep their meaning under a new name. Here `old` may match a part of the name."""

    def rule(model: Model) -> None:
        pattern = re.compile(old)
        for item in model.of(kinds):
            item.values = {pattern.sub(new, name): value for name, value in item.values.items()}

    return rule


def rename_class(old: str, new: str) -> Rule:
    """A class has a new name, also where branches and equipment lists refer to it."""

    def rule(model: Model) -> None:
        for item in model.of(old):
            item.kind = new
        replace(".*", ".*object_type", {old: new})(model)
        in_plant = {f"Plant Component {old}": f"Plant Component {new}"}
        replace(".*Actuator", "actuated_component_type", in_plant)(model)

    return rule


def replace(kinds: str, fields: str, choices: Mapping[str, str]) -> Rule:
    """Values have a new spelling. The keys of `choices` are patterns too."""

    def change(value: str) -> str:
        return next((new for old, new in choices.items() if matches(old, value)), value)

    def rule(model: Model) -> None:
        for item in model.of(kinds):
            item.edit(fields, change)

    return rule


def fill(kinds: str, field: str, value: str) -> Rule:
    """A blank no longer means what it did, so what it meant is written out."""

    def rule(model: Model) -> None:
        for item in model.of(kinds):
            item[field] = item[field] or value

    return rule


def retire(kinds: str, fields: str, moves_loads: bool = True) -> Rule:
    """Fields were removed, and the official conversion discards their values too."""

    def rule(model: Model) -> None:
        for item in model.of(kinds):
            for name, value in item.take(fields).items():
                if value:
                    note = f"EnergyPlus no longer has {{}} in {item.kind}, so that was left out."
                    model.note(Caveat(note) if moves_loads else note, f"'{words(name)}'")

    return rule


def rename_outputs(names: Mapping[str, str]) -> Rule:
    """Output variables and meters have new names. Each key may match a part of a name."""

    def rule(model: Model) -> None:
        own = model.named(_OWN_OUTPUTS)

        def change(value: str) -> str:
            if value.split("[")[0].strip().lower() not in own:  # units may follow in brackets
                for old, new in names.items():
                    value = re.sub(old, new, value, flags=re.IGNORECASE)
            return value

        for kinds, fields in _OUTPUTS.items():
            for item in model.of(kinds):
                item.edit(fields, change)
        for plugin in model.of("PythonPlugin:Instance"):
            model.note(
                "The Python code of plugin {} was not converted, and may ask for outputs by names "
                "that have changed.",
                plugin,
            )

    return rule


def rename_meters(old: str, new: str) -> Rule:
    """A fuel has a new name in its meters, but not where a zone or an end use shares it."""
    return rename_outputs(
        {
            rf"^{old}(?=:(Facility|Building|Plant|HVAC|Zone|SpaceType)\b)": new,
            rf"(?<=:)(?<!Zone:){old}(?=$|\s*\[|:Zone:|:SpaceType:)": new,
        }
    )


def omit_new_defaults(model: Model) -> None:
    """Going back, leave out new fields at their defaults, which keep the earlier behaviour."""
    for item in model.items:
        new, old = layout(model.source, item.kind), layout(model.target, item.kind)
        if new and old:
            for name in set(item.values) - set(old.fields):
                if _same(item[name], new.default(name)):
                    item.pop(name)


def _same(one: str, other: str) -> bool:
    try:
        return float(one) == float(other)
    except ValueError:
        return one.lower() == other.lower()
