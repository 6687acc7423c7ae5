"""Build the thermal nodes of a module with a container of phase-change material on its back."""

import math
from typing import NamedTuple

import numpy as np

from cosim.catalog import Container, Module, Pcm
from cosim.errors import InputError
from cosim.physics.constants import GRAVITY
from cosim.physics.enthalpy_curve import EnthalpyCurve
from cosim.physics.heat_balance import BACK, ModuleLayers
from cosim.physics.pcm import FAR_SHEET, FIRST_PCM, PCM_NODES, WALLS, PcmStore
from cosim.pv.laminate import laminate_layers
from cosim.pv.pcm_melting import MeltingCurve, melting_curve

ALUMINIUM_CONDUCTIVITY = 200.0  # W/(m K)
ALUMINIUM_DENSITY = 2700.0  # kg/m³
ALUMINIUM_HEAT_CAPACITY = 2.43e6  # J/(m³ K)


class Fins(NamedTuple):
    """Aluminium fins that cross the PCM from the plate to the far side."""

    pitch_m: float
    thickness_m: float


def pcm_layers(
    module: Module, material: Pcm, container: Container, tilt: float, fins: Fins | None = None
) -> tuple[ModuleLayers, PcmStore]:
    """Return the module's node chain with PCM nodes added, and their heat paths. `tilt` is in °."""
    radius_m = container.tube_bore_m / 2
    depth_m = radius_m / 2 if radius_m else container.thickness_m  # volume over heated surface
    heated_area = container.thickness_m / depth_m  # for each m² of module
    if heated_area > math.pi:
        raise InputError(
            f"pcm.thickness_m = {container.thickness_m}: tubes side by side hold at most "
            f"{math.pi * depth_m:.4f} m. Use less PCM, or the steel box."
        )
    fin_share = fins.thickness_m / fins.pitch_m if fins else 0.0
    if radius_m:
        halves = _ring_thicknesses(radius_m) / heated_area
    else:
        halves = np.full(2 * PCM_NODES, depth_m / 2 / PCM_NODES)
    mass = material.density_kg_m3 * container.thickness_m * (1 - fin_share)
    melting = melting_curve(material)
    store = PcmStore(
        depth_m=depth_m,
        temp_melt=melting.temp_at(0.5),
        temp_melt_of_curves=melting.temp_at(0.5),
        near_half_m=halves[::2],
        far_half_m=halves[1::2],
        conductivity=material.conductivity_w_mk,
        fin_conductivity=_fin_conductivity(fins, material, depth_m) if fins else 0,
        nusselt_factor=_nusselt_factor(material, melting.liquid_kj_kgk, container.height_m),
        sin_tilt=math.sin(math.radians(tilt)),
        mass_kg_m2=mass,
    )

    layers = laminate_layers(module)
    fin_capacity = fin_share * container.thickness_m * ALUMINIUM_HEAT_CAPACITY
    _set_heat_storage(layers, store, melting, material.hysteresis_k, fin_capacity)
    layers.capacity[BACK] += container.plate_heat_capacity_j_m2k
    bond_resistance = 1 / layers.conductance[BACK - 1] + container.contact_resistance_m2k_w
    layers.conductance[BACK - 1] = 1 / bond_resistance
    layers.back_absorptance, layers.bifaciality = container.solar_absorptance, 0
    layers.back.emittance = container.emittance
    if radius_m:  # Both the plate and the tubes are exposed to the air.
        layers.count, layers.back.area = FAR_SHEET, 1 + heated_area
        layers.capacity[BACK] += heated_area * container.wall_heat_capacity_j_m2k
    else:  # The box's far sheet is one more node, whose area includes that of the sides.
        layers.count, layers.back.node, store.is_box = FAR_SHEET + 1, FAR_SHEET, 1
        layers.back.area = 1 + container.thickness_m * module.perimeter_per_m
        layers.capacity[FAR_SHEET] = container.wall_heat_capacity_j_m2k
        if container.sheet_conductance_w_k:
            _add_walls(layers, store, module, container)
    return layers, store


def spreading_resistance(length_m: float, width_m: float, sheet_w_k: float) -> float:
    """Return the resistance from a uniformly heated rectangular sheet to its edges [m² K/W].

    It refers to the sheet's mean temperature, and is the first term of the series solution.
    `sheet_w_k` is the sheet's conductivity times its thickness [W/K].
    """
    short, long = sorted((length_m, width_m))
    ends = 192 / math.pi**5 * short / long * math.tanh(math.pi * long / (2 * short))
    return short**2 / (12 * sheet_w_k) * (1 - ends)


