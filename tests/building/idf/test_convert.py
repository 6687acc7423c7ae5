"""Transition rules, against each version's Input Output Reference and official rules."""

import copy
from pathlib import Path

import pytest

from cosim.building.idf.convert import convert_to_engine_version, transition_programs
from cosim.building.idf.objects import parse_idf_objects
from cosim.building.idf.schemas import load_schema
from cosim.building.install import EnergyPlusInstall
from cosim.diagnostics.codes.conversion import ConversionCode
from cosim.errors import InputError


@pytest.fixture(autouse=True)
def _no_transition_programs(monkeypatch):
    monkeypatch.setattr(transition_programs, "INSTALL_LOCATIONS", [])


def engine(version="25.2"):
    return EnergyPlusInstall(Path("nowhere"), Path("nowhere"), version)


def converted(version, text, target="25.2"):
    """Convert IDF text. Returns the objects after Version, one line each, and the notes."""
    (first, *objects), notes = convert_to_engine_version(
        parse_idf_objects(f"Version, {version}; {text}"), engine(target)
    )
    assert first == ["Version", target]
    return [",".join(fields).rstrip(",") for fields in objects], notes


def numbers(objects, class_name):
    """Return the numbers in the first object of a class."""
    line = next(line for line in objects if line.startswith(f"{class_name},"))
    return [float(field) for field in line.split(",")[2:] if field[:1] in set("-0123456789")]


@pytest.mark.parametrize("text", ["Version, 25.2.0; Anything, 1;", "Anything, 1;"])
def test_the_same_version_or_none_is_left_alone(text):
    assert convert_to_engine_version(parse_idf_objects(text), engine()) == (
        parse_idf_objects(text),
        (),
    )


def test_the_original_is_not_changed_and_the_conversion_is_noted():
    objects = parse_idf_objects(
        "Version, 8.9.0; Output:Diagnostics, DisplayAllWarnings; Roof, R, C, Z, 0;"
    )
    before = copy.deepcopy(objects)
    _, notes = convert_to_engine_version(objects, engine())
    assert objects == before
    (note,) = notes
    assert note.code is ConversionCode.CONVERTED_BY_RULES
    assert note.values == {"source": "8.9", "target": "25.2"}


