"""Monthly and daily plots of each option's difference from the baseline, or of a single case."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from cosim.errors import InputError
from cosim.report import charts
from cosim.report.cases import ReportCase
from cosim.report.content import Block, Figure, Panel
from cosim.report.context import ReportContext
from cosim.report.formatting import MONTHS, join_sentences, quoted, upper_first
from cosim.report.palette import BLUE, to_hex, viridis
from cosim.report.sections.financial import conditions_sentence, option_legend
from cosim.simulation.result_row import is_known
from cosim.simulation.summary import EnergyTotals
from cosim.study.recommendation import is_uncooled
from cosim.study.time_profiles import (
    MonthlyProfile,
    TypicalDays,
    differences_from_baseline,
    monthly_profile,
)

_MAX_OPTIONS = 3
_HOUR_TICKS = {float(hour): f"{hour:02}:00" for hour in range(0, 25, 6)}
_TEMPERATURES = {"temp_operative": "operative", "temp_roof": "roof", "temp_cell": "cell"}


def monthly_plots(context: ReportContext) -> Iterator[Block]:
    """Yield bar charts of the monthly PV energy, loads and HVAC energy."""
    profiles = _monthly_profiles(context)
    if not profiles:
        return

    def by_month(energy_kwh: Callable[[EnergyTotals], float]) -> list[Sequence[float]]:
        return [list(map(energy_kwh, profile.totals)) for profile in profiles]

    def titled(quantity: str) -> str:
        return upper_first(f"{_title_prefix(context)}{quantity}, kWh")

    plotted = {
        titled("PV energy"): by_month(lambda month: month.ac_kwh),
        titled("cooling load"): by_month(lambda month: month.cooling_kwh),
        titled("heating load"): by_month(lambda month: month.heating_kwh),
    }
    if profiles[0].totals[0].has_hvac_meters:
        plotted[titled("HVAC electricity")] = by_month(lambda month: month.hvac_electric_kwh)
        plotted[titled("HVAC fuel")] = by_month(lambda month: month.hvac_fuel_kwh)
    elif _compared_options(context) and all(
        profile.adds_up_to(case.comparison.net_electricity_kwh)
        for profile, case in zip(profiles, _compared_options(context), strict=True)
    ):
        plotted["Net electricity saving, kWh"] = [
            profile.net_electricity_kwh for profile in profiles
        ]
    legend, width = _legend(context), 0.8 / len(profiles)
    positions = np.arange(len(profiles[0].months))
    tick_labels = {
        float(index): MONTHS[month - 1][: 1 if len(positions) > 8 else 3]
        for index, month in enumerate(profiles[0].months)
    }
    panels = []
    for title, series in plotted.items():
        values = np.array(series)
        if (abs(values) >= 0.05).any():
            margin = max(0.5, 2.5 - len(positions) / 2)
            chart = charts.SvgChart(
                [-margin, positions[-1] + margin], np.append(values, 0), x_ticks=tick_labels
            )
            for index, case_values in enumerate(values):
                chart.bars(
                    positions - 0.4 + (index + 0.5) * width, case_values, legend[index][0], width
                )
            panels.append(Panel(title, chart.svg()))
    if panels:
        caption = "Loads are thermal energy, not purchased energy. Coatings are new."
        yield Figure(
            "months",
            panels,
            join_sentences(_cases_caption(context), caption),
            legend if context.plotted_options else (),
        )


def daily_profiles(context: ReportContext) -> Iterator[Block]:
    """Yield the average daily profiles of the warmest and the coldest month."""
    tables = _time_series(context)
    if not tables:
        return
    base = context.reference_case
    typical = TypicalDays(context.timeseries(base.id)["temp_air"], base.summary.days)
    per_day = typical.steps_per_day
    titles = {name: f"{part} temperature, °C" for name, part in _TEMPERATURES.items()}
    titles["p_ac"] = "PV power, kW"
    if not all(case.summary.rating_kw for case in (base, *context.plotted_options[:_MAX_OPTIONS])):
        del titles["temp_cell"]
    if not is_uncooled(base):
        del titles["temp_operative"]
    legend, panels = _legend(context), []
    for column, title in titles.items():
        if not all(column in table for table in tables):
            continue
        means = typical.means([table[column] for table in tables])
        means /= 1000 if column == "p_ac" else 1
        if not (abs(means) >= 0.001).any():
            continue
        for month, lines in zip(typical.months, means, strict=True):
            # The axis of a difference includes zero.
            y_values = np.append(means, 0) if context.plotted_options else means
            chart = charts.SvgChart([0, 24], y_values, "", _HOUR_TICKS)
            for (colour, _), case_values in reversed(list(zip(legend, lines, strict=True))):
                chart.line((np.arange(per_day) + 0.5) * 24 / per_day, case_values, colour)
            panels.append(
                Panel(f"{MONTHS[month - 1]}: {_title_prefix(context)}{title}", chart.svg())
            )
    if panels:
        which = "the run" if typical.is_one_month else "the warmest month and of the coldest"
        caption = f"The average day of {which}, in standard time. Coatings are new."
        yield Figure(
            "days",
            panels,
            join_sentences(_cases_caption(context), caption),
            legend if context.plotted_options else (),
        )


def melt_fraction_maps(context: ReportContext) -> Iterator[Block]:
    """Yield a heat map of the PCM's melt fraction by day and hour, for at most two cases."""
    panels = []
    with_pcm = [case for case in context.shown_main_group.cases if is_known(case.summary.pcm_kg)]
    for case in with_pcm[:2]:
        try:
            melt_fraction = context.timeseries(case.id)["melt_fraction"]
        except InputError:
            continue
        steps_per_day = len(melt_fraction) // round(case.summary.days)
        dates = pd.DatetimeIndex(melt_fraction.index)[::steps_per_day]
        starts = np.flatnonzero(dates.day == 1)[::2]
        tick_labels = {index + 0.5: MONTHS[dates[index].month - 1][:3] for index in starts}
        if len(dates) < 100:
            starts = np.arange(0, len(dates), len(dates) // 5 + 1)
            tick_labels = {
                index + 0.5: f"{dates[index].day} {MONTHS[dates[index].month - 1][:3]}"
                for index in starts
            }
        chart = charts.SvgChart([0, len(dates)], [0, 24], "", tick_labels, _HOUR_TICKS, below=16)
        chart.cells(melt_fraction.to_numpy().reshape(len(dates), -1).T)
        chart.colour_bar("Solid", "Liquid")
        nights = f"refreezes on {case.summary.refreeze_nights_pct:.0f} % of nights"
        nights = nights if is_known(case.summary.refreeze_nights_pct) else "never melts"
        panels.append(Panel(f"{case.name}: {nights}", chart.svg()))
    if panels:
        caption = (
            "Phase-change material (PCM) cools a module only while it melts. If it stays liquid "
            "overnight, it only insulates the back of the module."
        )
        yield Figure("melt", panels, caption)


def power_scatter(context: ReportContext) -> Iterator[Figure]:
    """Yield scatter plots of DC power against irradiance and cell temperature, for `figures/`."""
    case = next((case for case in context.shown_main_group.cases if case.summary.dc_kwh > 0), None)
    if case is None:
        return
    try:
        table = context.timeseries(case.id)
    except InputError:
        return
    daylight = table[table["poa_global"] > 20]
    if daylight.empty:
        return
    daylight, panels = daylight.iloc[:: len(daylight) // 6000 + 1], []
    axes = {
        "poa_global": ("Plane-of-array irradiance", "W/m²"),
        "temp_cell": ("Cell temperature", "°C"),
    }
    for x, other in zip(axes, reversed(axes), strict=True):
        chart = charts.SvgChart(daylight[x], daylight["p_dc"] / 1000, ", ".join(axes[x]), below=18)
        low, high = daylight[other].min(), daylight[other].max()
        for fraction, dots in daylight.groupby(
            ((daylight[other] - low) / (high - low or 1)).round(1)
        ):
            colour = to_hex(viridis(np.array(fraction)))
            chart.dots(dots[x], dots["p_dc"] / 1000, colour, 1.8)
        chart.colour_bar(f"{low:.0f}", f"{high:.0f} {axes[other][1]}")
        panels.append(Panel(f"DC power, kW, coloured by {axes[other][0].lower()}", chart.svg()))
    yield Figure("power", panels, f"The daylight hours of {quoted(case.name)}.")


def _compared_options(context: ReportContext) -> list[ReportCase]:
    """Return the options that are plotted as differences from the baseline."""
    return context.plotted_options[:_MAX_OPTIONS] if context.main_group.baseline else []


def _monthly_profiles(context: ReportContext) -> list[MonthlyProfile]:
    """Return the monthly values to plot, or nothing if a case's file is missing."""
    cases = context.reference_case, *_compared_options(context)
    try:
        base, *options = (
            monthly_profile(context.monthly(case.id), case.scenario) for case in cases
        )
    except InputError:
        return []
    if any(option.months != base.months for option in options):
        return []
    return [option - base for option in options] or [base]


def _time_series(context: ReportContext) -> list[pd.DataFrame]:
    """Return the time series to plot, or nothing if a case's file is missing."""
    cases = context.reference_case, *_compared_options(context)
    try:
        base, *options = (context.timeseries(case.id) for case in cases)
    except InputError:
        return []
    return differences_from_baseline(options, base) if options else [base]


def _legend(context: ReportContext) -> list[tuple[str, str]]:
    return option_legend(context, context.plotted_options[:_MAX_OPTIONS]) or [(BLUE, "")]


def _title_prefix(context: ReportContext) -> str:
    return "change in " if context.plotted_options else ""


def _cases_caption(context: ReportContext) -> str:
    """Return the part of a caption that says which cases are plotted."""
    if context.plotted_options and context.main_group.baseline:
        return join_sentences(
            f"Relative to {quoted(context.main_group.baseline.name)}.", conditions_sentence(context)
        )
    subject = f"For {quoted(context.recommendation.focus.name)}." if len(context.by_id) > 1 else ""
    return join_sentences(subject, conditions_sentence(context))
