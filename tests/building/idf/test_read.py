"""Plain IDFs: their checks, preprocessors and data files, and the cache."""

import os
import re
from dataclasses import replace

import pytest

from cosim.building.idf import preprocessors
from cosim.building.idf.objects import parse_idf_objects
from cosim.building.idf.read import read_model_bundle
from cosim.building.install import find_install
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError

FLOOR = (
    "BuildingSurface:Detailed, Slab, Floor, Mass, Room, , {}, NoSun, NoWind, , , 0, 0, 0;\n"
    "GroundHeatTransfer:Control, Ground, No, Yes;\n"
)
RESULT = "SurfaceProperty:OtherSideCoefficients, surfPropOthSdCoefSlabAverage, 0, 18, 1;"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "το έργο" / "run").mkdir(parents=True)
    return tmp_path / "το έργο" / "run"


@pytest.fixture
def read(folder):
    def read(text, install=None, encoding="utf-8"):
        (folder / "model.idf").write_text(f"Version, 25.2;\n{text}", encoding=encoding)
        return read_model_bundle(folder / "model.idf", install or find_install())

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1253"])
def test_classes_are_spelt_as_in_the_schema(read, encoding):
    bundle = read("ZONE, ! a; comment\n Γραφείο;\ntimestep, 4,,,;", encoding=encoding)
    assert bundle.text == "Version,25.2;\nZone,Γραφείο;\nTimestep,4;\n"
    assert bundle.notes == bundle.files == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ElectricEquipmnt, A;", "Did you mean 'ElectricEquipment'"),
        ("Timestep, 4\nZone, A;", "Timestep .* more fields than EnergyPlus allows"),
        ("Zone, A", "cut short"),
        ("Schedule:File, A, , gone.csv, 1, 0;", "'gone.csv', which isn't there"),
        (
            "Output:PreprocessorMessage, Slab, Fatal, Too deep,for me.;",
            "Slab says: Too deep for me",
        ),
        ("Parametric:SetValueForRun, $a, 1, 2;", "ParametricPreprocessor"),
        ("Zone, A; HVACTemplate:Zone:VAV, A, Gone;", "can't be expanded.*air handler"),
        (
            FLOOR.format("GroundSlabPreprocessorCore,") + RESULT,
            "'Slab'.*Slab prep.*EP-Launch.*Kiva",
        ),
        (FLOOR.format("GroundBasementPreprocessorAverageFloor,"), "Basement preprocessor"),
        (FLOOR.format("OtherSideCoefficients, surfPropOthSdCoefSlabAverage"), "Slab preprocessor"),
    ],
)
def test_a_refusal_starts_with_the_path_and_gives_the_cause(read, folder, text, message):
    with pytest.raises(InputError, match=f"^{re.escape(str(folder / 'model.idf'))}: .*{message}"):
        read(text)


def test_an_old_model_is_converted_before_it_is_checked(folder):
    text = "Version, 9.0; BuildingSurface:Detailed, A, Roof, Deck, Room, Outdoors;"
    (folder / "old.idf").write_text(text, encoding="utf-8")
    bundle = read_model_bundle(folder / "old.idf", find_install())
    assert "A,Roof,Deck,Room,,Outdoors" in bundle.text
    assert bundle.notes[0].values["source"] == "9.0"


def test_templates_are_expanded_despite_omitted_fields_and_a_warning(read):
    bundle = read(
        "Zone, Γραφείο; HVACTemplate:Zone:PTAC, Γραφείο;"
        "Output:PreprocessorMessage, Maker, Warning, Mind this error;"
    )
    class_names = {fields[0] for fields in parse_idf_objects(bundle.text)}
    assert "ZoneHVAC:PackagedTerminalAirConditioner" in class_names
    assert "HVACTemplate:Zone:PTAC" not in class_names
    assert "Γραφείο PTAC" in bundle.text


