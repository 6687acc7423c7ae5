"""Find the PV and solar collectors that a model already has, and the roof area they occupy."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cosim.building.idf.editor import Idf, casefold, find_named, find_objects, join_names, to_number
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.scene.coplanar_roofs import clip_polygon, project_outlines
from cosim.scene.geometry import ExistingPanel, Outline, RoofSurface, area_vector, as_outline

# Nominal efficiencies, from the PVWatts Version 5 Manual (Dobos, 2014).
_PVWATTS_EFFICIENCY = {"standard": 0.15, "premium": 0.19, "thinfilm": 0.10}
_STC_W_M2 = 1000.0
_RATED_COLLECTORS = {
    "SolarCollector:FlatPlate:Water": "SolarCollectorPerformance:FlatPlate",
    "SolarCollector:IntegralCollectorStorage": "SolarCollectorPerformance:IntegralCollectorStorage",
}
"""Each collector class, with the performance class that holds its gross area."""
_SIMPLE_PVT = "SolarCollectorPerformance:PhotovoltaicThermal:Simple"
_FULL_COVERAGE = 0.99
"""A roof that is covered to this fraction counts as fully covered."""
_MAX_AREA_RATIO = 2.0
"""Panels with this many times the area of their surface can't all be on it."""


class _SolarDevice(NamedTuple):
    """A PV generator or a solar collector. The model gives its size as an area or a fraction."""

    name: str
    surface: str
    """The case-folded name of the surface that it is on, or "" if there is none."""
    area_m2: float = 0
    fraction: float = 0
    """The fraction of that surface that it covers."""
    pv_generator: str = ""
    """For a PVT collector, the case-folded name of the PV generator in the same panel."""


def read_panels(
    idf: Idf, roofs: Sequence[RoofSurface], shading: Mapping[str, Outline]
) -> tuple[tuple[ExistingPanel, ...], list[Note]]:
    """Return the outlines that the model's existing panels occupy, with notes.

    `shading` has the outline of each shading surface, by its case-folded name.
    """
    devices = [*_generators(idf), *_collectors(idf)]
    if not devices:
        return (), []
    by_surface: dict[str, list[_SolarDevice]] = defaultdict(list)
    for device in devices:
        by_surface[device.surface].append(device)
    panels = [
        ExistingPanel(join_names(device.name for device in surface_devices), shading[surface])
        for surface, surface_devices in by_surface.items()
        if surface in shading
    ]
    notes = [Note(BuildingCode.MODEL_HAS_SOLAR_PANELS, devices=[d.name for d in devices])]
    partly_covered: list[tuple[RoofSurface, float]] = []
    for roof in roofs:
        surface_devices = by_surface.get(casefold(roof.name), [])
        if area_m2 := _covered_m2(surface_devices, roof.area_m2):
            coverage = min(area_m2 / roof.area_m2, 1)
            outline = roof.outline if coverage >= _FULL_COVERAGE else _edge_strip(roof, area_m2)
            panels.append(
                ExistingPanel(join_names(device.name for device in surface_devices), outline)
            )
            if coverage < _FULL_COVERAGE:
                partly_covered.append((roof, area_m2))
    if roofs_with_panels := [roof.name for roof in roofs if casefold(roof.name) in by_surface]:
        notes.append(Note(BuildingCode.EXISTING_PANELS_CAST_NO_SHADE, roofs=roofs_with_panels))
    if partly_covered:
        notes.append(
            Note(
                BuildingCode.EXISTING_PANELS_POSITION_ASSUMED,
                roofs=[roof.name for roof, _ in partly_covered],
                panel_area_m2=sum(area_m2 for _, area_m2 in partly_covered),
                roof_area_m2=sum(roof.area_m2 for roof, _ in partly_covered),
            )
        )
    unplaced = list(by_surface.get("", []))
    for surface, surface_devices in by_surface.items():
        # Models often put a large array on a small surface, only to give it a tilt and an azimuth.
        if surface in shading:
            surface_m2 = float(np.linalg.norm(area_vector(shading[surface])))
            if _covered_m2(surface_devices, surface_m2) > _MAX_AREA_RATIO * surface_m2:
                unplaced += (device for device in surface_devices if device.area_m2)
    if unplaced:
        notes.append(
            Note(
                BuildingCode.EXISTING_PV_POSITION_UNKNOWN,
                devices=[device.name for device in unplaced],
                area_m2=sum(device.area_m2 for device in unplaced),
            )
        )
    return tuple(panels), notes


