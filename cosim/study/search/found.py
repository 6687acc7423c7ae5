"""What a search has found: the cases within its limits, and the best of them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.scenario import Study
from cosim.scenario.search import Limit, Search

# The columns that are empty in a case with no such cooling, and in one with no modules.
_OF_COOLING = re.compile(
    "(temp_pcm|pcm|fins|melt|refreeze|spray|water|mains|evaporated|pump|heat)_|solar_fraction"
)
_OF_MODULES = re.compile(r"temp_cell_|poa_|lcoe|performance_ratio|\w+_(yield_h|loss_h|loss_pct)")
_AMOUNTS = ("_kwh", "_kg", "_m3", "_hours")


@dataclass(frozen=True)
class Found:
    aims: dict[str, str]
    """Each column, with "maximize" or "minimize"."""
    limits: dict[str, Limit]
    varied: tuple[str, ...]
    trials: pd.DataFrame
    """In their order, with the varied keys, the aims, the limited columns and the marks."""
    front: pd.DataFrame
    """The same for the cases that no other beats, from the best by the first aim. With one aim,
    that is the winner alone. The baseline and the named options compete too, and have no `trial`.
    """
    order: tuple[str, ...]
    """All cases by the first aim: the front, those within the limits, and then the rest."""
    screened: int
    """How many designs were first tried on the mock."""

    @property
    def best(self) -> str | None:
        """The name of the best case by the first aim; None if none keeps the limits."""
        return None if self.front.empty else self.front["case"].iloc[0]


def found(study: Study, cases: pd.DataFrame, screened: int) -> Found:
    """`cases` has every row of the summary, with the comparison and its marks beside it."""
    search = study.search
    assert search is not None
    shown = ["trial", "case", "option", *search.vary, *search.aims, *search.bounds]
    table = cases.reindex(columns=list(dict.fromkeys(shown)))
    table = table.assign(**{mark: cases[mark].eq(True) for mark in ("feasible", "front")})
    merits = ~table["front"], ~table["feasible"], costs(search, cases)[:, 0], -_column(cases, "npv")
    ranked = table.iloc[np.lexsort(merits[::-1])]
    front, order = ranked[ranked["front"]], tuple(ranked["case"])
    trials = table.dropna(subset="trial").astype({"trial": int}).reset_index(drop=True)
    return Found(search.aims, search.bounds, tuple(search.vary), trials, front, order, screened)


class SearchMarks(NamedTuple):
    """A flag for each case."""

    feasible: np.ndarray
    front: np.ndarray


def marks(search: Search, cases: pd.DataFrame) -> SearchMarks:
    """Whether each case keeps the limits, and whether it is on the front."""
    cost, over = costs(search, cases), excesses(search, cases)
    # To do nothing has no payback and no odds: that breaks no limit.
    is_baseline = (cases["case"] == cases["baseline"]).to_numpy()[:, None]
    feasible = ((over <= 0) | (np.isnan(over) & is_baseline)).all(axis=1)
    cost[is_baseline & [aim == "pays_pct" for aim in search.aims]] = 0
    front = np.zeros(len(cases), bool)
    if (~np.isnan(cost).any(axis=1) & ~is_baseline[:, 0]).any():  # or else it would win unopposed
        order = np.argsort(-_column(cases, "npv").round(6), kind="stable")  # money breaks a tie
        front[order] = unbeaten(np.where(feasible[:, None], cost, np.nan)[order])
    return SearchMarks(feasible, front)


def costs(search: Search, cases: pd.DataFrame) -> np.ndarray:
    """A column for each aim, in which less is better. NaN where a case has no value."""
    return np.column_stack([
        _values(cases, aim, none_is_0=aim.endswith(_AMOUNTS)) * (-1 if way == "maximize" else 1)
        for aim, way in search.aims.items()
    ])  # fmt: skip


def excesses(search: Search, cases: pd.DataFrame) -> np.ndarray:
    """A column for each limit: how far a case is beyond it."""
    over = [np.empty((len(cases), 0))]
    for column, (low, high) in search.bounds.items():
        values = _values(cases, column, none_is_0=True)
        exempt = (_column(cases, "array_area_m2") == 0) & bool(_OF_MODULES.match(column))
        exempt |= _is_free_gain(cases) & (column == "irr_pct")
        over += [
            np.where(exempt & np.isnan(values), 0, sign * (values - end))
            for sign, end in ((-1, low), (1, high))
            if end is not None
        ]
    return np.column_stack(over).round(9)


def _values(cases: pd.DataFrame, column: str, none_is_0: bool) -> np.ndarray:
    """With 0 for a payback at once, and if so asked, for what is of a cooling that isn't there."""
    values = _column(cases, column)
    is_0 = _is_free_gain(cases) & (column == "payback_years")
    if none_is_0 and _OF_COOLING.match(column):
        is_0 = _column(cases, "days") > 0  # it ran
        if column == "pcm_over_limit_hours":  # also empty for a PCM whose limit is unknown
            is_0 &= np.isnan(_column(cases, "pcm_kg"))
    return np.where(is_0 & np.isnan(values), 0, values)


def _is_free_gain(cases: pd.DataFrame) -> np.ndarray:
    return (_column(cases, "extra_investment") < 1e-6) & (_column(cases, "npv") > 1e-6)


def _column(cases: pd.DataFrame, name: str) -> np.ndarray:
    return cases[name].to_numpy(float) if name in cases else np.full(len(cases), np.nan)


def unbeaten(cost: np.ndarray) -> np.ndarray:
    """The Pareto front of one or two columns. Of equal rows, the first counts."""
    rounded, front, least = cost.round(9), np.zeros(len(cost), bool), np.inf
    for row in np.lexsort(rounded.T[::-1]):
        if not np.isnan(rounded[row]).any() and rounded[row, -1] < least:
            front[row], least = True, rounded[row, -1]
    return front
