"""Spray cooling: a water film on the glass, switched by a thermostat and fed by mains or rain."""

import math

import numpy as np

from cosim.physics.bare_array import (
    BareArray,
    StepInput,
    StepOutput,
    impose_temperature,
    solve_array,
)
from cosim.physics.constants import HOUR_S, WATER_HEAT_CAPACITY, WATER_LATENT_HEAT
from cosim.physics.heat_balance import CELL, FRONT, HeatBalance, stream_conductance
from cosim.physics.jit import jit
from cosim.physics.module_faces import convection_coefficient
from cosim.physics.records import Record

SUBSTEP_S = 20.0  # the film cools a module by 5 K in about a minute
FILM_COEFFICIENT = 1000.0  # W/(m² K) from glass to a falling film; an assumption
DRY_LOSS = 25.0  # W/(m² K), a dry module's loss; only shapes the film's warming along the module
AIR_SPECIFIC_HEAT = 1006.0  # J/(kg K)


class Sprayer(Record):
    """The nozzles, their thermostat and their water supply."""

    temp_on: float = 0  # °C, the cell temperature at which the spray starts
    temp_off: float = 0  # °C, the one at which it stops
    temp_water: float = 0  # °C at the nozzles
    flow: float = 0  # kg/(s m²) while it runs
    has_mains: float = 0  # 1 or 0
    tank_l: float = 0  # L, the rainwater tank's volume; 0 with no tank
    catchment_m2: float = 0  # m² that drain to the tank
    recovered_fraction: float = 0  # 1, the share of the run-off that returns to the tank
    pump_j_l: float = 0  # J/L of electricity
    running: float = 0  # 1 or 0; state
    stored_l: float = 0  # L; state


class ArrayWithSpray(BareArray):
    """An array with spray cooling."""

    spray: Sprayer = Sprayer()


class SprayInput(StepInput):
    """The weather of one time step, with what evaporation and the rainwater tank need."""

    temp_dew: float = 0  # °C
    pressure: float = 0  # Pa
    rain_mm_h: float = 0  # mm/h
    # The spray study's cell temperatures. Unless the first is NaN, they replace the heat balance.
    temp_study_dry: float = math.nan  # °C
    temp_study_wet: float = 0  # °C


class SprayOutput(StepOutput):
    """The results of one time step with spray cooling."""

    spray_on: float = 0  # 1, the share of the step
    water_sprayed: float = 0  # L/h
    water_mains: float = 0  # L/h
    rain_caught: float = 0  # L/h
    water_evaporated: float = 0  # L/h
    water_drained: float = 0  # L/h
    water_stored: float = 0  # L
    p_pump: float = 0  # W


def temp_study_dry(temp_air: np.ndarray, ghi: np.ndarray) -> np.ndarray:
    """Return the spray study's uncooled cell temperature [°C], from the air [°C] and GHI [W/m²].

    A misplaced bracket in the study makes it about 6 K too high.
    """
    return (temp_air + 0.025 * ghi) / 0.8


def temp_study_wet(temp_water: float, poa_global: np.ndarray) -> np.ndarray:
    """Return the spray study's cooled cell temperature [°C], from the water [°C] and POA [W/m²].

    The study's equations are lost, so this is a fit to the one day that it prints.
    """
    return temp_water + 0.02397 * poa_global


@jit
def humidity_ratio(temp_dew: float, pressure: float) -> float:
    """Return the humidity ratio [kg/kg] at a dew point [°C] and pressure [Pa] (Magnus formula)."""
    vapour = min(610.94 * math.exp(17.625 * temp_dew / (temp_dew + 243.04)), 0.9 * pressure)
    return 0.622 * vapour / (pressure - vapour)


@jit
def evaporation_rate(
    temp_film: float, temp_dew: float, pressure: float, coefficient: float
) -> tuple[float, float]:
    """Return a film's evaporation rate [kg/(s m²)], and its derivative per kelvin of the film.

    Mass transfer follows from the convection `coefficient` [W/(m² K)] by the Lewis relation.
    Temperatures are in °C, and the pressure in Pa.
    """
    transfer, at_film = coefficient / AIR_SPECIFIC_HEAT, humidity_ratio(temp_film, pressure)
    per_k = transfer * (humidity_ratio(temp_film + 0.1, pressure) - at_film) / 0.1
    return transfer * (at_film - humidity_ratio(temp_dew, pressure)), per_k


