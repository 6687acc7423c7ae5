"""The transition rules of each EnergyPlus version from 22.1 on, in the order in which they run.

A field that keeps its name needs no rule, wherever it moves. A class, field or choice that has no
place in the target version once the rules have run is refused.
"""

from collections.abc import Mapping

from cosim.building.idf.convert import heat_pump_rules, hvac_rules
from cosim.building.idf.convert.common_rules import (
    TransitionRule,
    keep_old_default,
    omit_new_fields_at_default,
    remove_fields,
    rename_class,
    rename_fields,
    rename_meter_fuel,
    rename_outputs,
    replace_values,
)
from cosim.building.idf.convert.transitions_v9 import (
    FUEL_FIELDS,
    INTERNAL_GAIN_CLASSES,
    UPGRADE_RULES_TO_9_6,
    ZONE_OR_SPACE_FIELD,
)

UPGRADE_RULES: Mapping[str, tuple[TransitionRule, ...]] = {
    **UPGRADE_RULES_TO_9_6,
    "22.1": (rename_outputs({"^ElectricEmissions:": "ElectricityEmissions:"}),),
    "22.2": (
        rename_fields(
            "Zone(Infiltration|Ventilation):.*", "^zone_or_zonelist_name", ZONE_OR_SPACE_FIELD
        ),
        rename_fields(
            "Zone(Infiltration|Ventilation):.*|Zone(Cross)?Mixing",
            "^((source_)?zone)_name",
            r"\1_or_space_name",
        ),
        rename_fields("ZoneInfiltration:DesignFlowRate", "^flow_per", "flow_rate_per"),
        rename_fields(
            "Zone(Infiltration|Ventilation):.*|Zone(Cross)?Mixing", "zone_floor", "floor"
        ),
        rename_fields("Zone(Cross)?Mixing", "imum_zone_temperature", "imum_receiving_temperature"),
        rename_fields("Zone(Cross)?Mixing", "source_zone_temperature", "source_temperature"),
        rename_fields(
            "Coil:(Cooling|Heating):DX:(SingleSpeed|MultiSpeed|CurveFit:Speed)",
            "^(.*fan_power_per_volume_flow_rate)",
            r"2017_\1",
        ),
        remove_fields(
            "FuelFactors", "units_of_measure|energy_per_unit_factor", affects_loads=False
        ),
    ),
    "23.1": (),
    "23.2": (
        heat_pump_rules.move_cycling_to_coils,
        rename_fields(
            "HVACTemplate:Zone:WaterToAirHeatPump", "heat_pump_time", "latent_capacity_time"
        ),
        remove_fields("HVACTemplate:Zone:WaterToAirHeatPump", "fraction_of_on_cycle_power_use"),
        rename_fields("Site:GroundTemperature:Undisturbed:Xing", "tempeature", "temperature"),
        rename_fields("Construction:ComplexFenestrationState", "absoptance", "absorptance"),
        rename_fields(
            "SurfaceProperty:LocalEnvironment", "external_shading_fraction", "sunlit_fraction"
        ),
        rename_fields(
            "Boiler:HotWater|Coil:Heating:(Fuel|Gas:MultiStage|Desuperheater)",
            "parasitic_electric",
            "on_cycle_parasitic_electric",
        ),
        rename_fields("Coil:Heating:(Fuel|Gas:MultiStage)", "^parasitic_", "off_cycle_parasitic_"),
        keep_old_default(
            "HeatPump:PlantLoop:EIR:.*", "reference_coefficient_of_performance", "7.5"
        ),
        rename_class("DistrictHeating", "DistrictHeating:Water"),
        rename_fields("EnvironmentalImpactFactors", "^district_heating", "district_heating_water"),
        rename_fields("EnvironmentalImpactFactors", "^steam", "district_heating_steam"),
        replace_values(
            ".*",
            FUEL_FIELDS,
            {"DistrictHeating": "DistrictHeatingWater", "Steam": "DistrictHeatingSteam"},
        ),
        rename_meter_fuel("DistrictHeating", "DistrictHeatingWater"),
        rename_meter_fuel("Steam", "DistrictHeatingSteam"),
        rename_outputs(
            {
                "^(District (Cooling|Heating)) (Chilled Water |Hot Water )?"
                "(?=Rate|Energy|Inlet|Outlet|Mass)": r"\1 Water ",
            }
        ),
    ),
    "24.1": (
        hvac_rules.convert_effectiveness_to_curves,
        hvac_rules.set_no_load_airflow_control,
        replace_values("People", "mean_radiant_.*", {"ZoneAveraged": "EnclosureAveraged"}),
        rename_fields(
            f"{INTERNAL_GAIN_CLASSES}|ElectricEquipment:ITE:AirCooled",
            "zone_floor_area",
            "floor_area",
        ),
        remove_fields("ComfortViewFactorAngles", "zone_name", affects_loads=False),
    ),
    "24.2": (
        hvac_rules.convert_vrf_fans,
        hvac_rules.make_setpoint_manager_names_unique,
        rename_fields("IndoorLivingWall", "_$", ""),
        rename_fields(
            "Output:IlluminanceMap|ZoneCoolTower:Shower", "^zone_name", "zone_or_space_name"
        ),
        rename_fields(
            "ZoneRefrigerationDoorMixing|ZoneThermalChimney",
            r"^zone_(\d+)_name",
            r"zone_or_space_name_\1",
        ),
        rename_fields("ZoneThermalChimney", "through_zone", "through_inlet"),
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
        rename_fields(
            "Coil:Cooling:DX:VariableSpeed",
            "unit_condenser_(air_)?flow",
            "unit_rated_condenser_air_flow",
        ),
        rename_fields(
            "Coil:Heating:DX:VariableSpeed",
            r"(?<=\d)_(heating_capacity_function_of_air)",
            r"_total_\1",
        ),
        rename_fields("Coil:Heating:WaterToAirHeatPump:Variable.*", "air_flow$", "air_flow_rate"),
        rename_fields(
            "Coil:WaterHeating:.*:VariableSpeed", r"^(rated_.*)_at_(speed_\d+)$", r"\2_\1"
        ),
        remove_fields(
            "AirLoopHVAC:UnitaryHeatPump:AirToAir:MultiSpeed", "minimum_outdoor_dry_bulb.*"
        ),
        replace_values(
            "ThermalStorage:ChilledWater:Stratified", "deadband_.*", {r"0*\.?0*": "0.0001"}
        ),
        rename_fields("Output:Table:ReportPeriod", "_$", ""),
        rename_outputs({"(Surface Inside Faces) Total (Conduction)": r"\1 \2"}),
    ),
    "26.1": (remove_fields(hvac_rules.PIU_TERMINALS, "reheat_coil_air_inlet_node_name"),),
    "26.2": (
        rename_fields("ZoneControl:Humidistat", "relative_humidity_", ""),
        remove_fields("CentralHeatPumpSystem", "control_method"),
        remove_fields("ChillerHeaterPerformance:Electric:EIR", "condenser_type"),
    ),
}
"""For each version, the rules that convert a model to it from the previous version."""

DOWNGRADE_RULES: Mapping[str, tuple[TransitionRule, ...]] = {
    "26.2": (
        rename_fields("ZoneControl:Humidistat", "humidifying_", "humidifying_relative_humidity_"),
        replace_values(
            "SurfaceProperty:SurroundingSurfaces", ".*view_factor", {"Autocalculate": ""}
        ),
        omit_new_fields_at_default,
    ),
    "26.1": (hvac_rules.restore_reheat_coil_inlets, omit_new_fields_at_default),
}
"""For each version, the rules that convert a model from it back to the previous version."""
