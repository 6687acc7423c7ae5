"""The heat balance of a module: a chain of nodes from the glass to the back, per m².

Every cooling measure uses this one solver. A measure lengthens the chain, gives nodes latent
heat, sets a sink on a node, or joins nodes through one that lies beside the chain.
"""

import math
from typing import Any

from numba import uintp

from cosim.physics.diode import Diode, max_power
from cosim.physics.faces import Face, face_loss
from cosim.physics.jit import jit
from cosim.physics.melting import Curve, temp_on
from cosim.physics.records import Floats, Record, floats

FRONT, CELL, BACK = 0, 1, 2
MAX_NODES = 15
CELL_ABSORPTANCE = 0.9  # the usual transmittance-absorptance product at normal incidence

Balance = tuple[float, float, float]
"""Electric power, all light absorbed, and what the heat balance leaves over, in W/m²."""


class Layers(Record):
    """The chain of nodes. Arrays have a value for each node, from the front."""

    count: int = 0  # nodes in use
    front: Face = Face()
    back: Face = Face()
    back_absorptance: float = 0  # 1, for sunlight
    bifaciality: float = 0  # 1
    melting: Curve = Curve()  # of each node that has latent heat
    freezing: Curve = Curve()  # with no points, it freezes as it melts
    melt_capacity: float = 0  # J/(m² K) that such a node gains by melting
    capacity: Floats = floats(MAX_NODES)  # J/(m² K)
    latent: Floats = floats(MAX_NODES)  # J/m², at 0 °C
    conductance: Floats = floats(MAX_NODES)  # W/(m² K), to the next node
    across: Floats = floats(MAX_NODES)  # W/(m² K), to a last node that no `conductance` reaches
    sink_slope: Floats = floats(MAX_NODES)  # W/(m² K); a node loses slope * temp + offset
    sink_offset: Floats = floats(MAX_NODES)  # W/m²
    temp: Floats = floats(MAX_NODES)  # °C; state
    melt: Floats = floats(MAX_NODES)  # 1, the molten fraction; state
    # The solver's work space, since kernels allocate nothing.
    enthalpy: Floats = floats(MAX_NODES)  # J/m²
    enthalpy_before: Floats = floats(MAX_NODES)  # J/m²
    melt_before: Floats = floats(MAX_NODES)  # 1
    apparent: Floats = floats(MAX_NODES)  # J/(m² K), the capacity with latent heat spread over it
    carry: Floats = floats(MAX_NODES)  # 1; a node's rise is partial + carry * the next one's
    carry_last: Floats = floats(MAX_NODES)  # 1; + carry_last * the last one's
    partial: Floats = floats(MAX_NODES)  # K


@jit
def _stored(layers: Layers, i: int) -> float:
    """A node's enthalpy [J/m²], counted from the solid at 0 °C."""
    latent = layers.latent[i] + layers.melt_capacity * layers.temp[i]
    return layers.capacity[i] * layers.temp[i] + latent * layers.melt[i]


@jit
def melt_at(layers: Layers, i: int, enthalpy: float, temp: float) -> float:
    """The molten fraction with which a PCM node holds this enthalpy [J/m²] at this temperature."""
    latent = layers.latent[i] + layers.melt_capacity * temp
    return min(max((enthalpy - layers.capacity[i] * temp) / latent, 0.0), 1.0)


@jit
def _molten(layers: Layers, i: int, curve: Curve) -> tuple[float, float]:
    """A node's molten fraction on a curve, and its apparent capacity there, or 0 beyond it."""
    enthalpy = layers.enthalpy[i]
    if enthalpy <= curve.enthalpy[0]:
        return 0.0, 0.0
    if enthalpy >= curve.enthalpy[curve.count - 1]:
        return 1.0, 0.0
    temp, apparent = temp_on(curve, enthalpy)
    return melt_at(layers, i, enthalpy, temp), apparent


@jit
def _from_enthalpy(layers: Layers, i: int) -> None:
    """Set a PCM node's temperature, molten fraction and apparent capacity from its enthalpy.

    Between the melting curve and the colder freezing curve the fraction stays as it was.
    """
    melt, apparent = _molten(layers, i, layers.melting)
    if layers.freezing.count and melt < layers.melt_before[i]:
        melt, apparent = _molten(layers, i, layers.freezing)
        if melt > layers.melt_before[i]:
            melt, apparent = layers.melt_before[i], 0.0
    capacity = layers.capacity[i] + layers.melt_capacity * melt
    layers.melt[i] = melt
    layers.apparent[i] = apparent if apparent and 0 < melt < 1 else capacity
    layers.temp[i] = (layers.enthalpy[i] - layers.latent[i] * melt) / capacity


