"""Transition rules for air systems and zone HVAC equipment, beyond simple renaming."""

from cosim.building.idf.convert.transition_model import TransitionModel, TransitionObject, matches
from cosim.diagnostics.codes.conversion import ConversionCode

UNCONTROLLED_TERMINAL = "AirTerminal:SingleDuct:Uncontrolled"
NO_REHEAT_TERMINAL = "AirTerminal:SingleDuct:ConstantVolume:NoReheat"
PIU_TERMINALS = "AirTerminal:SingleDuct:(Series|Parallel)PIU:Reheat"

# The classes that get a ":Design" object in 9.5, and the fields that move to it.
_DESIGN_FIELDS = {
    "ZoneHVAC:Baseboard:RadiantConvective:(Water|Steam)": (
        "convergence_tolerance|fraction_radiant|fraction_of_radiant_energy_incident.*"
    ),
    "ZoneHVAC:LowTemperatureRadiant:(Variable|Constant)Flow": (
        "fluid_to_radiant.*|hydronic_tubing_(.*diameter|conductivity)"
        "|(temperature|setpoint)_control_type|running_mean.*|.*motor_.*"
        "|.*_control_throttling_range|condensation_control.*|changeover.*"
        "|(heating|cooling)_control_temperature_schedule_name"
    ),
}
_DESIGN_CAPACITY_FIELDS = ".*_design_capacity_(method|per_floor_area)|fraction_of_autosized.*"


def name_airflow_network_mixers(model: TransitionModel) -> None:
    """From 9.0, an airflow network's outdoor air and relief air components name their mixer."""
    mixers = model.find("OutdoorAir:Mixer")
    for component in model.find("AirflowNetwork:Distribution:Component:(Outdoor|Relief)AirFlow"):
        if len(mixers) != 1:
            raise model.conversion_error(
                component, "it needs the model to have exactly one OutdoorAir:Mixer"
            )
        component["outdoor_air_mixer_name"] = mixers[0].name


def add_sequential_load_fractions(model: TransitionModel) -> None:
    """9.1 adds a sequential cooling and heating fraction to each entry of an equipment list."""
    for equipment_list in model.find("ZoneHVAC:EquipmentList"):
        equipment_list.extensible_values = [
            value for entry in equipment_list.extensible_groups() for value in (*entry, "", "")
        ]
        equipment_list.extensible_fields += ("cooling_fraction", "heating_fraction")


def convert_load_fractions_to_schedules(model: TransitionModel) -> None:
    """9.2 takes schedules in place of an equipment list's sequential load fractions."""
    for equipment_list in model.find("ZoneHVAC:EquipmentList"):
        entries = equipment_list.extensible_groups()
        for number, entry in enumerate(entries, 1):
            for index, mode in ((4, "Cooling"), (5, "Heating")):
                if fraction := entry[index]:
                    entry[index] = f"{equipment_list.name} {mode}Frac{number}"
                    model.add_object("Schedule:Constant", entry[index], "", fraction)
        equipment_list.extensible_values = [value for entry in entries for value in entry]


def replace_uncontrolled_terminals(model: TransitionModel) -> None:
    """9.3 replaces an uncontrolled air terminal with a constant-volume one in a distribution unit.

    The old terminal had a single node. That becomes the outlet, and a new inlet node is added.
    """
    new_inlets: dict[str, str] = {}  # By the old node's name, in lower case.
    for terminal in model.find(UNCONTROLLED_TERMINAL):
        node = terminal.pop("zone_supply_air_node_name")
        terminal.class_name = NO_REHEAT_TERMINAL
        terminal["air_inlet_node_name"] = new_inlets[node.lower()] = f"{node} ATInlet"
        terminal["air_outlet_node_name"] = node
        unit = terminal.pop_matching("design_specification_air_terminal_sizing_object_name") | {
            "name": f"{terminal.name} ADU",
            "air_distribution_unit_outlet_node_name": node,
            "air_terminal_object_type": NO_REHEAT_TERMINAL,
            "air_terminal_name": terminal.name,
        }
        model.objects.append(TransitionObject("ZoneHVAC:AirDistributionUnit", unit))
    for equipment_list in model.find("ZoneHVAC:EquipmentList"):
        values = equipment_list.extensible_values
        for index in range(0, len(values) - 1, len(equipment_list.extensible_fields)):
            if matches(UNCONTROLLED_TERMINAL, values[index]):
                values[index] = "ZoneHVAC:AirDistributionUnit"
                values[index + 1] += " ADU"
    _connect_supply_to_new_inlets(model, new_inlets)
    _add_new_inlets_to_airflow_network(model, new_inlets)