@pytest.mark.parametrize(
    ("version", "old", "new"),
    [
        (
            "9.5",
            "buildingsurface:detailed,Στέγη,Roof,C,Z,Outdoors,,SunExposed,WindExposed,,3,0,0,3,1,0",
            "BuildingSurface:Detailed,Στέγη,Roof,C,Z,,Outdoors,,SunExposed,WindExposed,,3,0,0,3,1,0",
        ),
        ("8.9", "RunPeriod,A,1,2,3,4,Monday,No", "RunPeriod,A,1,2,,3,4,,Monday,No"),
        ("8.9", "RunPeriod,A,1,2,3,4,,,,,,,1,Yes,2012", "RunPeriod,A,1,2,2012,3,4"),
        (
            "8.9",
            "RunPeriod:CustomRange,A,1,2,2011,3,4,2012,UseWeatherFile,No",
            "RunPeriod,A,1,2,2011,3,4,2012,,No",
        ),
        ("9.1", "RunPeriod,,1,1,,12,31", "RunPeriod,Unnamed run period 1,1,1,,12,31"),
        ("8.9", "Schedule:Year,S,Any,W,1,1,12,31", "Schedule:Year,S,Any,W,1,1,12,31"),
        (
            "9.2",
            "ShadowCalculation,TimestepFrequency,7,900,,DetailedSkyDiffuseModeling,ImportedShading",
            "ShadowCalculation,Imported,Timestep,7,900,,,DetailedSkyDiffuseModeling",
        ),
        (
            "9.2",
            "GlobalGeometryRules,ULC,CCW,WorldCoordinateSystem,Absolute",
            "GlobalGeometryRules,UpperLeftCorner,Counterclockwise,World,World",
        ),
        ("9.2", "Building,B", "Building,B,,,,,,,6"),
        ("9.2", "Coil:Heating:Fuel,Gas,,gas,0.8", "Coil:Heating:Fuel,Gas,,NaturalGas,0.8"),
        ("9.2", "Boiler:HotWater,B,FuelOil#2", "Boiler:HotWater,B,FuelOilNo2"),
        (
            "9.2",
            "Output:Table:SummaryReports,EIO,Odd",
            "Output:Table:SummaryReports,InitializationSummary",
        ),
        ("9.3", "Output:DebuggingData,1,0", "Output:DebuggingData,Yes,No"),
        (
            "9.3",
            "Output:Diagnostics,DisplayAllWarnings;Output:Diagnostics,DisplayUnusedObjects",
            "Output:Diagnostics,DisplayAllWarnings,DisplayUnusedObjects",
        ),
        (
            "9.2",
            "EnergyManagementSystem:Program,P,SET a = 1,SET cp = @CpAirFnWTdb w t",
            "EnergyManagementSystem:Program,P,SET a = 1,SET cp = @CpAirFnW w",
        ),
        (
            "9.3",
            "EnergyManagementSystem:Actuator,A,L,Lights,Electric Power Level",
            "EnergyManagementSystem:Actuator,A,L,Lights,Electricity Rate",
        ),
        (
            "9.0",
            "DistrictHeating,D,In,Out;PlantEquipmentList,L,DistrictHeating,D,,",
            "DistrictHeating:Water,D,In,Out;PlantEquipmentList,L,DistrictHeating:Water,D",
        ),
        (
            "9.1",
            "ZoneHVAC:EquipmentList,L,,ZoneHVAC:UnitHeater,H,1,2,,0.4",
            "ZoneHVAC:EquipmentList,L,,ZoneHVAC:UnitHeater,H,1,2,,L HeatingFrac1;"
            "Schedule:Constant,L HeatingFrac1,,0.4",
        ),
        (
            "9.3",
            "Construction:InternalSource,Slab,1,2,1,0.2,Screed,Tile",
            "ConstructionProperty:InternalHeatSource,Slab Heat Source,Slab,1,2,1,0.2;"
            "Construction,Slab,Screed,Tile",
        ),
        (
            "22.1",
            "ConstructionProperty:InternalHeatSource,S,C,1,1,1,0.0",
            "ConstructionProperty:InternalHeatSource,S,C,1,1,1,0.15",
        ),
        (
            "9.4",
            "ZoneHVAC:Baseboard:RadiantConvective:Water,B,On,In,Out,80,0.06,HeatingDesignCapacity,"
            "900,,,0.1,0.001,0.3,0.2,Wall,0.8",
            "ZoneHVAC:Baseboard:RadiantConvective:Water,B,B Design,On,In,Out,80,0.06,900,0.1,"
            "Wall,0.8;"
            "ZoneHVAC:Baseboard:RadiantConvective:Water:Design,B Design,HeatingDesignCapacity,,,"
            "0.001,0.3,0.2",
        ),
        (
            "24.1",
            "SetpointManager:Scheduled,M;SetpointManager:MixedAir,m",
            "SetpointManager:Scheduled,M;SetpointManager:MixedAir,m (2)",
        ),
        (
            "25.1",
            "Coil:Heating:DX:VariableSpeed,C,In,Out",
            "Coil:Heating:DX:VariableSpeed,C,,In,Out",
        ),
        ("8.9", "GroundHeatTransfer:Control,G,No,Yes", "GroundHeatTransfer:Control,G,No,Yes"),
        (
            "8.9",
            "HVACTemplate:Plant:Boiler,B,HotWaterBoiler,autosize,0.8,PropaneGas",
            "HVACTemplate:Plant:Boiler,B,HotWaterBoiler,autosize,0.8,Propane",
        ),
        (
            "23.2",
            "ZoneHVAC:Baseboard:Convective:Water,B,,In,Out,,Autosize,,,500,0.001",
            "ZoneHVAC:Baseboard:Convective:Water,B,,In,Out,,0,,,500,0.001",
        ),
        (
            "25.1",
            "Branch,B,,WaterHeater:Mixed,H,In,Out;WaterHeater:Mixed,H;"
            "PlantEquipmentList,L,WaterHeater:Mixed,H",
            "Branch,B,,Pipe:Adiabatic,H,In,Out;WaterHeater:Mixed,H;PlantEquipmentList,L;"
            "Pipe:Adiabatic,H,In,Out",
        ),
        (
            "9.5",
            "Foundation:Kiva:Settings,,,,,,,,ZeroFlux,Autocalculate",
            "Foundation:Kiva:Settings,,,,,,,,ZeroFlux,40",
        ),
        (
            "9.2",
            f"ZoneHVAC:PackagedTerminalAirConditioner,U{',' * 12}Fan:ConstantVolume,F;"
            "Fan:ConstantVolume,F,On,,300,1,,1,In,Out,Use",
            f"ZoneHVAC:PackagedTerminalAirConditioner,U{',' * 9}No,,,,Fan:OnOff,F;"
            "Fan:OnOff,F,On,0.7,300,1,0.9,1,In,Out,,,Use",
        ),
        ("26.2", "Space,S,Z,,,,Office,,Tag", "Space,S,Z,,,,Office,Tag"),
        (
            "26.2",
            "ZoneControl:Humidistat,H,Z,A,B,RelativeHumidity",
            "ZoneControl:Humidistat,H,Z,A,B",
        ),
    ],
)
def test_an_object_is_converted(version, old, new):
    assert converted(version, f"{old};")[0] == new.split(";")


