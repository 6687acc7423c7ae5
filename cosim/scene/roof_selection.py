"""Choose the roofs for an array: the best oriented ones on which existing panels leave room."""

from collections.abc import Sequence

from cosim.diagnostics import Note
from cosim.diagnostics.codes.scene import SceneCode
from cosim.scene.coplanar_roofs import (
    FLUSH_M,
    HEADROOM_M,
    SAME_ORIENTATION_DEG,
    best_oriented_roofs,
    group_coplanar,
)
from cosim.scene.geometry import Geometry, RoofSurface, normal_from_angles, tilt_and_azimuth
from cosim.scene.racking import MountingPlane, Racking

# A pitched roof that faces further than this from the array's azimuth gets no modules.
_MAX_AZIMUTH_OFFSET_DEG = 100.0


def preferred_roofs(geometry: Geometry, racking: Racking) -> list[RoofSurface]:
    """Return the best oriented roofs among those where the model's existing panels leave room."""
    return best_oriented_roofs(
        _roofs_with_room(geometry, racking), normal_from_angles(racking.tilt, racking.azimuth)
    )


def candidate_roofs(
    geometry: Geometry, racking: Racking, names: tuple[str, ...]
) -> tuple[list[RoofSurface], list[RoofSurface]]:
    """Return the roofs to fill first, and those to continue on. `names` overrides the choice."""
    if names:
        return [roof for roof in geometry.roofs if roof.name in names], []
    x, y = racking.centre
    best = preferred_roofs(geometry, racking)
    under = [] if x is None or y is None else geometry.roofs_under(x, y)
    if under:
        best = list(next(plane for plane in group_coplanar(geometry.roofs) if under[0] in plane))

    def is_suitable(roof: RoofSurface) -> bool:
        tilt, azimuth = tilt_and_azimuth(roof.normal)
        faces_away = abs((azimuth - racking.azimuth + 180) % 360 - 180) > _MAX_AZIMUTH_OFFSET_DEG
        return roof.sunny and roof not in best and (tilt <= SAME_ORIENTATION_DEG or not faces_away)

    return best, list(filter(is_suitable, geometry.roofs))


def _roofs_with_room(geometry: Geometry, racking: Racking) -> Sequence[RoofSurface]:
    """Return the sunlit roofs that existing panels don't fill, or all roofs if there is none."""
    if not geometry.panels:
        return geometry.roofs
    mountings = (
        MountingPlane(geometry, plane, racking) for plane in group_coplanar(geometry.roofs)
    )
    full = {
        roof
        for mounting in mountings
        if mounting.plane.panels and not mounting.capacity
        for roof in mounting.plane.roofs
    }
    return [roof for roof in geometry.roofs if roof.sunny and roof not in full] or geometry.roofs


def occupied_roof_notes(geometry: Geometry, racking: Racking) -> tuple[Note, ...]:
    """Warn if the model's existing panels keep the modules off the best oriented roof."""
    if not geometry.panels:
        return ()
    best = best_oriented_roofs(geometry.roofs, normal_from_angles(racking.tilt, racking.azimuth))
    if set(best) & set(_roofs_with_room(geometry, racking)):
        return ()
    return (Note(SceneCode.BEST_ROOF_OCCUPIED, roof=best[0].name),)


def existing_panel_names(
    roofs: Sequence[RoofSurface], geometry: Geometry, racking: Racking
) -> list[str]:
    """Return the names of the model's existing panels on these roofs."""
    if not geometry.panels:
        return []
    mountings = (MountingPlane(geometry, plane, racking) for plane in group_coplanar(roofs))
    return list(
        dict.fromkeys(panel.name for mounting in mountings for panel in mounting.plane.panels)
    )


def describe_obstructions(
    roofs: Sequence[RoofSurface], geometry: Geometry, racking: Racking
) -> str:
    """Return a sentence for an error message on what in the user's model takes up these roofs."""
    names = existing_panel_names(roofs, geometry, racking)
    if names:
        obstruction = "the model's existing PV or solar collectors"
    else:
        planes = (MountingPlane(geometry, plane, racking).plane for plane in group_coplanar(roofs))
        names = list(dict.fromkeys(name for plane in planes for name in plane.low_shading_names))
        obstruction = f"shading surfaces that lie {100 * FLUSH_M:g} cm to {HEADROOM_M:g} m above it"
    if not names:
        return ""
    more = f" and {len(names) - 1} more" if names[1:] else ""
    return f" Modules are kept clear of {obstruction}: {names[0]}{more}."
