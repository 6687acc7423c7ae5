"""The enthalpy-temperature curve of a phase-change material over its melting range."""

from cosim.physics.jit import jit
from cosim.physics.records import Floats, Record, floats

MAX_POINTS = 48


class EnthalpyCurve(Record):
    """One PCM node's piecewise linear enthalpy, from fully solid to fully liquid."""

    count: int = 0  # points in use
    temp: Floats = floats(MAX_POINTS)  # °C, rising
    enthalpy: Floats = floats(MAX_POINTS)  # J/m²
    capacity: Floats = floats(MAX_POINTS)  # J/(m² K), the slope up to the next point


@jit
def temperature_at(curve: EnthalpyCurve, enthalpy: float) -> tuple[float, float]:
    """Return the temperature [°C] and the slope [J/(m² K)] at an enthalpy on the curve [J/m²]."""
    low, high = 0, curve.count - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if enthalpy < curve.enthalpy[middle]:
            high = middle
        else:
            low = middle
    capacity = curve.capacity[low]
    return curve.temp[low] + (enthalpy - curve.enthalpy[low]) / capacity, capacity


@jit
def enthalpy_at(curve: EnthalpyCurve, temp: float) -> float:
    """Return the enthalpy [J/m²] at a temperature within the curve's range [°C]."""
    k = 0
    while k < curve.count - 2 and temp > curve.temp[k + 1]:
        k += 1
    return curve.enthalpy[k] + curve.capacity[k] * (temp - curve.temp[k])
