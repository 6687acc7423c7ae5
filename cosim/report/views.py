"""How the roof is framed: in plan, and in perspective. `cosim layout` and the report share this."""

import math
from typing import NamedTuple

import numpy as np

from cosim.report.camera import Camera
from cosim.report.palette import GREY, to_hex, viridis
from cosim.report.phrases import compass
from cosim.report.stage import KINDS, Stage, corners_of
from cosim.scene.geometry import Geometry

_LEAST_RANGE = 0.05  # of the colour scale, as a share of the values, so that alike looks alike


class Shot(NamedTuple):
    """The arguments of `Stage.picture`, but for its height."""

    camera: Camera
    centre: np.ndarray
    window: np.ndarray

    @property
    def north_arrow(self) -> np.ndarray:
        """The outline of one that lies on the ground and is 1 long. Its tip is first."""
        outline = np.array([(0, 0.52), (-0.24, -0.48), (0, -0.24), (0.24, -0.48)])
        return outline @ self.camera.axes[:2, :2].T


class Views:
    """`modules` is (N, 4, 3): corners, counterclockwise seen from the front, lower left first."""

    def __init__(self, geometry: Geometry, modules: np.ndarray, values: np.ndarray) -> None:
        modules, values = np.asarray(modules, float).reshape(-1, 4, 3), np.asarray(values, float)
        known = values[np.isfinite(values)]
        low, high = (known.min(), known.max()) if known.any() else (0, 1)
        spare = max(_LEAST_RANGE * max(abs(low), abs(high)) - (high - low), 0) / 2
        self.low, self.high = low - spare, high + spare
        """The ends of the colour scale."""
        colours = viridis((values - self.low) / (self.high - self.low))
        self.stage = stage = Stage(geometry, modules, colours)
        array = corners_of(modules.reshape(-1, 3)) if len(modules) else stage.subject
        tiny = np.ptp(array[:, :2], axis=0).max() < np.ptp(stage.subject[:, :2], axis=0).max() / 6
        self.marked = array if tiny else None
        """The corners of an array that would be a speck. The view moves in on it."""
        self.fineness = 1 if len(modules) < 500 else 2
        """Fine rows need more pixels, or they shimmer."""

    def plan(self, aspect: float) -> Shot:
        stage = self.stage
        framed = stage.near(stage.subject)
        centre = corners_of(framed).mean(axis=0)
        top = max([framed[:, 2].max(), *(face.corners[:, 2].max() for face in stage.faces)])
        camera = Camera(0, 180, top - centre[2] + 1, perspective=False)
        return Shot(camera, centre, _window(camera.project(framed - centre), aspect, margin=0.12))

    def view(self, aspect: float) -> tuple[Shot, str]:
        """With its title."""
        stage, marked = self.stage, self.marked
        east, north, _ = stage.normals.sum(axis=0)
        one_way = math.hypot(east, north) > 0.03 * len(stage.normals)
        # A little from the side, which shows the tilt.
        azimuth = math.degrees(math.atan2(east, north)) - 30 if one_way else 135
        margin = np.array([2, 2, 0])
        subject = stage.subject if marked is None else np.vstack([marked - margin, marked + margin])
        framed = stage.near(subject)
        centre = corners_of(framed).mean(axis=0)
        size = max(float(np.linalg.norm(np.ptp(framed, axis=0))), 1)
        camera = Camera(58, azimuth, 2.5 * size, perspective=True)
        shot = Shot(camera, centre, _window(camera.project(framed - centre), aspect, margin=0.06))
        return (
            shot,
            f"{'View' if marked is None else 'The marked array,'} from the {compass(azimuth)}",
        )

    def upright(self) -> list[tuple[list[np.ndarray], str, float]]:
        """From above, upright sheets have no width. Their lines, colour and width in points."""
        stage, found = self.stage, []
        thin = [f for f, n in zip(stage.faces, stage.face_normals, strict=True) if abs(n[2]) < 0.02]
        for kind, width in (("shading", 1.5), ("parapet", 2.2), ("box", 0.5)):
            lines = [face.corners[:, :2] for face in thin if face.kind == kind]
            found.append((lines, GREY if kind == "box" else KINDS[kind][1], width))
        for at in np.flatnonzero(abs(stage.normals[:, 2]) < 0.1):
            found.append(([stage.modules[at, :2, :2]], to_hex(stage.colours[at]), 2.5))
        return found

    def mark(self, plan: Shot) -> np.ndarray:
        """The closed outline round a tiny array."""
        assert self.marked is not None
        spare = np.ptp(plan.window[:, 0]) / 60
        (left, bottom), (right, top) = (
            self.marked.min(0)[:2] - spare,
            self.marked.max(0)[:2] + spare,
        )
        return np.array(
            [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        )


def _window(points: np.ndarray, aspect: float, margin: float) -> np.ndarray:
    """The lower left and upper right corners of a frame around the points."""
    low, high = points.min(axis=0), points.max(axis=0)
    half = max(*(high - low) / (aspect, 1), 1) * (0.5 + margin) * np.array([aspect, 1])
    return (low + high) / 2 + np.array([-half, half])
