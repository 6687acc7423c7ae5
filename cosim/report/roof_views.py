"""The plan and the perspective view of the roof, shared by `cosim layout` and the report."""

import math
from typing import NamedTuple

import numpy as np

from cosim.report.formatting import compass_point
from cosim.report.palette import GREY, to_hex, viridis
from cosim.report.ray_casting import Camera
from cosim.report.scene_rendering import SURFACE_STYLES, RenderedScene, corners_of
from cosim.scene.geometry import Geometry

_MIN_COLOUR_RANGE = 0.05  # as a fraction of the values, so that similar modules look similar


class Framing(NamedTuple):
    """A camera, the point [m] that it is aimed at, and the window [m] that it sees."""

    camera: Camera
    centre: np.ndarray
    window: np.ndarray

    @property
    def north_arrow(self) -> np.ndarray:
        """The projected outline of a north arrow of length 1 on the ground, tip first."""
        outline = np.array([(0, 0.52), (-0.24, -0.48), (0, -0.24), (0.24, -0.48)])
        return outline @ self.camera.axes[:2, :2].T


class RoofViews:
    """Frames the scene, with each module coloured by its entry in `values`.

    `modules` has shape (N, 4, 3) [m]: the corners of each module, counterclockwise as seen from the
    front, starting at the lower left.
    """

    def __init__(self, geometry: Geometry, modules: np.ndarray, values: np.ndarray) -> None:
        modules, values = np.asarray(modules, float).reshape(-1, 4, 3), np.asarray(values, float)
        finite = values[np.isfinite(values)]
        low, high = (finite.min(), finite.max()) if finite.any() else (0, 1)
        padding = max(_MIN_COLOUR_RANGE * max(abs(low), abs(high)) - (high - low), 0) / 2
        self.low, self.high = low - padding, high + padding
        """The ends of the colour scale."""
        colours = viridis((values - self.low) / (self.high - self.low))
        self.scene = scene = RenderedScene(geometry, modules, colours)
        array = corners_of(modules.reshape(-1, 3)) if len(modules) else scene.subject
        is_tiny = (
            np.ptp(array[:, :2], axis=0).max() < np.ptp(scene.subject[:, :2], axis=0).max() / 6
        )
        self.tiny_array_box = array if is_tiny else None
        """The bounding box of an array too small to see. The perspective view zooms in on it."""
        self.oversampling = 1 if len(modules) < 500 else 2
        """A factor on the resolution, because many narrow rows would otherwise show moiré."""

    def plan(self, aspect: float) -> Framing:
        """Return the framing of the plan, for an image of this width-to-height ratio."""
        scene = self.scene
        framed = scene.with_nearby_obstacles(scene.subject)
        centre = corners_of(framed).mean(axis=0)
        top = max([framed[:, 2].max(), *(face.corners[:, 2].max() for face in scene.faces)])
        camera = Camera(0, 180, top - centre[2] + 1, perspective=False)
        return Framing(
            camera, centre, _window(camera.project(framed - centre), aspect, margin=0.12)
        )

    def view(self, aspect: float) -> tuple[Framing, str]:
        """Return the framing and the title of the perspective view."""
        scene, tiny_array_box = self.scene, self.tiny_array_box
        east, north, _ = scene.normals.sum(axis=0)
        has_common_azimuth = math.hypot(east, north) > 0.03 * len(scene.normals)
        # Look at the modules from 30° to one side, so that their tilt shows.
        azimuth = math.degrees(math.atan2(east, north)) - 30 if has_common_azimuth else 135
        margin = np.array([2, 2, 0])
        subject = (
            scene.subject
            if tiny_array_box is None
            else np.vstack([tiny_array_box - margin, tiny_array_box + margin])
        )
        framed = scene.with_nearby_obstacles(subject)
        centre = corners_of(framed).mean(axis=0)
        size = max(float(np.linalg.norm(np.ptp(framed, axis=0))), 1)
        camera = Camera(58, azimuth, 2.5 * size, perspective=True)
        framing = Framing(
            camera, centre, _window(camera.project(framed - centre), aspect, margin=0.06)
        )
        shown = "View" if tiny_array_box is None else "The marked array,"
        return framing, f"{shown} from the {compass_point(azimuth)}"

    def vertical_outlines(self) -> list[tuple[list[np.ndarray], str, float]]:
        """Return lines for the vertical surfaces, which have no width in plan.

        Each entry holds the lines [m], their colour, and their width in points.
        """
        scene, line_sets = self.scene, []
        vertical = [
            f for f, n in zip(scene.faces, scene.face_normals, strict=True) if abs(n[2]) < 0.02
        ]
        for kind, width in (("shading", 1.5), ("parapet", 2.2), ("box", 0.5)):
            lines = [face.corners[:, :2] for face in vertical if face.kind == kind]
            line_sets.append((lines, GREY if kind == "box" else SURFACE_STYLES[kind][1], width))
        for index in np.flatnonzero(abs(scene.normals[:, 2]) < 0.1):
            line_sets.append(([scene.modules[index, :2, :2]], to_hex(scene.colours[index]), 2.5))
        return line_sets

    def tiny_array_outline(self, plan: Framing) -> np.ndarray:
        """Return the closed outline that highlights a tiny array in the plan."""
        assert self.tiny_array_box is not None
        padding = np.ptp(plan.window[:, 0]) / 60
        (left, bottom) = self.tiny_array_box.min(0)[:2] - padding
        (right, top) = self.tiny_array_box.max(0)[:2] + padding
        return np.array(
            [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        )


def _window(points: np.ndarray, aspect: float, margin: float) -> np.ndarray:
    """Return the lower left and upper right corners of a frame around the projected points."""
    low, high = points.min(axis=0), points.max(axis=0)
    half = max(*(high - low) / (aspect, 1), 1) * (0.5 + margin) * np.array([aspect, 1])
    return (low + high) / 2 + np.array([-half, half])
