"""Every purchase has a price, which doesn't depend on how the scenario describes it."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

COATINGS = {"roof__coating": ["plain", "sikalastic"]}
WHITE = {"roof.coating": "sikalastic"}
MODULES_M2, KWP = 18 * 1.559 * 1.046, 18 * 57.3 * 6.02 / 1000
EVERYTHING = {
    "Coating": WHITE | {"roof.wash_years": 2},
    "Insulation": {"building.roof_insulation_m": 0.1},
    "Modules": {"array.count": 20},
    "Inverter": {"array.dc_ac_ratio": 0.8},
    "Fins": {"array.cooling": "pcm", "pcm.fin_pitch_m": 0.05},
    "Rain": {"array.cooling": "spray", "spray.supply": "both"},
    "PVT": {"array.cooling": "pvt", "pvt.draw_l_day": 300, "pvt.tank_l": 500},
}
# Each price, and the options whose NPV it must change.
PRICES = {
    "coating_per_m2": "Coating", "wash_per_m2": "Coating", "insulation_per_m2": "Insulation",
    "insulation_per_m3": "Insulation", "pv_per_kwp": "Modules Inverter",
    "inverter_per_kw": "Modules Inverter", "pcm_per_kg": "Fins", "container_per_m2": "Fins",
    "fins_per_kg": "Fins", "spray_per_m2": "Rain", "rain_tank_per_m3": "Rain", "pvt_per_m2": "PVT",
    "pvt_tank_per_l": "PVT",
}  # fmt: skip


def euros(value):
    return pytest.approx(value, abs=1)  # the figures are rounded


def test_the_bill_of_materials(financials):
    bought = (
        financials(options=EVERYTHING).purchases.set_index(["option", "item"])["price"].to_dict()
    )
    box_m3 = 0.04 * MODULES_M2
    assert bought == pytest.approx(
        {
            ("Coating", "coating"): 100 * 15,
            ("Insulation", "roof_insulation"): 100 * (20 + 0.1 * 150),
            ("Modules", "modules"): KWP / 9 * 1200 * 0.88,
            ("Modules", "inverter"): KWP / 9 * 1200 * 0.12,
            ("Inverter", "inverter"): KWP * 1200 * 0.12 * (1.1 / 0.8 - 1),
            ("Fins", "pcm"): box_m3 * 0.98 * 820 * 5,
            ("Fins", "container"): MODULES_M2 * 60,
            ("Fins", "fins"): box_m3 * 0.02 * 2700 * 8,
            ("Rain", "spray"): MODULES_M2 * 20,
            ("Rain", "rain_tank"): 10 * 200,
            ("PVT", "collectors"): MODULES_M2 * 450 * 0.7,
            ("PVT", "hot_water_tank"): 500 * 450 * 0.3 / 75,
        }
    )


@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(
    key=st.sampled_from(sorted(PRICES)),
    prices=st.lists(st.integers(0, 3000), min_size=2, max_size=2, unique=True).map(sorted),
    years=st.integers(1, 45),
    rate_pct=st.integers(3, 12),
)
def test_npv_never_rises_with_a_purchase_price(compared, key, prices, years, rate_pct):
    terms = {"economics__years": years, "economics__discount_rate_pct": rate_pct}
    tables = (compared(options=EVERYTHING, **terms, **{f"economics__{key}": p}) for p in prices)
    cheap, expensive = (table["npv"] for table in tables)
    assert (expensive <= cheap + 1e-6).all()
    affected = set(expensive.index[expensive < cheap - 1e-6])
    assert affected == (set() if key == "wash_per_m2" and years < 3 else set(PRICES[key].split()))


@settings(derandomize=True, database=None, deadline=None, max_examples=15)
@given(name=st.sampled_from(sorted(EVERYTHING)), years=st.integers(1, 45), export=st.floats(0, 0.3))
def test_an_option_equal_to_its_baseline_is_worth_nothing(compared, name, years, export):
    terms = {"economics.years": years, "economics.export_per_kwh": export}
    row = compared(**EVERYTHING[name], **terms, options={"Same": EVERYTHING[name]}).loc["Same"]
    assert row["npv"] == row["extra_investment"] == row["avoided_kg_co2"] == 0
    assert not row["best"]


@settings(derandomize=True, database=None, deadline=None, max_examples=10)
@given(data=st.data())
def test_the_order_of_a_sweep_changes_nothing(financials, data):
    sweep = {"roof.coating": ["plain", "sikalastic", "elastokryl"], "array.count": [12, 18]}
    sweep |= {"economics.discount_rate_pct": [3, 7]}
    other = {
        k: data.draw(st.permutations(sweep[k])) for k in data.draw(st.permutations(list(sweep)))
    }
    first, second = (
        financials(**s).comparison.set_index(list(sweep)).sort_index() for s in (sweep, other)
    )
    numbers = first.select_dtypes(["number", "bool"])
    assert numbers.equals(second[list(numbers)])


def test_two_ways_to_describe_a_roof_cost_the_same(compared):
    numbers = {"roof.solar_reflectance": 0.82, "roof.conductivity_w_mk": 0.272}
    options = {
        "Name": WHITE,
        "Custom": numbers | {"roof.coating": "custom"},
        "Numbers": numbers | {"roof.thickness_m": 0.002},
        "Another's": numbers | {"roof.coating": "elastokryl"},
        "Optics": {"roof.solar_reflectance": 0.82},
    }
    table = compared(options=options).iloc[1:]
    assert set(table["extra_investment"]) == {1500}
    assert table["npv"].iloc[:4].nunique() == table["aged_reflectance"].nunique() == 1
    swept = compared(**COATINGS).loc["sikalastic"]
    assert swept["npv"] == table["npv"]["Name"]


def test_a_stated_reflectance_is_a_coating_unless_it_describes_the_existing_roof(compared):
    assert compared(released=True, roof__solar_reflectance=[0.4, 0.82])["npv"].iloc[1] == euros(
        -1086
    )
    for key in ("roof__solar_reflectance", "roof__existing_reflectance"):
        dark = compared(released=True, **{key: 0.2}).iloc[0]
        assert dark["lcoe"] == pytest.approx(0.072, abs=0.0005)
    coatings = compared(roof__existing_reflectance=0.2, roof__solar_reflectance=[0.2, 0.1, 0.8])
    assert list(coatings["extra_investment"]) == [0, 1500, 1500]


def test_the_existing_roof_lies_under_the_coating(compared):
    dark, default = (compared(**COATINGS, roof__existing_reflectance=r) for r in (0.2, 0.4))
    assert dark["lcoe"]["sikalastic"] == default["lcoe"]["sikalastic"]
    assert (
        dark["cooling_saved_kwh"]["sikalastic"] > 1.4 * default["cooling_saved_kwh"]["sikalastic"]
    )
    mistaken = compared(**COATINGS, roof__solar_reflectance=0.2).loc["sikalastic"]
    assert (
        math.isnan(mistaken["npv"]) and mistaken["note_codes"] == "coating_reflectance_overridden"
    )


@pytest.mark.parametrize(("life_years", "npv"), [(12.4, -119), (12.5, -107)])
def test_residual_value_makes_the_npv_continuous_in_the_service_life(compared, life_years, npv):
    terms = {"economics__coating_life_years": life_years, "economics__residual_value": True}
    assert compared(released=True, **COATINGS, **terms)["npv"]["sikalastic"] == euros(npv)


def test_break_even_is_the_outlay_that_gives_an_npv_of_zero(compared):
    more = compared(released=True, array__count=[12, 18]).iloc[1]
    assert (more["extra_investment"], more["break_even_price"]) == (euros(2484), euros(7889))
    insulated = compared(released=True, building__roof_insulation_m=[0, 0.1]).iloc[1]
    assert insulated["break_even_per_m2"] == pytest.approx(31.6, abs=0.05)
    (price,) = {
        round(compared(**COATINGS, economics__coating_per_m2=p).iloc[1]["break_even_per_m2"], 9)
        for p in (0, 99)
    }
    even = compared(**COATINGS, economics__coating_per_m2=price).iloc[1]
    assert (even["npv"], even["irr_pct"]) == pytest.approx((0, 5), abs=1e-5)


def test_a_catalog_entry_has_its_own_price_and_life(compared):
    per_product = compared(**COATINGS, roof__price_per_m2=8, roof__life_years=15)
    general = compared(**COATINGS, economics__coating_per_m2=8, economics__coating_life_years=15)
    assert per_product["npv"].equals(general["npv"])
    assert per_product["extra_investment"]["sikalastic"] == 800
    swap = compared(roof__coating=["sikalastic", "elastokryl"]).loc["sikalastic"]
    assert swap["note_codes"] == "same_price_as_baseline"


def test_a_quote_replaces_the_list_price(compared):
    listed = compared(**COATINGS, economics__coating_per_m2=9, economics__coating_life_years=15)
    quoted = compared(options={"Quote": WHITE | {"price": 900, "life_years": 15}}).loc["Quote"]
    columns = ["extra_investment", "npv", "payback_years", "embodied_kg_co2"]
    assert list(quoted[columns]) == pytest.approx(list(listed.iloc[1][columns]), nan_ok=True)


def test_a_quote_covers_unpriced_work_and_not_the_swept_purchases(financials):
    windows = {"building.window_fraction": 0.1, "price": 5000}
    tables = financials(
        options={"Windows": windows, "Both": windows | WHITE}, array__count=[18, 20]
    )
    bought = tables.purchases.set_index(["option", "item"])["price"]
    assert bought["Windows, count 18"].to_dict() == {"quoted_work": 5000}
    assert bought["Both, count 18"].to_dict() == {"coating": 1500, "quoted_work": 3500}
    assert bought["Windows, count 20"].sum() == pytest.approx(5000 + KWP / 9 * 1200)
    assert tables.comparison["npv"].notna().all()


def test_work_outside_the_catalog_has_unknown_embodied_carbon(financials):
    windows = {"building.window_fraction": 0.1}
    tables = financials(
        options={
            "Quoted": windows | {"price": 5000},
            "Unpriced": windows,
            "With a coating, below its list price": windows | WHITE | {"price": 500},
            "Coating": WHITE | {"price": 5000},
        }
    )
    options = tables.comparison.iloc[1:]
    assert options["avoided_kg_co2"].notna().all()
    for column in ("embodied_kg_co2", "carbon_payback_years"):
        assert list(options[column].isna()) == [True, True, True, False]
    assert options["embodied_kg_co2"].iloc[3] == pytest.approx(3 * 100 * 5)  # three coatings
    assert list(tables.purchases["item"][tables.purchases["kg_co2"].isna()]) == ["quoted_work"]


def test_work_that_the_baseline_needs_anyway_is_credited_only_if_avoided(compared):
    work = {"price_per_m2": 20, "year": 5, "life_years": 15}
    options = {"White": WHITE, "New roof": {"economics.needed_work": []}}
    plain = compared(options=options)
    real = 1.02 / 1.05
    worth = 2000 * (real**5 + real**20 - 10 / 15 * real**25)
    kept = compared(options=options, economics__needed_work=[work])
    assert list(kept["npv"] - plain["npv"]) == pytest.approx([0, 0, worth])
    assert list(kept["life_cycle_cost"] - plain["life_cycle_cost"]) == pytest.approx(
        [worth, worth, 0]
    )
    avoided = compared(options=options, economics__needed_work=[work | {"avoided_by": "coating"}])
    assert list(avoided["npv"] - plain["npv"]) == pytest.approx([0, worth, worth])


def test_pvt_heat_counts_up_to_a_stated_demand(compared):
    cooling = {"released": True, "array__cooling": ["none", "pvt"]}
    stated = compared(**cooling, pvt__draw_l_day=100).iloc[1]
    assert stated["npv"] == euros(-14382)
    unstated = compared(**cooling).iloc[1]
    assert unstated["hot_water_kwh"] > 5 * stated["hot_water_kwh"]
    assert unstated["npv"] < -13000 and unstated["note_codes"] == "heat_without_demand"


def test_a_quote_is_for_what_is_bought_and_what_is_dropped_is_credited(compared):
    swap = {"roof.coating": "elastokryl"}
    fewer = {"roof.coating": "elastokryl", "array.count": 15}
    options = {"Swap": swap, "Dearer": swap | {"price": 1600}, "Fewer": fewer}
    options |= {"Quoted": fewer | {"price": 1500}}
    table = compared(roof__coating="sikalastic", options=options)
    assert table["extra_investment"]["Dearer"] == pytest.approx(100)
    assert table["npv"]["Dearer"] < table["npv"]["Swap"] - 100
    assert table["npv"]["Quoted"] == pytest.approx(table["npv"]["Fewer"])


def test_a_quote_for_cooling_needs_an_array(compared):
    pcm = {"PCM": {"array.cooling": "pcm", "price": 3000}}
    outlay = compared(options=pcm, array__count=[0, 18])["extra_investment"]
    assert outlay["PCM, count 0"] == pytest.approx(-1200 * KWP)
    assert outlay["PCM, count 18"] == pytest.approx(3000)


def test_an_options_prices_are_for_what_it_adds(compared):
    cheap = {"economics.pv_per_kwp": 600, "economics.inverter_life_years": 30}
    table = compared(options={"Prices only": cheap, "More": cheap | {"array.count": 20}})
    assert table["npv"]["Prices only"] == 0
    assert table["extra_investment"]["More"] == pytest.approx(600 * KWP / 9)


@pytest.mark.parametrize("stated", [{"roof__emittance": 0.85}, {"roof__thickness_m": 0.002}])
def test_properties_stated_for_an_uncoated_baseline_are_not_bought(compared, stated):
    table = compared(**COATINGS, **stated, roof__existing_reflectance=0.4)
    assert list(table["extra_investment"]) == [0, 1500]
    assert ("coating_emittance_overridden" in table["note_codes"].iloc[1]) == (
        "roof__emittance" in stated
    )


def test_a_coating_replaces_the_emittance_of_a_metal_roof(compared):
    metal, default = (compared(**COATINGS, roof__existing_emittance=e).iloc[1] for e in (0.25, 0.9))
    assert metal["life_cycle_cost"] == default["life_cycle_cost"]
    assert metal["npv"] > default["npv"] + 1000


def test_dropping_a_coating_is_worth_the_opposite_of_adding_it(compared):
    work = {"economics__needed_work": [{"price_per_m2": 40, "year": 2, "avoided_by": "coating"}]}
    added = compared(**work, options={"A": WHITE})
    dropped = compared(**work, **WHITE, options={"A": {"roof.coating": "plain"}})
    assert dropped["npv"]["A"] == pytest.approx(-added["npv"]["A"])
