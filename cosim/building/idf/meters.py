"""Which of a model's meters make up its loads, and what it buys to meet them."""

from collections.abc import Iterator
from itertools import product

from cosim.building.idf.editor import Idf, Item, add, each, fold, named, some
from cosim.building.idf.loops import SPACE, WATER, uses_of_parts
from cosim.building.interface import FUELS
from cosim.building.settings import Meters
from cosim.notes import Caveat

_END_USES = ("Heating", "Cooling", "Fans", "Pumps", "HeatRejection", "Humidifier", "HeatRecovery")
_FUELS = {
    "NaturalGas": "natural_gas", "Propane": "propane", "FuelOilNo1": "fuel_oil",
    "FuelOilNo2": "fuel_oil", "Diesel": "diesel", "Gasoline": "gasoline", "Coal": "coal",
    "OtherFuel1": "other_fuel_1", "OtherFuel2": "other_fuel_2",
}  # fmt: skip
_NETWORKS = {
    "DistrictHeatingWater": "network_heating",
    "DistrictHeatingSteam": "network_heating",
    "DistrictCooling": "network_cooling",
}
_RESOURCES = {
    "p_hvac": ("Electricity",),
    "p_hvac_fuel": tuple(_FUELS),
    "district_heating": ("DistrictHeatingWater", "DistrictHeatingSteam"),
    "district_cooling": ("DistrictCooling",),
}

_EITHER = (
    "ZoneHVAC:IdealLoadsAirSystem",
    "ZoneHVAC:HybridUnitaryHVAC",
    "ZoneHVAC:ForcedAir:UserDefined",
    "AirTerminal:SingleDuct:UserDefined",
    "AirTerminal:SingleDuct:ConstantVolume:FourPipeBeam",
    "Coil:UserDefined",
    "ZoneHVAC:LowTemperatureRadiant:VariableFlow",
    "ZoneHVAC:LowTemperatureRadiant:ConstantFlow",
)
# All that can heat or cool a room. Outdoor air from a fan does neither, whatever the meters say.
_PLANT = {
    "heating": (
        *_EITHER,
        "Coil:Heating*",
        "ZoneHVAC:Baseboard*",
        "ZoneHVAC:HighTemperatureRadiant",
        "ZoneHVAC:LowTemperatureRadiant:Electric",
    ),
    "cooling": (
        *_EITHER,
        "Coil:Cooling*",
        "EvaporativeCooler*",
        "ZoneHVAC:CoolingPanel*",
        "ZoneHVAC:RefrigerationChillerSet",
        "AirTerminal:SingleDuct:ConstantVolume:CooledBeam",
    ),
}

_HYDRONIC = tuple(f"ZoneHVAC:LowTemperatureRadiant:{flow}Flow" for flow in ("Variable", "Constant"))
_ELECTRIC = ("ZoneHVAC:LowTemperatureRadiant:Electric", "ZoneHVAC:HighTemperatureRadiant")
_RADIATORS = tuple(
    f"ZoneHVAC:Baseboard:RadiantConvective:{kind}" for kind in ("Water", "Steam", "Electric")
)
_PANELS = ("ZoneHVAC:CoolingPanel:RadiantConvective:Water",)
# The EnergyTransfer meters have only what reaches the air at once. For a radiator or a panel, that
# part is taken out, and its whole output is put in.
_RADIANT = [
    ("heating", (*_HYDRONIC, *_ELECTRIC), "Zone Radiant HVAC Heating Energy", 1),
    ("cooling", _HYDRONIC, "Zone Radiant HVAC Cooling Energy", 1),
    ("heating", ("ZoneHVAC:VentilatedSlab",), "Zone Ventilated Slab Radiant Heating Energy", 1),
    ("cooling", ("ZoneHVAC:VentilatedSlab",), "Zone Ventilated Slab Radiant Cooling Energy", 1),
    ("heating", _RADIATORS, "Baseboard Total Heating Energy", -1),
    ("heating", _RADIATORS, "Baseboard Convective Heating Energy", 1),
    ("heating", _RADIATORS, "Baseboard Radiant Heating Energy", 1),
    ("cooling", _PANELS, "Cooling Panel Total System Cooling Energy", -1),
    ("cooling", _PANELS, "Cooling Panel Total Cooling Energy", 1),
]

_TANKS = ("WaterHeater:Mixed", "WaterHeater:Stratified")
_HEAT_PUMP_TANKS = "WaterHeater:HeatPump*"
Term = tuple[str, str, str, int]  # an output, a variable's key and name or a meter, and its sign


def add_meters(idf: Idf) -> tuple[Meters, list[str]]:
    """The meters of each output, with notes. Those that EnergyPlus lacks are added to the model."""
    meters: Meters = {"heating": {}, "cooling": {}}
    notes: list[str] = []
    for load, plant in _PLANT.items():
        if each(idf, *plant):
            meters[load][f"{load.title()}:EnergyTransfer"] = 1
        else:
            notes.append(Caveat(f"The model has no {load} plant, so its {load} is 0."))
    for output, resources in _RESOURCES.items():
        meters[output] = {f"{use}:{r}": 1 for use, r in product(_END_USES, resources)}
    meters["p_building"], meters["p_building_fuel"] = {}, {}

    terms = _whole_building(idf)
    bought = {output for output, *_ in terms}
    meters |= {fuel.name: {} for fuel in FUELS.values() if fuel.name in bought}
    terms += [
        (load, item.Name, variable, sign)
        for load, kinds, variable, sign in _RADIANT
        for item in each(idf, *kinds)
        if meters[load]
    ]
    hot_water, shared = _hot_water(idf)
    grouped: dict[tuple[str, int], list[str]] = {}
    for output, key, variable, sign in [*terms, *hot_water]:
        grouped.setdefault((output, sign), []).extend((key, variable))
    for (output, sign), variables in grouped.items():
        name = f"Cosim {'More' if sign > 0 else 'Less'} {output}"
        add(idf, "Meter:Custom", name, "Generic", *variables)
        meters[output][name] = sign
    if shared:
        notes.append(
            f"The HVAC's energy includes some for hot water, which can't be told apart in "
            f"{some(shared)}. Differences between cases hardly feel it."
        )
    return meters, notes


