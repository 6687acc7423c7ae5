"""The layers of a collector, from its certificate.

The certificate's coefficients become conductances of the module's chain, by the relations of
Hottel and Whillier. In a steady state the chain then gives the certificate's curve.
"""

from cosim.catalog import Collector, Module
from cosim.errors import InputError
from cosim.physics.module import BACK, CELL, CELL_ABSORPTANCE, Layers
from cosim.physics.pvt import FLUID, PvtLoop
from cosim.pv.laminate import lay_up

OPEN_FRONT_LOSS = 20.0  # W/(m² K): the most that the cells can lose; the rest is from fins behind


def collector_layers(module: Module, collector: Collector) -> tuple[Layers, PvtLoop]:
    """The module's chain with a node for the fluid, and a loop that has the collector's losses."""
    to_heat = CELL_ABSORPTANCE - module.efficiency * collector.has_cells
    if collector.eta0 >= to_heat:
        raise InputError(
            f"pvt.eta0 = {collector.eta0}: this module turns only {to_heat:.2f} of the light "
            "into heat. Give the value for a module at its maximum power point."
        )
    efficiency_factor = collector.eta0 / to_heat
    cell_loss = min(collector.a1 / efficiency_factor, OPEN_FRONT_LOSS)
    to_fluid = (1 - efficiency_factor) / (efficiency_factor * cell_loss)
    layers = lay_up(module)
    layers.conductance[CELL] = layers.conductance[BACK] = 2 / to_fluid
    layers.capacity[FLUID] = max(collector.heat_capacity_j_m2k - layers.capacity.sum(), 1000)
    layers.count, layers.back_absorptance, layers.bifaciality = FLUID + 1, 0, 0
    for face in (layers.front, layers.back):  # the certificate's losses take their place
        face.area = face.emittance = 0
    fluid_loss = collector.a1 - efficiency_factor * cell_loss
    return layers, PvtLoop(cell_loss=cell_loss, fluid_loss=fluid_loss, a2=collector.a2)
