"""Symmetries of the scene, on seeded random roofs. They need no reference values.

Rays are a fixed sample that doesn't turn with the scene, so irradiance agrees only to its sampling
error. Layouts must agree exactly.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cosim.scene.coplanar_roofs import clip_polygon
from cosim.scene.geometry import (
    Geometry,
    Obstacle,
    RoofSurface,
    as_outline,
    normal_from_angles,
    prism,
)
from cosim.scene.irradiance import RayTracedScene, SceneIrradiance
from cosim.scene.placement import place_modules
from cosim.scene.racking import Racking
from cosim.scene.roof_shading import RoofShading
from cosim.weather.timeline import SolarConditions

SEEDS = range(24)
SUNS = np.array(
    [normal_from_angles(zenith, turn) for zenith in (25, 50, 70) for turn in range(10, 360, 30)]
)
SHADE_ERROR = 0.02  # of the irradiation that a roof loses
FRONT_ERROR, BACK_ERROR = 0.005, 0.05  # of the irradiation on the modules


@cache
def random_scene(seed):
    """A flat roof of three shapes or a gable, turned any way, with a plant room and a racking."""
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(12, 20), rng.uniform(9, 12)
    if seed % 4 == 3:
        ridge = 3 + rng.uniform(1, 4)
        outlines = [
            ((0, y / 2, ridge), (0, 0, 3), (x, 0, 3), (x, y / 2, ridge)),
            ((x, y / 2, ridge), (x, y, 3), (0, y, 3), (0, y / 2, ridge)),
        ]
    else:
        plan = [
            [(0, 0), (x, 0), (x, y), (0, y)],
            [(0, 0), (x, 0), (x, 0.55 * y), (0.6 * x, 0.55 * y), (0.6 * x, y), (0, y)],
            [(0, 0), (x, 0), (0.8 * x, y), (0.1 * x, 0.8 * y)],
        ][seed % 4]
        outlines = [tuple((*corner, 3.0) for corner in plan)]
    a, b = rng.uniform(2, 5, 2)
    room = prism([(a, b), (a + 1.5, b), (a + 1.5, b + 1), (a, b + 1)], 3, 7.5)
    geometry = Geometry(
        tuple(RoofSurface(f"Roof {n}", outline) for n, outline in enumerate(outlines)),
        tuple(Obstacle("Plant room", side, "building") for side in room),
    )
    mounting = ("rack", "close", "east-west")[seed % 3]
    racking = Racking(
        1.7,
        1.1,
        mounting,
        tilt=rng.uniform(10, 35),
        azimuth=rng.uniform(140, 220),
        clearance_m=0.1 if mounting == "close" else 0.3,
        setback_m=0.3,
        obstacle_setback_m=0.3,
    )
    return transformed(geometry, rotation(rng.uniform(0, 360))), racking


def rotation(degrees):
    """Clockwise from above, for rows of points."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def transformed(geometry, matrix):
    def moved(part):
        corners = (part.outline @ matrix)[:: round(np.linalg.det(matrix))]  # still face outwards
        return replace(part, outline=tuple(map(tuple, corners.tolist())))

    return Geometry(tuple(map(moved, geometry.roofs)), tuple(map(moved, geometry.obstacles)))


def split(geometry, seed):
    """Each roof cut in two by a random upright plane."""
    rng, parts = np.random.default_rng(seed), []
    for roof in geometry.roofs:
        corners = np.array(roof.outline)
        across = corners @ normal_from_angles(90, rng.uniform(0, 360))
        across -= across.min() + rng.uniform(0.25, 0.75) * np.ptp(across)
        for side in (1, -1):
            outline = tuple(map(tuple, clip_polygon(corners, side * across).tolist()))
            parts.append(RoofSurface(f"{roof.name} {side:+}", outline))
    return replace(geometry, roofs=tuple(parts))