def _connect_supply_to_new_inlets(model: TransitionModel, new_inlets: dict[str, str]) -> None:
    """Point each air loop, splitter or plenum that supplied a terminal at its new inlet node."""
    node_lists = model.find_by_name("NodeList")

    def supplied_node(name: str) -> str:
        node_list = node_lists.pop(name.lower(), None)
        nodes = node_list.extensible_values if node_list else []
        if any(node.lower() in new_inlets for node in nodes):
            # A zone may use the same NodeList for its own inlets, so the list is copied.
            new_inlets[name.lower()] = f"{name} ATInlet"
            model.add_object("NodeList", new_inlets[name.lower()], *map(supplied_node, nodes))
        return new_inlets.get(name.lower(), name)

    for supplier in model.find("AirLoopHVAC(:ZoneSplitter|:SupplyPlenum)?"):
        supplier.edit_values("outlet_node_name|demand_side_inlet_node_names", supplied_node)


def _add_new_inlets_to_airflow_network(model: TransitionModel, new_inlets: dict[str, str]) -> None:
    """Give an airflow network a node for each new inlet, and a linkage across the terminal."""
    for node in model.find("AirflowNetwork:Distribution:Node"):
        inlet = new_inlets.get(node["component_name_or_node_name"].lower())
        if inlet is None:
            continue
        new_name = f"{node.name} ATInlet"
        values = node.values | {"name": new_name, "component_name_or_node_name": inlet}
        model.objects.append(TransitionObject(node.class_name, values))
        for linkage in model.find("AirflowNetwork:Distribution:Linkage"):
            if linkage["node_2_name"].lower() != node.name.lower():
                continue
            values = linkage.values | {"name": f"{linkage.name} ATInlet", "node_1_name": new_name}
            new_linkage = TransitionObject(linkage.class_name, values)
            model.objects.insert(model.objects.index(linkage), new_linkage)
            linkage["node_2_name"] = new_name
            model.add_note(ConversionCode.AIRFLOW_LINKAGE_DUPLICATED, linkage.name)


def split_radiant_design_objects(model: TransitionModel) -> None:
    """9.5 moves the design fields of radiant units and baseboards to a separate object."""
    for classes, fields in _DESIGN_FIELDS.items():
        for unit in model.find(classes):
            unit["design_object"] = name = f"{unit.name} Design"
            values = {"name": name} | unit.pop_matching(f"{fields}|{_DESIGN_CAPACITY_FIELDS}")
            model.objects.append(TransitionObject(f"{unit.class_name}:Design", values))


def convert_effectiveness_to_curves(model: TransitionModel) -> None:
    """24.1 replaces a heat exchanger's effectiveness at 75 % airflow with a curve.

    The curve is the straight line through the old values at 75 % and 100 %, which EnergyPlus used.
    """
    for exchanger in model.find("HeatExchanger:AirToAir:SensibleAndLatent"):
        for heat in ("sensible", "latent"):
            for mode in ("heating", "cooling"):
                text_at_100 = exchanger[f"{heat}_effectiveness_at_100_{mode}_air_flow"]
                text_at_75 = exchanger.pop(f"{heat}_effectiveness_at_75_{mode}_air_flow")
                at_100 = exchanger.parse_number(text_at_100, default=0)
                at_75 = exchanger.parse_number(text_at_75, default=0)
                if at_75 == at_100:
                    continue
                if at_100 == 0:
                    raise model.conversion_error(
                        exchanger, f"its {heat} effectiveness is 0 at 100 % airflow but not at 75 %"
                    )
                name = f"{exchanger.name} {heat} {mode} effectiveness"
                exchanger[f"{heat}_effectiveness_of_{mode}_air_flow_curve_name"] = name
                slope = (1 - at_75 / at_100) / 0.25
                model.add_object("Curve:Linear", name, 1 - slope, slope, 0, 10, 0, 10)