@pytest.mark.parametrize(
    ("version", "old", "new"),
    [
        ("9.4", "Output:DebuggingData,0,0", "Output:DebuggingData,No,No"),
        ("24.1", "Output:DebuggingData,1,Yes", "Output:DebuggingData,Yes,Yes"),
        ("26.1", "Output:DebuggingData,0", "Output:DebuggingData,No"),
        ("9.4", "Coil:Heating:Fuel,Gas,,Gas,0.8", "Coil:Heating:Fuel,Gas,,NaturalGas,0.8"),
        ("9.6", "ZoneAirMassFlowConservation,Yes", "ZoneAirMassFlowConservation,AdjustMixingOnly"),
        ("9.6", "GlobalGeometryRules,ULC", "GlobalGeometryRules,UpperLeftCorner"),
    ],
)
def test_a_choice_from_before_the_models_own_version_is_updated_and_noted(version, old, new):
    objects, (_, *notes) = converted(version, f"{old};")
    assert objects == [new]
    assert {note.code for note in notes} == {ConversionCode.OUTDATED_CHOICE_UPDATED}


def test_a_valid_choice_is_not_updated_twice():
    """9.6 turned Mode06 into Mode07, and has another Mode06."""
    text = "PerformancePrecisionTradeoffs,,,Mode06"
    assert converted("9.5", f"{text};")[0] == [text.replace("06", "07")]
    assert converted("9.6", f"{text};")[0] == [text]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Gas:Facility", "NaturalGas:Facility"),
        ("Gas:InteriorEquipment:Gas:Zone:Gas", "Gas:InteriorEquipment:NaturalGas:Zone:Gas"),
        ("Heating:DistrictHeating", "Heating:DistrictHeatingWater"),
        ("Heating:FuelOil#1", "Heating:FuelOilNo1"),
        ("Facility Total Electric Demand Power", "Facility Total Electricity Demand Rate"),
        ("Generator Produced Electric Energy", "Generator Produced AC Electricity Energy"),
        ("Electric Equipment Electric Power", "Electric Equipment Electricity Rate"),
        ("Zone Gas Equipment Gas Rate", "Zone Gas Equipment NaturalGas Rate"),
        ("Humidifier Gas Use Energy", "Humidifier NaturalGas Energy"),
        ("District Heating Hot Water Rate", "District Heating Water Rate"),
        ("Zone Infiltration Air Change Rate", "Zone Infiltration Current Density Air Change Rate"),
        ("AFN Zone Infiltration Air Change Rate", "AFN Zone Infiltration Air Change Rate"),
        ("My Electric Power", "My Electric Power"),
    ],
)
def test_outputs_are_renamed_wherever_they_are_named(old, new):
    places = (
        "EnergyManagementSystem:Sensor,S,K,{0};Meter:Custom,M,Generic,K,{0};"
        "Meter:CustomDecrement,D,Generic,{0},K,{0};UtilityCost:Tariff,T,{0};Output:Meter,{0};"
        "Output:Variable,*,{0};Output:Table:Monthly,T,2,{0},Maximum;"
        "DemandManagerAssignmentList,L,{0};EnergyManagementSystem:OutputVariable,My Electric Power"
    )
    assert converted("8.9", places.format(old) + ";")[0] == places.format(new).split(";")


