"""What a search has found: the cases within its limits, and the best of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from cosim.scenario import Study
from cosim.scenario.search import Limit, Search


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
    front = table[table["front"]]
    front = front.iloc[costs(search, front)[:, 0].argsort()]
    trials = table.dropna(subset="trial").astype({"trial": int}).reset_index(drop=True)
    return Found(search.aims, search.bounds, tuple(search.vary), trials, front, screened)


def marks(search: Search, cases: pd.DataFrame) -> dict[str, np.ndarray]:
    """Whether each case keeps the limits, and whether it is on the front."""
    cost, over = costs(search, cases), excesses(search, cases)
    # To do nothing has no payback, and perhaps no cells: that breaks no limit.
    is_baseline = (cases["case"] == cases["baseline"]).to_numpy()[:, None]
    feasible = ((over <= 0) | (np.isnan(over) & is_baseline)).all(axis=1)
    return {"feasible": feasible, "front": unbeaten(np.where(feasible[:, None], cost, np.nan))}


def costs(search: Search, cases: pd.DataFrame) -> np.ndarray:
    """A column for each aim, in which less is better. NaN where a case has no value."""
    signs = [-1 if way == "maximize" else 1 for way in search.aims.values()]
    return cases.reindex(columns=list(search.aims)).to_numpy(float) * signs


def excesses(search: Search, cases: pd.DataFrame) -> np.ndarray:
    """A column for each limit: how far a case is beyond it."""
    over = [np.empty((len(cases), 0))]
    for column, (low, high) in search.bounds.items():
        values = cases.reindex(columns=[column]).to_numpy(float)
        over += [sign * (values - end) for sign, end in ((-1, low), (1, high)) if end is not None]
    return np.hstack(over).round(9)


def unbeaten(cost: np.ndarray) -> np.ndarray:
    """The Pareto front of one or two columns. Of equal rows, the first counts."""
    rounded, front, least = cost.round(9), np.zeros(len(cost), bool), np.inf
    for row in np.lexsort(rounded.T[::-1]):
        if not np.isnan(rounded[row]).any() and rounded[row, -1] < least:
            front[row], least = True, rounded[row, -1]
    return front