def _generators(idf: Idf) -> Iterator[_SolarDevice]:
    for pv in find_objects(idf, "Generator:Photovoltaic"):
        device = _SolarDevice(str(pv.Name), casefold(pv.Surface_Name))
        kind = str(pv.Photovoltaic_Performance_Object_Type) or "PhotovoltaicPerformance:*"
        if (module := find_named(idf, pv.Module_Performance_Name, kind)) is None:
            # The missing performance object is left for EnergyPlus to report.
            yield device._replace(fraction=1)
        elif "Active_Area" in module.objls:
            count = to_number(pv.Number_of_Series_Strings_in_Parallel, 1)
            count *= to_number(pv.Number_of_Modules_in_Series, 1)
            yield device._replace(area_m2=count * to_number(module.Active_Area, 1))
        else:
            active = module.Fraction_of_Surface_Area_with_Active_Solar_Cells
            yield device._replace(fraction=to_number(active))
    for pv in find_objects(idf, "Generator:PVWatts"):
        efficiency = _PVWATTS_EFFICIENCY.get(
            casefold(pv.Module_Type), _PVWATTS_EFFICIENCY["standard"]
        )
        surface = casefold(pv.Surface_Name) if casefold(pv.Array_Geometry_Type) == "surface" else ""
        yield _SolarDevice(
            str(pv.Name), surface, to_number(pv.DC_System_Capacity) / _STC_W_M2 / efficiency
        )


def _collectors(idf: Idf) -> Iterator[_SolarDevice]:
    """Yield the solar collectors, except transpired ones, whose surfaces can't carry modules."""
    for kind, performance in _RATED_COLLECTORS.items():
        for collector in find_objects(idf, kind):
            device = _SolarDevice(str(collector.Name), casefold(collector.Surface_Name), fraction=1)
            if rating := find_named(idf, collector.obj[2], performance):
                device = device._replace(area_m2=to_number(rating.Gross_Area), fraction=0)
            yield device
    for pvt in find_objects(idf, "SolarCollector:FlatPlate:PhotovoltaicThermal"):
        simple = find_named(idf, pvt.PhotovoltaicThermal_Model_Performance_Name, _SIMPLE_PVT)
        fraction = to_number(simple.obj[2]) if simple else 1
        yield _SolarDevice(
            str(pvt.Name), casefold(pvt.Surface_Name), 0, fraction, casefold(pvt.Photovoltaic_Name)
        )


def _covered_m2(devices: Sequence[_SolarDevice], surface_m2: float) -> float:
    """Return the area [m²] that devices cover on a surface. A PVT panel counts once."""
    panels: dict[str, float] = defaultdict(float)
    for device in devices:
        name = device.pv_generator or casefold(device.name)
        panels[name] = max(panels[name], device.area_m2 + device.fraction * surface_m2)
    return sum(panels.values())


def _edge_strip(roof: RoofSurface, area_m2: float) -> Outline:
    """Return a strip of a roof with the area `area_m2` [m²], not counting skylights.

    The strip starts at one end of the roof's longest edge. Its width is found by bisection.
    """
    corners = np.array(roof.outline)
    edges = np.roll(corners, -1, axis=0) - corners
    lengths_m = np.linalg.norm(edges, axis=1).round(3)
    along_m = corners @ edges[lengths_m.argmax()] / lengths_m.max()
    low, high = along_m.min(), along_m.max()
    while high - low > 1e-4:
        middle = (low + high) / 2
        strip, *skylights = project_outlines(
            roof.normal, clip_polygon(corners, along_m - middle), *roof.openings
        )
        covered_m2 = strip.area - sum((strip & skylight).area for skylight in skylights)
        low, high = (middle, high) if covered_m2 > area_m2 else (low, middle)
    return as_outline(clip_polygon(corners, along_m - low))
