"""Set up PVT or solar thermal collectors with their hot water tank, and summarize the results."""

import math
from functools import partial

import numpy as np
import pvlib

from cosim.diagnostics import Note
from cosim.diagnostics.codes.simulation import SimulationCode
from cosim.physics.constants import HOUR_S, KWH_J, WATER_HEAT_CAPACITY
from cosim.physics.heat_balance import CELL_ABSORPTANCE
from cosim.physics.pvt import ArrayWithPvt, PvtInput, PvtLoop, PvtOutput, loop_to_tank
from cosim.physics.roof_exchange import WIND_AT_MODULES
from cosim.physics.tank import upright_tank
from cosim.pv.collector import collector_layers, convert_certificate, relative_cell_irradiance
from cosim.pv.fchart import f_chart
from cosim.scenario import Scenario
from cosim.scenario.pvt import TANK_L_M2
from cosim.scene.irradiance import FaceIrradiance
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.setup.cooling_measure import CoolingMeasure, TimeSeries
from cosim.simulation.summary import CaseSummary
from cosim.weather.timeline import Timeline

DRAW_L_DAY_M2 = 50.0  # the default hot water draw, per m² of collector
PIPE_LOSS_W_K_M2 = 0.5  # the default heat loss of the pipes, per m² of collector
MAX_TEST_WIND_SPEED = 4.0  # [m/s] the highest wind speed in a test to ISO 9806
# Warn if more of the irradiation than this falls in a stronger wind.
MAX_WINDY_IRRADIATION_PCT = 20.0


