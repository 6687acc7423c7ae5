"""Rules for input that an older engine let pass and a newer one stops at.

They run last, and after the Transition programs too.
"""

from cosim.building.idf.convert.model import Model, matches
from cosim.building.idf.convert.rules import Rule


def tube_spacing(model: Model) -> None:
    """22.2 wants a real spacing even in one dimension, where conduction doesn't depend on it."""
    for item in model.of("ConstructionProperty:InternalHeatSource"):
        flat = matches(r"1(\.0*)?", item["dimensions_for_the_ctf_calculation"])
        if flat and matches(r"0*(\.0*)?", item["tube_spacing"]):
            item["tube_spacing"] = "0.15"
            model.note("Heat source {} needs a tube spacing now, and was given 0.15 m.", item)


def cycling_fans(model: Model) -> None:
    """A packaged unit with no fan schedule cycles, which by 22.2 takes a fan made for that."""
    fans = model.named("Fan:ConstantVolume")
    for unit in model.of("ZoneHVAC:PackagedTerminal.*"):
        constant = matches("Fan:ConstantVolume", unit["supply_air_fan_object_type"])
        fan = fans.get(unit["supply_air_fan_name"].lower())
        if fan and constant and not unit["supply_air_fan_operating_mode_schedule_name"]:
            fan.kind = unit["supply_air_fan_object_type"] = "Fan:OnOff"
            # The two classes have different defaults.
            fan["fan_total_efficiency"] = fan["fan_total_efficiency"] or "0.7"
            fan["motor_efficiency"] = fan["motor_efficiency"] or "0.9"
            model.note(
                "Fan {} cycles with its unit, so it is now a Fan:OnOff. That can add a little to "
                "its electricity.",
                fan,
            )


def deep_ground(model: Model) -> None:
    """By 23.1, Kiva works out a depth only if it may choose the boundary too."""
    for item in model.of("Foundation:Kiva:Settings"):
        chosen = not matches("(Autoselect)?", item["deep_ground_boundary_condition"])
        if chosen and matches("(Autocalculate)?", item["deep_ground_depth"]):
            item["deep_ground_depth"] = "40"
            model.note("Kiva's deep ground needs a depth now, and was given the usual 40 m.")


def baseboard_capacity(model: Model) -> None:
    """By 25.1, a capacity to autosize needs a sizing run, even where nothing depends on it."""
    if model.of("Sizing:Zone|HVACTemplate:Zone:.*"):
        return
    for item in model.of("ZoneHVAC:Baseboard:Convective:Water"):
        sizes = item["u_factor_times_area_value"], item["maximum_water_flow_rate"]
        fixed = not any(matches("Autosize", size) for size in sizes)
        if fixed and matches("(Autosize)?", item["heating_design_capacity"]):
            item["heating_design_capacity"] = "0"


def loose_water_heaters(model: Model) -> None:
    """25.2 stops at a water heater on a branch that it isn't connected to.

    Such a heater stood alone, and its loop stayed cold. Connecting it would change the loads.
    """
    heaters = model.named("WaterHeater:Mixed")
    for branch in model.of("Branch"):
        for at, (kind, name, inlet, outlet) in enumerate(branch.rows()):
            heater = heaters.get(name.lower()) if matches("WaterHeater:Mixed", kind) else None
            if not heater or any(heater[f"{s}_side_inlet_node_name"] for s in ("use", "source")):
                continue
            branch.tail[4 * at] = "Pipe:Adiabatic"
            model.add("Pipe:Adiabatic", name, inlet, outlet)
            for item in model.of("PlantEquipmentList"):
                item.tail = [
                    value
                    for row in item.rows()
                    if (row[0].lower(), row[1].lower()) != (kind.lower(), name.lower())
                    for value in row
                ]
            model.note(
                "Water heater {} was on a branch but not connected to it. It still stands alone, "
                "and a pipe takes its place there.",
                heater,
            )


REPAIRS: dict[str, tuple[Rule, ...]] = {
    "22.2": (tube_spacing, cycling_fans),
    "23.1": (deep_ground,),
    "25.1": (baseboard_capacity,),
    "25.2": (loose_water_heaters,),
}
