"""Apply the array's heat flux and shading to the EnergyPlus roof surfaces, and verify the result.

For each roof surface, `before_step` computes the actuators' values, and `after_step` processes the
output variables that EnergyPlus reported. Both return 0, or the status of the check that failed.
`native/c/engine.c` calls them, and words the error.
"""

import math

from cosim.physics.jit import jit
from cosim.physics.records import Record
from cosim.physics.roof_convection import (
    RoofConvectionRecord,
    forced_coefficient,
    total_coefficient,
)

# The same statuses are in native/c/engine.c.
SHADE_OUT_OF_RANGE, ABSORPTANCE_MISMATCH, FLUX_MISMATCH, FLUX_MISMATCH_THROUGH_AIR = range(1, 5)

# The flux is checked as a daily mean. On a light roof EnergyPlus's own surface balance is off by a
# few W/m² in single steps, which cancels over the day.
FLUX_TOLERANCE_SHARE, FLUX_TOLERANCE_W_M2 = 0.05, 1.0
ABSORPTANCE_TOLERANCE = 0.005
MIN_CHECKED_IRRADIANCE = 20.0  # W/m²; the absorptance is not checked in weaker irradiance
AIR_RANGE_C = (-95.0, 190.0)  # within the range of EnergyPlus's psychrometric functions
AIR_BISECTIONS = 14  # which narrow that range to 0.02 K


class RoofCoupling(Record):
    """The part of the coupling that all roof surfaces share."""

    # For the message of a failed check. The C code needs these two to be the first fields.
    checked_value: float = 0  # in the unit of the check
    reference_value: float = 0  # the value that it was compared with
    steps_per_day: float = 0  # 1
    # Inputs from the array, applied to every roof that carries modules.
    roof_heat_flux: float = 0  # W/m²
    roof_shade: float = 0  # 1, the shaded fraction of the incident irradiance
    # Outputs. The first three are area-weighted means of the roofs that carry modules.
    temp_roof: float = 0  # °C
    roof_convection: float = 0  # W/m² gained from the air
    roof_sun: float = 0  # W/m² of incident irradiance
    occupied: float = math.nan  # 1 or 0
    # Output variables of EnergyPlus.
    temp_operative: float = math.nan  # °C
    people: float = math.nan  # above 0 while the zone is occupied
    temp_site: float = 0  # °C, the site's outdoor dry-bulb temperature
    raining: float = 0  # 1 or 0


class CoupledRoof(Record):
    """One EnergyPlus roof surface. If it carries no modules, only its absorptance is checked."""

    is_host: float = 0  # 1 if it carries modules, else 0
    area_fraction: float = 0  # 1, its share of the area of all roofs that carry modules
    absorptance: float = math.nan  # 1, the solar absorptance that it must have when unshaded
    through_air: float = 0  # 1 if the flux is applied by overriding its outdoor air temperature
    shaded_as_heat: float = 0  # 1 if shading is applied as a flux, not as a lower absorptance
    convection_model: RoofConvectionRecord = RoofConvectionRecord()
    # Inputs from the array for this roof only, and its output.
    roof_heat_flux: float = 0  # W/m²
    roof_shade: float = 0  # 1, the shaded fraction of the incident irradiance
    roof_convection: float = 0  # W/m² gained from the real air, without the override
    # Values of the EnergyPlus actuators.
    flux: float = 0  # W/m², the heat source on the outside face
    unshaded_fraction: float = 1  # 1, the unshaded fraction of the incident irradiance
    temp_air_override: float = math.nan  # °C of its outdoor air; NaN if that is not overridden
    # Output variables of EnergyPlus, for the outside face.
    temp_roof: float = 0  # °C
    roof_sun: float = 0  # W/m² of incident irradiance
    absorbed: float = 0  # W/m² of absorbed irradiance
    convection: float = 0  # W/m² gained
    longwave: float = 0  # W/m² gained, net
    conduction: float = 0  # W/m² gained from inside
    temp_air: float = 0  # °C of the outdoor air that EnergyPlus used
    reported_convection_coefficient: float = 0  # W/(m² K)
    radiative_to_air: float = 0  # W/(m² K)
    radiative_to_ground: float = 0  # W/(m² K)
    # State.
    steps_taken: float = 0  # 1
    absolute_flux_sum: float = 0  # W/m², the requested flux's magnitude, summed over today's steps
    flux_error_sum: float = 0  # W/m², the requested less the received flux, summed over them
    predicted_shading: float = 0  # W/m², subtracted in this step, by the last step's irradiance
    shading_error: float = 0  # W/m², the actual less the predicted shading of the previous step
    air_offset_k: float = 0  # K, the air at the roof's height less that of the site
    temp_roof_before: float = 0  # °C, at the start of the step
    forced_coefficient: float = 10  # W/(m² K), from the latest step without rain
    radiative_coefficient: float = 0  # W/(m² K), to the air and the ground


@jit
def before_step(coupling: RoofCoupling, roof: CoupledRoof) -> int:
    """Compute one roof's actuator values for the coming step. Returns 0 or a failed check."""
    coupling.temp_roof = coupling.roof_convection = coupling.roof_sun = 0.0
    if not roof.is_host:
        return 0
    coupling.checked_value = shade = coupling.roof_shade + roof.roof_shade
    if not 0 <= shade <= 1:
        return SHADE_OUT_OF_RANGE
    roof.flux = coupling.roof_heat_flux + roof.roof_heat_flux
    roof.unshaded_fraction = 1 - shade
    if roof.shaded_as_heat and not roof.through_air:
        # The coming step's irradiance is not known yet, so the previous step's is used. The next
        # step corrects the error.
        roof.predicted_shading = shade * roof.absorbed
        roof.flux -= roof.predicted_shading + roof.shading_error
    if roof.steps_taken == 0:
        roof.air_offset_k = roof.temp_air - coupling.temp_site
    roof.temp_roof_before = roof.temp_roof
    # The air is not overridden until there is a flux or shade to apply, so that a run without them
    # is identical to plain EnergyPlus.
    if roof.through_air and (roof.flux or shade or not math.isnan(roof.temp_air_override)):
        _override_air_temperature(coupling, roof)
    return 0


