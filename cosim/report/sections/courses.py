"""The months and typical days: each option's difference from the baseline, or one case alone."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.report import charts
from cosim.report.advice import Story
from cosim.report.cases import ReportCase
from cosim.report.content import Block, Figure, Panel
from cosim.report.palette import BLUE, to_hex, viridis
from cosim.report.phrases import MONTHS, capital, quoted, sentences
from cosim.report.sections.options import legend, under
from cosim.simulation.numeric_row import known
from cosim.simulation.summary import EnergyTotals
from cosim.study.recommendation import is_uncooled
from cosim.study.time_profiles import MonthlyProfile, TypicalDays, differences, monthly_profile

MOST_OPTIONS = 3
HOURS = {float(hour): f"{hour:02}:00" for hour in range(0, 25, 6)}
_TEMPERATURES = {"temp_operative": "room", "temp_roof": "roof", "temp_cell": "cell"}


def months(story: Story) -> Iterator[Block]:
    if not (profiles := _monthly_profiles(story)):
        return

    def by_month(energy_kwh: Callable[[EnergyTotals], float]) -> list[Sequence[float]]:
        return [list(map(energy_kwh, profile.totals)) for profile in profiles]

    def titled(quantity: str) -> str:
        return capital(f"{_change(story)}{quantity}, kWh")

    plotted = {
        titled("PV energy"): by_month(lambda month: month.ac_kwh),
        titled("cooling"): by_month(lambda month: month.cooling_kwh),
        titled("heating"): by_month(lambda month: month.heating_kwh),
    }
    if profiles[0].totals[0].has_hvac_meters:
        plotted[titled("plant's electricity")] = by_month(lambda month: month.hvac_electric_kwh)
        plotted[titled("plant's fuel")] = by_month(lambda month: month.hvac_fuel_kwh)
    elif _compared(story) and all(
        profile.adds_up_to(case.comparison.net_electricity_kwh)
        for profile, case in zip(profiles, _compared(story), strict=True)
    ):
        plotted["Electricity gained, kWh"] = [profile.net_electricity_kwh for profile in profiles]
    keys, width = _legend(story), 0.8 / len(profiles)
    places = np.arange(len(profiles[0].months))
    names = {
        float(at): MONTHS[month - 1][: 1 if len(places) > 8 else 3]
        for at, month in enumerate(profiles[0].months)
    }
    panels = []
    for title, series in plotted.items():
        values = np.array(series)
        if (abs(values) >= 0.05).any():
            room = max(0.5, 2.5 - len(places) / 2)
            chart = charts.Chart([-room, places[-1] + room], np.append(values, 0), x_ticks=names)
            for at, own in enumerate(values):
                chart.bars(places - 0.4 + (at + 0.5) * width, own, keys[at][0], width)
            panels.append(Panel(title, chart.svg()))
    if panels:
        caption = "Cooling and heating are heat, not what the plant buys. Coats are as new."
        yield Figure(
            "months", panels, sentences(_says(story), caption), keys if story.featured else ()
        )


def days(story: Story) -> Iterator[Block]:
    """A typical day is the mean of all days in the warmest month, or in the coldest."""
    if not (tables := _time_series(story)):
        return
    base = story.main.baseline or story.advice.focus
    typical = TypicalDays(story.timeseries(base.id)["temp_air"], base.summary.days)
    per_day = typical.steps_per_day
    titles = {name: f"{part} temperature, °C" for name, part in _TEMPERATURES.items()}
    titles["p_ac"] = "PV power, kW"
    if not all(case.summary.rating_kw for case in (base, *story.featured[:MOST_OPTIONS])):
        del titles["temp_cell"]
    if not is_uncooled(base):
        del titles["temp_operative"]
    keys, panels = _legend(story), []
    for column, title in titles.items():
        if not all(column in table for table in tables):
            continue
        means = typical.means([table[column] for table in tables])
        means /= 1000 if column == "p_ac" else 1
        if not (abs(means) >= 0.001).any():
            continue
        for month, lines in zip(typical.months, means, strict=True):
            chart = charts.Chart([0, 24], np.append(means, [0] * bool(story.featured)), "", HOURS)
            for (colour, _), own in reversed(list(zip(keys, lines, strict=True))):
                chart.line((np.arange(per_day) + 0.5) * 24 / per_day, own, colour)
            panels.append(Panel(f"{MONTHS[month - 1]}: {_change(story)}{title}", chart.svg()))
    if panels:
        which = "the run" if typical.is_one_month else "the warmest month and of the coldest"
        caption = f"The mean of all days of {which}, in standard time. Coats are as new."
        yield Figure(
            "days", panels, sentences(_says(story), caption), keys if story.featured else ()
        )


def melting(story: Story) -> Iterator[Block]:
    panels = []
    for case in [case for case in story.shown_main.cases if known(case.summary.pcm_kg)][:2]:
        try:
            molten = story.timeseries(case.id)["melt_fraction"]
        except InputError:
            continue
        dates = pd.DatetimeIndex(molten.index)[:: len(molten) // round(case.summary.days)]
        starts = np.flatnonzero(dates.day == 1)[::2]
        names = {at + 0.5: MONTHS[dates[at].month - 1][:3] for at in starts}
        if len(dates) < 100:
            starts = np.arange(0, len(dates), len(dates) // 5 + 1)
            names = {
                at + 0.5: f"{dates[at].day} {MONTHS[dates[at].month - 1][:3]}" for at in starts
            }
        chart = charts.Chart([0, len(dates)], [0, 24], "", names, HOURS, below=16)
        chart.cells(molten.to_numpy().reshape(len(dates), -1).T)
        chart.colour_bar("Solid", "Molten")
        nights = f"refreezes in {case.summary.refreeze_nights_pct:.0f} % of nights"
        nights = nights if known(case.summary.refreeze_nights_pct) else "never melts"
        panels.append(Panel(f"{case.name}: {nights}", chart.svg()))
    if panels:
        caption = (
            "Phase-change material (PCM) cools a module only while it melts. If it stays molten "
            "overnight, it just insulates the module's back."
        )
        yield Figure("melt", panels, caption)


def power(story: Story) -> Iterator[Figure]:
    """One array's power against its light and its temperature. It is only saved, in `figures/`."""
    case = next((case for case in story.shown_main.cases if case.summary.dc_kwh > 0), None)
    try:
        table = story.timeseries(case.id) if case else None
    except InputError:
        return
    if case is None or table is None or (day := table[table["poa_global"] > 20]).empty:
        return
    day, panels = day.iloc[:: len(day) // 6000 + 1], []
    axes = {"poa_global": ("Light on the modules", "W/m²"), "temp_cell": ("Cell temperature", "°C")}
    for x, other in zip(axes, reversed(axes), strict=True):
        chart = charts.Chart(day[x], day["p_dc"] / 1000, ", ".join(axes[x]), below=18)
        low, high = day[other].min(), day[other].max()
        for share, dots in day.groupby(((day[other] - low) / (high - low or 1)).round(1)):
            colour = to_hex(viridis(np.array(share)))
            chart.dots(dots[x], dots["p_dc"] / 1000, colour, 1.8)
        chart.colour_bar(f"{low:.0f}", f"{high:.0f} {axes[other][1]}")
        panels.append(Panel(f"DC power, kW, coloured by {axes[other][0].lower()}", chart.svg()))
    yield Figure("power", panels, f"The daylight hours of {quoted(case.name)}.")


def _compared(story: Story) -> list[ReportCase]:
    """The options whose differences from the baseline are drawn. With none, one case is."""
    return story.featured[:MOST_OPTIONS] if story.main.baseline else []


def _monthly_profiles(story: Story) -> list[MonthlyProfile]:
    """Empty if a file wasn't kept."""
    cases = story.main.baseline or story.advice.focus, *_compared(story)
    try:
        base, *options = (monthly_profile(story.monthly(case.id), case.scenario) for case in cases)
    except InputError:
        return []
    if any(option.months != base.months for option in options):
        return []
    return [option - base for option in options] or [base]


def _time_series(story: Story) -> list[pd.DataFrame]:
    """Empty if a file wasn't kept."""
    cases = story.main.baseline or story.advice.focus, *_compared(story)
    try:
        base, *options = (story.timeseries(case.id) for case in cases)
    except InputError:
        return []
    return differences(options, base) if options else [base]


def _legend(story: Story) -> list[tuple[str, str]]:
    return legend(story, story.featured[:MOST_OPTIONS]) or [(BLUE, "")]


def _change(story: Story) -> str:
    return "change in " if story.featured else ""


def _says(story: Story) -> str:
    """Whose figures these are."""
    if story.featured and story.main.baseline:
        return sentences(f"Against {quoted(story.main.baseline.name)}.", under(story))
    whose = f"For {quoted(story.advice.focus.name)}." * (len(story.all) > 1)
    return sentences(whose, under(story))