def set_no_load_airflow_control(model: TransitionModel) -> None:
    """24.1 adds a choice of low-speed airflow at no load. Only variable-speed DX coils had it."""
    classes = "AirLoopHVAC:UnitarySystem|ZoneHVAC:(PackagedTerminal.*|WaterToAirHeatPump)"
    for unit in model.find(classes):
        coil_classes = unit["heating_coil_object_type"], unit["cooling_coil_object_type"]
        is_low = any(matches("Coil:.*:DX:VariableSpeed", coil) for coil in coil_classes)
        unit["no_load_supply_air_flow_rate_control_set_to_low_speed"] = "Yes" if is_low else "No"


def convert_vrf_fans(model: TransitionModel) -> None:
    """From 24.2, a VRF terminal unit takes a Fan:SystemModel in place of a Fan:VariableVolume."""
    fans = model.find_by_name("Fan:VariableVolume")
    for unit in model.find("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow"):
        if not matches("Fan:VariableVolume", unit["supply_air_fan_object_type"]):
            continue
        fan = fans.pop(unit["supply_air_fan_object_name"].lower(), None)
        if fan is None:
            raise model.conversion_error(unit, "its fan is missing")
        minimum_flow_fraction = _pop_minimum_flow_fraction(model, fan)
        curve_name = f"{fan.name} power"
        coefficients = [fan.pop(f"fan_power_coefficient_{n}") or "0" for n in range(1, 6)]
        model.add_object("Curve:Quartic", curve_name, *coefficients, 0, 1, 0, 5)
        fan.class_name = unit["supply_air_fan_object_type"] = "Fan:SystemModel"
        fan["design_maximum_air_flow_rate"] = fan.pop("maximum_flow_rate")
        fan["design_pressure_rise"] = fan.pop("pressure_rise")
        fan["motor_in_air_stream_fraction"] = fan.pop("motor_in_airstream_fraction")
        fan["speed_control_method"] = "Continuous"
        fan["electric_power_minimum_flow_rate_fraction"] = minimum_flow_fraction
        fan["design_electric_power_consumption"] = "Autosize"
        fan["design_power_sizing_method"] = "TotalEfficiencyAndPressure"
        fan["electric_power_function_of_flow_fraction_curve_name"] = curve_name


def _pop_minimum_flow_fraction(model: TransitionModel, fan: TransitionObject) -> str:
    """Remove a Fan:VariableVolume's minimum flow fields, and return the minimum as a fraction."""
    fraction = fan.pop("fan_power_minimum_flow_fraction") or "0.25"
    minimum_flow = fan.pop("fan_power_minimum_air_flow_rate")
    if not matches("FixedFlowRate", fan.pop("fan_power_minimum_flow_rate_input_method")):
        return fraction
    if fan.parse_number(minimum_flow, default=0) == 0:
        return "0"
    if matches(r"Autosize|0*\.?0*", fan["maximum_flow_rate"]):
        raise model.conversion_error(
            fan, "its minimum flow rate is fixed, but its maximum flow rate is autosized or 0"
        )
    return f"{fan.parse_number(minimum_flow) / fan.parse_number(fan['maximum_flow_rate']):.12g}"


def make_setpoint_manager_names_unique(model: TransitionModel) -> None:
    """From 24.2, setpoint managers of different classes can't share a name.

    No object refers to a setpoint manager, so renaming one is safe.
    """
    used_names = set()
    for number, manager in enumerate(model.find("SetpointManager:.*"), 1):
        if manager.name.lower() in used_names:
            manager["name"] = f"{manager.name} ({number})"
        used_names.add(manager.name.lower())


def restore_reheat_coil_inlets(model: TransitionModel) -> None:
    """Before 26.1, a powered induction unit (PIU) repeats the air inlet node of its reheat coil."""
    for unit in model.find(PIU_TERMINALS):
        reheat_coil = unit["reheat_coil_object_type"].lower(), unit["reheat_coil_name"].lower()
        for coil in model.find("Coil:Heating:(Water|Steam|Electric|Fuel)"):
            if (coil.class_name.lower(), coil.name.lower()) == reheat_coil:
                unit["reheat_coil_air_inlet_node_name"] = coil["air_inlet_node_name"]
