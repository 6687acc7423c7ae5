"""Mistyped and oversized scenario files and settings each get one clear error."""

import random
import re

import pytest

from cosim import InputError, load_scenario, load_study
from cosim.cli.set_arguments import rejoin_settings
from cosim.paths import MODELS
from cosim.scenario import dump, keys, parse_settings
from cosim.scenario.input_warnings import input_warnings
from cosim.scenario.run_periods import periods


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "s.toml").write_text(text, encoding="utf-8")
        study = load_study(tmp_path / "s.toml")
        input_warnings(study), periods(study)
        return study.case(0)[1], study.case(len(study) - 1)[1]

    return read


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[array]\ntilt = 20\nTilt = 30", "array.tilt is given twice, as 20 and 30"),
        ("[options.A]\narray.tilt = 20\n'Array.Tilt' = 30", "given twice"),
        ("[sweep]\narray.tilt = [1]\n'array.tilt' = [2]", "swept twice"),
        ("[array]\ntilt = 20\ntilt = 30", "there twice"),
        ('[array]\nweather = "w.epw"', "above the first"),
        ("[array]\nemittance = 0.9", r"under \[roof\] or \[pcm\]"),
        ("[array]\nroof.coating = 'plain'", r"from \[array\] to \[roof\]"),
        ("[sweep]\nweather = 'w.epw'", r"One value belongs above \[sweep\]"),
        ("[sweep]\narray.gap_m = [0,05, 0,1]", "not a comma"),
        ("[sweep]\narray.gap_m = [0,1, 0,2]", "not a comma"),
        ("[economics]\npv_per_kwp = 1,200", "no thousands mark"),
        ("[array]\ncount = 1.200", "no thousands mark"),
        ("[array]\nlosses_pct = 14 %", "without its unit"),
        ("[array]\ntilt = '30°'", "without its unit"),
        ("[array]\nsnow = False", "small letters"),
        ("[simulation]\nstart = 2024-07-01", 'start = 2024-07-01: .*in quotes.*write "07-01"'),
        ("[simulation]\nstart = 07-01", "in quotes, month first"),
        ('[simulation]\nend = "31-08"', 'write "08-31"'),
        ("[building]\ncooling_setpoint_c = 77", "77 °F.*write 25"),
        ("[pcm]\nthickness_m = 40", r"40 mm.*write 0\.04"),
        ("[roof]\nsolar_reflectance = 85", r"85 %.*write 0\.85"),
        ("[array]\nazimuth = -20", "write 340, or 160"),
        ('weather = "~Documents/w.epw"', "write '~/Documents/w.epw'"),
    ],
)
def test_a_refusal_names_the_fix(read, text, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        read(text)


def test_one_value_in_two_spellings_is_still_read(read):
    assert read("[array]\ntilt = 20\nTilt = 20.0")[0].array.tilt == 20


HUGE = {
    "brackets": "[" * 2000 + "]" * 2000,
    "bare brackets": "[" * 2000 + "x" + "]" * 2000,
    "braces": "{a=" * 2000 + "1" + "}" * 2000,
    "dotted key": "{" + "a." * 100_000 + "a=1}",
    "digits": "9" * 5000,
    "hexadecimal": "0x" + "f" * 5000,
    "text": f"'{'x' * 5000}'",
    "list": str([0] * 30_000),
    "size": f"'{'x' * 2_000_000}'",
}


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_value_is_refused_in_one_line(read, name):
    for attempt in (read, lambda text: load_study(values=parse_settings([text]))):
        with pytest.raises(InputError, match="limit") as refusal:
            attempt(f"array.tilt = {HUGE[name]}")
        assert re.fullmatch(r".{,300}", str(refusal.value))


def test_a_huge_file_is_not_read(tmp_path):
    with (tmp_path / "s.toml").open("wb") as file:
        file.truncate(3_000_000)
    with pytest.raises(InputError, match="limit of 2 MB"):
        load_study(tmp_path / "s.toml")
    with pytest.raises(InputError, match="limit of 20,000"):
        load_study(values={"array.count": range(10**30)})


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("--set a.b=[10, 20] s.toml", ["--set", "a.b=[10, 20]", "s.toml"]),
        ("--set=a={low = 1, high = 2} -j 1", ["--set=a={low = 1, high = 2}", "-j", "1"]),
        ("--set a=1 b=[1, -2]", ["--set", "a=1", "--set", "b=[1, -2]"]),
        ("--set a = 1 s.toml", ["--set", "a = 1", "s.toml"]),
        ("--set title= s.toml", ["--set", "title=", "s.toml"]),
        ("--set a=1 -o b=2", ["--set", "a=1", "-o", "b=2"]),
    ],
)
def test_a_setting_that_the_shell_has_split_is_joined(typed, meant):
    assert rejoin_settings(typed.split()) == meant


def test_a_stray_word_is_not_just_a_missing_file(cli):
    assert "quote the whole setting" in cli("run", "--set", "title=My", "roof").err


VALUES = [
    "0", "-1", "0.14", "18", "1e308", "-1e-320", "nan", "inf", "true", "''", "'x'", "'7'", "'~x'",
    '"\\u0000"', "2024-07-01", "07:00:00", "[]", "[[]]", "[1, 2]", "['a', 1]", "[{}]", "{}",
    "{a = 1}", "{low = 1, high = 2}", "{low = 'a', high = []}", "[{low = 1, high = 2}, 3]",
    "{start = 0, stop = 1e308, step = 1e-308}", "{start = 1, stop = 3, step = 1}", "9" * 99,
]  # fmt: skip
TABLES = ["", "", "[sweep]", "[options.A]", "[optimize]\nmaximize = 'npv'\n[optimize.vary]"]


def scenarios(rng):
    """Yield scenario texts forever: random keys and values, and examples with random typos."""
    names = sorted(keys.fields().keys() - {"array.module", "array.inverter"})  # those are slow
    names += ["price", "sweep", "options", "optimize", "array", "fmu.units", "fmu.units.x"]
    examples = [
        (MODELS / "studies" / n).read_text("utf-8")
        for n in ("pcm-design.toml", "all-measures.toml")
    ]
    while True:
        lines = [f"'{rng.choice(names)}' = {rng.choice(VALUES)}" for _ in range(2)]
        top_level = lines[0] if rng.randint(0, 1) else ""
        yield f"{top_level}\n{rng.choice(TABLES)}\n{lines[1]}"
        letters = list(rng.choice(examples))
        for _ in range(rng.randint(1, 3)):
            letters[rng.randrange(len(letters))] = rng.choice(["", *"[]{}=,.\"'\\\n#-09é"])
        yield "".join(letters)


def test_any_file_is_refused_or_read_as_a_scenario_that_can_be_written(read, tmp_path):
    texts, accepted = scenarios(random.Random(0)), 0
    for _ in range(500):
        try:
            scenario = read(next(texts))[1]
        except InputError as error:
            assert len(str(error)) < 1000
            continue
        accepted += 1
        (tmp_path / "written.toml").write_text(dump(scenario), encoding="utf-8")
        assert load_scenario(tmp_path / "written.toml") == scenario
    assert 50 < accepted < 450