def test_a_shading_control_is_split_by_zone_and_unused_ones_are_noted():
    objects, notes = converted(
        "8.9",
        """Wall:Exterior,A,C,East; Wall:Exterior,B,C,West; Daylighting:Controls,Sun,west;
        Window,a,G,A,Blind,F; Window,b,G,B,blind,F; Window,c,G,B,Blind,F;
        WindowProperty:ShadingControl,Blind,InteriorShade,Shaded,OnIfHighSolarOnWindow,,200;
        WindowProperty:ShadingControl,Spare,InteriorShade;""",
    )
    shared = "1,InteriorShade,Shaded,OnIfHighSolarOnWindow,,200,,,,,,"
    assert objects[3:] == [
        *("Window,a,G,A,F", "Window,b,G,B,F", "Window,c,G,B,F"),
        f"WindowShadingControl,Blind-East,East,{shared},,Sequential,a",
        f"WindowShadingControl,Blind-West,West,{shared},Sun,Sequential,b,c",
    ]
    assert notes[1].code is ConversionCode.UNUSED_SHADING_CONTROL_DROPPED
    assert notes[1].values == {"names": ("Spare",)}


def test_an_uncontrolled_terminal_gets_an_inlet_and_the_zone_keeps_its_node():
    objects, _ = converted(
        "9.0",
        """AirTerminal:SingleDuct:Uncontrolled,T,On,N,0.5;
        ZoneHVAC:EquipmentList,L,,AirTerminal:SingleDuct:Uncontrolled,T,1,1,ZoneHVAC:UnitHeater,H,2,2;
        AirLoopHVAC:ZoneSplitter,S,In,n,Other; AirLoopHVAC:SupplyPlenum,P,Z,ZN,In,Inlets;
        NodeList,Inlets,N;""",
    )
    assert objects == [
        "AirTerminal:SingleDuct:ConstantVolume:NoReheat,T,On,N ATInlet,N,0.5",
        "ZoneHVAC:EquipmentList,L,,ZoneHVAC:AirDistributionUnit,T ADU,1,1,,,"
        "ZoneHVAC:UnitHeater,H,2,2",
        "AirLoopHVAC:ZoneSplitter,S,In,N ATInlet,Other",
        "AirLoopHVAC:SupplyPlenum,P,Z,ZN,In,Inlets ATInlet",
        "NodeList,Inlets,N",
        "ZoneHVAC:AirDistributionUnit,T ADU,N,AirTerminal:SingleDuct:ConstantVolume:NoReheat,T",
        "NodeList,Inlets ATInlet,N ATInlet",
    ]


@pytest.mark.parametrize(
    "table",
    [
        "Table:TwoIndependentVariables,T,,LinearInterpolationOfTable,,,,,,,,,,,,"
        "2,30,6, 1,10,1, 1,20,2, 2,10,4, 1,30,3, 2,20,5;",
        "Table:MultiVariableLookup,T,LinearInterpolationOfTable,,,,,Ascending,Descending,"
        + "," * 22
        + "2, 2,3, 1,2, 10,20,30, 3,6, 2,5, 1,4;",
    ],
)
def test_a_table_becomes_a_grid_whose_last_variable_changes_fastest(table):
    objects, notes = converted("9.1", table)
    assert objects == [
        "Table:IndependentVariable,T_IndependentVariable1,Linear,Constant,,,,,,,,1,2",
        "Table:IndependentVariable,T_IndependentVariable2,Linear,Constant,,,,,,,,10,20,30",
        "Table:IndependentVariableList,T_IndependentVariableList,T_IndependentVariable1,"
        "T_IndependentVariable2",
        "Table:Lookup,T,T_IndependentVariableList,,,,,,,,,1,2,3,4,5,6",
    ]
    assert len(notes) == 1


