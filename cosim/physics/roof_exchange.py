"""Heat exchange between the array and its roof: long-wave radiation, shading and the air gap."""

import math

from cosim.physics.constants import (
    KELVIN,
    MODULE_WIND_HEIGHT_M,
    STEFAN_BOLTZMANN,
    WEATHER_WIND_HEIGHT_M,
    WIND_SHEAR,
)
from cosim.physics.gap import Gap, solve_airflow
from cosim.physics.heat_balance import ModuleLayers
from cosim.physics.jit import jit
from cosim.physics.module_faces import FaceBoundary, ModuleFace, wind_convection
from cosim.physics.records import Record

# The wind speed at the modules, relative to that at 10 m.
WIND_AT_MODULES = (MODULE_WIND_HEIGHT_M / WEATHER_WIND_HEIGHT_M) ** WIND_SHEAR
ROOF_ADMITTANCE = 3.0  # W/(m² K); between a metal deck (0) and a concrete slab (7)


class ModuleViewFactors(Record):
    """The view factors of one module face. Other modules fill the rest of its view.

    Exported TRNSYS modules store these fields by name.
    """

    sky: float = 0  # 1, from the face to the sky
    roof: float = 0  # 1, from the face to the roof
    ground: float = 0  # 1, from the face to the surrounding land and to walls
    from_roof: float = 0  # 1, from the roof to the face


class ArrayField(Record):
    """The rows of modules, and the part of the roof that they stand on.

    Exported TRNSYS modules store `front`, `back`, `gap`, `cover` and `roof_sky_view` by name.
    """

    front: ModuleViewFactors = ModuleViewFactors()
    back: ModuleViewFactors = ModuleViewFactors()
    cover: float = 0  # 1, the field's share of the roof area; 0 if it doesn't affect the building
    wind_factor: float = 0  # 1, the wind speed at the modules relative to that at 10 m
    roof_absorptance: float = 0  # 1, the roof's solar absorptance
    roof_emittance: float = 0  # 1
    roof_sky_view: float = 0  # 1, without the rows; 0 if the building's roof doesn't see the sky
    gap: Gap = Gap()
    roof_as_air: int = 0  # 1 to use the roof's temperature as the air's, as the published study did
    previous_flux: float = 0  # W/m² added to the roof under the field in the previous step; state
    # `set_boundary_conditions` sets these two for the current step.
    temp_roof: float = 0  # °C, under the field
    open_longwave: float = 0  # W/m² that would reach the roof without the rows


def sky_view(tilt: float) -> float:
    """Return the view factor to the sky of an unobstructed plane with this tilt [°]."""
    return (1 + math.cos(math.radians(tilt))) / 2


def make_array_field(
    front: ModuleViewFactors, back: ModuleViewFactors, roof_tilt: float = 0, gap: Gap | None = None
) -> ArrayField:
    """Make a field of modules over an unobstructed roof with this tilt [°]. Racks have no `gap`."""
    return ArrayField(
        front=front,
        back=back,
        # EnergyPlus takes the sky near the horizon to be at air temperature.
        roof_sky_view=sky_view(roof_tilt) ** 1.5,
        gap=Gap() if gap is None else gap,
    )


@jit
def set_boundary_conditions(
    field: ArrayField,
    layers: ModuleLayers,
    temp_air: float,
    wind_speed: float,
    infrared: float,
    temp_roof: float,
) -> None:
    """Set the module's front and rear boundary conditions for this step.

    `temp_roof` is the mean of the whole roof [°C], `wind_speed` is at 10 m [m/s], and `infrared` is
    the sky's long-wave irradiance [W/m²].
    """
    temp_air = temp_roof if field.roof_as_air else temp_air
    field.temp_roof = _temp_roof_under_field(field, temp_roof, wind_speed)
    sky_share = field.roof_sky_view
    field.open_longwave = sky_share * infrared + (1 - sky_share) * _black_body(temp_air)
    radiosity = _roof_radiosity(field, layers)

    wind_speed *= field.wind_factor
    forced = wind_convection(wind_speed)
    _set_open_air(layers.front.boundary, field.front, temp_air, forced, infrared, radiosity)
    _set_open_air(layers.back.boundary, field.back, temp_air, forced, infrared, radiosity)
    if field.gap.depth_m > 0:
        _set_gap_air(field, layers, temp_air, wind_speed)


@jit
def roof_heat_flux(
    field: ArrayField, layers: ModuleLayers, shade: float, temp_roof: float, open_convection: float
) -> float:
    """Return the heat flux that the array adds to the roof, as a mean over the whole roof [W/m²].

    `shade` is the irradiance that the rows keep off the roof between them [W/m²].
    `open_convection` is the roof's convective gain in the building model [W/m²]. Under
    close-mounted modules the air in the gap replaces it, unless it is NaN.
    """
    if field.roof_as_air:
        return 0.0
    flux = field.roof_emittance * _longwave_from_rows(field, layers)
    flux -= field.roof_absorptance * shade
    if field.gap.depth_m > 0 and not math.isnan(open_convection):
        flux += gap_convection_gain(field, layers, temp_roof, open_convection)
    field.previous_flux = flux
    return field.cover * flux


