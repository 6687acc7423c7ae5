"""The transition rules of EnergyPlus 9.0 to 9.6, in the order in which they run.

The version after 9.6 is 22.1: from then on, versions are numbered by their year.
"""

from collections.abc import Mapping

from cosim.building.idf.convert import building_rules, heat_pump_rules, hvac_rules, table_rules
from cosim.building.idf.convert.common_rules import (
    TransitionRule,
    keep_old_default,
    remove_fields,
    rename_class,
    rename_fields,
    rename_meter_fuel,
    rename_outputs,
    replace_values,
)
from cosim.building.idf.convert.hvac_rules import NO_REHEAT_TERMINAL, UNCONTROLLED_TERMINAL
from cosim.building.idf.convert.transition_model import TransitionModel
from cosim.diagnostics.codes.conversion import ConversionCode

INTERNAL_GAIN_CLASSES = "People|Lights|(Electric|Gas|HotWater|Steam|Other)Equipment"
ZONE_OR_SPACE_FIELD = "zone_or_zonelist_or_space_or_spacelist_name"
FUEL_FIELDS = ".*fuel_(use_)?type|resource(_type)?|existing_fuel_resource_name"


def _drop_pressure_sensor_faults(model: TransitionModel) -> None:
    for fault in model.find("FaultModel:PressureSensorOffset:OutdoorAir"):
        model.objects.remove(fault)
        model.add_note(ConversionCode.PRESSURE_SENSOR_FAULT_DROPPED, fault.name)


