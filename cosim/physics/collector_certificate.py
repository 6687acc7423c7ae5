"""Make a collector's thermal nodes reproduce its ISO 9806 certificate.

The node chain has a module's two faces, so it exchanges heat with the wind, the sky and the roof as
a module does. Whatever the chain would yield on a test rack in excess of the certificate is taken
from the fluid and given to the outdoor air. The model therefore matches the certificate on that
rack, and the faces supply the effects that the certificate doesn't cover.
"""

from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.physics.heat_balance import BACK, CELL, FRONT, ModuleLayers
from cosim.physics.jit import jit
from cosim.physics.module_faces import ModuleFace, convection_coefficient, wind_convection
from cosim.physics.records import Record

FLUID, CASING = BACK + 1, BACK + 2  # node indices; the casing is the collector's rear face
MIN_LOSS_COEFFICIENT = 0.1  # W/(m² K), so that no conductance is 0


class CollectorCertificate(Record):
    """A collector's ISO 9806:2017 coefficients, with the wind counted from `reference_wind`."""

    eta0: float = 0  # 1, the peak efficiency
    a1: float = 0  # W/(m² K), the heat loss coefficient
    a2: float = 0  # W/(m² K²), its dependence on temperature
    a3: float = 0  # J/(m³ K), its dependence on wind speed
    a4: float = 0  # 1, the gain from net long-wave irradiance
    a6: float = 0  # s/m, the dependence of eta0 on wind speed
    a7: float = 0  # s/m, the dependence of a4 on wind speed
    a8: float = 0  # W/(m² K⁴), the radiative loss
    reference_wind: float = 0  # m/s
    covers_wind: int = 0  # 1 if it is valid in any wind; 0 if only at `reference_wind`
    covers_sky: int = 0  # 1 if it is valid under any sky; 0 if only under one at air temperature
    casing_conductance: float = 0  # W/(m² K), from the fluid to the casing
    rack_face: ModuleFace = ModuleFace()  # work space: a face as it would be on the test rack


@jit
def effective_coefficients(
    certificate: CollectorCertificate, wind_speed: float, rise_k: float
) -> tuple[float, float, float]:
    """Evaluate the certificate at one operating point.

    `wind_speed` is at the collector [m/s], and `rise_k` is the mean fluid temperature above the
    air's [K]. Returns the efficiencies for solar and for net long-wave irradiance, and the heat
    loss coefficient [W/(m² K)].
    """
    c = certificate
    extra_wind = wind_speed - c.reference_wind
    loss = c.a1 + c.a3 * extra_wind + c.a2 * rise_k + c.a8 * rise_k**3
    return (
        max(c.eta0 - c.a6 * extra_wind, 0.0),
        max(c.a4 - c.a7 * extra_wind, 0.0),
        max(loss, MIN_LOSS_COEFFICIENT),
    )


@jit
def rack_loss_coefficients(
    certificate: CollectorCertificate,
    face: ModuleFace,
    temp: float,
    temp_air: float,
    wind_speed: float,
) -> tuple[float, float]:
    """Return a face's convective and radiative coefficients on a test rack [W/(m² K)].

    The convective one is per m² of the face's own area. Temperatures are in °C, the wind in m/s.
    """
    boundary = certificate.rack_face.boundary
    boundary.temp_air = temp_air
    boundary.forced_convection, boundary.has_free_convection = wind_convection(wind_speed), 1.0
    face_k, air_k = temp + KELVIN, temp_air + KELVIN
    radiative = face.emittance * STEFAN_BOLTZMANN * (face_k**2 + air_k**2) * (face_k + air_k)
    return convection_coefficient(certificate.rack_face, temp)[0], radiative


@jit
def in_series(first: float, second: float) -> float:
    """Return the conductance of two conductances in series, in their unit."""
    return first * second / (first + second)


@jit
def excess_over_certificate(
    certificate: CollectorCertificate,
    layers: ModuleLayers,
    irradiance: float,
    cell_heat: float,
    wind_speed: float,
) -> tuple[float, float]:
    """Find by how much the node chain's steady yield on the rack exceeds the certificate's.

    `irradiance` is after the incidence angle modifiers, and `cell_heat` is the part that the cells
    turn into heat [W/m²]. The wind is at the collector [m/s]. Returns an offset [W/m²] and a slope
    [W/(m² K)]: the excess is the offset plus the slope times the fluid's rise above the air.

    The chain's yield follows Hottel and Whillier, at the temperatures of the previous step. This
    also updates the conductance from the fluid to the casing.
    """
    front, back, temp_air = layers.front, layers.back, layers.front.boundary.temp_air
    wind = wind_speed if certificate.covers_wind else certificate.reference_wind
    longwave_at_air = front.boundary.open_view * STEFAN_BOLTZMANN * (temp_air + KELVIN) ** 4
    net_longwave = front.boundary.longwave - longwave_at_air if certificate.covers_sky else 0.0
    solar_efficiency, longwave_efficiency, loss = effective_coefficients(
        certificate, wind, layers.temp[FLUID] - temp_air
    )

    convective, radiative = rack_loss_coefficients(
        certificate, front, layers.temp[FRONT], temp_air, wind
    )
    outside = front.area * convective + radiative
    front_loss = in_series(layers.conductance[FRONT], outside)
    cell_to_fluid = in_series(layers.conductance[CELL], layers.conductance[BACK])
    efficiency_factor = cell_to_fluid / (cell_to_fluid + front_loss)  # F′
    gain = efficiency_factor * (cell_heat + front.emittance * net_longwave * front_loss / outside)

    convective, radiative = rack_loss_coefficients(
        certificate, back, layers.temp[CASING], temp_air, wind
    )
    outside = back.area * convective + radiative
    # The rear loss is capped at what the certificate leaves after the front loss. Without the cap,
    # sheltering the rear would make the collector gain heat.
    remaining_loss = loss - efficiency_factor * front_loss
    back_loss = min(
        in_series(certificate.casing_conductance, outside),
        max(remaining_loss, MIN_LOSS_COEFFICIENT),
    )
    layers.conductance[FLUID] = 1 / (1 / back_loss - 1 / outside)
    offset = gain - solar_efficiency * irradiance - longwave_efficiency * net_longwave
    return offset, remaining_loss - back_loss
