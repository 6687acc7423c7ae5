"""Rules for air systems and zone equipment, where a change is more than a new name."""

from cosim.building.idf.convert.model import Item, Model, matches
from cosim.notes import Caveat

UNCONTROLLED = "AirTerminal:SingleDuct:Uncontrolled"
NO_REHEAT = "AirTerminal:SingleDuct:ConstantVolume:NoReheat"
INDUCTION_UNITS = "AirTerminal:SingleDuct:(Series|Parallel)PIU:Reheat"

_BASEBOARD_DESIGN = "convergence_tolerance|fraction_radiant|fraction_of_radiant_energy_incident.*"
_RADIANT_DESIGN = (
    "fluid_to_radiant.*|hydronic_tubing_(.*diameter|conductivity)|(temperature|setpoint)_control_"
    "type|running_mean.*|.*motor_.*|.*_control_throttling_range|condensation_control.*|changeover.*"
    "|(heating|cooling)_control_temperature_schedule_name"
)
_CAPACITY_DESIGN = ".*_design_capacity_(method|per_floor_area)|fraction_of_autosized.*"


def network_mixers(model: Model) -> None:
    """9.0 has an airflow network's outdoor and relief air name their mixer."""
    mixers = model.of("OutdoorAir:Mixer")
    for item in model.of("AirflowNetwork:Distribution:Component:(Outdoor|Relief)AirFlow"):
        if len(mixers) != 1:
            raise model.refusal(item, "it needs the model to have exactly one OutdoorAir:Mixer")
        item["outdoor_air_mixer_name"] = mixers[0].name


def add_load_fractions(model: Model) -> None:
    """9.1 gives each piece of zone equipment a share of the cooling and of the heating."""
    for item in model.of("ZoneHVAC:EquipmentList"):
        item.tail = [value for row in item.rows() for value in (*row, "", "")]
        item.columns += ("cooling_fraction", "heating_fraction")


def schedule_load_fractions(model: Model) -> None:
    """9.2 makes those shares schedules."""
    for item in model.of("ZoneHVAC:EquipmentList"):
        rows = item.rows()
        for count, row in enumerate(rows, 1):
            for at, load in ((4, "Cooling"), (5, "Heating")):
                if share := row[at]:
                    row[at] = f"{item.name} {load}Frac{count}"
                    model.add("Schedule:Constant", row[at], "", share)
        item.tail = [value for row in rows for value in row]


def uncontrolled_terminals(model: Model) -> None:
    """9.3 replaces a terminal on one node with one between two, in an air distribution unit."""
    inlets: dict[str, str] = {}
    for terminal in model.of(UNCONTROLLED):
        node = terminal.pop("zone_supply_air_node_name")
        terminal.kind = NO_REHEAT
        terminal["air_inlet_node_name"] = inlets[node.lower()] = f"{node} ATInlet"
        terminal["air_outlet_node_name"] = node
        unit = terminal.take("design_specification_air_terminal_sizing_object_name") | {
            "name": f"{terminal.name} ADU",
            "air_distribution_unit_outlet_node_name": node,
            "air_terminal_object_type": NO_REHEAT,
            "air_terminal_name": terminal.name,
        }
        model.items.append(Item("ZoneHVAC:AirDistributionUnit", unit))
    for item in model.of("ZoneHVAC:EquipmentList"):
        for at in range(0, len(item.tail) - 1, len(item.columns)):
            if matches(UNCONTROLLED, item.tail[at]):
                item.tail[at : at + 2] = "ZoneHVAC:AirDistributionUnit", f"{item.tail[at + 1]} ADU"
    _feed_inlets(model, inlets)
    _link_inlets(model, inlets)


def _feed_inlets(model: Model, inlets: dict[str, str]) -> None:
    """Point whatever supplied a terminal's one node at its new inlet."""
    lists = model.named("NodeList")

    def upstream(name: str) -> str:
        nodes = lists.pop(name.lower(), None)
        if nodes and any(node.lower() in inlets for node in nodes.tail):
            # A zone may use the same list for its own inlets, so the list is copied.
            inlets[name.lower()] = f"{name} ATInlet"
            model.add("NodeList", inlets[name.lower()], *map(upstream, nodes.tail))
        return inlets.get(name.lower(), name)

    for item in model.of("AirLoopHVAC(:ZoneSplitter|:SupplyPlenum)?"):
        item.edit("outlet_node_name|demand_side_inlet_node_names", upstream)


def _link_inlets(model: Model, inlets: dict[str, str]) -> None:
    """An airflow network needs the new node too, and a link across the terminal."""
    for node in model.of("AirflowNetwork:Distribution:Node"):
        if inlet := inlets.get(node["component_name_or_node_name"].lower()):
            name = f"{node.name} ATInlet"
            values = node.values | {"name": name, "component_name_or_node_name": inlet}
            model.items.append(Item(node.kind, values))
            for link in model.of("AirflowNetwork:Distribution:Linkage"):
                if link["node_2_name"].lower() == node.name.lower():
                    values = link.values | {"name": f"{link.name} ATInlet", "node_1_name": name}
                    model.items.insert(model.items.index(link), Item(link.kind, values))
                    link["node_2_name"] = name
                    model.note(
                        Caveat(
                            "Airflow link {} was doubled to reach its terminal's new inlet, as "
                            "in the official conversion. That can change the ducts' losses."
                        ),
                        link,
                    )


