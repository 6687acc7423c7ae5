"""A scenario's roofs and obstacles, with its modules on them."""

import math
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely

from cosim.building.idf.attach import survey
from cosim.building.install import find_install
from cosim.errors import InputError, suggest
from cosim.fmi.foreign import geometry_of
from cosim.notes import Caveat
from cosim.scenario import Scenario
from cosim.scenario.array import FILL
from cosim.scenario.scene import Box, Scene
from cosim.scene.geometry import WALL_REFLECTANCE, Geometry, Obstacle, block, prism
from cosim.scene.layout import Layout, best_roofs, lay_out
from cosim.scene.racking import Racking

FILL_SETBACK_M = 0.5  # assumed, from edges and from obstacles


def layout_of(scenario: Scenario) -> Layout:
    building, array = scenario.building, scenario.array
    if building.idf:
        install = find_install(building.energyplus_dir)
        geometry = survey(Path(building.idf), install, building.roof_surfaces)
    elif exported := fmu_geometry(scenario):
        geometry = exported
    else:
        geometry = _block(
            building.length_m, building.width_m, building.height_m, building.parapet_m
        )
    geometry = _with_scene(geometry, scenario.scene)
    known = {roof.name.casefold(): roof.name for roof in geometry.roofs}
    for name in array.roofs:
        if name.casefold() not in known:
            raise InputError(
                f"array.roofs: there is no roof '{name}'. {suggest(name, known.values())}"
            )
    names = tuple(known[name.casefold()] for name in array.roofs)
    # Format 1 took any count for which there was the area. It had none of these keys.
    placed = array.setback_m, array.obstacle_setback_m, array.x_m, array.y_m
    by_area = set(placed) == {None} and not (names or geometry.added)
    by_area &= array.orientation == "landscape" and array.mounting != "east-west"
    count = None if array.count == FILL else int(array.count)
    layout = lay_out(geometry, racking_of(scenario), count, names, by_area)
    return _with_notes(layout) if geometry.added else layout


def fmu_geometry(scenario: Scenario) -> Geometry | None:
    """The geometry that the scenario's FMU carries, if it was made from an exported user model."""
    if scenario.building.engine != "fmu" or not scenario.fmu.path:
        return None
    return geometry_of(Path(scenario.fmu.path))


def racking_of(scenario: Scenario) -> Racking:
    array, module = scenario.array, scenario.datasheet
    short_m, long_m = module.width_m, module.length_m
    if array.cooling == "pvt" and not scenario.collector.has_cells:
        long_m = scenario.collector.area_m2 / short_m
    usual_m = FILL_SETBACK_M * (array.count == FILL)
    return Racking(
        *((long_m, short_m) if array.orientation == "landscape" else (short_m, long_m)),
        mounting=array.mounting,
        tilt=array.tilt,
        azimuth=array.azimuth,
        clearance_m=array.gap_m if array.mounting == "close" else array.clearance_m,
        ground_cover_ratio=array.ground_cover_ratio,
        rows=array.rows,
        setback_m=usual_m if array.setback_m is None else array.setback_m,
        obstacle_setback_m=usual_m
        if array.obstacle_setback_m is None
        else array.obstacle_setback_m,
        centre=(array.x_m, array.y_m),
    )


def coupled_roofs(layout: Layout) -> tuple[str, ...]:
    """The roofs that exchange heat with the scene; with no array, those that would carry one."""
    geometry, racking = layout.geometry, layout.racking
    if geometry.added or geometry.horizon:
        sunny = [roof.name for roof in geometry.roofs if roof.sunny or roof.name in layout.hosts]
    else:
        sunny = [roof.name for roof in geometry.roofs if roof.name in layout.hosts]
    if not sunny and layout.names:
        return tuple(roof.name for roof in geometry.roofs if roof.name in layout.names)
    best = () if sunny else best_roofs(geometry, racking)
    return (*sunny, *(roof.name for roof in best))


_block = lru_cache(maxsize=16)(block)


@lru_cache(maxsize=16)
def _with_notes(layout: Layout) -> Layout:
    """Name the boxes that end inside the building, as one does whose middle is off the roof."""
    tops = {o.name: np.array(o.outline) for o in layout.geometry.added if o.kind == "box"}
    notes = [
        Caveat(
            f"{name} is partly inside the building, and ends below its roof. "
            "To raise it, give base_m."
        )
        for name, top in tops.items()
        if any(
            shapely.Polygon(roof.outline).buffer(-0.1).intersects(shapely.Polygon(top))
            and top[0, 2] < np.array(roof.outline)[:, 2].min()
            for roof in layout.geometry.roofs
        )
    ]
    return replace(layout, notes=(*layout.notes, *notes)) if notes else layout


@lru_cache(maxsize=16)
def _with_scene(geometry: Geometry, scene: Scene) -> Geometry:
    boxes = [side for at, box in enumerate(scene.boxes, 1) for side in _sides(box, at, geometry)]
    return replace(geometry, added=(*geometry.added, *boxes), horizon=scene.horizon)


def _sides(box: Box, number: int, geometry: Geometry) -> list[Obstacle]:
    """A box is turned clockwise about its south-west corner, and stands on what is under it."""
    sin, cos = math.sin(math.radians(box.rotation)), math.cos(math.radians(box.rotation))
    steps = ((0, 0), (box.length_m, 0), (box.length_m, box.width_m), (0, box.width_m))
    plan = [(box.x_m + cos * x + sin * y, box.y_m - sin * x + cos * y) for x, y in steps]
    foot_m = base_m = box.base_m or 0.0
    if box.base_m is None and (under := geometry.roofs_under(*np.mean(plan, axis=0))):
        heights = under[0].heights_at(plan)
        foot_m, base_m = float(heights.min()), float(heights.mean())
    reflectance = WALL_REFLECTANCE if box.reflectance is None else box.reflectance
    sides = prism(plan, foot_m, base_m + box.height_m)
    return [Obstacle(box.name or f"Box {number}", side, "box", reflectance) for side in sides]
