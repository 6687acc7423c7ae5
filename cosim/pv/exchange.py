"""What the array and its roof do to each other in one step: long-wave heat, shade and air."""

import math

import numpy as np

from cosim.constants import AIR_CONDUCTIVITY, AIR_HEAT_CAPACITY, GRAVITY, KELVIN, STEFAN_BOLTZMANN
from cosim.jit import Record, fill, floats, jit
from cosim.pv.layers import wind_convection
from cosim.pv.layout import Layout, sky_view
from cosim.roof import RoofPlane
from cosim.scenario.array import Array

WIND_AT_MODULES = (2 / 10) ** 0.2  # from a 10 m mast to 2 m, by the power law of Fuentes (1987)
GAP_LENGTH_M = 3.0  # assumed run of the air under close-mounted modules
ROOF_ADMITTANCE = 3.0  # W/(m² K); between a metal deck (0) and a concrete slab (7)

VIEW = np.dtype(floats("sky roof ground from_roof"))
FIELD = np.dtype(
    [
        ("front", VIEW),
        ("back", VIEW),
        *floats("cover"),  # the share of the roof's temperature that the field makes
        *floats("wind_factor roof_absorptance roof_emittance roof_sky_view"),
        *floats("gap_m stack_m"),  # 0 on racks
        ("roof_as_air", "i8"),
        # Passed from `expose` to `roof_heat_flux`, in °C, W/m² and W/(m² K).
        *floats("temp_roof open_longwave gap_convection"),
        *floats("flux"),  # the state: what the roof between the rows gained [W/m²]
    ]
)


def place(field: Record, array: Array, layout: Layout, roof: RoofPlane, area_m2: float) -> None:
    """Describe a field of modules with this total area on its roof."""
    faces = zip(
        (field.front, field.back), (layout.front, layout.back), layout.roof_view, strict=True
    )
    for record, view, from_roof in faces:
        fill(record, sky=view.sky, roof=view.roof, ground=view.ground, from_roof=from_roof)
    fill(
        field,
        cover=area_m2 / layout.ground_cover_ratio / roof.area_m2 if roof.responds else 0,
        wind_factor=WIND_AT_MODULES * array.wind_exposure,
        roof_absorptance=1 - roof.solar_reflectance,
        roof_emittance=roof.emittance,
        # EnergyPlus takes the low sky as air.
        roof_sky_view=sky_view(roof.tilt) ** 1.5 if roof.sees_sky else 0,
    )
    if array.mounting == "close":
        rise_m = GAP_LENGTH_M * math.sin(math.radians(roof.tilt))
        fill(field, gap_m=array.gap_m, stack_m=max(rise_m, array.gap_m) / 2)


@jit
def _black_body(temp: float) -> float:
    return STEFAN_BOLTZMANN * (temp + KELVIN) ** 4


@jit
def _open_convection(wind_speed: float) -> float:
    """A dry roof's coefficient [W/(m² K)], after Watmuff et al. (1977)."""
    return 2.8 + 3 * WIND_AT_MODULES * wind_speed


@jit
def _radiosity(layers: Record, face: Record, arriving: float) -> float:
    """Long-wave radiation that leaves a face [W/m²]."""
    if face.emittance == 0:  # insulated, so its skin is at the air's temperature
        return _black_body(face.meets.temp_air)
    return face.emittance * _black_body(layers.temp[face.node]) + (1 - face.emittance) * arriving


@jit
def _longwave_gain(field: Record, layers: Record) -> float:
    """What the rows add to the long-wave radiation that reaches the roof [W/m²]."""
    front = _radiosity(
        layers, layers.front, layers.front.meets.longwave / layers.front.meets.open_share
    )
    back = _radiosity(
        layers, layers.back, layers.back.meets.longwave / layers.back.meets.open_share
    )
    gain = field.front.from_roof * (front - field.open_longwave)
    return gain + field.back.from_roof * (back - field.open_longwave)


