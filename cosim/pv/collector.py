"""A collector's records, from its certificate.

The relations of Hottel and Whillier turn the certificate into conductances of the module's chain,
at one point of its test. `cosim.physics.certificate` makes up the difference at all others.
"""

from cosim.catalog import Collector, Module
from cosim.errors import InputError
from cosim.physics.certificate import FLUID, SKIN, Certificate, coefficients, in_series, rack_loss
from cosim.physics.module import BACK, CELL, CELL_ABSORPTANCE, FRONT, Layers
from cosim.pv.laminate import lay_up

TEST_WIND = 3.0  # m/s, ISO 9806's
TEST_AIR, TEST_RISE = 20.0, 20.0  # °C, and K above it: the point at which the chain is sized
EMITTANCE_OVER_ABSORPTANCE = 0.85  # in the net irradiance of the form with b_u
COVER_TRANSMITTANCE = 0.917  # Fresnel's, through both faces of glass with an index of 1.526
INSULATED_BACK = 1.0  # W/(m² K); assumed, as 40 mm of mineral wool
FIN_EFFICIENCY = 0.9  # assumed, of a back that is bare or finned


def certificate_of(collector: Collector) -> Certificate:
    """Any edition's coefficients, in the form of ISO 9806:2017."""
    c = collector
    a4, a6, a7, wind = c.a4, c.a6, c.a7, c.reference_wind_m_s
    if c.b_u is not None:  # eta0 (1 - b_u u) multiplies sunlight and net long-wave alike
        a4 = c.eta0 * EMITTANCE_OVER_ABSORPTANCE
        a6, a7, wind = c.eta0 * c.b_u, a4 * c.b_u, 0.0
    return Certificate(
        eta0=c.eta0,
        a1=c.a1,
        a2=c.a2,
        a3=c.a3 or 0,
        a4=a4 or 0,
        a6=a6 or 0,
        a7=a7 or 0,
        a8=c.a8,
        reference_wind=TEST_WIND if wind is None else wind,
        covers_wind=c.is_glazed or c.a3 is not None,
        covers_sky=c.is_glazed or a4 is not None,
    )


def light_on_cells(collector: Collector) -> float:
    """The light on its cells, as a share of that on a bare module's."""
    return collector.has_cells * (COVER_TRANSMITTANCE if collector.is_glazed else 1.0)


def collector_layers(module: Module, collector: Collector) -> tuple[Layers, Certificate]:
    """The module's chain with nodes for the fluid and the rear skin, and its certificate.

    The front is the module's own, behind a resistance if it would lose more than the certificate
    allows. The back loses the rest: through insulation, or from fins.
    """
    certificate, layers = certificate_of(collector), lay_up(module)
    wind = TEST_WIND if certificate.covers_wind else certificate.reference_wind
    eta0, _, loss = coefficients(certificate, wind, TEST_RISE)
    to_heat = CELL_ABSORPTANCE - module.efficiency * light_on_cells(collector)
    if max(eta0, collector.eta0) >= to_heat:
        raise InputError(
            f"pvt.eta0 = {collector.eta0}: this module turns only {to_heat:.2f} of the light "
            "into heat. Give the value for a module at its maximum power point."
        )
    if eta0 == 0:
        raise InputError(f"pvt.a6 = {collector.a6} leaves nothing of eta0 in a wind of {wind} m/s.")
    factor, at_test = eta0 / to_heat, (TEST_AIR + TEST_RISE, TEST_AIR, wind)

    outside = sum(rack_loss(certificate, layers.front, *at_test))
    most = (loss - min(INSULATED_BACK, loss / 4)) / factor
    front_loss = min(in_series(layers.conductance[FRONT], outside), most)
    layers.conductance[FRONT] = 1 / (1 / front_loss - 1 / outside)
    layers.conductance[CELL] = layers.conductance[BACK] = 2 * front_loss * factor / (1 - factor)

    back_loss = loss - factor * front_loss
    to_air, radiated = rack_loss(certificate, layers.back, *at_test)
    outside = max(to_air + radiated, back_loss / FIN_EFFICIENCY)
    layers.back.node, layers.back.area = SKIN, (outside - radiated) / to_air
    layers.conductance[FLUID] = certificate.to_skin = 1 / (1 / back_loss - 1 / outside)

    layers.count, layers.back_absorptance, layers.bifaciality = SKIN + 1, 0, 0
    _share_capacity(layers, collector.heat_capacity_j_m2k)
    return layers, certificate


def _share_capacity(layers: Layers, capacity: float) -> None:
    """Give the fluid what the laminate leaves of `capacity` [J/(m² K)], and at least half."""
    layers.capacity[SKIN] = capacity / 100
    layers.capacity[:] *= min(capacity / 2 / layers.capacity.sum(), 1)
    layers.capacity[FLUID] = capacity - layers.capacity.sum()
