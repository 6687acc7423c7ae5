"""The key figures of one case on page one, and the sentences that state them."""

from cosim.report.cases import ReportCase
from cosim.report.content import KeyFigure
from cosim.report.formatting import (
    DASH,
    format_cost,
    format_probability,
    format_quantity,
    quoted,
    with_unit,
)
from cosim.simulation.result_row import is_known

RECOMMENDATION_LABEL, RESULT_LABEL = "Recommendation", "Result"
_MARGINAL_PCT = 30  # a recommendation more likely than this to be wrong is called marginal


def cost_and_saving(case: ReportCase, subject: str, baseline: ReportCase | None = None) -> str:
    """Return two sentences on the initial cost, the annual saving and the NPV.

    `subject` starts the first sentence. Pass `baseline` to name it, if it is a design of its own.
    """
    cost, saving = case.comparison.extra_investment, case.comparison.yearly_benefit_aged
    currency = case.currency
    than = f" than {quoted(baseline.name)}" if baseline else ""
    if round(cost) > 0:
        costs = f"{format_cost(cost, currency)} more" if baseline else format_cost(cost, currency)
    elif round(cost) < 0:
        costs = f"{format_cost(-cost, currency)} less"
    else:
        costs = "no more"
    bills = "hardly changes the energy bills"
    if round(saving):
        verb = "lowers" if saving > 0 else "raises"
        bills = f"{verb} the energy bills by {format_cost(abs(saving), currency)} per year"
    return (
        f"{subject} costs {costs}{than} and {bills}. Over {case.years}, including maintenance and "
        f"replacements, its net present value (NPV) is "
        f"{format_cost(case.comparison.npv, currency)}."
    )


def npv_interval(case: ReportCase) -> str:
    """Return a sentence on the NPV's P10 and P90, or "" if it has no uncertainty."""
    p10, p90 = case.comparison.npv_p10, case.comparison.npv_p90
    if not round(p90 - p10, 0) > 0:
        return ""
    low, high = format_cost(p10, case.currency), format_cost(p90, case.currency)
    return (
        f"With 80\N{NO-BREAK SPACE}% probability, the NPV is between {low} (P10) and {high} (P90)."
    )


def marginal_warning(case: ReportCase, is_chosen: bool, subject: str = "it") -> str:
    """Return a sentence if the recommendation for or against this option may well be wrong."""
    positive_pct = case.comparison.pays_pct
    wrong_pct = 100 - positive_pct if is_chosen else positive_pct
    if not wrong_pct > _MARGINAL_PCT:
        return ""
    return (
        f"The result is marginal: the probability that {subject} has a positive NPV is "
        f"{format_probability(positive_pct)}."
    )


def format_payback(case: ReportCase) -> str:
    """Format the payback [years] for a table."""
    if is_known(case.comparison.payback_years):
        return f"{case.comparison.payback_years:.1f}"
    if round(case.comparison.extra_investment) > 0:
        return "never"
    return "immediate" if case.comparison.npv > 0 else DASH


def financial_figures(case: ReportCase) -> list[KeyFigure]:
    """Return an option's initial cost, saving, payback, NPV and probability of a gain."""
    if not is_known(case.comparison.npv):
        return []
    currency, years = case.currency, case.years
    new, aged = case.comparison.yearly_benefit, case.comparison.yearly_benefit_aged
    has_ageing = abs(new - aged) > max(0.02 * abs(aged), 1)
    key_figures = [
        KeyFigure(
            "Initial cost", format_cost(case.comparison.extra_investment, currency), "in year 0"
        ),
        KeyFigure(
            "Annual saving",
            format_cost(aged, currency),
            f"{format_cost(new, currency)} with a new coating"
            if has_ageing
            else "at today's prices",
        ),
        _option_payback_figure(case),
        KeyFigure("Net present value", format_cost(case.comparison.npv, currency), f"over {years}"),
    ]
    if is_known(case.comparison.pays_pct):
        key_figures.append(
            KeyFigure(
                "Probability", format_probability(case.comparison.pays_pct), "of a positive NPV"
            )
        )
    return key_figures


def comfort_figures(case: ReportCase, base: ReportCase) -> list[KeyFigure]:
    """Return an option's overheating and peak temperature, with the baseline's for comparison."""
    option, baseline = case.aged, base.aged
    return [
        KeyFigure(
            "Overheating",
            format_quantity(option.overheating_hours, "h"),
            f"baseline: {format_quantity(baseline.overheating_hours, 'h')}",
        ),
        KeyFigure(
            "Peak indoor temperature",
            _celsius(option.temp_operative_max_c),
            f"baseline: {_celsius(baseline.temp_operative_max_c)}",
        ),
    ]


def energy_figures(case: ReportCase, period: str) -> list[KeyFigure]:
    """Return an option's energy gains and savings, for a study without financial results."""
    energies_kwh = {
        "Net electricity saving": case.comparison.net_electricity_kwh,
        "PV gain": case.comparison.ac_gain_kwh,
        "Cooling load saved": case.comparison.cooling_saved_kwh,
        "Heating load added": case.comparison.heating_added_kwh,
    }
    return [
        KeyFigure(text, format_quantity(kwh, "kWh"), period)
        for text, kwh in energies_kwh.items()
        if is_known(kwh)
    ]


def single_case_figures(case: ReportCase, period: str) -> list[KeyFigure]:
    """Return the key figures of a case that has no alternative to compare with."""
    key_figures = []
    if case.summary.rating_kw:
        key_figures += [
            KeyFigure("PV energy", format_quantity(case.summary.ac_kwh, "kWh"), period),
            KeyFigure(
                "Specific yield", format_quantity(case.summary.final_yield_h), f"kWh/kWp {period}"
            ),
        ]
    if case.summary.rating_kw and is_known(case.comparison.plant_npv):
        years = case.years
        return [
            *key_figures,
            KeyFigure(
                "Installed cost",
                format_cost(case.comparison.investment, case.currency),
                "in year 0",
            ),
            _payback_figure(case.comparison.plant_payback_years, years),
            KeyFigure(
                "Net present value",
                format_cost(case.comparison.plant_npv, case.currency),
                f"over {years}",
            ),
        ]
    peaks_c = {
        "Peak roof temperature": case.summary.temp_roof_max_c,
        "Peak indoor temperature": case.summary.temp_operative_max_c,
    }
    return key_figures + [
        KeyFigure(text, _celsius(peak)) for text, peak in peaks_c.items() if is_known(peak)
    ]


def _option_payback_figure(case: ReportCase) -> KeyFigure:
    figures = case.comparison
    if is_known(figures.payback_years) or round(figures.extra_investment) > 0:
        return _payback_figure(figures.payback_years, case.years)
    if figures.npv > 0:
        return KeyFigure("Payback", "Immediate", "not discounted")
    return KeyFigure("Payback", DASH, "no initial cost")


def _payback_figure(payback_years: float, analysis_period: str) -> KeyFigure:
    if not is_known(payback_years):
        return KeyFigure("Payback", "Never", f"not within {analysis_period}")
    return KeyFigure("Payback", with_unit(f"{payback_years:.1f}", "years"), "not discounted")


def _celsius(value: float) -> str:
    return with_unit(f"{value:.1f}", "°C")