@jit
def _open_air(
    meets: Record, view: Record, temp_air: float, forced: float, sky: float, roof: float
) -> None:
    meets.temp_air, meets.forced, meets.free = temp_air, forced, 1.0
    meets.longwave = view.sky * sky + view.roof * roof + view.ground * _black_body(temp_air)
    meets.open_share = view.sky + view.roof + view.ground


@jit
def _vent_gap(field: Record, layers: Record, temp_air: float, wind_speed: float) -> None:
    """Put the back face in the air of a gap, which wind and buoyancy renew."""
    meets = layers.back.meets
    walls = (layers.temp[layers.back.node] + field.temp_roof) / 2
    lift = 2 * GRAVITY * field.stack_m * abs(meets.temp_air - temp_air) / (temp_air + KELVIN)
    speed = math.sqrt((0.25 * wind_speed) ** 2 + 0.65**2 * lift)  # ASHRAE's opening factors
    field.gap_convection = 2 * AIR_CONDUCTIVITY / field.gap_m + 4 * speed  # as in ISO 15099
    flow = AIR_HEAT_CAPACITY * speed * field.gap_m / GAP_LENGTH_M
    units = 2 * field.gap_convection / max(flow, 1e-9)
    meets.temp_air = walls + (temp_air - walls) * -math.expm1(-units) / units
    meets.forced, meets.free = field.gap_convection, 0.0


@jit
def expose(field: Record, layers: Record, weather: Record, temp_roof: float) -> None:
    """Set what both faces meet, from the weather and the roof's mean temperature [°C]."""
    temp_air = temp_roof if field.roof_as_air else weather.temp_air
    wind_speed = field.wind_factor * weather.wind_speed

    # The engine has one temperature for the whole roof; under the field it differs from that.
    cooled_by = field.gap_convection if field.gap_m > 0 else _open_convection(weather.wind_speed)
    radiative = 4 * field.roof_emittance * STEFAN_BOLTZMANN * (temp_roof + KELVIN) ** 3
    offset = (1 - field.cover) * field.flux / (cooled_by + radiative + ROOF_ADMITTANCE)
    field.temp_roof = temp_roof + offset

    sky_share = field.roof_sky_view
    field.open_longwave = sky_share * weather.infrared + (1 - sky_share) * _black_body(temp_air)
    arriving = field.open_longwave
    if layers.back.meets.open_share > 0:  # not in the first step
        arriving += _longwave_gain(field, layers)
    emitted = field.roof_emittance * _black_body(field.temp_roof)
    roof = emitted + (1 - field.roof_emittance) * arriving

    forced, gap_air = wind_convection(wind_speed), layers.back.meets.temp_air
    _open_air(layers.front.meets, field.front, temp_air, forced, weather.infrared, roof)
    _open_air(layers.back.meets, field.back, temp_air, forced, weather.infrared, roof)
    if field.gap_m > 0:
        layers.back.meets.temp_air = gap_air
        _vent_gap(field, layers, temp_air, wind_speed)


@jit
def roof_heat_flux(
    field: Record, layers: Record, weather: Record, temp_roof: float, roof_convection: float
) -> float:
    """What the array adds to the heat that the whole roof absorbs [W/m²].

    `roof_convection` is what the engine's roof gained from the open air [W/m²], or NaN.
    """
    if field.roof_as_air:
        return 0.0
    flux = field.roof_emittance * _longwave_gain(field, layers)
    flux -= field.roof_absorptance * weather.roof_shade
    if field.gap_m > 0 and not math.isnan(roof_convection):
        if field.roof_sky_view == 0:  # the engine's figure includes radiation, which stays
            radiation = _black_body(weather.temp_air) - _black_body(temp_roof)
            roof_convection -= field.roof_emittance * radiation
        # Take back the wind that the engine applied, but not its rain, which is far stronger.
        most = 3 * _open_convection(weather.wind_speed) * abs(temp_roof - weather.temp_air)
        flux -= min(max(roof_convection, -most), most)
        flux += field.gap_convection * (layers.back.meets.temp_air - temp_roof)
    field.flux = flux
    return field.cover * flux
