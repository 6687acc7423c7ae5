"""Repair input that an older EnergyPlus accepted, and that a newer one stops at.

The Transition programs don't make these changes. So these rules run last, after those programs too.
"""

from collections.abc import Mapping
from types import MappingProxyType

from cosim.building.idf.convert.common_rules import TransitionRule
from cosim.building.idf.convert.transition_model import TransitionModel, TransitionObject, matches
from cosim.diagnostics.codes.conversion import ConversionCode

_TUBE_SPACING_M = 0.15
_DEEP_GROUND_DEPTH_M = 40


def set_missing_tube_spacing(model: TransitionModel) -> None:
    """22.2 requires a tube spacing even for one-dimensional conduction, which doesn't use it."""
    for source in model.find("ConstructionProperty:InternalHeatSource"):
        is_one_dimensional = matches(r"1(\.0*)?", source["dimensions_for_the_ctf_calculation"])
        if is_one_dimensional and matches(r"0*(\.0*)?", source["tube_spacing"]):
            source["tube_spacing"] = str(_TUBE_SPACING_M)
            model.add_note(
                ConversionCode.TUBE_SPACING_ASSUMED, source.name, spacing_m=_TUBE_SPACING_M
            )


def make_cycling_fans_on_off(model: TransitionModel) -> None:
    """A packaged unit without a fan operating mode schedule cycles, so 22.2 needs a Fan:OnOff."""
    fans = model.find_by_name("Fan:ConstantVolume")
    for unit in model.find("ZoneHVAC:PackagedTerminal.*"):
        is_constant_volume = matches("Fan:ConstantVolume", unit["supply_air_fan_object_type"])
        fan = fans.get(unit["supply_air_fan_name"].lower())
        if fan and is_constant_volume and not unit["supply_air_fan_operating_mode_schedule_name"]:
            fan.class_name = unit["supply_air_fan_object_type"] = "Fan:OnOff"
            # These are the defaults of Fan:ConstantVolume, which differ from those of Fan:OnOff.
            fan["fan_total_efficiency"] = fan["fan_total_efficiency"] or "0.7"
            fan["motor_efficiency"] = fan["motor_efficiency"] or "0.9"
            model.add_note(ConversionCode.CYCLING_FAN_CLASS_CHANGED, fan.name)


def set_kiva_deep_ground_depth(model: TransitionModel) -> None:
    """By 23.1, Kiva autocalculates the depth only if it also autoselects the boundary condition."""
    for settings in model.find("Foundation:Kiva:Settings"):
        is_autoselected = matches("(Autoselect)?", settings["deep_ground_boundary_condition"])
        if not is_autoselected and matches("(Autocalculate)?", settings["deep_ground_depth"]):
            settings["deep_ground_depth"] = str(_DEEP_GROUND_DEPTH_M)
            model.add_note(
                ConversionCode.KIVA_DEEP_GROUND_DEPTH_ASSUMED, depth_m=_DEEP_GROUND_DEPTH_M
            )


def zero_unused_baseboard_capacity(model: TransitionModel) -> None:
    """By 25.1, an autosized capacity requires a zone sizing run, even if nothing depends on it."""
    if model.find("Sizing:Zone|HVACTemplate:Zone:.*"):
        return
    for baseboard in model.find("ZoneHVAC:Baseboard:Convective:Water"):
        sizes = baseboard["u_factor_times_area_value"], baseboard["maximum_water_flow_rate"]
        is_hard_sized = not any(matches("Autosize", size) for size in sizes)
        if is_hard_sized and matches("(Autosize)?", baseboard["heating_design_capacity"]):
            baseboard["heating_design_capacity"] = "0"


def replace_unconnected_water_heaters(model: TransitionModel) -> None:
    """25.2 stops at a water heater that a branch lists, but that has no inlet node.

    Such a heater ran stand-alone, and its loop stayed cold. Connecting it would change the loads,
    so an adiabatic pipe takes its place on the branch.
    """
    heaters = model.find_by_name("WaterHeater:Mixed")
    for branch in model.find("Branch"):
        for index, (class_name, name, inlet, outlet) in enumerate(branch.extensible_groups()):
            heater = heaters.get(name.lower())
            if heater is None or not matches("WaterHeater:Mixed", class_name):
                continue
            if heater["use_side_inlet_node_name"] or heater["source_side_inlet_node_name"]:
                continue
            branch.extensible_values[index * len(branch.extensible_fields)] = "Pipe:Adiabatic"
            model.add_object("Pipe:Adiabatic", name, inlet, outlet)
            _remove_from_plant_equipment_lists(model, heater)
            model.add_note(ConversionCode.UNCONNECTED_WATER_HEATER_REPLACED, heater.name)


def _remove_from_plant_equipment_lists(model: TransitionModel, equipment: TransitionObject) -> None:
    entry = equipment.class_name.lower(), equipment.name.lower()
    for equipment_list in model.find("PlantEquipmentList"):
        equipment_list.extensible_values = [
            value
            for group in equipment_list.extensible_groups()
            if (group[0].lower(), group[1].lower()) != entry
            for value in group
        ]


REPAIR_RULES: Mapping[str, tuple[TransitionRule, ...]] = MappingProxyType(
    {
        "22.2": (set_missing_tube_spacing, make_cycling_fans_on_off),
        "23.1": (set_kiva_deep_ground_depth,),
        "25.1": (zero_unused_baseboard_capacity,),
        "25.2": (replace_unconnected_water_heaters,),
    }
)
"""The repairs that a model needs if it is older than each version."""
