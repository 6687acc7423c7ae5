"""Which prices a case's money rests on, and which of them no one has given."""

from cosim.report.advice import Story
from cosim.report.cases import ReportCase

# Each item in words, the key of its own price, and its keys in [economics], the price first.
_INSULATION = "insulation_per_m3 insulation_per_m2 insulation_life_years insulation_kg_co2_m3"
_EQUIPMENT = "equipment_life_years"
_ITEMS = {
    "coating": (
        "the coating",
        "roof.price_per_m2",
        "coating_per_m2 coating_life_years coating_kg_co2_m2",
    ),
    "roof_insulation": ("insulation", "", _INSULATION),
    "wall_insulation": ("insulation", "", _INSULATION),
    "modules": ("PV", "module.price_per_kwp", "pv_per_kwp pv_life_years pv_kg_co2_kwp"),
    "inverter": ("PV", "module.price_per_kwp", "pv_per_kwp inverter_share_pct inverter_life_years"),
    "optimisers": ("optimisers", "", "optimiser_per_module"),
    "pcm": ("PCM", "pcm.price_per_kg", "pcm_per_kg pcm_life_years pcm_kg_co2_kg"),
    "container": ("PCM containers", "", f"container_per_m2 {_EQUIPMENT} container_kg_co2_m2"),
    "fins": ("fins", "", "fins_per_kg fins_kg_co2_kg"),
    "spray": ("the spray", "", f"spray_per_m2 water_per_m3 {_EQUIPMENT} spray_kg_co2_m2"),
    "rain_tank": ("the rain tank", "", "rain_tank_per_m3 rain_tank_kg_co2_m3"),
    "collectors": (
        "PVT",
        "pvt.price_per_m2",
        f"pvt_per_m2 {_EQUIPMENT} pvt_kg_co2_m2 hot_water_fuel heat_per_kwh",
    ),
}


def assumed_prices(story: Story, case: ReportCase) -> list[str]:
    """What the case buys or saves at a price that no one has given."""
    study, scenario = story.study, case.scenario
    given = {*study.values, *study.sweep, *study.changes(case.position)}
    items = [] if _is_quoted(story, case) else _bought(story, [case])
    found = [
        name
        for name, own, usual in (_ITEMS[item] for item in items if item in _ITEMS)
        if not given & {own, f"economics.{usual.split()[0]}"}
    ]
    if not (
        "economics.electricity_per_kwh" in given
        or scenario.price_file.path
        or scenario.tariff.periods
    ):
        found.append("electricity")
    return list(dict.fromkeys(found))


def keys_of_items(story: Story, cases: list[ReportCase]) -> list[str]:
    """The prices, lives and carbon of what these cases buy. A quote takes the place of a price."""
    listed = _bought(story, [case for case in cases if not _is_quoted(story, case)])
    return [
        f"economics.{name}"
        for item in _bought(story, cases)
        if item in _ITEMS
        for name in _ITEMS[item][2].split()[item not in listed :]
    ]


def _is_quoted(story: Story, case: ReportCase) -> bool:
    option = story.study.options.get(story.study.option(case.position))
    return option is not None and option.price is not None


def keys_of_plant(case: ReportCase) -> list[str]:
    """The keys that turn the building's loads into what it buys."""
    e, metered, names = case.scenario.economics, case.summary.has_hvac_meters, []
    if (case.summary.district_cooling_kwh if metered else case.summary.cooling_kwh) > 0:
        names.append("cooling_cop")
    if (case.summary.district_heating_kwh if metered else case.summary.heating_kwh) > 0:
        plants = {"electricity": ["heating_cop"], "district_heating": ["heat_per_kwh"]}
        names += ["heating_fuel", *plants.get(e.heating_fuel, ["boiler_efficiency"])]
    if case.comparison.yearly_fuel_bill > 0 and not e.fuel_per_kwh:
        names.append("heat_per_kwh")
    return [f"economics.{name}" for name in names]


def _bought(story: Story, cases: list[ReportCase]) -> list[str]:
    """A case that stands alone is appraised as a plant, and so buys its whole array."""
    in_order = sorted(cases, key=lambda case: case.position)
    items = [purchase.item for case in in_order for purchase in case.purchases]
    if cases and not story.main.rivals:
        scenario = cases[0].scenario
        items += ["modules", "inverter"] * bool(cases[0].summary.rating_kw)
        items += ["coating"] * (not scenario.roof.is_bare)
        items += {"pcm": ["pcm", "container"], "spray": ["spray"], "pvt": ["collectors"]}.get(
            scenario.array.cooling, []
        )
    return list(dict.fromkeys(items))
