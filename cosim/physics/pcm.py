"""Phase-change material in a box or in tubes on the module's back."""

from cosim.physics.array import BareArray, StepInput, StepOutput, solve_array
from cosim.physics.jit import jit
from cosim.physics.module import BACK, Balance, Layers
from cosim.physics.records import Floats, Record, floats

NODES = 10
FIRST, END = BACK + 1, BACK + 1 + NODES  # its place in the module's chain


class PcmStore(Record):
    """The paths of heat through the PCM. Its capacity and state are in the module's chain."""

    depth_m: float = 0  # m, from the wall that heats it to its far side
    near: Floats = floats(NODES)  # m of plane PCM that resist as each node's near half does
    far: Floats = floats(NODES)  # m, the same for the far half
    conductivity: float = 0  # W/(m K)
    fin_conductivity: float = 0  # W/(m K) that fins add
    nusselt_factor: float = 0  # 1/(K^0.25 m^1.05); see `stirring`
    sin_tilt: float = 0  # 1
    mass_kg_m2: float = 0  # kg/m²


class ArrayWithPcm(BareArray):
    pcm: PcmStore = PcmStore()


@jit
def melt_fraction(layers: Layers) -> float:
    """The molten share of the PCM."""
    total = 0.0
    for i in range(FIRST, END):
        total += layers.melt[i]
    return total / NODES


@jit
def stirring(pcm: PcmStore, layers: Layers) -> float:
    """What convection adds to the melt's conductivity, as a multiple of it: Nu - 1.

    Nu is that of an upright cavity as deep as the melt (MacGregor and Emery, 1969). Heated from
    above, a tilted one stirs less, by the sine of its tilt (Arnold et al., 1976).
    """
    melt_m = melt_fraction(layers) * pcm.depth_m
    if melt_m <= 0:
        return 0.0
    far_side = max(layers.temp[END - 1], layers.melt_start + layers.melt_range / 2)
    upright = pcm.nusselt_factor * (abs(layers.temp[BACK] - far_side) * melt_m**4.2) ** 0.25
    return max(upright - 1, 0.0) * pcm.sin_tilt


@jit
def conduct(pcm: PcmStore, layers: Layers) -> None:
    """Set the links between the PCM's nodes, for how much of each has melted."""
    stirred, before = stirring(pcm, layers), 0.0
    for i in range(FIRST, END):
        conductivity = pcm.conductivity * (1 + stirred * layers.melt[i]) + pcm.fin_conductivity
        layers.conductance[i - 1] = 1 / (before + pcm.near[i - FIRST] / conductivity)
        before = pcm.far[i - FIRST] / conductivity
    layers.conductance[END - 1] = 1 / before


@jit
def step(array: ArrayWithPcm, weather: StepInput, out: StepOutput) -> Balance:
    """Advance module and PCM together, by the enthalpy method."""
    conduct(array.pcm, array.layers)
    balance = solve_array(array, weather, weather.step_s)
    out.melt_fraction = melt_fraction(array.layers)
    return balance
