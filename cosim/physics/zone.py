"""One step of the mock building: a linear network under a roof that meets the weather."""

import math

from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.physics.jit import jit
from cosim.physics.network import AIR, MAX_NODES, RADIANT, ROOF, SOURCES
from cosim.physics.records import Floats, Record, floats
from cosim.physics.roots import cube_root

OUTPUT_COUNT = 8
ROUGHNESS = 1.52  # of a medium-rough surface in the DOE-2 model
WET_CONVECTION = 1000.0  # W/(m² K); EnergyPlus holds a wet roof at the wet-bulb temperature
_BY_AIR, _BY_SUN, _BY_PEOPLE, _BY_ROOF, _BY_HVAC = range(MAX_NODES, MAX_NODES + len(SOURCES))


class Zone(Record):
    """Exported FMUs store this and `ZoneWeather`, so their fields must stay as they are."""

    response: Floats = floats(MAX_NODES + len(SOURCES), MAX_NODES)  # K; see `network.response`
    absorptance: float = 0  # 1, of the roof
    emittance: float = 0  # 1
    heating_setpoint: float = -math.inf  # °C
    cooling_setpoint: float = math.inf  # °C
    fixed_convection: float = 0  # W/(m² K) on the roof, or 0 to follow the wind
    temp: Floats = floats(MAX_NODES)  # °C; state
    free: Floats = floats(MAX_NODES)  # °C, where the state would go with no roof gain and no HVAC


class ZoneWeather(Record):
    temp_air: float = 0  # °C
    sun_on_walls: float = 0  # W/m², the mean of all four
    occupied: float = 0  # 1 or 0
    sun_on_roof: float = 0  # W/m²
    infrared: float = 0  # W/m² from the sky
    forced: float = 0  # W/(m² K), the wind's coefficient on glass
    temp_wet: float = math.nan  # °C of the wet bulb, while it rains


class Alone(Record):
    """The mock in its FMU."""

    zone: Zone = Zone()
    roof_heat_flux: float = 0  # W/m²
    outputs: Floats = floats(OUTPUT_COUNT)  # as `step` returns them


@jit
def doe2_convection(rise_k: float, forced: float) -> float:
    """A flat roof's coefficient [W/(m² K)] at this much above the air, as in EnergyPlus."""
    natural = (1.52 if rise_k > 0 else 0.76) * cube_root(abs(rise_k))
    return natural + ROUGHNESS * (math.sqrt(natural**2 + forced**2) - natural)


@jit
def _drift(zone: Zone, weather: ZoneWeather) -> None:
    """Set `zone.free`, from the weather and the state."""
    gain = zone.response
    for i in range(MAX_NODES):
        zone.free[i] = (
            gain[_BY_AIR, i] * weather.temp_air
            + gain[_BY_SUN, i] * weather.sun_on_walls
            + gain[_BY_PEOPLE, i] * weather.occupied
        )
    for j in range(0, MAX_NODES, 4):  # with fewer at once, LLVM doesn't use vector instructions
        a, b, c, d = zone.temp[j], zone.temp[j + 1], zone.temp[j + 2], zone.temp[j + 3]
        for i in range(MAX_NODES):
            zone.free[i] += (
                gain[j, i] * a + gain[j + 1, i] * b + gain[j + 2, i] * c + gain[j + 3, i] * d
            )


@jit
def _roof_gain(
    zone: Zone, weather: ZoneWeather, flux: float, convection: float, temp_air: float
) -> float:
    """What enters the roof's face [W/m²], with its losses taken along their tangent."""
    temp = zone.temp[ROOF]
    emission_per_k = zone.emittance * STEFAN_BOLTZMANN * (temp + KELVIN) ** 3
    net = flux + zone.absorptance * weather.sun_on_roof + convection * (temp_air - temp)
    net += zone.emittance * weather.infrared - emission_per_k * (temp + KELVIN)
    slope = convection + 4 * emission_per_k
    return (net - slope * (zone.free[ROOF] - temp)) / (1 + slope * zone.response[_BY_ROOF, ROOF])


@jit
def step(zone: Zone, weather: ZoneWeather, roof_heat_flux: float) -> tuple[float, ...]:
    """Advance one implicit step under a flux on the roof [W/m²]. Returns the building's outputs."""
    _drift(zone, weather)
    gain, temp_air = zone.response, weather.temp_air
    convection = zone.fixed_convection or doe2_convection(
        zone.temp[ROOF] - temp_air, weather.forced
    )
    if not math.isnan(weather.temp_wet):
        convection, temp_air = WET_CONVECTION, weather.temp_wet
    roof_gain = _roof_gain(zone, weather, roof_heat_flux, convection, temp_air)

    # Ideal loads give just the heat that keeps the air between its set points.
    floating = zone.free[AIR] + gain[_BY_ROOF, AIR] * roof_gain
    held = min(max(floating, zone.heating_setpoint), zone.cooling_setpoint)
    hvac = (held - floating) / gain[_BY_HVAC, AIR]
    for i in range(MAX_NODES):
        zone.temp[i] = zone.free[i] + gain[_BY_ROOF, i] * roof_gain + gain[_BY_HVAC, i] * hvac
    roof = zone.temp[ROOF], convection * (temp_air - zone.temp[ROOF])
    loads = max(hvac, 0.0), max(-hvac, 0.0), 0.0
    operative = (zone.temp[AIR] + zone.temp[RADIANT]) / 2
    return *roof, *loads, weather.sun_on_roof, operative, weather.occupied


@jit
def step_alone(alone: Alone, weather: ZoneWeather) -> int:
    outputs = step(alone.zone, weather, alone.roof_heat_flux)
    for at in range(OUTPUT_COUNT):
        alone.outputs[at] = outputs[at]
    return 0
