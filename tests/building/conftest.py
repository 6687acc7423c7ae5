import itertools

import pytest

import cosim

# A room under a gabled attic, and a garage whose flat roof shares the walls' construction.
HOUSE = """
Version, 25.2; Timestep, 6;
SimulationControl, Yes, No, No, No, No;
Building, House, {north}, Country, 0.04, 0.4, FullExterior, 50, 1;
Site:Location, Chania, 35.52, 24.07, 2, 137;
SizingPeriod:DesignDay, Winter, 1, 21, WinterDesignDay, 3, 0, , , Wetbulb, 3, , , , , 99700, 4, 0,
  No, No, No, ASHRAEClearSky, , , , , 0;
SizingPeriod:DesignDay, Summer, 7, 21, SummerDesignDay, 36, 9, , , Wetbulb, 22, , , , , 99700, 3, 0,
  No, No, No, ASHRAEClearSky, , , , , 1;
GlobalGeometryRules, UpperLeftCorner, Counterclockwise, Relative, , Relative;
Material, Brick, Rough, 0.15, 0.6, 1200, 900, 0.9, 0.75, 0.75;
Material, Tile, Rough, 0.03, 0.8, 1800, 800, 0.85, 0.7, 0.7;
Construction, Masonry, Brick; Construction, Tiles, Tile;
Zone, Living, , , , , , , 3, 240; Zone, Attic, , , , , , , 3, 120; Zone, Garage, , , , , , , 3, 60;
Floor:Adiabatic, Floor, Masonry, Living, , 90, 180, 0, 0, 0, 8, 10;
Wall:Exterior, S, Masonry, Living, , 180, 90, 0, 0, 0, 10, 3;
Wall:Exterior, N, Masonry, Living, , 0, 90, 10, 8, 0, 10, 3;
BuildingSurface:Detailed, Ceiling, Ceiling, Masonry, Living, , Zone, Attic, NoSun, NoWind, , 4,
  0, 8, 3, 0, 0, 3, 10, 0, 3, 10, 8, 3;
BuildingSurface:Detailed, Νότια στέγη, Roof, Tiles, Attic, , Outdoors, , SunExposed, WindExposed,
  , 4, 0, 4, 6, 0, 0, 3, 10, 0, 3, 10, 4, 6;
RoofCeiling:Detailed, North Slope, Tiles, Attic, , Outdoors, , SunExposed, WindExposed, , 4,
  10, 4, 6, 10, 8, 3, 0, 8, 3, 0, 4, 6;
Roof, Garage Roof, Masonry, Garage, , 180, 0, 10, 0, 3, 4, 5;
Floor:Adiabatic, Garage Floor, Masonry, Garage, , 90, 180, 10, 0, 0, 5, 4;
ScheduleTypeLimits, Any;
Schedule:File, Use, Any, data\\use.csv, 1, 0, 8760;
ElectricEquipment, Things, Living, Use, EquipmentLevel, 800;
HVACTemplate:Thermostat, Stat, , 20, , 25;
HVACTemplate:Zone:PTAC, Living, Stat, autosize, autosize, , 3, 6, Flow/Zone, , , 0.01;
"""


@pytest.fixture
def house(tmp_path):
    """Write the house, with its schedule in a folder beside it, and return its path."""

    def write(north=0, edit=lambda text: text, encoding="utf-8"):
        folder = tmp_path / "το σπίτι μου"
        (folder / "data").mkdir(parents=True, exist_ok=True)
        (folder / "data" / "use.csv").write_text("1\n" * 8760, encoding="utf-8")
        (folder / "house.idf").write_text(edit(HOUSE.format(north=north)), encoding=encoding)
        return folder / "house.idf"

    return write


# A concrete room of 10 x 10 x 3 m with ideal loads.
BOX = """
Version,25.2;
Building,Box,0,Suburbs,,,FullExterior;
GlobalGeometryRules,UpperLeftCorner,Counterclockwise,Relative;
Timestep,6;
RunPeriod,Year,1,1,,12,31;
Material,Concrete,MediumRough,0.1,1.4,2200,880,0.9,0.7,0.7;
Material,Board,MediumRough,0.02,0.2,800,1200,0.9,0.7,0.7;
Construction,Mass,Concrete;
Construction,Deck,Concrete,Board;
Schedule:Constant,Four,,4;
Schedule:Constant,Low,,20;
Schedule:Constant,High,,26;
Zone,Room;
BuildingSurface:Detailed,Room Roof,Roof,Deck,Room,,Outdoors,,SunExposed,WindExposed,,,
  0,10,3, 0,0,3, 10,0,3, 10,10,3;
BuildingSurface:Detailed,Room Floor,Floor,Mass,Room,,Adiabatic,,NoSun,NoWind,,,
  0,0,0, 0,10,0, 10,10,0, 10,0,0;
BuildingSurface:Detailed,Room S,Wall,Mass,Room,,Outdoors,,SunExposed,WindExposed,,,
  0,0,3, 0,0,0, 10,0,0, 10,0,3;
BuildingSurface:Detailed,Room E,Wall,Mass,Room,,Outdoors,,SunExposed,WindExposed,,,
  10,0,3, 10,0,0, 10,10,0, 10,10,3;
BuildingSurface:Detailed,Room N,Wall,Mass,Room,,Outdoors,,SunExposed,WindExposed,,,
  10,10,3, 10,10,0, 0,10,0, 0,10,3;
BuildingSurface:Detailed,Room W,Wall,Mass,Room,,Outdoors,,SunExposed,WindExposed,,,
  0,10,3, 0,10,0, 0,0,0, 0,0,3;
ZoneControl:Thermostat,Stat,Room,Four,ThermostatSetpoint:DualSetpoint,Band;
ThermostatSetpoint:DualSetpoint,Band,Low,High;
ZoneHVAC:EquipmentConnections,Room,Kit,Supply,,Room Air,Return;
ZoneHVAC:EquipmentList,Kit,,ZoneHVAC:IdealLoadsAirSystem,Ideal,1,1;
ZoneHVAC:IdealLoadsAirSystem,Ideal,,Supply;
"""
IDEAL_LOADS = BOX[BOX.index("ZoneHVAC:EquipmentConnections") :]


@pytest.fixture
def idf_scenario(scenario):
    """A scenario on EnergyPlus with the model at this path, under ten modules."""
    return lambda path, **values: scenario(
        **{"building__engine": "energyplus", "building__idf": path, "array__count": 10} | values
    )


@pytest.fixture
def box(tmp_path):
    """Write the box with `more` objects, other `hvac`, and each (old, new) text replaced."""
    count = itertools.count()

    def write(more="", *changes, hvac=IDEAL_LOADS):
        text = BOX.replace(IDEAL_LOADS, hvac)
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / f"box{next(count)}.idf"
        path.write_text(text + more, encoding="utf-8")
        return path

    return write


@pytest.fixture
def run(idf_scenario):
    """The result of a model with no array, unless the keys say otherwise."""
    return lambda path, **values: cosim.run_case(idf_scenario(path, **{"array__count": 0} | values))
