"""Published module temperature correlations, to replace the heat balance or compare with it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
import pandas as pd
from pvlib import temperature as pvlib_models

from cosim.diagnostics import Note
from cosim.diagnostics.codes.pv import PvCode
from cosim.physics.constants import KELVIN, STEFAN_BOLTZMANN
from cosim.physics.heat_balance import CELL_ABSORPTANCE
from cosim.physics.jit import jit
from cosim.physics.sky import swinbank_infrared

PHYSICAL = "physical"
"""The `array.thermal_model` that solves the heat balance, and uses no correlation."""
REGRESSION = "regression"
"""The `array.thermal_model` that uses the user's own linear coefficients."""
Coefficients = tuple[float, float, float, float]
"""A linear model's constant [°C], and its factors on irradiance, air temperature and wind speed."""
_SMALLEST_SHOWN_SHARE = 0.001  # so that a warning never says "0.0%"


@dataclass(frozen=True)
class CorrelationInputs:
    """The weather at each step, and the module's data that the correlations use."""

    poa_global: np.ndarray  # W/m²
    temp_air: np.ndarray  # °C
    wind_speed: np.ndarray  # m/s at 10 m
    step_s: np.ndarray
    tilt: float  # °
    noct_c: float
    efficiency: float  # at STC, from 0 to 1
    regression: Coefficients | None = None

    @property
    def weather(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The first three arguments of pvlib's temperature models."""
        return self.poa_global, self.temp_air, self.wind_speed


TemperatureModel = Callable[[CorrelationInputs], np.ndarray]


@dataclass(frozen=True)
class Correlation:
    """A module temperature model, with its source and its valid range."""

    source: str
    model: TemperatureModel
    daytime_only: bool = True
    """If true, the module is taken to be at air temperature during the night."""
    temp_air_range: tuple[float, float] = (-math.inf, math.inf)  # °C
    wind_max: float = math.inf  # m/s


def _linear(
    constant: float, per_irradiance: float, per_air: float, per_wind: float
) -> TemperatureModel:
    return lambda c: (
        constant + per_irradiance * c.poa_global + per_air * c.temp_air + per_wind * c.wind_speed
    )


def _piecewise_linear(
    wind_threshold: float, calm: Coefficients, windy: Coefficients
) -> TemperatureModel:
    return lambda c: np.where(c.wind_speed < wind_threshold, _linear(*calm)(c), _linear(*windy)(c))


def _servant(c: CorrelationInputs) -> np.ndarray:
    return c.temp_air + 0.0138 * c.poa_global * (1 + 0.031 * c.temp_air) * (
        1 - 0.042 * c.wind_speed
    )


def _king_1997(c: CorrelationInputs) -> np.ndarray:
    rise_at_one_sun = 0.0712 * c.wind_speed**2 - 2.411 * c.wind_speed + 32.96
    return c.temp_air + c.poa_global / 1000 * rise_at_one_sun


def _type94(c: CorrelationInputs) -> np.ndarray:
    return c.temp_air + c.poa_global * (c.noct_c - 20) / 800 * (1 - c.efficiency / CELL_ABSORPTANCE)


def _fuentes(c: CorrelationInputs) -> np.ndarray:
    times = pd.to_datetime(np.cumsum(c.step_s), unit="s")
    poa_global, temp_air, wind_speed = (pd.Series(values, times) for values in c.weather)
    series = pvlib_models.fuentes(poa_global, temp_air, wind_speed, c.noct_c, surface_tilt=c.tilt)
    return series.to_numpy()


def _one_node(c: CorrelationInputs) -> np.ndarray:
    """A transient heat balance of the module as a single node, with the source's constants."""
    sky_view = (1 + math.cos(math.radians(c.tilt))) / 2
    # The two faces together see the whole sky, sunlit ground in front and shaded ground behind.
    ground = (1 - sky_view) * (c.temp_air + 5 + KELVIN) ** 4 + sky_view * (c.temp_air + KELVIN) ** 4
    gain = 0.88 * c.poa_global + 0.92 * (swinbank_infrared(c.temp_air) + STEFAN_BOLTZMANN * ground)
    temp = np.empty_like(gain)
    _integrate_one_node(gain, c.efficiency * c.poa_global, *c.weather[1:], c.step_s, temp)
    return temp


@jit
def _integrate_one_node(
    gain: np.ndarray,
    rated_power: np.ndarray,
    temp_air: np.ndarray,
    wind_speed: np.ndarray,
    step_s: np.ndarray,
    out: np.ndarray,
) -> None:
    temp = temp_air[0]
    for k in range(len(out)):
        before, inertia = temp, 12402 / 1.4 / step_s[k]
        for _ in range(8):
            convection = 2 * (1.31 * abs(temp - temp_air[k]) ** (1 / 3) + 2.8 + 3 * wind_speed[k])
            emission = 2 * 0.92 * STEFAN_BOLTZMANN * (temp + KELVIN) ** 4
            net = gain[k] - rated_power[k] * (1 - 0.0024 * (temp - 25)) - emission
            net -= convection * (temp - temp_air[k]) + inertia * (temp - before)
            temp += net / (inertia + convection + 4 * emission / (temp + KELVIN))
        out[k] = temp


# The ranges of the Chania fits are those of the weather in which they were measured.
_PLANT_RANGE = (3.0, 37.5), 13.0  # air temperatures [°C], and the highest wind speed [m/s]
_TEST_RIG_RANGE = (8.0, 35.0), 14.0


def _chania(
    source: str,
    wind_threshold: float,
    calm: Coefficients,
    windy: Coefficients,
    valid_range: tuple[tuple[float, float], float],
) -> Correlation:
    """A fit with one set of coefficients below a wind speed [m/s], and another above it."""
    temp_air_range, wind_max = valid_range
    model = _piecewise_linear(wind_threshold, calm, windy)
    return Correlation(source, model, temp_air_range=temp_air_range, wind_max=wind_max)


_CORRELATIONS = {
    "sandia": Correlation(
        "King et al. (2004), open rack",
        lambda c: pvlib_models.sapm_module(*c.weather, -3.56, -0.075),
    ),
    "faiman": Correlation("Faiman (2008)", lambda c: pvlib_models.faiman(*c.weather)),
    "fuentes": Correlation("Fuentes (1987)", _fuentes, daytime_only=False),
    "noct": Correlation(
        "Ross and Smokler (1986)", lambda c: pvlib_models.ross(*c.weather[:2], noct=c.noct_c)
    ),
    "ross": Correlation("Ross (1976)", lambda c: pvlib_models.ross(*c.weather[:2], k=0.0208)),
    "mondol": Correlation(
        "Mondol et al. (2007)", lambda c: pvlib_models.ross(*c.weather[:2], k=0.031)
    ),
    "schott": Correlation("Schott (1985)", _linear(-1, 0.028, 1, 0)),
    "risser-fuentes": Correlation("Risser and Fuentes (1983)", _linear(3.81, 0.0282, 1.31, -1.65)),
    "chenni": Correlation("Chenni et al. (2007)", _linear(4.3, 0.028, 0.943, -1.528)),
    "tselepis": Correlation(
        "Tselepis and Tripanagnostopoulos (2001)",
        _linear(30 - 0.0175 * 150 - 1.14 * 25, 0.0175, 1.14, 0),
    ),
    # Above these wind speeds, Servant's rise turns negative and King's grows again.
    "servant": Correlation("Servant (1985)", _servant, wind_max=23.8),
    "king-1997": Correlation("King (1997)", _king_1997, wind_max=16.9),
    "type94": Correlation("TRNSYS Type 94", _type94),
    "one-node": Correlation(
        "Savvakis (2021), after Jones and Underwood", _one_node, daytime_only=False
    ),
    "chania-plant": _chania(
        "Plant study (2014), rooftop thin film",
        4.5,
        (0.834, 0.020, 1.128, -1.593),
        (2.604, 0.011, 0.973, -0.264),
        _PLANT_RANGE,
    ),
    "chania-bare": _chania(
        "Savvakis (2021), bare module",
        5,
        (8.214, 0.029, 0.810, -0.091),
        (8.347, 0.032, 0.594, 0.088),
        _TEST_RIG_RANGE,
    ),
    "chania-rt27": _chania(
        "Savvakis (2021), RT27 in tubes",
        5,
        (3.205, 0.024, 1.037, -0.087),
        (6.983, 0.032, 0.564, 0.095),
        _TEST_RIG_RANGE,
    ),
    "chania-rt31": _chania(
        "Savvakis (2021), RT31 in tubes",
        5,
        (4.414, 0.025, 0.938, -0.079),
        (4.815, 0.029, 0.685, 0.101),
        _TEST_RIG_RANGE,
    ),
    REGRESSION: Correlation(
        "Your own, from array.regression", lambda c: _linear(*c.regression or (0, 0, 1, 0))(c)
    ),
}
CORRELATIONS = MappingProxyType(_CORRELATIONS)
THERMAL_MODELS = (PHYSICAL, *CORRELATIONS)
"""The valid values of `array.thermal_model`."""


def module_temperature(name: str, conditions: CorrelationInputs) -> np.ndarray:
    """Return the module temperature [°C] at each step, by the correlation `name`."""
    correlation = CORRELATIONS[name]
    temp = correlation.model(conditions)
    if correlation.daytime_only:
        return np.where(conditions.poa_global > 0, temp, conditions.temp_air)
    return temp


def range_warnings(name: str, conditions: CorrelationInputs) -> tuple[Note, ...]:
    """Warn where the daytime weather is outside the valid range of the correlation `name`."""
    correlation, is_day = CORRELATIONS[name], conditions.poa_global > 0
    low, high = correlation.temp_air_range
    temp_air = conditions.temp_air[is_day]
    air_is_outside = (temp_air < low) | (temp_air > high)
    wind_is_outside = conditions.wind_speed[is_day] > correlation.wind_max
    notes = []
    if air_is_outside.any():
        notes.append(
            Note(
                PvCode.CORRELATION_AIR_OUT_OF_RANGE,
                model=name,
                low_c=low,
                high_c=high,
                daytime_share=max(air_is_outside.mean(), _SMALLEST_SHOWN_SHARE),
            )
        )
    if wind_is_outside.any():
        notes.append(
            Note(
                PvCode.CORRELATION_WIND_OUT_OF_RANGE,
                model=name,
                max_m_s=correlation.wind_max,
                daytime_share=max(wind_is_outside.mean(), _SMALLEST_SHOWN_SHARE),
            )
        )
    return tuple(notes)
