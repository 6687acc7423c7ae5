"""The conclusion on page one: the recommendation in plain words, with its key figures."""

from collections import Counter

from cosim.report import key_labels
from cosim.report.cases import ReportCase, condition_keys
from cosim.report.content import Conclusion
from cosim.report.context import ReportContext
from cosim.report.formatting import (
    format_cost,
    format_quantity,
    join_list,
    join_sentences,
    lower_first,
    pluralize,
    quoted,
)
from cosim.report.sections.key_figures import (
    RECOMMENDATION_LABEL,
    RESULT_LABEL,
    comfort_figures,
    cost_and_saving,
    energy_figures,
    financial_figures,
    marginal_warning,
    npv_interval,
    single_case_figures,
)
from cosim.report.sections.optimization import optimization_conclusion
from cosim.simulation.result_row import is_known
from cosim.study.recommendation import (
    Recommendation,
    RecommendationBasis,
    overheating_cut_pct,
    overheats,
    recommend,
)


def build_conclusion(context: ReportContext) -> Conclusion:
    """Return the recommendation, or the main result if nothing can be recommended."""
    recommendation = context.recommendation
    if context.optimization:
        return optimization_conclusion(context, context.optimization)
    writers = {
        RecommendationBasis.NPV: _conclude_by_npv,
        RecommendationBasis.THERMAL_COMFORT: _conclude_by_comfort,
        RecommendationBasis.RUN_SHORTER_THAN_YEAR: _conclude_by_energy,
        RecommendationBasis.NO_PRICED_OPTION: _conclude_by_energy,
        RecommendationBasis.NO_OPTIONS: _describe_single_case,
        RecommendationBasis.BASELINE_FAILED: _baseline_failed,
    }
    conclusion = writers[recommendation.basis](context, recommendation)
    return _across_conditions(context, conclusion) if len(context.comparisons) > 1 else conclusion


def recommended_name(
    context: ReportContext, recommendation: Recommendation[ReportCase]
) -> str | None:
    """Return the name of the recommended case, "Do nothing", or None if there is none."""
    if recommendation.choice is None:
        return None
    is_do_nothing = recommendation.choice.is_baseline and context.is_do_nothing(
        recommendation.choice
    )
    return "Do nothing" if is_do_nothing else recommendation.choice.name


def _conclude_by_npv(
    context: ReportContext, recommendation: Recommendation[ReportCase]
) -> Conclusion:
    case, base, options = (
        recommendation.focus,
        context.main_group.cases[0],
        context.main_group.options,
    )
    priced_count = sum(is_known(option.comparison.npv) for option in options)
    noun = "priced option" if priced_count < len(options) else "option"
    is_do_nothing = context.is_do_nothing(base)
    if recommendation.choice is case:
        text = join_sentences(
            f"It is the most profitable of {pluralize(priced_count, noun)}."
            if priced_count > 1
            else "",
            cost_and_saving(case, "It", None if is_do_nothing else base),
            npv_interval(case),
            marginal_warning(case, is_chosen=True),
        )
        return Conclusion(
            RECOMMENDATION_LABEL, f"Choose {quoted(case.name)}.", text, financial_figures(case)
        )
    if is_do_nothing:
        headline = f"Do nothing: no {noun} pays for itself."
    else:
        headline = f"Keep {quoted(base.name)}: no {noun} does better."
    subject = f"The closest, {quoted(case.name)}," if priced_count > 1 else quoted(case.name)
    text = join_sentences(
        cost_and_saving(case, subject),
        _break_even_sentence(case),
        marginal_warning(case, is_chosen=False),
        "The building overheats, but no option reduces that much." if overheats(base) else "",
    )
    return Conclusion(
        RECOMMENDATION_LABEL,
        headline,
        text,
        financial_figures(case),
        f"Results for {quoted(case.name)}",
    )


def _break_even_sentence(case: ReportCase) -> str:
    break_even, cost = case.comparison.break_even_price, case.comparison.extra_investment
    if 1 <= break_even < cost:
        return (
            f"It would break even at an initial cost of {format_cost(break_even, case.currency)}."
        )
    if break_even < 1 < cost:
        return "It would not break even at any initial cost."
    return ""


