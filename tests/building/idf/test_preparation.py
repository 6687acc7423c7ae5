"""Prepared models are cached by their content, and can't be changed."""

import pickle

import pytest

from cosim.building.idf.preparation import CouplingOptions, prepare_idf
from cosim.building.idf.roof_constructions import RoofRetrofit
from cosim.building.install import find_install
from cosim.errors import InputError

OPTIONS = CouplingOptions((), ("Room Roof",), None, RoofRetrofit(), True)


def prepare(path):
    return prepare_idf(path, find_install(), OPTIONS)


def test_an_edited_data_file_takes_effect(box, tmp_path):
    path = box("Schedule:File,Use,,use.csv,1,0;")
    for content in (b"1\n" * 8760, b"2\n" * 8760):
        (tmp_path / "use.csv").write_bytes(content)
        assert list(prepare(path).files.values()) == [content]


def test_a_packed_model_that_is_replaced_is_read_again(box, tmp_path):
    for name in ("First", "Second"):
        ((file_name, content),) = prepare(box(f"Schedule:Constant,{name},,1;")).pack().items()
        (tmp_path / file_name).write_bytes(content)
        assert name in prepare(tmp_path / file_name).text


def test_a_cached_model_cannot_be_changed(box):
    prepared = prepare(box())
    settings = pickle.loads(pickle.dumps(prepared.settings))
    assert settings == prepared.settings
    for mapping in (prepared.files, prepared.settings.hosts, settings.meters["heating"]):
        with pytest.raises(TypeError):
            mapping["new"] = 1


def test_an_installation_that_changes_is_inspected_again(tmp_path):
    (tmp_path / "libenergyplusapi.so").touch()
    for version in ("24.2", "25.2"):
        (tmp_path / "Energy+.idd").write_text(f"!IDD_Version {version}.0\n")
        assert find_install(str(tmp_path)).version == version
    (tmp_path / "Energy+.idd").unlink()
    with pytest.raises(InputError):
        find_install(str(tmp_path))
