"""What changes at each version up to 9.6, after which versions are named for their year."""

from cosim.building.idf.convert import air, building, heat_pumps, tables
from cosim.building.idf.convert.air import NO_REHEAT, UNCONTROLLED
from cosim.building.idf.convert.model import Model
from cosim.building.idf.convert.rules import (
    Rule,
    fill,
    rename,
    rename_class,
    rename_meters,
    rename_outputs,
    replace,
    retire,
)

GAINS = "People|Lights|(Electric|Gas|HotWater|Steam|Other)Equipment"
ANY_SPACE = "zone_or_zonelist_or_space_or_spacelist_name"
FUELS = ".*fuel_(use_)?type|resource(_type)?|existing_fuel_resource_name"


def _pressure_faults(model: Model) -> None:
    for item in model.of("FaultModel:PressureSensorOffset:OutdoorAir"):
        model.drop(item, "EnergyPlus no longer has this fault")


EARLY: dict[str, tuple[Rule, ...]] = {
    "9.0": (
        building.run_periods,
        building.shading_controls,
        air.network_mixers,
        retire("Boiler:HotWater", "design_water_outlet_temperature"),
        replace("WindowMaterial:ComplexShade", "layer_type", {"Venetian": "VenetianHorizontal"}),
        replace("Table:.*", "curve_type", {"Exponent|BiCubic|TriQuadratic|Other": ""}),
    ),
    "9.1": (air.add_load_fractions, _pressure_faults),
    "9.2": (
        building.name_run_periods,
        tables.lookup_tables,
        air.schedule_load_fractions,
        replace("Schedule:File", "column_separator", {"Fixed": "Space"}),
        replace("ThermalStorage:Ice:Detailed", ".*_type", {"CubicLinear": "LMTDMassFlow"}),
        replace(
            "ThermalStorage:Ice:Detailed",
            "discharging_.*_type",
            {"QuadraticLinear": "FractionDischargedLMTD"},
        ),
        replace(
            "ThermalStorage:Ice:Detailed",
            "charging_.*_type",
            {"QuadraticLinear": "FractionChargedLMTD"},
        ),
        rename("ThermalStorage:Ice:Detailed", "object_type", "variable_specifications"),
        rename("InternalMass|ZoneProperty:UserView.*", "^zone_name", "zone_or_zonelist_name"),
        rename(
            "CoolingTower:SingleSpeed",
            "^free_convection_(?=air|u_factor_times_area_value$)",
            "free_convection_regime_",
        ),
        rename("WindowShadingControl", "_$", ""),
    ),
    "9.3": (
        air.uncontrolled_terminals,
        building.specific_heat_calls,
        replace(
            "RoomAir:Node:.*|.*Actuator|EnergyManagementSystem:InternalVariable",
            ".*_type",
            {
                UNCONTROLLED: NO_REHEAT,
                f"{UNCONTROLLED} Maximum Mass Flow Rate": f"{NO_REHEAT} Maximum Mass Flow Rate",
            },
        ),
        rename_class("HeatPump:WaterToWater:EIR:Cooling", "HeatPump:PlantLoop:EIR:Cooling"),
        rename_class("HeatPump:WaterToWater:EIR:Heating", "HeatPump:PlantLoop:EIR:Heating"),
        rename_outputs({"^Water to Water Heat Pump": "Heat Pump"}),
        replace(
            ".*",
            FUELS,
            {
                "Elec|Electric": "Electricity",
                "Gas|Natural Gas": "NaturalGas",
                "Fuel ?Oil( ?#1)?|Distillate ?Oil": "FuelOilNo1",
                "Fuel ?Oil ?#2|Residual ?Oil": "FuelOilNo2",
                "Propane ?Gas|LPG": "Propane",
            },
        ),
        replace(
            "GlobalGeometryRules",
            ".*",
            {
                "ULC": "UpperLeftCorner",
                "LLC": "LowerLeftCorner",
                "LRC": "LowerRightCorner",
                "URC": "UpperRightCorner",
                "CCW": "Counterclockwise",
                "CW": "Clockwise",
                "WCS|WorldCoordinateSystem|Absolute": "World",
                "Rel.*|Local": "Relative",
            },
        ),
        replace(
            "ShadowCalculation",
            ".*calculation_method",
            {
                "AverageOverDaysInFrequency": "Periodic",
                "TimestepFrequency": "Timestep",
                "InternalCalculation": "PolygonClipping",
                "ScheduledShading": "Scheduled",
                "ImportedShading": "Imported",
            },
        ),
        rename("ShadowCalculation", "^calculation_method", "calculation_frequency_method"),
        rename("ShadowCalculation", "^calculation_", "shading_calculation_update_"),
        rename("ShadowCalculation", "^external_", ""),
        replace(
            "Output:Table:SummaryReports",
            "report_name",
            {
                "ABUPS|BEPS": "AnnualBuildingUtilityPerformanceSummary",
                "IVRS": "InputVerificationandResultsSummary",
                "CSS": "ComponentSizingSummary",
                "SHAD": "SurfaceShadowingSummary",
                "EIO": "InitializationSummary",
            },
        ),
        building.summary_reports,
        fill("Building", "minimum_number_of_warmup_days", "6"),
    ),
    "9.4": (
        building.diagnostics,
        replace("Output:DebuggingData", ".*", {r"1(\.0*)?|Yes": "Yes", ".*": "No"}),
        retire("ZoneHVAC:HybridUnitaryHVAC", "number_of_operating_modes"),
        rename("Curve:DoubleExponentialDecay", "3_c([45])", r"\1_c\1"),
        rename("Meter:Custom.*", "fuel_type", "resource_type"),
        replace(
            "PythonPlugin:OutputVariable",
            "resource_type",
            {"FuelOil#1": "FuelOilNo1", "FuelOil#2": "FuelOilNo2"},
        ),
        replace(
            ".*Actuator",
            "actuated_component_control_type",
            {"Electric Power( Level)?": "Electricity Rate", "Gas Power Level": "NaturalGas Rate"},
        ),
        rename_meters("Gas", "NaturalGas"),
        rename_outputs(
            {
                "^Generator Produced Electric ": "Generator Produced AC Electric ",
                r"\bElectric ((Demand |Loss )?)Power\b": r"Electricity \1Rate",
                r"\bElectric ((Loss |Loss Decrement )?Energy)\b": r"Electricity \1",
                r"\bGas Use (Rate|Energy)": r"Gas \1",
                r"\b(Natural )?Gas (?=Rate|Energy|Mass Flow|HHV|Consumption|Use )": "NaturalGas ",
                "^Environmental Impact Natural Gas": "Environmental Impact NaturalGas",
                "Fuel ?Oil ?#": "FuelOilNo",
            }
        ),
    ),
    "9.5": (
        building.internal_sources,
        building.air_boundaries,
        air.design_objects,
        heat_pumps.coefficient_curves,
        replace(
            "ZoneAirMassFlowConservation", "adjust_.*", {"Yes": "AdjustMixingOnly", "No": "None"}
        ),
        rename("ZoneAirMassFlowConservation", "for_zone_air", "and_return_for_air"),
        replace("UtilityCost:Variable", "variable_type", {"Power": "Demand"}),
    ),
    "9.6": (
        rename(f"{GAINS}|ZoneProperty:UserView.*", "^zone_or_zonelist_name", ANY_SPACE),
        rename("ZoneBaseboard:OutdoorTemperatureControlled", "^zone_name", ANY_SPACE),
        rename(
            "ElectricEquipment:ITE:AirCooled|Daylighting:(Controls|ReferencePoint)",
            "^zone_name",
            "zone_or_space_name",
        ),
        rename("People", "zone_floor_area", "floor_area"),
        rename("Construction:ComplexFenestrationState", "layer_3_material", "layer_3_name"),
        rename(
            "AirConditioner:VariableRefrigerantFlow",
            "outdoor_temperature_in_",
            "condenser_inlet_node_temperature_in_",
        ),
        fill("AirflowNetwork:MultiZone:ReferenceCrackConditions", "reference_temperature", "20"),
        replace(
            "Sizing:System|Controller:MechanicalVentilation",
            "system_outdoor_air_method",
            {"VentilationRateProcedure": "Standard62.1VentilationRateProcedure"},
        ),
        replace(
            "PerformancePrecisionTradeoffs",
            "override_mode",
            {"Mode06": "Mode07", "Mode07": "Mode08"},
        ),
        retire("AirLoopHVAC:OutdoorAirSystem", "availability_manager_list_name", moves_loads=False),
    ),
}
