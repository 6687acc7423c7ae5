"""The top zone: the room in use that has the most roof over it."""

from collections import Counter

from cosim.building.idf.editor import Idf, each, fold, listed, named
from cosim.building.idf.surfaces import Surface, area_of
from cosim.errors import InputError, suggest

_LEVEL = ("BuildingSurface:Detailed", "RoofCeiling:Detailed", "Floor:Detailed")
_LEVEL_RECTANGLES = ("Ceiling:Interzone", "Floor:Interzone")
_MOST_VOIDS = 3  # between a roof and its room, such as an attic over a plenum


def top_zone(idf: Idf, roofs: list[Surface], chosen: str | None) -> tuple[str, bool]:
    """Its name, or the `chosen` zone's, and whether it has people.

    A zone is in use if it has people or a thermostat. An attic or a plenum hands its roof on to
    the zones below it.
    """
    peopled = _zones_of(idf, "People")
    if chosen:
        if (zone := named(idf, chosen, "Zone")) is None:
            hint = suggest(chosen, [str(zone.Name) for zone in each(idf, "Zone")])
            raise InputError(f"building.top_zone: no zone is '{chosen}'. {hint}")
        return str(zone.Name), fold(zone.Name) in peopled
    used, below = peopled | _zones_of(idf, "ZoneControl:Thermostat"), _zones_below(idf)
    roof_m2: dict[str, float] = Counter()  # type: ignore[assignment]
    for roof in roofs:
        roof_m2[fold(roof.source.Zone_Name)] += roof.area_m2
    for _ in range(_MOST_VOIDS):
        for void in [zone for zone in roof_m2 if zone not in used and zone in below]:
            over_m2, floor_m2 = roof_m2.pop(void), sum(below[void].values())
            for zone_below, ceiling_m2 in below[void].items():
                roof_m2[zone_below] += over_m2 * ceiling_m2 / floor_m2
    top = max(roof_m2, key=lambda zone: (zone in used, roof_m2[zone]))
    if (zone := named(idf, top, "Zone")) is None:
        raise InputError(f"a surface refers to the zone '{top}', which is missing")
    return str(zone.Name), top in peopled


def _zones_of(idf: Idf, kind: str) -> set[str]:
    """The zones that objects of this class are in, whether through a space or a list."""
    places = {fold(item.obj[2]) for item in each(idf, kind)}
    for group in each(idf, "ZoneList", "SpaceList"):
        if fold(group.Name) in places:
            places.update(listed(group))
    return places | {fold(s.Zone_Name) for s in each(idf, "Space") if fold(s.Name) in places}


def _zones_below(idf: Idf) -> dict[str, dict[str, float]]:
    """For each zone, the zones under its floor, with the area that they share [m²]."""
    surfaces = each(idf, *_LEVEL, *_LEVEL_RECTANGLES)
    by_surface = {fold(s.Name): fold(s.Zone_Name) for s in surfaces}
    by_space = {fold(s.Name): fold(s.Zone_Name) for s in each(idf, "Space")}
    below: dict[str, dict[str, float]] = {}
    for surface in surfaces:
        kind = fold(surface.Surface_Type if "Surface_Type" in surface.objls else surface.key)
        own, other = fold(surface.Zone_Name), fold(surface.Outside_Boundary_Condition_Object)
        if "Outside_Boundary_Condition" in surface.objls:
            boundary = fold(surface.Outside_Boundary_Condition)
        else:
            boundary = "surface" if other in by_surface else "zone"
        # A pair of surfaces is counted by its ceiling.
        if kind == "wall" or (boundary == "surface" and kind.startswith("floor")):
            continue
        beyond = {"surface": by_surface.get(other), "space": by_space.get(other), "zone": other}
        if (zone := beyond.get(boundary)) and zone != own and (area_m2 := area_of(surface)):
            upper, lower = (own, zone) if kind.startswith("floor") else (zone, own)
            shared = below.setdefault(upper, {})
            shared[lower] = shared.get(lower, 0) + area_m2
    return below
