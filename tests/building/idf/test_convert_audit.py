"""Audit the rules: each class, field and choice of a version reaches the next, or is listed."""

from itertools import pairwise

import pytest

from cosim.building.idf import schemas
from cosim.building.idf.convert import convert_by_rules
from cosim.building.idf.convert.idd_classes import find_idd_class
from cosim.building.idf.convert.transitions import DOWNGRADE_RULES, UPGRADE_RULES
from cosim.errors import InputError

VERSIONS = ["8.9", *UPGRADE_RULES]
UPGRADES = list(pairwise(VERSIONS))
DOWNGRADES = [(new, old) for old, new in UPGRADES if new in DOWNGRADE_RULES]

# Rules compute with these classes' values, so test_convert.py checks them with real ones.
COMPUTED_CLASSES = {
    "9.0": {"RunPeriod"},
    "9.2": {
        "Table:OneIndependentVariable",
        "Table:TwoIndependentVariables",
        "Table:MultiVariableLookup",
    },
    "9.4": {"Output:DebuggingData"},
    "23.2": {
        "AirLoopHVAC:UnitarySystem",
        "AirLoopHVAC:UnitaryHeatPump:WaterToAir",
        "ZoneHVAC:WaterToAirHeatPump",
    },
    "24.1": {"HeatExchanger:AirToAir:SensibleAndLatent"},
}
# These are refused here only because the objects that they name are missing.
DEPENDENT_CLASSES = {
    "9.0": {
        "FenestrationSurface:Detailed",
        "Window",
        "GlazedDoor",
        "AirflowNetwork:Distribution:Component:OutdoorAirFlow",
        "AirflowNetwork:Distribution:Component:ReliefAirFlow",
    }
}
REFUSED_CHOICES = {
    ("9.3", "OtherEquipment", "Water"),
    ("24.2", "RoomAir:Node:AirflowNetwork:HVACEquipment", "WaterHeater:HeatPump"),
    ("26.1", "HeatExchanger:FluidToFluid", "HeatRecovery"),
}


# These defaults changed, and the Transition programs leave the fields blank too.
NEW_DEFAULTS = {
    ("9.4", "minimum_actuated_flow"),
    ("22.2", "cell_control"),
    ("25.2", "economizer_lockout"),
    ("26.2", "sky_view_factor"),
    ("26.2", "ground_view_factor"),
}


@pytest.fixture(autouse=True)
def _clear_schema_caches():
    yield
    find_idd_class.cache_clear()
    schemas.load_schema.cache_clear()  # Together, all the schemas take a gigabyte.


def classes(version):
    return [find_idd_class(version, name) for name in schemas.load_schema(version)["properties"]]


def choices(old, field):
    field_schema = old.field_schemas.get(field, {})
    return [
        choice
        for choice in field_schema.get("enum", [])
        if choice and field_schema["type"] == "string"
    ]


def normalized(value):
    return value.lower().removesuffix(".0")


def labelled_object(old, new):
    """Make an object whose values are the names of their fields. Choice fields are left blank."""
    names = old.fixed_fields + old.extensible_fields
    is_free_text = [not choices(old, n) and not (new and choices(new, n)) for n in names]
    return [old.name, *(f"<{n}>" if ok else "" for n, ok in zip(names, is_free_text, strict=True))]


def test_each_schema_has_its_rules():
    assert schemas.schema_versions()[: len(VERSIONS)] == VERSIONS


@pytest.mark.parametrize(("source", "target"), UPGRADES)
def test_no_value_is_lost_or_misplaced(source, target):
    faults = []
    for old in classes(source):
        special = COMPUTED_CLASSES.get(target, set()) | DEPENDENT_CLASSES.get(target, set())
        if old.name in {"Version", *special}:
            continue
        new = find_idd_class(target, old.name)
        original = labelled_object(old, new)
        try:
            objects, notes = convert_by_rules([original], source, target)
        except InputError as error:
            faults.append(str(error))
            continue
        if not objects:
            assert notes[0].is_warning
            continue
        dropped_fields = [name for note in notes for name in note.values.get("names", ())]
        kept = {value for fields in objects for value in fields}
        for value in filter(None, original[1:]):
            name = value.strip("<>")
            if value not in kept and name.replace("_", " ") not in dropped_fields:
                faults.append(f"{old.name} loses {name}")
            if (
                new
                and name in new.fixed_fields
                and objects[0][1 + new.fixed_fields.index(name)] != value
            ):
                faults.append(f"{old.name} misplaces {name}")
        # Fields never overtake each other, so a wrong new name would show in the order.
        kept_in_object = [value for value in objects[0][1:] if value and value in original]
        if (
            kept_in_object != sorted(kept_in_object, key=original.index)
            and old.name != "Site:SpectrumData"
        ):
            faults.append(f"{old.name} changes order")
    assert not faults


