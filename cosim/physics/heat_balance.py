"""The transient heat balance of a module: a chain of nodes from the glass to the back, per m².

Every cooling measure uses this one solver. A measure may add nodes to the chain, give nodes latent
heat, put a heat sink on a node, or connect nodes through a bypass node at the end of the chain.
"""

import math
from typing import Any, NamedTuple

from numba import uintp

from cosim.physics.diode import Diode, max_power
from cosim.physics.enthalpy_curve import EnthalpyCurve, temperature_at
from cosim.physics.jit import jit
from cosim.physics.module_faces import ModuleFace, face_loss
from cosim.physics.records import Floats, Record, floats

FRONT, CELL, BACK = 0, 1, 2  # node indices of a bare module
MAX_NODES = 15
MAX_ITERATIONS = 200
CELL_ABSORPTANCE = 0.9  # the usual transmittance-absorptance product at normal incidence


class HeatBalance(NamedTuple):
    """The result of one step of the heat balance, per m² of module."""

    power: float  # W/m², electric
    absorbed: float  # W/m² of irradiance, on the front and the rear
    residual: float  # W/m², the error of the balance


class ModuleLayers(Record):
    """A module's chain of thermal nodes. Each array has a value per node, starting at the front."""

    count: int = 0  # nodes in use
    front: ModuleFace = ModuleFace()
    back: ModuleFace = ModuleFace()
    back_absorptance: float = 0  # 1, the solar absorptance of the rear face
    bifaciality: float = 0  # 1
    melting: EnthalpyCurve = EnthalpyCurve()  # shared by all nodes that have latent heat
    freezing: EnthalpyCurve = EnthalpyCurve()  # it has no points if there is no hysteresis
    liquid_extra_capacity: float = 0  # J/(m² K), a PCM node's capacity as a liquid less as a solid
    capacity: Floats = floats(MAX_NODES)  # J/(m² K); of the solid, for a PCM node
    latent: Floats = floats(MAX_NODES)  # J/m², the latent heat referred to 0 °C
    conductance: Floats = floats(MAX_NODES)  # W/(m² K), to the next node
    bypass: Floats = floats(MAX_NODES)  # W/(m² K), to a last node that no `conductance` reaches
    sink_slope: Floats = floats(MAX_NODES)  # W/(m² K); a node loses slope * temp + offset
    sink_offset: Floats = floats(MAX_NODES)  # W/m²
    temp: Floats = floats(MAX_NODES)  # °C; state
    melt: Floats = floats(MAX_NODES)  # 1, the liquid fraction; state
    # The solver's work space, since kernels can't allocate memory.
    enthalpy: Floats = floats(MAX_NODES)  # J/m²
    enthalpy_before: Floats = floats(MAX_NODES)  # J/m², at the start of the step
    melt_before: Floats = floats(MAX_NODES)  # 1, at the start of the step
    apparent_capacity: Floats = floats(MAX_NODES)  # J/(m² K), with latent heat included
    # After forward elimination, a node's Newton correction is its `correction_offset`, plus
    # `next_weight` times the next node's correction, plus `last_weight` times the last node's.
    next_weight: Floats = floats(MAX_NODES)  # 1
    last_weight: Floats = floats(MAX_NODES)  # 1
    correction_offset: Floats = floats(MAX_NODES)  # K


@jit
def _node_enthalpy(layers: ModuleLayers, i: int) -> float:
    """A node's enthalpy [J/m²], relative to the solid at 0 °C."""
    latent = layers.latent[i] + layers.liquid_extra_capacity * layers.temp[i]
    return layers.capacity[i] * layers.temp[i] + latent * layers.melt[i]


@jit
def liquid_fraction(layers: ModuleLayers, i: int, enthalpy: float, temp: float) -> float:
    """Return the liquid fraction of PCM node `i` at this enthalpy [J/m²] and temperature [°C]."""
    latent = layers.latent[i] + layers.liquid_extra_capacity * temp
    return min(max((enthalpy - layers.capacity[i] * temp) / latent, 0.0), 1.0)


