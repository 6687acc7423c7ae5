"""The months and typical days: each option's difference from the baseline, or one case alone."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.money.energy import Year, use
from cosim.report import charts
from cosim.report.advice import Story, is_uncooled
from cosim.report.cases import Case, Reader
from cosim.report.content import Block, Figure, Panel
from cosim.report.palette import BLUE, to_hex, viridis
from cosim.report.phrases import MONTHS, capital, lower, quoted, sentences
from cosim.report.sections.options import legend, under

MOST_OPTIONS = 3
HOURS = {float(hour): f"{hour:02}:00" for hour in range(0, 25, 6)}
_TEMPERATURES = {"temp_operative": "room", "temp_roof": "roof", "temp_cell": "cell"}


def months(story: Story) -> Iterator[Block]:
    if not (tables := _differences(story, story.monthly)):
        return
    titles = {"ac_kwh": "PV energy", "cooling_kwh": "Cooling", "heating_kwh": "Heating"}
    if "hvac_fuel_kwh" in tables[0]:
        titles |= {"hvac_electric_kwh": "Plant's electricity", "hvac_fuel_kwh": "Plant's fuel"}
    if len(titles) == 3 and (gained := _gained_kwh(story)):
        tables = [table.assign(gained=kwh) for table, kwh in zip(tables, gained, strict=True)]
        titles["gained"] = "Electricity gained"
    keys, width = _legend(story), 0.8 / len(tables)
    places = np.arange(len(tables[0]))
    names = {
        float(at): MONTHS[month - 1][: 1 if len(places) > 8 else 3]
        for at, month in enumerate(tables[0].index)
    }
    panels = []
    for column, title in titles.items():
        values = np.array([table[column] for table in tables])
        if (abs(values) >= 0.05).any():
            room = max(0.5, 2.5 - len(places) / 2)
            chart = charts.Chart([-room, places[-1] + room], np.append(values, 0), x_ticks=names)
            for at, own in enumerate(values):
                chart.bars(places - 0.4 + (at + 0.5) * width, own, keys[at][0], width)
            panels.append(
                Panel(
                    capital(f"{_change(story) * (column != 'gained')}{lower(title)}, kWh"),
                    chart.svg(),
                )
            )
    if panels:
        caption = "Cooling and heating are heat, not what the plant buys. Coats are as new."
        yield Figure(
            "months", panels, sentences(_says(story), caption), keys if story.featured else ()
        )


def days(story: Story) -> Iterator[Block]:
    """A typical day is the mean of all days in the warmest month, or in the coldest."""
    if not (tables := _differences(story, story.timeseries)):
        return
    base = story.main.baseline or story.advice.focus
    air = story.timeseries(base["case"])["temp_air"]
    per_day = len(air) // round(base["days"])
    month_of_day = pd.DatetimeIndex(air.index[::per_day]).month.to_numpy()
    by_month = air.groupby(month_of_day.repeat(per_day)).mean()
    shown = list(dict.fromkeys([int(by_month.idxmax()), int(by_month.idxmin())]))
    titles = {name: f"{part} temperature, °C" for name, part in _TEMPERATURES.items()}
    titles["p_ac"] = "PV power, kW"
    if not all(case["rating_kw"] for case in (base, *story.featured[:MOST_OPTIONS])):
        del titles["temp_cell"]
    if not is_uncooled(base):
        del titles["temp_operative"]
    keys, panels = _legend(story), []
    for column, title in titles.items():
        if not all(column in table for table in tables):
            continue
        values = np.array([table[column] for table in tables]).reshape(len(tables), -1, per_day)
        means = np.array([values[:, month_of_day == month].mean(axis=1) for month in shown])
        means /= 1000 if column == "p_ac" else 1
        if not (abs(means) >= 0.001).any():
            continue
        for month, lines in zip(shown, means, strict=True):
            chart = charts.Chart([0, 24], np.append(means, [0] * bool(story.featured)), "", HOURS)
            for (colour, _), own in reversed(list(zip(keys, lines, strict=True))):
                chart.line((np.arange(per_day) + 0.5) * 24 / per_day, own, colour)
            panels.append(Panel(f"{MONTHS[month - 1]}: {_change(story)}{title}", chart.svg()))
    if panels:
        which = "the warmest month and of the coldest" if len(by_month) > 1 else "the run"
        caption = f"The mean of all days of {which}, in standard time. Coats are as new."
        yield Figure(
            "days", panels, sentences(_says(story), caption), keys if story.featured else ()
        )


def melting(story: Story) -> Iterator[Block]:
    panels = []
    for case in [case for case in story.shown_main.cases if case.has("pcm_kg")][:2]:
        try:
            molten = story.timeseries(case["case"])["melt_fraction"]
        except InputError:
            continue
        dates = pd.DatetimeIndex(molten.index)[:: len(molten) // round(case["days"])]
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
        nights = f"refreezes in {case['refreeze_nights_pct']:.0f} % of nights"
        nights = nights if case.has("refreeze_nights_pct") else "never melts"
        panels.append(Panel(f"{case.name}: {nights}", chart.svg()))
    if panels:
        caption = (
            "Phase-change material (PCM) cools a module only while it melts. If it stays molten "
            "overnight, it just insulates the module's back."
        )
        yield Figure("melt", panels, caption)


def power(story: Story) -> Iterator[Figure]:
    """One array's power against its light and its temperature. It is only saved, in `figures/`."""
    case = next((case for case in story.shown_main.cases if case["dc_kwh"] > 0), None)
    try:
        table = story.timeseries(case["case"]) if case else None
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


def _differences(story: Story, read: Reader) -> list[pd.DataFrame]:
    """With no option to show, the case's own table. None if a file wasn't kept."""
    base: Case | None = story.main.baseline
    try:
        if not (story.featured and base):
            return [read((base or story.advice.focus)["case"])]
        standing = read(base["case"])
        tables = [read(case["case"]) for case in story.featured[:MOST_OPTIONS]]
    except InputError:
        return []
    if not all(table.index.equals(standing.index) for table in tables):
        return []
    return [table - standing for table in tables]


def _gained_kwh(story: Story) -> list[np.ndarray]:
    """Each option's net electricity by month. None if the year's isn't just the sum of months."""

    def net_kwh(case: Case) -> np.ndarray:
        rows = story.monthly(case["case"]).to_dict("records")
        return np.array([use(case.scenario, Year(row)).net_kwh for row in rows])

    cases, base = story.featured[:MOST_OPTIONS], story.main.baseline
    gained = [net_kwh(case) - net_kwh(base) for case in cases if base]
    wanted = [case["net_electricity_kwh"] for case in cases if base]
    return gained if np.allclose([kwh.sum() for kwh in gained], wanted, atol=0.5) else []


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
