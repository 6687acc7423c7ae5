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
            _part_load_curve(model, coil, given or _CYCLING)


def _part_load_curve(model: Model, coil: Item, values: dict[str, str]) -> None:
    """The straight line from no load to full load that the official conversion uses."""
    per_second = coil.number(values["maximum_cycling_rate"]) / 3600
    lag = 4 * per_second * coil.number(values["heat_pump_time_constant"])
    loss = lag * (1 - math.exp(-1 / lag)) if lag > 0 else 0
    name = f"{coil.name} {coil.kind.split(':')[1].lower()} part load"
    coil["part_load_fraction_correlation_curve_name"] = name
    model.add("Curve:Linear", name, 1 - loss, loss, 0, 1, 0, 1)
    model.note(
        "The cycling loss of heat pump coil {} is now a straight part-load curve, with no power "
        "drawn between cycles, as in the official conversion. That can change its electricity.",
        coil,
    )
