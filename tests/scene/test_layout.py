"""The layout of the modules on their roofs."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from cosim import InputError
from cosim.diagnostics.codes.scene import SceneCode
from cosim.scene.geometry import Geometry, RoofSurface, box_building, tilt_and_azimuth
from cosim.scene.placement import place_modules
from cosim.scene.racking import Racking
from cosim.simulation.case import Case

L_PLAN = [(0, 0), (24, 0), (24, 8), (10, 8), (10, 20), (0, 20)]
SKYLIGHT = ((3, 3, 5), (5, 3, 5), (5, 5, 5), (3, 5, 5))
SOUTH = RoofSurface("South", ((0, 4, 6), (0, 0, 3), (10, 0, 3), (10, 4, 6)))
NORTH = RoofSurface("North", ((10, 4, 6), (10, 8, 3), (0, 8, 3), (0, 4, 6)))
ANNEX = RoofSurface("Annex", ((12, 0, 3), (20, 0, 3), (20, 6, 3), (12, 6, 3)))
CLOSE = Racking(2, 1, "close", clearance_m=0.1)


def codes(notes):
    return [note.code for note in notes]


def plans(layout):
    return shapely.polygons(layout.corners[..., :2])


def test_the_bundled_array_is_three_centred_rows(case):
    corners = case().array.layout.corners
    depth = 2 * 1.046 / 0.4 + 1.046 * np.cos(np.radians(30))
    assert corners.min(axis=(0, 1)) == pytest.approx([5 - 3 * 1.559, 5 - depth / 2, 3.3])
    assert corners.max(axis=(0, 1)) == pytest.approx([5 + 3 * 1.559, 5 + depth / 2, 3.3 + 0.523])


def test_an_array_keeps_its_rows_its_place_and_its_orientation(case):
    values = {
        "array__rows": 2,
        "array__x_m": 12,
        "array__y_m": 20,
        "array__orientation": "portrait",
    }
    corners = case(building__length_m=40, building__width_m=40, **values).array.layout.corners
    assert len(np.unique(corners[:, 0, 1].round(6))) == 2
    assert (corners.min(axis=(0, 1)) + corners.max(axis=(0, 1)))[:2] / 2 == pytest.approx([12, 20])
    assert np.linalg.norm(corners[0, 3] - corners[0, 0]) == pytest.approx(1.559)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(
    mounting=st.sampled_from(["rack", "close", "east-west"]),
    azimuth=st.integers(0, 360),
    tilt=st.integers(0, 60),
    setback_m=st.sampled_from([0, 0.5, 1.2]),
    share=st.floats(0.02, 1),
)
def test_modules_stay_on_the_roof_and_do_not_overlap(mounting, azimuth, tilt, setback_m, share):
    geometry = Geometry((RoofSurface("L", tuple((*p, 5) for p in L_PLAN), (SKYLIGHT,)),))
    racking = Racking(1.7, 1.1, mounting, tilt, azimuth, 0.2, 0.7, None, setback_m, 0.4)
    capacity = place_modules(geometry, racking, None).count
    layout = place_modules(geometry, racking, count := max(round(share * capacity), 1))
    field = shapely.union_all(plans(layout))
    assert len(layout.corners) == count
    assert shapely.Polygon(L_PLAN).buffer(0.001 - setback_m).contains(field)
    assert field.distance(shapely.Polygon(SKYLIGHT)) > 0.399
    assert field.area == pytest.approx(shapely.area(plans(layout)).sum())
    assert layout.corners[..., 2].min(axis=1) == pytest.approx(5.2)
    with pytest.raises(InputError, match=f"room for {capacity} of"):
        place_modules(geometry, racking, capacity + 1)


def test_fill_keeps_a_setback_and_avoids_boxes(case):
    close = {"array__count": "Fill", "array__mounting": "close"}
    assert case(**close).array.layout.count == 5 * 8  # of 1.559 by 1.046 m, on 9 by 9
    assert case(**close, array__setback_m=0).array.layout.count == 6 * 9
    plant = {"x_m": 4, "y_m": 4, "length_m": 2, "width_m": 2, "height_m": 2}
    layout = case(**close, scene__boxes=[plant]).array.layout
    assert shapely.union_all(plans(layout)).distance(shapely.box(4, 4, 6, 6)) > 0.499
    assert {corner[2] for side in layout.geometry.added for corner in side.outline} == {3, 5}


@pytest.mark.parametrize("azimuth", [180, 90, 270, 0])
def test_east_west_faces_east_and_west(azimuth):
    layout = place_modules(box_building(20, 20, 3), Racking(1.7, 1.1, "east-west", 10, azimuth), 24)
    assert sorted(layout.orientations) == [(10, 90), (10, 270)]


def test_the_best_roof_comes_first_and_the_north_slope_only_if_named():
    geometry = Geometry((NORTH, SOUTH, ANNEX))
    assert list(place_modules(geometry, CLOSE, 25).host_roofs) == ["South"]
    spilled = place_modules(geometry, CLOSE, 30)
    assert list(spilled.host_roofs) == ["South", "Annex"] and len(spilled.subarray_modules) == 2
    assert place_modules(geometry, CLOSE, None).count == 25 + 24
    north = place_modules(geometry, CLOSE, None, ("North",))
    assert north.orientations == [tilt_and_azimuth(NORTH.normal)]
    assert (north.corners - NORTH.outline[0]) @ NORTH.normal == pytest.approx(0.1)


def test_racks_on_a_slope_keep_their_tilt_and_clearance():
    layout = place_modules(Geometry((SOUTH,)), Racking(2, 1, "rack", 20, 180, 0.25), None)
    assert layout.orientations == [(20, 180)]
    above = (layout.corners - SOUTH.outline[0]) @ SOUTH.normal / SOUTH.normal[2]
    assert above.min(axis=1) == pytest.approx(0.25)


def test_a_roof_with_copies_carries_its_modules_on_each():
    layout = place_modules(Geometry((RoofSurface("Bay", ANNEX.outline, copies=3),)), CLOSE, 60)
    assert (layout.count, len(layout.corners)) == (60, 20)


@pytest.mark.parametrize(
    "values",
    [
        {"array__count": 61},
        {"array__count": 61, "array__mounting": "close", "array__rows": 1},
        {"array__count": 24, "array__ground_cover_ratio": 0.4, "array__azimuth": 135},
        {"array__rows": 1},
        {"array__count": 1, "building__length_m": 1.3, "building__width_m": 1.3},
    ],
)
def test_a_count_for_which_there_is_the_area_is_placed_with_a_note(case, values):
    assembled = case(**values)
    assert assembled.array.layout.count == values.get("array__count", 18)
    assert SceneCode.ARRAY_EXCEEDS_ROOF in codes(assembled.array.notes)
    with pytest.raises(InputError, match=r"array\.count"):
        case(**values, array__setback_m=0)


def test_rows_close_up_to_fit(case):
    assembled: Case = case(array__count=36)
    assert 0.55 < assembled.array.layout.racking.effective_gcr < 0.6  # six rows over 9.1 m
    assert SceneCode.ROW_SPACING_REDUCED in codes(assembled.array.notes)


@pytest.mark.parametrize("fall", [0.02, 0.3])
def test_a_row_that_climbs_with_the_roof_is_one_plane(fall):
    roof = RoofSurface(
        "Roof", ((0, 0, 3), (12, 0, 3 + 12 * fall), (12, 9, 3 + 12 * fall), (0, 9, 3))
    )
    layout = place_modules(Geometry((roof,)), Racking(2, 1, rows=1), 5)
    corners = layout.corners
    assert corners[1:, [0, 3]] == pytest.approx(corners[:-1, [1, 2]])
    assert np.linalg.norm(layout.normals, axis=1) == pytest.approx(1)
    assert (corners[..., 2] - 3 - fall * corners[..., 0]).min() == pytest.approx(0.3)
    assert (SceneCode.ROWS_FOLLOW_ROOF_SLOPE in codes(layout.notes)) == (fall > 0.1)


def test_a_given_centre_picks_its_roof_and_a_miss_is_noted():
    geometry = Geometry((SOUTH, NORTH, ANNEX))
    on_annex = place_modules(geometry, Racking(2, 1, "close", centre=(16, 3)), 4)
    assert (list(on_annex.host_roofs), on_annex.notes) == (["Annex"], ())
    assert codes(place_modules(geometry, Racking(2, 1, centre=(500, -300)), 2).notes) == [
        SceneCode.ARRAY_CENTRE_MOVED
    ]


def test_modules_stand_under_a_high_box_but_not_a_low_one(case):
    def under(base_m):
        box = {"x_m": 0, "y_m": 0, "length_m": 10, "width_m": 10, "height_m": 0.2, "base_m": base_m}
        return case(scene__boxes=[box], array__count=4).array.layout.count

    assert under(8) == 4
    with pytest.raises(InputError, match="room for 0"):
        under(4)


def test_a_box_that_sinks_into_the_building_is_noted(case):
    def notes(x_m):
        box = {"x_m": x_m, "y_m": 2, "length_m": 5, "width_m": 4, "height_m": 2.5}
        return codes(case(scene__boxes=[box], array__count=4).array.notes)

    assert [SceneCode.BOX_INSIDE_BUILDING in notes(x_m) for x_m in (7.4, 7.6, 10)] == [
        False,
        True,
        False,
    ]
