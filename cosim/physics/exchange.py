"""What the array and its roof do to each other in one step: long-wave heat, shade and air."""

import math

from cosim.physics.constants import KELVIN, MAST_M, MODULES_M, STEFAN_BOLTZMANN, WIND_SHEAR
from cosim.physics.faces import Exposure, Face, wind_convection
from cosim.physics.gap import Gap, vent
from cosim.physics.jit import jit
from cosim.physics.module import Layers
from cosim.physics.records import Record

WIND_AT_MODULES = (MODULES_M / MAST_M) ** WIND_SHEAR
ROOF_ADMITTANCE = 3.0  # W/(m² K); between a metal deck (0) and a concrete slab (7)


class View(Record):
    """One face's view factors. Other modules take what the first three leave."""

    sky: float = 0  # 1
    roof: float = 0  # 1
    ground: float = 0  # 1, the land around the building, and walls
    from_roof: float = 0  # 1, the share of the roof's view that this face takes


class Field(Record):
    """The rows, and the part of the roof that they stand on."""

    front: View = View()
    back: View = View()
    cover: float = 0  # 1, the field's share of the roof; 0 if the building can't feel it
    wind_factor: float = 0  # 1, the wind at the modules over that at the mast
    roof_absorptance: float = 0  # 1
    roof_emittance: float = 0  # 1
    roof_sky_view: float = 0  # 1, with no rows; 0 if the engine gives the roof no sky
    gap: Gap = Gap()
    roof_as_air: int = 0  # 1 for the published flaw
    flux: float = 0  # W/m² that the roof under the field gained in the last step; state
    # From `expose` to `roof_heat_flux`.
    temp_roof: float = 0  # °C, under the field
    open_longwave: float = 0  # W/m² that would reach the roof with no rows


def sky_view(tilt: float) -> float:
    """The share of its view that an open plane of this tilt [°] has of the sky."""
    return (1 + math.cos(math.radians(tilt))) / 2


def field_over(front: View, back: View, roof_tilt: float = 0, gap: Gap | None = None) -> Field:
    """Modules over an open roof of this tilt [°]. Racks have no gap."""
    return Field(
        front=front,
        back=back,
        roof_sky_view=sky_view(roof_tilt) ** 1.5,  # EnergyPlus takes the low sky as air
        gap=Gap() if gap is None else gap,
    )


@jit
def expose(
    field: Field,
    layers: Layers,
    temp_air: float,
    wind_speed: float,
    infrared: float,
    temp_roof: float,
) -> None:
    """Set what both faces meet.

    From the air's and the whole roof's temperatures [°C], the wind at 10 m [m/s] and the sky's
    long-wave irradiance [W/m²].
    """
    temp_air = temp_roof if field.roof_as_air else temp_air
    field.temp_roof = roof_under_field(field, temp_roof, wind_speed)
    sky_share = field.roof_sky_view
    field.open_longwave = sky_share * infrared + (1 - sky_share) * _black_body(temp_air)
    roof = _roof_radiosity(field, layers)

    wind_speed *= field.wind_factor
    forced = wind_convection(wind_speed)
    _open_air(layers.front.meets, field.front, temp_air, forced, infrared, roof)
    _open_air(layers.back.meets, field.back, temp_air, forced, infrared, roof)
    if field.gap.depth_m > 0:
        _vent_gap(field, layers, temp_air, wind_speed)


@jit
def roof_heat_flux(
    field: Field, layers: Layers, shade: float, temp_roof: float, open_convection: float
) -> float:
    """What the array adds to the heat that the whole roof absorbs [W/m²].

    `shade` is the sunlight kept from the roof between the rows [W/m²]. In a gap, the air there
    takes the place of `open_convection`, which the engine gave the roof [W/m²], unless that is NaN.
    """
    if field.roof_as_air:
        return 0.0
    flux = field.roof_emittance * _from_rows(field, layers)
    flux -= field.roof_absorptance * shade
    if field.gap.depth_m > 0 and not math.isnan(open_convection):
        flux += gap_gain(field, layers, temp_roof, open_convection)
    field.flux = flux
    return field.cover * flux


@jit
def gap_gain(field: Field, layers: Layers, temp_roof: float, open_convection: float) -> float:
    """What a roof gains from a gap's air, in place of `open_convection` [W/m²]."""
    gap = field.gap
    temp_gap = gap.fresh * gap.temp_inlet + (1 - gap.fresh) * _gap_walls(field, layers)
    return gap.convection * (temp_gap - temp_roof) - open_convection


