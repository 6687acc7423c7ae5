"""For the checking engineer: more figures, the method, the notes, validation and versions."""

from collections.abc import Iterator

from cosim.report.advice import Story
from cosim.report.cases import Case, Cases
from cosim.report.content import Block, Column, Facts, Notes, Paragraph, Row, Table
from cosim.report.phrases import counted, sentences
from cosim.report.sections.tables import Figures, by_case, rivals_of
from cosim.report.sections.validated import CHECKS

_MOST_NOTES, _MOST_REASONS, _MOST_LETTERS = 30, 10, 1200
_MONEY = (
    Figures("Bad case, ¤", "npv_p10", "+z,.0f"),
    Figures("Net present value, ¤", "npv", "+z,.0f"),
    Figures("Good case, ¤", "npv_p90", "+z,.0f"),
    Figures("Rate of return, %", "irr_pct", "z.1f"),
    Figures("Break-even cost, ¤", "break_even_price"),
    Figures("Break-even, ¤/m²", "break_even_per_m2", "z,.1f"),
)
_AGEING = (
    Figures("Soiled reflectance", "aged_reflectance", ".2f"),
    Figures("Electricity gained as new, kWh", "net_electricity_kwh", "+z,.0f"),
    Figures("Once soiled, kWh", "net_electricity_aged_kwh", "+z,.0f"),
    Figures("Saving as new, ¤", "yearly_benefit"),
    Figures("Once soiled, ¤", "yearly_benefit_aged"),
)
_BILLS = (
    Figures("Electricity bill, ¤", "yearly_bill"),
    Figures("Fuel bill, ¤", "yearly_fuel_bill"),
    Figures("Used, kWh", "load_kwh"),
    Figures("Exported, kWh", "export_kwh"),
    Figures("Use met by PV, %", "self_sufficiency_pct"),
    Figures("Peak demand, kW", "peak_demand_kw", ",.1f"),
)
_ARRAY = (
    Figures("Rating, kWp", "rating_kw", ",.1f"),
    Figures("PV energy, kWh", "ac_kwh"),
    Figures("Yield, kWh/kWp", "final_yield_h"),
    Figures("Shade, %", "shade_loss_pct", "z.1f"),
    Figures("Hottest cell, °C", "temp_cell_max_c", ".1f"),
    Figures("Cost of a kWh, ¤", "lcoe", ".3f"),
)
_BUILDING = (
    Figures("Cooling, kWh", "cooling_kwh"),
    Figures("Heating, kWh", "heating_kwh"),
    Figures("Plant's electricity, kWh", "hvac_electric_kwh"),
    Figures("Plant's fuel, kWh", "hvac_fuel_kwh"),
    Figures("Spray water, m³", "water_m3", ",.1f"),
    Figures("Solar share of hot water", "solar_fraction", "z.2f"),
)


def more_figures(story: Story) -> Iterator[Block]:
    tables = {
        "Money": by_case(
            story,
            rivals_of(story.shown, "npv"),
            _MONEY,
            "One future in ten is worse than the bad case, and one in ten better than the good. "
            "The rate of return is nominal. At the break-even cost the net present value is 0; its "
            "m² are those coated or insulated, or of module.",
        ),
        "Coats as new and once soiled": by_case(
            story,
            rivals_of(story.simulated, "aged_reflectance"),
            _AGEING,
            "Soiled is after three years. Each year's money lies between the two.",
        ),
        "The first year's bills": by_case(
            story, [story.shown_main], _BILLS, "Netted hour by hour. A negative bill is income."
        ),
        f"The array, {story.period}": by_case(
            story,
            story.simulated,
            _ARRAY,
            "The cost of a kWh is the nominal levelised cost." * (story.subject["days"] >= 365),
        ),
        f"The building, {story.period}": by_case(story, story.simulated, _BUILDING),
    }
    for heading, table in tables.items():
        if table:
            yield Paragraph(heading, "heading")
            yield from table


def method(story: Story) -> Iterator[Block]:
    scenario = story.subject.scenario
    yield Paragraph(
        sentences(
            "The roof's temperature was read from TRNSYS's results, so the array doesn't act on it."
            if scenario.building.engine == "trnsys-output"
            else "The building and the array were simulated together, every "
            f"{counted(scenario.simulation.step_minutes, 'minute')}: the array shades the roof and "
            "trades heat with it, and the roof reflects light onto the array.",
            "Only what the roof's picture shows casts shade; racks, frames and cables don't. Each "
            "roof surface has one temperature.",
            "Money follows NIST Handbook 135, with bills netted hour by hour, and with no tax, "
            "debt or subsidy." * (story.subject["days"] >= 365),
        )
    )
    used = {case.scenario.array.cooling for case in story.shown_cases}
    rows = [Row(check[:3]) for check in CHECKS if check.cooling in ("", *used)]
    caption = (
        "These are checks of the program, not of this building. No saving of a building has been "
        "checked against its meters. The program's manual has each check in full, with its misses."
    )
    yield Table([Column(text, "text") for text in ("Checked", "Against", "Found")], rows, caption)


def notes(cases: Cases) -> Iterator[Block]:
    """As the program gives them, with their keys. No caveat is left out."""
    results, by_note = cases.results, dict[str, list[Case]]()
    for case in cases.all.values():
        by_note.setdefault(case["note"], []).append(case)
    of_rows = [
        note if len(found) == len(cases.all) else f"{_first_of(found)}. {note}"
        for note, found in by_note.items()
        if note
    ]
    others = [*of_rows, *(note for note in results.notes if note not in results.caveats)]
    entries = [*results.caveats, *cases.left_out, *others[:_MOST_NOTES]]
    if more := others[_MOST_NOTES:]:
        entries.append(f"study.json and comparison.csv have {counted(len(more), 'more note')}.")
    if entries:
        yield Notes("", entries)


def failures(cases: Cases) -> Iterator[Block]:
    results, by_reason = cases.results, dict[str, list[str]]()
    for name, reason in results.failures:
        by_reason.setdefault(reason, []).append(name)
    positions = {name: at for at, name in enumerate(results.summary["case"])}
    rows = []
    for reason, names in list(by_reason.items())[:_MOST_REASONS]:
        name = f"{names[0]} (a soiled coat's year)"
        if names[0] in positions:
            case = Case({}, results, positions[names[0]])
            name = ", ".join(filter(None, [case.name, case.conditions]))
        more = f", and {len(names) - 1:,} more" * bool(names[1:])
        rows.append(Row([name + more, reason[:_MOST_LETTERS] + "…" * bool(reason[_MOST_LETTERS:])]))
    if rows:
        caption = "summary.csv has the other reasons." * (len(by_reason) > len(rows))
        yield Table([Column("Case", "text"), Column("Reason", "text")], rows, caption)


def versions(story: Story) -> Iterator[Block]:
    used = dict(story.subject.details.get("versions", {}))
    main = {"roof-cosim": "roof-cosim", "energyplus": "EnergyPlus"}
    entries = [(label, used.pop(name)) for name, label in main.items() if name in used]
    entries += [("Libraries", ", ".join(f"{n} {v}" for n, v in used.items()))] * bool(used)
    ran = f"{story.results.id}, with {counted(len(story.results.summary), 'case')}"
    yield Facts([*entries, ("Study", ran)])


def _first_of(cases: list[Case]) -> str:
    return cases[0].name + f" and {len(cases) - 1:,} more" * bool(cases[1:])
