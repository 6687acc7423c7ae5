"""For the checking engineer: more figures, the method, the notes, validation and versions."""

from collections.abc import Iterator

from cosim.diagnostics import Note
from cosim.report.advice import Story
from cosim.report.cases import Cases, ReportCase
from cosim.report.content import Block, Column, Facts, Notes, Paragraph, Row, Table
from cosim.report.phrases import counted, sentences
from cosim.report.sections.tables import Figures, by_case, rivals_of
from cosim.report.sections.validated import CHECKS

_MOST_NOTES, _MOST_REASONS, _MOST_LETTERS = 30, 10, 1200
_MONEY = (
    Figures("Bad case, ¤", lambda c: c.comparison.npv_p10, "+z,.0f"),
    Figures("Net present value, ¤", lambda c: c.comparison.npv, "+z,.0f"),
    Figures("Good case, ¤", lambda c: c.comparison.npv_p90, "+z,.0f"),
    Figures("Rate of return, %", lambda c: c.comparison.irr_pct, "z.1f"),
    Figures("Break-even cost, ¤", lambda c: c.comparison.break_even_price),
    Figures("Break-even, ¤/m²", lambda c: c.comparison.break_even_per_m2, "z,.1f"),
)
_AGEING = (
    Figures("Soiled reflectance", lambda c: c.comparison.aged_reflectance, ".2f"),
    Figures("Electricity gained as new, kWh", lambda c: c.comparison.net_electricity_kwh, "+z,.0f"),
    Figures("Once soiled, kWh", lambda c: c.comparison.net_electricity_aged_kwh, "+z,.0f"),
    Figures("Saving as new, ¤", lambda c: c.comparison.yearly_benefit),
    Figures("Once soiled, ¤", lambda c: c.comparison.yearly_benefit_aged),
)
_BILLS = (
    Figures("Electricity bill, ¤", lambda c: c.comparison.yearly_bill),
    Figures("Fuel bill, ¤", lambda c: c.comparison.yearly_fuel_bill),
    Figures("Used, kWh", lambda c: c.comparison.load_kwh),
    Figures("Exported, kWh", lambda c: c.comparison.export_kwh),
    Figures("Use met by PV, %", lambda c: c.comparison.self_sufficiency_pct),
    Figures("Peak demand, kW", lambda c: c.comparison.peak_demand_kw, ",.1f"),
)
_ARRAY = (
    Figures("Rating, kWp", lambda c: c.summary.rating_kw, ",.1f"),
    Figures("PV energy, kWh", lambda c: c.summary.ac_kwh),
    Figures("Yield, kWh/kWp", lambda c: c.summary.final_yield_h),
    Figures("Shade, %", lambda c: c.summary.shade_loss_pct, "z.1f"),
    Figures("Hottest cell, °C", lambda c: c.summary.temp_cell_max_c, ".1f"),
    Figures("Cost of a kWh, ¤", lambda c: c.comparison.lcoe, ".3f"),
)
_BUILDING = (
    Figures("Cooling, kWh", lambda c: c.summary.cooling_kwh),
    Figures("Heating, kWh", lambda c: c.summary.heating_kwh),
    Figures("Plant's electricity, kWh", lambda c: c.summary.hvac_electric_kwh),
    Figures("Plant's fuel, kWh", lambda c: c.summary.hvac_fuel_kwh),
    Figures("Spray water, m³", lambda c: c.summary.water_m3, ",.1f"),
    Figures("Solar share of hot water", lambda c: c.summary.solar_fraction, "z.2f"),
)


def more_figures(story: Story) -> Iterator[Block]:
    tables = {
        "Money": by_case(
            story,
            rivals_of(story.shown, lambda c: c.comparison.npv),
            _MONEY,
            "One future in ten is worse than the bad case, and one in ten better than the good. "
            "The rate of return is nominal. At the break-even cost the net present value is 0; its "
            "m² are those coated or insulated, or of module.",
        ),
        "Coats as new and once soiled": by_case(
            story,
            rivals_of(story.simulated, lambda c: c.comparison.aged_reflectance),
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
            "The cost of a kWh is the nominal levelised cost." * story.subject.summary.is_full_year,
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
            "debt or subsidy." * story.subject.summary.is_full_year,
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
    results, by_note = cases.results, dict[tuple[Note, ...], list[ReportCase]]()
    for case in cases.all.values():
        by_note.setdefault(case.row.notes, []).append(case)
    of_rows = [
        sentences("" if len(found) == len(cases.all) else f"{_first_of(found)}.", *row_notes)
        for row_notes, found in by_note.items()
        if row_notes
    ]
    others = [*of_rows, *(note for note in results.notes if not note.is_warning)]
    entries = [*results.caveats, *cases.left_out, *others[:_MOST_NOTES]]
    if more := others[_MOST_NOTES:]:
        entries.append(f"study.json and comparison.csv have {counted(len(more), 'more note')}.")
    if entries:
        yield Notes("", entries)


def failures(cases: Cases) -> Iterator[Block]:
    results, by_reason = cases.results, dict[str, list[str]]()
    for name, reason in results.failures:
        by_reason.setdefault(reason, []).append(name)
    positions = {name: at for at, name in enumerate(results.case_names)}
    rows = []
    for reason, names in list(by_reason.items())[:_MOST_REASONS]:
        name = f"{names[0]} (a soiled coat's year)"
        if names[0] in positions:
            case = ReportCase.failed(results, positions[names[0]])
            name = ", ".join(filter(None, [case.name, case.conditions]))
        more = f", and {len(names) - 1:,} more" * bool(names[1:])
        rows.append(Row([name + more, reason[:_MOST_LETTERS] + "…" * bool(reason[_MOST_LETTERS:])]))
    if rows:
        caption = "summary.csv has the other reasons." * (len(by_reason) > len(rows))
        yield Table([Column("Case", "text"), Column("Reason", "text")], rows, caption)


def versions(story: Story) -> Iterator[Block]:
    details = story.subject.details
    used = dict(details.versions) if details else {}
    main = {"roof-cosim": "roof-cosim", "energyplus": "EnergyPlus"}
    entries = [(label, used.pop(name)) for name, label in main.items() if name in used]
    entries += [("Libraries", ", ".join(f"{n} {v}" for n, v in used.items()))] * bool(used)
    ran = f"{story.results.id}, with {counted(len(story.results.case_names), 'case')}"
    yield Facts([*entries, ("Study", ran)])


def _first_of(cases: list[ReportCase]) -> str:
    return cases[0].name + f" and {len(cases) - 1:,} more" * bool(cases[1:])
