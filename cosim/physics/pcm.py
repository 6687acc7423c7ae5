"""Phase-change material in a box or in tubes on the module's back."""

import math

from cosim.physics.array import BareArray, StepInput, StepOutput, solve_array
from cosim.physics.jit import jit
from cosim.physics.melting import enthalpy_on
from cosim.physics.module import BACK, Balance, Layers, melt_at
from cosim.physics.records import Floats, Record, floats

NODES = 10
FIRST, END = BACK + 1, BACK + 1 + NODES  # its place in the module's chain; a box's far sheet is END
WALLS = END + 1  # a box's sides and dividers


class PcmStore(Record):
    """The paths of heat through the PCM. Its capacity and state are in the module's chain."""

    is_box: int = 0  # 0 for tubes
    depth_m: float = 0  # m, from the wall that heats it to its far side
    near: Floats = floats(NODES)  # m of plane PCM that resist as each node's near half does
    far: Floats = floats(NODES)  # m, the same for the far half
    beside: float = 0  # 1/m; times a node's conductivity, its link to the sides and dividers
    to_walls: float = 0  # W/(m² K), from the plate to them, and from the far sheet
    along_sheet: float = 0  # m² K/W, from the upper part of a compartment's sheet to the lower
    conductivity: float = 0  # W/(m K)
    fin_conductivity: float = 0  # W/(m K) that fins add
    temp_melt: float = 0  # °C at which half is molten
    temp_as_built: float = 0  # °C, the same on the curves. An FMU's host may set the other
    nusselt_factor: float = 0  # 1/(K^0.25 m^1.05); see `stirring`
    sin_tilt: float = 0  # 1
    mass_kg_m2: float = 0  # kg/m²
    started: int = 0  # 1 after the first step
    is_still: int = 0  # 1 while the links are those of conduction alone
    # Work space: the share of each node that is in the melt on the plate, and on the far sheet.
    on_plate: Floats = floats(NODES)  # 1
    on_far: Floats = floats(NODES)  # 1


class ArrayWithPcm(BareArray):
    pcm: PcmStore = PcmStore()


class PcmOutput(StepOutput):
    temp_pcm_max: float = 0  # °C, where the PCM is hottest


@jit
def melt_fraction(layers: Layers) -> float:
    """The molten share of the PCM."""
    total = 0.0
    for i in range(FIRST, END):
        total += layers.melt[i]
    return total / NODES


@jit
def stirring(pcm: PcmStore, share: float, above_k: float) -> float:
    """What convection adds to the conductivity of a layer of melt, as a multiple of it: Nu - 1.

    The layer has this share of the depth, and its upper side is warmer by `above_k`. Nu is that of
    an upright cavity (MacGregor and Emery, 1969). Heated from above, a tilted one stirs less, by
    the sine of its tilt (Arnold et al., 1976).
    """
    if share <= 0 or above_k == 0:
        return 0.0
    upright = pcm.nusselt_factor * math.sqrt(math.sqrt(abs(above_k)))
    upright *= (share * pcm.depth_m) ** 1.05
    return max(upright - 1, 0.0) * (pcm.sin_tilt if above_k > 0 else 1.0)


@jit
def shrunk_solid(pcm: PcmStore, share: float, stirred: float) -> float:
    """The resistance [m² K/W] that a melt with this share of the depth gains as the solid shrinks.

    Stirred melt eats the solid from the top. Once half is gone, what is left is a wedge that no
    longer spans the compartment, and a boundary layer carries heat as its height to the 3/4: the
    last regime of Jany and Bejan (1988).
    """
    if not (pcm.is_box and 0.5 < share < 1):
        return 0.0
    root = math.sqrt(2 * (1 - share))
    still, moving = pcm.conductivity + pcm.fin_conductivity, pcm.conductivity * stirred
    slowed = still + moving * root * math.sqrt(root)
    return share * pcm.depth_m * (1 / slowed - 1 / (still + moving))


@jit
def _layers_of_melt(pcm: PcmStore, layers: Layers) -> tuple[float, float]:
    """The shares of the depth that are molten from the plate on, and from the far sheet on."""
    from_plate = from_far = 1.0
    on_plate = on_far = 0.0
    for n in range(NODES):
        from_plate *= layers.melt[FIRST + n]
        from_far *= layers.melt[END - 1 - n]
        pcm.on_plate[n], pcm.on_far[NODES - 1 - n] = from_plate, from_far
        on_plate, on_far = on_plate + from_plate, on_far + from_far
    return on_plate / NODES, on_far / NODES


