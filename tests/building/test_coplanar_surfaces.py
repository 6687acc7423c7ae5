"""Shading surfaces in a roof's plane or a millimetre off it, compared with uncoupled EnergyPlus."""

import numpy as np
import pytest

from cosim import InputError
from cosim.building.uncoupled_run import uncoupled_outputs
from cosim.diagnostics.codes.building import BuildingCode
from cosim.simulation.case import Case, assemble_case
from cosim.weather import epw_text
from tests.notes import values_of

TOP = "0,10,3, 0,0,3, 10,0,3, 10,10,3;"
FLAT = np.array([(0, 10, 3), (0, 0, 3), (10, 0, 3), (10, 10, 3)], float)
PITCHED = FLAT + np.outer([3.7, 0, 0, 3.7], [0, 0, 1])
CLOSE = {"array__count": "fill", "array__mounting": "close"}
ONE_DAY = {"simulation__end": "07-10", "simulation__lead_in_days": 1}
SUN = (
    "Output:Variable,Room Roof,Surface Outside Face Incident Solar Radiation Rate per Area,Hourly;"
)


def vertices(corners):
    return ",".join(map(str, np.ravel(corners))) + ";"


@pytest.fixture
def model(box):
    """The box under this roof, with a sheet over its western part at these heights [m]."""

    def write(roof, heights_m=None, width=1.0, first_corner=0, changes=()):
        sheet = ""
        if heights_m is not None:
            normal = np.cross(roof[1] - roof[0], roof[2] - roof[1])
            lift = np.outer(np.ones(4) * heights_m, normal / np.linalg.norm(normal))
            corners = np.roll(roof * [width, 1, 1] + lift, first_corner, axis=0)
            sheet = f"Shading:Building:Detailed,Sheet,,,{vertices(corners)}"
        return box(sheet, (TOP, vertices(roof)), *changes)

    return write


def roof_irradiance(case: Case):
    """Mean irradiance on the roof, and the part that the modules intercept [W/m²]."""
    idf_scenario, _, caught = case.array.irradiance.roof_irradiance(case.timeline.engine_sky)
    return idf_scenario.mean(), caught.mean()


@pytest.mark.parametrize("roof", [FLAT, PITCHED], ids=["flat", "pitched"])
@pytest.mark.parametrize("mounting", ["close", "rack"])
def test_a_sheet_in_the_plane_or_just_below_changes_nothing(model, idf_scenario, roof, mounting):
    def irradiances(path):
        case = assemble_case(
            idf_scenario(path, **ONE_DAY, array__count="fill", array__mounting=mounting)
        )
        modules = case.array.step_inputs(case.timeline).irradiance
        return *roof_irradiance(case), modules["poa_global"].mean(), modules["poa_back"].mean()

    expected = irradiances(model(roof))
    for sheet in [(0, 1, 0), (0, 1, 1), (0, 0.5, 0), (-0.001, 1, 0)]:
        assert irradiances(model(roof, *sheet)) == pytest.approx(expected, rel=0.001)


@pytest.mark.parametrize("roof", [FLAT, PITCHED], ids=["flat", "pitched"])
@pytest.mark.parametrize(
    ("heights_m", "width"),
    [(0, 1), (1e-5, 1), (0.001, 0.4), ([0.001, -0.001, -0.001, 0.001], 1)],
    ids=["in the plane", "0.01 mm above", "partly covering", "crossing"],
)
def test_the_roof_has_the_irradiance_of_energyplus(
    model, idf_scenario, tmp_path, roof, heights_m, width
):
    path = model(roof, heights_m, width)
    bare, case = (
        assemble_case(idf_scenario(path, **ONE_DAY | array))
        for array in ({"array__count": 0}, CLOSE)
    )
    outputs = uncoupled_outputs(
        tmp_path, bare.building.idf() + SUN, epw_text(bare.timeline.weather)
    )
    expected = outputs.filter(like="Incident").mean().item()
    open_roof = assemble_case(idf_scenario(model(roof), **ONE_DAY | CLOSE))
    assert roof_irradiance(case)[0] == pytest.approx(
        expected, abs=0.02 * roof_irradiance(open_roof)[0]
    )
    assert np.array_equal(case.array.layout.corners, open_roof.array.layout.corners)
    flush = values_of(case.notes, BuildingCode.SHADING_FLUSH_WITH_ROOF)
    if np.max(heights_m):
        assert flush["surfaces"] == ("Sheet",)
        assert "Room Roof" in flush["roofs"]
    else:
        assert flush is None


def raised(corners, heights_m):
    return corners + np.outer(heights_m, [0, 0, 1])


def with_midpoint(corners):
    return np.insert(corners, 1, corners[:2].mean(axis=0), axis=0)


def rounded(seed):
    """The roof and a sheet on a part of it, both turned and then rounded to centimetres."""
    angle = np.random.default_rng(seed).uniform(-0.7, 0.7)
    turn = [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]]
    sheet = 0.71 * PITCHED + 0.29 * PITCHED.mean(axis=0)
    return [(corners @ turn).round(2) for corners in (PITCHED, sheet)]


