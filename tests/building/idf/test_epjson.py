"""epJSON models, checked against EnergyPlus's own converter where possible."""

import json
import subprocess

import pytest

from cosim.building.idf.read import read_model_bundle
from cosim.building.install import find_install
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError

# In the order that the converter writes: a nameless object, gaps, and extensible groups.
IDF = """\
Building,Box,,Suburbs;
BuildingSurface:Detailed,Στέγη,Roof,Deck,Room,,Outdoors,,,,Autocalculate,,0,1.5,3,0,0,3,1,0,3;
GlobalGeometryRules,UpperLeftCorner,Counterclockwise,Relative;
Schedule:Compact,On,,Through: 12/31,For: AllDays,Until: 24:00,0.25;
Version,25.2;
ZoneHVAC:EquipmentList,Kit,,ZoneHVAC:IdealLoadsAirSystem,A,1,1,,,ZoneHVAC:IdealLoadsAirSystem,B,2,2;
"""


@pytest.fixture
def read(tmp_path):
    def read(model):
        text = model if isinstance(model, str) else json.dumps(model)
        (tmp_path / "model.epJSON").write_text(text, encoding="utf-8")
        return read_model_bundle(tmp_path / "model.epJSON", find_install())

    return read


def version(identifier):
    return {"Version": {"Version 1": {"version_identifier": identifier}}}


def test_an_idf_converted_to_epjson_by_energyplus_is_read_back_unchanged(tmp_path):
    install = find_install()
    (tmp_path / "box.idf").write_text(IDF, encoding="utf-8")
    command = [install.program("energyplus"), "--convert-only", "box.idf"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert read_model_bundle(tmp_path / "box.epJSON", install).text == IDF


@pytest.mark.parametrize("identifier", ["8.9", 9.4, "9.4.0", "26.1"])
def test_fields_are_placed_by_the_models_own_version(read, identifier):
    roof = {"surface_type": "Roof", "zone_name": "Room", "outside_boundary_condition": "Outdoors"}
    bundle = read(version(identifier) | {"BuildingSurface:Detailed": {"A": roof}})
    assert "BuildingSurface:Detailed,A,Roof,,Room,,Outdoors" in bundle.text


def test_objects_keep_their_idf_order_or_else_go_by_name(read):
    zones = {"D": {}, "C": {}, "A": {"idf_order": 10}, "B": {"idf_order": 9, "idf_max_fields": 1}}
    assert read({"Zone": zones}).text == "Zone,B;\nZone,A;\nZone,C;\nZone,D;\n"


def test_a_name_can_not_split_a_field(read):
    name = "Hall, east;\nZone!"
    bundle = read({"Zone": {name: {}}, "ZoneList": {"All": {"zones": [{"zone_name": name}]}}})
    assert bundle.text == "Zone,Hall_ east_ Zone_;\nZoneList,All,Hall_ east_ Zone_;\n"
    assert bundle.notes[0].code is ConversionCode.EPJSON_NAMES_CHANGED
    assert bundle.notes[0].values["new_name"] == "Hall_ east_ Zone_"


def test_a_file_name_may_have_a_comma(read, tmp_path):
    (tmp_path / "use, 2024!.csv").write_bytes(b"1\n")
    bundle = read(version("9.6") | {"Schedule:File": {"A": {"file_name": "use, 2024!.csv"}}})
    assert f"Schedule:File,A,,{bundle.files[0][0]}" in bundle.text


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"Zonee": {"A": {}}}, "no class 'Zonee'. Did you mean 'Zone'.*add a Version"),
        ({"Zone": {"A": {"multiplyer": 2}}}, "Zone 'A'.*'multiplyer'.*Did you mean 'multiplier'"),
        ({"ZoneList": {"A": {"zones": [{"zone": "B"}]}}}, "field 'zone'"),
        ({"ZoneList": {"A": {"zones": ["B"]}}}, "'zones' of ZoneList 'A' must be a list"),
        (version("9.0") | {"Space": {"A": {}}}, "9.0 has no class 'Space'"),
        (version("7.2"), "for EnergyPlus 7.2"),
        ({"Zone": {"A": {"multiplier": [2]}}}, "one number or one text"),
        ({"Zone": {"A": {"multiplier": float("nan")}}}, "one number or one text"),
        ({"Zone": {"A": {"volume": "2,5"}}}, "'2,5'. Give a number"),
        ({"Zone": {"A,1": {}, "a;1": {}}}, "would be one name"),
        (
            {"PythonPlugin:SearchPaths": {"A": {"py_search_paths": [{"search_path": "a,b"}]}}},
            "Rename 'a,b'",
        ),
        ({"Zone": ["A"]}, "must hold objects by name"),
        ('{"Zone": {"A": {}, "A": {}}}', "'A' twice"),
        ('{"Zone": {\n"A": {},}}', "not valid JSON at line 2"),
        ('// My model\n{"Zone": {}}', "not valid JSON at line 1"),
        ({"Zone": {"A": {"multiplier": None}}}, "one number or one text"),
        ("{}", "no EnergyPlus objects"),
        pytest.param("[" * 100_000, "no EnergyPlus objects", id="nested"),
    ],
)
def test_an_invalid_model_is_refused_with_its_cause(read, model, message):
    with pytest.raises(InputError, match=rf"model\.epJSON: .*{message}"):
        read(model)
