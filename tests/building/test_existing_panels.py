"""Modules keep off the PV and the solar collectors that a model already has."""

import numpy as np
import pytest
import shapely

from cosim import InputError
from cosim.diagnostics import Note
from cosim.diagnostics.codes.building import BuildingCode
from cosim.diagnostics.codes.scene import SceneCode
from cosim.simulation.case import assemble_case
from tests.notes import values_of

CLOSE = {"array__count": "fill", "array__mounting": "close"}
# Each takes 30 m² of a surface of 100 m².
DEVICES = {
    "simple": """Generator:Photovoltaic,Old,{on},PhotovoltaicPerformance:Simple,Cells;
        PhotovoltaicPerformance:Simple,Cells,0.3,Fixed,0.2;""",
    "one-diode": """Generator:Photovoltaic,Old,{on},PhotovoltaicPerformance:EquivalentOne-Diode,
        Cells,,4,5; PhotovoltaicPerformance:EquivalentOne-Diode,Cells,CrystallineSilicon,60,1.5;""",
    "sandia": """Generator:Photovoltaic,Old,{on},PhotovoltaicPerformance:Sandia,Cells,,2,10;
        PhotovoltaicPerformance:Sandia,Cells,1.5;""",
    "pvwatts": "Generator:PVWatts,Old,5,5700,Premium,FixedRoofMounted,,Surface,,,{on};",
    "flat plates": """SolarCollector:FlatPlate:Water,Old,Plate,{on},A,B;
        SolarCollector:FlatPlate:Water,Older,Plate,{on},C,D;
        SolarCollectorPerformance:FlatPlate,Plate,15,Water,0.00004,Inlet,0.7,-3;""",
    "storage": """SolarCollector:IntegralCollectorStorage,Old,Tank,{on},AmbientAir,,A,B;
        SolarCollectorPerformance:IntegralCollectorStorage,Tank,,30,1;""",
    "pvt": """SolarCollector:FlatPlate:PhotovoltaicThermal,Old,{on},Heat,Its cells,Water,A,B;
        SolarCollectorPerformance:PhotovoltaicThermal:Simple,Heat,0.3,Fixed,0.3;
        Generator:Photovoltaic,Its cells,{on},PhotovoltaicPerformance:Simple,Cells;
        PhotovoltaicPerformance:Simple,Cells,0.25,Fixed,0.2;""",
}
UNPLACED = {"devices": ("Old",), "area_m2": pytest.approx(30, abs=0.5)}
SHEET = """Schedule:Constant,Clear,,1;
Shading:Building:Detailed,Sheet,{schedule},,0,10,{z}, 0,0,{z}, 4,0,{z}, 4,10,{z};"""


def plan_of(outlines):
    return shapely.union_all([shapely.Polygon(np.array(corners)[:, :2]) for corners in outlines])


@pytest.mark.parametrize("device", DEVICES)
def test_panels_on_the_roof_itself_keep_their_area_and_the_assumed_position_is_noted(
    box, idf_scenario, device
):
    case = assemble_case(idf_scenario(box(DEVICES[device].format(on="ROOM ROOF")), **CLOSE))
    layout = case.array.layout
    taken = plan_of(panel.outline for panel in layout.geometry.panels)
    assert taken.area == pytest.approx(30, abs=0.01)
    assert taken.distance(plan_of(layout.corners)) > 0.499
    assert values_of(case.notes, BuildingCode.EXISTING_PANELS_POSITION_ASSUMED) == {
        "roofs": ("Room Roof",),
        "panel_area_m2": pytest.approx(30, abs=0.05),
        "roof_area_m2": pytest.approx(100),
    }
    assert values_of(case.notes, BuildingCode.EXISTING_PANELS_CAST_NO_SHADE)