@jit
def _phase_on_curve(layers: ModuleLayers, i: int, curve: EnthalpyCurve) -> tuple[float, float]:
    """A node's liquid fraction and apparent capacity on a curve. Beyond it, the capacity is 0."""
    enthalpy = layers.enthalpy[i]
    if enthalpy <= curve.enthalpy[0]:
        return 0.0, 0.0
    if enthalpy >= curve.enthalpy[curve.count - 1]:
        return 1.0, 0.0
    temp, apparent = temperature_at(curve, enthalpy)
    return liquid_fraction(layers, i, enthalpy, temp), apparent


@jit
def _update_phase(layers: ModuleLayers, i: int) -> None:
    """Set a PCM node's temperature, liquid fraction and apparent capacity from its enthalpy.

    Between the melting curve and the colder freezing curve, the liquid fraction doesn't change.
    """
    melt, apparent = _phase_on_curve(layers, i, layers.melting)
    if layers.freezing.count and melt < layers.melt_before[i]:
        melt, apparent = _phase_on_curve(layers, i, layers.freezing)
        if melt > layers.melt_before[i]:
            melt, apparent = layers.melt_before[i], 0.0
    capacity = layers.capacity[i] + layers.liquid_extra_capacity * melt
    layers.melt[i] = melt
    layers.apparent_capacity[i] = apparent if apparent and 0 < melt < 1 else capacity
    layers.temp[i] = (layers.enthalpy[i] - layers.latent[i] * melt) / capacity


@jit
def _apply_corrections(layers: ModuleLayers, relaxation: float) -> bool:
    """Back-substitute, and apply this fraction of each node's correction. True if converged."""
    converged, correction = True, 0.0
    last_correction = layers.correction_offset[layers.count - 1]
    # Outside these two enthalpies, a PCM is in one phase whether it was melting or freezing.
    solid = layers.freezing.enthalpy[0] if layers.freezing.count else layers.melting.enthalpy[0]
    liquid = layers.melting.enthalpy[max(layers.melting.count - 1, 0)]
    for from_back in range(layers.count):
        # The index is unsigned so that numba doesn't test each access for a negative one.
        i: Any = uintp(layers.count - 1 - from_back)
        correction = (
            layers.correction_offset[i]
            + layers.last_weight[i] * last_correction
            + layers.next_weight[i] * correction
        )
        enthalpy = layers.enthalpy[i] + relaxation * layers.apparent_capacity[i] * correction
        predicted = layers.temp[i] + relaxation * correction
        layers.enthalpy[i], layers.temp[i], melt = enthalpy, predicted, layers.melt[i]
        if layers.latent[i] == 0:
            # The losses are nearly linear: over 0.5 K their tangent is accurate to 0.01 W/m².
            converged &= abs(correction) < 0.5
        elif not ((melt == 0 and enthalpy < solid) or (melt == 1 and enthalpy > liquid)):
            _update_phase(layers, i)
            converged &= abs(layers.temp[i] - predicted) < 0.01
    return converged


