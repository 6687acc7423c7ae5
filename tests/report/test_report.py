"""What the report recommends, and what page one must say."""

import base64
import csv
import io
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from PIL import Image

import cosim
from cosim.cli.comparison import show_comparison
from cosim.cli.optimization import show_optimization
from cosim.diagnostics import Note
from cosim.diagnostics.codes.economics import EconomicsCode
from cosim.diagnostics.codes.study import StudyCode
from cosim.diagnostics.codes.tables import TableCode
from cosim.report import key_labels, write_report
from cosim.report.column_labels import VARIABLE_LABELS
from cosim.report.context import ReportContext
from cosim.report.document import build_report, to_html
from cosim.report.formatting import format_cost, format_number
from cosim.report.sections.roof_figure import roof_figure
from cosim.report.sections.validation import VALIDATION_RESULTS
from cosim.scenario import keys
from cosim.study.results import Results
from cosim.weather import write_epw
from cosim.weather.limits import LIMITS as WEATHER_LIMITS

ROOT = Path(__file__).parents[2]
JULY = {"simulation__start": "07-10", "simulation__end": "07-12", "simulation__lead_in_days": 2}


@pytest.fixture
def first_page(text_of):
    """It also checks what holds for every report: no raw name before the appendix, and no NaN."""

    def words_on_it(results):
        page = to_html(build_report(ReportContext(results))).decode()
        body = text_of(page.partition("<footer>")[0])
        raw = [*(key for key in keys.fields() if "." in key), *results.summary["case"]]
        assert not [n for n in (*raw, *results.joined.filter(like="_"), "sikalastic") if n in body]
        assert not re.search(r"\b(nan|None|inf)\b(?! of| has)", text_of(page))
        assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)', page))
        return text_of(page.partition("<main>")[0])

    return words_on_it


def with_notes(results, notes):
    return Results(results.folder, replace(results._record, notes=tuple(notes)))


def failing(results, *positions):
    """The results as if these cases had failed."""
    cases = list(results._record.cases)
    for at in positions:
        failed = replace(cases[at].new, summary=None, error="It <crashed>.")
        cases[at] = replace(cases[at], new=failed)
    return Results(results.folder, replace(results._record, cases=tuple(cases)))


def test_page_one_has_the_best_option_its_figures_and_what_was_modelled(four, first_page):
    page, best = first_page(four), four.comparison.query("best").iloc[0]
    assert best["option"] == "PV" and "Choose “PV”." in page and "3 priced options" in page
    for expected in (
        "Initial cost €7,450",  # 18 modules of 344.9 W at 1,200 €/kWp
        f"Annual saving €{round(best['yearly_benefit'], -1):,.0f}",
        f"Payback {best['payback_years']:.1f} years",
        f"Net present value €{round(best['npv'], -2):,.0f}",
        "Probability over 99 %",
        "Client Δήμος Χανίων",
        "10 by 10 m",
        "18 modules (SunPower SPR-X21-345), 6.21 kWp, on racks tilted 30°, facing south",
        "A year at Chania (synthetic)",
        "“Windows” has no NPV: the window-to-wall ratio has no price.",
        "The prices of PV and electricity are assumptions",
    ):
        assert expected in page


def test_the_appendix_gives_each_input_in_words_with_its_source(four):
    rows = [
        list(row.cells) for row in build_report(ReportContext(four)).appendix[0].blocks[-1].rows
    ]
    rows = [[cell.replace("\xa0", " ") for cell in row] for row in rows]
    for row in (
        ["Price of exports", "0.07 €/kWh", "User input"],
        ["Price of the array", "1,200 €/kWp (850 to 1,550)", "Assumption"],
        ["Quote", "12,000 €", "User input"],
        ["DC losses", "8.7 %", "PVWatts"],
    ):
        assert row in rows
    assert any(
        row[:2] == ["Sikalastic", "solar reflectance 0.82"] and "Sika " in row[2] for row in rows
    )
    assert not [row for row in rows if "PCM" in row[0]]


