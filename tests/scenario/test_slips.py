"""Values and keys that are legal, but hardly what was meant."""

import re
from pathlib import Path

import pytest

from cosim import InputError, Scenario, catalog, load_study
from cosim.paths import MODELS
from cosim.scenario import Study, dump, keys, parse_settings
from cosim.scenario.case import CATALOG_KEYS
from cosim.scenario.options import Option
from cosim.scenario.reference import commented_scenario
from cosim.scenario.slips import slips

ROOT = Path(__file__).parents[2]
PCM, PVT = 'array.cooling = "pcm"\n', 'array.cooling = "pvt"\n'


@pytest.fixture
def said(tmp_path):
    def said(text, **values):
        (tmp_path / "s.toml").write_text(text, encoding="utf-8")
        study = load_study(tmp_path / "s.toml", values)
        list(study.cases())
        found = list(slips(study))
        assert all(sentence.is_warning for sentence in found)
        return found

    return said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("array.losses_pct = 0.14", r"array\.losses_pct = 0.14 .*fraction.*write 14\."),
        ("array.losses_pct = 86", "86 % to be left, write 14"),
        ("array.soiling_pct = 0.03", "write 3"),
        ("economics.electricity_per_kwh = 18", r"18 cents, write 0\.18"),
        ('economics.electricity_per_kwh = "18"', r"18 cents, write 0\.18"),
        ("economics.export_per_kwh = 730", r"a MWh, write 0\.73"),
        ("economics.discount_rate_pct = 0.05", r"write 5\."),
        ("economics.pv_per_kwp = 1.200", "thousands mark, write 1200"),
        ("economics.coating_per_m2 = 1500", "price of one m²"),
        ("economics.fuel_per_kwh.Natural_Gas = 9", r"Natural_Gas = 9 .*write 0\.09"),
        ("economics.cooling_cop = 12", r"EER.*write 3\.5"),
        ("economics.electricity_kg_co2_kwh = 264", r"264 g, write 0\.264"),
        ("economics.needed_work = [{price = 12.500}]", "write 12500"),
        ("tariff.periods = [{per_kwh = 0.2}, {per_kwh = 11}]", r"periods\.per_kwh = 11 .*cents"),
        ("array.setback_m = 50", r"50 cm, write 0\.5"),
        ("array.tilt = 0.52", "radians, write 30"),
        ("array.dc_ac_ratio = 0.2", "unusually low"),
        (PCM + "pcm.melting_point_c = 80", r"80 °F, write 26\.7"),
        (PVT + "pvt.draw_l_day = 1.500", "write 1500"),
        ("odds.yield_error_pct = { low = -0.03, high = 3 }", "write -3"),
        ("economics.electricity_per_kwh = { low = 0.12, high = 24 }", "24 cents"),
        ('[sweep]\n"array.losses_pct" = [0.1, 0.14, 14]', "in the sweep, like 1 more"),
        ('[options.A]\n"array.clearance_m" = 15', "in the option 'A' .*15 cm"),
        ('[options.A]\n"roof.coating" = "sikalastic"\nprice = 1.400', "price = 1.4 .*write 1400"),
        ('economics = {currency = "GBP", electricity_per_kwh = 28}', "28 cents"),
        ('economics = {currency = "INR", electricity_per_kwh = 8}', "euros: economics.pv_per_kwp"),
        ('simulation = {start = "01-07", end = "03-07"}', "7 January to 7 March.*1 July to 3 July"),
        ('simulation = {start = "10-07", end = "05-08"}', 'write "07-10" and "08-05"'),
        ('array.inverter = "ABB__PVS980_58_1818kVA_I__600V_"', "for an array of 6.21 kWp"),
        ('array = {count = "fill", inverter = "ABB__PVS980_58_1818kVA_I__600V_"}', "about 8"),
        ('array = {count = 80, inverter = "ABB__PVI_3_0_OUTD_S_US__240V_"}', "8 of them"),
        ('[sweep]\n"pcm.material" = ["rt27", "rt31"]', 'no effect: it needs array.cooling = "pcm"'),
        ('[sweep]\n"economics.pcm_per_kg" = [2, 4]', "pcm_per_kg has no effect"),
        ('array = {mounting = "close", tilt = 10, clearance_m = 1}', "clearance_m have no effect"),
        ("array.gap_m = 0.2", 'array.mounting = "close"'),
        ('building = {idf = "a.idf", roof_insulation_m = 0.1}', "the built-in building"),
        ('load_file.unit = "kW"', "load_file.path"),
        ("[options.A]\nspray.threshold_c = 30", "no effect in the option 'A'"),
        ('roof.coating = "elastokryl"\n[sweep]\nroof.coating = ["plain"]', "no case has 'elastok"),
        ("economics.years = 20\n[sweep]\neconomics.years = [20, 30]", "both set and swept"),
        ('[sweep]\nroof.coating = ["plain", "Plain"]', "one value twice"),
        ("[sweep]\narray.tilt = [12,5, 17,3]", r"write \[12\.5, 17\.3\]"),
    ],
)
def test_a_slip_gets_one_warning_with_its_likely_meaning(said, text, words):
    (sentence,) = said(text)
    assert re.search(words, sentence)


