"""A scenario's collectors, with their tank and their hot water."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np
import pvlib

from cosim.notes import Caveat
from cosim.physics.constants import HOUR_S, KWH_J, WATER_HEAT_CAPACITY
from cosim.physics.exchange import WIND_AT_MODULES
from cosim.physics.module import CELL_ABSORPTANCE
from cosim.physics.pvt import ArrayWithPvt, PvtInput, PvtLoop, PvtOutput, loop_to_tank
from cosim.physics.tank import upright_tank
from cosim.pv.collector import certificate_of, collector_layers, light_on_cells
from cosim.pv.fchart import f_chart
from cosim.scenario import Scenario
from cosim.scenario.pvt import TANK_L_M2
from cosim.scene.light import FaceLight
from cosim.scene.roof import RoofPlane
from cosim.simulation.setup.measure import Measure, Series
from cosim.weather.timeline import Timeline

DRAW_L_DAY_M2, PIPE_LOSS_W_K_M2 = 50.0, 0.5
MOST_TESTED_WIND = 4.0  # m/s, in ISO 9806
WINDY_PCT = 20.0  # warn if more of the sunlight than this falls in a stronger wind


class PvtMeasure(Measure):
    inputs, outputs = PvtInput, PvtOutput

    def __init__(self, scenario: Scenario, count: int) -> None:
        super().__init__(scenario, count)
        self._pvt, self._collector = pvt, collector = scenario.pvt, scenario.collector
        if not collector.has_cells:
            self.has_cells, self.unit_m2 = False, collector.area_m2
        self._tank_l = pvt.tank_l or TANK_L_M2 * max(self.area_m2, 1e-9)
        usual_l_day = DRAW_L_DAY_M2 * self.area_m2
        self._draw_l_day = usual_l_day if pvt.draw_l_day is None else pvt.draw_l_day

    def record(self, tilt: float, roof: RoofPlane) -> ArrayWithPvt:
        pvt, tank_l, area_m2 = self._pvt, self._tank_l, max(self.area_m2, 1e-9)
        layers, certificate = collector_layers(self.module, self._collector)
        stream = pvt.flow_l_h_m2 / HOUR_S * WATER_HEAT_CAPACITY
        coil = (pvt.exchanger_w_k or tank_l) / area_m2
        to_tank, outlet_rise = loop_to_tank(stream, coil, self._collector.a1)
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

    def drive(self, inputs: np.ndarray, timeline: Timeline, light: FaceLight) -> None:
        collector, profile = self._collector, np.array(self._pvt.draw_profile)
        b0 = (1 - collector.iam_50) / (1 / math.cos(math.radians(50)) - 1)  # ASHRAE's modifier
        beam = light.beam_through(partial(pvlib.iam.ashrae, b=b0))
        inputs["absorbed"] = CELL_ABSORPTANCE * (beam + collector.iam_diffuse * light.diffuse)
        inputs["irradiance"] *= light_on_cells(collector)
        day = np.repeat(profile / sum(profile) * self._draw_l_day / HOUR_S, timeline.steps_per_hour)
        inputs["draw_kg_s"] = np.tile(day, len(timeline.days))
        inputs["temp_mains"] = np.repeat(self._temp_mains(timeline), timeline.steps_per_day)

    def summarize(self, series: Series, timeline: Timeline) -> dict[str, float]:
        def kwh(name: str, first: int = 0) -> float:
            return series[name][first:].sum() * timeline.step_s / KWH_J

        useful, auxiliary = kwh("heat_useful"), kwh("heat_auxiliary")
        warmed_k = series["temp_tank"][-1] - series["temp_tank"][0]
        kept = self._tank_l * WATER_HEAT_CAPACITY * warmed_k / KWH_J
        came, went = kwh("heat_collected", 1), kwh("heat_useful", 1) + kwh("heat_tank_loss", 1)
        wind_speed = series["wind_speed"] * WIND_AT_MODULES * self.scenario.array.wind_exposure
        sunlight, windy = series["poa_global"], wind_speed > MOST_TESTED_WIND
        return {
            "heat_collected_kwh": kwh("heat_collected"),
            "heat_useful_kwh": useful,
            "heat_auxiliary_kwh": auxiliary,
            "solar_fraction": useful / (useful + auxiliary) if useful + auxiliary > 0 else math.nan,
            "solar_fraction_fchart": self._by_f_chart(series, timeline),
            "pump_kwh": kwh("p_pump"),
            "tank_residual_pct": 100 * (came - went - kept) / max(came, abs(went), 1e-6),
            "wind_beyond_test_pct": 100 * sunlight[windy].sum() / max(sunlight.sum(), 1e-6),
        }

    def notes(self, summary: Mapping[str, float]) -> tuple[str, ...]:
        pvt, certificate, notes = self._pvt, certificate_of(self._collector), []
        if not certificate.covers_wind:
            notes.append(
                Caveat(
                    "This unglazed collector has no pvt.a3, so it meets the wind as a module does. "
                    f"Its eta0 and a1 are taken to hold in {certificate.reference_wind:g} m/s: "
                    "check pvt.reference_wind_m_s against the certificate, since its heat depends "
                    "much on it."
                )
            )
        if certificate.a3 and pvt.a3 is None and (pvt.eta0 or pvt.a1):
            notes.append(
                Caveat(
                    f"Your eta0 or a1 is used with the wind and sky terms of {pvt.collector}. "
                    'For another product, set pvt.collector = "custom".'
                )
            )
        if not self._collector.is_glazed and summary["wind_beyond_test_pct"] > WINDY_PCT:
            notes.append(
                Caveat(
                    f"The wind at the collectors often passes the {MOST_TESTED_WIND:g} m/s of "
                    "their test, so their losses are extrapolated: see wind_beyond_test_pct."
                )
            )
        return tuple(notes)

    def _temp_mains(self, timeline: Timeline) -> np.ndarray:
        """Cold water [°C] on each day; by default the air's mean over the 30 days before."""
        if self._pvt.mains_c is not None:
            return np.full(len(timeline.days), self._pvt.mains_c)
        recent = timeline.daily_temp_air[timeline.day_of_year[:, None] - 1 - np.arange(30)]
        return np.clip(recent.mean(axis=1), 2, self._pvt.delivery_c - 1)

    def _by_f_chart(self, series: Series, timeline: Timeline) -> float:
        if not self._draw_l_day:
            return math.nan
        first = timeline.lead_in_days
        month = np.unique([day.month for day in timeline.days[first:]], return_inverse=True)[1]
        days = np.bincount(month)

        def mean(values: np.ndarray) -> np.ndarray:
            return np.bincount(month, values.reshape(len(month), -1).mean(axis=1)) / days

        poa_kwh_m2, air = mean(series["poa_global"]) * 24 * days / 1000, mean(series["temp_air"])
        mains = mean(self._temp_mains(timeline)[first:])
        sizes = self.area_m2, self._tank_l, self._draw_l_day, self._pvt.delivery_c
        fractions, loads = f_chart(poa_kwh_m2, air, mains, days, self._collector, *sizes)
        return float(np.average(fractions, weights=loads))
