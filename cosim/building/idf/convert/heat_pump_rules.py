"""Transition rules for water-source heat pumps: coefficients and cycling losses become curves."""

import math
from collections.abc import Mapping

from cosim.building.idf.convert.transition_model import TransitionModel, TransitionObject, matches
from cosim.diagnostics.codes.conversion import ConversionCode

_EQUATION_FIT_CLASSES = (
    "Coil:.*:WaterToAirHeatPump:EquationFit|HeatPump:WaterToWater:EquationFit:.*"
)
_UNIT_CLASSES = "AirLoopHVAC:Unitary(System|HeatPump:WaterToAir)|ZoneHVAC:WaterToAirHeatPump"
_COIL_CLASSES = "Coil:.*:WaterToAirHeatPump:.*|Coil:Cooling:DX:VariableSpeed"
# The minimum and maximum of each input of a new curve. They are wide, as the old fit had none.
_CURVE_INPUT_LIMITS = (-100, 100)
# The cycling fields that a unit had before 23.2, with their defaults.
_CYCLING_DEFAULTS = {
    "maximum_cycling_rate": "2.5",
    "heat_pump_time_constant": "60",
    "fraction_of_on_cycle_power_use": "0.01",
    "heat_pump_fan_delay_time": "60",
}
_TABULATED_PART_LOAD_RATIOS = (
    0.001, 0.02, 0.03, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1,
)  # fmt: skip
# EnergyPlus accepts no lower part-load fraction.
_MIN_PART_LOAD_FRACTION = 0.7


def convert_coefficients_to_curves(model: TransitionModel) -> None:
    """9.5 moves each set of equation-fit coefficients to a QuadLinear or QuintLinear curve."""
    for heat_pump in model.find(_EQUATION_FIT_CLASSES):
        for quantity in _fitted_quantities(heat_pump.class_name):
            if quantity == "sensible_cooling_capacity":
                curve_class, input_count = "Curve:QuintLinear", 5
            else:
                curve_class, input_count = "Curve:QuadLinear", 4
            coefficients = [
                heat_pump.pop(f"{quantity}_coefficient_{n}") or "0"
                for n in range(1, input_count + 2)
            ]
            curve_name = f"{heat_pump.name} {quantity}"
            heat_pump[f"{quantity}_curve_name"] = curve_name
            limits = _CURVE_INPUT_LIMITS * input_count
            model.add_object(curve_class, curve_name, *coefficients, *limits)


def _fitted_quantities(class_name: str) -> tuple[str, ...]:
    mode = "cooling" if "Cooling" in class_name else "heating"
    if class_name.startswith("HeatPump"):
        return f"{mode}_capacity", f"{mode}_compressor_power"
    if mode == "heating":
        return "heating_capacity", "heating_power_consumption"
    return "total_cooling_capacity", "sensible_cooling_capacity", "cooling_power_consumption"


def move_cycling_to_coils(model: TransitionModel) -> None:
    """23.2 moves a unit's cycling fields to its coils, and the loss to a part-load curve."""
    cycling_by_coil: dict[tuple[str, str], dict[str, str]] = {}
    for unit in model.find(_UNIT_CLASSES):
        # EnergyPlus ignored these fields if the unit's coils were not of `_COIL_CLASSES`.
        values = {name: unit.pop(name) or default for name, default in _CYCLING_DEFAULTS.items()}
        for mode in ("heating", "cooling"):
            coil_class, coil_name = unit[f"{mode}_coil_object_type"], unit[f"{mode}_coil_name"]
            cycling_by_coil[coil_class.lower(), coil_name.lower()] = values
    for coil in model.find(_COIL_CLASSES):
        cycling = cycling_by_coil.get((coil.class_name.lower(), coil.name.lower()))
        if cycling and coil.class_name.startswith("Coil:Cooling"):
            coil["maximum_cycling_rate"] = cycling["maximum_cycling_rate"]
            coil["latent_capacity_time_constant"] = cycling["heat_pump_time_constant"]
            coil["fan_delay_time"] = cycling["heat_pump_fan_delay_time"]
        if not matches(".*VariableSpeed.*", coil.class_name):
            _add_part_load_table(model, coil, cycling or _CYCLING_DEFAULTS)


def _part_load_fraction(
    part_load_ratio: float, cycles_per_hour: float, time_constant_s: float, standby_fraction: float
) -> float:
    """Return the share of a heat pump's efficiency that cycling leaves, as before EnergyPlus 23.2.

    `standby_fraction` is the power between cycles as a share of the power during them.
    """
    fraction = 1.0
    for _ in range(50):  # The fraction depends on the runtime, and the runtime on the fraction.
        # This is the start-up time constant over the length of one on-cycle.
        ratio = 4 * time_constant_s * cycles_per_hour / 3600 * (1 - part_load_ratio / fraction)
        if ratio > 0:
            fraction = max(1 - ratio * (1 - math.exp(-1 / ratio)), _MIN_PART_LOAD_FRACTION)
        else:
            fraction = 1
    runtime_fraction = part_load_ratio / fraction
    power_fraction = runtime_fraction + (1 - runtime_fraction) * standby_fraction
    return max(part_load_ratio / power_fraction, _MIN_PART_LOAD_FRACTION)


def _add_part_load_table(
    model: TransitionModel, coil: TransitionObject, cycling: Mapping[str, str]
) -> None:
    """Tabulate the old cycling loss.

    The Transition program fits a straight line instead, which can be 5 % off over a year.
    """
    cycles_per_hour, time_constant_s, standby_fraction, _ = (
        coil.parse_number(cycling[name]) for name in _CYCLING_DEFAULTS
    )
    mode = coil.class_name.split(":")[1].lower()
    name = f"{coil.name} {mode} part load"
    coil["part_load_fraction_correlation_curve_name"] = name
    model.add_object(
        "Table:IndependentVariable",
        f"{name} ratio",
        *("Linear", "Constant", 0, 1),  # Interpolation, extrapolation, minimum and maximum
        *[""] * 5,  # No normalization, unit type or external file
        *_TABULATED_PART_LOAD_RATIOS,
    )
    model.add_object("Table:IndependentVariableList", f"{name} inputs", f"{name} ratio")
    model.add_object(
        "Table:Lookup",
        name,
        f"{name} inputs",
        *[""] * 8,  # No normalization, output limits, unit type or external file
        *(
            _part_load_fraction(ratio, cycles_per_hour, time_constant_s, standby_fraction)
            for ratio in _TABULATED_PART_LOAD_RATIOS
        ),
    )
    model.add_note(ConversionCode.HEAT_PUMP_CYCLING_LOSS_TABULATED, coil.name)