def _conclude_by_comfort(
    context: ReportContext, recommendation: Recommendation[ReportCase]
) -> Conclusion:
    case, base = recommendation.focus, context.main_group.cases[0]
    aged_hours, new_hours = case.aged.overheating_hours, case.summary.overheating_hours
    remaining = f"{format_quantity(aged_hours)} hours"
    if aged_hours != new_hours:
        remaining += f" once its coating has aged ({format_quantity(new_hours)} when new)"
    text = join_sentences(
        "The building has no cooling, and overheats for "
        f"{format_quantity(base.aged.overheating_hours)} "
        f"hours {context.period}. With this option it overheats for {remaining}, and the "
        f"degree-hours of overheating fall by {overheating_cut_pct(case, base):.0f} %.",
        _cost_of_comfort(case),
        _most_profitable_instead(context, case),
    )
    key_figures = [*comfort_figures(case, base), *financial_figures(case)]
    return Conclusion(
        RECOMMENDATION_LABEL, f"For comfort, choose {quoted(case.name)}.", text, key_figures
    )


def _cost_of_comfort(case: ReportCase) -> str:
    npv = case.comparison.npv
    if is_known(npv):
        text = f"Its net present value (NPV) over {case.years} is {format_cost(npv, case.currency)}"
        return f"{text}, which is the cost of the comfort." if npv < 0 else f"{text}."
    if case.summary.is_full_year:
        return "It has no price yet."
    return "Financial results need a full-year run."


def _most_profitable_instead(context: ReportContext, case: ReportCase) -> str:
    """Return a sentence on the best choice by NPV, if that is not the one chosen for comfort."""
    base, best = context.main_group.cases[0], context.main_group.options[0]
    if best.row.best and best is not case:
        return (
            f"Financially, {quoted(best.name)} is best, with an NPV of "
            f"{format_cost(best.comparison.npv, case.currency)}, but it leaves "
            f"{format_quantity(best.aged.overheating_hours)} hours of overheating."
        )
    if base.row.best and is_known(case.comparison.npv):
        return "Financially, it is best to do nothing."
    return ""


def _conclude_by_energy(
    context: ReportContext, recommendation: Recommendation[ReportCase]
) -> Conclusion:
    case, base = recommendation.focus, context.main_group.cases[0]
    if recommendation.basis is RecommendationBasis.RUN_SHORTER_THAN_YEAR:
        headline = f"A run of {pluralize(base.summary.days, 'day')} gives no financial results."
        reason = "Costs and savings need a full-year run, so nothing is recommended."
    else:
        headline = "No option has a price yet, so none is recommended."
        reason = "The notes below say what is missing."
    if not is_known(case.comparison.net_electricity_kwh):
        return Conclusion(RESULT_LABEL, "These cases can't be compared.", reason)
    finding = (
        f"{quoted(case.name)} saves the most electricity relative to {quoted(base.name)}: "
        f"{format_quantity(case.comparison.net_electricity_kwh, 'kWh')} {context.period}."
        if case.comparison.net_electricity_kwh >= 0.05
        else f"No option saves electricity relative to {quoted(base.name)}."
    )
    key_figures_caption = f"Results for {quoted(case.name)}"
    return Conclusion(
        RESULT_LABEL,
        headline,
        f"{reason} {finding}",
        energy_figures(case, context.period),
        key_figures_caption,
    )


