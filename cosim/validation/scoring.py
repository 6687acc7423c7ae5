"""Score the module temperature models on measurements, and fit them to a site."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from cosim.diagnostics import Note
from cosim.diagnostics.codes.validation import ValidationCode
from cosim.errors import InputError
from cosim.physics.constants import STC_IRRADIANCE, STC_TEMPERATURE
from cosim.physics.sky import swinbank_infrared
from cosim.pv.temperature_models import PHYSICAL, REGRESSION, THERMAL_MODELS
from cosim.simulation.module_rig import close_mount, open_rack, simulate_rig
from cosim.simulation.setup.array import ArrayInputs, PvArray

_MIN_POA_SCORED_W_M2 = 200
_MIN_POA_FOR_POWER_W_M2 = 600  # Below this, efficiency also changes with the irradiance.
_MIN_ROWS_TO_FIT = 20
_TARGET_STEP_S = 60.0
_MAX_STEPS_PER_ROW = 12
_CALM_M_S = 2.0
_WEATHER_COLUMNS = ["poa_global", "temp_air", "wind_speed"]

GENERIC_MODULE: Mapping[str, object] = MappingProxyType(
    {
        "array.module": "custom",
        "array.power_model": "linear",
        "module.v_mp": 34,
        "module.i_mp": 9.5,
        "module.v_oc": 41,
        "module.i_sc": 10,
        "module.cells_in_series": 60,
        "module.power_pct_k": -0.35,
        "module.v_oc_pct_k": -0.28,
        "module.length_m": 1.7,
        "module.width_m": 1.0,
    }
)
"""Scenario keys for a module of which nothing is known: crystalline silicon, 19 % efficient."""


class ErrorMetrics(NamedTuple):
    """Root mean square, mean bias and mean absolute error [K] of `n` predicted temperatures.

    A positive bias means too warm. The field names are keys of `cosim validate --json`.
    """

    rmse_k: float
    mbe_k: float
    mae_k: float
    n: int


class PowerCoefficient(NamedTuple):
    """The temperature coefficient of power [%/K] and the power at STC [W], from `n` rows.

    The field names are keys of `cosim validate --json`.
    """

    pct_k: float
    rating_w: float
    n: int


class TemperaturePrediction(NamedTuple):
    """A model's back-of-module temperature [°C] in each measured row, and its warnings."""

    temp_module: np.ndarray
    notes: tuple[Note, ...]


class SiteFit(NamedTuple):
    """Values of `array.wind_exposure` and `array.regression`, fitted on `n_fitted` rows."""

    wind_exposure: float
    regression: list[float]
    n_fitted: int
    held_out: dict[str, ErrorMetrics]
    """The errors of each model in the rows that were not used for fitting."""


class MeasuredSteps(NamedTuple):
    """A module, and the measured weather at the time steps of its simulation."""

    array: PvArray
    inputs: ArrayInputs
    row_steps: np.ndarray
    """The index of the time step that ends at each measured row."""


