"""What the faces of one aspect's modules see, whatever the weather and the roof's reflectance."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pvlib

from cosim.scene import rays
from cosim.scene.kinds import Kinds, likeness, sort_into_kinds
from cosim.scene.layout import Layout
from cosim.scene.rays import LIFT_M, Tracer, around, on_modules, spread
from cosim.scene.sky import HORIZON_BAND_DEG, RINGS, SECTORS, patch_of

BOUNCES = 3
CELLS = (6, 12)  # as assumed for shade: across a module's short side, and along its long one
_MARGIN_M = 0.02  # between the cells and the edge
_PATHS, _LEAST_PATHS = 8192, 384  # for a face, and for each kind of module
_PATHS_FOR_A_SUN_RAY = 40
_LIKELY_REFLECTANCE = 0.6  # of a roof; it only decides where rays are spent


def glass(aoi: np.ndarray) -> np.ndarray:
    """The incidence angle modifier at these angles [°], for glass with an anti-reflective coat."""
    return pvlib.iam.physical(aoi, n_ar=1.29)


class _Stops(NamedTuple):
    """The points at which paths from a face meet a surface."""

    points: np.ndarray
    normals: np.ndarray
    bins: np.ndarray
    """The module's kind and the number of roofs met, as one index."""
    passed_on: np.ndarray
    """The product of the reflectances on the way to the face, with a roof's taken as 1."""


