"""Rules for input that an older engine let pass and a newer one stops at."""

from cosim.building.idf.convert.model import Model, matches


def tube_spacing(model: Model) -> None:
    """22.2 wants a real spacing even in one dimension, where conduction doesn't depend on it."""
    for item in model.of("ConstructionProperty:InternalHeatSource"):
        flat = matches(r"1(\.0*)?", item["dimensions_for_the_ctf_calculation"])
        if flat and matches(r"0*(\.0*)?", item["tube_spacing"]):
            item["tube_spacing"] = "0.15"
            model.note("Heat source {} needs a tube spacing now, and was given 0.15 m.", item)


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
