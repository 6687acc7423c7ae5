"""The array's hold on the roofs in EnergyPlus, with the checks that the engine did as told.

Before each step `give` sets what the engine is to take, for each roof. After it, `read` works on
what the engine reported. Both return 0, or the check that failed.
"""

import math

from cosim.physics.convection import Law, coefficient, forced_part
from cosim.physics.jit import jit
from cosim.physics.records import Record

BAD_SHADE, BAD_ABSORPTANCE, FLUX_MISSED, FLUX_MISSED_THROUGH_AIR = range(1, 5)

# Of a day's flux. On a light roof the engine's own balance is out by a few W/m² in single steps,
# which cancels over the day.
FLUX_TOLERANCE_SHARE, FLUX_TOLERANCE_W_M2 = 0.05, 1.0
ABSORPTANCE_TOLERANCE = 0.005
LEAST_SUN = 20.0  # W/m², below which an absorptance isn't worth checking
AIR_RANGE_C = (-95.0, 190.0)  # within that of the engine's psychrometrics
AIR_HALVINGS = 14  # of that range, which leave 0.02 K


class Hold(Record):
    """What all roofs share."""

    found: float = 0  # by the check that failed, in its unit; the C reads these two
    expected: float = 0  # by the same
    steps_per_day: float = 0  # 1
    roof_heat_flux: float = 0  # W/m², for every host
    roof_shade: float = 0  # 1
    temp_roof: float = 0  # °C, the hosts' mean
    roof_convection: float = 0  # W/m²
    roof_sun: float = 0  # W/m²
    occupied: float = math.nan  # 1 or 0
    # From the engine.
    temp_operative: float = math.nan  # °C
    people: float = math.nan  # above 0 if there are any
    temp_site: float = 0  # °C of the air at the mast
    raining: float = 0  # 1 or 0


class Roof(Record):
    """One that carries modules is a host. Any other is only checked for its coating."""

    is_host: float = 0  # 1 or 0
    share: float = 0  # 1, of the hosts' area
    absorptance: float = math.nan  # 1, that it must have with no shade
    through_air: float = 0  # 1 if it takes the flux as warmer or cooler outdoor air
    shaded_as_heat: float = 0  # 1 if its shade is part of its flux, not a lower absorptance
    law: Law = Law()
    roof_heat_flux: float = 0  # W/m², for this host alone
    roof_shade: float = 0  # 1
    roof_convection: float = 0  # W/m², from the real air
    # For the engine.
    flux: float = 0  # W/m²
    lit: float = 1  # 1, of its sun
    temp_changed: float = math.nan  # °C of its outdoor air, if that is set
    # From the engine.
    temp_roof: float = 0  # °C
    roof_sun: float = 0  # W/m², incident
    absorbed: float = 0  # W/m²
    convection: float = 0  # W/m²
    longwave: float = 0  # W/m²
    conduction: float = 0  # W/m²
    temp_air: float = 0  # °C, as the engine took it
    by_convection: float = 0  # W/(m² K)
    radiative_to_air: float = 0  # W/(m² K)
    radiative_to_ground: float = 0  # W/(m² K)
    # State.
    steps: float = 0  # taken so far
    given: float = 0  # W/m², summed over the day's steps without signs
    owed: float = 0  # W/m², summed likewise with them
    shade_ahead: float = 0  # W/m², taken off for this step's shade before its sun was known
    shade_owed: float = 0  # W/m², what that missed in the last step
    lapse: float = 0  # K, from the mast up to the roof
    temp_before: float = 0  # °C, before the step
    forced: float = 10  # W/(m² K), as in the last dry step
    radiative: float = 0  # W/(m² K)


@jit
def give(hold: Hold, roof: Roof) -> int:
    hold.temp_roof = hold.roof_convection = hold.roof_sun = 0.0
    if not roof.is_host:
        return 0
    hold.found = shade = hold.roof_shade + roof.roof_shade
    if not 0 <= shade <= 1:
        return BAD_SHADE
    roof.flux, roof.lit = hold.roof_heat_flux + roof.roof_heat_flux, 1 - shade
    if roof.shaded_as_heat and not roof.through_air:
        # The coming step's sun isn't known, so the last one's stands in. The next makes up for it.
        roof.shade_ahead = shade * roof.absorbed
        roof.flux -= roof.shade_ahead + roof.shade_owed
    if roof.steps == 0:
        roof.lapse = roof.temp_air - hold.temp_site
    roof.temp_before = roof.temp_roof
    # Until it is given something, the run stays plain EnergyPlus.
    if roof.through_air and (roof.flux or shade or not math.isnan(roof.temp_changed)):
        _change_air(hold, roof)
    return 0


