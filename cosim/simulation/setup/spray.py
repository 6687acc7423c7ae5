"""Set up cooling by a water spray, and summarize its water and pump energy."""

import numpy as np

from cosim.physics.constants import HOUR_S, KWH_J
from cosim.physics.spray import (
    ArrayWithSpray,
    Sprayer,
    SprayInput,
    SprayOutput,
    temp_study_dry,
    temp_study_wet,
)
from cosim.pv.laminate import laminate_layers
from cosim.scene.irradiance import FaceIrradiance
from cosim.scene.roof_plane import RoofPlane
from cosim.simulation.setup.cooling_measure import CoolingMeasure, TimeSeries
from cosim.simulation.summary import CaseSummary
from cosim.weather.timeline import Timeline


class SprayMeasure(CoolingMeasure):
    """Modules that are sprayed with mains water or rainwater when they are hot."""

    inputs, outputs = SprayInput, SprayOutput

    def make_record(self, tilt: float, roof: RoofPlane) -> ArrayWithSpray:
        spray = self.scenario.spray
        sprayer = Sprayer(
            temp_on=spray.threshold_c,
            temp_off=spray.threshold_c - spray.hysteresis_k,
            temp_water=spray.water_temperature_c,
            flow=spray.flow_l_h_m2 / HOUR_S,
            has_mains=spray.supply != "rain",
            tank_l=0.0 if spray.supply == "mains" else 1000 * spray.tank_m3,
            catchment_m2=roof.area_m2 if spray.catchment_m2 is None else spray.catchment_m2,
            recovered_fraction=spray.recovered_fraction,
            pump_j_l=spray.pump_pressure_kpa / spray.pump_efficiency,
        )
        return ArrayWithSpray(layers=laminate_layers(self.module), spray=sprayer)

    def fill_inputs(self, inputs: np.ndarray, timeline: Timeline, front: FaceIrradiance) -> None:
        spray = self.scenario.spray
        inputs["temp_dew"], inputs["pressure"] = timeline.air["temp_dew"], timeline.air["pressure"]
        inputs["rain_mm_h"] = np.repeat(timeline.hourly["rain"], timeline.steps_per_hour)
        if spray.model == "spray-study":
            inputs["temp_study_dry"] = temp_study_dry(inputs["temp_air"], timeline.sky.ghi)
            inputs["temp_study_wet"] = temp_study_wet(spray.water_temperature_c, front.total)

    def summarize(self, series: TimeSeries, timeline: Timeline) -> CaseSummary:
        step_h = timeline.step_s / HOUR_S
        supplied_l = step_h * (series["water_mains"] + series["rain_caught"])[1:].sum()
        lost_l = step_h * (series["water_evaporated"] + series["water_drained"])[1:].sum()
        stored_l = series["water_stored"][-1] - series["water_stored"][0]
        return CaseSummary(
            spray_hours=step_h * series["spray_on"].sum(),
            water_m3=step_h * series["water_sprayed"].sum() / 1000,
            mains_water_m3=step_h * series["water_mains"].sum() / 1000,
            evaporated_m3=step_h * series["water_evaporated"].sum() / 1000,
            pump_kwh=timeline.step_s * series["p_pump"].sum() / KWH_J,
            water_residual_pct=100 * (supplied_l - lost_l - stored_l) / max(supplied_l, lost_l, 1),
        )