@jit
def longwave_gain(field: Field, layers: Layers, face: Face) -> float:
    """What a face sends to the roof [W/m²], beyond the sky and surroundings that it hides."""
    return _radiosity(layers, face) - field.open_longwave


@jit
def roof_under_field(field: Field, temp_roof: float, wind_speed: float) -> float:
    """The roof's temperature beneath the rows [°C], from the engine's one mean for all of it.

    The mean holds the array's flux spread over the whole roof. The rest of that flux falls under
    the rows alone, and warms the roof there until air, radiation and the deck carry it off.
    """
    by_air = field.gap.convection if field.gap.depth_m > 0 else _dry_convection(wind_speed)
    radiative = 4 * field.roof_emittance * STEFAN_BOLTZMANN * (temp_roof + KELVIN) ** 3
    return temp_roof + (1 - field.cover) * field.flux / (by_air + radiative + ROOF_ADMITTANCE)


@jit
def wind_on_roof(
    field: Field, roof_convection: float, temp_roof: float, temp_air: float, wind_speed: float
) -> float:
    """The part of the engine's convective gain [W/m²] that close-mounted modules keep off.

    That isn't its rain, which is far stronger than any wind, nor radiation that it counts in.
    """
    if field.gap.depth_m == 0 or math.isnan(roof_convection):
        return math.nan
    if field.roof_sky_view == 0:
        roof_convection -= field.roof_emittance * (_black_body(temp_air) - _black_body(temp_roof))
    most = 3 * _dry_convection(wind_speed) * abs(temp_roof - temp_air)
    return min(max(roof_convection, -most), most)


@jit
def _black_body(temp: float) -> float:
    return STEFAN_BOLTZMANN * (temp + KELVIN) ** 4


@jit
def _dry_convection(wind_speed: float) -> float:
    """An open, dry roof's coefficient [W/(m² K)], after Watmuff et al. (1977)."""
    return 2.8 + 3 * WIND_AT_MODULES * wind_speed


@jit
def _radiosity(layers: Layers, face: Face) -> float:
    """Long-wave radiation that a face emits and reflects [W/m²]."""
    arriving = face.meets.longwave / face.meets.open_share
    return face.emittance * _black_body(layers.temp[face.node]) + (1 - face.emittance) * arriving


@jit
def _roof_radiosity(field: Field, layers: Layers) -> float:
    """The same for the roof under the field."""
    arriving = field.open_longwave
    if layers.back.meets.open_share > 0:  # not in the first step
        arriving += _from_rows(field, layers)
    emitted = field.roof_emittance * _black_body(field.temp_roof)
    return emitted + (1 - field.roof_emittance) * arriving


@jit
def _from_rows(field: Field, layers: Layers) -> float:
    """What the rows add to the long-wave radiation that reaches the roof [W/m²]."""
    gain = field.front.from_roof * longwave_gain(field, layers, layers.front)
    return gain + field.back.from_roof * longwave_gain(field, layers, layers.back)


@jit
def _open_air(
    meets: Exposure, view: View, temp_air: float, forced: float, sky: float, roof: float
) -> None:
    meets.temp_air, meets.forced, meets.free = temp_air, forced, 1.0
    meets.longwave = view.sky * sky + view.roof * roof + view.ground * _black_body(temp_air)
    meets.open_share = view.sky + view.roof + view.ground


@jit
def _gap_walls(field: Field, layers: Layers) -> float:
    """The mean temperature of the modules' backs and the roof [°C]."""
    back = layers.back
    return (back.area * layers.temp[back.node] + field.temp_roof) / (back.area + 1)


@jit
def _vent_gap(field: Field, layers: Layers, temp_air: float, wind_speed: float) -> None:
    """Put the back face in the air of the gap.

    That air is partly as warm as the back itself. The back loses heat to the other parts alone,
    the inlet and the roof, so the step stays implicit however narrow the gap.
    """
    gap, back = field.gap, layers.back
    vent(gap, temp_air, wind_speed, _gap_walls(field, layers), back.area + 1)
    of_roof = (1 - gap.fresh) / (back.area + 1)
    others = gap.fresh + of_roof
    back.meets.temp_air = (gap.fresh * temp_air + of_roof * field.temp_roof) / others
    back.meets.forced, back.meets.free = gap.convection * others, 0.0