@jit
def read(hold: Hold, roof: Roof) -> int:
    hold.occupied = math.nan if math.isnan(hold.people) else 1.0 * (hold.people > 0)
    if roof.roof_sun > LEAST_SUN:
        hold.found = roof.absorbed / roof.roof_sun
        hold.expected = roof.absorptance * (1.0 if roof.shaded_as_heat else roof.lit)
        if abs(hold.found - hold.expected) > ABSORPTANCE_TOLERANCE:
            return BAD_ABSORPTANCE
    if not roof.is_host:
        return 0
    roof.roof_convection = roof.convection
    if roof.through_air:
        _count_air(hold, roof)
    else:
        # The engine reports a source term even where its solver ignores it, so what the roof
        # received is what the other flows leave over.
        roof.owed += roof.flux + roof.conduction + roof.convection + roof.longwave + roof.absorbed
        roof.given += abs(roof.flux)
        roof.shade_owed = roof.shaded_as_heat * (1 - roof.lit) * roof.absorbed - roof.shade_ahead
    hold.temp_roof += roof.share * roof.temp_roof
    hold.roof_convection += roof.share * roof.roof_convection
    hold.roof_sun += roof.share * roof.roof_sun
    roof.steps += 1
    return _check_day(hold, roof) if int(roof.steps) % int(hold.steps_per_day) == 0 else 0


@jit
def _check_day(hold: Hold, roof: Roof) -> int:
    given, owed = roof.given / hold.steps_per_day, abs(roof.owed) / hold.steps_per_day
    hold.expected, hold.found, roof.given, roof.owed = given, owed, 0.0, 0.0
    if given and not owed <= FLUX_TOLERANCE_SHARE * given + FLUX_TOLERANCE_W_M2:
        return FLUX_MISSED_THROUGH_AIR if roof.through_air else FLUX_MISSED
    return 0


@jit
def _change_air(hold: Hold, roof: Roof) -> None:
    """Find the outdoor air that gives the roof its flux.

    EnergyPlus's finite-difference and moisture solvers ignore source terms on the outside face.
    The coming step's wind isn't known, so what one step misses is owed, and the next makes it up.
    """
    wanted = 0.0 if hold.raining else _due(roof) + roof.owed
    low, high = AIR_RANGE_C
    for _ in range(AIR_HALVINGS):
        roof.temp_changed = middle = (low + high) / 2
        low, high = (middle, high) if _added(hold, roof, middle) < wanted else (low, middle)


@jit
def _count_air(hold: Hold, roof: Roof) -> None:
    if hold.raining:  # the engine holds a wet roof's temperature, whatever we add
        return
    roof.forced = forced_part(roof.law, roof.temp_before - roof.temp_air, roof.by_convection)
    roof.radiative = roof.radiative_to_air + roof.radiative_to_ground
    if not math.isnan(roof.temp_changed):
        roof.owed += _due(roof) - _added(hold, roof, roof.temp_air)
        roof.given += abs(_due(roof))
        roof.roof_convection = _convected(roof, hold.temp_site + roof.lapse)


@jit
def _due(roof: Roof) -> float:
    """What the air is to give [W/m²]."""
    return roof.flux - roof.shaded_as_heat * (1 - roof.lit) * roof.absorbed


@jit
def _added(hold: Hold, roof: Roof, temp_changed: float) -> float:
    """What the roof gains in the changed air, over what it would in the real air [W/m²]."""
    temp_air = hold.temp_site + roof.lapse
    radiated = roof.radiative * (temp_changed - temp_air)
    return _convected(roof, temp_changed) - _convected(roof, temp_air) + radiated


@jit
def _convected(roof: Roof, temp_air: float) -> float:
    # The engine takes its coefficient from the roof as it was before the step.
    rise_k = roof.temp_before - temp_air
    return coefficient(roof.law, rise_k, roof.forced) * (temp_air - roof.temp_roof)
