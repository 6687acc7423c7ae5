"""A model's polygons, against the vertices that EnergyPlus itself lists."""

import shutil

import numpy as np
import pytest

from cosim.building.idf.editor import parse
from cosim.building.idf.geometry import read_geometry
from cosim.building.idf.read import read_model_bundle
from cosim.building.idf.roof_surfaces import find_roofs
from cosim.building.install import find_install
from cosim.building.uncoupled_run import run_uncoupled
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.paths import WEATHER
from cosim.scene.geometry import WALL_REFLECTANCE, area_vector

RULES = "UpperLeftCorner,Counterclockwise,Relative"
TOP = "0,10,3, 0,0,3, 10,0,3, 10,10,3;"
WALLS = ["Room S", "Room E", "Room N", "Room W"]
SHEET = "Shading:Site:Detailed,{},{},,0,-5,9, 0,-5,0, 10,-5,0, 10,-5,9;"
PLACED_ON_ANOTHER = {"SKYLIGHT", "ROOFLIGHT", "HATCH", "AWNING", "VISOR", "BLADE", "CHEEK"}
GLASS = "WindowMaterial:SimpleGlazingSystem,Pane,3,0.6; Construction,Glass,Pane;"
EVERY_CLASS = """
Roof,Lean-to,Deck,Room,,90,20,14,0,2,6,4;
Roof,Porch,Deck,Room,,200,,0,-8,2.5,5,4;
RoofCeiling:Detailed,Gable,Deck,Room,,Outdoors,,,,,,0,14,5, 0,11,4, 6,11,4;
Wall:Exterior,Screen,Mass,Room,,250,,-3,9,0,8,3;
Wall:Adiabatic,Party,Mass,Room,,10,80,8,16,0,5,6;
Window,Skylight,Glass,Room Roof,,,1,2,3,1.5;
Window,Rooflight,Glass,Lean-to,,,1,0.5,2,1;
Door,Hatch,Mass,Porch,,1,2,0.8,1.2;
Window,Slit,Glass,Screen,,,1,1,2,1;
FenestrationSurface:Detailed,Lantern,Window,Glass,Room Roof,,,,,,{lantern};
FenestrationSurface:Detailed,View,Window,Glass,Room S,,,,,,2,0,2.5, 2,0,1, 6,0,1, 6,0,2.5;
Shading:Site,Hedge,170,,-5,-20,0,20,4;
Shading:Building,Sign,100,70,20,0,1,3,6;
Shading:Site:Detailed,Tower,,,30,0,20, 30,0,0, 35,5,0, 35,5,20;
Shading:Building:Detailed,Wing,,,-9,0,8, -9,0,0, -9,6,0, -9,6,8;
Shading:Zone:Detailed,Parapet,Room S,,,0,0,4, 0,0,3, 10,0,3, 10,0,4;
Shading:Overhang,Awning,View,0.2,70,0.3,0.5,1.2;
Shading:Overhang:Projection,Visor,Slit,0.1,,0.2,0.4,0.6;
Shading:Fin,Blade,View,0.1,0.9,0.3,60,0.7,0.2,1.1,0.4,100,0.5;
Shading:Fin:Projection,Cheek,Rooflight,0.1,0.2,0.3,80,0.4,0.2,0.1,0.2,90,0.3;
Compliance:Building,90;
Output:Surfaces:List,Vertices;
"""


def read(path, *names):
    idf = parse(read_model_bundle(path, find_install()).text, find_install())
    return read_geometry(idf, find_roofs(idf, names)[0])


def names(geometry, kind):
    return [obstacle.name for obstacle in geometry.obstacles if obstacle.kind == kind]


def listed_by_energyplus(path):
    folder = path.with_suffix("")
    folder.mkdir()
    path.rename(folder / "in.idf")
    shutil.copy(WEATHER / "chania.epw", folder / "in.epw")
    run_uncoupled(folder)
    lines = (folder / "eplusout.eio").read_text(encoding="utf-8").splitlines()
    rows = [line.split(",") for line in lines]
    return {
        row[1].upper(): np.array(row[6:], float).reshape(-1, 3)
        for row in rows
        if row[0] in ("HeatTransfer Surface", "Shading Surface") and not row[1].startswith("Mir-")
    }


def same_corners(ours, reference):
    """EnergyPlus lists them to the centimetre."""
    apart = np.abs(np.array(ours)[:, None] - reference).max(axis=2)
    return len(ours) == len(reference) and max(*apart.min(axis=0), *apart.min(axis=1)) < 0.006


