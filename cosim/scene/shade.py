"""The light that each roof would have, and what modules and added obstacles keep from it.

A roof loses just what the modules catch on its way there, so no energy is made or lost.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cosim.scene.geometry import towards
from cosim.scene.layout import Layout
from cosim.scene.rays import GROUND_ALBEDO, LIFT_M, Tracer, around, below, on_modules, spread
from cosim.scene.sky import Daylight

_SUN_RAYS = 160  # for each place of the sun, in all
_LEAST_SUN_RAYS = 48  # of those, for each plane or roof
_SKY_RAYS = 64  # for each ray to one place of the sun
_LEAST_SKY_RAYS = 40_960  # through all modules, among obstacles; a quarter misses by up to 3 %


@dataclass(frozen=True, eq=False)
class RoofShade:
    """For the roofs with these names. Arrays have a last axis for them, and are for each m²."""

    layout: Layout
    tracer: Tracer
    names: tuple[str, ...]

    @cached_property
    def positions(self) -> list[int]:
        """In the geometry."""
        known = [roof.name for roof in self.layout.geometry.roofs]
        return [known.index(name) for name in self.names]

    @cached_property
    def areas_m2(self) -> np.ndarray:
        roofs = self.layout.geometry.roofs
        return np.array([roofs[at].area_m2 * roofs[at].copies for at in self.positions])

    @cached_property
    def open_sky(self) -> np.ndarray:
        """The sky's view factor on an open site."""
        return (1 + self._normals[:, 2]) / 2

    @cached_property
    def sky(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The sky's view factor in the engine's model; what added obstacles, and modules, take."""
        count, horizon = _SKY_RAYS * self._rays_a_roof, self.layout.geometry.horizon
        seen = np.ones((2, len(self.names)))
        for at, normal in enumerate(self._normals):
            if self._may_be_shaded[at] or horizon:
                directions = around(np.tile(normal, (count, 1)), spread(count, 2))
                up = directions[:, 2] > 0
                clear = self._clear(at, spread(count, 5)[up, 2:], directions[up])
                seen[:, at] = np.mean(
                    [clear[0], clear[1] & ~below(horizon, directions[up])], axis=1
                )
        own, with_added = seen * self.open_sky

        caught = np.zeros(len(self.names))
        least = _LEAST_SKY_RAYS if self._may_be_shaded.any() else 0
        for members, count in self._samples:
            share = len(members) / len(self.layout.corners)
            numbers = spread(max(_SKY_RAYS * count, int(share * least)), 5)
            directions = towards(numbers[:, 0], numbers[:, 1])
            roof, area_m2 = self._caught(members, numbers[:, 2:], directions)
            area_m2 *= ~below(horizon, directions)
            # Directions are even over 2 pi, and an even sky's radiance is its irradiance over pi.
            caught += 2 * np.bincount(roof, area_m2, len(caught) + 1)[:-1] / len(numbers)
        return own, own - with_added, np.minimum(caught / self.areas_m2, with_added)

    def sun(self, directions: np.ndarray) -> np.ndarray:
        """For a beam of 1 W/m² from each direction: the light on an open site, the light in the
        engine's model, what added obstacles take, and what modules take."""
        cosine = np.maximum(directions @ self._normals.T, 0)
        seen, count = np.ones((2, *cosine.shape)), self._rays_a_roof
        numbers, repeated = spread(count * len(directions), 3), directions.repeat(count, axis=0)
        for at in np.flatnonzero(self._may_be_shaded).tolist():
            seen[..., at] = self._clear(at, numbers, repeated).reshape(2, -1, count).mean(axis=2)
        own, with_added = seen * cosine

        caught = np.zeros((len(directions), len(self.names) + 1))
        for members, count in self._samples:
            numbers = spread(count * len(directions), 3)
            roof, area_m2 = self._caught(members, numbers, directions.repeat(count, axis=0))
            bins = np.arange(len(directions)).repeat(count) * caught.shape[1] + roof
            caught += np.bincount(bins, area_m2, caught.size).reshape(caught.shape) / count
        return np.array(
            [cosine, own, own - with_added, np.minimum(caught[:, :-1] / self.areas_m2, with_added)]
        )

    def light(self, day: Daylight, by_sun: np.ndarray) -> list[np.ndarray]:
        """At each step [W/m²]: the light in the model, and what the added and the modules take.

        `by_sun` is from `sun`.
        """
        beam = day.beam[:, None] * np.maximum(day.sun @ self._normals.T, 0)
        own, added, caught = (beam * day.ratio(table, by_sun[0]) for table in by_sun[1:])
        hidden = below(self.layout.geometry.horizon, day.sun)
        added[hidden], caught[hidden] = own[hidden], 0
        own += GROUND_ALBEDO * np.outer(day.ghi, 1 - self.open_sky)
        parts = zip((own, added, caught), self.sky, strict=True)
        return [day.spread(part + np.outer(day.dome, view)) for part, view in parts]

    @cached_property
    def _normals(self) -> np.ndarray:
        return np.array([self.layout.geometry.roofs[at].normal for at in self.positions])

    @property
    def _rays_a_roof(self) -> int:
        return max(_SUN_RAYS // len(self.names), _LEAST_SUN_RAYS)

    @cached_property
    def _bare(self) -> Tracer:
        return Tracer(self.layout.geometry)

    @cached_property
    def _model(self) -> Tracer:
        geometry = self.layout.geometry
        return Tracer(replace(geometry, added=())) if geometry.added else self._bare

    @cached_property
    def _may_be_shaded(self) -> np.ndarray:
        """Whether anything but modules rises above each roof's plane."""
        corners, roofs = self._bare.triangles.reshape(-1, 3), self.layout.geometry.roofs
        heights = ((corners - roofs[at].outline[0]) @ roofs[at].normal for at in self.positions)
        return np.array([height.max() > LIFT_M for height in heights])

    @cached_property
    def _samples(self) -> list[tuple[np.ndarray, int]]:
        """The modules of each plane, and how many rays they get."""
        planes = self.layout.planes
        sets = (np.flatnonzero(planes == plane) for plane in np.unique(planes))
        wanted = _SUN_RAYS * max(1, min(len(self.layout.hosts), 16) / 2)
        return [(s, max(int(wanted * len(s) / len(planes)), _LEAST_SUN_RAYS)) for s in sets]

    def _clear(self, at: int, numbers: np.ndarray, directions: np.ndarray) -> np.ndarray:
        """From even points of one roof: which rays are free in the model, and with the added."""
        parts = self._bare.triangles[self._bare.what[:-1] == self.positions[at]]
        sides = parts[:, 1:] - parts[:, :1]
        areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).cumsum()
        part, square = np.searchsorted(areas[:-1], numbers[:, 0] * areas[-1]), numbers[:, 1:]
        square = np.where(square.sum(axis=1, keepdims=True) > 1, 1 - square, square)
        points = (
            parts[part, 0]
            + np.einsum("ni,nij->nj", square, sides[part])
            + LIFT_M * self._normals[at]
        )
        clear = self._model.is_clear(points, directions)
        added = self._bare.is_clear(points, directions) if self.layout.geometry.added else clear
        return np.array([clear, added])

    def _caught(
        self, members: np.ndarray, numbers: np.ndarray, directions: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Follow light through points spread over these modules, to the roof that it would reach.

        Returns that roof's index (one past the last for none), and the modules' projected area
        [m²], which is 0 where the point is in shade.
        """
        layout = self.layout
        module = members[(numbers[:, 0] * len(members)).astype(int)]
        points, normals = on_modules(layout.corners[module], numbers[:, 1:]), layout.normals[module]
        cosine = np.einsum("ij,ij->i", normals, directions)
        lit = self.tracer.is_clear(points + LIFT_M * np.sign(cosine)[:, None] * normals, directions)
        # All that is no roof has a negative number, and so counts from this list's end.
        places = np.full(len(layout.geometry.roofs) + 5, len(self.names))
        for at, name in enumerate(self.names):
            places[self.positions[at]] = at if name in layout.hosts else len(self.names)
        area_m2 = layout.module_m2 * layout.weights[members].sum()
        return places[self._bare.first(points, -directions)], area_m2 * np.abs(cosine) * lit