@jit
def _wet_substep(
    array: ArrayWithSpray, weather: SprayInput, step_s: float
) -> tuple[HeatBalance, float]:
    """Advance with the film as a heat sink on the glass. Also returns evaporation [kg/(s m²)]."""
    spray, layers, temp = array.spray, array.layers, array.layers.temp[FRONT]
    coefficient = convection_coefficient(layers.front, temp)[0]
    evaporation, per_k = evaporation_rate(temp, weather.temp_dew, weather.pressure, coefficient)
    if evaporation >= spray.flow:  # the film dries up
        evaporation, per_k = spray.flow, 0.0
    latent_slope = WATER_LATENT_HEAT * per_k
    stream = stream_conductance(spray.flow * WATER_HEAT_CAPACITY, DRY_LOSS + latent_slope)
    sensible = 1 / (1 / stream + 1 / FILM_COEFFICIENT)
    layers.sink_slope[FRONT] = sensible + latent_slope
    layers.sink_offset[FRONT] = (
        WATER_LATENT_HEAT * evaporation - latent_slope * temp - sensible * spray.temp_water
    )
    balance = solve_array(array, weather, step_s)
    layers.sink_slope[FRONT] = layers.sink_offset[FRONT] = 0.0
    return balance, min(evaporation + per_k * (layers.temp[FRONT] - temp), spray.flow)


@jit
def _substep(
    array: ArrayWithSpray, weather: SprayInput, step_s: float
) -> tuple[HeatBalance, float]:
    """Advance the module by one substep. Also returns the evaporation [kg/(s m²)]."""
    is_wet = array.spray.running
    if not math.isnan(weather.temp_study_dry):
        temp = weather.temp_study_wet if is_wet else weather.temp_study_dry
        return impose_temperature(array, weather, temp), 0.0
    if is_wet:
        return _wet_substep(array, weather, step_s)
    return solve_array(array, weather, step_s), 0.0


@jit
def step_spray(array: ArrayWithSpray, weather: SprayInput, out: SprayOutput) -> HeatBalance:
    """Advance the module, the thermostat and the tank."""
    spray = array.spray
    to_l_h = HOUR_S / weather.step_s
    out.rain_caught = weather.rain_mm_h * spray.catchment_m2 if spray.tank_l > 0 else 0.0
    spray.stored_l += out.rain_caught / to_l_h

    # Substeps are needed only if the thermostat may act. No module warms by over 0.1 K per W/m².
    warmest = max(array.layers.temp[CELL], weather.temp_air + 0.1 * weather.irradiance)
    uses_heat_balance = math.isnan(weather.temp_study_dry)
    may_switch = uses_heat_balance and (spray.running or warmest > spray.temp_on)
    count = math.ceil(weather.step_s / SUBSTEP_S) if may_switch else 1
    step_s = weather.step_s / count
    sprayed_l = spray.flow * array.area_m2 * step_s
    power = absorbed = residual = temp_cell = 0.0
    for _ in range(count):
        limit = spray.temp_off if spray.running else spray.temp_on
        has_water = spray.has_mains or spray.stored_l >= sprayed_l
        if uses_heat_balance:
            is_hot = array.layers.temp[CELL] > limit
        else:
            is_hot = weather.temp_study_dry > spray.temp_on
        spray.running = is_hot and has_water and weather.irradiance > 0
        balance, evaporation = _substep(array, weather, step_s)
        if spray.running:
            from_tank = min(sprayed_l, spray.stored_l)
            evaporated = sprayed_l * evaporation / spray.flow
            recovered = spray.recovered_fraction * (sprayed_l - evaporated)
            spray.stored_l += recovered - from_tank
            out.spray_on += 1 / count
            out.water_mains += (sprayed_l - from_tank) * to_l_h
            out.water_evaporated += evaporated * to_l_h
            out.water_drained += (sprayed_l - evaporated - recovered) * to_l_h
        power += balance.power
        residual += balance.residual
        absorbed = balance.absorbed
        temp_cell += array.layers.temp[CELL]

    out.water_drained += max(spray.stored_l - spray.tank_l, 0.0) * to_l_h
    out.water_stored = spray.stored_l = min(spray.stored_l, spray.tank_l)
    out.water_sprayed = out.spray_on * spray.flow * array.area_m2 * HOUR_S
    out.p_pump = out.water_sprayed * spray.pump_j_l / HOUR_S
    # The mean is reported, since the step ends at an arbitrary point of the thermostat's cycle.
    out.temp_cell = temp_cell / count
    return HeatBalance(power / count, absorbed, residual / count)