def test_a_heat_exchanger_keeps_its_effectiveness_at_both_flows():
    objects, _ = converted(
        "23.2", "HeatExchanger:AirToAir:SensibleAndLatent,X,,1,0.76,0.6,0.81,0.6,0.7,0,0.7,0,In;"
    )
    exchanger, _ = objects
    assert exchanger.startswith("HeatExchanger:AirToAir:SensibleAndLatent,X,,1,0.76,0.6,0.7,0,In,")
    assert exchanger.split(",")[20:] == ["X sensible heating effectiveness"]
    constant, slope, *_ = numbers(objects, "Curve:Linear")
    assert [0.76 * (constant + slope * x) for x in (0.75, 1)] == pytest.approx([0.81, 0.76])


def test_a_water_source_heat_pump_gets_curves_and_its_coil_the_cycling():
    coil = "Coil:Cooling:WaterToAirHeatPump:EquationFit"
    objects, notes = converted(
        "9.4",
        f"""{coil},C,a,b,c,d,1,2,3,4,5, 11,12,13,14,15, 21,22,23,24,25,26, 31,32,33,34,35, 900,1.5;
        ZoneHVAC:WaterToAirHeatPump,U{"," * 16}{coil},c,3,60,0.01,45,Coil:Heating:Electric;""",
    )
    assert numbers(objects, coil) == [1, 2, 3, 4, 5, 900, 1.5, 3, 60, 45]
    assert objects[1].endswith(f"{coil},c,Coil:Heating:Electric")
    assert numbers(objects, "Curve:QuadLinear")[:5] == [11, 12, 13, 14, 15]
    assert numbers(objects, "Curve:QuintLinear")[:6] == [21, 22, 23, 24, 25, 26]
    loads = numbers(objects, "Table:IndependentVariable")[2:]
    fractions = dict(zip(loads, numbers(objects, "Table:Lookup"), strict=True))
    # By hand, at half load: f = 1 - 0.2 (1 - 0.5 / f) gives 0.9099, so it runs 0.5495 of the time
    # and idles at 1 % for the rest.
    assert fractions[0.5] == pytest.approx(0.5 / (0.5495 + 0.004505), abs=1e-4)
    assert (fractions[0.001], fractions[1]) == (0.7, 1)
    assert notes[1].code is ConversionCode.HEAT_PUMP_CYCLING_LOSS_TABULATED
    assert notes[1].values == {"names": ("C",)}


def test_a_vrf_terminals_fan_becomes_a_system_model():
    objects, _ = converted(
        "24.1",
        f"""ZoneHVAC:TerminalUnit:VariableRefrigerantFlow,U{"," * 13}Fan:VariableVolume,F;
        Fan:VariableVolume,F,On,0.6,300,2,FixedFlowRate,,0.5,0.8,1,0.1,0.2,0.3,0.4,0,In,Out;""",
    )
    assert objects[0].endswith(",Fan:SystemModel,F")
    assert objects[1:] == [
        "Fan:SystemModel,F,On,In,Out,2,Continuous,0.25,300,0.8,1,Autosize,"
        "TotalEfficiencyAndPressure,,,0.6,F power",
        "Curve:Quartic,F power,0.1,0.2,0.3,0.4,0,0,1,0,5",
    ]


def test_a_downgrade_from_26_1_restores_the_reheat_inlet():
    unit = (
        "AirTerminal:SingleDuct:SeriesPIU:Reheat,U,,1,1,0.3,A,B,C,{}Mixer,Fan,Coil:Heating:Fuel,H"
    )
    coil = "Coil:Heating:Fuel,H,,NaturalGas,0.8,900,Fan Out,C"
    old, new = f"{unit.format('Fan Out,')};{coil}", f"{unit.format('')};{coil}"
    assert converted("26.1", f"{new};")[0] == old.split(";")
    assert converted("25.2", f"{old};", target="26.1")[0] == new.split(";")


