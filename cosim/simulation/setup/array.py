"""Build an array from a scenario: its state record, its inputs at each step, and its power."""

from dataclasses import dataclass
from functools import lru_cache
from types import MappingProxyType

import numpy as np

from cosim.catalog import Module
from cosim.diagnostics import Note
from cosim.errors import InputError, suggest
from cosim.physics.bare_array import BareArray
from cosim.physics.constants import STC_TEMPERATURE
from cosim.physics.diode import max_power
from cosim.physics.heat_balance import CELL_ABSORPTANCE
from cosim.physics.roof_exchange import WIND_AT_MODULES, ArrayField
from cosim.pv import temperature_models
from cosim.pv.fit import fit_diode
from cosim.pv.inverter import size_inverters
from cosim.read_only import read_only
from cosim.scenario import Scenario
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.setup.cooling_measure import CoolingMeasure
from cosim.simulation.setup.pcm import PcmMeasure
from cosim.simulation.setup.pvt import PvtMeasure
from cosim.simulation.setup.spray import SprayMeasure

MEASURES = MappingProxyType(
    {"none": CoolingMeasure, "pcm": PcmMeasure, "spray": SprayMeasure, "pvt": PvtMeasure}
)
"""The cooling measure for each value of `array.cooling`."""


@dataclass(frozen=True)
class ArrayInputs:
    """The inputs of one heat balance, at each step."""

    weather: np.ndarray
    """A `StepInput` record for each step."""
    poa_global: np.ndarray
    """The plane-of-array irradiance [W/m²]."""
    notes: tuple[Note, ...] = ()


class PvArray:
    """`count` of a scenario's modules in one heat balance, at a tilt [°] over a roof.

    `field` gives the view factors and the air gap. Raises `InputError` for an unknown cooling
    measure, thermal model or inverter.
    """

    def __init__(
        self,
        scenario: Scenario,
        count: int,
        tilt: float,
        roof: RoofPlane,
        field: ArrayField | None = None,
    ) -> None:
        array = scenario.array
        for key, known in (
            ("cooling", MEASURES),
            ("thermal_model", temperature_models.THERMAL_MODELS),
        ):
            name = getattr(array, key)
            if name not in known:
                raise InputError(f"array.{key} = '{name}' is unknown. {suggest(name, known)}")
        self.scenario, self.roof, self.module, self._tilt = scenario, roof, scenario.datasheet, tilt
        self.measure = MEASURES[array.cooling](scenario, count)
        self.area_m2 = self.measure.area_m2
        self.rating_w = count * self.module.power_w if self.measure.has_cells else 0.0
        try:
            sizing = self.rating_w, array.dc_ac_ratio, array.inverter_efficiency
            self.inverters = size_inverters(array.inverter, *sizing)
        except InputError as error:
            raise InputError(f"array.inverter: {error}") from None
        self._power_model = self.module, array.power_model, scenario.published.double_temperature
        self._initial = self.record(ArrayField() if field is None else field, tilt)

    def record(self, field: ArrayField, tilt: float) -> BareArray:
        """Return a state for `step_array`, with this `field` and tilt [°]."""
        array, published = self.scenario.array, self.scenario.published
        record = self.measure.make_record(tilt, self.roof)
        record.area_m2, record.field = self.area_m2, field
        record.diode = fit_diode(*self._power_model)
        record.field.wind_factor = WIND_AT_MODULES * array.wind_exposure
        record.field.roof_absorptance = 1 - self.roof.solar_reflectance
        record.field.roof_emittance = self.roof.emittance
        record.field.roof_as_air = published.roof_as_air
        return record

    def start(self) -> BareArray:
        """Return a new copy of the array's state before the first step."""
        return self._initial.copy()

    def inputs_from_poa(
        self,
        step_s: float | np.ndarray,
        poa_global: np.ndarray,
        irradiance: np.ndarray,
        temp_air: np.ndarray,
        wind_speed: np.ndarray,
        infrared: np.ndarray,
        tilt: float | None = None,
    ) -> ArrayInputs:
        """Return the inputs for weather that is already known in the plane of the array.

        `step_s` is the step's length [s]. `poa_global` is the plane-of-array irradiance,
        `irradiance` is that after incidence angle losses, and `infrared` is the sky's long-wave
        irradiance on the horizontal [W/m²]. `temp_air` [°C] and `wind_speed` [m/s] are the weather
        file's. `tilt` [°] replaces the array's in a temperature correlation.
        """
        weather = self.measure.inputs.table(
            len(poa_global),
            step_s=step_s,
            temp_air=temp_air,
            wind_speed=wind_speed,
            infrared=infrared,
            irradiance=irradiance,
            absorbed=CELL_ABSORPTANCE * irradiance,
        )
        array = self.scenario.array
        if array.thermal_model == temperature_models.PHYSICAL:
            return ArrayInputs(weather, poa_global)
        conditions = temperature_models.CorrelationInputs(
            poa_global,
            temp_air,
            wind_speed,
            weather["step_s"],
            self._tilt if tilt is None else tilt,
            self.module.noct_c,
            self.module.efficiency,
            array.regression,
        )
        weather["temp_correlation"] = temperature_models.module_temperature(
            array.thermal_model, conditions
        )
        return ArrayInputs(
            weather, poa_global, temperature_models.range_warnings(array.thermal_model, conditions)
        )

    def p_dc(self, power_w_m2: np.ndarray) -> np.ndarray:
        """Return the array's DC power after losses [W], from the power per module area [W/m²]."""
        return power_w_m2 * (self.area_m2 * (1 - self.scenario.array.losses_pct / 100))

    def p_dc_at_25c(self, weather: np.ndarray) -> np.ndarray:
        """Return the DC power [W] at a cell temperature of 25 °C, for these `StepInput` records."""
        bifaciality = self._initial.layers.bifaciality
        effective_irradiance = weather["irradiance"] + bifaciality * weather["irradiance_back"]
        return self.p_dc(np.interp(effective_irradiance, *_curve_at_25c(*self._power_model)))


@lru_cache(maxsize=16)
def _curve_at_25c(
    module: Module, model: str, double_temperature: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return a grid of irradiances [W/m²], and the power per module area [W/m²] at each."""
    diode = fit_diode(module, model, double_temperature)
    grid = np.linspace(0, 40, 101) ** 2  # finer at low irradiance, where the curve bends
    power_w = [max_power(diode, irradiance, STC_TEMPERATURE) for irradiance in grid]
    return read_only(grid), read_only(np.divide(power_w, diode.area_m2))
