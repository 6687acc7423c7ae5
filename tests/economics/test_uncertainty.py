"""Monte Carlo uncertainty, against full calculations with fixed values and known distributions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from cosim import InputError, load_scenario
from cosim.catalog.uncertain import Distribution
from cosim.cli.comparison_text import best_option_sentences
from cosim.economics.comparison_row import ComparisonFigures
from cosim.economics.monte_carlo import latin_hypercube, triangular_quantiles
from cosim.economics.ranking import with_best_marked
from cosim.scenario import keys

DEFAULTS = {key: f.default for key, f in keys.fields().items() if hasattr(f.default, "low")}
CERTAIN = {key: float(value) for key, value in DEFAULTS.items()} | {"odds.weather_spread_pct": 0}
COATING = {"options": {"it": {"roof.coating": "sikalastic"}}}
PV = {"array.count": 0, "options": {"it": {"array.count": 18}}}


def between(low, likely, high):
    return {"low": low, "likely": likely, "high": high}


def peak(price):
    return [{"per_kwh": price, "hours": "14-20"}]


def work(price):
    return [{"price_per_m2": price, "year": 4, "life_years": 15, "avoided_by": "coating"}]


def quote(price):
    return {"it": {"roof.coating": "sikalastic", "building.window_fraction": 0.15, "price": price}}


STUDIES = {
    "a washed coating, gas heating": COATING
    | {
        "roof.wash_years": 3,
        "economics.heating_fuel": "natural_gas",
        "economics.export_per_kwh": between(0, 0, 0.1),
        "economics.inflation_pct": between(1, 2, 4),
        "tariff.demand_per_kw": between(2, 5, 20),
    },
    "an array, net metering": PV
    | {
        "tariff.metering": "net-metering",
        "tariff.periods": peak(0.3),
        "economics.export_per_kwh": between(0.02, 0.05, 0.1),
        "economics.electricity_inflation_pct": between(0, 3, 5),
    },
    "an array, flat": PV | {"economics.degradation_pct": between(0.2, 0.6, 1.5)},
    "PVT for a heater": {
        "options": {"it": {"array.cooling": "pvt"}},
        "pvt.draw_l_day": 600,
        "economics.hot_water_fuel": "electricity",
        "economics.export_per_kwh": 0.05,
    },
    "insulation": {"options": {"it": {"building.roof_insulation_m": 0.1}}},
}


@pytest.mark.parametrize("name", STUDIES)
def test_each_end_of_a_range_gives_the_npv_of_that_value(financials, name):
    values = STUDIES[name]
    rows = financials(**values).sensitivity(["case-1"])
    rows = rows[~rows["key"].str.startswith("odds.")]
    assert len(rows) >= 4
    assert (rows["npv_at_high"] - rows["npv_at_low"]).abs().is_monotonic_decreasing
    for row in rows.itertuples():
        for value, npv in ((row.low, row.npv_at_low), (row.flips_at, 0)):
            if value != value:
                continue
            row_at_value = financials(**values | {row.key: value}).comparison.iloc[1]
            # A sampled life moves replacements, but not the soiling of the coating.
            # The yield of new modules has one value per kWh, which is exact on a flat tariff.
            is_life = row.key.endswith("coating_life_years") or (
                row.key.endswith("pv_life_years") and "flat" not in name
            )
            between_points = value == row.flips_at and "_per_" not in row.key
            share = 0.05 if is_life else 0.005 if between_points else 1e-9
            assert row_at_value["npv"] == pytest.approx(
                npv, abs=share * row_at_value["extra_investment"]
            ), row


@pytest.mark.parametrize(
    "values",
    [
        lambda price: COATING | {"economics.coating_per_m2": price},
        lambda price: COATING | {"roof.price_per_m2": price},
        lambda price: COATING | {"economics.needed_work": work(price)},
        lambda price: PV | {"tariff.periods": peak(price)},
        lambda price: {"options": quote(price)},
    ],
)
def test_one_range_gives_the_p10_and_p90_of_its_triangular_distribution(financials, values):
    def row(price):
        return financials(**CERTAIN | values(price)).comparison.iloc[1]

    ranged, triangle = row(between(1, 3, 11)), stats.triang(0.2, loc=1, scale=10)
    assert ranged["npv"] == pytest.approx(row(3)["npv"])
    ends = [row(price)["npv"] for price in triangle.ppf([0.1, 0.9])]
    # 1,000 strata place a quantile within a thousandth of the probability.
    expected = pytest.approx(sorted(ends), abs=0.003 * np.ptp(ends))
    assert [ranged["npv_p10"], ranged["npv_p90"]] == expected


def test_each_tariff_period_has_its_own_swing_and_break_even(financials):
    def tables(night, day):
        periods = [{"per_kwh": night, "hours": "0-8"}, {"per_kwh": day, "hours": "8-20"}]
        return financials(**CERTAIN | PV | {"tariff.periods": periods})

    rows = tables(between(0.04, 0.05, 0.06), between(0.1, 0.3, 0.5)).sensitivity(["case-1"])
    assert rows["likely"].tolist() == [0.3, 0.05]
    assert tables(0.05, rows["flips_at"][0]).comparison["npv"][1] == pytest.approx(0, abs=1e-6)


def test_an_option_can_not_make_the_price_of_electricity_certain(financials):
    option = {"roof.coating": "sikalastic", "economics.electricity_per_kwh": 0.18}
    assert "not_the_owners_choice" in financials(options={"it": option}).comparison["note_codes"][1]


def test_the_ranking_and_the_column_best_agree_despite_rounding_errors(financials):
    tables = financials(**PV | {"options": {name: {"array.count": 18} for name in "ab"}})
    base, a, b = tables.rows
    b = replace(b, figures=b.figures | ComparisonFigures(npv=b.figures.npv + 1e-10))
    rows = with_best_marked([base, a, b])
    assert [row.best for row in rows] == [False, True, False]
    assert 'best option is "a"' in next(best_option_sentences(tables.study, rows))


def test_the_probability_of_a_positive_npv_is_that_of_a_price_below_break_even(financials):
    values = CERTAIN | COATING | {"economics.coating_per_m2": {"low": 1, "high": 9}}
    tables = financials(**values)
    row, (break_even,) = tables.comparison.iloc[1], tables.sensitivity(["case-1"])["flips_at"]
    assert break_even == pytest.approx(row["break_even_per_m2"])
    assert row["pays_pct"] == pytest.approx(100 * stats.triang(0.5, 1, 8).cdf(break_even), abs=0.1)
    assert 5 < row["pays_pct"] < 95


def test_with_nothing_uncertain_p10_and_p90_equal_the_npv(financials):
    table = financials(**CERTAIN | STUDIES["PVT for a heater"]).comparison
    assert table["npv_p10"].tolist() == pytest.approx(table["npv"].tolist())
    assert table["npv_p90"].tolist() == pytest.approx(table["npv"].tolist())
    assert np.isnan(table["pays_pct"][0]) and table["pays_pct"][1] == 0


def test_weather_variability_averages_out_and_model_error_does_not(financials):
    tables = financials(**CERTAIN | PV | {"odds.weather_spread_pct": 10, "odds.draws": 20_000})
    flows, row = tables.cash_flows, tables.comparison.iloc[1]
    energy = (flows["electricity"] + flows["exports"] + flows["fuel"]) * (1.02 / 1.05) ** flows[
        "year"
    ]
    deviation = 0.1 * np.sqrt((energy**2).sum())
    assert row["npv_p90"] - row["npv_p10"] == pytest.approx(2 * 1.2816 * deviation, rel=0.03)

    errors = {f"odds.{name}_error_pct": between(-10, 0, 10) for name in ("yield", "saving", "fuel")}
    rows = financials(**CERTAIN | PV | errors).sensitivity(["case-1"]).set_index("key")
    gained = rows["npv_at_high"] - row["npv"]
    assert gained.sum() == pytest.approx(0.1 * energy.sum())
    kwh = row["ac_gain_kwh"] * 0.994 ** np.arange(25)
    of_array = (0.18 * kwh * (1.02 / 1.05) ** np.arange(1, 26)).sum()
    assert gained["odds.yield_error_pct"] == pytest.approx(0.1 * of_array, rel=1e-5)


def test_the_error_of_a_cooling_measure_scales_only_its_gain(financials):
    values = CERTAIN | {
        "array.cooling": ["none", "pcm"],
        "odds.cooling_error_pct": between(0, 0, 100),
    }
    tables = financials(**values)
    row, (moved,) = tables.comparison.iloc[1], tables.sensitivity(["case-1"])["npv_at_high"]
    kwh = row["ac_gain_kwh"] * row["dc_gain_from_cooling_pct"] / row["ac_gain_pct"]
    worth = (0.18 * kwh * 0.994 ** np.arange(25) * (1.02 / 1.05) ** np.arange(1, 26)).sum()
    assert moved - row["npv"] == pytest.approx(worth, rel=0.01)


def test_all_options_share_their_samples_whatever_else_is_in_the_study(financials):
    def statistics(options, **more):
        table = financials(options=options, **more).comparison.set_index("option")
        return table[["npv_p10", "npv_p90", "pays_pct"]]

    coating = COATING["options"]["it"]
    alone, among = (
        statistics({"a": coating}),
        statistics({"c": {"array.count": 0}, "b": coating, "a": coating}),
    )
    assert among.loc["a"].tolist() == among.loc["b"].tolist() == alone.loc["a"].tolist()
    other = statistics({"a": coating}, odds__seed=1).loc["a", "npv_p10"]
    assert 0 < abs(other / alone.loc["a", "npv_p10"] - 1) < 0.05


def test_two_keys_are_sampled_independently():
    scenario, samples = load_scenario(), latin_hypercube(1000, 0)
    e = scenario.economics
    assert (
        abs(np.corrcoef(samples.values(e.pv_per_kwp), samples.values(e.coating_per_m2))[0, 1]) < 0.1
    )


@pytest.mark.parametrize("likely", [2, 3, 7])
def test_the_triangular_quantiles_match_scipy(likely):
    shares = np.linspace(0.001, 0.999, 50)
    expected = stats.triang((likely - 2) / 5, loc=2, scale=5).ppf(shares)
    assert triangular_quantiles(shares, Distribution("", 2, likely, 7)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("array.tilt", {"low": 1, "high": 4}, "only a price, a life or a rate"),
        ("economics.pv_per_kwp", {"low": 900}, "a range is written"),
        ("economics.pv_per_kwp", {"low": 900, "high": 800}, "order of size"),
        ("economics.pv_per_kwp", between(900, 2000, 1500), "order of size"),
        ("economics.coating_life_years", {"low": 0, "high": 8}, "greater than or equal to 1"),
    ],
)
def test_a_bad_range_is_refused(key, value, message):
    with pytest.raises(InputError, match=f"{key}.*{message}"):
        load_scenario(values={key: value})
