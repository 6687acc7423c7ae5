"""Build a PVT or solar thermal collector's records from its ISO 9806 certificate.

The relations of Hottel and Whillier turn the certificate into conductances of the module's node
chain, at one operating point of the test. At all other points the difference is corrected by
`cosim.physics.collector_certificate`.
"""

from cosim.catalog import Collector, Module
from cosim.errors import InputError
from cosim.physics.collector_certificate import (
    CASING,
    FLUID,
    CollectorCertificate,
    effective_coefficients,
    in_series,
    rack_loss_coefficients,
)
from cosim.physics.heat_balance import BACK, CELL, CELL_ABSORPTANCE, FRONT, ModuleLayers
from cosim.pv.laminate import laminate_layers

TEST_WIND = 3.0  # m/s, the nominal wind speed of ISO 9806
TEST_AIR, TEST_RISE = 20.0, 20.0  # air [°C] and fluid above it [K] at which the chain is sized
EMITTANCE_OVER_ABSORPTANCE = 0.85  # in the net irradiance of certificates that use b_u
COVER_TRANSMITTANCE = 0.917  # by Fresnel, for both faces of glass with an index of 1.526
INSULATED_BACK = 1.0  # W/(m² K); assumed, as 40 mm of mineral wool
FIN_EFFICIENCY = 0.9  # assumed, of a back that is bare or finned


def convert_certificate(collector: Collector) -> CollectorCertificate:
    """Convert the coefficients of any edition of ISO 9806 to the form of its 2017 edition."""
    c = collector
    a4, a6, a7, wind = c.a4, c.a6, c.a7, c.reference_wind_m_s
    if c.b_u is not None:  # eta0 (1 - b_u u) multiplies solar and net long-wave irradiance alike
        a4 = c.eta0 * EMITTANCE_OVER_ABSORPTANCE
        a6, a7, wind = c.eta0 * c.b_u, a4 * c.b_u, 0.0
    return CollectorCertificate(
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


def relative_cell_irradiance(collector: Collector) -> float:
    """Return the irradiance on a collector's cells relative to a bare module's; 0 with no cells."""
    if not collector.has_cells:
        return 0.0
    return COVER_TRANSMITTANCE if collector.is_glazed else 1.0


def collector_layers(
    module: Module, collector: Collector
) -> tuple[ModuleLayers, CollectorCertificate]:
    """Return the module's node chain with fluid and casing nodes added, and the certificate.

    The front is that of the module, with an added resistance if it would lose more heat than the
    certificate allows. The rear accounts for the remaining loss, through insulation or from fins.
    """
    certificate, layers = convert_certificate(collector), laminate_layers(module)
    wind = TEST_WIND if certificate.covers_wind else certificate.reference_wind
    eta0, _, loss = effective_coefficients(certificate, wind, TEST_RISE)
    heat_fraction = CELL_ABSORPTANCE - module.efficiency * relative_cell_irradiance(collector)
    if max(eta0, collector.eta0) >= heat_fraction:
        raise InputError(
            f"pvt.eta0 = {collector.eta0}: this module turns only {heat_fraction:.2f} of the "
            "irradiance into heat. Give the value for a module at its maximum power point."
        )
    if eta0 == 0:
        raise InputError(f"pvt.a6 = {collector.a6} leaves nothing of eta0 in a wind of {wind} m/s.")
    efficiency_factor = eta0 / heat_fraction  # F′
    test_point = TEST_AIR + TEST_RISE, TEST_AIR, wind

    outside = sum(rack_loss_coefficients(certificate, layers.front, *test_point))
    max_front_loss = (loss - min(INSULATED_BACK, loss / 4)) / efficiency_factor
    front_loss = min(in_series(layers.conductance[FRONT], outside), max_front_loss)
    layers.conductance[FRONT] = 1 / (1 / front_loss - 1 / outside)
    layers.conductance[CELL] = layers.conductance[BACK] = (
        2 * front_loss * efficiency_factor / (1 - efficiency_factor)
    )

    back_loss = loss - efficiency_factor * front_loss
    convective, radiative = rack_loss_coefficients(certificate, layers.back, *test_point)
    outside = max(convective + radiative, back_loss / FIN_EFFICIENCY)
    layers.back.node, layers.back.area = CASING, (outside - radiative) / convective
    layers.conductance[FLUID] = certificate.casing_conductance = 1 / (1 / back_loss - 1 / outside)

    layers.count, layers.back_absorptance, layers.bifaciality = CASING + 1, 0, 0
    _distribute_capacity(layers, collector.heat_capacity_j_m2k)
    return layers, certificate


def _distribute_capacity(layers: ModuleLayers, capacity: float) -> None:
    """Divide `capacity` [J/(m² K)] among the nodes. The fluid gets the rest, and at least half."""
    layers.capacity[CASING] = capacity / 100
    layers.capacity[:] *= min(capacity / 2 / layers.capacity.sum(), 1)
    layers.capacity[FLUID] = capacity - layers.capacity.sum()
