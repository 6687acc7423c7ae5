"""The result of an optimisation: its conclusion, its best designs and scatter plots."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from cosim.report import charts, key_labels
from cosim.report.cases import ReportCase
from cosim.report.content import (
    Block,
    Column,
    Conclusion,
    Figure,
    KeyFigure,
    Panel,
    Paragraph,
    Table,
)
from cosim.report.context import ReportContext
from cosim.report.formatting import (
    NumberFormat,
    format_probability,
    format_probability_number,
    join_list,
    join_sentences,
    pluralize,
    quoted,
    upper_first,
)
from cosim.report.palette import BLUE, GREY, ORANGE, PALE
from cosim.report.sections.key_figures import (
    RECOMMENDATION_LABEL,
    RESULT_LABEL,
    cost_and_saving,
    financial_figures,
    marginal_warning,
    npv_interval,
)
from cosim.report.sections.tables import CellWriter, NumberColumn, case_table
from cosim.scenario.roles import has_effect
from cosim.simulation.result_row import is_known
from cosim.study.optimize.result import OptimizationResult
from cosim.study.recommendation import best_without_constraints

_FINANCIAL_KEY_FIGURES = (
    "npv",
    "extra_investment",
    "payback_years",
    "pays_pct",
    "yearly_benefit_aged",
)
_MAX_PANELS = 6
_AGEING_THRESHOLD = 0.01  # the relative change from which ageing gets a warning


def optimization_conclusion(context: ReportContext, optimization: OptimizationResult) -> Conclusion:
    """Return the conclusion on page one: the best design, or why there is none."""
    choice, case = context.recommendation.choice, context.recommendation.focus
    if choice is None or _is_unopposed(context, optimization):
        return _no_best_design(context, optimization)
    first, *second = _objective_phrases(optimization)
    evaluated = pluralize(len(optimization.trials), "design")
    named_count = len(context.study.options) - len(optimization.trials)
    if named_count:
        evaluated += f" and {pluralize(named_count, 'named option')}"
    finding = "none does better" if choice.is_baseline else f"it has {first}"
    if optimization.constraints:
        finding += f" within the constraints: {_constraints_phrase(optimization, context.currency)}"
    best = f"Of {evaluated}, {finding}."
    trade_off = _second_objective(context, optimization, second[0]) if second else ""
    key_figures = [
        KeyFigure(
            upper_first(key_labels.label_of(objective)),
            key_labels.format_column_value(objective, case.value(objective), case.currency),
            "objective",
        )
        for objective in optimization.objectives
        if objective not in _FINANCIAL_KEY_FIGURES and is_known(case.value(objective))
    ] + financial_figures(case)
    is_by_npv = list(optimization.objectives) == ["npv"]
    headline = upper_first(
        f"{_action(choice)}." if is_by_npv else f"for {first}, {_action(choice)}."
    )
    if not choice.is_baseline:
        return Conclusion(
            RECOMMENDATION_LABEL,
            headline,
            join_sentences(best, _financial_sentences(context, case), trade_off),
            key_figures,
        )
    if case is choice or not case.row.feasible:
        return Conclusion(RECOMMENDATION_LABEL, headline, join_sentences(best, trade_off))
    name = quoted(case.name)
    marginal = marginal_warning(case, is_chosen=False, subject=name) if is_by_npv else ""
    text = join_sentences(best, marginal, trade_off)
    return Conclusion(RECOMMENDATION_LABEL, headline, text, key_figures, f"Results for {name}")


def _no_best_design(context: ReportContext, optimization: OptimizationResult) -> Conclusion:
    if all(case.is_baseline for case in context.by_id.values()):
        return Conclusion(RESULT_LABEL, "Every design failed.", "There is nothing to recommend.")
    evaluated = pluralize(len(optimization.trials), "design")
    if optimization.constraints and not any(case.row.feasible for case in context.by_id.values()):
        text = (
            f"None of {evaluated} has {_constraints_phrase(optimization, context.currency)}. "
            "Relax the constraints, or widen the ranges of the design variables."
        )
        return Conclusion(RESULT_LABEL, "No design meets the constraints.", text)
    objectives = join_list(
        f"the {key_labels.label_of(objective)}" for objective in optimization.objectives
    )
    within = " within the constraints" if optimization.constraints else ""
    text = f"Of {evaluated}, none{within} has a value for {objectives}."
    return Conclusion(RESULT_LABEL, "The optimisation found no best design.", text)


def _second_objective(context: ReportContext, optimization: OptimizationResult, goal: str) -> str:
    """Return sentences on the other end of the Pareto front. `goal` is like "the lowest cost"."""
    between = len(optimization.front) - 2
    if between < 0:
        return f"It also has {goal}."
    text = f"For {goal}, {_action(context.by_id[optimization.front['case'].iloc[-1]])}."
    if between:
        text += f" The Pareto front has {pluralize(between, 'more design')} between these two."
    return text


def _is_unopposed(context: ReportContext, optimization: OptimizationResult) -> bool:
    """Return whether the baseline wins only because no design has a value for the objective."""
    objective = optimization.first_objective
    base = context.main_group.baseline
    options = context.shown_main_group.options
    return bool(base and is_known(base.value(objective)) and options) and not any(
        is_known(case.value(objective)) for case in options
    )


def better_infeasible_warning(context: ReportContext) -> str:
    """Return a sentence if a design that violates the constraints beats the recommended one."""
    choice = context.recommendation.choice
    if not (context.optimization and choice):
        return ""
    objective = context.optimization.first_objective
    case = best_without_constraints(context.by_id.values(), context.optimization)
    if case is None or not is_known(choice.value(objective)):
        return ""

    def result_phrase(column: str, design: ReportCase = case) -> str:
        value = key_labels.format_column_value(column, design.value(column), design.currency)
        if column == "pays_pct":
            value = format_probability(design.value(column))
        return f"{key_labels.label_of(column)} {value}"

    if case.row.feasible or result_phrase(objective) == result_phrase(objective, choice):
        return ""
    figures = join_list(
        result_phrase(name)
        for name in (objective, *context.optimization.constraints)
        if is_known(case.value(name))
    )
    return f"Outside the constraints, {quoted(case.name)} does better: {figures}."


def aged_coating_warning(context: ReportContext) -> str:
    """Return a sentence if the coating's ageing changes an objective or a constrained result."""
    choice = context.recommendation.choice
    if not (context.optimization and choice):
        return ""
    figures = []
    for column in dict.fromkeys(
        [*context.optimization.objectives, *context.optimization.constraints]
    ):
        new, aged = choice.value(column), choice.value(column, aged=True)
        if abs(aged - new) > _AGEING_THRESHOLD * abs(new):
            before, after = (
                key_labels.format_column_value(column, each, choice.currency)
                for each in (new, aged)
            )
            figures.append(f"the {key_labels.label_of(column)} from {before} to {after}")
    if not figures:
        return ""
    return f"The optimisation assumed a new coating. Ageing changes {join_list(figures)}."


