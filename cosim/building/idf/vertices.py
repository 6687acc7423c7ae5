"""Compute the world coordinates of a model's surfaces as EnergyPlus does: east, north, up [m]."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cosim.building.idf.editor import Idf, IdfObject, casefold, find_objects, to_number
from cosim.scene.geometry import area_vector, normal_from_angles, tilt_and_azimuth

_STARTING_CORNERS = ("upperleftcorner", "lowerleftcorner", "lowerrightcorner", "upperrightcorner")
_DEFAULT_TILTS = {"roof": 0, "ceiling": 0, "floor": 180}
"""The default tilt [°] of a rectangular surface. For other types it is 90°."""
_OPENING_CLASSES = ("FenestrationSurface:Detailed", "Window", "Door", "GlazedDoor")


class SurfacePlane(NamedTuple):
    """A plane through `origin` [m], with the tilt and azimuth of its outside face [°]."""

    origin: np.ndarray
    tilt: float
    azimuth: float

    def at(self, right_m: float, up_m: float) -> np.ndarray:
        """Return the point at an offset from the origin, as seen from outside."""
        right = normal_from_angles(90, self.azimuth - 90)
        up = normal_from_angles(self.tilt - 90, self.azimuth)
        return self.origin + right_m * right + up_m * up

    def rectangle(self, width_m: float, height_m: float) -> np.ndarray:
        """Return the vertices of a rectangle whose lower left corner is the origin."""
        steps = ((0, height_m), (0, 0), (width_m, 0), (width_m, height_m))
        return np.array([self.at(*step) for step in steps])


class WorldCoordinates:
    """Applies a model's GlobalGeometryRules, rotations and GeometryTransform to its surfaces.

    Vertices are returned counterclockwise, starting at the upper left corner.
    """

    def __init__(self, idf: Idf) -> None:
        self.zones = {casefold(zone.Name): zone for zone in find_objects(idf, "Zone")}
        self._openings: dict[str, list[IdfObject]] = defaultdict(list)
        for opening in find_objects(idf, *_OPENING_CLASSES):
            self._openings[casefold(opening.Building_Surface_Name)].append(opening)
        self._starting_vertex, self._clockwise = 0, False
        self._relative, self._relative_rectangles = False, True
        for rules in find_objects(idf, "GlobalGeometryRules"):
            corner = casefold(rules.Starting_Vertex_Position)
            self._starting_vertex = (
                _STARTING_CORNERS.index(corner) if corner in _STARTING_CORNERS else 0
            )
            self._clockwise = casefold(rules.Vertex_Entry_Direction) == "clockwise"
            self._relative = casefold(rules.Coordinate_System) == "relative"
            self._relative_rectangles = (
                casefold(rules.Rectangular_Surface_Coordinate_System) != "world"
            )
        self._north_axis = sum(
            to_number(building.North_Axis) for building in find_objects(idf, "Building")
        )
        self._appendix_g_rotation = sum(
            to_number(c.Building_Rotation_for_Appendix_G)
            for c in find_objects(idf, "Compliance:Building")
        )
        self._aspect_factor = 1.0
        for change in find_objects(idf, "GeometryTransform") if self._relative else ():
            old, new = to_number(change.Current_Aspect_Ratio), to_number(change.New_Aspect_Ratio)
            self._aspect_factor = new / old if min(old, new) > 0 else 1.0

    def zone_of(self, surface: IdfObject) -> IdfObject:
        """Return a surface's Zone object, or None if the model lacks it."""
        return self.zones.get(casefold(surface.Zone_Name))

    def openings_in(self, surface: IdfObject) -> list[IdfObject]:
        """Return the windows and doors of a base surface."""
        return self._openings.get(casefold(surface.Name), [])

    def of_surface(self, surface: IdfObject, zone: IdfObject = None) -> np.ndarray:
        """Return the vertices of any surface except a rectangular opening, overhang or fin.

        `zone` is None for detached shading.
        """
        is_site_shading = casefold(surface.key).startswith("shading:site")
        if is_detailed(surface):
            points = self._in_standard_order(input_vertices(surface))
            if not is_site_shading:
                points = self._apply_aspect_ratio(self._to_world(points, zone, self._relative))
            if surface_type_of(surface) in ("roof", "ceiling") and faces_down(points):
                # EnergyPlus turns an upside-down roof over.
                return points[::-1]
            return points
        azimuth, tilt, x, y, z, width, height = _rectangle_fields(surface)
        origin = np.array([x, y, z])
        if is_site_shading:
            return SurfacePlane(origin, tilt, azimuth).rectangle(width, height)
        origin = self._to_world(origin, zone, self._relative_rectangles)
        azimuth += self._appendix_g_rotation
        # The coordinate system for rectangular surfaces applies only to their corner, not their
        # azimuth.
        if self._relative:
            azimuth += self._north_axis + (
                to_number(zone.Direction_of_Relative_North) if zone else 0
            )
        return self._apply_aspect_ratio(
            SurfacePlane(origin, tilt, azimuth).rectangle(width, height)
        )

    def of_opening(self, opening: IdfObject, base: IdfObject) -> np.ndarray:
        """Return the vertices of a window or door.

        A rectangular one keeps its size and its offset under a GeometryTransform.
        """
        if is_detailed(opening):
            return self.of_surface(opening, self.zone_of(base))
        plane = self.plane_of(base)
        origin = plane.at(
            to_number(opening.Starting_X_Coordinate), to_number(opening.Starting_Z_Coordinate)
        )
        size = to_number(opening.Length), to_number(opening.Height)
        return plane._replace(origin=origin).rectangle(*size)

    def plane_of(self, surface: IdfObject) -> SurfacePlane:
        """Return a surface's plane, with the origin at its lower left corner."""
        points = self.of_surface(surface, self.zone_of(surface))
        tilt, azimuth = tilt_and_azimuth(area_vector(points))
        # A horizontal surface takes its azimuth from its lower edge.
        if tilt in (0, 180):
            east, north, _ = points[2] - points[1]
            azimuth = math.degrees(math.atan2(east, north)) + 90
        return SurfacePlane(points[1], tilt, azimuth)

    def _in_standard_order(self, points: np.ndarray) -> np.ndarray:
        if self._clockwise:
            points = np.roll(points[::-1], 1, axis=0)
        return np.roll(points, self._starting_vertex, axis=0)

    def _to_world(self, points: np.ndarray, zone: IdfObject, relative: bool) -> np.ndarray:
        if not relative:
            return _rotate(points, self._appendix_g_rotation)
        if zone:
            origin = [to_number(zone.X_Origin), to_number(zone.Y_Origin), to_number(zone.Z_Origin)]
            points = _rotate(points, to_number(zone.Direction_of_Relative_North)) + origin
        return _rotate(points, self._north_axis + self._appendix_g_rotation)

    def _apply_aspect_ratio(self, points: np.ndarray) -> np.ndarray:
        """Apply GeometryTransform, which changes the aspect ratio along the building's axes."""
        if self._aspect_factor == 1:
            return points
        north, factor = self._north_axis + self._appendix_g_rotation, math.sqrt(self._aspect_factor)
        return _rotate(_rotate(points, -north) * [factor, 1 / factor, 1], north)