@pytest.mark.parametrize(
    ("version", "text", "code", "names"),
    [
        ("8.9", "RunPeriod,A,1,1,12,31,UseWeatherFile;", "run_period_starts_on_sunday", None),
        ("8.9", "RunPeriod,A,1,1,12,31,Monday,,,,,,3;", "run_period_not_repeated", None),
        ("8.9", "RunPeriod,A,1,1,1,2,Monday,,,,,,,,2012;", "run_period_start_year_dropped", None),
        (
            "9.0",
            "FaultModel:PressureSensorOffset:OutdoorAir,F;",
            "pressure_sensor_fault_dropped",
            ("F",),
        ),
        (
            "9.1",
            "Table:OneIndependentVariable,T,,EvaluateCurveToLimits,,,,,,,,0,1,1,2;",
            "table_interpolation_changed",
            ("T",),
        ),
        ("9.2", "Output:Table:SummaryReports,Odd,Odd;", "unknown_summary_report_dropped", ("Odd",)),
        (
            "9.4",
            "Construction:AirBoundary,A,InteriorWindow; Construction:AirBoundary,B,,IRTSurface;",
            "air_boundary_groups_zones",
            ("A", "B"),
        ),
        (
            "9.5",
            "AirLoopHVAC:OutdoorAirSystem,O,C,E,List;",
            "minor_obsolete_field_dropped",
            ("availability manager list name",),
        ),
        ("24.1", "PythonPlugin:Instance,P;", "python_plugin_not_converted", ("P",)),
    ],
)
def test_a_change_is_noted_once_with_the_names_concerned(version, text, code, names):
    _, (_, note) = converted(version, text)
    assert note.code == code
    assert note.values.get("names") == names


@pytest.mark.parametrize(
    ("version", "text", "message"),
    [
        ("8.4", "", "^the model is for EnergyPlus 8.4 .* Transition programs"),
        ("27.1", "", "^the model is for EnergyPlus 27.1, .*building.energyplus_dir"),
        ("9.7", "", "^the model is for EnergyPlus 9.7"),
        ("latest", "", "^the model's Version is 'latest"),
        ("9.4", "Space,Hall,Z;", "Space 'Hall', but EnergyPlus 9.4 has no such class"),
        ("9.4", "Timestep,4,5;", "has 2 fields, but EnergyPlus 9.4 allows 1"),
        ("9.2", "OtherEquipment,Tap,Water;", "OtherEquipment 'Tap' .* 'Water' is not a valid"),
        ("9.4", "Output:DebuggingData,Maybe;", "'Maybe' is not a valid choice"),
        ("9.1", f"Table:TwoIndependentVariables,T{',' * 13}t.csv;", "'T' .* another file"),
        ("9.1", f"Table:TwoIndependentVariables,T{',' * 14}1,1,1,2,2,2;", "'T' .* grid"),
        ("9.1", f"Table:MultiVariableLookup,T{',' * 30}1,3,0,1;", "'T' .* sizes"),
        ("23.2", "HeatExchanger:AirToAir:SensibleAndLatent,X,,1,high;", "'X' has 'high'"),
        ("8.9", "Window,W,G,Wall,Blind;", "Window 'W' .* missing"),
        ("26.2", "People:Definition,P;", "People:Definition 'P' .* no such class"),
        ("26.2", "Space,S,Z,,,,,Set;", "Space 'S' .* no field 'construction assignment set"),
    ],
)
def test_what_can_not_be_converted_is_refused(version, text, message):
    with pytest.raises(InputError, match=message):
        converted(version, text)


def test_an_older_engine_is_a_target_only_for_older_models():
    assert converted("9.4", "Roof,R,C,Z,0;", target="23.1")[0] == ["Roof,R,C,Z,,0"]
    with pytest.raises(InputError, match="can't be converted back"):
        converted("25.2", "Roof,R,C,Z,,0;", target="23.1")


def test_an_unknown_version_has_no_schema():
    with pytest.raises(InputError, match=r"EnergyPlus 8\.4"):
        load_schema("8.4")


def test_the_shared_schema_is_read_only():
    with pytest.raises(TypeError):
        load_schema("25.2")["properties"]["Zone"]["legacy_idd"]["fields"] = []
