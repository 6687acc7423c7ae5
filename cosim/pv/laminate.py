"""Build the thermal nodes of a bare module from its laminate."""

from types import MappingProxyType
from typing import NamedTuple

from cosim.catalog import Module
from cosim.physics.heat_balance import BACK, FRONT, ModuleLayers
from cosim.physics.module_faces import ModuleFace


class CoverSheet(NamedTuple):
    """A sheet on one side of the cells, with the encapsulant that bonds it."""

    resistance: float  # m² K/W
    capacity: float  # J/(m² K)
    emittance: float
    solar_absorptance: float  # as a back cover


# Handbook values: 0.45 mm of EVA under 3.2 mm of glass, or under 0.35 mm of white polymer.
GLASS = CoverSheet(0.0032 / 1.0 + 0.00045 / 0.35, 0.0032 * 2500 * 800 + 900, 0.84, 0.7)
POLYMER = CoverSheet(0.00035 / 0.2 + 0.00045 / 0.35, 0.00035 * 1200 * 1250 + 900, 0.89, 0.3)
CELL_CAPACITY = 350.0  # J/(m² K), 0.2 mm of silicon
# Frame, rails and junction box. Fitted across measured sites: see benchmarks/sites.py.
FRAME_CAPACITY = 6000.0  # J/(m² K)
LAMINATES = MappingProxyType(
    {
        "glass-polymer": (GLASS, POLYMER),
        "glass-glass": (GLASS, GLASS),
        "polymer": (POLYMER, POLYMER),
    }
)
"""The front and rear cover for each value of `module.laminate`."""


def laminate_layers(module: Module) -> ModuleLayers:
    """Return a bare module's three nodes: the front surface, the cells and the rear surface."""
    front, back = LAMINATES[module.laminate]
    layers = ModuleLayers(
        count=3, back_absorptance=back.solar_absorptance, bifaciality=module.bifaciality
    )
    layers.front = ModuleFace(node=FRONT, area=1, emittance=front.emittance)
    layers.back = ModuleFace(node=BACK, area=1, emittance=back.emittance)
    cell_capacity = (front.capacity + back.capacity) / 2 + CELL_CAPACITY
    if front is GLASS:  # A flexible module has no frame and no rails.
        cell_capacity += FRAME_CAPACITY
    layers.capacity[:3] = front.capacity / 2, cell_capacity, back.capacity / 2
    layers.conductance[:2] = 1 / front.resistance, 1 / back.resistance
    return layers
