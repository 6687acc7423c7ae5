"""Which case is the baseline, and which cases are compared with it.

The figures under `released` were worked out apart from this code, on release a0beea3's energies.
"""

import math

import pytest

from cosim import InputError, load_scenario, load_study
from cosim.cli.comparison_text import best_option_sentences, row_notes
from cosim.diagnostics.codes.economics import EconomicsCode
from cosim.economics import ranking
from cosim.economics.comparison_row import comparison_table
from cosim.scenario.case_labels import label

COATINGS = {"roof__coating": ["plain", "sikalastic"]}
WHITE = {"roof.coating": "sikalastic"}


def euros(value):
    return pytest.approx(value, abs=1)  # the figures are rounded


def names(study):
    return [label(study, at, scenario) for at, (_, scenario) in enumerate(study.cases())]


@pytest.mark.parametrize(
    ("key", "values", "baseline"),
    [
        ("roof.coating", ["sikalastic", "Plain", "elastokryl"], "Plain"),
        ("roof.coating", ["sikalastic", "elastokryl"], "elastokryl"),
        ("array.cooling", ["pcm", "none"], "none"),
        ("array.count", [18, 12, 24], 12),
        ("array.dc_ac_ratio", [0.8, 1.5], 1.5),
        ("building.roof_insulation_m", [0.1, 0], 0),
        ("array.tilt", [90, 30, 0], 30),
        ("array.tilt", [40, 20], 20),
        ("array.module", ["fs-6450a", "spr-x21-345"], "spr-x21-345"),
        ("roof.solar_reflectance", [0.82, 0.2, 0.4], 0.4),
        ("pcm.thickness_m", [0.04, 0.02], 0.02),
    ],
)
def test_the_baseline_buys_least_in_any_order(key, values, baseline):
    for order in (values, values[::-1]):
        study = load_study(values={key: order})
        assert {study.swept(study.baseline(at))[key] for at in range(len(study))} == {baseline}


def test_choices_share_one_baseline(compared):
    table = compared(released=True, **COATINGS, array__tilt=[30, 90])
    assert set(table["baseline_option"]) == {"plain, tilt 30"}
    assert table["npv"]["sikalastic, tilt 30"] == euros(-1041)
    assert table["npv"]["sikalastic, tilt 90"] == euros(-8715)
    assert list(table.query("best")["option"]) == ["plain, tilt 30"]


def test_an_array_is_an_option_beside_a_coating(compared):
    table = compared(released=True, **COATINGS, array__count=[0, 18])
    assert table["plant_npv"]["plain, count 18"] == euros(18555)
    assert table.query("best")["array.count"].item() == 18


@pytest.mark.parametrize(
    "swept",
    [
        {"building__length_m": [20, 10]},
        {"simulation__step_minutes": [10, 60]},
        {"economics__electricity_per_kwh": [0.3, 0.1]},
        {"array__losses_pct": [14, 5]},
        {"roof__existing_reflectance": [0.2, 0.4]},
    ],
)
def test_swept_conditions_are_not_options(financials, swept):
    tables = financials(**swept)
    table = tables.comparison
    assert list(table["baseline"]) == list(table["case"])
    assert not table["npv"].any()
    assert not list(best_option_sentences(tables.study, tables.rows))


def test_each_discount_rate_has_its_own_best_option(financials):
    prices = {"economics__coating_per_m2": 10, "economics__discount_rate_pct": [0, 20]}
    tables = financials(released=True, **COATINGS, **prices)
    low, high = best_option_sentences(tables.study, tables.rows)
    assert low.startswith('With discount rate 0 %: against "plain", the best option')
    assert high.startswith('With discount rate 20 %: against "plain", no option has')


def test_the_shortlist_holds_every_best_option(financials):
    prices = {"economics__coating_per_m2": list(range(4, 30, 2)), "array__cooling": ["none", "pcm"]}
    tables = financials(released=True, **COATINGS, **prices)
    table, shown = tables.comparison, comparison_table(ranking.shortlist(tables.rows))
    assert len(shown) < len(table) / 2
    assert shown["npv"].max() == euros(1692)
    assert set(table.query("best and case != baseline")["case"]) <= set(shown["case"])


