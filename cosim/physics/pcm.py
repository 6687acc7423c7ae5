"""Phase-change material (PCM) in a box or in tubes on the module's back.

The PCM is a row of nodes in the module's chain. The *plate* is the container's wall that touches
the module, and the *far sheet* is the opposite wall of a box.
"""

import math

from cosim.physics.bare_array import BareArray, StepInput, StepOutput, solve_array
from cosim.physics.enthalpy_curve import enthalpy_at
from cosim.physics.heat_balance import BACK, HeatBalance, ModuleLayers, liquid_fraction
from cosim.physics.jit import jit
from cosim.physics.records import Floats, Record, floats

PCM_NODES = 10
# Indices in the module's chain. The PCM is range(FIRST_PCM, FAR_SHEET), and the plate is BACK.
FIRST_PCM = BACK + 1
FAR_SHEET = FIRST_PCM + PCM_NODES  # only a box has this node
WALLS = FAR_SHEET + 1  # a box's sides and dividers, as the chain's bypass node


class PcmStore(Record):
    """The heat paths through the PCM. Its heat capacity and state are in the module's chain."""

    is_box: int = 0  # 1 for a box, 0 for tubes
    depth_m: float = 0  # m, the PCM's volume over its heated surface
    near_half_m: Floats = floats(PCM_NODES)  # m of slab with the resistance of a node's near half
    far_half_m: Floats = floats(PCM_NODES)  # m, the same for its far half
    wall_shape_factor: float = 0  # 1/m; times a node's conductivity, its conductance to WALLS
    wall_conductance: float = 0  # W/(m² K), to WALLS from the plate, and from the far sheet
    sheet_resistance: float = 0  # m² K/W, along a compartment's sheet from its top to its bottom
    conductivity: float = 0  # W/(m K)
    fin_conductivity: float = 0  # W/(m K) that fins add
    temp_melt: float = 0  # °C at which half is liquid; an FMU's host may change it
    temp_melt_of_curves: float = 0  # °C, the value for which the enthalpy curves were built
    nusselt_factor: float = 0  # 1/(K^0.25 m^1.05); see `_convective_enhancement`
    sin_tilt: float = 0  # 1
    mass_kg_m2: float = 0  # kg per m² of module
    started: int = 0  # 1 after the first step
    is_conduction_only: int = 0  # 1 while the chain's conductances include no convection
    # Work space: the fraction of each node that is in the liquid layer on each of the two walls.
    liquid_at_plate: Floats = floats(PCM_NODES)  # 1
    liquid_at_far_sheet: Floats = floats(PCM_NODES)  # 1


class ArrayWithPcm(BareArray):
    """An array whose modules have PCM on their backs."""

    pcm: PcmStore = PcmStore()


class PcmOutput(StepOutput):
    """The results of one time step with PCM."""

    temp_pcm_max: float = 0  # °C, where the PCM is hottest


@jit
def melt_fraction(layers: ModuleLayers) -> float:
    """Return the liquid fraction of all the PCM, from 0 to 1."""
    total = 0.0
    for i in range(FIRST_PCM, FAR_SHEET):
        total += layers.melt[i]
    return total / PCM_NODES


@jit
def _convective_enhancement(pcm: PcmStore, depth_share: float, top_warmer_k: float) -> float:
    """Nu - 1: what natural convection adds to a liquid layer's conductivity, as a multiple of it.

    The layer fills `depth_share` of the depth, and its upper side is warmer by `top_warmer_k` [K].
    Nu is that of a vertical cavity (MacGregor and Emery, 1969). In a tilted cavity that is heated
    from above, the enhancement falls with the sine of the tilt (Arnold et al., 1976).
    """
    if depth_share <= 0 or top_warmer_k == 0:
        return 0.0
    nusselt = pcm.nusselt_factor * math.sqrt(math.sqrt(abs(top_warmer_k)))
    nusselt *= (depth_share * pcm.depth_m) ** 1.05
    return max(nusselt - 1, 0.0) * (pcm.sin_tilt if top_warmer_k > 0 else 1.0)


@jit
def _shrinking_solid_resistance(pcm: PcmStore, depth_share: float, enhancement: float) -> float:
    """The resistance that is added to the liquid layer as the remaining solid shrinks [m² K/W].

    Convection melts the solid from the top. Once half is gone, the rest is a wedge that no longer
    spans the compartment, and the heat through its boundary layer goes as its height to the power
    3/4. This is the last regime of Jany and Bejan (1988).
    """
    if not (pcm.is_box and 0.5 < depth_share < 1):
        return 0.0
    wedge_height = math.sqrt(2 * (1 - depth_share))  # relative to the compartment's height
    conductive = pcm.conductivity + pcm.fin_conductivity
    convective = pcm.conductivity * enhancement
    reduced = conductive + convective * wedge_height * math.sqrt(wedge_height)
    return depth_share * pcm.depth_m * (1 / reduced - 1 / (conductive + convective))


@jit
def _find_liquid_layers(pcm: PcmStore, layers: ModuleLayers) -> tuple[float, float]:
    """The shares of the depth that the liquid layers on the plate and on the far sheet fill."""
    from_plate = from_far = 1.0
    at_plate = at_far = 0.0
    for n in range(PCM_NODES):
        from_plate *= layers.melt[FIRST_PCM + n]
        from_far *= layers.melt[FAR_SHEET - 1 - n]
        pcm.liquid_at_plate[n], pcm.liquid_at_far_sheet[PCM_NODES - 1 - n] = from_plate, from_far
        at_plate, at_far = at_plate + from_plate, at_far + from_far
    return at_plate / PCM_NODES, at_far / PCM_NODES