def _whole_building(idf: Idf) -> list[Term]:
    """The facility's meters, to be read through our own: the API hides a model's first meter.

    ElectricityNet:Facility won't do, as it stays 0 if pumps are all that use electricity.
    """
    fields = {fold(field) for item in each(idf, "*") for field in item.obj}
    fuels = [fuel for fuel in _FUELS if fuel == "NaturalGas" or fold(fuel) in fields]
    terms = [("p_building", "", "Electricity:Facility", 1)]
    if each(idf, "Generator:*"):
        terms.append(("p_building", "", "ElectricityProduced:Facility", -1))
    terms += [("p_building_fuel", "", f"{fuel}:Facility", 1) for fuel in fuels]
    # Ideal loads are metered as district energy too, but only a real network has such a plant.
    plants = {fold(item.key).replace(":", "") for item in each(idf, "District*")}
    bought = {fuel: _FUELS[fuel] for fuel in fuels}
    bought |= {network: name for network, name in _NETWORKS.items() if fold(network) in plants}
    return terms + [(FUELS[name].name, "", f"{r}:Facility", 1) for r, name in bought.items()]


def _hot_water(idf: Idf) -> tuple[list[Term], list[str]]:
    """Corrections to the end uses, which go by the kind of equipment and not by what it serves.

    A pump or a boiler that only makes hot water is taken out, and a water heater that heats rooms
    is put in. Also returns the equipment that stays in though it makes hot water.
    """
    uses = uses_of_parts(idf)
    for heat_pump in each(idf, _HEAT_PUMP_TANKS):  # a branch names it in place of its tank
        tank = fold(heat_pump.Tank_Object_Type), fold(heat_pump.Tank_Name)
        own = uses.setdefault((fold(heat_pump.key), fold(heat_pump.Name)), {WATER})
        uses[tank] = own
    terms: list[Term] = []
    shared = []
    for (kind, name), use in sorted(uses.items()):
        item = named(idf, name, kind)
        # A water heater is metered as hot water even where it only heats rooms.
        if item is None or not (WATER in use or kind.startswith("waterheater:")):
            continue
        as_hvac, as_water = list(_metered_as_hvac(item)), list(_metered_as_water(item))
        if SPACE in use:
            terms += [(output, key, variable, 1) for output, key, variable in as_water]
        else:
            terms += [(output, key, variable, -1) for output, key, variable in as_hvac]
        is_source = as_water or kind.startswith(("boiler:", "districtheating:", "heatpump:"))
        stays_in = SPACE in use or not (as_hvac or as_water)
        if is_source and WATER in use and stays_in:
            shared.append(item.Name)
    return terms, shared


def _metered_as_hvac(item: Item) -> Iterator[tuple[str, str, str]]:
    """The outputs, keys and variables of a part's energy that the HVAC's end uses hold."""
    kind = fold(item.key)
    if kind.startswith(("pump:", "headeredpumps:")):
        yield "p_hvac", item.Name, "Pump Electricity Energy"
    elif kind.startswith("boiler:"):
        yield from _fuelled(item.Fuel_Type, item.Name, "Boiler")
        if kind == "boiler:hotwater":
            yield "p_hvac", item.Name, "Boiler Ancillary Electricity Energy"
            if fold(item.Fuel_Type) != "electricity":
                yield from _fuelled(item.Fuel_Type, item.Name, "Boiler Ancillary")
    elif kind.startswith("districtheating:"):
        medium = kind.partition(":")[2].title()
        yield "district_heating", item.Name, f"District Heating {medium} Energy"
    elif kind.startswith(("heatpump:plantloop:", "heatpump:watertowater:")):
        yield "p_hvac", item.Name, "Heat Pump Electricity Energy"
    elif kind.startswith("waterheater:heatpump:"):
        yield "p_hvac", item.Fan_Name, "Fan Electricity Energy"


def _metered_as_water(item: Item) -> Iterator[tuple[str, str, str]]:
    """The outputs, keys and variables of a part's energy that the end use WaterSystems holds."""
    if fold(item.key) in map(fold, _TANKS):
        yield from _fuelled(item.Heater_Fuel_Type, item.Name, "Water Heater")
    elif fold(item.key).startswith("waterheater:heatpump:"):
        yield "p_hvac", item.DX_Coil_Name, "Cooling Coil Water Heating Electricity Energy"


def _fuelled(fuel: str, key: str, what: str) -> Iterator[tuple[str, str, str]]:
    for output, resources in _RESOURCES.items():
        if fold(fuel) in map(fold, resources):
            yield output, key, f"{what} {fuel} Energy"