def design_objects(model: Model) -> None:
    """9.5 moves a radiant unit's design values to an object of their own."""
    for kinds, fields in {
        "ZoneHVAC:Baseboard:RadiantConvective:(Water|Steam)": _BASEBOARD_DESIGN,
        "ZoneHVAC:LowTemperatureRadiant:(Variable|Constant)Flow": _RADIANT_DESIGN,
    }.items():
        for unit in model.of(kinds):
            unit["design_object"] = name = f"{unit.name} Design"
            values = {"name": name} | unit.take(f"{fields}|{_CAPACITY_DESIGN}")
            model.items.append(Item(f"{unit.kind}:Design", values))


def exchanger_curves(model: Model) -> None:
    """24.1 replaces the effectiveness at 75 % flow with a curve: the same straight line."""
    for item in model.of("HeatExchanger:AirToAir:SensibleAndLatent"):
        for heat in ("sensible", "latent"):
            for mode in ("heating", "cooling"):
                full = item.number(item[f"{heat}_effectiveness_at_100_{mode}_air_flow"], 0)
                part = item.number(item.pop(f"{heat}_effectiveness_at_75_{mode}_air_flow"), 0)
                if part == full:
                    continue
                if not full:
                    raise model.refusal(item, f"its {heat} effectiveness is 0 only at full flow")
                name = f"{item.name} {heat} {mode} effectiveness"
                item[f"{heat}_effectiveness_of_{mode}_air_flow_curve_name"] = name
                slope = (1 - part / full) / 0.25
                model.add("Curve:Linear", name, 1 - slope, slope, 0, 10, 0, 10)


def no_load_flow(model: Model) -> None:
    """24.1 makes a choice of what only variable-speed DX coils did: idle at the lowest speed."""
    kinds = "AirLoopHVAC:UnitarySystem|ZoneHVAC:(PackagedTerminal.*|WaterToAirHeatPump)"
    for unit in model.of(kinds):
        coils = unit["heating_coil_object_type"], unit["cooling_coil_object_type"]
        low = any(matches("Coil:.*:DX:VariableSpeed", coil) for coil in coils)
        unit["no_load_supply_air_flow_rate_control_set_to_low_speed"] = "Yes" if low else "No"


def vrf_fans(model: Model) -> None:
    """From 24.2, a VRF terminal's variable fan is a Fan:SystemModel."""
    fans = model.named("Fan:VariableVolume")
    for unit in model.of("ZoneHVAC:TerminalUnit:VariableRefrigerantFlow"):
        if not matches("Fan:VariableVolume", unit["supply_air_fan_object_type"]):
            continue
        if not (fan := fans.pop(unit["supply_air_fan_object_name"].lower(), None)):
            raise model.refusal(unit, "its fan is missing")
        lowest = fan.pop("fan_power_minimum_flow_fraction") or "0.25"
        flow = fan.pop("fan_power_minimum_air_flow_rate")
        if matches("FixedFlowRate", fan.pop("fan_power_minimum_flow_rate_input_method")):
            if not fan.number(flow, 0):
                lowest = "0"
            elif matches("Autosize|0*\\.?0*", fan["maximum_flow_rate"]):
                raise model.refusal(fan, "its least flow is no known share of its greatest")
            else:
                lowest = f"{fan.number(flow) / fan.number(fan['maximum_flow_rate']):.12g}"
        curve = f"{fan.name} power"
        coefficients = [fan.pop(f"fan_power_coefficient_{n}") or "0" for n in range(1, 6)]
        model.add("Curve:Quartic", curve, *coefficients, 0, 1, 0, 5)
        fan.kind = unit["supply_air_fan_object_type"] = "Fan:SystemModel"
        fan["design_maximum_air_flow_rate"] = fan.pop("maximum_flow_rate")
        fan["design_pressure_rise"] = fan.pop("pressure_rise")
        fan["motor_in_air_stream_fraction"] = fan.pop("motor_in_airstream_fraction")
        fan["speed_control_method"] = "Continuous"
        fan["electric_power_minimum_flow_rate_fraction"] = lowest
        fan["design_electric_power_consumption"] = "Autosize"
        fan["design_power_sizing_method"] = "TotalEfficiencyAndPressure"
        fan["electric_power_function_of_flow_fraction_curve_name"] = curve


def unique_setpoint_managers(model: Model) -> None:
    """From 24.2, managers of different classes can't share a name. Nothing refers to them."""
    seen = set()
    for count, item in enumerate(model.of("SetpointManager:.*"), 1):
        if item.name.lower() in seen:
            item["name"] = f"{item.name} ({count})"
        seen.add(item.name.lower())


def reheat_inlets(model: Model) -> None:
    """Before 26.1, a powered induction unit repeats the inlet node of its coil."""
    for unit in model.of(INDUCTION_UNITS):
        for coil in model.of("Coil:Heating:(Water|Steam|Electric|Fuel)"):
            kind, name = unit["reheat_coil_object_type"], unit["reheat_coil_name"]
            if (coil.kind.lower(), coil.name.lower()) == (kind.lower(), name.lower()):
                unit["reheat_coil_air_inlet_node_name"] = coil["air_inlet_node_name"]
