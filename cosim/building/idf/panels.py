"""A model's own PV and solar collectors, and the places that the array must leave to them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cosim.building.idf.editor import Idf, each, fold, named, number, some
from cosim.notes import Caveat
from cosim.scene.geometry import Outline, Panel, Roof, area_vector, as_outline
from cosim.scene.planes import in_plane, part_above

# Nominal efficiencies, from the PVWatts Version 5 Manual (Dobos, 2014).
_PVWATTS_EFFICIENCY = {"standard": 0.15, "premium": 0.19, "thinfilm": 0.10}
_STC_W_M2 = 1000.0
_RATED_COLLECTORS = {  # each with the class that has its gross area
    "SolarCollector:FlatPlate:Water": "SolarCollectorPerformance:FlatPlate",
    "SolarCollector:IntegralCollectorStorage": "SolarCollectorPerformance:IntegralCollectorStorage",
}
_SIMPLE_PVT = "SolarCollectorPerformance:PhotovoltaicThermal:Simple"
_WHOLE = 0.99  # a roof that is covered to this share has no other place for its panels
_OVERSIZED = 2.0  # panels of this many times their surface's area can't all be on it


class _Device(NamedTuple):
    """A generator or a collector. The model gives its size as an area or as a fraction."""

    name: str
    surface: str
    """Folded; empty if it is on none."""
    area_m2: float = 0
    fraction: float = 0
    """Of its surface."""
    cells: str = ""
    """For a PVT collector, the folded name of the generator that is the same panel."""


def read_panels(
    idf: Idf, roofs: Sequence[Roof], shading: Mapping[str, Outline]
) -> tuple[tuple[Panel, ...], list[str]]:
    """The places that the model's own panels take, and notes for the user.

    `shading` has the outline of each shading surface, by its folded name.
    """
    devices = [*_generators(idf), *_collectors(idf)]
    if not devices:
        return (), []
    by_surface: dict[str, list[_Device]] = defaultdict(list)
    for device in devices:
        by_surface[device.surface].append(device)
    panels = [
        Panel(some(device.name for device in on_it), shading[surface])
        for surface, on_it in by_surface.items()
        if surface in shading
    ]
    notes: list[str] = [
        Caveat(
            f"The model has its own PV or solar collectors: {some(d.name for d in devices)}. "
            "They stay as they are: the array is added to them and doesn't shade them, and the "
            "PV columns count the array alone."
        )
    ]
    assumed = []
    for roof in roofs:
        on_it = by_surface.get(fold(roof.name), [])
        if area_m2 := _covered_m2(on_it, roof.area_m2):
            share = min(area_m2 / roof.area_m2, 1)
            outline = roof.outline if share >= _WHOLE else _strip(roof, area_m2)
            panels.append(Panel(some(device.name for device in on_it), outline))
            if share < _WHOLE:
                assumed.append(f"{roof.name} ({area_m2:,.1f} of {roof.area_m2:,.1f} m²)")
    if carrying := [roof.name for roof in roofs if fold(roof.name) in by_surface]:
        notes.append(
            Caveat(
                f"EnergyPlus doesn't shade the roof {some(carrying)} under the model's own panels, "
                "so a coating's saving includes the part that they cover."
            )
        )
    if assumed:
        notes.append(
            Caveat(
                f"The model doesn't say where its own panels lie on the roof {some(assumed)}. "
                "The array keeps off a strip of that area along one edge. To give their place, "
                "put them on a shading surface."
            )
        )
    unplaced = list(by_surface.get("", []))
    for surface, on_it in by_surface.items():
        # A small surface often gives a large array only its tilt and azimuth.
        if surface in shading:
            surface_m2 = float(np.linalg.norm(area_vector(shading[surface])))
            if _covered_m2(on_it, surface_m2) > _OVERSIZED * surface_m2:
                unplaced += (device for device in on_it if device.area_m2)
    if unplaced:
        notes.append(
            Caveat(
                f"The model gives no place for its own PV {some(d.name for d in unplaced)}, about "
                f"{sum(d.area_m2 for d in unplaced):,.0f} m² of modules. If that is on the roof, "
                "the array may lie over it. Put it on a shading surface of its size, or keep the "
                "array off it with array.roofs or array.count."
            )
        )
    return tuple(panels), notes


def _generators(idf: Idf) -> Iterator[_Device]:
    for pv in each(idf, "Generator:Photovoltaic"):
        device = _Device(str(pv.Name), fold(pv.Surface_Name))
        kind = str(pv.Photovoltaic_Performance_Object_Type) or "PhotovoltaicPerformance:*"
        if (module := named(idf, pv.Module_Performance_Name, kind)) is None:
            yield device._replace(fraction=1)  # EnergyPlus will say what is missing
        elif "Active_Area" in module.objls:
            count = number(pv.Number_of_Series_Strings_in_Parallel, 1)
            count *= number(pv.Number_of_Modules_in_Series, 1)
            yield device._replace(area_m2=count * number(module.Active_Area, 1))
        else:
            active = module.Fraction_of_Surface_Area_with_Active_Solar_Cells
            yield device._replace(fraction=number(active))
    for pv in each(idf, "Generator:PVWatts"):
        efficiency = _PVWATTS_EFFICIENCY.get(fold(pv.Module_Type), _PVWATTS_EFFICIENCY["standard"])
        surface = fold(pv.Surface_Name) if fold(pv.Array_Geometry_Type) == "surface" else ""
        yield _Device(str(pv.Name), surface, number(pv.DC_System_Capacity) / _STC_W_M2 / efficiency)


def _collectors(idf: Idf) -> Iterator[_Device]:
    """A transpired collector is left out: the surface behind it is no roof that takes modules."""
    for kind, performance in _RATED_COLLECTORS.items():
        for collector in each(idf, kind):
            device = _Device(str(collector.Name), fold(collector.Surface_Name), fraction=1)
            if rating := named(idf, collector.obj[2], performance):
                device = device._replace(area_m2=number(rating.Gross_Area), fraction=0)
            yield device
    for pvt in each(idf, "SolarCollector:FlatPlate:PhotovoltaicThermal"):
        simple = named(idf, pvt.PhotovoltaicThermal_Model_Performance_Name, _SIMPLE_PVT)
        fraction = number(simple.obj[2]) if simple else 1
        yield _Device(
            str(pvt.Name), fold(pvt.Surface_Name), 0, fraction, fold(pvt.Photovoltaic_Name)
        )


def _covered_m2(devices: Sequence[_Device], surface_m2: float) -> float:
    """The area that these take of their surface. A PVT collector and its cells count once."""
    panels: dict[str, float] = defaultdict(float)
    for device in devices:
        name = device.cells or fold(device.name)
        panels[name] = max(panels[name], device.area_m2 + device.fraction * surface_m2)
    return sum(panels.values())


def _strip(roof: Roof, area_m2: float) -> Outline:
    """So much of a roof, without its skylights, from one end of its longest edge."""
    corners = np.array(roof.outline)
    edges = np.roll(corners, -1, axis=0) - corners
    lengths_m = np.linalg.norm(edges, axis=1).round(3)
    along_m = corners @ edges[lengths_m.argmax()] / lengths_m.max()
    low, high = along_m.min(), along_m.max()
    while high - low > 1e-4:
        middle = (low + high) / 2
        strip, *skylights = in_plane(
            roof.normal, part_above(corners, along_m - middle), *roof.openings
        )
        covered_m2 = strip.area - sum((strip & skylight).area for skylight in skylights)
        low, high = (middle, high) if covered_m2 > area_m2 else (low, middle)
    return as_outline(part_above(corners, along_m - low))