@jit
def _bare_far_sheet(pcm: PcmStore, layers: Layers, share: float, stirred: float) -> None:
    """Above the shrunk solid, the melt carries heat from the plate straight to the far sheet.

    That path goes by the walls' node. Only through the sheet does its heat get back to the solid.
    """
    past_solid, temp_plate, temp_far = 0.0, layers.temp[BACK], layers.temp[END]
    if stirred > 0 and 0.5 < share < 1:
        bared = 2 * share - 1
        past_solid = bared * pcm.conductivity * stirred / pcm.depth_m
        if temp_far < pcm.temp_melt:  # a crust holds the melt's side at the melting point
            past_solid *= (temp_plate - pcm.temp_melt) / (temp_plate - temp_far)
        bared *= stirred / (1 + stirred)  # a still melt has a level front
        to_solid = 1 / (layers.conductance[END - 1] * (1 - bared)) + bared * pcm.along_sheet
        layers.conductance[END - 1] = 1 / to_solid
    layers.across[BACK] = layers.across[END] = pcm.to_walls + 2 * past_solid


@jit
def conduct(pcm: PcmStore, layers: Layers) -> None:
    """Set the links of the PCM's nodes, for where it has melted."""
    on_plate, on_far = _layers_of_melt(pcm, layers)
    temp_plate, temp_far = layers.temp[BACK], layers.temp[END if pcm.is_box else END - 1]
    if on_plate == 1:  # either wall may stir the one melt, whose core is halfway across a cavity
        core = (layers.temp[FIRST + NODES // 2 - 1] + layers.temp[FIRST + NODES // 2]) / 2
        upper = stirring(pcm, 1.0, 2 * (temp_plate - core))
        lower = stirring(pcm, 1.0 * pcm.is_box, 2 * (core - temp_far))
    else:  # each warm wall has its own, against the solid
        upper = stirring(pcm, on_plate, max(temp_plate - pcm.temp_melt, 0.0))
        lower = stirring(pcm, on_far * pcm.is_box, min(pcm.temp_melt - temp_far, 0.0))
    if pcm.is_still and upper == lower == 0:
        return
    pcm.is_still = upper == lower == 0
    at_solid = shrunk_solid(pcm, on_plate, upper)
    if at_solid > 0:  # it is shared out over the nodes in which the melt ends
        at_solid /= 1 - pcm.on_plate[NODES - 1]

    before, reached = 0.0, 1.0
    for n in range(NODES):
        stirred = max(upper * pcm.on_plate[n], lower * pcm.on_far[n])
        conductivity = pcm.conductivity * (1 + stirred) + pcm.fin_conductivity
        resistivity = 1 / conductivity
        before += pcm.near[n] * resistivity + at_solid * (reached - pcm.on_plate[n])
        layers.conductance[BACK + n] = 1 / before
        layers.across[FIRST + n] = pcm.beside * conductivity
        before, reached = pcm.far[n] * resistivity, pcm.on_plate[n]
    layers.conductance[END - 1] = 1 / before
    if pcm.to_walls:
        _bare_far_sheet(pcm, layers, on_plate, upper)


@jit
def _move_melting(layers: Layers, by_k: float) -> None:
    """Let the PCM melt and freeze so much warmer, with the same latent heat."""
    for curve in (layers.melting, layers.freezing):
        for k in range(curve.count):
            curve.temp[k] += by_k
            curve.enthalpy[k] += layers.capacity[FIRST] * by_k
    for i in range(FIRST, END):
        layers.latent[i] -= layers.melt_capacity * by_k


@jit
def _start(layers: Layers) -> None:
    """Melt each node as far as the curve has it at the node's temperature."""
    curve = layers.melting
    for i in range(FIRST, END):
        temp = layers.temp[i]
        if curve.temp[0] < temp < curve.temp[curve.count - 1]:
            layers.melt[i] = melt_at(layers, i, enthalpy_on(curve, temp), temp)
        else:
            layers.melt[i] = temp > curve.temp[0]


@jit
def step(array: ArrayWithPcm, weather: StepInput, out: PcmOutput) -> Balance:
    """Advance module and PCM together, by the enthalpy method."""
    layers = array.layers
    if not array.pcm.started:
        array.pcm.started = 1
        _move_melting(layers, array.pcm.temp_melt - array.pcm.temp_as_built)
        _start(layers)
    conduct(array.pcm, layers)
    balance = solve_array(array, weather, weather.step_s)
    out.melt_fraction = melt_fraction(layers)
    hottest = layers.temp[BACK]  # what touches a wall is as hot as the wall
    for i in range(FIRST, layers.count):
        hottest = max(hottest, layers.temp[i])
    out.temp_pcm_max = hottest
    return balance