def _set_heat_storage(
    layers: ModuleLayers,
    store: PcmStore,
    melting: MeltingCurve,
    hysteresis_k: float,
    fin_capacity: float,
) -> None:
    """Set the PCM nodes' heat capacity and latent heat. `fin_capacity` is in J/(m² K)."""
    per_node = 1000 * store.mass_kg_m2 / PCM_NODES  # from kJ/kg to J/m²

    def curve(temp: np.ndarray) -> EnthalpyCurve:
        enthalpy = (
            per_node * melting.enthalpy_kj_kg(temp, melting.melt) + fin_capacity / PCM_NODES * temp
        )
        count = len(temp)
        record = EnthalpyCurve(count=count)
        record.temp[:count], record.enthalpy[:count] = temp, enthalpy
        record.capacity[: count - 1] = np.diff(enthalpy) / np.diff(temp)
        return record

    layers.capacity[FIRST_PCM:FAR_SHEET] = (
        per_node * melting.solid_kj_kgk + fin_capacity / PCM_NODES
    )
    layers.liquid_extra_capacity = per_node * (melting.liquid_kj_kgk - melting.solid_kj_kgk)
    layers.latent[FIRST_PCM:FAR_SHEET] = per_node * melting.latent_at_0c_kj_kg
    layers.melting = curve(melting.temp)
    if hysteresis_k:
        layers.freezing = curve(melting.temp - hysteresis_k)


def _add_walls(layers: ModuleLayers, store: PcmStore, module: Module, container: Container) -> None:
    """Add a box's sides and dividers, as one node that joins the plate, far sheet and PCM.

    Dividers run along the module. Heat reaches a wall only by spreading through the thin sheets,
    whose resistance is larger than the wall's own.
    """
    depth_m, sheet = container.thickness_m, container.sheet_conductance_w_k
    compartments = max(round(module.width_m / container.height_m), 1)
    width_m = module.width_m / compartments
    dividers_per_m = (compartments - 1) / module.width_m
    walls_per_m = module.perimeter_per_m + dividers_per_m
    to_middle = depth_m / 2 / (sheet * walls_per_m)
    spreading = spreading_resistance(module.length_m, width_m, sheet)
    layers.count = WALLS + 1
    store.wall_conductance = 1 / (spreading + to_middle)
    store.sheet_resistance = width_m**2 / (3 * sheet)
    layers.capacity[WALLS] = depth_m * walls_per_m * container.wall_heat_capacity_j_m2k
    # In a slab, a wall's influence decays over 1/π of the depth, unless the next wall is nearer.
    reach_m = min(depth_m / math.pi, width_m / 6)
    store.wall_shape_factor = depth_m * (walls_per_m + dividers_per_m) / PCM_NODES / reach_m


def _fin_conductivity(fins: Fins, material: Pcm, depth_m: float) -> float:
    """The conductivity that fins add [W/(m K)]: along the fins, then sideways into the PCM."""
    sideways = fins.pitch_m**2 / (4 * material.conductivity_w_mk * depth_m**2)
    return 1 / (fins.pitch_m / (fins.thickness_m * ALUMINIUM_CONDUCTIVITY) + sideways)


def _ring_thicknesses(radius_m: float) -> np.ndarray:
    """Slab thicknesses [m] with the resistances of a tube's equal-volume rings, wall first."""
    radii = np.sqrt(np.linspace(1, 0, 2 * PCM_NODES + 1)).clip(min=0.1)  # no heat crosses the axis
    return radius_m * np.log(radii[:-1] / radii[1:])


def _nusselt_factor(material: Pcm, specific_heat_kj_kgk: float, height_m: float) -> float:
    """The constant part of Nu = 0.42 Ra^0.25 Pr^0.012 (H/L)^-0.3 (MacGregor and Emery, 1969)."""
    viscosity = material.viscosity_pa_s / material.density_liquid_kg_m3
    heat_capacity = 1000 * specific_heat_kj_kgk * material.density_liquid_kg_m3
    diffusivity = material.conductivity_w_mk / heat_capacity
    rayleigh_per_k_m3 = GRAVITY * material.expansion_per_k / (viscosity * diffusivity)
    return 0.42 * rayleigh_per_k_m3**0.25 * (viscosity / diffusivity) ** 0.012 * height_m**-0.3