UNEVEN = {
    "warped downwards": [raised(PITCHED, [0, 0, 0, -0.01])] * 2,
    "warped upwards": [raised(PITCHED, [0, 0, 0, 0.04])] * 2,
    "a vertex on the roof's first edge": [with_midpoint(PITCHED), raised(PITCHED, [0.001] * 4)],
    "a vertex on the sheet's first edge": [PITCHED, with_midpoint(raised(PITCHED, [0.001] * 4))],
    **{f"rounded {seed}": rounded(seed) for seed in range(3)},
}


@pytest.mark.parametrize("drawing", UNEVEN)
def test_an_unevenly_drawn_roof_has_the_irradiance_of_energyplus(
    box, idf_scenario, tmp_path, drawing
):
    roof, sheet = map(vertices, UNEVEN[drawing])
    path = box(f"Shading:Building:Detailed,Sheet,,,{sheet}", (TOP, roof))
    bare, case = (
        assemble_case(idf_scenario(path, **ONE_DAY | array))
        for array in ({"array__count": 0}, CLOSE)
    )
    outputs = uncoupled_outputs(
        tmp_path, bare.building.idf() + SUN, epw_text(bare.timeline.weather)
    )
    open_roof, _ = roof_irradiance(
        assemble_case(idf_scenario(box("", (TOP, roof)), **ONE_DAY | CLOSE))
    )
    expected = outputs.filter(like="Incident").mean().item()
    assert roof_irradiance(case)[0] == pytest.approx(expected, abs=0.03 * open_roof)


def test_a_sheet_over_two_triangles_names_both(box, idf_scenario):
    other = f"RoofCeiling:Detailed,Rest,Deck,Room,,Outdoors,,,,,,{vertices(PITCHED[[0, 2, 3]])}"
    sheet = f"Shading:Building:Detailed,Sheet,,,{vertices(raised(PITCHED, [0.001] * 4))}"
    case = assemble_case(
        idf_scenario(box(other + sheet, (TOP, vertices(PITCHED[:3]))), **ONE_DAY | CLOSE)
    )
    flush = values_of(case.notes, BuildingCode.SHADING_FLUSH_WITH_ROOF)
    assert flush["roofs"] == ("Room Roof", "Rest")


@pytest.mark.parametrize("seed", range(6))
def test_moving_a_coplanar_sheet_by_a_millimetre_changes_nothing(box, idf_scenario, seed):
    """The exception is the roof's irradiance under a raised sheet, which EnergyPlus blocks."""
    rng = np.random.default_rng(seed)
    roof = raised(FLAT, rng.uniform(0, 5) * (seed % 3 > 0) * np.array([1, 0, 0, 1]))
    middle = roof.mean(axis=0) + rng.uniform(-0.2, 0.2) * (roof[2] - roof[1])
    sheet = middle + rng.uniform(0.5, 1.2) * (roof - roof.mean(axis=0))  # it may overhang
    sheet = np.roll(sheet, rng.integers(4), axis=0)[:: rng.choice([1, -1])]
    changes = (TOP, vertices(roof)), ("Building,Box,0", f"Building,Box,{rng.uniform(0, 360)}")
    array = {"array__count": "fill", "array__mounting": ("close", "rack")[seed % 2]}

    def measure(height_m):
        corners = vertices(raised(sheet, [height_m] * 4))
        path = box(f"Shading:Building:Detailed,Sheet,,,{corners}", *changes)
        case = assemble_case(idf_scenario(path, **ONE_DAY | array))
        front = case.array.step_inputs(case.timeline).irradiance["poa_global"].mean()
        return case.array.layout.corners, front, roof_irradiance(case)

    in_plane, below, above = map(measure, (0, -0.001, 0.001))
    for corners, front, _ in (below, above):
        assert np.array_equal(corners, in_plane[0])
        assert front == pytest.approx(in_plane[1], rel=0.005)
    assert below[2] == pytest.approx(in_plane[2], rel=0.001)


def test_a_sheet_that_leaves_no_room_is_named(model, idf_scenario):
    with pytest.raises(InputError, match=r"room for 0 .* 3 cm to 1.5 m above it: Sheet\."):
        assemble_case(idf_scenario(model(PITCHED, 0.05), **CLOSE))


def test_the_array_cools_the_part_of_the_roof_that_has_sun(model, run):
    def saved_kwh(*sheet, **more):
        path = model(PITCHED, *sheet, **more)
        bare, covered = (run(path, **ONE_DAY | array).summary for array in ({}, CLOSE))
        return bare["cooling_kwh"] - covered["cooling_kwh"]

    expected = saved_kwh()
    assert saved_kwh(0) == pytest.approx(expected, rel=0.001)
    assert saved_kwh(0.001) == pytest.approx(0, abs=0.01 * expected)
    assert 0.4 * expected < saved_kwh(0.001, 0.5) < expected
    no_shadows = [("FullExterior", "MinimalShadowing")]
    assert saved_kwh(0.001, changes=no_shadows) == pytest.approx(expected, rel=0.01)


def test_another_roof_in_the_same_place_takes_no_shade_from_the_arrays(box, idf_scenario):
    corners = vertices(np.add(FLAT, [0, 0, 0.001]))
    twin = f"RoofCeiling:Detailed,Twin,Deck,Room,,Outdoors,,,,,,{corners}"
    values = ONE_DAY | CLOSE | {"building__roof_surfaces": ["Room Roof"]}
    with_twin, alone = (
        roof_irradiance(assemble_case(idf_scenario(box(more), **values))) for more in (twin, "")
    )
    assert with_twin == pytest.approx(alone, rel=0.001)