@pytest.mark.parametrize(("source", "target"), UPGRADES)
def test_each_choice_is_carried_over_or_known_to_be_refused(source, target):
    refused = set()
    for old in classes(source):
        if old.name.startswith("Table:") and old.name in COMPUTED_CLASSES.get(target, ()):
            continue
        for index, field in enumerate(old.fixed_fields + old.extensible_fields):
            for choice in choices(old, field):
                original = [
                    old.name,
                    *[""] * index,
                    choice,
                    *(["x"] if field == "zone_equipment_object_type" else []),
                ]
                try:
                    convert_by_rules([original], source, target)
                except InputError as error:
                    if "is missing" not in str(error):
                        refused.add((target, old.name, choice))
    assert refused == {case for case in REFUSED_CHOICES if case[0] == target}


@pytest.mark.parametrize(("source", "target"), UPGRADES)
def test_a_blank_keeps_its_meaning(source, target):
    changed = set()
    for old in classes(source):
        new = find_idd_class(target, old.name)
        for index, field in enumerate(old.fixed_fields if new and old.name != "Version" else ()):
            old_default, new_default = old.default(field), new.default(field)
            shared = field in new.fixed_fields and old.allows(field, old_default)
            if old_default and shared and normalized(old_default) != normalized(new_default):
                blank, written = (
                    convert_by_rules([[old.name, *[""] * index, value]], source, target)[0][0]
                    for value in ("", old_default)
                )
                new_index = 1 + new.fixed_fields.index(field)
                if normalized(blank[new_index] or new_default) != normalized(written[new_index]):
                    changed.add((target, field))
    assert changed == {case for case in NEW_DEFAULTS if case[0] == target}


@pytest.mark.parametrize(("source", "target"), UPGRADES)
def test_a_number_that_becomes_a_choice_is_converted_whichever_version_is_stated(source, target):
    for old in classes(source):
        new = find_idd_class(target, old.name)
        for index, field in enumerate(old.fixed_fields if new else ()):
            is_number = old.field_schemas.get(field, {}).get("type") in ("number", "integer")
            if is_number and choices(new, field):
                original = [old.name, *[""] * index, "1"]
                upgraded, _ = convert_by_rules([original], source, target)
                assert convert_by_rules([original], target, target)[0] == upgraded


@pytest.mark.parametrize(("source", "target"), DOWNGRADES)
def test_a_downgrade_keeps_a_value_or_refuses_it(source, target):
    for old in classes(source):
        if old.name == "Version":
            continue
        original = labelled_object(old, find_idd_class(target, old.name))
        try:
            objects, _ = convert_by_rules([original], source, target)
        except InputError as error:
            assert old.name in str(error)
        else:
            assert set(filter(None, original)) <= set(objects[0])


def test_the_classes_that_rules_add_by_position_never_change():
    class_names = [
        *("Curve:Linear", "Curve:Quartic", "Curve:QuadLinear", "Curve:QuintLinear", "NodeList"),
        *("Table:Lookup", "Table:IndependentVariable", "Table:IndependentVariableList"),
        *("Schedule:Constant", "Pipe:Adiabatic"),
    ]
    definitions = set()
    for version in VERSIONS[1:]:
        idd_classes = filter(None, (find_idd_class(version, name) for name in class_names))
        definitions |= {
            (idd_class.name, idd_class.fixed_fields, idd_class.extensible_fields)
            for idd_class in idd_classes
        }
        schemas.load_schema.cache_clear()
    assert len(definitions) == len(class_names)