def _action(case: ReportCase) -> str:
    return "do nothing" if case.is_baseline else f"choose {quoted(case.name)}"


def _financial_sentences(context: ReportContext, case: ReportCase) -> str:
    base = context.main_group.baseline
    if not (is_known(case.comparison.npv) and base):
        return ""
    costs = cost_and_saving(case, "It", base if base.summary.rating_kw else None)
    if case.comparison.npv >= 0:
        return join_sentences(costs, npv_interval(case), marginal_warning(case, is_chosen=True))
    constraint_note = "" if base.row.feasible else "Doing nothing would violate the constraints."
    return join_sentences(costs, "It does not pay for itself.", constraint_note)


def optimization_results(context: ReportContext) -> Iterator[Block]:
    """Yield what was optimised, the table of the best designs, and scatter plots of all trials."""
    optimization = context.optimization
    if not optimization:
        return
    trials = optimization.trials
    varied = [key for key in optimization.varied if trials[key].astype(str).nunique() > 1]
    variables = join_list((f"the {key_labels.label_of(key)}" for key in varied), 8)
    evaluated = pluralize(len(trials), "design")
    if optimization.screened:
        evaluated += f", after screening {optimization.screened:,} on a simplified building,"
    yield Paragraph(
        join_sentences(
            f"The optimisation evaluated {evaluated} to find "
            f"{join_list(_objective_phrases(optimization))}.",
            f"It varied {variables}." if varied else "",
            f"Constraints: {_constraints_phrase(optimization, context.currency)}."
            if optimization.constraints
            else "",
            "A design that was not evaluated may be slightly better.",
        )
    )
    yield from ranking_table(context, optimization)
    objective, *second = optimization.objectives
    if trials[objective].notna().any():
        numeric = [key for key in varied if pd.api.types.is_numeric_dtype(trials[key])]
        panels = [
            _scatter(context, optimization, x) for x in (*second, "trial", *numeric)[:_MAX_PANELS]
        ]
        legend = []
        if not optimization.front.empty:
            legend.append((ORANGE, "Pareto front" if second else "Best design"))
        if trials["feasible"].any():
            legend.append((BLUE, "Other designs"))
        if not trials["feasible"].all():
            legend.append((PALE, "Outside the constraints"))
        yield Figure("search", panels, "Each dot is one design.", legend)


