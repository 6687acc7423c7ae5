"""What the picture of the roof shows: its polygons, their colours, and what to frame."""

from typing import NamedTuple

import numpy as np
import shapely

from cosim.report.camera import Camera, Mesh, edges, hiding, paint
from cosim.report.palette import to_bytes, to_rgb
from cosim.scene.geometry import Geometry, area_vector, direction

KINDS = {
    "roof": ("Roof", "#fbfaf7"),
    "opening": ("Skylight", "#bfe0f2"),
    "building": ("Wall", "#ddd6c8"),
    "parapet": ("Parapet", "#c4b08e"),
    "shading": ("Shading surface", "#a3adb8"),
    "panel": ("Existing PV or collector", "#5b6b8c"),
    "box": ("Obstacle", "#d6ab98"),
}
_AROUND = ("shading", "panel", "box")  # no part of the building, and maybe far from it
GROUND = "#e9ede4"
_WHITE = 0.85  # the reflectance that is drawn as white
_OPACITY = 0.3  # of what is translucent
_LIFT_M = 0.02  # keeps skylights and flush modules clear of their roof
_SMALLEST_OUTLINED = 7  # pixels across a module; below that, edges would drown its colour


class Face(NamedTuple):
    name: str
    kind: str
    corners: np.ndarray