def test_it_says_do_nothing_when_nothing_pays_and_gives_the_break_even(run, greek, first_page):
    results = run(greek, economics__coating_per_m2={"low": 2, "high": 28})
    page, coating = first_page(results), results.comparison.iloc[1]
    assert coating["net_electricity_kwh"] > 0 > coating["npv"]
    assert "Recommendation Do nothing" in page
    assert f"at an initial cost of €{coating['break_even_price']:.0f}." in page
    assert f"price of the coating is below {format_number(coating['break_even_per_m2'])}" in page


def test_a_sweep_whose_baseline_is_a_design_keeps_to_it(run, first_page):
    page = first_page(run(array__count=[18, 19], economics__pv_per_kwp=9000))
    assert "Keep “18 modules”: no option does better" in page and "Do nothing" not in page


def test_each_set_of_conditions_has_its_own_answer(run, greek, first_page):
    unused = {"economics__water_per_m3": [1, 2]}
    page = first_page(run(greek, "PV", economics__discount_rate_pct=[3, 5, 30], **unused))
    assert "The best option depends on the discount rate." in page
    assert "“PV” under 4 and “Do nothing” under 2" in page and "With discount rate 5 %" in page
    page = first_page(run(greek, "PV", economics__discount_rate_pct=[3, 5]))
    assert "Choose “PV”. That holds under all 2 sets" in page
    page = first_page(run("PV", economics__fuel_per_kwh__natural_gas=[0.05, 0.1]))
    assert "With price of fuel, natural gas 0.05 €/kWh" in page
    page = first_page(run("PV", economics__electricity_per_kwh=[0.2, 0.3]))
    assert "electricity 0.20 €/kWh" in page and "bought at €0.20 per kWh" in page


def test_options_without_a_price_are_not_recommended(run, first_page):
    assert "No option has a price yet" in first_page(run("Windows"))


def test_one_case_is_described_and_nothing_is_recommended(run, first_page):
    results = run(array__count=18)
    page = first_page(results)
    assert f"The array produces {round(results.summary['ac_kwh'][0], -1):,.0f} kWh per year" in page
    assert "Recommendation" not in page
    assert "The building needs" in first_page(run())
    assert "2 sets of conditions" in first_page(run(array__count=18, economics__years=[20, 25]))


def test_a_short_run_has_no_financial_results(run, first_page):
    results = run(**JULY, array__count=18, array__cooling=["none", "pcm", "spray", "pvt"])
    page = first_page(results)
    assert "A run of 3 days gives no financial results" in page and "€" not in page
    figures = {path.stem for path in write_report(results, save_figures=True)}
    assert figures >= {"answer", "roof", "split", "months", "days", "power", "melt"}


def test_comfort_decides_without_cooling_and_uses_the_aged_coating(run, greek, first_page, capsys):
    results = run(greek, "PV", building__conditioned=False)
    page = first_page(results)
    assert f"For comfort, choose “{greek}”" in page and "Financially, “PV” is best" in page
    cases = json.loads((results.folder / "study.json").read_bytes())["cases"]
    new, aged = (year["summary"]["overheating_hours"] for year in (cases[1], cases[1]["aged"]))
    assert aged > 1.2 * new and f"Overheating {format_number(aged)} h baseline" in page
    assert "Yours may be hotter" in page
    show_comparison(results)
    assert f'For comfort, choose "{greek}"' in capsys.readouterr().out
    search = {"minimize": "overheating_hours", "vary": {"roof.coating": ["plain", "sikalastic"]}}
    page = first_page(run(optimize=search, building__conditioned=False))
    assert f"the overheating from {format_number(new)} hours to {format_number(aged)} hours" in page


@pytest.mark.parametrize(
    "search, expected",
    [
        ({"maximize": "npv"}, ["Choose “19 modules”"]),
        (
            {"maximize": "npv", "limits": {"extra_investment": {"high": 7500}}},
            [
                "Choose “18 modules”",
                "cost at most €7,500",
                "Outside the constraints, “19 modules” does",
            ],
        ),
        ({"maximize": "npv", "limits": {"ac_kwh": {"high": 10}}}, ["Recommendation Do nothing."]),
        ({"maximize": "npv", "limits": {"ac_kwh": {"low": 1e6}}}, ["No design meets"]),
        (
            {"maximize": "ac_kwh", "minimize": "extra_investment"},
            [
                "For the highest PV energy, choose “19 modules”",
                "For the lowest initial cost, do nothing",
            ],
        ),
    ],
)
def test_an_optimization_respects_its_constraints(run, first_page, search, expected):
    results = run(optimize=search | {"cases": 4, "vary": {"array.count": [18, 19]}})
    page = first_page(results)
    assert [text for text in expected if text not in page] == []


