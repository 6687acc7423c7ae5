"""What changes at each version, in order.

A field that keeps its name needs no rule, wherever it moves. Whatever has no place in the new
version once the rules have run is refused.
"""

from cosim.building.idf.convert import air, building, heat_pumps, tables
from cosim.building.idf.convert.model import Model
from cosim.building.idf.convert.rules import (
    Rule,
    fill,
    omit_new_defaults,
    rename,
    rename_class,
    rename_meters,
    rename_outputs,
    replace,
    retire,
)

_GAINS = "People|Lights|(Electric|Gas|HotWater|Steam|Other)Equipment"
_ANY_SPACE = "zone_or_zonelist_or_space_or_spacelist_name"
_FUELS = ".*fuel_(use_)?type|resource(_type)?|existing_fuel_resource_name"
_UNCONTROLLED = "AirTerminal:SingleDuct:Uncontrolled"
_NO_REHEAT = "AirTerminal:SingleDuct:ConstantVolume:NoReheat"
_PIU = "AirTerminal:SingleDuct:(Series|Parallel)PIU:Reheat"


def _pressure_faults(model: Model) -> None:
    for item in model.of("FaultModel:PressureSensorOffset:OutdoorAir"):
        model.drop(item, "EnergyPlus no longer has this fault")


UP: dict[str, tuple[Rule, ...]] = {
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
                _UNCONTROLLED: _NO_REHEAT,
                f"{_UNCONTROLLED} Maximum Mass Flow Rate": f"{_NO_REHEAT} Maximum Mass Flow Rate",
            },
        ),
        rename_class("HeatPump:WaterToWater:EIR:Cooling", "HeatPump:PlantLoop:EIR:Cooling"),
        rename_class("HeatPump:WaterToWater:EIR:Heating", "HeatPump:PlantLoop:EIR:Heating"),
        rename_outputs({"^Water to Water Heat Pump": "Heat Pump"}),
        replace(
            ".*",
            _FUELS,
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
        rename(f"{_GAINS}|ZoneProperty:UserView.*", "^zone_or_zonelist_name", _ANY_SPACE),
        rename("ZoneBaseboard:OutdoorTemperatureControlled", "^zone_name", _ANY_SPACE),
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
        retire("AirLoopHVAC:OutdoorAirSystem", "availability_manager_list_name"),
    ),
    "22.1": (rename_outputs({"^ElectricEmissions:": "ElectricityEmissions:"}),),
    "22.2": (
        rename("Zone(Infiltration|Ventilation):.*", "^zone_or_zonelist_name", _ANY_SPACE),
        rename(
            "Zone(Infiltration|Ventilation):.*|Zone(Cross)?Mixing",
            "^((source_)?zone)_name",
            r"\1_or_space_name",
        ),
        rename("ZoneInfiltration:DesignFlowRate", "^flow_per", "flow_rate_per"),
        rename("Zone(Infiltration|Ventilation):.*|Zone(Cross)?Mixing", "zone_floor", "floor"),
        rename("Zone(Cross)?Mixing", "imum_zone_temperature", "imum_receiving_temperature"),
        rename("Zone(Cross)?Mixing", "source_zone_temperature", "source_temperature"),
        rename(
            "Coil:(Cooling|Heating):DX:(SingleSpeed|MultiSpeed|CurveFit:Speed)",
            "^(.*fan_power_per_volume_flow_rate)",
            r"2017_\1",
        ),
        retire("FuelFactors", "units_of_measure|energy_per_unit_factor"),
    ),
    "23.1": (),
    "23.2": (
        heat_pumps.cycling,
        rename("HVACTemplate:Zone:WaterToAirHeatPump", "heat_pump_time", "latent_capacity_time"),
        retire("HVACTemplate:Zone:WaterToAirHeatPump", "fraction_of_on_cycle_power_use"),
        rename("Site:GroundTemperature:Undisturbed:Xing", "tempeature", "temperature"),
        rename("Construction:ComplexFenestrationState", "absoptance", "absorptance"),
        rename("SurfaceProperty:LocalEnvironment", "external_shading_fraction", "sunlit_fraction"),
        rename(
            "Boiler:HotWater|Coil:Heating:(Fuel|Gas:MultiStage|Desuperheater)",
            "parasitic_electric",
            "on_cycle_parasitic_electric",
        ),
        rename("Coil:Heating:(Fuel|Gas:MultiStage)", "^parasitic_", "off_cycle_parasitic_"),
        fill("HeatPump:PlantLoop:EIR:.*", "reference_coefficient_of_performance", "7.5"),
        rename_class("DistrictHeating", "DistrictHeating:Water"),
        rename("EnvironmentalImpactFactors", "^district_heating", "district_heating_water"),
        rename("EnvironmentalImpactFactors", "^steam", "district_heating_steam"),
        replace(
            ".*",
            _FUELS,
            {"DistrictHeating": "DistrictHeatingWater", "Steam": "DistrictHeatingSteam"},
        ),
        rename_meters("DistrictHeating", "DistrictHeatingWater"),
        rename_meters("Steam", "DistrictHeatingSteam"),
        rename_outputs(
            {
                "^(District (Cooling|Heating)) (Chilled Water |Hot Water )?"
                "(?=Rate|Energy|Inlet|Outlet|Mass)": r"\1 Water ",
            }
        ),
    ),
    "24.1": (
        air.exchanger_curves,
        air.no_load_flow,
        replace("People", "mean_radiant_.*", {"ZoneAveraged": "EnclosureAveraged"}),
        rename(f"{_GAINS}|ElectricEquipment:ITE:AirCooled", "zone_floor_area", "floor_area"),
        retire("ComfortViewFactorAngles", "zone_name"),
    ),
    "24.2": (
        air.vrf_fans,
        air.unique_setpoint_managers,
        rename("IndoorLivingWall", "_$", ""),
        rename("Output:IlluminanceMap|ZoneCoolTower:Shower", "^zone_name", "zone_or_space_name"),
        rename(
            "ZoneRefrigerationDoorMixing|ZoneThermalChimney",
            r"^zone_(\d+)_name",
            r"zone_or_space_name_\1",
        ),
        rename("ZoneThermalChimney", "through_zone", "through_inlet"),
        rename_outputs(
            {
                "^Zone ((Exterior |Interior )?Windows Total Transmitted)": r"Enclosure \1",
                "^(Indoor Living Wall Energy) (Required)": r"\1 Rate \2",
            }
        ),
    ),
    "25.1": (
        rename_outputs(
            {
                "^((Zone )?Infiltration|Zone Ventilation) (Air Change)": r"\1 Current Density \3",
                "DehumidificationLoad": "Dehumidification Load",
                "Heat Tansfer": "Heat Transfer",
            }
        ),
    ),
    "25.2": (
        rename(
            "Coil:Cooling:DX:VariableSpeed",
            "unit_condenser_(air_)?flow",
            "unit_rated_condenser_air_flow",
        ),
        rename(
            "Coil:Heating:DX:VariableSpeed",
            r"(?<=\d)_(heating_capacity_function_of_air)",
            r"_total_\1",
        ),
        rename("Coil:Heating:WaterToAirHeatPump:Variable.*", "air_flow$", "air_flow_rate"),
        rename("Coil:WaterHeating:.*:VariableSpeed", r"^(rated_.*)_at_(speed_\d+)$", r"\2_\1"),
        retire("AirLoopHVAC:UnitaryHeatPump:AirToAir:MultiSpeed", "minimum_outdoor_dry_bulb.*"),
        replace("ThermalStorage:ChilledWater:Stratified", "deadband_.*", {r"0*\.?0*": "0.0001"}),
        rename("Output:Table:ReportPeriod", "_$", ""),
        rename_outputs({"(Surface Inside Faces) Total (Conduction)": r"\1 \2"}),
    ),
    "26.1": (retire(_PIU, "reheat_coil_air_inlet_node_name"),),
    "26.2": (
        rename("ZoneControl:Humidistat", "relative_humidity_", ""),
        retire("CentralHeatPumpSystem", "control_method"),
        retire("ChillerHeaterPerformance:Electric:EIR", "condenser_type"),
    ),
}
"""The rules that lead to each version from the one before."""

DOWN: dict[str, tuple[Rule, ...]] = {
    "26.2": (
        rename("ZoneControl:Humidistat", "humidifying_", "humidifying_relative_humidity_"),
        replace("SurfaceProperty:SurroundingSurfaces", ".*view_factor", {"Autocalculate": ""}),
        omit_new_defaults,
    ),
    "26.1": (air.reheat_inlets, omit_new_defaults),
}
"""The rules that lead back from each version to the one before."""
