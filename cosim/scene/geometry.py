"""The building and what stands on it and around it. Points are metres east, north and up."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
import shapely

Point: TypeAlias = tuple[float, float, float]
Outline: TypeAlias = tuple[Point, ...]
"""The corners of a plane polygon, which need not be convex."""

WALL_REFLECTANCE = 0.3  # assumed for all that is no roof, module or ground


@dataclass(frozen=True)
class Roof:
    """A surface that can be coated and can carry modules."""

    name: str
    outline: Outline
    """Counterclockwise, seen from outside."""
    openings: tuple[Outline, ...] = ()
    """Skylights and hatches."""
    copies: float = 1
    """How many such roofs it stands for."""
    sunny: bool = True

    @cached_property
    def normal(self) -> np.ndarray:
        vector = area_vector(self.outline)
        return vector / np.linalg.norm(vector)

    @cached_property
    def area_m2(self) -> float:
        """Of one copy, without its openings."""
        gross, *holes = (np.linalg.norm(area_vector(o)) for o in (self.outline, *self.openings))
        return float(gross - sum(holes))

    def heights_at(self, plan: list[tuple[float, float]]) -> np.ndarray:
        """Of its plane [m], above these points."""
        return (self.outline[0] @ self.normal - np.array(plan) @ self.normal[:2]) / self.normal[2]


@dataclass(frozen=True)
class Obstacle:
    """An opaque sheet that reflects on both sides."""

    name: str
    outline: Outline
    kind: Literal["building", "shading", "parapet", "box"]
    """A "building" is a wall, or any other outer surface that is no `Roof`."""
    reflectance: float = WALL_REFLECTANCE


@dataclass(frozen=True)
class Panel:
    """A place that the model's own PV or solar collectors take. No module goes over or under it."""

    name: str
    outline: Outline


@dataclass(frozen=True)
class Geometry:
    """The ground is at a height of 0."""

    roofs: tuple[Roof, ...]
    obstacles: tuple[Obstacle, ...] = ()
    """Those that the building's engine knows of."""
    added: tuple[Obstacle, ...] = ()
    """Those that it doesn't: a scenario's parapet and boxes."""
    horizon: tuple[tuple[float, float], ...] = ()
    """Azimuths, with the elevation of the skyline there [°]."""
    panels: tuple[Panel, ...] = ()
    """They cast no shade by themselves: a shading surface that carries one is an obstacle too."""

    def roofs_under(self, x: float, y: float) -> list[Roof]:
        """Those at a point of the plan, the highest first."""
        upward = (roof for roof in self.roofs if roof.normal[2] > 0.1)
        found = (r for r in upward if shapely.intersects_xy(shapely.Polygon(r.outline), x, y))
        return sorted(found, key=lambda roof: -roof.heights_at([(x, y)])[0])


def as_outline(points: np.ndarray) -> Outline:
    """Rounded to 0.1 mm, with no repeated corner."""
    corners = [(x, y, z) for x, y, z in (points.round(4) + 0.0).tolist()]  # + 0.0 clears -0.0
    return tuple(a for a, b in zip(corners, corners[1:] + corners[:1], strict=True) if a != b)


def area_vector(outline: Outline | np.ndarray) -> np.ndarray:
    """The normal of a counterclockwise outline, as long as its area [m²]."""
    points = np.subtract(outline, outline[0])
    return np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0) / 2


def direction(tilt: float, azimuth: float) -> np.ndarray:
    """The normal of a plane, from degrees."""
    tilt, azimuth = math.radians(tilt), math.radians(azimuth)
    level = math.sin(tilt)
    return np.array([level * math.sin(azimuth), level * math.cos(azimuth), math.cos(tilt)])


def towards(up: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """Directions, from the sine of their elevation, and their azimuth in whole turns."""
    level, angle = np.sqrt(1 - up**2), 2 * np.pi * turn
    return np.column_stack([level * np.sin(angle), level * np.cos(angle), up])


def orientation(normal: np.ndarray) -> tuple[float, float]:
    """Tilt and azimuth [°] of a normal."""
    east, north, up = normal
    tilt = round(math.degrees(math.atan2(math.hypot(east, north), up)), 3)
    return tilt, round(math.degrees(math.atan2(east, north)) % 360, 3) if tilt else 180.0


def prism(plan: list[tuple[float, float]], base_m: float, top_m: float) -> list[Outline]:
    """The sides and then the top of a block on a counterclockwise plan."""
    sides: list[Outline] = [
        ((*a, top_m), (*a, base_m), (*b, base_m), (*b, top_m))
        for a, b in zip(plan, [*plan[1:], plan[0]], strict=True)
    ]
    return [*sides, tuple((*corner, top_m) for corner in plan)]


def block(length_m: float, width_m: float, height_m: float, parapet_m: float = 0) -> Geometry:
    """A flat-roofed building whose south-west corner is the origin."""
    plan = [(0.0, 0.0), (length_m, 0.0), (length_m, width_m), (0.0, width_m)]
    *walls, roof = prism(plan, 0, height_m)
    parapet = prism(plan, height_m, height_m + parapet_m)[:-1] if parapet_m else []
    return Geometry(
        (Roof("Roof", roof),),
        tuple(Obstacle("Wall", wall, "building") for wall in walls),
        tuple(Obstacle("Parapet", side, "parapet") for side in parapet),
    )