def test_a_search_says_when_its_best_does_not_pay(run, first_page):
    search = {"maximize": "ac_kwh", "cases": 4, "vary": {"array.count": [18, 19]}}
    results = run(optimize=search, economics__pv_per_kwp=9000)
    assert "does not pay for itself" in first_page(results)
    assert "search" in {path.stem for path in write_report(results, save_figures=True, xlsx=True)}
    (results.folder / "results.xlsx").unlink()


def test_a_search_with_no_design_that_can_be_judged_has_no_answer(run, first_page, capsys):
    results = run(optimize={"maximize": "npv", "vary": {"array.count": [18, 19]}})
    failed = failing(results, 1, 2)
    assert failed.search.best is None and "Every design failed" in first_page(failed)
    show_optimization(failed)
    assert "Every design failed" in capsys.readouterr().out
    unpriced = {"maximize": "npv", "vary": {"building.window_fraction": [0.1, 0.2]}}
    assert "found no best design" in first_page(run(optimize=unpriced))


def test_the_terminal_shows_a_named_winner_and_no_design_that_changes_nothing(run, capsys):
    search = {"maximize": "npv", "vary": {"array.count": [0, 18]}}
    show_optimization(run(optimize=search, options={"Offer": {"array.count": 18, "price": 1000}}))
    heading, _, base, first, second, blank, *rest = capsys.readouterr().out.splitlines()
    assert "Net present value, €" in heading and not blank
    assert [row.split("  ")[0] for row in (base, first, second)] == [
        "As it stands", "Offer", "18 modules"
    ]  # fmt: skip
    assert 'Choose "Offer".' in rest


def test_a_search_waits_for_the_columns_of_each_measure(run, first_page):
    search = {"maximize": "pcm_kg", "batch": 1, "vary": {"array.cooling": ["pcm", "spray", "none"]}}
    results = run(**JULY, array__count=18, optimize=search)
    assert results.search.trials["array.cooling"][0] != "pcm"
    assert "choose “PCM cooling”" in first_page(results)


def test_a_search_that_finds_nothing_new_ends(run):
    vary = {"array.count": [0, 5000], "array.tilt": {"low": 0, "high": 40}}
    results = run(**JULY, optimize={"maximize": "ac_kwh", "cases": 3, "vary": vary})
    assert results.caveats[1].code is StudyCode.OPTIMIZATION_STOPPED_EARLY
    assert results.caveats[1].values == {"tried": 1, "planned": 3}


@pytest.mark.parametrize("others", [{}, {"PV": {"array.count": 18}}])
def test_unknown_embodied_carbon_is_not_shown_as_zero(run, text_of, others):
    windows = {"building.window_fraction": 0.1, "price": 4000}
    report = build_report(ReportContext(run(options={"Windows": windows} | others)))
    *_, table = next(s.blocks for s in report.sections if s.title == "Carbon balance")
    cells = next(row.cells for row in table.rows if row.cells[0] == "Windows")
    avoided, *rest = (cell for cell in cells[1:] if isinstance(cell, str))
    assert int(avoided.replace(",", "")) > 0 and rest == ["–"] * (3 if others else 0)
    assert "unknown" in table.caption and "Windows" in table.caption and "PV" not in table.caption
    assert "nan" not in text_of(to_html(report).decode()).split()


def test_the_terminal_never_prints_a_probability_of_0_or_100(run, capsys):
    offers = {
        "Cheap": {"array.count": 18, "price": 1000},
        "Dear": {"array.count": 18, "price": 1e5},
    }
    optimize = {"maximize": "npv", "vary": {"array.count": [0, 18]}}
    for show, values in ((show_comparison, {}), (show_optimization, {"optimize": optimize})):
        results = run(options=offers, **values)
        assert list(results.comparison["pays_pct"][1:3]) == [100, 0]
        show(results)
        rows = {line.split()[0]: line for line in capsys.readouterr().out.splitlines() if line}
        assert rows["Cheap"].endswith(" over 99") and rows["Dear"].endswith(" under 1")