class Face:
    """The fronts or the backs. Arrays have a value for each kind of module first.

    Reflected light is a polynomial in the roof's reflectance, which isn't known yet. Its
    coefficient n is the light that met a roof n times.
    """

    def __init__(
        self, layout: Layout, tracer: Tracer, members: np.ndarray, kinds: Kinds, side: int
    ) -> None:
        self._tracer, weights = tracer, layout.weights[members]
        shares = np.bincount(kinds.of_module, weights) / weights.sum()
        self.paths = paths = np.maximum(_PATHS * shares, _LEAST_PATHS).astype(int)
        """How many start from each kind."""
        kind = np.repeat(np.arange(len(shares)), paths)
        numbers = spread(len(kind), 5 + 2 * BOUNCES)
        numbers[:, :2] = spread(len(kind), 2)  # the first direction matters most
        by_kind, sizes = np.argsort(kinds.of_module, kind="stable"), np.bincount(kinds.of_module)
        module = members[
            by_kind[(sizes.cumsum() - sizes)[kind] + (numbers[:, 2] * sizes[kind]).astype(int)]
        ]
        normals = side * layout.normals[module]
        directions = around(normals, numbers[:, :2])
        hits = tracer.trace(
            on_modules(layout.corners[module], numbers[:, 3:5]) + LIFT_M * normals, directions
        )

        # Rays up and rays down are each made to count for just their part of the view.
        up, is_sky = directions[:, 2] > 0, hits.what == rays.SKY
        open_sky = np.bincount(kind, 1 + normals[:, 2]) / paths / 2
        halves = np.column_stack([1 - open_sky, open_sky]).ravel()
        half = 2 * kind + up
        view = (halves / np.bincount(half, minlength=len(halves)).clip(min=1))[half]
        weight = view * shares[kind]
        through = glass(np.degrees(np.arcsin(np.sqrt(numbers[:, 0]))))
        low = up & (directions[:, 2] < math.sin(math.radians(HORIZON_BAND_DEG)))
        self.sky = np.bincount(kind, view * is_sky)
        """The view factor to the sky."""
        bins = (kind * RINGS * SECTORS + patch_of(directions))[up]
        size = len(paths) * RINGS * SECTORS
        self.patches, self.open_patches = (
            np.bincount(bins, seen[up], size).reshape(len(paths), -1)
            for seen in (view * is_sky, view)
        )
        """The view factor to each patch of the sky: as it is, and with nothing in the way."""
        self.band = _mean(is_sky[low], weight[low])
        """The unblocked share of the horizon band in front of it."""
        self.roofs = np.bincount(
            hits.what.clip(min=0), weight * (hits.what >= 0), len(layout.geometry.roofs)
        )
        """The mean view factor to each roof."""
        self.surroundings = float(weight[(hits.what > rays.SKY) & (hits.what < rays.MODULE)].sum())
        """The mean view factor to the ground and to obstacles."""
        self.sky_through_glass = _mean(through[is_sky], weight[is_sky])
        reflects = (
            weight * ~is_sky * hits.reflectance * np.where(hits.what >= 0, _LIKELY_REFLECTANCE, 1)
        )
        self.reflected_through_glass = _mean(through, reflects)
        self.dome = np.zeros((len(shares), BOUNCES + 1))
        """Light from an even sky that is reflected to it, for each W/m² on the horizontal."""
        self.terrain = np.zeros_like(self.dome)
        """Light from beyond the skyline, for each W/m² of global light."""
        self._stops = self._follow(hits, kind, numbers[:, 5:])

    def reflected_sun(self, directions: np.ndarray) -> np.ndarray:
        """Beam light that is reflected to it, with a last axis for the sun's directions."""
        stops, bins = self._stops, self.dome.size
        merit = stops.passed_on * _LIKELY_REFLECTANCE ** (stops.bins % (BOUNCES + 1))
        if not merit.any():
            return np.zeros((*self.dome.shape, len(directions)))
        # Each direction tries its own even sample of the stops, so that errors cancel over a year.
        tries = self.paths.sum() // _PATHS_FOR_A_SUN_RAY
        places = (np.arange(tries) + spread(len(directions), 1)) * (merit.sum() / tries)
        chosen = np.searchsorted(merit.cumsum()[:-1], places)
        cosine = np.einsum("dtk,dk->dt", stops.normals[chosen], directions)
        sun, _ = facing = np.nonzero(cosine > 0)
        stop = chosen[facing]
        light = cosine[facing] * self._tracer.is_clear(stops.points[stop], directions[sun])
        light *= (stops.passed_on / merit)[stop] * merit.sum() / tries
        sums = np.bincount(stops.bins[stop] * len(directions) + sun, light, bins * len(directions))
        return sums.reshape(*self.dome.shape, -1) / self.paths[:, None, None]

    def _follow(self, hits: rays.Hits, kind: np.ndarray, numbers: np.ndarray) -> _Stops:
        """Follow each path from surface to surface, and add up what ends in the sky."""
        found, bins, passed_on = [], kind * (BOUNCES + 1), np.ones(len(kind))

        def sums(chosen: np.ndarray) -> np.ndarray:
            totals = np.bincount(bins[chosen], passed_on[chosen], self.dome.size)
            return totals.reshape(self.dome.shape) / self.paths[:, None]

        for bounce in range(BOUNCES + 1):
            self.dome += sums(hits.what == rays.SKY) * (bounce > 0)
            self.terrain += sums(hits.what == rays.TERRAIN) * rays.GROUND_ALBEDO
            if bounce == BOUNCES:
                break
            on = (hits.what > rays.TERRAIN) & (passed_on * hits.reflectance > 1e-3)
            bins, passed_on = (bins + (hits.what >= 0))[on], (passed_on * hits.reflectance)[on]
            points, normals, numbers = hits.points[on], hits.normals[on], numbers[on]
            found.append(_Stops(points, normals, bins, passed_on))
            hits = self._tracer.trace(
                points, around(normals, numbers[:, 2 * bounce : 2 * bounce + 2])
            )
        stops = _Stops(*map(np.concatenate, zip(*found, strict=True)))
        # Neighbours in this order are mostly lit alike, which makes an even sample a good one.
        order = np.lexsort((stops.points[:, 1], stops.bins % (BOUNCES + 1)))
        return _Stops(*(column[order] for column in stops))