@jit
def gap_convection_gain(
    field: ArrayField, layers: ModuleLayers, temp_roof: float, open_convection: float
) -> float:
    """Return the roof's gain from the gap's air, less the `open_convection` it replaces [W/m²]."""
    gap = field.gap
    temp_gap = gap.fresh * gap.temp_inlet + (1 - gap.fresh) * _temp_gap_walls(field, layers)
    return gap.convection * (temp_gap - temp_roof) - open_convection


@jit
def longwave_gain(field: ArrayField, layers: ModuleLayers, face: ModuleFace) -> float:
    """Return a face's radiosity, less that of the sky and surroundings that it hides [W/m²]."""
    return _face_radiosity(layers, face) - field.open_longwave


@jit
def blocked_convection(
    field: ArrayField, roof_convection: float, temp_roof: float, temp_air: float, wind_speed: float
) -> float:
    """Return the part of the roof's convective gain that close-mounted modules block [W/m²].

    `roof_convection` is the gain in the building model [W/m²]. Two things that the model counts in
    it are left out: rain, which is far stronger than any wind, and the radiation of a roof that has
    a combined coefficient. The result is NaN for racks, and where the gain is unknown.
    """
    if field.gap.depth_m == 0 or math.isnan(roof_convection):
        return math.nan
    if field.roof_sky_view == 0:
        roof_convection -= field.roof_emittance * (_black_body(temp_air) - _black_body(temp_roof))
    limit = 3 * _dry_roof_convection(wind_speed) * abs(temp_roof - temp_air)
    return min(max(roof_convection, -limit), limit)


@jit
def _temp_roof_under_field(field: ArrayField, temp_roof: float, wind_speed: float) -> float:
    """Estimate the roof's temperature under the rows from the mean of the whole roof [°C].

    The building model spreads the array's flux over the whole roof. In reality all of it arrives
    under the rows, and warms the roof there until convection, radiation and the deck remove it.
    """
    convective = field.gap.convection if field.gap.depth_m > 0 else _dry_roof_convection(wind_speed)
    radiative = 4 * field.roof_emittance * STEFAN_BOLTZMANN * (temp_roof + KELVIN) ** 3
    local_flux = (1 - field.cover) * field.previous_flux
    return temp_roof + local_flux / (convective + radiative + ROOF_ADMITTANCE)


@jit
def _black_body(temp: float) -> float:
    return STEFAN_BOLTZMANN * (temp + KELVIN) ** 4


@jit
def _dry_roof_convection(wind_speed: float) -> float:
    """The convection coefficient of an open, dry roof [W/(m² K)], after Watmuff et al. (1977)."""
    return 2.8 + 3 * WIND_AT_MODULES * wind_speed


@jit
def _face_radiosity(layers: ModuleLayers, face: ModuleFace) -> float:
    """The long-wave radiation that a module face emits and reflects [W/m²]."""
    incident = face.boundary.longwave / face.boundary.open_view
    return face.emittance * _black_body(layers.temp[face.node]) + (1 - face.emittance) * incident


@jit
def _roof_radiosity(field: ArrayField, layers: ModuleLayers) -> float:
    """The long-wave radiation that the roof under the field emits and reflects [W/m²]."""
    incident = field.open_longwave
    if layers.back.boundary.open_view > 0:  # In the first step the faces have no boundary yet.
        incident += _longwave_from_rows(field, layers)
    emitted = field.roof_emittance * _black_body(field.temp_roof)
    return emitted + (1 - field.roof_emittance) * incident


@jit
def _longwave_from_rows(field: ArrayField, layers: ModuleLayers) -> float:
    """The long-wave irradiance that the rows add on the roof [W/m²]."""
    gain = field.front.from_roof * longwave_gain(field, layers, layers.front)
    return gain + field.back.from_roof * longwave_gain(field, layers, layers.back)


@jit
def _set_open_air(
    boundary: FaceBoundary,
    view: ModuleViewFactors,
    temp_air: float,
    forced: float,
    infrared: float,
    roof_radiosity: float,
) -> None:
    boundary.temp_air = temp_air
    boundary.forced_convection, boundary.has_free_convection = forced, 1.0
    boundary.longwave = (
        view.sky * infrared + view.roof * roof_radiosity + view.ground * _black_body(temp_air)
    )
    boundary.open_view = view.sky + view.roof + view.ground


@jit
def _temp_gap_walls(field: ArrayField, layers: ModuleLayers) -> float:
    """The area-weighted mean temperature of the modules' backs and the roof [°C]."""
    back = layers.back
    return (back.area * layers.temp[back.node] + field.temp_roof) / (back.area + 1)


@jit
def _set_gap_air(
    field: ArrayField, layers: ModuleLayers, temp_air: float, wind_speed: float
) -> None:
    """Give the module's rear face the air in the gap as its boundary condition.

    The air's temperature is a weighted mean of the inlet, the roof and the rear face itself. The
    face loses heat only to the first two, so the step stays implicit however narrow the gap is.
    """
    gap, back = field.gap, layers.back
    solve_airflow(gap, temp_air, wind_speed, _temp_gap_walls(field, layers), back.area + 1)
    roof_weight = (1 - gap.fresh) / (back.area + 1)
    weight = gap.fresh + roof_weight
    back.boundary.temp_air = (gap.fresh * temp_air + roof_weight * field.temp_roof) / weight
    back.boundary.forced_convection = gap.convection * weight
    back.boundary.has_free_convection = 0.0
