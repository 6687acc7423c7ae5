"""Models with EPMacro commands, whose includes may be anywhere and in any encoding."""

import pytest

from cosim.building.idf.read import read_model_bundle
from cosim.building.install import find_install
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError


@pytest.fixture
def read(tmp_path):
    folder = tmp_path / "το έργο μου"

    def read(text, files=None, name="model.imf", encoding="utf-8"):
        for file, content in {name: text, **(files or {})}.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(content, encoding=encoding)
        return read_model_bundle(folder / name, find_install())

    return read


@pytest.mark.parametrize("name", ["model.imf", "model.idf"])
def test_definitions_conditions_and_arithmetic_are_expanded(read, name):
    text = """
        ######
        ##! Three steps, doubled
        ##set1 steps[] 3
        ##def room[name]
        Zone, name;  ! at [m]
        ##enddef
        ##if #[steps[] EQ 3]
        room[Γραφείο]
        ##else
        ##include absent.imf
        ##endif
        Timestep, #eval[steps[] * 2];"""
    assert read(text, name=name).text == "Zone,Γραφείο;\nTimestep,6;\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1253"])
@pytest.mark.parametrize(
    "lines",
    [
        r"##include κοινά μέρη\zones.imf ! the zones",
        r'##INCLUDE "ΚΟΙΝΆ ΜΈΡΗ/Zones.IMF"',
        r"##includesilent C:\Users\me\κοινά μέρη\zones.imf",
        "##fileprefix D:\\κοινά μέρη\\\n##include zones.imf",
        "##fileprefix κοινά μέρη\n##include zones.imf",
    ],
)
def test_includes_are_found(read, lines, encoding):
    files = {"κοινά μέρη/zones.imf": "##include last.imf", "κοινά μέρη/last.imf": "Zone, Γραφείο;"}
    assert read(lines, files, encoding=encoding).text == "Zone,Γραφείο;\n"


@pytest.mark.parametrize(("flag", "zone"), [(1, "Hot"), (0, "Cold")])
def test_a_prefix_may_depend_on_a_condition(read, flag, zone):
    text = f"##if {flag}\n##fileprefix hot/\n##else\n##fileprefix cold/\n##endif\n##include a.imf"
    files = {"hot/a.imf": "Zone, Hot;", "cold/a.imf": "Zone, Cold;"}
    assert read(text, files).text == f"Zone,{zone};\n"


def test_long_lines_lose_nothing(read):
    day = "Schedule:Day:List,A,,No,1," + ",".join(["0.25"] * 1440) + ";\n"
    assert read(f"!{'-' * 2000}\n{day}Zone,Last;").text == f"{day}Zone,Last;\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("##include gone.imf", "includes 'gone.imf', which isn't there"),
        ("##include binary.imf", "includes 'binary.imf'.*not a text file"),
        ("##include model.imf", "including itself"),
        ("Zone, gone[];", "undefined macro name referenced' at 'gone.*line 2"),
        ("Timestep, #eval[1 / 0];", "divisor is zero"),
        ("##inlcude binary.imf", "unrecognizible macro command"),
        ("##def open[]\nZone, B;", "Close each"),
        ("##if 0\nZone, B;", "Close each"),
        ("##def loop[]\nloop[]\n##enddef\nloop[]", "EPMacro"),
        (f"Zone, {'x' * 600};", "line 2 is too long"),
    ],
)
def test_a_macro_error_is_reported(read, text, message):
    with pytest.raises(InputError, match=rf"model\.imf: .*{message}"):
        read(f"Zone, A;\n{text}", {"binary.imf": "\x01\x02"})


def test_hash_lines_in_a_plain_idf_are_comments(read):
    bundle = read("#####\n## Rooms, all\nZone,\n## A\n, 0;\n!##include no\n##", name="model.idf")
    assert bundle.text == "Zone,## A,0;\n"
    assert bundle.notes[0].code is ConversionCode.HASH_LINES_READ_AS_COMMENTS
    assert bundle.notes[0].values["line"] == "## Rooms, all"


def test_a_misspelt_command_is_not_taken_for_a_comment(read):
    with pytest.raises(InputError, match="Did you mean '##include'"):
        read("Zone, A;\n##inlcude walls.idf", name="model.idf")


def test_an_edited_include_is_seen(read):
    first = read("##include a.imf", {"a.imf": "Zone, A;"})
    assert read("##include a.imf") is first
    assert read("##include a.imf", {"a.imf": "Zone, B;"}).text == "Zone,B;\n"