def test_a_missing_program_is_named(read, tmp_path):
    bare = replace(find_install(), folder=tmp_path)
    bare.idd.touch()
    with pytest.raises(InputError, match="needs ExpandObjects, which can't be started"):
        read("HVACTemplate:Thermostat, A, , 20, , 25;", bare)


def test_a_preprocessor_is_stopped_after_a_timeout(read, monkeypatch):
    monkeypatch.setattr(preprocessors, "TIMEOUT_S", 0)
    with pytest.raises(InputError, match="did not end"):
        read("HVACTemplate:Thermostat, Slow, , 20, , 25;")


@pytest.mark.parametrize(
    ("text", "boundary", "has_results"),
    [
        (FLOOR.format("Ground,"), "Ground,", False),
        (
            FLOOR.format("GroundSlabPreprocessorAverage,") + RESULT,
            "OtherSideCoefficients,surfPropOthSdCoefSlabAverage",
            True,
        ),
    ],
)
def test_ground_objects_that_are_not_needed_are_left_out(read, text, boundary, has_results):
    bundle = read(text)
    assert f",Room,,{boundary},NoSun," in bundle.text
    assert "GroundHeatTransfer" not in bundle.text
    (note,) = bundle.notes
    assert note.code is ConversionCode.GROUND_HEAT_TRANSFER_REMOVED
    assert note.values["has_results"] == has_results


@pytest.mark.parametrize(
    ("written", "where"),
    [
        (r"data\use.csv", "data/use.csv"),
        (r"DATA\Use.CSV", "data/use.csv"),
        (r'"C:\Users\me\use.csv"', "use.csv"),
        ("/home/me/model/data/use.csv", "data/use.csv"),
        ("use.csv", "files/use.csv"),
        ("use.csv", "../files/use.csv"),
        ("use.csv", "../generated_files/use.csv"),
    ],
)
def test_a_file_from_another_machine_is_found(read, folder, written, where):
    (folder / where).parent.mkdir(exist_ok=True)
    (folder / where).write_bytes(b"1\n")
    bundle = read(f"Schedule:File, A, , {written}, 1, 0;")
    ((name, content),) = bundle.files
    assert re.fullmatch(r"file-\w{12}\.csv", name)
    assert content == b"1\n"
    assert f"A,,{name},1,0;" in bundle.text


@pytest.mark.parametrize(
    "text",
    [
        "Schedule:File:Shading, Window5DataFile.dat;",
        "Construction:WindowDataFile, A;",
        "Table:Lookup, A, B, , , , , , Window5DataFile.dat, 1, 1;",
        "Table:IndependentVariable, A, , , , , , , Window5DataFile.dat, 1, 1;",
        "Chiller:Electric:ASHRAE205, A, Window5DataFile.dat;",
        "Coil:DX:ASHRAE205:Performance, A, Window5DataFile.dat;",
    ],
)
def test_every_class_that_names_a_file_gets_it(read, folder, text):
    (folder / "Window5DataFile.dat").write_text("1\n", encoding="utf-16")
    bundle = read(text)
    ((name, content),) = bundle.files
    assert name in bundle.text
    assert content == b"1\n"


def test_plugins_and_external_interfaces_are_untouched(read):
    text = (
        "PythonPlugin:Instance,A,No,gone,B;\nExternalInterface:FunctionalMockupUnitImport,a.fmu;\n"
    )
    assert read(text).text.endswith(text)


def test_an_edit_is_seen_though_size_and_time_are_the_same(read, folder):
    text, schedule = "Schedule:File, A, , use.csv, 1, 0;", folder / "use.csv"
    schedule.write_bytes(b"1\n")
    first, stamp = read(text), schedule.stat()
    assert read(text) is first
    assert read(text.replace("A", "B")).text != first.text
    schedule.write_bytes(b"2\n")
    os.utime(schedule, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert read(text).files[0][1] == b"2\n"