@jit
def after_step(coupling: RoofCoupling, roof: CoupledRoof) -> int:
    """Check one roof's results, and add them to the means. Returns 0 or a failed check."""
    if math.isnan(coupling.people):
        coupling.occupied = math.nan
    else:
        coupling.occupied = 1.0 if coupling.people > 0 else 0.0
    if roof.roof_sun > MIN_CHECKED_IRRADIANCE:
        coupling.checked_value = roof.absorbed / roof.roof_sun
        unshaded = 1.0 if roof.shaded_as_heat else roof.unshaded_fraction
        coupling.reference_value = roof.absorptance * unshaded
        if abs(coupling.checked_value - coupling.reference_value) > ABSORPTANCE_TOLERANCE:
            return ABSORPTANCE_MISMATCH
    if not roof.is_host:
        return 0
    roof.roof_convection = roof.convection
    if roof.through_air:
        _account_for_air_override(coupling, roof)
    else:
        # EnergyPlus reports a source term even where its solver ignores it. The flux that the roof
        # really received is therefore found from the other terms of the surface's heat balance.
        roof.flux_error_sum += (
            roof.flux + roof.conduction + roof.convection + roof.longwave + roof.absorbed
        )
        roof.absolute_flux_sum += abs(roof.flux)
        roof.shading_error = _shading_flux(roof) - roof.predicted_shading
    coupling.temp_roof += roof.area_fraction * roof.temp_roof
    coupling.roof_convection += roof.area_fraction * roof.roof_convection
    coupling.roof_sun += roof.area_fraction * roof.roof_sun
    roof.steps_taken += 1
    if int(roof.steps_taken) % int(coupling.steps_per_day) == 0:
        return _check_daily_flux(coupling, roof)
    return 0


@jit
def _check_daily_flux(coupling: RoofCoupling, roof: CoupledRoof) -> int:
    mean_flux = roof.absolute_flux_sum / coupling.steps_per_day
    mean_error = abs(roof.flux_error_sum) / coupling.steps_per_day
    coupling.reference_value, coupling.checked_value = mean_flux, mean_error
    roof.absolute_flux_sum = roof.flux_error_sum = 0.0
    if mean_flux and not mean_error <= FLUX_TOLERANCE_SHARE * mean_flux + FLUX_TOLERANCE_W_M2:
        return FLUX_MISMATCH_THROUGH_AIR if roof.through_air else FLUX_MISMATCH
    return 0


@jit
def _override_air_temperature(coupling: RoofCoupling, roof: CoupledRoof) -> None:
    """Find by bisection the outdoor air temperature that gives the roof its flux.

    EnergyPlus's finite-difference and moisture solvers ignore source terms on the outside face.
    The coming step's wind is not known yet, so each step also corrects the error so far.
    """
    target = 0.0 if coupling.raining else _requested_flux(roof) + roof.flux_error_sum
    low, high = AIR_RANGE_C
    for _ in range(AIR_BISECTIONS):
        roof.temp_air_override = middle = (low + high) / 2
        if _flux_from_override(coupling, roof, middle) < target:
            low = middle
        else:
            high = middle


@jit
def _account_for_air_override(coupling: RoofCoupling, roof: CoupledRoof) -> None:
    """Update the surface coefficients, and add this step's flux and its error to the daily sums."""
    if coupling.raining:  # EnergyPlus fixes a wet roof's temperature, whatever flux is added.
        return
    rise_k = roof.temp_roof_before - roof.temp_air
    roof.forced_coefficient = forced_coefficient(
        roof.convection_model, rise_k, roof.reported_convection_coefficient
    )
    roof.radiative_coefficient = roof.radiative_to_air + roof.radiative_to_ground
    if not math.isnan(roof.temp_air_override):
        requested = _requested_flux(roof)
        roof.flux_error_sum += requested - _flux_from_override(coupling, roof, roof.temp_air)
        roof.absolute_flux_sum += abs(requested)
        roof.roof_convection = _convective_gain(roof, coupling.temp_site + roof.air_offset_k)


@jit
def _shading_flux(roof: CoupledRoof) -> float:
    """The absorbed irradiance that must be removed as a flux to represent the shade [W/m²]."""
    return (1 - roof.unshaded_fraction) * roof.absorbed if roof.shaded_as_heat else 0.0


@jit
def _requested_flux(roof: CoupledRoof) -> float:
    """The flux that the overridden air must give the roof [W/m²]."""
    return roof.flux - _shading_flux(roof)


@jit
def _flux_from_override(coupling: RoofCoupling, roof: CoupledRoof, temp_override: float) -> float:
    """The roof's heat gain in air at `temp_override`, less its gain in the real air [W/m²]."""
    temp_air = coupling.temp_site + roof.air_offset_k
    radiated = roof.radiative_coefficient * (temp_override - temp_air)
    return _convective_gain(roof, temp_override) - _convective_gain(roof, temp_air) + radiated


@jit
def _convective_gain(roof: CoupledRoof, temp_air: float) -> float:
    # EnergyPlus computes the coefficient from the roof's temperature at the start of the step.
    rise_k = roof.temp_roof_before - temp_air
    coefficient = total_coefficient(roof.convection_model, rise_k, roof.forced_coefficient)
    return coefficient * (temp_air - roof.temp_roof)
