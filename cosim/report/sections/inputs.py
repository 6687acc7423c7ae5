"""The inputs that matter, in words and units, each with its source."""

from collections.abc import Iterable, Iterator

from cosim.catalog.ranges import span
from cosim.report import words
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Block, Column, Paragraph, Row, Table
from cosim.report.phrases import capital
from cosim.report.sections.prices import keys_of_items, keys_of_plant
from cosim.report.sections.products import ASSUMED, GIVEN, products
from cosim.scenario import keys
from cosim.scenario.declarations import declaration
from cosim.scenario.roles import has_effect
from cosim.scenario.search import Interval
from cosim.simulation.numeric_row import known

_COLUMNS = [Column("Input", "text"), Column("Value", "text"), Column("Source", "text", 1.25)]
_NO_INPUTS = (
    "economics.currency", "simulation.link", "simulation.fmi_runtime", "building.energyplus_dir",
)  # fmt: skip
# Each heading, with its sections and those of their keys that matter even if they are defaults.
_GROUPS = {
    "Weather and period": {"weather": "", "weather_file": "", "simulation": ""},
    "Building": {
        "building": "engine length_m width_m height_m window_fraction roof_type "
        "roof_insulation_m wall_insulation_m gains_w_m2 electric_gains_pct infiltration_ach "
        "heating_setpoint_c cooling_setpoint_c",
        "fmu": "", "trnsys": "", "roof": "", "scene": "", "published": "",
    },
    "Array": {
        "array": "count mounting tilt azimuth clearance_m gap_m "
        "losses_pct inverter_efficiency dc_ac_ratio",
        "module": "",
    },
    "Cooling of the modules": {
        "pcm": "",
        "spray": "threshold_c flow_l_h_m2 water_temperature_c supply pump_pressure_kpa",
        "pvt": "delivery_c flow_l_h_m2 pump_w_m2",
    },
    "Rates and energy prices": {
        "economics": "years discount_rate_pct inflation_pct electricity_per_kwh degradation_pct "
        "upkeep_pct electricity_kg_co2_kwh",
        "tariff": "metering", "load_file": "", "price_file": "", "export_price_file": "",
    },
    "Uncertainty beside prices": {
        "odds": "energy_rise_pct weather_spread_pct sunshine_error_pct yield_error_pct "
        "saving_error_pct",
    },
}  # fmt: skip


def inputs(story: Story) -> Iterator[Block]:
    study, cases = story.study, story.shown_cases
    base = story.main.cases[0]
    known = (*keys.values_of(base.scenario), *study.sweep)
    given = [key for key in known if key in study.values or key in study.sweep]
    of_items = keys_of_items(story, cases) if base.summary.is_full_year else []
    wanted = [key for key in (*_usual(base, cases), *given) if key not in (*of_items, *_NO_INPUTS)]
    rows = []
    for heading, sections in _GROUPS.items():
        own = [key for key in wanted if key.partition(".")[0] in sections]
        rows += _group(heading, _rows(story, own, cases))
    rows += _group("Prices, lives and carbon of what is bought", _rows(story, of_items, cases))
    rows += _group("What the search tried", _searched(story))
    yield Paragraph(
        "Given means that the scenario sets it. An assumption is a default of the program that no "
        "source backs: replace those that matter. A range is what the odds draw from.",
        "small",
    )
    yield Table(_COLUMNS, [*rows, *_options(story), *_group("Products", products(cases))])


def _usual(base: ReportCase, cases: list[ReportCase]) -> list[str]:
    """The keys that matter to these cases even as defaults."""
    names = {section: text for group in _GROUPS.values() for section, text in group.items()}
    coolings = {case.scenario.array.cooling for case in cases} - {"none"}
    names["odds"] += " cooling_error_pct" * bool(coolings) + " hot_water_error_pct" * (
        "pvt" in coolings
    )
    if not any(known(case.comparison.pays_pct) for case in cases if not case.is_baseline):
        del names["odds"]
    if not base.summary.is_full_year:
        del names["economics"], names["tariff"]
    found = (f"{section}.{name}" for section, text in names.items() for name in text.split())
    return ["weather", *found, *keys_of_plant(base)]


def _rows(story: Story, wanted: Iterable[str], cases: list[ReportCase]) -> Iterator[Row]:
    study, base = story.study, story.main.cases[0]
    for key in dict.fromkeys(wanted):
        if not any(_matters(key, case) for case in cases):
            continue
        value = study.sweep.get(key, keys.value_of(base.scenario, key))
        declared = declaration(key)
        source = declared.source if declared and declared.source else ASSUMED
        if key in study.sweep or key in study.values:
            source = "Given, and swept" if key in study.sweep else GIVEN
        elif key in story.results.priced.values:
            source = "Assumption of the first release"
        if story.search and key in story.search.varied:
            source += ", for the baseline"
        yield Row([capital(words.quantity(key)[0]), _text(key, value, story.currency), source])


def _matters(key: str, case: ReportCase) -> bool:
    racked = key in ("array.tilt", "array.azimuth", "array.clearance_m")
    return has_effect(key, case.scenario) and not (
        racked and case.scenario.array.mounting == "close"
    )


def _text(key: str, value: object, currency: str) -> str:
    text = words.value(key, value, currency)
    if isinstance(value, float) and (ends := span(value)):
        text += f" ({words.figure(key, ends.low)} to {words.figure(key, ends.high)})"
    return text


def _group(heading: str, rows: Iterable[Row]) -> list[Row]:
    rows = list(rows)
    return [Row([heading], "group"), *rows] if rows else []


def _searched(story: Story) -> Iterator[Row]:
    for key, tried in story.study.search.space.items() if story.study.search else ():
        values = {"low": tried.low, "high": tried.high} if isinstance(tried, Interval) else tried
        yield Row([capital(words.quantity(key)[0]), _text(key, values, story.currency), GIVEN])


def _options(story: Story) -> Iterator[Row]:
    for name, option in story.study.options.items():
        if name not in story.study.trials:
            quote = {"option.price": option.price, "option.life_years": option.life_years}
            changes = option.changes | {
                key: value for key, value in quote.items() if value is not None
            }
            rows = (
                Row([capital(words.quantity(key)[0]), _text(key, value, story.currency), GIVEN])
                for key, value in changes.items()
            )
            yield from _group(f"Option: {name}", rows)
