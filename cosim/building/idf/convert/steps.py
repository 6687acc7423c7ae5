"""What changes at each version, in order.

A field that keeps its name needs no rule, wherever it moves. Whatever has no place in the new
version once the rules have run is refused.
"""

from cosim.building.idf.convert import air, heat_pumps
from cosim.building.idf.convert.early_steps import ANY_SPACE, EARLY, FUELS, GAINS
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

UP: dict[str, tuple[Rule, ...]] = {
    **EARLY,
    "22.1": (rename_outputs({"^ElectricEmissions:": "ElectricityEmissions:"}),),
    "22.2": (
        rename("Zone(Infiltration|Ventilation):.*", "^zone_or_zonelist_name", ANY_SPACE),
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
        retire("FuelFactors", "units_of_measure|energy_per_unit_factor", moves_loads=False),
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
            FUELS,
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
        rename(f"{GAINS}|ElectricEquipment:ITE:AirCooled", "zone_floor_area", "floor_area"),
        retire("ComfortViewFactorAngles", "zone_name", moves_loads=False),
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
    "26.1": (retire(air.INDUCTION_UNITS, "reheat_coil_air_inlet_node_name"),),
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