class Stage:
    """Points are in the model's coordinates."""

    def __init__(self, geometry: Geometry, modules: np.ndarray, colours: np.ndarray) -> None:
        self.faces = [Face(r.name, "roof", np.array(r.outline, float)) for r in geometry.roofs]
        for roof in geometry.roofs:
            lifted = (np.add(opening, _LIFT_M * roof.normal) for opening in roof.openings)
            self.faces += [Face(roof.name, "opening", corners) for corners in lifted]
        for each in (*geometry.obstacles, *geometry.added):
            self.faces.append(Face(each.name, each.kind, np.array(each.outline, float)))
        for panel in geometry.panels:
            (normal,) = _unit(area_vector(panel.outline)[None])
            lifted_panel = np.add(panel.outline, _LIFT_M * np.copysign(1, normal[2]) * normal)
            self.faces.append(Face(panel.name, "panel", lifted_panel))
        self.face_normals = _unit(np.reshape([area_vector(f.corners) for f in self.faces], (-1, 3)))
        self.normals = _unit(np.cross(modules[:, 1] - modules[:, 0], modules[:, 3] - modules[:, 0]))
        self.modules = modules + 2 * _LIFT_M * self.normals[:, None]
        self.colours = colours
        self._paints = {kind: to_rgb(colour) for kind, (_, colour) in KINDS.items()}
        self.around = np.array([face.kind in _AROUND for face in self.faces], bool)
        own = [f.corners for f, around in zip(self.faces, self.around, strict=True) if not around]
        array = [corners_of(modules.reshape(-1, 3))] if len(modules) else []
        self.building = np.vstack(own or array or [np.zeros((1, 3))])
        self.subject = np.vstack([self.building, *array])

    def darken_roof(self, reflectance: float) -> None:
        """Roofs are white until then. The eye sees a reflectance as about its square root."""
        self._paints["roof"] *= np.clip(reflectance / _WHITE, 0.1, 1) ** 0.45

    def near(self, points: np.ndarray) -> np.ndarray:
        """The points, and the corners of as much of the obstacles as lies near them."""
        low, high = points.min(axis=0), points.max(axis=0)
        reach = np.clip(0.5 * (high - low).max(), 12, 25)
        low, high = low - reach, high + reach
        found = [points]
        for face in self.faces:
            overlaps = (face.corners.min(axis=0) < high) & (face.corners.max(axis=0) > low)
            if face.kind in _AROUND and overlaps.all():
                found.append(np.clip(face.corners, low, high))
        return np.vstack(found)

    def boxes(self) -> list[tuple[str, shapely.Polygon]]:
        """Each one's name and plan."""
        named: dict[str, list[np.ndarray]] = {}
        for face in self.faces:
            if face.kind == "box":
                named.setdefault(face.name, []).append(face.corners)
        found = []
        for name, sheets in named.items():
            hulls = [shapely.MultiPoint(corners[:, :2]).convex_hull for corners in sheets]
            found += [(name, plan) for plan in shapely.get_parts(shapely.union_all(hulls))]
        return found

    def picture(
        self, camera: Camera, centre: np.ndarray, window: np.ndarray, height: int
    ) -> np.ndarray:
        """What a camera that looks at `centre` sees in its window, bottom row first."""
        width_m, height_m = window[1] - window[0]
        shape = height, round(height * width_m / height_m)
        mesh = Mesh.of([face.corners - centre for face in self.faces], self.modules - centre)
        sides = np.linalg.norm(self.modules[:, 2] - self.modules[:, 1], axis=1)
        large = sides * height / height_m > _SMALLEST_OUTLINED
        outlined = np.concatenate([np.ones(len(self.faces), bool), large, [False]])
        # Modules stay unlit, so that they match the colour bar.
        colours = np.vstack([self._lit(camera), self.colours, to_rgb(GROUND)])
        rays = camera.rays(camera.pixels(window, shape))
        translucent = self._in_the_way(mesh, camera, centre)
        solid = mesh.only(~translucent)
        seen = solid.first(*rays).reshape(shape)
        image = paint(colours, seen, outlined)
        if camera.perspective and large.any():
            image[self._under_modules(solid, rays, seen)] *= 0.84  # or they seem to float
        if translucent.any():
            nearest = mesh.first(*rays).reshape(shape)
            veil = np.where(nearest == seen, -1, nearest)
            tinted = (veil >= 0) & (seen < len(self.faces))
            image[tinted] = (1 - _OPACITY) * image[tinted] + _OPACITY * colours[veil[tinted]]
            image[edges(veil, outlined)] *= 0.7
        return to_bytes(image)

    def _under_modules(
        self, mesh: Mesh, rays: tuple[np.ndarray, np.ndarray], seen: np.ndarray
    ) -> np.ndarray:
        found = np.isin(seen, [i for i, face in enumerate(self.faces) if face.kind == "roof"])
        if found.any():
            points = mesh.ends(*(part.compress(found.ravel(), axis=0) for part in rays))
            points[:, 2] += _LIFT_M / 2
            up = np.tile(np.array([0, 0, 1], np.float32), (len(points), 1))
            found[found.copy()] = mesh.first(points, up) >= len(self.faces)
        return found

    def _lit(self, camera: Camera) -> np.ndarray:
        away = self.face_normals @ camera.axes[2] < 0
        normals = np.where(away[:, None], -self.face_normals, self.face_normals)
        light = normals @ direction(35, camera.azimuth + 55)
        plain = np.reshape([self._paints[face.kind] for face in self.faces], (-1, 3))
        return plain * np.minimum(0.78 + 0.27 * light, 1)[:, None]

    def _in_the_way(self, mesh: Mesh, camera: Camera, centre: np.ndarray) -> np.ndarray:
        """Flags for what hides modules, and for neighbours that hide the building."""
        count = len(self.faces)
        some = self.modules
        if len(some) > 5000:
            some = some[np.random.default_rng(0).integers(len(some), size=5000)]
        points = (0.4 * some.mean(axis=1, keepdims=True) + 0.6 * some).reshape(-1, 3)
        suspects = np.arange(count + len(self.modules)) < count
        found = hiding(mesh, camera, points - centre, suspects)
        low, high = self.building.min(axis=0)[:2], self.building.max(axis=0)[:2]
        beyond = [((f.corners[:, :2] < low) | (f.corners[:, :2] > high)).any() for f in self.faces]
        suspects[:count] = self.around & np.array(beyond, bool)
        middles = [face.corners.mean(axis=0) for face in self.faces if face.kind == "roof"]
        points = np.vstack([self.building, *middles])
        found |= hiding(mesh, camera, points - centre, suspects)
        # A box with only some of its sides gone would look broken.
        names = {self.faces[i].name for i in np.flatnonzero(found[:count] & self.around)}
        found[:count] |= self.around & np.array([f.name in names for f in self.faces], bool)
        return found


def corners_of(points: np.ndarray) -> np.ndarray:
    """The eight corners of the box around the points."""
    return np.stack(np.meshgrid(*zip(points.min(0), points.max(0), strict=True)), -1).reshape(8, 3)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
