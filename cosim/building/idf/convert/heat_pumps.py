"""Rules for water-source heat pumps, whose coefficients and cycling losses became curves."""

import math

from cosim.building.idf.convert.model import Item, Model, matches

_FITTED = "Coil:.*:WaterToAirHeatPump:EquationFit|HeatPump:WaterToWater:EquationFit:.*"
_UNITS = "AirLoopHVAC:Unitary(System|HeatPump:WaterToAir)|ZoneHVAC:WaterToAirHeatPump"
_COILS = "Coil:.*:WaterToAirHeatPump:.*|Coil:Cooling:DX:VariableSpeed"
_CYCLING = {
    "maximum_cycling_rate": "2.5",
    "heat_pump_time_constant": "60",
    "fraction_of_on_cycle_power_use": "0.01",
    "heat_pump_fan_delay_time": "60",
}
"""The fields that a unit had, with their defaults."""
_LOADS = (0.001, 0.02, 0.03, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
_LEAST = 0.7  # the lowest part-load fraction that the engine takes


def coefficient_curves(model: Model) -> None:
    """9.5 moves each set of coefficients to a curve that is linear in each input."""
    for item in model.of(_FITTED):
        mode = "cooling" if "Cooling" in item.kind else "heating"
        if item.kind.startswith("HeatPump"):
            fits = [f"{mode}_capacity", f"{mode}_compressor_power"]
        elif mode == "heating":
            fits = ["heating_capacity", "heating_power_consumption"]
        else:
            fits = ["total_cooling_capacity", "sensible_cooling_capacity"]
            fits.append("cooling_power_consumption")
        for fit in fits:
            inputs = 5 if fit.startswith("sensible") else 4
            values = [item.pop(f"{fit}_coefficient_{n}") or "0" for n in range(1, inputs + 2)]
            item[f"{fit}_curve_name"] = name = f"{item.name} {fit}"
            kind = "Curve:QuintLinear" if inputs == 5 else "Curve:QuadLinear"
            model.add(kind, name, *values, *[-100, 100] * inputs)


def cycling(model: Model) -> None:
    """23.2 moves cycling from a unit to its coils, and its loss to a part-load curve."""
    settings: dict[tuple[str, str], dict[str, str]] = {}
    for unit in model.of(_UNITS):
        # With other coils than these, the engine ignored the fields.
        values = {name: unit.pop(name) or default for name, default in _CYCLING.items()}
        for mode in ("heating", "cooling"):
            kind, name = unit[f"{mode}_coil_object_type"], unit[f"{mode}_coil_name"]
            settings[kind.lower(), name.lower()] = values
    for coil in model.of(_COILS):
        given = settings.get((coil.kind.lower(), coil.name.lower()))
        if given and coil.kind.startswith("Coil:Cooling"):
            coil["maximum_cycling_rate"] = given["maximum_cycling_rate"]
            coil["latent_capacity_time_constant"] = given["heat_pump_time_constant"]
            coil["fan_delay_time"] = given["heat_pump_fan_delay_time"]
        if not matches(".*VariableSpeed.*", coil.kind):
            _part_load_table(model, coil, given or _CYCLING)


def part_load_fraction(load: float, cycles_per_hour: float, lag_s: float, idle: float) -> float:
    """The share of efficiency left by cycling, as the engine worked it out before 23.2.

    `load` is the part-load ratio, and `idle` the power between cycles as a share of that in them.
    """
    fraction = 1.0
    for _ in range(50):
        lag = 4 * lag_s * cycles_per_hour / 3600 * (1 - load / fraction)
        fraction = max(1 - lag * (1 - math.exp(-1 / lag)), _LEAST) if lag > 0 else 1
    running = load / fraction
    return max(load / (running + (1 - running) * idle), _LEAST)


def _part_load_table(model: Model, coil: Item, values: dict[str, str]) -> None:
    """The official conversion draws a straight line here, which can be 5 % off in a year."""
    cycles, lag, idle, _ = (coil.number(values[name]) for name in _CYCLING)
    name = f"{coil.name} {coil.kind.split(':')[1].lower()} part load"
    coil["part_load_fraction_correlation_curve_name"] = name
    head = "Linear", "Constant", 0, 1, "", "", "", "", ""
    model.add("Table:IndependentVariable", f"{name} ratio", *head, *_LOADS)
    model.add("Table:IndependentVariableList", f"{name} inputs", f"{name} ratio")
    fractions = (part_load_fraction(load, cycles, lag, idle) for load in _LOADS)
    model.add("Table:Lookup", name, f"{name} inputs", *[""] * 8, *fractions)
    model.note(
        "The cycling loss of heat pump coil {} is now a table, which EnergyPlus caps at 30 %. "
        "That can lower its electricity at very small loads.",
        coil,
    )