@jit
def _move(layers: Layers, share: float) -> bool:
    """Move each node by a share of its rise, from back to front. True if all have settled."""
    settled, rise, of_last = True, 0.0, layers.partial[layers.count - 1]
    # Below the one and above the other, a PCM is in one phase whichever way it came.
    solid = layers.freezing.enthalpy[0] if layers.freezing.count else layers.melting.enthalpy[0]
    liquid = layers.melting.enthalpy[max(layers.melting.count - 1, 0)]
    for from_back in range(layers.count):
        i: Any = uintp(layers.count - 1 - from_back)  # unsigned, or each index is checked for < 0
        rise = layers.partial[i] + layers.carry_last[i] * of_last + layers.carry[i] * rise
        enthalpy = layers.enthalpy[i] + share * layers.apparent[i] * rise
        predicted = layers.temp[i] + share * rise
        layers.enthalpy[i], layers.temp[i], melt = enthalpy, predicted, layers.melt[i]
        if layers.latent[i] == 0:
            # Losses are near linear: over 0.5 K their tangent is good to 0.01 W/m².
            settled &= abs(rise) < 0.5
        elif not ((melt == 0 and enthalpy < solid) or (melt == 1 and enthalpy > liquid)):
            _from_enthalpy(layers, i)
            settled &= abs(layers.temp[i] - predicted) < 0.01
    return settled


@jit
def solve(
    layers: Layers,
    diode: Diode,
    irradiance: float,
    absorbed: float,
    irradiance_back: float,
    step_s: float,
) -> Balance:
    """Advance the layers by one implicit step, with Newton's method on their enthalpies.

    `irradiance` is the front's, after reflection, and `absorbed` the part that the module keeps.
    All three lights are in W/m².
    """
    last, back, rate = layers.count - 1, layers.back.node, 1 / step_s
    on_cells = layers.bifaciality * irradiance_back
    cell_gain = absorbed + CELL_ABSORPTANCE * on_cells
    back_gain = layers.back_absorptance * (irradiance_back - on_cells)
    for i in range(last + 1):
        layers.enthalpy[i] = layers.enthalpy_before[i] = _stored(layers, i)
        layers.melt_before[i] = layers.melt[i]
        sensible = layers.capacity[i] + layers.melt_capacity * layers.melt[i]
        layers.apparent[i] = max(layers.apparent[i], sensible)

    settled, passes = False, 0
    while True:
        front_loss, front_slope = face_loss(layers.front, layers.temp[FRONT])
        back_loss, back_slope = face_loss(layers.back, layers.temp[back])
        power = max_power(diode, irradiance + on_cells, layers.temp[CELL]) / diode.area_m2
        if settled or passes == 200:
            break
        passes += 1

        # The system for each node's rise, eliminated from front to back. It is tridiagonal but for
        # the last row and column, which gather the links across.
        link_before = flow_in = carry = partial = coupling = gain_last = slope_last = 0.0
        temp_last, minor, minor_before = layers.temp[last], 1.0, 0.0
        for i in range(last + 1):
            link = flow_out = 0.0
            if i < last:
                link = layers.conductance[i]
                flow_out = link * (layers.temp[i] - layers.temp[i + 1])
            gain = flow_in - flow_out - (layers.enthalpy[i] - layers.enthalpy_before[i]) * rate
            gain -= layers.sink_slope[i] * layers.temp[i] + layers.sink_offset[i]
            slope = layers.apparent[i] * rate + layers.sink_slope[i] + link
            if i == FRONT:
                gain, slope = gain - front_loss, slope + front_slope
            if i == CELL:
                gain += cell_gain - power
            if i == back:
                gain, slope = gain + back_gain - back_loss, slope + back_slope
            across = layers.across[i]
            flow_across = across * (layers.temp[i] - temp_last)
            if i == last:
                gain, slope = gain + gain_last, slope + slope_last
            coupling = across + carry * coupling
            # Pivots are ratios of the leading minors, so that no node waits for a division.
            if minor > 1e100:
                minor, minor_before = 1.0, minor_before / minor
            diagonal = slope + across + link_before
            minor, minor_before = diagonal * minor - link_before**2 * minor_before, minor
            pivot = minor_before / minor
            carry, partial = link * pivot, (gain - flow_across + link_before * partial) * pivot
            layers.carry[i], layers.partial[i] = carry, partial
            layers.carry_last[i] = coupling * pivot
            gain_last += flow_across + coupling * partial
            slope_last += across - coupling * coupling * pivot
            link_before, flow_in = link, flow_out

        # Newton can circle round the kinks of the melting curve; short steps break the circle.
        share = 1.0 if passes < 6 or passes % 4 == 0 else 0.4
        settled = _move(layers, share) and share == 1

    residual = cell_gain + back_gain - power - front_loss - back_loss
    for i in range(last + 1):
        residual -= (_stored(layers, i) - layers.enthalpy_before[i]) * rate
        residual -= layers.sink_slope[i] * layers.temp[i] + layers.sink_offset[i]
    return power, cell_gain + back_gain, residual


@jit
def stream_conductance(capacity_rate: float, loss: float) -> float:
    """Heat that a stream carries off, per kelvin of its mean above its inlet [W/(m² K)].

    From Hottel and Whillier's flow factor, for a stream [W/(m² K)] that warms along a plate
    with this loss coefficient [W/(m² K)].
    """
    flow_factor = -math.expm1(-loss / capacity_rate) * capacity_rate / loss
    return loss * flow_factor / (1 - flow_factor)