def test_failures_are_on_page_one(four, first_page):
    page = first_page(failing(four, 2))
    assert "1 simulation failed" in page and "“PV”" not in page
    assert "The baseline failed" in first_page(failing(four, 0))
    page = first_page(failing(four, *range(5)))
    assert "Every simulation failed" in page and "It <crashed>." in page


def test_page_one_has_every_warning_but_similar_ones_only_once(four, first_page):
    code = EconomicsCode.AGED_REFLECTANCE_ABOVE_NEW
    expected = [Note(code, aged=0.9 + n / 1000, new=0.8) for n in range(40)]
    expected += [Note(EconomicsCode.FUEL_PRICE_MISSING, fuel=fuel) for fuel in ("coal", "fuel_oil")]
    expected += [Note.uncoded(f"Row {n} is odd.", is_warning=True) for n in range(26)]
    page = first_page(with_notes(four, expected))
    assert page.count("aged reflectance of") == 1 and page.count(" is odd.") == 26
    assert "for coal," in page and "for fuel oil," in page


def test_a_failed_case_of_a_sweep_is_named_in_the_appendix(run):
    results = failing(run(array__count=[18, 19]), 1)
    (table,) = build_report(ReportContext(results)).appendix[0].blocks
    assert list(table.rows[0].cells) == ["19 modules", "It <crashed>."]


def test_a_warning_of_another_option_is_on_page_one_only_if_that_may_win(run, greek, text_of):
    def first_page(**prices):
        results = run(greek, "PV", **prices)
        expected = (Note.uncoded("The coating is odd.", is_warning=True),)
        context = ReportContext(with_notes(results, expected))
        coated = context.by_id[results.summary["case"][1]]
        vars(coated)["details"] = replace(coated.details, notes=expected)
        first, _, rest = to_html(build_report(context)).decode().partition("<main>")
        assert expected[0] in rest
        return text_of(first)

    assert "is odd" not in first_page()
    close = {"economics__pv_per_kwp": 2600, "economics__coating_per_m2": {"low": 0, "high": 20}}
    assert f"With “{greek}”, the coating is odd." in first_page(**close)


def test_a_scenario_from_python_keeps_its_assumptions_apart(scenario, tmp_path, monkeypatch):
    def stop(study, folder):
        raise KeyError(study.values)

    monkeypatch.setattr("cosim.api.RunCache", stop)
    with pytest.raises(KeyError) as stopped:
        cosim.run_study(scenario(economics__electricity_per_kwh=0.18), tmp_path)
    values = stopped.value.args[0]
    assert values["economics.electricity_per_kwh"] == 0.18 and "economics.pv_per_kwp" not in values