@jit
def solve_heat_balance(
    layers: ModuleLayers,
    diode: Diode,
    irradiance: float,
    absorbed: float,
    irradiance_back: float,
    step_s: float,
) -> HeatBalance:
    """Advance the nodes by one implicit step of `step_s` [s], with Newton's method on enthalpy.

    `irradiance` is the effective front irradiance, `absorbed` is the front irradiance that the
    module absorbs, and `irradiance_back` is the rear irradiance, all in W/m².
    """
    last, back, rate = layers.count - 1, layers.back.node, 1 / step_s
    rear_on_cells = layers.bifaciality * irradiance_back
    cell_gain = absorbed + CELL_ABSORPTANCE * rear_on_cells
    back_gain = layers.back_absorptance * (irradiance_back - rear_on_cells)
    for i in range(last + 1):
        layers.enthalpy[i] = layers.enthalpy_before[i] = _node_enthalpy(layers, i)
        layers.melt_before[i] = layers.melt[i]
        sensible = layers.capacity[i] + layers.liquid_extra_capacity * layers.melt[i]
        layers.apparent_capacity[i] = max(layers.apparent_capacity[i], sensible)

    converged, iterations = False, 0
    while True:
        front_loss, front_slope = face_loss(layers.front, layers.temp[FRONT])
        back_loss, back_slope = face_loss(layers.back, layers.temp[back])
        power = max_power(diode, irradiance + rear_on_cells, layers.temp[CELL]) / diode.area_m2
        if converged or iterations == MAX_ITERATIONS:
            break
        iterations += 1

        # Assemble the linear system for the corrections, and eliminate it from front to back. It is
        # tridiagonal, except for the last row and column, which hold the bypass conductances.
        # `gain` is a node's net heat gain [W/m²], and `slope` is how fast that falls as it warms.
        previous_link = flow_in = next_weight = offset = fill_in = gain_last = slope_last = 0.0
        temp_last, minor, previous_minor = layers.temp[last], 1.0, 0.0
        for i in range(last + 1):
            link = flow_out = 0.0
            if i < last:
                link = layers.conductance[i]
                flow_out = link * (layers.temp[i] - layers.temp[i + 1])
            gain = flow_in - flow_out - (layers.enthalpy[i] - layers.enthalpy_before[i]) * rate
            gain -= layers.sink_slope[i] * layers.temp[i] + layers.sink_offset[i]
            slope = layers.apparent_capacity[i] * rate + layers.sink_slope[i] + link
            if i == FRONT:
                gain, slope = gain - front_loss, slope + front_slope
            if i == CELL:
                gain += cell_gain - power
            if i == back:
                gain, slope = gain + back_gain - back_loss, slope + back_slope
            bypass = layers.bypass[i]
            bypass_flow = bypass * (layers.temp[i] - temp_last)
            if i == last:
                gain, slope = gain + gain_last, slope + slope_last
            fill_in = bypass + next_weight * fill_in
            # Each pivot is computed as a ratio of leading minors. That is faster than the usual
            # recurrence, in which each node has to wait for the previous node's division.
            if minor > 1e100:
                minor, previous_minor = 1.0, previous_minor / minor
            diagonal = slope + bypass + previous_link
            minor, previous_minor = diagonal * minor - previous_link**2 * previous_minor, minor
            inverse_pivot = previous_minor / minor
            next_weight = link * inverse_pivot
            offset = (gain - bypass_flow + previous_link * offset) * inverse_pivot
            layers.next_weight[i], layers.correction_offset[i] = next_weight, offset
            layers.last_weight[i] = fill_in * inverse_pivot
            gain_last += bypass_flow + fill_in * offset
            slope_last += bypass - fill_in * fill_in * inverse_pivot
            previous_link, flow_in = link, flow_out

        # Newton's method can cycle around a kink of the melting curve. Under-relaxation stops that.
        relaxation = 1.0 if iterations < 6 or iterations % 4 == 0 else 0.4
        converged = _apply_corrections(layers, relaxation) and relaxation == 1

    residual = cell_gain + back_gain - power - front_loss - back_loss
    for i in range(last + 1):
        residual -= (_node_enthalpy(layers, i) - layers.enthalpy_before[i]) * rate
        residual -= layers.sink_slope[i] * layers.temp[i] + layers.sink_offset[i]
    return HeatBalance(power, cell_gain + back_gain, residual)


@jit
def stream_conductance(capacity_rate: float, loss: float) -> float:
    """Return the heat that a fluid stream removes, per kelvin of its mean above its inlet.

    It follows from Hottel and Whillier's flow factor, for a stream with this heat `capacity_rate`
    that warms along a plate with this `loss` coefficient. All three are in W/(m² K).
    """
    flow_factor = -math.expm1(-loss / capacity_rate) * capacity_rate / loss
    return loss * flow_factor / (1 - flow_factor)