def test_the_shortlist_of_one_comparison_has_its_baseline(financials):
    table = financials(
        array__count=[12, 18], spray__threshold_c=list(range(30, 56, 2)), array__cooling="spray"
    )
    shown = comparison_table(ranking.shortlist(table.rows))
    assert len(shown) < 14
    assert {*shown["baseline"], table.comparison.query("best")["case"].item()} <= set(shown["case"])


def test_a_missing_npv_comes_with_its_reason(compared, financials):
    coated = compared(failed=[0], **COATINGS).iloc[0]
    assert math.isnan(coated["npv"])
    assert coated["note_codes"] == "baseline_failed" and "plain" in coated["note"]
    assert coated["lcoe"] > 0
    short = financials(simulation__end="12-30", **COATINGS).rows
    (note,) = {note for row in short for note in row.notes}
    assert note.code is EconomicsCode.RUN_SHORTER_THAN_YEAR and note.values["days"] == 364
    assert list(row_notes(short)) == [note]  # once, and without the options' names


def test_options_are_cases_after_the_scenario_itself(tmp_path):
    (tmp_path / "s.toml").write_text(
        """
        array.count = 0
        [options."White coat and PV"]
        "roof.coating" = "sikalastic"
        array.count = 12
        price = 6000
        [options."Στέγη"]
        weather = "w.epw"
        [sweep]
        "economics.discount_rate_pct" = [3, 7]
        """,
        encoding="utf-8",
    )
    study = load_study(tmp_path / "s.toml")
    assert names(study) == [n for n in ("As it stands", "White coat and PV", "Στέγη") for _ in "12"]
    assert [study.baseline(at) for at in range(6)] == [0, 1] * 3
    assert study.case(3)[1].array.count == 12
    assert study.case(4)[1].weather == str(tmp_path / "w.epw")
    assert load_scenario(tmp_path / "s.toml", {"economics.discount_rate_pct": 3}).array.count == 0


def test_with_options_the_baseline_is_the_scenario_though_a_sweep_lacks_it():
    options = {"PCM": {"array.cooling": "pcm"}, "White": WHITE}
    study = load_study(values={"options": options, "roof.coating": ["sikalastic", "elastokryl"]})
    assert names(study) == [
        "As it stands", "sikalastic", "elastokryl", "PCM, sikalastic", "PCM, elastokryl", "White",
    ]  # fmt: skip
    assert {study.baseline(at) for at in range(6)} == {0}
    assert study.case(0)[1].roof.coating == "plain"
    assert study.swept(5) == WHITE


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (WHITE, "each option is a table with a name"),
        ({"A": {"array.tlit": 3}}, "option 'A': unknown key 'array.tlit'"),
        ({"A": {"array.tilt": [10, 20]}}, "Put a list under"),
        ({"A": {"array.tilt": 200}}, "in the case 'A'"),
        ({"A": {"price": -1}}, "price = -1"),
        ({"A": {"life_years": 5}}, "needs price"),
        ({"A": {}, "a ": {}}, "taken"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        list(load_study(values={"options": options}).cases())


@pytest.mark.parametrize(
    ("changes", "key", "code"),
    [
        ({"building.window_fraction": 0.1}, "building.window_fraction", "change_without_price"),
        (WHITE | {"economics.cooling_cop": 5}, "economics.cooling_cop", "change_without_price"),
        ({"building.wall_insulation_m": 0}, "building.wall_insulation_m", "change_without_price"),
        ({"building.length_m": 9, "price": 1}, "building.length_m", "not_the_owners_choice"),
        ({"economics.years": 10}, "economics.years", "not_the_owners_choice"),
        ({"economics.electricity_per_kwh": 0.1}, "electricity_per_kwh", "not_the_owners_choice"),
    ],
)
def test_a_change_without_a_price_has_no_npv(compared, changes, key, code):
    row = compared(options={"A": changes}).loc["A"]
    assert math.isnan(row["npv"]) and not row["best"]
    assert row["note_codes"] == code and key in row["note"]


def test_washing_a_bare_roof_is_no_option(financials):
    tables = financials(**COATINGS, roof__wash_years=[1, 3])
    assert '"sikalastic, wash years 3"' in next(best_option_sentences(tables.study, tables.rows))


def test_labels_distinguish_files_and_service_lives():
    study = load_study(values={"weather": ["a/w.epw", "b/w.epw"], "roof.life_years": [9]})
    assert names(study) == ["a/w.epw, roof life years 9", "b/w.epw, roof life years 9"]
