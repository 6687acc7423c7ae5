"""Every class, field and choice of every schema has a place in the next, or a known fate."""

from itertools import pairwise

import pytest

from cosim.building.idf import schemas
from cosim.building.idf.convert import by_rules
from cosim.building.idf.convert.layout import layout
from cosim.building.idf.convert.steps import DOWN, UP
from cosim.errors import InputError

VERSIONS = ["8.9", *UP]
STEPS = list(pairwise(VERSIONS))
BACK = [(new, old) for old, new in STEPS if new in DOWN]

# Rules compute with these classes' values, so test_convert.py checks them with real ones.
COMPUTED = {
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
DEPENDENT = {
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


# The official conversion leaves these blank too.
NEW_DEFAULTS = {
    ("9.4", "minimum_actuated_flow"),
    ("22.2", "cell_control"),
    ("25.2", "economizer_lockout"),
    ("26.2", "sky_view_factor"),
    ("26.2", "ground_view_factor"),
}


@pytest.fixture(autouse=True)
def _forget_schemas():
    yield
    layout.cache_clear()
    schemas.schema.cache_clear()  # all of them together take a gigabyte


def classes(version):
    return [layout(version, kind) for kind in schemas.schema(version)["properties"]]


def choices(old, field):
    spec = old.properties.get(field, {})
    return [choice for choice in spec.get("enum", []) if choice and spec["type"] == "string"]


def plain(value):
    return value.lower().removesuffix(".0")


def marked(old, new):
    """An object whose values say which field they were in. Choices are left blank."""
    names = old.fields + old.columns
    free = [not choices(old, n) and not (new and choices(new, n)) for n in names]
    return [old.kind, *(f"<{n}>" if ok else "" for n, ok in zip(names, free, strict=True))]


def test_each_schema_has_its_step():
    assert schemas.versions()[: len(VERSIONS)] == VERSIONS


@pytest.mark.parametrize(("source", "target"), STEPS)
def test_no_value_is_lost_or_misplaced(source, target):
    faults = []
    for old in classes(source):
        special = COMPUTED.get(target, set()) | DEPENDENT.get(target, set())
        if old.kind in {"Version", *special}:
            continue
        new = layout(target, old.kind)
        given = marked(old, new)
        try:
            objects, notes = by_rules([given], source, target)
        except InputError as error:
            faults.append(str(error))
            continue
        if not objects:
            assert "dropped" in notes[0]
            continue
        kept = {value for fields in objects for value in fields}
        for value in filter(None, given[1:]):
            name = value.strip("<>")
            if value not in kept and name.replace("_", " ") not in " ".join(notes):
                faults.append(f"{old.kind} loses {name}")
            if new and name in new.fields and objects[0][1 + new.fields.index(name)] != value:
                faults.append(f"{old.kind} misplaces {name}")
        # Fields never overtake each other, so a wrong new name would show in the order.
        stayed = [value for value in objects[0][1:] if value and value in given]
        if stayed != sorted(stayed, key=given.index) and old.kind != "Site:SpectrumData":
            faults.append(f"{old.kind} changes order")
    assert not faults


@pytest.mark.parametrize(("source", "target"), STEPS)
def test_each_choice_is_carried_over_or_known_to_be_refused(source, target):
    refused = set()
    for old in classes(source):
        if old.kind.startswith("Table:") and old.kind in COMPUTED.get(target, ()):
            continue
        for at, field in enumerate(old.fields + old.columns):
            for choice in choices(old, field):
                given = [
                    old.kind,
                    *[""] * at,
                    choice,
                    *(["x"] if field == "zone_equipment_object_type" else []),
                ]
                try:
                    by_rules([given], source, target)
                except InputError as error:
                    if "is missing" not in str(error):
                        refused.add((target, old.kind, choice))
    assert refused == {case for case in REFUSED_CHOICES if case[0] == target}


@pytest.mark.parametrize(("source", "target"), STEPS)
def test_a_blank_keeps_its_meaning(source, target):
    changed = set()
    for old in classes(source):
        new = layout(target, old.kind)
        for at, field in enumerate(old.fields if new and old.kind != "Version" else ()):
            was, now = old.default(field), new.default(field)
            shared = field in new.fields and old.allows(field, was)
            if was and shared and plain(was) != plain(now):
                blank, written = (
                    by_rules([[old.kind, *[""] * at, value]], source, target)[0][0]
                    for value in ("", was)
                )
                place = 1 + new.fields.index(field)
                if plain(blank[place] or now) != plain(written[place]):
                    changed.add((target, field))
    assert changed == {case for case in NEW_DEFAULTS if case[0] == target}


@pytest.mark.parametrize(("source", "target"), BACK)
def test_going_back_keeps_a_value_or_refuses_it(source, target):
    for old in classes(source):
        if old.kind == "Version":
            continue
        given = marked(old, layout(target, old.kind))
        try:
            objects, _ = by_rules([given], source, target)
        except InputError as error:
            assert old.kind in str(error)
        else:
            assert set(filter(None, given)) <= set(objects[0])


def test_the_classes_that_rules_add_by_position_never_change():
    kinds = [
        *("Curve:Linear", "Curve:Quartic", "Curve:QuadLinear", "Curve:QuintLinear", "NodeList"),
        *("Table:Lookup", "Table:IndependentVariable", "Table:IndependentVariableList"),
        *("Schedule:Constant", "Pipe:Adiabatic"),
    ]
    shapes = set()
    for version in VERSIONS[1:]:
        found = filter(None, (layout(version, kind) for kind in kinds))
        shapes |= {(one.kind, one.fields, one.columns) for one in found}
        schemas.schema.cache_clear()
    assert len(shapes) == len(kinds)