UPGRADE_RULES_TO_9_6: Mapping[str, tuple[TransitionRule, ...]] = {
    "9.0": (
        building_rules.convert_run_periods,
        building_rules.convert_shading_controls,
        hvac_rules.name_airflow_network_mixers,
        remove_fields("Boiler:HotWater", "design_water_outlet_temperature"),
        replace_values(
            "WindowMaterial:ComplexShade", "layer_type", {"Venetian": "VenetianHorizontal"}
        ),
        replace_values("Table:.*", "curve_type", {"Exponent|BiCubic|TriQuadratic|Other": ""}),
    ),
    "9.1": (hvac_rules.add_sequential_load_fractions, _drop_pressure_sensor_faults),
    "9.2": (
        building_rules.name_run_periods,
        table_rules.convert_to_table_lookup,
        hvac_rules.convert_load_fractions_to_schedules,
        replace_values("Schedule:File", "column_separator", {"Fixed": "Space"}),
        replace_values("ThermalStorage:Ice:Detailed", ".*_type", {"CubicLinear": "LMTDMassFlow"}),
        replace_values(
            "ThermalStorage:Ice:Detailed",
            "discharging_.*_type",
            {"QuadraticLinear": "FractionDischargedLMTD"},
        ),
        replace_values(
            "ThermalStorage:Ice:Detailed",
            "charging_.*_type",
            {"QuadraticLinear": "FractionChargedLMTD"},
        ),
        rename_fields("ThermalStorage:Ice:Detailed", "object_type", "variable_specifications"),
        rename_fields(
            "InternalMass|ZoneProperty:UserView.*", "^zone_name", "zone_or_zonelist_name"
        ),
        rename_fields(
            "CoolingTower:SingleSpeed",
            "^free_convection_(?=air|u_factor_times_area_value$)",
            "free_convection_regime_",
        ),
        rename_fields("WindowShadingControl", "_$", ""),
    ),
    "9.3": (
        hvac_rules.replace_uncontrolled_terminals,
        building_rules.convert_specific_heat_calls,
        replace_values(
            "RoomAir:Node:.*|.*Actuator|EnergyManagementSystem:InternalVariable",
            ".*_type",
            {
                UNCONTROLLED_TERMINAL: NO_REHEAT_TERMINAL,
                f"{UNCONTROLLED_TERMINAL} Maximum Mass Flow Rate": (
                    f"{NO_REHEAT_TERMINAL} Maximum Mass Flow Rate"
                ),
            },
        ),
        rename_class("HeatPump:WaterToWater:EIR:Cooling", "HeatPump:PlantLoop:EIR:Cooling"),
        rename_class("HeatPump:WaterToWater:EIR:Heating", "HeatPump:PlantLoop:EIR:Heating"),
        rename_outputs({"^Water to Water Heat Pump": "Heat Pump"}),
        replace_values(
            ".*",
            FUEL_FIELDS,
            {
                "Elec|Electric": "Electricity",
                "Gas|Natural Gas": "NaturalGas",
                "Fuel ?Oil( ?#1)?|Distillate ?Oil": "FuelOilNo1",
                "Fuel ?Oil ?#2|Residual ?Oil": "FuelOilNo2",
                "Propane ?Gas|LPG": "Propane",
            },
        ),
        replace_values(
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
        replace_values(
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
        rename_fields("ShadowCalculation", "^calculation_method", "calculation_frequency_method"),
        rename_fields("ShadowCalculation", "^calculation_", "shading_calculation_update_"),
        rename_fields("ShadowCalculation", "^external_", ""),
        replace_values(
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
        building_rules.drop_unknown_summary_reports,
        keep_old_default("Building", "minimum_number_of_warmup_days", "6"),
    ),
    "9.4": (
        building_rules.merge_output_diagnostics,
        # These flags were numbers: 1 meant Yes, and any other number No.
        replace_values("Output:DebuggingData", ".*", {r"1(\.0*)?": "Yes", r"[-+]?[\d.]+": "No"}),
        remove_fields("ZoneHVAC:HybridUnitaryHVAC", "number_of_operating_modes"),
        rename_fields("Curve:DoubleExponentialDecay", "3_c([45])", r"\1_c\1"),
        rename_fields("Meter:Custom.*", "fuel_type", "resource_type"),
        replace_values(
            "PythonPlugin:OutputVariable",
            "resource_type",
            {"FuelOil#1": "FuelOilNo1", "FuelOil#2": "FuelOilNo2"},
        ),
        replace_values(
            ".*Actuator",
            "actuated_component_control_type",
            {"Electric Power( Level)?": "Electricity Rate", "Gas Power Level": "NaturalGas Rate"},
        ),
        rename_meter_fuel("Gas", "NaturalGas"),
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
        building_rules.split_internal_source_constructions,
        building_rules.remove_air_boundary_methods,
        hvac_rules.split_radiant_design_objects,
        heat_pump_rules.convert_coefficients_to_curves,
        replace_values(
            "ZoneAirMassFlowConservation", "adjust_.*", {"Yes": "AdjustMixingOnly", "No": "None"}
        ),
        rename_fields("ZoneAirMassFlowConservation", "for_zone_air", "and_return_for_air"),
        replace_values("UtilityCost:Variable", "variable_type", {"Power": "Demand"}),
    ),
    "9.6": (
        rename_fields(
            f"{INTERNAL_GAIN_CLASSES}|ZoneProperty:UserView.*",
            "^zone_or_zonelist_name",
            ZONE_OR_SPACE_FIELD,
        ),
        rename_fields(
            "ZoneBaseboard:OutdoorTemperatureControlled", "^zone_name", ZONE_OR_SPACE_FIELD
        ),
        rename_fields(
            "ElectricEquipment:ITE:AirCooled|Daylighting:(Controls|ReferencePoint)",
            "^zone_name",
            "zone_or_space_name",
        ),
        rename_fields("People", "zone_floor_area", "floor_area"),
        rename_fields("Construction:ComplexFenestrationState", "layer_3_material", "layer_3_name"),
        rename_fields(
            "AirConditioner:VariableRefrigerantFlow",
            "outdoor_temperature_in_",
            "condenser_inlet_node_temperature_in_",
        ),
        keep_old_default(
            "AirflowNetwork:MultiZone:ReferenceCrackConditions", "reference_temperature", "20"
        ),
        replace_values(
            "Sizing:System|Controller:MechanicalVentilation",
            "system_outdoor_air_method",
            {"VentilationRateProcedure": "Standard62.1VentilationRateProcedure"},
        ),
        replace_values(
            "PerformancePrecisionTradeoffs",
            "override_mode",
            {"Mode06": "Mode07", "Mode07": "Mode08"},
        ),
        remove_fields(
            "AirLoopHVAC:OutdoorAirSystem", "availability_manager_list_name", affects_loads=False
        ),
    ),
}