@jit
def _bypass_solid(
    pcm: PcmStore, layers: ModuleLayers, depth_share: float, enhancement: float
) -> None:
    """Let the liquid above the shrinking solid carry heat from the plate to the far sheet.

    That path goes through the walls' node. Its heat returns to the solid only along the sheet.
    """
    past_solid, temp_plate, temp_far = 0.0, layers.temp[BACK], layers.temp[FAR_SHEET]
    if enhancement > 0 and 0.5 < depth_share < 1:
        exposed = 2 * depth_share - 1  # the share of the far sheet that the solid no longer covers
        past_solid = exposed * pcm.conductivity * enhancement / pcm.depth_m
        if temp_far < pcm.temp_melt:  # A frozen crust keeps the liquid's side at the melting point.
            past_solid *= (temp_plate - pcm.temp_melt) / (temp_plate - temp_far)
        exposed *= enhancement / (1 + enhancement)  # Without convection the melt front is flat.
        to_solid = layers.conductance[FAR_SHEET - 1] * (1 - exposed)
        layers.conductance[FAR_SHEET - 1] = 1 / (1 / to_solid + exposed * pcm.sheet_resistance)
    layers.bypass[BACK] = layers.bypass[FAR_SHEET] = pcm.wall_conductance + 2 * past_solid


@jit
def update_conductances(pcm: PcmStore, layers: ModuleLayers) -> None:
    """Set the conductances of the PCM's nodes, with natural convection where it is liquid."""
    at_plate, at_far = _find_liquid_layers(pcm, layers)
    temp_plate = layers.temp[BACK]
    temp_far = layers.temp[FAR_SHEET if pcm.is_box else FAR_SHEET - 1]
    if at_plate == 1:
        # All is liquid, and either wall may drive convection. The core is halfway across.
        middle = FIRST_PCM + PCM_NODES // 2
        temp_core = (layers.temp[middle - 1] + layers.temp[middle]) / 2
        at_far, plate_k, far_k = 1.0, 2 * (temp_plate - temp_core), 2 * (temp_core - temp_far)
    else:
        # Each warm wall has its own liquid layer, between it and the solid.
        plate_k, far_k = max(temp_plate - pcm.temp_melt, 0.0), min(pcm.temp_melt - temp_far, 0.0)
    plate_enhancement = _convective_enhancement(pcm, at_plate, plate_k)
    far_enhancement = _convective_enhancement(pcm, at_far, far_k) if pcm.is_box else 0.0
    if pcm.is_conduction_only and plate_enhancement == far_enhancement == 0:
        return
    pcm.is_conduction_only = plate_enhancement == far_enhancement == 0
    front_resistance = _shrinking_solid_resistance(pcm, at_plate, plate_enhancement)
    if front_resistance > 0:  # It is shared among the nodes in which the liquid layer ends.
        front_resistance /= 1 - pcm.liquid_at_plate[PCM_NODES - 1]

    resistance, previous_liquid = 0.0, 1.0
    for n in range(PCM_NODES):
        liquid = pcm.liquid_at_plate[n]
        enhancement = max(plate_enhancement * liquid, far_enhancement * pcm.liquid_at_far_sheet[n])
        conductivity = pcm.conductivity * (1 + enhancement) + pcm.fin_conductivity
        resistivity = 1 / conductivity
        resistance += pcm.near_half_m[n] * resistivity + front_resistance * (
            previous_liquid - liquid
        )
        layers.conductance[BACK + n] = 1 / resistance
        layers.bypass[FIRST_PCM + n] = pcm.wall_shape_factor * conductivity
        resistance, previous_liquid = pcm.far_half_m[n] * resistivity, liquid
    layers.conductance[FAR_SHEET - 1] = 1 / resistance
    if pcm.wall_conductance:
        _bypass_solid(pcm, layers, at_plate, plate_enhancement)


@jit
def _shift_melting_point(layers: ModuleLayers, shift_k: float) -> None:
    """Raise the melting and freezing temperatures by `shift_k` [K], with the same latent heat."""
    for curve in (layers.melting, layers.freezing):
        for k in range(curve.count):
            curve.temp[k] += shift_k
            curve.enthalpy[k] += layers.capacity[FIRST_PCM] * shift_k
    for i in range(FIRST_PCM, FAR_SHEET):
        layers.latent[i] -= layers.liquid_extra_capacity * shift_k


@jit
def _initialize_liquid_fractions(layers: ModuleLayers) -> None:
    """Put each node on the melting curve, at the node's temperature."""
    curve = layers.melting
    for i in range(FIRST_PCM, FAR_SHEET):
        temp = layers.temp[i]
        if curve.temp[0] < temp < curve.temp[curve.count - 1]:
            layers.melt[i] = liquid_fraction(layers, i, enthalpy_at(curve, temp), temp)
        else:
            layers.melt[i] = 1.0 if temp > curve.temp[0] else 0.0


@jit
def step_pcm(array: ArrayWithPcm, weather: StepInput, out: PcmOutput) -> HeatBalance:
    """Advance the module and its PCM together, by the enthalpy method."""
    layers = array.layers
    if not array.pcm.started:
        array.pcm.started = 1
        _shift_melting_point(layers, array.pcm.temp_melt - array.pcm.temp_melt_of_curves)
        _initialize_liquid_fractions(layers)
    update_conductances(array.pcm, layers)
    balance = solve_array(array, weather, weather.step_s)
    out.melt_fraction = melt_fraction(layers)
    hottest = layers.temp[BACK]  # PCM that touches a wall is as hot as that wall.
    for i in range(FIRST_PCM, layers.count):
        hottest = max(hottest, layers.temp[i])
    out.temp_pcm_max = hottest
    return balance
