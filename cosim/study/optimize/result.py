"""The result of an optimisation: which cases are feasible, and which are on the Pareto front."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.scenario import Study
from cosim.scenario.optimization import Constraint, OptimizeSection

# The columns that are NaN in a case without that cooling measure, and in one without modules.
_COOLING_COLUMNS = re.compile(
    "(temp_pcm|pcm|fins|melt|refreeze|spray|water|mains|evaporated|pump|heat)_|solar_fraction"
)
_MODULE_COLUMNS = re.compile(
    r"temp_cell_|poa_|lcoe|performance_ratio|\w+_(yield_h|loss_h|loss_pct)"
)
_EXTENSIVE_SUFFIXES = ("_kwh", "_kg", "_m3", "_hours")


@dataclass(frozen=True)
class OptimizationResult:
    """The result of `cosim.optimize`, which `Results.search` gives."""

    aims: dict[str, str]
    """The released name of `objectives`."""
    limits: dict[str, Constraint]
    """The released name of `constraints`."""
    varied: tuple[str, ...]
    """The keys of the design variables."""
    trials: pd.DataFrame
    """The trials in their order, with the variables, objectives, constrained columns and flags."""
    front: pd.DataFrame
    """The same columns for the Pareto front, from the best by the first objective.

    With one objective, that is the best case alone. The baseline and the named options compete too,
    and have no `trial`.
    """
    order: tuple[str, ...]
    """All cases by the first objective: the front, the other feasible cases, and then the rest."""
    screened: int
    """The number of designs that were first screened on the mock engine."""

    @property
    def objectives(self) -> dict[str, str]:
        """The objectives: each column, with "maximize" or "minimize"."""
        return self.aims

    @property
    def first_objective(self) -> str:
        """The column by which the cases are ranked."""
        return next(iter(self.objectives))

    @property
    def constraints(self) -> dict[str, Constraint]:
        """The constraints, by column."""
        return self.limits

    @property
    def best(self) -> str | None:
        """The name of the best case by the first objective; None if no case is feasible."""
        return None if self.front.empty else self.front["case"].iloc[0]


def summarize_optimization(study: Study, cases: pd.DataFrame, screened: int) -> OptimizationResult:
    """Summarise an optimisation. `cases` is `Results.cases`, with `feasible` and `front`."""
    search = study.search
    assert search is not None
    shown = ["trial", "case", "option", *search.vary, *search.objectives, *search.constraints]
    table = cases.reindex(columns=list(dict.fromkeys(shown)))
    table = table.assign(**{flag: cases[flag].eq(True) for flag in ("feasible", "front")})
    sort_keys = (
        ~table["front"],
        ~table["feasible"],
        objective_values(search, cases)[:, 0],
        -_column(cases, "npv"),
    )
    ranked = table.iloc[np.lexsort(sort_keys[::-1])]
    front, order = ranked[ranked["front"]], tuple(ranked["case"])
    trials = table.dropna(subset="trial").astype({"trial": int}).reset_index(drop=True)
    return OptimizationResult(
        search.objectives, search.constraints, tuple(search.vary), trials, front, order, screened
    )


class ParetoFlags(NamedTuple):
    """For each case, whether it meets the constraints, and whether it is on the Pareto front."""

    feasible: np.ndarray
    front: np.ndarray


def flag_cases(search: OptimizeSection, cases: pd.DataFrame) -> ParetoFlags:
    """Flag the feasible cases and the Pareto front, in a table with a row for each case."""
    cost, violation = objective_values(search, cases), constraint_violations(search, cases)
    # The baseline has no payback time and no probability of paying back, which violates no
    # constraint.
    is_baseline = (cases["case"] == cases["baseline"]).to_numpy()[:, None]
    feasible = ((violation <= 0) | (np.isnan(violation) & is_baseline)).all(axis=1)
    cost[is_baseline & [objective == "pays_pct" for objective in search.objectives]] = 0
    front = np.zeros(len(cases), bool)
    # If no option has a value for the objectives, the baseline must not win unopposed.
    if (~np.isnan(cost).any(axis=1) & ~is_baseline[:, 0]).any():
        order = np.argsort(-_column(cases, "npv").round(6), kind="stable")  # NPV breaks a tie
        front[order] = pareto_front(np.where(feasible[:, None], cost, np.nan)[order])
    return ParetoFlags(feasible, front)


def objective_values(search: OptimizeSection, cases: pd.DataFrame) -> np.ndarray:
    """Return a column for each objective, signed so that less is better. NaN means no value."""
    columns = []
    for objective, direction in search.objectives.items():
        values = _values(cases, objective, absent_is_zero=objective.endswith(_EXTENSIVE_SUFFIXES))
        columns.append(-values if direction == "maximize" else values)
    return np.column_stack(columns)


def constraint_violations(search: OptimizeSection, cases: pd.DataFrame) -> np.ndarray:
    """Return a column for each bound of a constraint. A value above 0 violates it by that much."""
    violation = [np.empty((len(cases), 0))]
    for column, (low, high) in search.constraints.items():
        values = _values(cases, column, absent_is_zero=True)
        exempt = np.zeros(len(cases), bool)
        if _MODULE_COLUMNS.match(column):
            exempt = _column(cases, "array_area_m2") == 0
        elif column == "irr_pct":
            exempt = _is_free_gain(cases)
        violation += [
            np.where(exempt & np.isnan(values), 0, sign * (values - bound))
            for sign, bound in ((-1, low), (1, high))
            if bound is not None
        ]
    return np.column_stack(violation).round(9)


def _values(cases: pd.DataFrame, column: str, absent_is_zero: bool) -> np.ndarray:
    """Return a column, with a payback time of 0 for a gain that needs no investment.

    With `absent_is_zero`, a quantity of a cooling measure that the case doesn't have is 0 too.
    """
    values = _column(cases, column)
    is_zero = _is_free_gain(cases) & (column == "payback_years")
    if absent_is_zero and _COOLING_COLUMNS.match(column):
        is_zero = _column(cases, "days") > 0  # the case ran
        if column == "pcm_over_limit_hours":  # also empty for a PCM whose limit is unknown
            is_zero &= np.isnan(_column(cases, "pcm_kg"))
    return np.where(is_zero & np.isnan(values), 0, values)


def _is_free_gain(cases: pd.DataFrame) -> np.ndarray:
    return (_column(cases, "extra_investment") < 1e-6) & (_column(cases, "npv") > 1e-6)


def _column(cases: pd.DataFrame, name: str) -> np.ndarray:
    return cases[name].to_numpy(float) if name in cases else np.full(len(cases), np.nan)


def pareto_front(cost: np.ndarray) -> np.ndarray:
    """Flag the Pareto front of one or two columns to minimise. Of equal rows, the first counts."""
    rounded, front, lowest = cost.round(9), np.zeros(len(cost), bool), np.inf
    for row in np.lexsort(rounded.T[::-1]):
        if not np.isnan(rounded[row]).any() and rounded[row, -1] < lowest:
            front[row], lowest = True, rounded[row, -1]
    return front