@dataclass(frozen=True, eq=False)
class Aspect:
    """The modules that face one way."""

    layout: Layout
    tracer: Tracer
    members: np.ndarray

    @cached_property
    def kinds(self) -> Kinds:
        return sort_into_kinds(self.layout, self.tracer, self.members)

    @cached_property
    def shares(self) -> np.ndarray:
        """Each kind's share of the aspect."""
        weights = self.layout.weights[self.members]
        return np.bincount(self.kinds.of_module, weights) / weights.sum()

    @cached_property
    def normal(self) -> np.ndarray:
        mean = self.layout.normals[self.members].mean(axis=0)
        return mean / np.linalg.norm(mean)

    @cached_property
    def front(self) -> Face:
        return Face(self.layout, self.tracer, self.members, self.kinds, 1)

    @cached_property
    def back(self) -> Face:
        return Face(self.layout, self.tracer, self.members, self.kinds, -1)

    @cached_property
    def over_roof(self) -> float:
        """The share of these modules' area that has no shading surface between it and the roof."""
        numbers = spread(_LEAST_PATHS, 3)
        module = self.members[(numbers[:, 0] * len(self.members)).astype(int)]
        down = -self.layout.normals[module]
        points = on_modules(self.layout.corners[module], numbers[:, 1:]) + LIFT_M * down
        return float(np.mean(self.tracer.first(points, down) != rays.OBSTACLE))

    def evened(self, light: np.ndarray) -> np.ndarray:
        """Average each kind's sampled light with that of fronts that see the same. The sum stays.

        One kind's few hundred paths miss by up to 1 %, which would show as shade in a picture.
        """
        mean = self._likeness @ light / self._likeness.sum(axis=1)
        return mean * (self.shares @ light) / (self.shares @ mean or 1)

    @cached_property
    def _likeness(self) -> np.ndarray:
        alike = likeness(self.layout, self.tracer, self.kinds.typical, self.normal)
        return alike * self.front.paths

    def lit_cells(self, directions: np.ndarray) -> np.ndarray:
        """For each kind and direction, the share of each of `CELLS` that is lit, by its corners."""
        racking, corners = self.layout.racking, self.layout.corners[self.kinds.typical, None]
        lifts = LIFT_M * np.sign(directions @ self.normal)[:, None] * self.normal
        margins = _MARGIN_M / np.sort([racking.up_m, racking.along_m])
        lines = (np.linspace(m, 1 - m, count + 1) for m, count in zip(margins, CELLS, strict=True))
        lattice = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
        lattice = lattice[..., :: -1 if racking.along_m >= racking.up_m else 1]

        def lit(kind: np.ndarray, sun: np.ndarray, places: np.ndarray) -> np.ndarray:
            """At these places of the lattice, on the face towards the sun."""
            points = on_modules(corners, places.reshape(-1, 2))
            starts = (points[kind] + lifts[sun, None]).reshape(-1, 3)
            clear = self.tracer.is_clear(starts, directions[sun].repeat(points.shape[1], axis=0))
            return clear.reshape(len(kind), *places.shape[:2]).astype(np.float32)

        # A shadow that touches none of these points on the rim is taken to miss the module.
        kind, sun = np.indices((len(corners), len(directions))).reshape(2, -1)
        on_rim = lit(kind, sun, lattice[:: CELLS[0], :: CELLS[1] // 3]).mean(axis=(1, 2))
        cells, partly = np.tile(on_rim[:, None, None], CELLS), (on_rim > 0) & (on_rim < 1)
        found = lit(kind[partly], sun[partly], lattice)
        found = found[:, 1:] + found[:, :-1]
        cells[partly] = (found[..., 1:] + found[..., :-1]) / 4
        return cells.reshape(len(corners), len(directions), *CELLS)


def _mean(values: np.ndarray, weights: np.ndarray) -> float:
    return float(values @ weights / weights.sum()) if weights.sum() > 0 else 0.0