def some_modules(geometry, racking, share=0.4):
    """An even number, so that no east-west pair is left half empty at one end of its row."""
    pairs = max(round(share * place_modules(geometry, racking, None).count) // 2, 1)
    return place_modules(geometry, racking, 2 * pairs)


def centres(layout):
    return layout.corners.mean(axis=1)


def same_places(some, others):
    apart_m = np.linalg.norm(some[:, None] - others, axis=2)
    return len(some) == len(others) and apart_m.min(axis=1).max() < 0.002


def shade_m2(layout, suns=SUNS):
    """The area of sunbeam that the modules keep from each roof, for each sun and from the sky."""
    names = tuple(roof.name for roof in layout.geometry.roofs)
    roofs = RoofShading(layout, RayTracedScene(layout).tracer, names)
    beam_m2 = roofs.beam_factors(suns)[3] * roofs.areas_m2
    return beam_m2, roofs.sky_views.lost_to_modules * roofs.areas_m2


def assert_same_shade(actual, expected):
    for one, other in zip(actual, expected, strict=True):
        assert one.sum() == pytest.approx(other.sum(), rel=SHADE_ERROR)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_scene_that_turns_with_the_sun_keeps_its_layout_and_its_shade(seed):
    geometry, racking = random_scene(seed)
    # East-west racks keep their ridge within 45° of north, whatever the azimuth.
    most = 4 if racking.mounting == "east-west" else 180
    degrees = np.random.default_rng(seed).uniform(-most, most)
    turn = rotation(degrees)
    turned = (
        transformed(geometry, turn),
        replace(racking, azimuth=(racking.azimuth + degrees) % 360),
    )
    assert place_modules(*turned, None).count == place_modules(geometry, racking, None).count
    before, after = some_modules(geometry, racking), some_modules(*turned)
    assert same_places(centres(before) @ turn, centres(after))
    assert_same_shade(shade_m2(after, SUNS @ turn), shade_m2(before))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_scene_mirrored_in_the_equator_has_the_mirrored_layout(seed):
    geometry, racking = random_scene(seed)
    before, after = some_modules(geometry, racking), some_modules(*mirrored(geometry, racking))
    assert same_places(centres(before) * [1, -1, 1], centres(after))


def mirrored(geometry, racking):
    azimuth = (180 - racking.azimuth) % 360
    return transformed(geometry, np.diag([1, -1, 1])), replace(racking, azimuth=azimuth)


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_mirrored_scene_under_the_mirrored_sky_has_the_same_irradiance(case, seed):
    def irradiation(layout, latitude, sky):
        irradiance = SceneIrradiance(
            RayTracedScene(layout), latitude, tuple(r.name for r in layout.geometry.roofs)
        )
        modules = [
            sum(subarray.module_sums(sky, side, 0.4, 0).sum() for subarray in irradiance.subarrays)
            for side in (1, -1)
        ]
        return *modules, irradiance.roof_irradiance(sky)[2].sum(axis=0) @ irradiance.roofs.areas_m2

    timeline = case(simulation__step_minutes=60).timeline
    sky, latitude, scene = timeline.sky, timeline.weather.site.latitude, random_scene(seed)
    southern_sky = SolarConditions(
        sky.zenith, (180 - sky.azimuth) % 360, sky.dni, sky.dhi, sky.dni_extra
    )
    north = irradiation(some_modules(*scene), latitude, sky)
    south = irradiation(some_modules(*mirrored(*scene)), -latitude, southern_sky)
    assert south[0] == pytest.approx(north[0], rel=FRONT_ERROR)
    assert south[2] == pytest.approx(north[2], rel=SHADE_ERROR)
    if scene[1].mounting != "close":  # few paths find their way out of a narrow gap
        assert south[1] == pytest.approx(north[1], rel=BACK_ERROR)


@pytest.mark.parametrize("seed", SEEDS)
def test_splitting_the_roofs_changes_neither_the_layout_nor_the_shade(seed):
    geometry, racking = random_scene(seed)
    parts = split(geometry, seed)
    assert place_modules(parts, racking, None).count == place_modules(geometry, racking, None).count
    for share in (0.1, 0.4):
        whole, cut = (some_modules(roofs, racking, share) for roofs in (geometry, parts))
        assert same_places(centres(whole), centres(cut))
        assert_same_shade(shade_m2(cut), shade_m2(whole))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_roof_of_rounded_triangles_has_room_for_as_many_modules(seed):
    rng = np.random.default_rng(seed)
    x, y, top = rng.uniform(8, 30), rng.uniform(4, 9), 3 + rng.uniform(0, 3) * (seed % 2)
    corners = [(0, y, top), (0, 0, 3), (x, 0, 3), (x, y, top)] @ rotation(rng.uniform(0, 360))
    corners = corners.round(3)
    racking = Racking(1.7, 1.1, ("close", "rack")[seed // 2 % 2], setback_m=0.5)
    whole, halves = (
        Geometry(tuple(RoofSurface(str(part), as_outline(corners[part])) for part in parts))
        for parts in ([[0, 1, 2, 3]], [[0, 1, 2], [0, 2, 3]])
    )
    assert place_modules(halves, racking, None).count == place_modules(whole, racking, None).count


@pytest.mark.parametrize("seed", SEEDS)
def test_of_two_equal_slopes_the_same_one_is_chosen_however_they_are_split(seed):
    east = RoofSurface("East", ((4, 0, 6), (8, 0, 3), (8, 10, 3), (4, 10, 6)))
    west = RoofSurface("West", ((4, 10, 6), (0, 10, 3), (0, 0, 3), (4, 0, 6)))
    sawtooth = replace(east, name="Next", outline=tuple((x + 9, y, z) for x, y, z in east.outline))
    for roofs in ((east, west), (east, sawtooth)):
        layout = place_modules(split(Geometry(roofs), seed), Racking(1.7, 1.1, "close"), 4)
        assert {name.split()[0] for name in layout.host_roofs} == {"East"}


@pytest.mark.parametrize("seed", SEEDS)
def test_more_modules_never_let_more_sun_reach_a_roof(seed):
    geometry, racking = random_scene(seed)
    geometry = split(geometry, seed)
    # A larger count is laid out afresh, so one roof may lose modules. All roofs together don't.
    layouts = [some_modules(geometry, racking, share) for share in (0.2, 0.4, 0.7, 1)]
    for shades in zip(*map(shade_m2, layouts), strict=True):
        gains = np.diff([shade.sum() for shade in shades])
        assert np.sign(gains).tolist() == np.sign(np.diff([one.count for one in layouts])).tolist()
    assert layouts[0].count < layouts[-1].count
    # Where modules are added to those that stand, no single roof gains.
    full = layouts[-1]
    fewer = replace(
        full, corners=full.corners[::2], weights=full.weights[::2], planes=full.planes[::2]
    )
    (more_sun, more_sky), (less_sun, less_sky) = shade_m2(full), shade_m2(fewer)
    assert (more_sun.sum(axis=0) >= less_sun.sum(axis=0)).all() and (more_sky >= less_sky).all()
