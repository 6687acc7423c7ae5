"""Choose the designs to try next, by Bayesian optimisation with egobox.

A Gaussian process is fitted to each objective and each constraint. The next designs are those with
the highest expected improvement (Jones, Schonlau and Welch, 1998). With two objectives, that is the
improvement of the hypervolume.
"""

import math
from itertools import product
from typing import cast

import egobox as egx
import numpy as np
from scipy.stats import qmc

from cosim.scenario.optimization import Interval, OptimizeSection
from cosim.study.optimize.result import pareto_front

Design = dict[str, object]
VariableValues = Interval | tuple[object, ...]
Point = tuple[int, ...]  # for each key, the position among its values
# A fit's time grows as the cube of its points. So only the first and the latest points are fitted,
# with the Pareto front.
_FIRST_FITTED, _LAST_FITTED = 30, 70
_GAUSSIAN_PROCESS = {"corr_spec": egx.CorrelationSpec.MATERN52, "theta_n_start": 2}


class BayesianOptimizer:
    """An ask-and-tell optimiser over the discrete values of the design variables."""

    def __init__(self, search: OptimizeSection) -> None:
        self._values = {key: _sorted_if_numeric(values) for key, values in search.space.items()}
        self._sizes = np.array([_size(values) for values in self._values.values()])
        self._free = self._sizes > 1
        self._is_categorical = np.array([not _is_ordered(v) for v in self._values.values()])
        self._objective_count = len(search.objectives)
        self._random = np.random.default_rng(search.seed)
        self._proposed: set[Point] = set()
        self._results: dict[Point, np.ndarray] = {}
        # A Latin hypercube comes first, with about three designs for each key.
        count = search.batch * math.ceil(3 * self._free.sum() / search.batch)
        cube = qmc.LatinHypercube(len(self._sizes), seed=self._random).random(count)
        self._initial_sample: list[np.ndarray] = list(np.floor(cube * self._sizes))

    def ask(self, count: int) -> list[Design]:
        """Return `count` designs that are new, or fewer if the search space is exhausted."""
        if len(self._results) < len(self._initial_sample):
            wanted = self._initial_sample[len(self._results) :][:count]
        else:
            wanted = self._suggest(count)
        points = (self._new_point_near(position) for position in wanted)
        return [self._design(point) for point in points if point is not None]

    def tell(self, design: Design, cost: np.ndarray, violation: np.ndarray) -> None:
        """Record a design's results.

        A lower `cost` is better, and a `violation` above 0 breaks a constraint. NaN is a failure.
        """
        point = tuple(_position(self._values[key], value) for key, value in design.items())
        self._proposed.add(point)
        self._results[point] = np.concatenate([cost, violation])

    def _design(self, point: Point) -> Design:
        return {
            key: values.at(index) if isinstance(values, Interval) else values[index]
            for (key, values), index in zip(self._values.items(), point, strict=True)
        }

    def _suggest(self, count: int) -> list[np.ndarray]:
        positions = self._random.integers(self._sizes, size=(count, len(self._sizes))).astype(float)
        points, results = self._training_data()
        if not results[:, : self._objective_count].any():  # nothing to learn from yet
            return list(positions)
        scale = np.where(self._is_categorical, 1, self._sizes - 1)[self._free]
        specs = [
            egx.XSpec(egx.XType.ENUM, [size]) if categorical else egx.XSpec(egx.XType.FLOAT, [0, 1])
            for size, categorical in zip(
                self._sizes[self._free], self._is_categorical[self._free], strict=True
            )
        ]
        constraint_count = results.shape[1] - self._objective_count
        settings = {
            "gp_config": _GAUSSIAN_PROCESS,
            "infill_n_start": 10,
            "n_cstr": constraint_count,
            "cstr_infill": constraint_count > 0,
        }
        optimizer: egx.Egor | egx.Belfegor
        if self._objective_count == 1:
            optimizer = egx.Egor(
                specs, qei_config={"batch": count, "optim_every": count}, **settings
            )
        else:
            optimizer = egx.Belfegor(specs, moo_config={"batch": count}, **settings)
        seed = int(self._random.integers(2**31))
        suggested = optimizer.suggest(points[:, self._free] / scale, results, seed=seed)[:count]
        positions[: len(suggested), self._free] = suggested * scale
        return list(positions)

    def _training_data(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the points to fit and their scaled results. A failure counts as the worst."""
        points, results = np.array(list(self._results)), np.array(list(self._results.values()))
        for index, column in enumerate(results.T):
            known = column[np.isfinite(column)]
            if index < self._objective_count and known.size:
                column -= known.mean()
                known -= known.mean()
            penalty = np.std(known) if known.size else 0
            column[~np.isfinite(column)] = known.max(initial=0) + penalty
            column /= np.abs(column).max() or 1
        is_feasible = (results[:, self._objective_count :] <= 0).all(axis=1, keepdims=True)
        fitted = pareto_front(np.where(is_feasible, results[:, : self._objective_count], np.nan))
        fitted[:_FIRST_FITTED] = fitted[-_LAST_FITTED:] = True
        # A constraint that is the same in every design can't be fitted.
        varies = (np.ptp(results, axis=0) > 0) | (
            np.arange(results.shape[1]) < self._objective_count
        )
        return points[fitted], results[fitted][:, varies]

    def _new_point_near(self, position: np.ndarray) -> Point | None:
        """Return the point at this position or, if that was already proposed, a new one nearby."""
        for reach in (0, *np.geomspace(0.01, 1, 60)):
            shift = self._random.normal(size=len(position)) * reach * self._sizes
            point = tuple(
                np.clip(position + shift, 0, self._sizes - 1).round().astype(int).tolist()
            )
            if point not in self._proposed:
                self._proposed.add(point)
                return point
        remaining = (p for p in product(*map(range, self._sizes)) if p not in self._proposed)
        if (last := next(remaining, None)) is not None:
            self._proposed.add(last)
        return last


def _is_ordered(values: VariableValues) -> bool:
    return isinstance(values, Interval) or all(type(value) in (int, float) for value in values)


def _sorted_if_numeric(values: VariableValues) -> VariableValues:
    if isinstance(values, Interval) or not _is_ordered(values):
        return values
    return tuple(sorted(cast(tuple[float, ...], values)))


def _size(values: VariableValues) -> int:
    return values.steps + 1 if isinstance(values, Interval) else len(values)


def _position(values: VariableValues, value: object) -> int:
    if isinstance(values, Interval):
        return round((cast(float, value) - values.low) / values.step)
    return values.index(value)