@pytest.mark.parametrize(
    "text",
    [
        "array.losses_pct = 0\neconomics = {export_per_kwh = 0, inflation_pct = -1}",
        'economics = {currency = "¥", electricity_per_kwh = 31, pv_per_kwp = 280000}',
        'economics = {currency = "XOF", electricity_per_kwh = 110, pv_per_kwp = 800000}',
        "[sweep]\neconomics.discount_rate_pct = { start = 0, stop = 2, step = 0.1 }",
        "economics.pcm_per_kg = 3",
        'simulation = {start = "06-01", end = "09-01"}',
        'simulation = {start = "10-01", end = "04-01"}',
        'simulation = {start = "01-10", end = "01-11"}',
        "array.tilt = 20\n[sweep]\narray.tilt = [10, 20, 30]",
        'pcm.thickness_m = 0.02\n[sweep]\narray.cooling = ["none", "pcm"]',
        'array = {count = 0, tilt = 10}\n[options.PV]\n"array.count" = "fill"',
        'pcm.emittance = 0.9\n[optimize]\nmaximize = "npv"\nvary.array.cooling = ["pcm", "pvt"]',
        'array.inverter = "ABB__MICRO_0_25_I_OUTD_US_240__240V_"',
        'array.inverter = "ABB__PVI_3_0_OUTD_S_US__240V_"',
        "fmu.parameters.tilt = 0.5\nbuilding.engine = 'fmu'",
        dump(Scenario()),
        re.sub(r"(?m)^# (\w+ = )", r"\1", commented_scenario()),
        *(path.read_text("utf-8") for path in sorted((MODELS / "studies").glob("*.toml"))),
    ],
    ids=lambda text: ascii(text[:30]),
)
def test_a_reasonable_file_gets_none(said, text):
    assert said(text) == []


def test_the_manuals_examples_get_none(said):
    pages = (path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md")))
    found = {}
    for text in (text for page in pages for text in re.findall(r"(?s)```toml\n(.*?)```", page)):
        measure = re.match(r"\[(pcm|spray|pvt)\]", text)  # such a table is shown without its switch
        try:
            found[text] = said(text, **{"array.cooling": measure[1]} if measure else {})
        except InputError:  # it needs a file, or the example before it
            continue
    assert len(found) > 10
    assert {text: sentences for text, sentences in found.items() if sentences} == {}


def test_no_value_of_the_catalog_is_doubted():
    for entry, _, section in CATALOG_KEYS:
        kind = type(getattr(Scenario(), entry))
        for name in catalog.groups(kind):
            values = {f"{section}.{k}": v for k, v in catalog.get(kind, name) if v is not None}
            study = Study({k: v for k, v in values.items() if k in keys.fields()}, {})
            assert not [sentence for sentence in slips(study) if "unusually" in sentence]


def test_a_sweep_beside_the_file_overrides_it_on_purpose(said):
    assert said("array.tilt = 5", **{"array.tilt": [10, 20]}) == []


def test_decimal_commas_in_a_setting_are_named(said):
    (sentence,) = said("", **parse_settings(["array.tilt=[12,5, 17,3]"]))
    assert "[12.5, 17.3]" in sentence


@pytest.mark.parametrize(
    ("switch", "idle"),
    [
        ({"array.mounting": "close"}, {"array.tilt": 5, "array.ground_cover_ratio": 0.2}),
        ({"array.wiring": "optimisers"}, {"array.modules_per_string": 2, "array.gap_m": 0.3}),
        ({"array.cooling": "spray"}, {"spray.tank_m3": 0.1, "spray.catchment_m2": 10}),
        (
            {"array.cooling": "pcm"},
            {"pcm.fin_thickness_m": 0.003, "array.regression": (1, 1, 1, 1)},
        ),
    ],
)
def test_a_key_that_is_said_to_have_no_effect_has_none(days, switch, idle):
    sentences = " ".join(slips(Study(switch | idle, {})))
    assert all(key in sentences for key in idle)
    assert days(**switch, **idle).summary.equals(days(**switch).summary)


def test_a_trial_gets_no_remark_of_its_own():
    options = {"Trial": Option(changes={"array.losses_pct": 0.1, "pcm.thickness_m": 0.02})}
    assert len(list(slips(Study({}, {}, options=options)))) == 2
    assert not list(slips(Study({}, {}, options=options, trials=("Trial",))))


def test_a_large_sweep_builds_few_cases(monkeypatch):
    sweep = {"array.count": range(100), "array.tilt": range(50), "pcm.emittance": [0.3, 0.9]}
    study, built, build = load_study(values=sweep), [], keys.build
    monkeypatch.setattr(keys, "build", lambda values: built.append(values) or build(values))
    assert len(list(slips(study))) == 1
    assert len(built) == 2


def test_the_command_warns_first_and_cuts_no_warning_off(cli, monkeypatch):
    far = [
        f"--set=economics.{key}=0.0001"
        for key in Scenario().economics.model_dump()
        if "_per_m" in key
    ]
    far += [f"--set=odds.{key}=0.01" for key in Scenario().odds.model_dump() if "_pct" in key]
    settings = "--set", "array.azimuth=0", "simulation.start=01-07", "simulation.end=01-08"
    period, *lines = cli("run", "quick.toml", *far, *settings).out.splitlines()
    assert period == "Period: 7 January to 8 January."
    assert len(far) > 12
    assert all(line.startswith("Warning: ") for line in lines[: len(far) + 1])
    assert "away from the equator" in lines[len(far)]
    assert any(line.startswith("Note: ") for line in lines)


def test_warnings_come_before_any_case_runs(cli, monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("cosim.study.local.Workers.run", interrupted)
    monkeypatch.setattr("cosim.study.local.Workers.start", lambda *arguments: None)
    ended = cli("run", "quick.toml", "--set", "array.losses_pct=0.14", "array.azimuth=0")
    assert (ended.status, ended.out.count("Warning: ")) == (130, 2)