def ranking_table(
    context: ReportContext, optimization: OptimizationResult, *more: str
) -> list[Table]:
    """Return the table of the best designs: their objectives, constraints and `more` columns."""
    shown = context.shown_main_group.cases
    columns: list[NumberColumn | tuple[Column, CellWriter]] = [
        NumberColumn(
            key_labels.heading(name, context.currency),
            partial(ReportCase.value, column=name),
            _number_format(shown, name),
        )
        for name in dict.fromkeys([*optimization.objectives, *optimization.constraints, *more])
    ]
    second = len(optimization.objectives) > 1
    if second and not all(case.row.front for case in shown):
        columns.append((Column("Pareto-optimal"), lambda case: "yes" if case.row.front else "no"))
    front = "A design is Pareto-optimal if no other is better in both objectives." if second else ""
    return case_table(context, context.shown_groups, columns, front)


def _scatter(context: ReportContext, optimization: OptimizationResult, x: str) -> Panel:
    """Plot the first objective against the column `x`. The front may include the baseline."""
    y, trials, front = optimization.first_objective, optimization.trials, optimization.front
    if x in optimization.varied:  # a design with no modules has no tilt
        affected = [name for name, case in context.by_id.items() if has_effect(x, case.scenario)]
        trials, front = (rows[rows["case"].isin(affected)] for rows in (trials, front))
    front = front[[x, y]].apply(pd.to_numeric, errors="coerce").dropna()
    points = pd.concat([trials[[x, y]], front]).dropna().to_numpy(float)
    xs = points[:, 0]
    margin = 0.03 * np.ptp(xs) if xs.size else 0
    label = "Trial number" if x == "trial" else key_labels.heading(x, context.currency)
    chart = charts.SvgChart([*(xs - margin), *(xs + margin)], points[:, 1], label)
    if x in optimization.objectives:
        chart.line(front[x], front[y], GREY, 0.7)
    for rows, colour in ((~trials["feasible"], PALE), (trials["feasible"], BLUE)):
        chart.dots(trials[x][rows], trials[y][rows], colour, 4.5)
    chart.dots(front[x], front[y], ORANGE, 7)
    return Panel(key_labels.heading(y, context.currency), chart.svg())


def _number_format(cases: list[ReportCase], column: str) -> NumberFormat:
    """Return a format with four digits for the largest value, as the best designs differ little."""
    if column == "pays_pct":
        return format_probability_number
    sizes = [abs(case.value(column)) for case in cases if is_known(case.value(column))]
    if not any(size % 1 for size in sizes):  # such as counts
        return "z,.0f"
    return f"z,.{sum(max(sizes) < limit for limit in (1000, 100, 10, 1))}f"


def _objective_phrases(optimization: OptimizationResult) -> list[str]:
    best = {"maximize": "highest", "minimize": "lowest"}
    return [
        f"the {best[direction]} {key_labels.label_of(objective)}"
        for objective, direction in optimization.objectives.items()
    ]


def _constraints_phrase(optimization: OptimizationResult, currency: str) -> str:
    """Word the constraints, such as "initial cost at most €5,000"."""
    parts = []
    for column, ends in optimization.constraints.items():
        bounds = (
            f"at {side} {key_labels.format_column_value(column, end, currency, digits=10)}"
            for side, end in zip(("least", "most"), ends, strict=True)
            if end is not None
        )
        parts.append(f"{key_labels.label_of(column)} {join_list(bounds)}")
    return join_list(parts, 8)
