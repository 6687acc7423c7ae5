"""An array built from a scenario: its record, the weather that it meets, and its power."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cosim.catalog import Module
from cosim.errors import InputError, suggest
from cosim.physics.array import BareArray
from cosim.physics.constants import STC_TEMPERATURE
from cosim.physics.diode import max_power
from cosim.physics.exchange import WIND_AT_MODULES, Field
from cosim.physics.module import CELL_ABSORPTANCE
from cosim.pv import correlations
from cosim.pv.fit import fit_diode
from cosim.pv.inverter import inverters
from cosim.scenario import Scenario
from cosim.scene.roof import RoofPlane
from cosim.simulation.setup.measure import Measure
from cosim.simulation.setup.pcm import PcmMeasure
from cosim.simulation.setup.pvt import PvtMeasure
from cosim.simulation.setup.spray import SprayMeasure

MEASURES = {"none": Measure, "pcm": PcmMeasure, "spray": SprayMeasure, "pvt": PvtMeasure}


@dataclass(frozen=True)
class Drive:
    """What an array meets at each step."""

    weather: np.ndarray
    """A `StepInput` for each."""
    poa_global: np.ndarray
    notes: tuple[str, ...] = ()


class PvArray:
    """So many of a scenario's modules in one heat balance. Making it checks the scenario's keys."""

    def __init__(
        self,
        scenario: Scenario,
        count: int,
        tilt: float,
        roof: RoofPlane,
        field: Field | None = None,
    ) -> None:
        array = scenario.array
        for key, known in (("cooling", MEASURES), ("thermal_model", correlations.THERMAL_MODELS)):
            if (name := getattr(array, key)) not in known:
                raise InputError(f"array.{key} = '{name}' is unknown. {suggest(name, known)}")
        self.scenario, self.roof, self.module, self._tilt = scenario, roof, scenario.datasheet, tilt
        self.measure = MEASURES[array.cooling](scenario, count)
        self.area_m2 = self.measure.area_m2
        self.rating_w = count * self.module.power_w * self.measure.has_cells
        try:
            sizing = self.rating_w, array.dc_ac_ratio, array.inverter_efficiency
            self.inverters = inverters(array.inverter, *sizing)
        except InputError as error:
            raise InputError(f"array.inverter: {error}") from None
        self._power_model = self.module, array.power_model, scenario.published.double_temperature
        self._initial = self.record(Field() if field is None else field, tilt)

    def record(self, field: Field, tilt: float) -> BareArray:
        """The record for `cosim.physics.step.step`, with the views and the cover of `field`."""
        array, flaws = self.scenario.array, self.scenario.published
        record = self.measure.record(tilt, self.roof)
        record.area_m2, record.field = self.area_m2, field
        record.diode = fit_diode(*self._power_model)
        record.field.wind_factor = WIND_AT_MODULES * array.wind_exposure
        record.field.roof_absorptance = 1 - self.roof.solar_reflectance
        record.field.roof_emittance = self.roof.emittance
        record.field.roof_as_air = flaws.roof_as_air
        return record

    def start(self) -> BareArray:
        """Its own record, before the first step."""
        return self._initial.copy()

    def drive_with(
        self,
        step_s: float | np.ndarray,
        poa_global: np.ndarray,
        irradiance: np.ndarray,
        temp_air: np.ndarray,
        wind_speed: np.ndarray,
        infrared: np.ndarray,
        tilt: float | None = None,
    ) -> Drive:
        """Weather that is already known in the modules' plane; `irradiance` is after reflection."""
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
        if array.thermal_model == correlations.PHYSICAL:
            return Drive(weather, poa_global)
        conditions = correlations.Conditions(
            poa_global,
            temp_air,
            wind_speed,
            weather["step_s"],
            self._tilt if tilt is None else tilt,
            self.module.noct_c,
            self.module.efficiency,
            array.regression,
        )
        weather["temp_given"] = correlations.temperature(array.thermal_model, conditions)
        return Drive(weather, poa_global, correlations.warnings(array.thermal_model, conditions))

    def p_dc(self, power_w_m2: np.ndarray) -> np.ndarray:
        """The array's power after its DC losses [W], from that of its modules [W/m²]."""
        return power_w_m2 * (self.area_m2 * (1 - self.scenario.array.losses_pct / 100))

    def p_dc_at_25c(self, weather: np.ndarray) -> np.ndarray:
        """The power [W] that cells held at 25 °C would give."""
        bifaciality = self._initial.layers.bifaciality
        light = weather["irradiance"] + bifaciality * weather["irradiance_back"]
        return self.p_dc(np.interp(light, *_curve_at_25c(*self._power_model)))


@lru_cache(maxsize=16)
def _curve_at_25c(module: Module, model: str, twice: bool) -> tuple[np.ndarray, np.ndarray]:
    """Irradiances, and the power at each [W/m²]."""
    diode = fit_diode(module, model, twice)
    grid = np.linspace(0, 40, 101) ** 2  # finer at low light, where the curve bends
    power_w = [max_power(diode, irradiance, STC_TEMPERATURE) for irradiance in grid]
    return grid, np.divide(power_w, diode.area_m2)
