"""No wheel has the Transition programs, so a script stands in for them."""

import os
import sys

import pytest

from cosim.building.idf.convert import convert_to_engine_version, transition_programs
from cosim.building.idf.objects import parse_idf_objects
from cosim.building.install import EnergyPlusInstall
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in is a script")

STAND_IN = """#!{python}
import pathlib, sys, time
for name in {needs}:
    assert pathlib.Path(name).is_file()
(pathlib.Path(sys.argv[0]).parent / "Transition.audit").touch()
text = pathlib.Path(sys.argv[1]).read_text(encoding="utf-8").replace("{old}", "{new}")
{action}
pathlib.Path(sys.argv[1] + "new").write_text(text, encoding="utf-8")
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.setattr(transition_programs, "INSTALL_LOCATIONS", [(tmp_path, "EnergyPlus-*")])
    return EnergyPlusInstall(tmp_path / "engine", tmp_path / "engine" / "library", "25.2")


def add_program(folder, old, new, action=""):
    updater = folder / "PreProcess" / "IDFVersionUpdater"
    updater.mkdir(parents=True, exist_ok=True)
    a, b = (version.replace(".", "-") + "-0" for version in (old, new))
    needs = [f"V{a}-Energy+.idd", f"V{b}-Energy+.idd", f"Report Variables {a} to {b}.csv"]
    for name in needs:
        (updater / name).touch()
    program = updater / f"Transition-V{a}-to-V{b}"
    script = STAND_IN.format(python=sys.executable, needs=needs, old=old, new=new, action=action)
    program.write_text(script, encoding="utf-8")
    program.chmod(0o755)


def test_the_engines_programs_run_in_turn_and_leave_the_install_alone(install):
    for old, new in [("24.2", "25.1"), ("25.1", "25.2"), ("25.2", "26.1")]:
        add_program(install.folder, old, new)
    before = set(install.folder.rglob("*"))
    objects, notes = convert_to_engine_version(
        parse_idf_objects("Version, 24.2; Zone, Σαλόνι;"), install
    )
    assert objects == [["Version", "25.2"], ["Zone", "Σαλόνι"]]
    assert [note.code for note in notes] == [ConversionCode.CONVERTED_BY_TRANSITION_PROGRAMS]
    assert set(install.folder.rglob("*")) == before


def test_another_install_converts_an_old_model_until_our_rules_can(install, tmp_path):
    action = (
        'text = text.replace("ProgramControl,\\nTwo;", '
        '"Output:PreprocessorMessage, Conversion, Warning, Check, the roof;")'
    )
    add_program(tmp_path / "EnergyPlus-8-9-0", "8.8", "8.9", action)
    objects, notes = convert_to_engine_version(
        parse_idf_objects("Version,8.8; Roof,R,C,Z,0; ProgramControl,Two;"), install
    )
    assert objects[:2] == [["Version", "25.2"], ["Roof", "R", "C", "Z", "", "0"]]
    assert {note.code: note.values for note in notes} == {
        ConversionCode.CONVERTED_BY_PROGRAMS_AND_RULES: {
            "source": "8.8",
            "reached": "8.9",
            "target": "25.2",
        },
        ConversionCode.TRANSITION_DROPPED_OBJECTS: {
            "class_name": "ProgramControl",
            "names": ("Two",),
        },
        ConversionCode.TRANSITION_PROGRAM_WARNING: {"message": "Check the roof"},
    }


@pytest.mark.parametrize(
    ("action", "code"),
    [
        ("sys.exit(3)", ConversionCode.TRANSITION_PROGRAM_EXIT_STATUS),
        ("sys.exit(0)", ConversionCode.TRANSITION_PROGRAM_WROTE_NO_MODEL),
        ("text = ''", ConversionCode.TRANSITION_PROGRAM_FAILED),
        ("time.sleep(60)", ConversionCode.TRANSITION_PROGRAM_TIMED_OUT),
    ],
)
def test_our_rules_take_over_from_a_program_that_fails(install, monkeypatch, action, code):
    if code is ConversionCode.TRANSITION_PROGRAM_TIMED_OUT:
        monkeypatch.setattr(transition_programs, "TIMEOUT_S", 0.2)
    add_program(install.folder, "25.1", "25.2", action)
    objects, notes = convert_to_engine_version(parse_idf_objects("Version, 25.1;"), install)
    assert objects == [["Version", "25.2"]]
    assert [note.code for note in notes] == [ConversionCode.CONVERTED_BY_RULES, code]


def test_a_failure_before_8_9_is_refused_with_its_reason(install):
    add_program(install.folder, "8.8", "8.9", "sys.exit(3)")
    with pytest.raises(InputError, match=r"EnergyPlus 8\.8 .* status 3"):
        convert_to_engine_version(parse_idf_objects("Version, 8.8;"), install)


def test_what_the_programs_leave_unrunnable_is_still_repaired(install):
    add_program(install.folder, "25.1", "25.2")
    text = "Version, 25.1; Branch,B,,WaterHeater:Mixed,H,In,Out; WaterHeater:Mixed,H;"
    objects, notes = convert_to_engine_version(parse_idf_objects(text), install)
    assert ["Pipe:Adiabatic", "H", "In", "Out"] in objects
    assert notes[1].code is ConversionCode.UNCONNECTED_WATER_HEATER_REPLACED
