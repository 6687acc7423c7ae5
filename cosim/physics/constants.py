"""Physical constants and unit conversion factors, in SI."""

STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m² K⁴)
BOLTZMANN_EV = 8.617333262e-5  # eV/K
GRAVITY = 9.81  # m/s²
KELVIN = 273.15  # K at 0 °C

AIR_HEAT_CAPACITY = 1200.0  # J/(m³ K)
AIR_CONDUCTIVITY = 0.026  # W/(m K)
WATER_HEAT_CAPACITY = 4186.0  # J/(kg K); a litre is taken as a kilogram
WATER_LATENT_HEAT = 2.43e6  # J/kg, at 30 °C

WEATHER_WIND_HEIGHT_M = 10.0  # m, the height at which weather files give the wind
MODULE_WIND_HEIGHT_M = 2.0  # m, the height at which the wind on the modules is taken
WIND_SHEAR = 0.2  # the exponent of the wind profile's power law, as in Fuentes (1987)

STC_IRRADIANCE = 1000.0  # W/m²
STC_TEMPERATURE = 25.0  # °C

MAX_TANK_LAYERS = 24  # defined here so that a scenario's check needs no numba

HOUR_S = 3600
DAY_S = 86400
KWH_J = 3.6e6
