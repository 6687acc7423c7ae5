"""Nothing that scenarios, studies or the catalog share can be changed, and no edit is ignored."""

import copy
import json
import operator
import pickle
from dataclasses import replace

import pytest
from pydantic import BaseModel

from cosim import Scenario, Study, catalog, load_scenario, load_study
from cosim.catalog import cec
from cosim.catalog.frozen import FrozenDict, FrozenList, frozen
from cosim.scenario import keys
from cosim.scenario.declarations import declarations
from cosim.scenario.fuels import FUEL_KG_CO2_KWH

BOX = {"x_m": 0, "y_m": 0, "length_m": 1, "width_m": 1, "height_m": 1}
VALUES = {
    "economics.fuel_per_kwh": {"coal": {"low": 0.02, "high": 0.04}},
    "economics.fuel_kg_co2_kwh.coal": 0.3,
    "fmu.variables.temp_roof": "T",
    "fmu.units.temp_roof": "K",
    "fmu.parameters.area": 1,
    "weather_file.columns.ghi": "G",
    "weather_file.units.ghi": "W/m2",
    "scene.boxes": [BOX],
    "sweep.scene.horizon": [[[0, 1]]],
    "options": {"A": {"array.roofs": ["Top"], "price": {"low": 900, "high": 1100}}},
    "optimize": {
        "maximize": "npv",
        "vary": {"array.tilt": {"low": 0, "high": 40}, "roof.coating": ["plain", "sikalastic"]},
        "limits": {"extra_investment": {"high": 5000}},
    },
}


def changeable_parts(value):
    """Every editable dict, list or set that can be reached from the value."""
    if isinstance(value, dict | list | set) and not isinstance(value, FrozenDict | FrozenList):
        yield value
    if isinstance(value, Study):
        value = (value.values, value.sweep, value.options, value.search, value.trials)
    if isinstance(value, BaseModel):
        value = tuple(vars(value).values())
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from changeable_parts(item)


def test_editing_a_scenario_takes_effect_and_reaches_no_other():
    scenario = load_scenario()
    earlier_copy = scenario.model_copy(update={"title": "Copy"})
    scenario.economics.fuel_per_kwh["natural_gas"] = 9
    assert keys.values_of(scenario)["economics.fuel_per_kwh.natural_gas"] == 9
    assert load_scenario().economics.fuel_per_kwh == earlier_copy.economics.fuel_per_kwh == {}


@pytest.mark.parametrize("duplicate", [replace, copy.deepcopy, lambda study: study])
def test_editing_a_study_takes_effect_after_its_cases_were_read(duplicate):
    study = duplicate(load_study(values={"options": {"A": {"array.count": 2}, "B": {}}}))
    assert len(study) == 3
    study.sweep["roof.coating"] = ("plain", "sikalastic")
    assert len(study) == 6
    del study.options["B"]
    study.values["array.tilt"] = 7
    study.options["A"].changes["array.count"] = 3
    assert len(study) == 4
    assert (study.case(3)[1].array.tilt, study.case(3)[1].array.count) == (7, 3)


@pytest.mark.parametrize(
    ("make", "duplicate"),
    [
        (Scenario, lambda _: Scenario()),
        (lambda: load_scenario(values=VALUES), lambda scenario: scenario.model_copy()),
        (lambda: load_scenario(values=VALUES), copy.deepcopy),
        (lambda: load_study(values=VALUES), replace),
        (lambda: load_study(values=VALUES), lambda study: study.case(1)[1]),
        (lambda: pickle.loads(pickle.dumps(load_study(values=VALUES))), copy.copy),
        (lambda: Study({"scene.boxes": [BOX]}, {"array.tilt": [10, 20]}), replace),
    ],
)
def test_no_changeable_part_is_shared(make, duplicate):
    first = make()
    second = duplicate(first)
    own, other = (set(map(id, changeable_parts(each))) for each in (first, second))
    assert own and other and not own & other


def test_a_default_range_cannot_be_changed():
    with pytest.raises(AttributeError, match="load_scenario"):
        load_scenario().economics.pv_per_kwp.low = 1
    assert load_scenario().economics.pv_per_kwp.low == 850


@pytest.mark.parametrize(
    "make",
    [
        lambda: tuple(map(catalog.groups, catalog.FILES)),
        lambda: cec.module("SunPower SPR-X21-345"),
        lambda: cec.inverter("ABB__PVI_3_0_OUTD_S_US__240V_"),
        lambda: (keys.fields(), keys.sections(), declarations(), catalog.FILES, FUEL_KG_CO2_KWH),
        lambda: tuple(key.choices for key in declarations().values()),
    ],
)
def test_no_part_can_be_changed(make):
    assert list(changeable_parts(make())) == []


def test_the_callers_dicts_and_lists_are_copied():
    values = copy.deepcopy(VALUES)
    study, scenario = load_study(values=values), load_scenario(values=values)
    values["scene.boxes"][0]["height_m"] = 9
    values["economics.fuel_per_kwh"]["propane"] = 9
    values["options"]["A"]["array.roofs"].append("Other")
    assert study == load_study(values=VALUES)
    assert scenario == load_scenario(values=VALUES)


def test_a_changed_copy_takes_effect():
    study = load_study(values={"array.tilt": 10})
    assert replace(study, values=study.values | {"array.tilt": 20}).case(0)[1].array.tilt == 20
    prices = Scenario().economics.fuel_per_kwh.copy()
    prices["coal"] = 0.03
    assert Scenario(economics={"fuel_per_kwh": prices}).economics.fuel_per_kwh == {"coal": 0.03}


def test_a_pickled_study_keeps_its_ranges_and_how_it_was_swept():
    study = pickle.loads(pickle.dumps(load_study(values=VALUES)))
    assert study.options["A"].price.high == 1100
    assert study.sweep["scene.horizon"].overrides_file


@pytest.mark.parametrize(
    ("value", "edits"),
    [
        (FrozenDict(a=1), "__setitem__ __delitem__ __ior__ clear pop popitem setdefault update"),
        (FrozenList([1]), "__setitem__ __delitem__ __iadd__ __imul__ append clear extend insert"),
        (FrozenList([1]), "pop remove reverse sort"),
    ],
)
def test_every_edit_is_refused(value, edits):
    for edit in edits.split():
        with pytest.raises(TypeError, match="can't be changed"):
            operator.methodcaller(edit)(value)


def test_a_frozen_value_looks_like_the_original():
    assert frozen(VALUES) == VALUES
    assert (repr(frozen(VALUES)), json.dumps(frozen(VALUES))) == (repr(VALUES), json.dumps(VALUES))