class PvtMeasure(CoolingMeasure):
    """Liquid-cooled collectors that heat a tank, from which hot water is drawn."""

    inputs, outputs = PvtInput, PvtOutput

    def __init__(self, scenario: Scenario, count: int) -> None:
        super().__init__(scenario, count)
        self._pvt, self._collector = pvt, collector = scenario.pvt, scenario.collector
        if not collector.has_cells:
            self.has_cells, self.unit_area_m2 = False, collector.area_m2
        self._tank_l = pvt.tank_l or TANK_L_M2 * max(self.area_m2, 1e-9)
        default_l_day = DRAW_L_DAY_M2 * self.area_m2
        self._draw_l_day = default_l_day if pvt.draw_l_day is None else pvt.draw_l_day

    def make_record(self, tilt: float, roof: RoofPlane) -> ArrayWithPvt:
        pvt, tank_l, area_m2 = self._pvt, self._tank_l, max(self.area_m2, 1e-9)
        layers, certificate = collector_layers(self.module, self._collector)
        capacity_rate = pvt.flow_l_h_m2 / HOUR_S * WATER_HEAT_CAPACITY
        exchanger_w_m2k = (pvt.exchanger_w_k or tank_l) / area_m2
        to_tank, outlet_rise = loop_to_tank(capacity_rate, exchanger_w_m2k, self._collector.a1)
        pipes_w_k = pvt.pipe_loss_w_k
        loop = PvtLoop(
            loop=to_tank,
            outlet_rise=outlet_rise,
            pipe_loss=PIPE_LOSS_W_K_M2 if pipes_w_k is None else pipes_w_k / area_m2,
            pump_on_k=pvt.pump_on_k,
            pump_off_k=pvt.pump_off_k,
            pump_w=pvt.pump_w_m2 * area_m2,
            temp_max=pvt.tank_max_c,
        )
        tank = upright_tank(
            tank_l, pvt.tank_layers, pvt.tank_loss_w_m2k, pvt.delivery_c, pvt.heated_share
        )
        return ArrayWithPvt(layers=layers, certificate=certificate, pvt=loop, tank=tank)

    def fill_inputs(self, inputs: np.ndarray, timeline: Timeline, front: FaceIrradiance) -> None:
        collector, profile = self._collector, np.array(self._pvt.draw_profile)
        b0 = (1 - collector.iam_50) / (1 / math.cos(math.radians(50)) - 1)  # ASHRAE's modifier
        beam = front.beam_with_iam(partial(pvlib.iam.ashrae, b=b0))
        inputs["absorbed"] = CELL_ABSORPTANCE * (beam + collector.iam_diffuse * front.diffuse)
        inputs["irradiance"] *= relative_cell_irradiance(collector)
        daily_draw_kg_s = np.repeat(
            profile / sum(profile) * self._draw_l_day / HOUR_S, timeline.steps_per_hour
        )
        inputs["draw_kg_s"] = np.tile(daily_draw_kg_s, len(timeline.days))
        inputs["temp_mains"] = np.repeat(self._temp_mains(timeline), timeline.steps_per_day)

    def summarize(self, series: TimeSeries, timeline: Timeline) -> CaseSummary:
        def kwh(name: str, first: int = 0) -> float:
            return series[name][first:].sum() * timeline.step_s / KWH_J

        useful, auxiliary = kwh("heat_useful"), kwh("heat_auxiliary")
        warmed_k = series["temp_tank"][-1] - series["temp_tank"][0]
        stored_kwh = self._tank_l * WATER_HEAT_CAPACITY * warmed_k / KWH_J
        gained_kwh = kwh("heat_collected", 1)
        removed_kwh = kwh("heat_useful", 1) + kwh("heat_tank_loss", 1)
        residual_kwh = gained_kwh - removed_kwh - stored_kwh
        wind_speed = series["wind_speed"] * WIND_AT_MODULES * self.scenario.array.wind_exposure
        poa_global, is_windy = series["poa_global"], wind_speed > MAX_TEST_WIND_SPEED
        return CaseSummary(
            heat_collected_kwh=kwh("heat_collected"),
            heat_useful_kwh=useful,
            heat_auxiliary_kwh=auxiliary,
            solar_fraction=useful / (useful + auxiliary) if useful + auxiliary > 0 else math.nan,
            solar_fraction_fchart=self._f_chart_solar_fraction(series, timeline),
            pump_kwh=kwh("p_pump"),
            tank_residual_pct=100 * residual_kwh / max(gained_kwh, abs(removed_kwh), 1e-6),
            wind_beyond_test_pct=100 * poa_global[is_windy].sum() / max(poa_global.sum(), 1e-6),
        )

    def notes(self, summary: CaseSummary) -> tuple[Note, ...]:
        pvt, certificate, notes = self._pvt, convert_certificate(self._collector), []
        if not certificate.covers_wind:
            notes.append(
                Note(
                    SimulationCode.COLLECTOR_WIND_COEFFICIENT_MISSING,
                    wind_speed=certificate.reference_wind,
                )
            )
        if certificate.a3 and pvt.a3 is None and (pvt.eta0 or pvt.a1):
            notes.append(Note(SimulationCode.COLLECTOR_COEFFICIENTS_MIXED, collector=pvt.collector))
        if (
            not self._collector.is_glazed
            and summary.wind_beyond_test_pct > MAX_WINDY_IRRADIATION_PCT
        ):
            notes.append(
                Note(SimulationCode.WIND_BEYOND_COLLECTOR_TEST, wind_speed=MAX_TEST_WIND_SPEED)
            )
        return tuple(notes)

    def _temp_mains(self, timeline: Timeline) -> np.ndarray:
        """Return each day's mains temperature [°C]: by default, the air's mean over 30 days."""
        if self._pvt.mains_c is not None:
            return np.full(len(timeline.days), self._pvt.mains_c)
        recent = timeline.daily_temp_air[timeline.day_of_year[:, None] - 1 - np.arange(30)]
        return np.clip(recent.mean(axis=1), 2, self._pvt.delivery_c - 1)

    def _f_chart_solar_fraction(self, series: TimeSeries, timeline: Timeline) -> float:
        """Return the solar fraction [-] by the f-chart method, as a check on the simulated one."""
        if not self._draw_l_day:
            return math.nan
        first = timeline.lead_in_days
        month = np.unique([day.month for day in timeline.days[first:]], return_inverse=True)[1]
        days = np.bincount(month)

        def monthly_mean(values: np.ndarray) -> np.ndarray:
            return np.bincount(month, values.reshape(len(month), -1).mean(axis=1)) / days

        poa_kwh_m2 = monthly_mean(series["poa_global"]) * 24 * days / 1000
        air = monthly_mean(series["temp_air"])
        mains = monthly_mean(self._temp_mains(timeline)[first:])
        sizes = self.area_m2, self._tank_l, self._draw_l_day, self._pvt.delivery_c
        fractions, loads = f_chart(poa_kwh_m2, air, mains, days, self._collector, *sizes)
        return float(np.average(fractions, weights=loads))