def _describe_single_case(
    context: ReportContext, recommendation: Recommendation[ReportCase]
) -> Conclusion:
    case, period = recommendation.focus, context.period
    loads = ""
    if overheats(case):
        hours = format_quantity(case.summary.overheating_hours)
        loads = f"The building has no cooling, and overheats for {hours} hours {period}."
    elif case.summary.cooling_kwh > 0 or case.summary.heating_kwh > 0:
        cooling, heating = (
            format_quantity(kwh, "kWh")
            for kwh in (case.summary.cooling_kwh, case.summary.heating_kwh)
        )
        loads = f"The building needs {cooling} of cooling and {heating} of heating {period}."
    headline = f"The array produces {format_quantity(case.summary.ac_kwh, 'kWh')} {period}."
    if not case.summary.rating_kw:
        headline, loads = loads or "The roof has no PV array.", ""
    financial = ""
    if case.summary.rating_kw and is_known(case.comparison.plant_npv):
        financial = (
            f"Over {case.years}, the PV system has a net present value (NPV) of "
            f"{format_cost(case.comparison.plant_npv, case.currency)}. That excludes its effect "
            "on the building's loads."
        )
    no_alternative = (
        "Every option failed" if context.results.failures else "No alternative was modelled"
    )
    if is_known(case.summary.heat_useful_kwh):
        heat = format_quantity(case.summary.heat_useful_kwh, "kWh")
        loads += f" The collectors deliver {heat} of hot water."
    text = join_sentences(
        financial, loads.strip(), f"{no_alternative}, so there is nothing to choose between."
    )
    return Conclusion(RESULT_LABEL, headline, text, single_case_figures(case, period))


def _baseline_failed(
    context: ReportContext, recommendation: Recommendation[ReportCase]
) -> Conclusion:
    text = "Each option is compared with the baseline. The appendix gives the error."
    return Conclusion(RESULT_LABEL, "The baseline failed, so nothing is recommended.", text)


def _across_conditions(context: ReportContext, main: Conclusion) -> Conclusion:
    """Extend the main comparison's conclusion with the results under the other conditions."""
    count, case = len(context.comparisons), context.recommendation.focus
    recommended_names = [
        recommended_name(context, recommend(group)) for group in context.comparisons
    ]
    counts_by_name, with_conditions = Counter(recommended_names), f"With {case.conditions}"
    key_figures_caption = (
        f"{quoted(case.name)}, with {case.conditions}"
        if context.main_group.options
        else with_conditions
    )
    if len(counts_by_name) == 1:
        lead_in = "There are" if context.recommendation.choice is None else "That holds under all"
        swept = _join_labels(condition_keys(context.study))
        text = f"{lead_in} {count:,} sets of conditions, which differ in {swept}."
        has_no_options = context.recommendation.basis is RecommendationBasis.NO_OPTIONS
        headline = (
            f"{with_conditions}, {lower_first(main.headline)}" if has_no_options else main.headline
        )
        text = f"{text} {with_conditions}: {lower_first(main.text)}"
        return Conclusion(main.label, headline, text, main.key_figures, key_figures_caption)
    undecided_count = counts_by_name[None]
    ranked = [(name, times) for name, times in counts_by_name.most_common() if name is not None]
    winners = (f"{quoted(name)} under {times:,}" for name, times in ranked)
    text = join_sentences(
        f"Of {count:,} sets of conditions, the best is {join_list(winners)}.",
        f"{undecided_count:,} could not be evaluated." if undecided_count else "",
        f"{with_conditions}: {lower_first(main.headline)}",
    )
    headline = (
        f"The best option depends on {_join_labels(_deciding_keys(context, recommended_names))}."
    )
    if len(ranked) == 1:
        headline = f"Wherever there is a recommendation, it is {quoted(ranked[0][0])}."
    return Conclusion(RECOMMENDATION_LABEL, headline, text, main.key_figures, key_figures_caption)


def _deciding_keys(context: ReportContext, recommended_names: list[str | None]) -> list[str]:
    """Return the swept keys that change the recommendation while the others are held fixed."""
    swept = [context.study.swept(group.cases[0].position) for group in context.comparisons]
    keys = condition_keys(context.study)

    def decides(key: str) -> bool:
        others = (repr([values[other] for other in keys if other != key]) for values in swept)
        pairs = {
            pair for pair in zip(others, recommended_names, strict=True) if pair[1] is not None
        }
        return len(pairs) > len(dict(pairs))

    return list(filter(decides, keys)) or keys


def _join_labels(keys: list[str]) -> str:
    return join_list(f"the {key_labels.label_of(key)}" for key in keys)