def is_detailed(surface: IdfObject) -> bool:
    """Whether a surface is defined by vertices, and not as a rectangle."""
    return casefold(surface.key).endswith(":detailed")


def surface_type_of(surface: IdfObject) -> str:
    """Return a surface's type in lower case, such as "wall", "roof" or "shading"."""
    family = casefold(surface.key).partition(":")[0]
    if family == "buildingsurface":
        return casefold(surface.Surface_Type)
    return "roof" if family == "roofceiling" else family


def input_vertices(surface: IdfObject) -> np.ndarray:
    """Return the vertices of a detailed surface [m], as they are written in the IDF."""
    first = surface.objls.index("Number_of_Vertices") + 1
    values = [to_number(value) for value in surface.obj[first:] if value != ""]
    return np.reshape(values[: len(values) // 3 * 3], (-1, 3))


def gross_area(points: np.ndarray) -> float:
    """Return the area of a polygon [m²]."""
    return math.hypot(*area_vector(points)) if len(points) > 2 else 0.0


def faces_down(points: np.ndarray) -> bool:
    """Whether a polygon's outward normal points below the horizon."""
    return len(points) > 2 and bool(area_vector(points)[2] < -1e-6)


def _rectangle_fields(surface: IdfObject) -> list[float]:
    """Return azimuth and tilt [°], then the lower left corner's x, y, z and two sides [m]."""
    first = surface.objls.index("Azimuth_Angle")
    values = [*surface.obj[first:], *[""] * 7]
    defaults = (0, _DEFAULT_TILTS.get(surface_type_of(surface), 90), 0, 0, 0, 0, 0)
    return [to_number(value, default) for value, default in zip(values, defaults, strict=False)]


def _rotate(points: np.ndarray, degrees: float) -> np.ndarray:
    """Rotate points about the vertical axis, clockwise as seen from above."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return points @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
