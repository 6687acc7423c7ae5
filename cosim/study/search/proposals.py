"""Which designs to try next: Bayesian optimisation, by egobox.

A Gaussian process is fitted to each aim and each limit, and the next designs are those with the
highest expected improvement (Jones, Schonlau and Welch, 1998); with two aims, of the hypervolume.
"""

import math
from itertools import product
from typing import Any

import egobox as egx
import numpy as np
from scipy.stats import qmc

from cosim.scenario.search import Interval, Search
from cosim.study.search.found import unbeaten

Design = dict[str, Any]
Point = tuple[int, ...]  # for each key, the position among its values
_FIRST_FITTED, _LAST_FITTED = 30, 70  # a fit takes time as the cube of its points
_GP = {"corr_spec": egx.CorrelationSpec.MATERN52, "theta_n_start": 2}


class Proposals:
    def __init__(self, search: Search) -> None:
        self._values = {key: _listed(values) for key, values in search.space.items()}
        self._sizes = np.array([_size(values) for values in self._values.values()])
        self._free = self._sizes > 1
        self._is_named = np.array([not _is_ordered(v) for v in self._values.values()])
        self._aims, self._random = len(search.aims), np.random.default_rng(search.seed)
        self._asked: set[Point] = set()
        self._told: dict[Point, np.ndarray] = {}
        # A Latin hypercube comes first, with about three designs for each key.
        count = search.batch * math.ceil(3 * self._free.sum() / search.batch)
        cube = qmc.LatinHypercube(len(self._sizes), seed=self._random).random(count)
        self._spread: list[np.ndarray] = list(np.floor(cube * self._sizes))

    def ask(self, count: int) -> list[Design]:
        """Designs that are new. There are fewer only when no other is left."""
        if len(self._told) < len(self._spread):
            wanted = self._spread[len(self._told) :][:count]
        else:
            wanted = self._suggested(count)
        points = (self._new_near(position) for position in wanted)
        return [self._design(point) for point in points if point is not None]

    def tell(self, design: Design, cost: np.ndarray, excess: np.ndarray) -> None:
        """Less cost is better, and an excess above 0 breaks a limit. NaN is a failure."""
        point = tuple(_position(self._values[key], value) for key, value in design.items())
        self._asked.add(point)
        self._told[point] = np.concatenate([cost, excess])

    def _design(self, point: Point) -> Design:
        return {
            key: values.at(at) if isinstance(values, Interval) else values[at]
            for (key, values), at in zip(self._values.items(), point, strict=True)
        }

    def _suggested(self, count: int) -> list[np.ndarray]:
        found = self._random.integers(self._sizes, size=(count, len(self._sizes))).astype(float)
        points, results = self._to_fit()
        if not results[:, : self._aims].any():  # nothing to learn from yet
            return list(found)
        scale = np.where(self._is_named, 1, self._sizes - 1)[self._free]
        specs = [
            egx.XSpec(egx.XType.ENUM, [size]) if named else egx.XSpec(egx.XType.FLOAT, [0, 1])
            for size, named in zip(self._sizes[self._free], self._is_named[self._free], strict=True)
        ]
        limits = results.shape[1] - self._aims
        shared = {
            "gp_config": _GP,
            "infill_n_start": 10,
            "n_cstr": limits,
            "cstr_infill": limits > 0,
        }
        optimiser: egx.Egor | egx.Belfegor
        if self._aims == 1:
            optimiser = egx.Egor(specs, qei_config={"batch": count, "optim_every": count}, **shared)
        else:
            optimiser = egx.Belfegor(specs, moo_config={"batch": count}, **shared)
        seed = int(self._random.integers(2**31))
        suggested = optimiser.suggest(points[:, self._free] / scale, results, seed=seed)[:count]
        found[: len(suggested), self._free] = suggested * scale
        return list(found)

    def _to_fit(self) -> tuple[np.ndarray, np.ndarray]:
        """The points and their results, scaled. A failure is taken as worse than any."""
        points, results = np.array(list(self._told)), np.array(list(self._told.values()))
        for at, column in enumerate(results.T):
            known = column[np.isfinite(column)]
            if at < self._aims and known.size:
                column -= known.mean()
                known -= known.mean()
            column[~np.isfinite(column)] = known.max(initial=0) + (
                np.std(known) if known.size else 0
            )
            column /= np.abs(column).max() or 1
        keeps = (results[:, self._aims :] <= 0).all(axis=1, keepdims=True)
        fitted = unbeaten(np.where(keeps, results[:, : self._aims], np.nan))
        fitted[:_FIRST_FITTED] = fitted[-_LAST_FITTED:] = True
        # A limit that no design has moved tells nothing, and can't be fitted.
        moves = (np.ptp(results, axis=0) > 0) | (np.arange(results.shape[1]) < self._aims)
        return points[fitted], results[fitted][:, moves]

    def _new_near(self, position: np.ndarray) -> Point | None:
        """The point there, or if that has been asked for, one close by."""
        for reach in (0, *np.geomspace(0.01, 1, 60)):
            shift = self._random.normal(size=len(position)) * reach * self._sizes
            point = tuple(
                np.clip(position + shift, 0, self._sizes - 1).round().astype(int).tolist()
            )
            if point not in self._asked:
                self._asked.add(point)
                return point
        left = (p for p in product(*map(range, self._sizes)) if p not in self._asked)
        if (last := next(left, None)) is not None:
            self._asked.add(last)
        return last


def _is_ordered(values: Interval | tuple[Any, ...]) -> bool:
    return isinstance(values, Interval) or all(type(value) in (int, float) for value in values)


def _listed(values: Interval | tuple[Any, ...]) -> Interval | tuple[Any, ...]:
    return tuple(sorted(values)) if isinstance(values, tuple) and _is_ordered(values) else values


def _size(values: Interval | tuple[Any, ...]) -> int:
    return values.steps + 1 if isinstance(values, Interval) else len(values)


def _position(values: Interval | tuple[Any, ...], value: Any) -> int:
    if isinstance(values, Interval):
        return round((value - values.low) / values.step)
    return values.index(value)