@dataclass(frozen=True)
class TemperatureValidation:
    """Compares the temperature models with one module's measurements."""

    data: pd.DataFrame
    """The measurements, as `read_measurements` returns them."""
    settings: Mapping[str, object]
    """The scenario keys that describe the module and its mounting."""

    def __post_init__(self) -> None:
        if self.scored_rows.sum() < 2:
            raise InputError(
                "fewer than two rows have both a module temperature and an irradiance above "
                f"{_MIN_POA_SCORED_W_M2} W/m². Check that the irradiance is in W/m²."
            )

    @property
    def scored_rows(self) -> np.ndarray:
        """A mask of the rows that have a module temperature and enough irradiance to be scored."""
        is_sunny = self.data["poa_global"] > _MIN_POA_SCORED_W_M2
        return (is_sunny & self.data["temp_module"].notna()).to_numpy()

    @property
    def notes(self) -> tuple[Note, ...]:
        """Reasons to doubt the scores."""
        notes = []
        days = (self.data.index[-1] - self.data.index[0]) / pd.Timedelta(days=1)
        lowest_wind_speed = self.data["wind_speed"].quantile(0.01)
        if days > 3 and lowest_wind_speed > _CALM_M_S:
            notes.append(
                Note(ValidationCode.WIND_NEVER_CALM, days=days, wind_speed=lowest_wind_speed)
            )
        if self._is_close_mounted:
            notes.append(Note(ValidationCode.GAP_ONLY_IN_PHYSICAL_MODEL))
        return tuple(notes)

    @property
    def _is_close_mounted(self) -> bool:
        return self.settings.get("array.mounting") == "close"

    def time_steps(self, overrides: Mapping[str, object]) -> MeasuredSteps:
        """Build the module, with some scenario keys overridden, and the inputs of its time steps.

        The heat balance takes several steps in each row. As in Fuentes' model, the weather changes
        linearly between rows.
        """
        build_array = close_mount if self._is_close_mounted else open_rack
        array = build_array({**self.settings, **overrides})
        times = self.data.index.to_numpy("datetime64[ms]")
        intervals_s = np.diff(times) / np.timedelta64(1, "s")
        max_steps = _MAX_STEPS_PER_ROW if array.scenario.array.thermal_model == PHYSICAL else 1
        step_counts = np.clip(np.round(intervals_s / _TARGET_STEP_S), 1, max_steps).astype(int)
        # The first row gets one long step, so that the module starts near its steady state.
        step_counts = np.concatenate([[1], step_counts])
        intervals_s = np.concatenate([[intervals_s.max()], intervals_s])
        step_s = np.repeat(intervals_s / step_counts, step_counts)
        row_steps = np.cumsum(step_counts) - 1

        infrared = swinbank_infrared(self.data["temp_air"].to_numpy())
        if "infrared" in self.data:
            infrared = np.where(self.data["infrared"].isna(), infrared, self.data["infrared"])
        poa_global, temp_air, wind_speed, infrared = (
            np.interp(np.arange(len(step_s)), row_steps, column)
            for column in (*self.data[_WEATHER_COLUMNS].to_numpy().T, infrared)
        )
        inputs = array.inputs_from_poa(
            step_s, poa_global, poa_global, temp_air, wind_speed, infrared
        )
        return MeasuredSteps(array, inputs, row_steps)

    def predict(self, overrides: Mapping[str, object]) -> TemperaturePrediction:
        """Simulate the module in the measured weather, with some scenario keys overridden."""
        array, inputs, row_steps = self.time_steps(overrides)
        temp_module = simulate_rig(array, inputs)["temp_back"][row_steps]
        return TemperaturePrediction(temp_module, inputs.notes)

    def predict_all(self) -> dict[str, TemperaturePrediction]:
        """The prediction of each model but the regression, which has no default coefficients."""
        models = [name for name in THERMAL_MODELS if name != REGRESSION]
        return {name: self.predict({"array.thermal_model": name}) for name in models}

    def score(self, temp_module: np.ndarray, rows: np.ndarray | None = None) -> ErrorMetrics:
        """The errors of predicted temperatures [°C] in a mask of rows, by default `scored_rows`."""
        rows = self.scored_rows if rows is None else rows
        error_k = (temp_module - self.data["temp_module"].to_numpy())[rows]
        return ErrorMetrics(
            rmse_k=float(np.sqrt(np.mean(error_k**2))),
            mbe_k=float(error_k.mean()),
            mae_k=float(np.abs(error_k).mean()),
            n=len(error_k),
        )

    def power_coefficient(self) -> PowerCoefficient | None:
        """Regress the measured power on the module temperature; None if the data can't show it."""
        data = self.data
        if "p_dc" not in data:
            return None
        rows = data[(data["poa_global"] > _MIN_POA_FOR_POWER_W_M2) & (data["p_dc"] > 0)].dropna()
        p_dc_one_sun = rows["p_dc"] / rows["poa_global"] * STC_IRRADIANCE
        # This leaves out snow, shade and outages.
        is_typical = (p_dc_one_sun / p_dc_one_sun.median() - 1).abs() < 0.25
        above_stc_k = rows["temp_module"][is_typical] - STC_TEMPERATURE
        if len(above_stc_k) < _MIN_ROWS_TO_FIT or above_stc_k.std() < 2:
            return None
        slope_w_k, rating_w = np.polyfit(above_stc_k, p_dc_one_sun[is_typical], 1)
        return PowerCoefficient(
            float(100 * slope_w_k / rating_w), float(rating_w), len(above_stc_k)
        )

    def fit(self) -> SiteFit:
        """Fit the wind exposure and a regression on half the data, and score them on the rest."""
        training = self._training_rows()
        held_out = self.scored_rows & ~training
        if min(training.sum(), held_out.sum()) < _MIN_ROWS_TO_FIT / 2:
            raise InputError(
                f"--fit needs at least {_MIN_ROWS_TO_FIT} rows above {_MIN_POA_SCORED_W_M2} W/m², "
                "spread over two days or more."
            )

        def errors_at(wind_exposure: float, rows: np.ndarray) -> ErrorMetrics:
            prediction = self.predict({"array.wind_exposure": wind_exposure})
            return self.score(prediction.temp_module, rows)

        optimum = minimize_scalar(lambda x: errors_at(x, training).rmse_k, bounds=(0, 5))
        wind_exposure = round(float(optimum.x), 3)

        weather = self.data[_WEATHER_COLUMNS].to_numpy()
        regressors = np.column_stack([np.ones(len(weather)), weather])
        measured = self.data["temp_module"][training]
        solution = np.linalg.lstsq(regressors[training], measured, rcond=None)[0]
        # The rounded values are scored, since those are what the user copies into a scenario.
        regression = [float(f"{coefficient:.5g}") for coefficient in solution]
        return SiteFit(
            wind_exposure=wind_exposure,
            regression=regression,
            n_fitted=int(training.sum()),
            held_out={
                PHYSICAL: self.score(self.predict({}).temp_module, held_out),
                f"{PHYSICAL}-fitted": errors_at(wind_exposure, held_out),
                REGRESSION: self.score(regressors @ regression, held_out),
            },
        )

    def _training_rows(self) -> np.ndarray:
        """A mask of the scored rows of every other day, or the first half of a single day's."""
        scored = self.scored_rows
        day_numbers = pd.factorize(pd.DatetimeIndex(self.data.index).normalize()[scored])[0]
        training = np.zeros_like(scored)
        if day_numbers.max() > 0:
            training[scored] = day_numbers % 2 == 0
        else:
            training[scored] = np.arange(len(day_numbers)) < len(day_numbers) / 2
        return training