def test_a_bare_roof_is_drawn_darker_than_a_coated_one(four):
    def middle_of_the_plan(position):
        context = ReportContext(four)
        svg = roof_figure(context, context.by_id[four.summary["case"][position]]).panels[1].svg
        png = base64.b64decode(re.search(r'base64,([^"]+)', svg)[1])
        image = Image.open(io.BytesIO(png)).convert("L")
        return image.getpixel((image.width // 2, image.height // 2))

    assert middle_of_the_plan(0) < 190 < 235 < middle_of_the_plan(1)


def test_a_large_sweep_shows_its_best_and_its_response(run, text_of):
    prices = {"start": 0.1, "stop": 0.3, "step": 0.01}
    results = run(
        "PV", economics__electricity_per_kwh=prices, economics__discount_rate_pct=[3, 5, 7, 9]
    )
    report = build_report(ReportContext(results))
    blocks = [block for section in report.sections for block in section.blocks]
    assert len(results.summary) == 168
    assert max(len(getattr(block, "rows", ())) for block in blocks) <= 60
    assert "response" in [getattr(block, "name", "") for block in blocks]
    assert "That holds under all 84 sets" in text_of(to_html(report).decode())


@pytest.mark.parametrize("folder", ["format-1", "format-1-year"])
def test_folders_of_format_1_get_every_file(folder, tmp_path, first_page):
    old = shutil.copytree(ROOT / "tests/promises/stored" / folder, tmp_path / "old")
    assert all(path.stat().st_size for path in write_report(old, pdf=True, xlsx=True))
    page = first_page(cosim.open_results(old))
    assert ("figures are left out" in (old / "report.html").read_text("utf-8")) == (
        "year" in folder
    )
    assumptions = key_labels.client_text(Note(StudyCode.FORMAT_1_ASSUMPTIONS))
    assert ("Do nothing" in page) == (assumptions in page) == folder.endswith("year")


def test_a_pdf_of_another_study_is_replaced_and_one_of_the_users_is_not(run, greek):
    _, pdf = write_report(run(greek), pdf=True)
    assert pdf in write_report(run("PV")) and pdf not in write_report(run("PV"))
    pdf.write_bytes(b"signed")
    assert pdf not in write_report(run(greek))
    pdf.unlink()


def test_a_users_text_stays_text(study, tmp_path):
    chania, hostile = cosim.load_weather("chania"), "<script>$x^$</script>"
    site = cosim.weather.Site(hostile, *list(vars(chania.site).values())[1:])
    write_epw(cosim.Weather(site, chania.data), tmp_path / "..;=1+1.epw")
    values = {"title": ["=1+1,\n../../x", hostile], "economics__currency": "<b>$"}
    one = study(weather=[tmp_path / "..;=1+1.epw", "chania"], **values, output__report=True)
    results = cosim.run_study(one, tmp_path / "out", jobs=1)
    page = (results.folder / "report.html").read_text(encoding="utf-8")
    assert not re.search("<script>|<b>", page) and "&lt;script&gt;" in page
    with (tmp_path / "out/summary.csv").open(encoding="utf-8", newline="") as file:
        assert [row["title"] for row in csv.DictReader(file)] == ["'=1+1,\n../../x", hostile] * 2
    assert all(re.fullmatch(r"\w[\w.-]*", case) for case in results.summary["case"])
    assert len(list(tmp_path.iterdir())) == 2


def test_a_client_gets_labels_for_keys_and_no_hint():
    note = Note(EconomicsCode.CHANGE_WITHOUT_PRICE, keys=["array.losses_pct", "array.tilt"])
    assert "array.tilt" in note and "price =" in note
    assert key_labels.client_text(note) == "The DC losses and tilt have no price."


def test_every_weather_and_measured_variable_has_a_label():
    assert {*WEATHER_LIMITS, "poa_global", "temp_module", "p_dc"} <= set(VARIABLE_LABELS)
    note = Note(TableCode.COLUMN_UNREADABLE, variable="p_dc", error="")
    assert "DC power" in key_labels.client_text(note)


def test_only_a_product_is_called_a_coating():
    names = [
        key_labels.format_setting("roof.coating", name)
        for name in ("sikalastic", "Plain", "custom")
    ]
    assert names == ["Sikalastic coating", "plain roof", "custom coating"]


def test_a_time_of_use_period_shows_its_price_per_kwh():
    text = key_labels.format_value("tariff.periods", [{"per_kwh": 0.26, "hours": "17-22"}], "€")
    assert "price 0.26\xa0€/kWh" in text


def test_costs_are_rounded_and_every_key_has_a_label():
    sums = [
        format_cost(-2184.3, "€"),
        format_cost(999.6, "$"),
        format_cost(-0.2, "€"),
        format_cost(1234567, "CHF"),
    ]
    assert sums == ["−€2,180", "$1,000", "€0", "1,230,000\xa0CHF"]
    assert not [key for key in keys.fields() if set("_.¤") & set(key_labels.heading(key, "€"))]


# The manual's own figures, where the report gives the ratios that follow from them.
TABULATED = {
    "6 1": "0.94 0.99",
    "4.5 1.8": "4.5 3333 3273",
    "16 1 22 28": "351 296 424 427 965 1177 892 1141",
}


def test_the_readme_and_the_manual_have_the_reports_figures_of_validation():
    def numbers(text):
        return re.findall(r"\d+(?:\.\d+)?", text)

    def has(page, parting, figures):
        parts = (ROOT / page).read_text(encoding="utf-8").split(parting)
        return any(set(numbers(part)) >= set(figures.split()) for part in parts)

    for check in VALIDATION_RESULTS:
        figures = " ".join(numbers(f"{check.reference} {check.result}"))
        assert has("README.md", "\n", figures), check
        assert has("docs/validation.md", "\n## ", TABULATED.get(figures, figures)), check