@pytest.mark.parametrize(
    ("rules", "more"),
    [
        (RULES, ""),
        (RULES + ",,World", ""),
        ("LowerLeftCorner,Counterclockwise,World,,World", ""),
        ("UpperRightCorner,Clockwise,World,,Relative", ""),
        ("LowerRightCorner,Clockwise,Relative", ""),
        (RULES, "GeometryTransform,XY,1,1.5;"),
    ],
)
def test_every_class_lies_where_energyplus_puts_it(box, rules, more):
    # Under clockwise rules the roofs are upside down, which EnergyPlus won't mend in a skylight.
    lantern = ["6,8,3", "6,6,3", "7,6,3", "7,8,3"][:: -1 if ",Clockwise" in rules else 1]
    path = box(
        GLASS + EVERY_CLASS.format(lantern=",".join(lantern)) + more,
        (RULES, rules),
        ("1,1,,12,31", "1,1,,1,1"),
        ("Building,Box,0,", "Building,Box,15,"),
        ("Zone,Room;", "Zone,Room,40,3,-7,2;"),
    )
    geometry, notes = read(path)
    reference = listed_by_energyplus(path)
    ours = {part.name.upper(): part.outline for part in (*geometry.roofs, *geometry.obstacles)}
    holes = [hole for roof in geometry.roofs for hole in roof.openings]
    ours |= zip(["LANTERN", "SKYLIGHT", "ROOFLIGHT", "HATCH"], holes, strict=True)
    assert set(reference) - set(ours) == {"ROOM FLOOR", "VIEW", "SLIT"}
    wrong = {name.split()[0] for name in ours if not same_corners(ours[name], reference[name])}
    # Under a transform these keep their entered size here, but not in EnergyPlus.
    assert wrong <= (PLACED_ON_ANOTHER if more else set())
    for roof in geometry.roofs:
        assert roof.normal @ area_vector(reference[roof.name.upper()]) > 0
    assert not notes


def test_a_roof_is_turned_over_and_its_vertices_cleaned(box):
    upside_down = "10,10,3, 10,0,3, 10,0,3, 0,0,3, 0,10.00001,3, 10,10,3;"
    (roof,) = read(box("", (TOP, upside_down)))[0].roofs
    assert sorted(roof.outline) == [(0, 0, 3), (0, 10, 3), (10, 0, 3), (10, 10, 3)]
    assert {type(value) for corner in roof.outline for value in corner} == {float}
    assert roof.normal == pytest.approx([0, 0, 1])


def test_a_roof_keeps_its_multipliers_and_its_sun_exposure(box):
    path = box(
        "ZoneList,Storey,Room; ZoneGroup,Storeys,Storey,3;",
        ("Zone,Room;", "Zone,Room,,,,,,2;"),
        ("Deck,Room,,Outdoors,,SunExposed", "Deck,Room,,Outdoors,,NoSun"),
    )
    (roof,) = read(path)[0].roofs
    assert (roof.area_m2, roof.copies, roof.sunny) == (100, 6, False)


def test_the_rest_of_the_envelope_becomes_obstacles(box):
    more = """Roof,Other,Deck,Room,,180,0,10,0,5,4,4;
    Wall:Adiabatic,Party,Mass,Room,,0,90,10,12,0,10,9;
    Wall:Adiabatic,Cellar,Mass,Room,,0,90,10,12,-3,10,3;
    Wall:Exterior,Line,Mass,Room,,33,90,0,0,0,10,0;"""
    geometry, _ = read(box(more), "Room Roof")
    assert sorted(names(geometry, "building")) == sorted([*WALLS, "Other", "Party"])


def test_a_wall_can_be_the_roof(box):
    geometry, notes = read(box(), "Room S")
    assert geometry.roofs[0].normal == pytest.approx([0, -1, 0])
    assert "Room Roof" in names(geometry, "building")
    assert not notes


def test_shading_is_left_out_only_if_it_is_always_transparent(box):
    schedules = """Schedule:Constant,One,,1; Schedule:Constant,Zero,,0; Schedule:Constant,Half,,0.5;
    Schedule:Compact,Compact,,Through: 12/31,For: AllDays,Until: 24:00,1.0;
    Schedule:Compact,Leaves,,Through: 4/30,For: AllDays,Until: 24:00,1,
      Through: 12/31,For: AllDays,Until: 24:00,0;
    Schedule:Day:Interval,Day,,No,12:00,1,24:00,1; Schedule:Week:Compact,Week,AllDays,Day;
    Schedule:Year,Yearly,,Week,1,1,12,31;"""
    kinds = ["One", "Zero", "Half", "Compact", "Leaves", "Yearly", "Unknown"]
    geometry, (note,) = read(box(schedules + "".join(SHEET.format(k, k) for k in kinds)))
    assert names(geometry, "shading") == ["Zero", "Half", "Leaves", "Unknown"]
    assert note.code is BuildingCode.SHADING_TRANSMITTANCE_IGNORED
    assert note.values["surfaces"] == ("Half", "Leaves", "Unknown")


def test_shading_reflects_as_the_model_says(box):
    more = SHEET.format("White", "") + SHEET.format("Plain", "")
    geometry, _ = read(box(more + "ShadingProperty:Reflectance,WHITE,0.7,0.6;"))
    assert [o.reflectance for o in geometry.obstacles[-2:]] == [0.7, WALL_REFLECTANCE]


@pytest.mark.parametrize(
    ("corner", "noted"), [("0,0,3", True), ("0,0,6", False), ("10,0,3", False)]
)
def test_roofs_in_the_same_place_are_noted(box, corner, noted):
    geometry, notes = read(box(f"Roof,Twin,Deck,Room,,180,0,{corner},5,5;"))
    assert len(geometry.roofs) == 2
    overlap = Note(BuildingCode.ROOF_SURFACES_OVERLAP, roofs=("Room Roof", "Twin"))
    assert notes == ([overlap] if noted else [])
