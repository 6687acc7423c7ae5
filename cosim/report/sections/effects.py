"""What the options do beside money: energy, comfort and carbon."""

from collections.abc import Iterator

from cosim.money.appraisal import lifetime_avoided_kg_co2
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Bar, Block, Column, Paragraph
from cosim.report.palette import BLUE, ORANGE, RED
from cosim.report.phrases import about, quoted, rounded, sentences, with_unit
from cosim.report.sections.options import against
from cosim.report.sections.tables import Cell, Figures, Scale, by_case, rivals_of
from cosim.simulation.numeric_row import known
from cosim.study.recommendation import is_uncooled


def energy(story: Story) -> Iterator[Block]:
    if not (shown := rivals_of(story.simulated, lambda c: c.comparison.net_electricity_kwh)):
        return
    metered = story.advice.focus.summary.has_hvac_meters
    spec = "z,.0f" if story.advice.focus.summary.days > 60 else "z,.1f"
    columns = [
        Figures("More PV energy", lambda c: c.comparison.ac_gain_kwh, spec),
        Figures("Cooling saved", lambda c: c.comparison.cooling_saved_kwh, spec),
        Figures("Heating added", lambda c: c.comparison.heating_added_kwh, spec),
        Figures("Fuel saved", lambda c: c.comparison.hvac_fuel_saved_kwh, spec),
        Figures("Hot water made", lambda c: c.comparison.hot_water_kwh, spec),
        Figures(
            "Electricity gained", lambda c: c.comparison.net_electricity_kwh, f"+{spec}", bar=""
        ),
    ]
    caption = (
        f"In kWh {story.period}, against {against(story)}, with coats as new. "
        "Cooling and heating are heat. Electricity gained is the PV energy, less pumps, plus what "
        f"the building's plant saves {'at its meters' if metered else 'at its efficiency'}."
        " Fuel and bought heat are not in it."
    )
    yield from by_case(story, shown, columns, caption, name="answer")


def split(story: Story) -> Iterator[Block]:
    """Where the PV gain comes from."""

    def light(case: ReportCase) -> float:
        return case.comparison.dc_gain_from_light_pct

    def cooling(case: ReportCase) -> float:
        return case.comparison.dc_gain_from_cooling_pct

    shown = rivals_of(story.simulated, light)
    cases = [case for each in shown for case in each.cases]
    grows = any(
        case.summary.rating_kw != story.all[case.baseline_id].summary.rating_kw for case in cases
    )
    label = "More modules or light" if grows else "More light"

    def start(case: ReportCase) -> float:
        return light(case) if light(case) * cooling(case) > 0 else 0

    scale = Scale(v for case in cases for v in (light(case), start(case) + cooling(case)))

    def bar(case: ReportCase) -> Bar:
        return scale.bar((0, light(case), ORANGE), (start(case), start(case) + cooling(case), BLUE))

    columns: list[Figures | tuple[Column, Cell]] = [
        Figures(f"{label}, %", light, "+z.2f"),
        Figures("Cooler cells, %", cooling, "+z.2f"),
        (Column("Gain in DC energy", "bar"), bar),
    ]
    caption = (
        f"{label} is the gain that remains with all cells held at 25 °C. Light that a roof "
        "reflects also warms them, so the rest can be a loss."
    )
    legend = [(ORANGE, label), (BLUE, "Cooler cells")]
    if any(abs(light(case)) + abs(cooling(case)) >= 0.005 for case in cases):
        yield from by_case(story, shown, columns, caption, legend, "split")


def comfort(story: Story) -> Iterator[Block]:
    case, base = story.advice.focus, story.main.baseline or story.advice.focus
    if not known(base.summary.overheating_hours):
        return
    uncooled, peak_c = is_uncooled(base), base.aged.temp_operative_max_c
    change = ""
    if abs(cooler_k := round(peak_c, 1) - round(case.aged.temp_operative_max_c, 1)) >= 0.05:
        verb = "lowers" if cooler_k > 0 else "raises"
        change = f"{quoted(case.name)} {verb} that by {abs(cooler_k):.1f} °C."
    yield Paragraph(
        sentences(
            "The building has no cooling, so the roof decides how hot it gets."
            if uncooled
            else "The building has cooling, but a hot ceiling is still felt.",
            f"At its hottest, the room under the roof feels like {peak_c:.1f} °C.",
            change,
        )
    )
    cases = [case for each in story.simulated for case in each.cases]
    soils = any(c.aged.temp_operative_max_c != c.summary.temp_operative_max_c for c in cases)
    columns = [
        Figures("Hottest roof, °C", lambda c: c.aged.temp_roof_max_c, ".1f"),
        Figures("Hottest room, °C", lambda c: c.aged.temp_operative_max_c, ".1f"),
    ]
    if uncooled:
        columns += [
            Figures("Excess heat, °C hours", lambda c: c.aged.overheating_degree_hours),
            Figures("Hours too hot while in use", lambda c: c.aged.overheating_occupied_hours),
        ]
    if uncooled and soils:
        columns.append(Figures("Hours too hot, clean coat", lambda c: c.summary.overheating_hours))
    columns.append(Figures("Hours too hot", lambda c: c.aged.overheating_hours, bar=RED))
    caption = sentences(
        "Coats are as after three years of soiling." * soils,
        "The room's temperature is the operative one: the mean of its air and its surfaces. Too "
        "hot is above the adaptive limit of EN 16798-1, category II, which is meant for rooms with "
        "no cooling.",
        "Excess heat adds up how far above it, and for how long. Comfort has no price." * uncooled,
    )
    yield from by_case(story, story.simulated, columns, caption)


def carbon(story: Story) -> Iterator[Block]:
    case = story.advice.focus
    if not known(case.comparison.avoided_kg_co2) or case.is_baseline:
        return
    economics, net_kg = case.scenario.economics, _net_kg(case)
    yield Paragraph(
        f"Over {case.years} {quoted(case.name)} {'avoids' if net_kg >= 0 else 'adds'} "
        f"{_mass(abs(net_kg))} of CO₂, after counting the making of what it buys. The grid is "
        f"taken to emit {about(1000 * economics.electricity_kg_co2_kwh, 'g')} for each kWh "
        "throughout; as it gets cleaner, electricity will avoid less."
    )
    columns = [
        Figures("Avoided a year, kg", lambda c: c.comparison.avoided_kg_co2),
        Figures("To make and renew, kg", lambda c: c.comparison.embodied_kg_co2),
        Figures("Earned back in, years", lambda c: c.comparison.carbon_payback_years, ",.1f"),
        Figures("Avoided in all, t", lambda case: _net_kg(case) / 1000, "+z,.1f", bar=""),
    ]
    yield from by_case(
        story, rivals_of(story.simulated, lambda c: c.comparison.avoided_kg_co2), columns
    )


def _net_kg(case: ReportCase) -> float:
    return lifetime_avoided_kg_co2(case.comparison, case.scenario.economics.years)


def _mass(kg: float) -> str:
    return with_unit(rounded(round(kg / 1000, 1)), "tonnes") if kg >= 1050 else about(kg, "kg")