@pytest.mark.parametrize("device", ["simple", "pvwatts", "flat plates"])
@pytest.mark.parametrize(
    ("height_m", "schedule"), [(3, ""), (3.001, ""), (2.999, ""), (3.3, "Clear"), (6, "")]
)
def test_modules_keep_off_a_shading_surface_with_panels(
    box, idf_scenario, device, height_m, schedule
):
    path = box(SHEET.format(z=height_m, schedule=schedule) + DEVICES[device].format(on="sheet"))
    case = assemble_case(idf_scenario(path, **CLOSE))
    assert case.array.layout.corners[..., 0].min() > 4.499
    assert not values_of(case.notes, BuildingCode.EXISTING_PANELS_POSITION_ASSUMED)
    assert not values_of(case.notes, BuildingCode.EXISTING_PANELS_CAST_NO_SHADE)


def test_panels_on_the_ground_beside_the_roof_take_none_of_it(box, idf_scenario):
    path = box(SHEET.format(z=1, schedule="") + DEVICES["simple"].format(on="Sheet"))
    with_panels, without = (
        assemble_case(idf_scenario(p, **CLOSE)).array.layout for p in (path, box())
    )
    assert np.array_equal(with_panels.corners, without.corners)


def test_a_count_that_fits_only_over_the_panels_is_refused(box, idf_scenario):
    assert (
        assemble_case(
            idf_scenario(box(), array__count=50, array__mounting="close")
        ).array.layout.count
        == 50
    )
    path = box(DEVICES["simple"].format(on="Room Roof"))
    with pytest.raises(InputError, match=r"room for 36 .*: Old"):
        assemble_case(idf_scenario(path, array__count=50, array__mounting="close"))


def test_a_full_slope_is_left_for_the_next_best_unless_it_is_named(house, idf_scenario):
    south = "Νότια στέγη"
    path = house(edit=lambda text: text + DEVICES["simple"].format(on=south).replace("0.3", "0.9"))
    covered, bare = (
        assemble_case(idf_scenario(path, **CLOSE | {"array__count": n})) for n in ("fill", 0)
    )
    assert list(covered.array.layout.host_roofs) == ["Garage Roof"]
    assert Note(SceneCode.BEST_ROOF_OCCUPIED, roof=south) in covered.notes
    # Or a comparison would set the temperatures of two different roofs side by side.
    assert bare.array.irradiance.roofs.names == ("Garage Roof",)
    with pytest.raises(InputError, match=r"room for 0 modules.*: Old"):
        assemble_case(idf_scenario(path, **CLOSE, array__roofs=[south]))


def test_pv_with_no_position_is_noted_with_its_area(box, idf_scenario):
    path = box("Generator:PVWatts,Old,5,4500,Standard,FixedOpenRack,,TiltAzimuth,20,180,Room Roof;")
    case = assemble_case(idf_scenario(path, **CLOSE))
    assert not case.array.layout.geometry.panels
    assert values_of(case.notes, BuildingCode.EXISTING_PV_POSITION_UNKNOWN) == UNPLACED


@pytest.mark.parametrize(("width_m", "is_noted"), [(1, True), (4, False)])
def test_panels_that_are_far_larger_than_their_surface_are_noted(
    box, idf_scenario, width_m, is_noted
):
    sheet = SHEET.format(z=3.3, schedule="").replace(" 4,", f" {width_m},")
    notes = assemble_case(
        idf_scenario(box(sheet + DEVICES["pvwatts"].format(on="Sheet")), **CLOSE)
    ).notes
    assert (values_of(notes, BuildingCode.EXISTING_PV_POSITION_UNKNOWN) == UNPLACED) == is_noted


def test_the_layout_shows_existing_panels(box, cli):
    path = box(DEVICES["simple"].format(on="Room Roof"))
    keys = [f"building.idf={path}", "building.engine=energyplus", "array.count=fill"]
    ended = cli("layout", "quick.toml", *(f"--set={key}" for key in keys), "-o", "roof.svg")
    assert ended.status == 0
    assert "Existing PV or collector" in (path.parent / "roof.svg").read_text(encoding="utf-8")
