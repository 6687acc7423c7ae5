"""Damaged models. Each is read as it is written, or refused with an InputError."""

import json
import random

import pytest

from cosim.building.idf.objects import format_idf_objects, parse_idf_objects
from cosim.building.idf.preparation import CouplingOptions, prepare_idf, read_idf_geometry
from cosim.building.idf.read import read_model_bundle
from cosim.building.idf.roof_constructions import RoofRetrofit
from cosim.building.install import find_install
from cosim.errors import InputError

JUNK = ["", "0", "-1", "nan", "-inf", "1e308", "9e11", "10m", "1_0", "²", "{}", "9" * 5000]
EXTRA_OBJECTS = """
Window,Pane,Mass,Room S,,1,1,1,2,1; Shading:Overhang,Eave,Pane,0.1,90,0.1,0.1,1;
ZoneList,All,Room; ZoneGroup,Floors,All,1; Sizing:Parameters,1,1,6;
"""


def damaged(objects, rng):
    objects = [list(fields) for fields in objects]
    for fields in rng.sample(objects, 2):
        index = rng.randrange(1, len(fields))
        damage = rng.choice(["junk", "junk", "cut", "drop", "repeat"])
        if damage == "repeat":
            objects.append(list(fields))
            continue
        junk = rng.choice(JUNK)
        if damage == "junk":
            fields[index] = junk
        elif damage == "cut":
            del fields[index:]
        else:
            del fields[index]
    return objects


def attached(path):
    hosts = tuple(roof.name for roof in read_idf_geometry(path, find_install(), ()).roofs)
    retrofit = RoofRetrofit(coating=True, adds_layer=True)
    return prepare_idf(path, find_install(), CouplingOptions((), hosts, None, retrofit, shade=True))


def outcomes(read, path, texts):
    for text in texts:
        path.write_text(text, encoding="utf-8")
        try:
            yield read(path)
        except InputError as error:
            assert len(str(error)) < 1000
            yield None


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_damaged_model_keeps_its_roof_or_is_refused(box):
    path, rng = box(EXTRA_OBJECTS), random.Random(0)
    objects = parse_idf_objects(path.read_text("utf-8"))
    found = list(
        outcomes(attached, path, (format_idf_objects(damaged(objects, rng)) for _ in range(40)))
    )
    roofs = [model.roof for model in found if model]
    assert 5 < len(roofs) < 35
    assert all(roof.area_m2 > 0 and 0 <= roof.solar_reflectance <= 1 for roof in roofs)


@pytest.mark.parametrize("version", ["9.6", "24.1", "26.1"])
def test_a_damaged_model_of_another_version_is_converted_or_refused(box, version):
    path, rng = box(EXTRA_OBJECTS, ("25.2", version)), random.Random(version)
    objects = parse_idf_objects(path.read_text("utf-8"))
    texts = (format_idf_objects(damaged(objects, rng)) for _ in range(100))
    found = list(outcomes(lambda path: read_model_bundle(path, find_install()), path, texts))
    assert None in found
    assert any(bundle and "Version,25.2;" in bundle.text for bundle in found)


def test_any_json_value_is_read_or_refused(tmp_path):
    values = [None, True, [], {}, [1], [{}], 2, *JUNK]
    models = [
        model
        for value in values
        for model in (
            {"Zone": value},
            {"Zone": {"Room": {"multiplier": value, "idf_order": value}}},
            {"Version": {"V": {"version_identifier": value}}},
            {"ZoneList": {"All": {"zones": value}}},
        )
    ]
    path, texts = tmp_path / "model.epJSON", map(json.dumps, models)
    found = list(outcomes(lambda path: read_model_bundle(path, find_install()), path, texts))
    assert "Zone,Room,,,,,,2;\n" in [bundle.text for bundle in found if bundle]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0,10,3, 0,0,3, 10,0,3", "0,10m,3, 0,0,3, 10,0,3", "'10m' for 'vertex y coordinate'"),
        ("0,10,3, 0,0,3, 10,0,3", ",10,3, 0,0,3, 10,0,3", "nothing for 'vertex x coordinate'"),
        ("880,0.9,0.7", "880,0.9,70", "'70' for 'solar absorptance'.*at most 1"),
        ("Zone,Room;", "Zone,Room,inf;", "a number of a realistic size"),
        ("Zone,Room;", "Zone,Room; Construction;", "an empty Construction"),
        ("Version,25.2", f"Version,{'9' * 5000}", "Version is"),
    ],
    ids=range(6),
)
def test_a_value_that_would_be_misread_is_named(box, old, new, message):
    with pytest.raises(InputError, match=message):
        attached(box("", (old, new)))


def test_a_warning_is_still_a_warning_on_a_worker(box, tmp_path):
    model = attached(box("SurfaceConvectionAlgorithm:Outside,SimpleCombined;", ("25.2", "24.1")))
    ((name, content),) = model.pack().items()
    (tmp_path / name).write_bytes(content)
    unpacked = attached(tmp_path / name)
    assert unpacked.notes == model.notes
    assert len(unpacked.notes) == 2
    assert [note.is_warning for note in unpacked.notes] == [True, False]
